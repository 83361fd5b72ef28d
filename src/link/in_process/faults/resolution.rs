//! Works out which archive members a link takes, and whether the two linkers agree on them.
//!
//! GNU ld takes a name from the first library after its first use. wild takes it from the first library of all.

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{File, Module, Presence};

/// The objects, members and shared libraries in the link, or else what wild would do otherwise than GNU ld.
pub fn modules_linked(files: &[File]) -> Result<Vec<&Module>, String> {
    let mut resolver = Resolver::default();
    for module in files.iter().filter(|file| !matches!(file, File::Object(_))).flat_map(File::modules) {
        for symbol in module.definitions() {
            resolver.first_offers.entry(&symbol.name).or_insert(module);
        }
    }
    for file in files {
        match file {
            File::Object(object) => resolver.add(object),
            File::Archive(members) => _ = resolver.search(members)?,
            File::Shared(library) => {
                resolver.supplies(library)?;
                resolver.add(library);
            }
        }
    }
    // A library may also come before its user.
    let archives = files.iter().filter(|file| matches!(file, File::Archive(_)));
    resolver.commons.clear();
    while archives
        .clone()
        .try_fold(false, |found, archive| resolver.search(archive.modules()).map(|new| found || new))?
    {}
    Ok(resolver.linked)
}

#[derive(Default)]
struct Resolver<'a> {
    /// For each name, where wild would get it.
    first_offers: FxHashMap<&'a str, &'a Module>,
    linked: Vec<&'a Module>,
    defined: FxHashSet<&'a str>,
    undefined: FxHashSet<&'a str>,
    commons: FxHashSet<&'a str>,
}

impl<'a> Resolver<'a> {
    fn add(&mut self, module: &'a Module) {
        for symbol in module.definitions() {
            let is_new = self.defined.insert(&symbol.name);
            self.undefined.remove(symbol.name.as_str());
            match symbol.presence {
                Presence::Common if is_new => _ = self.commons.insert(&symbol.name),
                Presence::Defined if !module.is_shared => _ = self.commons.remove(symbol.name.as_str()),
                _ => {}
            }
        }
        let needs = module.needs().map(|symbol| symbol.name.as_str());
        self.undefined.extend(needs.filter(|name| !self.defined.contains(name)));
        self.linked.push(module);
    }

    /// Takes the members that are wanted, and says whether there were any.
    fn search(&mut self, members: &'a [Module]) -> Result<bool, String> {
        let at_first = self.linked.len();
        loop {
            let before = self.linked.len();
            for member in members {
                if self.supplies(member)? {
                    self.add(member);
                }
            }
            if self.linked.len() == before {
                return Ok(before > at_first);
            }
        }
    }

    /// Whether the member or shared library defines a name that is wanted.
    fn supplies(&self, module: &Module) -> Result<bool, String> {
        let mut is_wanted = false;
        for symbol in module.definitions() {
            let name = symbol.name.as_str();
            let is_value = symbol.presence == Presence::Defined && !symbol.is_function && !module.is_shared;
            if is_value && self.commons.contains(name) {
                return Err(format!("would not take the value of the common symbol '{name}' from {}", module.name));
            }
            if self.undefined.contains(name) {
                let first = self.first_offers[name];
                if first.name != module.name {
                    return Err(format!("would take '{name}' from {} and not from {}", first.name, module.name));
                }
                is_wanted = true;
            }
        }
        Ok(is_wanted)
    }
}
