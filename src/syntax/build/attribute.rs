//! Attributes, in both syntaxes.

use super::{Builder, Mark};
use crate::source::Symbol;
use crate::syntax::tree::{Attribute, AttributeSyntax, Word};

pub fn gnu(b: &mut Builder, name: Word, arguments: Mark) -> Mark {
    push(b, AttributeSyntax::Gnu, name, arguments)
}

pub fn bracketed(b: &mut Builder, namespace: Option<Symbol>, name: Word, arguments: Mark) -> Mark {
    push(b, AttributeSyntax::Bracketed { namespace }, name, arguments)
}

fn push(b: &mut Builder, syntax: AttributeSyntax, name: Word, arguments: Mark) -> Mark {
    let arguments = b.arguments(arguments);
    b.lists.attributes.push(Attribute { syntax, name, arguments })
}
