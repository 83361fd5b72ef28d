//! The passes that work on one function's values, memory and branches.

pub mod bswap;
pub mod dce;
pub mod fold;
pub mod if_convert;
pub mod jump_threading;
pub mod load_store_elim;
pub mod short_copies;
pub mod simplify;
pub mod simplify_cfg;
pub mod sink;
pub mod sroa;
pub mod stack_coloring;
