//! Declaration specifiers: the base type, the storage class and what else precedes a declarator.

use super::attribute::{self, Attributes};
use super::tag::Usage;
use super::{enumeration, record, type_name};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::sema::context::Context;
use crate::sema::scope::{Binding, Entity};
use crate::sema::types::{FloatKind, IntKind, Qualifiers, Type, TypeKind};
use crate::sema::warn::deprecated;
use crate::sema::{constant, expr, node};
use crate::source::Span;
use crate::syntax::tree::{self, BasicType, Operand, Qualifier, Specifier, SpecifierKind, Storage};

#[derive(Clone, Copy)]
pub struct Specifiers {
    /// `void` with the written qualifiers when `inferred`.
    pub ty: Type,
    /// The type comes from the initialiser.
    pub inferred: bool,
    pub storage: Option<Storage>,
    pub thread_local: bool,
    pub constexpr: bool,
    pub inline: bool,
    pub alignas: Option<u64>,
    pub attributes: Attributes,
    /// To be reported unless what is declared with the type is deprecated too.
    pub deprecated_type: Option<deprecated::Use>,
    pub span: Span,
}

impl Specifiers {
    /// Reports anything that only a declaration of an object or a function may have.
    pub fn forbid_storage(&self, cx: &mut Context, what: &str) {
        if self.storage.is_some() || self.thread_local || self.constexpr || self.inline || self.inferred {
            cx.diagnose(codes::INVALID_STORAGE_CLASS, self.span, format!("{what} cannot have a storage class"));
        }
    }

    pub fn forbid_alignas(&self, cx: &mut Context, what: &str) {
        if self.alignas.is_some() {
            cx.diagnose(codes::INVALID_ALIGNMENT, self.span, format!("{what} cannot have an alignment specifier"));
        }
    }

    /// The alignment that `_Alignas` and `aligned` ask of an object or a member of type `ty`.
    pub fn alignment(&self, cx: &mut Context, ty: Type) -> Option<u64> {
        if self.alignas.is_some_and(|align| align < cx.types.align_of(ty)) {
            let message = format!("an alignment specifier cannot lower the alignment of {}", cx.show(ty));
            cx.diagnose(codes::INVALID_ALIGNMENT, self.span, message);
        }
        self.alignas.max(self.attributes.align)
    }
}

/// The type specifiers seen so far, which may come in any order.
#[derive(Default)]
struct TypeWords {
    base: Option<Base>,
    short: bool,
    longs: u8,
    signed: Option<bool>,
    complex: bool,
    clash: bool,
}

#[derive(Clone, Copy)]
enum Base {
    Keyword(BasicType),
    BitInt(i128),
    Named(Type),
}

impl TypeWords {
    fn set_base(&mut self, base: Base) {
        self.clash |= self.base.replace(base).is_some();
    }

    fn add(&mut self, word: BasicType) {
        match word {
            BasicType::Short => self.clash |= std::mem::replace(&mut self.short, true),
            BasicType::Long => self.longs = self.longs.saturating_add(1),
            BasicType::Signed => self.clash |= self.signed.replace(true).is_some(),
            BasicType::Unsigned => self.clash |= self.signed.replace(false).is_some(),
            BasicType::Complex => self.clash |= std::mem::replace(&mut self.complex, true),
            _ => self.set_base(Base::Keyword(word)),
        }
    }

    fn is_empty(&self) -> bool {
        self.base.is_none() && !self.short && self.longs == 0 && self.signed.is_none() && !self.complex
    }

