//! Expanded tokens in, syntax tree out.

pub mod tree;

pub fn parse(preprocessor: &mut crate::preprocess::Preprocessor) -> tree::Tree {
    while preprocessor.next().kind != crate::lex::Kind::End {}
    tree::Tree::default()
}
