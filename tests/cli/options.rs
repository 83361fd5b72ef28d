//! The command line: spellings, probes, and being truthful about flags.

use std::path::Path;

use crate::project::{HELLO, Project, Ran, assert_mentions};

/// What `text` expands to under `flags`.
fn expansion(project: &Project, flags: &str, text: &str) -> String {
    Ran::of(&mut project.command(&format!("ccomp -E -P {flags} -")), text).success().trim().to_owned()
}

#[test]
fn help_spells_options_as_they_are_typed() {
    let help = Project::new(&[]).output("ccomp --help");
    assert_mentions(&help, &[" -std=", " -isystem", " -MMD", " --run", " --emit-ir", " -fPIC", " -o <FILE>"]);
}

#[test]
fn probes_are_answered() {
    let project = Project::new(&[]);
    assert!(project.output("ccomp --version").starts_with(concat!("ccomp ", env!("CARGO_PKG_VERSION"), "\n")));
    assert_eq!(project.output("ccomp -dumpmachine"), format!("{}-linux-gnu\n", std::env::consts::ARCH));
    let claimed = expansion(&project, "-O0", "__GNUC__ __GNUC_MINOR__ __GNUC_PATCHLEVEL__").replace(' ', ".");
    assert_eq!(project.output("ccomp -dumpfullversion").trim(), claimed);
    assert!(claimed.starts_with(project.output("ccomp -dumpversion").trim()));
    assert_eq!(project.output("ccomp -print-prog-name=ld"), "ld\n");
    assert_eq!(project.output("ccomp -print-file-name=nonesuch.a"), "nonesuch.a\n");
    assert!(Path::new(project.output("ccomp --print-file-name=crti.o").trim()).is_file());
    assert_mentions(&project.output("ccomp -print-search-dirs"), &["\nlibraries: =/"]);
    assert!(project.run("ccomp -v").status.success());
}

#[test]
fn flags_reach_the_preprocessor() {
    let project =
        Project::new(&[("forced.h", "#define FORCED 5\n"), ("more", "-DA='1 + 2' @nested"), ("nested", "-DB=3")]);
    for (flags, text, expected) in [
        ("-DA -D B=2 -UA -D C -DF(x)=-x", "A B C F(y)", "A 2 1 -y"),
        ("-UA -DA=1", "A", "1"),
        ("-Wp,-DA=1,-DB=2 -Xpreprocessor -DC=3", "A B C", "1 2 3"),
        ("@more", "A B", "1 + 2 3"),
        ("-include forced.h", "FORCED", "5"),
        ("-std=gnu11 -std=c99", "__STDC_VERSION__ __STRICT_ANSI__", "199901L 1"),
        ("-std=c99 -ansi", "__STDC_VERSION__", "__STDC_VERSION__"),
        ("-O2 -O0", "__OPTIMIZE__", "__OPTIMIZE__"),
        ("-Os", "__OPTIMIZE__ __OPTIMIZE_SIZE__", "1 1"),
        ("-funsigned-char -ffreestanding -pthread", "__CHAR_UNSIGNED__ __STDC_HOSTED__ _REENTRANT", "1 0 1"),
        ("-fPIC", "__PIC__ __PIE__", "2 __PIE__"),
    ] {
        assert_eq!(expansion(&project, flags, text), expected, "{flags}");
    }
    assert_mentions(&project.output("ccomp -dM -E -DA=7 -x c -"), &["#define A 7\n"]);
}

#[test]
fn header_folders_are_searched_in_order() {
    let project = Project::new(&[]);
    let order = ["quote", "user", "cpath", "system", "variable", "after"];
    for name in order {
        let next = if name == "after" { "" } else { "#include_next <h.h>\n" };
        project.write(&format!("{name}/h.h"), format!("{name}\n{next}"));
    }
    let mut command = project.command("ccomp -E -P -idirafter after -isystemsystem -Iuser -iquote quote -");
    let text = Ran::of(command.env("CPATH", "cpath").env("C_INCLUDE_PATH", "variable"), "#include \"h.h\"\n").success();
    assert_eq!(text.split_whitespace().collect::<Vec<_>>(), order);
    project.write("hello.c", HELLO);
    assert_mentions(&project.refusal("ccomp -nostdinc hello.c", "E"), &["stdio.h"]);
}

