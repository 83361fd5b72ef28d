//! `--format`, `--write` and `--check`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::Path;

use crate::project::{Project, Ran, assert_mentions};

const UNTIDY: &str = "int main(){return 0;} // é\n";
const TIDY: &str = "int main() {\n    return 0;\n} // é\n";

#[test]
fn each_sample_gets_its_layout_and_keeps_it() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/format");
    for name in ["statements", "spacing", "comments", "macros", "wrapping"] {
        let read = |extension| fs::read_to_string(samples.join(name).with_extension(extension)).unwrap();
        let (untidy, tidy) = (read("c"), read("tidy"));
        let project = Project::new(&[("untidy.c", &untidy), ("tidy.c", &tidy)]);
        let actual = project.output("ccomp --format untidy.c");
        assert!(actual == tidy, "{name}:\n{}", similar::TextDiff::from_lines(&tidy, &actual).unified_diff());
        project.output("ccomp --format --check tidy.c");
    }
}

#[test]
fn text_goes_to_standard_output_or_a_named_file() {
    let project = Project::new(&[("a.c", UNTIDY), ("b.inc", "int b ;"), ("empty.h", "")]);
    assert_eq!(project.output("ccomp --format a.c empty.h -x c b.inc"), format!("{TIDY}int b;\n"));
    assert_eq!(Ran::of(&mut project.command("ccomp --format -"), UNTIDY).success(), TIDY);
    project.output("ccomp --format a.c -o out.c");
    assert_eq!([project.read("a.c"), project.read("out.c")], [UNTIDY, TIDY]);
}

#[test]
fn check_names_each_untidy_file_and_changes_nothing() {
    let project = Project::new(&[("a.c", UNTIDY), ("b.c", TIDY), ("c.c", "int a;\nint  b;\n")]);
    let messages = project.refusal("ccomp --format --check a.c b.c c.c", "E0931");
    assert_mentions(&messages, &["a.c:1:11", "c.c:2:5"]);
    assert!(!messages.contains("b.c"));
    assert_eq!(project.read("a.c"), UNTIDY);
}

#[test]
fn write_keeps_the_mode_and_links_and_leaves_tidy_files_alone() {
    let project = Project::new(&[("real.c", UNTIDY), ("tidy.c", TIDY), ("locked.c", UNTIDY)]);
    let metadata = |name| fs::symlink_metadata(project.path(name)).unwrap();
    fs::set_permissions(project.path("real.c"), Permissions::from_mode(0o767)).unwrap();
    fs::set_permissions(project.path("locked.c"), Permissions::from_mode(0o444)).unwrap();
    symlink("real.c", project.path("link.c")).unwrap();
    let (real, tidy) = (metadata("real.c").ino(), metadata("tidy.c").ino());
    assert_mentions(&project.refusal("ccomp --format --write locked.c link.c tidy.c", "E0909"), &["read-only"]);
    assert_eq!([project.read("real.c"), project.read("locked.c")], [TIDY, UNTIDY]);
    assert_eq!(metadata("real.c").mode() & 0o7777, 0o767);
    assert!(metadata("link.c").is_symlink());
    assert_ne!(metadata("real.c").ino(), real, "it is replaced by a rename");
    assert_eq!(metadata("tidy.c").ino(), tidy);
}

#[test]
fn write_keeps_the_encoding_and_the_line_ends() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }
    let ways: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|latin| latin as u8).collect(),
        |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    let project = Project::new(&[]);
    for save in ways {
        project.write("a.c", save(UNTIDY));
        project.output("ccomp --format --write a.c");
        assert_eq!(fs::read(project.path("a.c")).unwrap(), save(TIDY));
        project.output("ccomp --format --check a.c");
    }
}

#[test]
fn a_file_that_cannot_be_formatted_is_left_with_the_reason() {
    let deep = "(".repeat(300);
    let cases: [(&[u8], &str, &str); 11] = [
        (b"int f() {\n if (a) {\n}", "1:9", "'{' is never closed"),
        (b"int f() { g(1; }", "1:12", "'(' is never closed"),
        (b"int a;\n}", "2:1", "'}' closes nothing"),
        (b"int a; /* b", "1:8", "comment is never closed"),
        (b"char *s = \"abc;\n", "1:11", "unterminated string"),
        (b"int a = 1 @ 2;", "1:11", "stray '@'"),
        (b"#ifdef A\nint a;", "1:1", "no '#endif'"),
        (b"int a??(1??);", "1:6", "trigraphs"),
        (b"int  a;\n#define B \\", "2:11", "would change"),
        (b"\xff\xfei\0 \0\x01\xd8", "1:1", "not valid UTF-16"),
        (deep.as_bytes(), "1:258", "256 levels"),
    ];
    for (text, place, reason) in cases {
        let project = Project::new(&[("good.c", UNTIDY)]);
        project.write("bad.c", text);
        let messages = project.refusal("ccomp --format --write bad.c good.c", "E0930");
        assert_mentions(&messages, &[&format!("bad.c:{place}"), reason]);
        assert_eq!(fs::read(project.path("bad.c")).unwrap(), text);
        assert_eq!(project.read("good.c"), TIDY);
    }
}

#[test]
fn senseless_requests_are_refused() {
    let project = Project::new(&[("a.c", UNTIDY), ("b.c", UNTIDY), ("Makefile", "all:\n\ttrue\n")]);
    for (options, code) in [
        ("--format", "E0905"),
        ("--write a.c", "E0903"),
        ("--format --write --check a.c", "E0904"),
        ("--format --write -", "E0904"),
        ("--format -c a.c", "E0904"),
        ("--format a.c b.c -o out.c", "E0904"),
        ("--format a.c -o a.c", "E0908"),
        ("--format --write Makefile", "E0907"),
        ("--format missing.c", "E0906"),
    ] {
        project.refusal(&format!("ccomp {options}"), code);
    }
    assert_eq!(project.read("a.c"), UNTIDY);
}
