//! Chooses instructions for CLIF's operations on vectors of 32 bytes, of which Cranelift knows nothing.
//!
//! ```text
//! v2 = iadd.i32x8 v0, v1   =>   v2 = call _mm256_add_epi32(v0, v1)
//! ```
//!
//! What has no instruction under the function's extensions is done on each half.

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{Function, InstBuilder, InstBuilderBase, InstructionData, Opcode, Type, Value, types};
use smallvec::SmallVec;

use crate::ir::StandIn;
use crate::ir::instruction::{before, constant, definition, instructions, replace_instruction};
use crate::ir::vector::{NARROW, call, cast, half, is_wide, join, operands_of, plain, with_lanes};
use crate::target::Cpu;
use crate::target::intrinsics::{self, Operand, OperationId};

const WIDE: u32 = 32;

struct Selector<'a> {
    cursor: FuncCursor<'a>,
    cpu: Cpu,
}

pub fn run(func: &mut Function, cpu: Cpu) {
    func.dfg.resolve_all_aliases();
    let is_operator = |func: &Function, inst| {
        use Opcode::*;
        let mut values = func.dfg.inst_args(inst).iter().chain(func.dfg.inst_results(inst));
        !matches!(func.dfg.insts[inst].opcode(), Load | Bitcast | Vconst | Select | Call | CallIndirect)
            && func.dfg.has_results(inst)
            && values.any(|&value| is_wide(func.dfg.value_type(value)))
    };
    for inst in Vec::from_iter(instructions(func).filter(|&inst| is_operator(func, inst))) {
        let (data, ty) = (func.dfg.insts[inst], func.dfg.value_type(func.dfg.first_result(inst)));
        let mut selector = Selector { cursor: before(func, inst), cpu };
        let value = selector.whole(data, ty).unwrap_or_else(|| selector.in_halves(data, ty));
        let value = cast(&mut selector.cursor, value, ty);
        replace_instruction(func, inst, value);
    }
    func.dfg.resolve_all_aliases();
    // A join looks at the halves that it is given, so those come last.
    for wanted in [StandIn::Join, StandIn::High] {
        for inst in Vec::from_iter(instructions(func).filter(|&inst| StandIn::of(func, inst) == Some(wanted))) {
            let operands: SmallVec<[_; 2]> =
                func.dfg.inst_args(inst).iter().map(|&it| func.dfg.resolve_aliases(it)).collect();
            let value = Selector { cursor: before(func, inst), cpu }.halves(&operands);
            replace_instruction(func, inst, value.expect("AVX can move halves"));
        }
    }
    func.dfg.resolve_all_aliases();
}

fn suffix(lane: Type) -> String {
    match lane {
        types::F32 => "ps".to_owned(),
        types::F64 => "pd".to_owned(),
        _ => format!("epi{}", lane.bits()),
    }
}

