//! Inline assembly as the checks describe it, and what a target makes of it.

use std::fmt;

use super::Target;
pub use super::x86_64::asm::{FrameAddresses, Plan, Supply, Transfer};

/// Where operands travel through memory, operand `n` has the `n`th slot of an array.
pub const SLOT_BYTES: usize = 16;

pub struct Statement {
    pub template: String,
    /// Only in extended `asm` does `%` introduce an operand.
    pub is_extended: bool,
    /// Outputs, then inputs.
    pub operands: Vec<Operand>,
    pub clobbers: Vec<String>,
    /// Those that an `asm goto` may jump to.
    pub labels: Vec<String>,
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

/// What the code around a statement hands over for an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// The value; an integer is extended to eight bytes.
    Value,
    /// The value, where a floating argument would be.
    Vector,
    Address,
    /// Nothing, because the operand is in the text.
    Immediate,
}

/// How a target runs a statement.
pub(super) enum Method {
    /// The template goes where the statement is. The function checks a statement and says how its operands pass.
    InPlace(fn(&Statement) -> Result<Vec<Passing>, Error>),
    /// It goes into a function whose one argument is an array of slots. This takes the value of `%=` first.
    Called(fn(u64, &Statement) -> Result<Stub, Error>),
}

pub(super) struct Stub {
    pub lines: Vec<String>,
    pub passing: Vec<Passing>,
}

/// How one target's statements are read.
pub(super) struct Syntax {
    /// What starts a comment.
    pub comment: &'static str,
    /// Recognises one instruction.
    pub idiom: fn(&str) -> Option<Idiom>,
    pub method: Method,
    /// Those that survive calls, if a statement can see them as its function has them.
    pub captured_registers: &'static [&'static str],
    /// One more that it can, before its function has done anything else.
    pub static_chain: Option<&'static str>,
}

#[derive(Debug)]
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

impl fmt::Display for Immediate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Symbol(name, 0) => out.write_str(name),
            Self::Symbol(name, offset) => write!(out, "{name}{offset:+}"),
        }
    }
}

impl Error {
    pub(super) fn out_of_registers() -> Self {
        Self::Invalid("this 'asm' needs more registers than there are".to_owned())
    }

    pub(super) fn register(name: &str) -> Self {
        Self::Unsupported(format!("the register '{name}' as an 'asm' operand"))
    }

    pub(super) fn constraint(operand: &Operand) -> Self {
        Self::Unsupported(format!("the 'asm' constraint \"{}\" for this operand", operand.constraint))
    }

    pub(super) fn variable_immediate() -> Self {
        Self::Invalid(
            "an immediate operand of this 'asm' is not a constant in range, or the address of a name with linkage"
                .to_owned(),
        )
    }

    pub(super) fn tied_to_memory() -> Self {
        Self::Unsupported("an 'asm' input tied to an output that is not a plain register".to_owned())
    }
}

