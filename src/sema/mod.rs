//! Syntax tree in, typed program out.

pub mod program;
pub mod types;
