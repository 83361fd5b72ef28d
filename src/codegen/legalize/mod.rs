//! What Cranelift needs at every level, in order to be right and to finish in reasonable time.

pub mod aligned_slots;
pub mod dynamic_frame;
pub mod empty_asm;
pub mod inline_asm;
pub mod landing_pads;
pub mod local_addresses;
pub mod moving_frame;
pub mod stack_protector;
pub mod tail_calls;
pub mod vector_loads;
pub mod wide_joins;
pub mod wide_vectors;
