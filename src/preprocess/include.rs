//! The stack of open files: the first ones of a unit, `#include`, and the end of a file.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::expand::{next_expanded, put_back};
use super::files::{self, Entry};
use super::headers::{Found, HeaderId};
use super::print::{Event, Move};
use super::{Definition, Language, Options, Preprocessor, conditional, directive};
use crate::diagnostics::{Diagnostic, codes, most_similar};
use crate::lex::{Flags, Kind, Lexer};
use crate::source::{FileId, Span, Text};
use crate::target::macros;

const DEPTH_LIMIT: usize = 200;
/// Headers that each include the next twice would otherwise take for ever within the depth limit.
const COUNT_LIMIT: usize = 1_000_000;

struct OpenFile {
    file: FileId,
    /// `None` for the main file and the text that stands for the command line.
    found: Option<Found>,
    /// Where `"name"` is looked for first; `None` in an embedded header.
    folder: Option<PathBuf>,
    first_token: u32,
    outer_conditionals: usize,
    /// The reader to go back to.
    outer: Lexer,
}

#[derive(Default)]
pub struct Stack {
    open: Vec<OpenFile>,
    entered: usize,
}

impl Stack {
    pub fn depth(&self) -> usize {
        self.open.len().saturating_sub(1)
    }

    pub fn main_file(&self) -> Option<FileId> {
        self.open.first().map(|open| open.file)
    }

    pub fn current_file(&self) -> Option<FileId> {
        self.open.last().map(|open| open.file)
    }

    pub fn current_header(&self) -> Option<HeaderId> {
        Some(self.open.last()?.found?.header)
    }

    pub fn current_folder(&self) -> Option<&Path> {
        self.open.last()?.folder.as_deref()
    }

    pub fn is_first_token(&self, position: u32) -> bool {
        self.open.last().is_some_and(|open| open.first_token == position)
    }

    /// How many conditionals were open when the current file began.
    pub fn outer_conditionals(&self) -> usize {
        self.open.last().map_or(0, |open| open.outer_conditionals)
    }
}

/// Opens the main file and, above it, text that defines the predefined and command-line macros.
pub fn start(pp: &mut Preprocessor, path: &Path, source: Cow<'static, [u8]>) {
    let mut texts: Vec<(Arc<str>, Text, &Path)> = Vec::new();
    if pp.options.language != Language::Preprocessed {
        let is_assembly = pp.options.language == Language::Assembly;
        let predefined = macros::predefined(&pp.unit.target, pp.unit.dialect, pp.options.code_model, is_assembly);
        texts.push(("<built-in>".into(), Text::new(predefined.into_bytes(), false), Path::new("")));
        texts.push(("<command-line>".into(), Text::new(command_line(pp.options), false), Path::new("")));
    }
    let trigraphs = pp.headers.trigraphs && pp.options.language == Language::C;
    texts.push((path.to_string_lossy().into(), Text::new(source, trigraphs), path.parent().unwrap_or(path)));
    // They take positions in the order in which they are read, which is the reverse of the stack's.
    let mut files = Vec::new();
    for (name, text, folder) in texts {
        let is_system = &*name == "<built-in>";
        files.extend(add_file(pp, name, Arc::new(text), Span::NONE, is_system).map(|file| (file, folder)));
    }
    for (file, folder) in files.into_iter().rev() {
        enter(pp, file, None, Some(folder.into()));
    }
}

fn command_line(options: &Options) -> Vec<u8> {
    let mut text = Vec::new();
    for definition in &options.definitions {
        let line = match definition {
            Definition::Define(written) => {
                let (name, body) = written.split_once('=').unwrap_or((written, "1"));
                format!("#define {name} {body}")
            }
            Definition::Undefine(name) => format!("#undef {name}"),
        };
        let line = line.lines().next().unwrap_or_default();
        // The comment keeps a final backslash from splicing the next definition on.
        text.extend([line, if line.trim_end().ends_with('\\') { "/**/\n" } else { "\n" }].concat().bytes());
    }
    for path in &options.forced_includes {
        text.extend([b"#include \"", path.as_os_str().as_bytes(), b"\"\n"].concat());
    }
    text
}

fn add_file(pp: &mut Preprocessor, name: Arc<str>, text: Arc<Text>, at: Span, is_system: bool) -> Option<FileId> {
    let beginning = &text.bytes()[..text.bytes().len().min(512)];
    if memchr::memchr(0, beginning).is_some() && beginning.iter().any(|byte| matches!(byte, 1..=6)) {
        pp.halt(Diagnostic::new(codes::NOT_TEXT, at, format!("'{name}' is a binary file, not C source")));
        return None;
    }
    let file = pp.unit.sources.add_file(name, text, at, is_system);
    if file.is_none() {
        pp.halt(Diagnostic::new(codes::PREPROCESSOR_LIMIT, at, "the source and its headers are larger than 2 GB"));
    }
    file
}

