//! The typed program, as code generation gets it: each function and variable, with what defines it.

mod data;
mod expr;
mod statement;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use super::node::Node;
use super::symbols::linkage;
use crate::compilation::Compilation;
use crate::sema::program::{Body, Definition, Global, GlobalId, LabelId, LocalId, Program};
use crate::sema::types::Type;
use crate::source::{Span, Symbol};

pub fn tree(program: &Program, unit: &Compilation, options: Options) -> Vec<Node> {
    let whole = Whole { program, unit };
    // These are shown as parts of the functions that they belong to.
    let mut parts = FxHashSet::default();
    for global in program.globals.values() {
        parts.extend(global.inline_copy);
        if let Definition::Function(body) = &global.definition {
            parts.extend(body.statics.iter().map(|&(id, _)| id));
        }
    }
    let is_shown = |(id, global): &(GlobalId, &Global)| {
        global.name.is_some() && !parts.contains(id) && options.shows(&unit.sources, global.span)
    };
    let mut nodes: Vec<_> = program.globals.iter().filter(is_shown).map(|(id, _)| whole.global(id)).collect();
    nodes.sort_by_cached_key(|node| unit.sources.reading_order(node.span));
    nodes
}

#[derive(Clone, Copy)]
struct Whole<'a> {
    program: &'a Program,
    unit: &'a Compilation,
}

/// One function's part of the tree.
struct Function<'a> {
    whole: Whole<'a>,
    body: &'a Body,
    /// The values that each `case` label stands for.
    cases: FxHashMap<LabelId, String>,
}

impl Whole<'_> {
    fn named(self, kind: &'static str, name: Option<Symbol>, span: Span) -> Node {
        Node { text: name.map(|name| self.unit.names.text(name).into_owned()), ..Node::new(kind, span) }
    }

    fn spell(self, ty: Type) -> String {
        self.program.types.spell(ty, &self.unit.names)
    }

    fn global(self, id: GlobalId) -> Node {
        let globals = &self.program.globals;
        let global = &globals[id];
        let kind = if self.program.types.is_function(global.ty) { "function" } else { "variable" };
        let node = self.named(kind, global.name, global.span).typed(self.spell(global.ty));
        let node = node.fact("linkage", linkage(global));
        match &globals[global.inline_copy.unwrap_or(id)].definition {
            Definition::None => node.flag("undefined", true),
            Definition::Common(_) => node,
            Definition::Alias(target) => {
                node.fact_if_any("alias", globals[*target].name.map(|name| self.unit.names.text(name)).as_deref())
            }
            Definition::Object(data) => node.children(self.initial_value(global.ty, data)),
            Definition::Function(body) => {
                let function = Function { whole: self, body, cases: statement::case_values(body, self.program) };
                node.children(body.parameters.iter().map(|&local| function.local("parameter", local)))
                    .children(body.statics.iter().map(|&(id, _)| self.global(id).role("static")))
                    .children([function.block(body.statements, body.span)])
            }
        }
    }
}

impl Function<'_> {
    /// A local that the compiler made is called by its number.
    fn local(&self, kind: &'static str, id: LocalId) -> Node {
        let local = &self.body.locals[id];
        let mut node = self.whole.named(kind, local.name, local.span).typed(self.whole.spell(local.ty));
        node.text.get_or_insert_with(|| format!("%{}", id.as_u32()));
        node
    }
}
