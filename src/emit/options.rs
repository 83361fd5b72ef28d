//! What the command line decides about code generation.

use std::borrow::Cow;
use std::num::NonZeroUsize;

use crate::sema::program::Visibility;
use crate::source::PrefixMaps;
use crate::target::Cpu;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum OptLevel {
    #[default]
    O0,
    O1,
    O2,
    O3,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Object,
    /// Text that the system's assembler makes the same program of.
    Assembly,
}

/// What the object may be linked into.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PicModel {
    /// `-fPIE` and `-fno-pic`: an executable, so nothing can replace what this unit defines.
    #[default]
    Executable,
    /// `-fPIC`: also a shared library, where another module may replace a default-visibility symbol.
    Shared,
}

/// The paths that debug information records.
#[derive(Clone, Debug, Default)]
pub struct Debug {
    pub directory: String,
    pub prefix_maps: PrefixMaps,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// The source's path as it was given.
    pub source: String,
    pub format: Format,
    pub level: OptLevel,
    pub pic: PicModel,
    /// Of definitions that have no `visibility` attribute.
    pub visibility: Visibility,
    pub function_sections: bool,
    pub data_sections: bool,
    pub cpu: Cpu,
    pub strict_aliasing: bool,
    /// Signed overflow wraps (`-fwrapv`).
    pub wrapv: bool,
    /// Off under `-fno-inline`, which leaves only `always_inline`.
    pub inline: bool,
    /// Present under `--checked`: the object that supports the checks.
    pub checks: Option<Cow<'static, [u8]>>,
    /// Present under `-g`.
    pub debug: Option<Debug>,
    /// Runs Cranelift's verifier on every function.
    pub verify: bool,
    /// The most threads to use, the calling one included.
    pub jobs: NonZeroUsize,
    /// When present, each thread beyond the first works only while it holds a token.
    pub jobserver: Option<jobserver::Client>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            source: String::new(),
            format: Format::Object,
            level: OptLevel::O0,
            pic: PicModel::Executable,
            visibility: Visibility::Default,
            function_sections: false,
            data_sections: false,
            cpu: Cpu::default(),
            strict_aliasing: true,
            wrapv: false,
            inline: true,
            checks: None,
            debug: None,
            verify: false,
            jobs: NonZeroUsize::MIN,
            jobserver: None,
        }
    }
}
