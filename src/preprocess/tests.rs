//! The preprocessor against the rules of the standard and the behaviour of gcc.

use std::fs;
use std::path::Path;

use super::*;
use crate::diagnostics::codes::*;
use crate::dialect::Dialect;
use crate::target::Target;

/// The output of `-E` and the codes that were reported.
fn run(options: &Options, path: &Path, source: &str, markers: LineMarkers) -> (String, Vec<Code>) {
    let target = Target::new("x86_64-unknown-linux-gnu".parse().unwrap()).unwrap();
    let mut unit = Compilation::new(target, Dialect::default(), Default::default());
    let text = print(&mut Preprocessor::new(&mut unit, options, path, Vec::from(source).into()), markers);
    (String::from_utf8(text).unwrap(), unit.diagnostics.reports().iter().map(|report| report.diagnostic.code).collect())
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn expands(source: &str, expected: &str) {
    let (text, codes) = run(&Options::default(), Path::new("t.c"), source, LineMarkers::Omit);
    assert_eq!((words(&text).as_str(), codes), (expected, vec![]));
}

#[track_caller]
fn fails(source: &str, expected: Code) {
    assert_eq!(run(&Options::default(), Path::new("t.c"), source, LineMarkers::Omit).1, [expected], "{source}");
}

#[test]
fn a_macro_is_not_replaced_within_itself() {
    expands("#define a a b\n#define b a b\na", "a a b");
    expands("#define id(x) x\n#define n id(n) + 1\nid(id(n))", "n + 1");
    expands("#define id(x) x\nid(id)(1)", "id(1)");
    expands("#define p(a) a*q\n#define q(a) p(a)\np(2)(9)", "2*9*q");
}

#[test]
fn rescanning_takes_in_the_rest_of_the_file() {
    expands("#define open twice(\n#define twice(x) x x\nopen 1) twice\n(2) twice;", "1 1 2 2 twice;");
    expands("#define none\n#define f() 1\n#define id(x) x\nf none () id(f none ())", "f () 1");
    expands("#define f(x) [x]\nf(\n#if 0\n1\n#else\n2\n#endif\n)", "[2]");
}

#[test]
fn stringifying_keeps_spelling_and_one_space() {
    expands("#define s(x) #x\ns(  a  +\n\"b\\n\"/**/'\"' <: ) s()", r#""a + \"b\\n\" '\"' <:" """#);
    expands("#define s(x) #x\n#define t(x) s(x)\n#define e\nt(a e+__LINE__) s(e)", r#""a +4" "e""#);
}

#[test]
fn pasting_joins_tokens_as_written() {
    expands(
        "#define j(a,b,c) a##b##c\n#define x 1\n#define xy 2\nj(x,,y) j(,,) j(<,<,=) j(1,e,+) j(,x,)",
        "2 <<= 1e+ 1",
    );
    fails("#define j(a,b) a##b\nj(+,-)", BAD_TOKEN_PASTE);
}

#[test]
fn variadic_macros_drop_what_is_not_needed() {
    expands("#define f(a,...) g(a,##__VA_ARGS__)\nf(1) f(1,) f(1,2,3)", "g(1) g(1,) g(1,2,3)");
    expands("#define e\n#define f(a,...) a __VA_OPT__(+(__VA_ARGS__))\nf(1) f(2,e) f(3,4,5)", "1 2 3 +(4,5)");
    expands("#define f(a,...) a##__VA_OPT__(b c)##d #__VA_OPT__(a a)\nf(x) f(x,1)", r#"xd "" xb cd "x x""#);
}

#[test]
fn output_keeps_tokens_apart() {
    expands("#define id(x) x\n-id(-)id(a)id(b)id(/)id(*)id(1)id(.)", "- -a b/ *1 .");
}

#[test]
fn conditions_use_the_widest_integers() {
    for condition in [
        "-1 < 0 && -1 > 0u && (1 ? -1 : 0u) > 0",
        "1 << 63 < 0 && -8 >> 1 == -4 && 0xffffffffffffffff > 0",
        "1 || 1 / 0",
        "'a' == 97 && '\\377' < 0 && 'ab' == 0x6162",
        "defined __FILE__ && !defined(nothing) && !nothing",
        "2 + 3 * 4 == 14 && 7 % 4 == 3 && (0 ? 1 : 0 ? 2 : 3) == 3",
    ] {
        expands(&format!("#if {condition}\nyes\n#endif"), "yes");
    }
    for condition in ["", "1 +", "1 1", "(1", "1 / 0", "1.0", "defined"] {
        fails(&format!("#if {condition}\n#endif"), BAD_PREPROCESSOR_EXPRESSION);
    }
}

#[test]
fn skipped_groups_need_not_be_valid() {
    expands("#if 0\ndon't\n#if (\n#else\n#endif\n\"/*\"\n/*\n#endif\n*/\n#elifndef x\na\n#elif 1/0\nb\n#endif", "a");
    fails("#if 1\n", UNBALANCED_CONDITIONAL);
    fails("#if 0\n#else\n#else\n#endif", UNBALANCED_CONDITIONAL);
    fails("#endif", UNBALANCED_CONDITIONAL);
}

#[test]
fn bad_definitions_and_uses_are_refused() {
    for definition in ["f(a,a)", "f(a", "f(...,a)", "f(a) #b", "f ## a", "f a ##", "defined", "f(...) __VA_OPT__(a"] {
        fails(&format!("#define {definition}"), BAD_MACRO_DEFINITION);
    }
    fails("#define f(a)\nf(1,2)", BAD_MACRO_ARGUMENTS);
    fails("#define f(a)\nf(1", BAD_MACRO_ARGUMENTS);
    fails("#define a 1\n#define a  1\n#define a 2", MACRO_REDEFINED);
    fails("#pragma GCC poison gets\ngets", POISONED_NAME);
    fails("a /* b", UNTERMINATED_COMMENT);
}

#[test]
fn pragmas_act_or_are_passed_on() {
    expands("#define a 1\n#pragma push_macro(\"a\")\n#undef a\na _Pragma(\"pop_macro(\\\"a\\\")\") a", "a 1");
    expands("#define id(x) a x\nid(_Pragma(\"pack(1)\")) b", "a #pragma pack(1) b");
}

#[test]
fn builtin_macros_follow_line_directives_and_the_epoch() {
    expands("#line 40 \"a\\\\b.c\"\n__LINE__ __FILE__ __COUNTER__ __COUNTER__", r#"40 "a\\b.c" 0 1"#);
    let options = Options { epoch: Some(86_400 * 32 + 61), ..Options::default() };
    let (text, _) = run(&options, Path::new("t.c"), "__DATE__ __TIME__", LineMarkers::Omit);
    assert_eq!(text, "\"Feb  2 1970\" \"00:01:01\"\n");
}

#[test]
fn runaway_expansion_ends_in_a_diagnostic() {
    fails(&format!("#define d(x) x x\n{}1{}", "d(".repeat(40), ")".repeat(40)), PREPROCESSOR_LIMIT);
    fails(&format!("#define j(x) x##x\n#define d(x) j(x)\n{}a{}", "d(".repeat(40), ")".repeat(40)), PREPROCESSOR_LIMIT);
}

#[test]
fn header_names_are_spelled_as_gcc_spells_them() {
    let files: &[(&str, &[u8])] = &[("p/a.h", b"plain\n"), ("p a.h", b"spaced\n"), ("p7.h", b"numbered\n")];
    let options = Options { directories: vec![Directory::Embedded { label: "test", files }], ..Options::default() };
    let macros = "#define P p/\n#define A a.h\n#define E\n#define S(x) #x\n#define T(x) S(x)\n";
    for (source, expected) in [
        ("#define H < P A >\n#include H", "plain"),
        ("#define H(x, y) < x/ y E>\n#include H(p,a.h)", "plain"),
        ("#define H(x, y) <x y >\n#include H(p, a.h)", "spaced"),
        ("#define H(x, y) < x##y/a.h>\n#include H(p,)", "plain"),
        ("#define H <p __LINE__.h>\n#include H", "numbered"),
        ("#include T(P A)", "plain"),
        ("#define H(x) T(p x.h)\n#include H(a)", "spaced"),
        ("#define p 1\n#include <p/\\\na.h\\\n>", "plain"),
        ("#define H < P A >\n#if __has_include(H)\nyes\n#endif", "yes"),
        ("#define p 1\n#define H __has_include(\n#if H <p/a.h>)\nyes\n#endif", "yes"),
        ("#line 1 T(P A)\n__FILE__", "\"p/a.h\""),
    ] {
        let (text, codes) = run(&options, Path::new("t.c"), &format!("{macros}{source}"), LineMarkers::Omit);
        assert_eq!((words(&text).as_str(), codes), (expected, vec![]), "{source}");
    }
}

#[test]
fn only_a_line_marker_takes_flags() {
    fails("#line 5 \"a.c\" 3", EXTRA_DIRECTIVE_TOKENS);
    expands("# 5 \"a.c\" 3\n#define a 1\n#define a 2\n__LINE__", "7");
}

#[test]
fn a_long_embedded_file_gives_every_byte() {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("data"), Vec::from_iter(0..=255u8)).unwrap();
    let run = |source| run(&Options::default(), &root.path().join("t.c"), source, LineMarkers::Omit);
    let numbers = Vec::from_iter((0..=255).map(|byte| byte.to_string())).join(",");
    assert_eq!(words(&run("#embed \"data\" prefix(-) suffix(u)").0), format!("-{numbers} u"));
    assert_eq!(words(&run("#define third(a, b, c, ...) c\nthird(\n#embed \"data\"\n)").0), "2");
    assert_eq!(run("#embed \"data\" limit(1) __limit__(2)").1, [EXTRA_DIRECTIVE_TOKENS]);
}

#[test]
fn headers_are_searched_in_order() {
    let root = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(root.path().join(name), text).unwrap();
    fs::create_dir(root.path().join("user")).unwrap();
    write("user/a.h", "user\n#include_next <a.h>\n");
    write("a.h", "#pragma once\nbeside\n");
    write("guarded.h", "#ifndef G\n#define G\nguarded\n#endif\n");
    write("self.h", "#include \"self.h\"\n");
    write("data", "AB\r");
    let embedded = Directory::Embedded { label: "<embedded>", files: &[("a.h", b"embedded\n")] };
    let options =
        Options { directories: vec![Directory::User(root.path().join("user")), embedded], ..Options::default() };
    let run = |source, markers| run(&options, &root.path().join("t.c"), source, markers);
    let text = |source| words(&run(source, LineMarkers::Omit).0);

    assert_eq!(text("#include \"a.h\"\n#include \"user/../a.h\"\n#define H <a.h>\n#include H"), "beside user embedded");
    assert_eq!(
        text("#include \"guarded.h\"\n#include \"guarded.h\"\n#undef G\n#include \"guarded.h\""),
        "guarded guarded"
    );
    assert_eq!(text("#if __has_include(<a.h>) && !__has_include(\"b.h\")\nyes\n#endif"), "yes");
    assert_eq!(text("#embed \"data\" suffix(,0)\n;\n#embed \"data\" limit(0) if_empty(none)"), "65,66,13,0 ; none");
    assert_eq!(run("#include \"self.h\"", LineMarkers::Omit).1, [PREPROCESSOR_LIMIT]);
    assert_eq!(run("#include \"b.h\"\n#error", LineMarkers::Omit).1, [HEADER_NOT_FOUND]);

    let marked = run("a\n\n#include \"a.h\"\n  b", LineMarkers::Keep).0.replace(root.path().to_str().unwrap(), "");
    assert!(marked.ends_with("# 1 \"/t.c\"\na\n\n# 1 \"/a.h\" 1\n\nbeside\n# 4 \"/t.c\" 2\n  b\n"), "{marked}");
}
