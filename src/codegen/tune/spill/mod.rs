//! A function goes in, and comes out with the stores and reloads that let its values fit the registers.
//!
//! ```text
//! v1 = ...                              v1 = ...; store v1, ss0
//! loop that needs every register   =>   loop that needs every register
//! use v1                                v2 = load ss0; use v2
//! ```
//!
//! Cranelift's allocator weighs a value by its uses over its length, knows no branch frequencies, and
//! splits a value at most twice, in linear order, before it gives up on it. So the long-lived values
//! of an interpreter or a compressor lose to short ones on rare paths. Here the choices are made
//! first, by estimated frequency, and the allocator is left to name the registers:
//!
//! 1. Values joined by block parameters form webs, as they will in the allocator.
//! 2. The webs that would cost most to save around calls get the callee-saved registers.
//! 3. From the busiest down, each web keeps a register wherever one is left, and is otherwise in a slot.

mod fixed;
mod plan;
mod rewrite;
mod webs;

use cranelift_codegen::ir::Function;

use self::plan::{Plan, Planner};
use self::webs::{Positions, Range, RegisterClass, Web, Webs};
use crate::ir::cfg::Cfg;
use crate::opt::analysis::frequency::Frequencies;
use crate::target::machine::Machine;

/// The stores and reloads that a callee-saved register must spare before it is worth its own.
const OPENING_COST: f32 = 1.9;

/// A set of positions.
struct Occupancy(Vec<u64>);

impl Occupancy {
    fn new(positions: &Positions) -> Self {
        Self(vec![0; positions.len().div_ceil(64)])
    }

    fn words((start, end): Range) -> impl Iterator<Item = (usize, u64)> {
        let words = if start < end { start / 64..end.div_ceil(64) } else { 0..0 };
        words.map(move |word| {
            let (low, high) = (start.saturating_sub(word * 64), (end - word * 64).min(64));
            (word as usize, u64::MAX >> (64 - high) & u64::MAX << low)
        })
    }

    fn meets(&self, range: Range) -> bool {
        Self::words(range).any(|(word, bits)| self.0[word] & bits != 0)
    }

    fn insert(&mut self, range: Range) {
        Self::words(range).for_each(|(word, bits)| self.0[word] |= bits);
    }

    /// Takes all the ranges, if all are free.
    fn claim(&mut self, ranges: &[Range]) -> bool {
        let is_free = !ranges.iter().any(|&range| self.meets(range));
        if is_free {
            ranges.iter().for_each(|&range| self.insert(range));
        }
        is_free
    }
}

/// How many registers of one class are in use at each position.
struct Pressure {
    counts: Vec<u16>,
    limit: u16,
    full: Occupancy,
}

impl Pressure {
    fn new(positions: &Positions, limit: u16) -> Self {
        Self { counts: vec![0; positions.len()], limit, full: Occupancy::new(positions) }
    }

    fn add(&mut self, (start, end): Range) {
        for position in start..end {
            let count = &mut self.counts[position as usize];
            *count = count.saturating_add(1);
            if *count == self.limit {
                self.full.insert((position, position + 1));
            }
        }
    }
}

/// Keeps `cfg` up to date. Leaves aliases and unused block parameters.
pub fn run(func: &mut Function, cfg: &mut Cfg, frequencies: &Frequencies, machine: &Machine) {
    let positions = Positions::new(func, cfg);
    let Some(webs) = Webs::new(func, cfg, &positions, frequencies) else { return };
    let mut planner = Planner::new(func, cfg, &positions, &webs, frequencies);
    let preserved = choose_preserved(&positions, &webs, &mut planner, machine.callee_saved);

    let mut pressures = machine.available.map(|limit| Pressure::new(&positions, limit));
    webs.brief.iter().for_each(|&(class, range)| pressures[class as usize].add(range));
    let mut order: Vec<usize> = (0..webs.all.len()).collect();
    order.sort_by(|&a, &b| webs.all[b].density.total_cmp(&webs.all[a].density));
    let mut plans: Vec<Plan> = Vec::new();
    for index in order {
        let (web, yields_to_calls) = (&webs.all[index], !preserved[index]);
        let pressure = &mut pressures[web.class as usize];
        if yields_to_calls && crosses_call(&positions, web)
            || web.ranges.iter().any(|&range| pressure.full.meets(range))
        {
            let plan = planner.plan(index, yields_to_calls, &pressure.full);
            plan.held.iter().for_each(|&range| pressure.add(range));
            plans.push(plan);
        } else {
            web.ranges.iter().for_each(|&range| pressure.add(range));
        }
    }
    rewrite::apply(func, cfg, &positions, &webs, &plans, &preserved, machine);
}

