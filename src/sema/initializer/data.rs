//! Turns the parts of a static initialiser into bytes and relocations.

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::{address, fold};
use crate::sema::context::Context;
use crate::sema::program::{ExprId, ExprKind, Init, InitPart, Relocation, StaticData};
use crate::sema::types::BitRange;

/// Bytes after the last non-zero one cost nothing; those before it are held in memory.
const MAX_EXPLICIT_BYTES: u64 = 1 << 30;

enum Failure {
    NotConstant(ExprId),
    TooLarge,
}

pub fn from_parts(cx: &mut Context, parts: &[InitPart], size: u64) -> StaticData {
    let mut data = StaticData { size, ..StaticData::default() };
    for part in parts {
        match write(cx, &mut data, *part) {
            Ok(()) => {}
            Err(Failure::NotConstant(value)) if cx.is_error(value) => {}
            Err(Failure::NotConstant(value)) => {
                let diagnostic =
                    Diagnostic::new(codes::NOT_CONSTANT, cx.span(value), "this initialiser is not a constant");
                cx.report(diagnostic.note("a global or static object gets its value before the program starts"));
            }
            Err(Failure::TooLarge) => {
                let message = format!("only the first {MAX_EXPLICIT_BYTES} bytes of an object can be other than zero");
                cx.diagnose(codes::TOO_LARGE, cx.span(part.value), message);
                break;
            }
        }
    }
    data.relocations.sort_by_key(|relocation| relocation.offset);
    data
}

fn write(cx: &Context, data: &mut StaticData, part: InitPart) -> Result<(), Failure> {
    let InitPart { offset, bits, value } = part;
    let not_constant = || Failure::NotConstant(value);
    let size = cx.types.size_of(cx.ty(value)).ok_or_else(not_constant)?;
    let at = |offset, value| InitPart { offset, bits: None, value };
    if let Some(constant) = fold::bits(cx, value) {
        return match bits {
            Some(range) => write_bits(data, offset, range, constant),
            None => write_bytes(data, offset, size, &constant.to_le_bytes()[..size as usize]),
        };
    }
    match cx.expr(value).kind {
        _ if bits.is_some() => Err(not_constant()),
        ExprKind::MakeComplex(real, imaginary) => {
            write(cx, data, at(offset, real))?;
            write(cx, data, at(offset + size / 2, imaginary))
        }
        ExprKind::Reinterpret(operand) => write(cx, data, at(offset, operand)),
        ExprKind::Load(place) => match cx.expr(place).kind {
            ExprKind::Temporary(_, Init::Value(value)) => write(cx, data, at(offset, value)),
            ExprKind::Temporary(_, Init::Parts(id)) => {
                write_bytes(data, offset, size, &[])?;
                cx.body.initializers[id]
                    .parts
                    .iter()
                    .try_for_each(|&part| write(cx, data, InitPart { offset: offset + part.offset, ..part }))
            }
            _ => {
                let (source, start) = fold::known_contents(cx, place).ok_or_else(not_constant)?;
                let clamp = |at: u64| (at as usize).min(source.bytes.len());
                write_bytes(data, offset, size, &source.bytes[clamp(start)..clamp(start + size)])?;
                let mut inside =
                    source.relocations.iter().filter(|relocation| (start..start + size).contains(&relocation.offset));
                inside.try_for_each(|&relocation| {
                    relocate(data, Relocation { offset: relocation.offset - start + offset, ..relocation })
                })
            }
        },
        _ => match address::of_value(cx, value).ok_or_else(not_constant)? {
            address::Address { base: None, offset: number } => write_bytes(data, offset, size, &number.to_le_bytes()),
            address::Address { base: Some(target), offset: addend } => {
                write_bytes(data, offset, size, &[])?;
                relocate(data, Relocation { offset, target, addend })
            }
        },
    }
}

fn reach(data: &mut StaticData, end: u64) -> Result<(), Failure> {
    if end > MAX_EXPLICIT_BYTES {
        return Err(Failure::TooLarge);
    }
    data.bytes.resize(data.bytes.len().max(end as usize), 0);
    Ok(())
}

fn relocate(data: &mut StaticData, relocation: Relocation) -> Result<(), Failure> {
    data.relocations.push(relocation);
    reach(data, relocation.offset + 8)
}

/// Writes `bytes`, then zeros up to `size`.
fn write_bytes(data: &mut StaticData, offset: u64, size: u64, bytes: &[u8]) -> Result<(), Failure> {
    let length = data.bytes.len() as u64;
    if offset < length {
        data.bytes[offset as usize..length.min(offset + size) as usize].fill(0);
        data.relocations.retain(|relocation| relocation.offset + 8 <= offset || offset + size <= relocation.offset);
    }
    if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
        reach(data, offset + last as u64 + 1)?;
        data.bytes[offset as usize..][..=last].copy_from_slice(&bytes[..=last]);
    }
    Ok(())
}

fn write_bits(data: &mut StaticData, offset: u64, range: BitRange, value: u128) -> Result<(), Failure> {
    for bit in 0..range.width {
        let position = u64::from(range.start) + u64::from(bit);
        let (index, mask) = (offset + position / 8, 1 << (position % 8));
        if value >> bit & 1 == 1 {
            reach(data, index + 1)?;
            data.bytes[index as usize] |= mask;
        } else if let Some(byte) = data.bytes.get_mut(index as usize) {
            *byte &= !mask;
        }
    }
    Ok(())
}
