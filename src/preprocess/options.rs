//! What the command line and the later stages tell the preprocessor.

use std::path::PathBuf;

use crate::source::PrefixMaps;
use crate::target::Target;
use crate::target::macros::CodeModel;

/// A place to look for headers.
#[derive(Clone, Debug)]
pub enum Directory {
    /// From `-I`.
    User(PathBuf),
    /// From `-isystem`, `-idirafter` or the defaults. Its headers draw no warnings.
    System(PathBuf),
    /// System headers inside the compiler, by name. `label` stands for the directory in messages.
    Embedded { label: &'static str, files: &'static [(&'static str, &'static [u8])] },
}

#[derive(Clone, Debug)]
pub enum Definition {
    /// What follows `-D`: `NAME`, `NAME=body` or `NAME(parameters)=body`.
    Define(String),
    Undefine(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    C,
    /// The output of `-E`: no macro is predefined.
    Preprocessed,
    /// A `.S` file, in which `#` may also start a comment.
    Assembly,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub language: Language,
    /// From `-iquote`: searched for `"name"` only, after the including file's directory.
    pub quote_directories: Vec<PathBuf>,
    /// Searched in this order for both forms of `#include`.
    pub directories: Vec<Directory>,
    /// In command-line order.
    pub definitions: Vec<Definition>,
    /// From `-include`.
    pub forced_includes: Vec<PathBuf>,
    pub code_model: CodeModel,
    /// `SOURCE_DATE_EPOCH`, which replaces the clock.
    pub epoch: Option<i64>,
    /// For `__FILE__`.
    pub prefix_maps: PrefixMaps,
    pub has_builtin: fn(&Target, &str) -> bool,
    /// Asked without the attribute's surrounding underscores.
    pub has_attribute: fn(&Target, &str) -> bool,
    /// The date of a standard attribute, asked in the same way.
    pub c_attribute_version: fn(&str) -> Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            language: Language::C,
            quote_directories: Vec::new(),
            directories: Vec::new(),
            definitions: Vec::new(),
            forced_includes: Vec::new(),
            code_model: CodeModel::default(),
            epoch: None,
            prefix_maps: PrefixMaps::default(),
            has_builtin: |_, _| false,
            has_attribute: |_, _| false,
            c_attribute_version: |_| None,
        }
    }
}
