//! Sources at and past the limits that docs/language.md states, compiled with 2 GB of memory.

use std::fs;

use crate::project::{CCOMP, Project, Ran, assert_mentions};

fn compile(project: &Project, source: &str) -> Ran {
    project.write("a.c", source);
    compile_within(project, 2048)
}

fn compile_within(project: &Project, megabytes: u32) -> Ran {
    compile_with(project, "", megabytes)
}

fn compile_with(project: &Project, flags: &str, megabytes: u32) -> Ran {
    let script = format!("ulimit -v {}; exec \"$0\" --jobs 8 {flags} -c a.c", megabytes << 10);
    Ran::of(project.command("sh -c").args([&script, CCOMP]), "")
}

#[track_caller]
fn assert_refused(source: &str, code: &str, limit: &str) {
    let project = Project::new(&[]);
    let ran = compile(&project, source);
    assert!(ran.status.code() == Some(1) && ran.stderr.len() < 2000, "{}\n{:.2000}", ran.status, ran.stderr);
    assert_mentions(&ran.stderr, &[code, limit]);
    assert_eq!(
        (ran.stderr.matches("error:").count(), project.listing()),
        (1, vec!["a.c".to_owned()]),
        "{}",
        ran.stderr
    );
}

fn nested(open: &str, centre: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), centre, &close.repeat(depth)].concat()
}

/// Defines `M40` as 2^40 copies of `body`.
fn doubling(body: &str) -> String {
    let steps = (1..=40).map(|step| format!("#define M{step} M{0} M{0}\n", step - 1));
    format!("#define M0 {body}\n{}", String::from_iter(steps))
}

#[test]
fn brackets_nest_to_their_limit_and_no_further() {
    for (head, open, centre, close, tail) in [
        ("int x = ", "(", "1", ")", ";"),
        ("int ", "(", "x", ")", ";"),
        ("void f(void) ", "{", "", "}", ""),
        ("int a[1], *p = &", "(", "a", ")", "[0];"),
    ] {
        let source = |depth| format!("{head}{}{tail}", nested(open, centre, close, depth));
        compile(&Project::new(&[]), &source(2048)).success();
        assert_refused(&source(2049), "E0205", "2048");
        assert_refused(&source(100_000), "E0205", "2048");
    }
}

#[test]
fn chains_without_brackets_have_a_limit_too() {
    for (head, piece, tail) in [("return ", "!", "a;"), ("return ", "a + ", "a;"), ("", "if (a) a++; else ", ";")] {
        assert_refused(&format!("int f(int a) {{ {head}{}{tail} }}", piece.repeat(100_000)), "E0702", "60000");
    }
}

#[test]
fn a_type_is_derived_at_most_1024_times() {
    compile(&Project::new(&[]), &format!("int {}x;", "*".repeat(1024))).success();
    assert_refused(&format!("int {}x;", "*".repeat(1025)), "E0702", "1024");
    assert_refused(&format!("int x{};", "[1]".repeat(100_000)), "E0702", "1024");
    let aliases = String::from_iter((0..5000).map(|step| format!("typedef t{step} *t{};\n", step + 1)));
    assert_refused(&format!("typedef int t0;\n{aliases}"), "E0702", "1024");
}

#[test]
fn a_header_that_includes_itself_is_refused() {
    assert_refused("#include \"a.c\"\n", "E0111", "200");
    assert_refused("#include \"a.c\"\n#include \"a.c\"\n", "E0111", "200");
}

#[test]
fn a_macro_that_doubles_forty_times_is_refused() {
    assert_refused(&(doubling("1 +") + "int x = M40 1;"), "E0111", "10000000");
    assert_refused(&format!("#define D(x) x x\n{}", nested("D(", "a", ")", 40)), "E0111", "10000000");
    assert_refused(
        &format!("#define P(x) x##x\n#define D(x) P(x)\nint {};", nested("D(", "a", ")", 40)),
        "E0111",
        "10000000",
    );
}

#[test]
fn directives_and_macro_uses_nest_to_a_limit() {
    assert_refused(&format!("#if {}\n#endif\n", nested("(", "1", ")", 100_000)), "E0105", "1024");
    assert_refused(&format!("#define F(x) x\nint x = {};", nested("F(", "1", ")", 1100)), "E0111", "1024");
    let parameters = Vec::from_iter((0..100_000).map(|index| format!("p{index}")));
    assert_refused(&format!("#define F({}) 0\n", parameters.join(",")), "E0111", "4096");
}

