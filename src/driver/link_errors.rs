//! Link errors as diagnostics. Objects hold no source positions, so a source that a link error
//! concerns is analysed once more to find the place. A link that succeeds pays nothing for this.

use std::collections::BTreeMap;

use super::compile::analyse_again;
use super::options::Options;
use super::report::{Format, Messages, cause, problem};
use super::source::Source;
use crate::compilation::Compilation;
use crate::diagnostics::{Diagnostic, codes, most_similar};
use crate::link::{self, Duplicate, Origin, Runtime, Undefined};
use crate::sema::program::{Definition, ExprKind, GlobalId, Linkage, Program};
use crate::source::Span;

/// Forgetting one library can leave thousands of names undefined.
const MAX_SHOWN: usize = 20;

pub struct Explainer<'a> {
    options: &'a Options,
    runtime: Runtime,
    /// By their index among the link's inputs.
    sources: BTreeMap<usize, &'a Source>,
    analysed: BTreeMap<usize, Option<Analysed>>,
    messages: &'a mut Messages,
}

struct Analysed {
    unit: Compilation,
    program: Program,
}

impl Analysed {
    fn global(&self, symbol: &str) -> Option<GlobalId> {
        let name = Some(self.unit.names.get(symbol.as_bytes())?);
        let named = self.program.globals.iter().filter(|(_, global)| global.link_name == name || global.name == name);
        named.max_by_key(|(_, global)| !matches!(global.definition, Definition::None)).map(|(id, _)| id)
    }

    /// The first expression that names the global, or else the variable whose initialiser does.
    fn first_use(&self, id: GlobalId) -> Option<Span> {
        self.program.globals.values().find_map(|user| match &user.definition {
            Definition::Function(body) => {
                let mut expressions = body.exprs.values();
                expressions.find(|expr| matches!(expr.kind, ExprKind::Global(used) if used == id)).map(|expr| expr.span)
            }
            Definition::Object(data) => data.relocations.iter().any(|entry| entry.target == id).then_some(user.span),
            _ => None,
        })
    }

    fn definitions(&self, internal: bool) -> impl Iterator<Item = (String, Span)> {
        let defined = self.program.globals.values().filter(move |global| {
            !matches!(global.definition, Definition::None) && (global.linkage == Linkage::Internal) == internal
        });
        defined.filter_map(|global| Some((self.unit.names.text(global.name?).into_owned(), global.span)))
    }

    fn place(&self, span: Span) -> Option<String> {
        self.unit.sources.locate(span).map(|at| format!("{}:{}", at.file, at.line))
    }
}

impl<'a> Explainer<'a> {
    pub fn new(
        options: &'a Options,
        runtime: Runtime,
        sources: BTreeMap<usize, &'a Source>,
        messages: &'a mut Messages,
    ) -> Self {
        Self { options, runtime, sources, analysed: BTreeMap::new(), messages }
    }

    pub fn explain(mut self, error: link::Error) {
        if matches!(error, link::Error::Undefined(_) | link::Error::Duplicate(_)) {
            let analyse =
                |source| analyse_again(self.options, source).map(|(unit, program)| Analysed { unit, program });
            self.analysed = self.sources.iter().map(|(&index, source)| (index, analyse(source))).collect();
        }
        let plain = match error {
            link::Error::Undefined(all) => return self.each(&all, Self::undefined),
            link::Error::Duplicate(all) => return self.each(&all, Self::duplicate),
            link::Error::MissingLibrary(name) => {
                problem(codes::MISSING_LIBRARY, format!("cannot find library '-l{name}'"))
                    .help("install its development package, or name its folder with -L")
            }
            link::Error::MissingStartFile(name) => {
                problem(codes::MISSING_LIBRARY, format!("cannot find '{name}', a start file of the C library"))
                    .help("install the C library's development package, or use --runtime=builtin")
            }
            link::Error::NoLinker(program, error) => {
                problem(codes::LINK_FAILED, format!("cannot run the linker '{}': {}", program.display(), cause(&error)))
            }
            link::Error::Lto(file) => {
                problem(codes::LINK_FAILED, format!("cannot link {file}: it was compiled for LTO, which ccomp lacks"))
                    .help("compile it without -flto, or with -ffat-lto-objects")
            }
            link::Error::Refused(lines) => {
                let mut lines = lines.into_iter().take(MAX_SHOWN);
                let first = problem(codes::LINK_FAILED, format!("cannot link: {}", lines.next().unwrap_or_default()));
                lines.fold(first, Diagnostic::note)
            }
            #[cfg(feature = "linker")]
            link::Error::NeedsSystemLinker(reason) => {
                let linker = self.options.link.system_linker.display();
                problem(codes::LINK_FAILED, format!("cannot link without '{linker}': {reason}"))
                    .help(format!("install binutils, which has '{linker}', or name another linker with -fuse-ld"))
            }
            link::Error::Other(reason) => problem(codes::LINK_FAILED, format!("cannot link: {reason}")),
        };
        self.messages.error(plain);
    }

