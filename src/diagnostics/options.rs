//! What the command line says about warnings, and the severity that follows for each code.

use rustc_hash::FxHashMap;

use super::{Category, Code, Severity, When, most_similar};

/// gcc's other warning names for C. Asking for one changes no program, so each is accepted.
const OTHER_GROUPS: &str = include_str!("other_groups.txt");

/// Names that stand for several groups.
const UMBRELLAS: &[(&str, &[&str])] = &[
    ("implicit", &["implicit-int", "implicit-function-declaration"]),
    ("conversion", &["sign-conversion", "float-conversion"]),
    ("uninitialized", &["maybe-uninitialized"]),
    ("format", &["format-extra-args", "format-zero-length"]),
    (
        "unused",
        &[
            "unused-variable",
            "unused-function",
            "unused-label",
            "unused-value",
            "unused-local-typedefs",
            "unused-but-set-variable",
        ],
    ),
];

#[derive(Clone, Copy, Debug, Default)]
struct GroupSetting {
    enabled: Option<bool>,
    error: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `-w`.
    pub silent: bool,
    /// `-pedantic`.
    pub pedantic: bool,
    /// `-pedantic-errors`.
    pub pedantic_errors: bool,
    /// `-fpermissive`, or C89.
    pub permissive: bool,
    /// `-fmax-errors=`; 0 for no limit.
    pub max_errors: usize,
    pub(super) in_system_headers: bool,
    all: bool,
    extra: bool,
    as_errors: bool,
    groups: FxHashMap<&'static str, GroupSetting>,
}

/// A `-W` flag that names no warning.
#[derive(Debug, PartialEq, Eq)]
pub struct UnknownWarning {
    /// A similar name, without `-W`.
    pub suggestion: Option<&'static str>,
}

fn group_names() -> impl Iterator<Item = &'static str> {
    let umbrellas = UMBRELLAS.iter().map(|umbrella| umbrella.0);
    Code::all().filter_map(Code::group).chain(umbrellas).chain(OTHER_GROUPS.split_ascii_whitespace())
}

fn members(name: &str) -> &'static [&'static str] {
    UMBRELLAS.iter().find(|umbrella| umbrella.0 == name).map_or(&[], |umbrella| umbrella.1)
}

/// Whether `-W<name>` governs `code`.
pub(super) fn governs(name: &str, code: Code) -> bool {
    match (name, code.class()) {
        (_, Category::Error) => false,
        ("all", Category::Warning(_, When::All)) | ("extra", Category::Warning(_, When::Extra)) => true,
        _ => code.group().is_some_and(|group| group == name || members(name).contains(&group)),
    }
}

impl Options {
    /// Applies a flag, given without its `-W`: `all`, `no-shadow`, `error=format`, `format=2`.
    pub fn parse_flag(&mut self, flag: &str) -> Result<(), UnknownWarning> {
        let (on, name) = flag.strip_prefix("no-").map_or((true, flag), |name| (false, name));
        match name {
            "all" => self.all = on,
            "" | "extra" => self.extra = on,
            "error" => self.as_errors = on,
            "fatal-errors" => self.max_errors = usize::from(on),
            "system-headers" => self.in_system_headers = on,
            "error-implicit-function-declaration" => return self.set_group("implicit-function-declaration", on, true),
            _ => {
                let error_group = name.strip_prefix("error=");
                return self.set_group(error_group.unwrap_or(name), on, error_group.is_some());
            }
        }
        Ok(())
    }

    fn set_group(&mut self, name: &str, on: bool, about_errors: bool) -> Result<(), UnknownWarning> {
        let (name, on) = name.split_once('=').map_or((name, on), |(name, level)| (name, on && level != "0"));
        let Some(name) = group_names().find(|&known| known == name) else {
            // As in gcc, turning off a warning that does not exist is harmless.
            return if on { Err(UnknownWarning { suggestion: most_similar(name, group_names()) }) } else { Ok(()) };
        };
        if name == "pedantic" && (on || !about_errors) {
            self.pedantic = on;
        }
        for &group in [name].iter().chain(members(name)) {
            let setting = self.groups.entry(group).or_default();
            if about_errors {
                setting.error = Some(on);
            }
            // A group named by itself outranks its umbrella, whatever their order.
            if (on || !about_errors) && (group == name || setting.enabled.is_none()) {
                setting.enabled = Some(on);
            }
        }
        Ok(())
    }

    fn turns_on(&self, when: When) -> bool {
        match when {
            When::Default => true,
            When::All => self.all,
            When::Extra => self.extra,
            When::Pedantic => self.pedantic || self.pedantic_errors,
            When::Off => false,
        }
    }

    /// What `code` is where no pragma speaks of it.
    #[inline]
    pub(super) fn severity(&self, code: Code) -> Option<Severity> {
        let (group, enabled, error) = match code.class() {
            Category::Error => return Some(Severity::Error),
            Category::Warning(group, when) => (group, self.turns_on(when), false),
            Category::Extension(group, when) => {
                (group, self.turns_on(when) || when != When::Off && self.turns_on(When::Pedantic), self.pedantic_errors)
            }
            Category::Permissive(group) => (group, true, !self.permissive || self.pedantic_errors),
            Category::Notice(group) => (group, true, false),
        };
        let setting = self.groups.get(group).copied().unwrap_or_default();
        if !setting.enabled.unwrap_or(enabled) {
            None
        } else if error && setting.error != Some(false) {
            Some(Severity::Error)
        } else if self.silent {
            None
        } else if setting.error.unwrap_or(self.as_errors && !matches!(code.class(), Category::Notice(_))) {
            Some(Severity::Error)
        } else {
            Some(Severity::Warning)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::codes::{SYNTAX_EXTENSION, UNKNOWN_PRAGMA};

    fn severity(flags: &[&str], code: Code) -> Option<Severity> {
        let mut options = Options::default();
        flags.iter().for_each(|flag| options.parse_flag(flag).unwrap());
        options.severity(code)
    }

    #[test]
    fn a_named_group_outranks_the_general_flags() {
        assert_eq!(severity(&[], UNKNOWN_PRAGMA), None);
        assert_eq!(severity(&["all"], UNKNOWN_PRAGMA), Some(Severity::Warning));
        assert_eq!(severity(&["no-unknown-pragmas", "all"], UNKNOWN_PRAGMA), None);
        assert_eq!(severity(&["error=unknown-pragmas"], UNKNOWN_PRAGMA), Some(Severity::Error));
        assert_eq!(severity(&["no-error=unknown-pragmas", "all", "error"], UNKNOWN_PRAGMA), Some(Severity::Warning));
        assert_eq!(severity(&["pedantic"], SYNTAX_EXTENSION), Some(Severity::Warning));
    }

    #[test]
    fn an_unknown_group_may_only_be_turned_off() {
        let mut options = Options::default();
        assert_eq!(options.parse_flag("shadwo"), Err(UnknownWarning { suggestion: Some("shadow") }));
        assert_eq!(options.parse_flag("no-shadwo"), Ok(()));
    }
}
