//! GNU and C23 attributes: what a declaration has, and what their arguments mean.

use super::attribute_table::{Effect, c_attribute_version, effect};
use crate::arena::List;
use crate::diagnostics::codes;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::expr::literal;
use crate::sema::object_size::AllocationSize;
use crate::sema::program::{GlobalId, Inlining, Priority, Purity, Section, Visibility};
use crate::sema::types::{CallingConvention, FloatKind, Signature, Type, TypeKind};
use crate::sema::warn::deprecated::Deprecation;
use crate::sema::warn::format::{Family, Format};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{self, Attribute, AttributeSyntax, Word};
use crate::target::Cpu;

/// The largest alignment that ELF tools handle.
const MAX_ALIGNMENT: u64 = 1 << 28;

/// The attributes of one declaration or type.
#[derive(Clone, Copy, Default)]
pub struct Attributes {
    pub align: Option<u64>,
    pub packed: bool,
    pub mode: Option<Word>,
    pub vector_size: Option<(u64, Span)>,
    pub may_alias: bool,
    pub transparent_union: bool,
    pub cleanup: Option<tree::ExprId>,
    pub weak: bool,
    pub weak_reference: bool,
    pub alias: Option<Word>,
    pub visibility: Option<Visibility>,
    pub section: Option<Section>,
    pub cpu: Option<Cpu>,
    /// What a `copy` attribute names.
    pub model: Option<(GlobalId, Span)>,
    pub constructor: Option<Priority>,
    pub destructor: Option<Priority>,
    pub common: Option<bool>,
    pub used: bool,
    pub retained: bool,
    pub deprecation: Option<Deprecation>,
    pub call_warning: Option<Symbol>,
    pub may_be_unused: bool,
    pub result_matters: bool,
    pub format: Option<Format>,
    pub no_return: bool,
    pub no_throw: bool,
    pub allocation: Option<AllocationSize>,
    pub convention: Option<(CallingConvention, Span)>,
    pub returns_twice: bool,
    pub cold: bool,
    pub naked: bool,
    pub is_indirect: bool,
    pub realigns_stack: bool,
    pub stack_protected: Option<bool>,
    pub static_tls: Option<bool>,
    pub gnu_inline: bool,
    pub inlining: Inlining,
    pub purity: Purity,
}

impl Attributes {
    pub fn add(&mut self, cx: &mut Context, list: List<Attribute>) {
        for &attribute in &cx.tree.attributes[list] {
            let name = cx.unit.names.text(attribute.name.symbol);
            let is_ours = match attribute.syntax {
                AttributeSyntax::Gnu => true,
                AttributeSyntax::Bracketed { namespace: None } => c_attribute_version(&name).is_some(),
                AttributeSyntax::Bracketed { namespace: Some(space) } => {
                    matches!(cx.unit.names.bytes(space), b"gnu" | b"__gnu__")
                }
            };
            match effect(&cx.unit.target, &name).filter(|_| is_ours) {
                Some(Effect::Set(set)) => set(self),
                Some(Effect::Read(read) | Effect::Weakened(read)) => drop(read(cx, self, attribute)),
                Some(Effect::Hint | Effect::Inapplicable) => {}
                Some(Effect::Unimplemented) => {
                    cx.unimplemented(attribute.name.span, &format!("the '{name}' attribute"))
                }
                Some(Effect::Refused) => cx.unsupported(attribute.name.span, &format!("the '{name}' attribute")),
                None => {
                    let message = format!("unknown attribute '{name}' is ignored");
                    cx.diagnose(codes::IGNORED_ATTRIBUTE, attribute.name.span, message);
                }
            }
        }
    }

    /// Warns of those that an object of this storage cannot have.
    pub fn check_storage(&self, cx: &mut Context, is_automatic: bool, span: Span) {
        let for_static = [
            ("section", self.section.is_some()),
            ("weak", self.weak),
            ("alias", self.alias.is_some()),
            ("visibility", self.visibility.is_some()),
            ("retain", self.retained),
        ];
        let (misplaced, storage) = match is_automatic {
            true => (for_static.into_iter().find_map(|(name, is_given)| is_given.then_some(name)), "an automatic"),
            false => (self.cleanup.map(|_| "cleanup"), "a static"),
        };
        if let Some(name) = misplaced {
            cx.diagnose(
                codes::IGNORED_ATTRIBUTE,
                span,
                format!("the '{name}' attribute is ignored on {storage} object"),
            );
        }
    }

    /// Carries out a `copy` attribute, now that the declaration is known to be of type `ty`.
    pub fn settle_copy(&mut self, cx: &mut Context, ty: Type) {
        let Some((model, span)) = self.model.take() else { return };
        if cx.types.is_function(ty) == cx.types.is_function(cx.globals.table[model].ty) {
            self.copy_from(cx, model, span);
        } else {
            cx.diagnose(codes::IGNORED_ATTRIBUTE, span, "'copy' between a function and an object is ignored");
        }
    }

