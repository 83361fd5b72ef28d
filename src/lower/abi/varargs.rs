//! Variadic definitions. Every argument register that no named parameter took is declared as one
//! more parameter and saved on entry, where `va_arg` finds it.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, Block, InstBuilder, types};

use super::convention::{Convention, Part, Parts, Traveller, Usage, count};
use super::transfer::{self, Carried};
use crate::lower::Lowering;
use crate::lower::address::{Address, align_up};
use crate::lower::place::Place;
use crate::lower::value::{Class, Value};
use crate::target::abi::{Bank, FRAME_RECORD_BYTES, Piece, Registers, STACK_ALIGN, Shape, WORD};

/// The index of the first CLIF parameter of each kind that stands for unnamed arguments.
pub struct Unnamed {
    integers: usize,
    floats: usize,
}

#[derive(Clone, Copy)]
pub struct Saved {
    pub registers: Address,
    pub named: Usage,
}

pub fn add_parameters(cx: &Lowering, convention: &mut Convention) -> Unnamed {
    // Where a named argument is on the stack, dummies just before it stand for the free registers.
    let used = convention.used;
    if used.stack_bytes == 0 {
        convention.exhaust_integers(cx);
    }
    let parameters = &mut convention.signature.params;
    let floats = parameters.len();
    parameters.extend((used.floats..cx.abi.floats.count).map(|_| AbiParam::new(types::F128)));
    Unnamed { integers: convention.in_registers, floats }
}

pub fn save(cx: &mut Lowering, unnamed: &Unnamed, parameters: &[ir::Value], named: Usage) -> Saved {
    let (integers, floats) = (cx.abi.integers, cx.abi.floats);
    let size = integers.saved(integers.count).max(floats.saved(floats.count));
    let registers = cx.frame.reserve(&mut cx.code, size, STACK_ALIGN);
    let area = registers.resolved(&mut cx.code);
    for (bank, taken, first) in [(integers, named.integers, unnamed.integers), (floats, named.floats, unnamed.floats)] {
        for (index, &value) in (taken..bank.count).zip(&parameters[first..]) {
            area.plus(bank.saved(index)).store(&mut cx.code, value);
        }
    }
    Saved { registers, named }
}

/// `va_start`.
pub fn start_arguments(cx: &mut Lowering, list: Address) {
    let Saved { registers, named } = cx.boundary.saved.expect("the function is variadic");
    let code = &mut cx.code;
    for (bank, taken) in [(cx.abi.integers, named.integers), (cx.abi.floats, named.floats)] {
        let cursor = code.constant(types::I32, (bank.cursor(taken) as u32).into());
        list.plus(bank.cursor_member).store(code, cursor);
        let origin = registers.plus(bank.origin.into()).pointer(code);
        list.plus(bank.origin_member).store(code, origin);
    }
    let frame = code.ins().get_frame_pointer(types::I64);
    let stack = code.ins().iadd_imm_u(frame, FRAME_RECORD_BYTES + named.stack_bytes as i64);
    list.plus(cx.abi.stack_member).store(code, stack);
}

/// `__builtin_ms_va_start`.
pub fn first_unnamed(cx: &mut Lowering) -> ir::Value {
    cx.boundary.saved.expect("the function is variadic").registers.pointer(&mut cx.code)
}

/// `va_arg`.
pub fn next_argument(cx: &mut Lowering, list: Address, class: Class) -> Value {
    let Traveller { shape, pieces, by_reference } = Traveller::of(cx, class, 0);
    let Some(pieces) = pieces.filter(|_| !by_reference) else {
        let address = match by_reference {
            true => Address::at(next_argument(cx, list, Class::WORD).scalar()),
            false => next_on_stack(cx, list, &shape),
        };
        return Place::memory(address, class).load(cx);
    };
    let parts: Parts = pieces.iter().copied().map(Part::of).collect();
    let (on_stack, done) = (cx.code.block(), cx.code.block());
    let carried: Carried = parts.iter().map(|part| cx.code.parameter(done, part.ty)).collect();

    let sources = next_in_registers(cx, list, &shape, &pieces, on_stack);
    let values: Carried = parts.iter().zip(sources).map(|(part, at)| transfer::load(&mut cx.code, at, part)).collect();
    cx.code.jump_with(done, &values);

    cx.code.enter(on_stack);
    if cx.code.is_live() {
        for (_, registers) in banks(cx, &pieces).filter(|_| cx.abi.closes_banks).collect::<Vec<_>>() {
            let end = cx.code.constant(types::I32, registers.cursor(registers.count) as u128);
            list.plus(registers.cursor_member).store(&mut cx.code, end);
        }
        let start = next_on_stack(cx, list, &shape);
        let values: Carried =
            parts.iter().map(|part| transfer::load(&mut cx.code, start.plus(part.offset), part)).collect();
        cx.code.jump_with(done, &values);
    }
    cx.code.enter(done);
    transfer::join(cx, &carried, class, &parts, None)
}

/// Those that `pieces` draw on.
fn banks<'p>(cx: &Lowering, pieces: &'p [Piece]) -> impl Iterator<Item = (Bank, Registers)> + use<'p> {
    let both = [(Bank::Integer, cx.abi.integers), (Bank::Float, cx.abi.floats)];
    both.into_iter().filter(|&(bank, _)| count(pieces, bank) > 0)
}

/// Takes saved registers for the pieces and tells where each is, or branches to `exhausted`.
fn next_in_registers(
    cx: &mut Lowering,
    list: Address,
    shape: &Shape,
    pieces: &[Piece],
    exhausted: Block,
) -> Vec<Address> {
    let mut cursors: Vec<(Bank, Registers, ir::Value)> = Vec::new();
    for (bank, registers) in banks(cx, pieces) {
        let code = &mut cx.code;
        let cursor = list.plus(registers.cursor_member).load(code, types::I32);
        let mut cursor = code.ins().sextend(types::I64, cursor);
        if cx.abi.starts_even(shape, pieces) {
            cursor = align_up(code, cursor, 2 * WORD);
        }
        let last_start = registers.cursor(registers.count - count(pieces, bank));
        let enough = code.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, cursor, last_start);
        let next = code.block();
        code.branch(enough, next, exhausted);
        code.enter(next);
        cursors.push((bank, registers, cursor));
    }
    let (code, mut sources) = (&mut cx.code, vec![list; pieces.len()]);
    for (bank, registers, cursor) in cursors {
        let origin = list.plus(registers.origin_member).load(code, types::I64);
        let first = Address::at(code.ins().iadd(origin, cursor));
        let mut taken = 0;
        for (source, _) in sources.iter_mut().zip(pieces).filter(|(_, piece)| piece.bank == bank) {
            *source = first.plus(taken);
            taken += u64::from(registers.saved_bytes);
        }
        let advanced = code.ins().iadd_imm_u(cursor, taken as i64);
        let advanced = code.ins().ireduce(types::I32, advanced);
        list.plus(registers.cursor_member).store(code, advanced);
    }
    sources
}

fn next_on_stack(cx: &mut Lowering, list: Address, shape: &Shape) -> Address {
    let (code, member, align) = (&mut cx.code, list.plus(cx.abi.stack_member), (cx.abi.stack_align)(shape));
    let next = member.load(code, types::I64);
    let start = if align > WORD { align_up(code, next, align) } else { next };
    let end = code.ins().iadd_imm_u(start, (cx.abi.stack_size)(shape).next_multiple_of(WORD) as i64);
    member.store(code, end);
    Address::at(start)
}
