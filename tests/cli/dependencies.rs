//! The `-M` options. gcc says what each should write.

use crate::project::{Project, assert_mentions};

fn project() -> Project {
    Project::new(&[
        (
            "src/main.c",
            "#include <stdio.h>\n#include <stddef.h>\n#include \"a b$#.h\"\n#include <lib.h>\nint main(void) {}\n",
        ),
        ("src/a b$#.h", ""),
        ("include/lib.h", "#include \"../src/inner.h\"\n"),
        ("src/inner.h", ""),
        ("out/keep", ""),
    ])
}

fn unwrapped(rule: &str) -> String {
    rule.replace(" \\\n", "")
}

#[test]
fn printed_rules_are_those_of_gcc() {
    let project = project();
    for flags in ["-MM", "-MM -MP", "-MM -MT a$b -MT c", "-MM -MQ a$b", "-MM -isystem ./include"] {
        let rule = |compiler| unwrapped(&project.output(&format!("{compiler} -I./include {flags} src/main.c")));
        assert_eq!(rule("ccomp"), rule("gcc"), "{flags}");
    }
}

#[test]
fn written_rules_are_those_of_gcc() {
    let project = project();
    for (flags, file) in [
        ("-c -MMD", "main.d"),
        ("-c -MMD -MP -o out/x.c.o", "out/x.c.d"),
        ("-c -MMD -MF out/rule -MTname -o out/x.o", "out/rule"),
        ("-c -Wp,-MMD,out/rule", "out/rule"),
        ("-MMD -o out/program", "out/program.d"),
        ("-MM -o out/rule", "out/rule"),
    ] {
        let rule = |compiler| {
            project.write(file, "stale");
            project.output(&format!("{compiler} -Iinclude {flags} src/main.c"));
            unwrapped(&project.read(file))
        };
        assert_eq!(rule("ccomp"), rule("gcc"), "{flags}");
    }
}

#[test]
fn system_headers_are_listed_only_if_make_can_find_them() {
    let rule = project().output("ccomp -Iinclude -M src/main.c");
    assert_mentions(&rule, &["/usr/include/stdio.h"]);
    assert!(!rule.contains("stddef.h"), "{rule}");
}
