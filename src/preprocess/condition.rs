//! The integer expressions of `#if` (C17 6.10.1), evaluated as they are read.

use super::Preprocessor;
use super::expand::{next_expanded, next_unexpanded};
use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::lex::literal::{self, Encoding, Number};
use crate::lex::{Kind, Token};
use crate::source::Span;

const DEPTH_LIMIT: u32 = 1024;

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    unsigned: bool,
}

impl Value {
    fn truth(holds: bool) -> Self {
        Self { bits: holds.into(), unsigned: false }
    }

    fn exact(self) -> i128 {
        if self.unsigned { (self.bits as u64).into() } else { self.bits.into() }
    }
}

/// Whether the expression that fills the rest of the line is true. After an error it is not.
pub fn holds(pp: &mut Preprocessor) -> bool {
    value_before(pp, Kind::End).is_some_and(|value| value != 0)
}

/// Reads an expression and the token of kind `end` after it.
pub fn value_before(pp: &mut Preprocessor, end: Kind) -> Option<i128> {
    let next = next_expanded(pp);
    let mut reader = Reader { pp, next, depth: 0 };
    let result = reader.binary(0, true).and_then(|value| match reader.next.kind {
        kind if kind == end => Ok(value.exact()),
        Kind::Assign => {
            let span = reader.next.span;
            reader.unexpected("an operator").map_err(|error| error.fix(span, "==", "compare with '=='").into())
        }
        _ => reader.unexpected("an operator"),
    });
    result.map_err(|error| pp.report(*error)).ok()
}

fn invalid<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Diagnostic::new(codes::BAD_PREPROCESSOR_EXPRESSION, span, message)))
}

fn precedence(kind: Kind) -> Option<u8> {
    Some(match kind {
        Kind::Comma => 0,
        Kind::Question => 1,
        Kind::OrOr => 2,
        Kind::AndAnd => 3,
        Kind::Bar => 4,
        Kind::Caret => 5,
        Kind::Ampersand => 6,
        Kind::EqualEqual | Kind::BangEqual => 7,
        Kind::Less | Kind::LessEqual | Kind::Greater | Kind::GreaterEqual => 8,
        Kind::ShiftLeft | Kind::ShiftRight => 9,
        Kind::Plus | Kind::Minus => 10,
        Kind::Star | Kind::Slash | Kind::Percent => 11,
        _ => return None,
    })
}

/// Above every binary operator.
const UNARY: u8 = 12;

struct Reader<'r, 'a> {
    pp: &'r mut Preprocessor<'a>,
    next: Token,
    depth: u32,
}

