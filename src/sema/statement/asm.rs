//! `asm` statements.
//!
//! Barriers and hints become intrinsics. Any other statement goes into the program as it was described. The target says
//! how each operand passes, and whether the template runs in place or in a function that gets an array of slots.

use super::{append, jump, run_pending};
use crate::diagnostics::codes;
use crate::sema::constant::{address, fold};
use crate::sema::context::{Context, Register};
use crate::sema::expr::{self, call, convert, literal};
use crate::sema::node;
use crate::sema::program::Comparison;
use crate::sema::program::{Asm, ExprId, ExprKind, Init, Intrinsic, Linkage, LocalId, StmtKind};
use crate::sema::types::{Arity, ArrayLength, Signature, Type};
use crate::source::Span;
use crate::syntax::tree::{self, Word};
use crate::target::asm::{self, Direction, Idiom, Immediate, Passing, SLOT_BYTES};

/// An operand as the target sees it, and the place or value that was written.
struct Operands {
    described: Vec<asm::Operand>,
    written: Vec<ExprId>,
}

pub fn check(cx: &mut Context, written: &tree::Asm, span: Span) {
    let template = string(cx, written.template);
    let mut operands = Operands { described: Vec::new(), written: Vec::new() };
    let (mut clobbers, mut labels) = (Vec::new(), Vec::new());
    if let Some(lists) = &written.operands {
        let outputs = lists.outputs.iter().map(|operand| (operand, true));
        let all_sound = outputs
            .chain(lists.inputs.iter().map(|operand| (operand, false)))
            .all(|(operand, is_output)| operands.add(cx, operand, is_output));
        if !all_sound {
            return;
        }
        clobbers = lists.clobbers.iter().map(|&clobber| string(cx, clobber)).collect();
        labels = cx.tree.words[lists.labels].to_vec();
    }
    if written.is_goto == labels.is_empty() {
        return cx.diagnose(codes::INVALID_ASM, span, "'asm goto', and only that, ends with a list of labels");
    }
    let (is_extended, names) = (written.operands.is_some(), labels.iter().map(|label| cx.name(label.symbol)).collect());
    let statement = asm::Statement { template, is_extended, operands: operands.described, clobbers, labels: names };
    let is_naked = cx.frame.function.is_some_and(|function| function.is_naked);
    let must_be_real =
        !labels.is_empty() || is_naked || cx.unit.target.has_asm_in_place() && reads_register(&statement);
    let idiom = cx.unit.target.asm_idiom(&statement.template).filter(|_| !must_be_real);
    if let Some(idiom) = idiom.filter(|_| ties_keep_values(cx, &statement, &operands.written)) {
        return inline(cx, idiom, &statement, &operands.written, span);
    }
    let passing = match cx.unit.target.asm_passing(&statement) {
        Ok(passing) => passing,
        Err(asm::Error::Unsupported(what)) => return cx.unsupported(span, &what),
        Err(asm::Error::Invalid(message)) => return cx.diagnose(codes::INVALID_ASM, span, message),
    };
    for (&checked, _) in operands.written.iter().zip(&passing).filter(|(_, passing)| **passing == Passing::Immediate) {
        if let Some(base) = address::of_value(cx, checked).and_then(|address| address.base) {
            cx.globals.table[base].attributes.used = true;
        }
    }
    let asm = Asm { statement, span, passing, stub: None };
    match cx.unit.target.has_asm_in_place() {
        true => in_place(cx, asm, &operands.written, &labels),
        false => through_slots(cx, asm, &operands.written),
    }
}

/// Whether an output gets what a named register held before the statement. Garbage collectors find their roots so.
fn reads_register(statement: &asm::Statement) -> bool {
    let is_fed = |index| statement.operands.iter().any(|input| statement.sharing_output(input) == Some(index));
    let mut operands = statement.operands.iter().enumerate();
    operands.any(|(index, operand)| operand.direction == Direction::Out && operand.register.is_some() && !is_fed(index))
}

