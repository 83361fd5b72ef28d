//! Finds the C library's headers and libraries, and gcc's support files, without running anything.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::target::system::Linking;
use crate::target::{SystemNames, Target};

/// Each part is looked for when first needed, since most commands need only one of them.
pub struct System {
    root: PathBuf,
    /// The plain folders of the root hold another machine's files. Debian has the target's in `usr/<multiarch>`.
    is_foreign: bool,
    pub names: &'static SystemNames,
    pub linking: &'static Linking,
    library_folders: OnceLock<Vec<PathBuf>>,
}

impl System {
    pub fn new(target: &Target, sysroot: Option<&Path>) -> Self {
        let root = sysroot.unwrap_or(Path::new("/")).to_owned();
        let is_foreign = !target.is_host() && root == Path::new("/");
        Self {
            root,
            is_foreign,
            names: target.system_names(),
            linking: target.linking(),
            library_folders: OnceLock::new(),
        }
    }

    /// `None` for the machine's own root.
    pub fn sysroot(&self) -> Option<&Path> {
        (self.root != Path::new("/")).then_some(&self.root)
    }

    fn existing(&self, folders: &[&str]) -> Vec<PathBuf> {
        folders.iter().map(|folder| self.root.join(folder)).filter(|path| path.is_dir()).collect()
    }

    pub fn header_folders(&self) -> Vec<PathBuf> {
        let multiarch = self.names.multiarch;
        let first = if self.is_foreign { &format!("usr/{multiarch}/include") } else { "usr/local/include" };
        self.existing(&[first, &format!("usr/include/{multiarch}"), "usr/include"])
    }

    pub fn has_c_headers(&self) -> bool {
        let multiarch = self.names.multiarch;
        let has = |file: &str| self.root.join(file).is_file();
        match self.is_foreign {
            true => {
                has(&format!("usr/{multiarch}/include/stdio.h"))
                    || has(&format!("usr/include/{multiarch}/bits/stdio.h"))
            }
            false => has("usr/include/stdio.h"),
        }
    }

    /// In search order: gcc's folder, Debian's layout, then those of other distributions.
    pub fn library_folders(&self) -> &[PathBuf] {
        self.library_folders.get_or_init(|| {
            let multiarch = |prefix| format!("{prefix}/{}", self.names.multiarch);
            let mut folders = Vec::from_iter(self.gcc_folder());
            if self.is_foreign {
                let cross = format!("usr/{}/lib", self.names.multiarch);
                return [folders, self.existing(&[&cross, &multiarch("usr/lib"), &multiarch("lib")])].concat();
            }
            folders.extend(self.existing(&[
                &multiarch("usr/lib"),
                &multiarch("lib"),
                "usr/lib64",
                "lib64",
                "usr/lib",
                "lib",
                &multiarch("usr/local/lib"),
                "usr/local/lib64",
                "usr/local/lib",
            ]));
            folders
        })
    }

    pub fn find(&self, file: impl AsRef<Path>) -> Option<PathBuf> {
        self.library_folders().iter().map(|folder| folder.join(&file)).find(|path| path.exists())
    }

    /// Whether gcc has the linker leave out unused shared libraries. Debian and its descendants build it so, and
    /// they are the systems with a folder of libraries for each target.
    pub fn links_as_needed(&self) -> bool {
        self.is_foreign || self.root.join("usr/lib").join(self.names.multiarch).is_dir()
    }

    /// The newest `lib/gcc/<triple>/<version>` that has libgcc. Distributions differ in the triple.
    fn gcc_folder(&self) -> Option<PathBuf> {
        let bases = ["usr/lib/gcc", "usr/lib64/gcc", "usr/lib/gcc-cross"].map(|base| self.root.join(base));
        // A root for another machine may hold no compiler.
        bases.iter().chain([&"/usr/lib/gcc-cross".into()]).find_map(|base| {
            let mut versions: Vec<_> = entries(base)
                .filter(|(name, _)| self.is_own_triple(name))
                .flat_map(|(_, folder)| entries(&folder))
                .filter_map(|(name, folder)| Some((version(&name)?, folder)))
                .collect();
            versions.sort();
            versions.into_iter().rev().map(|(_, folder)| folder).find(|folder| folder.join("libgcc.a").is_file())
        })
    }

    fn is_own_triple(&self, triple: &str) -> bool {
        triple.split('-').next() == Some(self.names.machine)
            && (triple.ends_with("-linux-gnu") || triple.ends_with("-linux"))
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = (String, PathBuf)> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry.path())))
}

fn version(name: &str) -> Option<Vec<u32>> {
    name.split('.').map(|part| part.parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_newest_complete_gcc_of_the_target_is_chosen() {
        let root = tempfile::tempdir().unwrap();
        let gcc = root.path().join("usr/lib/gcc");
        for folder in ["x86_64-redhat-linux/9", "x86_64-redhat-linux/14.2.1", "x86_64-w64-mingw32/20"] {
            fs::create_dir_all(gcc.join(folder)).unwrap();
            fs::write(gcc.join(folder).join("libgcc.a"), "").unwrap();
        }
        fs::create_dir_all(gcc.join("x86_64-redhat-linux/15")).unwrap();
        let target = Target::new("x86_64-unknown-linux-gnu".parse().unwrap()).unwrap();
        let system = System::new(&target, Some(root.path()));
        assert_eq!(system.find("libgcc.a"), Some(gcc.join("x86_64-redhat-linux/14.2.1/libgcc.a")));
    }
}
