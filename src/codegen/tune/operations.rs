//! Chooses the forms of operations that Cranelift selects well but does not find itself.
//!
//! ```text
//! v1 = load.i8 v0; v2 = uextend.i32 v1   =>   v2 = uload8.i32 v0
//! v3 = imul v2, 9                             v3 = iadd v2, (ishl v2, 3)
//! ```

use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{
    AbiParam, ArgumentPurpose, ExtFuncData, Function, Inst, InstBuilder, InstructionData, Opcode, Type, Value, types,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::codegen::selection::copy;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{
    before, constant, definition, entry_block, map_operands, move_before, replace_instruction,
};
use crate::opt::analysis::effects::{Effect, effect};
use crate::target::machine::Machine;

/// Leaves aliases.
pub fn run(func: &mut Function, cfg: &Cfg, machine: &Machine) {
    let (mut extensions, mut masks) = (Vec::new(), FxHashMap::default());
    for &block in cfg.order() {
        let mut divisions = Vec::new();
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            match func.dfg.insts[inst] {
                InstructionData::Unary { opcode: opcode @ (Opcode::Uextend | Opcode::Sextend), arg } => {
                    let load = func.dfg.value_def(arg).inst().filter(|&load| effect(func, load) == Effect::Reads);
                    let fits = func.dfg.value_type(func.dfg.first_result(inst)).bits() <= 64;
                    extensions.extend(load.filter(|_| fits).map(|load| (opcode, load, inst)));
                }
                InstructionData::Binary { args: [a, _], .. } if func.dfg.value_type(a) == types::I128 => {
                    extend_again(func, inst)
                }
                InstructionData::Binary {
                    opcode: Opcode::Sdiv | Opcode::Udiv | Opcode::Srem | Opcode::Urem, ..
                } => _ = share_division(func, inst, &mut divisions),
                InstructionData::Binary { opcode: Opcode::Imul, args: [a, b] } => {
                    _ = multiply_by_adding(func, inst, a, b, machine)
                }
                InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } => {
                    _ = load_as_float(func, inst, arg)
                }
                InstructionData::Unary { opcode: Opcode::Fneg | Opcode::Fabs, arg } if machine.masks_float_signs => {
                    _ = mask_sign(func, inst, arg, &mut masks)
                }
                InstructionData::Call { .. } | InstructionData::CallIndirect { .. } => {
                    widen_stack_arguments(func, inst, machine)
                }
                _ => {}
            }
        }
    }
    extend_in_loads(func, extensions);
}

/// Cranelift would divide once for a quotient and again for its remainder. `earlier` are those of the same block.
fn share_division(func: &mut Function, inst: Inst, earlier: &mut Vec<Inst>) -> Option<()> {
    const REACH: usize = 8;
    let InstructionData::Binary { opcode, args: args @ [dividend, divisor] } = func.dfg.insts[inst] else {
        return None;
    };
    let (opcode, is_quotient) = match opcode {
        Opcode::Sdiv => (Opcode::Srem, true),
        Opcode::Udiv => (Opcode::Urem, true),
        Opcode::Srem => (Opcode::Sdiv, false),
        _ => (Opcode::Udiv, false),
    };
    let counterpart = InstructionData::Binary { opcode, args };
    let Some(&other) = earlier.iter().rev().take(REACH).find(|&&other| func.dfg.insts[other] == counterpart) else {
        earlier.push(inst);
        return None;
    };
    let (division, remainder) = if is_quotient { (inst, other) } else { (other, inst) };
    if is_quotient {
        move_before(func, division, remainder);
    }
    let quotient = func.dfg.first_result(division);
    let product = before(func, remainder).ins().imul(quotient, divisor);
    func.dfg.insts[remainder] = InstructionData::Binary { opcode: Opcode::Isub, args: [dividend, product] };
    Some(())
}

/// Cranelift takes an extension to 128 bits into its user. Shared, it would seem to spilling to hold two registers.
fn extend_again(func: &mut Function, user: Inst) {
    map_operands(func, user, |func, operand| match definition(func, operand) {
        Some(InstructionData::Unary { opcode: Opcode::Uextend | Opcode::Sextend, .. })
            if func.dfg.value_type(operand) == types::I128 =>
        {
            copy(func, func.dfg.value_def(operand).unwrap_inst(), user)
        }
        _ => operand,
    });
}

/// Cranelift fuses a load with its extension only when each value involved is used just once.
fn extend_in_loads(func: &mut Function, extensions: Vec<(Opcode, Inst, Inst)>) {
    let mut widened = SecondaryMap::<Inst, Option<(Opcode, Value)>>::new();
    for (extension, load, inst) in extensions {
        let (fused, wide) = *widened[load].get_or_insert_with(|| (extension, widen(func, load, extension)));
        match func.dfg.value_type(func.dfg.first_result(inst)) {
            _ if fused != extension => {}
            types::I64 => replace_instruction(func, inst, wide),
            _ => func.dfg.insts[inst] = InstructionData::Unary { opcode: Opcode::Ireduce, arg: wide },
        }
    }
}

fn widen(func: &mut Function, load: Inst, extension: Opcode) -> Value {
    let InstructionData::Load { arg, flags, offset, .. } = func.dfg.insts[load] else {
        unreachable!("it reads memory")
    };
    let opcode = match (extension, func.dfg.value_type(func.dfg.first_result(load))) {
        (Opcode::Uextend, types::I8) => Opcode::Uload8,
        (Opcode::Uextend, types::I16) => Opcode::Uload16,
        (Opcode::Uextend, _) => Opcode::Uload32,
        (_, types::I8) => Opcode::Sload8,
        (_, types::I16) => Opcode::Sload16,
        _ => Opcode::Sload32,
    };
    let mut cursor = before(func, load);
    let (inst, dfg) = cursor.ins().Load(opcode, types::I64, flags, offset, arg);
    let wide = dfg.first_result(inst);
    func.dfg.insts[load] = InstructionData::Unary { opcode: Opcode::Ireduce, arg: wide };
    wide
}