#[test]
fn a_huge_zeroed_array_takes_no_room_in_the_object() {
    let project = Project::new(&[]);
    compile(&project, "static char big[1 << 30];\nchar *f(void) { return big; }\n").success();
    assert!(fs::metadata(project.path("a.o")).unwrap().len() < 4096);
    assert_refused("char big[1ull << 31];", "E0703", "2147483647");
}

#[test]
fn running_out_of_memory_is_an_error_and_not_a_signal() {
    assert_refused(
        "char a[1 << 30] = { [(1 << 30) - 1] = 1 }, b[1 << 30] = { [(1 << 30) - 1] = 1 };",
        "E0998",
        "out of memory",
    );
}

#[test]
fn running_out_of_stack_is_an_error_and_not_a_signal() {
    let project = Project::new(&[]);
    for (piece, tail) in [("a + ", "a;"), ("!", "a;"), ("a ? 1 : ", "0;")] {
        project.write("a.c", format!("int f(int a) {{ return {}{tail} }}", piece.repeat(59_000)));
        for megabytes in [80, 120, 160] {
            let ran = compile_within(&project, megabytes);
            let is_refused = ran.status.code() == Some(1) && ran.stderr.contains("E0998");
            assert!(is_refused || ran.status.success(), "{piece} in {megabytes} MB: {ran:#?}");
        }
    }
}

#[test]
fn the_largest_embedded_file_takes_little_memory_wherever_it_stands() {
    let project = Project::new(&[]);
    project.write("data", Vec::from_iter((0..1u32 << 24).map(|index| (index % 251) as u8)));
    for (before, after, check) in [
        ("static const unsigned char a[] = {", "};", "sizeof a == 1 << 24 && a[9999999] == 9999999 % 251"),
        ("static struct { int n; char b[1 << 24]; } a = { 7,", "};", "a.n == 7 && a.b[251 * 60000 + 5] == 5"),
        ("static struct { char r, g, b; } a[] = {", "};", "a[251 * 20000 + 1].g == 4"),
        ("int a = (", ");", "a == ((1 << 24) - 1) % 251"),
    ] {
        project.write("a.c", format!("int main(void) {{ {before}\n#embed \"data\"\n{after} return !({check}); }}\n"));
        compile_within(&project, 400).success();
        project.output("gcc a.o -o a");
        project.output("./a");
    }
    project.write("a.c", "void use(char *);\nvoid f(void) { char a[] = {\n#embed \"data\"\n, 0 }; use(a); }\n");
    compile_within(&project, 400).success();
}

/// Each source includes a pipe, so every thread that starts is still there when the first pipe is opened.
#[test]
fn no_thread_is_added_when_make_withholds_its_jobserver() {
    let project = Project::new(&[("a.c", "#include \"a\"\n"), ("b.c", "#include \"b\"\n")]);
    project.output("mkfifo a b");
    let threads = |make_flags: &str| {
        let mut command = project.command("ccomp --jobs 2 -fsyntax-only a.c b.c");
        let mut child = command.env_remove("CARGO_MAKEFLAGS").env("MAKEFLAGS", make_flags).spawn().unwrap();
        let _pipe = fs::File::options().write(true).open(project.path("a")).unwrap();
        let count = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        child.kill().unwrap();
        child.wait().unwrap();
        count
    };
    let unlimited = threads("-k");
    for withheld in ["-j2 --jobserver-auth=998,999", "-j2 --jobserver-auth=-2,-2", "-j2 --jobserver-auth=fifo:absent"] {
        assert_eq!(threads(withheld), unlimited - 1, "{withheld}");
    }
}

#[test]
fn a_token_from_a_long_chain_of_macros_is_placed_at_the_outermost_use() {
    let steps = (1..=100).map(|step| format!("#define M{step} M{} __LINE__\n", step - 1));
    let project = Project::new(&[("a.c", &format!("#define M0\n{}M100\nM100\n", String::from_iter(steps)))]);
    let words = |compiler| project.output(&format!("{compiler} -E -P a.c")).split_whitespace().collect::<String>();
    assert_eq!(words("ccomp"), words("gcc"));
}

