//! Which C is being compiled: the choices that `-std=` and the `-f` language flags make.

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
    /// The source itself has asked for `-fno-strict-aliasing`.
    pub loose_aliasing: bool,
    /// The source itself has asked for `-fwrapv`.
    pub wrapping: bool,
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
            loose_aliasing: false,
            wrapping: false,
        }
    }
}

impl Dialect {
    /// Takes the options of an `optimize` attribute or pragma that change meaning. They then hold
    /// throughout the unit, which is safe because each only gives meaning to more programs.
    pub fn heed_optimize_options(&mut self, options: &[u8]) {
        let mentions = |name: &[u8]| memchr::memmem::find(options, name).is_some();
        self.loose_aliasing |= mentions(b"no-strict-aliasing");
        self.wrapping |= mentions(b"wrapv") || mentions(b"no-strict-overflow");
    }
}
