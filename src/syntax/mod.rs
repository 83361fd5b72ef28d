//! Expanded tokens in, syntax tree out.

pub mod tree;
