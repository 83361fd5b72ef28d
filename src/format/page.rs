//! The text being written. It holds back rows with trailing comments, so that neighbours' comments can line up.

use super::LINE_WIDTH;
use super::pieces::{Piece, PieceKind};

const TAB_WIDTH: usize = 8;

/// The column that `text` ends in, if it starts in `column`.
pub fn advance(column: usize, text: &[u8]) -> usize {
    text.iter().fold(column, |column, byte| match byte {
        b'\n' => 0,
        b'\t' => (column + 1).next_multiple_of(TAB_WIDTH),
        // These continue a character in UTF-8.
        0x80..=0xBF => column,
        _ => column + 1,
    })
}

/// The width of the first line of `text`.
pub fn width(text: &[u8]) -> usize {
    advance(0, &text[..memchr::memchr(b'\n', text).unwrap_or(text.len())])
}

#[derive(Default)]
struct Row<'a> {
    text: Vec<u8>,
    column: usize,
    comment: Option<&'a Piece<'a>>,
}

#[derive(Default)]
pub struct Page<'a> {
    out: Vec<u8>,
    /// Finished rows whose comments will share a column.
    held: Vec<Row<'a>>,
    /// The least and the greatest column that suits all of those comments.
    comment_columns: (usize, usize),
    row: Row<'a>,
    indent: usize,
    follows_blank: bool,
}

impl<'a> Page<'a> {
    pub fn column(&self) -> usize {
        if self.is_row_empty() { self.indent } else { self.row.column }
    }

    pub fn indent(&self) -> usize {
        self.indent
    }

    pub fn is_row_empty(&self) -> bool {
        self.row.text.is_empty() && self.row.comment.is_none()
    }

    /// On a row that is still empty, only changes the indentation.
    pub fn break_row(&mut self, indent: usize, follows_blank: bool) {
        self.end_row();
        self.indent = indent;
        self.follows_blank |= follows_blank;
    }

    pub fn write(&mut self, piece: &Piece, space: bool) {
        let padding = match piece.class {
            PieceKind::Directive(_) => 0,
            _ if self.is_row_empty() => self.indent,
            _ => space.into(),
        };
        if std::mem::take(&mut self.follows_blank) {
            self.release();
            self.out.push(b'\n');
        }
        let Row { text, column, .. } = &mut self.row;
        let start = text.len();
        text.resize(start + padding, b' ');
        match piece.class {
            PieceKind::Comment => write_comment(text, piece, *column + padding),
            _ => text.extend_from_slice(piece.text),
        }
        *column = advance(*column, &text[start..]);
    }

    /// A second one goes under the first.
    pub fn write_trailing(&mut self, comment: &'a Piece<'a>) {
        if self.row.comment.is_some() {
            self.end_row();
        }
        self.row.comment = Some(comment);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.end_row();
        self.release();
        self.out
    }

    fn end_row(&mut self) {
        if self.is_row_empty() {
            return;
        }
        let Some(comment) = self.row.comment else {
            self.release();
            self.out.append(&mut self.row.text);
            self.out.push(b'\n');
            self.row.column = 0;
            return;
        };
        let least = self.row.column + 1;
        let greatest = LINE_WIDTH.saturating_sub(width(comment.text.trim_ascii_end())).max(least);
        let shared = (self.comment_columns.0.max(least), self.comment_columns.1.min(greatest));
        if !self.held.is_empty() && shared.0 <= shared.1 {
            self.comment_columns = shared;
        } else if !self.row.text.is_empty() {
            self.release();
            self.comment_columns = (least, greatest);
        }
        self.held.push(std::mem::take(&mut self.row));
    }

    fn release(&mut self) {
        let column = self.comment_columns.0;
        for row in self.held.drain(..) {
            self.out.extend(row.text);
            self.out.resize(self.out.len() + column - row.column, b' ');
            row.comment.into_iter().for_each(|comment| write_comment(&mut self.out, comment, column));
            self.out.push(b'\n');
        }
    }
}

/// Moves the later lines of a comment as far as its first has moved, or as far as they can go together.
fn write_comment(out: &mut Vec<u8>, comment: &Piece, column: usize) {
    let lines = || comment.text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
    let indentation = |line: &[u8]| advance(0, &line[..line.len() - line.trim_ascii_start().len()]);
    let least = lines().skip(1).filter(|line| !line.is_empty()).map(indentation).min().unwrap_or(0);
    let new_least = (least + column).saturating_sub(comment.column);
    // Spaces after a line splice could come between the `*` and the `/` that end the comment.
    let stays = new_least == least || lines().any(|line| line.ends_with(b"\\"));
    for (number, line) in lines().enumerate() {
        out.extend((number > 0).then_some(b'\n'));
        if number == 0 || stays || line.is_empty() {
            out.extend_from_slice(line);
        } else {
            out.resize(out.len() + indentation(line) - least + new_least, b' ');
            out.extend_from_slice(line.trim_ascii_start());
        }
    }
}
