//! The result of a stage in, a picture of it for people or tools out.
//!
//! The tokens, the typed tree and the symbols each become a forest of [`node::Node`]s, which `render`
//! writes as text, JSON or a Graphviz graph, so that all three look alike. The control-flow graphs
//! are drawn straight from CLIF.

mod flow;
mod layout;
mod node;
mod render;
mod symbols;
mod tokens;
mod tree;

pub use flow::control_flow;
pub use render::render;
pub use symbols::symbols;
pub use tokens::tokens;
pub use tree::tree;

use crate::source::{SourceMap, Span};

/// A stage of the front end that can be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Tokens,
    Tree,
    Symbols,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Text,
    Json,
    Dot,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub style: Style,
    pub system_headers: bool,
}

impl Options {
    /// What the compiler itself declares has no place, and is never shown.
    fn shows(self, sources: &SourceMap, span: Span) -> bool {
        span != Span::NONE && (self.system_headers || !sources.is_system(span))
    }
}
