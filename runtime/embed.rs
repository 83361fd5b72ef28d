//! The part of the build script that prepares `runtime/` for embedding.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub fn build() {
    println!("cargo::rerun-if-changed=runtime");
    let runtime = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("set by cargo")).join("runtime");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("set by cargo"));
    write_header_table(&runtime.join("include"), &out.join("compiler_headers.rs"));
    write_header_table(&runtime.join("library/include"), &out.join("library_headers.rs"));
    build_archive(&runtime, &out);
    build_checks(&runtime, &out);
}

fn build_archive(runtime: &Path, out: &Path) {
    let (library, archive) = (runtime.join("library"), out.join("runtime.a"));
    let sources = [files(&library, "c"), files(&machine_folder(&library), "c")].concat();
    if is_current(&archive, runtime) {
        return;
    }
    run(compiler(runtime, out).args(["-c", "-ffunction-sections", "-fdata-sections"]).args(&sources));
    let objects = sources.iter().map(|source| out.join(source.file_name().expect("a file")).with_extension("o"));
    let _ = fs::remove_file(&archive);
    run(cc::Build::new().get_archiver().arg("rcsD").arg(&archive).args(objects));
}

/// One object, fit for a shared library. Its reports walk the stack from its own frames.
fn build_checks(runtime: &Path, out: &Path) {
    let (checks, object) = (runtime.join("checks"), out.join("checks.o"));
    if !is_current(&object, runtime) {
        let mut compile = compiler(runtime, out);
        compile
            .args(["-r", "-nostdlib", "-fPIC", "-fno-omit-frame-pointer", "-fno-ident", "-I"])
            .arg(machine_folder(&checks));
        run(compile.args(files(&checks, "c")).arg("-o").arg(object));
    }
}

fn machine_folder(parent: &Path) -> PathBuf {
    parent.join(env::var("CARGO_CFG_TARGET_ARCH").expect("set by cargo"))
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
    compile.current_dir(out).args(["-O2", "-std=gnu11", "-ffreestanding", "-nostdinc", "-fno-stack-protector"]);
    compile.args(["-fno-strict-aliasing", "-fno-asynchronous-unwind-tables"]);
    if compiler.is_like_gnu() {
        // Otherwise gcc may turn the loop inside memset into a call of memset.
        compile.arg("-fno-tree-loop-distribute-patterns");
    }
    for folder in [runtime.join("include"), runtime.join("library/include"), machine_folder(&runtime.join("library"))] {
        compile.arg("-I").arg(folder);
    }
    compile
}

fn run(command: &mut Command) {
    let status = command.status().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(status.success(), "{command:?} ended with {status}");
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
