//! Copies of a function for particular calls, where its meaning depends on what they pass.
//!
//! The C library's checking wrappers ask for the size of what their parameters point to, and pass their unnamed
//! arguments on with `__builtin_va_arg_pack`. Such a function is kept as a template. A call that knows a size, or has
//! arguments to forward, goes to a copy that takes them as further parameters, and that the optimiser then inlines.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constant::fold;
use super::context::Context;
use super::expr::call::direct_callee;
use super::node;
use super::object_size::{Origins, Tracker};
use super::program::{
    Body, Definition, ExprId, ExprKind, Extent, GlobalId, Inlining, Intrinsic, Linkage, Measure, Question, Stmt,
    StmtKind,
};
use super::types::{Arity, Signature, Type};
use crate::diagnostics::codes;

/// An ordinary static function is copied only if it has no more expressions than this, as gcc would inline it.
const LARGEST_HELPER: usize = 80;

/// Once one function has led to this many copies, further ones take no constants, so that a chain of wrappers that
/// each call the next twice does not double at every step.
const COPY_BUDGET: usize = 256;

#[derive(Default)]
pub struct Templates {
    all: FxHashMap<GlobalId, Rc<Template>>,
    copies: FxHashMap<Key, GlobalId>,
    /// How many of the copies there were before the current function.
    earlier_copies: usize,
}

struct Template {
    body: Body,
    /// The parameters, by position, whose sizes it asks for.
    sizes: Vec<(usize, Measure)>,
    /// It is always inlined, and so sees its constant arguments, and the members that its pointers point into.
    is_wrapper: bool,
    forwards: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    function: GlobalId,
    /// For each named parameter.
    constants: Vec<Option<i128>>,
    forwarded: Vec<Type>,
    /// For each of the template's.
    sizes: Vec<Size>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Size {
    Unknown,
    Constant(i128),
    Passed,
}

/// Answers what the current function has deferred. Says whether it has a meaning apart from its calls.
pub fn finish_function(cx: &mut Context, id: GlobalId) -> bool {
    let forwarding = cx.frame.function.and_then(|function| function.forwards_arguments);
    let calls_template = || cx.body.references.iter().any(|callee| cx.templates.all.contains_key(callee));
    if cx.frame.deferred_sizes == 0 && forwarding.is_none() && !calls_template() || cx.has_mistakes {
        return forwarding.is_none();
    }
    cx.templates.earlier_copies = cx.templates.copies.len();
    let (global, is_inline_only) = (&cx.globals.table[id], cx.globals.facts[id].inline.is_inline_only());
    let is_private = global.linkage == Linkage::Internal || is_inline_only;
    let is_wrapper =
        is_private && global.attributes.inlining == Inlining::Always || is_inline_only && forwarding.is_some();
    // gcc seldom inlines a function that formats, unless it is asked to.
    let is_formatter = |callee| cx.templates.all.get(callee).is_some_and(|template| template.forwards);
    let is_helper = is_private
        && global.attributes.inlining != Inlining::Never
        && cx.body.exprs.len() <= LARGEST_HELPER
        && (global.attributes.inlining == Inlining::Hint || !cx.body.references.iter().any(is_formatter))
        && !cx.frame.function.is_some_and(|function| function.variadic);
    if let Some(span) = forwarding.filter(|_| !is_wrapper || !forwards_properly(cx)) {
        let message =
            "'__builtin_va_arg_pack' must be the last argument of a call, in a variadic 'always_inline' function";
        cx.diagnose(codes::INVALID_BUILTIN_USE, span, message);
        return false;
    }
    let origins = Origins::new(cx);
    let has_asm = || cx.body.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Intrinsic(Intrinsic::Asm(_), _)));
    let has_tail_call = || cx.body.stmts.values().any(|stmt| matches!(stmt.kind, StmtKind::TailCall(_)));
    if forwarding.is_some()
        || (is_wrapper || is_helper)
            && !has_asm()
            && !has_tail_call()
            && !cx.frame.function.is_some_and(|it| it.variadic)
    {
        let sizes = sizes_asked(cx, &origins);
        if forwarding.is_some() || !sizes.is_empty() {
            let body = Body { statics: Vec::new(), ..cx.body.clone() };
            cx.templates.all.insert(id, Rc::new(Template { body, sizes, is_wrapper, forwards: forwarding.is_some() }));
        }
    }
    if forwarding.is_none() {
        resolve(cx, Tracker::new(origins, FxHashMap::default()));
    }
    forwarding.is_none()
}

