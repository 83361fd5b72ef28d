//! Extended `asm` on x86-64, in place.
//!
//! To Cranelift a statement is a call in the `tail` convention. Its text moves the arguments to where the constraints
//! want them, runs the template, and moves the outputs to the result registers. What does not fit those registers, or
//! must be in memory, goes through a scratch slot of the frame.

mod constraint;
mod plan;
mod register;
mod template;
mod text;

pub use plan::{Plan, Supply, Transfer};
pub use text::FrameAddresses;

use crate::target::asm::{Error, Idiom, Method, Passing, Statement, Syntax};

pub(in crate::target) const SYNTAX: Syntax = Syntax {
    comment: "#",
    idiom,
    method: Method::InPlace(check),
    captured_registers: &["rbx", "rbp", "r12", "r13", "r14", "r15"],
    static_chain: Some("r10"),
};

fn idiom(instruction: &str) -> Option<Idiom> {
    match instruction {
        "nop" | "pause" | "rep" | "rep nop" => Some(Idiom::Nothing),
        "mfence" | "lfence" | "sfence" => Some(Idiom::Fence),
        "ud2" => Some(Idiom::Trap),
        _ => None,
    }
}

/// Tries the statement with the best that inlining could later show of its operands.
fn check(statement: &Statement) -> Result<Vec<Passing>, Error> {
    let passing = statement.operands.iter().map(|operand| constraint::passing(statement, operand));
    let passing = passing.collect::<Result<Vec<_>, _>>()?;
    let supplies = statement.operands.iter().zip(&passing).map(|(operand, passing)| match passing {
        Passing::Address => Supply::Frame,
        _ => constraint::some_constant(operand).map_or(Supply::Value, Supply::Constant),
    });
    let plan = Plan::new(statement, &passing, &supplies.collect::<Vec<_>>(), false)?;
    let frame = FrameAddresses { scratch: 0, operands: vec![0; passing.len()], in_use: 0 };
    plan.text(statement, 0, &frame).map(|_| passing)
}
