//! Links that wild would get wrong or refuse. Each test also passes when gcc is the driver.

use std::fs;

use crate::project::{Project, Ran, assert_mentions};

/// Runs each line, and then `./main`, which must all succeed. Each is done with gcc first, to check the test itself.
/// Without `ld`, ccomp must refuse one of the lines, and say `refusal`.
#[track_caller]
fn check(files: &[(&str, &str)], lines: &[&str], refusal: Option<&str>) -> Project {
    let build = |driver: &str| {
        let project = Project::new(files);
        for line in lines {
            let ran = project.run(&line.replace("CC", driver));
            assert!(ran.status.success(), "{driver}: {line}: {ran:#?}");
        }
        Ran::of(project.command("./main").env("LD_LIBRARY_PATH", ".:sub"), "").success();
        project
    };
    build("gcc");
    if let Some(refusal) = refusal {
        let project = Project::new(files);
        let run = |line: &&str| match line.strip_prefix("CC") {
            Some(words) => super::without_ld(&project, &format!("ccomp{words}")),
            None => project.run(line),
        };
        let failed = lines.iter().map(run).find(|ran| !ran.status.success()).expect("a refusal");
        assert_eq!(failed.status.code(), Some(1));
        assert_mentions(&failed.stderr, &["cannot link without 'ld'", refusal, "[E0924]", "install binutils"]);
    }
    build("ccomp")
}

const EMPTY_MAIN: (&str, &str) = ("main.c", "int main(void) { return 0; }");

#[test]
fn a_common_symbol_takes_its_value_from_an_archive() {
    check(
        &[("level.c", "int level = 3;"), ("main.c", "int level; int main(void) { return level != 3; }")],
        &["CC -fcommon -c level.c main.c", "ar rc level.a level.o", "CC main.o level.a -o main"],
        Some("common symbol 'level'"),
    );
}

#[test]
fn a_common_symbol_takes_its_value_from_a_shared_library() {
    let main = "#include <stdio.h>\nint opterr; int main(void) { return opterr != 1; }";
    check(&[("main.c", main)], &["CC -fcommon main.c -o main"], Some("common symbol 'opterr'"));
}

#[test]
fn the_archive_after_the_use_supplies_a_name() {
    check(
        &[
            ("early.c", "int pick(void) { return 1; }"),
            ("user.c", "int pick(void); int use(void) { return pick(); }"),
            ("late.c", "int pick(void) { return 2; }"),
            ("main.c", "int use(void); int main(void) { return use() != 2; }"),
        ],
        &[
            "CC -c early.c user.c late.c",
            "ar rc early.a early.o",
            "ar rc user.a user.o",
            "ar rcT late.a late.o",
            "CC main.c early.a user.a late.a -o main",
        ],
        Some("'pick' from early.a(early.o)"),
    );
}

#[test]
fn a_dependency_file_names_the_output_and_lasting_files() {
    let project = check(&[EMPTY_MAIN], &["CC main.c -Wl,--dependency-file=rule -o main"], Some("--dependency-file"));
    let rule = project.read("rule");
    let inputs = rule.strip_prefix("main:").unwrap().split_whitespace().filter(|&word| word != "\\");
    let inputs = Vec::from_iter(inputs.map(|word| project.path(word.trim_end_matches(':'))));
    assert!(inputs.len() > 3 && inputs.iter().all(|path| path.exists()), "{rule}");
}

#[test]
fn a_fat_lto_archive_links() {
    check(
        &[("f.c", "int f(void) { return 0; }"), ("main.c", "int f(void); int main(void) { return f(); }")],
        &["gcc -g -O2 -flto -ffat-lto-objects -c f.c", "gcc-ar rc f.a f.o", "CC main.c f.a -o main"],
        Some("LTO"),
    );
}

#[test]
fn a_function_has_one_address() {
    check(
        &[
            ("work.c", "int work(void) { return 0; } void *address(void) { return work; }"),
            ("main.c", "int work(void); void *address(void); int main(void) { return address() != work; }"),
        ],
        &["CC -fPIC -shared work.c -o work.so", "gcc -fno-pic -c main.c", "CC -no-pie main.o ./work.so -o main"],
        Some("'work' two addresses"),
    );
}

