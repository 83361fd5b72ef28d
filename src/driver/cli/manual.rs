//! The help, the manual page and the shells' completions, all made from the definition of the options.

use clap::{Command, CommandFactory};
use clap_complete::aot;

use super::definition::{Arguments, Shell};
use super::spelling::{for_users, one_dash_options};
use crate::driver::features;

fn command() -> Command {
    Arguments::command().after_help(features::help())
}

pub fn help() -> String {
    let mut command = command();
    let text = command.render_help().to_string();
    for_users(&command, &text, " ")
}

pub fn man_page() -> String {
    const DASH: &str = r"\-";
    let command = command().after_help(None::<&str>);
    let mut roff = Vec::new();
    let page = clap_mangen::Man::new(command.clone()).source(crate::driver::probe::BANNER);
    page.render(&mut roff).expect("writing to memory");
    // The list of features is a table, which filling would run together.
    let page = format!("{}.SH FEATURES\n.nf\n{}\n.fi\n", String::from_utf8_lossy(&roff), features::help());
    for_users(&command, &page.replace(DASH, "-"), "").replace('-', DASH)
}

pub fn completions(shell: Shell) -> String {
    let generator = match shell {
        Shell::Bash => aot::Shell::Bash,
        Shell::Fish => aot::Shell::Fish,
        Shell::Zsh => aot::Shell::Zsh,
    };
    let (mut command, mut script) = (command(), Vec::new());
    aot::generate(generator, &mut command, "ccomp", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    match shell {
        Shell::Bash | Shell::Zsh => for_users(&command, &script, ""),
        // fish calls a long option with one dash an old one.
        Shell::Fish => one_dash_options(&command)
            .fold(script, |script, name| script.replace(&format!(" -l {name} "), &format!(" -o {name} "))),
    }
}
