//! A function goes in and facts about it come out, for passes to act on.

pub mod alias;
pub mod bits;
pub mod conditions;
pub mod flow;
pub mod frequency;
pub mod globals;
pub mod loops;
