//! Tells, from the tokens around them, what some braces and parentheses enclose.

use super::keyword::Keyword;
use super::marks::Mark;
use super::pieces::{Piece, PieceKind, next_token};
use crate::lex::Kind;

/// No head of a structure, and no declaration of an old-style parameter, is looked through further.
const FURTHEST_LOOK: usize = 32;

/// The `struct`, `union` or `enum` whose body the brace at `index` opens.
pub fn tag_keyword(pieces: &[Piece], marks: &[Mark], index: usize) -> Option<Keyword> {
    let (mut at, mut passed_name) = (index, false);
    for _ in 0..FURTHEST_LOOK {
        at = marks[at].previous?;
        match pieces[at].class {
            PieceKind::Keyword(keyword @ (Keyword::Record | Keyword::Enum)) => return Some(keyword),
            PieceKind::Name => passed_name = true,
            // The underlying type of an enumeration.
            PieceKind::Keyword(Keyword::Specifier) | PieceKind::Punctuator(Kind::Colon) => {}
            PieceKind::Punctuator(Kind::CloseBracket) => at = marks[at].opener?,
            // An attribute; or, before the tag, a macro. Anything else would make this a function.
            PieceKind::Punctuator(Kind::CloseParen) => {
                at = marks[marks[at].opener?].previous?;
                let follows_keyword = marks[at].previous.is_some_and(|before| pieces[before].class != PieceKind::Name);
                if pieces[at].class != PieceKind::Keyword(Keyword::Attribute) && !(passed_name && follows_keyword) {
                    return None;
                }
            }
            _ => return None,
        }
    }
    None
}

/// Whether the brace at `index`, which is inside parentheses, holds statements.
pub fn holds_statements(pieces: &[Piece], index: usize) -> bool {
    let (mut braces, mut parentheses) = (0, 0);
    for piece in &pieces[index..] {
        match piece.class {
            PieceKind::Punctuator(Kind::OpenBrace) => braces += 1,
            PieceKind::Punctuator(Kind::CloseBrace) if braces == 1 => break,
            PieceKind::Punctuator(Kind::CloseBrace) => braces -= 1,
            PieceKind::Punctuator(Kind::OpenParen) => parentheses += 1,
            PieceKind::Punctuator(Kind::CloseParen) => parentheses -= 1,
            PieceKind::Punctuator(Kind::Semicolon) if parentheses == 0 => return true,
            _ => {}
        }
    }
    false
}

/// Whether the parenthesis at `closer` ends a list of names, one of which is declared next.
pub fn ends_old_style_parameters(pieces: &[Piece], marks: &[Mark], closer: usize) -> bool {
    let Some(opener) = marks[closer].opener else { return false };
    let listed = || pieces[opener + 1..closer].iter().filter(|piece| piece.is_token());
    let is_list_of_names = listed()
        .enumerate()
        .all(|(nth, piece)| if nth % 2 == 0 { piece.class == PieceKind::Name } else { piece.is(Kind::Comma) });
    let following = pieces[next_token(pieces, next_token(pieces, closer))..].iter().take(FURTHEST_LOOK);
    let mut declared = following.take_while(|piece| !piece.is(Kind::Semicolon) && !piece.is(Kind::OpenBrace));
    is_list_of_names
        && declared.any(|word| word.class == PieceKind::Name && listed().any(|name| name.text == word.text))
}

/// Whether the parenthesis at `index` is that of `T (*name)(...)`, `T (*name)[...]` or `T (name)(...)`.
pub fn opens_declarator(pieces: &[Piece], index: usize) -> bool {
    let mut inside = pieces[index + 1..].iter().take(FURTHEST_LOOK);
    let is_plain = |piece: &Piece| piece.is_word() || piece.is(Kind::Star);
    let Some(length) = inside.position(|piece| !is_plain(piece)) else { return false };
    let (closer, after) = (&pieces[index + 1 + length], &pieces[next_token(pieces, index + 1 + length)]);
    let is_pointer = pieces[index + 1..][..length].iter().any(|piece| piece.is(Kind::Star));
    closer.is(Kind::CloseParen) && (after.is(Kind::OpenParen) || after.is(Kind::OpenBracket) && is_pointer)
}