    /// As in gcc, what concerns linkage, inlining and deprecation is left behind.
    pub(super) fn copy_from(&mut self, cx: &Context, id: GlobalId, span: Span) {
        let (from, facts) = (&cx.globals.table[id].attributes, &cx.globals.facts[id]);
        self.section = self.section.or(from.section);
        self.constructor = self.constructor.or(from.constructor);
        self.destructor = self.destructor.or(from.destructor);
        self.static_tls = self.static_tls.or(from.static_tls);
        self.stack_protected = self.stack_protected.or(from.stack_protected);
        self.call_warning = self.call_warning.or(from.call_warning);
        self.cpu = self.cpu.or(from.cpu);
        self.format = self.format.or(facts.format);
        self.purity = self.purity.max(from.purity);
        self.used |= from.used;
        self.retained |= from.retained;
        self.no_return |= from.no_return;
        self.no_throw |= from.no_throw;
        self.returns_twice |= from.returns_twice;
        self.cold |= from.cold;
        self.realigns_stack |= from.realigns_stack;
        self.result_matters |= facts.result_matters;
        let convention = cx.types.signature(cx.globals.table[id].ty).map(|signature| signature.convention);
        self.convention = self.convention.or(convention.filter(|&it| it != CallingConvention::Native).zip(Some(span)));
    }

    /// Gives the calling convention to a function type or a pointer to one. For another type it is kept for later.
    pub fn apply_convention(&mut self, cx: &mut Context, ty: Type) -> Type {
        let Some((convention, _)) = self.convention else { return ty };
        let pointee = cx.types.pointee(ty);
        let Some(signature) = cx.types.signature(pointee.unwrap_or(ty)).cloned() else { return ty };
        self.convention = None;
        let function = cx.types.function(Signature { convention, ..signature });
        if pointee.is_some() { cx.types.pointer_to(function).with(ty.qualifiers()) } else { function }
    }

    /// Applies `mode` and `vector_size`, which change a declaration's base type.
    pub fn reshape(&mut self, cx: &mut Context, mut ty: Type) -> Type {
        if let Some(mode) = self.mode.take() {
            ty = with_mode(cx, ty, mode).with(ty.qualifiers());
        }
        if let Some((size, span)) = self.vector_size.take() {
            ty = vector(cx, ty, size, span).with(ty.qualifiers());
        }
        ty
    }
}

pub(super) fn misused<T>(cx: &mut Context, attribute: Attribute, needs: &str) -> Option<T> {
    let message = format!("the '{}' attribute needs {needs}", cx.name(attribute.name.symbol));
    cx.diagnose(codes::INVALID_ATTRIBUTE, attribute.name.span, message);
    None
}

pub(super) fn first_argument(cx: &Context, attribute: Attribute) -> Option<tree::ExprId> {
    cx.tree.expr_lists[attribute.arguments].first().copied()
}

pub(super) fn only_argument(cx: &mut Context, attribute: Attribute) -> Option<tree::ExprId> {
    match cx.tree.expr_lists[attribute.arguments] {
        [argument] => Some(argument),
        _ => misused(cx, attribute, "one argument"),
    }
}

pub(super) fn string(cx: &mut Context, attribute: Attribute) -> Option<Word> {
    let argument = cx.tree.exprs[only_argument(cx, attribute)?];
    let tree::ExprKind::String(strings) = argument.kind else { return misused(cx, attribute, "a string") };
    Some(Word { symbol: literal::symbol_name(cx, strings)?, span: argument.span })
}

/// All the arguments that are strings, joined by commas.
pub(super) fn strings(cx: &mut Context, attribute: Attribute) -> String {
    let tree = cx.tree;
    let texts = tree.expr_lists[attribute.arguments].iter().filter_map(|&argument| match tree.exprs[argument].kind {
        tree::ExprKind::String(strings) => Some(literal::plain_text(cx, strings)),
        _ => None,
    });
    String::from_utf8_lossy(&texts.collect::<Vec<_>>().join(&b',')).into_owned()
}

/// `None` for the kinds of format that are not checked.
pub(super) fn format(cx: &mut Context, attribute: Attribute) -> Option<Format> {
    let [kind, position, _] = cx.tree.expr_lists[attribute.arguments] else {
        return misused(cx, attribute, "a kind of format and two numbers");
    };
    let tree::ExprKind::Name(kind) = cx.tree.exprs[kind].kind else { return None };
    let family = match cx.unit.names.text(kind).trim_matches('_') {
        "printf" | "gnu_printf" => Family::Print,
        "scanf" | "gnu_scanf" => Family::Scan,
        _ => return None,
    };
    let position = u8::try_from(constant::integer(cx, position, "the position of a format")?).ok()?.checked_sub(1)?;
    Some(Format { family, position })
}

