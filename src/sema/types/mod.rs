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

/// No type may be larger, so that the distance between any two of its bytes is a `ptrdiff_t`.
pub const MAX_TYPE_SIZE: u64 = i64::MAX as u64;

/// Code reaches objects and stack slots by 32-bit offsets.
pub const MAX_OBJECT_SIZE: u64 = i32::MAX as u64;
