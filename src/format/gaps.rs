//! What goes between two pieces of a statement: nothing or a space, and whether the line may or must end there.

use super::keyword::Keyword;
use super::marks::{Context, Mark, Part};
use super::pieces::{Piece, PieceKind, is_trailing_comment, next_token};
use super::roles::Role;
use super::{braces, rules};
use crate::lex::{self, Kind};

/// The gap before a piece.
#[derive(Clone, Copy, Default)]
pub struct Gap {
    pub space: bool,
    pub must_break: bool,
    pub split: Option<Split>,
}

/// A place where a line may be wrapped, the loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Split {
    /// A clause of `for` or of `asm`.
    Clause,
    Comma,
    Assignment,
    Alternative,
    Question,
    /// With its precedence.
    Operator(u8),
    /// Between strings, or before an attribute.
    Adjacent,
}

/// One gap for each piece.
pub fn decide(pieces: &[Piece], marks: &[Mark], roles: &[Role]) -> Vec<Gap> {
    let mut spacer = Spacer { pieces, marks, roles, gaps: vec![Gap::default(); pieces.len()] };
    for index in 1..pieces.len() {
        spacer.gaps[index].space = spacer.wants_space(index) || spacer.would_join(index);
        spacer.gaps[index].must_break = spacer.keeps_break(index);
    }
    (0..pieces.len()).filter(|&index| pieces[index].is_token()).for_each(|index| spacer.note_split(index));
    spacer.keep_quoted_arguments();
    spacer.gaps
}

struct Spacer<'a> {
    pieces: &'a [Piece<'a>],
    marks: &'a [Mark],
    roles: &'a [Role],
    gaps: Vec<Gap>,
}

