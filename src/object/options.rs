//! What the command line decides about the object file.

use std::borrow::Cow;

use crate::sema::program::Visibility;
use crate::semantics::Hardening;
use crate::source::PrefixMaps;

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
    pub pic: PicModel,
    /// Of definitions that have no `visibility` attribute.
    pub visibility: Visibility,
    pub function_sections: bool,
    pub data_sections: bool,
    /// The least alignment of a function (`-falign-functions=`).
    pub function_alignment: u64,
    /// Off under `-fno-zero-initialized-in-bss`.
    pub zeros_in_bss: bool,
    pub hardening: Hardening,
    /// Present under `--checked`: the object that supports the checks.
    pub checks: Option<Cow<'static, [u8]>>,
    /// Present under `-g`.
    pub debug: Option<Debug>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            source: String::new(),
            pic: PicModel::Executable,
            visibility: Visibility::Default,
            function_sections: false,
            data_sections: false,
            function_alignment: 1,
            zeros_in_bss: true,
            hardening: Hardening::default(),
            checks: None,
            debug: None,
        }
    }
}
