//! Makes one instruction of a definition and its only use, and shortens single instructions.
//!
//! ```text
//! movzx ecx, byte [rax]; cmp cl, 68        =>   cmp byte [rax], 68
//! mov rcx, [rsp+8]; add rax, rcx                add rax, [rsp+8]
//! lea rax, [count]; mov dword [rax], 0          mov dword [count], 0
//! mov esi, eax; add esi, ecx                    lea esi, [rax+rcx]
//! cmp edi, esi; sete cl; movzx eax, cl          xor eax, eax; cmp edi, esi; sete al
//! ```
//!
//! An access to memory may be volatile, so it keeps its width and its place among the others.

use super::super::encode::RSP;
use super::super::form::Memory;
use super::effects::Registers;
use super::integer::{Integer, Operand, Operation, Width};
use super::nodes::{Nodes, Op};
use super::{WINDOW, copies};

/// The offset from a symbol must leave room for the distance to it.
const MAX_SYMBOL_OFFSET: u32 = 1 << 24;

/// Expects liveness, and keeps it.
pub fn run(nodes: &mut Nodes) {
    for index in (0..nodes.all.len()).rev() {
        if let Some(next) = nodes.all.get(index + 1).filter(|_| !nodes.all[index].ends_block()) {
            nodes.all[index].live_after = next.live_before() | nodes.reserved;
        }
        let node = &mut nodes.all[index];
        let Some(mut integer) = node.integer() else { continue };
        // Spilling adds zero to make a copy.
        if matches!((integer.operation, integer.from), (Operation::Add, Operand::Immediate(0)))
            && !node.effects.uses_memory
            && !node.live_after.meets(Registers::FLAGS)
        {
            integer = Integer { operation: Operation::Move, from: integer.to, ..integer };
            node.set(Op::Integer(integer));
        }
        let is_idle =
            integer.to == integer.from && integer.operation == Operation::Move && integer.width == Width::Quad;
        if is_idle || !node.effects.uses_memory && !node.effects.writes.meets(node.live_after) {
            node.set(Op::Removed);
        } else if fold_into_user(nodes, index, integer).is_none()
            && copies::eliminate(nodes, index, integer).is_none()
            && drop_test(nodes, index, integer).is_none()
            && join_flips(nodes, index, integer).is_none()
            && clear_before_setting(nodes, index, integer).is_none()
            && let Some(shorter) = shortened(integer, nodes.all[index].live_after)
        {
            nodes.all[index].set(Op::Integer(shorter));
        }
    }
}

fn shortened(integer: Integer, live: Registers) -> Option<Integer> {
    let Integer { operation, width, to, from } = integer;
    to.register()?;
    match (operation, from) {
        (Operation::Move, Operand::Immediate(0)) if !live.meets(Registers::FLAGS) => Some(Integer::clear(to)),
        (Operation::Test, Operand::Immediate(mask @ 0..=255)) if mask < 128 || !live.meets(Registers::SIGN) => {
            Some(Integer { width: Width::Byte, from: Operand::Immediate(Width::Byte.sign_extend(mask)), ..integer })
        }
        (Operation::And | Operation::Test, Operand::Immediate(0..)) if width == Width::Quad => {
            Some(Integer { width: Width::Double, ..integer })
        }
        (Operation::And, Operand::Immediate(mask @ (0xff | 0xffff))) if !live.meets(Registers::FLAGS) => {
            let source = if mask == 0xff { Width::Byte } else { Width::Word };
            Some(Integer { operation: Operation::ZeroExtend(source), width: Width::Double, to, from: to })
        }
        (Operation::Lea, Operand::Memory(Memory { base: Some(base), index: Some((other, 0)), offset: 0 }))
            if !live.meets(Registers::FLAGS) =>
        {
            let addend = [(base, other), (other, base)].into_iter().find(|&(own, _)| to == Operand::Register(own))?.1;
            Some(Integer { operation: Operation::Add, from: Operand::Register(addend), ..integer })
        }
        _ => None,
    }
}

/// `add`, `sub` and the shifts have said already whether their result is zero or negative.
fn drop_test(nodes: &mut Nodes, index: usize, test: Integer) -> Option<()> {
    let live = nodes.all[index].live_after;
    (test.operation == Operation::Test && test.to == test.from).then_some(())?;
    let earlier = nodes.all[nodes.before_unlabelled(index)?].integer()?;
    let sets_flags = earlier.operation.is_arithmetic() || matches!(earlier.operation, Operation::Shift(_));
    let agrees = (earlier.to, earlier.width) == (test.to, test.width);
    (sets_flags && agrees && live.has_only_flags(Registers::ZERO | Registers::SIGN))
        .then(|| nodes.all[index].set(Op::Removed))
}

