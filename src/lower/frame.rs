//! Where locals and temporaries live.
//!
//! A scalar whose address is not taken is an SSA variable, unless the function calls `setjmp`: a
//! second return finds registers and spills changed, so there everything is in memory, as it is for
//! a debugger at `-O0`. Memory comes in areas, which locals of disjoint scopes share. An area is a
//! stack slot, with two exceptions. On a target whose frames move to make room for variable-length
//! arrays, it may be a fixed distance below the frame pointer. In a huge frame it is part of one `alloca`.

use cranelift_codegen::ir::{self, InstBuilder, StackSlotData, StackSlotKey, StackSlotKind, types};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use cranelift_frontend::Variable;
use rustc_hash::FxHashMap;

use super::address::{Address, Base, align_up};
use super::builder::Builder;
use super::value::Class;
use crate::arena::ids;
use crate::ir::{Name, Route, StandIn, VariableLocation};
use crate::sema::program::{Body, LocalId, ScopeId};
use crate::sema::types::{Type, Types};
use crate::semantics::StackReuse;
use crate::target::Target;
use crate::target::abi::{Abi, STACK_ALIGN};
use crate::target::stub::Helper;

ids!(AreaId);

/// When optimising, areas up to this size are only marked as shareable, so that each can be promoted on its own.
const PROMOTABLE_BYTES: u64 = 128;

/// That of the widest vector.
const LARGEST_SLOT_ALIGN: u64 = 64;

/// Without optimisation a smaller local keeps an address of its own, as it does with gcc.
const MIN_SHARED_BYTES: u64 = 32;

/// Bounds the product of variables and blocks, to which the cost of SSA form is in proportion.
const MAX_VARIABLE_CELLS: usize = 1 << 19;

/// A long function may still have this many variables at once.
const MIN_VARIABLES: usize = 96;

/// Bounds the product of variables and the cases of one `switch`, since each case may pass every variable on.
const MAX_CASE_ARGUMENTS: usize = 1 << 15;

/// Cranelift's frames have 32-bit offsets. Memory from `alloca` has no such limit.
const LARGEST_FIXED_FRAME: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub enum Storage {
    Variable(Variable),
    Memory(Address),
}

impl Storage {
    pub fn read(self, code: &mut Builder, ty: ir::Type) -> ir::Value {
        match self {
            Self::Variable(variable) => code.read(variable),
            Self::Memory(address) => address.load(code, ty),
        }
    }

    pub fn write(self, code: &mut Builder, value: ir::Value) {
        match self {
            Self::Variable(variable) => code.write(variable, value),
            Self::Memory(address) => address.store(code, value),
        }
    }
}

#[derive(Clone, Copy)]
enum Home {
    Fixed(Storage),
    Area(AreaId),
    /// A variable-length array: where its address is kept, and the mark that releases it.
    Allocated {
        pointer: Storage,
        mark: Storage,
    },
}

struct Area {
    size: u64,
    align: u64,
    /// Given at first use. Not yet aligned if `align` exceeds the stack's.
    start: Option<Address>,
    /// The first of the small areas that could all have been one. It becomes the key of their slots.
    color: Option<AreaId>,
}

/// What the function asks of its frame.
pub struct Needs {
    pub all_in_memory: bool,
    /// The optimiser will turn what it can of the memory into SSA values.
    pub will_promote: bool,
    /// A canary will be added, which must lie above every area.
    pub is_protected: bool,
    pub reuse: StackReuse,
    /// The room to leave after each local.
    pub padding: SecondaryMap<LocalId, u64>,
}

/// Memory that is taken on entry, for areas that cannot be stack slots.
struct Reserve {
    /// What the areas lie below.
    top: Base,
    /// Bytes given out so far.
    reserved: u64,
    /// The constant that will hold the final figure.
    request: ir::Value,
    /// Areas are stack slots for now. The optimiser promotes what it can and moves the rest.
    keeps_slots: bool,
}

