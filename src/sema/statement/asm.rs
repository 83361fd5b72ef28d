//! `asm` statements.
//!
//! Barriers and hints become intrinsics. Any other statement goes into the program as it was described, between
//! assignments that pass its operands through an array of slots. The target says what each slot must hold.

use super::{append, run_pending};
use crate::diagnostics::codes;
use crate::sema::constant::{address, fold};
use crate::sema::context::{Context, Register};
use crate::sema::expr::{self, call, convert, literal};
use crate::sema::node;
use crate::sema::program::{Asm, ExprId, ExprKind, Init, Intrinsic, Linkage, StmtKind};
use crate::sema::types::{Arity, ArrayLength, Signature, Type};
use crate::source::Span;
use crate::syntax::tree;
use crate::target::asm::{self, Direction, Idiom, Immediate, Passing, SLOT_BYTES};

/// An operand as the target sees it, and the place or value that was written.
struct Operands {
    described: Vec<asm::Operand>,
    written: Vec<ExprId>,
}

pub fn check(cx: &mut Context, written: &tree::Asm, span: Span) {
    if written.is_goto {
        return cx.unsupported(span, "'asm goto'");
    }
    let template = string(cx, written.template);
    let mut operands = Operands { described: Vec::new(), written: Vec::new() };
    let mut clobbers = Vec::new();
    if let Some(lists) = &written.operands {
        let outputs = lists.outputs.iter().map(|operand| (operand, true));
        let all_sound = outputs
            .chain(lists.inputs.iter().map(|operand| (operand, false)))
            .all(|(operand, is_output)| operands.add(cx, operand, is_output));
        if !all_sound {
            return;
        }
        clobbers = lists.clobbers.iter().map(|&clobber| string(cx, clobber)).collect();
    }
    let statement =
        asm::Statement { template, is_extended: written.operands.is_some(), operands: operands.described, clobbers };
    match cx.unit.target.asm_idiom(&statement.template).filter(|_| ties_keep_values(cx, &statement, &operands.written))
    {
        Some(idiom) => inline(cx, idiom, &statement, &operands.written, span),
        None => through_slots(cx, statement, &operands.written, span),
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
    let is_scalar = cx.types.is_float(ty) || cx.types.int_repr(ty).is_some() || cx.types.pointee(ty).is_some();
    let fits = cx.types.size_of(ty).is_some_and(|size| size <= 16);
    if is_scalar && fits { node::intrinsic(cx, Intrinsic::Opaque, &[value], ty, span) } else { value }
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

fn through_slots(cx: &mut Context, statement: asm::Statement, written: &[ExprId], span: Span) {
    let interface = match cx.unit.target.asm_interface(&statement) {
        Ok(interface) => interface,
        Err(asm::Error::Unsupported(what)) => return cx.unsupported(span, &what),
        Err(asm::Error::Invalid(message)) => return cx.diagnose(codes::INVALID_ASM, span, message),
    };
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
    let mut results = Vec::new();
    for (index, ((operand, &checked), passing)) in
        statement.operands.iter().zip(written).zip(interface.passing).enumerate()
    {
        let input = match passing {
            Passing::Immediate => {
                if let Some(base) = address::of_value(cx, checked).and_then(|address| address.base) {
                    cx.globals.table[base].attributes.used = true;
                }
                continue;
            }
            Passing::Address => address_of(cx, checked),
            Passing::Value => {
                let checked = stable(cx, checked);
                if operand.direction != Direction::In {
                    results.push((checked, slot(cx, index, cx.ty(checked))));
                }
                if operand.direction == Direction::Out {
                    continue;
                }
                let value = convert::decayed(cx, checked);
                if cx.types.is_integer(cx.ty(value)) && operand.bytes < 8 {
                    node::convert(cx, value, Type::LONG)
                } else {
                    value
                }
            }
        };
        let place = slot(cx, index, cx.ty(input));
        let store = node::assign(cx, place, input, span);
        cx.frame.pending.push(store);
    }
    run_pending(cx, mark);

    let ty =
        cx.types.function(Signature { result: Type::VOID, parameters: [cx.ty(buffer)].into(), arity: Arity::Fixed });
    let number = cx.asm_stub_count;
    cx.asm_stub_count += 1;
    let name = cx.unit.names.intern(format!("__ccomp_asm.{number}").as_bytes());
    let function = cx.globals.add(Some(name), Some(name), ty, span, Linkage::External);
    cx.globals.table[function].attributes.preserves_registers = interface.preserves_registers;
    let callee = call::pointer_to(cx, function, span);
    let call = node::call(cx, callee, &[buffer], Type::VOID, span);
    let id = cx.body.asms.push(Asm { statement, number, stub: function, call });
    append(cx, StmtKind::Asm(id), span);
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
