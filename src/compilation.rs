//! The state that the front-end stages of one translation unit share.

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::dialect::Dialect;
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
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.report(&self.sources, diagnostic);
    }
}
