//! Kinds of output, libraries, the choice of runtime, and link errors.

mod as_gnu_ld;
mod choice;
mod outside;

use crate::project::{HELLO, Project, Ran, TEACHING_HELLO, assert_mentions};

const ROOT: &str = "#include <math.h>\nint main(int argc, char **argv) {\n  return cbrt(argc * 27.5);\n}\n";

/// Runs ccomp as on a machine with no binutils.
fn without_ld(project: &Project, line: &str) -> Ran {
    Ran::of(project.command(line).env("PATH", ""), "")
}

#[test]
fn every_kind_of_executable_runs() {
    let project = Project::new(&[("hello.c", HELLO)]);
    for flags in ["-pie", "-no-pie", "-static", "-static-pie", "-s", "-rdynamic", "-pthread", "-fuse-ld=bfd"] {
        project.output(&format!("ccomp {flags} hello.c"));
        assert_eq!(project.output("./a.out"), "hello\n", "{flags}");
    }
    project.output("ccomp --runtime=builtin -fuse-ld=bfd hello.c");
    assert_eq!(project.output("./a.out"), "hello\n");
}

#[test]
fn the_first_library_in_link_order_wins() {
    let project = Project::new(&[
        ("main.c", "int value(void);\nint main(void) { return value(); }\n"),
        ("one.c", "int value(void) { return 1; }\n"),
        ("two.c", "int two = 2;\nint value(void) { return two; }\n"),
    ]);
    project.output("ccomp -c one.c");
    project.output("ar rcs libone.a one.o");
    project.output("ccomp -shared -fPIC -Wl,-soname,libtwo.so two.c -o libtwo.so");
    let status = |flags: &str| {
        project.output(&format!("ccomp main.c -Xlinker -rpath -Xlinker $ORIGIN {flags}"));
        project.run("./a.out").status.code()
    };
    assert_eq!(status("-L. -lone -ltwo"), Some(1));
    assert_eq!(status("libtwo.so libone.a"), Some(2));
    let ran = Ran::of(project.command("ccomp --run main.c -l one").env("LIBRARY_PATH", "."), "");
    assert_eq!(ran.status.code(), Some(1), "{ran:?}");
    assert_eq!(ran.stderr, "");
}

#[test]
fn objects_join_into_one() {
    let project = Project::new(&[
        ("a.c", "int b(void);\nint main(void) { return b(); }\n"),
        ("b.c", "int b(void) { return 5; }\n"),
    ]);
    project.output("ccomp -r a.c b.c -o both.o");
    assert_eq!(project.run("ccomp --run both.o").status.code(), Some(5));
}

#[test]
fn verbose_says_which_runtime_and_why() {
    let project = Project::new(&[
        ("teaching.c", TEACHING_HELLO),
        ("hello.c", HELLO),
        ("own.c", "#include <stdarg.h>\n#include <stdbool.h>\nint main(void) { return false; }\n"),
        ("posix.c", "int getpid(void);\nint main(void) { return !getpid(); }\n"),
        ("empty/keep", ""),
    ]);
    project.output("ccomp -w -c teaching.c");
    for (flags, reason) in [
        ("teaching.c", "builtin, because the program needs nothing"),
        ("own.c", "builtin, because the program needs nothing"),
        ("hello.c", "host, because the program includes /usr/include/stdio.h"),
        ("teaching.c -lm", "host, because -lm names a library"),
        ("teaching.o", "host, because teaching.o was not compiled"),
        ("posix.c", "host, because the builtin runtime has no 'getpid'"),
        ("teaching.c --runtime=host", "host, because --runtime"),
        ("hello.c --sysroot=empty", "builtin, because the C library's headers are not installed"),
    ] {
        let ran = project.run(&format!("ccomp -v --run {flags}"));
        assert!(ran.status.success(), "{ran:?}");
        assert_mentions(&ran.stderr, &[&format!("runtime: {reason}")]);
    }
    assert_mentions(&project.refusal("ccomp --runtime=builtin posix.c", "E0921"), &["--runtime=host"]);
}

#[test]
fn every_undefined_name_is_shown_where_it_is_used() {
    let source = "int absent(void), hidden(void), colour(void);\nextern int nowhere;\nint main(void) {\n  \
        return absent() + nowhere\n    + hidden() + colour();\n}\n";
    let other = "static int hidden(void) { return 1; }\nint color(void) { return hidden(); }\n";
    let project = Project::new(&[("main.c", source), ("other.c", other)]);
    let messages = project.refusal("ccomp main.c other.c", "E0921");
    assert_mentions(
        &messages,
        &["main.c:4:10: error: 'absent'", "main.c:4:21: error: 'nowhere'", "return absent() + nowhere"],
    );
    assert_mentions(&messages, &["other.c:1 is 'static'", "'color' is defined"]);

    project.output("ccomp -c main.c");
    assert_mentions(&project.refusal("ccomp main.o", "E0921"), &["'absent' is used by 'main' in main.o"]);
}

#[test]
fn a_forgotten_library_is_named() {
    let project = Project::new(&[("root.c", ROOT)]);
    assert_mentions(&project.refusal("ccomp root.c", "E0921"), &["root.c:3:10", "add -lm"]);
    assert_eq!(project.run("ccomp --run root.c -lm").status.code(), Some(3));
    assert_mentions(&project.refusal("ccomp root.c -lnonesuch", "E0923"), &["-lnonesuch"]);
}

#[test]
fn a_missing_main_is_explained() {
    let project =
        Project::new(&[("part.c", "int part(void) { return 0; }\n"), ("typo.c", "\nint mian(void) { return 0; }\n")]);
    for runtime in ["builtin", "host"] {
        assert_mentions(&project.refusal(&format!("ccomp --runtime={runtime} part.c"), "E0920"), &["part.c:1:", "-c"]);
        assert_mentions(
            &project.refusal(&format!("ccomp --runtime={runtime} typo.c"), "E0920"),
            &["typo.c:2:5", "rename"],
        );
    }
}

#[test]
fn a_duplicate_shows_both_definitions() {
    let project =
        Project::new(&[("a.c", "int count;\nint main(void) { return count; }\n"), ("b.c", "\n\nint count;\n")]);
    assert_mentions(&project.refusal("ccomp a.c b.c", "E0922"), &["b.c:3:5: error: 'count'", "a.c:1"]);
    project.output("ccomp -c a.c b.c");
    assert_mentions(&project.refusal("ccomp a.o b.o", "E0922"), &["'count' is defined in both a.o and b.o ["]);
    project.output("ccomp -fcommon a.c b.c");
}

#[test]
fn a_file_that_is_no_object_is_refused() {
    let project = Project::new(&[("hello.c", HELLO), ("notes.txt", "these are my notes (really\n")]);
    assert_mentions(&project.refusal("ccomp hello.c notes.txt", "E0924"), &["notes.txt"]);
    assert_mentions(
        &project.refusal("ccomp hello.c -fuse-ld=./absent", "E0924"),
        &["cannot run the linker './absent'"],
    );
}
