//! Optional instructions: what `-march=` and the `-m` flags turn on.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{Configurable, Flags};

use super::Target;

/// One architecture's optional instructions. The functions give Cranelift's names for what a name of gcc's turns on.
pub struct Features {
    pub(super) of_processor: fn(&str) -> Option<Vec<&'static str>>,
    pub(super) of_extension: fn(&str) -> Option<Vec<&'static str>>,
    /// What `-march=` takes, for a message.
    pub examples: &'static str,
    /// Lists of the flags that leave a correct program as it is. A final `*` stands for any ending.
    pub harmless: &'static [&'static str],
    /// The `target` options that forbid a part of the baseline, which Cranelift cannot do without.
    pub(super) below_baseline: &'static [&'static str],
    pub detection: Option<Detection>,
    /// libgcc's function that makes newly written code visible, unless the processor sees it anyway.
    pub cache_clearer: Option<&'static str>,
}

/// Where libgcc records what the running processor has.
pub struct Detection {
    /// Fills the record. It also runs as a constructor.
    pub function: &'static str,
    pub record: &'static str,
    /// Which `int` of the record has the bits.
    pub word: i128,
    /// Their names, from the lowest.
    pub bits: &'static str,
}

impl Target {
    pub fn features(&self) -> &'static Features {
        &self.description.features
    }

    /// `option` is one of those of a `target` attribute or pragma.
    pub fn is_below_baseline(&self, option: &str) -> bool {
        self.features().below_baseline.iter().any(|name| option.trim().ends_with(name))
    }
}

/// The instructions that generated code may use beyond the architecture's baseline.
#[derive(Clone, Debug, Default)]
pub struct Cpu {
    /// Cranelift's names for them.
    features: Vec<&'static str>,
}

impl Cpu {
    /// For `-march=NAME`. `None` if the name is unknown.
    pub fn named(target: &Target, name: &str) -> Option<Self> {
        (target.features().of_processor)(name).map(|features| Self { features })
    }

    /// For `-mNAME`, as in `-mpopcnt`. Gives `false` if the name is unknown.
    pub fn enable(&mut self, target: &Target, name: &str) -> bool {
        let features = (target.features().of_extension)(name);
        features.map(|features| self.features.extend(features)).is_some()
    }

    /// For a `target` attribute such as `"arch=haswell,popcnt"`. What Cranelift has no use for is passed over.
    pub fn adjusted(&self, target: &Target, attribute: &str) -> Self {
        let mut cpu = self.clone();
        for option in attribute.split(',').map(str::trim) {
            match option.strip_prefix("arch=") {
                Some(name) => cpu = Self::named(target, name).unwrap_or_default(),
                None if option.starts_with("no-") => cpu = Self::default(),
                None => _ = cpu.enable(target, option),
            }
        }
        cpu
    }

    pub fn has_wide_vectors(&self) -> bool {
        self.features.contains(&"has_avx")
    }

    /// Cranelift's back end for this processor.
    pub fn isa(&self, target: &Target, flags: Flags) -> OwnedTargetIsa {
        let mut builder = isa::lookup(target.triple.clone()).expect("every target's back end is built in");
        for feature in &self.features {
            builder.enable(feature).expect("features have Cranelift's names");
        }
        builder.finish(flags).expect("the settings agree with one another")
    }
}
