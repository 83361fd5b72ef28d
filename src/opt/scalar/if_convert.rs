//! If-conversion replaces short branches with computation: a choice between cheap values becomes `select`, and
//! two tests of one value against constants become one test of a range.
//!
//! ```text
//! if (a < b) x = a; else x = b;   =>   x = select(a < b, a, b);
//! if (c >= '0' && c <= '9') ...        if ((unsigned)(c - '0') <= 9) ...
//! ```

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, InstructionData, Opcode, Value};

use crate::ir::cfg::{Cfg, Edge, Values};
use crate::ir::instruction::{before, definition, is_word, keep_destination, mask, move_before, terminator};
use crate::opt::analysis::conditions::{Condition, Range};
use crate::opt::analysis::effects::cost;
use crate::opt::analysis::globals::Globals;
use crate::opt::rules;

/// The most instructions run needlessly, `select`s included, to spare a branch.
const BUDGET: u32 = 6;

/// Says whether it changed anything, leaving `cfg` out of date.
pub fn run(func: &mut Function, globals: Globals, cfg: &Cfg) -> bool {
    let mut changed = false;
    for &block in cfg.order().iter().rev() {
        let branch = terminator(func, block);
        if func.dfg.insts[branch].opcode() == Opcode::Brif {
            let [yes, no] = [0, 1].map(|slot| Edge { from: block, branch, slot });
            changed |= merge_tests(func, globals, cfg, [yes, no])
                .or_else(|| merge_tests(func, globals, cfg, [no, yes]))
                .is_some();
            changed |= convert(func, globals, cfg, func.dfg.inst_args(branch)[0], [yes, no]).is_some();
        }
    }
    changed
}

/// The cost of the target of `edge`, if only that edge leads there and it may run needlessly.
fn speculation_cost(func: &Function, globals: Globals, cfg: &Cfg, edge: Edge) -> Option<u32> {
    let block = edge.target(func);
    if cfg.predecessors(block) != [edge] || func.dfg.num_block_params(block) > 0 || func.layout.is_cold(block) {
        return None;
    }
    let last = terminator(func, block);
    func.layout.block_insts(block).filter(|&inst| inst != last).try_fold(0, |total, inst| {
        let is_cheap = func.dfg.inst_results(inst).iter().all(|&result| is_word(func.dfg.value_type(result)))
            && func.dfg.inst_args(inst).iter().all(|&operand| is_word(func.dfg.value_type(operand)));
        let is_harmless = rules::may_speculate(func, globals, inst);
        Some(total + cost(func, inst)).filter(|&total| is_cheap && is_harmless && total <= BUDGET)
    })
}

fn speculate(func: &mut Function, block: Block, position: Inst) {
    while let Some(inst) = func.layout.first_inst(block).filter(|&inst| inst != terminator(func, block)) {
        move_before(func, inst, position);
    }
}

fn convert(func: &mut Function, globals: Globals, cfg: &Cfg, test: Value, edges: [Edge; 2]) -> Option<()> {
    // Each side is an edge to the join, either directly or out of an arm.
    let side = |edge: Edge| {
        let arm = edge.target(func);
        let out = Edge { from: arm, branch: terminator(func, arm), slot: 0 };
        let is_jump = func.dfg.insts[out.branch].opcode() == Opcode::Jump;
        speculation_cost(func, globals, cfg, edge).filter(|_| is_jump).map_or((edge, 0), |cost| (out, cost))
    };
    let [(yes, yes_cost), (no, no_cost)] = edges.map(side);
    let join = Some(yes.target(func)).filter(|&join| join == no.target(func))?;
    let pairs: Vec<(Value, Value)> = yes.arguments(func).into_iter().zip(no.arguments(func)).collect();
    let differing = || pairs.iter().filter(|(a, b)| a != b);
    let is_selectable = |&(a, b): &(Value, Value)| is_word(func.dfg.value_type(a)) || is_extremum(func, test, a, b);
    if !differing().all(is_selectable) || yes_cost + no_cost + 2 * differing().count() as u32 > BUDGET {
        return None;
    }
    let branch = edges[0].branch;
    for arm in [yes.from, no.from].into_iter().filter(|&arm| arm != edges[0].from) {
        speculate(func, arm, branch);
    }
    let choose = |(a, b)| if a == b { a } else { before(func, branch).ins().select(test, a, b) };
    let arguments: Values = pairs.into_iter().map(choose).collect();
    edges[0].redirect(func, join, &arguments);
    keep_destination(func, branch, 0);
    Some(())
}

