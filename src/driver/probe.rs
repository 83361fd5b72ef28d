//! Answers to the questions that build systems ask of a compiler.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use super::cli::{self, Arguments};
use super::options::Options;
use crate::opt::Pass;
use crate::target::intrinsics;

pub const BANNER: &str = concat!("ccomp ", env!("CARGO_PKG_VERSION"));

/// The version that `__GNUC__` and its companions claim. Scripts compare it with gcc's numbers.
const GNU_C_VERSION: &str = "12.2.0";

/// The text to print, without its last newline, if the command only asks something.
pub fn answer(arguments: &Arguments, options: &Options) -> Option<OsString> {
    let (asked, system) = (&arguments.information, &options.system);
    let library = |name: &OsStr| system.find(name).map_or_else(|| name.to_owned(), PathBuf::into_os_string);
    Some(if asked.help {
        cli::help().trim_end().into()
    } else if asked.man_page {
        cli::man_page().trim_end().into()
    } else if let Some(shell) = asked.completions {
        cli::completions(shell).trim_end().into()
    } else if asked.version {
        format!("{BANNER}\nTarget: {}", system.names.multiarch).into()
    } else if let Some(explanation) = &asked.explain {
        explanation.into()
    } else if arguments.passes.list_intrinsics {
        intrinsics::listing().trim_end().into()
    } else if arguments.passes.list_passes {
        Pass::listing().trim_end().into()
    } else if asked.dumpmachine || asked.print_multiarch {
        system.names.multiarch.into()
    } else if asked.dumpfullversion {
        GNU_C_VERSION.into()
    } else if asked.dumpversion {
        GNU_C_VERSION.split('.').next()?.into()
    } else if asked.print_search_dirs {
        search_folders(options).into()
    } else if asked.print_libgcc_file_name {
        library("libgcc.a".as_ref())
    } else if asked.print_sysroot {
        system.sysroot().unwrap_or("".as_ref()).into()
    } else if let Some(name) = &asked.print_file_name {
        library(name)
    } else {
        // Tools are found through PATH, so each is run by its plain name.
        asked.print_prog_name.clone()?
    })
}

fn search_folders(options: &Options) -> String {
    let executable = env::current_exe().unwrap_or_default();
    let install = executable.parent().unwrap_or(&executable).display();
    let libraries = options.link.library_folders.iter().chain(options.system.library_folders());
    let libraries: Vec<_> = libraries.map(|folder| format!("{}/", folder.display())).collect();
    let programs = env::var_os("PATH").unwrap_or_default();
    format!("install: {install}/\nprograms: ={}\nlibraries: ={}", programs.display(), libraries.join(":"))
}
