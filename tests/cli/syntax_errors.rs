//! Each mistake of syntax is named once, on its line, and the rest of the program is still checked.

use serde_json::Value;

use crate::project::Project;

fn errors(project: &Project, flags: &str) -> Vec<Value> {
    let messages =
        project.run(&format!("ccomp --runtime=builtin -fsyntax-only -fdiagnostics-format=json {flags} a.c")).stderr;
    serde_json::from_str(&messages).unwrap_or_else(|error| panic!("{error}:\n{messages}"))
}

/// `expected` has the start of each message, after its line.
#[track_caller]
fn reports_with(flags: &str, source: &str, expected: &[&str]) {
    let describe =
        |error: &Value| format!("{}: {}", error["locations"][0]["caret"]["line"], error["message"].as_str().unwrap());
    let found = Vec::from_iter(errors(&Project::new(&[("a.c", source)]), flags).iter().map(describe));
    let fits =
        found.len() == expected.len() && found.iter().zip(expected).all(|(found, start)| found.starts_with(start));
    assert!(fits, "{source}\n{found:#?}");
}

#[track_caller]
fn reports(source: &str, expected: &[&str]) {
    reports_with("-w", source, expected);
}

#[track_caller]
fn in_body(statements: &str, expected: &[&str]) {
    reports(&format!("int main(void) {{ {statements}\n}}\n"), expected);
}

#[test]
fn in_conditions_and_loops() {
    in_body(
        "int x = 1\nint y = 2\nx = y\nreturn x;",
        &["1: missing ';' after '1'", "2: missing ';' after '2'", "3: missing ';' after 'y'"],
    );
    in_body(
        "int x = 1;\nif (x > 0 {\nx++;\n}\nreturn undefined_one;",
        &["2: missing ')' before '{'", "5: 'undefined_one' is not declared"],
    );
    in_body("int x = 1;\nif x > 0 {\nx++;\n}", &["2: the whole condition of 'if' needs parentheses"]);
    in_body("int x = 1;\nif (x > 0) && (x < 5) {\nx++;\n}", &["2: the whole condition"]);
    in_body("int x = 1;\nwhlie (x) {\nx--;\nbreak;\n}", &["2: unknown word 'whlie'"]);
    in_body("int x = 1;\nIf (x) x--;\nelse x++;", &["2: unknown word 'If'"]);
    in_body("int x = 1;\nif (x) {\n} esle {\n}", &["3: unknown word 'esle'"]);
    in_body("int x = 1;\nif (x) {\n} elif (x > 2) {\n}", &["3: unknown word 'elif'"]);
    in_body("int x = 1;\nif (x) {\n} else (x > 2) {\n}", &["3: 'else' takes no condition"]);
    in_body("int x = 1;\nif (x);\n{\nx++;\n}\nelse x--;", &["6: 'else' without an 'if'"]);
    in_body("int x = 1;\nif (x)\nx++;\nx++;\nelse x--;", &["5: 'else' without an 'if'"]);
    in_body("for (int i = 0, i < 3, i++) printf(\"%d\", i);", &["1: expected ';', found ','"]);
    in_body("for (int i = 0; i < 3; i++;) printf(\"%d\", i);", &["1: a ';' cannot stand here"]);
    in_body("for (int i = 0 i < 3; i++) printf(\"%d\", i);", &["1: missing ';' before 'i'"]);
    in_body("fro (int i = 0; i < 3; i++) printf(\"%d\", i);", &["1: unknown word 'fro'"]);
    in_body("for (itn i = 0; i < 3; i++) printf(\"%d\", i);", &["1: unknown type name 'itn'"]);
    in_body("int a[3] = {1,2,3};\nfor (int v : a) { printf(\"%d\", v); continue; }", &["2: expected ';', found ':'"]);
    in_body("for int i = 0; i < 3; i++) puts(\"\");", &["1: missing '(' before 'int'"]);
    in_body("for (int i 0; i < 3; i++) puts(\"\");", &["1: missing '=' before '0'"]);
}

