//! Rewriting the paths that end up in the output, so that it does not depend on where it was built.

#[derive(Clone, Debug, Default)]
pub struct PrefixMaps(Vec<(String, String)>);

impl PrefixMaps {
    pub fn add(&mut self, old: &str, new: &str) {
        self.0.push((old.to_owned(), new.to_owned()));
    }

    /// Each old prefix with its replacement, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &(String, String)> {
        self.0.iter()
    }

    /// The last prefix that matches is replaced.
    pub fn apply(&self, path: &str) -> String {
        let mapped = |(old, new): &(String, String)| Some(format!("{new}{}", path.strip_prefix(old)?));
        self.0.iter().rev().find_map(mapped).unwrap_or_else(|| path.to_owned())
    }
}
