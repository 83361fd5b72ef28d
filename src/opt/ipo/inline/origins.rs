//! Carries source locations from a callee into its caller, so that a debugger can still show the call.

use cranelift_codegen::ir::SourceLoc;
use rustc_hash::FxHashMap;

use crate::ir::{InlinedCall, InlinedCallId, LoweredFunction, Origin, Origins};

pub struct OriginCopier<'a> {
    into: &'a mut Origins,
    from: &'a LoweredFunction,
    site: Origin,
    locations: FxHashMap<SourceLoc, SourceLoc>,
    /// `None` stands for the call that is being inlined.
    calls: FxHashMap<Option<InlinedCallId>, InlinedCallId>,
}

impl<'a> OriginCopier<'a> {
    pub fn new(into: &'a mut Origins, call: SourceLoc, from: &'a LoweredFunction) -> Self {
        let site = into.get(call).unwrap_or_default();
        Self { into, from, site, locations: FxHashMap::default(), calls: FxHashMap::default() }
    }

    pub fn location(&mut self, location: SourceLoc) -> Option<SourceLoc> {
        let origin = self.from.origins.get(location)?;
        if !self.locations.contains_key(&location) {
            let origin = self.origin(origin);
            self.locations.insert(location, self.into.add(origin));
        }
        Some(self.locations[&location])
    }

    fn origin(&mut self, origin: Origin) -> Origin {
        if !self.calls.contains_key(&origin.within) {
            let call = match origin.within.map(|id| self.from.origins.calls[id]) {
                Some(inner) => InlinedCall { origin: self.origin(inner.origin), ..inner },
                None => InlinedCall { callee: self.from.id, origin: self.site },
            };
            self.calls.insert(origin.within, self.into.calls.push(call));
        }
        Origin { within: Some(self.calls[&origin.within]), ..origin }
    }
}
