//! Conditions, lowered straight to branches wherever no 0 or 1 is wanted.

use cranelift_codegen::ir::{self, Block, InstBuilder, types};

use super::value::{Class, Scalar, Value};
use super::{Lowering, arithmetic, complex, convert, expr, library};
use crate::sema::program::{Comparison, ExprId, ExprKind, Intrinsic};

/// Looks through whatever only tests, negates or widens a condition. Tells whether it was negated
/// an odd number of times, and what `__builtin_expect` said of the whole.
fn core(cx: &Lowering, mut id: ExprId) -> (ExprId, bool, Option<bool>) {
    let (mut negated, mut expected) = (false, None);
    loop {
        id = match cx.expr(id).kind {
            ExprKind::Not(operand) => {
                negated = !negated;
                operand
            }
            ExprKind::Compare(test @ (Comparison::Equal | Comparison::NotEqual), operand, zero)
                if matches!(cx.expr(zero).kind, ExprKind::Constant(0))
                    && matches!(cx.class_of(operand), Class::Scalar(_)) =>
            {
                negated ^= test == Comparison::Equal;
                operand
            }
            ExprKind::Convert(operand) if keeps_truth(cx.class_of(operand), cx.class_of(id)) => operand,
            ExprKind::Intrinsic(Intrinsic::Expect(likely), arguments) => {
                expected = expected.or(Some(likely != negated));
                cx.body.expr_lists[arguments][0]
            }
            _ => return (id, negated, expected),
        };
    }
}

fn keeps_truth(from: Class, to: Class) -> bool {
    match (from, to) {
        (Class::Scalar(_), Class::Scalar(Scalar::Bool)) => true,
        (Class::Scalar(from), Class::Scalar(to)) => {
            from.int_repr().zip(to.int_repr()).is_some_and(|(from, to)| from.width <= to.width)
        }
        _ => false,
    }
}

/// Whether the condition holds, if it is an integer constant.
pub fn constant(cx: &Lowering, id: ExprId) -> Option<bool> {
    match cx.expr(id).kind {
        ExprKind::Constant(bits) if !cx.scalar_of(id).is_float() => Some(bits != 0),
        _ => None,
    }
}

/// Whether the condition nearly always holds, or nearly never, by `__builtin_expect`.
pub fn expectation(cx: &Lowering, id: ExprId) -> Option<bool> {
    expectation_within(cx, id, 4)
}

fn expectation_within(cx: &Lowering, id: ExprId, depth: u32) -> Option<bool> {
    let (id, negated, expected) = core(cx, id);
    let (deciding, left, right) = match cx.expr(id).kind {
        ExprKind::And(left, right) if expected.is_none() && depth > 0 => (false, left, right),
        ExprKind::Or(left, right) if expected.is_none() && depth > 0 => (true, left, right),
        _ => return expected,
    };
    let operands = [left, right].map(|operand| expectation_within(cx, operand, depth - 1));
    let whole = if operands.contains(&Some(deciding)) { Some(deciding) } else { operands[0].and(operands[1]) };
    whole.map(|holds| holds != negated)
}

/// Ends the current block with a branch to `yes` or `no`.
pub fn branch(cx: &mut Lowering, id: ExprId, yes: Block, no: Block) {
    if !cx.code.is_live() {
        return;
    }
    let (id, negated, _) = core(cx, id);
    let (yes, no) = if negated { (no, yes) } else { (yes, no) };
    if let Some(holds) = constant(cx, id) {
        return cx.code.jump(if holds { yes } else { no });
    }
    match cx.expr(id).kind {
        kind @ (ExprKind::And(left, right) | ExprKind::Or(left, right)) => {
            let undecided = cx.code.block();
            match kind {
                ExprKind::And(..) => branch(cx, left, undecided, no),
                _ => branch(cx, left, yes, undecided),
            }
            cx.code.enter(undecided);
            branch(cx, right, yes, no);
        }
        ExprKind::Conditional(choice, first, second) => {
            let arms = [(cx.code.block(), first), (cx.code.block(), second)];
            branch(cx, choice, arms[0].0, arms[1].0);
            for (block, arm) in arms {
                cx.code.enter(block);
                branch(cx, arm, yes, no);
            }
        }
        ExprKind::Comma(first, second) => {
            expr::effect(cx, first);
            branch(cx, second, yes, no);
        }
        _ => {
            let (value, _) = nonzero(cx, id);
            cx.code.branch(value, yes, no);
        }
    }
}

