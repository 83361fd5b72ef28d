//! Nodes in, text out, in each style.

pub mod dot;
mod json;
mod text;

use super::node::{Fact, Node, printable};
use super::{Style, View};
use crate::source::{SourceMap, Span};

/// `source` is the name of the file that was compiled.
pub fn render(view: View, nodes: &[Node], source: &str, sources: &SourceMap, style: Style) -> String {
    match style {
        Style::Text => text::text(view, nodes, source, sources),
        Style::Json => json::json(view, nodes, source, sources),
        Style::Dot => dot::tree(nodes, source, sources),
    }
}

/// The facts of a node, for people. A place in the node's own file is given without the file's name.
fn facts(node: &Node, sources: &SourceMap) -> String {
    let place = |span: Span| {
        let location = sources.locate(span)?;
        let is_near = sources.locate(node.span).is_some_and(|own| own.file == location.file);
        let file = if is_near { String::new() } else { printable(location.file.as_bytes()) + ":" };
        Some(format!("{file}{}:{}", location.line, location.column))
    };
    let words = node.facts.iter().map(|(name, fact)| match fact {
        Fact::Holds => (*name).to_owned(),
        Fact::Number(number) => format!("{name} {number}"),
        Fact::Text(text) => format!("{name} {text}"),
        Fact::Place(span) => format!("{name} {}", place(*span).unwrap_or_default()),
    });
    words.collect::<Vec<_>>().join(", ")
}
