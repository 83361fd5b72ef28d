//! Every scope with the names that it declares, and then the layout of each structure and union.

use rustc_hash::FxHashMap;

use super::Options;
use super::layout::layout;
use super::node::{Fact, Node};
use crate::compilation::Compilation;
use crate::sema::outline::{Declared, Meaning, Outline, ScopeKind};
use crate::sema::program::{Definition, Global, Linkage, Program};
use crate::sema::types::{Type, TypeKind};
use crate::source::Span;

pub fn symbols(outline: &Outline, program: &Program, unit: &Compilation, options: Options) -> Vec<Node> {
    let table = Table { program, unit, options };
    let mut nodes = vec![table.scope(outline)];
    nodes.extend(table.layouts(outline));
    nodes
}

/// What the standard calls the linkage of `global`, with GNU C's `weak` besides.
pub fn linkage(global: &Global) -> &'static str {
    match global.linkage {
        Linkage::Internal if global.link_name.is_none() => "none",
        Linkage::Internal => "internal",
        Linkage::External => "external",
        Linkage::Weak => "weak",
    }
}

struct Table<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    options: Options,
}

impl Table<'_> {
    fn shows(&self, span: Span) -> bool {
        self.options.shows(&self.unit.sources, span)
    }

    fn scope(&self, scope: &Outline) -> Node {
        let node = match scope.kind {
            ScopeKind::File => Node::new("file-scope", scope.span),
            ScopeKind::Function(name) => Node::new("function-scope", scope.span).text(self.unit.names.text(name)),
            ScopeKind::Prototype => Node::new("prototype-scope", scope.span),
            ScopeKind::Block => Node::new("block-scope", scope.span),
        };
        let names = scope.names.iter().filter(|name| self.shows(name.span)).map(|name| self.name(name));
        let inner = scope.inner.iter().filter(|inner| self.shows(inner.span)).map(|inner| self.scope(inner));
        let mut node = node.children(names).children(inner);
        node.children.sort_by_cached_key(|child| self.unit.sources.reading_order(child.span));
        node
    }

    fn name(&self, declared: &Declared) -> Node {
        let (types, names) = (&self.program.types, &self.unit.names);
        let named = |kind| Node::new(kind, declared.span).text(names.text(declared.name));
        let sized = |node: Node, ty: Type| {
            let size = types.size_of(ty).filter(|_| types.is_complete(ty));
            node.fact_if_any("size", size).fact_if_any("align", size.map(|_| types.align_of(ty)))
        };
        let typed = |kind, ty| sized(named(kind).typed(types.spell(ty, names)), ty);
        let automatic = |kind, ty| typed(kind, ty).fact("storage", "automatic").fact("linkage", "none");
        let node = match declared.meaning {
            Meaning::Parameter(ty) => automatic("parameter", ty),
            Meaning::Local(ty) => automatic("variable", ty),
            Meaning::Global(id, ty) => {
                let global = &self.program.globals[id];
                let storage = if global.attributes.thread_local { "thread" } else { "static" };
                let node = match types.is_function(ty) {
                    true => typed("function", ty),
                    false => typed("variable", ty).fact("storage", storage),
                };
                let is_undefined = matches!(global.definition, Definition::None) && global.inline_copy.is_none();
                node.fact("linkage", linkage(global)).flag("undefined", is_undefined)
            }
            Meaning::Typedef(ty) => sized(named("typedef").typed(types.spell(self.beneath(ty), names)), ty),
            Meaning::Enumerator(id, index) => {
                named("enumerator").fact("value", Fact::Number(types.enums[id].enumerators[index as usize].1))
            }
            Meaning::Tag(ty) => typed("tag", ty).flag("incomplete", !types.is_complete(ty)),
            Meaning::Label => named("label"),
        };
        node.fact_if_any("shadows", declared.shadows.filter(|&span| span != Span::NONE).map(Fact::Place))
    }

    /// The type that a typedef name stands for.
    fn beneath(&self, typedef: Type) -> Type {
        self.program.types.alias(typedef).map_or(typedef, |alias| alias.underlying)
    }

    fn layouts(&self, outline: &Outline) -> Vec<Node> {
        let (types, names) = (&self.program.types, &self.unit.names);
        let (mut typedef_names, mut scopes) = (FxHashMap::default(), vec![outline]);
        while let Some(scope) = scopes.pop() {
            scopes.extend(&scope.inner);
            for declared in &scope.names {
                if let Meaning::Typedef(ty) = declared.meaning
                    && let TypeKind::Record(id) = types.kind(ty)
                {
                    typedef_names.entry(id).or_insert(declared.name);
                }
            }
        }
        let shown = types.records.iter().filter(|(_, record)| self.shows(record.span));
        let nodes = shown.filter_map(|(id, record)| {
            let name = match (record.tag, typedef_names.get(&id)) {
                (None, Some(&name)) => names.text(name).into_owned(),
                (Some(tag), _) => format!("{} {}", record.kind.keyword(), names.text(tag)),
                (None, None) => format!("{} <anonymous>", record.kind.keyword()),
            };
            layout(record, name, types, names)
        });
        nodes.collect()
    }
}
