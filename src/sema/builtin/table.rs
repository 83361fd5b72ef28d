//! The names of the builtins. Those that stand for library functions are in `prototypes`.

use super::atomic::{Atomic, Operands};
use super::float::{FloatBuiltin, Special};
use super::integer::{Bits, OverflowForm};
use super::processor::Processor;
use super::query::Query;
use super::variadic::Variadic;
use crate::sema::program::{AtomicOp, BinaryOp, Comparison, Intrinsic, Question, Yields};
use crate::sema::types::{FloatKind, Type};

#[derive(Clone, Copy)]
pub enum Builtin {
    Bits(Bits, Type),
    Overflow(BinaryOp, OverflowForm),
    Expect,
    Float(FloatBuiltin),
    Atomic(Atomic),
    Variadic(Variadic),
    MicrosoftList(Variadic),
    Query(Query),
    Processor(Processor),
    GenericMath,
    /// An intrinsic without operands or a value.
    Statement(Intrinsic),
    Prefetch,
    /// Gives its first argument back.
    Pointer,
    Frame(Intrinsic),
    ThreadPointer,
    Shuffle,
    ShuffleByConstants,
}

/// Builtins that take a type, and so are part of the grammar.
pub const SYNTAX: [&str; 4] =
    ["__builtin_va_arg", "__builtin_offsetof", "__builtin_types_compatible_p", "__builtin_convertvector"];

pub fn find(name: &str) -> Option<Builtin> {
    if let Some(name) = name.strip_prefix("__atomic_") {
        return atomic(name).map(Builtin::Atomic);
    }
    if let Some(name) = name.strip_prefix("__sync_") {
        return sync(name).map(Builtin::Atomic);
    }
    let name = name.strip_prefix("__builtin_")?;
    plain(name).or_else(|| bits(name)).or_else(|| overflow(name)).or_else(|| float(name).map(Builtin::Float))
}

fn plain(name: &str) -> Option<Builtin> {
    Some(match name {
        "expect" | "expect_with_probability" => Builtin::Expect,
        "unreachable" => Builtin::Statement(Intrinsic::Unreachable),
        "trap" => Builtin::Statement(Intrinsic::Trap),
        "prefetch" => Builtin::Prefetch,
        // The instruction only saves power. A waiting loop relies on the barrier.
        "ia32_pause" => Builtin::Statement(Intrinsic::CompilerBarrier),
        "__clear_cache" => Builtin::Processor(Processor::ClearCache),
        "cpu_init" => Builtin::Processor(Processor::Detect),
        "cpu_supports" => Builtin::Processor(Processor::Supports),
        "cpu_is" => Builtin::Processor(Processor::Is),
        // The first only permits something, and return addresses are plain on both targets.
        "assume_aligned" | "extract_return_addr" | "frob_return_addr" => Builtin::Pointer,
        "thread_pointer" => Builtin::ThreadPointer,
        "frame_address" => Builtin::Frame(Intrinsic::FrameAddress),
        "return_address" => Builtin::Frame(Intrinsic::ReturnAddress),
        "shuffle" => Builtin::Shuffle,
        "shufflevector" => Builtin::ShuffleByConstants,
        "tgmath" => Builtin::GenericMath,
        "bswap16" => Builtin::Bits(Bits::Swap, Type::UNSIGNED_SHORT),
        "bswap32" => Builtin::Bits(Bits::Swap, Type::UNSIGNED_INT),
        "bswap64" => Builtin::Bits(Bits::Swap, Type::UNSIGNED_LONG),
        "bswap128" => Builtin::Bits(Bits::Swap, Type::UNSIGNED_INT128),
        "va_start" | "c23_va_start" | "sysv_va_start" => Builtin::Variadic(Variadic::Start),
        "va_end" | "sysv_va_end" => Builtin::Variadic(Variadic::End),
        "va_copy" | "sysv_va_copy" => Builtin::Variadic(Variadic::Copy),
        "ms_va_start" => Builtin::MicrosoftList(Variadic::Start),
        "ms_va_end" => Builtin::MicrosoftList(Variadic::End),
        "ms_va_copy" => Builtin::MicrosoftList(Variadic::Copy),
        "va_arg_pack" => Builtin::Variadic(Variadic::Forward(Question::Arguments)),
        "va_arg_pack_len" => Builtin::Variadic(Variadic::Forward(Question::ArgumentCount)),
        "constant_p" => Builtin::Query(Query::IsConstant),
        "choose_expr" => Builtin::Query(Query::Choose),
        "classify_type" => Builtin::Query(Query::TypeClass),
        "object_size" => Builtin::Query(Query::ObjectSize { is_dynamic: false }),
        "dynamic_object_size" => Builtin::Query(Query::ObjectSize { is_dynamic: true }),
        "LINE" => Builtin::Query(Query::Line),
        "FILE" => Builtin::Query(Query::File),
        "FUNCTION" => Builtin::Query(Query::Function),
        _ => return None,
    })
}

/// Splits the `l` or `ll` off a name, and gives the integer type that it asks for.
fn sized(name: &str, signed: bool) -> (&str, Type) {
    let pick = |with_sign, without| if signed { with_sign } else { without };
    match (name.strip_suffix("ll"), name.strip_suffix('l')) {
        (Some(stem), _) => (stem, pick(Type::LONG_LONG, Type::UNSIGNED_LONG_LONG)),
        (_, Some(stem)) => (stem, pick(Type::LONG, Type::UNSIGNED_LONG)),
        _ => (name, pick(Type::INT, Type::UNSIGNED_INT)),
    }
}

