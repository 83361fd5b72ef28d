//! Every diagnostic's stable code, class and title, in one file for each stage.

use std::fmt;

/// Which flag turns a warning on, if its own name is not given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Default,
    All,
    Extra,
    Pedantic,
    Off,
}

/// The strings are the names of `-W` groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Error,
    Warning(&'static str, When),
    /// Forbidden by ISO C but accepted: a warning, and an error under `-pedantic-errors`.
    Extension(&'static str, When),
    /// An error that `-fpermissive` and C89 make a warning.
    Permissive(&'static str),
    /// A warning of a limit of ccomp's rather than a fault of the program's, which plain `-Werror` leaves a warning.
    Notice(&'static str),
}

#[derive(Debug, PartialEq, Eq)]
struct Entry {
    id: &'static str,
    class: Category,
    title: &'static str,
}

/// A kind of diagnostic. It displays as its identifier, such as `E0301`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(&'static Entry);

impl Code {
    pub fn all() -> impl Iterator<Item = Self> {
        [lexical::ALL, preprocessor::ALL, syntax::ALL, semantic::ALL, warnings::ALL, driver::ALL]
            .into_iter()
            .flatten()
            .copied()
    }

    pub fn id(self) -> &'static str {
        self.0.id
    }

    pub fn class(self) -> Category {
        self.0.class
    }

    pub fn named(id: &str) -> Result<Self, &'static str> {
        Self::all().find(|code| code.id().eq_ignore_ascii_case(id)).ok_or("no diagnostic has this code")
    }

    pub fn title(self) -> &'static str {
        self.0.title
    }

    /// The name that follows `-W`.
    pub fn group(self) -> Option<&'static str> {
        match self.class() {
            Category::Error => None,
            Category::Warning(group, _)
            | Category::Extension(group, _)
            | Category::Permissive(group)
            | Category::Notice(group) => Some(group),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.id())
    }
}

macro_rules! catalogue {
    ($($(#[$doc:meta])* $name:ident = $id:ident, $class:ident $(($group:literal $(, $when:ident)?))?, $title:literal;)*) => {
        $(
            $(#[$doc])*
            pub const $name: super::Code = super::Code(&super::Entry {
                id: stringify!($id),
                class: super::Category::$class $(($group $(, super::When::$when)?))?,
                title: $title,
            });
        )*
        pub(super) const ALL: &[super::Code] = &[$($name),*];
    };
}

mod driver;
mod lexical;
mod preprocessor;
mod semantic;
mod syntax;
mod warnings;

pub mod codes {
    pub use super::driver::*;
    pub use super::lexical::*;
    pub use super::preprocessor::*;
    pub use super::semantic::*;
    pub use super::syntax::*;
    pub use super::warnings::*;
}

#[cfg(test)]
mod tests {
    use super::Code;

    #[test]
    fn no_identifier_is_used_twice() {
        let mut seen = std::collections::HashSet::new();
        for code in Code::all() {
            assert!(seen.insert(code.id()), "{code} is declared twice");
        }
    }
}
