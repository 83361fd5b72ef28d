//! The caller's side.

use cranelift_codegen::ir::{self, AbiParam, InstBuilder, types};
use smallvec::{SmallVec, smallvec};

use super::convention::{Convention, Passing, Returning, WideVectors};
use super::transfer::{self, Carried};
use crate::ir::{CAUGHT, Name, Routine, StandIn, UNREACHABLE};
use crate::lower::address::Address;
use crate::lower::place::{self, Place};
use crate::lower::value::{Class, Value};
use crate::lower::{Lowering, checked, exceptions, expr, memory};
use crate::sema::program::{Definition, ExprId, ExprKind, Global, GlobalId, Inlining, Linkage};
use crate::sema::types::{Arity, CallingConvention};
use crate::target::abi::{STACK_ALIGN, WORD};
use crate::target::stub::{Helper, Stub};

#[derive(Clone, Copy)]
enum Callee {
    Global(GlobalId),
    Routine(Routine),
    Pointer(ir::Value),
}

#[derive(Clone, Copy, Default)]
struct Manner {
    convention: CallingConvention,
    wide: WideVectors,
    /// It must be set up for a callee that may take a variable number of arguments.
    variadic: bool,
    /// It has cleanups to run if it unwinds.
    catches: bool,
}

/// The function that a pointer expression names, if it is a plain name.
pub fn direct_callee(cx: &Lowering, mut id: ExprId) -> Option<GlobalId> {
    loop {
        id = match cx.expr(id).kind {
            ExprKind::Convert(operand) if cx.types.pointee(cx.expr(operand).ty).is_some() => operand,
            ExprKind::AddressOf(function) => match cx.expr(function).kind {
                ExprKind::Global(global) => return cx.types.signature(cx.program.globals[global].ty).map(|_| global),
                ExprKind::Deref(pointer) => pointer,
                _ => return None,
            },
            _ => return None,
        };
    }
}

/// A result that needs memory is put at `destination`, if there is one.
pub fn call(
    cx: &mut Lowering,
    callee: ExprId,
    arguments: &[ExprId],
    result: Class,
    destination: Option<Address>,
) -> Value {
    let signature = cx.types.pointee(cx.expr(callee).ty).and_then(|function| cx.types.signature(function));
    let (named, note) = (direct_callee(cx, callee), checked::calls::note(cx, callee, result));
    let convention = signature.map_or(CallingConvention::Native, |signature| signature.convention);
    let manner = Manner {
        convention,
        wide: wide_vectors(cx, callee),
        variadic: cx.prepares_variadic_calls
            && convention == CallingConvention::Native
            && signature.is_none_or(|signature| signature.arity != Arity::Fixed),
        catches: exceptions::needs_landing_pad(cx, named),
    };
    let target = match named {
        Some(id) => Callee::Global(cx.program.globals[id].inline_copy.unwrap_or(id)),
        None => Callee::Pointer(expr::scalar(cx, callee)),
    };
    let arguments: SmallVec<[_; 6]> = arguments.iter().map(|&id| (expr::value(cx, id), cx.class_of(id))).collect();
    match target {
        Callee::Global(id) if note.is_some() => {
            checked::calls::to_function(cx, callee, named.unwrap_or(id), &arguments)
        }
        Callee::Pointer(pointer) if note.is_some() => checked::calls::through_pointer(cx, callee, pointer),
        _ => {}
    }
    if cx.body.calls_returns_twice && named.is_none_or(|id| cx.program.globals[id].attributes.returns_twice) {
        cx.frame.keep_temporaries();
    }
    // In a statement of several lines, a backtrace names that of the call.
    let statement = cx.position;
    cx.locate_with(cx.expr(callee).span.start, note);
    let value = perform(cx, target, manner, &arguments, result, destination);
    cx.locate(statement);
    if let Some(attributes) = named.map(|id| &cx.program.globals[id].attributes) {
        if attributes.cold || attributes.no_return {
            cx.code.mark_current_block_cold();
        }
        if attributes.no_return {
            cx.code.trap(UNREACHABLE);
        }
    }
    value
}

