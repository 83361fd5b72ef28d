//! A source in, a typed program out. This is the only way through preprocessing, parsing and checking.

use std::borrow::Cow;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use crate::compilation::Compilation;
use crate::preprocess::{self, Dependency, Preprocessor};
use crate::sema::program::Program;
use crate::sema::{self, outline::Outline};
use crate::syntax;
use crate::timing::Timer;

/// A source of more bytes has its syntax tree freed in any case, so that code generation can reuse the memory.
const LARGE_SOURCE: usize = 1 << 20;

pub struct Input<'a> {
    pub name: &'a Path,
    pub bytes: Cow<'static, [u8]>,
    pub options: preprocess::Options,
}

/// What becomes of a structure that has served its purpose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cleanup {
    Free,
    /// The process ends soon, and freeing would be wasted time.
    Leak,
}

impl Cleanup {
    pub fn discard<T>(self, value: T) {
        if self == Self::Leak {
            std::mem::forget(value);
        }
    }
}

/// Holds what the stages leave behind, besides their result.
pub struct FrontEnd {
    pub unit: Compilation,
    pub dependencies: Vec<Dependency>,
    pub timer: Timer,
}

impl FrontEnd {
    pub fn new(unit: Compilation) -> Self {
        Self { unit, dependencies: Vec::new(), timer: Timer::start() }
    }

    /// Gives what `read` makes of the expanded tokens.
    pub fn preprocess<T>(&mut self, input: &Input, read: impl FnOnce(&mut Preprocessor) -> T) -> T {
        let mut preprocessor = Preprocessor::new(&mut self.unit, &input.options, input.name, input.bytes.clone());
        let result = panic::catch_unwind(AssertUnwindSafe(|| read(&mut preprocessor))).unwrap_or_else(|panic| {
            preprocessor.unit.reached = preprocessor.reached();
            panic::resume_unwind(panic)
        });
        self.dependencies = preprocessor.into_dependencies();
        result
    }

    /// `None` if an error, such as a missing header, left too little of the source to check.
    pub fn analyse(&mut self, input: &Input, cleanup: Cleanup) -> Option<Program> {
        let (tree, halted) = self.preprocess(input, |tokens| (syntax::parse(tokens), tokens.is_halted()));
        self.timer.finished("preprocess and parse");
        let program = (!halted).then(|| sema::check(&tree, &mut self.unit));
        if input.bytes.len() > LARGE_SOURCE { Cleanup::Free } else { cleanup }.discard(tree);
        self.timer.finished("check");
        program
    }

    /// Also records the scopes and their symbols. `None` if the source has errors.
    pub fn analyse_with_outline(&mut self, input: &Input) -> Option<(Program, Outline)> {
        let tree = self.preprocess(input, syntax::parse);
        Some(sema::check_with_outline(&tree, &mut self.unit)).filter(|_| !self.unit.diagnostics.has_errors())
    }
}
