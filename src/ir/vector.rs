//! Vectors of 16 bytes, and under AVX of 32.
//!
//! In memory, at calls and in stand-ins they are just bytes, so that the same bits always have the same type. A `bitcast`
//! gives an operator its lanes. It may also change the size: it then keeps the low half, or adds an upper half that holds
//! anything. Cranelift knows neither that nor 32 bytes, and `codegen` takes both away.

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{
    ArgumentExtension, Endianness, Function, InstBuilder, InstructionData, MemFlagsData, Signature, Type, Value, types,
};

use super::instruction::definition;
use super::{Name, StandIn};

pub const NARROW: Type = types::I8X16;

/// The type of this many bytes without lanes.
pub fn plain(bytes: u32) -> Type {
    types::I8.by(bytes).expect("a vector is a power of two")
}

pub fn with_lanes(lane: Type, bytes: u32) -> Type {
    lane.by(bytes / lane.bytes()).expect("a lane divides a vector")
}

pub fn is_wide(ty: Type) -> bool {
    ty.is_vector() && ty.bytes() > NARROW.bytes()
}

/// A `bitcast` between different numbers of lanes must say how they are ordered.
pub fn cast_flags() -> MemFlagsData {
    MemFlagsData::new().with_endianness(Endianness::Little)
}

pub fn constant_bytes(func: &Function, value: Value) -> Option<&[u8]> {
    let InstructionData::UnaryConst { constant_handle, .. } = definition(func, value)? else { return None };
    func.dfg.value_type(value).is_vector().then(|| func.dfg.constants.get(constant_handle).as_slice())
}

/// The operands of `value`, if this stand-in gives it.
pub fn operands_of(func: &Function, value: Value, stand_in: StandIn) -> Option<&[Value]> {
    let inst = func.dfg.value_def(value).inst().filter(|&inst| StandIn::of(func, inst) == Some(stand_in))?;
    Some(func.dfg.inst_args(inst))
}

pub fn cast(cursor: &mut FuncCursor, value: Value, ty: Type) -> Value {
    if cursor.func.dfg.value_type(value) == ty { value } else { cursor.ins().bitcast(ty, cast_flags(), value) }
}

pub fn call(cursor: &mut FuncCursor, stand_in: StandIn, operands: &[Value], result: Type) -> Value {
    let signature = stand_in.signature(operands.iter().map(|&value| cursor.func.dfg.value_type(value)), Some(result));
    let signature = cursor.func.import_signature(signature);
    let callee = Name::StandIn(stand_in).import(cursor.func, signature);
    let call = cursor.ins().call(callee, operands);
    cursor.func.dfg.first_result(call)
}

/// The lower or the upper 16 bytes of a wide vector.
pub fn half(cursor: &mut FuncCursor, whole: Value, is_upper: bool) -> Value {
    if !is_upper {
        return cast(cursor, whole, NARROW);
    }
    let whole = cast(cursor, whole, plain(32));
    call(cursor, StandIn::High, &[whole], NARROW)
}

pub fn join(cursor: &mut FuncCursor, halves: [Value; 2]) -> Value {
    let halves = halves.map(|half| cast(cursor, half, NARROW));
    call(cursor, StandIn::Join, &halves, plain(32))
}

/// The marks, in a signature, on the two halves of a vector that the ABI has in one register of 64 bytes. The lower
/// halves stand where the vectors do, and the upper ones follow all other parameters in the same order.
pub const LOWER_HALF: ArgumentExtension = ArgumentExtension::Uext;
pub const UPPER_HALF: ArgumentExtension = ArgumentExtension::Sext;

pub fn has_marked_halves(signature: &Signature) -> bool {
    signature.params.iter().chain(&signature.returns).any(|it| is_wide(it.value_type) && it.extension == UPPER_HALF)
}
