//! The files and macro expansions of a unit, and the way from a span back to a line and column.
//!
//! Files take positions from 1 upwards, and expansions from [`FIRST_EXPANDED`] upwards. An expansion
//! takes as many positions as the macro's body has bytes, so a position in it also tells which
//! token of the definition it came from. Tokens of a macro's arguments keep their own positions.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Span, Symbol, Text};

const FIRST_EXPANDED: u32 = 1 << 31;
/// A position is followed out through this many macro uses before the table of outermost uses is made.
const SHORT_CHAIN: usize = 32;

/// One inclusion of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileId(u32);

pub struct File {
    pub name: Arc<str>,
    pub text: Arc<Text>,
    /// The position of the first byte.
    pub start: u32,
    /// The `#include` that led here, or [`Span::NONE`].
    pub included_at: Span,
    is_system: bool,
    marks: Vec<LineMark>,
}

/// What `#line`, a line marker or `#pragma GCC system_header` says of the text from `position` on.
struct LineMark {
    position: u32,
    /// Added to the physical line number, with wrapping.
    line_shift: u32,
    name: Arc<str>,
    is_system: bool,
}

#[derive(Clone, Copy)]
pub struct Expansion {
    pub name: Symbol,
    /// The macro's name and arguments where it was used.
    pub used_at: Span,
    start: u32,
    /// The position of the body in the definition.
    body: u32,
}

/// A presumed place, as `#line` leaves it. Lines and columns count from 1, columns in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

#[derive(Default)]
pub struct SourceMap {
    files: Vec<File>,
    expansions: Vec<Expansion>,
    /// For each expansion, where the ends of its use lie in the files. Filled only as far as a long chain has needed.
    outermost_uses: Mutex<Vec<Span>>,
    file_positions: u32,
    expanded_positions: u32,
}

impl File {
    fn mark_at(&self, position: u32) -> Option<&LineMark> {
        self.marks[..self.marks.partition_point(|mark| mark.position <= position)].last()
    }

    pub fn is_system_at(&self, position: u32) -> bool {
        self.mark_at(position).map_or(self.is_system, |mark| mark.is_system)
    }

    pub fn name_at(&self, position: u32) -> &Arc<str> {
        self.mark_at(position).map_or(&self.name, |mark| &mark.name)
    }

    pub fn locate(&self, position: u32) -> Location<'_> {
        let (line, column) = self.text.line_and_column(position - self.start);
        match self.mark_at(position) {
            Some(mark) => Location { file: &mark.name, line: line.wrapping_add(mark.line_shift), column },
            None => Location { file: &self.name, line, column },
        }
    }

    /// The text from the start of its line up to `position`.
    pub fn line_before(&self, position: u32) -> Cow<'_, str> {
        let offset = (position - self.start) as usize;
        let bytes = &self.text.bytes()[self.text.line_around(offset).start..offset];
        // The strict check is many times faster, which counts on a generated line of megabytes.
        str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
    }

    /// The position just after the last byte.
    pub fn end(&self) -> u32 {
        self.start + self.text.bytes().len() as u32
    }
}

impl Expansion {
    /// The position in the macro's definition that `position`, in this expansion, came from.
    pub fn in_definition(&self, position: u32) -> u32 {
        self.body + (position - self.start)
    }
}

/// Takes `length` positions and one for the end from a half of the space, of which `used` are gone.
fn reserve(used: &mut u32, length: usize) -> Option<u32> {
    let first = *used;
    *used = u32::try_from(first as usize + length + 1).ok().filter(|&total| total < FIRST_EXPANDED - 1)?;
    Some(first)
}

impl SourceMap {
    /// `None` when the unit has run out of positions.
    pub fn add_file(&mut self, name: Arc<str>, text: Arc<Text>, included_at: Span, is_system: bool) -> Option<FileId> {
        let start = 1 + reserve(&mut self.file_positions, text.bytes().len())?;
        self.files.push(File { name, text, start, included_at, is_system, marks: Vec::new() });
        Some(FileId(self.files.len() as u32 - 1))
    }

    /// Records a use of the macro defined as `body`, and gives the position of the copy of `body`.
    #[inline]
    pub fn add_expansion(&mut self, name: Symbol, used_at: Span, body: Span) -> Option<u32> {
        let start = FIRST_EXPANDED + reserve(&mut self.expanded_positions, (body.end - body.start) as usize)?;
        self.expansions.push(Expansion { name, used_at, start, body: body.start });
        Some(start)
    }

