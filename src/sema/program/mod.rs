//! The typed program: what the checks hand to code generation.
//!
//! Every name is resolved, every conversion is a node, constant expressions are folded, and
//! static initialisers are bytes. Nothing here can be a user's mistake, but for a [`Refusal`].

mod asm;
mod body;
mod expr;
mod global;
mod intrinsic;
mod parts;
mod reachability;

pub use asm::{Asm, AsmId};
pub use body::*;
pub use expr::*;
pub use global::*;
pub use intrinsic::*;
pub use parts::Child;
pub use reachability::Reachability;

use cranelift_entity::PrimaryMap;

use super::types::Types;
use crate::semantics::Semantics;

pub struct Program {
    pub types: Types,
    /// In order of first declaration.
    pub globals: PrimaryMap<GlobalId, Global>,
    /// The text of the `asm` declarations outside functions. Usually empty.
    pub file_scope_asm: Vec<u8>,
    pub asms: PrimaryMap<AsmId, Asm>,
    pub refusals: PrimaryMap<RefusalId, Refusal>,
    pub semantics: Semantics,
}
