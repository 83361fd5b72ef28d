//! Errors and warnings: their catalogue, their collection and their rendering.
//!
//! A stage describes a problem as a [`Diagnostic`] with a [`Code`] from the catalogue. What that
//! becomes (an error, a warning or nothing) is decided here alone, from the code's class, the
//! [`Options`] and the pragmas in force at its place.

mod catalogue;
mod collection;
mod diagnostic;
mod explanation;
mod follow_on;
pub mod json;
mod marks;
mod options;
mod record;
mod render;
pub mod sarif;

pub use catalogue::{Category, Code, When, codes};
pub use collection::{Diagnostics, Pragma, Report, Severity};
pub use diagnostic::{Diagnostic, most_similar};
pub use explanation::explain;
pub use follow_on::FollowOn;
pub use options::Options;
pub use record::Record;
