//! `ccomp-test` as its users see it. The compiler under it is the reference compiler, or `sh` reading the test file
//! as a script where a compiler has to misbehave.

#![expect(unsafe_code, reason = "a signal is reset between fork and exec")]

use std::fs::{self, File};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use libtest_mimic::{Failed, Trial};
use rustix::process::{Pid, Signal, kill_process};

use crate::toolchain::{REFERENCE, in_scratch_folder};

struct Case {
    name: &'static str,
    files: &'static [(&'static str, &'static str)],
    /// They follow the path of the folder, and may override the compiler.
    options: &'static [&'static str],
    status: i32,
    /// Pieces of the output, or of `report.xml`.
    prints: &'static [&'static str],
}

const SUCCEEDS: &str = "int main(void) { return 0; }";
const RETURNS_3: &str = "int main(void) { return 3; }";
const INVALID: &str = "int main(void) { return missing; }";
const BOTH_STREAMS: &str = r#"#include <unistd.h>
int main(void) { write(1, "out\n", 4); write(2, "<err>\n", 6); }"#;
const USES_DIRECTIVES: &str = r#"//@ flags: -DSTATUS=7
//@ sources: part.c
//@ args: 'two words'
//@ stdin: x
//@ stdout: two words x 5
//@ stderr: aside
//@ status: 7
#include <stdio.h>
extern int five;
int main(int argc, char **argv) {
    printf("%s %c %d\n", argv[1], getchar(), five);
    fputs("an aside\n", stderr);
    return STATUS;
}"#;

const CASES: &[Case] = &[
    Case {
        name: "expectations-from-directives-and-files",
        files: &[
            ("directives.c", USES_DIRECTIVES),
            ("part.c", "int five = 5;"),
            ("separate.c", BOTH_STREAMS),
            ("separate.out", "out\n"),
            ("merged.c", BOTH_STREAMS),
            ("merged.c.expected", "out\n<err>\n"),
            ("aborts.c", "//@ status: SIGABRT\n#include <stdlib.h>\nint main(void) { abort(); }"),
            ("refused.c", "int main(void) { return missing; } //@ error: missing"),
            ("warned.c", "//@ warning(+1): careful\n#warning careful\nint main(void) { return 0; }"),
        ],
        options: &[],
        status: 0,
        prints: &["6 passed, 0 failed\n"],
    },
    Case {
        name: "kinds-of-failure",
        files: &[
            ("a.c", INVALID),
            ("b.c", RETURNS_3),
            ("c.c", BOTH_STREAMS),
            ("c.out", "<other>\n"),
            ("d.c", "int main(void) { return *(volatile int *)0; }"),
            ("e.c", "#include <stdio.h>\nint main(void) { for (;;) puts(\"again\"); }"),
            ("f.c", "//@ stdot: typo"),
            ("g.c", "int main(void) { return 0; } //@ error:"),
            ("h.c", "//@ error: missing\nint main(void) { return missing; }"),
        ],
        options: &["--max-output=5000", "--junit=report.xml"],
        status: 1,
        prints: &[
            "a.c: compile error\n",
            "b.c: wrong status\n    expected status 0, got status 3\n",
            "c.c: wrong output\n",
            "    -<other>\n    +out\n",
            "d.c: signal\n    expected status 0, got SIGSEGV\n",
            "e.c: too much output\n",
            "f.c: broken test\n    line 1: unknown directive 'stdot'",
            "g.c: not refused\n",
            "h.c: wrong diagnostics\n    missing: error \"missing\" on line 1\n",
            "0 passed, 8 failed\n",
            "tests=\"8\" failures=\"8\"",
            "-&lt;other&gt;",
        ],
    },
    Case {
        name: "misbehaving-compilers",
        files: &[("a.c", "kill -SEGV $$"), ("b.c", "exit 101"), ("c.c", "touch \"$3\"; exit 1"), ("d.c", "exit 0")],
        options: &["--compiler=sh", "--expect-error", "--exclude=/d.c"],
        status: 1,
        prints: &["ended with SIGSEGV", "ended with status 101", "left an output file", "compiler crash: 3\n"],
    },
    Case {
        name: "time-outs",
        files: &[
            ("a.c", "sleep 1000 & sleep 1000"),
            ("b.c", "printf '#!/bin/sh\\nsleep 1000 & sleep 1000' > \"$2\"; chmod +x \"$2\""),
        ],
        options: &["--compiler=sh", "--timeout=3", "--jobs=2"],
        status: 1,
        prints: &["a.c: compiler time-out\n", "b.c: time-out\n"],
    },
    Case {
        name: "against-another-compiler",
        files: &[("same.c", RETURNS_3), ("differs.c", "int main(void) { return N; }"), ("invalid.c", INVALID)],
        options: &["--against", REFERENCE, "--flags", "-DN=1", "--against-flags", "-DN=2"],
        status: 1,
        prints: &["expected status 2, got status 1", "invalid.c: gcc refuses it", "1 passed, 1 failed, 1 skipped\n"],
    },
    Case {
        name: "a-link-error-is-not-a-refusal",
        files: &[("invalid.c", INVALID), ("unlinked.c", "int f(void); int main(void) { return f(); }")],
        options: &["--expect-error"],
        status: 1,
        prints: &["unlinked.c: not refused", "1 passed, 1 failed\n"],
    },
    Case {
        name: "filter",
        files: &[("good.c", SUCCEEDS), ("bad.c", INVALID)],
        options: &["--filter=good.c", "--verbose"],
        status: 0,
        prints: &["PASS ./good.c\n1 passed, 0 failed\n"],
    },
    Case { name: "no-tests", files: &[("notes.txt", "")], options: &[], status: 2, prints: &["no tests found"] },
    Case { name: "missing-path", files: &[], options: &["absent"], status: 2, prints: &["cannot read absent"] },
    Case {
        name: "missing-compiler",
        files: &[("a.c", SUCCEEDS)],
        options: &["--compiler=./absent"],
        status: 2,
        prints: &["cannot run ./absent"],
    },
];

