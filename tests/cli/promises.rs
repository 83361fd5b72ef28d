//! Flags and attributes whose effect shows only in the files that are made.

use crate::project::{Project, assert_mentions};

#[test]
fn zeros_go_to_data_on_request() {
    let project = Project::new(&[("a.c", "int patched = 0;\n")]);
    project.output("ccomp -c a.c");
    assert_mentions(&project.output("nm a.o"), &[" B patched"]);
    project.output("ccomp -fno-zero-initialized-in-bss -c a.c");
    assert_mentions(&project.output("nm a.o"), &[" D patched"]);
}

#[test]
fn functions_are_aligned_on_request() {
    let project = Project::new(&[("a.c", "int one(void) { return 1; }\nint two(void) { return 2; }\n")]);
    project.output("ccomp -O2 -falign-functions=256 -c a.c");
    assert_mentions(&project.output("nm a.o"), &["0100 T two"]);
}

#[test]
fn a_retained_object_survives_garbage_collection() {
    let source = "__attribute__((retain, used)) static const char kept[] = \"kept-stamp\";\n\
        __attribute__((used)) static const char lost[] = \"lost-stamp\";\nint main(void) {}\n";
    let project = Project::new(&[("a.c", source)]);
    project.output("ccomp -O2 -fdata-sections -Wl,--gc-sections a.c -o a");
    let strings = project.output("strings a");
    assert!(strings.contains("kept-stamp") && !strings.contains("lost-stamp"), "{strings}");
}

#[test]
fn data_cannot_go_in_a_section_of_zeros() {
    let project = Project::new(&[("a.c", "__attribute__((section(\".bss.own\"))) int count = 3;\n")]);
    let ran = project.run("ccomp -c a.c");
    assert_eq!(ran.status.code(), Some(1));
    assert_mentions(&ran.stderr, &["a.c:1:", ".bss.own"]);
}

#[test]
fn a_prefix_map_rewrites_the_builtin_too() {
    let source = "#include <stdio.h>\nint main(void) { puts(__builtin_FILE()); puts(__FILE__); }\n";
    let project = Project::new(&[("secret/m.c", source)]);
    project.output("ccomp -ffile-prefix-map=secret=src secret/m.c -o m");
    assert_eq!(project.output("./m"), "src/m.c\nsrc/m.c\n");
}

#[test]
fn include_folders_reach_the_assembler() {
    let embed = |name: &str| format!(".pushsection .rodata; .globl {name}; {name}: .incbin \"blob\"; .popsection");
    let main = format!(
        "#include <stdio.h>\n__asm__({:?});\nextern const char one[], two[];\n\
        int main(void) {{ printf(\"%.3s %.3s\", one, two); }}\n",
        embed("two")
    );
    let assembly = embed("one") + "\n.section .note.GNU-stack,\"\"\n";
    let project = Project::new(&[("inc/blob", "abc"), ("a.S", &assembly), ("m.c", &main)]);
    project.output("ccomp -Iinc a.S m.c -o m");
    assert_eq!(project.output("./m"), "abc abc");
}

#[test]
fn an_assembly_source_gets_a_line_table() {
    let project = Project::new(&[("a.s", ".text\n.globl f\nf:\n nop\n ret\n")]);
    project.output("ccomp -g -c a.s");
    assert_mentions(&project.output("readelf --debug-dump=decodedline a.o"), &["a.s"]);
}

#[test]
fn a_union_with_an_empty_bit_field_is_passed_as_gcc_passes_it() {
    let project = Project::new(&[
        ("u.h", "union u { long : 0; double d; };\ndouble get(union u);\n"),
        ("get.c", "#include \"u.h\"\ndouble get(union u x) { return x.d; }\n"),
        ("m.c", "#include \"u.h\"\nunion u x = {2.5};\nint main(void) { return get(x) != 2.5; }\n"),
    ]);
    project.output("ccomp -c get.c");
    project.output("gcc -O2 -Wno-psabi m.c get.o -o m");
    project.output("./m");
}

#[test]
fn a_tail_call_stays_a_call_on_request() {
    let project = Project::new(&[("a.c", "int step(int);\nint walk(int n) { return step(n) ? walk(n - 1) : n; }\n")]);
    let calls = |flags: &str| project.output(&format!("ccomp -O2 {flags}--emit-ir a.c")).matches("= call ").count();
    assert_eq!(calls(""), 1);
    assert!(calls("-fno-optimize-sibling-calls ") > 1);
}

#[test]
fn a_switch_has_no_table_on_request() {
    let cases: String = (0..20).map(|n| format!("case {n}: return g({n}) + {n};")).collect();
    let project =
        Project::new(&[("a.c", &format!("int g(int); int f(int n) {{ switch (n) {{ {cases} }} return 0; }}"))]);
    assert!(project.output("ccomp -O2 --emit-ir a.c").contains("br_table"));
    assert!(!project.output("ccomp -O2 -fno-jump-tables --emit-ir a.c").contains("br_table"));
}
