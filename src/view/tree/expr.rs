//! Expressions as nodes. A conversion that nobody wrote is known by having the span of its operand.

use super::Function;
use crate::sema::program::{ComplexPart, Definition, Expr, ExprId, ExprKind, GlobalId, Yields};
use crate::source::Span;
use crate::view::node::{Node, printable};

/// Longer source text would bury the value that it was folded to.
const LONGEST_QUOTATION: usize = 40;

impl Function<'_> {
    pub(super) fn expr(&self, id: ExprId) -> Node {
        self.within_update(id, None)
    }

    /// `update` is the compound assignment whose new value `id` is a part of.
    fn within_update(&self, id: ExprId, update: Option<Expr>) -> Node {
        let (body, types) = (self.body, &self.whole.program.types);
        let Expr { kind, ty, span } = body.exprs[id];
        let inner = |id| self.within_update(id, update);
        let node = |kind, operands: &[ExprId]| Node::new(kind, span).children(operands.iter().map(|&id| inner(id)));
        let is_unwritten = |operand: ExprId| body.exprs[operand].span == span;
        let conversion = |operand: ExprId, what: &'static str| node("implicit", &[operand]).text(what);
        let node = match kind {
            ExprKind::Local(local) => Node { span, ..self.local("name", local) },
            ExprKind::Global(global) => self.global(global, span),
            ExprKind::Deref(pointer) => match body.exprs[pointer].kind {
                ExprKind::PointerAdd(base, index) if is_unwritten(pointer) && !is_unwritten(base) => {
                    node("index", &[base, index])
                }
                _ => node("dereference", &[pointer]),
            },
            ExprKind::Member(record, index) => {
                let field = types.fields(body.exprs[record].ty)[index as usize];
                self.whole.named("member", field.name, span).children([inner(record)])
            }
            ExprKind::ComplexPart(whole, ComplexPart::Real) => node("real-part", &[whole]),
            ExprKind::ComplexPart(whole, ComplexPart::Imaginary) => node("imaginary-part", &[whole]),
            ExprKind::Temporary(_, init) => node("temporary", &[]).children(self.initializer(Some(init))),
            // The step of `++` was not written.
            ExprKind::Constant(bits) if update.is_some_and(|update| update.span == span) => {
                node("constant", &[]).text(self.whole.scalar(ty, bits.into()))
            }
            ExprKind::Constant(bits) => self.constant(self.whole.scalar(ty, bits.into()), span),
            ExprKind::WideConstant(id) => self.constant(self.whole.scalar(ty, body.constants[id]), span),
            ExprKind::Load(place) => conversion(place, "load"),
            ExprKind::AddressOf(place) if is_unwritten(place) => conversion(place, "decay"),
            ExprKind::AddressOf(place) => node("address", &[place]),
            ExprKind::Convert(value) | ExprKind::Reinterpret(value) if is_unwritten(value) => {
                conversion(value, "conversion")
            }
            ExprKind::Convert(value) | ExprKind::Reinterpret(value) => node("cast", &[value]),
            ExprKind::Splat(value) => conversion(value, "splat"),
            ExprKind::MakeComplex(real, imaginary) => node("complex", &[real, imaginary]),
            ExprKind::Unary(op, operand) => node("unary", &[operand]).text(op.spelling()),
            ExprKind::Not(operand) => node("unary", &[operand]).text("!"),
            ExprKind::Binary(op, left, right) => node("binary", &[left, right]).text(op.spelling()),
            ExprKind::Compare(op, left, right) => node("binary", &[left, right]).text(op.spelling()),
            ExprKind::And(left, right) => node("binary", &[left, right]).text("&&"),
            ExprKind::Or(left, right) => node("binary", &[left, right]).text("||"),
            ExprKind::Comma(left, right) => node("comma", &[left, right]),
            ExprKind::PointerAdd(pointer, count) => node("pointer-add", &[pointer, count]),
            ExprKind::PointerDifference(left, right) => node("pointer-difference", &[left, right]),
            ExprKind::VariableSize(of) => node("sizeof", &[]).text(self.whole.spell(of)),
            ExprKind::Conditional(condition, then, otherwise) => node("conditional", &[]).children([
                inner(condition).role("condition"),
                inner(then).role("then"),
                inner(otherwise).role("else"),
            ]),
            ExprKind::Assign(place, value) => node("assign", &[place, value]),
            ExprKind::Update { place, compute, yields, .. } => node("update", &[place])
                .flag("postfix", yields == Yields::Old)
                .children([self.within_update(compute, Some(body.exprs[id]))]),
            ExprKind::UpdateOld => node("old-value", &[]),
            ExprKind::UpdateOperand => match update.map(|update| update.kind) {
                Some(ExprKind::Update { operand, .. }) => return self.expr(operand),
                _ => unreachable!("it stands only in an update"),
            },
            ExprKind::Call(callee, arguments) => {
                let arguments = body.expr_lists[arguments].iter().map(|&id| inner(id).role("argument"));
                node("call", &[callee]).children(arguments)
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                node("builtin", &body.expr_lists[operands]).text(format!("{intrinsic:?}"))
            }
            ExprKind::Statements(statements, value) => {
                self.block(statements, span).children(value.map(|id| self.expr(id).role("value")))
            }
            ExprKind::Error => unreachable!("a program with errors is not shown"),
        };
        node.typed(self.whole.spell(ty))
    }

    fn global(&self, id: GlobalId, span: Span) -> Node {
        let global = &self.whole.program.globals[id];
        match (global.name, &global.definition) {
            (None, Definition::Object(data)) => Node { span, ..self.whole.literal(global.ty, data) },
            (name, _) => self.whole.named("name", name, span),
        }
    }

    /// Says what was written, where that is not the value itself.
    fn constant(&self, value: String, span: Span) -> Node {
        let sources = &self.whole.unit.sources;
        let in_file = sources.outermost(span);
        let written = sources
            .file_at(in_file.start)
            .map(|file| &file.text.bytes()[(in_file.start - file.start) as usize..(in_file.end - file.start) as usize]);
        // The `return 0` that ends `main` has the place of the closing brace.
        let written = written.filter(|text| text != b"}");
        let written = written.filter(|text| (1..=LONGEST_QUOTATION).contains(&text.len()) && *text != value.as_bytes());
        Node::new("constant", span).fact_if_any("from", written.map(printable).as_deref()).text(value)
    }
}