/// Leads the calls that came before a forwarding function to copies too, since it has no body of its own.
pub fn redirect_earlier_calls(cx: &mut Context, template: GlobalId) {
    if cx.globals.facts[template].first_use.is_none() || cx.has_mistakes {
        return;
    }
    for caller in cx.globals.table.keys() {
        let Definition::Function(body) = &mut cx.globals.table[caller].definition else { continue };
        if body.references.contains(&template) {
            let mut body = std::mem::take(body);
            std::mem::swap(&mut cx.body, &mut body);
            let mut tracker = Tracker::new(Origins::new(cx), FxHashMap::default());
            redirect_all(cx, &mut tracker);
            tracker.finish(cx);
            std::mem::swap(&mut cx.body, &mut body);
            cx.globals.table[caller].definition = Definition::Function(body);
        }
    }
}

fn question(cx: &Context, id: ExprId) -> Option<(Question, Option<ExprId>)> {
    let ExprKind::Intrinsic(Intrinsic::Deferred(question), operands) = cx.expr(id).kind else { return None };
    Some((question, cx.body.expr_lists[operands].first().copied()))
}

fn is_pack(cx: &Context, id: ExprId) -> bool {
    matches!(question(cx, id), Some((Question::Arguments, _)))
}

fn forwards_properly(cx: &Context) -> bool {
    let passes_pack = |&id: &ExprId| match cx.expr(id).kind {
        ExprKind::Call(callee, arguments) => {
            let (arguments, signature) =
                (&cx.body.expr_lists[arguments], cx.types.pointee(cx.ty(callee)).and_then(|it| cx.types.signature(it)));
            arguments.last().is_some_and(|&last| is_pack(cx, last))
                && signature.is_some_and(|it| it.parameters.len() < arguments.len())
        }
        _ => false,
    };
    let ids = || cx.body.exprs.keys();
    let starts_list =
        |id| matches!(cx.expr(id).kind, ExprKind::Intrinsic(Intrinsic::VaStart | Intrinsic::UnnamedArguments, _));
    cx.frame.function.is_some_and(|function| function.variadic)
        && !ids().any(starts_list)
        && ids().filter(passes_pack).count() >= ids().filter(|&id| is_pack(cx, id)).count()
}

/// The template that `id` calls, with the arguments.
fn called_template(cx: &Context, id: ExprId) -> Option<(GlobalId, Rc<Template>, Vec<ExprId>)> {
    let ExprKind::Call(callee, arguments) = cx.expr(id).kind else { return None };
    let function = direct_callee(cx, callee)?;
    let template = cx.templates.all.get(&function)?;
    let signature = cx.types.pointee(cx.ty(callee)).and_then(|ty| cx.types.signature(ty))?;
    (signature.arity != Arity::Unspecified)
        .then(|| (function, template.clone(), cx.body.expr_lists[arguments].to_vec()))
}

impl Template {
    /// The pointers among `arguments` whose sizes it wants.
    fn wanted<'a>(&'a self, arguments: &'a [ExprId]) -> impl Iterator<Item = (ExprId, Measure)> + 'a {
        let extent = |measure: Measure| if self.is_wrapper { measure.extent } else { Extent::Object };
        self.sizes
            .iter()
            .map(move |&(position, measure)| (arguments[position], Measure { extent: extent(measure), ..measure }))
    }
}

fn sizes_asked(cx: &Context, origins: &Origins) -> Vec<(usize, Measure)> {
    let mut sizes = Vec::new();
    for id in cx.body.exprs.keys() {
        let pointers = match (question(cx, id), called_template(cx, id)) {
            (Some((Question::ObjectSize(measure), Some(pointer))), _) => vec![(pointer, measure)],
            (_, Some((_, template, arguments))) => template.wanted(&arguments).collect(),
            _ => continue,
        };
        for size in pointers.into_iter().flat_map(|(pointer, measure)| origins.roots(cx, pointer, measure).parameters) {
            if !sizes.contains(&size) {
                sizes.push(size);
            }
        }
    }
    sizes
}