pub struct Frame {
    homes: SecondaryMap<LocalId, Option<Home>>,
    areas: PrimaryMap<AreaId, Area>,
    /// `None` for one that is never to be released.
    busy_temporaries: Vec<Option<AreaId>>,
    free_temporaries: Vec<AreaId>,
    free_cells: Vec<Storage>,
    variables_left: usize,
    will_promote: bool,
    reuse: StackReuse,
    reserve: Option<Reserve>,
    /// The frame is copied down the stack whenever that grows.
    moves: bool,
    pub grows_stack: bool,
    returns_twice: bool,
    pub all_in_memory: bool,
    /// For each variable-length array in scope, innermost last: whether `alloca` was called since.
    outlived: Vec<(LocalId, bool)>,
}

impl Frame {
    pub fn new(code: &mut Builder, body: &Body, types: &Types, target: &Target, needs: Needs) -> Self {
        let mut frame = Self {
            homes: SecondaryMap::with_capacity(body.locals.len()),
            areas: PrimaryMap::new(),
            busy_temporaries: Vec::new(),
            free_temporaries: Vec::new(),
            free_cells: Vec::new(),
            variables_left: variable_limit(body),
            will_promote: needs.will_promote,
            reuse: needs.reuse,
            reserve: None,
            moves: false,
            grows_stack: false,
            returns_twice: body.calls_returns_twice,
            all_in_memory: needs.all_in_memory,
            outlived: Vec::new(),
        };
        let abi = Abi::of(target);
        let mut requests = Vec::new();
        for (id, local) in &body.locals {
            let observable = local.address_taken || local.ty.is_volatile() || local.ty.is_atomic();
            let need = match (Class::of(types, local.ty), types.size_of(local.ty)) {
                (Class::Scalar(scalar), _) if !observable && !frame.all_in_memory => Need::Variable(scalar.clif()),
                (_, Some(size)) => {
                    let least = if types.array(local.ty).is_some() { (abi.array_alignment)(size) } else { 1 };
                    Need::Memory { size: size + needs.padding[id], align: local.align.max(least) }
                }
                (_, None) => continue,
            };
            requests.push((id, need));
        }
        frame.assign_homes(code, body, requests);

        let total = frame.areas.values().fold(0u64, |total, area| total.saturating_add(area.size));
        let is_huge = total > LARGEST_FIXED_FRAME;
        frame.grows_stack = body.grows_stack || is_huge;
        if let Some(header) = target.stubs().moving_frame_header.filter(|_| frame.grows_stack) {
            let (request, empty) = (code.word(0), code.word(0));
            code.call_plain(Name::helper(Helper::EnterMovingFrame), &[request, empty], &[]);
            let keeps_slots = (needs.will_promote || needs.is_protected) && !is_huge;
            frame.reserve = Some(Reserve { top: Base::FramePointer, reserved: header, request, keeps_slots });
            frame.moves = true;
        } else if is_huge {
            let request = code.word(0);
            let bottom = code.call_plain(Name::StandIn(StandIn::GrowStack), &[request], &[types::I64; 2])[0];
            let top = Base::Value(code.ins().iadd(bottom, request));
            frame.reserve = Some(Reserve { top, reserved: 0, request, keeps_slots: false });
        }
        frame
    }

