//! The state that the front-end stages of one translation unit share.

use crate::diagnostics::{self, Diagnostic, Diagnostics};
use crate::dialect::{Dialect, Standard};
use crate::semantics::Semantics;
use crate::source::{Interner, PrefixMaps, SourceMap, Span};
use crate::target::Target;

pub struct Compilation {
    pub target: Target,
    pub dialect: Dialect,
    /// Those of the dialect, as pragmas and attributes have tightened them.
    pub semantics: Semantics,
    /// For the names of files that the program can see.
    pub prefix_maps: PrefixMaps,
    pub sources: SourceMap,
    pub names: Interner,
    pub diagnostics: Diagnostics,
    /// What is being worked on, for the place of an internal compiler error.
    pub reached: Span,
}

impl Compilation {
    pub fn new(target: Target, dialect: Dialect, mut options: diagnostics::Options) -> Self {
        options.permissive |= dialect.standard == Standard::C89;
        let diagnostics = Diagnostics::new(options);
        let (sources, names) = (SourceMap::default(), Interner::default());
        let prefix_maps = PrefixMaps::default();
        Self {
            target,
            dialect,
            semantics: dialect.semantics,
            prefix_maps,
            sources,
            names,
            diagnostics,
            reached: Span::NONE,
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.report(&self.sources, diagnostic);
    }
}
