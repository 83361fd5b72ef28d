//! Machine code and static data in, an object file or its assembly text out.

pub mod assembler;
mod dwarf;
pub mod elf;
mod exception_table;
pub mod inline_asm;
pub mod listing;
mod options;
mod relocatable;

pub use options::{Debug, Options, PicModel};

use cranelift_entity::SecondaryMap;

use crate::codegen::CompiledFunction;
use crate::sema::program::GlobalId;

pub type Functions = SecondaryMap<GlobalId, Option<CompiledFunction>>;

#[derive(Debug)]
pub enum Error {
    /// The system's assembler could not be run, or refused its text. Holds the reason.
    Assembler(String),
    Internal(String),
}
