//! The files of `runtime/`, embedded so that the binary needs nothing beside it.

/// Each as `(name, text)`.
pub type Files = &'static [(&'static str, &'static [u8])];

macro_rules! files_of {
    ($folder:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $folder, ".rs"))
    };
}

/// The compiler's own headers. Both runtimes search them first.
pub static COMPILER_HEADERS: Files = files_of!("include");

/// Those of the x86 intrinsics, which no other target has.
pub static INTRINSIC_HEADERS: Files = files_of!("x86_64_include");

/// The headers of the builtin runtime, which stand in for the C library's.
pub static LIBRARY_HEADERS: Files = files_of!("library_include");

pub static LIBRARY_SOURCES: Files = files_of!("library");
pub static CHECK_SOURCES: Files = files_of!("checks");

/// By the name of the machine.
pub static MACHINE_SOURCES: [(&str, Files); 2] = [("x86_64", files_of!("x86_64")), ("aarch64", files_of!("aarch64"))];

/// What `--checked` adds to each object for the host, as an object itself.
pub static CHECKS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/checks.o"));

/// The builtin runtime for the host, as a static library.
pub static ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.a"));
