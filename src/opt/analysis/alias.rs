//! Whether two memory accesses can touch the same bytes.
//!
//! They cannot if they lie at different offsets from one address or in different objects, or if only one is in a
//! slot whose address stays private. What their types add is stated in [`crate::opt::rules`].

use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, StackSlot, Value, ValueDef};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::effects::{Effect, effect};
use super::globals::{Globals, address_of};
use super::loops::{LoopId, Loops};
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{binary_operands, definition, entry_block, for_each_operand};
use crate::opt::rules;
use crate::sema::program::GlobalId;

/// What an address points into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Object {
    Slot(StackSlot),
    /// A global that no other name here refers to, unless that one counts as [`Object::Older`].
    Global(GlobalId),
    /// Something that existed before the function was called.
    Older,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub base: Value,
    pub offset: i32,
    pub size: u32,
    pub object: Object,
    /// The alias region, which stands for the type. Region 0 is any type.
    pub region: u32,
    read_only: bool,
}

impl Access {
    pub fn end(&self) -> i64 {
        i64::from(self.offset) + i64::from(self.size)
    }

    /// The same kind of access at another address, which may be in another object.
    pub fn at(&self, base: Value, offset: i32) -> Self {
        Self { base, offset, object: if base == self.base { self.object } else { Object::Unknown }, ..*self }
    }

    pub fn is_in_same_variable(&self, other: &Self) -> bool {
        self.object == other.object && matches!(self.object, Object::Slot(_) | Object::Global(_))
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.base == other.base && self.offset <= other.offset && other.end() <= self.end()
    }
}

/// How many additions are looked through.
const ADDRESS_DEPTH: u32 = 3;

fn object(func: &Function, globals: Globals, address: Value, depth: u32) -> Object {
    if let Some((id, _)) = address_of(func, address) {
        return if globals.is_distinct(id) { Object::Global(id) } else { Object::Older };
    }
    match definition(func, address) {
        Some(InstructionData::StackAddr { stack_slot, .. }) => Object::Slot(stack_slot),
        Some(InstructionData::Binary { opcode: Opcode::Iadd, args: [a, b] }) if depth > 0 => {
            // Adding the difference of two addresses can lead from one object to another.
            let is_difference = |value| binary_operands(func, value, Opcode::Isub).is_some();
            match (object(func, globals, a, depth - 1), object(func, globals, b, depth - 1)) {
                _ if is_difference(a) || is_difference(b) => Object::Unknown,
                (found @ (Object::Slot(_) | Object::Global(_)), Object::Unknown)
                | (Object::Unknown, found @ (Object::Slot(_) | Object::Global(_))) => found,
                _ => Object::Unknown,
            }
        }
        _ => match func.dfg.value_def(address) {
            ValueDef::Param(block, _) if block == entry_block(func) && depth == ADDRESS_DEPTH => Object::Older,
            _ => Object::Unknown,
        },
    }
}

/// What a loop may change.
#[derive(Clone, Default)]
struct LoopWrites {
    anything: bool,
    stores: Vec<Access>,
}

/// Beyond this many stores, a loop is taken to change everything.
const LOOP_STORES: usize = 48;

#[derive(Default)]
pub struct Aliases {
    /// Slots that an access of another [`Object`] may reach.
    exposed: EntitySet<StackSlot>,
    slot_accessed: SecondaryMap<Inst, Option<StackSlot>>,
    loop_writes: SecondaryMap<LoopId, LoopWrites>,
}

impl Aliases {
    pub fn compute(&mut self, func: &Function, globals: Globals, cfg: &Cfg, loops: &Loops) {
        self.find_exposed_slots(func, cfg);
        self.loop_writes.clear();
        for (id, body) in loops.all.iter() {
            let mut writes = LoopWrites::default();
            for inst in body.blocks.iter().flat_map(|&block| func.layout.block_insts(block)) {
                match effect(func, inst) {
                    Effect::Writes if writes.stores.len() < LOOP_STORES => {
                        writes.stores.push(self.access(func, globals, inst))
                    }
                    Effect::Writes => writes.anything = true,
                    _ => writes.anything = rules::is_barrier(func, globals, inst),
                }
                if writes.anything {
                    break;
                }
            }
            self.loop_writes[id] = writes;
        }
    }

