//! Optional instructions: what `-march=`, the `-m` flags and the `target` attribute and pragma turn on.

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{Configurable, Flags};

use super::Target;

/// One architecture's optional instructions, under gcc's names. Lists of names are separated by spaces.
pub struct Features {
    pub(super) extensions: &'static [Extension],
    /// The extensions that every processor has.
    pub(super) baseline: &'static str,
    pub(super) of_processor: fn(&str) -> Option<String>,
    /// The macro that says that an extension is on.
    pub(super) macro_of: fn(&str) -> Option<String>,
    pub(super) vectors: fn(Cpu) -> Vectors,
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

pub(super) struct Extension {
    pub name: &'static str,
    /// Each comes earlier in the table.
    pub implies: &'static str,
    /// The settings that it lets Cranelift use.
    pub settings: &'static str,
}

/// What a processor's vector registers can do.
#[derive(Clone, Copy, Debug)]
pub struct Vectors {
    pub register_bytes: u64,
    /// Of the widest that integer arithmetic works on.
    pub integer_bytes: u64,
    /// The ABI passes vectors up to this size in registers.
    pub passed_bytes: u64,
    /// One instruction puts the bytes of a vector in any order.
    pub shuffles_bytes: bool,
}

/// Where libgcc records what the running processor is and has.
pub struct Detection {
    /// Fills the records. It also runs as a constructor.
    pub function: &'static str,
    pub supports: &'static [Record],
    pub is: &'static [Record],
}

pub struct Record {
    pub symbol: &'static str,
    /// The `int` at which it starts.
    pub word: usize,
    /// Those of its bits from the lowest, or of its values from one.
    pub names: &'static str,
}

impl Target {
    pub fn features(&self) -> &'static Features {
        &self.description.features
    }

    /// `option` is one of those of a `target` attribute or pragma.
    pub fn is_below_baseline(&self, option: &str) -> bool {
        self.features().below_baseline.iter().any(|name| option.trim().ends_with(name))
    }

    pub fn vectors(&self, cpu: Cpu) -> Vectors {
        (self.features().vectors)(cpu)
    }
}

/// The instructions that generated code may use beyond the architecture's baseline: a bit for each extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cpu(u128);

impl Features {
    /// An extension with all that it implies. `None` if the name is unknown.
    pub(super) fn extension(&self, name: &str) -> Option<Cpu> {
        match self.extensions.iter().position(|extension| extension.name == name) {
            Some(index) => Some(Cpu(1 << index | self.all_of(self.extensions[index].implies.split_whitespace())?.0)),
            None => self.baseline.split(' ').any(|known| known == name).then(Cpu::default),
        }
    }

    pub(super) fn all_of<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> Option<Cpu> {
        names.try_fold(Cpu::default(), |all, name| Some(Cpu(all.0 | self.extension(name)?.0)))
    }

    fn in_use(&self, cpu: Cpu) -> impl Iterator<Item = (usize, &'static Extension)> + use<> {
        self.extensions.iter().enumerate().filter(move |(index, _)| cpu.0 >> index & 1 == 1)
    }
}

/// These come and go with `sse4.2`, but can be turned off without it.
const SEPARABLE: [&str; 2] = ["popcnt", "crc32"];

impl Cpu {
    /// Just this extension of the table, without what it implies.
    pub(super) const fn only(extensions: &[Extension], name: &str) -> Self {
        let mut index = 0;
        while !extensions[index].name.as_bytes().eq_ignore_ascii_case(name.as_bytes()) {
            index += 1;
        }
        Self(1 << index)
    }

    /// For `-march=NAME`. `None` if the name is unknown.
    pub fn named(target: &Target, name: &str) -> Option<Self> {
        target.features().all_of((target.features().of_processor)(name)?.split_whitespace())
    }

    /// For `-mNAME` or `-mno-NAME`. `None` if the name is unknown, or the baseline cannot do without it.
    pub fn with(self, target: &Target, option: &str) -> Option<Self> {
        let features = target.features();
        // gcc's `sse4` turns on both parts, and turns off both.
        let Some(name) = option.strip_prefix("no-") else {
            return Some(Self(self.0 | features.extension(if option == "sse4" { "sse4.2" } else { option })?.0));
        };
        let name = if name == "sse4" { "sse4.1" } else { name };
        let removed = features.extensions.iter().position(|extension| extension.name == name)?;
        let is_separable = SEPARABLE.contains(&name);
        let needs_it = |index: usize, extension: &Extension| {
            index == removed
                || !is_separable && features.extension(extension.name).is_some_and(|all| all.0 >> removed & 1 == 1)
        };
        let kept = features.in_use(self).filter(|&(index, extension)| !needs_it(index, extension));
        let kept = Self(kept.map(|(index, _)| 1 << index).sum());
        let has_parent = |cpu: Self| features.in_use(cpu).any(|(_, extension)| extension.name == "sse4.2");
        let orphans =
            if has_parent(self) && !has_parent(kept) { features.all_of(SEPARABLE.into_iter())? } else { Self(0) };
        Some(Self(kept.0 & !orphans.0))
    }

    /// For the options of a `target` attribute, such as `"arch=haswell,popcnt"`. Those that only tune are passed over.
    pub fn adjusted(self, target: &Target, options: &str) -> Self {
        let (processors, others): (Vec<_>, Vec<_>) =
            options.split(',').map(str::trim).partition(|option| option.starts_with("arch="));
        let start = processors.last().and_then(|option| Self::named(target, &option["arch=".len()..])).unwrap_or(self);
        others.into_iter().fold(start, |cpu, option| cpu.with(target, option).unwrap_or(cpu))
    }

    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    /// The names of the macros that announce the extensions.
    pub fn macros(self, target: &Target) -> impl Iterator<Item = String> + use<> {
        let features = target.features();
        features.in_use(self).filter_map(|(_, extension)| (features.macro_of)(extension.name))
    }

    /// Cranelift's back end for this processor.
    pub fn isa(self, target: &Target, flags: Flags) -> OwnedTargetIsa {
        let mut builder = isa::lookup(target.triple.clone()).expect("every target's back end is built in");
        for setting in target.features().in_use(self).flat_map(|(_, extension)| extension.settings.split_whitespace()) {
            builder.enable(setting).expect("the table has Cranelift's names");
        }
        builder.finish(flags).expect("the settings agree with one another")
    }
}
