//! The results of instructions whose operands are constants.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Function, InstructionData, Opcode, Type, Value, types};

use crate::ir::instruction::{definition, is_word, mask, sign_extend};

/// The integer that an instruction of result type `ty` gives, from what is `known` of its operands.
pub fn integer(func: &Function, data: InstructionData, ty: Type, known: impl Fn(Value) -> Option<u64>) -> Option<u64> {
    if !is_word(ty) {
        return None;
    }
    let bits = match data {
        InstructionData::UnaryImm { imm, .. } => imm.bits() as u64,
        InstructionData::Unary { opcode, arg } => unary(opcode, known(arg)?, func.dfg.value_type(arg))?,
        InstructionData::Binary { opcode, args: [a, b] } => match (opcode, known(a), known(b)) {
            (Opcode::Band | Opcode::Imul, Some(0), _) | (Opcode::Band | Opcode::Imul, _, Some(0)) => 0,
            (_, a, b) => binary(opcode, a?, b?, ty)?,
        },
        InstructionData::IntCompare { cond, args: [a, b], .. } => {
            compare(cond, known(a)?, known(b)?, func.dfg.value_type(a)).into()
        }
        InstructionData::Ternary { opcode: Opcode::Select, args: [condition, a, b] } => {
            known(if known(condition)? != 0 { a } else { b })?
        }
        _ => return None,
    };
    Some(bits & mask(ty))
}

fn unary(opcode: Opcode, a: u64, ty: Type) -> Option<u64> {
    let unused = 64 - ty.bits();
    Some(match opcode {
        Opcode::Uextend | Opcode::Ireduce => a,
        Opcode::Sextend => sign_extend(a, ty) as u64,
        Opcode::Ineg => a.wrapping_neg(),
        Opcode::Bnot => !a,
        Opcode::Iabs => sign_extend(a, ty).unsigned_abs(),
        Opcode::Clz => (a.leading_zeros() - unused).into(),
        Opcode::Ctz => a.trailing_zeros().min(ty.bits()).into(),
        Opcode::Popcnt => a.count_ones().into(),
        Opcode::Bswap => a.swap_bytes() >> unused,
        _ => return None,
    })
}

/// Bits above the width of `ty` are unspecified.
pub fn binary(opcode: Opcode, a: u64, b: u64, ty: Type) -> Option<u64> {
    let (signed_a, signed_b) = (sign_extend(a, ty), sign_extend(b, ty));
    let width = u64::from(ty.bits());
    let count = b % width;
    Some(match opcode {
        Opcode::Iadd => a.wrapping_add(b),
        Opcode::Isub => a.wrapping_sub(b),
        Opcode::Imul => a.wrapping_mul(b),
        Opcode::Umulhi => ((u128::from(a) * u128::from(b)) >> width) as u64,
        Opcode::Smulhi => ((i128::from(signed_a) * i128::from(signed_b)) >> width) as u64,
        Opcode::Udiv => a.checked_div(b)?,
        Opcode::Urem => a.checked_rem(b)?,
        Opcode::Sdiv => signed_a.checked_div(signed_b)? as u64,
        Opcode::Srem => signed_a.checked_rem(signed_b)? as u64,
        Opcode::Band => a & b,
        Opcode::Bor => a | b,
        Opcode::Bxor => a ^ b,
        Opcode::Ishl => a << count,
        Opcode::Ushr => a >> count,
        Opcode::Sshr => (signed_a >> count) as u64,
        Opcode::Rotl => a << count | a >> ((width - count) % width),
        Opcode::Rotr => a >> count | a << ((width - count) % width),
        _ => return None,
    })
}

pub fn compare(code: IntCC, a: u64, b: u64, ty: Type) -> bool {
    let order = if code.unsigned() == code { a.cmp(&b) } else { sign_extend(a, ty).cmp(&sign_extend(b, ty)) };
    match code.unsigned() {
        IntCC::Equal => order.is_eq(),
        IntCC::NotEqual => order.is_ne(),
        IntCC::UnsignedLessThan => order.is_lt(),
        IntCC::UnsignedLessThanOrEqual => order.is_le(),
        IntCC::UnsignedGreaterThan => order.is_gt(),
        _ => order.is_ge(),
    }
}

/// A floating constant other than a NaN, whose payload the target might treat differently.
pub fn float(func: &Function, value: Value) -> Option<f64> {
    let number = match definition(func, value)? {
        InstructionData::UnaryIeee32 { imm, .. } => f32::from_bits(imm.bits()).into(),
        InstructionData::UnaryIeee64 { imm, .. } => f64::from_bits(imm.bits()),
        _ => return None,
    };
    Some(number).filter(|number| !number.is_nan())
}

/// Rounding the result again to `float` is exact for these four: `double` has over twice the digits.
pub fn float_binary(opcode: Opcode, a: f64, b: f64) -> Option<f64> {
    Some(match opcode {
        Opcode::Fadd => a + b,
        Opcode::Fsub => a - b,
        Opcode::Fmul => a * b,
        Opcode::Fdiv => a / b,
        _ => return None,
    })
}

pub fn float_compare(code: FloatCC, a: f64, b: f64) -> bool {
    match code {
        FloatCC::Ordered => true,
        FloatCC::Unordered => false,
        FloatCC::Equal | FloatCC::UnorderedOrEqual => a == b,
        FloatCC::NotEqual | FloatCC::OrderedNotEqual => a != b,
        FloatCC::LessThan | FloatCC::UnorderedOrLessThan => a < b,
        FloatCC::LessThanOrEqual | FloatCC::UnorderedOrLessThanOrEqual => a <= b,
        FloatCC::GreaterThan | FloatCC::UnorderedOrGreaterThan => a > b,
        FloatCC::GreaterThanOrEqual | FloatCC::UnorderedOrGreaterThanOrEqual => a >= b,
    }
}

/// Rounds once, straight to `ty`.
pub fn integer_to_float(number: i128, ty: Type) -> f64 {
    if ty == types::F32 { (number as f32).into() } else { number as f64 }
}
