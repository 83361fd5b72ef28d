//! Uses of what is marked `deprecated` or `unavailable`.

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::scope::Binding;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, Debug)]
pub enum Severity {
    Deprecated,
    Unavailable,
}

#[derive(Clone, Copy, Debug)]
pub struct Deprecation {
    pub severity: Severity,
    pub reason: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub name: Symbol,
    pub deprecation: Deprecation,
    pub declared: Span,
    pub span: Span,
}

impl Use {
    /// The use at `span` of what `binding` names, if that is marked.
    pub fn of<T>(binding: &Binding<T>, span: Span) -> Option<Self> {
        binding.deprecation.map(|deprecation| Self { name: binding.name, deprecation, declared: binding.span, span })
    }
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

/// A call that depends on `__builtin_constant_p` may stay in ccomp's code and not in gcc's, so its warning could be false.
pub fn excuse_doubtful_calls(cx: &mut Context) {
    if cx.frame.notes.denies_constancy {
        for &callee in &cx.body.references {
            cx.globals.table[callee].attributes.call_warning = None;
        }
    }
}
