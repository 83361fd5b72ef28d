//! Statements (C17 6.8). Each check appends what it makes to the innermost open block.

mod asm;
mod jump;
mod switch;
mod tail_call;

pub use asm::capture_register;
pub use jump::{Barrier, Jumps, label_address};

use super::constant::fold;
use super::context::Context;
use super::declare::{declaration, refuse_nested_function};
use super::expr::convert::{self, Purpose};
use super::outline::{self, ScopeKind};
use super::program::{ExprId, ExprKind, Guard, GuardAction, Scope, Stmt, StmtId, StmtKind};
use super::types::Type;
use super::{expr, node, warn};
use crate::arena::List;
use crate::diagnostics::codes;
use crate::dialect::Standard;
use crate::source::Span;
use crate::syntax::tree::{self, DeclarationKind, SpecifierKind, Storage};

pub fn append(cx: &mut Context, kind: StmtKind, span: Span) {
    let id = cx.body.stmts.push(Stmt { kind, span });
    cx.frame.statements.push(id);
}

/// Appends the expressions that have been queued since `mark`.
pub fn run_pending(cx: &mut Context, mark: usize) {
    for effect in cx.frame.pending.split_off(mark) {
        append(cx, StmtKind::Expr(effect), cx.span(effect));
    }
}

/// Puts a guard in force for the rest of the block.
pub fn guard(cx: &mut Context, action: GuardAction, span: Span) {
    let id = cx.body.guards.push(Guard { parent: cx.frame.guard, action });
    cx.frame.guard = Some(id);
    append(cx, StmtKind::Guard(id), span);
}

fn take_statements(cx: &mut Context, mark: usize) -> List<StmtId> {
    cx.body.stmt_lists.add(cx.frame.statements.drain(mark..))
}

/// The body shares the scope of the parameters, which is open already.
pub fn function_body(cx: &mut Context, id: tree::StmtId, returns_zero: bool) {
    let span = cx.tree.stmts[id].span;
    cx.body.span = span;
    cx.body.scopes[cx.frame.scope].span = span;
    sequence(cx, items(cx, id));
    if cx.frame.function.is_some_and(|function| function.is_naked) {
        asm::check_naked_body(cx);
    } else if let Some(function) = cx.frame.function.filter(|_| returns_zero) {
        let end = Span { start: span.end.saturating_sub(1), end: span.end };
        let zero = node::zero(cx, function.result, end);
        append(cx, StmtKind::Return(Some(zero)), end);
    }
    cx.body.statements = take_statements(cx, 0);
    jump::check_gotos(cx);
}

fn items<'a>(cx: &Context<'a>, block: tree::StmtId) -> &'a [tree::StmtId] {
    match cx.tree.stmts[block].kind {
        tree::StmtKind::Block(list) => &cx.tree.stmt_lists[list],
        _ => &[],
    }
}

fn sequence(cx: &mut Context, items: &[tree::StmtId]) {
    for (index, &item) in items.iter().enumerate() {
        check(cx, item);
        warn::layout::check(cx, item, items.get(index + 1).copied());
    }
}

/// Runs `fill` with names, guards and local labels of its own. An implicit scope has no `span`.
fn in_scope<T>(cx: &mut Context, span: Option<Span>, fill: impl FnOnce(&mut Context) -> T) -> T {
    let (guard, position) = (cx.frame.guard, cx.frame.jumps.position());
    cx.scopes.enter();
    let result = fill(cx);
    warn::names::check_scope(cx);
    outline::record(cx, ScopeKind::Block, span);
    cx.scopes.leave();
    cx.frame.guard = guard;
    cx.frame.jumps.restore(position);
    result
}

/// Appends a block whose locals have storage of their own.
fn block(cx: &mut Context, span: Span, fill: impl FnOnce(&mut Context)) {
    let (outer, mark) = (cx.frame.scope, cx.frame.statements.len());
    cx.frame.scope = cx.body.scopes.push(Scope { parent: Some(outer), span });
    in_scope(cx, Some(span), fill);
    cx.frame.scope = outer;
    let statements = take_statements(cx, mark);
    append(cx, StmtKind::Block(statements), span);
}

/// From C99 on, a selection or iteration statement and each of its branches is a scope (C17 6.8.4p3).
fn in_implicit_scope(cx: &mut Context, fill: impl FnOnce(&mut Context)) {
    if cx.standard() == Standard::C89 { fill(cx) } else { in_scope(cx, None, fill) }
}

