//! Expanded tokens in, syntax tree out.
//!
//! The parser is generated from `grammar/c.lalrpop`. `tokens` feeds it, turning each name into a
//! keyword, a typedef name or a plain name by what `scopes` holds at that moment, and its actions
//! call `build`. At a syntax error the parser stops. `recovery` works out the mistake and repairs the
//! tokens of the current top-level item, which `history` has kept, and a fresh parser starts on those.

mod brackets;
mod build;
mod history;
mod keywords;
mod recovery;
mod scopes;
mod terminal;
#[cfg(test)]
mod tests;
mod tokens;
pub mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/c.rs"
);

pub use keywords::{keywords, specifier_keywords};

use std::cell::{Cell, RefCell};

use cranelift_entity::PrimaryMap;

use crate::diagnostics::Category;
use crate::preprocess::{LinkagePragma, Preprocessor, Run};
use brackets::Brackets;
use build::Builder;
use recovery::Recovery;
use scopes::Scopes;
use terminal::Tick;
use tokens::Tokens;
use tree::{RunId, Tree};

/// What both the parser's input and its actions must see, while the parser holds each of them.
struct Shared {
    /// The number of the latest token.
    clock: Cell<Tick>,
    /// The first token of the current top-level item.
    item_start: Cell<Tick>,
    scopes: RefCell<Scopes>,
    brackets: RefCell<Brackets>,
    /// Those that came before the end of the current top-level item.
    pragmas: RefCell<Vec<LinkagePragma>>,
    runs: RefCell<PrimaryMap<RunId, Run>>,
}

/// Parses the whole unit. After syntax errors the tree is that of the repaired tokens, or empty if
/// they could not be repaired.
pub fn parse(preprocessor: &mut Preprocessor) -> Tree {
    let dialect = preprocessor.unit.dialect;
    let shared = Shared {
        clock: Cell::default(),
        item_start: Cell::new(Tick(1)),
        scopes: RefCell::new(Scopes::new(&mut preprocessor.unit.names, dialect)),
        brackets: RefCell::default(),
        pragmas: RefCell::default(),
        runs: RefCell::default(),
    };
    preprocessor.allow_runs();
    let mut builder = Builder::new(&shared, dialect.standard, preprocessor.unit.sources.size());
    let mut tokens = Tokens::new(preprocessor, &shared);
    let mut recovery = Recovery::default();
    while let Err(error) = grammar::UnitParser::new().parse(&mut builder, &mut tokens) {
        builder.abandon_item();
        if !recovery.recover(&mut tokens, error) {
            return Tree::default();
        }
    }
    let (tree, findings) = builder.finish(tokens.current().span);
    if preprocessor.is_halted() {
        return Tree::default();
    }
    let unit = &mut *preprocessor.unit;
    unit.diagnostics.follow_on.add(recovery.follow_on);
    for finding in findings {
        let refused = (finding.code.class() == Category::Error).then_some(finding.span);
        unit.report(finding);
        refused.into_iter().for_each(|span| unit.diagnostics.follow_on.silence(&unit.sources, span));
    }
    tree
}