/// An integer that is not zero exactly if `id` is not, and whether it is already an `i8` 0 or 1.
fn nonzero(cx: &mut Lowering, id: ExprId) -> (ir::Value, bool) {
    match cx.expr(id).kind {
        ExprKind::Compare(test, left, right) => return (compare(cx, test, left, right), true),
        ExprKind::And(left, right) => return (short_circuit(cx, left, right, false), true),
        ExprKind::Or(left, right) => return (short_circuit(cx, left, right, true), true),
        ExprKind::Call(callee, arguments) => {
            if let Some(difference) = library::memory_difference(cx, callee, arguments) {
                return (difference, false);
            }
        }
        _ => {}
    }
    let (value, class) = (expr::value(cx, id), cx.class_of(id));
    match class {
        Class::Scalar(Scalar::Int(_)) => (value.scalar(), false),
        _ => (convert::value(cx, value, class, Class::Scalar(Scalar::Bool)).scalar(), true),
    }
}

/// Whether the condition holds, as an `i8` that is 0 or 1.
pub fn truth(cx: &mut Lowering, id: ExprId) -> ir::Value {
    let (id, negated, _) = core(cx, id);
    let (value, is_boolean) = nonzero(cx, id);
    if is_boolean {
        return if negated { cx.code.ins().bxor_imm_u(value, 1) } else { value };
    }
    let scalar = Scalar::integer(cx.code.type_of(value).bytes() as u8, false);
    let test = if negated { Comparison::Equal } else { Comparison::NotEqual };
    arithmetic::compare_with_zero(&mut cx.code, test, scalar, value)
}

/// The result is `deciding` if that is what `left` comes to, and otherwise the truth of `right`.
fn short_circuit(cx: &mut Lowering, left: ExprId, right: ExprId, deciding: bool) -> ir::Value {
    let (decided, undecided, done) = (cx.code.block(), cx.code.block(), cx.code.block());
    let result = cx.code.parameter(done, types::I8);
    let (yes, no) = if deciding { (decided, undecided) } else { (undecided, decided) };
    branch(cx, left, yes, no);
    for (block, operand) in [(undecided, Some(right)), (decided, None)] {
        cx.code.enter(block);
        if cx.code.is_live() {
            let value = match operand {
                Some(operand) => truth(cx, operand),
                None => cx.code.constant(types::I8, deciding.into()),
            };
            cx.code.jump_with(done, &[value]);
        }
    }
    cx.code.enter(done);
    result
}

fn compare(cx: &mut Lowering, test: Comparison, left: ExprId, right: ExprId) -> ir::Value {
    let (a, b) = (expr::value(cx, left), expr::value(cx, right));
    match (a, b, cx.class_of(left)) {
        (Value::Scalar(a), Value::Scalar(b), class) => arithmetic::compare(&mut cx.code, test, class.scalar(), a, b),
        (_, _, Class::Scalar(part) | Class::Complex(part)) => complex::compare(&mut cx.code, test, part, a, b),
        _ => unreachable!("a comparison of vectors is not a condition"),
    }
}

/// Whether evaluating the expression twice in the text is cheap, and defines no label twice.
pub fn is_duplicable(cx: &Lowering, id: ExprId) -> bool {
    const MAX_NODES: u32 = 40;
    let mut pending: smallvec::SmallVec<[ExprId; 8]> = smallvec::smallvec![id];
    for _ in 0..=MAX_NODES {
        let Some(id) = pending.pop() else { return true };
        use ExprKind::*;
        match cx.expr(id).kind {
            Local(_) | Global(_) | Constant(_) | WideConstant(_) | UpdateOld | UpdateOperand => {}
            Deref(a) | Member(a, _) | Load(a) | AddressOf(a) | Convert(a) | Unary(_, a) | Not(a) => pending.push(a),
            Binary(_, a, b) | Compare(_, a, b) | PointerAdd(a, b) | PointerDifference(a, b) => pending.extend([a, b]),
            And(a, b) | Or(a, b) | Comma(a, b) | Assign(a, b) => pending.extend([a, b]),
            Update { place, operand, compute, .. } => pending.extend([place, operand, compute]),
            Intrinsic(self::Intrinsic::Expect(_), arguments) => pending.push(cx.body.expr_lists[arguments][0]),
            _ => return false,
        }
    }
    false
}