/// The body of a loop or a branch, as one statement.
fn substatement(cx: &mut Context, id: tree::StmtId) -> StmtId {
    let mark = cx.frame.statements.len();
    in_implicit_scope(cx, |cx| check(cx, id));
    if let [only] = cx.frame.statements[mark..]
        && !matches!(cx.body.stmts[only].kind, StmtKind::Label(_))
    {
        cx.frame.statements.pop();
        return only;
    }
    let kind = StmtKind::Block(take_statements(cx, mark));
    cx.body.stmts.push(Stmt { kind, span: cx.tree.stmts[id].span })
}

/// An arm of an `if`, which runs when `condition` is `taken_when`.
fn branch(cx: &mut Context, id: tree::StmtId, condition: ExprId, taken_when: bool) -> StmtId {
    let was_dead = cx.frame.notes.is_dead;
    cx.frame.notes.is_dead |= fold::truth(cx, condition) == Some(!taken_when);
    let arm = substatement(cx, id);
    cx.frame.notes.is_dead = was_dead;
    arm
}

fn tested(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let condition = expr::condition(cx, id);
    warn::conditions::check_tested(cx, id, condition);
    condition
}

fn loop_body(cx: &mut Context, id: tree::StmtId) -> StmtId {
    cx.frame.jumps.open_loops += 1;
    let body = substatement(cx, id);
    cx.frame.jumps.open_loops -= 1;
    body
}

/// Appends the labels of a statement, and gives what they label.
fn labels(cx: &mut Context, mut id: tree::StmtId) -> tree::Stmt {
    loop {
        let statement = cx.tree.stmts[id];
        id = match statement.kind {
            tree::StmtKind::Labeled(name, inner) => {
                jump::define_label(cx, name, warn::statements::is_label_excused(cx, name, inner));
                inner
            }
            tree::StmtKind::Case(low, high, inner) => {
                switch::case(cx, low, high);
                inner
            }
            tree::StmtKind::Default(inner) => {
                switch::default(cx, statement.span);
                inner
            }
            _ => return statement,
        }
    }
}

fn check(cx: &mut Context, id: tree::StmtId) {
    let statement = labels(cx, id);
    cx.nested(statement.span, |cx| unlabeled(cx, statement));
}

fn unlabeled(cx: &mut Context, statement: tree::Stmt) {
    use tree::StmtKind as Written;
    let span = statement.span;
    match statement.kind {
        Written::Empty(attributes) => warn::statements::note_empty(cx, attributes),
        Written::Error | Written::Labeled(..) | Written::Case(..) | Written::Default(_) => {}
        Written::Expr(id) => {
            let value = expr::dropped(cx, id);
            append(cx, StmtKind::Expr(value), span);
        }
        Written::Declaration(id) => declaration(cx, id),
        Written::Function(id) => refuse_nested_function(cx, id),
        Written::LocalLabels(names) => jump::declare_local_labels(cx, &cx.tree.words[names]),
        Written::Block(list) => block(cx, span, |cx| sequence(cx, &cx.tree.stmt_lists[list])),
        Written::If(test, then, otherwise) => in_implicit_scope(cx, |cx| {
            let condition = tested(cx, test);
            let then = branch(cx, then, condition, true);
            let otherwise = otherwise.map(|id| branch(cx, id, condition, false));
            append(cx, StmtKind::If { condition, then, otherwise }, span);
        }),
        Written::While(test, body) => in_implicit_scope(cx, |cx| {
            let (condition, body) = (Some(tested(cx, test)), loop_body(cx, body));
            append(cx, StmtKind::Loop { condition, body, step: None }, span);
        }),
        Written::DoWhile(body, test) => in_implicit_scope(cx, |cx| {
            let (body, condition) = (loop_body(cx, body), tested(cx, test));
            append(cx, StmtKind::DoWhile { body, condition }, span);
        }),
        Written::For { start, condition, step, body } => block(cx, span, |cx| {
            check_loop_declaration(cx, start);
            check(cx, start);
            let condition = condition.map(|id| tested(cx, id));
            let (step, body) = (step.map(|id| expr::dropped(cx, id)), loop_body(cx, body));
            append(cx, StmtKind::Loop { condition, body, step }, span);
        }),
        Written::Switch(value, body) => in_implicit_scope(cx, |cx| switch::check(cx, value, body, span)),
        Written::Goto(name) => jump::goto(cx, name, span),
        Written::ComputedGoto(target) => jump::computed_goto(cx, target, span),
        Written::Break => jump::leave(cx, StmtKind::Break, span),
        Written::Continue => jump::leave(cx, StmtKind::Continue, span),
        Written::Return(value, attributes) if cx.has_attribute(attributes, "musttail") => {
            tail_call::check(cx, value, span)
        }
        Written::Return(value, _) => return_statement(cx, value, span),
        Written::Asm(id) => asm::check(cx, &cx.tree.asms[id], span),
    }
}

