//! The callee's side: receiving the parameters, and returning.

use cranelift_codegen::ir::{self, types};
use cranelift_frontend::Variable;
use smallvec::SmallVec;

use super::convention::{Convention, Parts, Passing, Returning, WideVectors};
use super::microsoft;
use super::transfer::{self, Carried};
use super::varargs::{self, Saved};
use crate::ir::Name;
use crate::lower::address::Address;
use crate::lower::frame::Storage;
use crate::lower::jumps::{self, Destination};
use crate::lower::place::Place;
use crate::lower::value::{Class, Value};
use crate::lower::{Lowering, checked, expr};
use crate::sema::program::{ExprId, Global, Inlining};
use crate::sema::types::{Arity, CallingConvention};
use crate::target::abi::{ResultPointer, WORD};
use crate::target::stub::Helper;

/// What the body needs to know of how the function was called.
pub struct Boundary {
    result: Returning,
    /// Holds the caller's memory for the result.
    pub(super) result_pointer: Option<Storage>,
    pub(super) saved: Option<Saved>,
    guarded_return: Option<GuardedReturn>,
}

/// Where every `return` that has guards to run ends up.
struct GuardedReturn {
    block: ir::Block,
    results: SmallVec<[Variable; 2]>,
}

impl Default for Boundary {
    fn default() -> Self {
        Self { result: Returning::Registers(Parts::new()), result_pointer: None, saved: None, guarded_return: None }
    }
}

/// Gives the function its signature, and its parameters their values.
pub fn enter(cx: &mut Lowering, function: &Global) {
    let (types, body) = (cx.types, cx.body);
    let signature = types.signature(function.ty).expect("a definition has a function type");
    let classes = body.parameters.iter().map(|&local| Class::of(types, body.locals[local].ty));
    let wide = WideVectors { up_to_bytes: cx.vectors.passed_bytes, named: None, is_public: function.is_public() };
    let mut convention = Convention::new(cx, signature.convention, wide, cx.class(signature.result), classes);
    cx.has_vectors |= convention.has_vectors();
    let (is_variadic, is_native) =
        (signature.arity == Arity::Variadic, signature.convention == CallingConvention::Native);
    let unnamed = (is_variadic && is_native).then(|| varargs::add_parameters(cx, &mut convention));

    let entry = cx.code.function().layout.entry_block().expect("the builder starts with one");
    let values: Vec<ir::Value> =
        convention.signature.params.iter().map(|parameter| cx.code.parameter(entry, parameter.value_type)).collect();
    if is_variadic {
        cx.boundary.saved = Some(match unnamed {
            Some(unnamed) => varargs::save(cx, &unnamed, &values, convention.used),
            None => Saved { registers: microsoft::save_unnamed(cx, &values, convention.used), named: convention.used },
        });
        cx.inlining = Inlining::Never;
    }
    if matches!(convention.result, Returning::Memory) {
        let cell = cx.frame.cell(&mut cx.code);
        cell.write(&mut cx.code, values[convention.result_pointer]);
        cx.boundary.result_pointer = Some(cell);
    }
    for (argument, &local) in convention.arguments.iter().zip(&body.parameters) {
        let halves = argument.upper_half.map(|upper| [values[argument.first], values[upper]]);
        let carried = halves.as_ref().map_or(&values[argument.first..], |halves| halves);
        let is_block = matches!(argument.passing, Passing::Block);
        if is_block {
            // Cranelift's inliner would drop the copy that makes the object the callee's own.
            cx.inlining = Inlining::Never;
        }
        if (is_block || argument.by_reference) && !cx.frame.all_in_memory && body.locals[local].align <= WORD {
            cx.frame.adopt(local, Address::at(carried[0]));
            continue;
        }
        let place = Place::local(cx, local).for_initialization();
        let value = match &argument.passing {
            _ if argument.by_reference => Place::memory(Address::at(carried[0]), place.class).load(cx),
            Passing::Block => Value::Memory(Address::at(carried[0])),
            Passing::Parts(parts) => {
                let in_place = matches!(place.class, Class::Memory(_)).then(|| place.address());
                transfer::join(cx, &carried[..parts.len()], place.class, parts, in_place)
            }
        };
        place.store(cx, value);
    }
    cx.frame.release_temporaries(0);
    cx.boundary.result = convention.result;
    cx.code.function().signature = convention.signature;
}

pub fn return_(cx: &mut Lowering, value: Option<ExprId>) {
    if value.is_none() {
        checked::calls::without_value(cx);
    }
    let result = cx.boundary.result.clone();
    let carried: Carried = match (&result, value) {
        (Returning::Memory, _) => {
            let cell = cx.boundary.result_pointer.expect("it was received");
            let pointer = cell.read(&mut cx.code, types::I64);
            if let Some(value) = value {
                expr::value_into(cx, value, Address::at(pointer));
            }
            Carried::from_iter((cx.abi.result_pointer == ResultPointer::FirstArgument).then_some(pointer))
        }
        (Returning::Registers(parts) | Returning::Extended(parts), Some(id)) if cx.class_of(id) != Class::Void => {
            let value = expr::value(cx, id);
            transfer::split(cx, value, cx.class_of(id), parts)
        }
        (Returning::Registers(parts) | Returning::Extended(parts), _) => {
            value.into_iter().for_each(|id| expr::effect(cx, id));
            parts.iter().map(|part| cx.code.constant(part.ty, 0)).collect()
        }
    };
    if cx.jumps.guard.is_none() {
        return hand_back(cx, &carried);
    }
    let code = &mut cx.code;
    let GuardedReturn { block, results } = cx.boundary.guarded_return.get_or_insert_with(|| GuardedReturn {
        block: code.block(),
        results: carried.iter().map(|&value| code.variable(code.type_of(value))).collect(),
    });
    results.iter().zip(carried).for_each(|(&variable, value)| code.write(variable, value));
    let to = Destination { block: *block, guard: None };
    jumps::jump(cx, to);
}

/// To be called once all the guards of the function have ended.
pub fn return_after_guards(cx: &mut Lowering) {
    let Some(GuardedReturn { block, results }) = cx.boundary.guarded_return.take() else { return };
    cx.code.enter(block);
    let carried: Carried = results.into_iter().map(|variable| cx.code.read(variable)).collect();
    hand_back(cx, &carried);
}

fn hand_back(cx: &mut Lowering, carried: &[ir::Value]) {
    if !matches!(cx.boundary.result, Returning::Extended(_)) {
        return cx.code.return_(carried);
    }
    for &part in carried.iter().rev() {
        cx.code.call_plain(Name::helper(Helper::GiveExtendedResult), &[part], &[]);
    }
    cx.code.return_(&[]);
}
