//! `--emit-tokens`, `--emit-ast` and `--emit-symbols`, in each style, and the control-flow graphs.

use serde_json::{Value, json};

use crate::project::{HELLO, Project, Ran, assert_mentions};

fn view(source: &str, options: &str) -> String {
    Project::new(&[("a.c", source)]).output(&format!("ccomp a.c {options}"))
}

fn parsed(source: &str, option: &str) -> Value {
    serde_json::from_str(&view(source, &format!("{option} --json"))).unwrap()
}

/// Every node at or below `value` that has this kind.
fn all<'a>(value: &'a Value, kind: &str) -> Vec<&'a Value> {
    match value {
        Value::Array(items) => items.iter().flat_map(|item| all(item, kind)).collect(),
        Value::Object(keys) => {
            let own = (value["kind"] == kind).then_some(value);
            own.into_iter().chain(keys.values().flat_map(|inner| all(inner, kind))).collect()
        }
        _ => Vec::new(),
    }
}

/// The given keys of each node, with a dash for one that is missing.
fn columns(nodes: &[&Value], keys: &[&str]) -> Vec<String> {
    let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string().replace("null", "-"), str::to_owned);
    nodes.iter().map(|node| keys.iter().map(|key| cell(&node[key])).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn tokens_have_a_place_a_kind_and_a_spelling() {
    let project =
        Project::new(&[("a.c", "#include \"b.h\"\nchar *s = \"x\"<:N:> + 'y';\n"), ("b.h", "#define N 1.5\nasm\n")]);
    let expected = "\
b.h:
  2:1      keyword    asm
a.c:
  2:1      keyword    char
  2:6      punctuator *
  2:7      identifier s
  2:9      punctuator =
  2:11     string     \"x\"
  2:14     punctuator <:
  2:16     number     1.5 [macro N]
  2:17     punctuator :>
  2:20     punctuator +
  2:22     character  'y'
  2:25     punctuator ;
";
    assert_eq!(project.output("ccomp --emit-tokens a.c"), expected);
    assert_mentions(&project.output("ccomp --emit-tokens -std=c17 a.c"), &["identifier asm"]);
    let token = json!({"kind": "identifier", "text": "x", "place": {"file": "a.c", "line": 2, "column": 2}});
    assert_eq!(parsed("\n x", "--emit-tokens"), json!({"source": "a.c", "tokens": [token]}));
}

#[test]
fn the_tree_tells_implicit_conversions_from_casts() {
    let expected = "\
a.c:
  1:8      function f 'double (char)' [linkage external]
  1:15     ├ parameter c 'char'
  1:18     └ block
  1:20       └ return
  1:27         └ implicit conversion 'double'
  1:27           └ binary + 'long'
  1:27             ├ implicit conversion 'long'
  1:27             │ └ implicit load 'char'
  1:27             │   └ name c 'char'
  1:31             └ cast 'long'
  1:37               └ implicit load 'char'
  1:37                 └ name c 'char'
";
    assert_eq!(view("double f(char c) { return c + (long)c; }", "--emit-ast"), expected);
}

#[test]
fn the_tree_shows_folded_constants_and_static_data() {
    let source = "enum { N = 3 };\nint k;\nstruct { char s[4]; int b : 3; float f[9]; int *p; } v = {\"a\\n\", -2, {[7] = 1}, &k + 1};
        long f(void) { switch (k) { case N ... 5: k += 2 * N; default:; } return 'a'; }";
    let tree = parsed(source, "--emit-ast");
    let constants = columns(&all(&tree, "constant"), &["text", "type", "member", "index", "from"]);
    assert_eq!(constants, ["-2 int b - -", "1.0 float - 7 -", "6 int - - 2 * N", "97 long - - 'a'"]);
    assert_eq!(columns(&all(&tree, "string"), &["text", "member"]), ["\"a\\n\" s"]);
    assert_eq!(columns(&all(&tree, "address"), &["text", "plus"]), ["k 4"]);
    assert_eq!(columns(&all(&tree, "case"), &["text"]), ["3 ... 5"]);
    assert_eq!(all(&tree, "default").len(), 1);
}

#[test]
fn symbols_have_scopes_linkage_sizes_and_what_they_shadow() {
    let source = "static short n;\nextern char e[];\nint f(int x);\nint f(int n) {\n  typedef long T;
  { static T n; enum { A = 7 }; }\n  end: return n;\n}";
    let expected = "\
a.c:
           file-scope
  1:14     ├ variable n 'short' [size 2, align 2, storage static, linkage internal]
  2:13     ├ variable e 'char[]' [storage static, linkage external, undefined]
  3:11     ├ prototype-scope
  3:11     │ └ parameter x 'int' [size 4, align 4, storage automatic, linkage none]
  4:5      ├ function f 'int (int)' [linkage external]
  4:5      └ function-scope f
  4:11       ├ parameter n 'int' [size 4, align 4, storage automatic, linkage none, shadows 1:14]
  5:16       ├ typedef T 'long' [size 8, align 8]
  6:3        ├ block-scope
  6:14       │ ├ variable n 'T' [size 8, align 8, storage static, linkage none, shadows 4:11]
  6:24       │ └ enumerator A [value 7]
  7:3        └ label end
";
    assert_eq!(view(source, "--emit-symbols"), expected);
}

