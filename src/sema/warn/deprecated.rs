//! Uses of what is marked `deprecated` or `unavailable`.

use rustc_hash::FxHashMap;

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy)]
pub enum Severity {
    Deprecated,
    Unavailable,
}

#[derive(Clone, Copy)]
pub struct Deprecation {
    pub severity: Severity,
    pub reason: Option<Symbol>,
}

/// The marked locals, types, members and enumerators, by where each is declared. A global keeps its own mark.
#[derive(Default)]
pub struct Deprecations(FxHashMap<u32, Deprecation>);

impl Deprecations {
    pub fn add(&mut self, declared: Span, deprecation: Option<Deprecation>) {
        self.0.extend(deprecation.map(|deprecation| (declared.start, deprecation)));
    }

    /// The use at `span` of `name`, if what it names is marked.
    pub fn find(&self, name: Symbol, declared: Span, span: Span) -> Option<Use> {
        self.0.get(&declared.start).map(|&deprecation| Use { name, deprecation, declared, span })
    }
}

#[derive(Clone, Copy)]
pub struct Use {
    pub name: Symbol,
    pub deprecation: Deprecation,
    pub declared: Span,
    pub span: Span,
}

pub fn report(cx: &mut Context, found: Option<Use>) {
    let Some(Use { name, deprecation, declared, span }) = found.filter(|_| cx.lookahead.is_none()) else { return };
    let state = match deprecation.severity {
        Severity::Deprecated => "deprecated",
        Severity::Unavailable => "unavailable",
    };
    let reason = deprecation.reason.map(|reason| format!(": {}", cx.name(reason))).unwrap_or_default();
    let message = format!("'{}' is {state}{reason}", cx.name(name));
    cx.report(Diagnostic::new(codes::DEPRECATED, span, message).label(declared, "declared here"));
}