/// Two `xor`s of constants in a row become one.
fn join_flips(nodes: &mut Nodes, index: usize, first: Integer) -> Option<()> {
    let (Operation::Xor, Operand::Register(_), Operand::Immediate(bits)) = (first.operation, first.to, first.from)
    else {
        return None;
    };
    let next = nodes.unlabelled_after(index)?;
    let second = nodes.all[next].integer().filter(|second| *second == Integer { from: second.from, ..first })?;
    let Operand::Immediate(others) = second.from else { return None };
    nodes.all[index].set(Op::Removed);
    nodes.all[next].set(Op::Integer(Integer { from: Operand::Immediate(bits ^ others), ..first }));
    if bits == others && !nodes.all[next].live_after.meets(Registers::FLAGS) {
        nodes.all[next].set(Op::Integer(Integer { operation: Operation::Move, from: first.to, ..first }));
    }
    Some(())
}

fn clear_before_setting(nodes: &mut Nodes, index: usize, extension: Integer) -> Option<()> {
    (extension.operation == Operation::ZeroExtend(Width::Byte)).then_some(())?;
    let (register, byte) = extension.to.register().zip(extension.from.register())?;
    let setter = nodes.before_unlabelled(index)?;
    let tester = nodes.before_unlabelled(setter)?;
    let Op::Set { condition, register: set, .. } = nodes.all[setter].op else { return None };
    let test = nodes.all[tester].integer().filter(|test| test.operation.only_sets_flags())?;
    let is_only_use = set == byte && (byte == register || !nodes.all[index].live_after.has(byte));
    (is_only_use && !test.effects().reads.has(register)).then_some(())?;
    nodes.all[tester].set(Op::Integer(Integer::clear(extension.to)));
    nodes.all[setter].set(Op::Integer(test));
    nodes.all[index].set(Op::Set { condition, register, keeps_rest: true });
    Some(())
}

/// The next node that reads or writes `register`, if `integer` could as well run just before it.
fn next_user(nodes: &Nodes, index: usize, integer: &Integer, register: u8) -> Option<usize> {
    let (sources, uses_memory) =
        (integer.from.registers() | integer.to.address_registers(), integer.effects().uses_memory);
    let mut at = index;
    for _ in 0..WINDOW {
        at = nodes.unlabelled_after(at)?;
        let node = &nodes.all[at];
        if node.effects.touches().has(register) {
            return Some(at);
        } else if node.ends_block() || node.effects.writes.meets(sources) || uses_memory && node.effects.uses_memory {
            break;
        }
    }
    None
}

fn fold_into_user(nodes: &mut Nodes, index: usize, definition: Integer) -> Option<()> {
    let register = definition.defined().filter(|&register| !nodes.reserved.has(register))?;
    (definition.operation != Operation::Clear).then_some(())?;
    let at = next_user(nodes, index, &definition, register)?;
    let (user, live) = (nodes.all[at].integer()?, nodes.all[at].live_after);
    let is_only_use = user.defined() == Some(register) || !live.has(register);
    let folded = match (definition.operation, definition.from) {
        _ if user.to == definition.to && user.operation.is_arithmetic() && definition.from.is_memory() => {
            update_in_place(nodes, at, definition, user)?
        }
        (Operation::Move, Operand::Register(source)) => three_address(definition, source, user, live)?,
        _ if !is_only_use => return None,
        (Operation::Lea, _) => with_address(definition, register, user)?,
        (_, from) if from.is_memory() => with_load(definition, register, user, live)?,
        _ => return None,
    };
    nodes.all[index].set(Op::Removed);
    nodes.all[at].set(Op::Integer(folded));
    let sources = definition.from.registers();
    nodes.all[index..at].iter_mut().for_each(|node| node.live_after |= sources);
    Some(())
}

fn three_address(copy: Integer, source: u8, user: Integer, live: Registers) -> Option<Integer> {
    let can_be_sum = user.to == copy.to && user.from != copy.to && user.width <= copy.width;
    (can_be_sum && !live.meets(Registers::FLAGS)).then_some(())?;
    let (index, offset) = match (user.operation, user.from) {
        (Operation::Add, Operand::Register(addend)) if addend != RSP.0 => (Some((addend, 0)), 0),
        (Operation::Add, Operand::Immediate(addend)) => (None, i32::try_from(addend).ok()?),
        (Operation::Subtract, Operand::Immediate(amount)) => (None, i32::try_from(-amount).ok()?),
        (Operation::Shift(4), Operand::Immediate(1)) if source != RSP.0 => (Some((source, 0)), 0),
        _ => return None,
    };
    Some(Integer {
        operation: Operation::Lea,
        from: Operand::Memory(Memory { base: Some(source), index, offset }),
        ..user
    })
}

