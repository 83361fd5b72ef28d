//! `ms_abi`, Microsoft's convention for x86-64, spelt as a System V signature.
//!
//! Every argument takes one word. The first four go by position in rcx, rdx, r8 and r9, or in xmm0 to xmm3, and have
//! room on the stack all the same. A System V call already counts on fewer registers surviving, and finishing has a
//! definition save the others.

use cranelift_codegen::ir::{self, AbiParam, InstBuilder, types};
use smallvec::{SmallVec, smallvec};

use super::convention::{Argument, Convention, Part, Passing, Returning, Usage};
use crate::lower::Lowering;
use crate::lower::address::{Address, Base};
use crate::lower::value::{Class, Scalar};
use crate::sema::types::Repr;
use crate::target::FloatFormat;
use crate::target::abi::{Bank, FRAME_RECORD_BYTES, Piece, STACK_ALIGN, WORD};

/// Which of System V's integer parameters are rcx, rdx, r8 and r9.
const INTEGERS: [usize; 4] = [3, 2, 4, 5];
const FIRST_FLOAT: usize = 6;
const FIRST_ON_STACK: usize = FIRST_FLOAT + INTEGERS.len();

/// `None` for what does not fill a register exactly.
fn in_word(cx: &Lowering, class: Class) -> Option<Piece> {
    let is_float = matches!(class, Class::Scalar(Scalar::Float(FloatFormat::Single | FloatFormat::Double)));
    let (bytes, bank) = (class.size(cx.types), if is_float { Bank::Float } else { Bank::Integer });
    matches!(bytes, 1 | 2 | 4 | 8).then_some(Piece { offset: 0, bytes: bytes as u8, bank })
}

fn returning(cx: &Lowering, class: Class) -> Returning {
    let is_wide = match class {
        Class::Void => return Returning::Registers(SmallVec::new()),
        Class::Scalar(scalar) => !scalar.is_float(),
        Class::Complex(_) => false,
        Class::Memory(ty) => cx.types.is_vector(ty),
    };
    let wide = (is_wide && class.size(cx.types) == 16).then_some(Piece { offset: 0, bytes: 16, bank: Bank::Float });
    wide.or(in_word(cx, class)).map_or(Returning::Memory, |piece| Returning::Registers(smallvec![Part::of(piece)]))
}

pub fn convention(cx: &Lowering, result: Class, classes: impl Iterator<Item = Class>) -> Convention {
    let (mut signature, result) = (cx.code.empty_signature(), returning(cx, result));
    let kinds = [[types::I64; FIRST_FLOAT].as_slice(), &[types::F64; 4], &[types::I64; 4]].concat();
    signature.params.extend(kinds.into_iter().map(AbiParam::new));
    signature.returns.extend(match &result {
        Returning::Registers(parts) => parts.first().map(|part| AbiParam::new(part.ty)),
        _ => Some(AbiParam::new(types::I64)),
    });
    let (mut arguments, mut position) = (SmallVec::new(), usize::from(matches!(result, Returning::Memory)));
    for class in classes {
        // gcc has no register mode for a vector of one float.
        let is_lone_float = matches!(class, Class::Memory(ty) if matches!(cx.types.repr(ty), Repr::Vector(lane, 1) if cx.types.is_float(lane)));
        let own = in_word(cx, class).filter(|_| !is_lone_float);
        let piece = own.unwrap_or(Piece { offset: 0, bytes: WORD as u8, bank: Bank::Integer });
        let as_integer = Part::of(Piece { bank: Bank::Integer, ..piece });
        let (first, part, integer_twin) = match (INTEGERS.get(position), piece.bank) {
            (Some(&twin), Bank::Float) => (FIRST_FLOAT + position, Part::of(piece), Some(twin)),
            (Some(&register), _) => (register, as_integer, None),
            (None, _) => {
                signature.params.push(AbiParam::new(as_integer.ty));
                (FIRST_ON_STACK + position, as_integer, None)
            }
        };
        signature.params[first].value_type = part.ty;
        integer_twin.into_iter().for_each(|twin| signature.params[twin].value_type = as_integer.ty);
        arguments.push(Argument {
            passing: Passing::Parts(smallvec![part]),
            by_reference: own.is_none(),
            first,
            integer_twin,
            upper_half: None,
        });
        position += 1;
    }
    Convention {
        signature,
        arguments,
        result,
        result_pointer: INTEGERS[0],
        used: Usage { stack_bytes: position as u64 * WORD, ..Usage::default() },
        in_registers: FIRST_ON_STACK,
        stack_align: STACK_ALIGN,
    }
}

/// For a variadic definition: puts the unnamed arguments that came in registers beside those on the stack, and gives
/// the place of the first.
pub fn save_unnamed(cx: &mut Lowering, parameters: &[ir::Value], named: Usage) -> Address {
    let frame = cx.code.ins().get_frame_pointer(types::I64);
    let homes = Address::at(frame).plus(FRAME_RECORD_BYTES as u64);
    for (&register, offset) in INTEGERS.iter().zip((0..).step_by(WORD as usize)) {
        if offset >= named.stack_bytes {
            homes.plus(offset).store(&mut cx.code, parameters[register]);
        }
    }
    Address::new(Base::FramePointer).plus(FRAME_RECORD_BYTES as u64 + named.stack_bytes)
}
