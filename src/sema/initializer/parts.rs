//! The values given so far, by position. A later value replaces the earlier ones that it covers.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::sema::program::InitPart;

/// A range of bits in the object.
pub type Extent = Range<u64>;

#[derive(Default)]
pub struct Parts {
    /// By first bit, and a value before the smaller ones that later override parts of it.
    by_position: BTreeMap<(u64, Reverse<u64>), InitPart>,
    /// Nothing lies at or beyond this bit, so the usual initialiser, written in order, searches nothing.
    end: u64,
}

impl Parts {
    pub fn may_overlap(&self, extent: &Extent) -> bool {
        extent.start < self.end
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    /// The start of the first value that begins after the start of `extent`, within it, and ends beyond it.
    pub fn first_straddling(&self, extent: &Extent) -> Option<u64> {
        let found = self.by_position.range((extent.start, Reverse(0))..(extent.end, Reverse(u64::MAX)));
        found.map(|(&position, _)| position).find(|&(_, Reverse(end))| end > extent.end).map(|(start, _)| start)
    }

    pub fn inside(&self, extent: &Extent) -> Vec<(Extent, InitPart)> {
        if !self.may_overlap(extent) || extent.is_empty() {
            return Vec::new();
        }
        let found = self.by_position.range((extent.start, Reverse(extent.end))..(extent.end, Reverse(u64::MAX)));
        found.map(|(&(start, Reverse(end)), &part)| (start..end, part)).collect()
    }

    pub fn clear(&mut self, extent: &Extent) {
        for (found, _) in self.inside(extent) {
            self.by_position.remove(&(found.start, Reverse(found.end)));
        }
    }

    pub fn set(&mut self, extent: Extent, part: InitPart) {
        self.clear(&extent);
        self.end = self.end.max(extent.end);
        self.by_position.insert((extent.start, Reverse(extent.end)), part);
    }

    pub fn into_sorted(self) -> Vec<InitPart> {
        self.by_position.into_values().collect()
    }
}