pub(super) fn allocation(cx: &mut Context, attribute: Attribute) -> Option<AllocationSize> {
    let tree = cx.tree;
    let mut positions = tree.expr_lists[attribute.arguments]
        .iter()
        .map(|&argument| u8::try_from(constant::integer(cx, argument, "the position of a size")?).ok()?.checked_sub(1));
    Some(AllocationSize { size: positions.next()??, count: positions.next().map_or(Some(None), |it| it.map(Some))? })
}

pub(super) fn priority(cx: &mut Context, attribute: Attribute) -> Option<Priority> {
    let Some(argument) = first_argument(cx, attribute) else { return Some(Priority::Default) };
    match u16::try_from(constant::integer(cx, argument, "a priority")?) {
        Ok(number) => Some(Priority::Numbered(number)),
        Err(_) => misused(cx, attribute, "a priority from 0 to 65535"),
    }
}

/// `None` for zero, which asks for nothing (C17 6.7.5p6), and after a mistake.
pub fn alignment(cx: &mut Context, argument: tree::ExprId) -> Option<u64> {
    let value = constant::integer(cx, argument, "an alignment").filter(|&value| value != 0)?;
    let align = u64::try_from(value).ok().filter(|align| align.is_power_of_two() && *align <= MAX_ALIGNMENT);
    if align.is_none() {
        let message = format!("an alignment must be a power of two up to {MAX_ALIGNMENT}, not {value}");
        cx.diagnose(codes::INVALID_ALIGNMENT, cx.tree.exprs[argument].span, message);
    }
    align
}

pub fn visibility(cx: &mut Context, name: &str, span: Span) -> Visibility {
    match name {
        "default" => Visibility::Default,
        "protected" => Visibility::Protected,
        "hidden" | "internal" => Visibility::Hidden,
        _ => {
            let message = format!("'{name}' is not one of default, protected, hidden and internal");
            cx.diagnose(codes::INVALID_ATTRIBUTE, span, message);
            Visibility::Default
        }
    }
}

pub fn with_mode(cx: &mut Context, ty: Type, mode: Word) -> Type {
    let name = cx.name(mode.symbol);
    let name = name.trim_matches('_');
    let digits = name.strip_prefix('V').map_or(0, |rest| rest.bytes().take_while(u8::is_ascii_digit).count());
    let (lanes, scalar) = if digits == 0 { (None, name) } else { (name[1..=digits].parse().ok(), &name[1 + digits..]) };
    let integer = |bytes| Type::integer(bytes, cx.types.is_signed(ty)).filter(|_| cx.types.is_integer(ty));
    let element = match scalar {
        "QI" | "byte" => integer(1),
        "HI" => integer(2),
        "SI" => integer(4),
        "DI" | "word" | "pointer" | "unwind_word" => integer(8),
        "TI" => integer(16),
        _ if cx.types.is_integer(ty) => None,
        "SF" | "SC" => Some(Type::FLOAT),
        "DF" | "DC" => Some(Type::DOUBLE),
        "XF" | "XC" => Some(Type::LONG_DOUBLE),
        "TF" | "TC" => Some(cx.types.intern(TypeKind::Float(FloatKind::Float128))),
        _ => None,
    };
    match (element.filter(|_| cx.types.is_arithmetic(ty)), lanes) {
        (Some(element), Some::<u64>(lanes)) => {
            let size = lanes.saturating_mul(cx.types.size_of(element).unwrap_or(0));
            vector(cx, element, size, mode.span)
        }
        (Some(element), None) if scalar.ends_with('C') => cx.types.complex_of(element),
        (Some(element), None) => element,
        (None, _) => {
            cx.unsupported(mode.span, &format!("the mode '{name}' for type {}", cx.show(ty)));
            Type::ERROR
        }
    }
}

fn vector(cx: &mut Context, element: Type, size: u64, span: Span) -> Type {
    const MAX_LANES: u64 = 4096;
    let is_bit_precise = cx.types.int_kind(element).is_some_and(|kind| kind.is_bit_precise());
    let suits = cx.types.is_real(element) && !cx.types.is_bool(element) && !is_bit_precise;
    let lanes = cx.types.size_of(element).filter(|&each| suits && size.is_multiple_of(each)).map(|each| size / each);
    match lanes.filter(|lanes| lanes.is_power_of_two() && *lanes <= MAX_LANES) {
        Some(lanes) => {
            let element = cx.types.intern(cx.types.kind(element));
            cx.types.intern(TypeKind::Vector(element, lanes as u32))
        }
        None => {
            let message = format!(
                "{size} bytes of {} make no vector, which is a power of two up to {MAX_LANES} of integers or floats",
                cx.show(element)
            );
            cx.diagnose(codes::INVALID_ATTRIBUTE, span, message);
            Type::ERROR
        }
    }
}
