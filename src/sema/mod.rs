//! Syntax tree in, typed program out.

pub mod program;
pub mod types;

use crate::compilation::Compilation;
use crate::syntax::tree::Tree;
use program::Program;

pub fn check(_: &Tree, unit: &mut Compilation) -> Program {
    Program { types: types::Types::new(&unit.target), globals: Default::default(), assembly: Vec::new() }
}

pub fn has_builtin(_: &str) -> bool {
    false
}

pub fn has_attribute(_: &str) -> bool {
    false
}

pub fn c_attribute_version(_: &str) -> Option<u32> {
    None
}
