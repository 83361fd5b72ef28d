//! The machine code of `runtime/` for the target. The host's was built with ccomp; another's is compiled when needed.

use std::borrow::Cow;
use std::path::Path;

use super::process;
use super::report::{Failure, problem};
use crate::backend::{self, Backend};
use crate::compilation::Compilation;
use crate::diagnostics::codes;
use crate::dialect::Dialect;
use crate::frontend::{Cleanup, FrontEnd, Input};
use crate::jobs::Pool;
use crate::object::{self, PicModel};
use crate::opt::{Inspection, OptLevel};
use crate::preprocess::{self, Directory};
use crate::runtime::{
    ARCHIVE, CHECK_SOURCES, CHECKS, COMPILER_HEADERS, Files, LIBRARY_HEADERS, LIBRARY_SOURCES, MACHINE_SOURCES,
};
use crate::semantics::Semantics;
use crate::target::Target;

pub type Object = Cow<'static, [u8]>;

/// The builtin runtime, as archives or objects.
pub fn library(target: &Target) -> Result<Vec<Object>, Failure> {
    if target.is_host() {
        return Ok(vec![ARCHIVE.into()]);
    }
    let options = object::Options { function_sections: true, data_sections: true, ..object::Options::default() };
    let sources = LIBRARY_SOURCES.iter().chain(machine_sources(target)).filter(|(name, _)| name.ends_with(".c"));
    sources.map(|(name, _)| compile(target, name, options.clone())).collect()
}

/// What `--checked` adds to each object.
pub fn checks(target: &Target) -> Result<Object, Failure> {
    match target.is_host() {
        true => Ok(CHECKS.into()),
        false => compile(target, "all.c", object::Options { pic: PicModel::Shared, ..object::Options::default() }),
    }
}

fn machine_sources(target: &Target) -> Files {
    MACHINE_SOURCES.iter().find(|(name, _)| *name == target.system_names().machine).expect("each target has a folder").1
}

fn compile(target: &Target, name: &str, options: object::Options) -> Result<Object, Failure> {
    let folders = [COMPILER_HEADERS, LIBRARY_HEADERS, LIBRARY_SOURCES, CHECK_SOURCES, machine_sources(target)];
    let directories = folders.map(|files| Directory::Embedded { label: "runtime", files }).into();
    let reading = preprocess::Options { directories, ..preprocess::Options::default() };
    let semantics = Semantics { strict_aliasing: false, ..Semantics::default() };
    let dialect = Dialect { hosted: false, builtin_library: false, semantics, ..Dialect::default() };
    let fresh_target = Target::new(target.triple.clone()).expect("it was accepted before");
    let mut front_end = FrontEnd::new(Compilation::new(fresh_target, dialect, Default::default()));
    let text = format!("#include <{name}>\n");
    let input = Input { name: Path::new("<runtime>"), bytes: text.into_bytes().into(), options: reading };
    let Some(program) = front_end.analyse(&input, Cleanup::Free).filter(|_| !front_end.unit.diagnostics.has_errors())
    else {
        return Err(process::internal_error(format!("the runtime's {name} does not compile")).into());
    };
    let options = backend::Options { level: OptLevel::O1, object: options, ..backend::Options::default() };
    let output =
        Backend::new(&program, &front_end.unit, &options, &Pool::single_thread(), &Inspection::default()).object();
    output.map(|output| Cow::Owned(output.bytes)).map_err(|error| match error {
        backend::Error::Assembler(_) => {
            problem(codes::ASSEMBLER_FAILED, format!("in the runtime's {name}: {error}")).into()
        }
        _ => process::internal_error(error.to_string()).into(),
    })
}