/// Leaves no question in the current body, and leads its calls to their copies.
fn resolve(cx: &mut Context, mut tracker: Tracker) {
    // An operand comes before what holds it, so each `__builtin_constant_p` finds its sizes answered.
    for id in cx.body.exprs.keys() {
        let span = cx.span(id);
        let answer = match question(cx, id) {
            Some((Question::ObjectSize(measure), Some(pointer))) if tracker.knows(cx, pointer, measure) => {
                let room = tracker.room(cx, pointer, measure);
                if fold::is_constant(cx, room) { room } else { node::comma(cx, pointer, room, span) }
            }
            Some((Question::ObjectSize(_), _)) => node::int(cx, -1, Type::SIZE, span),
            Some((Question::IsConstant, Some(value))) => node::truth(cx, is_settled(cx, value), span),
            _ => continue,
        };
        cx.body.exprs[id].kind = cx.expr(answer).kind;
    }
    redirect_all(cx, &mut tracker);
    tracker.finish(cx);
}

fn redirect_all(cx: &mut Context, tracker: &mut Tracker) {
    // A `musttail` call has no room for further arguments.
    let tail_call = |stmt: &Stmt| if let StmtKind::TailCall(call) = stmt.kind { Some(call) } else { None };
    let fixed = FxHashSet::from_iter(cx.body.stmts.values().filter_map(tail_call));
    // Tracking moves the expressions that it wraps, so the calls are found in a growing list.
    let mut next = ExprId::from_u32(0);
    while cx.body.exprs.is_valid(next) {
        if !fixed.contains(&next) {
            redirect(cx, tracker, next);
        }
        next = ExprId::from_u32(next.as_u32() + 1);
    }
}

/// Whether it is arithmetic on constants, which were not all there when it was first folded.
fn is_settled(cx: &Context, id: ExprId) -> bool {
    match cx.expr(id).kind {
        ExprKind::Convert(operand) | ExprKind::Unary(_, operand) | ExprKind::Not(operand) => is_settled(cx, operand),
        ExprKind::Binary(_, left, right) | ExprKind::Compare(_, left, right) => {
            is_settled(cx, left) && is_settled(cx, right)
        }
        _ => fold::is_constant(cx, id),
    }
}

fn redirect(cx: &mut Context, tracker: &mut Tracker, call: ExprId) {
    let Some((function, template, mut arguments)) = called_template(cx, call) else { return };
    let (named, span) = (template.body.parameters.len(), cx.span(call));
    let wanted = Vec::from_iter(template.wanted(&arguments));
    let can_afford = cx.templates.copies.len() - cx.templates.earlier_copies < COPY_BUDGET;
    let constant = |&id: &ExprId| {
        fold::int(cx, id).filter(|_| can_afford && template.is_wrapper && cx.types.is_integer(cx.ty(id)))
    };
    let mut key = Key {
        function,
        constants: arguments[..named].iter().map(constant).collect(),
        forwarded: arguments[named..].iter().map(|&id| cx.ty(id)).collect(),
        sizes: Vec::new(),
    };
    for (pointer, measure) in wanted {
        let room = tracker.knows(cx, pointer, measure).then(|| tracker.room(cx, pointer, measure));
        let constant = room.and_then(|room| fold::int(cx, room)).filter(|_| can_afford);
        key.sizes.push(room.map_or(Size::Unknown, |_| constant.map_or(Size::Passed, Size::Constant)));
        arguments.extend(room.filter(|_| constant.is_none()));
    }
    if !template.forwards && (key.sizes.iter().all(|&size| size == Size::Unknown) || is_safe_copy(cx, &key)) {
        return;
    }
    let copy = cx.templates.copies.get(&key).copied().unwrap_or_else(|| instantiate(cx, &template, key));
    let ExprKind::Call(callee, _) = cx.expr(call).kind else { unreachable!("it is a call") };
    let (ty, callee_span) = (cx.globals.table[copy].ty, cx.span(callee));
    let place = node::global(cx, copy, ty, callee_span);
    let callee = node::address(cx, place, ty, callee_span);
    let redirected = node::call(cx, callee, &arguments, cx.ty(call), span);
    cx.body.exprs[call].kind = cx.expr(redirected).kind;
}

/// A `memcpy` or the like that plainly fits needs no copy, which saves the optimiser most of them.
fn is_safe_copy(cx: &Context, key: &Key) -> bool {
    cx.globals.table[key.function].attributes.library.is_some()
        && matches!((&key.constants[..], &key.sizes[..]), (&[_, _, Some(length)], &[Size::Constant(room)]) if length <= room)
}

