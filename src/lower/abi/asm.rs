//! An `asm` statement that runs in place. Until code generation it is a call with a value for each input and output.

use cranelift_codegen::ir::{self, types};

use super::convention::Part;
use super::transfer;
use crate::ir::{Name, StandIn, vector};
use crate::lower::place::Place;
use crate::lower::value::{Class, Value, integer_type};
use crate::lower::{Lowering, expr};
use crate::sema::program::{AsmId, ExprId};
use crate::target::asm::Passing;

/// The part that is all of a value, and the type that puts its bits in the right kind of register.
fn carrier(cx: &Lowering, class: Class, passing: Passing) -> (Part, ir::Type) {
    let bytes = class.size(cx.types);
    let wanted = match (passing, bytes) {
        (Passing::Vector, 16 | 32) if matches!(class, Class::Memory(_)) => vector::plain(bytes as u32),
        (Passing::Vector, 16) => types::F128,
        (Passing::Vector, 8) => types::F64,
        (Passing::Vector, _) => types::F32,
        _ => integer_type(bytes.max(4)),
    };
    let is_integer = matches!(class, Class::Scalar(scalar) if !scalar.is_float());
    (Part { offset: 0, bytes, ty: if is_integer { wanted.as_int() } else { wanted } }, wanted)
}

pub fn asm(cx: &mut Lowering, id: AsmId, operands: &[ExprId]) -> Value {
    let asm = &cx.program.asms[id];
    let (inputs, holders) = operands.split_at(asm.inputs().count());
    let mut arguments = Vec::new();
    for (index, &input) in asm.inputs().zip(inputs) {
        let (class, value) = (cx.class_of(input), expr::value(cx, input));
        let (part, ty) = carrier(cx, class, asm.passing[index]);
        let carried = transfer::split(cx, value, class, &[part])[0];
        arguments.push(cx.code.reinterpret(carried, ty));
    }
    let carriers =
        Vec::from_iter(asm.outputs().zip(holders).map(|(index, &id)| carrier(cx, cx.class_of(id), asm.passing[index])));
    let has_exit = !asm.statement.labels.is_empty();
    let types = Vec::from_iter(carriers.iter().map(|&(_, ty)| ty).chain(has_exit.then_some(types::I32)));
    cx.has_vectors |=
        types.iter().copied().chain(arguments.iter().map(|&it| cx.code.type_of(it))).any(|ty| ty.is_vector());
    let results = cx.code.call_plain(Name::StandIn(StandIn::Asm(id)), &arguments, &types).to_vec();
    for ((&holder, (part, _)), &result) in holders.iter().zip(carriers).zip(&results) {
        let carried = cx.code.reinterpret(result, part.ty);
        let value = transfer::join(cx, &[carried], cx.class_of(holder), &[part], None);
        Place::of(cx, holder).store(cx, value);
    }
    results.last().filter(|_| has_exit).map_or(Value::Void, |&exit| Value::Scalar(exit))
}
