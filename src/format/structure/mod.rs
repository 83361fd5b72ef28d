//! Finds where statements and blocks begin and end, by brackets and keywords alone.
//!
//! Each branch of an `#if` is read from the state in which the `#if` was met, so that branches which
//! open the same block in different ways count once.

mod brackets;
mod state;
mod statement;

use super::Refusal;
use super::marks::Mark;
use super::pieces::{Directive, Piece, PieceKind};
use state::State;

/// Which branch of an `#if` the text after the `#endif` goes on from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    First,
    Last,
}

struct Conditional {
    offset: usize,
    before: State,
    after_first: Option<State>,
    /// The current branch is `#if 0`, which does not count as the first.
    is_disabled: bool,
}

struct Reader<'a> {
    pieces: &'a [Piece<'a>],
    marks: Vec<Mark>,
    state: State,
}

/// One mark for each piece.
pub fn mark(pieces: &[Piece]) -> Result<Vec<Mark>, Refusal> {
    read(pieces, Branch::First).or_else(|refusal| read(pieces, Branch::Last).map_err(|_| refusal))
}

fn read(pieces: &[Piece], branch: Branch) -> Result<Vec<Mark>, Refusal> {
    let mut reader = Reader { pieces, marks: vec![Mark::default(); pieces.len()], state: State::default() };
    let mut open = Vec::<Conditional>::new();
    for (index, piece) in pieces.iter().enumerate() {
        let unmatched = || Refusal::new(piece.offset, "this directive has no '#if'");
        match piece.class {
            PieceKind::Comment | PieceKind::Directive(Directive::Other) => {}
            PieceKind::Directive(directive @ (Directive::If | Directive::Disabled)) => open.push(Conditional {
                offset: piece.offset,
                before: reader.state.clone(),
                after_first: None,
                is_disabled: directive == Directive::Disabled,
            }),
            PieceKind::Directive(Directive::Else) => {
                let conditional = open.last_mut().ok_or_else(unmatched)?;
                let after = std::mem::replace(&mut reader.state, conditional.before.clone());
                if !std::mem::take(&mut conditional.is_disabled) && branch == Branch::First {
                    conditional.after_first.get_or_insert(after);
                }
            }
            PieceKind::Directive(Directive::Endif) => {
                if let Some(after_first) = open.pop().ok_or_else(unmatched)?.after_first {
                    reader.state = after_first;
                }
            }
            PieceKind::End => {
                if let Some(conditional) = open.last() {
                    return Err(Refusal::new(conditional.offset, "this '#if' has no '#endif'"));
                }
                reader.end(index)?;
            }
            _ => reader.token(index)?,
        }
    }
    Ok(reader.marks)
}
