//! Removes a copy between registers by renaming one of them nearby.
//!
//! ```text
//! mov rcx, rbx; mov eax, [rcx]                 =>   mov eax, [rbx]
//! mov rcx, [rsi]; shl rcx, 4; mov rdi, rcx          mov rdi, [rsi]; shl rdi, 4
//! ```

use super::WINDOW;
use super::effects::Registers;
use super::integer::{Integer, Operand, Width};
use super::nodes::{Nodes, Op};

/// Expects liveness from `index` on, and keeps it.
pub fn eliminate(nodes: &mut Nodes, index: usize, copy: Integer) -> Option<()> {
    let (to, from) = copy.as_copy()?;
    (!nodes.reserved.has(to) && !nodes.reserved.has(from)).then_some(())?;
    if to == from {
        return drop_extension(nodes, index, to);
    }
    rename_uses(nodes, index, copy.width, to, from)
        .or_else(|| rename_definition(nodes, index, copy.width, to, from))?;
    nodes.all[index].set(Op::Removed);
    Some(())
}

/// `mov eax, eax` clears the upper half, which any instruction of 32 bits has done already.
fn drop_extension(nodes: &mut Nodes, index: usize, register: u8) -> Option<()> {
    let mut earlier =
        std::iter::successors(nodes.before_unlabelled(index), |&at| nodes.before_unlabelled(at)).take(WINDOW);
    let writer = earlier.find(|&at| nodes.all[at].effects.writes.has(register))?;
    (nodes.all[writer].integer()?.width == Width::Double).then(|| nodes.all[index].set(Op::Removed))
}

fn renamed(integer: Integer, old: u8, new: u8) -> Integer {
    Integer { to: integer.to.renamed(old, new), from: integer.from.renamed(old, new), ..integer }
}

/// Makes everything that reads the copy read the original.
fn rename_uses(nodes: &mut Nodes, index: usize, width: Width, to: u8, from: u8) -> Option<()> {
    let may_change_original = !nodes.all[index].live_after.has(from);
    let (mut at, mut is_exact) = (index, width == Width::Quad);
    let last = (0..WINDOW).find_map(|_| {
        at = nodes.unlabelled_after(at)?;
        let node = &nodes.all[at];
        if node.effects.touches().has(to) {
            let user = node.integer().filter(|user| is_exact || !user.reads_whole(to));
            let Some(user) = user else { return Some(None) };
            if user.defined() == Some(to) || !node.live_after.has(to) && !node.effects.writes.has(to) {
                return Some(Some(at));
            } else if node.effects.writes.has(to) {
                if !may_change_original {
                    return Some(None);
                }
                is_exact = true;
            }
        }
        (node.ends_block() || node.effects.writes.has(from)).then_some(None)
    })??;
    for at in index..=last {
        let node = &mut nodes.all[at];
        if let Some(user) = node.integer().filter(|_| at > index) {
            let keeps_destination = at == last && user.defined() == Some(to);
            let user = Integer {
                to: if keeps_destination { user.to } else { user.to.renamed(to, from) },
                ..renamed(user, to, from)
            };
            node.set(Op::Integer(user));
        }
        if at < last {
            node.live_after |= Registers::of(from);
        }
    }
    Some(())
}

/// Computes the value in the register that it is copied to.
fn rename_definition(nodes: &mut Nodes, index: usize, width: Width, to: u8, from: u8) -> Option<()> {
    (!nodes.all[index].live_after.has(from)).then_some(())?;
    let (mut at, mut is_exact) = (index, width == Width::Quad);
    for _ in 0..WINDOW {
        at = nodes.before_unlabelled(at)?;
        let node = &nodes.all[at];
        if node.ends_block() {
            break;
        } else if node.effects.touches().has(from) {
            let integer = node.integer()?;
            if node.effects.writes.has(from) {
                (is_exact || integer.width == Width::Double).then_some(())?;
                is_exact = true;
            }
            if integer.defined() == Some(from) {
                nodes.all[at].set(Op::Integer(Integer { to: Operand::Register(to), ..integer }));
                for node in &mut nodes.all[at + 1..index] {
                    node.integer().inspect(|&user| node.set(Op::Integer(renamed(user, from, to))));
                }
                return Some(());
            }
        }
        (!node.effects.touches().has(to)).then_some(())?;
    }
    None
}