fn wide_vectors(cx: &Lowering, callee: ExprId) -> WideVectors {
    let named = direct_callee(cx, callee).map(|id| match &cx.program.globals[id] {
        Global { definition: Definition::Alias(target), attributes, .. } if !attributes.is_indirect => *target,
        global => global.inline_copy.unwrap_or(id),
    });
    let cpu = named.map_or(cx.cpu, |id| cx.program.globals[id].calling_cpu(cx.target.cpu, cx.cpu));
    let is_public = named.is_none_or(|id| cx.program.globals[id].is_public());
    let signature = cx.types.pointee(cx.expr(callee).ty).and_then(|function| cx.types.signature(function));
    let named = signature.filter(|it| it.arity == Arity::Variadic).map(|it| it.parameters.len());
    WideVectors { up_to_bytes: cx.target.vectors(cpu).passed_bytes, named, is_public }
}

pub fn call_routine(cx: &mut Lowering, routine: Routine, arguments: &[(Value, Class)], result: Class) -> Value {
    perform(cx, Callee::Routine(routine), Manner::default(), arguments, result, None)
}

fn perform(
    cx: &mut Lowering,
    callee: Callee,
    Manner { convention, wide, variadic, catches }: Manner,
    arguments: &[(Value, Class)],
    result: Class,
    destination: Option<Address>,
) -> Value {
    let mut convention = Convention::new(cx, convention, wide, result, arguments.iter().map(|argument| argument.1));
    cx.has_vectors |= convention.has_vectors();
    let in_memory = matches!(convention.result, Returning::Memory);
    let result_memory = in_memory.then(|| destination.unwrap_or_else(|| cx.temporary(result)));
    let mut values = carry(cx, &convention, arguments, result_memory);

    let stub = forwarding_stub(cx, callee, variadic, &convention);
    if stub.is_some() {
        convention.signature.params.push(AbiParam::new(types::I64));
        values.push(match callee {
            Callee::Global(id) => place::global_address(cx, id).pointer(&mut cx.code),
            Callee::Pointer(pointer) => pointer,
            Callee::Routine(_) => unreachable!("routines have plain signatures"),
        });
    }
    convention.signature.returns.extend(catches.then(|| AbiParam::special(types::I64, CAUGHT)));
    let signature = cx.code.import_signature(convention.signature);
    let call = match (stub, callee) {
        (Some(stub), _) => cx.code.call(Name::Stub(stub), signature, &values),
        (_, Callee::Global(id)) if variadic && !is_compiled_here(cx, id) => {
            cx.code.call(Name::VariadicEntry(id), signature, &values)
        }
        (_, Callee::Global(id)) => cx.code.call(Name::Global(id), signature, &values),
        (_, Callee::Routine(routine)) => cx.code.call(Name::Routine(routine), signature, &values),
        (_, Callee::Pointer(pointer)) => cx.code.ins().call_indirect(signature, pointer, &values),
    };
    let mut carried = Carried::from_slice(cx.code.results(call));
    if catches {
        exceptions::leave_if_caught(cx, carried.pop().expect("it comes last"));
    }

    match (&convention.result, result_memory) {
        (Returning::Registers(parts), _) => transfer::join(cx, &carried, result, parts, destination),
        (Returning::Extended(parts), _) => {
            let take = Name::helper(Helper::TakeExtendedResult);
            let carried: Carried = parts.iter().map(|_| cx.code.call_plain(take, &[], &[types::F128])[0]).collect();
            transfer::join(cx, &carried, result, parts, destination)
        }
        (Returning::Memory, address) => Place::memory(address.expect("it was passed"), result).load(cx),
    }
}

