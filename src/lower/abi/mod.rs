//! Calls and returns. A list of C types goes in, and a CLIF signature comes out that makes
//! Cranelift put each byte where the target's ABI wants it.
//!
//! Cranelift is given only plain values that fit a register. Stack arguments are integer words,
//! after dummies have used up the integer registers; its own handling of aggregates and `i128`
//! misplaces them.

mod asm;
mod call;
mod convention;
mod entry;
mod microsoft;
mod shape;
mod transfer;
mod varargs;

pub use asm::asm;
pub use call::{call, call_routine, direct_callee, tail_call};
pub use entry::{Boundary, enter, return_, return_after_guards};
pub use varargs::{first_unnamed, next_argument, start_arguments};
