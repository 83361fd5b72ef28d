//! An `asm` statement that is more than a barrier.

use super::GlobalId;
use crate::arena::ids;
use crate::source::Span;
use crate::target::asm::{Direction, Passing, Statement};

ids!(AsmId);

pub struct Asm {
    pub statement: Statement,
    pub span: Span,
    /// By operand.
    pub passing: Vec<Passing>,
    /// The function that runs it, on a target where it is not in place.
    pub stub: Option<GlobalId>,
}

impl Asm {
    /// The indices of the operands for which the code around hands over a value or an address.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.passing.len()).filter(|&index| match self.passing[index] {
            Passing::Value | Passing::Vector => self.statement.operands[index].direction != Direction::Out,
            Passing::Address => true,
            Passing::Immediate => false,
        })
    }

    /// The indices of those whose values come back.
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        let is_output = |index: usize| self.statement.operands[index].direction != Direction::In;
        (0..self.passing.len()).filter(move |&index| is_output(index) && self.passing[index] != Passing::Address)
    }
}
