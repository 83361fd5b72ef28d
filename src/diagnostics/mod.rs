//! Errors and warnings: their catalogue, their collection and their rendering.

use crate::source::SourceMap;

pub struct Diagnostic;
pub struct Diagnostics;

impl Diagnostics {
    pub fn report(&mut self, _: &SourceMap, _: Diagnostic) {}
}