/// Cranelift selects between floats by branching, unless one instruction finds the lesser or greater.
fn is_extremum(func: &Function, test: Value, a: Value, b: Value) -> bool {
    matches!(definition(func, test), Some(InstructionData::FloatCompare { cond: FloatCC::LessThan, args, .. })
        if args == [a, b] || args == [b, a])
}

/// `onward` leads to a second test, one of whose ways out is the same as `out`.
fn merge_tests(func: &mut Function, globals: Globals, cfg: &Cfg, [onward, out]: [Edge; 2]) -> Option<()> {
    speculation_cost(func, globals, cfg, onward).filter(|&cost| cost <= 1)?;
    let second = onward.target(func);
    let mut ways = Edge::leaving(func, second);
    let is_out = |edge: Edge| edge.target(func) == out.target(func) && edge.arguments(func) == out.arguments(func);
    let passing = match (ways.next()?, ways.next()?) {
        (first, other) if is_out(other) => first,
        (other, last) => Some(last).filter(|_| is_out(other))?,
    };
    let (first_test, second_test) = (Condition::along(func, onward)?, Condition::along(func, passing)?);
    let (value, ty) = (first_test.left, func.dfg.value_type(first_test.left));
    let range =
        intersection(first_test.range(ty)?, second_test.range(ty).filter(|_| second_test.left == value)?, mask(ty))?;

    let (target, arguments) = (passing.target(func), passing.arguments(func));
    speculate(func, second, onward.branch);
    let mut cursor = before(func, onward.branch);
    let [first, span] = [range.first, range.span].map(|bits| cursor.ins().iconst(ty, bits as i64));
    let distance = cursor.ins().isub(value, first);
    let code = if onward.slot == 0 { IntCC::UnsignedLessThanOrEqual } else { IntCC::UnsignedGreaterThan };
    let test = cursor.ins().icmp(code, distance, span);
    func.dfg.inst_args_mut(onward.branch)[0] = test;
    onward.redirect(func, target, &arguments);
    Some(())
}

/// Unless it is empty or in two parts.
fn intersection(a: Range, b: Range, all: u64) -> Option<Range> {
    let start = b.first.wrapping_sub(a.first) & all;
    let end = start.wrapping_add(b.span) & all;
    let start = match (start <= end, start <= a.span) {
        (true, true) => start,
        (false, false) => 0,
        _ => return None,
    };
    Some(Range { first: a.first.wrapping_add(start) & all, span: end.min(a.span) - start })
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, globals, transform};

    fn branches_after(arm: &str) -> usize {
        let text = format!(
            "function %f(i64, i64) -> i64 {{
            block0(v0: i64, v1: i64):
                brif v0, block1, block2(v1)
            block1:
                v2 = {arm}
                jump block2(v2)
            block2(v3: i64):
                return v3
            }}"
        );
        count(&transform(&text, &[&[0, 6], &[2, 6]], |func, cfg| _ = super::run(func, globals(), cfg)), Opcode::Brif)
    }

    #[test]
    fn only_an_arm_that_cannot_fault_is_run_needlessly() {
        assert_eq!(["iadd v1, v0", "udiv v1, v0", "load.i64 notrap v0"].map(branches_after), [0, 1, 1]);
    }

    #[test]
    fn two_bounds_become_one_range() {
        let inputs: Vec<[u64; 1]> = (0..256).map(|byte| [byte]).collect();
        for (first, second, branches) in [("sge", "sle", 1), ("uge", "slt", 2), ("ne", "ne", 2), ("slt", "ult", 1)] {
            let text = format!(
                "function %f(i8) -> i8 {{
                block0(v0: i8):
                    v1 = iconst.i8 48
                    v2 = iconst.i8 57
                    v3 = icmp {first} v0, v1
                    brif v3, block1, block3
                block1:
                    v4 = icmp {second} v0, v2
                    brif v4, block2, block3
                block2:
                    return v1
                block3:
                    return v2
                }}"
            );
            let inputs: Vec<&[u64]> = inputs.iter().map(|input| &input[..]).collect();
            let func = transform(&text, &inputs, |func, cfg| _ = super::run(func, globals(), cfg));
            assert_eq!(count(&func, Opcode::Brif), branches, "{first} {second}");
        }
    }
}
