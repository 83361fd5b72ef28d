//! From sources to something that runs.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use crate::project::{HELLO, Project, Ran, TEACHING_HELLO, assert_mentions};

const MAIN: &str =
    "#include <stdio.h>\nint twice(int), base(void);\nint main(void) { printf(\"%d\\n\", twice(base())); }\n";
const PARTS: &[(&str, &str)] = &[
    ("main.c", MAIN),
    ("twice.c", "int twice(int n) { return 2 * n; }\n"),
    ("base.c", "int base(void) { return 21; }\n"),
];

#[test]
fn the_binary_alone_builds_and_runs_hello_world() {
    let project = Project::new(&[("hello.c", HELLO), ("teaching.c", TEACHING_HELLO)]);
    for flags in ["hello.c", "teaching.c", "--runtime=builtin hello.c", "--runtime=host teaching.c"] {
        let bare = |line: &str| Ran::of(project.command(line).env_clear().env("PATH", ""), "").success();
        bare(&format!("ccomp -w {flags} -o hello"));
        assert_eq!(bare("./hello"), "hello\n");
        assert_eq!(bare(&format!("ccomp -w --run {flags}")), "hello\n");
    }
}

#[test]
fn sources_and_objects_mix() {
    let project = Project::new(PARTS);
    project.output("ccomp -c base.c");
    project.output("ccomp -O2 main.c twice.c base.o");
    assert_eq!(project.output("./a.out"), "42\n");
}

#[test]
fn objects_go_to_and_come_from_gcc() {
    let project = Project::new(PARTS);
    project.output("ccomp -c main.c twice.c");
    project.output("gcc -c base.c");
    for linker in ["gcc", "gcc -no-pie", "gcc -static", "ccomp"] {
        project.output(&format!("{linker} main.o twice.o base.o -o program"));
        assert_eq!(project.output("./program"), "42\n");
    }
}

#[test]
fn run_passes_arguments_input_and_status_and_leaves_nothing() {
    let source = "#include <stdio.h>\nint main(int argc, char **argv) {\n\
        int n; scanf(\"%d\", &n); printf(\"%s %s %s %d\\n\", argv[0], argv[1], argv[2], n); return argc + 40; }\n";
    let project = Project::new(&[("echo.c", source)]);
    for runtime in ["builtin", "host"] {
        let mut command = project.command(&format!("ccomp --runtime={runtime} --run echo.c -- -o @x"));
        let ran = Ran::of(command.env("TMPDIR", project.path("")), "17\n");
        assert_eq!((ran.stdout.as_str(), ran.status.code()), ("echo -o @x 17\n", Some(43)));
        assert_eq!(project.listing(), ["echo.c"]);
    }
}

#[test]
fn run_passes_a_fatal_signal() {
    let project = Project::new(&[("abort.c", "#include <stdlib.h>\nint main(void) { abort(); }\n")]);
    assert_eq!(project.run("ccomp --run abort.c").status.signal(), Some(libc::SIGABRT));
}

#[test]
fn a_dash_reads_standard_input() {
    let project = Project::new(&[]);
    Ran::of(&mut project.command("ccomp - -o hello"), HELLO).success();
    assert_eq!(project.output("./hello"), "hello\n");
    let ran = Ran::of(&mut project.command("ccomp -fsyntax-only -"), "int a;\nint b = c;\n");
    assert!(ran.stderr.starts_with("<stdin>:2:9: error:"), "{ran:?}");
}