    /// Walks the scopes in order, handing a home on once the scope that had it has ended. Variables
    /// are shared too, because each costs Cranelift a table as long as the function.
    fn assign_homes(&mut self, code: &mut Builder, body: &Body, mut requests: Vec<(LocalId, Need)>) {
        let extents = scope_extents(body);
        requests.sort_by_key(|&(id, _)| extents[body.locals[id].scope].0);
        let mut busy: Vec<(u32, Pool, Home)> = Vec::new();
        let mut free: FxHashMap<Pool, Vec<Home>> = FxHashMap::default();
        for (id, mut need) in requests {
            let local = &body.locals[id];
            let (start, end) = extents[local.scope];
            while let Some((_, pool, home)) = busy.pop_if(|&mut (until, ..)| until <= start) {
                free.entry(pool).or_default().push(home);
            }
            if let Need::Variable(ty) = need
                && free.get(&Pool::Variables(ty)).is_none_or(Vec::is_empty)
                && !self.take_variable()
            {
                need = Need::Memory { size: ty.bytes().into(), align: local.align };
            }
            let least_reuse = if local.name.is_some() { StackReuse::NamedVariables } else { StackReuse::All };
            let pool = match need {
                // The length of an array can leave a statement expression in the type of its value.
                _ if local.name.is_none() && local.ty == Type::SIZE => None,
                Need::Variable(ty) => Some(Pool::Variables(ty)),
                Need::Memory { .. } if self.reuse < least_reuse => None,
                Need::Memory { size, .. } if !self.will_promote && size < MIN_SHARED_BYTES => None,
                Need::Memory { size, .. } => Some(Pool::Areas { magnitude: size.saturating_sub(1).max(7).ilog2() }),
            };
            let home = match (need, pool.and_then(|pool| free.get_mut(&pool)?.pop())) {
                (Need::Variable(ty), free) => free.unwrap_or_else(|| Home::Fixed(Storage::Variable(code.variable(ty)))),
                (Need::Memory { size, align }, Some(Home::Area(free))) => {
                    Home::Area(self.area(Some(free), size, align))
                }
                (Need::Memory { size, align }, _) => Home::Area(self.area(None, size, align)),
            };
            busy.extend(pool.map(|pool| (end, pool, home)));
            self.homes[id] = Some(home);
        }
    }

    fn take_variable(&mut self) -> bool {
        self.variables_left.checked_sub(1).inspect(|&left| self.variables_left = left).is_some()
    }

    /// An area for an object, given one that has come free, if any. An area may grow until its first use.
    fn area(&mut self, free: Option<AreaId>, size: u64, align: u64) -> AreaId {
        let stays_apart = self.will_promote && size <= PROMOTABLE_BYTES;
        if let Some(id) = free.filter(|_| !stays_apart) {
            let area = &mut self.areas[id];
            area.size = area.size.max(size);
            area.align = area.align.max(align);
            return id;
        }
        let color = stays_apart.then(|| free.and_then(|id| self.areas[id].color).unwrap_or(self.areas.next_key()));
        self.areas.push(Area { size, align, start: None, color })
    }

    /// Whether its areas are out of the optimiser's sight.
    pub fn has_no_slots(&self) -> bool {
        self.reserve.as_ref().is_some_and(|reserve| !reserve.keeps_slots)
    }

    pub fn finish(&self, code: &mut Builder) {
        if let Some(Reserve { reserved, request, .. }) = self.reserve {
            let function = code.function();
            let constant = function.dfg.value_def(request).unwrap_inst();
            function.replace(constant).iconst(types::I64, reserved.next_multiple_of(STACK_ALIGN) as i64);
        }
    }

    pub fn local(&mut self, code: &mut Builder, id: LocalId) -> Storage {
        match self.homes[id] {
            Some(Home::Fixed(storage)) => storage,
            Some(Home::Area(area)) => Storage::Memory(self.address_of(code, area)),
            Some(Home::Allocated { .. }) | None => {
                let (pointer, _) = self.allocation(code, id);
                Storage::Memory(Address::at(pointer.read(code, types::I64)))
            }
        }
    }

    pub fn is_variable(&self, id: LocalId) -> bool {
        matches!(self.homes[id], Some(Home::Fixed(Storage::Variable(_))))
    }

    /// Leaves a parameter where the caller put it.
    pub fn adopt(&mut self, id: LocalId, address: Address) {
        self.homes[id] = Some(Home::Fixed(Storage::Memory(address)));
    }