fn instantiate(cx: &mut Context, template: &Template, key: Key) -> GlobalId {
    let outer = cx.swap_body();
    cx.body = template.body.clone();
    let span = cx.body.span;
    for (position, constant) in key.constants.iter().enumerate() {
        constant.iter().for_each(|&value| substitute(cx, position, value));
    }
    let add_parameter = |cx: &mut Context, ty: Type| {
        let local = node::new_local(cx, None, ty, span);
        cx.body.parameters.push(local);
        let place = node::local(cx, local, span);
        node::load(cx, place)
    };
    let forwarded = Vec::from_iter(key.forwarded.iter().map(|&ty| add_parameter(cx, ty)));
    forward(cx, &forwarded);
    let mut given = FxHashMap::default();
    for (&parameter, size) in template.sizes.iter().zip(&key.sizes) {
        given.extend(match *size {
            Size::Unknown => None,
            Size::Constant(bytes) => Some((parameter, node::int(cx, bytes, Type::SIZE, span))),
            Size::Passed => Some((parameter, add_parameter(cx, Type::SIZE))),
        });
    }

    let original = &cx.globals.table[key.function];
    let (name, declared, mut attributes) = (original.name, original.span, original.attributes.clone());
    let signature = cx.types.signature(original.ty).expect("a template is a function").clone();
    let parameters = cx.body.parameters.iter().map(|&local| cx.body.locals[local].ty.unqualified()).collect();
    let ty = cx.types.function(Signature { parameters, arity: Arity::Fixed, ..signature });
    let copy = cx.globals.add(name, None, ty, declared, Linkage::Internal);
    (attributes.library, attributes.constructor, attributes.destructor) = (None, None, None);
    (attributes.used, attributes.retained) = (false, false);
    cx.globals.table[copy].attributes = attributes;
    cx.globals.facts[copy].is_wanted = true;
    cx.globals.facts[copy].allocation = cx.globals.facts[key.function].allocation;
    // Within the copy, the function's calls of itself stay as they are, or there could be no end of copies.
    let (function, origins) = (key.function, Origins::new(cx));
    cx.templates.copies.insert(key, copy);
    let set_aside = cx.templates.all.remove(&function);
    resolve(cx, Tracker::new(origins, given));
    cx.templates.all.extend(set_aside.map(|template| (function, template)));
    cx.globals.table[copy].definition = Definition::Function(Box::new(std::mem::take(&mut cx.body)));
    (cx.body, cx.frame) = outer;
    copy
}

/// Puts a constant in the place of each use of a parameter, unless the function changes it.
fn substitute(cx: &mut Context, position: usize, value: i128) {
    let parameter = cx.body.parameters[position];
    let is_it = |cx: &Context, place| matches!(cx.expr(place).kind, ExprKind::Local(local) if local == parameter);
    let is_changed = cx.body.exprs.values().any(|expr| match expr.kind {
        ExprKind::Assign(place, _) | ExprKind::Update { place, .. } | ExprKind::AddressOf(place) => is_it(cx, place),
        ExprKind::Intrinsic(Intrinsic::Asm(_), _) => true,
        _ => false,
    });
    if is_changed || cx.body.locals[parameter].ty.is_volatile() {
        return;
    }
    for id in cx.body.exprs.keys() {
        if matches!(cx.expr(id).kind, ExprKind::Load(place) if is_it(cx, place)) {
            let constant = node::int(cx, value, cx.ty(id), cx.span(id));
            cx.body.exprs[id].kind = cx.expr(constant).kind;
        }
    }
}

fn forward(cx: &mut Context, values: &[ExprId]) {
    for id in cx.body.exprs.keys() {
        cx.body.exprs[id].kind = match cx.expr(id).kind {
            ExprKind::Intrinsic(Intrinsic::Deferred(Question::ArgumentCount), _) => {
                ExprKind::Constant(values.len() as u64)
            }
            ExprKind::Call(callee, arguments)
                if let [named @ .., last] = &cx.body.expr_lists[arguments]
                    && is_pack(cx, *last) =>
            {
                let all = [named, values].concat();
                ExprKind::Call(callee, cx.body.expr_lists.add(all))
            }
            kind => kind,
        };
    }
}
