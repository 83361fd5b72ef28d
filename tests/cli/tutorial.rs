//! The tutorial shows what its commands really print.

use std::fs;
use std::path::Path;

use crate::project::Project;

#[test]
fn each_command_prints_what_the_page_shows() {
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/tutorial.md")).unwrap();
    let blocks = |language| page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language));
    let project = Project::new(&[("sum.c", blocks("c\n").next().unwrap())]);
    let mut count = 0;
    for (command, shown) in blocks("console\n$ ").map(|block| block.split_once('\n').unwrap()) {
        let ran = project.run(command);
        // A line of dots stands for lines that are left out.
        let printed = ran.stdout + &ran.stderr;
        let rest = shown.split("...\n").try_fold(printed.as_str(), |rest, part| Some(rest.split_once(part)?.1));
        assert!(rest.is_some_and(|rest| rest.is_empty() || shown.ends_with("...\n")), "{command} prints:\n{printed}");
        count += 1;
    }
    assert!(count >= 6);
}