/// Under gcc, `register long x asm("rbx")` starts with what that register holds. That has a meaning only for the
/// registers that survive calls, and on entry for the static chain.
pub fn capture_register(cx: &mut Context, local: LocalId, span: Span) {
    let Some(Register::Named(name)) = cx.frame.registers[local] else { return };
    let (name, ty) = (cx.name(name), cx.body.locals[local].ty);
    let is_word = (cx.types.is_integer(ty) || cx.types.is_pointer(ty)) && cx.types.size_of(ty) == Some(8);
    let is_at_entry = cx.body.parameters.is_empty() && cx.body.stmts.len() == 1 && cx.body.exprs.is_empty();
    if !is_word || !cx.unit.target.can_capture_register(&name, is_at_entry) {
        return;
    }
    let (constraint, direction) = ("=r".to_owned(), Direction::Out);
    let operand = asm::Operand { name: None, constraint, direction, bytes: 8, immediate: None, register: Some(name) };
    let (template, clobbers, labels) = Default::default();
    let statement = asm::Statement { template, is_extended: true, operands: vec![operand], clobbers, labels };
    let place = node::local(cx, local, span);
    in_place(cx, Asm { statement, span, passing: vec![Passing::Value], stub: None }, &[place], &[]);
}

/// Such a function has no frame, so it can compute nothing.
pub fn check_naked_body(cx: &mut Context) {
    let is_allowed = |kind| match kind {
        StmtKind::Expr(id) => {
            matches!(cx.expr(id).kind, ExprKind::Intrinsic(Intrinsic::Asm(_), operands) if cx.body.expr_lists[operands].is_empty())
        }
        StmtKind::Block(statements) => cx.body.stmt_lists[statements].is_empty(),
        _ => false,
    };
    let statements = cx.frame.statements.iter().map(|&id| cx.body.stmts[id]);
    if let Some(other) = statements.into_iter().find(|statement| !is_allowed(statement.kind)) {
        cx.unsupported(other.span, "anything in a naked function but 'asm' whose operands are constants");
    }
}

fn string(cx: &mut Context, strings: tree::Strings) -> String {
    String::from_utf8_lossy(&literal::plain_text(cx, strings)).into_owned()
}

impl Operands {
    fn add(&mut self, cx: &mut Context, operand: &tree::AsmOperand, is_output: bool) -> bool {
        let constraint = string(cx, operand.constraint);
        let mut checked = expr::check(cx, operand.value);
        let direction = match constraint.chars().find(|&letter| letter == '=' || letter == '+') {
            Some('=') if is_output => Direction::Out,
            Some(_) if is_output => Direction::InOut,
            None if !is_output => Direction::In,
            _ => {
                cx.diagnose(codes::INVALID_ASM, cx.span(checked), "outputs, and only outputs, start with '=' or '+'");
                return false;
            }
        };
        let is_memory = constraint.contains(['m', 'o']) && !constraint.contains('r');
        if !is_memory && !is_output && (cx.types.is_array(cx.ty(checked)) || cx.types.is_function(cx.ty(checked))) {
            checked = convert::decayed(cx, checked);
        }
        let ty = cx.ty(checked);
        let is_memory_place = is_memory && cx.expr(checked).kind.is_place();
        if cx.is_error(checked) || is_output && !is_memory_place && !expr::is_modifiable(cx, checked) {
            return false;
        }
        let register = match cx.expr(checked).kind {
            ExprKind::Local(local) => match cx.frame.registers[local] {
                Some(Register::Named(name)) => Some(cx.name(name)),
                _ => None,
            },
            _ => None,
        };
        self.described.push(asm::Operand {
            name: operand.name.map(|name| cx.name(name.symbol)),
            constraint,
            direction,
            bytes: cx.types.size_of(ty).unwrap_or(0),
            immediate: immediate(cx, checked),
            register,
        });
        self.written.push(checked);
        true
    }
}

fn immediate(cx: &Context, value: ExprId) -> Option<Immediate> {
    if let Some(number) = fold::int(cx, value) {
        return Some(Immediate::Number(number as i64));
    }
    let address = address::of_value(cx, value)?;
    Some(Immediate::Symbol(cx.name(cx.globals.table[address.base?].link_name?), address.offset))
}

/// Whether each input that shares an output's register can simply be assigned to that output.
fn ties_keep_values(cx: &Context, statement: &asm::Statement, written: &[ExprId]) -> bool {
    statement.operands.iter().zip(written).all(|(operand, &input)| {
        statement.sharing_output(operand).is_none_or(|output| {
            let (from, to) = (cx.ty(input), cx.ty(written[output]));
            cx.types.kind(from) == cx.types.kind(to) || cx.types.int_repr(from).and(cx.types.int_repr(to)).is_some()
        })
    })
}

