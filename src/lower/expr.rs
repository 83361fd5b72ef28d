//! Expressions that give values. Operands are evaluated left to right, but the right side of an
//! assignment comes first, so that no address has to be kept across a call.

use cranelift_codegen::ir::{self, AtomicRmwOp, Block, InstBuilder};

use super::address::Address;
use super::place::{self, Place};
use super::value::{Class, Scalar, Value};
use super::{
    Lowering, abi, arithmetic, atomic, checked, complex, condition, convert, intrinsic, library, statement, vector,
};
use crate::ir::Use;
use crate::sema::program::{BinaryOp, ExprId, ExprKind, LocalId, UnaryOp, Yields};

/// What the `compute` of the innermost update refers to.
#[derive(Clone, Copy)]
pub struct UpdateInputs {
    old: (Value, Class),
    operand: (Value, Class),
    pub is_atomic: bool,
}

pub fn scalar(cx: &mut Lowering, id: ExprId) -> ir::Value {
    value(cx, id).scalar()
}

pub fn value(cx: &mut Lowering, id: ExprId) -> Value {
    let class = cx.class_of(id);
    Value::Scalar(match cx.expr(id).kind {
        ExprKind::Constant(_) if class == Class::Void => return Value::Void,
        ExprKind::Constant(bits) => {
            let extended = if class.scalar().is_signed() { bits as i64 as u128 } else { bits.into() };
            cx.code.constant(class.scalar().clif(), extended)
        }
        ExprKind::WideConstant(constant) => cx.code.constant(class.scalar().clif(), cx.body.constants[constant]),
        ExprKind::Load(operand) => {
            let place = Place::used(cx, operand, Use::Read);
            let loaded = place.load(cx);
            return convert::value(cx, loaded, place.class, class);
        }
        ExprKind::AddressOf(_) | ExprKind::PointerAdd(..) => place::pointer(cx, id).pointer(&mut cx.code),
        ExprKind::PointerDifference(left, right) => place::difference(cx, left, right),
        ExprKind::VariableSize(ty) => place::size_at_run_time(cx, ty),
        ExprKind::Convert(operand) => return conversion(cx, id, operand, class),
        ExprKind::Binary(op, left, right) if let Class::Memory(ty) = class => {
            return vector::binary(cx, op, ty, left, right);
        }
        ExprKind::Binary(op, left, right) => {
            let (left, right) = (value(cx, left), value(cx, right));
            match class {
                Class::Complex(part) => return complex::binary(cx, op, part, left, right),
                _ if cx.checks.is_some() => checked::arithmetic::binary(cx, id, left.scalar(), right.scalar()),
                _ => arithmetic::binary(cx, op, class.scalar(), left.scalar(), right.scalar()),
            }
        }
        ExprKind::Compare(..) | ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..)
            if matches!(class, Class::Scalar(_)) =>
        {
            let holds = condition::truth(cx, id);
            convert::scalar(cx, holds, Scalar::Bool, class.scalar())
        }
        ExprKind::Conditional(choice, first, second) => return conditional(cx, choice, [first, second], class),
        ExprKind::Comma(first, second) => {
            effect(cx, first);
            return value(cx, second);
        }
        ExprKind::Assign(target, source) => {
            let (place, stored) = assign(cx, target, source);
            // The source, and the target too, may change before this value is used.
            let held = place.after_storing(cx, stored);
            let held = place::snapshot(cx, held, place.class);
            return convert::value(cx, held, place.class, class);
        }
        ExprKind::Call(..) => return call(cx, id, None),
        _ => return uncommon_value(cx, id, class),
    })
}

