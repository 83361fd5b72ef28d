//! Makes a function compute the sizes that it asks for.
//!
//! ```text
//! p = malloc(n);          p = (t = malloc(k = n), room = k, t);
//! p += 4;            =>   (old = p, p += 4, room -= p - old);
//! size(p)                 room
//! ```
//!
//! A pointer variable gets a shadow that holds its room, or all ones where that is unknown. The optimiser folds the
//! shadows that are constant, and drops those that end up unused.

use rustc_hash::FxHashMap;

use super::origin::{Origin, Origins, whole};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{
    BinaryOp, Comparison, Expr, ExprId, ExprKind, Extent, Init, LocalId, Measure, Stmt, StmtId, StmtKind,
};
use crate::sema::types::Type;
use crate::source::Span;

pub struct Tracker {
    pub origins: Origins,
    /// What the callers know of the parameters, by position.
    given: FxHashMap<(usize, Measure), ExprId>,
    shadows: FxHashMap<(LocalId, Measure), LocalId>,
    /// The variables whose definitions do not set their shadows yet.
    pending: Vec<(LocalId, Measure)>,
    /// What has to run on entry.
    prologue: Vec<StmtId>,
}

fn unknown(cx: &mut Context, span: Span) -> ExprId {
    node::int(cx, -1, Type::SIZE, span)
}

fn read(cx: &mut Context, local: LocalId, span: Span) -> ExprId {
    let place = node::local(cx, local, span);
    node::load(cx, place)
}

fn write(cx: &mut Context, local: LocalId, value: ExprId) -> ExprId {
    let place = node::local(cx, local, cx.span(value));
    node::assign(cx, place, value, cx.span(value))
}

/// Moves an expression to a new id, so that the old one can become something that holds it.
fn detach(cx: &mut Context, id: ExprId) -> ExprId {
    let Expr { kind, ty, span } = cx.expr(id);
    node::make(cx, kind, ty, span)
}

/// Has `id` keep its value in a new local.
fn hold(cx: &mut Context, id: ExprId) -> (LocalId, ExprId) {
    let (value, holder) = (detach(cx, id), node::new_local(cx, None, cx.ty(id), cx.span(id)));
    let store = write(cx, holder, value);
    cx.body.exprs[id].kind = cx.expr(store).kind;
    (holder, value)
}

/// The value that `id` has had, as a `size_t`.
fn captured(cx: &mut Context, id: ExprId) -> ExprId {
    let value = if fold::is_constant(cx, id) {
        id
    } else {
        let (holder, _) = hold(cx, id);
        read(cx, holder, cx.span(id))
    };
    node::convert(cx, value, Type::SIZE)
}

/// Has `id` run `effect` once it has its value. Gives the new id of what it was.
fn follow_with(cx: &mut Context, id: ExprId, effect: impl FnOnce(&mut Context, ExprId) -> ExprId) -> ExprId {
    let (span, (holder, value)) = (cx.span(id), hold(cx, id));
    let (first, second, third) = (detach(cx, id), effect(cx, value), read(cx, holder, span));
    cx.body.exprs[id].kind = ExprKind::Comma(first, node::comma(cx, second, third, span));
    value
}

/// The room that is left `bytes` further on.
fn advance(cx: &mut Context, room: ExprId, bytes: ExprId) -> ExprId {
    let span = cx.span(room);
    let (mark, zero) = (cx.frame.pending.len(), node::zero(cx, Type::PTRDIFF, span));
    let room = node::reusable(cx, room);
    let rest = node::binary(cx, BinaryOp::Subtract, room, bytes, Type::SIZE, span);
    let mut when_negative = |value, then: i128, otherwise| {
        let signed = node::convert(cx, value, Type::PTRDIFF);
        let (test, then) =
            (node::compare(cx, Comparison::Less, signed, zero, span), node::int(cx, then, Type::SIZE, span));
        node::select(cx, test, then, otherwise, span)
    };
    let clamped = when_negative(rest, 0, rest);
    let result = when_negative(room, -1, clamped);
    node::after_pending(cx, mark, result)
}

impl Tracker {
    pub fn new(origins: Origins, given: FxHashMap<(usize, Measure), ExprId>) -> Self {
        Self { origins, given, shadows: FxHashMap::default(), pending: Vec::new(), prologue: Vec::new() }
    }

    /// Whether anything is known of the room after `pointer`, on any path.
    pub fn knows(&self, cx: &Context, pointer: ExprId, measure: Measure) -> bool {
        let roots = self.origins.roots(cx, pointer, measure);
        roots.has_object || roots.parameters.iter().any(|parameter| self.given.contains_key(parameter))
    }

