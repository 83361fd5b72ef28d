//! For the passes' tests: reads CLIF text, runs a pass on it, and checks with an interpreter that the
//! function still computes what it did.

use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value};
use cranelift_codegen::{settings, verify_function};
use rustc_hash::FxHashMap;

use super::analysis::globals::{Globals, Interposable};
use super::scalar::fold::evaluate;
use super::{Inspection, Inspector, OptLevel, Pipeline};
use crate::ir::LoweredFunction;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{destination_for, entry_block, instructions, mask};
use crate::sema::program::{GlobalId, Inlining, Program};
use crate::sema::types::Types;
use crate::source::Interner;
use crate::target::Target;

pub fn parse(text: &str) -> Function {
    cranelift_reader::parse_functions(text).expect("the test's CLIF parses").remove(0)
}

pub fn target() -> Target {
    Target::new(Target::SUPPORTED[0].parse().expect("a triple")).expect("a known target")
}

pub fn globals() -> Globals<'static> {
    let (globals, file_scope_asm, asms, semantics) = Default::default();
    let program = Program {
        types: Types::new(&target()),
        globals,
        file_scope_asm,
        asms,
        refusals: Default::default(),
        semantics,
    };
    Globals { program: Box::leak(Box::new(program)), interposable: Interposable::None }
}

pub fn count(func: &Function, opcode: Opcode) -> usize {
    instructions(func).filter(|&inst| func.dfg.insts[inst].opcode() == opcode).count()
}

/// The text of the first block that holds `opcode`, such as `block2`.
pub fn block_with(func: &Function, opcode: Opcode) -> String {
    let inst = instructions(func).find(|&inst| func.dfg.insts[inst].opcode() == opcode).expect("it is there");
    func.layout.inst_block(inst).expect("it is in the layout").to_string()
}

/// The function in `text` after `pass`, which must leave it valid and with the same results on `inputs`.
pub fn transform(text: &str, inputs: &[&[u64]], pass: impl FnOnce(&mut Function, &mut Cfg)) -> Function {
    let (original, mut func, mut cfg) = (parse(text), parse(text), Cfg::default());
    cfg.compute(&mut func);
    pass(&mut func, &mut cfg);
    cfg.compute(&mut func);
    func.dfg.resolve_all_aliases();
    if let Err(errors) = verify_function(&func, &settings::Flags::new(settings::builder())) {
        panic!("{errors}\n{func}");
    }
    for arguments in inputs {
        assert_eq!(execute(&func, arguments), execute(&original, arguments), "on {arguments:x?}\n{original}\n{func}");
    }
    func
}

pub fn lowered(clif: Function) -> LoweredFunction {
    LoweredFunction {
        id: GlobalId::from_u32(0),
        clif,
        inlining: Inlining::Never,
        pinned: false,
        grows_stack: false,
        has_buffers: false,
        computes_on_vectors: false,
        cpu: Default::default(),
        locals: Vec::new(),
        origins: Default::default(),
    }
}

/// Calls `work` with a pipeline that has been started at `-O2`, and that checks the IR after each pass.
pub fn with_pipeline(work: impl FnOnce(&mut Pipeline)) {
    let (level, target, program) = (OptLevel::O2, &target(), globals().program);
    let options = super::Options {
        level,
        for_size: false,
        inline: true,
        interposable: Interposable::None,
        keeps_recursion: false,
        vectorize: true,
        target,
    };
    let (inspection, names) = (Inspection { verify: true, ..Inspection::default() }, Interner::default());
    let inspector = Inspector::new(&inspection, program, &names);
    let mut pipeline = Pipeline::new(program, options, &inspector);
    pipeline.runner.start(level);
    work(&mut pipeline);
}

/// Folds, forwards loads and removes dead code.
pub fn simplify(func: &mut Function) {
    let mut function = lowered(func.clone());
    with_pipeline(|pipeline| pipeline.simplify_with_memory(&mut function));
    *func = function.clif;
}

pub fn simplified(text: &str, inputs: &[&[u64]]) -> Function {
    transform(text, inputs, |func, _| simplify(func))
}

/// Interprets integer code. Memory that was never written holds the low byte of its address.
pub fn execute(func: &Function, arguments: &[u64]) -> Vec<u64> {
    let (mut values, mut memory) = (FxHashMap::<Value, u64>::default(), FxHashMap::<u64, u8>::default());
    let (mut block, mut incoming) = (entry_block(func), arguments.to_vec());
    for _ in 0..100_000 {
        let parameters = func.dfg.block_params(block).iter().zip(&incoming);
        values.extend(parameters.map(|(&parameter, &bits)| (parameter, bits & mask(func.dfg.value_type(parameter)))));
        for inst in func.layout.block_insts(block) {
            let (data, operands) = (func.dfg.insts[inst], func.dfg.inst_args(inst));
            let address = || {
                values[&operands[operands.len() - 1]].wrapping_add_signed(data.load_store_offset().unwrap_or(0).into())
            };
            let bits = match data {
                _ if data.opcode() == Opcode::Return => return operands.iter().map(|value| values[value]).collect(),
                _ if data.opcode().is_branch() => {
                    let slot = operands.first().map_or(0, |test| destination_for(func, inst, values[test]));
                    let edge = Edge { from: block, branch: inst, slot: slot as u32 };
                    (block, incoming) =
                        (edge.target(func), edge.arguments(func).iter().map(|value| values[value]).collect());
                    continue;
                }
                InstructionData::Store { args: [value, _], .. } => {
                    let bytes =
                        values[&value].to_le_bytes().into_iter().take(func.dfg.value_type(value).bytes() as usize);
                    memory.extend((address()..).zip(bytes));
                    continue;
                }
                InstructionData::Load { opcode, .. } => {
                    let size = match opcode {
                        Opcode::Uload8 => 1,
                        _ => func.dfg.value_type(func.dfg.first_result(inst)).bytes().into(),
                    };
                    let byte = |at: u64| u64::from(memory.get(&at).copied().unwrap_or(at as u8));
                    (address()..address() + size).rev().fold(0, |bits, at| bits << 8 | byte(at))
                }
                InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } => values[&arg],
                InstructionData::StackAddr { stack_slot, offset, .. } => {
                    (u64::from(stack_slot.as_u32() + 1) << 32).wrapping_add_signed(offset.into())
                }
                _ => {
                    let ty = func.dfg.value_type(func.dfg.first_result(inst));
                    evaluate::integer(func, data, ty, |value| Some(values[&value])).expect("an integer operation")
                }
            };
            values.insert(func.dfg.first_result(inst), bits);
        }
    }
    panic!("the function does not return:\n{func}")
}
