//! Variadic definitions. Every argument register that no named parameter took is declared as one
//! more parameter and saved on entry, where `va_arg` finds it.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, ArgumentPurpose, Block, InstBuilder, types};

use super::convention::{Convention, Part, Parts, Usage, count};
use super::shape;
use super::transfer::{self, Carried};
use crate::lower::Lowering;
use crate::lower::address::{Address, align_up};
use crate::lower::frame::Storage;
use crate::lower::place::Place;
use crate::lower::value::{Class, Value};
use crate::target::abi::{Bank, Piece, Registers, STACK_ALIGN, Shape, WORD};

/// The index of the first CLIF parameter of each kind that stands for unnamed arguments.
pub struct Unnamed {
    integers: usize,
    floats: usize,
    stack: usize,
}

#[derive(Clone, Copy)]
pub struct Saved {
    registers: Address,
    /// Holds the address of the first unnamed argument on the stack.
    stack: Storage,
    named: Usage,
}

pub fn add_parameters(cx: &Lowering, convention: &mut Convention) -> Unnamed {
    // Where a named argument is on the stack, dummies just before it stand for the free registers.
    let used = convention.used;
    let in_registers = (used.integers + used.floats) as usize;
    if used.stack_bytes == 0 {
        convention.exhaust_integers(cx);
    }
    let parameters = &mut convention.signature.params;
    let floats = parameters.len();
    parameters.extend((used.floats..cx.abi.floats.count).map(|_| AbiParam::new(types::F128)));
    // An empty structure on the stack has the address of whatever comes next.
    parameters.push(AbiParam::special(types::I64, ArgumentPurpose::StructArgument(0)));
    Unnamed { integers: in_registers, floats, stack: parameters.len() - 1 }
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
    let stack = cx.frame.cell(&mut cx.code);
    stack.write(&mut cx.code, parameters[unnamed.stack]);
    Saved { registers, stack, named }
}

/// `va_start`.
pub fn start_arguments(cx: &mut Lowering, list: Address) {
    let Saved { registers, stack, named } = cx.boundary.saved.expect("the function is variadic");
    let code = &mut cx.code;
    for (bank, taken) in [(cx.abi.integers, named.integers), (cx.abi.floats, named.floats)] {
        let cursor = code.constant(types::I32, bank.saved(taken).into());
        list.plus(bank.cursor_member).store(code, cursor);
    }
    let (stack, registers) = (stack.read(code, types::I64), registers.pointer(code));
    list.plus(cx.abi.stack_member).store(code, stack);
    list.plus(cx.abi.save_area_member).store(code, registers);
}

/// `va_arg`.
pub fn next_argument(cx: &mut Lowering, list: Address, class: Class) -> Value {
    let shape = shape::of_argument(cx.types, class);
    let Some(pieces) = cx.abi.argument(&shape) else {
        let address = next_on_stack(cx, list, &shape);
        return Place::memory(address, class).load(cx);
    };
    let parts: Parts = pieces.iter().copied().map(Part::of).collect();
    let (on_stack, done) = (cx.code.block(), cx.code.block());
    let carried: Carried = parts.iter().map(|part| cx.code.parameter(done, part.ty)).collect();

    let sources = next_in_registers(cx, list, &pieces, on_stack);
    let values: Carried = parts.iter().zip(sources).map(|(part, at)| transfer::load(&mut cx.code, at, part)).collect();
    cx.code.jump_with(done, &values);

    cx.code.enter(on_stack);
    if cx.code.is_live() {
        let start = next_on_stack(cx, list, &shape);
        let values: Carried =
            parts.iter().map(|part| transfer::load(&mut cx.code, start.plus(part.offset), part)).collect();
        cx.code.jump_with(done, &values);
    }
    cx.code.enter(done);
    transfer::join(cx, &carried, class, &parts, None)
}

/// Takes saved registers for the pieces and tells where each is, or branches to `exhausted`.
fn next_in_registers(cx: &mut Lowering, list: Address, pieces: &[Piece], exhausted: Block) -> Vec<Address> {
    let code = &mut cx.code;
    let mut cursors: Vec<(Bank, Registers, ir::Value)> = Vec::new();
    for (bank, registers) in [(Bank::Integer, cx.abi.integers), (Bank::Float, cx.abi.floats)] {
        let needed = count(pieces, bank);
        if needed > 0 {
            let cursor = list.plus(registers.cursor_member).load(code, types::I32);
            let last_start = registers.saved(registers.count - needed) as i64;
            let enough = code.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, cursor, last_start);
            let next = code.block();
            code.branch(enough, next, exhausted);
            code.enter(next);
            cursors.push((bank, registers, cursor));
        }
    }
    let area = list.plus(cx.abi.save_area_member).load(code, types::I64);
    let mut sources = vec![Address::at(area); pieces.len()];
    for (bank, registers, cursor) in cursors {
        let offset = code.ins().uextend(types::I64, cursor);
        let first = Address::at(code.ins().iadd(area, offset));
        let mut taken = 0;
        for (source, _) in sources.iter_mut().zip(pieces).filter(|(_, piece)| piece.bank == bank) {
            *source = first.plus(taken);
            taken += u64::from(registers.saved_bytes);
        }
        let advanced = code.ins().iadd_imm_u(cursor, taken as i64);
        list.plus(registers.cursor_member).store(code, advanced);
    }
    sources
}

fn next_on_stack(cx: &mut Lowering, list: Address, shape: &Shape) -> Address {
    let (code, member) = (&mut cx.code, list.plus(cx.abi.stack_member));
    let next = member.load(code, types::I64);
    let start = if shape.align > WORD { align_up(code, next, shape.align) } else { next };
    let end = code.ins().iadd_imm_u(start, shape.size.next_multiple_of(WORD) as i64);
    member.store(code, end);
    Address::at(start)
}
