//! Spells the operands of an `asm` template.

use super::constraint::Location;
use crate::target::asm::{Immediate, Operand};

pub fn operand(operand: &Operand, location: Location, modifier: Option<char>) -> Option<String> {
    let bytes = match modifier {
        Some('b') => Some(1),
        Some('w') => Some(2),
        Some('k') => Some(4),
        Some('q') => Some(8),
        None | Some('x') => Some(operand.bytes),
        _ => None,
    };
    match (location, modifier, bytes) {
        (_, Some('z'), _) => {
            ["b", "w", "l", "q"].get(operand.bytes.trailing_zeros() as usize).map(|&suffix| suffix.to_owned())
        }
        (Location::Register(register), _, Some(bytes)) => Some(register.name(bytes)),
        (Location::Register(register), Some('h'), _) => register.high_byte(),
        (Location::Register(register), Some('a'), _) => Some(format!("({})", register.name(8))),
        (Location::Memory(register), Some('H'), _) => Some(format!("8({})", register.name(8))),
        // With a displacement, so that the template can add to it.
        (Location::Memory(register), _, Some(_)) | (Location::Memory(register), Some('P'), _) => {
            Some(format!("0({})", register.name(8)))
        }
        (Location::Immediate, ..) => {
            operand.immediate.as_ref().and_then(|value| immediate(value, modifier, bytes.is_some()))
        }
        _ => None,
    }
}

fn immediate(value: &Immediate, modifier: Option<char>, is_plain: bool) -> Option<String> {
    let bare = match value {
        Immediate::Number(number) if modifier == Some('n') => return Some(number.wrapping_neg().to_string()),
        _ => value.to_string(),
    };
    match modifier {
        Some('c' | 'P' | 'p' | 'a') => Some(bare),
        _ => is_plain.then(|| format!("${bare}")),
    }
}
