//! Errors and warnings: their catalogue, their collection and their rendering.
//!
//! A stage describes a problem as a [`Diagnostic`] with a [`Code`] from the catalogue. What that
//! becomes (an error, a warning or nothing) is decided here alone, from the code's class, the
//! [`Options`] and the pragmas in force at its place.

mod catalogue;
mod collection;
mod damage;
mod diagnostic;
mod explanation;
pub mod json;
mod marks;
mod options;
mod record;
mod render;
pub mod sarif;

pub use catalogue::{Class, Code, When, codes};
pub use collection::{Diagnostics, Pragma, Report, Severity};
pub use damage::Damage;
pub use diagnostic::{Diagnostic, most_similar};
pub use explanation::explain;
pub use options::Options;
pub use record::Record;
