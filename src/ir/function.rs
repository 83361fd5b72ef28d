//! A function's CLIF, with the facts about it that CLIF cannot hold.

use cranelift_codegen::ir::{self, GlobalValueData, InstructionData};

use super::instruction::instructions;
use super::{Name, Origins, StandIn};
use crate::sema::program::{GlobalId, Inlining, LocalId};
use crate::target::Cpu;

#[derive(Clone)]
pub struct LoweredFunction {
    pub id: GlobalId,
    pub clif: ir::Function,
    pub inlining: Inlining,
    /// The function is never optimised or inlined, because it calls `setjmp`, watches the floating environment,
    /// defines a name in `asm` or has a huge frame.
    pub pinned: bool,
    /// It uses `alloca` or a variable-length array.
    pub grows_stack: bool,
    /// It has, or has inlined, locals for which the stack protector in force gives a canary.
    pub has_buffers: bool,
    /// It has vectors, other than the 16 bytes at a time in which objects are copied, or has intrinsics.
    pub computes_on_vectors: bool,
    /// The instructions that it may use.
    pub cpu: Cpu,
    /// Where a debugger finds each local. Empty when optimising, and without source locations.
    pub locals: Vec<(LocalId, VariableLocation)>,
    pub origins: Origins,
}

impl LoweredFunction {
    /// Every global that an instruction calls or takes the address of, possibly more than once.
    pub fn references(&self) -> impl Iterator<Item = GlobalId> {
        let func = &self.clif;
        instructions(func).filter_map(|inst| {
            let name = match func.dfg.insts[inst] {
                InstructionData::Call { func_ref, .. } | InstructionData::FuncAddr { func_ref, .. } => {
                    &func.dfg.ext_funcs[func_ref].name
                }
                InstructionData::UnaryGlobalValue { global_value, .. } => match &func.global_values[global_value] {
                    GlobalValueData::Symbol { name, .. } => name,
                    _ => return None,
                },
                _ => return None,
            };
            Name::of(func, name)?.global()
        })
    }

    /// Those that the function has named at any time, although their instructions may have gone since.
    pub fn stand_ins(&self) -> impl Iterator<Item = StandIn> {
        self.clif.params.user_named_funcs().values().filter_map(|name| match Name::decode(name) {
            Name::StandIn(stand_in) => Some(stand_in),
            _ => None,
        })
    }
}

/// How a debugger finds a local.
#[derive(Clone, Copy)]
pub struct VariableLocation {
    /// The slot that `offset` counts from, or `None` for the frame pointer.
    pub slot: Option<ir::StackSlot>,
    pub offset: i64,
    pub route: Route,
}

/// The way from an address in the frame to the local itself.
#[derive(Clone, Copy)]
pub enum Route {
    Direct,
    AlignUp(u64),
    Pointer,
}
