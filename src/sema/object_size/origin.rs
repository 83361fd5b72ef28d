//! Where a pointer comes from, as far as its function shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AllocationSize, written};
use crate::sema::constant::{address, fold};
use crate::sema::context::Context;
use crate::sema::expr::call::direct_callee;
use crate::sema::node;
use crate::sema::program::{ExprId, ExprKind, Extent, Init, Intrinsic, LocalId, Measure, StmtKind};
use crate::sema::types::Type;

/// One step back from a pointer.
#[derive(Clone, Copy)]
pub enum Origin {
    Unknown,
    Bytes(u64),
    /// The variable-length array of this type.
    Array(Type),
    /// An allocation of the product of one or two of its arguments.
    Allocation(ExprId, Option<ExprId>),
    Variable(LocalId, Measure),
    /// Another pointer, and a number of bytes on from it.
    Offset(ExprId, Measure, i64),
    /// The same for a count of elements of this size.
    Indexed {
        base: ExprId,
        count: ExprId,
        stride: u64,
        measure: Measure,
    },
    Either(ExprId, ExprId),
}

/// How a pointer variable gets its values.
#[derive(Clone, Default)]
pub struct Definitions {
    pub values: Vec<ExprId>,
    /// Each `++`, `+=` and the like, and whether its step is a constant.
    pub updates: Vec<(ExprId, bool)>,
}

/// What a size rests on, in the end.
#[derive(Default)]
pub struct Roots {
    pub has_object: bool,
    /// Those that it passes through.
    pub variables: Vec<LocalId>,
    /// By position.
    pub parameters: Vec<(usize, Measure)>,
}

/// The pointer variables that nothing but their definitions can change.
pub struct Origins(pub(super) FxHashMap<LocalId, Definitions>);

pub fn whole(measure: Measure) -> Measure {
    Measure { extent: Extent::Object, ..measure }
}

impl Origins {
    pub fn new(cx: &Context) -> Self {
        let body = &cx.body;
        let pointers = body.locals.iter().filter(|(_, local)| {
            cx.types.is_pointer(local.ty) && !local.address_taken && !local.ty.is_volatile() && !local.ty.is_atomic()
        });
        let mut all = FxHashMap::from_iter(pointers.map(|(id, _)| (id, Definitions::default())));
        let local = |place| if let ExprKind::Local(id) = cx.expr(place).kind { Some(id) } else { None };
        for (id, expr) in &body.exprs {
            match expr.kind {
                ExprKind::Assign(place, value) => {
                    local(place).and_then(|it| all.get_mut(&it)).into_iter().for_each(|it| it.values.push(value));
                }
                ExprKind::Update { place, operand, .. } => {
                    let update = (id, fold::is_constant(cx, operand));
                    local(place).and_then(|it| all.get_mut(&it)).into_iter().for_each(|it| it.updates.push(update));
                }
                ExprKind::Temporary(local, _) => _ = all.remove(&local),
                ExprKind::Intrinsic(Intrinsic::Asm(_), operands) => {
                    body.expr_lists[operands].iter().filter_map(|&it| local(it)).for_each(|it| _ = all.remove(&it));
                }
                _ => {}
            }
        }
        for stmt in body.stmts.values() {
            match stmt.kind {
                StmtKind::Declare(local, Some(Init::Value(value))) => {
                    all.get_mut(&local).into_iter().for_each(|it| it.values.push(value));
                }
                StmtKind::Declare(local, Some(Init::Parts(_))) => _ = all.remove(&local),
                _ => {}
            }
        }
        // Folding leaves copies of a node behind, which share its operands.
        for definitions in all.values_mut() {
            definitions.values.sort_unstable();
            definitions.values.dedup();
        }
        Self(all)
    }

    pub fn of(&self, cx: &Context, pointer: ExprId, measure: Measure) -> Origin {
        if let Some(size) = written::size(cx, pointer, measure.extent) {
            return Origin::Bytes(size);
        }
        let variable = |place| match cx.expr(place).kind {
            ExprKind::Local(local) => {
                let Definitions { values, updates } = self.0.get(&local)?;
                let is_set_here = updates.is_empty() && !cx.body.parameters.contains(&local);
                let largest = largest(cx, values, measure).filter(|_| is_set_here);
                largest.or(Some(Origin::Variable(local, measure)))
            }
            _ => None,
        };
        let origin = || match cx.expr(pointer).kind {
            ExprKind::Convert(inner) if cx.types.is_pointer(cx.ty(inner)) => Some(Origin::Offset(
                inner,
                if written::points_to_record(cx, pointer) { whole(measure) } else { measure },
                0,
            )),
            ExprKind::PointerAdd(base, count) => indexed(cx, base, count, measure),
            ExprKind::AddressOf(place) => of_place(cx, place, measure),
            ExprKind::Load(place) => variable(place),
            ExprKind::Assign(place, value) => variable(place).or(Some(Origin::Offset(value, measure, 0))),
            ExprKind::Comma(_, value) => Some(Origin::Offset(value, measure, 0)),
            ExprKind::Conditional(_, then, otherwise) => {
                largest(cx, &[then, otherwise], measure).or(Some(Origin::Either(then, otherwise)))
            }
            ExprKind::Intrinsic(Intrinsic::Alloca, size) => allocation(cx, cx.body.expr_lists[size][0], None, measure),
            ExprKind::Call(callee, arguments) => {
                let AllocationSize { size, count } = cx.globals.facts[direct_callee(cx, callee)?].allocation?;
                let argument = |position: u8| cx.body.expr_lists[arguments].get(usize::from(position)).copied();
                allocation(cx, argument(size)?, count.map_or(Some(None), |count| argument(count).map(Some))?, measure)
            }
            _ => None,
        };
        origin().unwrap_or(Origin::Unknown)
    }

