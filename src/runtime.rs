//! The files of `runtime/`, embedded so that the binary needs nothing beside it.

/// The compiler's own headers, as `(name, text)`. Both runtimes search them first.
pub static COMPILER_HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/compiler_headers.rs"));
