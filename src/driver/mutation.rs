//! The project's own C programs, damaged at random token by token, must compile or draw an error
//! with a place. docs/testing.md has the variables for longer runs.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use fastrand::Rng;

use super::cli;
use super::compile::Compiler;
use super::options::Options;
use super::plan::Job;
use super::report::Status;
use super::source::{Language, Source};
use crate::dialect::Dialect;
use crate::frontend::Cleanup;
use crate::jobs::{Pool, STACK_BYTES};
use crate::lex::{Flags, Kind, Lexer, Rules};
use crate::source::{Interner, Text};

/// Generous, because only a hang should reach it.
const TIMEOUT: Duration = Duration::from_secs(120);

/// Words of one list can stand for each other, so that the damage gets past the parser.
const ALIKE: &[&str] = &[
    "void _Bool char short int long unsigned float double __int128 _Complex _Float128 __auto_type __builtin_va_list",
    "const volatile restrict _Atomic static extern typedef register auto inline _Thread_local constexpr _Noreturn",
    "struct union enum",
    "if while switch",
    "break continue return",
    "sizeof _Alignof typeof _Alignas _BitInt",
    "+ - * / % & | ^ << >> && || < > <= >= == != , = += <<= %=",
    "++ -- ! ~ - * & __real__ __imag__",
    ". ->",
    "0 1 -1 2 63 64 128 255 0x7fffffff 0x80000000 4294967296 0x7fffffffffffffff -1ull 1e308 1e-9999 0.5f 2i 1wb \
     0x1p99999 'a' '\\377' L'\\xffffffff' \"\" L\"w\" u8\"\\u00e9\" \"%*s%n\" nullptr (void)0 (void*)0 {} __func__",
];

const ODDITIES: &str = "( ) [ ] { } ; : ? ... [[ ]] # ## \\ \\\n \" ' /* // “ ’ \u{a0} @ \t else do for case default goto \
    asm _Generic _Pragma _Static_assert __attribute__ __extension__ __label__ __VA_ARGS__ __VA_OPT__ __LINE__ defined \
    __has_include \n \n#define \n#undef \n#if \n#elif \n#else \n#endif \n#include \n#line \n#pragma \n#embed";

const EXTRA_FLAGS: &[&str] = &[
    "-std=c89",
    "-std=gnu23",
    "-pedantic",
    "-fpermissive",
    "-Wall -Wextra",
    "-Wall -Wextra -Wconversion -Wshadow",
    "-g",
    "-O2",
    "--checked",
    "-fdiagnostics-format=json",
    "-fdiagnostics-format=sarif",
];

/// A token with the blanks and comments before it.
#[derive(Clone)]
struct Piece {
    before: Vec<u8>,
    text: Vec<u8>,
    kind: Kind,
    starts_line: bool,
}

struct Original {
    path: PathBuf,
    flags: Vec<String>,
    pieces: Vec<Piece>,
}

struct Case {
    seed: u64,
    path: PathBuf,
    flags: Vec<String>,
    text: Vec<u8>,
}

impl Original {
    fn read(path: &Path) -> Self {
        let text = Arc::new(Text::new(fs::read(path).unwrap(), false));
        let (mut lexer, mut names) = (Lexer::new(text.clone(), 0, Rules::new(Dialect::default())), Interner::default());
        let (mut pieces, mut at) = (Vec::new(), 0);
        while let Some(token) = Some(lexer.next(&mut names)).filter(|token| token.kind != Kind::End) {
            let (start, end) = (token.span.start as usize, token.span.end as usize);
            let (before, spelling) = (text.bytes()[at..start].to_vec(), text.bytes()[start..end].to_vec());
            let starts_line = token.flags.has(Flags::LINE_START);
            pieces.push(Piece { before, text: spelling, kind: token.kind, starts_line });
            at = end;
        }
        let text = String::from_utf8_lossy(text.bytes());
        let after = |prefix| text.lines().filter_map(move |line| line.strip_prefix(prefix));
        let written = after("//@ flags:").flat_map(str::split_whitespace).filter(|flag| flag.starts_with("-std="));
        let mut flags: Vec<String> = written.map(str::to_owned).collect();
        // The runtime's headers are far shorter than the system's.
        let headers = Path::new(env!("CARGO_MANIFEST_DIR")).join("runtime");
        let is_embedded = |name: &str| {
            let name = name.split('>').next().unwrap();
            ["include", "library/include"].iter().any(|folder| headers.join(folder).join(name).is_file())
        };
        flags.extend(after("#include <").all(is_embedded).then(|| "--runtime=builtin".to_owned()));
        Self { path: path.to_owned(), flags, pieces }
    }
}

