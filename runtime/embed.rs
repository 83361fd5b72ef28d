//! The part of the build script that prepares `runtime/` for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub fn build() {
    println!("cargo::rerun-if-changed=runtime");
    let runtime = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("set by cargo")).join("runtime");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("set by cargo"));
    for folder in ["include", "library/include", "library", "checks", "x86_64", "x86_64/include", "aarch64"] {
        write_file_table(&runtime.join(folder), &out.join(folder.replace('/', "_")).with_extension("rs"));
    }
    let (archive, checks) = (out.join("runtime.a"), out.join("checks.o"));
    if env::var("CARGO_CFG_TARGET_OS").as_deref() != Ok("linux") || !machine_folder(&runtime).is_dir() {
        panic!("ccomp runs only on x86_64-unknown-linux-gnu and aarch64-unknown-linux-gnu");
    }
    if is_current(&archive, &runtime) {
        return;
    }
    // It must be fit for a shared library, and its reports walk the stack from its own frames.
    let for_checks = ["-fPIC", "-fno-omit-frame-pointer", "-fno-ident", "-o"];
    run(compiler(&runtime, &out).arg(runtime.join("checks/all.c")).args(for_checks).arg(checks));

    let sources = [files(&runtime.join("library"), &["c"]), files(&machine_folder(&runtime), &["c"])].concat();
    run(compiler(&runtime, &out).args(["-ffunction-sections", "-fdata-sections"]).args(&sources));
    let objects = sources.iter().map(|source| out.join(source.file_name().expect("a file")).with_extension("o"));
    let _ = fs::remove_file(&archive);
    run(cc::Build::new().get_archiver().arg("rcsD").arg(&archive).args(objects));
}

fn machine_folder(runtime: &Path) -> PathBuf {
    runtime.join(env::var("CARGO_CFG_TARGET_ARCH").expect("set by cargo"))
}

/// Whether `product` is newer than all that is in `source`. The build script also runs when only the grammar has changed.
fn is_current(product: &Path, source: &Path) -> bool {
    let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    let mut entries = fs::read_dir(source).into_iter().flatten();
    modified(source) < modified(product)
        && entries.all(|entry| is_current(product, &entry.expect("readable folder").path()))
}

/// It has flags of its own: `CFLAGS` are meant for code that runs on a C library.
fn compiler(runtime: &Path, out: &Path) -> Command {
    let compiler = cc::Build::new().get_compiler();
    let mut compile = Command::new(compiler.path());
    compile.current_dir(out).args(["-c", "-O2", "-std=gnu11", "-ffreestanding", "-nostdinc", "-fno-stack-protector"]);
    compile.args(["-fno-strict-aliasing", "-fno-asynchronous-unwind-tables"]);
    if compiler.is_like_gnu() {
        // Otherwise gcc may turn the loop inside memset into a call of memset.
        compile.arg("-fno-tree-loop-distribute-patterns");
    }
    if env::var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("aarch64") {
        // Otherwise atomics are calls into libgcc.
        compile.arg("-mno-outline-atomics");
    }
    for folder in
        [runtime.join("include"), runtime.join("library/include"), runtime.join("library"), machine_folder(runtime)]
    {
        compile.arg("-I").arg(folder);
    }
    compile
}

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(status.success(), "{command:?} ended with {status}");
}

/// The files in `folder` with one of the extensions, in a stable order.
fn files(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("readable folder").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|found| extensions.iter().any(|&wanted| found == wanted)));
    paths.sort();
    paths
}

fn write_file_table(folder: &Path, table: &Path) {
    let mut text = String::from("&[\n");
    for path in files(folder, &["c", "h"]) {
        let name = path.file_name().expect("a file");
        writeln!(text, "({name:?}, include_bytes!({path:?})),").expect("writing to a string");
    }
    let synonyms = fs::read_to_string(folder.join("synonyms.txt")).unwrap_or_default();
    for (header, names) in
        synonyms.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(' '))
    {
        for name in names.split(' ') {
            writeln!(text, "({name:?}, b\"#include <{header}>\\n\"),").expect("writing to a string");
        }
    }
    text.push(']');
    fs::write(table, text).expect("writable OUT_DIR");
}
