//! x86-64 under the System V ABI.

pub mod asm;
pub mod classify;
pub mod disassemble;
pub mod features;
pub mod machine_code;
pub mod macros;
