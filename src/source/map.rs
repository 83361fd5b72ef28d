//! The files of a unit, and the way from a span back to a line and column.

pub struct SourceMap;
pub struct Location;
