//! One node a line: its line and column, its branch of the tree, and what it is. A heading names each file.

use crate::source::SourceMap;
use crate::view::View;
use crate::view::node::{Node, printable};

/// Deeper nodes give their depth as a number, or the text would grow with the square of the depth.
const DEEPEST_DRAWN: usize = 48;
const PLACE_WIDTH: usize = "1000:100".len();
const TOKEN_KIND_WIDTH: usize = "identifier".len();

pub fn text(view: View, nodes: &[Node], source: &str, sources: &SourceMap) -> String {
    let kind_width = if view == View::Tokens { TOKEN_KIND_WIDTH } else { 0 };
    let mut page = Page { sources, source, kind_width, file: None, more_follow: Vec::new(), out: String::new() };
    nodes.iter().for_each(|node| page.node(node));
    page.out
}

struct Page<'a> {
    sources: &'a SourceMap,
    source: &'a str,
    kind_width: usize,
    /// The file of the latest heading.
    file: Option<&'a str>,
    /// For the current node and each ancestor but the root, whether it has a later sibling.
    more_follow: Vec<bool>,
    out: String,
}

impl Page<'_> {
    fn node(&mut self, node: &Node) {
        self.place(node);
        self.branch();
        self.out.extend(node.role.map(|role| format!("{role}: ")));
        self.out += &format!("{:1$}", node.kind, self.kind_width);
        self.out.extend(node.text.iter().map(|text| format!(" {text}")));
        self.out.extend(node.ty.iter().map(|ty| format!(" '{ty}'")));
        if !node.facts.is_empty() {
            self.out += &format!(" [{}]", super::facts(node, self.sources));
        }
        self.out.push('\n');
        for (index, child) in node.children.iter().enumerate() {
            self.more_follow.push(index + 1 < node.children.len());
            self.node(child);
            self.more_follow.pop();
        }
    }

    fn place(&mut self, node: &Node) {
        let location = self.sources.locate(node.span);
        let file = location.map(|location| location.file).or(self.file).unwrap_or(self.source);
        if self.file.replace(file) != Some(file) {
            self.out += &format!("{}:\n", printable(file.as_bytes()));
        }
        let place = location.map(|location| format!("{}:{}", location.line, location.column));
        self.out += &format!("  {:PLACE_WIDTH$} ", place.unwrap_or_default());
    }

    fn branch(&mut self) {
        let Some((&more_follow, ancestors)) = self.more_follow.split_last() else { return };
        self.out.extend(ancestors.iter().take(DEEPEST_DRAWN).map(|&more| if more { "│ " } else { "  " }));
        if ancestors.len() > DEEPEST_DRAWN {
            self.out += &format!("({}) ", self.more_follow.len());
        }
        self.out += if more_follow { "├ " } else { "└ " };
    }
}