#[test]
fn layouts_account_for_every_bit() {
    let source = "typedef struct { char a; long b; unsigned c : 3, : 2, d : 1; } T;\nunion u { char s[5]; int i; };";
    let symbols = parsed(source, "--emit-symbols");
    let layouts = all(&symbols, "layout");
    assert_eq!(columns(&layouts, &["text", "size", "align"]), ["T 24 8", "union u 8 4"]);
    let parts = |layout: &Value| {
        let children: Vec<_> = layout["children"].as_array().unwrap().iter().collect();
        columns(&children, &["text", "offset", "size", "bit", "width"])
    };
    let bits = ["c 16 - 0 3", "- 16 - 3 2", "d 16 - 5 1", "- 16 - 6 2", "- 17 7 - -"];
    assert_eq!(parts(layouts[0]), [&["a 0 1 - -", "- 1 7 - -", "b 8 8 - -"][..], &bits].concat());
    assert_eq!(parts(layouts[1]), ["s 0 5 - -", "i 0 4 - -", "- 5 3 - -"]);
}

#[test]
fn system_headers_are_shown_only_on_request() {
    for option in ["--emit-tokens", "--emit-ast", "--emit-symbols"] {
        assert!(!view(HELLO, option).contains("fprintf"), "{option}");
        assert_mentions(&view(HELLO, &format!("{option} --system-headers")), &["stdio.h", "fprintf", "main"]);
    }
    let project = Project::new(&[
        ("a.c", "#include <b.h>\nint f(void) { return g(); }"),
        ("s/b.h", "static int g(void) { return 1; }"),
    ]);
    let functions =
        |options| project.output(&format!("ccomp -isystem s a.c --emit-ir --dot{options}")).matches("subgraph").count();
    assert_eq!([functions(""), functions(" --system-headers")], [1, 2]);
}

#[test]
fn the_graph_of_a_function_has_its_branches() {
    let graph = view("int g(void);\nint f(int n) { while (n) n = g(); return n; }", "--emit-ir --dot");
    assert_mentions(&graph, &["label=\"f\"", "[label=\" true\"]", "[label=\" false\"]", "; %g"]);
    assert_eq!(graph.matches(" -> f").count(), 4, "{graph}");
}

const AWKWARD: &[u8] = b"const char *f(int \xc3\xa9) { return \"\\\"];\\\\N&lt;<b>{|}\x1b\xff\"; }\n";

#[test]
fn the_users_text_is_escaped() {
    let project = Project::new(&[]);
    project.write("a\"b\\.c", AWKWARD);
    let output = |options| project.output(&format!("ccomp -w a\"b\\.c {options}"));
    let shown = r#""\"];\\N&lt;<b>{|}\033\377""#;
    assert_mentions(&output("--emit-tokens"), &[shown, "identifier é"]);
    let tree: Value = serde_json::from_str(&output("--emit-ast --json")).unwrap();
    assert_eq!([&tree["source"], &all(&tree, "string")[0]["text"]], ["a\"b\\.c", shown]);
    let quoted = r#"string \"\\\"];\\\\N&amp;lt;<b>{|}\\033\\377\""#;
    assert_mentions(&output("--emit-ast --dot"), &[r#"digraph "a\"b\\.c" {"#, quoted]);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_the_graphs() {
    let project = Project::new(&[]);
    project.write("a.c", AWKWARD);
    let drawn = |option| {
        let graph = project.output(&format!("ccomp -w a.c {option} --dot"));
        Ran::of(&mut project.command("dot -Tsvg"), &graph).success()
    };
    assert_mentions(&drawn("--emit-ast"), &[r"\&quot;];\\N&amp;lt;&lt;b&gt;{|}\033\377", "parameter é"]);
    assert_mentions(&drawn("--emit-ir"), &["return v"]);
}

#[test]
fn a_deep_tree_takes_room_in_proportion() {
    let text = view(&format!("int f(int x) {{ return x{}; }}", " + x".repeat(3000)), "--emit-ast");
    assert_mentions(&text, &["(3000) ├ binary +"]);
    assert!(text.lines().all(|line| line.chars().count() < 160));
}

#[test]
fn output_goes_to_a_file_or_in_the_order_of_the_sources() {
    let project = Project::new(&[("a.c", "int a;"), ("b.c", "int b;"), ("bad.c", "int f(void) { return x @; }")]);
    let both = project.output("ccomp --emit-ast --json a.c b.c");
    project.output("ccomp --emit-ast --json b.c -o b.json");
    assert_eq!(both, project.output("ccomp --emit-ast --json a.c") + &project.read("b.json"));
    for option in ["--emit-tokens", "--emit-ast", "--emit-symbols"] {
        assert_mentions(&project.refusal(&format!("ccomp {option} bad.c -o out"), "E0"), &["bad.c:1:24"]);
    }
    for options in ["--json", "--emit-ir --json", "--emit-tokens --dot", "--emit-ast --emit-ir", "--emit-ast --run"] {
        project.refusal(&format!("ccomp a.c {options}"), "E0904");
    }
    project.refusal("ccomp --emit-ast -o a.c b.c", "E0908");
}
