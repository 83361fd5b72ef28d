//! What an operand's constraint allows. Of several alternatives, the first is taken.

use super::register::Register;
use crate::target::asm::{Direction, Error, Immediate, Operand, Passing, Statement};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    /// It must turn out to be a constant.
    Immediate,
    Fixed(Register),
    /// One of the four registers that have a high byte.
    HighByte,
    /// One of those that need no REX prefix.
    Legacy,
    General,
    Vector,
    /// This deep in the x87 stack, or anywhere below those that are.
    X87(Option<u8>),
    /// An output that is read from the flags.
    Flag,
    Memory,
    Tied(usize),
}

fn letters(operand: &Operand) -> &str {
    operand.constraint.split(',').next().unwrap_or("")
}

fn has(operand: &Operand, any: &str) -> bool {
    flag(operand).is_none() && letters(operand).chars().any(|letter| any.contains(letter))
}

/// The condition of an output such as `=@ccnz`.
pub fn flag(operand: &Operand) -> Option<&str> {
    letters(operand).strip_prefix("=@cc")
}

pub fn allows_memory(operand: &Operand) -> bool {
    has(operand, "moVgX")
}

/// Whether the template writes it before it has read all inputs.
pub fn is_early(operand: &Operand) -> bool {
    has(operand, "&")
}

pub fn accepts(operand: &Operand, immediate: &Immediate) -> bool {
    let fits = |letter| match (letter, immediate) {
        (_, Immediate::Symbol(..)) => matches!(letter, 'i' | 's'),
        ('i' | 'n', _) => true,
        (_, &Immediate::Number(number)) => match letter {
            'e' | 'g' | 'X' => i32::try_from(number).is_ok(),
            'Z' => u32::try_from(number).is_ok(),
            'I' => (0..32).contains(&number),
            'J' => (0..64).contains(&number),
            'K' => i8::try_from(number).is_ok(),
            'L' => matches!(number, 0xff | 0xffff | 0xffff_ffff),
            'M' => (0..4).contains(&number),
            'N' => u8::try_from(number).is_ok(),
            _ => false,
        },
    };
    operand.direction == Direction::In && letters(operand).chars().any(fits)
}

/// For an operand that is not a constant as written, a number that its constraint would take.
pub fn some_constant(operand: &Operand) -> Option<i64> {
    [1, 0xff].into_iter().find(|&number| operand.immediate.is_none() && accepts(operand, &Immediate::Number(number)))
}

pub fn need(statement: &Statement, operand: &Operand) -> Result<Need, Error> {
    const CONDITIONS: &str = "a ae b be c e g ge l le o p s z";
    if let Some(output) = statement.tied_output(operand) {
        return Ok(Need::Tied(output));
    }
    let fits_general = matches!(operand.bytes, 1 | 2 | 4 | 8);
    let is_wide_enough = matches!(operand.bytes, 4 | 8 | 16);
    let fits_vector = is_wide_enough || operand.bytes == 32;
    if let Some(condition) = flag(operand) {
        let is_known = CONDITIONS.split(' ').any(|known| condition.strip_prefix('n').unwrap_or(condition) == known);
        return if is_known && fits_general { Ok(Need::Flag) } else { Err(Error::constraint(operand)) };
    }
    let fixed = [("a", 0), ("b", 3), ("c", 1), ("d", 2), ("S", 6), ("D", 7)];
    let fixed = fixed.into_iter().find(|&(letter, _)| has(operand, letter) && fits_general);
    Ok(match (&operand.register, fixed) {
        (Some(name), _) if has(operand, "rgqxv") => {
            let register = Register::parse(name).filter(|&register| register != Register::RSP);
            let fits =
                |register: &Register| if let Register::Vector(_) = register { fits_vector } else { fits_general };
            Need::Fixed(register.filter(fits).ok_or_else(|| Error::register(name))?)
        }
        _ if letters(operand).contains("Yz") && fits_vector => Need::Fixed(Register::Vector(0)),
        _ if has(operand, "rqlgXp") && fits_general => Need::General,
        (_, Some((_, number))) => Need::Fixed(Register::General(number)),
        _ if has(operand, "Q") && fits_general => Need::HighByte,
        _ if has(operand, "R") && fits_general => Need::Legacy,
        _ if has(operand, "xv") && fits_vector => Need::Vector,
        _ if has(operand, "t") && is_wide_enough => Need::X87(Some(0)),
        _ if has(operand, "u") && is_wide_enough => Need::X87(Some(1)),
        _ if has(operand, "f") && is_wide_enough && operand.direction == Direction::In => Need::X87(None),
        _ if allows_memory(operand) => Need::Memory,
        _ if has(operand, "insIJKLMNeZ") => Need::Immediate,
        _ => return Err(Error::constraint(operand)),
    })
}

pub fn passing(statement: &Statement, operand: &Operand) -> Result<Passing, Error> {
    if operand.immediate.as_ref().is_some_and(|value| accepts(operand, value)) {
        return Ok(Passing::Immediate);
    }
    Ok(match need(statement, operand)? {
        Need::Tied(output) => match passing(statement, &statement.operands[output])? {
            Passing::Address => return Err(Error::tied_to_memory()),
            Passing::Value if operand.bytes > 8 => return Err(Error::constraint(operand)),
            passing => passing,
        },
        Need::Vector | Need::X87(_) | Need::Fixed(Register::Vector(_)) => Passing::Vector,
        Need::Memory => Passing::Address,
        _ => Passing::Value,
    })
}
