//! Ways to look into a body that several of its readers share.

use super::{Body, ExprId, ExprKind, Init, StmtId, StmtKind};
use crate::sema::types::Types;

#[derive(Clone, Copy)]
pub enum Child {
    Expr(ExprId),
    Stmt(StmtId),
}

impl Body {
    /// Visits what is directly inside `whole`, in the order in which it first runs.
    pub fn each_part(&self, whole: Child, mut visit: impl FnMut(Child)) {
        match whole {
            Child::Expr(id) => self.each_operand(id, &mut visit),
            Child::Stmt(id) => self.each_clause(id, &mut visit),
        }
    }

    fn each_initial_value(&self, init: Init, visit: &mut impl FnMut(Child)) {
        match init {
            Init::Value(value) => visit(Child::Expr(value)),
            Init::Parts(id) => self.initializers[id].parts.iter().for_each(|part| visit(Child::Expr(part.value))),
        }
    }

    fn each_operand(&self, id: ExprId, visit: &mut impl FnMut(Child)) {
        use ExprKind::*;
        let mut each = |operands: &[ExprId]| operands.iter().for_each(|&operand| visit(Child::Expr(operand)));
        match self.exprs[id].kind {
            Local(_) | Global(_) | Constant(_) | WideConstant(_) | VariableSize(_) | UpdateOld | UpdateOperand
            | Error => {}
            Deref(a)
            | Member(a, _)
            | ComplexPart(a, _)
            | Load(a)
            | AddressOf(a)
            | Convert(a)
            | Reinterpret(a)
            | Splat(a)
            | Unary(_, a)
            | Not(a) => each(&[a]),
            MakeComplex(a, b)
            | Binary(_, a, b)
            | Compare(_, a, b)
            | PointerAdd(a, b)
            | PointerDifference(a, b)
            | And(a, b)
            | Or(a, b)
            | Comma(a, b)
            | Assign(b, a) => each(&[a, b]),
            Conditional(a, b, c) | Update { operand: a, place: b, compute: c, .. } => each(&[a, b, c]),
            Call(callee, arguments) => {
                each(&[callee]);
                each(&self.expr_lists[arguments]);
            }
            Intrinsic(_, operands) => each(&self.expr_lists[operands]),
            Temporary(_, init) => self.each_initial_value(init, visit),
            Statements(list, value) => {
                self.stmt_lists[list].iter().map(|&id| Child::Stmt(id)).chain(value.map(Child::Expr)).for_each(visit);
            }
        }
    }

    fn each_clause(&self, id: StmtId, visit: &mut impl FnMut(Child)) {
        use StmtKind::*;
        let (expr, stmt) = (|id| Some(Child::Expr(id)), |id| Some(Child::Stmt(id)));
        let clauses = match self.stmts[id].kind {
            Declare(_, Some(init)) => return self.each_initial_value(init, visit),
            Block(list) => return self.stmt_lists[list].iter().for_each(|&id| visit(Child::Stmt(id))),
            Declare(_, None) | Guard(_) | Label(_) | Goto(_) | Break | Continue | Return(None) => return,
            Expr(value) | ComputedGoto(value) | TailCall(value) | Return(Some(value)) => [expr(value), None, None],
            If { condition, then, otherwise } => [expr(condition), stmt(then), otherwise.and_then(stmt)],
            Loop { condition, body, step } => [condition.and_then(expr), stmt(body), step.and_then(expr)],
            DoWhile { body, condition } => [stmt(body), expr(condition), None],
            Switch(id) => [expr(self.switches[id].value), stmt(self.switches[id].body), None],
        };
        clauses.into_iter().flatten().for_each(visit);
    }

    /// If `pointer` is `array + index` or just `array`, the place of the array and the index.
    pub fn subscript(&self, types: &Types, pointer: ExprId) -> Option<(ExprId, Option<ExprId>)> {
        let (base, index) = match self.exprs[pointer].kind {
            ExprKind::PointerAdd(base, index) => (base, Some(index)),
            _ => (pointer, None),
        };
        let ExprKind::AddressOf(array) = self.exprs[base].kind else { return None };
        let (element, _) = types.array(self.exprs[array].ty)?;
        (types.kind(element) == types.kind(types.pointee(self.exprs[base].ty)?)).then_some((array, index))
    }
}