#[test]
fn long_generated_code_compiles_and_runs() {
    let repeat = |count: u32, piece: fn(u32) -> String| String::from_iter((0..count).map(piece));
    let source = format!(
        "int pick(int x) {{ switch (x) {{ {} }} return 0; }}\nint find(int x) {{ {} return 0; }}\n\
         int sum(int a) {{ return {} 0; }}\nint table[] = {{ {} }};\n\
         int main(void) {{ printf(\"%d %d %d %d\", pick(9999), find(4999), sum(2), table[99999]); }}\n",
        repeat(10_000, |i| format!("case {i}: return {};\n", 2 * i)),
        repeat(5_000, |i| format!("if (x == {i}) return {}; else\n", 3 * i)),
        repeat(5_000, |_| "a +".into()),
        repeat(100_000, |i| format!("{i},")),
    );
    let project = Project::new(&[]);
    compile(&project, &source).success();
    project.output("ccomp a.o -o a");
    assert_eq!(project.output("./a"), "19998 14997 10000 99999");
}

#[test]
fn a_flood_of_messages_is_cut_short() {
    let project = Project::new(&[]);
    let ran = compile(&project, &"int x = ;\n".repeat(500));
    assert_eq!((ran.status.code(), ran.stderr.matches("error:").count()), (Some(1), 100));
    let ran = compile(&project, &"#warning again\n".repeat(10_005));
    assert_eq!((ran.status.code(), ran.stderr.matches("warning:").count()), (Some(0), 10_000));
    assert!(ran.stderr.ends_with("5 more messages are not shown\n"));
}

#[test]
fn function_types_that_double_forty_times_are_compared_at_once() {
    let family = |name: char| {
        let level = |level: usize| format!("typedef void (*{name}{})({name}{level}, {name}{level});\n", level + 1);
        format!("typedef int {name}0;\n{}", (0..40).map(level).collect::<String>())
    };
    let source = family('a') + &family('b') + "extern a40 both;\nextern b40 both;\n";
    compile(&Project::new(&[]), &source).success();
}

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn many_checked_arrays_fit() {
    let blocks = repeated(15_000, |i| format!("{{ char b[n + {i}]; u(b); }}\n"));
    let project = Project::new(&[("a.c", &format!("void u(void *); void f(int n) {{ {blocks} }}"))]);
    compile_with(&project, "--checked", 2048).success();
}

#[test]
fn a_state_machine_with_a_local_for_each_state_fits() {
    let locals = repeated(3001, |i| format!("int v{i} = 0;\n"));
    let cases = repeated(3000, |i| format!("case {i}: v{i} = u(v{}); break;\n", i + 1));
    let source =
        format!("int u(int); int f(int s) {{ {locals} for (;;) switch (u(s)) {{ {cases} default: return v0; }} }}");
    let project = Project::new(&[("a.c", &source)]);
    for level in ["-O0", "-O2"] {
        compile_with(&project, level, 2048).success();
    }
}

#[test]
fn thousands_of_arguments_all_arrive() {
    let (parameters, sum) = (repeated(5000, |i| format!(", int a{i}")), repeated(5000, |i| format!(" + a{i}")));
    let arguments = repeated(5000, |i| format!(", x + {i}"));
    let project = Project::new(&[
        ("g.c", &format!("int g(int a{parameters}) {{ return a{sum}; }}")),
        ("m.c", &format!("int g(int a{parameters}); int main(int x) {{ return g(x{arguments}) != 12502501; }}")),
    ]);
    project.output("ccomp -w -O1 g.c m.c -o m");
    project.output("./m");
}

#[test]
fn early_returns_share_their_cleanups() {
    let size = |count| {
        let piece = |i| format!("__attribute__((cleanup(release))) int v{i} = take({i}); if (v{i} < 0) return {i};\n");
        let project = Project::new(&[]);
        let source =
            format!("void release(int *); int take(int); int f(void) {{ {} return 0; }}", repeated(count, piece));
        compile(&project, &source).success();
        fs::metadata(project.path("a.o")).unwrap().len()
    };
    assert!(size(400) < 12 * size(40));
}
