//! The flags that list, leave out, print, limit and time the passes.

use crate::project::{Project, Ran, assert_mentions};

const SOURCE: &str = "static int square(int n) { return n * n; }\nint area(int side) { return square(side); }\n";

fn run(flags: &str) -> Ran {
    let ran = Project::new(&[("a.c", SOURCE)]).run(format!("ccomp -O2 --emit-ir a.c {flags}").trim_end());
    assert!(ran.status.success(), "{ran:?}");
    ran
}

#[test]
fn the_list_has_a_name_first_and_marks_what_is_required() {
    let project = Project::new(&[("a.c", SOURCE)]);
    let listing = project.output("ccomp --list-passes");
    assert_mentions(&listing, &["\nlicm ", "\nsroa ", "\nmoving-frame "]);
    for line in listing.lines() {
        let command = format!("ccomp -O2 -c a.c --disable-pass {}", line.split(' ').next().unwrap());
        assert_eq!(project.run(&command).status.code(), Some(line.contains("required").into()), "{line}");
    }
}

#[test]
fn an_unknown_pass_is_refused() {
    for flag in ["--disable-pass", "--print-after"] {
        let ran = Project::new(&[("a.c", SOURCE)]).run(&format!("ccomp -c a.c {flag} lcim"));
        assert_eq!(ran.status.code(), Some(1));
        assert_mentions(&ran.stderr, &["'lcim'", flag, "--list-passes"]);
    }
}

#[test]
fn printing_changes_nothing_else() {
    let (plain, printed) = (run(""), run("--print-after inline --print-after=sink"));
    assert_eq!(printed.stdout, plain.stdout);
    assert_mentions(&printed.stderr, &["; 'area' after inline\nfunction %area(", "; 'area' after sink\n", "imul"]);
}

#[test]
fn the_limit_finds_the_run_that_makes_a_change() {
    let limited = |limit: u32| run(&format!("--pass-limit {limit}"));
    let first = (0..100).map(limited).find(|ran| !ran.stdout.contains("call")).unwrap();
    assert_mentions(&first.stderr, &["the last of inline on 'area'"]);
    assert_eq!(limited(1000).stdout, run("").stdout);
}

#[test]
fn the_time_report_has_the_passes_that_ran() {
    let report = run("-ftime-report --disable-pass sink").stderr;
    assert_mentions(&report, &["generate code", "pass simplify ", "pass spill "]);
    assert!(!report.contains("pass sink"), "{report}");
}
