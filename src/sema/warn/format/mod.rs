//! Calls to `printf`, `scanf` and their like whose arguments do not match the format.

mod argument;
mod directive;

use self::argument::Need;
use self::directive::Directive;
use super::wanted;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::expr::literal;
use crate::sema::program::{ExprId, ExprKind, GlobalId, Linkage};
use crate::sema::suggest;
use crate::sema::types::Type;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Print,
    Scan,
}

/// What `__attribute__((format))` says of a variadic function.
#[derive(Clone, Copy)]
pub struct Format {
    pub family: Family,
    /// Which argument is the format, counted from zero.
    pub position: u8,
}

fn format_of(cx: &Context, function: GlobalId) -> Option<Format> {
    let global = &cx.globals.table[function];
    let standard = || {
        let (family, position) = match cx.unit.names.bytes(global.name?) {
            _ if global.linkage == Linkage::Internal || !cx.unit.dialect.hosted => return None,
            b"printf" => (Family::Print, 0),
            b"fprintf" | b"sprintf" | b"dprintf" | b"asprintf" => (Family::Print, 1),
            b"snprintf" => (Family::Print, 2),
            b"scanf" => (Family::Scan, 0),
            b"fscanf" | b"sscanf" => (Family::Scan, 1),
            _ => return None,
        };
        Some(Format { family, position })
    };
    cx.globals.facts[function].format.or_else(standard)
}

/// Called with the arguments of a variadic function, the first `fixed` of which have parameters.
pub fn check_call(cx: &mut Context, function: GlobalId, arguments: &[ExprId], fixed: usize) -> Option<()> {
    let Format { family, position } = format_of(cx, function).filter(|_| wanted(cx, codes::FORMAT))?;
    let string = *arguments[..fixed].get(usize::from(position))?;
    let format = literal::contents(cx, string)?.to_vec();
    let call = Call { family, format: &format, span: cx.span(string) };
    let mut rest = arguments[fixed..].iter().copied();
    for directive in directive::directives(&format, family) {
        if directive.is_numbered {
            return None;
        }
        let need = directive.letter.map_or(Need::Unknown, |letter| argument::need(cx, &directive, letter, family));
        let needed = match need {
            Need::Nothing => None,
            Need::Argument(ty) => Some(ty),
            Need::Unknown => return call.report_unknown(cx, &directive),
        };
        for _ in 0..directive.stars {
            call.check_argument(cx, &directive, rest.next(), Type::INT, ArgumentUse::Amount)?;
        }
        if let Some(needed) = needed {
            call.check_argument(cx, &directive, rest.next(), needed, ArgumentUse::Value)?;
        }
    }
    let extra = rest.next()?;
    let diagnostic =
        Diagnostic::new(codes::FORMAT_EXTRA_ARGUMENTS, cx.span(extra), "the format has no use for this argument");
    cx.report(diagnostic.label(call.span, "each argument needs a '%' conversion here"));
    None
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ArgumentUse {
    /// For a `*`.
    Amount,
    Value,
}

struct Call<'a> {
    family: Family,
    format: &'a [u8],
    /// Of the format.
    span: Span,
}

impl Call<'_> {
    fn spelling(&self, directive: &Directive) -> String {
        self.format[directive.whole.clone()].escape_ascii().to_string()
    }

    /// Where `directive` is written, unless macros or escapes hide that.
    fn find(&self, cx: &Context, directive: &Directive) -> Option<Span> {
        let (spelling, source) = (&self.format[directive.whole.clone()], cx.unit.sources.text(self.span)?);
        let occurrences = |text| memchr::memmem::find_iter(text, spelling);
        let earlier = occurrences(self.format).take_while(|&at| at < directive.whole.start).count();
        let start = self.span.start + occurrences(source).nth(earlier)? as u32;
        let span = Span { start, end: start + spelling.len() as u32 };
        (occurrences(source).count() == occurrences(self.format).count()).then_some(span)
    }

    /// Gives `None`, since the rest of the format cannot be matched with arguments.
    fn report_unknown(&self, cx: &mut Context, directive: &Directive) -> Option<()> {
        let problem = if directive.letter.is_some() { "is not a conversion" } else { "is not finished" };
        let message = format!("'{}' in the format {problem}", self.spelling(directive));
        let diagnostic = Diagnostic::new(codes::FORMAT, self.find(cx, directive).unwrap_or(self.span), message);
        cx.report(match directive.letter {
            Some(b'.') if self.family == Family::Scan => diagnostic.help("'scanf' takes no precision"),
            _ => diagnostic.help("a percent sign is written '%%'"),
        });
        None
    }

    /// `None` if there is no argument.
    fn check_argument(
        &self,
        cx: &mut Context,
        directive: &Directive,
        argument: Option<ExprId>,
        needed: Type,
        role: ArgumentUse,
    ) -> Option<()> {
        if argument.is_some_and(|argument| argument::suits(cx, cx.ty(argument), needed)) {
            return Some(());
        }
        let place = self.find(cx, directive);
        let asker = if role == ArgumentUse::Amount { "the '*' of " } else { "" };
        let demand = format!("{asker}'{}' needs {}", self.spelling(directive), cx.show(needed));
        let Some(argument) = argument else {
            cx.diagnose(codes::FORMAT, place.unwrap_or(self.span), format!("{demand}, but no argument is left for it"));
            return None;
        };
        let argument = as_written(cx, argument);
        let (given, span) = (cx.ty(argument), cx.span(argument));
        let message = format!("{demand}, but this argument has type {}", cx.show(given));
        let diagnostic =
            Diagnostic::new(codes::FORMAT, span, message).label(place.unwrap_or(self.span), "asked for here");
        let better = directive.letter.and_then(|letter| argument::spelling_for(cx, given, letter, self.family));
        let lacks_address = self.family == Family::Scan
            && matches!(cx.expr(argument).kind, ExprKind::Load(_))
            && !cx.types.is_pointer(given);
        cx.report(match better.filter(|_| role == ArgumentUse::Value) {
            _ if lacks_address => suggest::prefixing(cx, diagnostic, span, "&", "take its address with '&'"),
            Some(tail) => {
                let head = self.format[directive.whole.start..directive.tail].escape_ascii();
                let repaired = format!("{head}{tail}");
                suggest::replacing(diagnostic, place, &repaired, &format!("for this type, write '{repaired}'"))
            }
            None if cx.types.pointee(given).is_some_and(|pointee| cx.types.is_array(pointee)) => {
                diagnostic.help("an array needs no '&'")
            }
            None => diagnostic,
        });
        Some(())
    }
}

/// An argument before its promotion.
fn as_written(cx: &Context, argument: ExprId) -> ExprId {
    match cx.expr(argument).kind {
        ExprKind::Convert(inner) if cx.span(inner) == cx.span(argument) => inner,
        _ => argument,
    }
}
