//! `--target`. The suite runs programs for the other target under an emulator.

use std::fs;

use object::{Architecture, Object};

use crate::project::{HELLO, Project, Ran, assert_mentions};

const ARM: &str = "ccomp --target aarch64-unknown-linux-gnu";

#[test]
fn the_binary_alone_builds_for_arm() {
    let project = Project::new(&[("hello.c", HELLO)]);
    fs::create_dir(project.path("empty")).unwrap();
    Ran::of(project.command(&format!("{ARM} --sysroot=empty --checked hello.c -o hello")).env("PATH", ""), "")
        .success();
    let bytes = fs::read(project.path("hello")).unwrap();
    assert_eq!(object::File::parse(&*bytes).unwrap().architecture(), Architecture::Aarch64);
    assert_eq!(project.output(&format!("{ARM} -dumpmachine")), "aarch64-linux-gnu\n");
}

#[test]
fn other_targets_are_refused_with_the_list() {
    let project = Project::new(&[("hello.c", HELLO)]);
    for triple in ["riscv64gc-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-unknown-linux-musl", "nonsense"] {
        let message = project.refusal(&format!("ccomp --target {triple} hello.c"), "E0902");
        assert_mentions(&message, &[triple, "x86_64-unknown-linux-gnu and aarch64-unknown-linux-gnu"]);
    }
    assert_mentions(&project.refusal(&format!("{ARM} -S hello.c"), "E0902"), &["'-S' is not supported"]);
}
