//! A row that is built from others.
//!
//! ```text
//! sign = cmpgt_epi64(zero(), a); sub_epi64(xor_si%(a, sign), sign)
//! ```
//!
//! The parameters are `a`, `b` and so on. A call is at the row's own width, or after `@` at 128, 256 or `h` for half.
//! Vectors are just bits: one that is too wide gives its low part, and one that is too narrow gets any upper part.

use super::OperationId;
use super::table::Table;

#[derive(Debug)]
pub enum Formula {
    Number(i64),
    Variable(usize),
    Call(OperationId, Vec<Self>),
    /// With the width in bytes.
    Primitive(Primitive, u32, Vec<Self>),
    /// `if(condition, then, otherwise)`. The arms have no effects.
    If(Box<[Self; 3]>),
    /// On integers of 64 bits.
    Binary(Operator, Box<[Self; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    Xor,
    And,
    Equal,
    /// Without signs, as is the shift to the right.
    Less,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
}

/// From the loosest to the tightest.
const OPERATORS: [&[(&str, Operator)]; 7] = {
    use Operator::*;
    [
        &[("|", Or)],
        &[("^", Xor)],
        &[("&", And)],
        &[("==", Equal), ("<", Less)],
        &[("<<", ShiftLeft), (">>", ShiftRight)],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply)],
    ]
};

/// What follows the dot in a name such as `lane.16` or `read.f32`.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub bytes: u8,
    pub is_float: bool,
}

/// How lanes get from one place to another under a mask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Copy,
    /// To consecutive places.
    Pack,
    /// From consecutive places.
    Unpack,
}

/// What lowering knows how to do by itself.
#[derive(Clone, Copy, Debug)]
pub enum Primitive {
    Low,
    High,
    /// `(low, high)`.
    Join,
    Zero,
    Load,
    /// `(pointer, vector)`.
    Store,
    /// The address of a copy.
    Temporary,
    /// Whether it is a constant already.
    Known,
    /// `(a, b, c, truth table)`.
    Ternary,
    /// `(pointer, hint)`.
    Prefetch,
    /// Of an unsigned product.
    MultiplyHigh,
    Read(Lane),
    /// `(pointer, scalar)`.
    Write(Lane),
    /// A vector of 16 bytes that starts with the scalar, and is otherwise zero.
    First(Lane),
    /// `(vector, index)`.
    Extract(Lane),
    /// `(vector, scalar, index)`.
    Insert(Lane),
    Splat(Lane),
    /// From the lowest, repeated to fill the width. Without operands, the parameters.
    Lanes(Lane),
    /// The parameters, from the highest.
    Reversed(Lane),
    /// Ones in the lanes that a constant mask selects.
    Selected(Lane),
    /// `(to, from, mask)`: it touches no other lane.
    Move(Lane, Motion),
    LeadingZeros(Lane),
    TrailingZeros(Lane),
    PopulationCount(Lane),
    ByteSwap(Lane),
    /// `(value, count)`, to the left.
    Rotate(Lane),
}

impl Primitive {
    fn named(name: &str) -> Option<Self> {
        let Some((name, lane)) = name.split_once('.') else {
            return Some(match name {
                "lo" => Self::Low,
                "hi" => Self::High,
                "join" => Self::Join,
                "zero" => Self::Zero,
                "load" => Self::Load,
                "store" => Self::Store,
                "temporary" => Self::Temporary,
                "known" => Self::Known,
                "ternary" => Self::Ternary,
                "touch" => Self::Prefetch,
                "multiply_high" => Self::MultiplyHigh,
                _ => return None,
            });
        };
        let lane =
            Lane { bytes: lane.trim_start_matches('f').parse::<u8>().ok()? / 8, is_float: lane.starts_with('f') };
        Some(match name {
            "read" => Self::Read(lane),
            "write" => Self::Write(lane),
            "first" => Self::First(lane),
            "lane" => Self::Extract(lane),
            "put" => Self::Insert(lane),
            "splat" => Self::Splat(lane),
            "lanes" => Self::Lanes(lane),
            "reversed" => Self::Reversed(lane),
            "selected" => Self::Selected(lane),
            "copy" => Self::Move(lane, Motion::Copy),
            "pack" => Self::Move(lane, Motion::Pack),
            "unpack" => Self::Move(lane, Motion::Unpack),
            "clz" => Self::LeadingZeros(lane),
            "ctz" => Self::TrailingZeros(lane),
            "popcount" => Self::PopulationCount(lane),
            "bswap" => Self::ByteSwap(lane),
            "rotate" => Self::Rotate(lane),
            _ => return None,
        })
    }
}

struct Parser<'a> {
    table: &'a Table,
    rest: &'a str,
    width: u32,
    parameters: usize,
    /// One for each step so far.
    names: Vec<&'a str>,
}

/// The steps of a body, or what is wrong with it.
pub(super) fn parse(table: &Table, text: &str, parameters: usize, width: u32) -> Result<Vec<Formula>, String> {
    let mut parser = Parser { table, rest: "", width, parameters, names: Vec::new() };
    let step = |step| {
        let (name, value) = str::split_once(step, " = ").unwrap_or(("", step));
        parser.rest = value;
        let formula = parser.binary(0).filter(|_| parser.rest.trim().is_empty());
        parser.names.push(name.trim());
        formula.ok_or_else(|| format!("before '{}' in '{step}'", parser.rest))
    };
    text.split(';').map(step).collect()
}

impl<'a> Parser<'a> {
    fn eat(&mut self, symbol: &str) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        let (word, rest) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric() && !"_.%".contains(c)).unwrap_or(text.len()));
        self.rest = rest;
        word
    }

    fn binary(&mut self, level: usize) -> Option<Formula> {
        let Some(operators) = OPERATORS.get(level) else { return self.primary() };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            left = Formula::Binary(operator, Box::new([left, self.binary(level + 1)?]));
        }
        Some(left)
    }

    fn primary(&mut self) -> Option<Formula> {
        for (symbol, operator, left) in [("-", Operator::Subtract, 0), ("~", Operator::Xor, -1)] {
            if self.eat(symbol) {
                return Some(Formula::Binary(operator, Box::new([Formula::Number(left), self.primary()?])));
            }
        }
        if self.eat("(") {
            return self.binary(0).filter(|_| self.eat(")"));
        }
        let word = self.word();
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            let number = word.strip_prefix("0x").map_or_else(|| word.parse(), |hex| u64::from_str_radix(hex, 16));
            return Some(Formula::Number(number.ok()? as i64));
        }
        let width = match self.eat("@").then(|| self.word()) {
            None => self.width,
            Some("h") => (self.width / 2).max(16),
            Some(bits) => bits.parse::<u32>().ok()? / 8,
        };
        if !self.eat("(") {
            let step = self.names.iter().rposition(|&name| name == word).map(|step| self.parameters + step);
            let parameter = || (0..self.parameters).find(|&index| word.as_bytes() == [b'a' + index as u8]);
            return step.or_else(parameter).map(Formula::Variable);
        }
        let mut operands = Vec::new();
        while !self.eat(")") {
            operands.push(self.binary(0)?);
            self.eat(",");
        }
        match Primitive::named(word) {
            None if word == "if" => Some(Formula::If(operands.try_into().ok()?)),
            Some(primitive) => Some(Formula::Primitive(primitive, width, operands)),
            None => Some(Formula::Call(self.table.find(word, width)?, operands)),
        }
    }
}
