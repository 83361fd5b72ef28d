//! Sets each line on the page, wrapping it if it is too long.
//!
//! A run of pieces that does not fit is cut at its loosest operators, and the parts fill the rows; a part that
//! fits no row is cut in turn. With no operator left, the run's brackets are entered. Their contents line up
//! after the bracket, or hang on the next row where that is too far right.

use std::ops::Range;

use super::gaps::{Gap, Split};
use super::keyword::Keyword;
use super::lines::Line;
use super::marks::{Mark, Part};
use super::page::{Page, width};
use super::pieces::{Piece, PieceKind, is_trailing_comment};
use super::{INDENT, LINE_WIDTH};
use crate::lex::Kind;

/// The columns at which new rows begin.
#[derive(Clone, Copy)]
struct Margins {
    /// After an operator or a comma.
    wrap: usize,
    /// After a bracket or an `=` whose contents do not line up with it.
    hang: usize,
}

impl Margins {
    fn at(column: usize) -> Self {
        Self { wrap: column, hang: column + INDENT }
    }
}

pub struct Setter<'a> {
    pieces: &'a [Piece<'a>],
    marks: &'a [Mark],
    gaps: &'a [Gap],
    /// The width of everything before each piece's gap, on one row. A forced break counts as too wide for any.
    widths: Vec<usize>,
    /// For each opening bracket, the closing one, if it is in the same line.
    closers: Vec<Option<usize>>,
    line_end: usize,
    page: Page<'a>,
}

