//! Inputs that cannot be used, and outputs that must not be harmed.

use std::fs::{self, File};
use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::net::UnixStream;

use crate::project::{CCOMP, HELLO, Project, Ran, assert_mentions};

#[test]
fn an_error_writes_no_output_and_keeps_the_old_one() {
    let project = Project::new(&[("bad.c", "int main(void) { return missing; }\n"), ("old", "precious")]);
    for flags in ["-o new", "-c", "-c -MD", "--emit-ir -o new", "-o old", "-c -o old"] {
        assert_mentions(&project.refusal(&format!("ccomp bad.c {flags}"), "E"), &["bad.c:1:25: error:"]);
    }
    assert_eq!(project.read("old"), "precious");
}

#[test]
fn no_input_is_overwritten() {
    let project = Project::new(&[("main.c", HELLO), ("other.c", "#include \"x.h\"\n"), ("x.h", "int x;\n")]);
    symlink("main.c", project.path("link")).unwrap();
    for flags in [
        "main.c -o main.c",
        "-c main.c -o ./main.c",
        "-E link -o main.c",
        "-c main.c -MD -MF main.c",
        "-E other.c -o x.h",
        "-c other.c -o main.c",
    ] {
        project.refusal(&format!("ccomp {flags}"), "E0908");
    }
    assert_eq!([project.read("main.c"), project.read("x.h")], [HELLO, "int x;\n"]);
}

/// A pipe stands in for `/dev/null`, which a fault here would destroy if the tests ran as root.
#[test]
fn a_special_file_is_written_to_and_not_replaced() {
    let project = Project::new(&[("hello.c", HELLO)]);
    project.output("mkfifo pipe");
    // Held open for both, so that neither side waits for the other. All that is written fits in it.
    let mut pipe = File::options().read(true).write(true).open(project.path("pipe")).unwrap();
    for flags in ["-c", "-s"] {
        project.output(&format!("ccomp {flags} hello.c -o pipe"));
        assert!(fs::metadata(project.path("pipe")).unwrap().file_type().is_fifo());
        let mut received = vec![0; 1 << 16];
        let size = pipe.read(&mut received).unwrap();
        assert!(received[..size].starts_with(b"\x7fELF"));
    }
}

#[test]
fn outputs_are_replaced_whole_with_fresh_permissions() {
    let project = Project::new(&[("hello.c", HELLO), ("hello", "old")]);
    fs::hard_link(project.path("hello"), project.path("backup")).unwrap();
    project.output("ccomp hello.c -o hello");
    project.output("ccomp -c hello.c");
    let is_executable = |name| fs::metadata(project.path(name)).unwrap().permissions().mode() & 0o100 != 0;
    assert!(is_executable("hello") && !is_executable("hello.o"));
    assert_eq!(project.read("backup"), "old");
    assert_eq!(project.listing(), ["backup", "hello", "hello.c", "hello.o"]);
}

/// Each ends where the name of an output goes.
const OUTPUT_FLAGS: [&str; 5] = ["-E -o", "-S -o", "-c -o", "-o", "-c -MD -o x.o -MF"];

/// What a script prints that is given a command, which lacks only its output's name, as `$CC`.
fn transcript(script: &str, compiler: &str, flags: &str) -> String {
    let project = Project::new(&[("a.c", "int main(void) { return 0; }\n")]);
    let mut command = project.command("sh -ec");
    Ran::of(command.arg(format!("CC=\"$0 a.c {flags}\"; {script}")).arg(compiler), "").success()
}