fn bits(name: &str) -> Option<Builtin> {
    let (operation, signed) = match sized(name, false).0 {
        "clz" => (Bits::LeadingZeros, false),
        "ctz" => (Bits::TrailingZeros, false),
        "popcount" => (Bits::Population, false),
        "parity" => (Bits::Parity, false),
        "ffs" => (Bits::FirstSet, true),
        "clrsb" => (Bits::RedundantSigns, true),
        _ => return None,
    };
    Some(Builtin::Bits(operation, sized(name, signed).1))
}

fn overflow(name: &str) -> Option<Builtin> {
    let (stem, suffix) = name.split_once("_overflow")?;
    let (sign, operation) = stem.split_at_checked(usize::from(stem.len() > 3))?;
    let (operation, size) = operation.split_at_checked(3)?;
    let op = match operation {
        "add" => BinaryOp::Add,
        "sub" => BinaryOp::Subtract,
        "mul" => BinaryOp::Multiply,
        _ => return None,
    };
    let form = match (sign, sized(size, sign == "s"), suffix) {
        ("", _, "") => OverflowForm::Generic,
        ("", _, "_p") => OverflowForm::Predicate,
        ("s" | "u", ("", ty), "") => OverflowForm::Typed(ty),
        _ => return None,
    };
    Some(Builtin::Overflow(op, form))
}

fn float(name: &str) -> Option<FloatBuiltin> {
    use FloatBuiltin::*;
    Some(match name {
        "isnan" => IsNan,
        "isinf" | "isinf_sign" => InfinitySign(None),
        "isinff" => InfinitySign(Some(Type::FLOAT)),
        "isinfl" => InfinitySign(Some(Type::LONG_DOUBLE)),
        "isfinite" => IsFinite(None),
        "finite" => IsFinite(Some(Type::DOUBLE)),
        "finitef" => IsFinite(Some(Type::FLOAT)),
        "finitel" => IsFinite(Some(Type::LONG_DOUBLE)),
        "isnormal" => IsNormal,
        // No conversion changes either answer.
        "isnanf" | "isnanl" => IsNan,
        "signbit" | "signbitf" | "signbitl" => SignBit,
        "fpclassify" => Classify,
        "isgreater" => Compare(Comparison::Greater),
        "isgreaterequal" => Compare(Comparison::GreaterEqual),
        "isless" => Compare(Comparison::Less),
        "islessequal" => Compare(Comparison::LessEqual),
        "islessgreater" => IsLessOrGreater,
        "isunordered" => IsUnordered,
        "complex" => Complex,
        _ => {
            let stems = [
                ("huge_val", Special::Infinity),
                ("inf", Special::Infinity),
                ("nans", Special::SignallingNan),
                ("nan", Special::QuietNan),
            ];
            return stems
                .into_iter()
                .find_map(|(stem, special)| Some(Constant(special, float_suffix(name.strip_prefix(stem)?)?)));
        }
    })
}

/// The type that the suffix of a mathematical function's name stands for.
pub fn float_suffix(suffix: &str) -> Option<FloatKind> {
    Some(match suffix {
        "" => FloatKind::Double,
        "f" => FloatKind::Float,
        "l" => FloatKind::LongDouble,
        "f32" => FloatKind::Float32,
        "f64" => FloatKind::Float64,
        "f128" | "q" => FloatKind::Float128,
        "f32x" => FloatKind::Float32x,
        "f64x" => FloatKind::Float64x,
        _ => return None,
    })
}

fn atomic_op(name: &str) -> Option<AtomicOp> {
    Some(match name {
        "add" => AtomicOp::Add,
        "sub" => AtomicOp::Subtract,
        "and" => AtomicOp::And,
        "or" => AtomicOp::Or,
        "xor" => AtomicOp::Xor,
        "nand" => AtomicOp::Nand,
        _ => return None,
    })
}

fn update(name: &str, before: &str, after: &str) -> Option<Atomic> {
    match (name.strip_prefix(before), name.strip_suffix(after)) {
        (Some(op), _) => Some(Atomic::Update(atomic_op(op)?, Yields::Old)),
        (_, op) => Some(Atomic::Update(atomic_op(op?)?, Yields::New)),
    }
}

fn atomic(name: &str) -> Option<Atomic> {
    let (stem, operands) = name.strip_suffix("_n").map_or((name, Operands::Pointers), |stem| (stem, Operands::Values));
    Some(match (stem, name) {
        ("load", _) => Atomic::Load(operands),
        ("store", _) => Atomic::Store(operands),
        ("exchange", _) => Atomic::Exchange(operands),
        ("compare_exchange", _) => Atomic::CompareExchange(operands),
        (_, "test_and_set") => Atomic::TestAndSet,
        (_, "clear") => Atomic::Clear,
        (_, "thread_fence") => Atomic::ThreadFence,
        (_, "signal_fence") => Atomic::SignalFence,
        (_, "always_lock_free") => Atomic::AlwaysLockFree,
        (_, "is_lock_free") => Atomic::IsLockFree,
        _ => return update(name, "fetch_", "_fetch"),
    })
}

fn sync(name: &str) -> Option<Atomic> {
    let name = ["_1", "_2", "_4", "_8"].iter().find_map(|size| name.strip_suffix(size)).unwrap_or(name);
    Some(match name {
        "synchronize" => Atomic::ThreadFence,
        "lock_test_and_set" => Atomic::Exchange(Operands::Values),
        "lock_release" => Atomic::Release,
        "val_compare_and_swap" => Atomic::SwapGivingOld,
        "bool_compare_and_swap" => Atomic::SwapGivingSuccess,
        _ => return update(name, "fetch_and_", "_and_fetch"),
    })
}
