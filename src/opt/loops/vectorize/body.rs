//! The vector loop itself, and the way from it into the original.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    Block, BlockArg, Function, Inst, InstBuilder, InstBuilderBase, InstructionData, MemFlagsData, Opcode, Type, Value,
    types,
};
use rustc_hash::FxHashMap;

use super::guard::Entrance;
use super::plan::{Plan, access_parts};
use crate::ir::cfg::Values;

struct Body<'a> {
    cursor: FuncCursor<'a>,
    plan: &'a Plan,
    entrance: &'a Entrance,
    block: Block,
    /// How many bytes of each array are done.
    offset: Value,
    vectors: FxHashMap<Value, Value>,
    /// For a comparison, lanes of all ones or all zeros.
    masks: FxHashMap<Value, Value>,
    /// For each parameter of the vector loop, its first value and its next.
    starts: Vec<BlockArg>,
    nexts: Vec<BlockArg>,
}

pub fn build(func: &mut Function, plan: &Plan, entrance: &Entrance) {
    let original = plan.shape.block;
    let [block, after] = [(); 2].map(|()| func.dfg.make_block());
    [block, after].into_iter().for_each(|new| func.layout.insert_block(new, original));
    let offset = func.dfg.append_block_param(block, types::I64);
    let (insts, location) = (Vec::from_iter(func.layout.block_insts(original)), func.srcloc(plan.shape.back.branch));
    let mut cursor = FuncCursor::new(func).with_srcloc(location).at_bottom(entrance.block);
    let zero = cursor.ins().iconst(types::I64, 0);
    let end = cursor.ins().imul_imm_u(entrance.iterations, i64::from(plan.lane));
    let (vectors, masks, nexts) = Default::default();
    let mut body = Body { cursor, plan, entrance, block, offset, vectors, masks, starts: vec![zero.into()], nexts };

    for &(reduction, opcode) in &plan.reductions {
        let identity = body.constant(|_| if opcode == Opcode::Band { -1 } else { 0 });
        body.add_parameter(reduction, identity);
    }
    body.cursor.goto_bottom(block);
    insts.into_iter().for_each(|inst| body.translate(inst));
    body.cursor.set_srcloc(location);
    let reduced: Values =
        plan.reductions.iter().map(|&(reduction, _)| body.vectors[&body.next_of(reduction)]).collect();
    let advanced = body.cursor.ins().iadd_imm_u(offset, i64::from(plan.vector_bytes));
    let nexts: Vec<BlockArg> =
        [advanced].iter().chain(&reduced).map(|&value| value.into()).chain(body.nexts.clone()).collect();
    let goes_on = body.cursor.ins().icmp(IntCC::NotEqual, advanced, end);
    body.cursor.ins().brif(goes_on, block, &nexts, after, &[]);
    body.cursor.goto_bottom(entrance.block);
    body.cursor.ins().jump(block, &body.starts);
    body.cursor.goto_bottom(after);
    body.resume_original();
}

