//! Takes a value apart into the CLIF values that carry it, and puts it together again.

use cranelift_codegen::ir::{self, InstBuilder, types};
use smallvec::{SmallVec, smallvec};

use super::convention::Part;
use crate::lower::address::Address;
use crate::lower::builder::Builder;
use crate::lower::place::{self, Place};
use crate::lower::value::{Class, Value, integer_type};
use crate::lower::{Lowering, arithmetic, memory};

pub type Carried = SmallVec<[ir::Value; 2]>;

fn carry(code: &mut Builder, value: ir::Value, part: &Part, signed: bool) -> ir::Value {
    if code.type_of(value).is_int() && part.ty.is_int() {
        code.resize(value, part.ty, signed)
    } else {
        code.reinterpret(value, part.ty)
    }
}

pub fn split(cx: &mut Lowering, value: Value, class: Class, parts: &[Part]) -> Carried {
    let code = &mut cx.code;
    match (value, parts) {
        (_, []) => Carried::new(),
        (Value::Vector(chunks), _)
            if chunks.iter().map(|&chunk| code.type_of(chunk)).eq(parts.iter().map(|part| part.ty)) =>
        {
            Carried::from_slice(&chunks)
        }
        (Value::Scalar(value), [part]) => smallvec![carry(code, value, part, class.scalar().is_signed())],
        (Value::Scalar(value), _) => {
            let bits = code.reinterpret(value, types::I128);
            let (low, high) = code.ins().isplit(bits);
            smallvec![low, high]
        }
        (Value::Complex(real, imaginary), [first, second]) if 2 * first.bytes == class.size(cx.types) => {
            smallvec![carry(code, real, first, false), carry(code, imaginary, second, false)]
        }
        _ => {
            let bytes = place::in_memory(cx, value, class).resolved(&mut cx.code);
            parts.iter().map(|part| load(&mut cx.code, bytes.plus(part.offset), part)).collect()
        }
    }
}

pub fn load(code: &mut Builder, from: Address, part: &Part) -> ir::Value {
    if part.ty.is_int() { memory::load_partial(code, from, part.bytes, part.ty) } else { from.load(code, part.ty) }
}

/// An aggregate is built at `destination`, if there is one.
pub fn join(
    cx: &mut Lowering,
    values: &[ir::Value],
    class: Class,
    parts: &[Part],
    destination: Option<Address>,
) -> Value {
    let code = &mut cx.code;
    let receive = |code: &mut Builder, value, ty: ir::Type| {
        let narrowed = if code.type_of(value).is_int() {
            code.resize(value, integer_type(ty.bytes().into()), false)
        } else {
            value
        };
        code.reinterpret(narrowed, ty)
    };
    match (class, values) {
        (Class::Void, _) => Value::Void,
        (Class::Scalar(scalar), _) => {
            let bits = if let &[low, high] = values { code.ins().iconcat(low, high) } else { values[0] };
            let value = receive(code, bits, scalar.clif());
            Value::Scalar(arithmetic::wrap(code, value, scalar))
        }
        (Class::Memory(ty), _) if cx.types.is_vector(ty) && parts.first().is_some_and(|part| part.ty.is_vector()) => {
            Value::Vector(values.iter().copied().collect())
        }
        (Class::Complex(part), &[real, imaginary]) if parts[0].bytes == part.bytes() => {
            Value::Complex(receive(code, real, part.clif()), receive(code, imaginary, part.clif()))
        }
        _ => {
            let object = destination.unwrap_or_else(|| cx.temporary(class));
            let bytes = object.resolved(&mut cx.code);
            for (part, &value) in parts.iter().zip(values) {
                if part.ty.is_int() {
                    memory::store_partial(&mut cx.code, bytes.plus(part.offset), part.bytes, value);
                } else {
                    bytes.plus(part.offset).store(&mut cx.code, value);
                }
            }
            Place::memory(object, class).load(cx)
        }
    }
}
