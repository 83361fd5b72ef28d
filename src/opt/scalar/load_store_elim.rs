//! Load and store elimination: replaces loads with earlier values, and removes stores that are overwritten unread.
//! It tracks what memory is known to hold as [`super::simplify`] walks a function.
//!
//! ```text
//! store v1, v0
//! store v2, v0   =>   store v2, v0
//! v3 = load v0
//! return v3           return v2
//! ```
//!
//! Where the ways into a block have different values for one place, a later load of it becomes a block parameter.
//!
//! A call forgets everything. A value kept across one would only be spilled and loaded again.

use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Type, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::fold::Folder;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::is_word;
use crate::opt::analysis::alias::{Access, Aliases};
use crate::opt::analysis::globals::Globals;
use crate::opt::analysis::loops::Loops;

/// Only the latest accesses are remembered, which bounds both time and live ranges.
const CAPACITY: usize = 24;
/// Differing values are merged only where this many edges meet, or fewer.
const MAX_MERGED_EDGES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Value(Value),
    /// An index into [`Memory::merges`].
    Merged(u32),
}

/// A block parameter that is added only if a load wants it.
struct Merge {
    block: Block,
    ty: Type,
    incoming: SmallVec<[(Edge, Content); 2]>,
    parameter: Option<Value>,
}

#[derive(Clone, Copy)]
struct Known {
    access: Access,
    content: Content,
    ty: Type,
    /// The store in this block that put it there, while nothing may have read it.
    unread_store: Option<Inst>,
    /// A store of another type may have replaced it. A load of its own type then cannot happen, but any other can.
    may_be_retyped: bool,
}

impl Known {
    /// Takes note of a later store, and says whether anything is still known.
    fn survives(&mut self, aliases: &Aliases, store: &Access) -> bool {
        let may_overlap = aliases.may_overlap(store, &self.access);
        self.may_be_retyped |= may_overlap;
        !may_overlap || !aliases.may_read(store, &self.access)
    }

    fn serves(&self, load: &Access) -> bool {
        self.access.covers(load) && (!self.may_be_retyped || self.access.region == load.region)
    }
}

#[derive(Default)]
pub struct Memory {
    aliases: Aliases,
    loops: Loops,
    /// Whether `aliases` and `loops` describe this function. If not, nothing is remembered.
    prepared: bool,
    current: Vec<Known>,
    /// What held at the end of each block, as a range of `saved`.
    at_exit: SecondaryMap<Block, (u32, u32)>,
    saved: Vec<Known>,
    merges: Vec<Merge>,
}

impl Memory {
    pub fn prepare(&mut self, func: &Function, globals: Globals, cfg: &Cfg) {
        self.loops.compute(cfg);
        self.aliases.compute(func, globals, cfg, &self.loops);
        self.at_exit.clear();
        self.saved.clear();
        self.merges.clear();
        self.prepared = true;
    }

    pub fn disable(&mut self) {
        self.prepared = false;
    }

    /// Keeps what holds along all the `entries` from earlier blocks and survives any loop.
    pub fn enter(&mut self, cfg: &Cfg, block: Block, entries: &[Edge]) {
        self.current.clear();
        let Some((first, others)) = entries.split_first().filter(|_| self.prepared) else { return };
        let after = |edge: &Edge| {
            let (start, end) = self.at_exit[edge.from];
            &self.saved[start as usize..end as usize]
        };
        self.current.extend_from_slice(after(first));
        if !others.is_empty() {
            let may_merge = entries.len() <= MAX_MERGED_EDGES && !cfg.closes_cycle(block);
            self.current.retain_mut(|known| {
                let mut incoming = SmallVec::from_slice(&[(*first, known.content)]);
                for edge in others {
                    let is_alike = |other: &&Known| other.access == known.access && other.ty == known.ty;
                    let Some(other) = after(edge).iter().rfind(is_alike) else { return false };
                    known.may_be_retyped |= other.may_be_retyped;
                    match may_merge {
                        true => incoming.push((*edge, other.content)),
                        false if other.content != known.content => return false,
                        false => {}
                    }
                }
                if incoming.iter().any(|&(_, content)| content != known.content) {
                    known.content = Content::Merged(self.merges.len() as u32);
                    self.merges.push(Merge { block, ty: known.ty, incoming, parameter: None });
                }
                true
            });
        }
        if cfg.closes_cycle(block) {
            let has_one_entry = |edge: &Edge| !cfg.retreats(edge.from, block) || cfg.dominates(block, edge.from);
            match self.loops.headed_by(block).filter(|_| cfg.predecessors(block).iter().all(has_one_entry)) {
                Some(id) if !self.aliases.loop_is_opaque(id) => {
                    let stores = self.aliases.loop_stores(id);
                    self.current.retain_mut(|known| stores.iter().all(|store| known.survives(&self.aliases, store)));
                }
                _ => self.current.clear(),
            }
        }
    }

    pub fn leave(&mut self, block: Block) {
        if !self.current.is_empty() {
            let start = self.saved.len() as u32;
            self.saved.extend(self.current.iter().map(|&known| Known { unread_store: None, ..known }));
            self.at_exit[block] = (start, self.saved.len() as u32);
        }
    }

