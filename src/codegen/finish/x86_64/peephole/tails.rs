//! Tail merging: of two ways to one place that end alike, one jumps into the other.
//!
//! ```text
//!    call f; pop rbx; ret           jmp L
//!    ...                       =>   ...
//!    call f; pop rbx; ret        L: call f; pop rbx; ret
//! ```

use std::hash::{Hash, Hasher};

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::LibCall;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::super::list::{Link, List, Piece};
use super::integer::{Integer, Operand};
use super::nodes::{Flow, Nodes, Op};
use crate::codegen::{CodeRelocation, Referent};

/// A tail is compared with this many others that end in the same instruction.
const MAX_CANDIDATES: usize = 6;
/// The bytes of a long jump.
const JUMP: u32 = 5;
/// When speed counts, one more jump must save this many bytes.
const WORTH_A_JUMP: u32 = 24;

/// Where a tail leads: to a node, or else out of the function.
type Exit = Option<usize>;

struct Match {
    /// The first nodes of the tail that goes, and of the one that stays.
    removed: usize,
    kept: usize,
    bytes: u32,
}

/// Expects jumps to name nodes that are present. Leaves unreached code behind.
pub fn merge(nodes: &mut Nodes, list: &List, for_size: bool) {
    let mut seen = FxHashMap::<(Exit, u64), SmallVec<[usize; 2]>>::default();
    let mut tails = Vec::new();
    let mut previous = None;
    for (index, node) in nodes.all.iter().enumerate().filter(|(_, node)| node.op != Op::Removed) {
        let before = previous.replace(index).filter(|&before: &usize| !nodes.all[before].ends_block());
        // What falls into a label is never the one to go.
        if let Some(last) = before.filter(|_| node.references > 0) {
            seen.entry((Some(index), fingerprint(nodes, list, last))).or_default().push(last);
        }
        match node.op {
            Op::Other(Flow::Leaves) => tails.push((None, index, index)),
            Op::Jump { condition: None, target } if node.references == 0 => {
                tails.extend(before.map(|last| (Some(target as usize), last, index)))
            }
            _ => {}
        }
    }
    for (exit, last, end) in tails {
        let candidates = seen.entry((exit, fingerprint(nodes, list, last))).or_default();
        let matches = candidates.iter().filter_map(|&other| Some((common_tail(nodes, list, last, other)?, other)));
        let pays = |(found, other): &(Match, usize)| {
            let adds_jump =
                !is_whole_block(nodes, found.removed, end) && (exit.is_none() || nodes.present_from(other + 1) != exit);
            let least = match (adds_jump && !for_size, exit) {
                (true, _) => WORTH_A_JUMP,
                (false, None) if adds_jump => JUMP,
                (false, _) => 0,
            };
            found.bytes > least
        };
        match matches.filter(pays).max_by_key(|(found, _)| found.bytes) {
            Some((found, _)) => nodes.replace(found.removed, Op::Jump { condition: None, target: found.kept as u32 }),
            None if candidates.len() < MAX_CANDIDATES => candidates.push(last),
            None => candidates[1 + last % (MAX_CANDIDATES - 1)] = last,
        }
    }
}

/// Whether only jumps lead to the node, or one conditional jump that can be turned round.
fn is_whole_block(nodes: &Nodes, first: usize, end: usize) -> bool {
    let before = (0..first).rev().find(|&index| nodes.all[index].op != Op::Removed);
    let skips_it =
        |before: usize| nodes.all[before].target().is_some_and(|target| nodes.present_from(end + 1) == Some(target));
    before.is_some_and(|before| !nodes.falls_through(before) || skips_it(before))
}

/// A label ends the tail that goes, since what jumps there needs only the rest.
fn common_tail(nodes: &Nodes, list: &List, last: usize, other: usize) -> Option<Match> {
    let (mut found, mut next, mut bytes) = (None, Some((last, other)), 0);
    while let Some((removed, kept)) = next.filter(|&(removed, kept)| kept > 0 && are_alike(nodes, list, removed, kept))
    {
        bytes += match nodes.all[removed].op {
            Op::Integer(integer) => integer.encode().bytes.len() as u32,
            _ => list.pieces(removed).iter().map(|piece| piece.length).sum(),
        };
        found = Some(Match { removed, kept, bytes });
        let before_kept = (0..kept).rev().find(|&index| nodes.all[index].op != Op::Removed);
        next = nodes.before_unlabelled(removed).zip(before_kept).filter(|&(before, _)| !nodes.all[before].ends_block());
    }
    found
}

fn fingerprint(nodes: &Nodes, list: &List, index: usize) -> u64 {
    let mut hasher = FxHasher::default();
    match nodes.all[index].op {
        Op::Integer(integer) => anonymous(integer).hash(&mut hasher),
        op @ Op::Set { .. } => op.hash(&mut hasher),
        _ => list.pieces(index).iter().for_each(|piece| {
            bytes(list, piece).hash(&mut hasher);
            if let Link::Relocation { index, .. } = piece.link {
                list.relocations[index as usize].referent.hash(&mut hasher);
            }
        }),
    }
    hasher.finish()
}

/// Each use of a symbol has a relocation of its own.
fn anonymous(mut integer: Integer) -> Integer {
    for operand in [&mut integer.to, &mut integer.from] {
        if let Operand::Symbol { relocation, .. } = operand {
            *relocation = 0;
        }
    }
    integer
}

fn bytes<'a>(list: &'a List, piece: &Piece) -> &'a [u8] {
    &list.bytes[piece.start as usize..][..piece.length as usize]
}

/// The linker rewrites the two instructions that find a thread-local variable together, so no label may part them.
fn is_ordinary(relocation: CodeRelocation) -> bool {
    relocation.kind != Reloc::ElfX86_64TlsGd && relocation.referent != Referent::Library(LibCall::ElfTlsGetAddr)
}

fn are_alike(nodes: &Nodes, list: &List, first: usize, second: usize) -> bool {
    let name_the_same = |a: u32, b: u32| {
        let [a, b] = [a, b].map(|index| list.relocations[index as usize]);
        (a.kind, a.referent, a.addend) == (b.kind, b.referent, b.addend)
    };
    match (nodes.all[first].op, nodes.all[second].op) {
        (Op::Integer(a), Op::Integer(b)) => {
            let symbols_agree = [(a.to, b.to), (a.from, b.from)].into_iter().all(|pair| match pair {
                (Operand::Symbol { relocation: a, .. }, Operand::Symbol { relocation: b, .. }) => name_the_same(a, b),
                _ => true,
            });
            anonymous(a) == anonymous(b) && symbols_agree
        }
        (a @ Op::Set { .. }, b) => a == b,
        (Op::Other(a), Op::Other(b)) if a == b => {
            let are_equal = |(a, b): (&Piece, &Piece)| {
                let links_agree = match (a.link, b.link) {
                    (Link::None, Link::None) => true,
                    (Link::Relocation { index: a, .. }, Link::Relocation { index: b, .. }) => {
                        name_the_same(a, b) && is_ordinary(list.relocations[a as usize])
                    }
                    (Link::Rule(a), Link::Rule(b)) => list.rules[a as usize] == list.rules[b as usize],
                    _ => false,
                };
                links_agree && bytes(list, a) == bytes(list, b)
            };
            let (a, b) = (list.pieces(first), list.pieces(second));
            a.len() == b.len() && a.iter().zip(b).all(are_equal)
        }
        _ => false,
    }
}
