//! Implicit conversions (C17 6.3), and what assignment allows (C17 6.5.16.1).

use super::cast;
use crate::diagnostics::{Code, Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::declare::require_complete;
use crate::sema::program::{Expr, ExprId, ExprKind};
use crate::sema::scope::Entity;
use crate::sema::types::{IntKind, Qualifiers, Type, TypeKind};
use crate::sema::{node, suggest, warn};
use crate::source::Symbol;

/// The value of a place: its contents or, for an array or a function, its address.
pub fn decayed(cx: &mut Context, checked: ExprId) -> ExprId {
    let Expr { kind, ty, span } = cx.expr(checked);
    if !kind.is_place() {
        return checked;
    }
    match cx.types.kind(ty) {
        TypeKind::Array(element, _) => node::address(cx, checked, element.with(ty.qualifiers()), span),
        TypeKind::Function(_) => match kind {
            ExprKind::Deref(pointer) => pointer,
            _ => node::address(cx, checked, ty, span),
        },
        TypeKind::Void => {
            let address = node::address(cx, checked, ty, span);
            node::convert(cx, address, Type::VOID)
        }
        TypeKind::Record(_) | TypeKind::Enum(_) if !require_complete(cx, ty, span, |_| "this value".to_owned()) => {
            node::poison(cx, span)
        }
        _ => {
            warn::arrays::check_access(cx, checked);
            node::load(cx, checked)
        }
    }
}

/// Like [`decayed`], where `void` will not do.
pub fn value(cx: &mut Context, checked: ExprId) -> ExprId {
    let value = decayed(cx, checked);
    if !cx.types.is_void(cx.ty(value)) {
        return value;
    }
    let message = match cx.expr(value).kind {
        ExprKind::Call(..) => "this function returns 'void', so its call has no value to use",
        _ => "this expression has type 'void', so it has no value to use",
    };
    node::error(cx, codes::VOID_VALUE, cx.span(value), message)
}

pub fn condition(cx: &mut Context, value: ExprId) -> ExprId {
    let Expr { ty, span, .. } = cx.expr(value);
    if cx.types.is_complex(ty) {
        node::convert(cx, value, Type::BOOL)
    } else if cx.types.is_scalar(ty) || cx.is_error(value) {
        value
    } else {
        let message = format!("a condition must be a number or a pointer, but this has type {}", cx.show(ty));
        node::error(cx, codes::INVALID_CONDITION, span, message)
    }
}

/// The width of the bit-field that `id` is, or whose value it is.
fn bit_field_width(cx: &Context, id: ExprId) -> Option<u8> {
    match cx.expr(id).kind {
        ExprKind::Member(..) => Some(node::field(cx, id)?.bits?.width),
        ExprKind::Load(place) | ExprKind::Assign(place, _) | ExprKind::Update { place, .. } => {
            bit_field_width(cx, place)
        }
        ExprKind::Comma(_, last) | ExprKind::Statements(_, Some(last)) => bit_field_width(cx, last),
        _ => None,
    }
}

/// The type of `id` after the integer promotions. As in gcc, a bit-field of any type goes by its width.
pub fn promoted_type(cx: &mut Context, id: ExprId) -> Type {
    let ty = cx.ty(id).unqualified();
    if let Some(width) = bit_field_width(cx, id)
        && let Some(kind) = cx.types.int_kind(ty).filter(|kind| !kind.is_bit_precise())
    {
        let repr = cx.types.int_kind_repr(kind);
        match width {
            0..32 => return Type::INT,
            32 => return if repr.signed { Type::INT } else { Type::UNSIGNED_INT },
            _ if width < repr.width => return cx.types.intern(TypeKind::Int(IntKind::bit_precise(width, repr.signed))),
            _ => {}
        }
    }
    cx.types.promoted(ty)
}

pub fn promote(cx: &mut Context, value: ExprId) -> ExprId {
    let ty = promoted_type(cx, value);
    node::convert(cx, value, ty)
}

/// For an argument that no parameter describes.
pub fn promote_argument(cx: &mut Context, value: ExprId) -> ExprId {
    let ty = promoted_type(cx, value);
    let ty = cx.types.promoted_argument(ty);
    node::convert(cx, value, ty)
}

/// The type to which the usual arithmetic conversions bring two arithmetic values.
pub fn common_type(cx: &mut Context, left: ExprId, right: ExprId) -> Type {
    let (a, b) = (promoted_type(cx, left), promoted_type(cx, right));
    let real = cx.types.common_real(cx.types.real_type(a), cx.types.real_type(b));
    if cx.types.is_complex(a) || cx.types.is_complex(b) { cx.types.complex_of(real) } else { real }
}

// C17 6.3.2.3p3
pub fn is_null_constant(cx: &Context, value: ExprId) -> bool {
    let ty = cx.ty(value);
    let is_plain_void = |pointee: Type| cx.types.is_void(pointee) && pointee == pointee.unqualified();
    cx.types.kind(ty) == TypeKind::NullPointer
        || fold::int(cx, value) == Some(0) && cx.types.pointee(ty).is_none_or(is_plain_void)
}

/// Why a value is converted as if by assignment.
#[derive(Clone, Copy)]
pub enum Purpose {
    Assignment,
    Initialization,
    Return,
    /// Counted from zero.
    Argument {
        index: usize,
        function: Option<Symbol>,
    },
}

impl Purpose {
    fn describe(self, cx: &Context, from: Type, to: Type) -> String {
        let (from, to) = (cx.show(from), cx.show(to));
        match self {
            Self::Assignment => format!("assigning {from} to {to}"),
            Self::Initialization => format!("initialising {to} with {from}"),
            Self::Return => format!("returning {from} from a function that returns {to}"),
            Self::Argument { index, function } => {
                let callee = function.map(|name| format!(" of '{}'", cx.name(name))).unwrap_or_default();
                format!("passing {from} as argument {}{callee}, which takes {to},", index + 1)
            }
        }
    }
}

pub fn assigned(cx: &mut Context, value: ExprId, ty: Type, purpose: Purpose) -> ExprId {
    let (from, to, span) = (cx.ty(value), ty.unqualified(), cx.span(value));
    if from == to {
        return value;
    }
    if cx.types.is_vector(to) && cx.types.is_vector(from) && super::vector::are_interchangeable(cx, from, to) {
        return super::vector::reinterpret(cx, value, to, span);
    }
    if matches!(purpose, Purpose::Argument { .. })
        && cx.types.record(to).is_some_and(|record| record.transparent)
        && let Some(member) =
            cx.types.fields(to).iter().map(|field| field.ty).find(|&member| fault(cx, value, member).is_none())
    {
        let value = node::convert(cx, value, member);
        return cast::into_union(cx, value, to, span);
    }
    if let Some((code, consequence)) = fault(cx, value, to) {
        if cx.unit.diagnostics.is_enabled(code) {
            let message = format!("{} {consequence}", purpose.describe(cx, from, to));
            cx.report(with_advice(cx, Diagnostic::new(code, span, message), value, to, purpose));
        }
        if code == codes::INCOMPATIBLE_TYPES {
            return node::poison(cx, span);
        }
    }
    let converted = node::convert(cx, value, to);
    warn::conversions::check(cx, value, converted);
    converted
}

fn with_advice(cx: &Context, mut diagnostic: Diagnostic, value: ExprId, to: Type, purpose: Purpose) -> Diagnostic {
    let Expr { kind, ty: from, span } = cx.expr(value);
    if let Purpose::Argument { index, function: Some(name) } = purpose
        && let Some(Entity::Global(function, _)) = cx.scopes.names.find(name).map(|binding| binding.meaning)
        && let Some(list) = cx.globals.facts[function].parameters
        && let Some(parameter) = cx.tree.parameters[list].get(index).filter(|it| !cx.unit.sources.is_system(it.span))
    {
        diagnostic = diagnostic.label(parameter.span, "the parameter");
    }
    let points_to = |pointer, ty| cx.types.pointee(pointer).is_some_and(|it| cx.types.compatible_unqualified(it, ty));
    let is_text = |ty| cx.types.pointee(ty).is_some_and(|pointee| cx.types.is_character(pointee));
    match kind {
        ExprKind::Load(_) if points_to(to, from) => {
            suggest::prefixing(cx, diagnostic, span, "&", "take its address with '&'")
        }
        ExprKind::Load(_) if points_to(from, to) => {
            suggest::prefixing(cx, diagnostic, span, "*", "use '*' to get what it points to")
        }
        ExprKind::AddressOf(_) if points_to(from, to) && !is_text(from) => {
            diagnostic.help("leave out the '&', or add an index")
        }
        _ if is_text(from) != is_text(to) => suggest::other_quotes(cx, diagnostic, span),
        _ => diagnostic,
    }
}

/// What is wrong with assigning `value` to `to`, if anything.
fn fault(cx: &Context, value: ExprId, to: Type) -> Option<(Code, &'static str)> {
    let (types, from) = (&cx.types, cx.ty(value));
    match (types.kind(from), types.kind(to)) {
        (TypeKind::Error, _) | (_, TypeKind::Error) => None,
        (TypeKind::Pointer(from), TypeKind::Pointer(to)) => pointer_fault(cx, from, to),
        (_, TypeKind::Pointer(_) | TypeKind::NullPointer) if is_null_constant(cx, value) => None,
        (TypeKind::Pointer(_) | TypeKind::NullPointer, _) if types.is_bool(to) => None,
        (TypeKind::Pointer(_), _) if types.is_integer(to) => {
            Some((codes::INTEGER_POINTER_CONVERSION, "makes an integer from a pointer without a cast"))
        }
        (_, TypeKind::Pointer(_)) if types.is_integer(from) => {
            Some((codes::INTEGER_POINTER_CONVERSION, "makes a pointer from an integer without a cast"))
        }
        (TypeKind::Record(a), TypeKind::Record(b)) if a == b => None,
        _ if types.is_arithmetic(from) && types.is_arithmetic(to) => None,
        _ => Some((codes::INCOMPATIBLE_TYPES, "is not possible")),
    }
}

fn pointer_fault(cx: &Context, from: Type, to: Type) -> Option<(Code, &'static str)> {
    let types = &cx.types;
    let incompatible = Some((codes::INCOMPATIBLE_POINTERS, "mixes incompatible pointer types"));
    let through_void = types.is_void(from) || types.is_void(to);
    let differs = !through_void && !types.compatible_unqualified(from, to);
    let unsigned = |ty| types.int_kind(ty).map(IntKind::to_unsigned);
    if differs && (unsigned(from).is_none() || unsigned(from) != unsigned(to))
        || !through_void && from.is_atomic() != to.is_atomic()
    {
        return incompatible;
    }
    if !to.qualifiers().contains(from.qualifiers().without(Qualifiers::ATOMIC)) {
        return Some((codes::DISCARDED_QUALIFIERS, "discards a qualifier of what is pointed to"));
    }
    differs.then_some((codes::POINTER_SIGN, "changes the signedness of what is pointed to"))
}