    pub fn forget(&mut self) {
        self.current.clear();
    }

    /// The value that a load will give, if it is at hand.
    pub fn load(&mut self, f: &mut Folder, inst: Inst) -> Option<Value> {
        if !self.prepared {
            return None;
        }
        let (access, value) = (self.aliases.access(f.func, f.globals, inst), f.func.dfg.first_result(inst));
        for known in self.current.iter().rev().filter(|known| known.serves(&access)) {
            let whole = materialize(f.func, &mut self.merges, known.content);
            if let Some(found) = extract(f, whole, access.offset - known.access.offset, f.ty(value)) {
                return Some(found);
            }
        }
        for known in &mut self.current {
            known.unread_store = known.unread_store.filter(|_| !self.aliases.may_read(&known.access, &access));
        }
        self.remember(Known {
            access,
            content: Content::Value(value),
            ty: f.ty(value),
            unread_store: None,
            may_be_retyped: false,
        });
        None
    }

    pub fn store(&mut self, f: &mut Folder, inst: Inst) {
        if !self.prepared {
            return;
        }
        let (access, value) = (self.aliases.access(f.func, f.globals, inst), f.func.dfg.inst_args(inst)[0]);
        self.current.retain_mut(|known| {
            if let Some(overwritten) = known.unread_store.filter(|_| access.covers(&known.access)) {
                f.func.layout.remove_inst(overwritten);
            }
            known.survives(&self.aliases, &access)
        });
        self.remember(Known {
            access,
            content: Content::Value(value),
            ty: f.ty(value),
            unread_store: Some(inst),
            may_be_retyped: false,
        });
    }

    fn remember(&mut self, known: Known) {
        if self.current.len() == CAPACITY {
            self.current.remove(0);
        }
        self.current.push(known);
    }
}

fn materialize(func: &mut Function, merges: &mut [Merge], content: Content) -> Value {
    let index = match content {
        Content::Value(value) => return value,
        Content::Merged(index) => index as usize,
    };
    if let Some(parameter) = merges[index].parameter {
        return parameter;
    }
    for (edge, content) in std::mem::take(&mut merges[index].incoming) {
        let argument = materialize(func, merges, content);
        edge.push_argument(func, argument);
    }
    let Merge { block, ty, .. } = merges[index];
    *merges[index].parameter.insert(func.dfg.append_block_param(block, ty))
}

/// The part of `whole` that starts at byte `offset`, as a `ty`.
fn extract(f: &mut Folder, whole: Value, offset: i32, ty: Type) -> Option<Value> {
    let from = f.ty(whole);
    if from == ty {
        Some(whole)
    } else if is_word(from) && is_word(ty) {
        let shifted = f.binary_with(Opcode::Ushr, whole, offset as u64 * 8);
        Some(f.unary(Opcode::Ireduce, ty, shifted))
    } else {
        let is_scalar = |ty: Type| !ty.is_vector() && ty.bytes() <= 8;
        (from.bytes() == ty.bytes() && is_scalar(from) && is_scalar(ty)).then(|| f.bitcast(ty, whole))
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, simplified};

    fn loads_around(middle: &str) -> usize {
        let text = format!(
            "function %f(i64, i64) -> i32 {{
            block0(v0: i64, v1: i64):
                v2 = load.i32 notrap v0
                v3 = iconst.i32 77
                {middle}
                v4 = load.i32 notrap v0
                v5 = iadd v2, v4
                return v5
            }}"
        );
        count(&simplified(&text, &[&[16, 16], &[16, 18], &[16, 64]]), Opcode::Load)
    }

    #[test]
    fn a_load_is_repeated_only_after_a_store_that_may_overlap() {
        assert_eq!(loads_around("store notrap v3, v0+4"), 1);
        assert_eq!(loads_around("store notrap v3, v0"), 1);
        assert_eq!(loads_around("store notrap v3, v0+3"), 2);
        assert_eq!(loads_around("store notrap v3, v1"), 2);
    }

    #[test]
    fn a_store_in_a_loop_reaches_the_load_above_it() {
        let text = "function %f(i64, i64) -> i8 {
            block0(v0: i64, v1: i64):
                v2 = iconst.i8 1
                store notrap v2, v0
                jump block1
            block1:
                v3 = load.i8 notrap v0
                v4 = iconst.i8 0
                store notrap v4, v1
                brif v3, block1, block2
            block2:
                return v3
            }";
        assert_eq!(count(&simplified(text, &[&[8, 8]]), Opcode::Load), 1);
    }

    #[test]
    fn an_overwritten_store_goes_unless_something_may_read_it() {
        let with = |middle| {
            let text = format!(
                "function %f(i64, i64) -> i64 {{
                block0(v0: i64, v1: i64):
                    store notrap v0, v0
                    v2 = {middle} v1
                    store notrap v1, v0
                    return v2
                }}"
            );
            count(&simplified(&text, &[&[8, 8]]), Opcode::Store)
        };
        assert_eq!((with("ineg"), with("load.i64 notrap")), (1, 2));
    }
}