impl Statement {
    /// The operand that `reference`, a number or a `[name]`, stands for.
    pub fn operand_index(&self, reference: &str) -> Option<usize> {
        match reference.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(name) => self.operands.iter().position(|operand| operand.name.as_deref() == Some(name)),
            None => reference.parse().ok().filter(|&index| index < self.operands.len()),
        }
    }

    /// Labels are numbered after the operands, of which one with `+` counts twice.
    fn label_index(&self, reference: &str) -> Option<usize> {
        let operands = self.operands.iter().map(|operand| 1 + usize::from(operand.direction == Direction::InOut)).sum();
        match reference.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            Some(name) => self.labels.iter().position(|label| label == name),
            None => reference.parse::<usize>().ok()?.checked_sub(operands).filter(|&index| index < self.labels.len()),
        }
    }

    /// Whether a second copy of the template would define one of its names again.
    pub fn defines_names(&self) -> bool {
        self.template.split(['\n', ';']).any(|line| {
            let is_name = |name: &str| {
                name.starts_with(|c: char| !c.is_ascii_digit())
                    && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.$".contains(c))
            };
            line.trim_start().starts_with(".macro")
                || line.split_once(':').is_some_and(|(name, _)| is_name(name.trim()))
        })
    }

    /// The template with its operands put in. `marks` are the characters that are special in it.
    pub(super) fn expand(
        &self,
        marks: &[char],
        unique: u64,
        spell: impl Fn(usize, Option<char>) -> Option<String>,
    ) -> Result<String, Error> {
        if !self.is_extended {
            return Ok(self.template.clone());
        }
        let mut text = String::new();
        let mut rest = self.template.as_str();
        while let Some(at) = rest.find(marks) {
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
                    if let Some(label) = self.label_index(&after[..length]).filter(|_| modifier == Some('l')) {
                        text += &goto_label(unique, label);
                        rest = &after[length..];
                        continue;
                    }
                    let index = self.operand_index(&after[..length]).ok_or_else(|| {
                        Error::Invalid(
                            "a '%' in this template names no operand; a percent sign is written '%%'".to_owned(),
                        )
                    })?;
                    text += &spell(index, modifier).ok_or_else(|| {
                        Error::Unsupported(format!("the 'asm' modifier '%{}' on this operand", modifier.unwrap_or(' ')))
                    })?;
                    &after[length..]
                }
            };
        }
        Ok(text + rest)
    }

    /// The output that gets `input` unchanged from an empty template: one that it is tied to, or in the same register.
    pub fn sharing_output(&self, input: &Operand) -> Option<usize> {
        let register = |operand: &Operand| {
            let letters = operand.constraint.trim_start_matches(['=', '&']);
            let is_fixed = matches!(letters, "a" | "b" | "c" | "d" | "S" | "D");
            operand.register.clone().or_else(|| is_fixed.then(|| letters.to_owned()))
        };
        self.tied_output(input).or_else(|| {
            let own = register(input).filter(|_| input.direction == Direction::In)?;
            let shares = |other: &Operand| other.direction == Direction::Out && register(other).as_ref() == Some(&own);
            self.operands.iter().position(shares)
        })
    }

    /// The output whose location `input` must share.
    pub fn tied_output(&self, input: &Operand) -> Option<usize> {
        let index = self.operand_index(input.constraint.split(',').next()?.trim_start_matches('%'))?;
        (input.direction == Direction::In && self.operands[index].direction != Direction::In).then_some(index)
    }
}

pub(super) fn goto_label(unique: u64, label: usize) -> String {
    format!(".Lgoto.{unique}.{label}")
}

impl Target {
    pub fn asm_idiom(&self, template: &str) -> Option<Idiom> {
        let Syntax { comment, idiom: line_idiom, .. } = self.description.asm;
        let instructions = template.lines().flat_map(|line| line.split(comment).next().unwrap_or("").split(';'));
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

    pub fn has_asm_in_place(&self) -> bool {
        matches!(self.description.asm.method, Method::InPlace(_))
    }

    pub fn can_capture_register(&self, name: &str, is_at_entry: bool) -> bool {
        let (syntax, name) = (&self.description.asm, name.trim_start_matches('%'));
        syntax.captured_registers.contains(&name) || is_at_entry && syntax.static_chain == Some(name)
    }

    /// How each operand passes. Fails if the target cannot run the statement.
    pub fn asm_passing(&self, statement: &Statement) -> Result<Vec<Passing>, Error> {
        match self.description.asm.method {
            Method::InPlace(check) => check(statement),
            Method::Called(stub) => stub(0, statement).map(|stub| stub.passing),
        }
    }

    /// The body of the function that runs a checked statement, if it is not in place. `unique` is the value of `%=`.
    pub fn asm_stub(&self, unique: u64, statement: &Statement) -> Option<Vec<String>> {
        let Method::Called(stub) = self.description.asm.method else { return None };
        stub(unique, statement).ok().map(|stub| stub.lines)
    }
}
