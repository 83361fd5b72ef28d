//! Statements as nodes.

use rustc_hash::FxHashMap;

use super::Function;
use crate::arena::List;
use crate::sema::program::{Body, GuardAction, Init, LabelId, Program, Stmt, StmtId, StmtKind};
use crate::source::Span;
use crate::view::node::Node;

pub fn case_values(body: &Body, program: &Program) -> FxHashMap<LabelId, String> {
    let mut values = FxHashMap::default();
    for switch in body.switches.values() {
        let is_signed = program.types.is_signed(body.exprs[switch.value].ty);
        let spell = |value: i128| if is_signed { value.to_string() } else { (value as u128).to_string() };
        for case in &switch.cases {
            let upper = if case.high == case.low { String::new() } else { format!(" ... {}", spell(case.high)) };
            values.insert(case.label, spell(case.low) + &upper);
        }
        values.extend(switch.default.map(|label| (label, String::new())));
    }
    values
}

impl Function<'_> {
    pub(super) fn block(&self, statements: List<StmtId>, span: Span) -> Node {
        Node::new("block", span).children(self.statements(statements))
    }

    pub(super) fn statements(&self, list: List<StmtId>) -> impl Iterator<Item = Node> {
        self.body.stmt_lists[list].iter().map(|&id| self.statement(id))
    }

    fn statement(&self, id: StmtId) -> Node {
        let Stmt { kind, span } = self.body.stmts[id];
        let node = |kind| Node::new(kind, span);
        let test = |id| self.expr(id).role("condition");
        let part = |role, id| self.statement(id).role(role);
        match kind {
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Declare(local, init) => self.local("declare", local).children(self.initializer(init)),
            StmtKind::Guard(guard) => match self.body.guards[guard].action {
                GuardAction::VariableArray(local) => self.local("declare", local),
                GuardAction::Cleanup(call) => node("cleanup").children([self.expr(call)]),
            },
            StmtKind::Block(statements) => self.block(statements, span),
            StmtKind::If { condition, then, otherwise } => node("if")
                .children([test(condition), part("then", then)])
                .children(otherwise.map(|id| part("else", id))),
            StmtKind::Loop { condition, body, step } => node("loop")
                .children(condition.map(test))
                .children([part("body", body)])
                .children(step.map(|id| self.expr(id).role("step"))),
            StmtKind::DoWhile { body, condition } => node("do-while").children([part("body", body), test(condition)]),
            StmtKind::Switch(id) => {
                let switch = &self.body.switches[id];
                node("switch").children([self.expr(switch.value).role("value"), part("body", switch.body)])
            }
            StmtKind::Label(label) => match (self.body.labels[label].name, self.cases.get(&label)) {
                (name @ Some(_), _) => self.whole.named("label", name, span),
                (None, Some(values)) if values.is_empty() => node("default"),
                (None, values) => Node { text: values.cloned(), ..node("case") },
            },
            StmtKind::Goto(label) => self.whole.named("goto", self.body.labels[label].name, span),
            StmtKind::ComputedGoto(target) => node("goto").children([self.expr(target)]),
            StmtKind::Break => node("break"),
            StmtKind::Continue => node("continue"),
            StmtKind::TailCall(call) => node("return").children([self.expr(call)]),
            StmtKind::Return(value) => node("return").children(value.map(|id| self.expr(id))),
        }
    }

    pub(super) fn initializer(&self, init: Option<Init>) -> Option<Node> {
        Some(match init? {
            Init::Value(value) => self.expr(value),
            Init::Parts(id) => {
                let parts = self.body.initializers[id].parts.iter().map(|part| {
                    let bit = part.bits.map(|bits| u64::from(bits.start));
                    self.expr(part.value).fact("offset", part.offset).fact_if_any("bit", bit)
                });
                Node::new("initializer", Span::NONE).children(parts)
            }
        })
    }
}
