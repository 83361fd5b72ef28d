//! Induction variable widening: a 32-bit counter that is extended in every iteration gets 64 bits itself.
//!
//! ```text
//! for (int i = 0; i < n; i++)   =>   for (long i = 0; (int)i < n; i++)
//!     a[(long)i] = 0;                    a[i] = 0;
//! ```
//!
//! The loop's own tests must show that the counter never wraps, so this holds under `-fwrapv` too.

use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, InstructionData, Opcode, Value, ValueDef, types};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{before, constant, replace_instruction, sign_extend};
use crate::opt::analysis::counters::BoundedCounter;
use crate::opt::analysis::loops::Loops;

/// Expects preheaders. Says whether it changed anything.
pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops) -> bool {
    let mut extensions = FxHashMap::<Value, SmallVec<[Inst; 2]>>::default();
    let in_loops = cfg.order().iter().filter(|&&block| loops.of(block).is_some());
    for inst in in_loops.flat_map(|&block| func.layout.block_insts(block)) {
        if let InstructionData::Unary { opcode: Opcode::Sextend | Opcode::Uextend, arg } = func.dfg.insts[inst]
            && matches!(func.dfg.value_def(arg), ValueDef::Param(..))
            && [arg, func.dfg.first_result(inst)].map(|value| func.dfg.value_type(value)) == [types::I32, types::I64]
        {
            extensions.entry(arg).or_default().push(inst);
        }
    }
    // Every decision is made while the tests still name the narrow counters.
    let mut counters = Vec::new();
    for header in loops.all.values().map(|body| body.header) {
        for (position, parameter) in func.dfg.block_params(header).iter().enumerate() {
            let uses = extensions.remove(parameter).unwrap_or_default();
            counters.extend(Counter::new(func, cfg, header, position, uses));
        }
    }
    counters.iter().for_each(|counter| counter.widen(func));
    !counters.is_empty()
}

struct Counter {
    header: Block,
    position: usize,
    entry: Edge,
    latch: Edge,
    step: i64,
    extension: Opcode,
    extensions: SmallVec<[Inst; 2]>,
}

impl Counter {
    fn new(
        func: &Function,
        cfg: &Cfg,
        header: Block,
        position: usize,
        mut extensions: SmallVec<[Inst; 2]>,
    ) -> Option<Self> {
        let extension = func.dfg.insts[*extensions.first()?].opcode();
        extensions.retain(|&mut inst| func.dfg.insts[inst].opcode() == extension);
        let parameter = func.dfg.block_params(header)[position];
        let BoundedCounter { entry, latch, step } =
            BoundedCounter::new(func, cfg, parameter, extension == Opcode::Sextend)?;
        Some(Self { header, position, entry, latch, step, extension, extensions })
    }

    fn widen(&self, func: &mut Function) {
        let (narrow, next) =
            (func.dfg.block_params(self.header)[self.position], self.latch.argument(func, self.position));
        let wide = func.dfg.replace_block_param(narrow, types::I64);
        let first = func.layout.first_inst(self.header).expect("a block ends in a terminator");
        before(func, first).ins().with_result(narrow).ireduce(types::I32, wide);
        self.extensions.iter().for_each(|&inst| replace_instruction(func, inst, wide));

        let addition = func.dfg.value_def(next).unwrap_inst();
        let wide_next = before(func, addition).ins().iadd_imm_s(wide, self.step);
        func.dfg.insts[addition] = InstructionData::Unary { opcode: Opcode::Ireduce, arg: wide_next };
        let start = self.entry.argument(func, self.position);
        let known = constant(func, start);
        let mut cursor = before(func, self.entry.branch);
        let wide_start = match (known, self.extension) {
            (Some(bits), Opcode::Sextend) => cursor.ins().iconst(types::I64, sign_extend(bits, types::I32)),
            (Some(bits), _) => cursor.ins().iconst(types::I64, bits as i64),
            (None, Opcode::Sextend) => cursor.ins().sextend(types::I64, start),
            (None, _) => cursor.ins().uextend(types::I64, start),
        };
        for (edge, value) in [(self.entry, wide_start), (self.latch, wide_next)] {
            let mut arguments = edge.arguments(func);
            arguments[self.position] = value;
            edge.redirect(func, self.header, &arguments);
        }
    }
}
