//! Inline assembly where a test needs a library, or a failure.

use crate::project::{Project, assert_mentions};

#[test]
fn symver_gives_versions_to_definitions_and_to_references() {
    let library = r#"int old(void) { return 1; } int new(void) { return 2; }
        __asm__(".symver old, get@V1; .symver new, get@@V2");"#;
    let main = r#"int get(void), was(void); __asm__(".symver was, get@V1");
        int main(void) { return 10 * was() + get() != 12; }"#;
    let script = "V1 { global: get; local: *; }; V2 { global: get; } V1;";
    let project = Project::new(&[("a.c", library), ("main.c", main), ("map", script)]);
    for level in ["-O0", "-O2"] {
        project.output(&format!("ccomp {level} -fPIC -shared a.c -Wl,--version-script=map -o liba.so"));
        project.output(&format!("ccomp {level} main.c ./liba.so -o main"));
        project.output("./main");
    }
}

#[test]
fn a_fault_in_a_statement_is_placed() {
    let cases = [
        (r#"__asm__("shll %1, %0" : "+r"(n) : "i"(n));"#, "E0609", "not a constant"),
        (r#"__asm__("no_such_instruction");"#, "E0912", "no_such_instruction"),
        (r#"__asm__ goto("jmp %l0" ::::);"#, "E0609", "list of labels"),
        (r#"__asm__("fchs" : "+u"(x));"#, "E0609", "x87"),
    ];
    for (statement, code, reason) in cases {
        let project = Project::new(&[("a.c", &format!("int f(int n, double x) {{\n{statement}\nreturn n; }}\n"))]);
        assert_mentions(&project.refusal("ccomp -O2 -c a.c", code), &["a.c:2", reason]);
    }
}

#[test]
fn a_naked_function_holds_only_assembly() {
    let project = Project::new(&[("a.c", "__attribute__((naked)) int f(int n) {\nreturn n; }\n")]);
    assert_mentions(&project.refusal("ccomp -c a.c", "E0701"), &["a.c:2", "naked"]);
}

#[test]
fn what_a_call_would_get_wrong_is_refused_on_aarch64() {
    let cases = [
        (r#"__asm__ goto("b %l0" :::: out);"#, "'asm goto'"),
        (r#"__asm__("mov %0, x30" : "=r"(n));"#, "return address"),
        (r#"__asm__("mov sp, %0" : : "r"(n));"#, "switches stacks"),
    ];
    for (statement, reason) in cases {
        let project = Project::new(&[("a.c", &format!("long f(long n) {{ {statement} out: return n; }}\n"))]);
        assert_mentions(&project.refusal("ccomp --target=aarch64-unknown-linux-gnu -c a.c", "E0701"), &[reason]);
    }
}
