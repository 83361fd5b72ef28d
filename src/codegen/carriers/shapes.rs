//! The carrier for each shape of instruction. `finish/x86_64/substitute.rs` knows what Cranelift emits for each.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{
    Inst, InstBuilder, MemFlagsData, Opcode, StackSlotData, StackSlotKind, Type, Value, types,
};
use cranelift_codegen::isa::CallConv;
use smallvec::SmallVec;

use super::{Operation, Rewriter, Substitute, Variant};
use crate::ir::instruction::{before, constant};
use crate::ir::vector::{NARROW, cast_flags};
use crate::ir::{Name, StandIn};
use crate::target::intrinsics::{Operand, OperationId, Scheme, Shape};

/// A gather's slot holds its result, and then the two registers that it changes.
const GATHER_SLOT_BYTES: u32 = 96;

impl Rewriter<'_> {
    /// `value` as a `ty`, in a way that instruction selection does not look through.
    pub(super) fn hidden(&mut self, position: Inst, value: Value, ty: Type) -> Value {
        let value = self.func.dfg.resolve_aliases(value);
        let is_hidden =
            self.func.dfg.value_def(value).inst().is_none_or(|it| self.func.dfg.insts[it].opcode() == Opcode::Bitcast);
        if is_hidden && self.func.dfg.value_type(value) == ty {
            return value;
        }
        before(self.func, position).ins().bitcast(ty, cast_flags(), value)
    }

    pub(super) fn operation(&mut self, call: Inst, id: OperationId, needs_vex: bool) {
        let (instruction, mut operands) =
            (id.instruction(), SmallVec::<[Value; 5]>::from_slice(self.func.dfg.inst_args(call)));
        let mut operation = Operation { id, immediate: None, variant: Variant::Usual };
        if let (Shape::Shift { .. }, Some(count)) =
            (&instruction.shape, operands.get(1).and_then(|&it| constant(self.func, it)))
        {
            (operation.immediate, operation.variant) = (Some(count.min(255) as u8), Variant::ConstantCount);
        } else if let Some(Operand::Immediate(_)) = id.get().parameters.last() {
            let immediate = operands.pop().and_then(|value| constant(self.func, value));
            operation.immediate = Some(immediate.expect("an immediate that is not constant has been refused") as u8);
        }
        if self.choices.accumulating.contains(call) {
            operation.variant = Variant::Accumulating;
        }
        let result = self.func.dfg.inst_results(call).first().map(|&result| self.func.dfg.value_type(result));
        let (carrier, value) = match (&instruction.shape, &operands[..]) {
            (_, &[a, b, ..]) if needs_vex && instruction.scheme == Scheme::Legacy => {
                operation.variant = Variant::Called;
                self.call(call, CallConv::SystemV, &[operands.get(2).copied().unwrap_or(a), a, b], result)
            }
            (&Shape::Code { clobbers, .. }, _) => {
                self.call(call, if clobbers { CallConv::SystemV } else { CallConv::PreserveAll }, &operands, result)
            }
            (Shape::Gather, &[old, base, indices, mask]) => self.gather(call, [base, indices, mask, old]),
            (Shape::Store, &[address, value]) => {
                let value = self.hidden(call, value, types::F64X2);
                (before(self.func, call).ins().store(MemFlagsData::new(), value, address, 0), None)
            }
            (shape, _) => {
                let value =
                    self.computation(call, shape, &operands, operation.variant, result.expect("it has a result"));
                (self.func.dfg.value_def(value).unwrap_inst(), Some(value))
            }
        };
        self.carriers.mark(self.func, carrier, Substitute::Operation(operation));
        match value {
            Some(truth) if matches!(instruction.shape, Shape::Flag(_)) => {
                let truth = self.hidden(call, truth, types::I8);
                let number = before(self.func, call).ins().uextend(types::I32, truth);
                self.replace(call, number);
            }
            Some(value) => self.replace(call, value),
            None => self.func.layout.remove_inst(call),
        }
    }

    fn computation(&mut self, at: Inst, shape: &Shape, operands: &[Value], variant: Variant, result: Type) -> Value {
        match (shape, operands) {
            (Shape::Unary, &[a]) => {
                let a = self.hidden(at, a, types::F32X4);
                before(self.func, at).ins().sqrt(a)
            }
            (Shape::Shift { .. }, &[a, ..]) if variant == Variant::ConstantCount => {
                let a = self.hidden(at, a, types::I16X8);
                before(self.func, at).ins().ushr_imm_u(a, 1)
            }
            (Shape::Shift { .. }, &[a, count]) => {
                let count = before(self.func, at).ins().scalar_to_vector(types::I32X4, count);
                self.computation(at, &Shape::Binary, &[a, count], variant, result)
            }
            (Shape::Binary, &[a, b]) => {
                let [a, b] = [a, b].map(|operand| self.hidden(at, operand, NARROW));
                before(self.func, at).ins().usub_sat(a, b)
            }
            (Shape::Blend(_), &[a, b, mask]) => {
                let [a, b, mask] = [a, b, mask].map(|operand| self.hidden(at, operand, NARROW));
                before(self.func, at).ins().blendv(mask, b, a)
            }
            (Shape::Fused { .. }, &[a, b, c]) => {
                let [a, b, c] = [a, b, c].map(|operand| self.hidden(at, operand, types::F32X4));
                before(self.func, at).ins().fma(a, b, c)
            }
            (Shape::Extract, &[a]) => {
                let a = self.hidden(at, a, NARROW);
                before(self.func, at).ins().vhigh_bits(result, a)
            }
            (Shape::Insert, &[vector, integer]) | (Shape::MaskedLoad, &[integer, vector]) => {
                let ty = self.func.dfg.value_type(integer);
                let (vector, integer) = (self.hidden(at, vector, types::I16X8), self.hidden(at, integer, ty));
                let mut cursor = before(self.func, at);
                // The register holds all of the integer still.
                let word = cursor.ins().ireduce(types::I16, integer);
                cursor.ins().insertlane(vector, word, 0)
            }
            (Shape::Flag(_), &[a, b]) => {
                let [a, b] = [a, b].map(|operand| self.hidden(at, operand, types::F32X4));
                let mut cursor = before(self.func, at);
                let [a, b] = [a, b].map(|vector| cursor.ins().extractlane(vector, 0));
                cursor.ins().fcmp(FloatCC::GreaterThan, a, b)
            }
            (Shape::Integer, &[a, b]) => {
                let [a, b] = [a, b].map(|operand| self.hidden(at, operand, result));
                before(self.func, at).ins().isub(a, b)
            }
            (Shape::Load, &[address]) => {
                before(self.func, at).ins().load(types::F64X2, MemFlagsData::new(), address, 0)
            }
            _ => unreachable!("{shape:?} cannot take {} operands", operands.len()),
        }
    }

    /// A call puts the operands in known registers.
    fn call(
        &mut self,
        at: Inst,
        convention: CallConv,
        operands: &[Value],
        result: Option<Type>,
    ) -> (Inst, Option<Value>) {
        let mut signature =
            StandIn::Use.signature(operands.iter().map(|&value| self.func.dfg.value_type(value)), result);
        signature.call_conv = convention;
        let signature = self.func.import_signature(signature);
        let callee = Name::StandIn(StandIn::Use).import(self.func, signature);
        let call = before(self.func, at).ins().call(callee, operands);
        (call, self.func.dfg.inst_results(call).first().copied())
    }

    /// The three vectors must be in different registers, of which it changes two.
    fn gather(&mut self, at: Inst, [base, indices, mask, old]: [Value; 4]) -> (Inst, Option<Value>) {
        let new =
            || self.func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, GATHER_SLOT_BYTES, 4));
        let slot = *self.gather_slot.get_or_insert_with(new);
        let address = before(self.func, at).ins().stack_addr(types::I64, slot, 0);
        let (call, _) = self.call(at, CallConv::PreserveAll, &[base, address, indices, mask, old], None);
        let bytes = if self.wide.contains(self.func.dfg.first_result(at)) { 32 } else { 16 };
        let value = before(self.func, at).ins().load(types::F64X2, MemFlagsData::new(), address, 0);
        (call, Some(self.mark_result(value, Substitute::Load { bytes, feeds_next: false })))
    }
}