    /// `describe` also gives the file that the diagnostic's spans point into.
    fn each<T>(&mut self, all: &[T], describe: fn(&Self, &T) -> (Diagnostic, Option<Origin>)) {
        for item in all.iter().take(MAX_SHOWN) {
            let (diagnostic, origin) = describe(self, item);
            let file = match origin {
                Some(Origin::Compiled(index)) => self.analysed.get(&index).and_then(Option::as_ref),
                _ => None,
            };
            let Some(Analysed { unit, .. }) = file else {
                self.messages.error(diagnostic);
                continue;
            };
            self.messages.error_in(unit, diagnostic);
        }
        if all.len() > MAX_SHOWN && Format::chosen() == Format::Text {
            self.messages.inform(format_args!("and {} more link errors of this kind", all.len() - MAX_SHOWN));
        }
    }

    fn file(&self, origin: &Origin) -> Option<&Analysed> {
        let Origin::Compiled(index) = origin else { return None };
        self.analysed.get(index)?.as_ref()
    }

    fn file_name(&self, origin: &Origin) -> String {
        match origin {
            Origin::Compiled(index) => self.sources[index].name().display().to_string(),
            Origin::File(name) => name.clone(),
        }
    }

    fn undefined(&self, undefined: &Undefined) -> (Diagnostic, Option<Origin>) {
        let Undefined { symbol, user, function } = undefined;
        if symbol == "main" {
            return self.no_main();
        }
        let used_at = self.file(user).and_then(|file| file.first_use(file.global(symbol)?));
        let message = match (used_at, function) {
            (Some(_), _) => format!("'{symbol}' is used but never defined"),
            (None, Some(function)) => {
                format!("'{symbol}' is used by '{function}' in {} but never defined", self.file_name(user))
            }
            (None, None) => format!("'{symbol}' is used in {} but never defined", self.file_name(user)),
        };
        let error = Diagnostic::new(codes::UNDEFINED_SYMBOL, used_at.unwrap_or(Span::NONE), message);
        let help = self
            .how_to_define(symbol)
            .unwrap_or_else(|| "define it, or add the source, object or library that does to the command".to_owned());
        (error.help(help), Some(user.clone()))
    }

    fn how_to_define(&self, symbol: &str) -> Option<String> {
        let files = || self.analysed.values().flatten();
        let hidden = files().find_map(|file| file.place(file.definitions(true).find(|found| found.0 == symbol)?.1));
        if let Some(place) = hidden {
            return Some(format!("the definition at {place} is 'static' or 'inline', so nothing else can link to it"));
        }
        let library = link::library_defining(&self.options.system, symbol);
        match (library, self.runtime) {
            (Some("c"), Runtime::Builtin) => Some("the builtin runtime lacks it: use --runtime=host".to_owned()),
            (Some(name), Runtime::Builtin) => Some(format!("it is in lib{name}: use --runtime=host and add -l{name}")),
            (Some(name), Runtime::Host) => Some(format!("it is in lib{name}: add -l{name} to the command")),
            (None, _) => most_similar(symbol, files().flat_map(|file| file.definitions(false)).map(|found| found.0))
                .map(|similar| format!("'{similar}' is defined: is one of the two misspelt?")),
        }
    }

    fn no_main(&self) -> (Diagnostic, Option<Origin>) {
        let mut error = problem(codes::NO_MAIN, "the program has no 'main' function");
        for (&index, file) in &self.analysed {
            let Some(file) = file else { continue };
            let hidden = file.definitions(true).find(|found| found.0 == "main");
            let misspelt = || file.definitions(false).find(|found| most_similar("main", [&found.0]).is_some());
            if let Some((name, span)) = hidden.or_else(misspelt) {
                error.span = span;
                let help = if name == "main" { "remove 'static'".into() } else { format!("rename '{name}' to 'main'") };
                return (error.help(help), Some(Origin::Compiled(index)));
            }
        }
        let error = error.help("add 'int main(void) { ... }', or compile with -c if this is one part of a program");
        // With a single source, its end is where the function is missing.
        match Vec::from_iter(&self.analysed)[..] {
            [(&index, Some(file))] => {
                let span = file.definitions(false).last().map_or(Span::NONE, |found| found.1);
                (Diagnostic { span, ..error }.label(span, "the last definition"), Some(Origin::Compiled(index)))
            }
            _ => (error, None),
        }
    }

    fn duplicate(&self, duplicate: &Duplicate) -> (Diagnostic, Option<Origin>) {
        let Duplicate { symbol, definitions: [first, second] } = duplicate;
        let span = |origin| self.file(origin).and_then(|file| Some(file.program.globals[file.global(symbol)?].span));
        let place = |origin| self.file(origin)?.place(span(origin)?);
        let message = format!("'{symbol}' is defined in both {} and {}", self.file_name(first), self.file_name(second));
        let mut error = Diagnostic::new(codes::DUPLICATE_SYMBOL, span(second).unwrap_or(Span::NONE), message);
        match place(first) {
            Some(first) if Some(&first) == place(second).as_ref() => error.helps.push(
                "both files hold this line: in a header, declare it 'extern' and define it in one source".to_owned(),
            ),
            first => {
                error.notes.extend(first.map(|place| format!("the first definition is at {place}")));
                error.helps.push("remove one, or make them 'static' if each file needs its own".to_owned());
            }
        }
        (error, Some(second.clone()))
    }
}