impl<'a> Setter<'a> {
    pub fn new(pieces: &'a [Piece<'a>], marks: &'a [Mark], gaps: &'a [Gap]) -> Self {
        let mut widths = vec![0];
        for (index, (piece, gap)) in pieces.iter().zip(gaps).enumerate() {
            let own = if is_trailing_comment(pieces, index) { 0 } else { gap_width(*gap) + width(piece.text) };
            widths.push(widths[index] + own);
        }
        Self { pieces, marks, gaps, widths, closers: vec![None; pieces.len()], line_end: 0, page: Page::default() }
    }

    pub fn finish(self) -> Vec<u8> {
        self.page.finish()
    }

    pub fn set(&mut self, line: Line) {
        let (range, indent) = (line.pieces, line.level * INDENT);
        self.line_end = range.end;
        self.pair_brackets(range.clone());
        self.page.break_row(indent, line.follows_blank);
        let mut margins = Margins { wrap: indent + INDENT, hang: indent + INDENT };
        if self.pieces[range.start].class == PieceKind::Keyword(Keyword::Return) {
            margins.wrap = indent + "return ".len();
        }
        self.run(range, margins, 0);
    }

    /// Within one line, brackets that the branches of an `#if` repeat may be left without a partner.
    fn pair_brackets(&mut self, range: Range<usize>) {
        let mut open = Vec::new();
        for index in range.clone().filter(|&index| !self.marks[index].part.is_block()) {
            match self.pieces[index].class {
                PieceKind::Punctuator(Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace) => open.push(index),
                PieceKind::Punctuator(Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace) => {
                    open.pop().into_iter().for_each(|opener| self.closers[opener] = Some(index));
                }
                _ => {}
            }
        }
    }

    /// Writes one piece. If the row must end before it, the next begins at `margin`.
    fn put(&mut self, index: usize, margin: usize) {
        let piece = &self.pieces[index];
        let ends_line = piece.class == PieceKind::Comment && index + 1 == self.line_end;
        if (is_trailing_comment(self.pieces, index) || ends_line && piece.line_breaks == 0) && !self.page.is_row_empty()
        {
            return self.page.write_trailing(piece);
        }
        if self.gaps[index].must_break && !self.page.is_row_empty() {
            self.break_before(index, margin);
        }
        self.page.write(piece, self.gaps[index].space);
    }

    fn break_before(&mut self, index: usize, margin: usize) {
        let follows_blank = self.gaps[index].must_break && self.pieces[index].line_breaks > 1;
        self.page.break_row(margin, follows_blank && !self.marks[index - 1].part.is_list());
    }

    /// The width of `range` on one row, without the gap before it.
    fn width(&self, range: &Range<usize>) -> usize {
        (self.widths[range.end] - self.widths[range.start]).saturating_sub(gap_width(self.gaps[range.start]))
    }

    /// The column in which the piece at `index` would start if it were written now.
    fn start_column(&self, index: usize) -> usize {
        self.page.column() + if self.page.is_row_empty() { 0 } else { gap_width(self.gaps[index]) }
    }

    /// `tail` is the width of what must follow on the same row.
    fn fits(&self, range: &Range<usize>, tail: usize) -> bool {
        self.start_column(range.start) + self.width(&self.up_to_last_token(range)) + tail <= LINE_WIDTH
    }

    /// Comments and directives at the end of a run are no reason to cut it.
    fn up_to_last_token(&self, range: &Range<usize>) -> Range<usize> {
        range.start..range.clone().rfind(|&index| self.pieces[index].is_token()).unwrap_or(range.start) + 1
    }

    /// The pieces of `range` that are in none of its brackets.
    fn outer(&self, range: &Range<usize>) -> impl Iterator<Item = usize> {
        let after = |&index: &usize| Some(self.closers[index].unwrap_or(index) + 1).filter(|&next| next < range.end);
        std::iter::successors(Some(range.start), after)
    }

    /// Cuts `range` at the loosest of its splits.
    fn parts(&self, range: &Range<usize>) -> (Option<Split>, Vec<Range<usize>>) {
        let loosest = self.outer(range).skip(1).filter_map(|index| self.gaps[index].split).min();
        let cuts = self.outer(range).skip(1).filter(|&index| loosest.is_some() && self.gaps[index].split == loosest);
        let bounds: Vec<_> = [range.start].into_iter().chain(cuts).chain([range.end]).collect();
        (loosest, bounds.windows(2).map(|pair| pair[0]..pair[1]).collect())
    }

    /// The longest row that `range` needs if it is cut once, and wherever it must be.
    fn widest_row(&self, range: &Range<usize>, tail: usize) -> usize {
        let mut starts: Vec<_> = self.parts(range).1.iter().map(|part| part.start).collect();
        starts.extend(range.clone().skip(1).filter(|&index| self.gaps[index].must_break));
        starts.push(range.end);
        starts.sort_unstable();
        let rows = starts.windows(2).filter(|pair| pair[0] < pair[1] && self.pieces[pair[0]].is_token());
        rows.map(|pair| self.width(&(pair[0]..pair[1])) + if pair[1] == range.end { tail } else { 0 })
            .max()
            .unwrap_or(0)
    }

    fn run(&mut self, range: Range<usize>, margins: Margins, tail: usize) {
        let range = self.lead_in(range, margins.wrap);
        if self.fits(&range, tail) {
            return range.for_each(|index| self.put(index, margins.wrap));
        }
        let (range, end) = (self.up_to_last_token(&range), range.end);
        let lead_out = range.end..end;
        match self.parts(&range) {
            (None, _) => self.brackets(range, margins, tail),
            (Some(Split::Assignment), parts) if parts.len() == 2 => {
                self.assignment(&parts[0], &parts[1], margins, tail)
            }
            (Some(split), parts) => self.fill(parts, split, margins, tail),
        }
        lead_out.for_each(|index| self.put(index, margins.wrap));
    }

    /// Writes the comments and directives that have rows of their own at the start of `range`, and gives the rest.
    fn lead_in(&mut self, mut range: Range<usize>, margin: usize) -> Range<usize> {
        loop {
            if self.gaps[range.start].must_break && !self.page.is_row_empty() {
                self.break_before(range.start, margin);
            }
            let next = range.start + 1;
            let ends_row = next < range.end && (self.gaps[next].must_break || self.pieces[next].continues_comment);
            if self.pieces[range.start].is_token() || !ends_row {
                return range;
            }
            self.put(range.start, margin);
            range.start = next;
        }
    }

    fn fill(&mut self, parts: Vec<Range<usize>>, split: Split, margins: Margins, tail: usize) {
        let (count, mut last_was_cut) = (parts.len(), false);
        for (nth, part) in parts.into_iter().enumerate() {
            let tail = if nth + 1 == count { tail } else { 0 };
            let begins_row = nth > 0 && (last_was_cut || !self.fits(&part, tail));
            if begins_row {
                self.break_before(part.start, margins.wrap);
            }
            let part = self.lead_in(part, margins.wrap);
            last_was_cut = !self.fits(&part, tail);
            // A deeper operator is indented further, so that it is not taken for another of these parts.
            let is_strings = last_was_cut && matches!(self.parts(&part).0, Some(Split::Adjacent) | None);
            let wrap = margins.wrap
                + if is_strings || matches!(split, Split::Clause | Split::Alternative) { 0 } else { INDENT };
            self.run(part, Margins { wrap, hang: if begins_row { margins.wrap + INDENT } else { margins.hang } }, tail);
        }
    }

    fn assignment(&mut self, target: &Range<usize>, value: &Range<usize>, margins: Margins, tail: usize) {
        self.run(target.clone(), margins, 0);
        let is_list = self.outer(value).any(|index| self.marks[index].part == Part::List);
        let column = self.start_column(value.start);
        let is_cut = self.parts(value).0.is_some();
        let hangs = match is_list {
            _ if self.gaps[value.start].must_break => true,
            true => false,
            false if self.fits(value, tail) => false,
            false if margins.hang + self.width(value) + tail <= LINE_WIDTH => true,
            false if is_cut => self.is_better_hung(value, column, margins.hang, tail),
            false => {
                column > margins.hang + INDENT
                    && self.page.column() + self.tail_from(value.start, value.end, tail) > LINE_WIDTH
            }
        };
        if hangs {
            let is_brace = self.marks[value.start].part == Part::List;
            self.break_before(value.start, if is_brace { margins.hang - INDENT } else { margins.hang });
        }
        let inner = if hangs { Margins::at(margins.hang) } else { Margins { wrap: column, ..margins } };
        self.run(value.clone(), if is_list { margins } else { inner }, tail);
    }

    fn is_better_hung(&self, range: &Range<usize>, column: usize, hang: usize, tail: usize) -> bool {
        let widest = self.widest_row(range, tail);
        column > hang + INDENT
            && column + widest > LINE_WIDTH
            && (hang + widest <= LINE_WIDTH || column > LINE_WIDTH / 2)
    }

    /// Sets a run that has no splits outside its brackets.
    fn brackets(&mut self, range: Range<usize>, margins: Margins, tail: usize) {
        for index in self.outer(&range).collect::<Vec<_>>() {
            self.put(index, margins.wrap);
            let Some(closer) = self.closers[index] else { continue };
            let (inside, tail) = (index + 1..closer, self.tail_from(closer, range.end, tail));
            let (indent, is_list) = (self.page.indent(), self.marks[index].part.is_list() && !inside.is_empty());
            if is_list && !self.fits(&(inside.start..closer + 1), tail.saturating_sub(1)) {
                self.list(index, inside);
            } else {
                self.enclosed(index, inside, margins, tail);
            }
            self.put(closer, indent);
        }
    }

    /// Whether the bracket at `index` holds arguments, parameters or a list, and so may be the end of a row.
    fn can_hang(&self, index: usize) -> bool {
        let follows_callee = self.marks[index].previous.is_some_and(|previous| {
            self.pieces[previous].class == PieceKind::Name || self.pieces[previous].is(Kind::CloseParen)
        });
        self.marks[index].part.is_list() || self.pieces[index].is(Kind::OpenParen) && follows_callee
    }

    /// The width from `start` to the next place where the row could end.
    fn tail_from(&self, start: usize, end: usize, tail: usize) -> usize {
        let mut total = 0;
        for index in start..end {
            if self.gaps[index].must_break || total > LINE_WIDTH {
                return total;
            }
            total += self.widths[index + 1] - self.widths[index];
            if self.closers[index].is_some_and(|closer| closer > index + 1) && self.can_hang(index) {
                return total;
            }
        }
        total + tail
    }

    fn enclosed(&mut self, opener: usize, inside: Range<usize>, margins: Margins, tail: usize) {
        let column = self.page.column();
        let has_comment = is_trailing_comment(self.pieces, inside.start) || self.gaps[inside.start].must_break;
        let inside = self.put_trailing_comments(inside);
        if inside.is_empty() {
            return;
        }
        let hangs = has_comment
            || !self.fits(&inside, tail)
                && self.can_hang(opener)
                && self.is_better_hung(&inside, column, margins.hang, tail);
        if hangs {
            self.break_before(inside.start, margins.hang);
        }
        self.run(inside, Margins::at(if hangs { margins.hang } else { column }), tail);
    }

    fn put_trailing_comments(&mut self, mut range: Range<usize>) -> Range<usize> {
        while !range.is_empty() && is_trailing_comment(self.pieces, range.start) {
            self.put(range.start, 0);
            range.start += 1;
        }
        range
    }

    /// Gives the braces rows of their own. The author's rows are kept. Where there are none, plain values
    /// fill the rows, and others take one each.
    fn list(&mut self, opener: usize, inside: Range<usize>) {
        let indent = self.page.indent();
        let inside = self.put_trailing_comments(inside);
        if !inside.is_empty() {
            let margins = Margins::at(indent + INDENT);
            let (split, parts) = self.parts(&inside);
            let items = if split == Some(Split::Comma) { parts } else { vec![inside.clone()] };
            let is_compound = |item: &Range<usize>| {
                [Kind::OpenBrace, Kind::Dot, Kind::OpenBracket].iter().any(|&kind| self.pieces[item.start].is(kind))
            };
            let has_rows = items.iter().any(|item| self.gaps[item.start].must_break);
            if !has_rows && (self.marks[opener].part == Part::Enumerators || items.iter().any(is_compound)) {
                for item in items {
                    self.break_before(item.start, margins.wrap);
                    self.fill(vec![item], Split::Comma, margins, 0);
                }
            } else {
                self.break_before(inside.start, margins.wrap);
                self.fill(items, Split::Comma, margins, 0);
            }
        }
        self.page.break_row(indent, false);
    }
}

fn gap_width(gap: Gap) -> usize {
    if gap.must_break { LINE_WIDTH + 1 } else { gap.space.into() }
}