/// Kept apart so that the stack frame of [`value`], which recurses deeply, stays small.
#[inline(never)]
fn uncommon_value(cx: &mut Lowering, id: ExprId, class: Class) -> Value {
    let node = cx.expr(id);
    match node.kind {
        ExprKind::Update { place, operand, compute, yields } => {
            let (place, old, new) = update(cx, place, operand, compute, yields);
            let result = if yields == Yields::Old { old } else { place.after_storing(cx, new) };
            convert::value(cx, result, place.class, class)
        }
        ExprKind::UpdateOld | ExprKind::UpdateOperand => {
            let inputs = cx.update.expect("this is inside an update");
            let (input, from) = if matches!(node.kind, ExprKind::UpdateOld) { inputs.old } else { inputs.operand };
            convert::value(cx, input, from, class)
        }
        ExprKind::Unary(op, operand) => match (value(cx, operand), class) {
            (operand, Class::Complex(part)) => complex::unary(&mut cx.code, op, part, operand),
            (operand, Class::Memory(ty)) => vector::unary(cx, op, ty, operand),
            (operand, _) => {
                if cx.checks.is_some() && op == UnaryOp::Negate {
                    checked::arithmetic::negation(cx, id, operand.scalar());
                }
                Value::Scalar(arithmetic::unary(&mut cx.code, op, class.scalar(), operand.scalar()))
            }
        },
        ExprKind::Compare(test, left, right) => {
            let (a, b) = (value(cx, left), value(cx, right));
            vector::compare(cx, test, cx.expr(left).ty, node.ty, a, b)
        }
        ExprKind::Reinterpret(operand) => {
            let original = value(cx, operand);
            if matches!((cx.class_of(operand), class), (Class::Memory(_), Class::Memory(_))) {
                return original;
            }
            let bytes = place::in_memory(cx, original, cx.class_of(operand));
            Place::memory(bytes, class).load(cx)
        }
        ExprKind::Splat(operand) => {
            let lane = scalar(cx, operand);
            vector::splat(cx, node.ty, lane)
        }
        ExprKind::MakeComplex(real, imaginary) => Value::Complex(scalar(cx, real), scalar(cx, imaginary)),
        ExprKind::Intrinsic(which, arguments) => intrinsic::lower(cx, which, &cx.body.expr_lists[arguments], class),
        ExprKind::Statements(statements, result) => statement::block_with_value(cx, statements, result, class),
        kind => unreachable!("{kind:?} is not a value"),
    }
}

fn conversion(cx: &mut Lowering, id: ExprId, operand: ExprId, to: Class) -> Value {
    let from = cx.class_of(operand);
    let is_test = matches!(
        cx.expr(operand).kind,
        ExprKind::Compare(..) | ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..)
    );
    match (from, to) {
        (_, Class::Void) => {
            effect(cx, id);
            Value::Void
        }
        (Class::Scalar(_), Class::Scalar(to)) if is_test || to == Scalar::Bool => {
            let holds = condition::truth(cx, operand);
            Value::Scalar(convert::scalar(cx, holds, Scalar::Bool, to))
        }
        _ => {
            let original = value(cx, operand);
            if let (Class::Scalar(Scalar::Float(format)), Class::Scalar(Scalar::Int(repr))) = (from, to)
                && cx.checks.is_some()
            {
                checked::arithmetic::float_to_integer(cx, id, original.scalar(), format, repr);
            }
            convert::value(cx, original, from, to)
        }
    }
}

/// Evaluates an expression for its side effects alone.
pub fn effect(cx: &mut Lowering, id: ExprId) {
    if !cx.code.is_live() {
        return;
    }
    match cx.expr(id).kind {
        ExprKind::Constant(_) => {}
        kind if cx.program.semantics.fenv_access && !kind.is_place() && is_floating(cx, id) => {
            // Cranelift would drop the unused operation, and its exceptions with it.
            let result = value(cx, id);
            place::copy_to_temporary(cx, result, cx.class_of(id));
        }
        ExprKind::Convert(operand) => effect(cx, operand),
        ExprKind::Comma(first, second) => {
            effect(cx, first);
            effect(cx, second);
        }
        ExprKind::Assign(target, source) => _ = assign(cx, target, source),
        ExprKind::Update { place, operand, compute, .. } => _ = update(cx, place, operand, compute, Yields::New),
        ExprKind::Conditional(choice, first, second) => effects_by(cx, choice, [Some(first), Some(second)]),
        ExprKind::And(left, right) => effects_by(cx, left, [Some(right), None]),
        ExprKind::Or(left, right) => effects_by(cx, left, [None, Some(right)]),
        ExprKind::Statements(statements, result) => {
            _ = statement::block_with_value(cx, statements, result, Class::Void)
        }
        ExprKind::Call(callee, _) if let Some(checks) = &mut cx.checks => {
            checks.dropped_call = Some(callee);
            call(cx, id, None);
        }
        // `(void)x` is how a variable is said to be unused, whether it has a value or not.
        ExprKind::Load(_) if cx.checks.is_some() && named_variable(cx, id).is_some() => {}
        kind if kind.is_place() => _ = Place::of(cx, id),
        _ => _ = value(cx, id),
    }
}

