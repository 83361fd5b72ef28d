//! Statements whose indentation tells another story than their syntax.

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::source::Span;
use crate::syntax::tree::{Stmt, StmtId, StmtKind};

/// The white space before `statement`, if it is the first thing on its line.
fn indentation<'c>(cx: &'c Context, statement: Span) -> Option<&'c [u8]> {
    let file = cx.unit.sources.file_at(statement.start)?;
    let before = &file.text.bytes()[..(statement.start - file.start) as usize];
    let line = before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).filter(|&end| before[end] == b'\n')?;
    Some(&before[line + 1..])
}

fn is_deeper(inner: &[u8], outer: &[u8]) -> bool {
    inner.len() > outer.len() && inner.starts_with(outer)
}

/// Whether the `;` at `span` is written straight after a `)` or an `else`, and is not all that a macro left.
fn ends_head(cx: &Context, head: Span, span: Span) -> bool {
    let text = cx.unit.sources.text(Span { start: head.start, end: span.start }).unwrap_or_default();
    let text = &text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)];
    let depth_after = text.iter().scan(0, |depth, byte| {
        *depth += i32::from(*byte == b'(') - i32::from(*byte == b')');
        Some((*byte, *depth))
    });
    text.ends_with(b"else") || text.ends_with(b")") && depth_after.filter(|&pair| pair == (b')', 0)).count() == 1
}

/// Called for each statement of a block, with the one after it.
pub fn check(cx: &mut Context, id: StmtId, next: Option<StmtId>) {
    let Stmt { kind, span: mut head } = cx.tree.stmts[id];
    let (keyword, mut body) = match kind {
        StmtKind::If(_, then, None) => ("if", then),
        StmtKind::If(_, _, Some(otherwise)) => ("else", otherwise),
        StmtKind::While(_, body) => ("while", body),
        StmtKind::For { body, .. } => ("for", body),
        _ => return,
    };
    let outer = head;
    while let Stmt { kind: StmtKind::If(_, then, otherwise), span } = cx.tree.stmts[body]
        && keyword == "else"
    {
        (head, body) = (span, otherwise.unwrap_or(then));
    }
    let body = cx.tree.stmts[body];
    let next = next.map(|id| cx.tree.stmts[id]);
    match body.kind {
        StmtKind::Block(_) => {}
        StmtKind::Empty(_) => {
            let seems_body = |next: Stmt| match indentation(cx, outer).zip(indentation(cx, next.span)) {
                Some((outer, inner)) if is_deeper(inner, outer) => true,
                _ => matches!(next.kind, StmtKind::Block(_)),
            };
            // A loop often does all its work in its head.
            let is_odd = matches!(keyword, "if" | "else") || next.is_some_and(seems_body);
            if is_odd && ends_head(cx, head, body.span) {
                let message =
                    format!("this ';' is the whole body of the '{keyword}', so what follows is not part of it");
                let diagnostic = Diagnostic::new(codes::EMPTY_BODY, body.span, message);
                cx.report(diagnostic.fix(body.span, "", "remove it").help("if nothing is meant, write '{}'"));
            }
        }
        _ => drop(next.and_then(|next| check_indentation(cx, keyword, outer, body, next))),
    }
}

fn check_indentation(cx: &mut Context, keyword: &str, head: Span, body: Stmt, next: Stmt) -> Option<()> {
    let is_plain = matches!(next.kind, StmtKind::Expr(_) | StmtKind::Return(..) | StmtKind::Break | StmtKind::Goto(_));
    if !is_plain || !cx.unit.diagnostics.is_enabled(codes::MISLEADING_INDENTATION) {
        return None;
    }
    let inner = indentation(cx, body.span)?;
    let has_directive = cx.unit.sources.text(head.to(next.span))?.contains(&b'#');
    if indentation(cx, next.span)? == inner && is_deeper(inner, indentation(cx, head)?) && !has_directive {
        let message = format!("this is indented as if it were part of the '{keyword}', but it is not");
        let diagnostic = Diagnostic::new(codes::MISLEADING_INDENTATION, next.span, message);
        cx.report(diagnostic.label(body.span, "only this statement is").help("put '{ }' around both"));
    }
    Some(())
}