/// Each scalar operand goes through [`Intrinsic::Opaque`], so that it is computed here and not known afterwards.
fn inline(cx: &mut Context, idiom: Idiom, statement: &asm::Statement, written: &[ExprId], span: Span) {
    let mark = cx.frame.pending.len();
    let mut touches_memory = !statement.is_extended || statement.clobbers.iter().any(|clobber| clobber == "memory");
    let written: Vec<ExprId> = written.iter().map(|&checked| stable(cx, checked)).collect();
    let mut results = Vec::new();
    for (index, (operand, &checked)) in statement.operands.iter().zip(&written).enumerate() {
        let may_be_memory = operand.constraint.contains(['m', 'o']);
        touches_memory |= may_be_memory;
        if may_be_memory && !operand.constraint.contains('r') && cx.expr(checked).kind.is_place() {
            // Once its address has escaped, the barrier applies to a local too.
            let address = address_of(cx, checked);
            let escape = opaque(cx, address, span);
            cx.frame.pending.push(escape);
            continue;
        }
        let output = statement.sharing_output(operand).or((operand.direction == Direction::InOut).then_some(index));
        if operand.direction == Direction::Out || output.is_none() && operand.immediate.is_some() {
            continue;
        }
        let value = convert::decayed(cx, checked);
        let value = output.map_or(value, |output| node::convert(cx, value, cx.ty(written[output])));
        let value = opaque(cx, value, span);
        match output {
            Some(output) => results.push((written[output], node::reusable(cx, value))),
            None => cx.frame.pending.push(value),
        }
    }
    let intrinsic = match idiom {
        Idiom::Nothing => touches_memory.then_some(Intrinsic::CompilerBarrier),
        Idiom::Fence => Some(Intrinsic::Fence),
        Idiom::Trap => Some(Intrinsic::Trap),
    };
    let effect = intrinsic.map(|intrinsic| node::intrinsic(cx, intrinsic, &[], Type::VOID, span));
    cx.frame.pending.extend(effect);
    for (place, value) in results {
        let store = node::assign(cx, place, value, span);
        cx.frame.pending.push(store);
    }
    run_pending(cx, mark);
}

fn opaque(cx: &mut Context, value: ExprId, span: Span) -> ExprId {
    let ty = cx.ty(value);
    let is_scalar = cx.types.is_float(ty) || cx.types.int_repr(ty).is_some() || cx.types.is_pointer(ty);
    let fits = cx.types.size_of(ty).is_some_and(|size| size <= 16);
    let is_vector = cx.types.is_vector(ty) && matches!(cx.types.size_of(ty), Some(8 | 16 | 32 | 64));
    if is_scalar && fits || is_vector { node::intrinsic(cx, Intrinsic::Opaque, &[value], ty, span) } else { value }
}

/// Queues the effects of a place or a value, and gives one that can be used again without any.
fn stable(cx: &mut Context, checked: ExprId) -> ExprId {
    let (kind, ty, span) = (cx.expr(checked).kind, cx.ty(checked), cx.span(checked));
    match kind {
        ExprKind::Local(_) | ExprKind::Global(_) => checked,
        ExprKind::Member(record, index) => {
            let record = stable(cx, record);
            node::make(cx, ExprKind::Member(record, index), ty, span)
        }
        _ if kind.is_place() => {
            let address = node::address(cx, checked, ty, span);
            let address = node::reusable(cx, address);
            node::deref(cx, address, span)
        }
        _ => node::reusable(cx, checked),
    }
}

/// What is handed over for an operand that has been made stable. A narrow integer is extended.
fn input(cx: &mut Context, place: ExprId, passing: Passing) -> ExprId {
    if passing == Passing::Address {
        return address_of(cx, place);
    }
    let value = convert::decayed(cx, place);
    let is_narrow = cx.types.is_integer(cx.ty(value)) && cx.types.size_of(cx.ty(value)) < Some(8);
    if is_narrow { node::convert(cx, value, Type::LONG) } else { value }
}

/// An immediate is only in the text, and stays as it is.
fn stable_operands(cx: &mut Context, asm: &Asm, written: &[ExprId]) -> Vec<ExprId> {
    let operands = written.iter().zip(&asm.passing);
    operands.map(|(&id, &passing)| if passing == Passing::Immediate { id } else { stable(cx, id) }).collect()
}

