//! Sources as editors and word processors save them.

use std::fs;

use crate::project::{CCOMP, Project, Ran, assert_mentions};

const MAIN: &str =
    "#include \"twice.h\"\n// café\nint main(void) {\n    printf(\"thé \\\nvert %d %d\", TWICE(2), __LINE__);\n}\n";
const HEADER: &str = "/* naïve */\n#define TWICE(x) \\\n    ((x) + (x))\n";

type Saver = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

const WAYS: &[(&str, Saver)] = &[
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 from Windows", |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
    ("big-endian UTF-16", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16 without a mark", |text| utf16(text, u16::to_le_bytes)),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no final newline", |text| text.trim_end().into()),
    ("blanks at the ends of lines", |text| text.replace('\n', " \t\n").into()),
];

#[test]
fn every_way_of_saving_gives_the_same_object() {
    let project = Project::new(&[("main.c", MAIN), ("twice.h", HEADER)]);
    assert_eq!(project.output("ccomp --run main.c"), "thé vert 4 5");
    project.output("ccomp -c main.c -o clean.o");
    for (way, save) in WAYS {
        project.write("main.c", save(MAIN));
        project.write("twice.h", save(HEADER));
        project.output("ccomp -c main.c");
        assert!(fs::read(project.path("main.o")).unwrap() == fs::read(project.path("clean.o")).unwrap(), "{way}");
    }
}

#[test]
fn every_way_of_saving_gives_the_same_message() {
    let wrong = "int é;\n\nint b = é + missing;\n";
    let project = Project::new(&[("a.c", wrong)]);
    let clean = project.refusal("ccomp -c a.c", "E0301");
    assert!(clean.starts_with("a.c:3:13: "), "{clean}");
    for (way, save) in &WAYS[..WAYS.len() - 1] {
        project.write("a.c", save(wrong));
        assert_eq!(project.refusal("ccomp -c a.c", "E0301"), clean, "{way}");
    }
}

#[test]
fn latin1_bytes_are_kept() {
    let project = Project::new(&[]);
    project.write(
        "a.c",
        latin1("/* é */ int main(void) { printf(\"%d %zu\", (unsigned char)*\"é\", sizeof \"é\"); } // ü\n"),
    );
    assert_eq!(project.output("ccomp --run a.c"), "233 2");
}

#[test]
fn a_pasted_character_is_named_once_with_its_replacement() {
    let project = Project::new(&[]);
    let sources: &[(&[u8], &str, &str)] = &[
        ("char *s = “two words”;".as_bytes(), "(U+201C), which is a curly quotation mark", "with \""),
        ("char *s = \"half”;".as_bytes(), "(U+201D), which is a curly quotation mark", "with \""),
        ("char c = ‘a’;".as_bytes(), "(U+2018), which is a curly apostrophe", "with '"),
        ("int n = 3 – 1;".as_bytes(), "(U+2013), which is a dash", "with -"),
        ("int n = −1;".as_bytes(), "(U+2212), which is a typographic minus", "with -"),
        ("\u{a0}\u{a0}int\u{a0}n;".as_bytes(), "U+00A0, which is a non-breaking space", "ordinary space"),
        ("int\u{200b} n;".as_bytes(), "U+200B, which is an invisible character", "remove it"),
        ("#include “stdio.h”\nFILE *f;".as_bytes(), "curly quotation mark", "with \""),
        ("#include\u{a0}<stdio.h>\nFILE *f;".as_bytes(), "non-breaking space", "ordinary space"),
        ("\u{a0}#include <stdio.h>\nFILE *f;".as_bytes(), "non-breaking space", "ordinary space"),
        (b"char *s = \x93Windows-1252\x94;", "curly quotation mark", "with \""),
        (b"int n = 3 \x96 1;", "dash", "with -"),
    ];
    for (source, name, replacement) in sources {
        project.write("a.c", source);
        let messages = project.refusal("ccomp -c a.c", "E000");
        assert_mentions(&messages, &[name, replacement]);
        assert_eq!(messages.matches("error:").count(), 1, "{messages}");
    }
    assert_mentions(&project.refusal("ccomp –c a.c", "E0906"), &["(U+2013), which is a dash", "with -"]);
}

#[test]
fn what_is_not_c_gets_one_error() {
    let project = Project::new(&[("folder.h/x", ""), ("blob.h", "\x7fELF\x02\x01\x01\0\0\0")]);
    for (source, code, words) in [
        ("{\\rtf1\\ansi int main() \\{\\}}", "E0907", "rich text"),
        ("#include <iostream>\nusing namespace std;\nint main() { cout << 1; }", "E0206", "C++"),
        ("class A {\npublic:\n    int x;\n};\nA a;", "E0206", "C++"),
        ("template <typename T> T twice(T x) { return 2 * x; }", "E0206", "C++"),
        ("int main() { std::puts(\"a\"); std::puts(\"b\"); }", "E0206", "C++"),
        ("#include \"folder.h\"\n", "E0103", "is a directory"),
        ("#include \"blob.h\"\n", "E0008", "binary file"),
    ] {
        project.write("a.c", source);
        let messages = project.refusal("ccomp -c a.c", code);
        assert!(messages.matches("error:").count() == 1 && messages.contains(words), "{messages}");
    }
}

#[test]
fn passing_the_limit_on_file_size_is_an_error_and_not_a_signal() {
    let project = Project::new(&[("a.c", "int main(void) {}\n"), ("a", "old")]);
    let ran = Ran::of(project.command("sh -c").args(["ulimit -f 1; exec \"$0\" a.c -o a", CCOMP]), "");
    assert_eq!(
        (ran.status.code(), &*ran.stderr),
        (Some(1), "ccomp: error: cannot write 'a': file too large [E0909]\n")
    );
    assert_eq!((project.listing(), project.read("a")), (vec!["a".into(), "a.c".into()], "old".into()));
}

#[test]
fn paths_stay_text_in_line_markers_rules_and_messages() {
    let project =
        Project::new(&[("mes é/a.c", "#include \"ü b.h\"\n"), ("mes é/ü b.h", "#warning here\nchar *f = __FILE__;\n")]);
    let run = |flags: &str| Ran::of(project.command(&format!("ccomp {flags}")).arg("mes é/a.c"), "");
    assert_mentions(&run("-E").stdout, &["# 1 \"mes é/ü b.h\" 1", "char *f = \"mes é/ü b.h\";"]);
    assert_eq!(run("-MM").stdout, "a.o: mes\\ é/a.c mes\\ é/ü\\ b.h\n");
    assert!(run("-c").stderr.starts_with("mes é/ü b.h:1:1: warning:"));
    assert_mentions(&run("-c -fdiagnostics-format=json").stderr, &["\"file\":\"mes é/ü b.h\""]);
}
