//! The files of `runtime/`, embedded so that the binary needs nothing beside it.

/// The compiler's own headers, as `(name, text)`. Both runtimes search them first.
pub static COMPILER_HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/compiler_headers.rs"));

/// The headers of the builtin runtime, which stand in for the C library's.
pub static LIBRARY_HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/library_headers.rs"));

/// What `--checked` adds to each object, as an object itself.
pub static CHECKS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/checks.o"));

/// The builtin runtime, as a static library.
pub static ARCHIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.a"));
