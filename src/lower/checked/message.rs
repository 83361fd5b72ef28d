//! What a failed check says. `runtime/checks/failures.c` puts the values in place of the `%` directives.

use super::unset::{MAX_INDICES, root};
use crate::ir::{Note, Use};
use crate::sema::program::{BinaryOp, Body, ExprId, ExprKind, Program};
use crate::sema::types::ArrayLength;
use crate::source::{Interner, Symbol};

/// `body` is that of the function in which `note` was made.
pub fn check_message(note: Note, body: &Body, program: &Program, names: &Interner) -> String {
    let speller = Speller { body, program, names };
    match note {
        Note::Call { uses_value: false } => String::new(),
        Note::Call { uses_value: true } => "ended without returning a value, which is used here".to_owned(),
        Note::Access(Use::Read) => "read".to_owned(),
        Note::Access(Use::Write) => "write".to_owned(),
        Note::NullCall => "call through a null pointer".to_owned(),
        Note::DivisionByZero(id) => format!("division by zero: {}", speller.operation(id)),
        Note::Overflow(id) => format!("signed overflow: {} does not fit '{}'", speller.operation(id), speller.ty(id)),
        Note::Shift(id) => {
            let width = program.types.int_repr(body.exprs[id].ty).map_or(0, |repr| repr.width);
            format!("shift out of range: {}, where '{}' has {width} bits", speller.operation(id), speller.ty(id))
        }
        Note::FloatRange(id) => format!("%f does not fit '{}'", speller.ty(id)),
        Note::Index(array) => format!("index %d is outside {}", speller.array(array)),
        Note::Unset(place) => format!("{} is read before it is given a value", speller.variable(place)),
    }
}

struct Speller<'a> {
    body: &'a Body,
    program: &'a Program,
    names: &'a Interner,
}

impl Speller<'_> {
    fn ty(&self, id: ExprId) -> String {
        self.program.types.spell(self.body.exprs[id].ty, self.names)
    }

    fn directive(&self, id: ExprId) -> &'static str {
        match self.program.types.int_repr(self.body.exprs[id].ty).map(|repr| (repr.bytes, repr.signed)) {
            Some((16, true)) => "%D",
            Some((16, false)) => "%U",
            Some((_, true)) => "%d",
            _ => "%u",
        }
    }

    fn operation(&self, id: ExprId) -> String {
        match self.body.exprs[id].kind {
            ExprKind::Binary(op, _, right) => {
                let operator = if op == BinaryOp::Remainder { "%%" } else { op.spelling() };
                format!("{} {operator} {}", self.directive(id), self.directive(right))
            }
            _ => format!("-({})", self.directive(id)),
        }
    }

    fn name(&self, place: ExprId) -> Option<Symbol> {
        match self.body.exprs[place].kind {
            ExprKind::Local(id) => self.body.locals[id].name,
            ExprKind::Global(id) => self.program.globals[id].name,
            ExprKind::Member(record, index) => {
                self.program.types.fields(self.body.exprs[record].ty)[index as usize].name
            }
            _ => None,
        }
    }

    fn declaration(&self, place: ExprId) -> String {
        let name = self.name(place).map(|name| self.names.text(name)).unwrap_or_default();
        self.program.types.spell_declaration(self.body.exprs[place].ty, &name, self.names)
    }

    fn array(&self, array: ExprId) -> String {
        let (types, mut declaration) = (&self.program.types, self.declaration(array));
        let mut suffix = String::new();
        match types.array(self.body.exprs[array].ty) {
            // A typedef name hides the length.
            _ if types.alias(self.body.exprs[array].ty).is_some() => suffix += ", which has %u elements",
            Some((_, ArrayLength::Variable(_))) => declaration = declaration.replacen("[*]", "[%u]", 1),
            _ => {}
        }
        let outer = |&row: &ExprId| match self.body.exprs[row].kind {
            ExprKind::Deref(pointer) => Some(self.body.subscript(types, pointer)?.0),
            _ => None,
        };
        let whole = std::iter::successors(outer(&array), outer).last();
        suffix.extend(
            whole.and_then(|whole| self.name(whole)).map(|name| format!(", a row of '{}'", self.names.text(name))),
        );
        format!("'{declaration}'{suffix}")
    }

    fn variable(&self, place: ExprId) -> String {
        let (local, subscripts) = root(self.body, &self.program.types, place).expect("only locals are tracked");
        let name = self.body.locals[local].name.map(|name| self.names.text(name)).unwrap_or_default();
        let shown = "[%d]".repeat(subscripts.min(MAX_INDICES));
        format!("'{name}{shown}{}'", if subscripts > MAX_INDICES { "..." } else { "" })
    }
}
