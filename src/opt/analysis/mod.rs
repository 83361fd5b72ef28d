//! A function goes in and facts about it come out, for passes to act on.

pub mod alias;
pub mod bits;
pub mod conditions;
pub mod counters;
pub mod effects;
pub mod frequency;
pub mod globals;
pub mod induction;
pub mod loops;
