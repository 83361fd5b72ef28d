//! Every intrinsic that ccomp lists, on edge values and seeded random ones, must give the bits that gcc's build gives.
//!
//! ccomp builds AVX-512 and AVX-VNNI from AVX2. Where this processor lacks them, the reference is SIMDe.

mod program;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use self::program::Intrinsic;
use crate::machine::Machine;
use crate::toolchain::{REFERENCE, ccomp, in_scratch_folder, lacking_extension, levels, output_of, seeds};

/// It bounds gcc's time for one test.
const PER_PROGRAM: usize = 200;

const SIMDE: [&str; 5] = ["-mavx2", "-DONLY_MACROS", "-DSIMDE_ENABLE_NATIVE_ALIASES", "-include", "simde/x86/avx512.h"];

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
                Some(lacking) => crate::toolchain::impossible(&name, lacking),
                None => {
                    Trial::test(name, move || in_scratch_folder(|folder| check(folder, &intrinsics, seed, uses_simde)))
                        .with_ignored_flag(uses_simde)
                }
            });
        }
    }
    trials
}

fn check(folder: &Path, intrinsics: &[Intrinsic], seed: u64, uses_simde: bool) -> Result<(), Failed> {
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
    let expected = run(if uses_simde { reference.args(SIMDE) } else { reference.args(&flags) })?;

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
    Ok(())
}
