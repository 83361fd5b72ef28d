//! `switch`. Cases that lie densely enough become jump tables, and a binary search finds the table
//! or the single case. A narrow cluster with few destinations tests bits instead. Cranelift's own `Switch` makes tables only of cases without any gap.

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

/// Up to this many tests of a bit are faster than a jump through a table.
const MAX_BIT_TESTS: usize = 3;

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

/// For a narrow cluster that leads to few blocks, the values that lead to each, as bits from the lowest.
fn bit_sets(cluster: &[Arm]) -> Option<Vec<(Block, u64)>> {
    let mut sets = Vec::<(Block, u64)>::new();
    for arm in cluster {
        let [low, high] = [arm.low, arm.high].map(|value| distance(cluster[0].low, value));
        let bits = (high < 64).then(|| u64::MAX >> (63 - high) & u64::MAX << low)?;
        match sets.iter().position(|set| set.0 == arm.block) {
            Some(known) => sets[known].1 |= bits,
            None if sets.len() < MAX_BIT_TESTS => sets.push((arm.block, bits)),
            None => return None,
        }
    }
    Some(sets)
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

    /// `index` has been found within the span already if it has more than 32 bits.
    fn test_bits(&self, code: &mut Builder, index: ir::Value, span: u128, sets: &[(Block, u64)], missed: Block) {
        if self.scalar.bytes() <= 4 {
            let (within, tests) = (self.compare(code, IntCC::UnsignedLessThanOrEqual, index, span), code.block());
            code.branch(within, tests, missed);
            code.enter(tests);
        }
        let ty = if span < 32 { types::I32 } else { types::I64 };
        let (one, index) = (code.constant(ty, 1), code.resize(index, types::I32, false));
        let bit = code.ins().ishl(one, index);
        for &(block, set) in sets {
            let (set, next) = (code.constant(ty, set.into()), code.block());
            let is_member = code.ins().band(bit, set);
            code.branch(is_member, block, next);
            code.enter(next);
        }
        code.jump(self.default);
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
        if let Some(sets) = bit_sets(cluster) {
            return self.test_bits(code, index, span, &sets, missed);
        }
        let mut targets = vec![self.default; span as usize + 1];
        for arm in cluster {
            targets[distance(first.low, arm.low) as usize..=distance(first.low, arm.high) as usize].fill(arm.block);
        }
        let index = code.resize(index, types::I32, false);
        code.branch_table(index, &targets, missed);
    }
}
