//! Source text and how the other stages point into it: files, spans and interned names.

mod interner;
mod map;
mod span;

pub use interner::{Interner, Symbol};
pub use map::{Location, SourceMap};
pub use span::Span;
