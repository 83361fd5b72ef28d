//! Typed program in, object file out.

mod options;

pub use options::{OptLevel, Options, PicModel};

use std::fmt;

use crate::compilation::Compilation;
use crate::sema::program::Program;

/// The stack that the thread calling [`object`] or [`clif_text`] needs for the deepest trees.
pub const STACK_BYTES: usize = 512 << 20;

#[derive(Debug)]
pub enum Error {
    /// The system's assembler could not be run, or refused the unit's `asm` text. Holds the reason.
    Assembler(String),
    /// The program is valid, but beyond what code generation can do.
    Limit { function: String, reason: String },
    /// A fault in the compiler.
    Internal { function: Option<String>, message: String },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assembler(reason) => write!(out, "cannot assemble the inline assembly: {reason}"),
            Self::Limit { function, reason } => write!(out, "cannot compile '{function}': {reason}"),
            Self::Internal { function: Some(name), message } => write!(out, "internal error in '{name}': {message}"),
            Self::Internal { function: None, message } => write!(out, "internal error: {message}"),
        }
    }
}

/// The relocatable ELF object for `program`.
pub fn object(_: &Program, _: &Compilation, _: &Options) -> Result<Vec<u8>, Error> {
    Ok(Vec::new())
}

/// The CLIF of every function that the object would hold, after the passes of the chosen level.
pub fn clif_text(_: &Program, _: &Compilation, _: &Options) -> Result<String, Error> {
    Ok(String::new())
}
