//! The typed program: what the checks hand to code generation.
//!
//! Every name is resolved, every conversion is a node, constant expressions are folded, and
//! static initialisers are bytes. Nothing here can be a user's mistake.

mod body;
mod expr;
mod global;
mod intrinsic;
mod parts;

pub use body::*;
pub use expr::*;
pub use global::*;
pub use intrinsic::*;
pub use parts::Child;

use cranelift_entity::PrimaryMap;

use super::types::Types;
use crate::semantics::Semantics;

pub struct Program {
    pub types: Types,
    /// In order of first declaration.
    pub globals: PrimaryMap<GlobalId, Global>,
    /// Text for the system's assembler, to be merged into the object: file-scope `asm`, and the
    /// functions that stand in for extended `asm` statements. Usually empty.
    pub assembly: Vec<u8>,
    pub semantics: Semantics,
}
