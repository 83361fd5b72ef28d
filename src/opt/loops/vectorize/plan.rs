//! Whether a loop can be done in lanes, and which of its values need them.
//!
//! All lanes are as wide as the elements of the arrays. An integer that C has promoted stays that narrow, as long as only
//! its low bits matter.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, Type, Value, types};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::instruction::{constant, defining_block, definition, for_each_operand, is_word};
use crate::opt::analysis::conditions::Condition;
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::induction::{InductionVariables, SimpleLoop};
use crate::target::machine::Machine;

const LARGEST_BODY: usize = 80;

pub struct Plan {
    machine: &'static Machine,
    pub vector_bytes: u32,
    pub shape: SimpleLoop,
    pub induction: InductionVariables,
    pub test: Test,
    /// In bytes.
    pub lane: u32,
    /// The loads and stores that walk up an array, in order.
    pub accesses: Vec<Inst>,
    /// Parameters that reduce a value from every iteration, each with the operation that does it.
    pub reductions: Vec<(Value, Opcode)>,
    /// The values that the stores and the reductions depend on.
    pub needed: FxHashSet<Value>,
}

/// The loop goes on while `counter code bound`.
#[derive(Clone, Copy)]
pub struct Test {
    pub code: IntCC,
    pub counter: Value,
    pub bound: Value,
    /// Plus or minus a power of two, towards the bound.
    pub step: i64,
}

impl Test {
    fn new(func: &Function, shape: SimpleLoop, induction: &InductionVariables) -> Option<Self> {
        let code = Condition::along(func, shape.back)?.code;
        let InstructionData::IntCompare { args: [a, b], .. } =
            definition(func, func.dfg.inst_args(shape.back.branch)[0])?
        else {
            return None;
        };
        let test = match (induction.of(func, a)?, induction.of(func, b)?) {
            (step, 0) => Self { code, counter: a, bound: b, step },
            (0, step) => Self { code: code.swap_args(), counter: b, bound: a, step },
            _ => return None,
        };
        let approaches = match test.code.unsigned() {
            IntCC::NotEqual => true,
            IntCC::UnsignedLessThan | IntCC::UnsignedLessThanOrEqual => test.step > 0,
            IntCC::UnsignedGreaterThan | IntCC::UnsignedGreaterThanOrEqual => test.step < 0,
            _ => false,
        };
        (approaches && test.step.unsigned_abs().is_power_of_two()).then_some(test)
    }
}

/// The address of a load or store, its offset, and the value that it moves.
pub fn access_parts(func: &Function, inst: Inst) -> (Value, i64, Value) {
    match func.dfg.insts[inst] {
        InstructionData::Store { args: [value, address], offset, .. } => (address, offset.into(), value),
        InstructionData::Load { arg, offset, .. } => (arg, offset.into(), func.dfg.first_result(inst)),
        _ => unreachable!("only loads and stores access memory"),
    }
}

pub fn is_comparison(func: &Function, value: Value) -> bool {
    matches!(definition(func, value), Some(InstructionData::IntCompare { .. } | InstructionData::FloatCompare { .. }))
}

impl Plan {
    pub fn new(func: &Function, shape: SimpleLoop, machine: &'static Machine, vector_bytes: u32) -> Option<Self> {
        let insts = || func.layout.block_insts(shape.block).filter(|&inst| inst != shape.back.branch);
        let is_plain = |inst| {
            matches!(effect(func, inst), Effect::Leaf | Effect::Pure | Effect::Reads | Effect::Writes)
                && !has_vectors(func, inst)
        };
        if insts().nth(LARGEST_BODY).is_some() || !insts().all(is_plain) {
            return None;
        }
        let induction = InductionVariables::new(func, shape);
        let test = Test::new(func, shape, &induction)?;
        let walks = |inst: &Inst| {
            matches!(effect(func, *inst), Effect::Reads | Effect::Writes) && !induction.fixed_loads.contains(inst)
        };
        let accesses: Vec<Inst> = insts().filter(walks).collect();
        let lane = func.dfg.value_type(access_parts(func, *accesses.first()?).2).bytes();
        let mut plan = Self {
            machine,
            vector_bytes,
            shape,
            induction,
            test,
            lane,
            accesses,
            reductions: Vec::new(),
            needed: FxHashSet::default(),
        };
        plan.find_reductions(func)?;
        for inst in plan.accesses.clone() {
            let (address, _, value) = access_parts(func, inst);
            let is_whole = matches!(func.dfg.insts[inst].opcode(), Opcode::Load | Opcode::Store);
            (is_whole && plan.fills_lane(func, value) && plan.induction.of(func, address) == Some(lane.into()))
                .then_some(())?;
            if effect(func, inst) == Effect::Writes {
                plan.need(func, value)?;
            }
        }
        (!plan.needed.is_empty()).then_some(plan)
    }

    pub fn lanes(&self) -> u32 {
        self.vector_bytes / self.lane
    }

    /// The type that holds values of type `ty` in lanes.
    pub fn vector_type(&self, ty: Type) -> Type {
        let lane = if ty.is_float() { Some(ty) } else { Type::int_with_byte_size(self.lane as u16) };
        lane.and_then(|lane| lane.by(self.lanes())).expect("a lane divides a vector")
    }

