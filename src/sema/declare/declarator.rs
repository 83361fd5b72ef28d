//! Declarators: how pointers, arrays and functions are derived from a base type.
//!
//! The tree nests a declarator as it is written, with the name at the centre. Walking from the
//! outside in therefore meets the derivations in the order in which they apply to the base type.

use super::attribute::Attributes;
use super::specifiers::{self, Specifiers};
use super::tag::Usage;
use super::{bind_once, require_complete};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::sema::constant::fold;
use crate::sema::context::{Context, Evaluation, Register};
use crate::sema::outline::{self, ScopeKind};
use crate::sema::program::{ExprId, GlobalId, LocalId};
use crate::sema::scope::{Entity, SuspendedScope};
use crate::sema::types::{Alias, Arity, ArrayLength, MAX_TYPE_SIZE, Qualifiers, Signature, Type};
use crate::sema::warn::deprecated;
use crate::sema::{expr, node};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{self, ArraySize, DeclaratorId, DeclaratorKind, SpecifierKind, Storage, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DeclaratorUse {
    Ordinary,
    /// The type is adjusted from array or function to pointer.
    Parameter,
    /// Of a function definition, whose parameters are kept.
    Definition,
}

pub struct Declared {
    pub name: Option<Symbol>,
    /// Of the name, if there is one.
    pub span: Span,
    pub ty: Type,
    /// A parameter that is written as an array.
    pub was_array: bool,
    pub parameters: Option<Parameters>,
}

pub enum Parameters {
    Prototype {
        locals: Vec<LocalId>,
        scope: SuspendedScope,
        /// The array lengths to evaluate on entry.
        lengths: Vec<ExprId>,
    },
    Names(List<Word>),
}

/// Many questions about a type walk all its levels, so without a limit the time would be quadratic.
const DERIVATION_LIMIT: u32 = 1024;

/// Attributes inside the declarator are added to those of `specifiers`.
pub fn resolve(cx: &mut Context, specifiers: &mut Specifiers, mut id: DeclaratorId, role: DeclaratorUse) -> Declared {
    let tree = cx.tree;
    let attributes = &mut specifiers.attributes;
    deprecated::report(cx, specifiers.deprecated_type.filter(|_| attributes.deprecation.is_none()));
    if attributes.mode.is_some_and(|mode| declares_pointer(tree, id) && is_pointer_mode(cx, mode)) {
        attributes.mode = None;
    }
    let mut ty = attributes.reshape(cx, specifiers.ty);
    let (mut parameters, mut array_qualifiers) = (None, Qualifiers::NONE);
    loop {
        if cx.types.depth(ty) > DERIVATION_LIMIT {
            let message =
                format!("this type has more than {DERIVATION_LIMIT} levels of pointers, arrays and functions");
            cx.diagnose(codes::TOO_DEEP, specifiers.span, message);
            ty = Type::ERROR;
        }
        let tree::Declarator { kind, span } = tree.declarators[id];
        id = match kind {
            DeclaratorKind::Name(_) | DeclaratorKind::Abstract => {
                attributes.settle_copy(cx, ty);
                ty = attributes.apply_convention(cx, ty);
                if let Some((_, span)) = attributes.convention.take().filter(|_| !cx.types.is_error(ty)) {
                    let message = "a calling convention is ignored on what is no function, or pointer to one";
                    cx.diagnose(codes::IGNORED_ATTRIBUTE, span, message);
                }
                // `va_list` is an array by accident of the target.
                let was_array =
                    role == DeclaratorUse::Parameter && cx.types.is_array(ty) && !cx.types.compatible(ty, cx.va_list);
                if role == DeclaratorUse::Parameter {
                    ty = adjusted(cx, ty).with(array_qualifiers);
                }
                return match kind {
                    DeclaratorKind::Name(name) => Declared { name: Some(name), span, ty, was_array, parameters },
                    _ => Declared { name: None, span: specifiers.span, ty, was_array, parameters },
                };
            }
            DeclaratorKind::Attributed(inner, list) => {
                let of_declaration = attributes.convention.take();
                attributes.add(cx, list);
                ty = attributes.reshape(cx, ty);
                ty = attributes.apply_convention(cx, ty);
                attributes.convention = attributes.convention.or(of_declaration);
                inner
            }
            DeclaratorKind::Pointer(inner, extras) => {
                // Attributes after the `*` that describe a type describe this pointer, not what is declared.
                let of_declaration = (attributes.align.take(), std::mem::take(&mut attributes.may_alias));
                let outer_convention = attributes.convention.take();
                let qualifiers = qualifiers(cx, extras, attributes);
                if cx.types.is_function(ty) {
                    ty = attributes.apply_convention(cx, ty);
                }
                attributes.convention = attributes.convention.or(outer_convention);
                let Attributes { align, may_alias, .. } = *attributes;
                (attributes.align, attributes.may_alias) = of_declaration;
                ty = if cx.types.is_error(ty) { ty } else { cx.types.pointer_to(ty) };
                if align.is_some() || may_alias {
                    ty = cx.types.add_alias(Alias { name: None, underlying: ty, align, may_alias });
                }
                ty = ty.with(qualifiers);
                inner
            }
            DeclaratorKind::Array(inner, size, extras) => {
                let is_adjusted = role == DeclaratorUse::Parameter && is_centre(cx, inner);
                if !extras.is_empty() && !is_adjusted {
                    let message = "'static' and qualifiers belong only in the first brackets of a parameter";
                    cx.diagnose(codes::INVALID_DERIVED_TYPE, span, message);
                }
                array_qualifiers = qualifiers(cx, extras, attributes);
                ty = array(cx, ty, size, span);
                inner
            }
            DeclaratorKind::Function { inner, parameters: list, variadic } => {
                let keep = role == DeclaratorUse::Definition && is_centre(cx, inner);
                let (types, kept) = cx.nested(span, |cx| prototype(cx, list, variadic, keep)).unwrap_or_default();
                parameters = kept;
                ty = function(cx, ty, types, if variadic { Arity::Variadic } else { Arity::Fixed }, span);
                inner
            }
            DeclaratorKind::OldStyleFunction(inner, names) => {
                if role == DeclaratorUse::Definition && is_centre(cx, inner) {
                    parameters = Some(Parameters::Names(names));
                } else if let Some(name) = tree.words[names].first() {
                    let message = format!("'{}' is not a type, and a parameter needs one", cx.name(name.symbol));
                    cx.diagnose(codes::IMPLICIT_INT, name.span, message);
                }
                let is_prototype = names.is_empty() && cx.standard() >= Standard::C23;
                ty = function(cx, ty, Vec::new(), if is_prototype { Arity::Fixed } else { Arity::Unspecified }, span);
                inner
            }
        };
    }
}

pub fn type_name(cx: &mut Context, id: tree::TypeNameId) -> Type {
    let (ty, specifiers) = literal_type_name(cx, id);
    specifiers.forbid_storage(cx, "a type name");
    specifiers.forbid_alignas(cx, "a type name");
    ty
}

/// The type name of a compound literal, which may have a storage class and an alignment.
pub fn literal_type_name(cx: &mut Context, id: tree::TypeNameId) -> (Type, Specifiers) {
    let name = cx.tree.type_names[id];
    let mut specifiers = specifiers::resolve(cx, name.specifiers, Usage::WithDeclarator, name.span);
    let underlying = resolve(cx, &mut specifiers, name.declarator, DeclaratorUse::Ordinary).ty;
    match specifiers.attributes {
        Attributes { align: None, may_alias: false, .. } => (underlying, specifiers),
        Attributes { align, may_alias, .. } => {
            (cx.types.add_alias(Alias { name: None, underlying, align, may_alias }), specifiers)
        }
    }
}

/// Whether no further derivation lies between `id` and the name.
fn is_centre(cx: &Context, id: DeclaratorId) -> bool {
    match cx.tree.declarators[id].kind {
        DeclaratorKind::Name(_) | DeclaratorKind::Abstract => true,
        DeclaratorKind::Attributed(inner, _) => is_centre(cx, inner),
        _ => false,
    }
}

/// From `id` inwards to the name.
fn layers(tree: &tree::Tree, id: DeclaratorId) -> impl Iterator<Item = DeclaratorKind> {
    std::iter::successors(Some(tree.declarators[id].kind), |&kind| match kind {
        DeclaratorKind::Name(_) | DeclaratorKind::Abstract => None,
        DeclaratorKind::Pointer(inner, _)
        | DeclaratorKind::Array(inner, ..)
        | DeclaratorKind::Function { inner, .. }
        | DeclaratorKind::OldStyleFunction(inner, _)
        | DeclaratorKind::Attributed(inner, _) => Some(tree.declarators[inner].kind),
    })
}

/// Whether the name itself is a pointer.
fn declares_pointer(tree: &tree::Tree, id: DeclaratorId) -> bool {
    let derivations = layers(tree, id).filter(|layer| {
        !matches!(layer, DeclaratorKind::Name(_) | DeclaratorKind::Abstract | DeclaratorKind::Attributed(..))
    });
    matches!(derivations.last(), Some(DeclaratorKind::Pointer(..)))
}

/// A `mode` on a pointer is about the pointer and not its target, and these name the size that it has anyway.
fn is_pointer_mode(cx: &Context, mode: Word) -> bool {
    matches!(cx.unit.names.text(mode.symbol).trim_matches('_'), "DI" | "word" | "pointer")
}

pub fn name_of(tree: &tree::Tree, id: DeclaratorId) -> Option<Symbol> {
    let Some(DeclaratorKind::Name(name)) = layers(tree, id).last() else { return None };
    Some(name)
}

/// Remembers where the parameters of `function` are written, for messages about its arguments.
pub fn note_parameters(cx: &mut Context, function: GlobalId, id: DeclaratorId) {
    for layer in layers(cx.tree, id) {
        if let DeclaratorKind::Function { inner, parameters, .. } = layer
            && is_centre(cx, inner)
        {
            cx.globals.facts[function].parameters = Some(parameters);
        }
    }
}

fn qualifiers(cx: &mut Context, list: List<tree::Specifier>, attributes: &mut Attributes) -> Qualifiers {
    let mut qualifiers = Qualifiers::NONE;
    for specifier in &cx.tree.specifiers[list] {
        match specifier.kind {
            SpecifierKind::Qualifier(written) => qualifiers = qualifiers | specifiers::qualifier(written),
            SpecifierKind::Attributes(list) => attributes.add(cx, list),
            _ => {}
        }
    }
    qualifiers
}

// C17 6.7.6.3p7-8
fn adjusted(cx: &mut Context, ty: Type) -> Type {
    match cx.types.array(ty) {
        Some((element, _)) => cx.types.pointer_to(element),
        None if cx.types.is_function(ty) => cx.types.pointer_to(ty),
        None => ty,
    }
}

fn array(cx: &mut Context, element: Type, size: ArraySize, span: Span) -> Type {
    if cx.types.is_function(element) {
        let diagnostic = Diagnostic::new(codes::INVALID_DERIVED_TYPE, span, "an array cannot hold functions");
        cx.report(diagnostic.help("an array of pointers to functions is written 'int (*name[3])(void)'"));
        return Type::ERROR;
    }
    if cx.types.is_error(element) || !require_complete(cx, element, span, |_| "each element of this array".to_owned()) {
        return Type::ERROR;
    }
    let element_size = cx.types.size_of(element);
    if element_size.is_some_and(|size| !size.is_multiple_of(cx.types.align_of(element))) {
        let message = format!("{} is aligned further than its size, so there is no array of it", cx.show(element));
        cx.diagnose(codes::INVALID_ALIGNMENT, span, message);
    }
    let length = match size {
        ArraySize::Missing => ArrayLength::Unknown,
        ArraySize::Star => {
            if cx.frame.prototype_depth == 0 {
                cx.diagnose(codes::INVALID_ARRAY_LENGTH, span, "'[*]' is allowed only in a prototype");
            }
            ArrayLength::Variable(node::new_local(cx, None, Type::SIZE, span))
        }
        ArraySize::Expr(id) => match array_length(cx, id, element_size.unwrap_or(1)) {
            Some(length) => length,
            None => return Type::ERROR,
        },
    };
    cx.types.array_of(element, length)
}

fn array_length(cx: &mut Context, id: tree::ExprId, element_size: u64) -> Option<ArrayLength> {
    let value = cx.evaluating(Evaluation::ForInteger, |cx| expr::value(cx, id));
    let (ty, span) = (cx.ty(value), cx.span(value));
    if cx.is_error(value) {
        return None;
    }
    let (code, message) = match fold::int(cx, value) {
        _ if !cx.types.is_integer(ty) => {
            (codes::INVALID_ARRAY_LENGTH, format!("an array's length must be an integer, not {}", cx.show(ty)))
        }
        Some(length) if length < 0 && cx.types.is_signed(ty) => {
            (codes::INVALID_ARRAY_LENGTH, format!("an array's length cannot be negative, and this is {length}"))
        }
        Some(length) if (length as u128).saturating_mul(element_size.max(1).into()) > MAX_TYPE_SIZE.into() => {
            (codes::TOO_LARGE, format!("an array of {} elements is too large", length as u128))
        }
        Some(length) => {
            if length == 0 {
                cx.nonstandard(span, "an array of length zero");
            }
            return Some(ArrayLength::Fixed(length as u64));
        }
        None if cx.frame.function.is_none() && cx.frame.prototype_depth == 0 => {
            (codes::VARIABLE_SIZE, "outside a function, an array's length must be an integer constant".to_owned())
        }
        None => {
            cx.nonstandard_before(Standard::C99, span, "variable-length arrays");
            let holder = node::new_local(cx, None, Type::SIZE, span);
            let (place, count) = (node::local(cx, holder, span), node::convert(cx, value, Type::SIZE));
            let store = node::assign(cx, place, count, span);
            cx.frame.pending.push(store);
            return Some(ArrayLength::Variable(holder));
        }
    };
    cx.diagnose(code, span, message);
    None
}

fn function(cx: &mut Context, mut result: Type, parameters: Vec<Type>, arity: Arity, span: Span) -> Type {
    if cx.types.is_array(result) || cx.types.is_function(result) {
        let message = format!("a function cannot return {}", cx.show(result));
        cx.report(Diagnostic::new(codes::INVALID_DERIVED_TYPE, span, message).help("return a pointer instead"));
        result = Type::ERROR;
    }
    cx.types.function(Signature::new(result.unqualified(), parameters.into(), arity))
}

fn prototype(
    cx: &mut Context,
    list: List<tree::Parameter>,
    variadic: bool,
    keep: bool,
) -> (Vec<Type>, Option<Parameters>) {
    let mark = cx.frame.pending.len();
    let (mut types, mut locals) = (Vec::with_capacity(list.len()), Vec::new());
    cx.scopes.enter();
    cx.frame.prototype_depth += 1;
    for parameter in &cx.tree.parameters[list] {
        let mut specifiers = specifiers::resolve(cx, parameter.specifiers, Usage::WithDeclarator, parameter.span);
        specifiers.attributes.add(cx, parameter.attributes);
        let mut declared = resolve(cx, &mut specifiers, parameter.declarator, DeclaratorUse::Parameter);
        if cx.types.is_void(declared.ty) {
            let is_plain = declared.ty == declared.ty.unqualified() && specifiers.storage.is_none();
            if is_plain && declared.name.is_none() && list.len() == 1 && !variadic {
                break;
            }
            cx.diagnose(codes::INVALID_PARAMETER, parameter.span, "'void' can only stand alone, for no parameters");
            declared.ty = Type::ERROR;
        }
        types.push(declared.ty.unqualified());
        let local = declare_parameter(cx, &specifiers, &declared);
        if keep {
            locals.push(local);
        } else {
            // It is not a variable of any function that this prototype stands in.
            cx.body.locals[local].name = None;
        }
    }
    cx.frame.prototype_depth -= 1;
    let lengths = cx.frame.pending.split_off(mark);
    if keep {
        return (types, Some(Parameters::Prototype { locals, scope: cx.scopes.suspend(), lengths }));
    }
    outline::record(cx, ScopeKind::Prototype, None);
    cx.scopes.leave();
    (types, None)
}

pub fn declare_parameter(cx: &mut Context, specifiers: &Specifiers, declared: &Declared) -> LocalId {
    let local = node::new_local(cx, declared.name, declared.ty, declared.span);
    if declared.was_array {
        cx.frame.notes.array_parameters.push(local);
    }
    if specifiers.storage == Some(Storage::Register) {
        cx.frame.registers[local] = Some(Register::Any);
    } else {
        specifiers.forbid_storage(cx, "a parameter");
    }
    specifiers.forbid_alignas(cx, "a parameter");
    if let Some(name) = declared.name {
        bind_once(cx, "parameter ", name, Entity::Local(local), declared.span);
        super::excuse(cx, name, &specifiers.attributes);
    }
    local
}
