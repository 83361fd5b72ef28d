//! `switch` and its labels (C17 6.8.4.2).

use super::jump::{self, Position};
use super::{append, substatement};
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::expr::{self, convert};
use crate::sema::program::{Case, LabelId, StmtKind, Switch};
use crate::sema::types::IntRepr;
use crate::sema::{constant, warn};
use crate::source::Span;
use crate::syntax::tree;

pub struct OpenSwitch {
    /// `None` if the controlling expression was a mistake.
    repr: Option<IntRepr>,
    position: Position,
    cases: Vec<(Case, Span)>,
    default: Option<(LabelId, Span)>,
}

/// Orders values of the switch's type, of which only `unsigned __int128` does not order as `i128`.
fn sort_key(repr: IntRepr, value: i128) -> i128 {
    if repr.signed { value } else { value ^ i128::MIN }
}

pub fn check(cx: &mut Context, value: tree::ExprId, body: tree::StmtId, span: Span) {
    let value = expr::value(cx, value);
    let value = convert::promote(cx, value);
    let ty = cx.ty(value);
    let repr = cx.types.int_repr(ty).filter(|_| cx.types.is_integer(ty));
    if repr.is_none() && !cx.is_error(value) {
        cx.diagnose(
            codes::INVALID_CONDITION,
            cx.span(value),
            format!("'switch' needs an integer, but this has type {}", cx.show(ty)),
        );
    }
    let position = cx.frame.jumps.position();
    cx.frame.jumps.open_switches.push(OpenSwitch { repr, position, cases: Vec::new(), default: None });
    let body = substatement(cx, body);
    let Some(OpenSwitch { repr: Some(repr), mut cases, default, .. }) = cx.frame.jumps.open_switches.pop() else {
        return;
    };

    cases.sort_by_key(|(case, _)| sort_key(repr, case.low));
    for pair in cases.windows(2).filter(|pair| sort_key(repr, pair[1].0.low) <= sort_key(repr, pair[0].0.high)) {
        let (first, second) =
            if pair[0].0.label < pair[1].0.label { (pair[0].1, pair[1].1) } else { (pair[1].1, pair[0].1) };
        report_duplicate(cx, &format!("a case for {}", pair[1].0.low), second, first);
    }
    let cases: Vec<_> = cases.into_iter().map(|(case, _)| case).collect();
    if default.is_none() {
        warn::statements::check_cases(cx, value, &cases);
    }
    let switch = cx.body.switches.push(Switch { value, body, cases, default: default.map(|(label, _)| label) });
    append(cx, StmtKind::Switch(switch), span);
}

fn report_duplicate(cx: &mut Context, what: &str, span: Span, earlier: Span) {
    let diagnostic = Diagnostic::new(codes::DUPLICATE_CASE, span, format!("this switch already has {what}"));
    cx.report(diagnostic.label(earlier, "first given here"));
}

fn label(cx: &mut Context, keyword: &str, span: Span) -> Option<LabelId> {
    let Some(switch) = cx.frame.jumps.open_switches.last() else {
        cx.diagnose(codes::MISPLACED_CASE, span, format!("'{keyword}' is not inside a switch"));
        return None;
    };
    let label = jump::define_case_label(cx, switch.position, span);
    warn::statements::note_case(cx, label);
    Some(label)
}

pub fn case(cx: &mut Context, low: tree::ExprId, high: Option<tree::ExprId>) -> Option<()> {
    let span = cx.tree.exprs[low].span;
    let label = label(cx, "case", span)?;
    let low = constant::integer(cx, low, "a case label")?;
    let high = high.map_or(Some(low), |high| constant::integer(cx, high, "a case label"))?;
    let switch = cx.frame.jumps.open_switches.last_mut()?;
    let repr = switch.repr?;
    let (low, high) = (repr.wrap(low), repr.wrap(high));
    if sort_key(repr, low) <= sort_key(repr, high) {
        switch.cases.push((Case { low, high, label }, span));
    } else {
        cx.diagnose(codes::UNREACHABLE_CASE, span, format!("the range {low} ... {high} is empty"));
    }
    Some(())
}

pub fn default(cx: &mut Context, statement: Span) -> Option<()> {
    let span = Span { start: statement.start, end: statement.start + "default".len() as u32 };
    let label = label(cx, "default", span)?;
    let (_, earlier) = cx.frame.jumps.open_switches.last_mut()?.default.replace((label, span))?;
    report_duplicate(cx, "a 'default'", span, earlier);
    None
}
