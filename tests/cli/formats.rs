//! The forms of a message: text with its marks and chains, colour, JSON and SARIF.

use serde_json::{Value, json};

use crate::project::{CCOMP, Project, Ran, assert_mentions};

/// A tab and two wide characters come before a misspelt member and a missing `;`.
const MISTAKES: &str = "struct s { int colour; };\nint f(struct s *p) {\n\t/* 漢字 */ return p->color;\n}\nint n = 1\n";

fn document(project: &Project, line: &str) -> Value {
    let messages = project.run(line).stderr;
    serde_json::from_str(&messages).unwrap_or_else(|error| panic!("{error}:\n{messages}"))
}

#[test]
fn marks_stand_under_their_text_after_tabs_and_wide_characters() {
    let messages = Project::new(&[("a.c", MISTAKES)]).refusal("ccomp -c a.c", "E0508");
    let lines: Vec<&str> = messages.lines().collect();
    assert!(lines[0].starts_with("a.c:3:21: error: "), "{messages}");
    assert_eq!(lines[2], "3 |     /* 漢字 */ return p->color;");
    assert!(lines[3].starts_with("  |                          ^^^^^"), "{messages}");
}

#[test]
fn a_message_shows_the_includes_and_macros_that_led_to_it() {
    let inner = "#define INNER(x) ((x) + missing)\n#define OUTER(x) INNER(x)\nint f(void) { return OUTER(1); }\n";
    let project = Project::new(&[("a.c", "\n#include \"b.h\"\n"), ("b.h", "#include \"c.h\"\n"), ("c.h", inner)]);
    let chain = ["macro 'INNER'", "macro 'OUTER'", "included from b.h:1", "included from a.c:2"];
    let messages = project.refusal("ccomp -c a.c", "E0301");
    assert!(messages.starts_with("c.h:3:22: error: "), "{messages}");
    assert_mentions(&messages, &chain);

    let list = document(&project, "ccomp -c a.c -fdiagnostics-format=json");
    let place = |child: &Value| {
        format!("{}:{}", child["locations"][0]["caret"]["file"], child["locations"][0]["caret"]["line"])
    };
    let places = Vec::from_iter(list[0]["children"].as_array().unwrap().iter().map(place));
    assert_eq!(places, ["\"c.h\":2", "\"c.h\":1", "\"b.h\":1", "\"a.c\":2"]);
}