fn crosses_call(positions: &Positions, web: &Web) -> bool {
    web.ranges.iter().any(|&range| positions.has_call_within(range))
}

/// For each web, whether it stays in a register across calls.
fn choose_preserved(positions: &Positions, webs: &Webs, planner: &mut Planner, callee_saved: usize) -> Vec<bool> {
    let nowhere = Occupancy::new(positions);
    let crossing = webs
        .all
        .iter()
        .enumerate()
        .filter(|(_, web)| web.class == RegisterClass::Integer && crosses_call(positions, web));
    let mut savings: Vec<(usize, f32)> =
        crossing.map(|(index, _)| (index, planner.plan(index, true, &nowhere).cost)).collect();
    savings.sort_by(|a, b| b.1.total_cmp(&a.1));
    let (mut preserved, mut registers) = (vec![false; webs.all.len()], Vec::<Occupancy>::new());
    for (index, saving) in savings {
        let ranges = &webs.all[index].ranges;
        preserved[index] = registers.iter_mut().any(|register| register.claim(ranges));
        if !preserved[index] && registers.len() < callee_saved && saving > OPENING_COST {
            registers.push(Occupancy::new(positions));
            preserved[index] = registers.last_mut().is_some_and(|register| register.claim(ranges));
        }
    }
    preserved
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use super::*;
    use crate::opt::analysis::loops::Loops;
    use crate::opt::scalar::dce::Dce;
    use crate::opt::testing::{count, target, transform};

    /// A loop that passes this many values round in a ring, and returns them all.
    fn reloads_in_ring(size: usize) -> usize {
        let list = |item: &dyn Fn(usize) -> String| (0..size).map(item).collect::<Vec<_>>().join(", ");
        let starts: String = (0..size).map(|index| format!("v{} = iconst.i64 {index}\n", 100 + index)).collect();
        let text = format!(
            "function %f(i64) -> {} {{
            block0(v0: i64):
                {starts}
                jump block1(v0, {})
            block1(v1: i64, {}):
                v2 = iconst.i64 -1
                v3 = iadd v1, v2
                v4 = imul v200, v1
                brif v3, block1(v3, {}), block2
            block2:
                return {}
            }}",
            list(&|_| "i64".into()),
            list(&|index| format!("v{}", 100 + index)),
            list(&|index| format!("v{}: i64", 200 + index)),
            list(&|index| if index + 1 == size { "v4".into() } else { format!("v{}", 201 + index) }),
            list(&|index| format!("v{}", 200 + index)),
        );
        let func = transform(&text, &[&[1], &[50]], |func, cfg| {
            let mut loops = Loops::default();
            loops.compute(cfg);
            let frequencies = Frequencies::estimate(func, cfg, &loops, &Default::default());
            run(func, cfg, &frequencies, target().machine());
            Dce::default().run(func, cfg);
        });
        count(&func, Opcode::Load)
    }

    #[test]
    fn values_go_to_slots_only_when_registers_run_out() {
        assert_eq!(reloads_in_ring(6), 0);
        assert!(reloads_in_ring(20) >= 20 - usize::from(target().machine().available[0]));
    }
}
