//! The builtin runtime against glibc: each program in `tests/runtime` must do the same on both.

use std::os::unix::process::ExitStatusExt;

use crate::project::{Project, Ran, assert_mentions};

fn agrees_with_glibc(name: &str, status: i32) {
    let source = format!("{}/tests/runtime/{name}.c", env!("CARGO_MANIFEST_DIR"));
    let project = Project::new(&[]);
    let [expected, actual] = ["gcc -fno-builtin", "ccomp --runtime=builtin"].map(|compiler| {
        Ran::of(project.command(&format!("{compiler} -w -o program")).arg(&source), "").success();
        Ran::of(project.command("./program").env("GREETING", "hi"), "12 3.5e1 abcdefghij\nline two\nend")
    });
    for (expected, actual) in expected.stdout.lines().zip(actual.stdout.lines()) {
        assert_eq!(actual, expected);
    }
    assert_eq!([actual.status.code(), expected.status.code()], [Some(status); 2], "{}", actual.stderr);
    assert_eq!((actual.stdout.len(), actual.stderr), (expected.stdout.len(), expected.stderr));
}

#[test]
fn printf_on_random_formats_and_values() {
    agrees_with_glibc("printf", 0);
}

#[test]
fn parsing_numbers_and_scanf() {
    agrees_with_glibc("parse", 0);
}

#[test]
fn heap_and_strings() {
    agrees_with_glibc("memory", 0);
}

#[test]
fn start_exit_and_streams() {
    agrees_with_glibc("process", 7);
}

#[test]
fn a_failed_assertion_and_a_double_free_abort() {
    let project = Project::new(&[
        ("assert.c", "#include <assert.h>\nint main(int argc, char **argv) { assert(argc == 2); }\n"),
        ("free.c", "#include <stdlib.h>\nint main(void) { void *volatile p = malloc(1); free(p); free(p); }\n"),
    ]);
    for (file, words) in [("assert.c", "assert.c:2: main: Assertion `argc == 2' failed."), ("free.c", "already freed")]
    {
        let ran = project.run(&format!("ccomp --runtime=builtin --run {file}"));
        assert_eq!(ran.status.signal(), Some(libc::SIGABRT));
        assert_mentions(&ran.stderr, &[words]);
    }
}

#[test]
fn a_program_may_define_library_names_itself() {
    let source = "int printf(const char *, ...);\nint time = 3;\n\
        unsigned long strlen(const char *s) { printf(\"own %s\\n\", s); return time; }\n\
        int putchar(int c) { return c; }\nint main(int argc, char **argv) { return putchar(strlen(argv[0])); }\n";
    let ran = Project::new(&[("own.c", source)]).run("ccomp -w --runtime=builtin --run own.c");
    assert_eq!((ran.stdout.as_str(), ran.status.code()), ("own own\n", Some(3)), "{ran:?}");
}

#[test]
fn every_header_compiles_in_every_dialect() {
    let project = Project::new(&[]);
    let includes = |folder: &str| -> String {
        let entries = std::fs::read_dir(format!("{}/runtime/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        entries.map(|entry| format!("#include <{}>\n", entry.unwrap().file_name().display())).collect()
    };
    project.write("all.c", includes("include") + &includes("library/include"));
    for runtime in ["builtin", "host"] {
        for standard in ["c89", "c99", "c11", "gnu17", "c23"] {
            project.output(&format!("ccomp --runtime={runtime} -std={standard} -pedantic-errors -fsyntax-only all.c"));
        }
    }
}