#[test]
fn in_expressions_and_statements() {
    in_body("int x = 1;\nretrun x;", &["2: unknown word 'retrun'"]);
    in_body("printf(\"hello);\nreturn 0;", &["1: unterminated string"]);
    in_body("printf(\"hello\nworld\");\nreturn 0;", &["1: unterminated string"]);
    in_body("printf(\"hello');\nreturn 0;", &["1: unterminated string"]);
    in_body("printf(\"C:\\\");\nreturn 0;", &["1: unterminated string"]);
    in_body("int x = 1;\nprintf(\"%d\" x);", &["2: missing ',' before 'x'"]);
    in_body("printf(\"say \"hi\" twice\");", &["1: expected an operator or ')', found 'hi'"]);
    in_body(
        "int x = (1 + 2;\nint y = (3));\nreturn x + y;",
        &["1: missing ')' before ';'", "2: this ')' closes nothing"],
    );
    in_body("int a[3] = {1, 2, 3;\nreturn a[0];", &["1: missing '}' before ';'"]);
    in_body("int a[3] = {1, 2 3};\nreturn a[0);", &["1: missing ',' before '3'", "2: expected ']', found ')'"]);
    in_body("int a[3] = [1, 2, 3];\nreturn a[0];", &["1: expected an expression, found '['"]);
    in_body("int[] a = {1};\nreturn a[0];", &["1: expected a name, found '['"]);
    in_body("int a[2];\na = {1, 2};\nreturn a[0];", &["2: expected an expression, found '{'"]);
    in_body(
        "int x = 1;\nif (x =< 2) x++;\nif (x > = 2) x++;\nif (x === 2) x++;\nif (x <> 2) x++;\nif (x > 1 and x < 3) x++;\nif (not x) x++;",
        &[
            "2: '=<' is not an operator",
            "3: the operator '>=' cannot have a space",
            "4: '===' is not",
            "5: '<>' is not",
            "6: 'and' is not",
            "7: 'not' is not",
        ],
    );
    in_body(
        "int x = 1;\nswitch (x) {\ncase 1;\nbreak;\ncase 2\nx++;\nbreak;\ndefault\nbreak;\n}",
        &["3: expected ':', found ';'", "5: missing ':' after '2'", "8: missing ':' after 'default'"],
    );
    in_body("int x = 1;\ndo {\nx++;\n} while (x < 3)\nreturn 0;", &["4: missing ';' after ')'"]);
    in_body("int x = 1;\ndo {\nx++;\n}\nreturn 0;", &["5: expected 'while', found 'return'"]);
}

#[test]
fn in_local_declarations() {
    in_body("int double = 2;\ndouble = 3;\nreturn double;", &["1: expected a name, but 'double' is a keyword"]);
    in_body("int case = 2;\ncase++;\nreturn case;", &["1: expected a name, but 'case' is a keyword"]);
    in_body("int a, int b;\na = b = 1; return a;", &["1: expected ';', found ','"]);
    in_body("int x == 5;\nreturn x;", &["1: expected '=', found '=='"]);
    in_body("int x 5;\nreturn x;", &["1: missing '=' before '5'"]);
    in_body("int x = ;\nreturn x + y;", &["1: expected an expression, found ';'", "2: 'y' is not declared"]);
    in_body(
        "string s = \"a\";\nstring t = s;\nbool ok = 1;\nNode *p = (Node *)0;\nreturn p->x;",
        &["1: unknown type name 'string'", "3: unknown type name 'bool'", "4: unknown type name 'Node'"],
    );
    in_body("for (Node *p = 0; p; p = p->next) ;", &["1: unknown type name 'Node'"]);
    in_body(
        "void *p = (Thing *)0;\nreturn (flaot) 1;",
        &["1: unknown type name 'Thing'", "2: unknown type name 'flaot'"],
    );
    in_body(
        "unsinged int x = 1;\nflaot y = 2;\nreturn x + y;",
        &["1: unknown type name 'unsinged'", "2: unknown type name 'flaot'"],
    );
    in_body("int x = 1; # comment here\nreturn x;", &["1: stray '#'"]);
    in_body("int x = 1,\nprintf(\"a\");", &["1: expected ';', found ','"]);
    in_body("int x = 1:\nx++.\nreturn x;", &["1: expected ';', found ':'", "2: expected ';', found '.'"]);
    in_body("int x = 1;\nprintf(\"%d\", x,);\nreturn x @ 2;", &["2: nothing follows this ','", "3: stray '@'"]);
    in_body(
        "int x = 1;\nif (x > ) { x = \"s\" * 2; } else { return zz; }",
        &["2: expected an expression, found ')'", "2: '*' ", "2: 'zz' is not declared"],
    );
}

#[test]
fn in_braces() {
    reports(
        "int main(void) {\n    int x = 1;\n    if (x) {\n        x++;\n    return x;\n}\nint g(void) {\n    return 1;\n}",
        &["3: this '{' is never closed"],
    );
    reports(
        "int main(void) {\n    int x = 1;\n    return x;\n\nint g(void) {\n    return 1;\n}",
        &["1: this '{' is never closed"],
    );
    reports(
        "int main(void) {\n    int x = 1;\n    while (x)\n        x++;\n        x--;\n    }\n    return x;\n}\nint g(void) { return zz; }",
        &["3: missing '{' after ')'", "9: 'zz' is not declared"],
    );
    reports(
        "int main(void) {\n    int x = 1;\n    while (x)\n        x++;\n    }\n    x = 2;\n    printf(\"a\");\n    return x;\n}\nint g(void) { return 1; }",
        &["3: missing '{' after ')'"],
    );
    reports(
        "int main(void) {\n    int x = 1;\n    if (x)\n        x++;\n    } else {\n        x--;\n    }\n    return x;\n}",
        &["3: missing '{' after ')'"],
    );
    reports(
        "int main(void) {\n    int x = 1;\n    if (x) {\n        x++;\n    else {\n        x--;\n    }\n    return x;\n}",
        &["3: this '{' is never closed"],
    );
    reports("int main(void)\n    int x = 1;\n    return x;\n}", &["1: missing '{' before the body"]);
    reports("int main(void) {\n    return 0;\n}\n}", &["4: this '}' has no '{'"]);
    reports("int main(void) {\n    return 0;", &["1: this '{' is never closed"]);
    reports("struct p {\n    int x;\n\nint main(void) {\n    return 0;\n}", &["1: this '{' is never closed"]);
    reports("struct p { int x; }\nShape y;\nShape z;", &["1: missing ';' after the definition of this struct"]);
    reports("struct p\n    int x;\n    int y;\n};\nstruct p origin;", &["1: missing '{' after 'p'"]);
}