impl Spacer<'_> {
    fn wants_space(&self, index: usize) -> bool {
        use Kind::*;
        use PieceKind::{Keyword as Key, Name, Punctuator as P};
        let (left, right) = (&self.pieces[index - 1], &self.pieces[index]);
        let (left_part, right_part) = (self.marks[index - 1].part, self.marks[index].part);
        let (left_role, right_role) = (self.roles[index - 1], self.roles[index]);
        let is_scope =
            |at: usize| self.pieces[at].is(Colon) && self.pieces[at + 1].is(Colon) && !self.pieces[at + 1].is_apart;
        match (left.class, right.class) {
            (_, P(Comma | Semicolon | CloseParen | CloseBracket)) | (P(OpenParen | OpenBracket), _) => false,
            (P(OpenBrace), P(CloseBrace)) => false,
            (P(OpenBrace), _) => left_part != Part::List,
            (_, P(CloseBrace)) => right_part != Part::List,
            (P(Comma | Semicolon) | PieceKind::Comment, _) | (_, PieceKind::Comment) => true,
            // The `::` of an attribute, and the prefix of a raw string, which other compilers take.
            _ if is_scope(index) || is_scope(index - 1) || index > 1 && is_scope(index - 2) => right.is_apart,
            (Name, PieceKind::String) if left.text.ends_with(b"R") => right.is_apart,
            (P(Question), P(Colon)) => false,
            _ if left_role == Role::Binary || right_role == Role::Binary => true,
            _ if left_role == Role::Prefix || right_role == Role::Postfix || right_part == Part::LabelColon => false,
            (P(Dot | Arrow), _) => false,
            (_, P(Dot | Arrow)) => !left_role.ends_operand(),
            (Key(Keyword::Operator | Keyword::Generic | Keyword::Attribute), P(OpenParen)) => false,
            (Name, P(OpenParen)) => self.begins_declarator(index),
            (_, P(OpenParen)) => !left_role.ends_operand(),
            (_, P(OpenBracket)) => self.pieces[index + 1].is(OpenBracket),
            _ => true,
        }
    }

    /// A lone name in the parentheses may as well be the argument of a macro, so its spacing is kept.
    fn begins_declarator(&self, opener: usize) -> bool {
        let is_pointer = self.pieces[opener + 1].is(Kind::Star);
        let could_declare =
            self.marks[opener].context != Context::Expression || self.pieces[opener + 2].is(Kind::CloseParen);
        could_declare && braces::opens_declarator(self.pieces, opener) && (is_pointer || self.pieces[opener].is_apart)
    }

    fn would_join(&self, index: usize) -> bool {
        let (left, right) = (&self.pieces[index - 1], &self.pieces[index]);
        let left_kind = if let PieceKind::Punctuator(kind) = left.class { kind } else { Kind::Name };
        right.is_apart && left.is_token() && lex::would_join(left.text, left_kind, right.text, rules())
    }

    fn keeps_break(&self, index: usize) -> bool {
        let (left, right) = (&self.pieces[index - 1], &self.pieces[index]);
        if right.line_breaks == 0 {
            return false;
        }
        match (left.class, right.class) {
            _ if !left.is_token() || !right.is_token() => true,
            (PieceKind::String, PieceKind::String | PieceKind::Name) | (PieceKind::Name, PieceKind::String) => true,
            // The rows of a table.
            (PieceKind::Punctuator(Kind::OpenBrace), _) => {
                self.marks[index - 1].part.is_list() && !right.is(Kind::CloseBrace)
            }
            (_, PieceKind::Punctuator(Kind::CloseBrace)) => false,
            (PieceKind::Punctuator(Kind::Comma), _) => self.marks[index].in_list,
            (_, PieceKind::Name) => self.marks[index].in_list && self.roles[index - 1].ends_operand(),
            _ => false,
        }
    }

    /// Notes the split that the token at `index` gives rise to.
    fn note_split(&mut self, index: usize) {
        let (piece, mark) = (&self.pieces[index], self.marks[index]);
        let Some(previous) = mark.previous.filter(|_| mark.begins_line.is_none() && !mark.follows_macro) else {
            return;
        };
        let follows_operand = self.roles[previous].ends_operand();
        let (split, is_before) = match piece.class {
            PieceKind::Punctuator(Kind::Semicolon) => (Split::Clause, false),
            PieceKind::Punctuator(Kind::Comma) => (Split::Comma, false),
            PieceKind::Punctuator(Kind::Question) => (Split::Question, true),
            PieceKind::Punctuator(Kind::Colon) => match mark.part {
                Part::Alternative if !self.pieces[previous].is(Kind::Question) => (Split::Alternative, true),
                Part::Plain if piece.is_apart && self.gaps[index].space => (Split::Clause, true),
                _ => return,
            },
            PieceKind::Punctuator(kind) if self.roles[index] == Role::Binary => (binary_split(kind), false),
            PieceKind::Name if follows_operand && mark.in_list && self.pieces[previous].class != PieceKind::String => {
                (Split::Comma, true)
            }
            PieceKind::String if follows_operand => (Split::Adjacent, true),
            PieceKind::Name | PieceKind::Keyword(Keyword::Attribute)
                if follows_operand && self.pieces[previous].is(Kind::CloseParen) =>
            {
                (Split::Adjacent, true)
            }
            _ => return,
        };
        // An operator that a comment or a directive keeps at the start or the end of its line stays there.
        let ends_line = self.gaps[index + 1].must_break || is_trailing_comment(self.pieces, index + 1);
        let mut at = index + 1;
        if is_before && !(ends_line && matches!(piece.class, PieceKind::Punctuator(_))) || self.gaps[index].must_break {
            at = index - self.pieces[..index].iter().rev().take_while(|piece| !piece.is_token()).count();
        } else if self.ends_operands(next_token(self.pieces, index)) {
            return;
        }
        while is_trailing_comment(self.pieces, at) {
            at += 1;
        }
        self.gaps[at].split = Some(self.gaps[at].split.map_or(split, |other| other.min(split)));
    }

    fn ends_operands(&self, index: usize) -> bool {
        [Kind::Comma, Kind::Semicolon, Kind::CloseParen].iter().any(|&kind| self.pieces[index].is(kind))
    }

    /// `#` turns each gap in an argument into one space or none, so there the gaps are part of the program.
    fn keep_quoted_arguments(&mut self) {
        let mut depth = 0usize;
        for (index, piece) in self.pieces.iter().enumerate() {
            if depth > 0 {
                let gap = &mut self.gaps[index];
                *gap = Gap { space: piece.is_apart, split: gap.split.filter(|_| piece.is_apart), ..*gap };
            }
            let is_quoting = || self.marks[index].previous.is_some_and(|name| self.pieces[name].quotes_arguments);
            if piece.is(Kind::OpenParen) && (depth > 0 || is_quoting()) {
                depth += 1;
            } else if piece.is(Kind::CloseParen) {
                depth = depth.saturating_sub(1);
            }
        }
    }
}

fn binary_split(operator: Kind) -> Split {
    use Kind::*;
    let loosest_first: [&[Kind]; 10] = [
        &[OrOr],
        &[AndAnd],
        &[Bar],
        &[Caret],
        &[Ampersand],
        &[EqualEqual, BangEqual],
        &[Less, LessEqual, Greater, GreaterEqual],
        &[ShiftLeft, ShiftRight],
        &[Plus, Minus],
        &[Star, Slash, Percent],
    ];
    let precedence = loosest_first.iter().position(|operators| operators.contains(&operator));
    precedence.map_or(Split::Assignment, |precedence| Split::Operator(precedence as u8))
}
