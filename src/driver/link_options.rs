//! What the command line decides about linking.

use super::cli::Arguments;
use super::options::{Options, folders_in};
use super::report::Failure;
use crate::link::{self, Product};
use crate::target::Target;

pub fn new(arguments: &Arguments, target: &Target) -> link::Options {
    let linking = &arguments.linking;
    link::Options {
        product: match (linking.shared, linking.relocatable) {
            (true, _) => Product::SharedLibrary,
            (_, true) => Product::Relocatable,
            _ => Product::Executable,
        },
        named_linker: None,
        system_linker: target.tool("ld").into(),
        // As in gcc, -static outranks a plain -pie.
        position_independent: match linking.static_pie || (linking.pie && !linking.static_libraries) {
            true => Some(true),
            false => linking.no_pie.then_some(false),
        },
        static_libraries: linking.static_libraries || linking.static_pie,
        static_libgcc: linking.static_libgcc,
        start_files: !linking.nostdlib && !linking.nostartfiles,
        default_libraries: !linking.nostdlib && !linking.nodefaultlibs,
        threads: linking.pthread,
        export_dynamic: linking.rdynamic,
        strip: linking.strip,
        library_folders: [linking.library_folders.clone(), folders_in("LIBRARY_PATH")].concat(),
    }
}

/// `-fuse-ld=`.
pub fn set_linker(options: &mut Options, value: &str) -> Result<(), Failure> {
    let is_program = value.contains('/') || value == "ld";
    options.link.named_linker =
        Some(if is_program { value.into() } else { options.target.tool(&format!("ld.{value}")).into() });
    Ok(())
}
