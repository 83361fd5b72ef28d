//! What `#pragma GCC diagnostic` makes of a warning at each place in the unit.

use rustc_hash::FxHashMap;

use crate::diagnostics::options::governs;
use crate::diagnostics::{Code, Options, Severity};

/// What follows `#pragma GCC diagnostic`.
#[derive(Clone, Debug)]
pub enum Pragma {
    Push,
    Pop,
    /// A group's name without `-W`, and its severity; `None` for `ignored`.
    Set(String, Option<Severity>),
}

#[derive(Default)]
pub struct Pragmas {
    /// Each with its place in reading order. The places never decrease.
    placed: Vec<(Vec<u32>, Pragma)>,
    /// The groups that some pragma turns on.
    raised_groups: Vec<String>,
    /// By the id of each code that has been asked about, so that no pragma is applied to a code twice.
    timelines: FxHashMap<&'static str, Timeline>,
}

#[derive(Default)]
struct Timeline {
    /// The severity after each pragma, as far as it has been needed.
    after: Vec<Option<Severity>>,
    /// What the open pushes have saved.
    saved: Vec<Option<Severity>>,
}

impl Pragmas {
    pub fn add(&mut self, mut place: Vec<u32>, pragma: Pragma) {
        if let Pragma::Set(group, Some(_)) = &pragma
            && !self.raised_groups.contains(group)
            && Code::all().any(|code| governs(group, code))
        {
            self.raised_groups.push(group.clone());
        }
        // A `_Pragma` in a macro's body has the place of the macro's name, even if it follows one in an argument.
        if let Some((previous, _)) = self.placed.last().filter(|(previous, _)| *previous > place) {
            place.clone_from(previous);
        }
        self.placed.push((place, pragma));
    }

    /// Whether any pragma turns `code` on.
    #[inline]
    pub fn raises(&self, code: Code) -> bool {
        self.raised_groups.iter().any(|group| governs(group, code))
    }

    pub fn severity(&mut self, options: &Options, code: Code, place: &[u32]) -> Option<Severity> {
        let from_flags = options.severity(code);
        let count = self.placed.partition_point(|(own, _)| own.as_slice() <= place);
        let Timeline { after, saved } = self.timelines.entry(code.id()).or_default();
        for (_, pragma) in self.placed.get(after.len()..count).unwrap_or_default() {
            let current = after.last().copied().unwrap_or(from_flags);
            after.push(match pragma {
                Pragma::Push => {
                    saved.push(current);
                    current
                }
                Pragma::Pop => saved.pop().unwrap_or(from_flags),
                Pragma::Set(group, severity) if governs(group, code) => {
                    severity.filter(|&severity| severity == Severity::Error || !options.silent)
                }
                Pragma::Set(..) => current,
            });
        }
        after[..count].last().copied().unwrap_or(from_flags)
    }
}
