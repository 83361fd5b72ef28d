//! The text that a unit needs assembled.

use cranelift_entity::{EntitySet, PrimaryMap};

use crate::sema::program::{Definition, Global, GlobalId, Linkage};

#[derive(Default)]
pub struct Assembly {
    file_scope: Vec<u8>,
    /// The functions that stand in for `asm` statements.
    stubs: Vec<(GlobalId, String)>,
}

impl Assembly {
    pub fn add_file_scope(&mut self, text: &[u8]) {
        self.file_scope.extend_from_slice(text);
        self.file_scope.push(b'\n');
    }

    pub fn add_stub(&mut self, id: GlobalId, text: String) {
        self.stubs.push((id, text));
    }

    pub fn stub_count(&self) -> usize {
        self.stubs.len()
    }

    /// Leaves out the stubs that nothing reaches, so that unused code in a header needs no assembler.
    pub fn finish(self, globals: &PrimaryMap<GlobalId, Global>) -> Vec<u8> {
        let mut text = if self.file_scope.trim_ascii().is_empty() { Vec::new() } else { self.file_scope };
        if !self.stubs.is_empty() {
            let reached = reachable(globals);
            text.extend(self.stubs.iter().filter(|(id, _)| reached.contains(*id)).flat_map(|(_, stub)| stub.bytes()));
        }
        text
    }
}

fn reachable(globals: &PrimaryMap<GlobalId, Global>) -> EntitySet<GlobalId> {
    let is_root = |global: &Global| {
        !matches!(global.definition, Definition::None)
            && (global.linkage != Linkage::Internal || global.attributes.used)
    };
    let mut work: Vec<_> = globals.keys().filter(|&id| is_root(&globals[id])).collect();
    let mut reached = EntitySet::new();
    while let Some(id) = work.pop() {
        if !reached.insert(id) {
            continue;
        }
        work.extend(globals[id].inline_copy);
        match &globals[id].definition {
            Definition::Function(body) => work.extend(&body.references),
            Definition::Object(data) => work.extend(data.relocations.iter().map(|relocation| relocation.target)),
            Definition::Alias(target) => work.push(*target),
            Definition::None | Definition::Common(_) => {}
        }
    }
    reached
}
