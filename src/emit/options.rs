//! What the command line decides about code generation.

use std::borrow::Cow;
use std::ffi::OsString;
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
    /// The least alignment of a function (`-falign-functions=`).
    pub function_alignment: u64,
    /// Off under `-fno-zero-initialized-in-bss`.
    pub zeros_in_bss: bool,
    /// Off under `-fno-jump-tables`.
    pub jump_tables: bool,
    /// Off under `-fno-optimize-sibling-calls`, which keeps every call's frame.
    pub sibling_calls: bool,
    /// Off under `-fno-tree-vectorize`.
    pub vectorize: bool,
    /// For the assembler that takes the unit's `asm` text.
    pub assembler_arguments: Vec<OsString>,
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
            function_alignment: 1,
            zeros_in_bss: true,
            jump_tables: true,
            sibling_calls: true,
            vectorize: true,
            assembler_arguments: Vec::new(),
            inline: true,
            checks: None,
            debug: None,
            verify: false,
            jobs: NonZeroUsize::MIN,
            jobserver: None,
        }
    }
}
