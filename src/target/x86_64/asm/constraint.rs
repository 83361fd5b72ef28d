//! Chooses a location for each `asm` operand. No two share a register unless their constraints
//! demand it, so `&` needs no attention.

use super::register::Register;
use crate::target::asm::{Direction, Error, Immediate, Operand, Statement};

#[derive(Clone, Copy)]
pub enum Location {
    Register(Register),
    /// The register holds the operand's address.
    Memory(Register),
    Immediate,
}

/// What a constraint leaves to be chosen, most constrained first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Immediate,
    Fixed(Register),
    /// One of the four registers that have a high byte.
    Legacy,
    General,
    Vector,
    Memory,
    Tied(usize),
}

impl Need {
    fn urgency(self) -> u8 {
        match self {
            Self::Immediate | Self::Fixed(_) => 0,
            Self::Legacy => 1,
            Self::General | Self::Vector | Self::Memory => 2,
            Self::Tied(_) => 3,
        }
    }
}

fn accepts(letter: char, immediate: &Immediate) -> bool {
    let &Immediate::Number(number) = immediate else { return matches!(letter, 'i' | 's') };
    match letter {
        'i' | 'n' => true,
        'e' | 'g' | 'X' => i32::try_from(number).is_ok(),
        'Z' => u32::try_from(number).is_ok(),
        'I' => (0..32).contains(&number),
        'J' => (0..64).contains(&number),
        'K' => i8::try_from(number).is_ok(),
        'L' => matches!(number, 0xff | 0xffff | 0xffff_ffff),
        'M' => (0..4).contains(&number),
        'N' => u8::try_from(number).is_ok(),
        _ => false,
    }
}

fn need(statement: &Statement, operand: &Operand) -> Result<Need, Error> {
    let letters = operand.constraint.split(',').next().unwrap_or("");
    if let Some(output) = statement.tied_output(operand) {
        return Ok(Need::Tied(output));
    }
    if letters.contains('@') {
        return Err(Error::constraint(operand));
    }
    let has = |any: &str| letters.chars().any(|letter| any.contains(letter));
    let fits_general = matches!(operand.bytes, 1 | 2 | 4 | 8);
    let fixed = [
        ('a', Register::RAX),
        ('b', Register::RBX),
        ('c', Register::RCX),
        ('d', Register::RDX),
        ('S', Register::RSI),
        ('D', Register::RDI),
    ];
    let fixed = fixed.into_iter().find(|&(letter, _)| letters.contains(letter) && fits_general);
    Ok(match (&operand.register, fixed) {
        _ if operand.immediate.as_ref().is_some_and(|value| letters.chars().any(|letter| accepts(letter, value))) => {
            Need::Immediate
        }
        (Some(name), _) if has("rgqxv") => {
            let register = Register::parse(name).filter(|&register| register != Register::RSP);
            Need::Fixed(register.ok_or_else(|| Error::register(name))?)
        }
        _ if has("rqlgXp") && fits_general => Need::General,
        (_, Some((_, register))) => Need::Fixed(register),
        _ if has("QR") && fits_general => Need::Legacy,
        _ if has("xv") && operand.bytes <= 16 => Need::Vector,
        _ if has("moVgX") => Need::Memory,
        _ if has("inIJKLMNeZ") => return Err(Error::variable_immediate()),
        _ => return Err(Error::constraint(operand)),
    })
}

pub fn assign(statement: &Statement, clobbered: &[Register]) -> Result<Vec<Location>, Error> {
    let needs = statement.operands.iter().map(|operand| need(statement, operand)).collect::<Result<Vec<_>, _>>()?;
    let mut order: Vec<_> = (0..needs.len()).collect();
    order.sort_by_key(|&index| needs[index].urgency());
    let mut taken = clobbered.to_vec();
    let mut locations = vec![Location::Immediate; needs.len()];
    for index in order {
        let candidates: Vec<_> = match needs[index] {
            Need::Immediate => continue,
            Need::Tied(output)
                if matches!(locations[output], Location::Register(_))
                    && statement.operands[output].direction == Direction::Out =>
            {
                locations[index] = locations[output];
                continue;
            }
            Need::Tied(_) => return Err(Error::tied_to_memory()),
            Need::Fixed(register) => {
                taken.push(register);
                locations[index] = Location::Register(register);
                continue;
            }
            Need::Legacy => (0..4).map(Register::General).collect(),
            Need::General | Need::Memory => Register::general().collect(),
            Need::Vector => (0..16).map(Register::Vector).collect(),
        };
        let register =
            candidates.into_iter().find(|register| !taken.contains(register)).ok_or_else(Error::out_of_registers)?;
        taken.push(register);
        locations[index] =
            if needs[index] == Need::Memory { Location::Memory(register) } else { Location::Register(register) };
    }
    Ok(locations)
}
