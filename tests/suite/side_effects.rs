//! Random expressions with side effects in their midst: in the targets of structure assignments, and in statement
//! expressions that jump, call `setjmp` or run cleanups while other operands wait. No result depends on the order of
//! evaluation.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated::{self, pick};
use crate::machine::Machine;

const FUNCTIONS: usize = 6;

const PRELUDE: &str = r#"//@ flags: -w
#include <setjmp.h>
int printf(const char *, ...);
#define OPAQUE __attribute__((noinline))

typedef struct { long first; char rest[SIZE]; long last; } record;
record source, middle, targets[64];
int effects, used;

OPAQUE long same(long x) { effects++; return x; }
OPAQUE double real(double x) { effects++; return x; }
OPAQUE long both(long a, double b, long c) { return a * 3 + (long)b * 5 + c; }
OPAQUE record make(long x) { record r = {x, {1}, ~x}; return r; }
OPAQUE long total(record a, long between, record b) { return a.first + 2 * a.last + between + 3 * b.first; }
OPAQUE record *next_target(void) { source.first++, source.last--; return &targets[used++ % 64]; }
OPAQUE void escape(jmp_buf to, double busy) { effects += busy == -0.5; longjmp(to, 1); }
OPAQUE void spoil(record *r) { r->first = r->last = -1; effects++; }
"#;

pub fn trials(machine: Machine) -> Vec<Trial> {
    generated::trials(machine, "side_effects", 1..=8, program)
}

fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), names: 0 };
    let size = pick(&mut generator.rng, &["0", "8", "40", "200"]);
    let (mut text, mut calls) = (PRELUDE.replace("SIZE", size), String::new());
    for index in 0..FUNCTIONS {
        let statements: String = (0..2).map(|_| format!("    {}\n", generator.statement())).collect();
        text += &format!(
            "\nOPAQUE long f{index}(const long x)\n{{\n    volatile long sum = 0;\n{statements}    return sum;\n}}\n"
        );
        calls += &format!(
            "    for (long x = 0; x < 2; x++) printf(\"%ld \", f{index}(x));\n    printf(\"%d\\n\", effects);\n"
        );
    }
    format!("{text}\nint main(void)\n{{\n{calls}}}\n")
}

struct Generator {
    rng: Rng,
    /// Numbers the names that statement expressions declare, so that none hides another.
    names: u32,
}

impl Generator {
    fn statement(&mut self) -> String {
        let agrees = "sum += 1000 * (targets[(used - 1) % 64].first == middle.first);";
        match self.rng.u8(..8) {
            0 => format!("*next_target() = middle = source; {agrees}"),
            1 => format!("*next_target() = (same(x), middle = x ? source : make(4)); {agrees}"),
            2 => format!("{{ record own; *next_target() = own = source; middle = own; }} {agrees}"),
            _ => format!("{{ long value = {}; sum += value; }}", self.integer(3)),
        }
    }

    /// Values stay small enough to be exact as a `double`.
    fn integer(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return pick(&mut self.rng, &["x", "7", "same(x)", "same(x + 2)", "(long)real(x * 3)"]).to_owned();
        };
        self.names += 1;
        let (n, a) = (self.names, self.integer(depth));
        match self.rng.u8(..11) {
            0 => format!("({a} + {})", self.integer(depth)),
            1 => format!("(long)({a} * 1.5 + {})", self.integer(depth)),
            2 => format!("both({a}, real(x) * 2, {})", self.integer(depth)),
            3 => format!("total({}, {a}, {})", self.record(depth), self.record(depth)),
            4 => format!("({a} - {}.last)", self.record(depth)),
            5 | 6 => format!(
                "({{ jmp_buf back{n}; volatile long v{n} = {a}; \
                 if (!setjmp(back{n})) escape(back{n}, real(1) * real(2) + real(3) * real(x)); else v{n} += 2; v{n}; }})"
            ),
            7 | 8 => format!(
                "({{ __label__ odd, even, done; long v{n} = {a}; goto *(v{n} & 1 ? &&odd : &&even); \
                 odd: v{n} += 3; goto done; even: v{n} -= 4; done: v{n}; }})"
            ),
            9 => format!(
                "({{ long v{n} = 0; for (int i{n} = 0; ; i{n}++) {{ long room{n}[x + 1]; room{n}[x] = {a}; \
                 if (i{n} == 0) continue; v{n} = room{n}[x]; break; }} v{n}; }})"
            ),
            _ => format!("(x ? {a} : {})", self.integer(depth)),
        }
    }

    fn record(&mut self, depth: u32) -> String {
        self.names += 1;
        let (n, a) = (self.names, self.integer(depth));
        match self.rng.u8(..5) {
            0 => format!("make({a})"),
            1 => format!("(record){{.first = {a}, .last = x}}"),
            2 => format!("({{ __attribute__((cleanup(spoil))) record r{n} = make({a}); r{n}; }})"),
            3 => format!("({{ record r{n}, s{n} = make({a}); r{n} = s{n} = make(s{n}.last); }})"),
            _ => format!("(x ? make({a}) : ({{ record r{n} = make(2); r{n}.last++; r{n}; }}))"),
        }
    }
}
