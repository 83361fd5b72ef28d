//! An optimised function goes in, and comes out in the shape that Cranelift's instruction selection,
//! block order and register allocator make the most of. No other pass may follow these.

pub mod constants;
pub mod layout;
pub mod moving_frame;
pub mod operations;
pub mod registers;
pub mod seal;
pub mod wide_joins;

pub use layout::cold_blocks;
