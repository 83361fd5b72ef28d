//! The interprocedural passes, which look across calls.

pub mod call_graph;
pub mod inline;
pub mod tail_recursion;
