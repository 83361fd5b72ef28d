//! Ranges of source text.

/// A range in the one position space that all files and macro expansions of a unit share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// No place in the source: for what the compiler itself declares.
    pub const NONE: Self = Self { start: 0, end: 0 };

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}
