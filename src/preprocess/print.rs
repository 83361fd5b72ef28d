//! The preprocessor's output as text: `-E`, which compiles to the same program, and `-dM`.

use std::io::Write;

use super::builtin::string_literal;
use super::expand::next_expanded;
use super::macros::{Form, Macro, Macros};
use super::{Language, Preprocessor};
use crate::lex::{self, Flags, Kind, Rules, Token};
use crate::source::{Interner, SourceMap, Span};

/// More blank lines than this are replaced by a marker.
const LONGEST_GAP: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineMarkers {
    Keep,
    /// `-P`.
    Omit,
}

#[derive(Clone, Copy)]
pub enum Move {
    Enter,
    Return,
    Within,
}

/// Something to show before the next token.
pub enum Event {
    /// Reading goes on at this position, in another file or under another name.
    Marker(u32, Move),
    /// The output should reach the line of this `#include`.
    Line(Span),
    Pragma(Span, Vec<u8>),
}

/// Reads the whole unit and gives the expanded text.
pub fn print(pp: &mut Preprocessor, markers: LineMarkers) -> Vec<u8> {
    let mut printer = Printer { out: Vec::new(), markers, line: 0, last_token: None };
    let main = pp.includes.main_file().map(|file| Event::Marker(pp.unit.sources.file(file).start, Move::Within));
    pp.allow_runs();
    pp.events = Some(main.into_iter().collect());
    loop {
        let token = next_expanded(pp);
        for event in pp.events.iter_mut().flat_map(|events| events.drain(..)) {
            printer.event(event, &pp.unit.sources);
        }
        if token.kind == Kind::End {
            printer.end_line();
            return printer.out;
        }
        if token.kind == Kind::Embedded {
            printer.integers(pp.runs()[token.number()].bytes());
            continue;
        }
        // Assembly is made of lines, so there a token never leaves its logical line.
        let may_move = if pp.options.language == Language::Assembly { Flags::LINE_START } else { Flags::SPACING };
        if token.flags.has(may_move) || printer.last_token.is_none() {
            let place = if pp.expansion.pending.is_empty() { token.span } else { pp.expansion.outermost };
            printer.move_to(place, token.flags.has(Flags::LINE_START), &pp.unit.sources);
        }
        printer.token(token, &pp.unit.names, pp.rules);
    }
}

struct Printer {
    out: Vec<u8>,
    markers: LineMarkers,
    /// The source line that the output line being written stands for.
    line: u32,
    /// The kind of the last token on this line, and where in `out` it starts.
    last_token: Option<(Kind, usize)>,
}

impl Printer {
    fn end_line(&mut self) {
        if self.last_token.take().is_some() {
            self.out.push(b'\n');
            self.line = self.line.wrapping_add(1);
        }
    }

    fn event(&mut self, event: Event, sources: &SourceMap) {
        match event {
            Event::Marker(position, movement) => {
                self.marker(Span { start: position, end: position }, movement, sources)
            }
            Event::Line(span) => self.start_line(span, sources),
            Event::Pragma(span, text) => {
                self.start_line(span, sources);
                self.out.extend([b"#pragma ", &text[..], b"\n"].concat());
                self.line = self.line.wrapping_add(1);
            }
        }
    }

    fn marker(&mut self, place: Span, movement: Move, sources: &SourceMap) {
        self.end_line();
        let Some(location) = sources.locate(place) else { return };
        self.line = location.line;
        if self.markers == LineMarkers::Keep {
            let movement = match movement {
                Move::Enter => " 1",
                Move::Return => " 2",
                Move::Within => "",
            };
            let system = if sources.is_system(place) { " 3 4" } else { "" };
            _ = writeln!(self.out, "# {} {}{movement}{system}", location.line, string_literal(location.file));
        }
    }

    fn start_line(&mut self, place: Span, sources: &SourceMap) {
        self.end_line();
        let Some(location) = sources.locate(place) else { return };
        match location.line.checked_sub(self.line) {
            Some(gap @ ..=LONGEST_GAP) if self.markers == LineMarkers::Keep => {
                self.out.extend(std::iter::repeat_n(b'\n', gap as usize));
                self.line = location.line;
            }
            _ => self.marker(place, Move::Within, sources),
        }
    }

    /// Starts a new line, indented as in the source, if `place` is not on the current one.
    fn move_to(&mut self, place: Span, starts_line: bool, sources: &SourceMap) {
        let Some(location) = sources.locate(place) else { return };
        let has_moved = location.line > self.line && self.markers == LineMarkers::Keep;
        if starts_line || has_moved || self.last_token.is_none() {
            self.start_line(place, sources);
            self.out.extend(std::iter::repeat_n(b' ', location.column.min(200) as usize - 1));
        }
    }

    /// A comma comes before and after, so nothing can join the integers at the ends.
    fn integers(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let digits = [b'0' + byte / 100, b'0' + byte / 10 % 10, b'0' + byte % 10, b','];
            self.last_token = Some((Kind::Number, self.out.len()));
            self.out.extend_from_slice(&digits[usize::from(byte < 100) + usize::from(byte < 10)..]);
        }
        self.out.pop();
    }

    fn token(&mut self, token: Token, names: &Interner, rules: Rules) {
        let needs_space = match self.last_token {
            // At the start of a line, a `#` made by a macro would be read as a directive.
            None => token.kind == Kind::Hash && self.out.last() == Some(&b'\n'),
            Some(_) if token.flags.has(Flags::SPACE) => true,

            Some((last, start)) => lex::would_join(&self.out[start..], last, token.spelling(names), rules),
        };
        if needs_space {
            self.out.push(b' ');
        }
        self.last_token = Some((token.kind, self.out.len()));
        self.out.extend_from_slice(token.spelling(names));
    }
}

/// Reads the whole unit and gives a `#define` for each macro that is defined at its end.
pub fn print_macros(pp: &mut Preprocessor) -> Vec<u8> {
    pp.allow_runs();
    while next_expanded(pp).kind != Kind::End {}
    let (mut out, names) = (Vec::new(), &pp.unit.names);
    for definition in pp.macros.current().filter(|it| matches!(it.form, Form::Object | Form::Function { .. })) {
        _ = write!(out, "#define {}", names.text(definition.name));
        if let Form::Function { variadic } = definition.form {
            let name = |&name| if name == pp.macros.words.va_args { "".into() } else { names.text(name) };
            let parameters: Vec<_> = pp.macros.parameters_of(definition).iter().map(name).collect();
            _ = write!(out, "({}{})", parameters.join(","), if variadic { "..." } else { "" });
        }
        out.push(b' ');
        write_body(&mut out, pp.macros.body(definition), definition, &pp.macros, names);
        out.push(b'\n');
    }
    out
}

fn write_body(out: &mut Vec<u8>, mut body: &[Token], definition: &Macro, macros: &Macros, names: &Interner) {
    while let Some(&token) = body.split_off_first() {
        out.extend(token.flags.has(Flags::SPACE).then_some(b' '));
        out.extend(token.flags.has(Flags::STRINGIFY).then_some(b'#'));
        match token.kind {
            Kind::Parameter => out.extend(names.bytes(macros.parameters_of(definition)[token.number()])),
            Kind::VaOpt => {
                out.extend(b"__VA_OPT__(");
                write_body(out, body.split_off(..token.number()).unwrap_or_default(), definition, macros, names);
                out.push(b')');
            }
            _ => out.extend(token.spelling(names)),
        }
        if token.flags.has(Flags::PASTE) {
            out.extend(b" ##");
        }
    }
}
