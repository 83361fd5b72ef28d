//! Where in the source each instruction came from. An instruction's source location is an index into this table.

use cranelift_codegen::ir::SourceLoc;
use cranelift_entity::{PrimaryMap, entity_impl};

use super::Note;
use crate::sema::program::GlobalId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InlinedCallId(u32);
entity_impl!(InlinedCallId);

#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub position: u32,
    /// The call that brought the instruction here, if it was written in another function.
    pub within: Option<InlinedCallId>,
    /// Only under `--checked`.
    pub note: Option<Note>,
}

#[derive(Clone, Copy)]
pub struct InlinedCall {
    pub callee: GlobalId,
    pub origin: Origin,
}

/// Empty without `-g` or `--checked`.
#[derive(Clone, Default)]
pub struct Origins {
    all: Vec<Origin>,
    /// A call comes after the one that it is within.
    pub calls: PrimaryMap<InlinedCallId, InlinedCall>,
}

impl Origins {
    pub fn add(&mut self, origin: Origin) -> SourceLoc {
        self.all.push(origin);
        SourceLoc::new(self.all.len() as u32 - 1)
    }

    pub fn get(&self, location: SourceLoc) -> Option<Origin> {
        (!location.is_default()).then(|| self.all[location.bits() as usize])
    }
}