fn enter(pp: &mut Preprocessor, file: FileId, found: Option<Found>, folder: Option<PathBuf>) {
    if pp.halted {
        return;
    }
    let source = pp.unit.sources.file(file);
    let outer = std::mem::replace(&mut pp.lexer, Lexer::new(source.text.clone(), source.start, pp.rules));
    pp.record(Event::Marker(pp.lexer.position(), Move::Enter));
    pp.lexer.peek();
    let (first_token, outer_conditionals) = (pp.lexer.position(), pp.conditionals.len());
    pp.includes.open.push(OpenFile { file, found, folder, first_token, outer_conditionals, outer });
    pp.includes.entered += 1;
}

/// At the end of a file, goes back to the one that included it. False if there is none.
#[inline(never)]
pub fn leave(pp: &mut Preprocessor) -> bool {
    if let Some(span) = pp.lexer.open_comment {
        pp.halt(Diagnostic::new(codes::UNTERMINATED_COMMENT, span, "unterminated comment").help("close it with '*/'"));
    }
    conditional::expect_closed(pp, pp.includes.outer_conditionals());
    if pp.halted || pp.includes.depth() == 0 {
        return false;
    }
    let Some(closed) = pp.includes.open.pop() else { return false };
    pp.lexer = closed.outer;
    pp.record(match (closed.found, pp.includes.current_file()) {
        (None, Some(file)) => Event::Marker(pp.unit.sources.file(file).start, Move::Within),
        _ => Event::Marker(pp.lexer.next_line_position(), Move::Return),
    });
    true
}

pub struct HeaderName {
    bytes: Vec<u8>,
    pub is_angled: bool,
    pub span: Span,
}

impl HeaderName {
    pub fn path(&self) -> &Path {
        Path::new(OsStr::from_bytes(&self.bytes))
    }
}

/// `<name>` or `"name"`, written out or made by macros.
pub fn header_name(pp: &mut Preprocessor) -> Option<HeaderName> {
    let is_from_file = pp.expansion.pending.iter().rev().all(|token| token.kind == Kind::EndOfMacro);
    let written = if is_from_file { pp.lexer.header_name() } else { None };
    let (text, span) = written.unwrap_or_else(|| computed_name(pp));
    match &text[..] {
        [b'<', name @ .., b'>'] | [b'"', name @ .., b'"'] if !name.is_empty() => {
            Some(HeaderName { bytes: name.into(), is_angled: text[0] == b'<', span })
        }
        _ => {
            pp.halt(malformed_name(pp, span));
            None
        }
    }
}

/// Joins the tokens that macros give, which C17 6.10.2p4 leaves to the implementation. As in gcc, a space before a macro,
/// a parameter or the `>` is no part of the name.
fn computed_name(pp: &mut Preprocessor) -> (Vec<u8>, Span) {
    let first = next_expanded(pp);
    let (mut text, mut last) = (pp.spelling(first).to_vec(), first);
    while first.kind == Kind::Less && !matches!(last.kind, Kind::Greater | Kind::End) {
        last = next_expanded(pp);
        let is_spaced = last.flags.has(Flags::SPACE) && last.flags.has(Flags::OWN_SPACE);
        if is_spaced && last.kind != Kind::Greater {
            text.push(b' ');
        }
        text.extend_from_slice(pp.spelling(last));
    }
    if last.kind == Kind::End {
        put_back(pp, last);
    }
    (text, first.span.to(last.span))
}

#[cold]
fn malformed_name(pp: &Preprocessor, span: Span) -> Diagnostic {
    let error =
        Diagnostic::new(codes::MALFORMED_DIRECTIVE, span, "expected a file name, written as <name> or \"name\"");
    let Some(file) = pp.unit.sources.file_at(span.start) else { return error };
    let start = (span.start - file.start) as usize;
    let rest = &file.text.bytes()[start..file.text.line_around(start).end];
    let written = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    let name = String::from_utf8_lossy(written);
    let name = name.trim_matches(|c: char| !c.is_ascii_alphanumeric());
    if !name.ends_with(".h") {
        return error;
    }
    let meant = if written.starts_with(b"\"") { format!("\"{name}\"") } else { format!("<{name}>") };
    let whole = Span { start: span.start, end: span.start + written.len() as u32 };
    Diagnostic { span: whole, ..error }.fix(whole, &meant, format!("write {meant}"))
}

