//! One JSON object on one line. It is written as it is walked, so that each node's own keys come before its children.

use serde_json::Value;

use crate::source::{SourceMap, Span};
use crate::view::View;
use crate::view::node::{Fact, Node};

pub fn json(view: View, nodes: &[Node], source: &str, sources: &SourceMap) -> String {
    let mut writer = Writer { sources, out: format!("{{\"source\":{}", Value::from(source)) };
    let key = match view {
        View::Tokens => "tokens",
        View::Tree => "ast",
        View::Symbols => "symbols",
    };
    writer.list(key, nodes);
    writer.out + "}\n"
}

struct Writer<'a> {
    sources: &'a SourceMap,
    out: String,
}

impl Writer<'_> {
    fn entry(&mut self, key: &str, value: impl std::fmt::Display) {
        self.out += &format!(",\"{key}\":{value}");
    }

    fn place(&mut self, key: &str, span: Span) {
        if let Some(at) = self.sources.locate(span) {
            let file = Value::from(at.file);
            self.entry(key, format_args!("{{\"file\":{file},\"line\":{},\"column\":{}}}", at.line, at.column));
        }
    }

    fn list(&mut self, key: &str, nodes: &[Node]) {
        self.entry(key, '[');
        for (index, node) in nodes.iter().enumerate() {
            self.out.extend((index > 0).then_some(','));
            self.node(node);
        }
        self.out.push(']');
    }

    fn node(&mut self, node: &Node) {
        self.out += &format!("{{\"kind\":\"{}\"", node.kind);
        for (key, text) in [("role", node.role), ("text", node.text.as_deref()), ("type", node.ty.as_deref())] {
            text.into_iter().for_each(|text| self.entry(key, Value::from(text)));
        }
        self.place("place", node.span);
        for (key, fact) in &node.facts {
            match fact {
                Fact::Holds => self.entry(key, true),
                Fact::Number(number) => self.entry(key, number),
                Fact::Text(text) => self.entry(key, Value::from(text.as_str())),
                Fact::Place(span) => self.place(key, *span),
            }
        }
        if !node.children.is_empty() {
            self.list("children", &node.children);
        }
        self.out.push('}');
    }
}