#[test]
fn a_library_s_own_dependency_can_call_the_program() {
    check(
        &[
            ("sub/low.c", "int callback(void); int low(void) { return callback(); }"),
            ("high.c", "int low(void); int high(void) { return low(); }"),
            ("main.c", "int high(void); int callback(void) { return 0; } int main(void) { return high(); }"),
        ],
        &[
            "CC -fPIC -shared sub/low.c -o sub/liblow.so",
            "CC -fPIC -shared high.c -Lsub -llow -o libhigh.so",
            "CC main.c -L. -lhigh -Wl,-rpath-link,sub -o main",
        ],
        Some("export 'callback'"),
    );
}

#[test]
fn a_script_can_insert_a_section() {
    let script = "SECTIONS { .hooks : { first = .; KEEP(*(SORT(.hooks.*))) last = .; } } INSERT AFTER .data;";
    let main = "#define HOOK(n) __attribute__((section(\".hooks.\" #n), used)) static int hook##n = n;\n\
        HOOK(2) HOOK(1) extern int first[], last[];\nint main(void) { return last - first != 2 || *first != 1; }";
    for line in ["CC main.c -Wl,-T,hooks.ld -o main", "CC main.c -T hooks.ld -o main"] {
        check(&[("hooks.ld", script), ("main.c", main)], &[line], Some("hooks.ld"));
    }
}

#[test]
fn a_large_alignment_is_kept() {
    let main = "_Alignas(1 << 21) static char pool[16]; char *volatile start = pool;\n\
        int main(void) { return (unsigned long)start % (1 << 21) != 0; }";
    for line in ["CC -no-pie main.c -o main", "CC main.c -o main"] {
        check(&[("main.c", main)], &[line], Some("alignment"));
    }
}

#[test]
fn a_plug_in_is_bound_lazily() {
    let main = "#include <dlfcn.h>\nint main(void) { return !dlopen(\"./plug.so\", RTLD_LAZY); }";
    let files = [("plug.c", "int optional(void); int run(void) { return optional(); }"), ("main.c", main)];
    let project = check(&files, &["CC -fPIC -shared plug.c -o plug.so", "CC main.c -o main"], None);
    // A plug-in that calls its host is right without lazy binding too, and looks the same.
    let ran = super::without_ld(&project, "ccomp -fPIC -shared plug.c -o plug.so");
    assert!(ran.status.success());
    assert_mentions(&ran.stderr, &["no lazy binding", "'optional'", "[W0925]"]);
}

#[test]
fn options_mean_what_they_do_to_gnu_ld() {
    let files = [("main.c", "int main(void) { return (long)main < 0x20000000; }")];
    let project = check(&files, &["CC -no-pie main.c -Wl,-Ttext-segment=0x20000000 -o main"], Some("text-segment"));
    assert_mentions(&project.output("ccomp main.c -Wl,--trace"), &["crti.o"]);
    check(&[EMPTY_MAIN], &["CC main.c -Wl,--trace -o main"], Some("--trace"));
}

#[test]
fn joined_objects_keep_their_common_symbols() {
    check(
        &[
            ("get.c", "int shared; int get(void) { return shared; }"),
            ("set.c", "int shared; void set(int n) { shared = n; }"),
            ("main.c", "int get(void); void set(int); int main(void) { set(9); return get() != 9; }"),
        ],
        &["CC -fcommon -c get.c set.c", "CC -r -nostdlib get.o set.o -o both.o", "CC main.c both.o -o main"],
        Some("common symbol 'shared'"),
    );
}

#[test]
fn a_named_section_is_in_link_order() {
    let main = "__attribute__((used, section(\"set\"), aligned(8))) static long entry[2] = {1};\n\
        extern long __start_set[];\nint main(void) { return __start_set[0] != 1 || __start_set[2] != 2; }";
    let other = "__attribute__((used, section(\"set\"), aligned(16))) static long entry[2] = {2};";
    for line in ["CC main.c other.c -o main", "CC main.c other.c -Wl,--gc-sections -o main"] {
        check(&[("main.c", main), ("other.c", other)], &[line], Some("section 'set'"));
    }
}

#[test]
fn an_unused_object_stays_in_the_program() {
    for attributes in ["used", "used, section(\".stamp\")"] {
        let main = format!("__attribute__(({attributes})) static const char stamp[] = \"STAMP-4711\"; int main() {{}}");
        let project = check(&[("main.c", &main)], &["CC main.c -o main"], None);
        super::without_ld(&project, "ccomp main.c -o alone").success();
        for program in ["main", "alone"] {
            assert!(String::from_utf8_lossy(&fs::read(project.path(program)).unwrap()).contains("STAMP-4711"));
        }
    }
}

