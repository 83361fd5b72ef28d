//! Cuts a text into tokens, comments and whole directives, noting the little of its layout that is kept.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::keyword::Keyword;
use super::page::advance;
use super::{Refusal, rules};
use crate::lex::{self, Flags, Kind, Lexer, Token};
use crate::source::{Interner, Symbol, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceKind {
    Name,
    Keyword(Keyword),
    /// A number or a character constant.
    Constant,
    String,
    Punctuator(Kind),
    Comment,
    Directive(Directive),
    /// Follows the last piece.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    If,
    /// `#if 0` with all of its group, which need not be C.
    Disabled,
    /// Also `#elif`.
    Else,
    Endif,
    Other,
}

pub struct Piece<'a> {
    pub class: PieceKind,
    pub text: &'a [u8],
    pub offset: usize,
    pub column: usize,
    /// How many line ends came before it; two stands for more.
    pub line_breaks: u8,
    /// Whether anything came between it and the piece before.
    pub is_apart: bool,
    /// A comment that stands under the trailing comment of the line before. It has no `line_breaks`.
    pub continues_comment: bool,
    /// The name of a macro, defined in this file, that makes a string of its arguments.
    pub quotes_arguments: bool,
}

impl Piece<'_> {
    pub fn is(&self, kind: Kind) -> bool {
        self.class == PieceKind::Punctuator(kind)
    }

    pub fn is_token(&self) -> bool {
        !matches!(self.class, PieceKind::Comment | PieceKind::Directive(_))
    }

    pub fn is_word(&self) -> bool {
        matches!(self.class, PieceKind::Name | PieceKind::Keyword(_))
    }
}

/// The index of the first token after `index`, or of the end.
pub fn next_token(pieces: &[Piece], index: usize) -> usize {
    (index + 1..pieces.len()).find(|&next| pieces[next].is_token()).unwrap_or(pieces.len() - 1)
}

/// Whether the piece at `index` is a comment that ends a line that it does not begin.
pub fn is_trailing_comment(pieces: &[Piece], index: usize) -> bool {
    let piece = &pieces[index];
    piece.class == PieceKind::Comment
        && piece.line_breaks == 0
        && (pieces[index + 1].line_breaks > 0 || pieces[index + 1].continues_comment)
}

pub fn split(text: &Arc<Text>) -> Result<Vec<Piece<'_>>, Refusal> {
    let mut names = Interner::default();
    let keywords = Keyword::table(&mut names);
    let lexer = Lexer::new(text.clone(), 0, rules());
    let mut splitter = Splitter {
        text: text.bytes(),
        lexer,
        names,
        pieces: Vec::new(),
        done: 0,
        column: 0,
        macros: Macros::default(),
        calls: Vec::new(),
    };
    let mut token = splitter.next()?;
    while token.kind != Kind::End {
        token = if begins_directive(token) { splitter.directive(token)? } else { splitter.token(token, &keywords)? };
    }
    splitter.add(PieceKind::End, text.bytes().len(), text.bytes().len());
    Ok(splitter.finish())
}

pub fn begins_directive(token: Token) -> bool {
    token.kind == Kind::Hash && token.flags.has(Flags::LINE_START)
}

#[derive(Default)]
struct Macros {
    /// Those that apply `#` themselves.
    quoting: Vec<Symbol>,
    /// For each name, the macros with parameters whose bodies use it.
    users: FxHashMap<Symbol, Vec<Symbol>>,
}

struct Splitter<'a> {
    text: &'a [u8],
    lexer: Lexer,
    names: Interner,
    pieces: Vec<Piece<'a>>,
    /// Where the last piece ends, in bytes and in columns.
    done: usize,
    column: usize,
    macros: Macros,
    /// The index of each name that a parenthesis follows.
    calls: Vec<(usize, Symbol)>,
}

impl<'a> Splitter<'a> {
    fn next(&mut self) -> Result<Token, Refusal> {
        let token = self.lexer.next(&mut self.names);
        match self.lexer.open_comment {
            Some(opening) => Err(Refusal::new(opening.start as usize, "this comment is never closed")),
            None => Ok(token),
        }
    }

    /// Adds `token`, and gives the next.
    fn token(&mut self, token: Token, keywords: &FxHashMap<Symbol, Keyword>) -> Result<Token, Refusal> {
        let (start, end) = (token.span.start as usize, token.span.end as usize);
        let class = match token.kind {
            Kind::Name => keywords.get(&token.symbol).map_or(PieceKind::Name, |&keyword| PieceKind::Keyword(keyword)),
            Kind::Number | Kind::Character => PieceKind::Constant,
            Kind::String => PieceKind::String,
            Kind::Stray | Kind::Unterminated | Kind::Hash | Kind::HashHash => {
                return Err(Refusal::new(start, lex::describe_invalid(token, &self.names).message));
            }
            Kind::Question if self.text[end..].starts_with(b"?") => {
                return Err(Refusal::new(start, "it has trigraphs, which a space would break"));
            }
            kind => PieceKind::Punctuator(kind),
        };
        self.add(class, start, end);
        let next = self.next()?;
        if class == PieceKind::Name && next.kind == Kind::OpenParen {
            self.calls.push((self.pieces.len() - 1, token.symbol));
        }
        Ok(next)
    }

