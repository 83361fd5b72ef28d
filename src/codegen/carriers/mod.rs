//! The last step before Cranelift for a function with vectors. Each instruction that Cranelift lacks becomes a
//! **carrier**: an operation for which it emits one instruction with operands of the same kinds. The carrier has a source
//! location of its own, by which finishing finds it, changes the opcode and keeps the registers.
//!
//! ```text
//! v2 = call _mm256_sad_epu8(v0, v1)   =>   @mark v2 = usub_sat.i8x16 v0, v1   =>   vpsadbw ymm2, ymm0, ymm1
//! ```
//!
//! Vectors of 32 bytes are retyped as 16 here. Finishing widens their moves and spills again.

mod halves;
mod operands;
mod shapes;

use cranelift_codegen::ir::{
    AbiParam, Function, Inst, InstBuilder, InstructionData, Opcode, Signature, SourceLoc, StackSlot, StackSlotData,
    StackSlotKind, Value, types,
};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::{EntitySet, SecondaryMap};

pub use self::halves::Halves;
use self::operands::Choices;
use super::Fault;
use crate::ir::StandIn;
use crate::ir::instruction::{before, instructions, map_operands, replace_instruction};
use crate::ir::vector::{NARROW, cast, is_wide};
use crate::target::Vectors;
use crate::target::intrinsics::{OperationId, Scheme};

/// Source locations from here on are marks.
const FIRST_MARK: u32 = 1 << 30;

/// What a carrier is to become.
#[derive(Clone, Debug)]
pub enum Substitute {
    Operation(Operation),
    /// Of this many bytes. If it is the last operand of the next mark, and nothing else, the two may become one.
    Load {
        bytes: u32,
        feeds_next: bool,
    },
    WideStore,
    WideConstant(Vec<u8>),
    /// A real call. If it passes nothing wide, the upper halves of the registers are to be cleared first.
    Call {
        is_narrow: bool,
        halves: Halves,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub id: OperationId,
    pub immediate: Option<u8>,
    pub variant: Variant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Usual,
    /// Of a shift.
    ConstantCount,
    /// The 231 form of a fused operation.
    Accumulating,
    /// An instruction without a VEX form, in a function that needs VEX. It is a call, with its first operand second.
    Called,
}

#[derive(Default)]
pub struct Carriers {
    /// Each with the source location that its mark has replaced.
    marks: Vec<(Substitute, SourceLoc)>,
    /// It has vectors of 32 bytes, and this slot ends where the spills begin.
    pub last_slot: Option<StackSlot>,
    pub returns_wide: bool,
    /// Of the function's own signature.
    pub halves: Halves,
    pub has_wide_integers: bool,
    /// It has instructions without a VEX form, and none that need one.
    pub avoids_avx: bool,
}

impl Carriers {
    pub fn is_empty(&self) -> bool {
        self.marks.is_empty() && !self.is_wide()
    }

    pub fn is_wide(&self) -> bool {
        self.last_slot.is_some()
    }

    /// Marks are numbered in the order of their instructions within a block.
    pub fn get(&self, location: SourceLoc) -> Option<(usize, &Substitute)> {
        let number = location.bits().checked_sub(FIRST_MARK)? as usize;
        self.marks.get(number).map(|mark| (number, &mark.0))
    }

    pub fn original(&self, location: SourceLoc) -> SourceLoc {
        self.get(location).map_or(location, |(number, _)| self.marks[number].1)
    }

    fn mark(&mut self, func: &mut Function, inst: Inst, substitute: Substitute) {
        self.marks.push((substitute, func.srcloc(inst)));
        func.set_srcloc(inst, SourceLoc::new(FIRST_MARK + self.marks.len() as u32 - 1));
        assert!(self.get(func.srcloc(inst)).is_some(), "a carrier without its mark would run as it is");
    }
}

struct Rewriter<'a> {
    func: &'a mut Function,
    carriers: Carriers,
    /// The values that were of 32 bytes.
    wide: EntitySet<Value>,
    choices: Choices,
    gather_slot: Option<StackSlot>,
}

fn has_wide(parameters: &[AbiParam]) -> bool {
    parameters.iter().any(|parameter| is_wide(parameter.value_type))
}

