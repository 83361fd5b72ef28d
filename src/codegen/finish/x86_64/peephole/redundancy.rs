//! Removes a copy or a comparison whose result is already there.
//!
//! ```text
//! mov rbx, rdi; mov rdi, rbx          =>   mov rbx, rdi
//! cmp eax, 5; je L; cmp eax, 5; jl M       cmp eax, 5; je L; jl M
//! and eax, 7; test eax, eax                and eax, 7
//! ```
//!
//! It needs no liveness, and makes any that has been computed wrong.

use super::effects::Registers;
use super::integer::{Integer, Operand, Operation, Width};
use super::nodes::{Nodes, Op};

/// More would be forgotten by the next call or label in any case.
const MAX_KNOWN: usize = 8;

pub fn run(nodes: &mut Nodes) {
    // Running any of these now would change nothing. Each comes with what must stay as it is.
    let mut known = Vec::<(Integer, Registers)>::with_capacity(MAX_KNOWN + 1);
    for index in 0..nodes.all.len() {
        if nodes.all[index].references > 0 {
            known.clear();
        }
        let node = &mut nodes.all[index];
        let integer = node.integer().filter(|_| !node.effects.uses_memory);
        if integer.is_some_and(|integer| known.iter().any(|(other, _)| *other == integer)) {
            node.set(Op::Removed);
            continue;
        }
        known.retain(|&(_, needed)| !needed.meets(node.effects.writes));
        let Some(integer) = integer else { continue };
        let mut learn = |idle: Integer| known.push((idle, idle.effects().touches()));
        match integer.operation {
            Operation::Compare | Operation::Test => learn(integer),
            Operation::And | Operation::Or | Operation::Xor => {
                learn(Integer { operation: Operation::Test, from: integer.to, ..integer })
            }
            Operation::Move if !integer.from.registers().meets(node.effects.writes) => {
                learn(integer);
                if integer.width == Width::Quad && matches!(integer.from, Operand::Register(_)) {
                    learn(Integer { to: integer.from, from: integer.to, ..integer });
                }
            }
            _ => {}
        }
        known.drain(..known.len().saturating_sub(MAX_KNOWN));
    }
}
