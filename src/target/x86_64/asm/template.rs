//! Substitutes operands into an `asm` template.

use super::constraint::Location;
use crate::target::asm::{Error, Immediate, Operand, Statement};

pub fn expand(statement: &Statement, locations: &[Location], unique: usize) -> Result<String, Error> {
    if !statement.is_extended {
        return Ok(statement.template.clone());
    }
    let mut text = String::new();
    let mut rest = statement.template.as_str();
    while let Some(at) = rest.find(['%', '{', '|', '}']) {
        text += &rest[..at];
        let (mark, after) = rest[at..].split_at(1);
        rest = match (mark, after.chars().next()) {
            // Of `{AT&T|Intel}`, the first is ours.
            ("{" | "}", _) => after,
            ("|", _) if after.contains('}') => after.split_once('}').map_or("", |(_, tail)| tail),
            ("|", _) => {
                text.push('|');
                after
            }
            (_, Some(literal @ ('%' | '{' | '|' | '}'))) => {
                text.push(literal);
                &after[1..]
            }
            (_, Some('=')) => {
                text += &unique.to_string();
                &after[1..]
            }
            (_, first) => {
                let modifier = first.filter(char::is_ascii_alphabetic);
                let after = &after[usize::from(modifier.is_some())..];
                let length = match after.strip_prefix('[') {
                    Some(name) => name.find(']').map_or(0, |end| end + 2),
                    None => after.bytes().take_while(u8::is_ascii_digit).count(),
                };
                let index = statement.operand_index(&after[..length]).ok_or_else(|| {
                    Error::Invalid("a '%' in this template names no operand; a register is written '%%rax'".to_owned())
                })?;
                text += &operand(&statement.operands[index], locations[index], modifier)?;
                &after[length..]
            }
        };
    }
    Ok(text + rest)
}

fn operand(operand: &Operand, location: Location, modifier: Option<char>) -> Result<String, Error> {
    let bytes = match modifier {
        Some('b') => Some(1),
        Some('w') => Some(2),
        Some('k') => Some(4),
        Some('q') => Some(8),
        None | Some('x') => Some(operand.bytes),
        _ => None,
    };
    let text = match (location, modifier, bytes) {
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
    };
    text.ok_or_else(|| Error::Unsupported(format!("the 'asm' modifier '%{}' on this operand", modifier.unwrap_or(' '))))
}

fn immediate(value: &Immediate, modifier: Option<char>, is_plain: bool) -> Option<String> {
    let bare = match value {
        Immediate::Number(number) if modifier == Some('n') => return Some(number.wrapping_neg().to_string()),
        Immediate::Number(number) => number.to_string(),
        Immediate::Symbol(name, 0) => name.clone(),
        Immediate::Symbol(name, offset) => format!("{name}{offset:+}"),
    };
    match modifier {
        Some('c' | 'P' | 'p' | 'a') => Some(bare),
        _ => is_plain.then(|| format!("${bare}")),
    }
}