impl Reader<'_, '_> {
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.next, next_expanded(self.pp))
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        invalid(self.next.span, format!("expected {wanted} in the condition, found {}", self.pp.quoted(self.next)))
    }

    fn expect(&mut self, kind: Kind) -> Result<()> {
        if self.next.kind != kind {
            return self.unexpected(&format!("'{}'", kind.spelling()));
        }
        self.advance();
        Ok(())
    }

    /// Operators that bind at least as tightly as `least`. Unless `live`, the value will not be used.
    fn binary(&mut self, least: u8, live: bool) -> Result<Value> {
        self.depth += 1;
        if self.depth > DEPTH_LIMIT {
            return invalid(self.next.span, format!("the condition is nested more than {DEPTH_LIMIT} deep"));
        }
        let mut left = self.unary(live)?;
        while let Some(level) = precedence(self.next.kind).filter(|&level| level >= least) {
            let (operator, is_true) = (self.advance(), left.bits != 0);
            left = match operator.kind {
                Kind::Question => {
                    let first = self.binary(0, live && is_true)?;
                    self.expect(Kind::Colon)?;
                    let second = self.binary(level, live && !is_true)?;
                    Value {
                        bits: if is_true { first.bits } else { second.bits },
                        unsigned: first.unsigned || second.unsigned,
                    }
                }
                Kind::OrOr => Value::truth(self.binary(level + 1, live && !is_true)?.bits != 0 || is_true),
                Kind::AndAnd => Value::truth(self.binary(level + 1, live && is_true)?.bits != 0 && is_true),
                kind => match apply(kind, left, self.binary(level + 1, live)?) {
                    Some(value) => value,
                    None if live => return invalid(operator.span, "division by zero in the condition"),
                    None => left,
                },
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn unary(&mut self, live: bool) -> Result<Value> {
        let value = match self.next.kind {
            Kind::Plus | Kind::Minus | Kind::Tilde | Kind::Bang => {
                let operator = self.advance().kind;
                let value = self.binary(UNARY, live)?;
                return Ok(match operator {
                    Kind::Plus => value,
                    Kind::Minus => Value { bits: value.bits.wrapping_neg(), ..value },
                    Kind::Tilde => Value { bits: !value.bits, ..value },
                    _ => Value::truth(value.bits == 0),
                });
            }
            Kind::OpenParen => {
                self.advance();
                let value = self.binary(0, live)?;
                return self.expect(Kind::CloseParen).map(|()| value);
            }
            Kind::Number => self.number()?,
            Kind::Character => self.character()?,
            Kind::Name if self.next.symbol == self.pp.macros.words.defined => self.defined()?,
            Kind::Name => self.name(live),
            _ => return self.unexpected("a value"),
        };
        self.advance();
        Ok(value)
    }

    fn defined(&mut self) -> Result<Value> {
        let mut name = next_unexpanded(self.pp);
        let parenthesized = name.kind == Kind::OpenParen;
        if parenthesized {
            name = next_unexpanded(self.pp);
        }
        if name.kind != Kind::Name || parenthesized && next_unexpanded(self.pp).kind != Kind::CloseParen {
            return invalid(self.next.span, "'defined' must be followed by a name, or by a name in parentheses");
        }
        Ok(Value::truth(self.pp.macros.is_defined(name.symbol)))
    }

    fn name(&mut self, live: bool) -> Value {
        let spelling = self.pp.spelling(self.next);
        if self.pp.unit.dialect.standard >= Standard::C23 && matches!(spelling, b"true" | b"false") {
            return Value::truth(spelling == b"true");
        }
        if live && self.pp.unit.diagnostics.is_enabled(codes::UNDEFINED_IN_CONDITION) {
            let message = format!("{} is not defined, and counts as 0", self.pp.quoted(self.next));
            self.pp.complain(codes::UNDEFINED_IN_CONDITION, self.next.span, message);
        }
        Value::truth(false)
    }

    fn number(&self) -> Result<Value> {
        let span = self.next.span;
        match literal::number(self.pp.spelling(self.next)).map_err(|error| error.into_diagnostic(span))? {
            Number::Integer(integer) if !integer.imaginary => {
                Ok(Value { bits: integer.value as i64, unsigned: integer.unsigned || integer.value > i64::MAX as u128 })
            }
            _ => invalid(span, "a preprocessor condition can hold only integers"),
        }
    }

    fn character(&mut self) -> Result<Value> {
        let (spelling, span) = (self.pp.spelling(self.next), self.next.span);
        let (encoding, mut units, mut warnings) = (literal::encoding(spelling), Vec::new(), Vec::new());
        literal::decode(spelling, encoding, &mut units, &mut warnings).map_err(|error| error.into_diagnostic(span))?;
        warnings.into_iter().for_each(|warning| self.pp.report(warning.into_diagnostic(span)));
        let (target, last) = (&self.pp.unit.target, units.last().copied().unwrap_or(0));
        let (bits, unsigned) = match encoding {
            Encoding::Plain if units.len() > 1 => {
                (units.iter().fold(0, |all, &unit| all << 8 | unit as i32).into(), false)
            }
            Encoding::Plain if target.char_is_signed => ((last as i8).into(), false),
            Encoding::Wide if target.data_model().wchar_is_signed => ((last as i32).into(), false),
            _ => (last.into(), true),
        };
        Ok(Value { bits, unsigned })
    }
}

/// `None` for a division by zero.
fn apply(operator: Kind, left: Value, right: Value) -> Option<Value> {
    if let Kind::ShiftLeft | Kind::ShiftRight = operator {
        // As in gcc, a negative count shifts the other way.
        let count = if operator == Kind::ShiftLeft { right.exact() } else { -right.exact() }.clamp(-64, 64);
        let shifted = if count >= 0 { left.exact() << count } else { left.exact() >> -count };
        return Some(Value { bits: shifted as i64, ..left });
    }
    let unsigned = left.unsigned || right.unsigned;
    let (a, b) = (Value { unsigned, ..left }.exact(), Value { unsigned, ..right }.exact());
    let exact = match operator {
        Kind::Plus => a + b,
        Kind::Minus => a - b,
        Kind::Star => a.wrapping_mul(b),
        Kind::Slash => a.checked_div(b)?,
        Kind::Percent => a.checked_rem(b)?,
        Kind::Ampersand => a & b,
        Kind::Bar => a | b,
        Kind::Caret => a ^ b,
        Kind::Less => return Some(Value::truth(a < b)),
        Kind::LessEqual => return Some(Value::truth(a <= b)),
        Kind::Greater => return Some(Value::truth(a > b)),
        Kind::GreaterEqual => return Some(Value::truth(a >= b)),
        Kind::EqualEqual => return Some(Value::truth(a == b)),
        Kind::BangEqual => return Some(Value::truth(a != b)),
        _ => return Some(right),
    };
    Some(Value { bits: exact as i64, unsigned })
}
