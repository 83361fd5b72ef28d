//! What real debuggers make of `-g`. The tests that need gdb or valgrind are in the second tier.

use std::fs;

use crate::project::{Project, Ran, assert_mentions};

const SHAPES: &str = r#"#include <stdlib.h>
enum colour { RED, GREEN = 5, BLUE };
typedef struct point { int x, y; } point;
struct shape { point corners[2]; enum colour colour; unsigned filled : 1; struct shape *next; };
static const char *greeting = "hello";
_Thread_local long per_thread = 77;

__attribute__((noinline)) int area(struct shape shape, int scale, int count) {
    static int calls;
    int width = shape.corners[1].x - shape.corners[0].x;
    _Alignas(64) double aligned = 2.5;
    short row[count];
    for (int i = 0; i < count; i++) {
        int width = i * 10;
        row[i] = width;
    }
    calls++;
    return width * scale + row[0] + (aligned < 0) + !greeting;
}

int main(void) {
    struct shape box = { { { 1, 2 }, { 4, 6 } }, BLUE, 1 };
    int result = area(box, 2, 3);
    return result;
}
"#;

fn gdb(project: &Project, commands: &[&str]) -> String {
    debugger(project, "gdb", commands)
}

fn debugger(project: &Project, name: &str, commands: &[&str]) -> String {
    let mut gdb = project.command(&format!("{name} -nx -batch program"));
    gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
    let ran = Ran::of(&mut gdb, "");
    ran.stdout + &ran.stderr
}

#[test]
#[ignore = "needs gdb"]
fn gdb_prints_and_sets_everything_at_o0() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    project.output("ccomp -g shapes.c -o program");
    inspect_everything(&project);
}

#[test]
#[ignore = "needs gdb"]
fn debug_information_survives_the_assembler() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    project.output("ccomp -g -S shapes.c");
    project.output("gcc shapes.s -o program");
    inspect_everything(&project);
}

fn inspect_everything(project: &Project) {
    let commands = [
        "break area",
        "run",
        "next",
        "print width",
        "print shape",
        "break 15 if i == 2",
        "continue",
        "print width",
        "break 18",
        "continue",
        "print width",
        "print row",
        "print aligned",
        "print calls",
        "print greeting",
        "ptype point",
        "print i",
        "backtrace",
        "set var width = 10",
        "continue",
    ];
    let expected = [
        "at shapes.c:10",
        "$1 = 3\n",
        "$2 = {corners = {{x = 1, y = 2}, {x = 4, y = 6}}, colour = BLUE, filled = 1, next = 0x0}",
        "$3 = 20\n",
        "$4 = 3\n",
        "$5 = {0, 10, 20}",
        "$6 = 2.5",
        "$7 = 1\n",
        "\"hello\"",
        "type = struct point {",
        "No symbol \"i\" in current context",
        "area (shape=..., scale=2, count=3) at shapes.c:18",
        "in main () at shapes.c:23",
        // 20, in octal.
        "exited with code 024",
    ];
    assert_mentions(&gdb(project, &commands), &expected);
}

#[test]
#[ignore = "needs gdb"]
fn gdb_has_lines_backtraces_and_globals_at_o2() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    project.output("ccomp -O2 -g -ffunction-sections -c shapes.c");
    project.output("gcc shapes.o -o program");
    assert_mentions(
        &gdb(&project, &["break 17", "run", "backtrace", "print per_thread"]),
        &["at shapes.c:17", "$1 = 77", "in main () at shapes.c:23"],
    );
}

#[test]
#[ignore = "needs gdb"]
fn gdb_finds_thread_locals_in_what_ccomp_links() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    project.output("ccomp -g shapes.c -o program");
    assert_mentions(&gdb(&project, &["break 17", "run", "print per_thread"]), &["$1 = 77"]);
}

#[test]
#[ignore = "needs gdb"]
fn inlined_calls_have_frames_of_their_own() {
    let source = "int *volatile nowhere;
        static inline int inner(int n) {
            return nowhere[n] * 3;
        }
        static inline int outer(int n) {
            int sum = n
                + inner(n + 1);
            return sum * sum;
        }
        int main(int count, char **words) {
            return outer(count) + !words;
        }";
    let project = Project::new(&[("nested.c", source)]);
    project.output("ccomp -O2 -g nested.c -o program");
    assert!(!project.output("nm program").contains("inner"));
    let frames = ["inner () at nested.c:3\n#1 ", "outer () at nested.c:7\n#2 ", " at nested.c:11\n"];
    assert_mentions(&gdb(&project, &["run", "backtrace"]), &frames);
}

#[test]
#[ignore = "needs valgrind"]
fn valgrind_names_our_lines() {
    let source = "#include <stdlib.h>\nint main(void) {\n    char *p = malloc(4);\n    p[4] = 1;\n    free(p);\n}\n";
    let project = Project::new(&[("overrun.c", source)]);
    project.output("ccomp -g overrun.c -o program");
    assert_mentions(&project.run("valgrind -q ./program").stderr, &["main (overrun.c:4)", "main (overrun.c:3)"]);
}

#[test]
fn paths_can_be_mapped_and_g0_turns_it_off() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    let folder = fs::canonicalize(project.path("")).unwrap().display().to_string();
    let object = |flags: &str| {
        project.output(&format!("ccomp -c shapes.c {flags}"));
        String::from_utf8_lossy(&fs::read(project.path("shapes.o")).unwrap()).into_owned()
    };
    assert_mentions(&object("-g"), &[".debug_info", &folder]);
    let mapped = object(&format!("-g -ffile-prefix-map={folder}=/source"));
    assert!(mapped.contains("/source") && !mapped.contains(&folder));
    assert!(!object("-g -g0").contains(".debug_info"));
}

fn debug_on_arm(project: &Project, commands: &[&str]) -> String {
    let mut emulator = project.command("qemu-aarch64 -g socket ./program").spawn().unwrap();
    while !project.path("socket").exists() {
        assert!(emulator.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    let output = debugger(project, "gdb-multiarch", &[&["target remote socket"], commands].concat());
    emulator.kill().and_then(|()| emulator.wait()).unwrap();
    output
}

#[test]
#[ignore = "needs gdb-multiarch, qemu-user and the cross C library"]
fn unwinding_is_right_at_every_instruction_on_arm() {
    let (source, script) = (include_str!("machine_code/single-step.c"), include_str!("machine_code/single-step.gdb"));
    for level in ["-O0", "-O2"] {
        let project = Project::new(&[("a.c", source), ("step.gdb", script)]);
        project.output(&format!("ccomp --target aarch64-unknown-linux-gnu {level} -w -g -static a.c -o program"));
        assert_mentions(&debug_on_arm(&project, &["source step.gdb"]), &["stepped: 1, lost: 0"]);
    }
}

#[test]
#[ignore = "needs gdb-multiarch, qemu-user and the cross C library"]
fn gdb_prints_locals_and_unwinds_on_arm() {
    let project = Project::new(&[("shapes.c", SHAPES)]);
    project.output("ccomp --target aarch64-unknown-linux-gnu -g -static shapes.c -o program");
    let commands = ["break 17", "continue", "info locals", "print shape", "backtrace", "up", "print box.colour"];
    let output = debug_on_arm(&project, &commands);
    let locals = ["width = 3", "aligned = 2.5", "row = {0, 10, 20}", "colour = BLUE, filled = 1"];
    assert_mentions(&output, &locals);
    assert_mentions(&output, &["in main () at shapes.c:23", "$2 = BLUE"]);
}