    /// An expression for the room, which is right just after `pointer` has been evaluated.
    pub fn room(&mut self, cx: &mut Context, pointer: ExprId, measure: Measure) -> ExprId {
        let span = cx.span(pointer);
        match self.origins.of(cx, pointer, measure) {
            Origin::Unknown => unknown(cx, span),
            Origin::Bytes(size) => node::int(cx, size.into(), Type::SIZE, span),
            Origin::Array(ty) => node::make(cx, ExprKind::VariableSize(ty), Type::SIZE, span),
            Origin::Allocation(size, None) => captured(cx, size),
            Origin::Allocation(size, Some(count)) => {
                let (size, count) = (captured(cx, size), captured(cx, count));
                node::binary(cx, BinaryOp::Multiply, size, count, Type::SIZE, span)
            }
            Origin::Variable(local, measure) => self.of_variable(cx, local, measure, span),
            Origin::Offset(base, measure, 0) => self.room(cx, base, measure),
            Origin::Offset(base, measure, bytes) => {
                let (room, bytes) = (self.room(cx, base, measure), node::int(cx, bytes.into(), Type::SIZE, span));
                advance(cx, room, bytes)
            }
            Origin::Indexed { base, count, stride, measure } => {
                let (room, count) = (self.room(cx, base, measure), captured(cx, count));
                let stride = node::int(cx, stride.into(), Type::SIZE, span);
                let bytes = node::binary(cx, BinaryOp::Multiply, count, stride, Type::SIZE, span);
                advance(cx, room, bytes)
            }
            Origin::Either(then, otherwise) => {
                let shadow = node::new_local(cx, None, Type::SIZE, span);
                [then, otherwise].into_iter().for_each(|arm| self.record(cx, arm, shadow, measure));
                read(cx, shadow, span)
            }
        }
    }

    /// Has `pointer` set `shadow`. The holder that this needs is a variable like any other, for the next measure.
    fn record(&mut self, cx: &mut Context, pointer: ExprId, shadow: LocalId, measure: Measure) {
        let holder = cx.body.locals.next_key();
        let value = follow_with(cx, pointer, |cx, value| {
            let room = self.room(cx, value, measure);
            write(cx, shadow, room)
        });
        self.origins.0.entry(holder).or_default().values.push(value);
    }

    fn given_for(&self, cx: &Context, local: LocalId, measure: Measure) -> Option<ExprId> {
        let position = cx.body.parameters.iter().position(|&parameter| parameter == local)?;
        self.given.get(&(position, measure)).copied()
    }

    fn of_variable(&mut self, cx: &mut Context, local: LocalId, measure: Measure, span: Span) -> ExprId {
        let definitions = &self.origins.0[&local];
        if definitions.values.is_empty() && definitions.updates.is_empty() {
            return self.given_for(cx, local, measure).unwrap_or_else(|| unknown(cx, span));
        }
        let shadow = self.shadows.get(&(local, measure)).copied().unwrap_or_else(|| {
            let shadow = node::new_local(cx, None, Type::SIZE, span);
            let first = self.given_for(cx, local, measure).unwrap_or_else(|| unknown(cx, span));
            let kind = StmtKind::Declare(shadow, Some(Init::Value(first)));
            self.prologue.push(cx.body.stmts.push(Stmt { kind, span: cx.body.span }));
            self.shadows.insert((local, measure), shadow);
            self.pending.push((local, measure));
            shadow
        });
        read(cx, shadow, span)
    }

    /// Makes the definitions of variables keep their shadows current.
    pub fn finish(mut self, cx: &mut Context) {
        while let Some((local, measure)) = self.pending.pop() {
            let (shadow, definitions) = (self.shadows[&(local, measure)], self.origins.0[&local].clone());
            for value in definitions.values {
                // As in gcc, `p = p + 1` leaves the member behind unless the size is dynamic.
                let walks = !measure.is_dynamic && self.origins.roots(cx, value, measure).variables.contains(&local);
                self.record(cx, value, shadow, if walks { whole(measure) } else { measure });
            }
            definitions.updates.into_iter().for_each(|update| self.follow_update(cx, update, local, measure));
        }
        if !self.prologue.is_empty() {
            self.prologue.extend(&cx.body.stmt_lists[cx.body.statements]);
            cx.body.statements = cx.body.stmt_lists.add(self.prologue);
        }
    }

    /// A pointer that walks may leave its member, so only its object bounds it.
    fn follow_update(&mut self, cx: &mut Context, (id, is_constant): (ExprId, bool), local: LocalId, measure: Measure) {
        let (span, shadow) = (cx.span(id), self.shadows[&(local, measure)]);
        let address = |cx: &mut Context| {
            let pointer = read(cx, local, span);
            node::convert(cx, pointer, Type::SIZE)
        };
        let (old, start) = (node::new_local(cx, None, Type::SIZE, span), address(cx));
        let earlier = node::new_local(cx, None, Type::SIZE, span);
        let room = match measure.extent {
            _ if !measure.is_dynamic && !is_constant => unknown(cx, span),
            Extent::Member => self.of_variable(cx, local, whole(measure), span),
            Extent::Object => read(cx, shadow, span),
        };
        follow_with(cx, id, |cx, _| {
            let (end, start, room) = (address(cx), read(cx, old, span), read(cx, earlier, span));
            let bytes = node::binary(cx, BinaryOp::Subtract, end, start, Type::SIZE, span);
            let room = advance(cx, room, bytes);
            write(cx, shadow, room)
        });
        let (first, second, rest) = (write(cx, old, start), write(cx, earlier, room), detach(cx, id));
        cx.body.exprs[id].kind = ExprKind::Comma(first, node::comma(cx, second, rest, span));
    }
}
