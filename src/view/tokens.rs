//! The tokens that the parser would get: directives carried out and macros expanded.

use rustc_hash::FxHashSet;

use super::Options;
use super::node::{Node, printable};
use crate::lex::{self, Kind};
use crate::preprocess::Preprocessor;
use crate::syntax;

/// Reports the text that is no token of C.
pub fn tokens(input: &mut Preprocessor, options: Options) -> Vec<Node> {
    let keywords: FxHashSet<_> = syntax::keywords(input.unit.dialect).map(str::as_bytes).collect();
    let mut nodes = Vec::new();
    loop {
        let token = input.next_out_of_line();
        let unit = &mut *input.unit;
        let spelling = token.spelling(&unit.names);
        let kind = match token.kind {
            Kind::End => return nodes,
            Kind::Stray | Kind::Unterminated => {
                unit.report(lex::describe_invalid(token, &unit.names));
                continue;
            }
            Kind::Name if keywords.contains(spelling) => "keyword",
            Kind::Name => "identifier",
            Kind::Number => "number",
            Kind::Character => "character",
            Kind::String => "string",
            _ => "punctuator",
        };
        if options.shows(&unit.sources, token.span) {
            let origin = unit.sources.expansion_at(token.span.start).map(|expansion| unit.names.text(expansion.name));
            nodes.push(Node::new(kind, token.span).text(printable(spelling)).fact_if_any("macro", origin.as_deref()));
        }
    }
}