pub fn run(func: &mut Function, vectors: Vectors) -> Result<Carriers, Fault> {
    func.dfg.resolve_all_aliases();
    let choices = operands::choose(func);
    let insts = Vec::from_iter(instructions(func));
    let has_jump = insts.iter().any(|&inst| matches!(StandIn::of(func, inst), Some(StandIn::SiblingCall { .. })));
    let halves = |signature| {
        let reason =
            "it passes vectors of 64 bytes by 'musttail', or beside so many others that their halves have no registers";
        Halves::of(signature).filter(|halves| halves.is_empty() || !has_jump).ok_or(Fault::Limit(reason))
    };
    let mut calls = Vec::new();
    for &call in insts.iter().filter(|&&inst| StandIn::of(func, inst).is_none()) {
        let Some(signature) = func.dfg.call_signature(call).map(|signature| &func.dfg.signatures[signature]) else {
            continue;
        };
        calls.push((call, Substitute::Call { is_narrow: !has_wide(&signature.params), halves: halves(signature)? }));
    }
    let schemes = Vec::from_iter(insts.iter().filter_map(|&inst| Some(operation_of(func, inst)?.instruction().scheme)));
    let (returns_wide, has_wide_integers) = (has_wide(&func.signature.returns), vectors.integer_bytes > 16);
    let mut carriers =
        Carriers { returns_wide, has_wide_integers, halves: halves(&func.signature)?, ..Carriers::default() };
    let wide = retype(func, &insts);
    let is_wide = wide.iter().next().is_some();
    carriers.avoids_avx = !is_wide && schemes.contains(&Scheme::Legacy) && !schemes.contains(&Scheme::Vex);

    let mut rewriter = Rewriter { func, carriers, wide, choices, gather_slot: None };
    let needs_vex = is_wide || schemes.contains(&Scheme::Vex);
    let mut used = EntitySet::new();
    for inst in insts {
        match operation_of(rewriter.func, inst) {
            Some(id) => rewriter.operation(inst, id, needs_vex),
            None => rewriter.plain(inst),
        }
    }
    let Rewriter { func, mut carriers, .. } = rewriter;
    if is_wide {
        calls.into_iter().for_each(|(call, substitute)| carriers.mark(func, call, substitute));
        carriers.last_slot = Some(func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 5)));
    }
    // Cranelift lays out even the signatures that nothing calls any more.
    used.extend(instructions(func).filter_map(|inst| func.dfg.call_signature(inst)));
    for (_, signature) in func.dfg.signatures.iter_mut().filter(|&(id, _)| !used.contains(id)) {
        *signature = Signature::new(CallConv::SystemV);
    }
    func.dfg.resolve_all_aliases();
    Ok(carriers)
}

fn operation_of(func: &Function, inst: Inst) -> Option<OperationId> {
    if let StandIn::Operation(id) = StandIn::of(func, inst)? { Some(id) } else { None }
}

/// Gives each value of 32 bytes a successor of 16, and says which those are.
fn retype(func: &mut Function, insts: &[Inst]) -> EntitySet<Value> {
    let (mut successors, mut wide) = (SecondaryMap::<Value, Option<Value>>::new(), EntitySet::new());
    let parameters = func.layout.blocks().flat_map(|block| func.dfg.block_params(block));
    let values = parameters.chain(insts.iter().flat_map(|&inst| func.dfg.inst_results(inst))).copied();
    for old in Vec::from_iter(values.filter(|&value| is_wide(func.dfg.value_type(value)))) {
        let new = match func.dfg.value_def(old).inst() {
            Some(_) => func.dfg.replace_result(old, NARROW),
            None => func.dfg.replace_block_param(old, NARROW),
        };
        successors[old] = Some(new);
        wide.insert(new);
    }
    if !successors.is_empty() {
        insts.iter().for_each(|&inst| map_operands(func, inst, |_, value| successors[value].unwrap_or(value)));
    }
    for signature in func.stencil.dfg.signatures.values_mut().chain([&mut func.stencil.signature]) {
        let all = signature.params.iter_mut().chain(&mut signature.returns);
        all.filter(|parameter| is_wide(parameter.value_type)).for_each(|parameter| *parameter = AbiParam::new(NARROW));
    }
    wide
}

impl Rewriter<'_> {
    /// Marks the instruction that gives `value`.
    fn mark_result(&mut self, value: Value, substitute: Substitute) -> Value {
        self.carriers.mark(self.func, self.func.dfg.value_def(value).unwrap_inst(), substitute);
        value
    }

    /// Has `value` take the place of `inst`.
    fn replace(&mut self, inst: Inst, value: Value) {
        let result = self.func.dfg.first_result(inst);
        let ty = self.func.dfg.value_type(result);
        let value = self.hidden(inst, value, ty);
        self.wide.extend(self.wide.contains(result).then_some(value));
        replace_instruction(self.func, inst, value);
    }

    /// Loads, stores and constants go as vectors of doubles, so that their instructions differ from those of spills.
    fn plain(&mut self, inst: Inst) {
        let is_wide = self.func.dfg.inst_results(inst).first().is_some_and(|&result| self.wide.contains(result));
        match self.func.dfg.insts[inst] {
            InstructionData::Load { arg, offset, flags, .. } if is_wide || self.choices.loads.contains_key(&inst) => {
                let (flags, fed) = (self.func.dfg.mem_flags[flags], self.choices.loads.get(&inst).copied());
                let value = before(self.func, inst).ins().load(types::F64X2, flags, arg, offset);
                self.mark_result(value, Substitute::Load { bytes: fed.unwrap_or(32), feeds_next: fed.is_some() });
                self.replace(inst, value);
            }
            InstructionData::Store { args: [value, _], .. } if self.wide.contains(value) => {
                self.func.dfg.inst_args_mut(inst)[0] = cast(&mut before(self.func, inst), value, types::F64X2);
                self.carriers.mark(self.func, inst, Substitute::WideStore);
            }
            InstructionData::UnaryConst { opcode: Opcode::Vconst, constant_handle } if is_wide => {
                let bytes = self.func.dfg.constants.get(constant_handle).as_slice().to_vec();
                let zero = self.func.dfg.constants.insert(vec![0; NARROW.bytes() as usize].into());
                let value = before(self.func, inst).ins().vconst(types::F64X2, zero);
                self.mark_result(value, Substitute::WideConstant(bytes));
                self.replace(inst, value);
            }
            _ => {}
        }
    }
}