    fn fills_lane(&self, func: &Function, value: Value) -> bool {
        let ty = func.dfg.value_type(value);
        (is_word(ty) || matches!(ty, types::F32 | types::F64)) && ty.bytes() == self.lane
    }

    /// Every parameter must be a counter or a reduction.
    fn find_reductions(&mut self, func: &Function) -> Option<()> {
        let mut users = FxHashMap::<Value, Vec<Inst>>::default();
        for inst in func.layout.block_insts(self.shape.block).filter(|&inst| inst != self.shape.back.branch) {
            for_each_operand(func, inst, |value| users.entry(value).or_default().push(inst));
        }
        let nexts = self.shape.back.arguments(func);
        let parameters = func.dfg.block_params(self.shape.block).iter().copied().zip(nexts.iter().copied());
        for (parameter, next) in
            parameters.filter(|&(parameter, _)| self.induction.of(func, parameter).is_none()).collect::<Vec<_>>()
        {
            // Nothing else in the loop may see a partial reduction, since the lanes never hold one.
            let (mut partial, mut operation) = (parameter, None);
            while partial != next {
                let &[user] = &users.get(&partial)?[..] else { return None };
                let opcode = match func.dfg.insts[user].opcode() {
                    Opcode::Isub if func.dfg.inst_args(user)[0] == partial => Opcode::Iadd,
                    opcode @ (Opcode::Iadd | Opcode::Band | Opcode::Bor | Opcode::Bxor) => opcode,
                    _ => return None,
                };
                (*operation.get_or_insert(opcode) == opcode && !nexts.contains(&partial)).then_some(())?;
                partial = func.dfg.first_result(user);
            }
            let is_private = !users.contains_key(&next) && nexts.iter().filter(|&&other| other == next).count() == 1;
            (is_private && is_word(func.dfg.value_type(next)) && self.fills_lane(func, next)).then_some(())?;
            self.reductions.push((parameter, operation?));
            self.need(func, next)?;
        }
        Some(())
    }

    /// Fails unless lanes can hold the low bits of `value`.
    fn need(&mut self, func: &Function, value: Value) -> Option<()> {
        let (ty, has_step) = (func.dfg.value_type(value), self.induction.of(func, value).is_some());
        let fits = self.fills_lane(func, value) || is_word(ty) && ty.bytes() > self.lane;
        (fits || !has_step && is_comparison(func, value)).then_some(())?;
        if !self.needed.insert(value) || has_step {
            return Some(());
        }
        debug_assert_eq!(defining_block(func, value), self.shape.block);
        // A parameter is a reduction, and a load is among the accesses. Both are checked as such.
        let Some(inst) = func.dfg.value_def(value).inst().filter(|&inst| effect(func, inst) == Effect::Pure) else {
            return Some(());
        };
        let operands = func.dfg.inst_args(inst);
        let count = self.operands_in_lanes(func, inst)?;
        operands[..count].iter().try_for_each(|&operand| self.need(func, operand))
    }

    /// How many of its operands an instruction takes as vectors. `None` if it has no vector form that pays.
    fn operands_in_lanes(&self, func: &Function, inst: Inst) -> Option<usize> {
        use Opcode::*;
        let (data, operands) = (func.dfg.insts[inst], func.dfg.inst_args(inst));
        let is_exact = |index: usize| self.fills_lane(func, operands[index]);
        (self.machine.has_vector_form)(data.opcode(), self.lane).then_some(())?;
        let is_possible = match data.opcode() {
            Iadd | Isub | Imul | Ineg | Band | Bor | Bxor | Bnot | Ireduce | Uextend | Sextend => true,
            Fadd | Fsub | Fmul | Fdiv | Fneg | Fabs | Sqrt => true,
            Ishl | Ushr | Sshr => {
                let keeps_low_bits = data.opcode() == Ishl
                    && constant(func, operands[1]).is_some_and(|count| count < u64::from(self.lane * 8));
                let has_one_count =
                    self.induction.of(func, operands[1]) == Some(0) && is_word(func.dfg.value_type(operands[1]));
                return ((is_exact(0) || keeps_low_bits) && has_one_count).then_some(1);
            }
            Bitcast | FcvtFromSint | Icmp => is_exact(0),
            Fcmp => {
                use FloatCC::*;
                let codes = [Equal, NotEqual, LessThan, LessThanOrEqual, GreaterThan, GreaterThanOrEqual];
                is_exact(0) && data.fp_cond_code().is_some_and(|code| codes.contains(&code))
            }
            Select => is_comparison(func, operands[0]) && self.induction.of(func, operands[0]).is_none(),
            _ => false,
        };
        is_possible.then_some(operands.len())
    }
}

/// A loop that has vectors of its own is left as it is.
fn has_vectors(func: &Function, inst: Inst) -> bool {
    let mut values = func.dfg.inst_args(inst).iter().chain(func.dfg.inst_results(inst));
    func.dfg.insts[inst].opcode().is_call() || values.any(|&value| func.dfg.value_type(value).is_vector())
}
