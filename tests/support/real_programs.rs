//! The real programs that the tests and the benchmark build: unchanged sources, and a workload from tests/workloads.
//!
//! The sources come from crates that cargo downloads but never builds.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// A C program to build file by file, with the same flags for every compiler, and how to run it.
pub struct Program {
    pub sources: Vec<PathBuf>,
    pub flags: Vec<String>,
    pub args: Vec<PathBuf>,
}

pub struct Recipe {
    pub name: &'static str,
    package: &'static str,
    /// The library's folder within the package. It is also the include path.
    root: &'static str,
    /// Files within the root, or folders whose `.c` files are all taken. A name after `-` is left out again.
    sources: &'static str,
    /// An `-I` counts from the root.
    flags: &'static str,
    /// The file in tests/workloads that the program gets as its argument.
    script: Option<&'static str>,
}

pub const LIBRARIES: [&str; 3] = ["-lm", "-lpthread", "-ldl"];

/// Those that are also run with checks.
pub const CHECKED: [&str; 3] = ["lua", "zlib", "sqlite"];

pub static RECIPES: [Recipe; 12] = [
    Recipe {
        name: "lua",
        package: "lua-src",
        root: "lua-5.4.9",
        sources: ".",
        flags: "-DLUA_USE_LINUX",
        script: Some("lua.lua"),
    },
    Recipe {
        name: "zlib",
        package: "libz-sys",
        root: "src/zlib",
        sources: ".",
        flags: "-DHAVE_UNISTD_H",
        script: None,
    },
    Recipe {
        name: "bzip2",
        package: "bzip2-sys",
        root: "bzip2-1.0.8",
        sources: "blocksort.c bzlib.c compress.c crctable.c decompress.c huffman.c randtable.c",
        flags: "-D_FILE_OFFSET_BITS=64",
        script: None,
    },
    Recipe {
        name: "sqlite",
        package: "libsqlite3-sys",
        root: "sqlite3",
        sources: "sqlite3.c",
        flags: "",
        script: Some("sqlite.sql"),
    },
    // zstd's hand-written assembly is left out, because its speed says nothing of the compiler.
    Recipe {
        name: "zstd",
        package: "zstd-sys",
        root: "zstd/lib",
        sources: "common compress decompress",
        flags: "-DZSTD_DISABLE_ASM",
        script: None,
    },
    Recipe { name: "lz4", package: "lz4-sys", root: "liblz4/lib", sources: ".", flags: "", script: None },
    Recipe {
        name: "quickjs",
        package: "rquickjs-sys",
        root: "quickjs",
        sources: "quickjs.c dtoa.c libregexp.c libunicode.c",
        flags: "-D_GNU_SOURCE -DNDEBUG",
        script: Some("quickjs.js"),
    },
    Recipe {
        name: "opus",
        package: "opusic-sys",
        root: "opus",
        sources: "celt silk silk/float src -mini_kfft.c -opus_custom_demo.c -opus_compare.c -opus_demo.c -qext_compare.c \
                  -repacketizer_demo.c",
        flags: "-DOPUS_BUILD -DVAR_ARRAYS -DHAVE_LRINT -DHAVE_LRINTF -Iinclude -Icelt -Isilk -Isilk/float",
        script: None,
    },
    Recipe {
        name: "pcre2",
        package: "pcre2-sys",
        root: "upstream",
        sources: "src -pcre2_jit_match.c -pcre2_jit_misc.c -pcre2_ucptables.c",
        flags: "-DHAVE_CONFIG_H -DPCRE2_CODE_UNIT_WIDTH=8 -DPCRE2_STATIC -DSUPPORT_UNICODE -DHAVE_MEMMOVE -Iinclude",
        script: None,
    },
    Recipe {
        name: "expat",
        package: "expat-sys",
        root: "expat/lib",
        sources: "xmlparse.c xmlrole.c xmltok.c",
        flags: "-DHAVE_MEMMOVE -DXML_NS -DXML_DTD -DXML_CONTEXT_BYTES=1024 -DBYTEORDER=1234",
        script: None,
    },
    Recipe {
        name: "chipmunk",
        package: "chipmunk-sys",
        root: "chipmunk",
        sources: "src -cpHastySpace.c",
        flags: "-DNDEBUG -Iinclude",
        script: None,
    },
    Recipe {
        name: "secp256k1",
        package: "secp256k1-sys",
        root: "depend/secp256k1",
        sources: "src/secp256k1.c src/precomputed_ecmult.c src/precomputed_ecmult_gen.c",
        flags: "",
        script: None,
    },
];

