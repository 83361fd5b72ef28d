//! What finishing is for, where a test needs more than one program: unwinding, hardening and thread-local models.

use std::os::unix::process::ExitStatusExt;

use crate::project::{Project, assert_mentions};

const LEVELS: [&str; 3] = ["-O0", "-O1", "-O2"];

#[test]
fn unwinding_is_right_at_every_instruction() {
    let project = Project::new(&[("a.c", include_str!("machine_code/single-step.c"))]);
    for level in LEVELS {
        for flags in ["-g", "-fcf-protection -fstack-protector-all -mstackrealign"] {
            project.output(&format!("ccomp {level} {flags} a.c -o a"));
            assert_eq!(project.output("./a"), "stepped: 1, lost: 0\n", "{level} {flags}");
        }
    }
}

#[test]
fn the_microsoft_convention_agrees_with_gcc_in_both_directions() {
    let project = Project::new(&[("a.c", include_str!("machine_code/microsoft.c"))]);
    let run = |callee: &str, caller: &str| {
        project.output(&format!("{callee} -DCALLEE -c a.c -o callee.o"));
        project.output(&format!("{caller} a.c callee.o -o a"));
        project.output("./a")
    };
    let expected = run("gcc -O2", "gcc -O2");
    for ours in LEVELS.map(|level| format!("ccomp {level}")) {
        assert_eq!(run(&ours, "gcc -O2"), expected, "{ours} as the callee");
        assert_eq!(run("gcc -O2", &ours), expected, "{ours} as the caller");
    }
}

const OVERFLOW: &str = r#"
    __attribute__((noinline)) static void fill(char *p, int count) { while (count--) p[count] = 'x'; }
    __attribute__((noinline)) static int victim(int count) { BUFFER; fill((char *)&buffer[0], count); return buffer[0]; }
    int main(int count, char **words) { return victim(count > 1 ? SIZE : 16) == 0; }
"#;

#[test]
fn the_stack_protector_stops_an_overflow_on_both_runtimes() {
    let cases = [
        ("-fstack-protector", "char buffer[16]", 17),
        ("-fstack-protector-strong", "int buffer[4]", 17),
        ("-fstack-protector-all", "long buffer[2]", 17),
        ("-fstack-protector", "char *buffer = __builtin_alloca(16)", 128),
    ];
    for (flag, buffer, size) in cases {
        let project = Project::new(&[("a.c", &OVERFLOW.replace("BUFFER", buffer).replace("SIZE", &size.to_string()))]);
        for (level, runtime) in LEVELS.into_iter().flat_map(|level| [(level, "host"), (level, "builtin")]) {
            project.output(&format!("ccomp {level} {flag} --runtime={runtime} a.c -o a"));
            project.output("./a");
            let ran = project.run("./a too-far");
            assert_eq!(ran.status.signal(), Some(libc::SIGABRT), "{flag} {buffer} {level} {runtime}");
            assert_mentions(&ran.stderr, &["stack smashing detected"]);
        }
    }
}

#[test]
fn control_flow_protection_is_declared_for_c_and_for_assembly() {
    let assembly = "#include <cet.h>\n.text\nf: _CET_ENDBR\nret\n";
    let project = Project::new(&[("a.c", "int features = __CET__;\n"), ("b.S", assembly)]);
    for (kind, features) in [("full", "IBT, SHSTK\n"), ("branch", "IBT\n"), ("return", "SHSTK\n")] {
        project.output(&format!("ccomp -fcf-protection={kind} -fstack-clash-protection -c a.c b.S"));
        for object in ["a.o", "b.o"] {
            assert_mentions(&project.output(&format!("readelf -n {object}")), &[&format!("x86 feature: {features}")]);
        }
    }
}

#[test]
fn a_library_calls_for_its_thread_locals_only_under_a_dynamic_model() {
    let library = "__thread int depth MODEL = 4; int enter(void) { return ++depth; }";
    let main = "extern __thread int depth; int enter(void); int main(void) { enter(); return depth != 5; }";
    let attribute = r#"__attribute__((tls_model("initial-exec")))"#;
    for (model, flag, calls) in [("", "-O2", true), (attribute, "-O0", false), ("", "-ftls-model=initial-exec", false)]
    {
        let project = Project::new(&[("a.c", &library.replace("MODEL", model)), ("main.c", main)]);
        project.output(&format!("ccomp {flag} -fPIC -shared a.c -o liba.so"));
        assert_eq!(project.output("nm -D liba.so").contains("__tls_get_addr"), calls);
        project.output("ccomp main.c ./liba.so -o main");
        project.output("./main");
    }
}

#[test]
fn a_tail_call_that_cannot_hold_is_refused() {
    let cases = [
        ("long f(int n) { [[gnu::musttail]] return g(n); }", "E0610", "converted"),
        ("int f(int n) { char a[n]; [[clang::musttail]] return g(sizeof a); }", "E0610", "variable-length"),
        ("int f(int n) { [[gnu::musttail]] return dots(n); }", "E0610", "prototype"),
        ("int f(int n) { [[gnu::musttail]] return many(n, n, n, n, n, n, n); }", "E0913", "more stack"),
    ];
    for (function, code, reason) in cases {
        let source = format!("int g(int), dots(int, ...), many(int, int, int, int, int, int, int);\n{function}\n");
        assert_mentions(&Project::new(&[("a.c", &source)]).refusal("ccomp -c a.c", code), &["a.c:2", reason]);
    }
}
