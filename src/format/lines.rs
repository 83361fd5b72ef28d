//! Divides the pieces into lines as they would be on an endless page: a statement, a comment or a directive each.

use std::ops::Range;

use super::marks::{Mark, Part};
use super::pieces::{Piece, PieceKind};
use crate::lex::Kind;

pub struct Line {
    pub pieces: Range<usize>,
    pub level: usize,
    pub follows_blank: bool,
}

pub fn divide(pieces: &[Piece], marks: &[Mark]) -> Vec<Line> {
    let mut lines = Vec::<Line>::new();
    for (index, mark) in marks.iter().enumerate() {
        let Some(own_level) = mark.begins_line else { continue };
        // The comments and directives before a statement are indented with it, but for those that trail the last.
        let before = pieces[..index].iter().rev().take_while(|piece| !piece.is_token()).count();
        let first = (index - before..index).find(|&at| pieces[at].line_breaks > 0).unwrap_or(index);
        for start in (first..=index).filter(|&at| at == first || pieces[at].line_breaks > 0) {
            let is_alone = pieces[start + 1..=index].iter().any(|piece| piece.line_breaks > 0);
            let is_of_block = pieces[index].is(Kind::CloseBrace)
                || mark.part == Part::Label && pieces[start].column > pieces[index].column;
            let level = own_level + usize::from(is_alone && is_of_block);
            if let Some(last) = lines.last_mut() {
                last.pieces.end = start;
            }
            let follows_blank = lines.last().is_some_and(|last| wants_blank(pieces, marks, last, start));
            lines.push(Line { pieces: start..start, level, follows_blank });
        }
    }
    // The end of the text has begun a line of its own.
    lines.pop();
    lines
}

/// The author's blank lines stay, but for those just inside braces, and one follows each function.
fn wants_blank(pieces: &[Piece], marks: &[Mark], above: &Line, start: usize) -> bool {
    let last_token = above.pieces.clone().rev().find(|&at| pieces[at].is_token());
    let piece = &pieces[start];
    match last_token.map(|at| (pieces[at].class, marks[at].part)) {
        _ if piece.is(Kind::CloseBrace) => false,
        Some((PieceKind::Punctuator(Kind::OpenBrace), _)) => false,
        Some((_, Part::FunctionEnd)) if !matches!(piece.class, PieceKind::Directive(_)) => true,
        _ => piece.line_breaks > 1,
    }
}