/// The value of each of the convention's CLIF parameters.
fn carry(
    cx: &mut Lowering,
    convention: &Convention,
    arguments: &[(Value, Class)],
    result_memory: Option<Address>,
) -> SmallVec<[ir::Value; 8]> {
    let mut parameters: SmallVec<[Option<ir::Value>; 8]> = smallvec![None; convention.signature.params.len()];
    if let Some(address) = result_memory {
        parameters[convention.result_pointer] = Some(address.pointer(&mut cx.code));
    }
    for (argument, &(value, class)) in convention.arguments.iter().zip(arguments) {
        let mut carried = match &argument.passing {
            _ if argument.by_reference => {
                let copy = cx.temporary(class);
                Place::memory(copy, class).store(cx, value);
                smallvec![copy.pointer(&mut cx.code)]
            }
            Passing::Parts(parts) => transfer::split(cx, value, class, parts),
            Passing::Block => {
                let object = place::in_memory(cx, value, class);
                smallvec![whole_words(cx, object, class).pointer(&mut cx.code)]
            }
        };
        if let Some(upper) = argument.upper_half {
            parameters[upper] = carried.pop();
        }
        if let Some(twin) = argument.integer_twin {
            parameters[twin] = Some(cx.code.reinterpret(carried[0], convention.signature.params[twin].value_type));
        }
        parameters[argument.first..].iter_mut().zip(carried).for_each(|(slot, value)| *slot = Some(value));
    }
    let (mut word, mut float) = (None, None);
    let mut dummy =
        |ty: ir::Type| *if ty.is_int() { &mut word } else { &mut float }.get_or_insert_with(|| cx.code.constant(ty, 0));
    let types = convention.signature.params.iter().map(|parameter| parameter.value_type);
    parameters.iter().zip(types).map(|(value, ty)| value.unwrap_or_else(|| dummy(ty))).collect()
}

/// The callee goes last among the arguments of a stand-in, where the optimiser leaves it alone.
pub fn tail_call(cx: &mut Lowering, call: ExprId) {
    let ExprKind::Call(callee, arguments) = cx.expr(call).kind else { unreachable!("it has been checked") };
    let target = expr::scalar(cx, callee);
    let arguments: SmallVec<[_; 6]> =
        cx.body.expr_lists[arguments].iter().map(|&id| (expr::value(cx, id), cx.class_of(id))).collect();
    let (wide, classes) = (wide_vectors(cx, callee), arguments.iter().map(|argument| argument.1));
    let mut convention = Convention::new(cx, CallingConvention::Native, wide, cx.class_of(call), classes);
    cx.has_vectors |= convention.has_vectors();
    let result_memory = cx.boundary.result_pointer.map(|cell| Address::at(cell.read(&mut cx.code, types::I64)));
    let mut values = carry(cx, &convention, &arguments, result_memory);
    convention.signature.params.push(AbiParam::new(types::I64));
    values.push(target);
    let signature = cx.code.import_signature(convention.signature);
    let stand_in = cx.code.call(Name::StandIn(StandIn::TailCall), signature, &values);
    let results = Carried::from_slice(cx.code.results(stand_in));
    cx.code.return_(&results);
    cx.inlining = Inlining::Never;
}

/// Cranelift copies whole words, so it must not be given an object that ends in the middle of one.
fn whole_words(cx: &mut Lowering, object: Address, class: Class) -> Address {
    let size = class.size(cx.types);
    if size.is_multiple_of(WORD) {
        return object;
    }
    let padded = cx.frame.temporary(&mut cx.code, size.next_multiple_of(WORD), WORD);
    memory::copy(&mut cx.code, padded, object, size, None);
    padded
}

/// ccomp's own variadic functions save every register, so calls to them need no setting up.
fn is_compiled_here(cx: &Lowering, id: GlobalId) -> bool {
    let global = &cx.program.globals[id];
    let definition =
        if let Definition::Alias(target) = global.definition { &cx.program.globals[target] } else { global };
    matches!(definition.definition, Definition::Function(_))
        && !global.attributes.is_indirect
        && !definition.attributes.naked
        && (global.linkage == Linkage::Internal || global.linkage == Linkage::External && !cx.options.interposable)
}

/// The stub that the call must go through, with the real callee as one more argument.
fn forwarding_stub(cx: &Lowering, callee: Callee, variadic: bool, convention: &Convention) -> Option<Stub> {
    let stack_words = (convention.used.stack_bytes / WORD) as u32;
    if convention.stack_align > STACK_ALIGN {
        return Some(Stub::AlignedCall { stack_words, align_log2: convention.stack_align.ilog2() as u8 });
    }
    let target_word = if stack_words == 0 { convention.used.integers } else { cx.abi.integers.count + stack_words };
    (variadic && matches!(callee, Callee::Pointer(_))).then_some(Stub::VariadicCall { target_word })
}
