//! Which linker runs, and the links that ccomp allows although GNU ld alone would not.

use super::without_ld;
use crate::project::{HELLO, Project, Ran, TEACHING_HELLO, assert_mentions};

const USER: (&str, &str) = ("main.c", "int value(void);\nint main(void) { return value() - 7; }\n");
const VALUE: (&str, &str) = ("value.c", "int value(void) { return 7; }\n");
const ATOMIC: &str = "_Atomic struct large { long a, b, c; } x;\nint main(void) { struct large y = x; return y.b; }\n";

#[test]
fn a_learner_s_program_is_linked_in_process() {
    let threads = "#include <math.h>\n#include <pthread.h>\n#include <stdio.h>\n\
        _Thread_local int own = 1;\nint end, step;\n\
        void *work(void *p) { fprintf(stdout, \"%g\", cbrt(own)); return p; }\n\
        int main(void) { pthread_t t; pthread_create(&t, 0, work, 0); return pthread_join(t, 0); }\n";
    let wide = "volatile __int128 n = 9;\nint main(void) { return n / 10; }\n";
    let project = Project::new(&[
        ("hello.c", HELLO),
        ("teaching.c", TEACHING_HELLO),
        ("threads.c", threads),
        ("atomic.c", ATOMIC),
        ("wide.c", wide),
        USER,
        VALUE,
    ]);
    project.output("ccomp -g -c main.c");
    project.output("ccomp -O2 --checked -c value.c");
    for words in [
        "hello.c",
        "teaching.c",
        "--checked -g hello.c",
        "--checked teaching.c",
        "-O2 -s -ffunction-sections -fdata-sections hello.c",
        "-lm -pthread threads.c",
        "threads.c -L. -lm -lpthread -ldl",
        "atomic.c",
        "--runtime=host wide.c",
        "main.o value.o",
    ] {
        let ran = project.run(&format!("ccomp -v --run {words}"));
        assert!(ran.status.success(), "{ran:?}");
        assert_mentions(&ran.stderr, &["\nlinker: built in, because plain objects", "\n ld -o "]);
    }
}

#[test]
fn verbose_says_why_another_linker_runs() {
    let project = Project::new(&[
        ("hello.c", HELLO),
        ("section.c", "__attribute__((section(\"own\"))) int n = 1;\n"),
        ("common.c", "int tentative;\n"),
        ("local.c", "_Thread_local int own;\n"),
        ("own/libm.a", "!<arch>\n"),
    ]);
    for (words, reason) in [
        ("-static", "ld, because -static is given"),
        ("-Wl,-z,now", "ld, because '-z' is passed to the linker"),
        ("own/libm.a", "ld, because own/libm.a is not an object"),
        ("-Lown -lm", "ld, because own/libm.a hides a library of the system"),
        ("-lgcc", "ld, because the library 'gcc' is not part of the runtime"),
        ("section.c", "ld, because section.c has the unusual section 'own'"),
        ("-fcommon common.c", "ld, because common.c has the common symbol 'tentative'"),
        #[cfg(target_arch = "x86_64")]
        ("-g local.c", "ld, because local.c has debug information for a thread-local variable"),
        ("-fuse-ld=bfd", "ld.bfd, because -fuse-ld names it"),
    ] {
        let ran = project.run(&format!("ccomp -v --run hello.c {words}"));
        assert_eq!(ran.stdout, "hello\n", "{ran:?}");
        assert_mentions(&ran.stderr, &[&format!("\nlinker: {reason}\n ld -o ")]);
    }
    let ran = without_ld(&project, "ccomp -v --run hello.c -static -lm -lc");
    assert_eq!(ran.stdout, "hello\n", "{ran:?}");
    assert_mentions(&ran.stderr, &["linker: built in, because there is no 'ld', although -static is given"]);
}

#[test]
fn a_library_may_come_before_its_user() {
    let project = Project::new(&[USER, VALUE, ("empty.c", "typedef int nothing;\n")]);
    project.output("ccomp -fPIC -c value.c");
    project.output("ar rc libvalue.a value.o");
    project.output("ccomp -shared value.o -o value.so");
    for lines in [
        &["-L. -lvalue main.c"][..],
        &["-static libvalue.a main.c"],
        &["--runtime=builtin libvalue.a main.c"],
        &["./value.so main.c"],
        &["-Wl,--start-group libvalue.a -Wl,--end-group main.c"],
        &["-shared libvalue.a main.c -o main.so", "./main.so"],
        &["-shared ./value.so main.c -o main.so", "./main.so"],
        &["-r libvalue.a main.c -o main.o", "main.o"],
    ] {
        for run in [Project::run, without_ld] {
            lines.iter().for_each(|words| _ = run(&project, &format!("ccomp {words}")).success());
            project.output("./a.out");
        }
    }
}

#[test]
fn links_that_gcc_refuses_still_work() {
    let high = "int value(void);\nint high(void) { return value(); }\n";
    let caller = "int high(void);\nint main(void) { return high() - 7; }\n";
    let project =
        Project::new(&[USER, VALUE, ("atomic.c", ATOMIC), ("high.c", high), ("caller.c", caller), ("sub/keep", "")]);
    project.output("ccomp -fPIC -c value.c");
    project.output("ar rcS unindexed.a value.o");
    for words in ["atomic.c -static", "atomic.c -no-pie", "main.c unindexed.a", "main.c value.o -Wl,--no-fork"] {
        project.output(&format!("ccomp --run {words}"));
    }
    Ran::of(project.command("ccomp --run -no-pie main.c value.o").env("TMPDIR", "absent"), "").success();

    // The linker is not told where the library's own dependency is.
    project.output("ccomp -shared value.o -o sub/libvalue.so");
    project.output("ccomp -shared high.c -Lsub -lvalue -o high.so");
    project.output("ccomp -w caller.c ./high.so");
    Ran::of(project.command("./a.out").env("LD_LIBRARY_PATH", "sub"), "").success();
}

#[test]
fn an_entry_point_of_one_s_own_needs_no_main() {
    let project = Project::new(&[("start.c", "void _Exit(int);\nvoid _start(void) { _Exit(6); }\n")]);
    for run in [Project::run, without_ld] {
        assert_eq!(run(&project, "ccomp --runtime=builtin -nostartfiles --run start.c").status.code(), Some(6));
    }
}

#[test]
fn lto_objects_are_refused_by_name() {
    let project = Project::new(&[USER, VALUE]);
    project.output("gcc -O2 -flto -c value.c");
    project.output("gcc-ar rc value.a value.o");
    for words in ["main.c value.a", "main.c value.o", "-shared value.o"] {
        let line = format!("ccomp {words}");
        for messages in [project.refusal(&line, "E0924"), without_ld(&project, &line).stderr] {
            assert_mentions(&messages, &["value.o", "compiled for LTO", "-ffat-lto-objects"]);
        }
    }
}
