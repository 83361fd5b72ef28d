//! Turns the parts of a static initialiser into bytes and relocations.

use std::collections::BTreeMap;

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

/// The object so far.
#[derive(Default)]
struct Image {
    bytes: Vec<u8>,
    /// By offset, so that a later value finds those that it replaces.
    relocations: BTreeMap<u64, Relocation>,
}

pub fn from_parts(cx: &mut Context, parts: &[InitPart], size: u64) -> StaticData {
    let mut data = Image::default();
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
    StaticData { size, bytes: data.bytes, relocations: data.relocations.into_values().collect(), read_only: false }
}

fn write(cx: &Context, data: &mut Image, part: InitPart) -> Result<(), Failure> {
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
                let first_from = |at| source.relocations.partition_point(|relocation| relocation.offset < at);
                source.relocations[first_from(start)..first_from(start + size)].iter().try_for_each(|&relocation| {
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

fn reach(data: &mut Image, end: u64) -> Result<(), Failure> {
    if end > MAX_EXPLICIT_BYTES {
        return Err(Failure::TooLarge);
    }
    data.bytes.resize(data.bytes.len().max(end as usize), 0);
    Ok(())
}

fn relocate(data: &mut Image, relocation: Relocation) -> Result<(), Failure> {
    data.relocations.insert(relocation.offset, relocation);
    reach(data, relocation.offset + 8)
}

/// Writes `bytes`, then zeros up to `size`.
fn write_bytes(data: &mut Image, offset: u64, size: u64, bytes: &[u8]) -> Result<(), Failure> {
    let length = data.bytes.len() as u64;
    if offset < length {
        data.bytes[offset as usize..length.min(offset + size) as usize].fill(0);
        data.relocations.extract_if(offset.saturating_sub(7)..offset + size, |_, _| true).for_each(drop);
    }
    if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
        reach(data, offset + last as u64 + 1)?;
        data.bytes[offset as usize..][..=last].copy_from_slice(&bytes[..=last]);
    }
    Ok(())
}

fn write_bits(data: &mut Image, offset: u64, range: BitRange, value: u128) -> Result<(), Failure> {
    let set_bits = value & u128::MAX.unbounded_shr(128 - u32::from(range.width));
    if let Some(highest) = set_bits.checked_ilog2() {
        reach(data, offset + (u64::from(range.start) + u64::from(highest)) / 8 + 1)?;
    }
    merge_bits(data.bytes.get_mut(offset as usize..).unwrap_or_default(), range, value);
    Ok(())
}

/// Puts `value` in a bit-field, as far as that lies within `bytes`.
pub fn merge_bits(bytes: &mut [u8], range: BitRange, value: u128) {
    for bit in 0..range.width {
        let position = range.start as usize + bit as usize;
        if let Some(byte) = bytes.get_mut(position / 8) {
            *byte = *byte & !(1 << (position % 8)) | ((value >> bit) as u8 & 1) << (position % 8);
        }
    }
}