#[test]
fn builds_can_be_made_reproducible() {
    let project = Project::new(&[("src/a.c", "__FILE__ __DATE__ __TIME__\n")]);
    let mut command = project.command("ccomp -E -P -ffile-prefix-map=src=/mapped src/a.c");
    let text = Ran::of(command.env("SOURCE_DATE_EPOCH", "86461"), "").success();
    assert_eq!(text.trim(), r#""/mapped/a.c" "Jan  2 1970" "00:01:01""#);
    assert_mentions(&Ran::of(command.env("SOURCE_DATE_EPOCH", "soon"), "").stderr, &["SOURCE_DATE_EPOCH", "E0903"]);
}

#[test]
fn flags_that_only_tune_are_accepted_in_silence() {
    let flags = "-pipe -g -ggdb3 -gdwarf-4 -O -Og -Ofast -m64 -mtune=generic -march=x86-64 -fno-omit-frame-pointer \
        -funroll-loops -flto=auto -fno-stack-protector -fno-strict-aliasing -fno-builtin-memcpy -fvisibility=hidden \
        -ffunction-sections -fdata-sections --param ssp-buffer-size=4 -Wall -Wextra -W -Wformat=2 -Wno-nonesuch \
        -Werror -pedantic -fdiagnostics-color -Wl,-z,now -Wl,--as-needed -z relro";
    assert_eq!(Project::new(&[("hello.c", HELLO)]).output(&format!("ccomp {flags} --run hello.c")), "hello\n");
}

#[test]
fn protections_that_distributions_ask_for_draw_a_warning() {
    let project = Project::new(&[("hello.c", HELLO)]);
    let ran = project.run("ccomp -Werror -frecord-gcc-switches -fno-unit-at-a-time -c hello.c");
    assert!(ran.status.success(), "{ran:?}");
    assert_mentions(&ran.stderr, &["warning: '-frecord-gcc-switches' has no effect", "'-fno-unit-at-a-time'"]);
    project.output("ccomp -frecord-gcc-switches -fno-record-gcc-switches -c hello.c");
    project.output("ccomp -frecord-gcc-switches -Wno-ignored-option -c hello.c");
}

#[test]
fn other_flags_are_refused_by_name() {
    let project = Project::new(&[("hello.c", HELLO)]);
    for flag in ["-m32", "-fsanitize=address", "-fshort-enums", "-fopenmp", "-ftrapv", "-pg", "--coverage"] {
        assert_mentions(&project.refusal(&format!("ccomp {flag} hello.c"), "E0902"), &[&format!("'{flag}'")]);
    }
    for (flag, meant) in [
        ("-shard", "-shared"),
        ("-fPICC", "-fPIC"),
        ("-Wshadwo", "-Wshadow"),
        ("-sdt=c99", "-std=c99"),
        ("-run", "--run"),
    ] {
        assert_mentions(&project.refusal(&format!("ccomp {flag} hello.c"), "E0901"), &[flag, &format!("'{meant}'")]);
    }
    for flags in
        ["-std=c++17", "-Ox", "-o", "-I", "-x rust", "--jobs 0", "--runtime=other", "-march=z80", "-fvisibility", "-gx"]
    {
        project.refusal(&format!("ccomp hello.c {flags}"), "E0903");
    }
    for flags in ["--run -c", "-c hello.c -o both.o", "-- argument"] {
        project.refusal(&format!("ccomp hello.c {flags}"), "E0904");
    }
    project.write("loop", "@loop");
    project.refusal("ccomp @loop", "E0903");
}

#[test]
fn warning_flags_set_severity() {
    let project = Project::new(&[("a.c", "#warning careful\nint x;\n"), ("old.c", "int f(void) { return g(); }\n")]);
    let ran = project.run("ccomp -fsyntax-only a.c");
    assert!(ran.status.success() && ran.stderr.contains("warning:") && !ran.stderr.contains('\x1b'), "{ran:?}");
    assert!(project.run("ccomp -fsyntax-only -fdiagnostics-color=always a.c").stderr.contains('\x1b'));
    project.output("ccomp -fsyntax-only -w a.c");
    project.refusal("ccomp -Werror -c a.c", "");
    project.refusal("ccomp -c old.c", "");
    project.output("ccomp -fsyntax-only -w -fpermissive old.c");
    project.output("ccomp -fsyntax-only -w -std=gnu89 old.c");
    assert_eq!(project.listing(), ["a.c", "old.c"]);
}

#[test]
fn explain_says_what_a_code_means() {
    let project = Project::new(&[]);
    assert_mentions(&project.output("ccomp --explain E0302"), &["undeclared function", "-fpermissive"]);
    project.refusal("ccomp --explain E9999", "E0903");
}

#[test]
fn a_target_attribute_allows_instructions_in_its_function_alone() {
    let count = |attribute: &str| format!("{attribute} int count(unsigned x) {{ return __builtin_popcount(x); }}\n");
    let uses_popcnt = |source: String| {
        let project = Project::new(&[("count.c", &source)]);
        project.output("ccomp -O2 -c count.c");
        project.output("objdump -d count.o").contains("popcnt")
    };
    assert!(uses_popcnt(count("__attribute__((target(\"aes,sse4.2,popcnt\")))")));
    assert!(!uses_popcnt(count("__attribute__((target(\"sse4.2,popcnt\"))) void other(void) {}")));
}

#[test]
fn the_manual_page_and_completions_spell_options_as_they_are_typed() {
    let project = Project::new(&[]);
    let page = project.output("ccomp --man-page");
    assert_mentions(&page, &[".TH ccomp 1", r"\fB\-isystem\fR", r"\fB\-\-emit\-ir\fR", r"\-fPIC"]);
    assert_mentions(&project.output("ccomp --completions zsh"), &["#compdef ccomp", "'-shared[", "'--emit-ir["]);
    assert_mentions(&project.output("ccomp --completions fish"), &[" -o shared ", " -l run "]);

    project.write("script", project.output("ccomp --completions bash"));
    let offers = |word: &str| {
        let line = format!(". ./script; COMP_WORDS=(ccomp {word}); COMP_CWORD=1; _ccomp ccomp {word} ccomp");
        Ran::of(project.command("bash -c").arg(line + "; echo ${COMPREPLY[*]}"), "").success()
    };
    assert_eq!([offers("-rdy"), offers("--runt")], ["-rdynamic\n", "--runtime\n"]);
}