    /// `None` if the words do not go together.
    fn to_type(&self, cx: &mut Context, span: Span) -> Option<Type> {
        use BasicType::*;
        let either = |signed, unsigned| if self.signed == Some(false) { unsigned } else { signed };
        let mut float = |kind| cx.types.intern(TypeKind::Float(kind));
        let real = match (self.base, self.short, self.longs, self.signed) {
            _ if self.clash => return None,
            (Some(Base::Named(ty)), false, 0, None) => return Some(ty).filter(|_| !self.complex),
            (None, false, 0, None) if self.complex => Type::DOUBLE,
            (None | Some(Base::Keyword(Int)), false, 0, _) => either(Type::INT, Type::UNSIGNED_INT),
            (None | Some(Base::Keyword(Int)), true, 0, _) => either(Type::SHORT, Type::UNSIGNED_SHORT),
            (None | Some(Base::Keyword(Int)), false, 1, _) => either(Type::LONG, Type::UNSIGNED_LONG),
            (None | Some(Base::Keyword(Int)), false, 2, _) => either(Type::LONG_LONG, Type::UNSIGNED_LONG_LONG),
            (Some(Base::Keyword(Char)), false, 0, Some(_)) => either(Type::SIGNED_CHAR, Type::UNSIGNED_CHAR),
            (Some(Base::Keyword(Int128)), false, 0, _) => either(Type::INT128, Type::UNSIGNED_INT128),
            (Some(Base::BitInt(width)), false, 0, signed) => bit_precise(cx, width, signed != Some(false), span),
            (Some(Base::Keyword(Double)), false, 1, None) => Type::LONG_DOUBLE,
            (Some(Base::Keyword(word)), false, 0, None) => match word {
                Void => Type::VOID,
                Bool => Type::BOOL,
                Char => Type::CHAR,
                Float => Type::FLOAT,
                Double => Type::DOUBLE,
                Float32 => float(FloatKind::Float32),
                Float64 => float(FloatKind::Float64),
                Float128 => float(FloatKind::Float128),
                Float32x => float(FloatKind::Float32x),
                Float64x => float(FloatKind::Float64x),
                VaList => cx.va_list,
                MsVaList => cx.ms_va_list,
                _ => {
                    cx.unsupported(span, if word == Float16 { "'_Float16'" } else { "decimal floating types" });
                    return Some(Type::ERROR);
                }
            },
            _ => return None,
        };
        if !self.complex {
            return Some(real);
        }
        (cx.types.is_real(real) && real != Type::BOOL).then(|| cx.types.complex_of(real))
    }
}

fn bit_precise(cx: &mut Context, width: i128, signed: bool, span: Span) -> Type {
    if width > 128 {
        cx.unsupported(span, "'_BitInt' wider than 128 bits");
    } else if width <= signed.into() {
        cx.diagnose(codes::INVALID_SPECIFIERS, span, format!("a '_BitInt' of {width} bits has no room for a value"));
    } else {
        return cx.types.intern(TypeKind::Int(IntKind::bit_precise(width as u8, signed)));
    }
    Type::ERROR
}

pub fn qualifier(qualifier: Qualifier) -> Qualifiers {
    match qualifier {
        Qualifier::Const => Qualifiers::CONST,
        Qualifier::Volatile => Qualifiers::VOLATILE,
        Qualifier::Restrict => Qualifiers::RESTRICT,
        Qualifier::Atomic => Qualifiers::ATOMIC,
    }
}