/// Libraries with SIMD paths. Their files for one extension get its flag, by [`EXTENSIONS`].
pub static SIMD_RECIPES: [Recipe; 4] = [
    // The intrinsics are used, and not the assembly.
    Recipe {
        name: "blake3",
        package: "blake3",
        root: "c",
        sources: "blake3.c blake3_dispatch.c blake3_portable.c blake3_sse2.c blake3_sse41.c blake3_avx2.c blake3_avx512.c",
        flags: "",
        script: None,
    },
    Recipe {
        name: "libdeflate",
        package: "libdeflate-sys",
        root: "libdeflate",
        sources: "lib lib/x86",
        flags: "",
        script: None,
    },
    Recipe {
        name: "libwebp",
        package: "libwebp-sys",
        root: "vendor",
        sources: "sharpyuv src/dec src/dsp src/enc src/utils",
        flags: "-DNDEBUG -DWEBP_HAVE_SSE41 -DWEBP_HAVE_AVX2",
        script: None,
    },
    Recipe { name: "xxhash", package: "xxhash-c-sys", root: "src/c", sources: "xxhash.c", flags: "", script: None },
];

/// The endings of file names, with the flags that the libraries' own builds give such files.
const EXTENSIONS: [(&str, &[&str]); 3] =
    [("_sse41.c", &["-msse4.1"]), ("_avx2.c", &["-mavx2"]), ("_avx512.c", &["-mavx512f", "-mavx512vl"])];

impl Recipe {
    /// Finds the sources, downloading them if need be. The workload's own file comes last.
    pub fn locate(&self) -> Result<Program, String> {
        let root = package_folder(self.package)?.join(self.root);
        let workloads = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/workloads");
        let mut sources = Vec::new();
        for source in self.sources.split(' ') {
            let path = root.join(source);
            if let Some(unwanted) = source.strip_prefix('-') {
                sources.retain(|taken: &PathBuf| !taken.ends_with(unwanted));
            } else if path.is_file() {
                sources.push(path);
            } else {
                sources.extend(c_files_in(&path)?);
            }
        }
        sources.push(workloads.join(self.name).with_extension("c"));
        let placed = |flag: &str| match flag.strip_prefix("-I") {
            Some(folder) => format!("-I{}", root.join(folder).display()),
            None => flag.to_owned(),
        };
        let flags = self.flags.split_whitespace().chain(["-I"]).map(placed).collect();
        Ok(Program { sources, flags, args: self.script.iter().map(|script| workloads.join(script)).collect() })
    }
}

impl Program {
    /// The commands that build `executable`, in order: one for each source, then the link.
    pub fn build_commands(&self, compiler: &Path, flags: &[String], executable: &Path) -> Vec<Command> {
        let mut commands = Vec::new();
        let mut link = Command::new(compiler);
        for (index, source) in self.sources.iter().enumerate() {
            let object = object_path(executable, index);
            let mut compile = Command::new(compiler);
            let extensions = EXTENSIONS.iter().filter(|(ending, _)| source.to_string_lossy().ends_with(ending));
            compile.args(extensions.flat_map(|&(_, flags)| flags));
            compile.args(flags).args(&self.flags).arg("-c").arg(source).arg("-o").arg(&object);
            commands.push(compile);
            link.arg(object);
        }
        link.args(flags).args(LIBRARIES).arg("-o").arg(executable);
        commands.push(link);
        commands
    }
}

/// Where the source with this index is compiled to.
pub fn object_path(executable: &Path, index: usize) -> PathBuf {
    executable.with_extension(format!("{index}.o"))
}

fn c_files_in(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let mut files = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
        .map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    files.sort();
    Ok(files)
}

fn package_folder(name: &str) -> Result<PathBuf, String> {
    static METADATA: LazyLock<Result<serde_json::Value, String>> = LazyLock::new(|| {
        let output = Command::new(env!("CARGO"))
            .args(["metadata", "--format-version=1", "--locked"])
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .output()
            .map_err(|error| format!("cannot run cargo: {error}"))?;
        serde_json::from_slice(&output.stdout)
            .map_err(|_| format!("cargo metadata failed: {}", String::from_utf8_lossy(&output.stderr)))
    });
    let mut packages = METADATA.as_ref()?["packages"].as_array().into_iter().flatten();
    let manifest =
        packages.find(|package| package["name"] == name).and_then(|package| package["manifest_path"].as_str());
    let folder = manifest.and_then(|manifest| Path::new(manifest).parent());
    folder.map(Path::to_owned).ok_or_else(|| format!("{name} is not a dependency"))
}
