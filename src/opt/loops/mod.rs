//! The passes that transform loops.

pub mod carry_loads;
pub mod counter_signs;
pub mod licm;
pub mod preheaders;
pub mod scalar_promotion;
pub mod strength_reduction;
pub mod unroll;
pub mod vectorize;
pub mod widen_counters;