/// `whole` is the place to blame when the list is empty.
pub fn resolve(cx: &mut Context, list: List<Specifier>, usage: Usage, whole: Span) -> Specifiers {
    let mut rest = &cx.tree.specifiers[list];
    let span = rest.first().zip(rest.last()).map_or(whole, |(first, last)| first.span.to(last.span));
    let mut all = Specifiers {
        ty: Type::VOID,
        inferred: false,
        storage: None,
        thread_local: false,
        constexpr: false,
        inline: false,
        alignas: None,
        attributes: Attributes::default(),
        deprecated_type: None,
        span,
    };
    let (mut words, mut qualifiers, mut has_auto) = (TypeWords::default(), Qualifiers::NONE, false);
    while let Some(specifier) = rest.split_off_first() {
        match specifier.kind {
            SpecifierKind::Storage(Storage::Auto) if !has_auto => has_auto = true,
            SpecifierKind::Storage(storage) => {
                if all.storage.replace(storage).is_some() || storage == Storage::Auto {
                    report_second_storage_class(cx, specifier.span);
                }
            }
            SpecifierKind::ThreadLocal => all.thread_local = true,
            SpecifierKind::Constexpr => all.constexpr = true,
            SpecifierKind::Inline => all.inline = true,
            SpecifierKind::Noreturn => all.attributes.no_return = true,
            SpecifierKind::Qualifier(written) => qualifiers = qualifiers | qualifier(written),
            SpecifierKind::Basic(word) => words.add(word),
            SpecifierKind::TypedefName(name) => words.set_base(Base::Named(match cx.scopes.names.find_used(name) {
                Some(binding @ Binding { meaning: Entity::Typedef(ty), .. }) => {
                    all.deprecated_type = deprecated::Use::of(&binding, specifier.span);
                    ty
                }
                _ => unknown_type(cx, name, specifier.span),
            })),
            SpecifierKind::Record(id) => {
                let record = &cx.tree.records[id];
                let attributes = tag_attributes(cx, record.attributes, record.members.is_some(), &mut rest);
                words.set_base(Base::Named(record::resolve(cx, record, attributes, usage, specifier.span)));
                all.deprecated_type = deprecated_tag(cx, record.tag, record.members.is_some(), &attributes);
            }
            SpecifierKind::Enum(id) => {
                let written = &cx.tree.enums[id];
                let attributes = tag_attributes(cx, written.attributes, written.enumerators.is_some(), &mut rest);
                words.set_base(Base::Named(enumeration::resolve(cx, written, attributes, usage, specifier.span)));
                all.deprecated_type = deprecated_tag(cx, written.tag, written.enumerators.is_some(), &attributes);
            }
            SpecifierKind::Typeof(operand) => words.set_base(Base::Named(type_of(cx, operand))),
            SpecifierKind::TypeofUnqual(operand) => words.set_base(Base::Named(type_of(cx, operand).unqualified())),
            SpecifierKind::Atomic(name) => {
                words.set_base(Base::Named(type_name(cx, name)));
                qualifiers = qualifiers | Qualifiers::ATOMIC;
            }
            SpecifierKind::BitInt(width) => {
                let width = constant::integer(cx, width, "the width of a '_BitInt'");
                words.set_base(width.map_or(Base::Named(Type::ERROR), Base::BitInt));
            }
            SpecifierKind::AutoType => all.inferred = true,
            SpecifierKind::Alignas(Operand::Expr(value)) => {
                all.alignas = all.alignas.max(attribute::alignment(cx, value))
            }
            SpecifierKind::Alignas(Operand::Type(name)) => {
                let ty = type_name(cx, name);
                all.alignas = all.alignas.max(Some(cx.types.align_of(ty)));
            }
            SpecifierKind::Attributes(list) if is_bracketed(cx, list) && !words.is_empty() => {
                // These belong to the type, whose layout is settled by now.
                let was_packed = std::mem::take(&mut all.attributes.packed);
                all.attributes.add(cx, list);
                if std::mem::replace(&mut all.attributes.packed, was_packed) {
                    let message = "the 'packed' attribute is ignored after the type's definition";
                    cx.diagnose(codes::IGNORED_ATTRIBUTE, specifier.span, message);
                }
            }
            SpecifierKind::Attributes(list) => all.attributes.add(cx, list),
        }
    }
    if has_auto && words.is_empty() && cx.standard() >= Standard::C23 {
        all.inferred = true;
    } else if has_auto && all.storage.replace(Storage::Auto).is_some() {
        report_second_storage_class(cx, span);
    }
    if words.is_empty() && !all.inferred && usage != Usage::Alone {
        report_implicit_int(cx, whole);
    }
    if !(all.inferred && words.is_empty()) {
        all.ty = words.to_type(cx, span).filter(|_| !all.inferred).unwrap_or_else(|| {
            cx.diagnose(codes::INVALID_SPECIFIERS, span, "these type specifiers do not go together");
            Type::ERROR
        });
        check_qualifiers(cx, all.ty, qualifiers, span);
    }
    all.ty = all.ty.with(qualifiers);
    all
}

