//! Source text and how the other stages point into it: files, spans and interned names.
//!
//! Bytes come in and are brought to one form by [`Text`]. Each inclusion of a file and each macro
//! expansion then takes a range of one 32-bit position space, so that a [`Span`] alone leads back
//! to a line, a column and the chain of includes and expansions.

mod encoding;
mod interner;
mod map;
mod prefix_maps;
mod span;
mod text;

pub use encoding::Encoding;
pub use interner::{Interner, Symbol};
pub use map::{File, FileId, SourceMap};
pub use prefix_maps::PrefixMaps;
pub use span::Span;
pub use text::Text;