    /// Makes the line that starts at `position` line `line` of `name`. Marks come in order.
    pub fn mark_line(&mut self, file: FileId, position: u32, line: u32, name: Arc<str>, is_system: bool) {
        let file = &mut self.files[file.0 as usize];
        let (physical, _) = file.text.line_and_column(position - file.start);
        file.marks.push(LineMark { position, line_shift: line.wrapping_sub(physical), name, is_system });
    }

    /// The total length of the files so far.
    pub fn size(&self) -> usize {
        self.file_positions as usize
    }

    pub fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }

    /// The file that holds `position`, which is not in an expansion.
    pub fn file_at(&self, position: u32) -> Option<&File> {
        let file = self.files[..self.files.partition_point(|file| file.start <= position)].last()?;
        (position <= file.end()).then_some(file)
    }

    pub fn expansion_at(&self, position: u32) -> Option<&Expansion> {
        self.expansion_index(position).map(|index| &self.expansions[index])
    }

    fn expansion_index(&self, position: u32) -> Option<usize> {
        if position < FIRST_EXPANDED {
            return None;
        }
        self.expansions.partition_point(|expansion| expansion.start <= position).checked_sub(1)
    }

    /// The text of one file that stands for `span`: a macro's whole use in place of its tokens.
    /// If the two ends cannot be joined, the result is empty and at the start.
    pub fn outermost(&self, span: Span) -> Span {
        let start = self.outermost_start(span.start);
        let end = self.follow_out(span.end, |used_at| used_at.end);
        let joins = self.file_at(start).is_some_and(|file| (start..=file.end()).contains(&end));
        Span { start, end: if joins { end } else { start } }
    }

    fn outermost_start(&self, position: u32) -> u32 {
        self.follow_out(position, |used_at| used_at.start)
    }

    /// Moves `position` to one end of each enclosing macro use in turn, until it is in a file.
    #[inline]
    fn follow_out(&self, mut position: u32, end_of: fn(Span) -> u32) -> u32 {
        for _ in 0..SHORT_CHAIN {
            let Some(expansion) = self.expansion_at(position) else { return position };
            position = end_of(expansion.used_at);
        }
        self.expansion_index(position).map_or(position, |index| end_of(self.outermost_use(index)))
    }

    #[cold]
    fn outermost_use(&self, index: usize) -> Span {
        let mut uses = self.outermost_uses.lock().unwrap_or_else(PoisonError::into_inner);
        // A use lies in a file or in earlier expansions, so each entry follows from those before it.
        for &Expansion { used_at, .. } in self.expansions.get(uses.len()..=index).unwrap_or_default() {
            let start = self.expansion_index(used_at.start).map_or(used_at.start, |outer| uses[outer].start);
            let end = self.expansion_index(used_at.end).map_or(used_at.end, |outer| uses[outer].end);
            uses.push(Span { start, end });
        }
        uses[index]
    }

    /// What is written at `span`, if that lies in one file and neither end is in a macro.
    pub fn text(&self, span: Span) -> Option<&[u8]> {
        let file = self.file_at(span.start)?;
        file.text.bytes().get((span.start - file.start) as usize..span.end.checked_sub(file.start)? as usize)
    }

    /// Where `span` starts, or the outermost macro use that it came from.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        let position = self.outermost_start(span.start);
        Some(self.file_at(position)?.locate(position))
    }

    /// Whether `span`, or the outermost macro use that it came from, is in a system header.
    pub fn is_system(&self, span: Span) -> bool {
        self.is_system_position(self.outermost_start(span.start))
    }

    /// Whether `span` starts in the body of a macro that a system header defined.
    pub fn is_from_system_macro(&self, span: Span) -> bool {
        self.expansion_at(span.start).is_some_and(|macro_use| self.is_system_position(macro_use.body))
    }

    fn is_system_position(&self, position: u32) -> bool {
        self.file_at(position).is_some_and(|file| file.is_system_at(position))
    }

    /// Whether either end of `span` came from the body of a macro.
    pub fn is_from_macro(&self, span: Span) -> bool {
        span.start.max(span.end) >= FIRST_EXPANDED
    }

    /// A key that sorts spans in the order in which the preprocessor met them.
    pub fn reading_order(&self, span: Span) -> Vec<u32> {
        let mut key = Vec::new();
        let mut position = self.outermost_start(span.start);
        while let Some(file) = self.file_at(position) {
            key.push(position);
            position = self.outermost_start(file.included_at.start);
        }
        key.reverse();
        key
    }
}
