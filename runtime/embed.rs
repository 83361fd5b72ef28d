//! The part of the build script that prepares `runtime/` for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

pub fn build() {
    println!("cargo::rerun-if-changed=runtime");
    let runtime = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("set by cargo")).join("runtime");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("set by cargo"));
    write_header_table(&runtime.join("include"), &out.join("compiler_headers.rs"));
}

/// The files in `folder` with the given extension, in a stable order.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("readable folder").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| found == extension));
    paths.sort();
    paths
}

fn write_header_table(folder: &Path, table: &Path) {
    let mut text = String::from("&[\n");
    for path in files(folder, "h") {
        let name = path.file_name().expect("a file");
        writeln!(text, "({name:?}, include_bytes!({path:?})),").expect("writing to a string");
    }
    text.push(']');
    fs::write(table, text).expect("writable OUT_DIR");
}
