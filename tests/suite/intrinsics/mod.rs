//! Every intrinsic that ccomp lists, on edge values and seeded random ones, must give the bits that gcc's build gives.
//!
//! ccomp builds AVX-512 and AVX-VNNI from AVX2. Where this processor lacks them, the reference is SIMDe.

mod program;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Completion, Failed, Trial};

use self::program::Intrinsic;
use crate::machine::Machine;
use crate::toolchain::{REFERENCE, ccomp, impossible, in_scratch_folder, lacking_extension, levels, output_of, seeds};

/// It bounds gcc's time for one test.
const PER_PROGRAM: usize = 200;

const SIMDE: &str = "#include <x86intrin.h>\n#include <simde/x86/avx512.h>\n";

pub fn trials() -> Vec<Trial> {
    if Machine::Host.architecture() != "x86_64" {
        return Vec::new();
    }
    let listing = output_of(Command::new(ccomp()).arg("--list-intrinsics")).expect("ccomp lists its intrinsics");
    let mut groups = BTreeMap::<String, Vec<Intrinsic>>::new();
    for intrinsic in listing.lines().map(|line| Intrinsic::parse(line).expect("a prototype")) {
        groups.entry(intrinsic.extensions.clone()).or_default().push(intrinsic);
    }
    let mut trials = Vec::new();
    for (extensions, group) in groups {
        let is_emulated = |name: &str| name.starts_with("avx512") || name == "avxvnni";
        let needed = extensions.split(',').map(|name| if is_emulated(name) { "avx2" } else { name });
        let (lacking, uses_simde) = (lacking_extension(needed), lacking_extension(extensions.split(',')).is_some());
        for (seed, (part, intrinsics)) in
            seeds(1..=1).flat_map(|seed| group.chunks(PER_PROGRAM).enumerate().map(move |it| (seed, it)))
        {
            let (name, intrinsics) = (format!("intrinsics/{extensions}/{part}/{seed}"), intrinsics.to_vec());
            trials.push(match &lacking {
                Some(lacking) => impossible(&name, lacking),
                None => Trial::ignorable_test(name, move || {
                    in_scratch_folder(|folder| check(folder, &intrinsics, seed, uses_simde))
                })
                .with_ignored_flag(uses_simde),
            });
        }
    }
    trials
}

/// The intrinsics that SIMDe has, and a header in `folder` that puts its functions in their place.
fn in_simde(folder: &Path, intrinsics: &[Intrinsic]) -> Result<(Vec<Intrinsic>, PathBuf), Failed> {
    let header = folder.join("simde.h");
    fs::write(&header, SIMDE)?;
    let text = output_of(Command::new(REFERENCE).args(["-mavx2", "-E", "-dD"]).arg(&header))?;
    let names = BTreeSet::from_iter(
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter_map(|word| word.strip_prefix("simde")),
    );
    // Its absolute value of a float leaves the sign on a zero and on a NaN.
    let is_right = |it: &&Intrinsic| names.contains(it.name.as_str()) && !it.name.contains("abs_p");
    let known = Vec::from_iter(intrinsics.iter().filter(is_right).cloned());
    let renames = known.iter().map(|Intrinsic { name, .. }| format!("#undef {name}\n#define {name} simde{name}\n"));
    fs::write(&header, SIMDE.to_owned() + &String::from_iter(renames))?;
    Ok((known, header))
}

fn check(folder: &Path, intrinsics: &[Intrinsic], seed: u64, uses_simde: bool) -> Result<Completion, Failed> {
    let simde = uses_simde.then(|| in_simde(folder, intrinsics)).transpose()?;
    let intrinsics = simde.as_ref().map_or(intrinsics, |(known, _)| known);
    if intrinsics.is_empty() {
        return Ok(Completion::ignored_with("neither this processor nor SIMDe has these"));
    }
    let (source, executable) = (folder.join("intrinsics.c"), folder.join("intrinsics"));
    fs::write(&source, program::write(intrinsics, seed))?;
    let run = |compiler: &mut Command| {
        output_of(compiler.arg("-w").arg(&source).arg("-o").arg(&executable).arg("-lm"))?;
        output_of(&mut Machine::Host.command(&executable))
    };
    let flags = Vec::from_iter(intrinsics[0].extensions.split(',').map(|name| format!("-m{name}")));
    let mut reference = Command::new(REFERENCE);
    reference.args(["-O1", "-ffp-contract=off"]);
    // gcc wants these for the wider masks of some later extensions, which no processor has without them.
    let is_later = ["bitalg", "vbmi2", "gfni", "vpclmul"].iter().any(|name| intrinsics[0].extensions.contains(name));
    if is_later && !uses_simde && intrinsics[0].extensions.contains("avx512") {
        reference.args(["-mavx512bw", "-mavx512dq"]);
    }
    let expected = run(match &simde {
        Some((_, header)) => reference.args(["-mavx2", "-mfma", "-flax-vector-conversions", "-include"]).arg(header),
        None => reference.args(&flags),
    })?;

    // Under AVX the same intrinsics have other encodings.
    let has_two_encodings =
        !intrinsics[0].extensions.contains("avx") && lacking_extension(["avx2"].into_iter()).is_none();
    for more in [None, Some("-mavx2")].into_iter().take(1 + usize::from(has_two_encodings)) {
        for level in levels().iter().filter(|level| *level != "O1") {
            let output = run(Command::new(ccomp()).arg(format!("-{level}")).args(&flags).args(more))?;
            let wrong =
                expected.lines().filter(|line| !output.contains(line)).filter_map(|line| line.split(' ').next());
            let wrong = Vec::from_iter(wrong).join(" ");
            if !wrong.is_empty() {
                return Err(format!("at -{level} {}, these differ: {wrong}", more.unwrap_or_default()).into());
            }
        }
    }
    Ok(Completion::Completed)
}
