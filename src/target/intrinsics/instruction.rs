//! A row that is one machine instruction.

use super::Operand;

/// An opcode, written as in the SSE form: a prefix if there is one, `0F`, `0F38` or `0F3A`, and one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    /// Zero for none.
    pub prefix: u8,
    /// Zero for opcodes of one byte, and otherwise as VEX numbers them.
    pub map: u8,
    pub opcode: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// VEX where the function may use AVX.
    Either,
    /// `vex`.
    Vex,
    /// `legacy`.
    Legacy,
}

/// Where the operands go. The types decide, unless a word after the opcode does. An immediate comes last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Unary,
    Binary,
    /// `shift=OPCODE/DIGIT`, which is the form for a constant count. Any other count goes into a vector.
    Shift {
        opcode: u8,
        digit: u8,
    },
    /// `blend=ENCODING`, which is the VEX form. Without VEX the third operand is in xmm0.
    Blend(Encoding),
    /// `a * b + c` in the 213 form. With `accumulates`, it also has the 231 form.
    Fused {
        accumulates: bool,
    },
    /// From a vector to an integer.
    Extract,
    /// From a vector and an integer to a vector.
    Insert,
    /// The same, where the integer is the address of the memory operand.
    MaskedLoad,
    /// `flag=CONDITION`: it compares two vectors, and gives whether the condition then holds.
    Flag(u8),
    Integer,
    Load,
    Store,
    /// `gather`: `(old, base, indices, mask, scale)`.
    Gather,
    /// `code`, then bytes that work like the body of a function, with `ib` for the immediate. Unless it has a result
    /// or says `clobbers`, it changes no register. With `pure`, it touches no memory.
    Code {
        bytes: Vec<Option<u8>>,
        clobbers: bool,
        is_pure: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub shape: Shape,
    pub encoding: Encoding,
    pub scheme: Scheme,
    /// `w`: the bit of that name.
    pub w: bool,
    /// `short`: it has the prefix for operands of 16 bits as well.
    pub is_short: bool,
    /// It works on ymm registers.
    pub is_wide: bool,
    /// `reversed`: the two fields for registers change places.
    pub is_reversed: bool,
    /// `commutes`.
    pub commutes: bool,
    /// What it reads if its last operand is in memory: the width, `mN`, or the width over N for `m/N`. `None` for `registers`.
    pub memory_bytes: Option<u32>,
    pub may_raise: bool,
}

fn bytes(hex: &str) -> Option<Vec<u8>> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok()).collect()
}

impl Encoding {
    fn parse(word: &str) -> Option<Self> {
        let bytes = bytes(word)?;
        let (prefix, rest) =
            if bytes.first() == Some(&0x0f) { (0, &bytes[..]) } else { (*bytes.first()?, &bytes[1..]) };
        let (map, opcode) = match *rest {
            [0x0f, opcode] => (1, opcode),
            [0x0f, 0x38, opcode] => (2, opcode),
            [0x0f, 0x3a, opcode] => (3, opcode),
            _ => return None,
        };
        Some(Self { prefix, map, opcode })
    }
}

impl Instruction {
    /// `None` if `text` is something else.
    pub(super) fn parse(text: &str, parameters: &[Operand], result: Operand, width: u32) -> Option<Self> {
        let words = Vec::from_iter(text.split_whitespace());
        let has = |word| words.contains(&word);
        let value = |key: &str| words.iter().find_map(|word| word.strip_prefix(key));
        let encoding =
            if words[0] == "code" { Encoding { prefix: 0, map: 0, opcode: 0 } } else { Encoding::parse(words[0])? };
        let shape = if words[0] == "code" {
            let piece = |word: &&str| {
                bytes(word).map_or(vec![None; usize::from(*word == "ib")], |all| all.into_iter().map(Some).collect())
            };
            let clobbers = result != Operand::Void || has("clobbers");
            Shape::Code { bytes: words[1..].iter().flat_map(piece).collect(), clobbers, is_pure: has("pure") }
        } else if let Some((opcode, digit)) = value("shift=").and_then(|form| form.split_once('/')) {
            Shape::Shift { opcode: bytes(opcode)?[0], digit: digit.parse().ok()? }
        } else if let Some(vex) = value("blend=") {
            Shape::Blend(Encoding::parse(vex)?)
        } else if let Some(condition) = value("flag=") {
            Shape::Flag(u8::from_str_radix(condition, 16).ok()?)
        } else if has("gather") {
            Shape::Gather
        } else {
            shape_of(parameters, result, has("accumulates"))?
        };
        let memory_bytes = match (value("m/"), value("m")) {
            _ if has("registers") || has("reversed") => None,
            (Some(divisor), _) => Some(width / divisor.parse::<u32>().ok()?),
            (None, Some(bytes)) => Some(bytes.parse().ok()?),
            (None, None) => Some(width),
        };
        let scheme = match () {
            () if has("vex") || width > 16 => Scheme::Vex,
            () if has("legacy") => Scheme::Legacy,
            () => Scheme::Either,
        };
        Some(Self {
            shape,
            encoding,
            scheme,
            w: has("w"),
            is_short: has("short"),
            is_wide: width > 16,
            is_reversed: has("reversed"),
            commutes: has("commutes"),
            memory_bytes,
            may_raise: !has("quiet") && parameters.iter().chain([&result]).any(|operand| operand.is_floating()),
        })
    }

    /// Whether it does more than compute its result.
    pub fn has_effects(&self) -> bool {
        use Shape::*;
        matches!(self.shape, MaskedLoad | Load | Store | Gather | Code { is_pure: false, .. })
    }

    /// Whether registers fare as in a call.
    pub fn clobbers(&self) -> bool {
        matches!(self.shape, Shape::Code { clobbers: true, .. })
    }
}

fn shape_of(parameters: &[Operand], result: Operand, accumulates: bool) -> Option<Shape> {
    use Operand::{Immediate, Integer, Pointer, Vector, Void};
    let operands = if let [rest @ .., Immediate(_)] = parameters { rest } else { parameters };
    Some(match (operands, result) {
        ([Vector { .. }], Vector { .. }) => Shape::Unary,
        ([Vector { .. }, Vector { .. }], Vector { .. }) => Shape::Binary,
        ([Vector { .. }, Vector { .. }, Vector { .. }], Vector { .. }) => Shape::Fused { accumulates },
        ([Vector { .. }], Integer { .. }) => Shape::Extract,
        ([Vector { .. }, Integer { .. }], Vector { .. }) => Shape::Insert,
        ([Pointer, Vector { .. }], Vector { .. }) => Shape::MaskedLoad,
        ([Integer { .. }, Integer { .. }], Integer { .. }) => Shape::Integer,
        ([Pointer], Vector { .. }) => Shape::Load,
        ([Pointer, Vector { .. }], Void) => Shape::Store,
        _ => return None,
    })
}
