//! What a program may rely on beyond the standard, and what it gives up: the `-f` flags that change meaning.

/// Which objects may share stack space once their lifetimes have ended (`-fstack-reuse=`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StackReuse {
    None,
    NamedVariables,
    All,
}

impl StackReuse {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "none" => Some(Self::None),
            "named_vars" => Some(Self::NamedVariables),
            "all" => Some(Self::All),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Semantics {
    /// Signed overflow wraps (`-fwrapv`).
    pub wrapv: bool,
    /// An object is read only through the type that it was stored with (off under `-fno-strict-aliasing`).
    pub strict_aliasing: bool,
    /// A floating operation that the program skips must raise no exception (off under `-fno-trapping-math`).
    pub trapping_math: bool,
    /// Mathematical functions set `errno` (off under `-fno-math-errno`).
    pub math_errno: bool,
    /// Floating operations run exactly where they are written (`#pragma STDC FENV_ACCESS ON`).
    pub fenv_access: bool,
    /// A function or a static object may be at address zero (`-fno-delete-null-pointer-checks`).
    pub null_is_address: bool,
    pub stack_reuse: StackReuse,
    /// Cleanup functions run when an exception or a cancellation passes (`-fexceptions`).
    pub exceptions: bool,
}

impl Default for Semantics {
    fn default() -> Self {
        Self {
            wrapv: false,
            strict_aliasing: true,
            trapping_math: true,
            math_errno: true,
            fenv_access: false,
            null_is_address: false,
            stack_reuse: StackReuse::All,
            exceptions: false,
        }
    }
}

/// Options of `optimize` that promise what ccomp does not do. Each also stands for its longer forms.
const UNIMPLEMENTED: [&str; 8] = [
    "trapv",
    "signaling-nans",
    "single-precision-constant",
    "short-enums",
    "pack-struct",
    "stack-protector",
    "non-call-exceptions",
    "trivial-auto-var-init",
];

impl Semantics {
    /// Takes the comma-separated options of an `optimize` attribute or pragma, and gives those that it cannot honour.
    ///
    /// They hold throughout the unit. That is safe because only those are taken that give meaning to more programs.
    /// The others choose a level, tune, or permit something, and correct code needs none of that.
    pub fn tighten<'a>(&mut self, options: &'a str) -> Vec<&'a str> {
        let mut unimplemented = Vec::new();
        for option in options.split(',').map(str::trim) {
            match option.strip_prefix("-f").unwrap_or(option) {
                "wrapv" | "no-strict-overflow" => self.wrapv = true,
                "no-strict-aliasing" => self.strict_aliasing = false,
                "trapping-math" | "no-unsafe-math-optimizations" => self.trapping_math = true,
                "math-errno" => self.math_errno = true,
                "no-fast-math" => (self.trapping_math, self.math_errno) = (true, true),
                "exceptions" => self.exceptions = true,
                "rounding-math" => self.fenv_access = true,
                "no-delete-null-pointer-checks" => self.null_is_address = true,
                name if let Some(reuse) = name.strip_prefix("stack-reuse=").and_then(StackReuse::named) => {
                    self.stack_reuse = self.stack_reuse.min(reuse);
                }
                name if UNIMPLEMENTED.iter().any(|start| name.starts_with(start)) => unimplemented.push(option),
                _ => {}
            }
        }
        unimplemented
    }
}

/// Which functions check a canary before they return.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum StackProtector {
    #[default]
    None,
    /// Those with the attribute `stack_protect`.
    Explicit,
    /// Also those with an array of eight or more characters, or `alloca`.
    Buffers,
    /// Also those with any array, or a local whose address is taken.
    Strong,
    All,
}

/// What code does to withstand its surroundings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hardening {
    pub stack_protector: StackProtector,
    /// `-fcf-protection=branch`.
    pub marks_branch_targets: bool,
    /// `-fcf-protection=return`, which only has to be declared: every call returns where it came from.
    pub keeps_shadow_stack: bool,
    /// `-mstackrealign`.
    pub realigns_stack: bool,
}

impl Hardening {
    /// The bits of `__CET__`, which are also those of the object's property note.
    pub fn cet_features(self) -> u32 {
        u32::from(self.marks_branch_targets) | u32::from(self.keeps_shadow_stack) << 1
    }
}

pub const TLS_MODELS: &str = "global-dynamic, local-dynamic, initial-exec or local-exec";

/// Whether a model for thread-local storage fixes each variable's distance from the thread pointer.
pub fn is_static_tls_model(name: &str) -> Option<bool> {
    match name {
        "global-dynamic" | "local-dynamic" => Some(false),
        "initial-exec" | "local-exec" => Some(true),
        _ => None,
    }
}
