//! What Cranelift needs at every level, in order to be right and to finish in reasonable time.

pub mod local_addresses;
pub mod moving_frame;
pub mod vector_loads;
pub mod wide_joins;
