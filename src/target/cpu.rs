//! Optional instructions: what `-march=` and the `-m` flags turn on.

use super::{Arch, Target, x86_64};

/// The instructions that generated code may use beyond the architecture's baseline.
#[derive(Clone, Debug, Default)]
pub struct Cpu {
    /// Cranelift's names for them.
    pub(super) features: Vec<&'static str>,
}

impl Cpu {
    /// For `-march=NAME`. `None` if the name is unknown.
    pub fn named(target: &Target, name: &str) -> Option<Self> {
        match target.arch {
            Arch::X86_64 => x86_64::features::of_processor(name).map(|features| Self { features }),
        }
    }

    /// For `-mNAME`, as in `-mpopcnt`. Gives `false` if the name is unknown.
    pub fn enable(&mut self, target: &Target, name: &str) -> bool {
        let features = match target.arch {
            Arch::X86_64 => x86_64::features::of_extension(name),
        };
        features.map(|features| self.features.extend(features)).is_some()
    }

    /// Whether `floor`, `ceil` and `trunc` are single instructions.
    pub fn rounds_floats(&self, target: &Target) -> bool {
        match target.arch {
            Arch::X86_64 => self.features.contains(&"has_sse41"),
        }
    }
}
