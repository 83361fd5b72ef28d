//! The shape of the tree, the scopes of typedef names, and what is said of mistakes.

use std::path::Path;

use super::parse;
use super::tree::*;
use crate::compilation::Compilation;
use crate::diagnostics;
use crate::dialect::{Dialect, Standard};
use crate::preprocess::{Options, Preprocessor};
use crate::target::Target;

fn parse_as(source: &str, standard: Standard, pedantic: bool) -> (Tree, Compilation) {
    let target = Target::new("x86_64-unknown-linux-gnu".parse().unwrap()).unwrap();
    let mut options = diagnostics::Options::default();
    options.pedantic = pedantic;
    let mut unit = Compilation::new(target, Dialect { standard, ..Dialect::default() }, options);
    let tree =
        parse(&mut Preprocessor::new(&mut unit, &Options::default(), Path::new("t.c"), Vec::from(source).into()));
    (tree, unit)
}

/// Each as `line: message`.
fn messages(unit: &Compilation) -> Vec<String> {
    let line = |span| unit.sources.locate(span).map_or(0, |location| location.line);
    let reports = unit.diagnostics.reports();
    reports.iter().map(|report| format!("{}: {}", line(report.diagnostic.span), report.diagnostic.message)).collect()
}

#[track_caller]
fn accepts(source: &str) -> (Tree, Compilation) {
    let (tree, unit) = parse_as(source, Standard::C23, false);
    assert_eq!(messages(&unit), [""; 0], "{source}");
    (tree, unit)
}

#[track_caller]
fn reports(source: &str, expected: &[&str]) -> Tree {
    let (tree, unit) = parse_as(source, Standard::C17, false);
    assert_eq!(messages(&unit), expected, "{source}");
    tree
}

/// The expression with brackets around each operator and its operands.
fn grouping(tree: &Tree, unit: &Compilation, id: ExprId) -> String {
    let group = |operands: &[ExprId]| {
        format!("[{}]", operands.iter().map(|&operand| grouping(tree, unit, operand)).collect::<Vec<_>>().join(" "))
    };
    match tree.exprs[id].kind {
        ExprKind::Name(name) => unit.names.text(name).into(),
        ExprKind::Binary(_, a, b) | ExprKind::Assign(_, a, b) | ExprKind::Comma(a, b) => group(&[a, b]),
        ExprKind::Conditional(a, Some(b), c) => group(&[a, b, c]),
        ExprKind::Unary(_, a) | ExprKind::Cast(_, a) => group(&[a]),
        ExprKind::Sizeof(Operand::Type(_)) => "size".into(),
        other => panic!("{other:?}"),
    }
}

fn body(tree: &Tree) -> Vec<StmtKind> {
    let function = tree.functions.values().last().unwrap();
    let StmtKind::Block(items) = tree.stmts[function.body].kind else { panic!("a body is a block") };
    tree.stmt_lists[items].iter().map(|&item| tree.stmts[item].kind).collect()
}

#[test]
fn operators_group_by_precedence_and_direction() {
    for (source, expected) in [
        ("a - b - c * d", "[[a b] [c d]]"),
        ("a || b && c | d ^ e & f == g < h << i + j * k", "[a [b [c [d [e [f [g [h [i [j k]]]]]]]]]]"),
        ("a * b + c << d < e == f & g ^ h | i && j || k", "[[[[[[[[[[a b] c] d] e] f] g] h] i] j] k]"),
        ("a = b += c ? d, e : f ? g : h, i", "[[a [b [c [d e] [f g h]]]] i]"),
        ("a || b ? c = d : e = f", "[[[a b] [c d] e] f]"),
        ("(int) - a * sizeof (int) * b", "[[[[a]] size] b]"),
    ] {
        let (tree, unit) = accepts(&format!("void test(void) {{ {source}; }}"));
        let [StmtKind::Expr(whole)] = body(&tree)[..] else { panic!("{source}") };
        assert_eq!(grouping(&tree, &unit, whole), expected);
    }
}

#[test]
fn a_typedef_name_is_a_type_exactly_where_it_is_in_scope() {
    // `T x;` parses only where T is a type, and `T++;` only where it is not.
    for source in [
        "void f(void) { { int T; T++; } T x; }",
        "void f(void) { T T, a[sizeof T]; T++; }",
        "void f(void) { unsigned const T = T + 1; }",
        "void f(int T) { T++; } T x;",
        "void f(int T, int a[T]); T x;",
        "int (*f(int a))(int T) { T x; } int (*g(int T))(int a) { T++; }",
        "void f(int (T), T x);",
        "void f(void) { int (T); T++; }",
        "void f(void) { for (int T;;) if (T) T++; T x; for (int T;;) {} T y; }",
        "void f(void) { if (sizeof(enum { T })) T + 1; T x; }",
        "void f(void) { enum { T } e; T + 1; }",
        "void f(void) { typedef int U; struct { T T; U a; T b; } s; s.T; T: goto T; } int U;",
        "struct T { T : 1; unsigned T : 1; }; T x;",
    ] {
        accepts(&format!("typedef int T; {source}"));
    }
}