#[test]
fn emitted_ir_names_functions_and_parses_back() {
    let source = "#include <stdio.h>\nstatic int total;\nint square(int n) { return n * n; }\n\
        int main(void) { int a[3] = {1, 2, 3}; for (int i = 0; i < 3; i++) total += square(a[i]); printf(\"%d\", total); }\n";
    let project = Project::new(&[("main.c", source)]);
    for level in ["-O0", "-O2"] {
        let text = project.output(&format!("ccomp {level} --emit-ir main.c"));
        let functions = cranelift_reader::parse_functions(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let names: Vec<_> = functions.iter().map(|function| function.name.to_string()).collect();
        assert_eq!(names, ["%square", "%main"]);
        project.output(&format!("ccomp {level} --emit-ir main.c -o main.clif"));
        assert_eq!(project.read("main.clif"), text);
    }
}

#[test]
fn output_is_the_same_with_any_number_of_threads() {
    let project = Project::new(PARTS);
    let many: String =
        (0..400).map(|n| format!("int f{n}(int x) {{ while (x % {n}1) x += x / 3; return x; }}\n")).collect();
    project.write("many.c", many);
    let build = |jobs| {
        project.output(&format!("ccomp -O2 --jobs {jobs} main.c many.c twice.c base.c"));
        fs::read(project.path("a.out")).unwrap()
    };
    assert!(build(1) == build(4));
}

#[test]
fn parallel_jobs_report_in_command_line_order() {
    let long = format!("{}int late = missing_b;\n", "extern int x;\n".repeat(5000));
    let project = Project::new(&[("a.c", "int early = missing_a;\n"), ("b.c", &long), ("c.c", "int fine;\n")]);
    let ran = project.run("ccomp --jobs 3 -c a.c b.c c.c");
    let order = ["missing_a", "missing_b"].map(|name| ran.stderr.find(name).unwrap());
    assert!(ran.status.code() == Some(1) && order.is_sorted(), "{ran:?}");
    assert_eq!(project.listing(), ["a.c", "b.c", "c.c", "c.o"]);
}

#[test]
fn jobserver_tokens_are_given_back() {
    let project = Project::new(PARTS);
    let server = jobserver::Client::new(2).unwrap();
    let mut command = project.command("ccomp --jobs 8 main.c twice.c base.c");
    server.configure_make(&mut command);
    Ran::of(&mut command, "").success();
    assert_eq!(server.available().unwrap(), 2);
    assert_eq!(project.output("./a.out"), "42\n");
}

#[test]
fn preprocessed_text_compiles() {
    let project = Project::new(&[("hello.c", HELLO)]);
    project.output("ccomp -E hello.c -o hello.i");
    assert_eq!(project.output("ccomp --run hello.i"), "hello\n");
}

#[test]
fn assembly_goes_through_the_assembler() {
    let data =
        |name, value| format!(".data\n.globl {name}\n{name}: .long {value}\n.section .note.GNU-stack,\"\",%progbits\n");
    let project = Project::new(&[
        ("main.c", "extern int a, b;\nint main(void) { return a + b; }\n"),
        ("a.s", &data("a", "40")),
        ("b.S", &format!("#ifdef __ASSEMBLER__\n{}#endif\n", data("b", "TWO"))),
        ("bad.s", "\nno_such_instruction\n"),
    ]);
    assert_eq!(project.run("ccomp -DTWO=2 --run main.c a.s b.S").status.code(), Some(42));
    assert_mentions(&project.refusal("ccomp -c bad.s", "E0912"), &["bad.s:2"]);
}

#[test]
fn the_time_report_names_the_stages() {
    let ran = Project::new(&[("hello.c", HELLO)]).run("ccomp -ftime-report hello.c");
    assert_mentions(&ran.stderr, &["time for hello.c", "preprocess and parse", "check", "generate code", "link"]);
}

#[test]
fn assembly_text_is_readable_and_links_under_gcc() {
    let source = r#"
        int printf(const char *, ...);
        _Thread_local int calls = 40;
        int tentative, odd$name __asm__("odd name") = 1, $dollar = 1, été;
        int add(int n) { return calls += n + tentative + été; }
        int main(void) { add(odd$name); printf("%d\n", add($dollar)); }"#;
    let project = Project::new(&[("sum.c", source)]);
    for flags in ["-O0 -fPIC -fcommon", "-O2 -ffunction-sections -fdata-sections"] {
        project.output(&format!("ccomp -S {flags} sum.c"));
        let parts = ["\t.globl\tadd\n", "\nadd:\n", "\tpushq\t%rbp\n", "\t.string\t\"%d\\n\"\n"];
        assert_mentions(&project.read("sum.s"), &parts);
        project.output("gcc sum.s -o sum");
        assert_eq!(project.output("./sum"), "42\n");
    }
}