#[test]
fn a_static_program_has_aligned_thread_locals() {
    let main = "_Alignas(64) _Thread_local char line[100]; _Thread_local int count = 4;\n\
        int main(void) { char *volatile start = line; return (unsigned long)start % 64 || count != 4; }";
    let main = format!("#include <stdio.h>\n{main}");
    check(&[("main.c", &main)], &["CC -static main.c -o main"], Some("misalign"));
}

#[test]
#[cfg(target_arch = "x86_64")]
fn code_may_hold_an_absolute_address() {
    let code = ".globl get\nget: movabs $value, %rax\nmov (%rax), %eax\nret\n.data\nvalue: .long 0\n\
        .section .note.GNU-stack,\"\",@progbits\n";
    check(
        &[("get.s", code), ("main.c", "int get(void); int main(void) { return get(); }")],
        &["as get.s -o get.o", "CC main.c get.o -o main"],
        Some("R_X86_64_64"),
    );
}

#[test]
fn every_version_script_applies() {
    let project = check(
        &[
            ("abc.c", "int a(void) { return 0; } int b(void) { return 0; } int c(void) { return 0; }"),
            ("a.map", "A { global: a; local: *; };"),
            ("b.map", "B { global: b; };"),
            ("main.c", "int a(void), b(void); int main(void) { return a() + b(); }"),
        ],
        &[
            "CC -shared -fPIC abc.c -Wl,--version-script=a.map,--version-script,b.map -o abc.so",
            "CC main.c ./abc.so -o main",
        ],
        Some("one version script"),
    );
    let names = project.output("nm -D --defined-only abc.so");
    assert!(names.contains("a@@A") && names.contains("b@@B") && !names.contains(" c"), "{names}");
}

#[test]
fn a_library_s_own_init_runs() {
    check(
        &[
            ("init.c", "int ready; void _init(void) { ready = 1; }"),
            ("main.c", "extern int ready; int main(void) { return !ready; }"),
        ],
        &["CC -fPIC -shared -nostartfiles init.c -o init.so", "CC main.c ./init.so -o main"],
        Some("'_init'"),
    );
}

#[test]
fn a_variable_does_not_replace_a_function_of_the_c_library() {
    let main = "#include <stdio.h>\nint free = 1; int main(void) { return fclose(fopen(\"main.c\", \"r\")); }";
    check(&[("main.c", main)], &["CC -w main.c -o main"], Some("variable 'free'"));
}

#[test]
fn a_word_after_an_option_is_its_value() {
    let files = [("sub/f.c", "int f(void) { return 0; }"), ("main.c", "int f(void); int main(void) { return f(); }")];
    let library = "CC -shared -fPIC sub/f.c -Wl,-soname libf.so.1 -o sub/libf.so.1";
    let project =
        check(&files, &[library, "CC main.c -Wl,-rpath sub/ sub/libf.so.1 -Xlinker -rpath absent -o main"], None);
    assert_mentions(&project.output("readelf -d main"), &["[libf.so.1]", "[sub/:absent]"]);
    for _ in ["new", "replaced"] {
        project.output("ccomp -shared sub/f.c -Wl,-soname f.so -o f.so");
    }
    // The empty word is the value, and so the library is not.
    project.output("ccomp main.c -Wl,-rpath, ./f.so");
}

#[test]
fn what_gnu_ld_refuses_is_refused() {
    let project = Project::new(&[
        EMPTY_MAIN,
        ("errno.c", "extern int errno; int close(int); int main(void) { close(-1); return errno != 9; }"),
        ("hidden.c", "__attribute__((visibility(\"hidden\"))) int absent(void); int f(void) { return absent(); }"),
    ]);
    for (words, code, cause) in [
        ("errno.c", "E0924", "errno"),
        ("-shared -fPIC hidden.c", "E0921", "'absent'"),
        ("main.c -Wl,--fatal-warnings,-z,no-such-keyword", "E0924", "no-such-keyword"),
        ("main.c -Wl,--no-such-option", "E0924", "no-such-option"),
    ] {
        assert!(!project.run(&format!("gcc {words}")).status.success());
        assert_mentions(&project.refusal(&format!("ccomp {words}"), code), &[cause]);
        let alone = super::without_ld(&project, &format!("ccomp {words}"));
        assert_eq!(alone.status.code(), Some(1));
        assert_mentions(&alone.stderr, &[cause]);
    }
}
