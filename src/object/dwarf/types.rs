//! Types, each described when something first refers to it.

use cranelift_entity::SecondaryMap;
use gimli::write::{AttributeValue, UnitEntryId};
use gimli::{DwAte, DwTag};
use rustc_hash::FxHashMap;

use super::{Entries, function};
use crate::codegen::FramePlace;
use crate::sema::program::LocalId;
use crate::sema::types::{Arity, ArrayLength, EnumId, Qualifiers, RecordId, RecordKind, Type, TypeKind};
use crate::source::Symbol;

const QUALIFIERS: [(Qualifiers, DwTag); 4] = [
    (Qualifiers::CONST, gimli::DW_TAG_const_type),
    (Qualifiers::VOLATILE, gimli::DW_TAG_volatile_type),
    (Qualifiers::RESTRICT, gimli::DW_TAG_restrict_type),
    (Qualifiers::ATOMIC, gimli::DW_TAG_atomic_type),
];

#[derive(Default)]
pub struct Described {
    entries: FxHashMap<Type, UnitEntryId>,
    /// The places of the current function's locals, some of which hold array lengths.
    pub locals: SecondaryMap<LocalId, Option<FramePlace>>,
}

/// Gives `entry` the type `ty`. Having none means `void`.
pub fn attach(entries: &mut Entries, entry: UnitEntryId, ty: Type) {
    if ty != Type::VOID {
        let described = entries.types.entries.get(&ty).copied().unwrap_or_else(|| describe(entries, ty));
        entries.set(entry, gimli::DW_AT_type, AttributeValue::UnitRef(described));
    }
}

/// Remembers the entry before it is filled in, since a type may refer to itself.
fn start(entries: &mut Entries, ty: Type, tag: DwTag, name: Option<Symbol>) -> UnitEntryId {
    let entry = entries.add(entries.dwarf.unit.root(), tag, name);
    // A variable length means something else in each function.
    if !entries.program.types.is_variably_modified(ty) {
        entries.types.entries.insert(ty, entry);
    }
    entry
}

fn derived(entries: &mut Entries, ty: Type, tag: DwTag, name: Option<Symbol>, from: Type) -> UnitEntryId {
    let entry = start(entries, ty, tag, name);
    attach(entries, entry, from);
    entry
}

fn set_size(entries: &mut Entries, entry: UnitEntryId, ty: Type) {
    match entries.program.types.size_of(ty) {
        Some(size) => entries.set_number(entry, gimli::DW_AT_byte_size, size),
        None => entries.set_flag(entry, gimli::DW_AT_declaration, true),
    }
}

fn describe(entries: &mut Entries, ty: Type) -> UnitEntryId {
    let types = &entries.program.types;
    let alias = types.alias(ty);
    let own = ty.qualifiers().without(alias.map_or(Qualifiers::NONE, |alias| alias.underlying.qualifiers()));
    if let Some(&(qualifier, tag)) = QUALIFIERS.iter().find(|(qualifier, _)| own.contains(*qualifier)) {
        return derived(entries, ty, tag, None, ty.unqualified().with(ty.qualifiers().without(qualifier)));
    }
    if let Some(alias) = alias {
        return match alias.name {
            None if alias.underlying != Type::VOID => entries
                .types
                .entries
                .get(&alias.underlying)
                .copied()
                .unwrap_or_else(|| describe(entries, alias.underlying)),
            name => derived(entries, ty, gimli::DW_TAG_typedef, name, alias.underlying),
        };
    }
    match types.kind(ty) {
        TypeKind::Int(_) if types.is_bool(ty) => base(entries, ty, gimli::DW_ATE_boolean),
        TypeKind::Int(_) => base(
            entries,
            ty,
            match (types.is_character(ty), types.is_signed(ty)) {
                (true, true) => gimli::DW_ATE_signed_char,
                (true, false) => gimli::DW_ATE_unsigned_char,
                (false, true) => gimli::DW_ATE_signed,
                (false, false) => gimli::DW_ATE_unsigned,
            },
        ),
        TypeKind::Float(_) => base(entries, ty, gimli::DW_ATE_float),
        TypeKind::Complex(part) if types.is_float(part) => base(entries, ty, gimli::DW_ATE_complex_float),
        // gcc's encoding for complex integers.
        TypeKind::Complex(_) => base(entries, ty, gimli::DW_ATE_lo_user),
        TypeKind::Pointer(pointee) => pointer(entries, ty, pointee),
        TypeKind::NullPointer | TypeKind::Void | TypeKind::Error => pointer(entries, ty, Type::VOID),
        TypeKind::Array(element, length) => array(entries, ty, element, length),
        TypeKind::Vector(element, lanes) => {
            let entry = array(entries, ty, element, ArrayLength::Fixed(lanes.into()));
            entries.set_flag(entry, gimli::DW_AT_GNU_vector, true);
            entry
        }
        TypeKind::Function(_) => subroutine(entries, ty),
        TypeKind::Record(id) => record(entries, ty, id),
        TypeKind::Enum(id) => enumeration(entries, ty, id),
    }
}

