//! Every header at the top of glibc's include folder and in its sys/ that the reference compiler takes alone.

use std::fs;
use std::path::Path;
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::toolchain::{REFERENCE, ccomp, in_scratch_folder, output_of};

const MODES: [(&str, &[&str]); 4] = [
    ("plain", &[]),
    ("gnu", &["-D_GNU_SOURCE"]),
    ("fortified", &["-O2", "-D_FORTIFY_SOURCE=2"]),
    ("gnu-fortified", &["-D_GNU_SOURCE", "-O2", "-D_FORTIFY_SOURCE=2"]),
];

pub fn trials() -> Vec<Trial> {
    let trial = |(name, flags)| Trial::test(format!("headers/{name}"), move || compile_all(flags));
    MODES.map(|mode| trial(mode).with_ignored_flag(true)).into()
}

/// Asks the package manager, because the folder holds other libraries' headers too.
fn glibc_headers() -> Result<Vec<String>, Failed> {
    let files = output_of(Command::new("dpkg-query").args(["--listfiles", "libc6-dev"]))?;
    let multiarch = format!("{}/", output_of(Command::new(REFERENCE).arg("-print-multiarch"))?.trim());
    let headers: Vec<_> = files
        .lines()
        .filter_map(|file| file.strip_prefix("/usr/include/"))
        .map(|name| name.trim_start_matches(&multiarch))
        .filter(|name| name.ends_with(".h") && !name.trim_start_matches("sys/").contains('/'))
        .map(str::to_owned)
        .collect();
    if !["stdio.h", "sys/types.h"].iter().all(|known| headers.iter().any(|header| header == known)) {
        return Err("libc6-dev does not list the expected headers".into());
    }
    Ok(headers)
}

fn compile_all(flags: &[&str]) -> Result<(), Failed> {
    in_scratch_folder(|folder| {
        let mut failures = String::new();
        for header in glibc_headers()? {
            let source = folder.join(header.replace('/', "-")).with_extension("c");
            fs::write(&source, format!("#include <{header}>\nint main(void) {{ return 0; }}\n"))?;
            let compile = |compiler: &Path| {
                output_of(Command::new(compiler).args(flags).arg("-c").arg(&source).arg("-o").arg(folder.join("a.o")))
            };
            if let Err(failed) = compile(&ccomp())
                && compile(REFERENCE.as_ref()).is_ok()
            {
                failures += &format!("<{header}>: {}\n", failed.message().unwrap_or_default());
            }
        }
        if failures.is_empty() { Ok(()) } else { Err(failures.into()) }
    })
}
