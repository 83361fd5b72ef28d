//! Rematerialisation: makes each constant and address again where it is used.
//!
//! ```text
//! v1 = iconst 0x123456789        call f()
//! call f()                  =>   v3 = iconst 0x123456789
//! v2 = iadd v0, v1               v2 = iadd v0, v3
//! ```
//!
//! The register allocator cannot recompute a value, so one defined at the top of the function would
//! be spilled. Only in a loop without calls do the dearer ones keep a register.

use cranelift_codegen::ir::{Block, Function, Inst, Value};
use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use crate::codegen::selection::{copy, is_encoded, is_small_integer, leaf};
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{for_each_operand, map_operands, terminator};
use crate::opt::analysis::effects::{clobbers_registers, is_real_call};
use crate::opt::analysis::loops::{LoopId, Loops};

/// Registers that a loop may spend on constants: integer ones, and floating or vector ones.
const IN_LOOP: [usize; 2] = [4, 8];

/// A loop of more blocks may not use a given constant on most iterations.
const SMALL_LOOP: usize = 12;

type Copies = SmallVec<[(Value, Value); 8]>;

pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>) {
    let mut in_loop = SecondaryMap::<LoopId, Option<Copies>>::new();
    for (id, body) in &loops.all {
        if body.innermost && body.blocks.len() <= SMALL_LOOP && !has_hot_call(func, loops, id, cold) {
            in_loop[id] = Some(Copies::new());
        }
    }
    for &block in cfg.order() {
        let around = loops.of(block).filter(|_| !cold.contains(block));
        let mut recent = Copies::new();
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            let mut has_leaf = false;
            for_each_operand(func, inst, |value| has_leaf |= leaf(func, value).is_some());
            let (opcode, is_call) = (func.dfg.insts[inst].opcode(), is_real_call(func, inst));
            let mut positions = 0..;
            if has_leaf {
                map_operands(func, inst, |func, value| {
                    let position = positions.next().unwrap_or_default();
                    let Some(source) = leaf(func, value).filter(|_| !is_encoded(func, inst, position, value)) else {
                        return value;
                    };
                    if is_call || opcode.is_terminator() || is_small_integer(func, value) {
                        return copy(func, source, inst);
                    }
                    let held = around.and_then(|id| {
                        let preheader = cfg.dominator(loops.all[id].header)?;
                        hold(func, in_loop[id].as_mut()?, source, terminator(func, preheader))
                    });
                    held.unwrap_or_else(|| reuse(func, &mut recent, source, inst))
                });
            }
            if is_call {
                recent.clear();
            }
        }
    }
}

fn has_hot_call(func: &Function, loops: &Loops, id: LoopId, cold: &EntitySet<Block>) -> bool {
    let hot = loops.all[id].blocks.iter().filter(|&&block| !cold.contains(block));
    hot.flat_map(|&block| func.layout.block_insts(block)).any(|inst| clobbers_registers(func, inst))
}

fn find(copies: &Copies, original: Value) -> Option<Value> {
    copies.iter().find(|&&(value, _)| value == original).map(|&(_, copy)| copy)
}

/// A copy kept for the whole loop, if there is a register to spare.
fn hold(func: &mut Function, held: &mut Copies, source: Inst, position: Inst) -> Option<Value> {
    let original = func.dfg.first_result(source);
    find(held, original).or_else(|| {
        let class = |value| usize::from(!func.dfg.value_type(value).is_int());
        let taken = held.iter().filter(|&&(value, _)| class(value) == class(original)).count();
        let made = (taken < IN_LOOP[class(original)]).then(|| copy(func, source, position))?;
        held.push((original, made));
        Some(made)
    })
}

/// A copy shared with the last few uses in the block.
fn reuse(func: &mut Function, recent: &mut Copies, source: Inst, position: Inst) -> Value {
    let original = func.dfg.first_result(source);
    find(recent, original).unwrap_or_else(|| {
        if recent.len() == 4 {
            recent.remove(0);
        }
        let made = copy(func, source, position);
        recent.push((original, made));
        made
    })
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, transform};

    #[test]
    fn a_constant_is_made_again_unless_it_fits_in_its_user() {
        let text = "function %f(i64) -> i64 {
            block0(v0: i64):
                v1 = iconst.i64 5
                jump block1
            block1:
                v2 = iadd v0, v1
                v3 = isub v1, v2
                return v3
            }";
        let func =
            transform(text, &[&[1]], |func, cfg| super::run(func, cfg, &Default::default(), &Default::default()));
        assert_eq!(count(&func, Opcode::Iconst), 2);
    }
}
