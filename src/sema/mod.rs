//! Syntax tree in, typed program out.
//!
//! One walk in source order resolves each name through the scoped symbol table, gives each
//! expression its type, spells out every conversion and folds what is constant. A mistake is
//! reported once and leaves an error type, about which nothing more is said.

pub mod outline;
pub mod program;
pub mod types;

mod builtin;
mod constant;
mod context;
mod declare;
mod expr;
mod initializer;
mod node;
mod object_size;
mod scope;
mod specialize;
mod statement;
mod suggest;
mod warn;
mod wide_vector;

pub use builtin::has_builtin;
pub use declare::{c_attribute_version, has_attribute};

use crate::compilation::Compilation;
use crate::syntax::tree::Tree;
use context::Context;
use outline::Outline;
use program::Program;

/// The program is meaningful only if no error has been reported.
pub fn check(tree: &Tree, unit: &mut Compilation) -> Program {
    let mut cx = Context::new(tree, unit);
    walk(&mut cx);
    declare::finish(cx)
}

/// Like [`check`], and also gives the file's scope with all those inside it.
pub fn check_with_outline(tree: &Tree, unit: &mut Compilation) -> (Program, Outline) {
    let mut cx = Context::new(tree, unit);
    cx.recording = Some(Vec::new());
    walk(&mut cx);
    let outline = outline::finish(&mut cx);
    (declare::finish(cx), outline)
}

fn walk(cx: &mut Context) {
    declare::predeclare(cx);
    for &item in &cx.tree.items {
        declare::item(cx, item);
    }
}
