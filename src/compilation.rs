//! The state that the front-end stages of one translation unit share.

use crate::diagnostics::{self, Diagnostic, Diagnostics};
use crate::dialect::{Dialect, Standard};
use crate::source::{Interner, SourceMap};
use crate::target::Target;

pub struct Compilation {
    pub target: Target,
    pub dialect: Dialect,
    pub sources: SourceMap,
    pub names: Interner,
    pub diagnostics: Diagnostics,
}

impl Compilation {
    pub fn new(target: Target, dialect: Dialect, mut options: diagnostics::Options) -> Self {
        options.permissive |= dialect.standard == Standard::C89;
        let diagnostics = Diagnostics::new(options);
        Self { target, dialect, sources: SourceMap::default(), names: Interner::default(), diagnostics }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.report(&self.sources, diagnostic);
    }
}
