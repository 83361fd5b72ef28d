//! Running an outside linker: its messages and its temporary files.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;

use crate::project::{HELLO, Project, assert_mentions};

#[test]
fn errors_are_explained_as_they_are_in_process() {
    let main = "#include <math.h>\nint absent(void), twice(void);\nextern int nowhere;\nint *pointer = &nowhere;\n\
        int main(int count, char **words) {\n  return absent() + absent() + cbrt(count);\n}\n";
    let project = Project::new(&[
        ("main.c", main),
        ("a.c", "int count = 1;\nint main(void) { return count; }\n"),
        ("b.c", "\nint count = 2;\n"),
        ("typo.c", "int mian(void) { return 0; }\n"),
    ]);
    project.output("ccomp -c main.c a.c");
    project.output("ccomp -g -c b.c");
    project.output("ccomp -g -c main.c -o debug.o");
    for (words, code) in [
        ("main.c", "E0921"),
        ("main.o", "E0921"),
        ("debug.o -lm", "E0921"),
        ("a.c b.c", "E0922"),
        ("a.o b.o", "E0922"),
        ("a.c typo.c typo.c", "E0922"),
        ("typo.c --runtime=host", "E0920"),
        ("typo.c --runtime=builtin", "E0920"),
    ] {
        let in_process = project.refusal(&format!("ccomp {words}"), code);
        assert_eq!(project.refusal(&format!("ccomp {words} -fuse-ld=bfd"), code), in_process);
    }
    project.output("ar rc main.a main.o");
    assert_mentions(&project.refusal("ccomp main.a", "E0921"), &["'absent' is used by 'main' in main.a(main.o)"]);
}

#[test]
fn warnings_are_diagnostics_and_other_output_passes_through() {
    let project = Project::new(&[("hello.c", HELLO)]);
    let ran = project.run("ccomp hello.c -Wl,-z,nwo");
    assert!(ran.status.success());
    assert_mentions(&ran.stderr, &["warning: -z nwo ignored [W0925]"]);
    project.output("ccomp -Wno-linker hello.c -Wl,-z,nwo");
    assert_mentions(&project.run("ccomp hello.c -Wl,-y,puts").stderr, &["hello.c: reference to puts"]);
    assert_mentions(&project.output("ccomp -Wl,--version"), &["GNU ld"]);
}

#[test]
fn a_signal_leaves_no_temporary_files() {
    // The stand-in says that it has started, and then waits for a reader that never comes.
    let linker = "#!/bin/sh\n: > \"$TMPDIR/own\"\necho > started\nread line < never\n";
    let project = Project::new(&[("hello.c", HELLO), ("linker", linker), ("a.out", "old")]);
    fs::set_permissions(project.path("linker"), Permissions::from_mode(0o755)).unwrap();
    fs::create_dir(project.path("tmp")).unwrap();
    project.output("mkfifo started never");
    for (signal, name) in [(libc::SIGTERM, "TERM"), (libc::SIGINT, "INT"), (libc::SIGHUP, "HUP")] {
        // The tests themselves may be running with some of these signals ignored.
        let mut command = project.command("env --default-signal");
        command.arg(crate::project::CCOMP).args(["-fuse-ld=./linker", "hello.c"]).env("TMPDIR", project.path("tmp"));
        let mut ccomp = command.spawn().unwrap();
        fs::File::open(project.path("started")).unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(fs::read_dir(project.path("tmp")).unwrap().count(), 1);
        project.command("sh -c").arg(format!("kill -{name} {}", ccomp.id())).status().unwrap();
        assert_eq!(ccomp.wait().unwrap().signal(), Some(signal));
        assert_eq!(fs::read_dir(project.path("tmp")).unwrap().count(), 0);
        assert_eq!(project.read("a.out"), "old");
    }
}

#[test]
fn arguments_beyond_the_system_s_limit_reach_the_linker() {
    let project = Project::new(&[("hello.c", HELLO)]);
    project.write("words", format!("-Wl,-rpath,{}", "x".repeat(200_000)));
    project.output("ccomp hello.c @words");
    assert!(project.output("readelf -d a.out").contains(&"x".repeat(200_000)));
}

#[test]
fn an_unused_library_stays_only_for_its_constructors() {
    let loud = "#include <stdio.h>\n__attribute__((constructor)) static void start(void) { puts(\"loaded\"); }\n";
    let project = Project::new(&[("hello.c", HELLO), ("loud.c", loud), ("quiet.c", "int quiet;\n")]);
    project.output("ccomp -shared loud.c -o libloud.so");
    project.output("ccomp -shared quiet.c -o libquiet.so");
    project.output("ccomp hello.c -L. -lloud -lquiet -Wl,-rpath,. -o hello");
    assert_eq!(project.output("./hello"), "loaded\nhello\n");
    assert!(!project.output("readelf -d hello").contains("libquiet"));
    project.output("ccomp hello.c -L. -Wl,--as-needed -lloud -o hello");
    assert_eq!(project.output("./hello"), "hello\n");
}
