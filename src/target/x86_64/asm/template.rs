//! Spells the operands of an `asm` template.

use super::plan::Location;
use super::register::Register;
use crate::target::asm::{Immediate, Operand};

/// `in_frame` is the address of an operand that is in the frame, or has a copy there.
pub fn operand(
    operand: &Operand,
    location: &Location,
    in_frame: (Register, i32),
    modifier: Option<char>,
) -> Option<String> {
    let bytes = match modifier {
        Some('b') => Some(1),
        Some('w') => Some(2),
        Some('k') => Some(4),
        Some('q') => Some(8),
        Some('x') => Some(operand.bytes.min(16)),
        None => Some(operand.bytes),
        _ => None,
    };
    let (base, offset) = match (location, modifier, bytes) {
        (_, Some('z'), _) => {
            return ["b", "w", "l", "q"].get(operand.bytes.trailing_zeros() as usize).map(|&suffix| suffix.to_owned());
        }
        (Location::Register(register), _, Some(bytes)) => return Some(register.name(bytes)),
        (Location::Register(register), Some('A'), _) => return Some(format!("*{}", register.name(8))),
        (Location::Register(register), Some('h'), _) => return register.high_byte(),
        (Location::Register(register), Some('V'), _) => return Some(register.name(8)[1..].to_owned()),
        (Location::Register(Register::Vector(number)), Some('t'), _) => return Some(format!("%ymm{number}")),
        (&Location::Register(register), Some('a'), _) | (&Location::Indirect(register), ..) => (register, 0),
        (Location::Frame | Location::Scratch(_), ..) => in_frame,
        (Location::X87 { depth, .. }, None | Some('y'), _) => return Some(format!("%st({depth})")),
        (Location::Immediate(value), ..) => return immediate(value, modifier, bytes.is_some()),
        _ => return None,
    };
    let offset = match modifier {
        Some('H') => offset + 8,
        Some('P' | 'a') => offset,
        _ => bytes.map(|_| offset)?,
    };
    // The sign lets a template write a displacement of its own just before, as in `8%1`.
    Some(format!("{offset:+}({})", base.name(8)))
}

fn immediate(value: &Immediate, modifier: Option<char>, is_plain: bool) -> Option<String> {
    let bare = match value {
        Immediate::Number(number) if modifier == Some('n') => return Some(number.wrapping_neg().to_string()),
        _ => value.to_string(),
    };
    match modifier {
        Some('a') if matches!(value, Immediate::Symbol(..)) => Some(format!("{bare}(%rip)")),
        Some('c' | 'P' | 'p' | 'a') => Some(bare),
        _ => is_plain.then(|| format!("${bare}")),
    }
}
