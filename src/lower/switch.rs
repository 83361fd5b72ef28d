//! `switch`. Cases that lie densely enough become jump tables, and a binary search finds the table
//! or the single case. Cranelift's own `Switch` makes tables only of cases without any gap.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder, types};

use super::builder::Builder;
use super::jumps::Destination;
use super::value::Scalar;
use super::{Lowering, expr, statement};
use crate::sema::program::{StmtKind, Switch};

/// Fewer arms than this are compared one by one.
const SMALLEST_TABLE: usize = 4;

/// A table may have this many entries for each arm in it.
const ENTRIES_PER_ARM: u128 = 10;

/// Consecutive values, extended by the signedness of their type, that go to one block.
#[derive(Clone, Copy)]
struct Arm {
    low: i128,
    high: i128,
    block: Block,
}

fn distance(low: i128, high: i128) -> u128 {
    high.wrapping_sub(low) as u128
}

pub fn lower(cx: &mut Lowering, switch: &Switch) {
    merge_adjacent_labels(cx, switch);
    let exit = cx.code.block();
    if cx.code.is_live() {
        let (value, scalar) = (expr::scalar(cx, switch.value), cx.scalar_of(switch.value));
        let default = switch.default.map_or(exit, |label| cx.jumps.block_of(&mut cx.code, label));
        let mut arms: Vec<Arm> = Vec::with_capacity(switch.cases.len());
        for case in &switch.cases {
            let block = cx.jumps.block_of(&mut cx.code, case.label);
            match arms.last_mut() {
                _ if block == default => {}
                Some(last) if last.block == block && distance(last.high, case.low) == 1 => last.high = case.high,
                _ => arms.push(Arm { low: case.low, high: case.high, block }),
            }
        }
        Dispatch { value, scalar, default, has_tables: cx.options.jump_tables }.lower(&mut cx.code, &arms);
    }
    let outer = cx.jumps.break_to.replace(Destination { block: exit, guard: cx.jumps.guard });
    statement::followed_by(cx, switch.body, exit);
    cx.jumps.break_to = outer;
    cx.code.enter(exit);
}

fn merge_adjacent_labels(cx: &mut Lowering, switch: &Switch) {
    let body = cx.body;
    let StmtKind::Block(statements) = body.stmts[switch.body].kind else { return };
    for pair in body.stmt_lists[statements].windows(2) {
        if let (StmtKind::Label(first), StmtKind::Label(second)) = (body.stmts[pair[0]].kind, body.stmts[pair[1]].kind)
            && body.labels[first].name.is_none()
            && body.labels[second].name.is_none()
        {
            cx.jumps.merge_label(&mut cx.code, second, first);
        }
    }
}

/// Splits the arms into runs that are dense enough for a table, and single arms.
fn clusters(mut arms: &[Arm]) -> Vec<&[Arm]> {
    let mut clusters = Vec::new();
    while let Some(first) = arms.first() {
        let is_dense = |&(index, arm): &(usize, &Arm)| {
            distance(first.low, arm.high) < ENTRIES_PER_ARM * (index + SMALLEST_TABLE) as u128
        };
        let dense = arms.iter().enumerate().take_while(is_dense).count();
        let (cluster, rest) = arms.split_at(if dense >= SMALLEST_TABLE { dense } else { 1 });
        clusters.push(cluster);
        arms = rest;
    }
    clusters
}

struct Dispatch {
    value: ir::Value,
    scalar: Scalar,
    default: Block,
    has_tables: bool,
}

impl Dispatch {
    fn lower(&self, code: &mut Builder, arms: &[Arm]) {
        match code.known(self.value).zip(self.scalar.int_repr()) {
            Some((bits, repr)) => {
                let value = repr.wrap(bits.into());
                let taken = arms.iter().find(|arm| (arm.low..=arm.high).contains(&value));
                code.jump(taken.map_or(self.default, |arm| arm.block));
            }
            None if self.has_tables => self.search(code, &clusters(arms)),
            None => self.search(code, &Vec::from_iter(arms.chunks(1))),
        }
    }

    fn search(&self, code: &mut Builder, clusters: &[&[Arm]]) {
        if clusters.len() < SMALLEST_TABLE {
            for (index, cluster) in clusters.iter().enumerate() {
                if index + 1 == clusters.len() {
                    return self.try_cluster(code, cluster, self.default);
                }
                let missed = code.block();
                self.try_cluster(code, cluster, missed);
                code.enter(missed);
            }
            return code.jump(self.default);
        }
        let (below, above) = clusters.split_at(clusters.len() / 2);
        let blocks = [code.block(), code.block()];
        let less = if self.scalar.is_signed() { IntCC::SignedLessThan } else { IntCC::UnsignedLessThan };
        let is_below = self.compare(code, less, self.value, above[0][0].low as u128);
        code.branch(is_below, blocks[0], blocks[1]);
        for (block, half) in blocks.into_iter().zip([below, above]) {
            code.enter(block);
            self.search(code, half);
        }
    }

    fn compare(&self, code: &mut Builder, test: IntCC, value: ir::Value, constant: u128) -> ir::Value {
        let constant = code.constant(self.scalar.clif(), constant);
        code.ins().icmp(test, value, constant)
    }

    /// Goes to `missed` if the value is outside the cluster's range.
    fn try_cluster(&self, code: &mut Builder, cluster: &[Arm], missed: Block) {
        let (first, last) = (cluster[0], cluster[cluster.len() - 1]);
        let span = distance(first.low, last.high);
        if span == 0 {
            let equal = self.compare(code, IntCC::Equal, self.value, first.low as u128);
            return code.branch(equal, first.block, missed);
        }
        let mut index = self.value;
        if first.low != 0 {
            let low = code.constant(self.scalar.clif(), first.low as u128);
            index = code.ins().isub(index, low);
        }
        // A table checks the range of its 32-bit index itself.
        if cluster.len() == 1 || self.scalar.bytes() > 4 {
            let within = self.compare(code, IntCC::UnsignedLessThanOrEqual, index, span);
            if cluster.len() == 1 {
                return code.branch(within, first.block, missed);
            }
            let table = code.block();
            code.branch(within, table, missed);
            code.enter(table);
        }
        let mut targets = vec![self.default; span as usize + 1];
        for arm in cluster {
            targets[distance(first.low, arm.low) as usize..=distance(first.low, arm.high) as usize].fill(arm.block);
        }
        let index = code.resize(index, types::I32, false);
        code.branch_table(index, &targets, missed);
    }
}