#[test]
fn old_gnu_and_new_forms_parse() {
    for source in [
        "x, *p; static y; main(a, b) register a; char **b; {} __attribute__((cold)) g() {}",
        "__attribute__((a)) int __attribute__((b(1), , const)) *__attribute__((c)) x asm(\"y\") __attribute__((d)) = 0,
         __attribute__((e)) (__attribute__((f)) *z)(int (*)(void) __attribute__((g)), __attribute__((h)) int);",
        "struct __attribute__((packed)) s { int a : 1 __attribute__((b)), : 0; ; } __attribute__((aligned)) v;",
        "[[a, gnu::b(1)]] int [[c]] f [[d]] (int x [[e]], ...) [[g]] { [[h]] l: [[i]] return 0; }",
        "enum e : unsigned char; enum : long { A [[a]] = 1, }; struct { enum e : 2; } s;",
        "int a[] = { [0 ... 1] = 1, [2] 2, b: 3, .c[1].d = {} }; _Atomic(int) b; _Atomic int c; _BitInt(3) d;",
        "void f(int a[static const 1], int [*]) { __label__ l; asm goto (\"\" :: [x] \"r\" (1) : \"cc\" : l); l: }",
        "void f(void) { __extension__ int a = __extension__ ({ 1; }) ?: (static int){2}; void g(void) {} goto *&&l; }",
        "int a = _Generic(int, enum e: 1, default: __builtin_offsetof(struct s, a.b[1])); int b<:1:> = <%0%>;",
    ] {
        accepts(source);
    }
}

#[test]
fn labels_hold_the_next_statement_and_else_takes_the_nearest_if() {
    let (tree, _) = accepts("void f(void) { a: b: if (1) if (2) ; else ; c: int x; d: }");
    let [StmtKind::Labeled(_, b), StmtKind::Labeled(_, c), StmtKind::Declaration(_), StmtKind::Labeled(..)] =
        body(&tree)[..]
    else {
        panic!("{:?}", body(&tree))
    };
    let StmtKind::Labeled(_, outer) = tree.stmts[b].kind else { panic!("labels nest") };
    assert!(matches!(tree.stmts[outer].kind, StmtKind::If(_, _, None)));
    assert!(matches!(tree.stmts[c].kind, StmtKind::Empty(_)));
}

#[test]
fn pragmas_keep_their_place() {
    let (tree, _) = accepts(
        "int a;\n#pragma GCC visibility push(hidden)\nstruct { int b;\n#pragma pack(push, 2)\n}\n#pragma pack(pop)\nc;\n\
         #pragma GCC visibility pop\nstruct { int d; } e;",
    );
    use Item::{Declaration, PragmaVisibility};
    assert!(matches!(
        tree.items[..],
        [Declaration(_), PragmaVisibility(Some(_)), Declaration(_), PragmaVisibility(None), Declaration(_)]
    ));
    assert_eq!(tree.records.values().map(|record| record.pack).collect::<Vec<_>>(), [Some(2), None]);
}

#[test]
fn pedantic_warnings_yield_to_extension_and_to_pragmas() {
    let source = "int a = __extension__ (1 ?: 2);\n\
        #pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-Wpedantic\"\n;\n#pragma GCC diagnostic pop\n;";
    let (_, unit) = parse_as(source, Standard::C17, true);
    assert_eq!(messages(&unit), ["6: ISO C does not allow an extra ';' outside a function"]);
}

#[test]
fn only_the_broken_statement_is_missing_from_the_tree() {
    let tree = reports("int a; void f(void) { a++; +; return; } int b;", &["1: expected an expression, found ';'"]);
    assert_eq!(tree.items.len(), 3);
    assert!(matches!(body(&tree)[..], [StmtKind::Expr(_), StmtKind::Error, StmtKind::Return(None, _)]));
    assert_eq!(reports("int a; int b = ; int c = b;", &["1: expected an expression, found ';'"]).items.len(), 2);
}

#[test]
fn an_item_of_any_length_has_its_error_reported() {
    for count in [5_000, 150_000] {
        let source = format!("int a[] = {{ {} 1 2 }};", "0,".repeat(count));
        reports(&source, &["1: missing ',' before '2'"]);
    }
}

#[test]
fn deep_nesting_ends_in_a_diagnostic() {
    let source = format!("int a = {}1{};", "(".repeat(100_000), ")".repeat(100_000));
    reports(&source, &["1: brackets are nested more than 2048 deep"]);
}
