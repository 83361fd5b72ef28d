//! What the command line decides about the back end's output.

use std::ffi::OsString;

use crate::object;
use crate::opt::OptLevel;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Object,
    /// Text that the system's assembler makes the same program of.
    Assembly,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub format: Format,
    pub level: OptLevel,
    /// `-Os`, which is `-O2` with small code put before fast code.
    pub for_size: bool,
    /// Off under `-fno-crossjumping`.
    pub merges_tails: bool,
    /// Off under `-fno-jump-tables`.
    pub jump_tables: bool,
    /// Off under `-fno-optimize-sibling-calls`, which keeps every call's frame.
    pub sibling_calls: bool,
    /// Off under `-fno-tree-vectorize`.
    pub vectorize: bool,
    /// Off under `-fno-inline`, which leaves only `always_inline`.
    pub inline: bool,
    /// `-ftls-model=initial-exec` or `local-exec`.
    pub static_tls: bool,
    pub assembler_arguments: Vec<OsString>,
    pub object: object::Options,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            format: Format::Object,
            level: OptLevel::O0,
            for_size: false,
            merges_tails: true,
            jump_tables: true,
            sibling_calls: true,
            vectorize: true,
            inline: true,
            static_tls: false,
            assembler_arguments: Vec::new(),
            object: object::Options::default(),
        }
    }
}