#[test]
fn at_file_scope() {
    reports("int main(void);\n{\n    return 0;\n}", &["1: a ';' separates this function"]);
    reports("int main {\n    return 0;\n}", &["1: missing the parameter list"]);
    reports("int main( {\n    return 0;\n}", &["1: missing ')' before '{'"]);
    reports(
        "int f(int a, b) { return a + b; }\nint g(int a; int b) { return f(a, b); }\nint h(int a int b) { return g(a, b); }",
        &["1: parameter 'b' has no type", "2: expected ',', found ';'", "3: missing ',' before 'int'"],
    );
    reports(
        "int f(int &a) { return a; }\nint g(int a = 1) { return f(a); }",
        &["1: expected a name, found '&'", "2: expected ')', found '='"],
    );
    reports("int f(int a)\nint main(void) { return f(1); }", &["1: missing ';' after ')'"]);
    reports(
        "struct p { int x, y; }\nint main(void) { struct p a = {1, 2}; return a.x; }",
        &["1: missing ';' after the definition of this struct"],
    );
    reports(
        "struct p { int x, y; }\nstruct q { int z; };\np one;",
        &["1: missing ';' after the definition", "3: unknown type name 'p'"],
    );
    reports(
        "struct p { int x\n int y = 2; int z; };\nint main(void) { struct p a = {1, 2, 3}; return a.y + a.z; }",
        &["1: missing ';' after 'x'", "2: expected ';', found '='"],
    );
    reports(
        "typedef struct node { int x; node *next; } T;\nT t;\nint f(void) { return t.next->x; }",
        &["1: unknown type name 'node'"],
    );
    reports("enum c { R, G, B }\nint x = R;", &["1: missing ';' after the definition of this enum"]);
    reports("#define N = 10\nint a[N];\nint b = N;", &["2: the definition of macro 'N' starts with a '='"]);
    reports("include <stdio.h>\nint main(void) { FILE *f = stdin; }", &["1: missing '#' before 'include'"]);
    reports("#inlcude <stdio.h>\nint main(void) { FILE *f = stdin; return !f; }", &["1: unknown directive '#inlcude'"]);
    reports("#include stdio.h\nint main(void) { FILE *f = stdin; }", &["1: expected a file name"]);
    reports("#define SQ(int x) x*x\nint y = SQ(2);", &["1: expected ',' or ')' after a parameter"]);
    reports(
        "printf(\"hi\");\nint x;\nif (x) { x++; }\nint y = zz;",
        &[
            "1: this call of 'printf' is outside any function",
            "3: 'if' is outside any function",
            "4: 'zz' is not declared",
        ],
    );
    reports("#define N 10;\nint a[N];\nint b[N];", &["2: the definition of macro 'N' ends with a ';'"]);
    reports("struct p { int x; };\nstruct struct p q;", &["2: 'struct' is written twice"]);
    reports(
        "[[deprecated]] int a;\n[[deprecated]] int b = +;\n__extension__ int c = zz;",
        &["2: expected an", "3: 'zz'"],
    );
}

#[test]
fn what_a_cut_statement_would_have_declared_or_used_is_not_missed() {
    let source = "static int helper(int n) { return n; }\nint f(int a) {\n    int b = helper(a) +;\n    return b +;\n}\n\
        int g(void) { return 1 / 0; }";
    reports_with(
        "-Wall -Wextra",
        source,
        &["3: expected an expression", "4: expected an expression", "6: division by zero"],
    );
}

#[test]
fn the_suggested_edits_give_a_program_that_compiles() {
    let source = "#inlcude <stdio.h>\nstruct p { int x; };\np origin;\nint main {\n    itn n = 1\n    if n > 0 {\n        \
        printf(“%d” n);\n    } elif (n < 2) {\n        puts(\"low);\n    }\n    for (int i = 0, i < n, i++) {\n        n -= n =< 2;\n    \
        retrun n;\n}\n";
    let (project, mut lines) = (Project::new(&[]), Vec::from_iter(source.lines().map(str::to_owned)));
    let mut repaired = 0;
    loop {
        project.write("a.c", lines.join("\n"));
        let Some(error) = errors(&project, "-w").into_iter().next() else { break };
        for edit in error["fixits"].as_array().unwrap_or_else(|| panic!("{error:#}")).iter().rev() {
            let index = |end: &str, name: &str| edit[end][name].as_u64().unwrap() as usize - 1;
            let bytes = index("start", "byte-column")..index("next", "byte-column");
            lines[index("start", "line")].replace_range(bytes, edit["string"].as_str().unwrap());
        }
        repaired += 1;
        assert!(repaired <= 15, "{}", lines.join("\n"));
    }
    assert_eq!(repaired, 14);
}
