//! Calls to the C library's functions: declaring them, recognising them, and doing without them.

use super::prototypes::{C, Family, HEADERS, Header, HeaderKind, Meaning, OTHER_NAMES, RETURN_TWICE};
use super::table::float_suffix;
use super::{float, integer};
use crate::sema::constant::{fold, math};
use crate::sema::context::{Context, Evaluation};
use crate::sema::expr::{call, literal};
use crate::sema::node;
use crate::sema::program::{
    Comparison, ExprId, ExprKind, GlobalId, Intrinsic, LibraryFunction, Linkage, Purity, UnaryOp,
};
use crate::sema::types::{Arity, FloatKind, Qualifiers, Signature, Type, TypeKind};
use crate::source::Span;

/// One function of the C library.
#[derive(Clone, Copy)]
pub struct Known {
    header: &'static Header,
    family: &'static Family,
    stem: &'static str,
    real: FloatKind,
}

fn all() -> impl Iterator<Item = Known> {
    HEADERS.iter().flat_map(|header| {
        header.families.iter().flat_map(move |family| {
            family.names.iter().map(move |&stem| Known { header, family, stem, real: FloatKind::Double })
        })
    })
}

impl Known {
    pub fn find(name: &str) -> Option<Self> {
        let first = name.bytes().next();
        all().filter(|known| known.stem.bytes().next() == first).find_map(|known| {
            match name.strip_prefix(known.stem)? {
                "" => Some(known),
                suffix if known.header.kind == HeaderKind::Suffixed => {
                    Some(Self { real: float_suffix(suffix)?, ..known })
                }
                _ => None,
            }
        })
    }

    pub fn header(self) -> &'static str {
        self.header.name
    }

    pub fn is_in_runtime(self) -> bool {
        self.header.kind == HeaderKind::Runtime
    }

    fn name(self) -> String {
        let suffix = match self.real {
            FloatKind::Double => "",
            FloatKind::Float => "f",
            FloatKind::LongDouble => "l",
            FloatKind::Float32 => "f32",
            FloatKind::Float64 => "f64",
            FloatKind::Float128 => "f128",
            FloatKind::Float32x => "f32x",
            FloatKind::Float64x => "f64x",
        };
        format!("{}{suffix}", self.stem)
    }

    fn ty(self, cx: &mut Context) -> Type {
        function(cx, self.family.result, self.family.parameters, self.real)
    }
}

fn function(cx: &mut Context, result: C, parameters: &[C], real: FloatKind) -> Type {
    let (fixed, arity) =
        parameters.strip_suffix(&[C::Ellipsis]).map_or((parameters, Arity::Fixed), |fixed| (fixed, Arity::Variadic));
    let (result, parameters) =
        (resolve(cx, result, real), fixed.iter().map(|&parameter| resolve(cx, parameter, real)).collect());
    cx.types.function(Signature::new(result, parameters, arity))
}

fn resolve(cx: &mut Context, ty: C, real: FloatKind) -> Type {
    let pointee = match ty {
        C::Void | C::Ellipsis => return Type::VOID,
        C::Bool => return Type::BOOL,
        C::Int => return Type::INT,
        C::Unsigned => return Type::UNSIGNED_INT,
        C::Long => return Type::LONG,
        C::LongLong => return Type::LONG_LONG,
        C::Size => return Type::SIZE,
        C::UnsignedLongLong => return Type::UNSIGNED_LONG_LONG,
        C::Unsigned128 => return Type::UNSIGNED_INT128,
        C::Float => return Type::FLOAT,
        C::Double => return Type::DOUBLE,
        C::LongDouble => return Type::LONG_DOUBLE,
        C::Real => return cx.types.intern(TypeKind::Float(real)),
        C::Complex => {
            let part = resolve(cx, C::Real, real);
            return cx.types.complex_of(part);
        }
        C::Pointer => Type::VOID,
        C::ConstPointer => Type::VOID.with(Qualifiers::CONST),
        C::Text => Type::CHAR,
        C::ConstText => Type::CHAR.with(Qualifiers::CONST),
        C::TextPointer => resolve(cx, C::Text, real),
        C::IntPointer => Type::INT,
        C::LongPointer => Type::LONG,
        C::RealPointer => resolve(cx, C::Real, real),
        C::VaList if !cx.types.is_array(cx.va_list) => return cx.va_list,
        C::VaList => cx.types.innermost_element(cx.va_list),
        C::ExitHandler => function(cx, C::Void, &[], real),
        C::Comparator => function(cx, C::Int, &[C::ConstPointer, C::ConstPointer], real),
    };
    cx.types.pointer_to(pointee)
}

