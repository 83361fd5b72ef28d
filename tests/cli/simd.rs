//! Vectors and x86 extensions, where a test needs gcc beside ccomp.

use std::collections::BTreeSet;
use std::io::Write;

use crate::project::Project;

const LEVELS: [&str; 2] = ["-O0", "-O2"];

#[track_caller]
fn require_avx2() {
    assert!(is_x86_feature_detected!("avx2"), "this test needs a processor with AVX2");
}

#[test]
fn wide_vectors_are_passed_as_gcc_passes_them() {
    require_avx2();
    check_passing(include_str!("simd/passing.c"), "-mavx");
}

#[test]
fn the_widest_vectors_are_passed_as_gcc_passes_them() {
    let source = include_str!("simd/widest.c");
    let listing = Project::new(&[("a.c", source)]).output("ccomp -mavx512f -DCALLEE -S a.c -o -");
    assert!(listing.contains("vinserti64x4") && listing.contains("vextracti64x4"));
    if is_x86_feature_detected!("avx512f") {
        check_passing(source, "-mavx512f");
    } else {
        // The harness captures only what the macros print.
        _ = writeln!(
            std::io::stderr(),
            "vectors of 64 bytes are compiled but not passed: this processor lacks avx512f"
        );
    }
}

fn check_passing(source: &str, flag: &str) {
    let project = Project::new(&[("a.c", source)]);
    let run = |callee: &str, caller: &str| {
        project.output(&format!("{callee} {flag} -DCALLEE -c a.c -o callee.o"));
        project.output(&format!("{caller} {flag} a.c callee.o -o a"));
        project.output("./a")
    };
    let expected = run("gcc -O2", "gcc -O2");
    for ours in LEVELS.map(|level| format!("ccomp {level}")) {
        assert_eq!(run(&ours, "gcc -O2"), expected, "{ours} as the callee");
        assert_eq!(run("gcc -O2", &ours), expected, "{ours} as the caller");
    }
}

#[test]
fn functions_have_extensions_of_their_own() {
    require_avx2();
    let project = Project::new(&[("a.c", include_str!("simd/features.c"))]);
    project.output("gcc -O2 -DREFERENCE a.c -o reference");
    for level in LEVELS {
        for flags in ["-w", "-g -fexceptions -fcf-protection"] {
            project.output(&format!("ccomp {level} {flags} a.c -o a"));
            assert_eq!(project.output("./a"), project.output("./reference"), "{level} {flags}");
        }
    }
}

#[test]
fn flags_define_the_macros_that_they_do_in_gcc() {
    let project = Project::new(&[("a.c", "")]);
    let macros = |compiler: &str, flags: &str| {
        let all = |flags: &str| {
            let text = project.output(&format!("{compiler} {flags} -dM -E a.c"));
            BTreeSet::from_iter(text.lines().filter_map(|line| line.split(' ').nth(1)).map(str::to_owned))
        };
        // Those in lower case name the processor, and those with FLT describe `_Float16`.
        let is_extension = |name: &&String| {
            name.ends_with("__") && !name.contains("FLT") && !name[2..].starts_with(char::is_lowercase)
        };
        Vec::from_iter(all(flags).difference(&all("-m64")).filter(is_extension).cloned())
    };
    let processors =
        "x86-64-v2 x86-64-v3 x86-64-v4 core2 sandybridge haswell skylake-avx512 icelake-server alderlake bdver2 znver3";
    let others = [
        "-msse4",
        "-mfma",
        "-mavx512vbmi",
        "-mxop",
        "-msha -maes -mpclmul",
        "-mno-avx -march=haswell",
        "-mavx2 -mno-sse4.2",
    ];
    for flags in processors.split(' ').map(|name| format!("-march={name}")).chain(others.map(str::to_owned)) {
        assert_eq!(macros("ccomp", &flags), macros("gcc", &flags), "{flags}");
    }
}
