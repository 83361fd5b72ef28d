//! Which C is being compiled: the choices that `-std=` and the `-f` language flags make.

use crate::semantics::Semantics;

/// An edition of ISO C, oldest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standard {
    C89,
    C99,
    C11,
    C17,
    C23,
}

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub standard: Standard,
    /// `gnu17` rather than `c17`: `asm` and `typeof` are keywords and trigraphs are off.
    pub gnu: bool,
    /// `inline` has its pre-C99 GNU meaning.
    pub gnu89_inline: bool,
    /// Tentative definitions are common symbols (`-fcommon`).
    pub common: bool,
    /// There is a C library, and `main` is special (off under `-ffreestanding`).
    pub hosted: bool,
    /// Library functions such as `memcpy` have their standard meaning (off under `-fno-builtin`).
    pub builtin_library: bool,
    /// `-O1` and above, where `__builtin_object_size` looks further than its argument.
    pub optimizing: bool,
    /// As the command line leaves them.
    pub semantics: Semantics,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            standard: Standard::C17,
            gnu: true,
            gnu89_inline: false,
            common: false,
            hosted: true,
            builtin_library: true,
            optimizing: false,
            semantics: Semantics::default(),
        }
    }
}