    /// Adds the directive that `hash` begins, and gives the token after it.
    fn directive(&mut self, hash: Token) -> Result<Token, Refusal> {
        let words = self.rest_of_directive()?;
        let directive = self.classify(&words);
        self.note_definition(&words);
        let mut end = self.lexer.position() as usize;
        if directive == Directive::Disabled {
            return self.disabled_group(hash);
        }
        end -= self.text[..end].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        self.add(PieceKind::Directive(directive), hash.span.start as usize, end);
        self.next()
    }

    fn rest_of_directive(&mut self) -> Result<Vec<Token>, Refusal> {
        self.lexer.in_directive = true;
        let mut words = Vec::new();
        while let Some(word) = Some(self.next()?).filter(|word| word.kind != Kind::End) {
            words.push(word);
        }
        self.lexer.in_directive = false;
        Ok(words)
    }

    fn classify(&self, words: &[Token]) -> Directive {
        match words.first().map(|word| word.spelling(&self.names)) {
            Some(b"if") if words.len() == 2 && words[1].spelling(&self.names) == b"0" => Directive::Disabled,
            Some(b"if" | b"ifdef" | b"ifndef") => Directive::If,
            Some(b"else" | b"elif" | b"elifdef" | b"elifndef") => Directive::Else,
            Some(b"endif") => Directive::Endif,
            _ => Directive::Other,
        }
    }

    /// Adds `#if 0` with its group, and the directive that ends that.
    fn disabled_group(&mut self, hash: Token) -> Result<Token, Refusal> {
        let (start, mut depth) = (hash.span.start as usize, 0);
        loop {
            let token = self.next()?;
            if token.kind == Kind::End {
                return Err(Refusal::new(start, "this '#if' has no '#endif'"));
            } else if !begins_directive(token) {
                continue;
            }
            let words = self.rest_of_directive()?;
            match self.classify(&words) {
                Directive::If | Directive::Disabled => depth += 1,
                Directive::Endif if depth > 0 => depth -= 1,
                closing @ (Directive::Else | Directive::Endif) if depth == 0 => {
                    let closing_start = token.span.start as usize;
                    let blanks = self.text[..closing_start].iter().rev().take_while(|byte| b" \t".contains(byte));
                    let end = closing_start - blanks.count();
                    self.add(
                        PieceKind::Directive(Directive::Disabled),
                        start,
                        end - usize::from(self.text[end - 1] == b'\n'),
                    );
                    self.add(PieceKind::Directive(closing), closing_start, self.lexer.position() as usize);
                    return self.next();
                }
                _ => {}
            }
        }
    }

    fn note_definition(&mut self, words: &[Token]) {
        let [directive, name, parenthesis, body @ ..] = words else { return };
        let has_parameters = parenthesis.kind == Kind::OpenParen && !parenthesis.flags.has(Flags::SPACE);
        if directive.spelling(&self.names) != b"define" || !has_parameters {
            return;
        }
        for word in body {
            match word.kind {
                Kind::Hash => self.macros.quoting.push(name.symbol),
                Kind::Name => self.macros.users.entry(word.symbol).or_default().push(name.symbol),
                _ => {}
            }
        }
    }

    /// Adds the comments before `start`, and then the piece there.
    fn add(&mut self, class: PieceKind, start: usize, end: usize) {
        let (mut at, mut line_breaks) = (self.done, 0);
        while at < start {
            if let Some(comment_end) = lex::end_of_comment(self.text, at, rules()) {
                self.push(PieceKind::Comment, at, comment_end, std::mem::take(&mut line_breaks));
                at = comment_end;
            } else if let Some(length) = lex::splice_length(self.text, at) {
                at += length;
            } else {
                line_breaks = (line_breaks + u8::from(self.text[at] == b'\n')).min(2);
                at += 1;
            }
        }
        self.push(class, start, end, line_breaks);
    }

    fn push(&mut self, class: PieceKind, start: usize, end: usize, line_breaks: u8) {
        let begins_line = self.pieces.is_empty() || matches!(class, PieceKind::Directive(_) | PieceKind::End);
        let (text, column) = (&self.text[start..end], advance(self.column, &self.text[self.done..start]));
        self.pieces.push(Piece {
            class,
            text,
            offset: start,
            column,
            line_breaks: line_breaks.max(begins_line.into()),
            is_apart: start > self.done,
            continues_comment: false,
            quotes_arguments: false,
        });
        (self.done, self.column) = (end, advance(column, text));
    }

    fn finish(mut self) -> Vec<Piece<'a>> {
        let mut quoting = FxHashSet::default();
        while let Some(name) = self.macros.quoting.pop() {
            quoting.insert(name);
            self.macros.quoting.extend(self.macros.users.remove(&name).into_iter().flatten());
        }
        let mut pieces = self.pieces;
        self.calls.into_iter().for_each(|(index, name)| pieces[index].quotes_arguments = quoting.contains(&name));
        for index in 1..pieces.len() - 1 {
            let (above, piece) = (&pieces[index - 1], &pieces[index]);
            let is_alone =
                piece.class == PieceKind::Comment && piece.line_breaks == 1 && pieces[index + 1].line_breaks > 0;
            if is_alone && above.column == piece.column && is_trailing_comment(&pieces, index - 1) {
                (pieces[index].continues_comment, pieces[index].line_breaks) = (true, 0);
            }
        }
        pieces
    }
}
