//! Graphviz's language: a forest as a graph, and what all graphs share.

use crate::source::SourceMap;
use crate::view::node::{Node, printable};

/// A longer line would make its box wider than the rest of the picture.
const LONGEST_LINE: usize = 60;

/// `text` as it must stand between quotes to be shown as it is.
pub fn escaped(text: &str) -> String {
    printable(text.as_bytes()).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// A whole graph around `statements`.
pub fn graph(name: &str, statements: &str) -> String {
    let font = "fontname=\"monospace\"";
    format!(
        "digraph \"{}\" {{\n  graph [{font}];\n  node [shape=box, {font}, fontsize=10];\n  \
         edge [{font}, fontsize=9];\n{statements}}}\n",
        escaped(name)
    )
}

pub fn tree(nodes: &[Node], source: &str, sources: &SourceMap) -> String {
    let out = format!("  ordering=out;\n  n0 [label=\"{}\", shape=note];\n", escaped(source));
    let mut drawing = Drawing { sources, drawn: 1, out };
    nodes.iter().for_each(|node| drawing.node(0, node));
    graph(source, &drawing.out)
}

struct Drawing<'a> {
    sources: &'a SourceMap,
    drawn: usize,
    out: String,
}

impl Drawing<'_> {
    fn node(&mut self, parent: usize, node: &Node) {
        let number = self.drawn;
        self.drawn += 1;
        let title = node.text.as_ref().map_or(node.kind.to_owned(), |text| format!("{} {text}", node.kind));
        let lines = [title, node.ty.clone().unwrap_or_default(), super::facts(node, self.sources)];
        let label: Vec<_> = lines.iter().filter(|line| !line.is_empty()).map(|line| escaped(&clipped(line))).collect();
        let look = match node.kind {
            "implicit" => ", style=dashed",
            _ if node.ty.is_none() || parent == 0 => ", style=filled, fillcolor=gray92",
            _ => "",
        };
        let role = node.role.map(|role| format!(" [label=\" {role}\"]")).unwrap_or_default();
        self.out += &format!("  n{number} [label=\"{}\"{look}];\n  n{parent} -> n{number}{role};\n", label.join("\\n"));
        node.children.iter().for_each(|child| self.node(number, child));
    }
}

fn clipped(line: &str) -> String {
    line.char_indices().nth(LONGEST_LINE).map_or(line.to_owned(), |(cut, _)| format!("{}...", &line[..cut]))
}