#[test]
fn colour_follows_the_option_and_then_the_environment() {
    let project = Project::new(&[("a.c", MISTAKES)]);
    let has_colour = |flag: &str, variables: &[&str]| {
        let mut command = project.command(&format!("ccomp -c a.c {flag}"));
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        Ran::of(&mut command, "").stderr.contains('\x1b')
    };
    assert!(!has_colour("-fdiagnostics-color=auto", &[]));
    assert!(has_colour("-fdiagnostics-color=auto", &["CLICOLOR_FORCE"]));
    assert!(!has_colour("-fdiagnostics-color=auto", &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!has_colour("-fdiagnostics-color=never", &["CLICOLOR_FORCE"]));
    assert!(has_colour("-fdiagnostics-color=always", &["NO_COLOR"]));
    assert!(!has_colour("-fdiagnostics-color=always -fdiagnostics-format=json", &[]));
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let project = Project::new(&[("a.c", MISTAKES)]);
    let mut command = project.command("script -q typescript -c");
    command.arg(format!("'{CCOMP}' -c a.c")).env("TERM", "xterm");
    assert!(!Ran::of(&mut command, "").stdout.contains('\x1b'));
    assert!(Ran::of(command.env_remove("NO_COLOR"), "").stdout.contains('\x1b'));
}

#[test]
fn max_errors_shows_the_first_errors_of_the_source() {
    let project = Project::new(&[("a.c", "int a = one;\nint b = 2\nint c = three;\n#error four\n")]);
    for (flag, lines) in [("-fmax-errors=0", "1234"), ("-fmax-errors=2", "12"), ("-Wfatal-errors", "1")] {
        let messages = project.refusal(&format!("ccomp -c a.c {flag}"), "E0301");
        let shown = messages.lines().filter_map(|line| line.strip_prefix("a.c:")?.chars().next());
        assert_eq!(String::from_iter(shown), lines, "{messages}");
    }
    assert_eq!(
        document(&project, "ccomp -c a.c -fmax-errors=3 -fdiagnostics-format=json").as_array().unwrap().len(),
        3
    );
}

/// The places and edits are those that gcc 12 gives for the same source.
#[test]
fn json_has_the_places_and_edits_of_gcc() {
    let list = document(&Project::new(&[("é.c", MISTAKES)]), "ccomp -c é.c -fdiagnostics-format=json");
    let point = |line, byte, display| json!({ "file": "é.c", "line": line, "byte-column": byte, "display-column": display, "column": display });
    let [member, semicolon] = &list.as_array().unwrap()[..] else { panic!("{list:#}") };
    assert_eq!([&member["kind"], &member["code"]], ["error", "E0508"]);
    assert_eq!(member["locations"][0]["caret"], point(3, 25, 30));
    assert_eq!(member["locations"][0]["finish"], point(3, 29, 34));
    assert_eq!(member["fixits"], json!([{ "start": point(3, 25, 30), "next": point(3, 30, 35), "string": "colour" }]));
    assert_eq!(semicolon["fixits"], json!([{ "start": point(5, 10, 10), "next": point(5, 10, 10), "string": ";" }]));
}

#[test]
fn the_edits_of_sarif_repair_the_program() {
    let project = Project::new(&[("src/é.c", MISTAKES)]);
    let log = document(&project, "ccomp -c src/é.c -fdiagnostics-format=sarif");
    let run = &log["runs"][0];
    assert_eq!([&log["version"], &run["columnKind"]], ["2.1.0", "unicodeCodePoints"]);
    assert_eq!(Vec::from_iter((0..2).map(|index| &run["tool"]["driver"]["rules"][index]["id"])), ["E0202", "E0508"]);
    let mut lines = Vec::from_iter(MISTAKES.lines().map(|line| Vec::from_iter(line.chars())));
    for result in run["results"].as_array().unwrap() {
        let change = &result["fixes"][0]["artifactChanges"][0];
        assert_eq!(change["artifactLocation"], json!({ "uri": "src/%C3%A9.c", "uriBaseId": "PWD" }));
        let edit = &change["replacements"][0];
        let index = |name: &str| edit["deletedRegion"][name].as_u64().unwrap() as usize - 1;
        let text = edit["insertedContent"]["text"].as_str().unwrap();
        lines[index("startLine")].splice(index("startColumn")..index("endColumn"), text.chars());
    }
    project.write("repaired.c", String::from_iter(lines.join(&'\n')));
    project.output("ccomp -c repaired.c");
}

#[test]
fn a_command_writes_one_document_whatever_goes_wrong() {
    let main = "#warning first\nint absent(void);\nint main(void) { return absent(); }\n";
    let project = Project::new(&[("a.c", main), ("b.c", "#warning second\n"), ("clean.c", "int main(void) {}\n")]);
    for (words, codes) in [
        ("a.c b.c", &["W0101", "W0101", "E0921"][..]),
        ("absent.c", &["E0906"]),
        ("--no-such-option a.c", &["E0901"]),
        ("-std=c1 a.c", &["E0903"]),
        ("clean.c", &[]),
        ("--run clean.c b.c", &["W0101"]),
    ] {
        let list = document(&project, &format!("ccomp {words} -fdiagnostics-format=json"));
        assert_eq!(Vec::from_iter(list.as_array().unwrap().iter().map(|each| &each["code"])), codes);
        let log = document(&project, &format!("ccomp {words} -fdiagnostics-format=sarif"));
        let results = log["runs"][0]["results"].as_array().unwrap();
        assert_eq!(Vec::from_iter(results.iter().map(|each| &each["ruleId"])), codes);
    }
}

#[test]
fn an_internal_error_has_a_place_and_asks_for_a_report() {
    let project = Project::new(&[]);
    for (stage, source, place) in [
        ("preprocessor", "int a;\n#error stop\n", "a.c:2:"),
        ("parser", "int a;\n\nint b = ;\n", "a.c:3:"),
        ("checks", "int a;\n\n\nint f(void) { return missing; }\nint b;\n", "a.c:4:"),
    ] {
        project.write("a.c", source);
        let ran = Ran::of(project.command("ccomp -c a.c").env("CCOMP_PANIC_ON_ERROR", "1"), "");
        assert!(ran.status.code() == Some(4) && ran.stderr.starts_with(place), "{stage}: {ran:#?}");
        assert_mentions(
            &ran.stderr,
            &["internal compiler error", "[E0999]", "not in your program", "please report", "src/"],
        );
        assert_eq!(project.listing(), ["a.c"]);
    }
}
