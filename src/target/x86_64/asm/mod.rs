//! Extended `asm` on x86-64: gives each operand a location, and wraps the template in a function
//! that loads the inputs from their slots and stores the outputs back.

mod constraint;
mod register;
mod template;

use std::fmt::Write;

use constraint::Location;
use register::Register;

use crate::target::asm::{Direction, Error, Idiom, Passing, SLOT_BYTES, Statement, Stub};

pub fn idiom(instruction: &str) -> Option<Idiom> {
    match instruction {
        "nop" | "pause" | "rep" | "rep nop" => Some(Idiom::Nothing),
        "mfence" | "lfence" | "sfence" => Some(Idiom::Fence),
        "ud2" => Some(Idiom::Trap),
        _ => None,
    }
}

pub fn stub(name: &str, unique: usize, statement: &Statement) -> Result<Stub, Error> {
    let clobbered = statement.clobbers.iter().filter_map(|name| Register::parse(name)).collect::<Vec<_>>();
    let locations = constraint::assign(statement, &clobbered)?;
    let body = template::expand(statement, &locations, unique)?;

    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for (index, (operand, &location)) in statement.operands.iter().zip(&locations).enumerate() {
        let offset = index * SLOT_BYTES;
        match (location, operand.direction) {
            (Location::Immediate, _) => {}
            (Location::Memory(register), _) | (Location::Register(register), Direction::In) => {
                inputs.push((register, offset))
            }
            (Location::Register(register), Direction::Out) => outputs.push((register, offset)),
            (Location::Register(register), Direction::InOut) => {
                inputs.push((register, offset));
                outputs.push((register, offset));
            }
        }
    }
    // The slots are addressed through rdi, so it is loaded last.
    inputs.sort_by_key(|&(register, _)| register == Register::RDI);
    let is_touched = |register: &Register| {
        clobbered.contains(register) || inputs.iter().chain(&outputs).any(|(used, _)| used == register)
    };
    let mut saved: Vec<_> = Register::CALLEE_SAVED.into_iter().filter(is_touched).collect();
    let scratch = Register::CALLER_SAVED.into_iter().find(|free| outputs.iter().all(|(used, _)| used != free));
    let scratch = scratch.ok_or_else(constraint::out_of_registers)?;
    if saved.len() % 2 == 1 {
        // Keeps the stack aligned for any call in the template.
        saved.push(Register::RDI);
    }

    let mut text = format!("\t.pushsection .text\n\t.p2align 4\n\t.type {name}, @function\n{name}:\n");
    let mut line = |line: String| writeln!(text, "\t{line}").expect("a string accepts any text");
    saved.iter().chain([&Register::RDI]).for_each(|register| line(format!("pushq {}", register.name(8))));
    inputs
        .iter()
        .for_each(|(register, offset)| line(format!("{} {offset}(%rdi), {}", register.mover(), register.name(8))));
    line(body);
    line(format!("popq {}", scratch.name(8)));
    outputs.iter().for_each(|(register, offset)| {
        line(format!("{} {}, {offset}({})", register.mover(), register.name(8), scratch.name(8)))
    });
    saved.iter().rev().for_each(|register| line(format!("popq {}", register.name(8))));
    line(format!("ret\n\t.size {name}, .-{name}\n\t.popsection"));

    let passing = |location: &Location| match location {
        Location::Register(_) => Passing::Value,
        Location::Memory(_) => Passing::Address,
        Location::Immediate => Passing::Immediate,
    };
    Ok(Stub { text, passing: locations.iter().map(passing).collect() })
}
