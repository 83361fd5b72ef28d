//! Random sets of objects, archives and shared libraries must link as the reference compiler links them.
//!
//! The same objects are linked by gcc, by ccomp, and by ccomp with no `ld` in reach, and the programs must print the
//! same. The last may also refuse. A third of the seeds keep to the rule for linking in process, and must be linked
//! there. Another third break it in one way, so that no other reason can hide a gap in the rule.

mod program;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use libtest_mimic::{Failed, Trial};

use crate::machine::Machine;
use crate::toolchain::{ccomp, in_scratch_folder, output_of, seeds};
use program::{Package, Program};

pub fn trials(machine: Machine) -> Vec<Trial> {
    let trial = |seed| {
        machine.trial(format!("linking/{seed}"), move || {
            in_scratch_folder(|folder| Build { machine, folder, program: Program::generate(seed) }.check())
        })
    };
    seeds(1..=24).map(trial).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Reference,
    /// With no `ld`, ccomp keeps every shared library that is named.
    ReferenceKeepingAll,
    /// ccomp lets a library come before its user, which gcc allows only in a group.
    ReferenceGrouped,
    Ccomp,
    CcompAlone,
}

struct Build<'a> {
    machine: Machine,
    folder: &'a Path,
    program: Program,
}

/// The messages of the link, and what the program did if there is one.
struct Linked {
    messages: String,
    behaviour: Option<(Option<i32>, String)>,
}

impl Build<'_> {
    fn check(&self) -> Result<(), Failed> {
        self.compile()?;
        let mut expected = self.link(Way::Reference)?;
        if expected.behaviour.is_none() {
            expected = self.link(Way::ReferenceGrouped)?;
        }
        for way in [Way::Ccomp, Way::CcompAlone] {
            let is_beyond_the_rule = way == Way::CcompAlone && !self.program.is_plain;
            if is_beyond_the_rule {
                expected = self.link(Way::ReferenceKeepingAll)?;
            }
            let Linked { messages, behaviour } = self.link(way)?;
            let is_refused = behaviour.is_none() && messages.contains("cannot link without");
            let is_excused = is_beyond_the_rule && (is_refused || expected.behaviour.is_none());
            if behaviour != expected.behaviour && !is_excused {
                let Linked { messages: theirs, behaviour: right } = &expected;
                return Err(format!("{way:?} gives {behaviour:?}\n{messages}\ngcc gives {right:?}\n{theirs}").into());
            }
            if self.program.is_plain && !messages.contains("linker: built in, because plain objects") {
                return Err(format!("this should have been linked in process:\n{messages}").into());
            }
        }
        Ok(())
    }

    fn driver(&self, way: Way) -> Command {
        let mut command = match way {
            Way::Reference | Way::ReferenceKeepingAll | Way::ReferenceGrouped => {
                return Command::new(self.machine.reference().program);
            }
            Way::Ccomp | Way::CcompAlone => Command::new(ccomp()),
        };
        command.args(self.machine.flags("O0", &[]));
        if way == Way::CcompAlone {
            command.env("PATH", "");
        }
        command
    }

    fn compile(&self) -> Result<(), Failed> {
        for (index, unit) in self.program.units.iter().enumerate() {
            let source = format!("{index}.c");
            fs::write(self.folder.join(&source), &unit.source)?;
            let mut compiler = self.driver(if unit.is_by_reference { Way::Reference } else { Way::Ccomp });
            output_of(compiler.args(["-w", "-c", &source]).args(&unit.flags).current_dir(self.folder))?;
        }
        Ok(())
    }

    /// Each way has a folder of its own, since the shared libraries are linked that way too.
    fn link(&self, way: Way) -> Result<Linked, Failed> {
        let folder = &self.folder.join(format!("{way:?}"));
        fs::create_dir(folder)?;
        let mut inputs = Vec::new();
        for (index, (package, units)) in self.program.packages.iter().enumerate() {
            let objects = units.iter().map(|unit| format!("../{unit}.o"));
            match package {
                Package::Objects => inputs.extend(objects),
                Package::Archive => {
                    let archiver = self.machine.reference().program.to_string_lossy().replace("gcc", "ar");
                    let name = format!("lib{index}.a");
                    output_of(Command::new(archiver).args(["rc", &name]).args(objects).current_dir(folder))?;
                    inputs.push(name);
                }
                Package::SharedLibrary => {
                    let name = format!("lib{index}.so");
                    let made =
                        self.driver(way).args(["-shared", "-o", &name]).args(objects).current_dir(folder).output()?;
                    if let (messages, false) = outcome(&made)? {
                        return Ok(Linked { messages, behaviour: None });
                    }
                    inputs.push(format!("-l{index}"));
                }
            }
        }
        inputs.extend(self.program.libraries.iter().map(|&library| library.to_owned()));
        if way == Way::ReferenceKeepingAll {
            inputs.insert(0, "-Wl,--no-as-needed".to_owned());
        }
        // These libraries all have constructors, for which ccomp would otherwise keep them.
        if way == Way::Ccomp && inputs.iter().any(|input| input.trim_start_matches("-l").parse::<usize>().is_ok()) {
            inputs.insert(0, "-Wl,--as-needed".to_owned());
        }
        if matches!(way, Way::ReferenceGrouped | Way::ReferenceKeepingAll) {
            inputs.insert(0, "-Wl,--start-group".to_owned());
            inputs.extend(["-lc", "-Wl,--end-group"].map(str::to_owned));
        }
        let mut driver = self.driver(way);
        if matches!(way, Way::Ccomp | Way::CcompAlone) {
            driver.arg("-v").args(self.program.is_on_builtin_runtime.then_some("--runtime=builtin"));
        }
        driver.args(["-L.", "-o", "program"]).args(&self.program.flags).args(inputs).current_dir(folder);
        let (messages, is_linked) = outcome(&driver.output()?)?;
        let run = || self.machine.command(&folder.join("program")).env("LD_LIBRARY_PATH", folder).output();
        let ran = is_linked.then(run).transpose()?;
        let behaviour = ran.map(|ran| (ran.status.code(), String::from_utf8_lossy(&ran.stdout).into_owned()));
        Ok(Linked { messages, behaviour })
    }
}

/// The messages of a link, and whether it succeeded. It may fail, but not crash.
fn outcome(output: &Output) -> Result<(String, bool), Failed> {
    let messages = String::from_utf8_lossy(&output.stderr).into_owned();
    match output.status.code() {
        Some(status @ (0 | 1)) => Ok((messages, status == 0)),
        _ => Err(format!("the link ended with {}:\n{messages}", output.status).into()),
    }
}