/// Cranelift loads a whole word for an argument on the stack, which stalls after a narrower store.
fn widen_stack_arguments(func: &mut Function, call: Inst, machine: &Machine) {
    let Some(old) = func.dfg.call_signature(call) else { return };
    let parameters = func.dfg.signatures[old].params.iter().enumerate();
    let integers = parameters
        .filter(|(_, parameter)| parameter.purpose == ArgumentPurpose::Normal && parameter.value_type.is_int());
    let narrow: Vec<usize> = integers
        .skip(machine.integer_arguments)
        .filter(|(_, parameter)| parameter.value_type == types::I32)
        .map(|(index, _)| index)
        .collect();
    if narrow.is_empty() {
        return;
    }
    let mut signature = func.dfg.signatures[old].clone();
    for index in narrow {
        signature.params[index] = AbiParam::new(types::I64);
        let argument = func.dfg.inst_variable_args(call)[index];
        let wide = match constant(func, argument) {
            Some(bits) => before(func, call).ins().iconst(types::I64, i64::from(bits as i32)),
            None => before(func, call).ins().uextend(types::I64, argument),
        };
        func.dfg.inst_variable_args_mut(call)[index] = wide;
    }
    let signature = func.import_signature(signature);
    func.dfg.insts[call] = match func.dfg.insts[call] {
        InstructionData::Call { opcode, args, func_ref } => {
            let callee = ExtFuncData { signature, ..func.dfg.ext_funcs[func_ref].clone() };
            InstructionData::Call { opcode, args, func_ref: func.import_function(callee) }
        }
        InstructionData::CallIndirect { opcode, args, .. } => {
            InstructionData::CallIndirect { opcode, args, sig_ref: signature }
        }
        other => other,
    };
}

/// Structures are copied as integers, and their floating members are then picked out of those.
fn load_as_float(func: &mut Function, inst: Inst, bits: Value) -> Option<()> {
    let ty = Some(func.dfg.value_type(func.dfg.first_result(inst))).filter(|ty| ty.is_float())?;
    let load = func.dfg.value_def(bits).inst().filter(|&load| effect(func, load) == Effect::Reads)?;
    let InstructionData::Load { arg, flags, offset, .. } = func.dfg.insts[load] else { return None };
    let flags = func.dfg.mem_flags[flags];
    let number = before(func, load).ins().load(ty, flags, arg, offset);
    replace_instruction(func, inst, number);
    Some(())
}

/// Spells out the mask, which Cranelift would build anew each time round a loop.
fn mask_sign(func: &mut Function, inst: Inst, number: Value, masks: &mut FxHashMap<(Type, bool), Value>) -> Option<()> {
    let (ty, negates) = (func.dfg.value_type(number), func.dfg.insts[inst].opcode() == Opcode::Fneg);
    matches!(ty, types::F32 | types::F64).then_some(())?;
    let mask = *masks.entry((ty, negates)).or_insert_with(|| {
        let top = func.layout.first_inst(entry_block(func)).expect("a block ends in a terminator");
        match ty {
            types::F32 => {
                before(func, top).ins().f32const(Ieee32::with_bits(if negates { 1 << 31 } else { u32::MAX >> 1 }))
            }
            _ => before(func, top).ins().f64const(Ieee64::with_bits(if negates { 1 << 63 } else { u64::MAX >> 1 })),
        }
    });
    let opcode = if negates { Opcode::Bxor } else { Opcode::Band };
    func.dfg.insts[inst] = InstructionData::Binary { opcode, args: [number, mask] };
    Some(())
}

/// A cheap factor times a power of two takes one addition and one shift.
fn multiply_by_adding(func: &mut Function, inst: Inst, a: Value, b: Value, machine: &Machine) -> Option<()> {
    let (factor, ty) = (constant(func, b).filter(|&factor| factor != 0)?, func.dfg.value_type(a));
    let (odd, twos) = (factor >> factor.trailing_zeros(), factor.trailing_zeros());
    if !machine.cheap_factors.contains(&odd) || ty.bits() < 32 {
        return None;
    }
    let mut cursor = before(func, inst);
    let [inner, outer] = [(odd - 1).trailing_zeros(), twos].map(|count| cursor.ins().iconst(ty, i64::from(count)));
    let scaled = cursor.ins().ishl(a, inner);
    let sum = cursor.ins().iadd(a, scaled);
    let product = if twos == 0 { sum } else { cursor.ins().ishl(sum, outer) };
    replace_instruction(func, inst, product);
    Some(())
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, target, transform};

    #[test]
    fn a_byte_used_twice_is_extended_by_its_load_and_scaled_by_adding() {
        let text = "function %f(i64) -> i8, i32 {
            block0(v0: i64):
                v1 = load.i8 notrap v0
                v2 = uextend.i32 v1
                v3 = iconst.i32 24
                v4 = imul v2, v3
                return v1, v4
            }";
        let func = transform(text, &[&[0xf0]], |func, cfg| super::run(func, cfg, target().machine()));
        assert_eq!([Opcode::Uload8, Opcode::Uextend, Opcode::Imul].map(|opcode| count(&func, opcode)), [1, 0, 0]);
    }
}
