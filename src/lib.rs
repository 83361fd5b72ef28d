//! ccomp, a C compiler. Each stage imports only the foundations and the stages before it:
//!
//! ```text
//! bytes -> tokens -> expanded tokens -> syntax tree -> typed program -> CLIF -> object -> executable
//! source   lex       preprocess         syntax         sema             lower, opt  emit    link
//! ```

mod arena;
mod compilation;
mod diagnostics;
mod dialect;
mod runtime;
mod source;
mod target;
mod temporary;

mod lex;
mod preprocess;
mod syntax;

mod sema;
mod semantics;

mod emit;
mod lower;
mod opt;

mod link;

mod format;
mod view;

mod driver;
pub mod runner;

pub use driver::run_command_line;
