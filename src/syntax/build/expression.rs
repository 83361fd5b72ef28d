//! Expressions and initialisers. Chains of binary operators are folded by precedence as they grow.

use super::{Builder, Mark, Since, specifier};
use crate::arena::List;
use crate::source::Span;
use crate::syntax::tree::{BinaryOp, Designator, ExprId, ExprKind, Operand, TypeNameId};

#[derive(Clone, Copy)]
pub enum Operator {
    Binary(BinaryOp),
    Assign(Option<BinaryOp>),
    /// `? middle :`, which acts as one operator between the other two operands.
    Conditional(Option<ExprId>),
}

impl Operator {
    #[inline]
    fn precedence(self) -> u8 {
        use BinaryOp::*;
        match self {
            Self::Assign(_) => 0,
            Self::Conditional(_) => 1,
            Self::Binary(LogicalOr) => 2,
            Self::Binary(LogicalAnd) => 3,
            Self::Binary(BitOr) => 4,
            Self::Binary(BitXor) => 5,
            Self::Binary(BitAnd) => 6,
            Self::Binary(Equal | NotEqual) => 7,
            Self::Binary(Less | LessEqual | Greater | GreaterEqual) => 8,
            Self::Binary(ShiftLeft | ShiftRight) => 9,
            Self::Binary(Add | Subtract) => 10,
            Self::Binary(Multiply | Divide | Remainder) => 11,
        }
    }
}

/// An operator that waits for its right operand.
#[derive(Clone, Copy)]
pub struct Pending {
    left: ExprId,
    operator: Operator,
}

#[inline]
pub fn start_chain(b: &mut Builder, left: ExprId, operator: Operator) -> Mark {
    b.lists.operators.push(Pending { left, operator })
}

pub fn extend_chain(b: &mut Builder, chain: Mark, operand: ExprId, operator: Operator) -> Mark {
    let groups_rightwards = !matches!(operator, Operator::Binary(_));
    let left = fold(b, chain, operand, operator.precedence() + u8::from(groups_rightwards));
    b.lists.operators.extend(chain, Pending { left, operator })
}

pub fn finish_chain(b: &mut Builder, chain: Mark, last: ExprId) -> ExprId {
    fold(b, chain, last, 0)
}

/// Gives `right` to the waiting operators of at least the precedence `least`.
#[inline]
fn fold(b: &mut Builder, chain: Mark, mut right: ExprId, least: u8) -> ExprId {
    let end = b.tree.exprs[right].span.end;
    while let Some(&mut Pending { left, operator }) = b.lists.operators.items(chain).last_mut()
        && operator.precedence() >= least
    {
        b.lists.operators.0.pop();
        let kind = match operator {
            Operator::Binary(op) => ExprKind::Binary(op, left, right),
            Operator::Assign(op) => ExprKind::Assign(op, left, right),
            Operator::Conditional(middle) => ExprKind::Conditional(left, middle, right),
        };
        right = b.expr(kind, b.tree.exprs[left].span.start, end);
    }
    right
}

pub fn without_middle(b: &mut Builder, span: Span) -> Operator {
    b.extension(Since::Never, span, "'?:' without its middle operand");
    Operator::Conditional(None)
}

pub fn call(b: &mut Builder, callee: ExprId, first: Option<Mark>, l: u32, r: u32) -> ExprId {
    let arguments = first.map_or_else(List::default, |first| b.arguments(first));
    b.expr(ExprKind::Call(callee, arguments), l, r)
}

pub fn cast(b: &mut Builder, ty: TypeNameId, value: ExprId, l: u32, r: u32) -> ExprId {
    let ty = specifier::without_storage(b, ty);
    b.expr(ExprKind::Cast(ty, value), l, r)
}

/// An expression that not every edition of ISO C has.
pub fn uncommon(b: &mut Builder, kind: ExprKind, l: u32, r: u32) -> ExprId {
    let (since, what) = match kind {
        ExprKind::Statements(_) => (Since::Never, "a block inside an expression"),
        ExprKind::LabelAddress(_) => (Since::Never, "taking the address of a label"),
        _ => (Since::C99, "compound literals"),
    };
    b.extension(since, Span { start: l, end: r }, what);
    b.expr(kind, l, r)
}

pub fn generic(b: &mut Builder, control: Operand, first: Mark, l: u32, r: u32) -> ExprId {
    let associations = b.tree.associations.add(b.lists.associations.take(first));
    b.expr(ExprKind::Generic(control, associations), l, r)
}

pub fn offsetof(b: &mut Builder, ty: TypeNameId, path: Mark, l: u32, r: u32) -> ExprId {
    let path = designators(b, path);
    b.expr(ExprKind::Offsetof(ty, path), l, r)
}

pub fn braces(b: &mut Builder, first: Mark, l: u32, r: u32) -> ExprId {
    let items = b.tree.initializers.add(b.lists.initializers.take(first));
    b.expr(ExprKind::Braces(items), l, r)
}

fn designators(b: &mut Builder, first: Mark) -> List<Designator> {
    b.tree.designators.add(b.lists.designators.take(first))
}

pub fn designation(b: &mut Builder, first: Mark, span: Span) -> List<Designator> {
    b.extension(Since::C99, span, "designated initialisers");
    designators(b, first)
}

/// `[index] value` or `member: value`.
pub fn old_designation(b: &mut Builder, first: Mark, span: Span) -> List<Designator> {
    b.extension(Since::Never, span, "a designator without '='");
    designators(b, first)
}

pub fn range_designator(b: &mut Builder, low: ExprId, high: ExprId, span: Span) -> Mark {
    b.extension(Since::Never, span, "initialising a range of elements");
    b.lists.designators.push(Designator::Range(low, high))
}
