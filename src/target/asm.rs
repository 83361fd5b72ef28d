//! Inline assembly as the checks describe it, and the function that a target makes of it.

use super::{Arch, Target, x86_64};

/// Operand `n` travels in the `n`th slot of the array that is the stub's one argument.
pub const SLOT_BYTES: usize = 16;

pub struct Statement {
    pub template: String,
    /// Only in extended `asm` does `%` introduce an operand.
    pub is_extended: bool,
    /// Outputs, then inputs.
    pub operands: Vec<Operand>,
    pub clobbers: Vec<String>,
}

pub struct Operand {
    pub name: Option<String>,
    pub constraint: String,
    pub direction: Direction,
    pub bytes: u64,
    pub immediate: Option<Immediate>,
    /// From `register int x asm("name")`.
    pub register: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone)]
pub enum Immediate {
    Number(i64),
    Symbol(String, i64),
}

/// What an operand's slot holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// The value; an integer is extended to eight bytes.
    Value,
    Address,
    /// Nothing, because the operand is in the text.
    Immediate,
}

pub struct Stub {
    pub text: String,
    /// The caller finds every register as it left it.
    pub preserves_registers: bool,
    pub passing: Vec<Passing>,
}

pub enum Error {
    /// Names the feature.
    Unsupported(String),
    Invalid(String),
}

/// A template that needs no assembler.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Idiom {
    /// Empty, or a hint that only affects timing.
    Nothing,
    Fence,
    Trap,
}

impl Statement {
    /// The operand that `reference`, a number or a `[name]`, stands for.
    pub fn operand_index(&self, reference: &str) -> Option<usize> {
        match reference.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(name) => self.operands.iter().position(|operand| operand.name.as_deref() == Some(name)),
            None => reference.parse().ok().filter(|&index| index < self.operands.len()),
        }
    }

    /// The output whose location `input` must share.
    pub fn tied_output(&self, input: &Operand) -> Option<usize> {
        let index = self.operand_index(input.constraint.split(',').next()?.trim_start_matches('%'))?;
        (input.direction == Direction::In && self.operands[index].direction != Direction::In).then_some(index)
    }
}

impl Target {
    pub fn asm_idiom(&self, template: &str) -> Option<Idiom> {
        let line_idiom = match self.arch {
            Arch::X86_64 => x86_64::asm::idiom,
        };
        let instructions = template.lines().flat_map(|line| line.split('#').next().unwrap_or("").split(';'));
        instructions.map(str::trim).try_fold(Idiom::Nothing, |strongest, instruction| {
            let is_alignment =
                [".align", ".balign", ".p2align"].iter().any(|directive| instruction.starts_with(directive));
            Some(if instruction.is_empty() || is_alignment {
                strongest
            } else {
                strongest.max(line_idiom(instruction)?)
            })
        })
    }

    /// A local function `name` that runs the statement. `unique` is the value of `%=`.
    pub fn asm_stub(&self, name: &str, unique: usize, statement: &Statement) -> Result<Stub, Error> {
        match self.arch {
            Arch::X86_64 => x86_64::asm::stub(name, unique, statement),
        }
    }
}