fn is_floating(cx: &Lowering, id: ExprId) -> bool {
    matches!(cx.class_of(id), Class::Scalar(part) | Class::Complex(part) if part.is_float())
}

fn does_nothing(cx: &Lowering, id: ExprId) -> bool {
    match cx.expr(id).kind {
        ExprKind::Convert(operand) => does_nothing(cx, operand),
        kind => matches!(kind, ExprKind::Constant(_)),
    }
}

fn effects_by(cx: &mut Lowering, choice: ExprId, arms: [Option<ExprId>; 2]) {
    let done = cx.code.block();
    let arms = arms.map(|arm| arm.filter(|&arm| !does_nothing(cx, arm)));
    each_arm(cx, choice, arms, done, effect);
}

/// Branches on `choice`, lowers each arm that can be reached, and enters `done`.
fn each_arm(
    cx: &mut Lowering,
    choice: ExprId,
    arms: [Option<ExprId>; 2],
    done: Block,
    mut lower: impl FnMut(&mut Lowering, ExprId),
) {
    let blocks = arms.map(|arm| if arm.is_some() { cx.code.block() } else { done });
    let (expected, was_cold) = (condition::expectation(cx, choice), cx.code.cold);
    condition::branch(cx, choice, blocks[0], blocks[1]);
    for (index, arm) in arms.into_iter().enumerate() {
        let Some(arm) = arm else { continue };
        cx.code.cold = was_cold || expected == Some(index == 1);
        cx.code.enter(blocks[index]);
        if cx.code.is_live() {
            lower(cx, arm);
            cx.code.jump(done);
        }
    }
    cx.code.cold = was_cold;
    cx.code.enter(done);
}

/// Whether the value is at hand without a memory access or a side effect.
fn is_free(cx: &Lowering, id: ExprId) -> bool {
    let is_plain = |local| cx.frame.is_variable(local) && !checked::unset::is_tracked(cx, local);
    matches!(cx.expr(id).kind, ExprKind::Constant(_)) || named_variable(cx, id).is_some_and(is_plain)
}

/// The local, if the expression only reads one that is not volatile.
fn named_variable(cx: &Lowering, id: ExprId) -> Option<LocalId> {
    let ExprKind::Load(place) = cx.expr(id).kind else { return None };
    match cx.expr(place).kind {
        ExprKind::Local(local) if !cx.expr(place).ty.is_volatile() => Some(local),
        _ => None,
    }
}

#[inline(never)]
fn conditional(cx: &mut Lowering, choice: ExprId, arms: [ExprId; 2], class: Class) -> Value {
    if let Some(holds) = condition::constant(cx, choice) {
        return value(cx, arms[usize::from(!holds)]);
    }
    let (part, count) = match class {
        Class::Void => {
            effects_by(cx, choice, arms.map(Some));
            return Value::Void;
        }
        Class::Memory(_) => {
            let (result, done) = (cx.temporary(class), cx.code.block());
            each_arm(cx, choice, arms.map(Some), done, |cx, arm| value_into(cx, arm, result));
            return Value::Memory(result);
        }
        Class::Scalar(Scalar::Int(_))
            if arms.iter().all(|&arm| is_free(cx, arm))
                && !matches!(cx.expr(choice).kind, ExprKind::And(..) | ExprKind::Or(..)) =>
        {
            let holds = condition::truth(cx, choice);
            let [first, second] = arms.map(|arm| scalar(cx, arm));
            return Value::Scalar(cx.code.ins().select(holds, first, second));
        }
        Class::Scalar(scalar) => (scalar, 1),
        Class::Complex(part) => (part, 2),
    };
    let done = cx.code.block();
    let first = cx.code.parameter(done, part.clif());
    let result =
        if count == 1 { Value::Scalar(first) } else { Value::Complex(first, cx.code.parameter(done, part.clif())) };
    each_arm(cx, choice, arms.map(Some), done, |cx, arm| match value(cx, arm) {
        Value::Complex(real, imaginary) => cx.code.jump_with(done, &[real, imaginary]),
        other => cx.code.jump_with(done, &[other.scalar()]),
    });
    result
}

