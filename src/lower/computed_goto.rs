//! `goto *`. A label's address is its number, so the jump is a branch table.
//!
//! An interpreter's `goto *table[op]` skips the load and branches on `op` itself. All the jumps
//! through one table share a block, since a table for each would make the edges grow as the square.

use cranelift_codegen::ir::{self, Block, types};

use super::value::{Class, Scalar};
use super::{Lowering, convert, expr};
use crate::ir::UNREACHABLE;
use crate::sema::program::{Definition, ExprId, ExprKind, GlobalId, StaticData};

struct Dispatcher {
    /// `None` for the one that branches on a label's number.
    table: Option<GlobalId>,
    block: Block,
    index: ir::Value,
}

#[derive(Default)]
pub struct Dispatchers(Vec<Dispatcher>);

fn without_pointer_casts(cx: &Lowering, id: ExprId) -> ExprId {
    match cx.expr(id).kind {
        ExprKind::Convert(operand) if cx.class_of(operand) == Class::WORD => without_pointer_casts(cx, operand),
        _ => id,
    }
}

fn constant_table<'a>(cx: &Lowering<'a>, id: GlobalId) -> Option<&'a StaticData> {
    match &cx.program.globals[id].definition {
        Definition::Object(data) if data.read_only && data.relocations.is_empty() => Some(data),
        _ => None,
    }
}

/// The table and the index, if `target` is an element of a constant table.
fn table_lookup(cx: &Lowering, target: ExprId) -> Option<(GlobalId, ExprId)> {
    let ExprKind::Load(element) = cx.expr(without_pointer_casts(cx, target)).kind else { return None };
    let ExprKind::Deref(pointer) = cx.expr(element).kind else { return None };
    let ExprKind::PointerAdd(start, index) = cx.expr(pointer).kind else { return None };
    let ExprKind::AddressOf(array) = cx.expr(without_pointer_casts(cx, start)).kind else { return None };
    let ExprKind::Global(table) = cx.expr(array).kind else { return None };
    constant_table(cx, table)?;
    match cx.expr(index).kind {
        ExprKind::Convert(narrow) if matches!(cx.class_of(narrow), Class::Scalar(Scalar::Int(_))) => {
            Some((table, narrow))
        }
        _ => Some((table, index)),
    }
}

pub fn lower(cx: &mut Lowering, target: ExprId) {
    let (table, index) = table_lookup(cx, target).map_or((None, target), |(table, index)| (Some(table), index));
    let value = expr::scalar(cx, index);
    let value = convert::scalar(cx, value, cx.scalar_of(index), Scalar::UNSIGNED);
    let block = match cx.dispatchers.0.iter().find(|dispatcher| dispatcher.table == table) {
        Some(dispatcher) => dispatcher.block,
        None => {
            let block = cx.code.block();
            cx.dispatchers.0.push(Dispatcher { table, block, index: cx.code.parameter(block, types::I32) });
            block
        }
    };
    cx.code.jump_with(block, &[value]);
}

/// To be called once the whole body is lowered. Says whether there were any.
pub fn fill_dispatchers(cx: &mut Lowering) -> bool {
    let has_any = !cx.dispatchers.0.is_empty();
    for Dispatcher { table, block, index } in std::mem::take(&mut cx.dispatchers.0) {
        let labels = &cx.body.addressed_labels;
        let numbers: Vec<u64> = match table.and_then(|table| constant_table(cx, table)) {
            Some(data) => data.bytes.chunks(8).map(little_endian).collect(),
            None => (0..=labels.len() as u64).collect(),
        };
        let nowhere = cx.code.block();
        let block_of = |number: u64| cx.jumps.placed_block(*labels.get(usize::try_from(number).ok()?.checked_sub(1)?)?);
        let targets: Vec<Block> = numbers.into_iter().map(|number| block_of(number).unwrap_or(nowhere)).collect();
        cx.code.enter(block);
        cx.code.branch_table(index, &targets, nowhere);
        cx.code.enter(nowhere);
        cx.code.trap(UNREACHABLE);
    }
    has_any
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