/// The header that declares `name`.
pub fn header_of(name: &str) -> Option<&'static str> {
    let listed = || OTHER_NAMES.iter().find(|(_, names)| names.contains(&name)).map(|&(header, _)| header);
    Known::find(name).map(Known::header).or_else(listed)
}

pub fn runtime_names<'a>() -> impl Iterator<Item = &'a str> {
    all().filter(|known| known.is_in_runtime()).map(|known| known.stem)
}

/// The function with the compiler's own prototype, whatever the unit declares under that name.
pub fn declare(cx: &mut Context, known: Known) -> GlobalId {
    let name = cx.unit.names.intern(known.name().as_bytes());
    if let Some(&id) = cx.globals.library.get(&name) {
        return id;
    }
    let ty = known.ty(cx);
    let id = cx.globals.add(Some(name), Some(name), ty, Span::NONE, Linkage::External);
    cx.globals.library.insert(name, id);
    adopt(cx, id, known);
    id
}

fn adopt(cx: &mut Context, id: GlobalId, known: Known) {
    cx.globals.facts[id].known = Some(known);
    let attributes = &mut cx.globals.table[id].attributes;
    attributes.no_throw |= known.family.meaning == Meaning::Checked;
    match known.family.meaning {
        Meaning::NoReturn => attributes.no_return = true,
        Meaning::StringLength => {
            (attributes.library, attributes.purity) = (Some(LibraryFunction::Strlen), Purity::ReadsOnly)
        }
        Meaning::Replaceable(function) if matches!(known.real, FloatKind::Float | FloatKind::Double) => {
            (attributes.library, attributes.no_throw) = (Some(function), true)
        }
        _ => {}
    }
}

/// Notes whether a function that the unit declares is one of the library's.
pub fn recognize(cx: &mut Context, id: GlobalId) {
    let global = &cx.globals.table[id];
    let Some(name) = global.name.filter(|_| global.linkage == Linkage::External && cx.types.is_function(global.ty))
    else {
        return;
    };
    let is_renamed = global.link_name != Some(name);
    let name = cx.unit.names.text(name);
    if RETURN_TWICE.contains(&name.trim_start_matches('_')) {
        cx.globals.table[id].attributes.returns_twice = true;
        return;
    }
    let has_meaning =
        |known: &Known| known.family.meaning != Meaning::Opaque || math::Function::named(known.stem).is_some();
    let Some(known) = Known::find(&name).filter(has_meaning) else { return };
    // `alloca` has no other implementation.
    let is_wanted =
        cx.unit.dialect.builtin_library && cx.unit.dialect.hosted || known.family.meaning == Meaning::Alloca;
    let is_defined_here = cx.globals.facts[id].defined_at.is_some() && !cx.globals.facts[id].inline.is_inline_only();
    let standard = known.ty(cx);
    if is_wanted && !is_renamed && !is_defined_here && cx.types.compatible(cx.globals.table[id].ty, standard) {
        adopt(cx, id, known);
    }
}

pub fn call_known(cx: &mut Context, known: Known, arguments: &[ExprId], span: Span) -> ExprId {
    let id = declare(cx, known);
    let callee = call::pointer_to(cx, id, span);
    call::with_checked_arguments(cx, callee, arguments, span)
}

/// A call that the compiler itself needs.
pub fn call(cx: &mut Context, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
    call_known(cx, Known::find(name).expect("the prototypes list what the compiler calls"), arguments, span)
}

