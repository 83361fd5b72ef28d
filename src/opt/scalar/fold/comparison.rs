//! Rules for comparisons and selections.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{InstructionData, Opcode, Value, types};

use super::{Folder, evaluate};
use crate::ir::instruction::{definition, is_word, mask, sign_extend, with_constant};
use crate::opt::analysis::bits::possible_ones;
use crate::opt::analysis::conditions::{Condition, Operand, Range, is_signed};

pub fn integers(f: &mut Folder, code: IntCC, a: Value, b: Value) -> Option<Value> {
    if a == b {
        return Some(truth(f, evaluate::compare(code, 0, 0, types::I8)));
    }
    if let Some(bound) = f.constant(b) {
        return against_constant(f, code, a, bound);
    }
    match (definition(f.func, a)?, definition(f.func, b)?) {
        (InstructionData::Unary { opcode, arg: x }, InstructionData::Unary { opcode: other, arg: y })
            if opcode == other && f.ty(x) == f.ty(y) =>
        {
            match opcode {
                Opcode::Uextend => Some(f.compare(code.unsigned(), x, y)),
                Opcode::Sextend => Some(f.compare(code, x, y)),
                _ => None,
            }
        }
        _ => None,
    }
}

fn truth(f: &mut Folder, holds: bool) -> Value {
    f.integer(types::I8, holds.into())
}

fn against_constant(f: &mut Folder, code: IntCC, a: Value, bound: u64) -> Option<Value> {
    let (ty, ones) = (f.ty(a), possible_ones(f.func, a));
    let test = Condition { code, left: a, right: Operand::Constant(bound) };
    if let Some(holds) = (Range { first: 0, span: ones }).decides(test, ty) {
        return Some(truth(f, holds));
    }
    match (code, bound) {
        (IntCC::UnsignedGreaterThan, 0) | (IntCC::UnsignedGreaterThanOrEqual, 1) => {
            return Some(f.compare_with(IntCC::NotEqual, a, 0));
        }
        (IntCC::UnsignedLessThanOrEqual, 0) | (IntCC::UnsignedLessThan, 1) => {
            return Some(f.compare_with(IntCC::Equal, a, 0));
        }
        (IntCC::Equal | IntCC::NotEqual, _) => {
            if let Some(value) = equality(f, code, a, bound, ones) {
                return Some(value);
            }
        }
        _ => {}
    }
    match definition(f.func, a)? {
        InstructionData::Unary { opcode: Opcode::Uextend, arg } if bound <= mask(f.ty(arg)) => {
            Some(f.compare_with(code.unsigned(), arg, bound))
        }
        InstructionData::Unary { opcode: Opcode::Sextend, arg }
            if sign_extend(bound, f.ty(arg)) == sign_extend(bound, ty) =>
        {
            Some(f.compare_with(code, arg, bound))
        }
        InstructionData::Ternary { opcode: Opcode::Select, args: [test, x, y] } if is_word(f.ty(test)) => {
            let [if_set, if_clear] =
                [f.constant(x)?, f.constant(y)?].map(|arm| evaluate::compare(code, arm, bound, ty));
            Some(match (if_set, if_clear) {
                (true, false) => f.compare_with(IntCC::NotEqual, test, 0),
                (false, true) => f.compare_with(IntCC::Equal, test, 0),
                (holds, _) => truth(f, holds),
            })
        }
        _ if is_signed(code) && (ones | bound) <= mask(ty) / 2 => Some(f.compare_with(code.unsigned(), a, bound)),
        _ => None,
    }
}

fn equality(f: &mut Folder, code: IntCC, a: Value, bound: u64, ones: u64) -> Option<Value> {
    if bound & !ones != 0 || bound == 0 && f.globals.is_non_null(f.func, a) {
        return Some(truth(f, code == IntCC::NotEqual));
    }
    if bound != 0 {
        // A single bit is tested against zero.
        return (bound == ones && ones.is_power_of_two()).then(|| f.compare_with(code.complement(), a, 0));
    }
    let is_set = code == IntCC::NotEqual;
    match definition(f.func, a)? {
        InstructionData::IntCompare { .. } | InstructionData::FloatCompare { .. } if is_set => Some(a),
        InstructionData::IntCompare { cond, args: [x, y], .. } => Some(f.compare(cond.complement(), x, y)),
        InstructionData::FloatCompare { opcode, cond, args } => {
            Some(f.make(InstructionData::FloatCompare { opcode, cond: cond.complement(), args }, types::I8))
        }
        InstructionData::Binary { opcode: Opcode::Bxor, args: [x, y] } if f.constant(y).is_some() => {
            Some(f.compare(code, x, y))
        }
        InstructionData::Binary { opcode: Opcode::Band, args: [x, y] } => {
            // A bit-field is tested where it lies.
            let (field, (word, count)) = (f.constant(y)?, with_constant(f.func, x, Opcode::Ushr)?);
            let in_place = field.checked_shl(count as u32).filter(|_| field < 1 << 31 && count < 31)?;
            (in_place < 1 << 31).then(|| {
                let masked = f.binary_with(Opcode::Band, word, in_place);
                f.compare_with(code, masked, 0)
            })
        }
        _ => None,
    }
}

pub fn floats(f: &mut Folder, code: FloatCC, a: Value, b: Value) -> Option<Value> {
    // In this form, a choice of the greater is one instruction.
    if code == FloatCC::GreaterThan && matches!(f.ty(a), types::F32 | types::F64) {
        let less = InstructionData::FloatCompare { opcode: Opcode::Fcmp, cond: FloatCC::LessThan, args: [b, a] };
        return Some(f.make(less, types::I8));
    }
    let holds = evaluate::float_compare(code, evaluate::float(f.func, a)?, evaluate::float(f.func, b)?);
    Some(truth(f, holds))
}

/// The simplest value that is zero exactly when `test` is.
pub fn simplest_test(f: &mut Folder, test: Value) -> Value {
    let is_comparison = |f: &Folder, value| {
        matches!(
            definition(f.func, value),
            Some(InstructionData::IntCompare { .. } | InstructionData::FloatCompare { .. })
        )
    };
    if is_comparison(f, test) || !is_word(f.ty(test)) { test } else { f.compare_with(IntCC::NotEqual, test, 0) }
}

pub fn select(f: &mut Folder, test: Value, a: Value, b: Value) -> Option<Value> {
    let (ty, simplest) = (f.ty(a), simplest_test(f, test));
    if let Some(bits) = f.constant(simplest) {
        return Some(if bits != 0 { a } else { b });
    }
    if a == b {
        return Some(a);
    }
    if simplest != test {
        return Some(f.make(InstructionData::Ternary { opcode: Opcode::Select, args: [simplest, a, b] }, ty));
    }
    if !is_word(ty) || f.ty(test) != types::I8 {
        return None;
    }
    // Arms that differ by one need only the flag.
    let parts = |value| match f.constant(value) {
        Some(bits) => (None, bits),
        None => with_constant(f.func, value, Opcode::Iadd).map_or((Some(value), 0), |(x, bits)| (Some(x), bits)),
    };
    let ((base_a, from_a), (base_b, from_b)) = (parts(a), parts(b));
    let (code, least) = match from_a.wrapping_sub(from_b) & mask(ty) {
        _ if base_a != base_b => return None,
        1 => (IntCC::NotEqual, b),
        difference if difference == mask(ty) => (IntCC::Equal, a),
        _ => return None,
    };
    let flag = f.compare_with(code, test, 0);
    let flag = f.resize(Opcode::Uextend, ty, flag);
    Some(f.binary(Opcode::Iadd, least, flag))
}