impl Body<'_> {
    fn ty(&self, value: Value) -> Type {
        self.cursor.func.dfg.value_type(value)
    }

    fn next_of(&self, parameter: Value) -> Value {
        let index = self.cursor.func.dfg.value_def(parameter).num();
        self.plan.shape.back.argument(self.cursor.func, index)
    }

    fn constant(&mut self, of_lane: impl Fn(i64) -> i64) -> Value {
        let lanes = (0..self.plan.lanes().into()).map(of_lane);
        let bytes: Vec<u8> =
            lanes.flat_map(|lane| lane.to_le_bytes().into_iter().take(self.plan.lane as usize)).collect();
        let bytes = self.cursor.func.dfg.constants.insert(bytes.into());
        self.cursor.ins().vconst(self.plan.vector_type(types::I8), bytes)
    }

    fn narrowed(&mut self, value: Value, ty: Type) -> Value {
        if self.ty(value) == ty { value } else { self.cursor.ins().ireduce(ty, value) }
    }

    fn add_parameter(&mut self, scalar: Value, start: Value) -> Value {
        let ty = self.ty(start);
        let parameter = self.cursor.func.dfg.append_block_param(self.block, ty);
        self.starts.push(start.into());
        self.vectors.insert(scalar, parameter);
        parameter
    }

    /// Values with a step get their lanes when those are first asked for.
    fn vector(&mut self, scalar: Value) -> Value {
        if let Some(&vector) = self.vectors.get(&scalar) {
            return vector;
        }
        let step =
            self.plan.induction.of(self.cursor.func, scalar).expect("other values are translated before their uses");
        let ty = self.plan.vector_type(self.ty(scalar));
        self.cursor.goto_bottom(self.entrance.block);
        let first = self.narrowed(self.entrance.first(scalar), ty.lane_type());
        let mut vector = self.cursor.ins().splat(ty, first);
        if step != 0 {
            let lanes = i64::from(self.plan.lanes());
            let (leads, stride) = (self.constant(|lane| lane * step), self.constant(|_| lanes * step));
            let start = self.cursor.ins().iadd(vector, leads);
            vector = self.add_parameter(scalar, start);
            self.cursor.goto_bottom(self.block);
            let next = self.cursor.ins().iadd(vector, stride);
            self.nexts.push(next.into());
        }
        self.cursor.goto_bottom(self.block);
        *self.vectors.entry(scalar).or_insert(vector)
    }

    fn translate(&mut self, inst: Inst) {
        let func = &*self.cursor.func;
        let (data, result, location) =
            (func.dfg.insts[inst], func.dfg.inst_results(inst).first().copied(), func.srcloc(inst));
        let is_wanted = |result| self.plan.needed.contains(&result) && self.plan.induction.of(func, result).is_none();
        let result = result.filter(|&result| is_wanted(result));
        self.cursor.set_srcloc(location);
        if let InstructionData::Store { args: [value, _], offset, flags, .. } = data {
            let (vector, address, flags) =
                (self.vector(value), self.address(inst), self.cursor.func.dfg.mem_flags[flags]);
            self.cursor.ins().store(flags, vector, address, offset);
        } else if let Some(result) = result {
            let vector = self.compute(inst, result);
            self.vectors.insert(result, vector);
        }
    }

    fn address(&mut self, access: Inst) -> Value {
        let start = self.entrance.first(access_parts(self.cursor.func, access).0);
        self.cursor.ins().iadd(start, self.offset)
    }

    fn compute(&mut self, inst: Inst, result: Value) -> Value {
        let ty = self.plan.vector_type(self.ty(result));
        let data = match self.cursor.func.dfg.insts[inst] {
            InstructionData::Load { opcode, offset, flags, .. } => {
                InstructionData::Load { opcode, arg: self.address(inst), offset, flags }
            }
            InstructionData::Unary { opcode: Opcode::Ireduce | Opcode::Uextend | Opcode::Sextend, arg } => {
                return self.vector(arg);
            }
            InstructionData::Unary { opcode, arg } => InstructionData::Unary { opcode, arg: self.vector(arg) },
            InstructionData::LoadNoOffset { opcode, arg, flags } => {
                InstructionData::LoadNoOffset { opcode, arg: self.vector(arg), flags }
            }
            InstructionData::Binary {
                opcode: opcode @ (Opcode::Ishl | Opcode::Ushr | Opcode::Sshr),
                args: [a, count],
            } => InstructionData::Binary { opcode, args: [self.vector(a), self.entrance.first(count)] },
            InstructionData::Binary { opcode, args } => {
                InstructionData::Binary { opcode, args: args.map(|arg| self.vector(arg)) }
            }
            InstructionData::IntCompare { cond, args, .. } => {
                let [a, b] = args.map(|arg| self.vector(arg));
                let mask = self.cursor.ins().icmp(cond, a, b);
                return self.truth(result, mask);
            }
            InstructionData::FloatCompare { cond, args, .. } => {
                let [a, b] = args.map(|arg| self.vector(arg));
                let mask = self.cursor.ins().fcmp(cond, a, b);
                return self.truth(result, mask);
            }
            InstructionData::Ternary { args: [test, a, b], .. } => {
                let (mask, a, b) = (self.masks[&test], self.vector(a), self.vector(b));
                let mask =
                    if self.ty(mask) == ty { mask } else { self.cursor.ins().bitcast(ty, MemFlagsData::new(), mask) };
                return self.cursor.ins().bitselect(mask, a, b);
            }
            _ => unreachable!("the plan admits no other instruction"),
        };
        self.insert(data, ty)
    }

    fn insert(&mut self, data: InstructionData, ty: Type) -> Value {
        let (inst, dfg) = self.cursor.ins().build(data, ty);
        dfg.first_result(inst)
    }

    /// As a number, a comparison is one or zero.
    fn truth(&mut self, comparison: Value, mask: Value) -> Value {
        self.masks.insert(comparison, mask);
        self.cursor.ins().ineg(mask)
    }

    fn resume_original(&mut self) {
        let original = self.plan.shape.block;
        let parameters = Values::from_slice(self.cursor.func.dfg.block_params(original));
        let arguments: Vec<BlockArg> = parameters.into_iter().map(|parameter| self.resumed(parameter).into()).collect();
        self.cursor.ins().jump(original, &arguments);
    }

    fn resumed(&mut self, parameter: Value) -> Value {
        let (first, ty) = (self.entrance.first(parameter), self.ty(parameter));
        if let Some(&(_, opcode)) = self.plan.reductions.iter().find(|&&(reduction, _)| reduction == parameter) {
            let reduced = self.vectors[&self.next_of(parameter)];
            return (0..self.plan.lanes() as u8).fold(first, |reduction, lane| {
                let part = self.cursor.ins().extractlane(reduced, lane);
                self.insert(InstructionData::Binary { opcode, args: [reduction, part] }, ty)
            });
        }
        let step =
            self.plan.induction.of(self.cursor.func, parameter).expect("a parameter is a reduction or a counter");
        let change = self.cursor.ins().imul_imm_s(self.entrance.iterations, step);
        let change = self.narrowed(change, ty);
        self.cursor.ins().iadd(first, change)
    }
}