#[test]
fn links_and_descriptors_are_written_as_gcc_writes_them() {
    let script = "
        mkdir d; for name in d/real hard private held; do yes old | head -n 20000 > $name; done; : > d/empty; : > made
        ln -s real d/step; ln -s d/step link; ln -s d/absent dangling; ln -s d/empty to-empty
        ln hard twin; ln made made-twin; cp held appended; cp held through-cwd; chmod 640 private
        for name in link dangling to-empty hard made private /proc/self/cwd/through-cwd /proc/self/cwd/new; do
            $CC $name
        done
        $CC /dev/fd/3 3<> held; $CC /proc/self/fd/4 4>> appended
        for name in link d/step d/real dangling d/absent to-empty d/empty hard twin made made-twin private \
            through-cwd new held appended; do
            echo $(stat -c '%n %F %h %a' $name) $(grep -c '^old$' $name) $(test -s $name || echo empty)
        done
        ls -A . d";
    for flags in OUTPUT_FLAGS {
        assert_eq!(transcript(script, CCOMP, flags), transcript(script, "gcc", flags), "{flags}");
    }
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_written() {
    let script = "mkdir d; echo old > d/out; chmod 555 d; $CC d/out; chmod 755 d; $CC plain; cmp d/out plain; ls -A d";
    for flags in ["-E -o", "-c -o"] {
        assert_eq!(transcript(script, CCOMP, flags), "out\n");
    }
}

#[test]
fn text_for_standard_output_keeps_its_place_among_other_text() {
    let script = "ln -s /proc/self/fd/1 out; { echo before; $CC out; echo after; } > log; test -L out; cat log";
    assert_eq!(transcript(script, CCOMP, "-MM -MF"), "before\na.o: a.c\nafter\n");

    let project = Project::new(&[("a.c", "int x;\n")]);
    let (mut reader, writer) = UnixStream::pair().unwrap();
    Ran::of(project.command("ccomp -E -P a.c -o /dev/fd/1").stdout(OwnedFd::from(writer)), "").success();
    let mut received = String::new();
    reader.read_to_string(&mut received).unwrap();
    assert_eq!(received, "int x;\n");
}

#[test]
fn a_failed_write_through_a_link_keeps_the_old_text() {
    let project = Project::new(&[("hello.c", HELLO), ("real", "old"), ("hard", "old")]);
    symlink("real", project.path("link")).unwrap();
    symlink("loop", project.path("loop")).unwrap();
    fs::hard_link(project.path("hard"), project.path("twin")).unwrap();
    for name in ["link", "hard"] {
        let script = format!("ulimit -f 1; exec \"$0\" -E hello.c -o {name}");
        assert_mentions(&Ran::of(project.command("sh -c").args([&script, CCOMP]), "").stderr, &[name, "E0909"]);
        assert_eq!(project.read(name), "old");
    }
    assert_mentions(&project.refusal("ccomp -E hello.c -o loop", "E0909"), &["symbolic links"]);
}

#[test]
fn each_unusable_input_gets_one_clear_line() {
    let project = Project::new(&[("folder.c/x", ""), ("hello.c", HELLO), ("class.cpp", "class A {};\n")]);
    project.write("binary.c", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0");
    for (file, code, words) in [
        ("absent.c", "E0906", "no such file"),
        ("absent.o", "E0906", "no such file"),
        ("hello", "E0906", "did you mean 'hello.c'"),
        ("folder.c", "E0906", "is a directory"),
        ("folder.c/", "E0906", "is a directory"),
        ("@absent", "E0906", "no such file"),
        ("binary.c", "E0907", "binary file"),
        ("class.cpp", "E0907", "C++"),
    ] {
        let messages = project.refusal(&format!("ccomp {file}"), code);
        assert_mentions(&messages, &[file.trim_start_matches('@'), words]);
        assert_eq!(messages.matches("error:").count(), 1, "{messages}");
    }
    project.refusal("ccomp -O2", "E0905");
}

#[test]
fn an_unwritable_output_gets_one_clear_line() {
    let project = Project::new(&[("hello.c", HELLO), ("folder/x", "")]);
    assert_mentions(&project.refusal("ccomp hello.c -o absent/hello", "E0909"), &["directory does not exist"]);
    assert_mentions(&project.refusal("ccomp hello.c -o folder", "E0909"), &["is a directory"]);

    // A limit on the size of files fails a write as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$0\" -c hello.c";
    assert_mentions(&Ran::of(project.command("sh -c").args([script, CCOMP]), "").stderr, &["'hello.o'", "E0909"]);
    assert_eq!(project.listing(), ["folder", "hello.c"]);

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // More than a pipe holds, in case another test's child has the reading end for a moment.
    project.write("long.c", "int x;\n".repeat(100_000));
    let ran = Ran::of(project.command("ccomp -E long.c").stdout(writer), "");
    assert_eq!(ran.stderr, "ccomp: error: cannot write to standard output: broken pipe [E0909]\n");
    assert_eq!(ran.status.code(), Some(1));
}

#[test]
fn paths_may_hold_spaces_and_accents() {
    let project = Project::new(&[("mes sources/été.c", "int main(void) { puts(__FILE__); }\n")]);
    Ran::of(project.command("ccomp -w").args(["mes sources/été.c", "-o", "é"]), "").success();
    assert_eq!(project.output("./é"), "mes sources/été.c\n");
}
