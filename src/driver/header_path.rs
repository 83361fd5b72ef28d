//! Where headers are looked for, in gcc's order.

use std::fmt::Write;

use super::cli::Arguments;
use super::options::folders_in;
use crate::link::{Runtime, System};
use crate::preprocess::{self, Directory};
use crate::runtime::{COMPILER_HEADERS, INTRINSIC_HEADERS, LIBRARY_HEADERS};
use crate::target::Target;

pub fn directories(arguments: &Arguments, target: &Target, system: &System, runtime: Runtime) -> Vec<Directory> {
    let given = &arguments.preprocessing;
    let user = given.include_folders.iter().cloned().chain(folders_in("CPATH"));
    let mut path: Vec<_> = user.map(Directory::User).collect();
    path.extend(given.isystem.iter().cloned().chain(folders_in("C_INCLUDE_PATH")).map(Directory::System));
    if !given.nostdinc {
        path.push(Directory::Embedded { label: "ccomp", files: COMPILER_HEADERS });
        if target.machine().has_intrinsics {
            path.push(Directory::Embedded { label: "ccomp", files: INTRINSIC_HEADERS });
        }
        match runtime {
            Runtime::Builtin => path.push(Directory::Embedded { label: "runtime", files: LIBRARY_HEADERS }),
            Runtime::Host => path.extend(system.header_folders().into_iter().map(Directory::System)),
        }
    }
    path.extend(given.idirafter.iter().cloned().map(Directory::System));
    path
}

/// For `-v`. CMake and editors read these lines to learn the path, so the wording is the usual one.
pub fn listing(options: &preprocess::Options) -> String {
    let mut text = String::from("#include \"...\" search starts here:\n");
    for folder in &options.quote_directories {
        _ = writeln!(text, " {}", folder.display());
    }
    text.push_str("#include <...> search starts here:\n");
    for directory in &options.directories {
        if let Directory::User(folder) | Directory::System(folder) = directory {
            _ = writeln!(text, " {}", folder.display());
        }
    }
    text + "End of search list."
}
