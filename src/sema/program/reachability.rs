//! Which definitions the object needs: those that are exported or marked, and all that they refer to.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::{Definition, GlobalId, Program};
use crate::source::Symbol;

pub struct Reachability<'a> {
    program: &'a Program,
    /// The global that defines each link name.
    definers: FxHashMap<Symbol, GlobalId>,
    roots: Vec<GlobalId>,
}

impl<'a> Reachability<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut definers, mut roots) = (FxHashMap::default(), Vec::new());
        for (id, global) in program.globals.iter().filter(|(_, global)| !matches!(global.definition, Definition::None))
        {
            definers.extend(global.link_name.map(|name| (name, id)));
            if global.is_root() {
                roots.push(id);
            }
        }
        Self { program, definers, roots }
    }

    /// Keeps the definition that has this link name, if there is one.
    pub fn keep_named(&mut self, name: Option<Symbol>) {
        self.roots.extend(name.and_then(|name| self.definers.get(&name)));
    }

    /// The functions that may be needed, judging by every name in their text, in source order.
    pub fn candidates(&self) -> Vec<GlobalId> {
        let globals = &self.program.globals;
        let reached = self.walk(|id, referents| {
            if let Definition::Function(body) = &globals[id].definition {
                referents.extend(&body.references);
                referents.extend(body.references.iter().filter_map(|&id| globals[id].inline_copy));
            }
        });
        reached.iter().filter(|&id| matches!(globals[id].definition, Definition::Function(_))).collect()
    }

    /// All that the roots reach. What a function refers to shrinks as it is compiled, so `scan` adds that.
    pub fn walk(&self, mut scan: impl FnMut(GlobalId, &mut Vec<GlobalId>)) -> EntitySet<GlobalId> {
        let mut reached = EntitySet::with_capacity(self.program.globals.len());
        let mut pending = self.roots.clone();
        while let Some(id) = pending.pop() {
            if !reached.insert(id) {
                continue;
            }
            let global = &self.program.globals[id];
            match &global.definition {
                Definition::None => pending.extend(global.link_name.and_then(|name| self.definers.get(&name))),
                Definition::Function(_) => scan(id, &mut pending),
                Definition::Object(data) => pending.extend(data.relocations.iter().map(|relocation| relocation.target)),
                Definition::Alias(target) => pending.push(*target),
                Definition::Common(_) => {}
            }
        }
        reached
    }
}
