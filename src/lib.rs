//! ccomp, a C compiler. The modules are declared in the order of their layers, and each imports only those before it.
//!
//! ```text
//! bytes -> tokens -> expanded tokens -> syntax tree -> typed program -> CLIF -> machine code -> object -> executable
//! source   lex       preprocess         syntax         sema        lower, opt   codegen         object    link
//! ```

// The foundations, which may import each other.
mod arena;
mod compilation;
mod diagnostics;
mod dialect;
mod jobs;
mod runtime;
mod semantics;
mod source;
mod target;
mod temporary;
mod timing;

// The front end.
mod lex;

mod preprocess;

mod syntax;

mod sema;

mod frontend;

// The back end.
mod ir;

mod lower;

mod opt;

mod codegen;

mod object;

mod backend;

mod link;

// What people use.
mod format;

mod view;

mod driver;

pub mod runner;

pub use driver::run_command_line;
