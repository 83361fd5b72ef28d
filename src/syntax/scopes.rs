//! As much of a symbol table as parsing needs: which names are keywords, and which name types now.

use super::keywords::{KEYWORDS, Keyword, is_reserved};
use super::terminal::Tick;
use crate::dialect::Dialect;
use crate::source::{Interner, Symbol};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum NameKind {
    #[default]
    Undeclared,
    /// Has been declared as something other than a type, if only in a scope that has ended.
    Value,
    Typedef,
    /// With its index in [`KEYWORDS`].
    Keyword(u8),
}

/// A declaration that made a name a type, or hid one.
struct Change {
    when: Tick,
    name: Symbol,
    before: NameKind,
}

pub struct Scopes {
    roles: Vec<NameKind>,
    /// Those of the current top-level item. Few functions have any.
    changes: Vec<Change>,
    /// Every tag that has been given a body, with its keyword, for messages.
    tags: Vec<(Symbol, &'static str)>,
}

impl Scopes {
    pub fn new(names: &mut Interner, dialect: Dialect) -> Self {
        let mut scopes = Self { roles: Vec::new(), changes: Vec::new(), tags: Vec::new() };
        for (index, (spellings, _)) in KEYWORDS.iter().enumerate() {
            for spelling in spellings.iter().filter(|spelling| is_reserved(spelling, dialect)) {
                scopes.set(names.intern(spelling.as_bytes()), NameKind::Keyword(index as u8));
            }
        }
        for predeclared in ["__int128_t", "__uint128_t"] {
            scopes.set(names.intern(predeclared.as_bytes()), NameKind::Typedef);
        }
        scopes
    }

    #[inline]
    pub fn role(&self, name: Symbol) -> NameKind {
        self.roles.get(name.as_u32() as usize).copied().unwrap_or_default()
    }

    pub fn keyword(&self, name: Symbol) -> Option<Keyword> {
        if let NameKind::Keyword(index) = self.role(name) { Some(KEYWORDS[usize::from(index)].1) } else { None }
    }

    /// Gives `name` a role for the rest of the unit.
    pub fn set(&mut self, name: Symbol, role: NameKind) {
        let index = name.as_u32() as usize;
        if index >= self.roles.len() {
            self.roles.resize(index + 1024, NameKind::Undeclared);
        }
        self.roles[index] = role;
    }

    pub fn declare(&mut self, name: Symbol, role: NameKind, when: Tick) {
        let before = self.role(name);
        if (before == NameKind::Typedef) != (role == NameKind::Typedef) {
            self.changes.push(Change { when, name, before });
        }
        self.set(name, role);
    }

    /// Ends the scope that the token at `opened` began.
    #[inline]
    pub fn close(&mut self, opened: Tick) {
        while let Some(change) = self.changes.pop_if(|change| change.when >= opened) {
            self.set(change.name, change.before);
        }
    }

    /// Whether the end of a scope could change some name's role.
    #[inline]
    pub fn is_unsettled(&self) -> bool {
        !self.changes.is_empty()
    }

    /// At the end of a top-level item, whose declarations last.
    pub fn settle(&mut self) {
        self.changes.clear();
    }

    pub fn add_tag(&mut self, tag: Symbol, keyword: &'static str) {
        self.tags.push((tag, keyword));
    }

    pub fn tag_keyword(&self, name: Symbol) -> Option<&'static str> {
        self.tags.iter().rfind(|tag| tag.0 == name).map(|tag| tag.1)
    }

    /// The keywords and typedef names in force.
    pub fn reserved(&self) -> impl Iterator<Item = Symbol> {
        let numbered = (0..).map(Symbol::from_u32).zip(&self.roles);
        numbered.filter(|(_, role)| matches!(role, NameKind::Typedef | NameKind::Keyword(_))).map(|(name, _)| name)
    }
}