fn originals() -> Vec<Original> {
    let folders = ["tests/programs", "examples"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let tests = crate::runner::discover(&folders).unwrap_or_else(|error| panic!("{error}"));
    tests.iter().map(|test| Original::read(test.path())).filter(|original| !original.pieces.is_empty()).collect()
}

/// The token at `start`, or if it opens a bracket, all up to the one that closes it.
fn group(pieces: &[Piece], start: usize) -> Range<usize> {
    let mut depth = 0;
    let closes = |piece: &Piece| {
        depth += i32::from(matches!(piece.kind, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace));
        depth -= i32::from(matches!(piece.kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace));
        depth <= 0
    };
    start..start + 1 + pieces[start..].iter().position(closes).unwrap_or(0)
}

fn line(pieces: &[Piece], within: usize) -> Range<usize> {
    let start = pieces[..=within].iter().rposition(|piece| piece.starts_line).unwrap_or(0);
    start..within + 1 + pieces[within + 1..].iter().take_while(|piece| !piece.starts_line).count()
}

fn word(list: &str, random: &mut Rng) -> Vec<u8> {
    format!(" {} ", random.choice(Vec::from_iter(list.split(' '))).unwrap()).into_bytes()
}

fn mutate(pieces: &mut Vec<Piece>, others: &[Piece], random: &mut Rng) {
    let donors = if random.u8(..4) == 0 { others.to_vec() } else { pieces.clone() };
    let (at, from) = (random.usize(..pieces.len()), random.usize(..donors.len()));
    let is_among = |list: &str, piece: &Piece| list.split(' ').any(|word| word.as_bytes() == piece.text);
    let is_plain_name = |piece: &Piece| piece.kind == Kind::Name && !ALIKE.iter().any(|list| is_among(list, piece));
    let next = |fits: &dyn Fn(&Piece) -> bool, pieces: &[Piece], start: usize| {
        (start..pieces.len()).chain(0..start).find(|&index| fits(&pieces[index])).unwrap_or(start)
    };
    match random.u8(..20) {
        0 => drop(pieces.drain(group(pieces, at))),
        1 => drop(pieces.remove(at)),
        2 => drop(pieces.drain(line(pieces, at))),
        3 => pieces[at].text.extend(word(ODDITIES, random)),
        4 => pieces[at].text = word(ODDITIES, random),
        5 => pieces[at].text.extend(word(ALIKE[random.usize(..ALIKE.len())], random)),
        6 => {
            let text = &mut pieces[at].text;
            let index = random.usize(..text.len());
            text[index] = random.u8(..);
        }
        7 => pieces.insert(at, donors[from].clone()),
        8 => {
            let start = line(pieces, at).start;
            pieces.splice(start..start, donors[line(&donors, from)].to_vec());
        }
        9..=11 => {
            let kind = [Kind::OpenParen, Kind::OpenBracket, Kind::OpenBrace][random.usize(..3)];
            let opens = |piece: &Piece| piece.kind == kind;
            let (at, from) = (next(&opens, pieces, at), next(&opens, &donors, from));
            pieces.splice(group(pieces, at), donors[group(&donors, from)].to_vec());
        }
        12..=14 => {
            let at = next(&is_plain_name, pieces, at);
            pieces[at].text = donors[next(&is_plain_name, &donors, from)].text.clone();
        }
        15..=16 => {
            let at = next(&|piece| matches!(piece.kind, Kind::Number | Kind::String | Kind::Character), pieces, at);
            pieces[at].text = word(ALIKE[ALIKE.len() - 1], random);
        }
        _ => {
            let list = ALIKE[random.usize(..ALIKE.len())];
            let at = next(&|piece| is_among(list, piece), pieces, at);
            pieces[at].text = word(list, random);
        }
    }
}

impl Case {
    fn new(seed: u64, originals: &[Original]) -> Self {
        let mut random = Rng::with_seed(seed);
        let [original, other] = [(); 2].map(|()| &originals[random.usize(..originals.len())]);
        let mut pieces = original.pieces.clone();
        for _ in 0..[1, 1, 2, 3, 5, 12, 30][random.usize(..7)] {
            if !pieces.is_empty() {
                mutate(&mut pieces, &other.pieces, &mut random);
            }
        }
        let mut text: Vec<u8> = pieces.into_iter().flat_map(|piece| [piece.before, piece.text]).flatten().collect();
        if random.u8(..30) == 0 {
            text.truncate(random.usize(..=text.len()));
        }
        let mut flags = vec![if random.u8(..12) == 0 { "-E" } else { "-c" }, "-fdiagnostics-format=text"];
        flags.extend(EXTRA_FLAGS.iter().filter(|_| random.u8(..6) == 0).flat_map(|flags| flags.split(' ')));
        let flags = original.flags.iter().cloned().chain(flags.into_iter().map(str::to_owned)).collect();
        Self { seed, path: original.path.clone(), flags, text }
    }

    /// Whether the program was accepted, or what went wrong.
    fn run(&self) -> Result<bool, String> {
        let command_line = cli::parse(self.flags.iter().map(OsString::from).collect()).unwrap();
        let (options, pool) = (Options::new(&command_line).unwrap(), Pool::single_thread());
        let compiler =
            Compiler { arguments: &command_line.arguments, options: &options, pool: &pool, cleanup: Cleanup::Free };
        let source = Source { path: self.path.clone(), language: Language::C, bytes: self.text.clone().leak() };
        let outcome = compiler.run(&Job { source, destination: None, rule: None });
        let (status, shown) = (outcome.messages.status, outcome.messages.into_plain_text());
        // The assembler knows no places in the C source, and a binary file has none.
        let is_placeless =
            |line: &str| line.starts_with("ccomp:") && !line.contains("E0912") && !line.contains("E0008");
        match status {
            _ if shown.lines().any(is_placeless) => Err(shown),
            Status::Success if outcome.object.is_some() => Ok(true),
            Status::Error if outcome.object.is_none() && shown.contains("error") => Ok(false),
            _ => Err(shown),
        }
    }

    /// Saves the program, and says how to compile it again.
    fn keep(&self) -> String {
        let saved = env::temp_dir().join(format!("ccomp-mutation-{}.c", self.seed));
        fs::write(&saved, &self.text).unwrap();
        let (folder, flags) = (self.path.parent().unwrap().display(), self.flags.join(" "));
        format!("seed {}: ccomp {flags} -iquote {folder} {}", self.seed, saved.display())
    }
}

#[test]
fn mutated_programs_compile_or_draw_an_error_with_a_place() {
    let seeds = env::var("CCOMP_SEEDS").unwrap_or_else(|_| "1..500".into());
    let (first, last) = seeds.split_once("..").unwrap_or((&seeds, &seeds));
    let [first, last] = [first, last].map(|seed| seed.parse::<u64>().expect("CCOMP_SEEDS is a seed or a range"));
    let seconds = env::var("CCOMP_SECONDS").map_or(u64::MAX, |text| text.parse().expect("CCOMP_SECONDS is a number"));
    let (started, originals) = (Instant::now(), originals());

    let ((send_case, cases), (send_result, results)) = (mpsc::channel::<Arc<Case>>(), mpsc::channel());
    let work = move || cases.iter().try_for_each(|case| send_result.send(case.run()));
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap();
    let (mut count, mut accepted, mut failures) = (0, 0, Vec::new());
    for seed in (first..=last).take_while(|_| started.elapsed().as_secs() < seconds) {
        let case = Arc::new(Case::new(seed, &originals));
        send_case.send(case.clone()).unwrap();
        match results.recv_timeout(TIMEOUT) {
            Ok(Ok(is_accepted)) => accepted += u64::from(is_accepted),
            Ok(Err(shown)) => failures.push(format!("{}\n{shown}", case.keep())),
            Err(error) => {
                failures.push(format!("{}\n{error}", case.keep()));
                break;
            }
        }
        count += 1;
    }
    println!("{count} cases from seed {first}, of which {accepted} compiled");
    assert!(count > 0 && failures.is_empty(), "{}", failures.join("\n"));
}
