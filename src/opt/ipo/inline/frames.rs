//! Inlines, at every level, the `always_inline` functions that ask for their return or frame address.
//!
//! ```text
//! v1 = call who_called()   =>   v1 = get_return_address
//! ```
//!
//! They mean that of the function into which they are inlined, so leaving the call would change the answer.

use cranelift_codegen::ir::Function;
use cranelift_entity::EntitySet;

use super::Callee;
use super::specialize::Specialization;
use super::splice::{SlotPool, splice};
use crate::ir::LoweredFunction;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::instructions;
use crate::lower::Lowerer;
use crate::opt::analysis::globals::direct_callee;
use crate::opt::{OptLevel, Pass, Runner};
use crate::sema::program::{Definition, GlobalId, Inlining, Program};
use crate::semantics::StackReuse;

/// The `always_inline` functions that inspect their frame, themselves or through another of the kind.
pub struct FrameReaders(EntitySet<GlobalId>);

impl FrameReaders {
    pub fn new(program: &Program) -> Self {
        let always_inlined = program.globals.iter().filter_map(|(id, global)| match &global.definition {
            Definition::Function(body) if global.attributes.inlining == Inlining::Always => Some((id, body)),
            _ => None,
        });
        let (mut found, mut others): (Vec<_>, Vec<_>) = always_inlined.partition(|(_, body)| body.inspects_frame);
        let mut readers = EntitySet::new();
        while !found.is_empty() {
            readers.extend(found.iter().map(|&(id, _)| id));
            let is_reader = |&id: &GlobalId| readers.contains(program.globals[id].inline_copy.unwrap_or(id));
            found = others.extract_if(.., |(_, body)| body.references.iter().any(is_reader)).collect();
        }
        Self(readers)
    }

    /// Like [`Lowerer::lower`], with the calls of these functions inlined.
    pub fn lower(&self, lowerer: &mut Lowerer, runner: &mut Runner, id: GlobalId, clif: Function) -> LoweredFunction {
        let mut function = lowerer.lower(id, clif);
        runner.start(OptLevel::O0);
        runner.run(Pass::FrameReaders, &mut function, |function, _, _| {
            !self.0.is_empty() && self.inline(lowerer, function, &mut vec![id])
        });
        function
    }

    /// A call to a function on `path`, which leads to `caller`, is recursive and stays. Says whether there were others.
    fn inline(&self, lowerer: &mut Lowerer, caller: &mut LoweredFunction, path: &mut Vec<GlobalId>) -> bool {
        let calls = instructions(&caller.clif).filter_map(|inst| Some((inst, direct_callee(&caller.clif, inst)?)));
        let calls: Vec<_> = calls.filter(|&(_, id)| self.0.contains(id) && !path.contains(&id)).collect();
        let (mut cfg, mut slots) = (Cfg::default(), SlotPool::new(StackReuse::None));
        for &(call, id) in &calls {
            let mut function = lowerer.lower(id, Function::new());
            path.push(id);
            self.inline(lowerer, &mut function, path);
            path.pop();
            cfg.compute(&mut function.clif);
            function.clif.dfg.resolve_all_aliases();
            let callee = Callee::in_callers_frame(function, &cfg, 1);
            if callee.accepts(caller, call) {
                let plan = Specialization::new(&callee, &caller.clif, call);
                splice(&mut caller.clif, &mut caller.origins, call, &callee, &plan, &mut slots);
                callee.bequeath(caller);
            }
        }
        if !calls.is_empty() {
            // This removes what follows a call that does not return.
            cfg.compute(&mut caller.clif);
        }
        !calls.is_empty()
    }
}