fn report_second_storage_class(cx: &mut Context, span: Span) {
    cx.diagnose(codes::INVALID_STORAGE_CLASS, span, "a declaration can have only one storage class");
}

pub fn report_implicit_int(cx: &mut Context, span: Span) {
    if cx.standard() > Standard::C89 {
        let diagnostic = Diagnostic::new(codes::IMPLICIT_INT, span, "this declaration has no type");
        cx.report(diagnostic.help("write the type, such as 'int', before the name"));
    }
}

fn unknown_type(cx: &mut Context, name: crate::source::Symbol, span: Span) -> Type {
    // The parser has said what there is to say, unless a declaration failed.
    if !cx.unit.diagnostics.has_errors() || cx.lookahead.is_some() {
        cx.diagnose(codes::UNDECLARED_NAME, span, format!("unknown type name '{}'", cx.name(name)));
    }
    Type::ERROR
}

fn check_qualifiers(cx: &mut Context, ty: Type, qualifiers: Qualifiers, span: Span) {
    if cx.types.is_error(ty) {
        return;
    }
    if qualifiers.contains(Qualifiers::RESTRICT) && !cx.types.is_pointer(cx.types.innermost_element(ty)) {
        cx.diagnose(codes::INVALID_QUALIFIER, span, format!("'restrict' is for pointers, not {}", cx.show(ty)));
    }
    if qualifiers.contains(Qualifiers::ATOMIC) && (cx.types.is_array(ty) || cx.types.is_function(ty)) {
        cx.diagnose(codes::INVALID_QUALIFIER, span, format!("{} cannot be atomic", cx.show(ty)));
    }
}

fn is_bracketed(cx: &Context, list: List<tree::Attribute>) -> bool {
    cx.tree.attributes[list].iter().any(|attribute| !matches!(attribute.syntax, tree::AttributeSyntax::Gnu))
}

/// Marks a tag that has just been defined, or finds the mark of one that is only named.
fn deprecated_tag(
    cx: &mut Context,
    tag: Option<tree::Word>,
    has_body: bool,
    attributes: &Attributes,
) -> Option<deprecated::Use> {
    let tag = tag?;
    if has_body {
        cx.scopes.tags.deprecate(tag.symbol, attributes.deprecation);
        return None;
    }
    deprecated::Use::of(&cx.scopes.tags.find(tag.symbol)?, tag.span)
}

/// GNU attributes straight after a closing brace belong to the definition, not to what is declared with it.
fn tag_attributes(cx: &mut Context, own: List<tree::Attribute>, has_body: bool, rest: &mut &[Specifier]) -> Attributes {
    let mut attributes = Attributes::default();
    attributes.add(cx, own);
    while has_body
        && let Some(&Specifier { kind: SpecifierKind::Attributes(list), .. }) = rest.first()
        && !is_bracketed(cx, list)
    {
        attributes.add(cx, list);
        *rest = &rest[1..];
    }
    attributes
}

fn type_of(cx: &mut Context, operand: Operand) -> Type {
    match operand {
        Operand::Type(name) => type_name(cx, name),
        Operand::Expr(id) => {
            let operand = expr::unevaluated(cx, id);
            if node::field(cx, operand).is_some_and(|field| field.bits.is_some()) {
                cx.diagnose(codes::INVALID_BIT_FIELD, cx.span(operand), "'typeof' does not apply to a bit-field");
            }
            if cx.types.is_variably_modified(cx.ty(operand)) {
                let effect = expr::convert::decayed(cx, operand);
                cx.frame.pending.push(effect);
            }
            cx.ty(operand)
        }
    }
}
