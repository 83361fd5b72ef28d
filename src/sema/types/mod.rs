//! C types: what they are and how large they are.

mod kind;
mod table;

pub use kind::*;
pub use table::Types;