/// What a call amounts to, if it need not be made.
pub fn expand(cx: &mut Context, callee: GlobalId, arguments: &[ExprId], result: Type, span: Span) -> Option<ExprId> {
    let known = cx.globals.facts[callee].known?;
    let parameters = known.family.parameters;
    let has_prototype = cx.types.signature(cx.globals.table[callee].ty)?.arity != Arity::Unspecified;
    let mut is_as_declared = |(&argument, &parameter): (&ExprId, &C)| {
        let expected = resolve(cx, parameter, known.real);
        cx.types.compatible(cx.ty(argument), expected)
    };
    let is_sound = has_prototype
        || arguments.len() == parameters.len() && arguments.iter().zip(parameters).all(&mut is_as_declared);
    let mark = cx.frame.pending.len();
    let expansion = match (known.family.meaning, arguments) {
        (Meaning::Alloca, &[size]) if cx.types.is_integer(cx.ty(size)) => {
            cx.body.grows_stack = true;
            let size = node::convert(cx, size, Type::SIZE);
            node::intrinsic(cx, Intrinsic::Alloca, &[size], result, span)
        }
        _ if !is_sound => return None,
        _ if cx.evaluation == Evaluation::Now
            && let Some(function) = math::Function::named(known.stem) =>
        {
            function.fold(cx, arguments, result, span)?
        }
        (Meaning::IntegerAbs, &[value]) => integer::absolute(cx, value, span),
        (Meaning::FloatAbs, &[value]) => float::absolute(cx, value, span),
        (Meaning::CopySign, &[value, sign]) => float::copy_sign(cx, value, sign, span),
        (Meaning::Part(part), &[value]) => node::complex_part(cx, value, part, span),
        (Meaning::Conjugate, &[value]) => node::unary(cx, UnaryOp::Complement, value, span),
        (Meaning::StringLength, &[text]) => node::int(cx, literal::contents(cx, text)?.len() as i128, result, span),
        (Meaning::StringOrder, &[left, right]) => {
            let order = literal::contents(cx, left)?.cmp(literal::contents(cx, right)?);
            node::int(cx, order as i128, result, span)
        }
        (Meaning::Checked, _) => checked_copy(cx, callee, known, arguments, span),
        _ => return None,
    };
    Some(node::after_pending(cx, mark, expansion))
}

/// Calls the plain function where the `_chk` one, whose last argument is the room, could not fail.
fn checked_copy(cx: &mut Context, callee: GlobalId, known: Known, arguments: &[ExprId], span: Span) -> ExprId {
    let plain = known.stem.trim_start_matches('_').trim_end_matches("_chk");
    let (&room, rest) = arguments.split_last().expect("the prototype has been checked");
    if fold::int(cx, room) == Some(u64::MAX.into()) {
        return call(cx, plain, rest, span);
    }
    // A parameter is left as it is, since it may yet become a constant that makes the copy a few moves.
    let is_plain = |cx: &Context, id| matches!(cx.expr(id).kind, ExprKind::Load(place) if matches!(cx.expr(place).kind, ExprKind::Local(_)) && !cx.ty(place).is_volatile());
    let arguments =
        Vec::from_iter(arguments.iter().map(|&id| if is_plain(cx, id) { id } else { node::reusable(cx, id) }));
    let (&room, rest) = arguments.split_last().expect("there are as many");
    let most = match *rest {
        [_, _, length] if plain != "strncat" => length,
        _ => node::int(cx, -1, Type::SIZE, span),
    };
    let fits = node::compare(cx, Comparison::LessEqual, most, room, span);
    let (unchecked, pointer) = (call(cx, plain, rest, span), call::pointer_to(cx, callee, span));
    let checked = node::call(cx, pointer, &arguments, cx.ty(unchecked), span);
    node::select(cx, fits, unchecked, checked, span)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use object::read::archive::ArchiveFile;

    #[test]
    fn the_runtime_functions_are_those_known_without_a_header() {
        let needs_header =
            ["div", "ldiv", "lldiv", "setjmp", "longjmp", "stdin", "stdout", "stderr", "errno", "environ"];
        let symbols = ArchiveFile::parse(crate::runtime::ARCHIVE).unwrap().symbols().unwrap().unwrap();
        let names = symbols.map(|symbol| str::from_utf8(symbol.unwrap().name()).unwrap());
        let is_public = |name: &&str| !name.starts_with('_') || *name == "_Exit";
        let defined: BTreeSet<_> = names.filter(is_public).filter(|name| !needs_header.contains(name)).collect();
        assert_eq!(defined, super::runtime_names().collect());
    }
}
