//! `--checked` with the rest of the toolchain. tests/programs/checked has each kind of mistake.

use crate::project::{Project, assert_mentions};

const LIBRARY: &str = "#include <stdlib.h>
int *make(int count) { return calloc(count, sizeof(int)); }
void discard(int *values) { free(values); }
int apply(int (*function)(int), int n) { return function(n) + 1; }
";

const USER: &str = "#include <stdio.h>
int *make(int), apply(int (*)(int), int);
void discard(int *);
static int *values;
static int element(int index) { return values[index]; }
int main(int argc, char **argv) {
    values = make(2);
    printf(\"%d\\n\", apply(element, argc));
    discard(values);
}
";

#[test]
fn checked_objects_mix_with_unchecked_ones_under_either_linker() {
    let project = Project::new(&[("library.c", LIBRARY), ("user.c", USER)]);
    project.output("gcc -shared -fPIC library.c -o library.so");
    project.output("ccomp --checked -c user.c");
    for linker in ["ccomp", "gcc"] {
        project.output(&format!("{linker} user.o ./library.so -o program"));
        assert_eq!(project.output("./program"), "1\n");
        let ran = project.run("./program overrun");
        assert_eq!(ran.status.code(), Some(70));
        let place = "user.c:5:40: runtime error: read of 4 bytes at offset 8 is outside a block of 8 bytes";
        assert_mentions(&ran.stderr, &[place, "allocated in code that is not checked", "in element at"]);
    }
}

#[test]
fn a_checked_library_works_in_an_unchecked_program() {
    let main = "int tenth(int);\nint main(int argc, char **argv) { return tenth(2 - argc) - 10; }";
    let project = Project::new(&[("library.c", "int tenth(int n) { return 10 / n; }"), ("main.c", main)]);
    project.output("ccomp --checked -shared -fPIC library.c -o library.so");
    project.output("gcc main.c ./library.so -o program");
    project.output("./program");
    assert_mentions(
        &project.run("./program zero").stderr,
        &["library.c:1:27: runtime error: division by zero: 10 / 0"],
    );
}

#[test]
fn nothing_is_added_without_the_flag() {
    let project = Project::new(&[("user.c", USER)]);
    assert!(project.output("ccomp --checked --emit-ir user.c").contains("__ccomp_"));
    assert!(!project.output("ccomp --emit-ir user.c").contains("__ccomp_"));
}