    fn find_exposed_slots(&mut self, func: &Function, cfg: &Cfg) {
        self.exposed.clear();
        self.slot_accessed.clear();
        if func.sized_stack_slots.is_empty() {
            return;
        }
        let mut slot_of = SecondaryMap::<Value, Option<StackSlot>>::new();
        for inst in cfg.order().iter().flat_map(|&block| func.layout.block_insts(block)) {
            let mut expose = |value: Value| self.exposed.extend(slot_of[value]);
            match func.dfg.insts[inst] {
                InstructionData::StackAddr { stack_slot, .. } => {
                    slot_of[func.dfg.first_result(inst)] = Some(stack_slot)
                }
                InstructionData::Load { arg, .. } => self.slot_accessed[inst] = slot_of[arg],
                InstructionData::Store { args: [value, address], .. } => {
                    expose(value);
                    self.slot_accessed[inst] = slot_of[address];
                }
                InstructionData::Binary { opcode: Opcode::Iadd, args: [a, b] }
                    if slot_of[a].xor(slot_of[b]).is_some() =>
                {
                    slot_of[func.dfg.first_result(inst)] = slot_of[a].or(slot_of[b])
                }
                _ => for_each_operand(func, inst, expose),
            }
        }
    }

    /// `inst` is an ordinary load or store of a whole value, and was there when this was computed.
    pub fn access(&self, func: &Function, globals: Globals, inst: Inst) -> Access {
        let (base, offset, flags, value) = match func.dfg.insts[inst] {
            InstructionData::Store { args: [value, base], offset, flags, .. } => (base, offset, flags, value),
            InstructionData::Load { arg, offset, flags, .. } => (arg, offset, flags, func.dfg.first_result(inst)),
            _ => unreachable!("only loads and stores access memory"),
        };
        let flags = func.dfg.mem_flags[flags];
        // Folding may since have disguised the address of a private slot, so the instruction is asked.
        let private = self.slot_accessed[inst].filter(|&slot| !self.exposed.contains(slot));
        Access {
            base,
            offset: offset.into(),
            size: func.dfg.value_type(value).bytes(),
            object: private.map_or_else(|| object(func, globals, base, ADDRESS_DEPTH), Object::Slot),
            region: flags.alias_region().map_or(0, |region| func.dfg.alias_regions[region].user_id),
            read_only: flags.readonly(),
        }
    }

    /// Whether it is in a slot that no other function can reach.
    pub fn is_private(&self, access: &Access) -> bool {
        matches!(access.object, Object::Slot(slot) if !self.exposed.contains(slot))
    }

    pub fn may_overlap(&self, a: &Access, b: &Access) -> bool {
        if a.base == b.base {
            return i64::from(a.offset) < b.end() && i64::from(b.offset) < a.end();
        }
        let objects_may_meet = match (a.object, b.object) {
            (Object::Slot(slot), Object::Unknown) | (Object::Unknown, Object::Slot(slot)) => {
                self.exposed.contains(slot)
            }
            (Object::Slot(_), _) | (_, Object::Slot(_)) | (Object::Global(_), Object::Global(_)) => {
                a.object == b.object
            }
            _ => true,
        };
        objects_may_meet && !a.read_only && !b.read_only
    }

    /// Whether `load`, running after `store`, may read what that wrote.
    pub fn may_read(&self, store: &Access, load: &Access) -> bool {
        self.may_overlap(store, load) && (store.base == load.base || rules::types_allow_reading(store, load))
    }

    /// Whether the loop may do anything at all, such as end the program.
    pub fn loop_is_opaque(&self, id: LoopId) -> bool {
        self.loop_writes[id].anything
    }

    /// Whether `load`, whose address is computed outside the loop, may read what the loop stores.
    pub fn loop_may_change(&self, id: LoopId, load: &Access) -> bool {
        self.loop_is_opaque(id) || self.loop_stores(id).iter().any(|store| self.may_read(store, load))
    }

    /// All of them, unless the loop is opaque.
    pub fn loop_stores(&self, id: LoopId) -> &[Access] {
        &self.loop_writes[id].stores
    }
}
