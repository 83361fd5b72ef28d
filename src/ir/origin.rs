//! Where in the source each instruction came from. An instruction's source location is an index into this table.

use cranelift_codegen::ir::SourceLoc;
use cranelift_entity::{PrimaryMap, entity_impl};

use crate::sema::program::{ExprId, GlobalId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InlinedCallId(u32);
entity_impl!(InlinedCallId);

#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub position: u32,
    /// The call that brought the instruction here, if it was written in another function.
    pub within: Option<InlinedCallId>,
    /// Only `--checked` leaves a note.
    pub note: Option<Note>,
}

/// What a call in checked code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Note {
    /// The program itself makes the call.
    Call {
        uses_value: bool,
    },
    Access(Use),
    NullCall,
    /// Each arithmetic check holds the expression that it guards.
    DivisionByZero(ExprId),
    Overflow(ExprId),
    Shift(ExprId),
    FloatRange(ExprId),
    /// Holds the array that is subscripted.
    Index(ExprId),
    /// Holds the variable or the element that is read.
    Unset(ExprId),
}

/// What is about to be done with a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Read,
    Write,
}

#[derive(Clone, Copy)]
pub struct InlinedCall {
    pub callee: GlobalId,
    pub origin: Origin,
}

/// The table is empty without `-g` or `--checked`.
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