fn in_place(cx: &mut Context, asm: Asm, written: &[ExprId], labels: &[Word]) {
    let (mark, span) = (cx.frame.pending.len(), asm.span);
    let written = stable_operands(cx, &asm, written);
    let mut operands = Vec::from_iter(asm.inputs().map(|index| input(cx, written[index], asm.passing[index])));
    let mut results = Vec::new();
    for place in asm.outputs().map(|index| written[index]) {
        let holder = node::new_local(cx, None, cx.ty(place).unqualified(), span);
        results.push((place, node::local(cx, holder, span)));
    }
    operands.extend(results.iter().map(|&(_, holder)| holder));
    let intrinsic = Intrinsic::Asm(cx.asms.push(asm));
    let run = node::intrinsic(cx, intrinsic, &operands, if labels.is_empty() { Type::VOID } else { Type::INT }, span);
    let exit = (!labels.is_empty()).then(|| node::reusable(cx, run));
    cx.frame.pending.extend(exit.is_none().then_some(run));
    for (place, holder) in results {
        let value = node::load(cx, holder);
        let store = node::assign(cx, place, value, span);
        cx.frame.pending.push(store);
    }
    run_pending(cx, mark);
    for (number, (&label, exit)) in (1..).zip(labels.iter().zip(exit.into_iter().cycle())) {
        let number = node::int(cx, number, Type::INT, span);
        let condition = node::compare(cx, Comparison::Equal, exit, number, span);
        jump::goto(cx, label, span);
        let then = cx.frame.statements.pop().expect("the jump has just been added");
        append(cx, StmtKind::If { condition, then, otherwise: None }, span);
    }
}

fn through_slots(cx: &mut Context, mut asm: Asm, written: &[ExprId]) {
    let span = asm.span;
    let mark = cx.frame.pending.len();
    let buffer_type = cx.types.array_of(Type::INT128, ArrayLength::Fixed(written.len().max(1) as u64));
    let buffer = node::new_local(cx, None, buffer_type, span);
    let buffer = node::local(cx, buffer, span);
    let buffer = node::address(cx, buffer, Type::CHAR, span);
    let slot = |cx: &mut Context, index: usize, ty: Type| {
        let offset = node::int(cx, index as i128 * SLOT_BYTES as i128, Type::PTRDIFF, span);
        let (pointer, ty) = (node::pointer_add(cx, buffer, offset, span), node::punning(cx, ty.unqualified()));
        let pointer_type = cx.types.pointer_to(ty);
        let pointer = node::convert(cx, pointer, pointer_type);
        node::deref(cx, pointer, span)
    };
    let written = stable_operands(cx, &asm, written);
    for index in asm.inputs() {
        let value = input(cx, written[index], asm.passing[index]);
        let place = slot(cx, index, cx.ty(value));
        let store = node::assign(cx, place, value, span);
        cx.frame.pending.push(store);
    }
    let results = Vec::from_iter(asm.outputs().map(|index| (written[index], slot(cx, index, cx.ty(written[index])))));
    run_pending(cx, mark);

    let ty = cx.types.function(Signature::new(Type::VOID, [cx.ty(buffer)].into(), Arity::Fixed));
    let name = cx.unit.names.intern(format!("__ccomp_asm.{}", cx.asms.len()).as_bytes());
    let function = cx.globals.add(Some(name), Some(name), ty, span, Linkage::External);
    asm.stub = Some(function);
    cx.asms.push(asm);
    let callee = call::pointer_to(cx, function, span);
    let call = node::call(cx, callee, &[buffer], Type::VOID, span);
    append(cx, StmtKind::Expr(call), span);
    for (place, slot) in results {
        let value = node::load(cx, slot);
        let store = node::assign(cx, place, value, span);
        append(cx, StmtKind::Expr(store), span);
    }
}

fn address_of(cx: &mut Context, checked: ExprId) -> ExprId {
    let (ty, span) = (cx.ty(checked), cx.span(checked));
    if node::field(cx, checked).is_some_and(|field| field.bits.is_some()) {
        return node::error(cx, codes::NO_ADDRESS, span, "a bit-field cannot be a memory operand");
    }
    let place =
        if cx.expr(checked).kind.is_place() { checked } else { node::temporary(cx, Init::Value(checked), ty, span) };
    node::address(cx, place, ty, span)
}
