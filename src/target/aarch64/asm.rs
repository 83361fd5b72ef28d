//! Extended `asm` on AArch64: gives each operand a location, and wraps the template in a function
//! that loads the inputs from their slots and stores the outputs back.

use crate::target::asm::{Direction, Error, Idiom, Method, Operand, Passing, SLOT_BYTES, Statement, Stub, Syntax};

pub(in crate::target) const SYNTAX: Syntax =
    Syntax { comment: "//", idiom, method: Method::Called(stub), captured_registers: &[], static_chain: None };

fn idiom(instruction: &str) -> Option<Idiom> {
    match instruction.split_whitespace().collect::<Vec<_>>()[..] {
        ["nop" | "yield"] => Some(Idiom::Nothing),
        ["dmb", "ish" | "ishld" | "ishst"] => Some(Idiom::Fence),
        ["udf", "#0" | "0"] => Some(Idiom::Trap),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    General(u8),
    Vector(u8),
}

impl Register {
    /// Not the frame pointer or the link register, which the wrapper uses.
    fn parse(name: &str) -> Option<Self> {
        let (bank, number) = name.split_at_checked(1)?;
        match (bank, number.parse().ok()?) {
            ("x" | "w" | "r", number @ ..29) => Some(Self::General(number)),
            ("v" | "q" | "d" | "s", number @ ..32) => Some(Self::Vector(number)),
            _ => None,
        }
    }

    fn whole(self) -> String {
        match self {
            Self::General(number) => format!("x{number}"),
            Self::Vector(number) => format!("q{number}"),
        }
    }

    fn is_callee_saved(self) -> bool {
        matches!(self, Self::General(19..) | Self::Vector(8..16))
    }
}

/// Immediates have no register.
type Location = (Passing, Option<Register>);

/// No two operands share a register unless their constraints demand it, so `&` needs no attention.
fn locate(
    statement: &Statement,
    operand: &Operand,
    earlier: &[Location],
    taken: &[Register],
) -> Result<Location, Error> {
    if let Some(output) = statement.tied_output(operand) {
        let is_plain = earlier[output].0 == Passing::Value && statement.operands[output].direction == Direction::Out;
        return if is_plain { Ok(earlier[output]) } else { Err(Error::tied_to_memory()) };
    }
    let letters = operand.constraint.split(',').next().filter(|letters| !letters.contains('@')).unwrap_or("");
    let has = |any: &str| letters.chars().any(|letter| any.contains(letter));
    let (passing, bank, count): (_, fn(u8) -> Register, _) = match &operand.register {
        Some(name) if has("rw") => {
            return Ok((Passing::Value, Some(Register::parse(name).ok_or_else(|| Error::register(name))?)));
        }
        _ if operand.immediate.is_some() && has("inS") => return Ok((Passing::Immediate, None)),
        _ if has("rgXp") && operand.bytes <= 8 => (Passing::Value, Register::General, 29),
        _ if has("wx") && operand.bytes <= 16 => (Passing::Value, Register::Vector, 32),
        _ if has("mQoVgX") => (Passing::Address, Register::General, 29),
        // The assembler checks the range.
        _ if operand.immediate.is_some() && has("IJKLMNZ") => return Ok((Passing::Immediate, None)),
        _ if has("inIJKLMNZ") => return Err(Error::variable_immediate()),
        _ => return Err(Error::constraint(operand)),
    };
    let is_free = |register: &Register| !taken.contains(register) && *register != Register::General(18);
    Ok((passing, Some((0..count).map(bank).find(is_free).ok_or_else(Error::out_of_registers)?)))
}

fn spell(operand: &Operand, location: Location, modifier: Option<char>) -> Option<String> {
    Some(match (location, modifier) {
        ((Passing::Address, Some(base)), None) | ((Passing::Value, Some(base)), Some('a')) => {
            format!("[{}]", base.whole())
        }
        ((Passing::Value, Some(Register::General(number))), None | Some('w' | 'x')) => {
            format!("{}{number}", modifier.unwrap_or('x'))
        }
        ((Passing::Value, Some(Register::Vector(number))), None | Some('b' | 'h' | 's' | 'd' | 'q')) => {
            format!("{}{number}", modifier.unwrap_or('v'))
        }
        ((Passing::Immediate, _), None | Some('c' | 'w' | 'x')) => {
            match (operand.immediate.as_ref()?.to_string(), modifier) {
                (zero, Some(width @ ('w' | 'x'))) if zero == "0" => format!("{width}zr"),
                (text, _) => text,
            }
        }
        _ => return None,
    })
}

/// The function that runs a template has a frame and a return address of its own, which these would see or disturb.
fn check_frame_is_unseen(statement: &Statement) -> Result<(), Error> {
    let lines = statement.template.lines().map(|line| line.split(SYNTAX.comment).next().unwrap_or(""));
    let words = Vec::from_iter(lines.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')));
    let declares_link = statement.clobbers.iter().any(|name| matches!(name.as_str(), "x30" | "lr" | "w30"));
    let what = match () {
        _ if !statement.labels.is_empty() => "'asm goto'",
        _ if !declares_link && words.iter().any(|word| matches!(*word, "x30" | "w30" | "lr" | "ret")) => {
            "an 'asm' that uses its function's return address"
        }
        _ if words.windows(2).any(|pair| pair == ["mov", "sp"]) => "an 'asm' that switches stacks",
        _ => return Ok(()),
    };
    Err(Error::Unsupported(format!("{what} on this target")))
}

fn makes_system_call(statement: &Statement) -> bool {
    statement.template.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| word.eq_ignore_ascii_case("svc"))
}

/// A system call may be `vfork`, whose child overwrites the stack below its caller's. So the function that makes one
/// keeps the address of its slots and its return address in registers.
fn spare_registers(touched: &[Register]) -> Result<[u8; 2], Error> {
    let spare = Vec::from_iter((9..16).filter(|&number| !touched.contains(&Register::General(number))));
    let spare = spare.first_chunk().copied().filter(|_| !touched.iter().any(|register| register.is_callee_saved()));
    spare
        .ok_or_else(|| Error::Unsupported("a system call in an 'asm' with so many registers on this target".to_owned()))
}

fn stub(unique: u64, statement: &Statement) -> Result<Stub, Error> {
    check_frame_is_unseen(statement)?;
    let named = statement.operands.iter().filter_map(|operand| operand.register.as_ref());
    let mut touched: Vec<_> = statement.clobbers.iter().chain(named).filter_map(|name| Register::parse(name)).collect();
    let mut locations = Vec::new();
    for operand in &statement.operands {
        let location = locate(statement, operand, &locations, &touched)?;
        touched.extend(location.1.filter(|register| !touched.contains(register)));
        locations.push(location);
    }
    let body = statement
        .expand(&['%'], unique, |index, modifier| spell(&statement.operands[index], locations[index], modifier))?;

    // The slots are addressed through x30.
    let transfers = |instruction: &str, is_wanted: fn(Passing, Direction) -> bool| {
        let transfer = |(index, (operand, &(passing, register))): (usize, (&Operand, &Location))| {
            let register = register.filter(|_| is_wanted(passing, operand.direction))?;
            Some(format!("{instruction} {}, [x30, {}]", register.whole(), index * SLOT_BYTES))
        };
        statement.operands.iter().zip(&locations).enumerate().filter_map(transfer).collect::<Vec<_>>()
    };
    let keepers = makes_system_call(statement).then(|| spare_registers(&touched)).transpose()?;
    touched.retain(|register| register.is_callee_saved());
    let (enter, find_slots, leave) = match keepers {
        Some([slots, link]) => (
            format!("mov x{slots}, x0; mov x{link}, x30; .cfi_register x30, x{link}"),
            format!("mov x30, x{slots}"),
            format!("mov x30, x{link}; .cfi_restore x30"),
        ),
        None => (
            "stp x0, x30, [sp, -16]!; .cfi_adjust_cfa_offset 16; .cfi_offset x30, -8".to_owned(),
            format!("ldr x30, [sp, {}]", 16 * touched.len()),
            "ldp x0, x30, [sp], 16; .cfi_adjust_cfa_offset -16; .cfi_restore x30".to_owned(),
        ),
    };
    let mut lines = vec![enter, "mov x30, x0".to_owned()];
    lines.extend(touched.iter().map(|register| {
        format!(
            "str {0}, [sp, -16]!; .cfi_adjust_cfa_offset 16; .cfi_rel_offset {1}, 0",
            register.whole(),
            register.whole().replace('q', "d")
        )
    }));
    lines.extend(transfers("ldr", |passing, direction| passing == Passing::Address || direction != Direction::Out));
    lines.extend([body, find_slots]);
    lines.extend(transfers("str", |passing, direction| passing == Passing::Value && direction != Direction::In));
    lines.extend(touched.iter().rev().map(|register| {
        format!(
            "ldr {0}, [sp], 16; .cfi_adjust_cfa_offset -16; .cfi_restore {1}",
            register.whole(),
            register.whole().replace('q', "d")
        )
    }));
    lines.push(leave);
    let passing = locations.iter().map(|location| location.0).collect();
    Ok(Stub { lines, passing })
}
