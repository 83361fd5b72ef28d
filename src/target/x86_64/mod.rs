//! x86-64 under the System V ABI.

pub mod asm;
pub mod features;
pub mod macros;