fn find(pp: &mut Preprocessor, name: &HeaderName, is_next: bool) -> io::Result<Option<Found>> {
    let current = pp.includes.open.last().and_then(|open| open.found);
    if name.path().is_absolute() {
        return Ok(pp.headers.on_disk(name.path())?.map(|header| Found {
            header,
            next_directory: None,
            is_system: false,
        }));
    }
    if is_next && let Some(first) = current.and_then(|found| found.next_directory) {
        return pp.headers.search(&name.bytes, first);
    }
    if !name.is_angled
        && let Some(folder) = pp.includes.current_folder()
        && let Some(header) = pp.headers.on_disk(&folder.join(name.path()))?
    {
        return Ok(Some(Found { header, next_directory: Some(0), is_system: false }));
    }
    pp.headers.search(&name.bytes, if name.is_angled { pp.headers.first_angled } else { 0 })
}

/// The operand of `__has_include`.
pub fn exists(pp: &mut Preprocessor, is_next: bool) -> Option<bool> {
    let name = header_name(pp)?;
    Some(!matches!(find(pp, &name, is_next), Ok(None)))
}

pub fn include(pp: &mut Preprocessor, span: Span, is_next: bool) {
    let Some(name) = header_name(pp) else { return };
    directive::expect_end(pp, "include");
    directive::finish(pp);
    let found = match find(pp, &name, is_next) {
        Ok(Some(found)) => found,
        Ok(None) => return pp.halt(missing(pp, &name)),
        Err(error) => return pp.halt(unreadable(&name, &error)),
    };
    let is_system = found.is_system || pp.unit.sources.is_system(span);
    pp.headers.list(found.header, is_system);
    let header = pp.headers.get(found.header);
    if header.guard.is_some_and(|guard| pp.macros.is_defined(guard)) || pp.headers.is_once(found.header) {
        return;
    }
    if pp.includes.depth() >= DEPTH_LIMIT || pp.includes.entered >= COUNT_LIMIT {
        let message = match pp.includes.entered {
            COUNT_LIMIT.. => format!("more than {COUNT_LIMIT} files are included"),
            _ => format!("#include is nested more than {DEPTH_LIMIT} deep"),
        };
        let error = Diagnostic::new(codes::PREPROCESSOR_LIMIT, name.span, message);
        return pp.halt(error.help("a header that includes itself needs an include guard or '#pragma once'"));
    }
    let folder = header.path.parent().filter(|_| !pp.headers.is_embedded(found.header)).map(PathBuf::from);
    if let Some(file) = add_file(pp, header.name.clone(), header.text.clone(), span, is_system) {
        pp.record(Event::Line(span));
        enter(pp, file, Some(found), folder);
    }
}

pub fn unreadable(name: &HeaderName, error: &io::Error) -> Diagnostic {
    Diagnostic::new(
        codes::HEADER_NOT_FOUND,
        name.span,
        format!("cannot read '{}': {}", name.path().display(), error.kind()),
    )
}

#[cold]
fn missing(pp: &Preprocessor, name: &HeaderName) -> Diagnostic {
    const CPLUSPLUS: &str = "iostream iomanip fstream sstream vector string map set algorithm memory \
        cstdio cstdlib cstring cmath cassert cctype climits cstdint ctime array list queue stack unordered_map utility \
        iostream.h bits/stdc++.h";
    let written = String::from_utf8_lossy(&name.bytes);
    if CPLUSPLUS.split(' ').any(|header| header == written) {
        let message = format!("'{written}' is a C++ header, and this compiler is for C");
        return Diagnostic::new(codes::CPLUSPLUS_SOURCE, name.span, message);
    }
    let error = Diagnostic::new(codes::HEADER_NOT_FOUND, name.span, format!("cannot find the header '{written}'"));
    let beside = pp.includes.current_folder().and_then(|folder| files::entry(&folder.join(name.path())));
    if beside == Some(Entry::File) {
        return error.fix(name.span, format!("\"{written}\""), "a header beside the source is included with quotes");
    }
    if beside == Some(Entry::Folder) {
        return Diagnostic { message: format!("'{written}' is a directory, not a header"), ..error };
    }
    if matches!(&*written, "conio.h" | "windows.h" | "dos.h") {
        return error.note("this header exists only on Windows and DOS");
    }
    if written == "intrin.h" {
        return error.note("this header is Microsoft's").help("on x86-64, include <x86intrin.h>");
    }
    if written.ends_with("intrin.h") || matches!(&*written, "cpuid.h" | "arm_neon.h") {
        return error.note("ccomp has intrinsics only for x86-64").help("turn on the program's portable code instead");
    }
    // The standard headers are the likeliest to be meant, and `studio.h` is as near to others.
    let likely = most_similar(&written, ["stdio.h", "stdlib.h", "string.h", "math.h"]).map(String::from);
    match likely.or_else(|| most_similar(&written, pp.headers.all_names())) {
        Some(similar) => error.fix(name.span, format!("<{similar}>"), format!("did you mean <{similar}>?")),
        None => error.help("name its directory with -I"),
    }
}