// C17 6.8.5p3
fn check_loop_declaration(cx: &mut Context, start: tree::StmtId) {
    let tree::StmtKind::Declaration(id) = cx.tree.stmts[start].kind else { return };
    let tree::Declaration { kind: DeclarationKind::Ordinary(specifiers, declarators), span } = cx.tree.declarations[id]
    else {
        return;
    };
    let is_not_automatic = |specifier: &tree::Specifier| {
        matches!(specifier.kind, SpecifierKind::Storage(Storage::Static | Storage::Extern | Storage::Typedef))
    };
    let is_function = |written: &tree::InitDeclarator| match cx.tree.declarators[written.declarator].kind {
        tree::DeclaratorKind::Function { inner, .. } | tree::DeclaratorKind::OldStyleFunction(inner, _) => {
            matches!(cx.tree.declarators[inner].kind, tree::DeclaratorKind::Name(_))
        }
        _ => false,
    };
    let breaks_rule = cx.tree.specifiers[specifiers].iter().any(is_not_automatic)
        || cx.tree.init_declarators[declarators].iter().any(is_function);
    if breaks_rule && cx.standard() < Standard::C23 {
        cx.diagnose(codes::INVALID_STORAGE_CLASS, span, "a 'for' loop can declare only ordinary local variables");
    }
}

#[inline(never)]
fn return_statement(cx: &mut Context, written: Option<tree::ExprId>, span: Span) {
    let Some(function) = cx.frame.function else { return };
    let returns_void = cx.types.is_void(function.result);
    let value = match written {
        Some(id) if returns_void => {
            let value = expr::value_or_void(cx, id);
            if cx.types.is_void(cx.ty(value)) {
                cx.nonstandard(span, "'return' with an expression in a void function");
            } else if !cx.is_error(value) {
                let message = format!("'{}' returns void, so it cannot return a value", cx.name(function.name));
                cx.diagnose(codes::RETURN_MISMATCH, cx.span(value), message);
            }
            append(cx, StmtKind::Expr(value), span);
            None
        }
        Some(id) => {
            let value = expr::value(cx, id);
            let value = convert::assigned(cx, value, function.result, Purpose::Return);
            warn::arrays::check_returned(cx, value);
            Some(value)
        }
        None => {
            if !returns_void && !cx.types.is_error(function.result) && cx.standard() > Standard::C89 {
                let message =
                    format!("'{}' must return a value of type {}", cx.name(function.name), cx.show(function.result));
                cx.diagnose(codes::RETURN_MISMATCH, span, message);
            }
            None
        }
    };
    append(cx, StmtKind::Return(value), span);
}

/// `({ ... })`. Its locals share the enclosing block's storage, so that a structure value outlives it.
pub fn expression(cx: &mut Context, block: tree::StmtId, span: Span) -> ExprId {
    if cx.frame.function.is_none() {
        return node::error(cx, codes::NOT_CONSTANT, span, "a statement expression is allowed only inside a function");
    }
    let mut items = items(cx, block);
    while let [rest @ .., last] = items
        && matches!(cx.tree.stmts[*last].kind, tree::StmtKind::Empty(_))
    {
        items = rest;
    }
    let mark = cx.frame.statements.len();
    let value = in_scope(cx, Some(span), |cx| {
        cx.frame.jumps.raise(Barrier::StatementExpression, span);
        let (&last, rest) = items.split_last()?;
        sequence(cx, rest);
        match labels(cx, last) {
            tree::Stmt { kind: tree::StmtKind::Expr(id), .. } => Some(expr::value_or_void(cx, id)),
            tree::Stmt { kind: tree::StmtKind::Error, .. } => Some(node::poison(cx, span)),
            other => {
                unlabeled(cx, other);
                None
            }
        }
    });
    match (take_statements(cx, mark), value) {
        (statements, Some(value)) if statements.is_empty() => value,
        (statements, _) => node::make(
            cx,
            ExprKind::Statements(statements, value),
            value.map_or(Type::VOID, |value| cx.ty(value)),
            span,
        ),
    }
}