    pub fn roots(&self, cx: &Context, pointer: ExprId, measure: Measure) -> Roots {
        let (mut roots, mut seen, mut pending) = (Roots::default(), FxHashSet::default(), vec![(pointer, measure)]);
        while let Some((pointer, measure)) = pending.pop().filter(|_| seen.len() < MAX_VARIABLES) {
            match self.of(cx, pointer, measure) {
                Origin::Unknown => {}
                Origin::Bytes(_) | Origin::Array(_) | Origin::Allocation(..) => roots.has_object = true,
                Origin::Offset(base, measure, _) | Origin::Indexed { base, measure, .. } => {
                    pending.push((base, measure))
                }
                Origin::Either(then, otherwise) => pending.extend([(then, measure), (otherwise, measure)]),
                Origin::Variable(local, measure) if seen.insert((local, measure)) => {
                    roots.variables.push(local);
                    let position = cx.body.parameters.iter().position(|&parameter| parameter == local);
                    roots.parameters.extend(position.map(|position| (position, measure)));
                    pending.extend(self.0[&local].values.iter().take(MAX_VARIABLES).map(|&value| (value, measure)));
                }
                Origin::Variable(..) => {}
            }
        }
        roots
    }
}

/// The search for roots gives up after this many, so that it stays linear in the function.
const MAX_VARIABLES: usize = 32;

/// As in gcc, a size that is not dynamic is the largest of several objects, whichever of them is meant.
fn largest(cx: &Context, pointers: &[ExprId], measure: Measure) -> Option<Origin> {
    if measure.is_dynamic || !(2..=MAX_VARIABLES).contains(&pointers.len()) {
        return None;
    }
    let larger = |so_far: u64, &pointer| Some(so_far.max(written::size(cx, pointer, measure.extent)?));
    pointers.iter().try_fold(0, larger).map(Origin::Bytes)
}

/// A step backwards may leave a member for the structure around it.
fn indexed(cx: &Context, base: ExprId, count: ExprId, measure: Measure) -> Option<Origin> {
    let stride = u64::try_from(address::stride(cx, base)?).ok()?;
    let Some(steps) = fold::int(cx, count) else {
        let measure = if matches!(cx.expr(count).kind, ExprKind::Unary(..)) { whole(measure) } else { measure };
        return measure.is_dynamic.then_some(Origin::Indexed { base, count, stride, measure });
    };
    let bytes = i64::try_from(steps.checked_mul(stride.into())?).ok()?;
    Some(Origin::Offset(base, if bytes < 0 { whole(measure) } else { measure }, bytes))
}

fn of_place(cx: &Context, mut place: ExprId, mut measure: Measure) -> Option<Origin> {
    let mut offset = 0;
    while let ExprKind::Member(record, _) = cx.expr(place).kind {
        (offset, place, measure) = (offset + node::field(cx, place)?.offset as i64, record, whole(measure));
    }
    match cx.expr(place).kind {
        ExprKind::Deref(pointer) => Some(Origin::Offset(pointer, measure, offset)),
        ExprKind::Local(_) if measure.is_dynamic && cx.types.is_array(cx.ty(place)) => {
            Some(Origin::Array(cx.ty(place)))
        }
        _ => None,
    }
}

fn allocation(cx: &Context, size: ExprId, count: Option<ExprId>, measure: Measure) -> Option<Origin> {
    let factors = || std::iter::once(size).chain(count);
    let constant = factors().try_fold(1u64, |product, it| product.checked_mul(fold::int(cx, it)?.try_into().ok()?));
    let is_usable = measure.is_dynamic && factors().all(|factor| cx.types.is_integer(cx.ty(factor)));
    constant.map(Origin::Bytes).or(is_usable.then_some(Origin::Allocation(size, count)))
}