    fn start_of(&mut self, code: &mut Builder, id: AreaId) -> (Address, Route) {
        let Area { size, align, start, color } = self.areas[id];
        // Cranelift does not align a slot beyond the stack's own alignment. Rounding would hide a vector from the
        // optimiser, so there it is left to code generation.
        let is_deferred = self.will_promote && !self.has_no_slots() && align <= LARGEST_SLOT_ALIGN;
        let slack = if is_deferred { 0 } else { align.saturating_sub(STACK_ALIGN) };
        let start = start.unwrap_or_else(|| self.reserve(code, size.saturating_add(slack), align - slack));
        self.areas[id].start = Some(start);
        if let (Base::Slot(slot), Some(color)) = (start.base, color) {
            code.function().sized_stack_slots[slot].key = Some(StackSlotKey::new(color.as_u32().into()));
        }
        (start, if slack == 0 { Route::Direct } else { Route::AlignUp(align) })
    }

    fn address_of(&mut self, code: &mut Builder, id: AreaId) -> Address {
        match self.start_of(code, id) {
            (start, Route::AlignUp(align)) => {
                let pointer = start.pointer(code);
                Address::at(align_up(code, pointer, align))
            }
            (start, _) => start,
        }
    }

    /// Where each local that is in the frame can be found, whether or not the code uses it.
    pub fn variable_locations(&mut self, code: &mut Builder, body: &Body) -> Vec<(LocalId, VariableLocation)> {
        let find = |id: LocalId| {
            let (address, route) = match self.homes[id]? {
                Home::Area(area) => self.start_of(code, area),
                Home::Allocated { pointer: Storage::Memory(cell), .. } => (cell, Route::Pointer),
                Home::Fixed(_) | Home::Allocated { .. } => return None,
            };
            let slot = match address.base {
                Base::Slot(slot) => Some(slot),
                Base::FramePointer => None,
                _ => return None,
            };
            Some((id, VariableLocation { slot, offset: address.offset, route }))
        };
        body.locals.keys().filter_map(find).collect()
    }

    /// Memory for the rest of the function.
    pub fn reserve(&mut self, code: &mut Builder, size: u64, align: u64) -> Address {
        let size = size.max(1);
        if let Some(reserve) = self.reserve.as_mut().filter(|reserve| !reserve.keeps_slots) {
            reserve.reserved = reserve.reserved.wrapping_add(size).wrapping_add(align - 1) & !(align - 1);
            return Address::new(reserve.top).plus(reserve.reserved.wrapping_neg());
        }
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        let data = StackSlotData::new(StackSlotKind::ExplicitSlot, size, align.ilog2() as u8);
        Address::new(Base::Slot(code.function().create_sized_stack_slot(data)))
    }

    /// Room for a pointer that must outlast the current statement.
    pub fn cell(&mut self, code: &mut Builder) -> Storage {
        if let Some(cell) = self.free_cells.pop() {
            cell
        } else if self.all_in_memory || !self.take_variable() {
            Storage::Memory(self.reserve(code, 8, 8))
        } else {
            Storage::Variable(code.variable(types::I64))
        }
    }

    /// Memory until the end of the current statement.
    pub fn temporary(&mut self, code: &mut Builder, size: u64, align: u64) -> Address {
        let is_small = self.will_promote && size <= PROMOTABLE_BYTES;
        let suits = |area: &Area| {
            (size..=size.saturating_mul(2)).contains(&area.size)
                && area.align >= align
                && area.color.is_some() == is_small
        };
        let position = self.free_temporaries.iter().rposition(|&id| suits(&self.areas[id]));
        let free = position.map(|position| self.free_temporaries.swap_remove(position));
        let id = self.area(free, size, align);
        self.busy_temporaries.push((self.reuse == StackReuse::All).then_some(id));
        self.address_of(code, id)
    }

    pub fn temporaries_in_use(&self) -> usize {
        self.busy_temporaries.len()
    }

    pub fn release_temporaries(&mut self, keep: usize) {
        self.free_temporaries.extend(self.busy_temporaries.drain(keep..).flatten());
    }

    /// A `longjmp` from any later statement can resume this one, which then still needs its temporaries.
    pub fn keep_temporaries(&mut self) {
        self.busy_temporaries.fill(None);
    }

