//! A source file in, the same file tidied out.
//!
//! The formatter sees no headers and expands no macros, so it cannot use the parser. It cuts the text
//! into `pieces`; finds the statements and blocks among them (`structure`) and what each ambiguous
//! operator is (`roles`); decides the gap between each two (`gaps`); and sets each statement on a
//! `page`, wrapping it if it is too long (`wrap`). A wrong guess on the way can only look odd: the
//! result is lexed again, and is given only if its tokens are those of the original (`verify`).

mod braces;
mod gaps;
mod keyword;
mod lines;
mod marks;
mod page;
mod pieces;
mod roles;
mod saved;
mod structure;
mod verify;
mod wrap;

use std::sync::Arc;

use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::{Dialect, Standard};
use crate::lex::Rules;
use crate::source::{SourceMap, Span, Text};
use saved::SavedForm;

const LINE_WIDTH: usize = 100;
const INDENT: usize = 4;

/// Some line breaks, such as those in a table, are kept, so one that a pass makes can change what the
/// next decides. Nearly every file is settled by its first pass.
const MAX_PASSES: usize = 8;

pub struct Formatted {
    /// In the encoding, and with the line ends, of the original.
    pub bytes: Vec<u8>,
    /// Where in the original the first change is, if there is any.
    pub first_change: Option<Span>,
}

/// Why a text cannot be formatted, and at which of its bytes.
struct Refusal {
    offset: usize,
    reason: String,
}

impl Refusal {
    fn new(offset: usize, reason: impl Into<String>) -> Self {
        Self { offset, reason: reason.into() }
    }
}

/// Adds the file to `sources`, which the spans of the outcome refer to.
pub fn format(name: &str, saved: &[u8], sources: &mut SourceMap) -> Result<Formatted, Box<Diagnostic>> {
    let original = Arc::new(Text::new(saved.to_vec(), false));
    let file = sources.add_file(name.into(), original.clone(), Span::NONE, false).expect("one file has room");
    let (start, end) = (sources.file(file).start, sources.file(file).end());
    let span = |offset: usize| Span { start: start + offset as u32, end: end.min(start + offset as u32 + 1) };
    let (bytes, tidy) = format_saved(saved, &original).map_err(|Refusal { offset, reason }| {
        Diagnostic::new(codes::CANNOT_FORMAT, span(offset), format!("cannot format this file: {reason}"))
    })?;
    let common = original.bytes().iter().zip(tidy.bytes()).take_while(|(old, new)| old == new).count();
    Ok(Formatted { first_change: (bytes != saved).then(|| span(common)), bytes })
}

/// The bytes to save, and the text that they are read as.
fn format_saved(saved: &[u8], original: &Arc<Text>) -> Result<(Vec<u8>, Arc<Text>), Refusal> {
    let form = SavedForm::of(saved).ok_or_else(|| Refusal::new(0, "it is not valid UTF-16"))?;
    let bytes = form.save(settle(original)?.bytes());
    let tidy = Arc::new(Text::new(bytes.clone(), false));
    if bytes != saved {
        verify::same_program(original, &tidy)?;
    }
    Ok((bytes, tidy))
}

/// Tidies until nothing changes, so that formatting the result again cannot change it either.
fn settle(original: &Arc<Text>) -> Result<Arc<Text>, Refusal> {
    let mut text = original.clone();
    for pass in 0..MAX_PASSES {
        match tidy(&text) {
            Ok(next) if next == text.bytes() => return Ok(text),
            Ok(next) => text = Arc::new(Text::new(next, false)),
            Err(refusal) if pass == 0 => return Err(refusal),
            Err(_) => break,
        }
    }
    Err(Refusal::new(0, "its layout does not settle"))
}

fn tidy(text: &Arc<Text>) -> Result<Vec<u8>, Refusal> {
    let pieces = pieces::split(text)?;
    let marks = structure::mark(&pieces)?;
    let roles = roles::assign(&pieces, &marks);
    let gaps = gaps::decide(&pieces, &marks, &roles);
    let mut setter = wrap::Setter::new(&pieces, &marks, &gaps);
    lines::divide(&pieces, &marks).into_iter().for_each(|line| setter.set(line));
    Ok(setter.finish())
}

/// The newest dialect has the longest tokens, so what is kept whole in it is kept whole in all.
fn dialect() -> Dialect {
    Dialect { standard: Standard::C23, ..Dialect::default() }
}

fn rules() -> Rules {
    Rules::new(dialect())
}
