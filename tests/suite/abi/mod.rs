//! Random record layouts and signatures must mean the same to ccomp and to the reference compiler.
//!
//! A seed gives a caller and a callee that check every scalar they receive. Each is compiled by ccomp in turn,
//! and linked with the reference compiler's object for the other.

mod types;

use std::fs;
use std::process::Command;
use std::rc::Rc;

use ccomp::runner::Test;
use fastrand::Rng;
use libtest_mimic::{Failed, Trial};

use crate::machine::Machine;
use crate::toolchain::{check_levels, in_scratch_folder, output_of, seeds};
use types::{Record, Type};

const RECORDS: usize = 16;
const FUNCTIONS: usize = 20;

const PRELUDE: &str = r#"#include <stdarg.h>
#include <stdio.h>

extern int failed;
#define CHECK(condition) if (!(condition)) failed = printf("%s: %s\n", __func__, #condition)

"#;

pub fn trials(machine: Machine) -> Vec<Trial> {
    seeds(1..=12).map(|seed| machine.trial(format!("abi/{seed}"), move || check_seed(machine, seed))).collect()
}

fn check_seed(machine: Machine, seed: u64) -> Result<(), Failed> {
    let sources = Sources::generate(seed);
    in_scratch_folder(|folder| {
        fs::write(folder.join("shared.h"), &sources.header)?;
        for (side, other, text) in [("caller", "callee", &sources.caller), ("callee", "caller", &sources.callee)] {
            let source = format!("//@ sources: {other}.o\n#include \"shared.h\"\n\n{text}");
            fs::write(folder.join(side).with_extension("c"), source)?;
        }
        output_of(
            Command::new(machine.reference().program).args(["-w", "-c", "caller.c", "callee.c"]).current_dir(folder),
        )?;
        ["caller.c", "callee.c"]
            .iter()
            .try_for_each(|side| check_levels(&Test::load(folder.join(side)), |level| machine.settings(level, &["-w"])))
    })
}

struct Sources {
    header: String,
    caller: String,
    callee: String,
    /// The statements of the caller's `main`.
    main: String,
}

impl Sources {
    fn generate(seed: u64) -> Sources {
        let rng = &mut Rng::with_seed(seed);
        let mut sources = Sources {
            header: PRELUDE.to_owned(),
            caller: "int failed;\n\n".to_owned(),
            callee: String::new(),
            main: String::new(),
        };
        let mut records = Vec::new();
        for index in 0..RECORDS {
            let record = Rc::new(Record::random(rng, &records));
            sources.header += &record.definition;
            sources.add_layout(rng, &format!("layout{index}"), &Type::Record(record.clone()));
            records.push(record);
        }
        if seed.is_multiple_of(4) {
            records.splice(RECORDS / 2.., Record::oddities());
            sources.header.extend(records[RECORDS / 2..].iter().map(|record| record.definition.as_str()));
        }
        for index in 0..FUNCTIONS {
            sources.add_call(rng, &format!("function{index}"), &records);
        }
        sources.caller += &format!("int main(void)\n{{\n{}    return failed != 0;\n}}\n", sources.main);
        sources
    }

    /// Passes a record through memory, so that a wrong layout shows apart from a wrong call.
    fn add_layout(&mut self, rng: &mut Rng, name: &str, record: &Type) {
        let ty = record.name();
        let (store, verify) = record.value(rng, "(*p)");
        let shape = "    CHECK(size == sizeof *p);\n    CHECK(alignment == _Alignof(__typeof__(*p)));\n";
        self.add_pair(
            name,
            &format!("void {name}({ty} *p, unsigned long size, unsigned long alignment)"),
            &format!("    {ty} p[1];\n{store}    {name}(p, sizeof({ty}), _Alignof({ty}));\n"),
            &format!("{shape}{verify}"),
        );
    }

    fn add_call(&mut self, rng: &mut Rng, name: &str, records: &[Rc<Record>]) {
        let count = rng.usize(1..=16);
        // gcc's `va_start` disagrees with gcc's own calls after a record of mere padding.
        let may_be_variadic = records.iter().all(|record| !record.is_padding());
        let named = if rng.u8(..3) == 0 && may_be_variadic { rng.usize(1..=count) } else { count };
        let (mut caller, mut callee) = (String::new(), String::new());
        let mut parameters = Vec::new();
        let mut arguments = Vec::new();
        for index in 0..count {
            let (ty, variable) = (Type::random(rng, records, 45), format!("a{index}"));
            let (store, verify) = ty.value(rng, &variable);
            caller += &format!("    {} {variable};\n{store}", ty.name());
            if index == named {
                parameters.push("...".to_owned());
                callee += &format!("    va_list list;\n    va_start(list, a{});\n", named - 1);
            }
            if index >= named {
                callee += &format!("    {} {variable} = va_arg(list, {});\n", ty.name(), ty.promoted_name());
            } else {
                // C17 7.16.1.4p4: the parameter before the `...` must not need promotion.
                let is_before_ellipsis = index + 1 == named && named < count;
                let declared = if is_before_ellipsis { ty.promoted_name() } else { ty.name() };
                parameters.push(format!("{declared} {variable}"));
            }
            callee += &verify;
            arguments.push(variable);
        }
        if named < count {
            callee += "    va_end(list);\n";
        }
        let result = Type::random(rng, records, 60);
        let (store, verify) = result.value(rng, "result");
        let result = result.name();
        caller += &format!("    {result} result = {name}({});\n{verify}", arguments.join(", "));
        callee += &format!("    {result} result;\n{store}    return result;\n");
        self.add_pair(name, &format!("{result} {name}({})", parameters.join(", ")), &caller, &callee);
    }

    fn add_pair(&mut self, name: &str, prototype: &str, caller_body: &str, callee_body: &str) {
        self.header += &format!("{prototype};\n\n");
        self.callee += &format!("{prototype}\n{{\n{callee_body}}}\n\n");
        self.caller += &format!("static void call_{name}(void)\n{{\n{caller_body}}}\n\n");
        self.main += &format!("    call_{name}();\n");
    }
}