    fn allocation(&mut self, code: &mut Builder, id: LocalId) -> (Storage, Storage) {
        if let Some(Home::Allocated { pointer, mark }) = self.homes[id] {
            return (pointer, mark);
        }
        let (pointer, mark) = (self.cell(code), self.cell(code));
        self.homes[id] = Some(Home::Allocated { pointer, mark });
        (pointer, mark)
    }

    /// Gives the new memory, and the mark that releases it.
    fn grow(&self, code: &mut Builder, size: ir::Value) -> (ir::Value, ir::Value) {
        let size = align_up(code, size, STACK_ALIGN);
        let results = if self.moves {
            let keep = code.word(-i64::from(self.returns_twice));
            code.call_plain(Name::helper(Helper::GrowStack), &[size, keep], &[types::I64; 2])
        } else {
            code.call_plain(Name::StandIn(StandIn::GrowStack), &[size], &[types::I64; 2])
        };
        (results[0], results[1])
    }

    pub fn alloca(&mut self, code: &mut Builder, size: ir::Value) -> ir::Value {
        // The memory lasts until the function returns, so the arrays above it must stay as well.
        self.outlived.iter_mut().for_each(|array| array.1 = true);
        self.grow(code, size).0
    }

    pub fn allocate_array(&mut self, code: &mut Builder, id: LocalId, size: ir::Value, align: u64) {
        let slack = align.saturating_sub(STACK_ALIGN);
        let size = if slack == 0 { size } else { code.ins().iadd_imm_u(size, slack as i64) };
        let (memory, old_top) = self.grow(code, size);
        let memory = if slack == 0 { memory } else { align_up(code, memory, align) };
        let (pointer, mark) = self.allocation(code, id);
        pointer.write(code, memory);
        mark.write(code, old_top);
        self.outlived.push((id, false));
    }

    /// `id` is the innermost array in scope.
    pub fn release_array(&mut self, code: &mut Builder, id: LocalId) {
        if self.outlived.last() == Some(&(id, true)) {
            return;
        }
        let mark = self.allocation(code, id).1.read(code, types::I64);
        let name = if self.moves { Name::helper(Helper::ShrinkStack) } else { Name::StandIn(StandIn::ShrinkStack) };
        code.call_plain(name, &[mark], &[]);
    }

    /// The array's scope has ended in the text.
    pub fn forget_array(&mut self, id: LocalId) {
        self.outlived.pop_if(|array| array.0 == id);
        if let Some(Home::Allocated { pointer, mark }) = self.homes[id] {
            self.free_cells.extend([mark, pointer]);
        }
    }
}

#[derive(Clone, Copy)]
enum Need {
    Variable(ir::Type),
    Memory { size: u64, align: u64 },
}

/// Homes that can stand in for one another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Pool {
    Variables(ir::Type),
    Areas { magnitude: u32 },
}

fn variable_limit(body: &Body) -> usize {
    let for_length = MAX_VARIABLE_CELLS / (body.stmts.len() + body.exprs.len() / 8 + 1);
    let most_cases = body.switches.values().map(|switch| switch.cases.len()).max().unwrap_or(0);
    let for_cases = MAX_CASE_ARGUMENTS / (most_cases + 1);
    for_length.max(MIN_VARIABLES).min(for_cases.max(MIN_VARIABLES / 8))
}

/// Gives each scope a range of numbers that contains exactly those of the scopes inside it.
fn scope_extents(body: &Body) -> SecondaryMap<ScopeId, (u32, u32)> {
    let mut sizes: SecondaryMap<ScopeId, u32> = SecondaryMap::with_default(1);
    for (id, scope) in body.scopes.iter().rev() {
        if let Some(parent) = scope.parent {
            sizes[parent] += sizes[id];
        }
    }
    // While a scope's children are being numbered, its end is the next free number.
    let mut extents: SecondaryMap<ScopeId, (u32, u32)> = SecondaryMap::new();
    for (id, scope) in &body.scopes {
        let start = scope.parent.map_or(0, |parent| extents[parent].1);
        extents[id] = (start, start + 1);
        if let Some(parent) = scope.parent {
            extents[parent].1 += sizes[id];
        }
    }
    extents
}
