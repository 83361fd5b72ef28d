//! Runs one pass at a time on a function, and keeps the analyses current as the table of passes says.

use std::panic;

use cranelift_codegen::ir::Function;

use super::analysis::loops::Loops;
use super::inspection::Inspector;
use super::loops::preheaders;
use super::passes::{Analyses, ValueAliases};
use super::{OptLevel, Pass};
use crate::ir::LoweredFunction;
use crate::ir::cfg::Cfg;
use crate::ir::check::{Operands, check};
use crate::jobs;

/// One for each thread, so that the analyses' memory serves one function after another.
pub struct Runner<'a> {
    inspector: &'a Inspector<'a>,
    level: OptLevel,
    cfg: Cfg,
    loops: Loops,
    current: Analyses,
    operands: Operands,
}

impl<'a> Runner<'a> {
    pub fn new(inspector: &'a Inspector<'a>) -> Self {
        let (level, cfg, loops) = Default::default();
        Self { inspector, level, cfg, loops, current: Analyses::Nothing, operands: Operands::MayBeAliases }
    }

    /// Forgets the last function. The next gets the passes of `level`.
    pub fn start(&mut self, level: OptLevel) {
        (self.level, self.current, self.operands) = (level, Analyses::Nothing, Operands::MayBeAliases);
    }

    pub fn is_enabled(&self, pass: Pass) -> bool {
        pass.row().level <= self.level && !self.inspector.request.disabled.contains(&pass)
    }

    /// Whether the pass is to run now. A yes counts against `--pass-limit`.
    pub fn admits(&self, pass: Pass, function: &LoweredFunction) -> bool {
        self.is_enabled(pass) && self.inspector.admit(pass, function.id)
    }

    /// Calls `body`, which says whether it changed the function, unless the pass is left out. Gives its answer.
    pub fn run(
        &mut self,
        pass: Pass,
        function: &mut LoweredFunction,
        body: impl FnOnce(&mut LoweredFunction, &mut Cfg, &Loops) -> bool,
    ) -> bool {
        if !self.admits(pass, function) {
            return false;
        }
        let inspector = self.inspector;
        let outcome = jobs::catch(|| {
            let changed = inspector.time(pass, || self.apply(pass, function, body));
            inspector.observe(pass, function);
            // Without optimisation there is no graph to check with, and Cranelift's verifier comes next.
            if inspector.request.verify && self.current >= Analyses::Cfg {
                check(&function.clif, &self.cfg, self.operands)?;
            }
            Ok(changed)
        });
        outcome.flatten().unwrap_or_else(|message: String| {
            panic::resume_unwind(Box::new(format!("in the pass '{}': {message}", pass.name())))
        })
    }

    /// For a pass that needs only the CLIF, and does not say whether it changed it.
    pub fn run_on_clif(
        &mut self,
        pass: Pass,
        function: &mut LoweredFunction,
        body: impl FnOnce(&mut Function, &mut Cfg, &Loops),
    ) -> bool {
        self.run(pass, function, |function, cfg, loops| {
            body(&mut function.clif, cfg, loops);
            true
        })
    }

    fn apply(
        &mut self,
        pass: Pass,
        function: &mut LoweredFunction,
        body: impl FnOnce(&mut LoweredFunction, &mut Cfg, &Loops) -> bool,
    ) -> bool {
        let row = pass.row();
        if matches!(row.aliases, ValueAliases::Makes | ValueAliases::Avoids) {
            self.resolve_aliases(&mut function.clif);
        }
        self.update(row.needs, &mut function.clif);
        if !body(function, &mut self.cfg, &self.loops) {
            return false;
        }
        self.current = self.current.min(row.keeps);
        self.operands = match row.aliases {
            ValueAliases::Resolves | ValueAliases::Avoids => Operands::Resolved,
            ValueAliases::Tolerates | ValueAliases::Makes => Operands::MayBeAliases,
        };
        // This also removes the blocks that the pass cut off, before anything can look at them.
        if self.level > OptLevel::O0 {
            self.update(Analyses::Cfg, &mut function.clif);
        }
        true
    }

    /// For work between passes: the analyses, of a function in which no operand is an alias.
    pub fn analyses(&mut self, needs: Analyses, func: &mut Function) -> (&Cfg, &Loops) {
        self.resolve_aliases(func);
        self.update(needs, func);
        (&self.cfg, &self.loops)
    }

    pub fn has_cycles(&mut self, func: &mut Function) -> bool {
        self.update(Analyses::Cfg, func);
        self.cfg.has_cycles()
    }

    fn resolve_aliases(&mut self, func: &mut Function) {
        if std::mem::replace(&mut self.operands, Operands::Resolved) == Operands::MayBeAliases {
            func.dfg.resolve_all_aliases();
        }
    }

    fn update(&mut self, needs: Analyses, func: &mut Function) {
        let lacks = |analyses| self.current < analyses && analyses <= needs;
        if lacks(Analyses::Cfg) {
            self.cfg.compute(func);
        }
        if lacks(Analyses::Loops) {
            self.loops.compute(&self.cfg);
        }
        if lacks(Analyses::Preheaders) {
            preheaders::add(func, &mut self.cfg, &mut self.loops);
        }
        self.current = self.current.max(needs);
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Function;

    use crate::ir::instruction::instructions;
    use crate::jobs::catch;
    use crate::opt::Pass;
    use crate::opt::testing::{lowered, parse, with_pipeline};

    fn failure_of(body: impl FnOnce(&mut Function)) -> String {
        let text = "function %f(i64) -> i64 {
            block0(v0: i64):
                v1 = ineg v0
                return v1
            }";
        let run = || {
            with_pipeline(|pipeline| {
                pipeline.runner.run_on_clif(Pass::Sink, &mut lowered(parse(text)), |func, _, _| body(func));
            })
        };
        catch(run).expect_err("the pass fails")
    }

    #[test]
    fn a_panic_names_its_pass() {
        assert_eq!(failure_of(|_| panic!("no such block")), "in the pass 'sink': no such block");
    }

    #[test]
    fn broken_ir_names_the_pass_that_left_it() {
        let message = failure_of(|func| {
            let first = instructions(func).next().expect("there is one");
            func.layout.remove_inst(first);
        });
        assert!(message.starts_with("in the pass 'sink': in block0, at 'return': v1 "), "{message}");
    }
}