fn with_address(lea: Integer, register: u8, user: Integer) -> Option<Integer> {
    let (place, other) = if user.to.is_memory() { (user.to, user.from) } else { (user.from, user.to) };
    let Operand::Memory(Memory { base, index, offset }) = place else { return None };
    let is_read_otherwise =
        other == lea.to && user.defined() != Some(register) || index.is_some_and(|it| it.0 == register);
    (lea.width == Width::Quad && base == Some(register) && !is_read_otherwise).then_some(())?;
    let place = match lea.from {
        Operand::Memory(inner) if inner.index.is_none() || index.is_none() => {
            Operand::Memory(Memory { index: inner.index.or(index), offset: inner.offset.checked_add(offset)?, ..inner })
        }
        Operand::Symbol { relocation, offset: inner } if index.is_none() => {
            let offset = inner.checked_add(offset).filter(|offset| offset.unsigned_abs() < MAX_SYMBOL_OFFSET)?;
            Operand::Symbol { relocation, offset }
        }
        _ => return None,
    };
    Some(if user.to.is_memory() { Integer { to: place, ..user } } else { Integer { from: place, ..user } })
}

fn with_load(load: Integer, register: u8, user: Integer, live: Registers) -> Option<Integer> {
    let loaded = load.source_width();
    if user.to.is_memory() || user.from.is_memory() || user.operation == Operation::Lea {
        return None;
    }
    if user.from == load.to && (user.to != load.to || user.operation.replaces()) {
        // Spills are reloaded whole, whatever their type.
        let is_in_frame = load.from.address_registers() == Registers::of(RSP.0);
        let fits = user.source_width() == loaded
            || is_in_frame && (user.source_width(), loaded) == (Width::Double, Width::Quad);
        return fits.then_some(Integer { from: load.from, ..user });
    }
    (user.operation.only_sets_flags() && user.to == Operand::Register(register)).then_some(())?;
    let (operation, from) = match user.operation {
        Operation::Test if user.from == user.to => (Operation::Compare, Operand::Immediate(0)),
        _ if user.from == user.to => return None,
        operation => (operation, user.from),
    };
    let from = match from {
        _ if user.width == loaded => from,
        // Two numbers without a sign compare alike at any width that holds them.
        Operand::Immediate(value) if matches!(load.operation, Operation::ZeroExtend(_)) && user.width > loaded => {
            let fits = (0..1 << (8 * loaded as u32)).contains(&value);
            (fits && live.has_only_flags(Registers::ZERO | Registers::CARRY)).then_some(())?;
            Operand::Immediate(loaded.sign_extend(value))
        }
        _ => return None,
    };
    // An immediate of two bytes stalls Intel's decoders.
    let stalls =
        matches!(from, Operand::Immediate(value) if operation == Operation::Test || i8::try_from(value).is_err());
    (loaded != Width::Word || !stalls).then_some(Integer { operation, width: loaded, to: load.from, from })
}

/// The change at `at` is followed by a store to where the load read. This removes that store.
fn update_in_place(nodes: &mut Nodes, at: usize, load: Integer, change: Integer) -> Option<Integer> {
    let register = load.to.register()?;
    let width = load.source_width();
    let operands = load.from.registers() | change.from.registers();
    (load.operation != Operation::Lea && !operands.has(register) && !change.from.is_memory()).then_some(())?;
    let store = Integer { operation: Operation::Move, width, to: load.from, from: load.to };
    let end = next_user(nodes, at, &store, register)?;
    (nodes.all[end].integer() == Some(store) && !nodes.all[end].live_after.has(register)).then_some(())?;
    let is_narrower = change.width > width && !nodes.all[at].live_after.meets(Registers::FLAGS);
    (change.width == width || is_narrower).then_some(())?;
    let from = match change.from {
        Operand::Immediate(value) if width == Width::Word && i8::try_from(value).is_err() => return None,
        Operand::Immediate(value) => Operand::Immediate(width.sign_extend(value)),
        other => other,
    };
    nodes.all[end].set(Op::Removed);
    Some(Integer { operation: change.operation, width, to: load.from, from })
}
