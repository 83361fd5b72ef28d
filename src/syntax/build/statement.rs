//! Statements, blocks and labels.

use cranelift_entity::packed_option::ReservedValue;

use super::{Builder, Mark, Since};
use crate::arena::List;
use crate::dialect::Standard;
use crate::source::Span;
use crate::syntax::terminal::Tick;
use crate::syntax::tree::*;

pub fn open_block(b: &mut Builder, brace: Tick) -> (Tick, Mark) {
    b.shared.brackets.borrow_mut().mark_block(brace);
    (brace, b.lists.stmts.mark())
}

#[inline]
pub fn add(b: &mut Builder, block: (Tick, Mark), item: StmtId) -> (Tick, Mark) {
    b.lists.stmts.push(item);
    block
}

fn is_declaration(b: &Builder, item: StmtId) -> bool {
    matches!(b.tree.stmts[item].kind, StmtKind::Declaration(_) | StmtKind::Function(_) | StmtKind::LocalLabels(_))
}

/// The place in a label for the statement that it labels.
fn labelled(kind: &mut StmtKind) -> Option<&mut StmtId> {
    match kind {
        StmtKind::Labeled(_, inner) | StmtKind::Case(_, _, inner) | StmtKind::Default(inner) => Some(inner),
        _ => None,
    }
}

/// Ends the scope and gives the items, with each label joined to the statement after it.
pub fn close_block(b: &mut Builder, (brace, first): (Tick, Mark)) -> List<StmtId> {
    b.shared.scopes.borrow_mut().close(brace);
    if b.standard == Standard::C89 {
        note_late_declaration(b, first);
    }
    // From the end backwards, gathering the finished items from `kept` on.
    let count = b.lists.stmts.items(first).len();
    let mut kept = count;
    for index in (0..count).rev() {
        let item = b.lists.stmts.items(first)[index];
        if labelled(&mut b.tree.stmts[item].kind).is_some() {
            let next = b.lists.stmts.items(first).get(kept).copied().filter(|&next| !is_declaration(b, next));
            kept += usize::from(next.is_some());
            let body = next.unwrap_or_else(|| {
                let span = b.tree.stmts[item].span;
                b.extension(Since::C23, span, "a label before a declaration or at the end of a block");
                b.stmt(StmtKind::Empty(List::default()), span.end, span.end)
            });
            join(b, item, body);
        }
        kept -= 1;
        b.lists.stmts.items(first)[kept] = item;
    }
    b.tree.stmt_lists.add(b.lists.stmts.take(first).skip(kept))
}

fn note_late_declaration(b: &mut Builder, first: Mark) {
    let items = b.lists.stmts.items(first).to_vec();
    if let Some(late) =
        items.into_iter().skip_while(|&item| is_declaration(b, item)).find(|&item| is_declaration(b, item))
    {
        b.extension(Since::C99, b.tree.stmts[late].span, "a declaration after a statement");
    }
}

/// A label's span stays that of the label alone.
pub fn join(b: &mut Builder, label: StmtId, body: StmtId) -> StmtId {
    if let Some(hole) = labelled(&mut b.tree.stmts[label].kind) {
        *hole = body;
    }
    label
}

pub fn label(b: &mut Builder, name: Word, r: u32) -> StmtId {
    b.stmt(StmtKind::Labeled(name, StmtId::reserved_value()), name.span.start, r)
}

pub fn case(b: &mut Builder, low: ExprId, high: Option<ExprId>, l: u32, r: u32) -> StmtId {
    if high.is_some() {
        b.extension(Since::Never, Span { start: l, end: r }, "a range of cases");
    }
    b.stmt(StmtKind::Case(low, high, StmtId::reserved_value()), l, r)
}

pub fn default(b: &mut Builder, l: u32, r: u32) -> StmtId {
    b.stmt(StmtKind::Default(StmtId::reserved_value()), l, r)
}

/// Only an empty statement and a `return` keep their attributes: none changes the meaning of another kind.
pub fn attributed(b: &mut Builder, first: Mark, item: StmtId) -> StmtId {
    let attributes = b.attributes(Some(first));
    if let StmtKind::Empty(own) | StmtKind::Return(_, own) = &mut b.tree.stmts[item].kind {
        *own = attributes;
    }
    item
}

pub fn computed_goto(b: &mut Builder, target: ExprId, l: u32, r: u32) -> StmtId {
    b.extension(Since::Never, Span { start: l, end: r }, "'goto *'");
    b.stmt(StmtKind::ComputedGoto(target), l, r)
}

pub fn local_labels(b: &mut Builder, first: Mark, l: u32, r: u32) -> StmtId {
    b.extension(Since::Never, Span { start: l, end: r }, "declaring labels");
    let names = b.words(first);
    b.stmt(StmtKind::LocalLabels(names), l, r)
}

pub fn nested_function(b: &mut Builder, function: FunctionId, body: StmtId, l: u32, r: u32) -> StmtId {
    b.tree.functions[function].body = body;
    b.stmt(StmtKind::Function(function), l, r)
}

/// `sections` has the starts of the outputs, the inputs and the clobbers.
pub fn assembly(
    b: &mut Builder,
    is_goto: bool,
    template: Strings,
    sections: Option<(Mark, Mark, Mark, Option<List<Word>>)>,
) -> AsmId {
    let operands = sections.map(|(outputs, inputs, clobbers, labels)| {
        let inputs = b.lists.asm_operands.take(inputs).collect();
        let outputs = b.lists.asm_operands.take(outputs).collect();
        AsmOperands {
            outputs,
            inputs,
            clobbers: b.lists.clobbers.take(clobbers).collect(),
            labels: labels.unwrap_or_default(),
        }
    });
    b.tree.asms.push(Asm { template, operands, is_goto })
}