fn base(entries: &mut Entries, ty: Type, encoding: DwAte) -> UnitEntryId {
    let entry = start(entries, ty, gimli::DW_TAG_base_type, None);
    let name = entries.program.types.spell(ty, &entries.unit.names);
    entries.set_text(entry, gimli::DW_AT_name, name.as_bytes());
    entries.set(entry, gimli::DW_AT_encoding, AttributeValue::Encoding(encoding));
    set_size(entries, entry, ty);
    entry
}

fn pointer(entries: &mut Entries, ty: Type, pointee: Type) -> UnitEntryId {
    let entry = derived(entries, ty, gimli::DW_TAG_pointer_type, None, pointee);
    set_size(entries, entry, ty);
    entry
}

fn array(entries: &mut Entries, ty: Type, element: Type, length: ArrayLength) -> UnitEntryId {
    let entry = derived(entries, ty, gimli::DW_TAG_array_type, None, element);
    let range = entries.add(entry, gimli::DW_TAG_subrange_type, None);
    attach(entries, range, Type::SIZE);
    match length {
        ArrayLength::Fixed(count) => entries.set_number(range, gimli::DW_AT_count, count),
        ArrayLength::Variable(holder) if let Some(place) = entries.types.locals[holder] => {
            let mut count = function::location(place);
            count.op_deref();
            entries.set(range, gimli::DW_AT_count, AttributeValue::Exprloc(count));
        }
        ArrayLength::Variable(_) | ArrayLength::Unknown => {}
    }
    entry
}

fn subroutine(entries: &mut Entries, ty: Type) -> UnitEntryId {
    let signature = entries.program.types.signature(ty).expect("it is a function type");
    let entry = derived(entries, ty, gimli::DW_TAG_subroutine_type, None, signature.result);
    entries.set_flag(entry, gimli::DW_AT_prototyped, signature.arity != Arity::Unspecified);
    // A length in a prototype belongs to no running function.
    let locals = std::mem::take(&mut entries.types.locals);
    for &parameter in &signature.parameters {
        let child = entries.add(entry, gimli::DW_TAG_formal_parameter, None);
        attach(entries, child, parameter);
    }
    entries.types.locals = locals;
    if signature.arity != Arity::Fixed {
        entries.add(entry, gimli::DW_TAG_unspecified_parameters, None);
    }
    entry
}

fn record(entries: &mut Entries, ty: Type, id: RecordId) -> UnitEntryId {
    let types = &entries.program.types;
    let record = &types.records[id];
    let tag = if record.kind == RecordKind::Union { gimli::DW_TAG_union_type } else { gimli::DW_TAG_structure_type };
    let entry = start(entries, ty, tag, record.tag);
    set_size(entries, entry, ty);
    entries.set_declared_at(entry, record.span);
    for field in types.fields(ty).iter().filter(|field| field.name.is_some() || field.bits.is_none()) {
        let member = entries.add(entry, gimli::DW_TAG_member, field.name);
        attach(entries, member, field.ty);
        match field.bits {
            Some(bits) => {
                entries.set_number(member, gimli::DW_AT_data_bit_offset, field.offset * 8 + u64::from(bits.start));
                entries.set_number(member, gimli::DW_AT_bit_size, bits.width.into());
            }
            None => entries.set_number(member, gimli::DW_AT_data_member_location, field.offset),
        }
    }
    entry
}

fn enumeration(entries: &mut Entries, ty: Type, id: EnumId) -> UnitEntryId {
    let types = &entries.program.types;
    let enumeration = &types.enums[id];
    let entry = start(entries, ty, gimli::DW_TAG_enumeration_type, enumeration.tag);
    set_size(entries, entry, ty);
    entries.set_declared_at(entry, enumeration.span);
    if let Some(underlying) = types.size_of(ty).and_then(|size| Type::integer(size, types.is_signed(ty))) {
        attach(entries, entry, underlying);
    }
    for &(name, value) in &enumeration.enumerators {
        let enumerator = entries.add(entry, gimli::DW_TAG_enumerator, Some(name));
        let value = if value < 0 { AttributeValue::Sdata(value as i64) } else { AttributeValue::Udata(value as u64) };
        entries.set(enumerator, gimli::DW_AT_const_value, value);
    }
    entry
}