/// Evaluates into memory that nothing else can reach meanwhile, so a callee may fill it directly.
pub fn value_into(cx: &mut Lowering, id: ExprId, destination: Address) {
    let is_call = matches!(cx.expr(id).kind, ExprKind::Call(..));
    let result = if is_call { call(cx, id, Some(destination)) } else { value(cx, id) };
    Place::memory(destination, cx.class_of(id)).store(cx, result);
}

#[inline(never)]
fn call(cx: &mut Lowering, id: ExprId, destination: Option<Address>) -> Value {
    let ExprKind::Call(callee, arguments) = cx.expr(id).kind else { unreachable!("the caller has checked") };
    let (arguments, result) = (&cx.body.expr_lists[arguments], cx.class_of(id));
    library::expand(cx, callee, arguments, result)
        .unwrap_or_else(|| abi::call(cx, callee, arguments, result, destination))
}

/// Gives the place and the value that was stored.
#[inline(never)]
fn assign(cx: &mut Lowering, target: ExprId, source: ExprId) -> (Place, Value) {
    let class = cx.class_of(target);
    if let (Class::Memory(_), ExprKind::Local(local)) = (class, cx.expr(target).kind)
        && is_private(cx, local)
    {
        let place = Place::local(cx, local);
        value_into(cx, source, place.address());
        return (place, Value::Memory(place.address()));
    }
    let stored = value(cx, source);
    let stored = convert::value(cx, stored, cx.class_of(source), class);
    let place = Place::used(cx, target, Use::Write);
    place.store(cx, stored);
    (place, stored)
}

/// Whether no callee can watch the local being written.
pub fn is_private(cx: &Lowering, id: LocalId) -> bool {
    let local = &cx.body.locals[id];
    !local.address_taken && !local.ty.is_volatile() && !local.ty.is_atomic() && !cx.body.calls_returns_twice
}

/// Gives the place, its old value (reliable only if `yields` asks for it) and the value stored.
#[inline(never)]
fn update(
    cx: &mut Lowering,
    target: ExprId,
    operand: ExprId,
    compute: ExprId,
    yields: Yields,
) -> (Place, Value, Value) {
    let operand = (value(cx, operand), cx.class_of(operand));
    let place = Place::used(cx, target, Use::Read);
    let next = |cx: &mut Lowering, old: Value| {
        let outer = cx.update.replace(UpdateInputs { old: (old, place.class), operand, is_atomic: place.is_atomic() });
        let new = value(cx, compute);
        cx.update = outer;
        convert::value(cx, new, cx.class_of(compute), place.class)
    };
    if !place.is_atomic() {
        let old = place.load(cx);
        let old = if yields == Yields::Old { place::snapshot(cx, old, place.class) } else { old };
        let new = next(cx, old);
        place.store(cx, new);
        return (place, old, new);
    }
    if let Some(op) = single_instruction(cx, compute).filter(|_| operand.1 == place.class) {
        let pointer = place.address().pointer(&mut cx.code);
        let old = Value::Scalar(atomic::modify(&mut cx.code, op, pointer, operand.0.scalar()));
        return (place, old, next(cx, old));
    }
    let (old, new) = atomic::update(cx, place.address(), place.class, next);
    (place, old, new)
}

/// The atomic operation that does all of `compute`, if there is one.
fn single_instruction(cx: &Lowering, compute: ExprId) -> Option<AtomicRmwOp> {
    let ExprKind::Binary(op, left, right) = cx.expr(compute).kind else { return None };
    let direct = matches!((cx.expr(left).kind, cx.expr(right).kind), (ExprKind::UpdateOld, ExprKind::UpdateOperand));
    let whole =
        matches!(cx.class_of(compute), Class::Scalar(Scalar::INT | Scalar::UNSIGNED | Scalar::LONG | Scalar::WORD));
    match op {
        _ if !direct || !whole => None,
        BinaryOp::Add => Some(AtomicRmwOp::Add),
        BinaryOp::Subtract => Some(AtomicRmwOp::Sub),
        BinaryOp::And => Some(AtomicRmwOp::And),
        BinaryOp::Or => Some(AtomicRmwOp::Or),
        BinaryOp::Xor => Some(AtomicRmwOp::Xor),
        _ => None,
    }
}
