//! What `-S` writes must assemble into the same program: each test program that prints something is also built that way.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::Failed;

use crate::toolchain::{ccomp, output_of};

/// Takes the compiler's place. It replaces each C source among its arguments with that source's assembly.
const SCRIPT: &str = r#"#!/bin/bash
flags=() words=() folder=$(mktemp -d "$0.XXXXXX")
for word; do
    [[ $previous == -o || $word == -o || $word == *.[cosS] ]] || flags+=("$word")
    previous=$word
done
for word; do
    if [[ $word == *.c ]]; then
        "$compiler" "${flags[@]}" -g -S "$word" -o "$folder/${#words[@]}.s" || exit
        word=$folder/${#words[@]}.s
    fi
    words+=("$word")
done
exec "$compiler" "${words[@]}"
"#;

/// Puts into `folder` a compiler that goes by way of assembly text, with debug information.
pub fn roundabout_compiler(folder: &Path) -> Result<PathBuf, Failed> {
    let (draft, script) = (folder.join("draft"), folder.join("roundabout"));
    fs::write(&draft, SCRIPT.replace("$compiler", &ccomp().to_string_lossy()))?;
    fs::set_permissions(&draft, Permissions::from_mode(0o755))?;
    // A child that another test starts meanwhile holds our files open, and an open file cannot be run.
    output_of(Command::new("cp").arg(draft).arg(&script))?;
    Ok(script)
}