pub fn trials() -> Vec<Trial> {
    let cases = CASES.iter().map(|case| Trial::test(format!("runner/{}", case.name), || case.check()));
    let signals = [("SIGHUP", libc::SIGHUP), ("SIGINT", libc::SIGINT), ("SIGTERM", libc::SIGTERM)]
        .map(|(name, signal)| Trial::test(format!("runner/ended-by-{name}"), move || leaves_nothing_after(signal)));
    cases.chain(signals).collect()
}

/// The test's grandchild holds a pipe open, so the pipe ends in silence only if the grandchild is killed.
fn leaves_nothing_after(signal: libc::c_int) -> Result<(), Failed> {
    in_scratch_folder(|folder| {
        fs::write(folder.join("a.c"), "mktemp; (sleep 20; echo survived) > pipe & wait")?;
        fs::create_dir(folder.join("tmp"))?;
        Command::new("mkfifo").arg(folder.join("pipe")).status()?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_ccomp-test"));
        command.current_dir(folder).args(["a.c", "--compiler=sh"]).env("TMPDIR", folder.join("tmp"));
        // The suite itself may have been started with the signal ignored.
        let heed_signal = move || {
            // SAFETY: the default action runs none of this program's code.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
            Ok(())
        };
        // SAFETY: `signal` is safe between fork and exec.
        let mut runner = unsafe { command.pre_exec(heed_signal) }.spawn()?;
        let pipe = File::open(folder.join("pipe"));
        kill_process(Pid::from_child(&runner), Signal::from_named_raw(signal).expect("a signal"))?;
        let status = runner.wait()?;
        let said = io::read_to_string(pipe?)?;
        let left = fs::read_dir(folder.join("tmp"))?.count();
        if status.signal() != Some(signal) || !said.is_empty() || left != 0 {
            return Err(format!("the runner ended with {status} and left {left} files; the test said {said:?}").into());
        }
        Ok(())
    })
}

impl Case {
    fn check(&self) -> Result<(), Failed> {
        in_scratch_folder(|folder| {
            for (name, text) in self.files {
                fs::write(folder.join(name), text)?;
            }
            let mut command = Command::new(env!("CARGO_BIN_EXE_ccomp-test"));
            command.current_dir(folder).args([".", "--compiler", REFERENCE]).args(self.options);
            let output = command.output()?;
            let report = fs::read(folder.join("report.xml")).unwrap_or_default();
            let printed = String::from_utf8([output.stdout, output.stderr, report].concat())?;
            if output.status.code() != Some(self.status) {
                return Err(format!("expected status {}, got {}:\n{printed}", self.status, output.status).into());
            }
            match self.prints.iter().find(|piece| !printed.contains(*piece)) {
                Some(piece) => Err(format!("{piece:?} is missing from:\n{printed}").into()),
                None => Ok(()),
            }
        })
    }
}
