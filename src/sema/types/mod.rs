//! C types: what they are, how large they are, how they relate and how they are written.

mod arithmetic;
mod class;
mod kind;
mod layout;
mod relation;
mod spelling;
mod table;

pub use kind::*;
pub use layout::{FieldRequest, Packing};
pub use table::Types;

/// No type may be larger, so that offsets in bits and their sums fit 64 bits.
pub const MAX_TYPE_SIZE: u64 = 1 << 60;
