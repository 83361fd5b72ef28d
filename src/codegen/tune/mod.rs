//! Gives an optimised function the shape that Cranelift's instruction selection, block order and register allocator
//! make the most of. The optimiser would undo these passes, so only its removal of dead code may follow them.

pub mod commute;
pub mod fold_barrier;
pub mod layout;
pub mod operations;
pub mod remat;
pub mod sibling_calls;
pub mod spill;
