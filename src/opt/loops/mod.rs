//! The passes that transform loops.

pub mod licm;
pub mod preheaders;
pub mod scalar_promotion;
pub mod unroll;
pub mod vectorize;
