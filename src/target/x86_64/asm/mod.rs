//! Extended `asm` on x86-64: gives each operand a location, and wraps the template in a function
//! that loads the inputs from their slots and stores the outputs back.

mod constraint;
mod register;
mod template;

use constraint::Location;
use register::Register;

use crate::target::asm::{Direction, Error, Idiom, Interface, Passing, SLOT_BYTES, Statement, Stub, Syntax};

pub(in crate::target) const SYNTAX: Syntax = Syntax { comment: "#", idiom, stub };

fn idiom(instruction: &str) -> Option<Idiom> {
    match instruction {
        "nop" | "pause" | "rep" | "rep nop" => Some(Idiom::Nothing),
        "mfence" | "lfence" | "sfence" => Some(Idiom::Fence),
        "ud2" => Some(Idiom::Trap),
        _ => None,
    }
}

fn stub(unique: usize, statement: &Statement) -> Result<Stub, Error> {
    let clobbered = statement.clobbers.iter().filter_map(|name| Register::parse(name)).collect::<Vec<_>>();
    let is_understood = |name: &String| matches!(name.as_str(), "cc" | "memory") || Register::parse(name).is_some();
    // Otherwise the template may change any register that a called function may.
    let declares_all = statement.is_extended && statement.clobbers.iter().all(is_understood);
    let locations = constraint::assign(statement, &clobbered)?;
    let body = statement.expand(&['%', '{', '|', '}'], unique, |index, modifier| {
        template::operand(&statement.operands[index], locations[index], modifier)
    })?;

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
    let mut touched: Vec<_> = inputs.iter().chain(&outputs).map(|&(register, _)| register).chain(clobbered).collect();
    // If the template leaves rdi alone, it still addresses the slots afterwards.
    let loses_base = touched.contains(&Register::RDI) || !declares_all;
    let is_free = |free: &Register| outputs.iter().all(|(used, _)| used != free);
    let mut base = Register::RDI;
    if loses_base {
        base = Register::general().find(is_free).ok_or_else(Error::out_of_registers)?;
        touched.push(base);
    }
    let preserves_registers = declares_all && touched.iter().all(|register| matches!(register, Register::General(_)));
    let kept = Register::CALLER_SAVED.into_iter().filter(|_| preserves_registers).chain(Register::CALLEE_SAVED);
    let mut saved: Vec<_> = kept.filter(|register| touched.contains(register)).collect();
    if (saved.len() + usize::from(loses_base)).is_multiple_of(2) {
        // Keeps the stack aligned for any call in the template.
        saved.push(Register::RDI);
    }

    let pushed = saved.iter().chain(loses_base.then_some(&Register::RDI));
    let mut lines: Vec<_> = pushed.map(|register| format!("pushq {}", register.name(8))).collect();
    lines.extend(inputs.iter().map(|(to, offset)| format!("{} {offset}(%rdi), {}", to.mover(), to.name(8))));
    lines.push(body);
    lines.extend(loses_base.then(|| format!("popq {}", base.name(8))));
    let base = base.name(8);
    lines.extend(outputs.iter().map(|(from, offset)| format!("{} {}, {offset}({base})", from.mover(), from.name(8))));
    lines.extend(saved.iter().rev().map(|register| format!("popq {}", register.name(8))));

    let passing = |location: &Location| match location {
        Location::Register(_) => Passing::Value,
        Location::Memory(_) => Passing::Address,
        Location::Immediate => Passing::Immediate,
    };
    Ok(Stub { lines, interface: Interface { preserves_registers, passing: locations.iter().map(passing).collect() } })
}
