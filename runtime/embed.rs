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
}

/// Compiles with flags of its own: `CFLAGS` are meant for code that runs on a C library.
fn build_archive(runtime: &Path, out: &Path) {
    let library = runtime.join("library");
    let machine = library.join(env::var("CARGO_CFG_TARGET_ARCH").expect("set by cargo"));
    let header_folders = [runtime.join("include"), library.join("include"), machine.clone()];
    let sources = [files(&library, "c"), files(&machine, "c")].concat();

    // The build script also runs when only the grammar has changed.
    let archive = out.join("runtime.a");
    let modified = |path: &Path| path.metadata().and_then(|metadata| metadata.modified()).ok();
    let headers = header_folders.iter().chain([&library]).flat_map(|folder| files(folder, "h"));
    let mut inputs = headers.chain(sources.iter().cloned()).chain([library.clone(), runtime.join("embed.rs")]);
    if inputs.all(|input| modified(&input) < modified(&archive)) {
        return;
    }

    let tools = cc::Build::new();
    let compiler = tools.get_compiler();
    let mut compile = Command::new(compiler.path());
    compile.current_dir(out).args(["-c", "-O2", "-std=gnu11", "-ffreestanding", "-nostdinc", "-fno-stack-protector"]);
    compile.args(["-fno-strict-aliasing", "-ffunction-sections", "-fdata-sections", "-fno-asynchronous-unwind-tables"]);
    if compiler.is_like_gnu() {
        // Otherwise gcc may turn the loop inside memset into a call of memset.
        compile.arg("-fno-tree-loop-distribute-patterns");
    }
    for folder in &header_folders {
        compile.arg("-I").arg(folder);
    }
    run(compile.args(&sources));

    let objects = sources.iter().map(|source| out.join(source.file_name().expect("a file")).with_extension("o"));
    let _ = fs::remove_file(&archive);
    run(tools.get_archiver().arg("rcsD").arg(&archive).args(objects));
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
