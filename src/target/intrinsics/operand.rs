//! The types of an intrinsic's parameters and result.

use std::fmt;

/// In the table: `i`, `f` and `d` are vectors of the row's width, or with `h` of half that, with `1` of 128 bits and with
/// `2` of 256. `m` is `__m64`. `s32`, `u8` and `f64` are scalars, `p` a pointer, `kN` a mask for lanes of N bits, `#N` a
/// constant up to N, and `#scale` one of 1, 2, 4 and 8. A `*` repeats a scalar until it fills the width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Void,
    Vector { element: Element, bytes: u32 },
    Integer { bytes: u8, signed: bool },
    Float { bytes: u8 },
    Pointer,
    Immediate(Allowed),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Integer,
    Float,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allowed {
    UpTo(u8),
    Scale,
}

impl Allowed {
    pub fn contains(self, number: i64) -> bool {
        match self {
            // A whole byte may be written with a sign.
            Self::UpTo(u8::MAX) => (-128..256).contains(&number),
            Self::UpTo(most) => (0..=most.into()).contains(&number),
            Self::Scale => matches!(number, 1 | 2 | 4 | 8),
        }
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UpTo(most) => write!(out, "a constant from 0 to {most}"),
            Self::Scale => out.write_str("one of the constants 1, 2, 4 and 8"),
        }
    }
}

impl Operand {
    /// One word of a row that is `width` bytes wide, and how many operands it stands for.
    pub(super) fn parse(word: &str, width: u32) -> Option<(Self, u32)> {
        let (letter, rest) = word.split_at_checked(1)?;
        let bits = rest.trim_end_matches('*').parse::<u32>().ok();
        let vector = |element| {
            let bytes = match rest {
                "" => width,
                "h" => (width / 2).max(16),
                _ => 16 * bits?,
            };
            Some(Self::Vector { element, bytes })
        };
        let operand = match (letter, bits) {
            ("v", _) => Self::Void,
            ("p", _) => Self::Pointer,
            ("m", _) => Self::Vector { element: Element::Integer, bytes: 8 },
            ("#", None) => Self::Immediate(Allowed::Scale),
            ("#", Some(most)) => Self::Immediate(Allowed::UpTo(most as u8)),
            ("s" | "u", Some(bits)) => Self::Integer { bytes: (bits / 8) as u8, signed: letter == "s" },
            ("k", Some(bits)) => Self::Integer { bytes: (width / bits).max(1) as u8, signed: false },
            ("f", Some(bits @ (32 | 64))) => Self::Float { bytes: (bits / 8) as u8 },
            ("i", _) => vector(Element::Integer)?,
            ("f", _) => vector(Element::Float)?,
            ("d", _) => vector(Element::Double)?,
            _ => return None,
        };
        Some((operand, if word.ends_with('*') { 8 * width / bits? } else { 1 }))
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Self::Float { .. } | Self::Vector { element: Element::Float | Element::Double, .. })
    }
}

/// As C spells it.
impl fmt::Display for Operand {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Void => out.write_str("void"),
            Self::Pointer => out.write_str("void *"),
            Self::Float { bytes } => out.write_str(if bytes == 4 { "float" } else { "double" }),
            Self::Immediate(Allowed::UpTo(most)) => write!(out, "0..{most}"),
            Self::Immediate(Allowed::Scale) => out.write_str("1|2|4|8"),
            Self::Integer { bytes, signed } => {
                let name = ["char", "short", "int", "long long"][bytes.ilog2() as usize];
                write!(out, "{}{name}", if signed { "" } else { "unsigned " })
            }
            Self::Vector { bytes: 8, .. } => out.write_str("__m64"),
            Self::Vector { element, bytes } => write!(out, "__m{}{}", 8 * bytes, ["i", "", "d"][element as usize]),
        }
    }
}