impl Selector<'_> {
    fn ty(&self, value: Value) -> Type {
        self.cursor.func.dfg.value_type(value)
    }

    fn find(&self, stem: &str) -> Option<OperationId> {
        intrinsics::row(stem, WIDE).filter(|id| id.is_instruction() && id.get().is_available(self.cpu))
    }

    fn apply(&mut self, id: OperationId, operands: &[Value], immediate: Option<u8>) -> Value {
        let bytes = |operand| if let Operand::Vector { bytes, .. } = operand { Some(bytes) } else { None };
        let typed =
            |(&value, &parameter)| bytes(parameter).map_or(value, |bytes| cast(&mut self.cursor, value, plain(bytes)));
        let mut operands: SmallVec<[_; 3]> = operands.iter().zip(&id.get().parameters).map(typed).collect();
        operands.extend(immediate.map(|immediate| self.cursor.ins().iconst(types::I32, i64::from(immediate))));
        call(&mut self.cursor, StandIn::Operation(id), &operands, plain(bytes(id.get().result).unwrap_or(WIDE)))
    }

    fn row(&mut self, stem: &str, operands: &[Value], immediate: Option<u8>) -> Option<Value> {
        self.find(stem).map(|id| self.apply(id, operands, immediate))
    }

    /// AVX has these only for floats.
    fn logic(&mut self, stem: &str, operands: [Value; 2]) -> Option<Value> {
        self.row(&format!("{stem}_si%"), &operands, None).or_else(|| self.row(&format!("{stem}_ps"), &operands, None))
    }

    fn splat(&mut self, lane: Type, bits: u64) -> Value {
        let bytes = bits.to_le_bytes()[..lane.bytes() as usize].repeat((WIDE / lane.bytes()) as usize);
        let bytes = self.cursor.func.dfg.constants.insert(bytes.into());
        self.cursor.ins().vconst(plain(WIDE), bytes)
    }

    fn logic_with(&mut self, stem: &str, lane: Type, bits: u64, value: Value) -> Option<Value> {
        let mask = self.splat(lane, bits);
        self.logic(stem, [value, mask])
    }

    fn whole(&mut self, data: InstructionData, ty: Type) -> Option<Value> {
        use Opcode::*;
        let operands: SmallVec<[_; 3]> = data.arguments(&self.cursor.func.dfg.value_lists).into();
        let lane = self.ty(operands[0]).lane_type();
        let (sign, typed) = (1 << (lane.bits() - 1), |stem: &str| format!("{stem}_{}", suffix(lane)));
        match (data.opcode(), &operands[..]) {
            (Iadd | Fadd, _) => self.row(&typed("add"), &operands, None),
            (Isub | Fsub, _) => self.row(&typed("sub"), &operands, None),
            (Imul, _) => self.row(&typed("mullo"), &operands, None),
            (Fmul, _) => self.row(&typed("mul"), &operands, None),
            (Fdiv, _) => self.row(&typed("div"), &operands, None),
            (Sqrt, _) => self.row(&typed("sqrt"), &operands, None),
            (Band, &[a, b]) => self.logic("and", [a, b]),
            (Bor, &[a, b]) => self.logic("or", [a, b]),
            (Bxor, &[a, b]) => self.logic("xor", [a, b]),
            (Bnot, &[a]) => self.logic_with("xor", lane, u64::MAX, a),
            (Fneg, &[a]) => self.logic_with("xor", lane, sign, a),
            (Fabs, &[a]) => self.logic_with("and", lane, !sign, a),
            (Ineg, &[a]) => {
                let (subtract, zero) = (self.find(&typed("sub"))?, self.splat(lane, 0));
                Some(self.apply(subtract, &[zero, a], None))
            }
            // Only comparisons make its masks.
            (Bitselect, &[mask, a, b]) => self.row("blendv_epi8", &[b, a, mask], None),
            (FcvtFromSint, _) if lane == types::I32 => self.row("cvtepi32_ps", &operands, None),
            (FcvtToSintSat, _) if lane == types::F32 => self.row("cvttps_epi32", &operands, None),
            (Ishl | Ushr | Sshr, &[a, count]) => {
                let shift = self.find(&typed(&format!("{}i", intrinsics::shift_stem(data.opcode()))))?;
                let count = self.count(count, lane);
                Some(self.apply(shift, &[a, count], None))
            }
            (Icmp, &[a, b]) => self.compare(data.cond_code()?, lane, a, b),
            (Fcmp, _) => {
                use FloatCC::*;
                let codes = [
                    (Equal, 0),
                    (LessThan, 1),
                    (LessThanOrEqual, 2),
                    (NotEqual, 4),
                    (GreaterThanOrEqual, 13),
                    (GreaterThan, 14),
                ];
                let (_, predicate) = codes.into_iter().find(|&(code, _)| data.fp_cond_code() == Some(code))?;
                self.row(&typed("cmp"), &operands, Some(predicate))
            }
            (Splat, &[scalar]) => self.broadcast(scalar, ty.lane_type()),
            _ => None,
        }
    }

    /// CLIF takes a count modulo the bits of a lane, and the instructions do not.
    fn count(&mut self, count: Value, lane: Type) -> Value {
        let most = i64::from(lane.bits() - 1);
        if let Some(bits) = constant(self.cursor.func, count) {
            return self.cursor.ins().iconst(types::I32, bits as i64 & most);
        }
        let count = match self.ty(count).bytes() {
            4 => count,
            ..4 => self.cursor.ins().uextend(types::I32, count),
            _ => self.cursor.ins().ireduce(types::I32, count),
        };
        self.cursor.ins().band_imm_s(count, most)
    }

    fn compare(&mut self, code: IntCC, lane: Type, a: Value, b: Value) -> Option<Value> {
        use IntCC::*;
        let equal = self.find(&format!("cmpeq_{}", suffix(lane)))?;
        match code {
            Equal => Some(self.apply(equal, &[a, b], None)),
            SignedGreaterThan => self.row(&format!("cmpgt_{}", suffix(lane)), &[a, b], None),
            UnsignedGreaterThan => {
                let [a, b] = [a, b].map(|operand| self.logic_with("xor", lane, 1 << (lane.bits() - 1), operand));
                self.compare(SignedGreaterThan, lane, a?, b?)
            }
            SignedLessThan | UnsignedLessThan => self.compare(code.swap_args(), lane, b, a),
            _ => {
                let opposite = self.compare(code.complement(), lane, a, b)?;
                self.logic_with("xor", lane, u64::MAX, opposite)
            }
        }
    }

    fn broadcast(&mut self, scalar: Value, lane: Type) -> Option<Value> {
        let letter = match lane {
            types::F32 => "ss",
            types::F64 => "sd",
            _ => ["b", "w", "d", "q"][lane.bytes().ilog2() as usize],
        };
        let broadcast = self.find(&format!("broadcast{letter}_{}", suffix(lane)))?;
        let scalar = if lane.bytes() < 4 { self.cursor.ins().uextend(types::I32, scalar) } else { scalar };
        let ty = with_lanes(self.ty(scalar), NARROW.bytes());
        let first = self.cursor.ins().scalar_to_vector(ty, scalar);
        Some(self.apply(broadcast, &[first], None))
    }

    fn in_halves(&mut self, data: InstructionData, ty: Type) -> Value {
        if let InstructionData::BinaryImm8 { arg, imm, .. } = data {
            let lanes = with_lanes(ty, NARROW.bytes());
            let part = half(&mut self.cursor, arg, u32::from(imm) >= lanes.lane_count());
            let part = cast(&mut self.cursor, part, lanes);
            return self.cursor.ins().extractlane(part, imm % lanes.lane_count() as u8);
        }
        let halves = [false, true].map(|is_upper| {
            let mut data = data;
            let mut operands: SmallVec<[_; 3]> = data.arguments(&self.cursor.func.dfg.value_lists).into();
            for operand in &mut operands {
                let whole = self.ty(*operand);
                if is_wide(whole) {
                    let part = half(&mut self.cursor, *operand, is_upper);
                    *operand = cast(&mut self.cursor, part, with_lanes(whole.lane_type(), NARROW.bytes()));
                }
            }
            data.arguments_mut(&mut self.cursor.func.dfg.value_lists).copy_from_slice(&operands);
            let is_comparison = matches!(data.opcode(), Opcode::Icmp | Opcode::Fcmp);
            let controlling =
                if is_comparison { self.ty(operands[0]) } else { with_lanes(ty.lane_type(), NARROW.bytes()) };
            let (inst, dfg) = self.cursor.ins().build(data, controlling);
            dfg.first_result(inst)
        });
        join(&mut self.cursor, halves)
    }

    /// For [`StandIn::High`] or [`StandIn::Join`].
    fn halves(&mut self, operands: &[Value]) -> Option<Value> {
        let domain = if self.find("and_si%").is_some() { "si" } else { "ps" };
        let private = |stem: &str| intrinsics::row(&format!("{stem}_{domain}"), WIDE);
        let &[low, high] = operands else { return Some(self.apply(private("high")?, operands, Some(1))) };
        let upper_of = |half| operands_of(self.cursor.func, half, StandIn::High).map(|whole| whole[0]);
        let source = |half| match definition(self.cursor.func, half) {
            Some(InstructionData::LoadNoOffset { arg, .. }) if is_wide(self.ty(arg)) => arg,
            _ => half,
        };
        Some(match (upper_of(low), upper_of(high)) {
            (None, None) => self.apply(private("join")?, &[source(low), high], Some(1)),
            (None, Some(whole)) => self.apply(private("join")?, &[whole, low], Some(0)),
            (Some(first), second) => {
                let control = 0x21 | u8::from(second.is_some()) << 4;
                self.row("permute2f128_ps", &[first, second.unwrap_or(source(high))], Some(control))?
            }
        })
    }
}
