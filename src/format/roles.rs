//! Tells binary operators from unary ones and from the stars of declarators, and casts from other parentheses.
//!
//! Without headers, `(a) - b` and `f(a * b)` can be either. The author's spacing then decides.

use super::keyword::Keyword;
use super::marks::{Context, Mark, Part};
use super::pieces::{Piece, PieceKind, next_token};
use crate::lex::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Other,
    /// A name, a literal, or a bracket that ends an operand.
    Operand,
    /// Also the star of a pointer, and the parenthesis that ends a cast.
    Prefix,
    Postfix,
    Binary,
}

impl Role {
    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Operand | Self::Postfix)
    }
}

/// One role for each piece.
pub fn assign(pieces: &[Piece], marks: &[Mark]) -> Vec<Role> {
    let mut reader = Reader { pieces, marks, roles: Vec::with_capacity(pieces.len()) };
    for index in 0..pieces.len() {
        reader.roles.push(reader.role(index));
    }
    reader.roles
}

struct Reader<'a> {
    pieces: &'a [Piece<'a>],
    marks: &'a [Mark],
    roles: Vec<Role>,
}

impl Reader<'_> {
    /// The token before, in the same statement.
    fn previous(&self, index: usize) -> Option<usize> {
        self.marks[index].previous.filter(|_| self.marks[index].begins_line.is_none())
    }

    fn class_before(&self, index: usize) -> Option<PieceKind> {
        self.previous(index).map(|previous| self.pieces[previous].class)
    }

    fn follows_operand(&self, index: usize) -> bool {
        self.previous(index).is_some_and(|previous| self.roles[previous].ends_operand())
    }

    fn role(&self, index: usize) -> Role {
        use Kind::*;
        let kind = match self.pieces[index].class {
            PieceKind::Name | PieceKind::Constant | PieceKind::String => return Role::Operand,
            PieceKind::Punctuator(kind) => kind,
            _ => return Role::Other,
        };
        let (part, follows_operand) = (self.marks[index].part, self.follows_operand(index));
        match kind {
            CloseParen if part == Part::Header => Role::Other,
            CloseParen if self.ends_cast(index) => Role::Prefix,
            CloseParen | CloseBracket => Role::Operand,
            CloseBrace if part == Part::List => Role::Operand,
            OpenParen | OpenBracket | OpenBrace | CloseBrace | Comma | Semicolon | Dot | Arrow | Ellipsis => {
                Role::Other
            }
            Colon if part != Part::Alternative => Role::Other,
            PlusPlus | MinusMinus if follows_operand => Role::Postfix,
            PlusPlus | MinusMinus | Bang | Tilde => Role::Prefix,
            Star | Plus | Minus | Ampersand | AndAnd if !follows_operand => Role::Prefix,
            Star if self.is_pointer(index) => Role::Prefix,
            _ => Role::Binary,
        }
    }

    /// For a star that follows what could be an operand.
    fn is_pointer(&self, star: usize) -> bool {
        let mut after = next_token(self.pieces, star);
        while self.pieces[after].is(Kind::Star) {
            after = next_token(self.pieces, after);
        }
        let two_before = self.previous(star).and_then(|previous| self.class_before(previous));
        let follows_type = matches!(two_before, Some(PieceKind::Keyword(keyword)) if keyword.is_of_type());
        match (self.pieces[after].class, self.marks[star].context) {
            (PieceKind::Punctuator(Kind::CloseParen | Kind::Comma | Kind::OpenBracket | Kind::Colon), _)
            | (PieceKind::Keyword(Keyword::Specifier), _) => true,
            (PieceKind::Constant, _) => false,
            _ if follows_type && self.class_before(star) == Some(PieceKind::Name) => true,
            (_, Context::Unknown) => {
                let next = &self.pieces[star + 1];
                self.pieces[star].is_apart != next.is_apart || next.is(Kind::Star)
            }
            (_, context) => context == Context::Declaration,
        }
    }

    fn ends_cast(&self, closer: usize) -> bool {
        let Some(opener) = self.marks[closer].opener else { return false };
        let has_owner =
            matches!(self.class_before(opener), Some(PieceKind::Keyword(keyword)) if !keyword.begins_statement());
        if has_owner || self.follows_operand(opener) {
            return false;
        }
        let (first, after) = (next_token(self.pieces, opener), next_token(self.pieces, closer));
        let is_surely_type = matches!(self.pieces[first].class, PieceKind::Keyword(keyword) if keyword.is_of_type())
            || self.class_before(closer) == Some(PieceKind::Punctuator(Kind::Star));
        let is_name = self.pieces[first].class == PieceKind::Name && self.previous(closer) == Some(first);
        match self.pieces[after].class {
            PieceKind::Name
            | PieceKind::Constant
            | PieceKind::String
            | PieceKind::Keyword(Keyword::Operator | Keyword::Generic) => true,
            PieceKind::Punctuator(Kind::Tilde | Kind::Bang | Kind::OpenBrace) => self.marks[after].part != Part::Block,
            PieceKind::Punctuator(Kind::Star | Kind::Ampersand | Kind::Minus | Kind::Plus) => {
                is_surely_type || is_name && !self.pieces[after + 1].is_apart
            }
            PieceKind::Punctuator(Kind::PlusPlus | Kind::MinusMinus) => {
                is_surely_type || self.pieces[after + 1].class == PieceKind::Name
            }
            PieceKind::Punctuator(Kind::OpenParen | Kind::AndAnd) => is_surely_type,
            _ => false,
        }
    }
}
