//! Random loops over arrays must compute what the reference compiler's do, for any length and any overlap of the arrays.
//! Their shapes are those that the optimiser vectorises, reduces in strength or carries values round, and near misses of them.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated;
use crate::machine::Machine;

const LOOPS: usize = 60;

const PRELUDE: &str = r#"#include <stdio.h>

static unsigned long hash, state = 1;
static unsigned next(void) { return (state = state * 6364136223846793005 + 1442695040888963407) >> 33; }

static void mix(const void *value, int size)
{
    for (int i = 0; i < size; i++)
        hash = hash * 1099511628211 ^ ((const unsigned char *)value)[i];
}

/* The arrays are sometimes far apart, and sometimes a few elements. A NaN may have any bits. */
#define RUN(T, loop) { \
    static T memory[2000]; \
    for (int round = 0; round < 60; round++) { \
        for (int i = 0; i < 2000; i++) \
            memory[i] = (T)0.5 ? (T)((int)(next() % 64) - 30) / 8 : (T)(round % 3 ? next() * state : next() % 4); \
        int spread = round % 4 == 0 ? 700 : round % 4 == 1 ? 40 : 7; \
        T *a = memory + 450 + next() % spread, *b = memory + 450 + next() % spread; \
        T *c = memory + 450 + next() % (round % 8 < 4 ? spread : 700); \
        int start = next() % 3 ? 0 : next() % 20, count = next() % 100; \
        T total = loop(a, b, c, memory[round], start, count); \
        if (total == total) \
            mix(&total, sizeof total); \
        for (int i = 0; i < 2000; i++) \
            if (memory[i] == memory[i]) \
                mix(&memory[i], sizeof total); \
    } \
    printf("%s %lx\n", #loop, hash); \
}
"#;

const UNSIGNED: [&str; 4] = ["unsigned char", "unsigned short", "unsigned", "unsigned long"];
const SIGNED: [&str; 4] = ["signed char", "short", "int", "long"];
const FLOATS: [&str; 2] = ["float", "double"];

/// Each gives `i` its values. The narrow counters wrap on the way.
const HEADERS: [&str; 16] = [
    "for (int i = start; i < count; i++)",
    "for (int i = start; i <= count; i++)",
    "for (int i = start - 9; i < 64; i++)",
    "for (unsigned i = start; i < count; i++)",
    "for (long i = start; count > i; i++)",
    "for (unsigned long i = start; i != start + count; i++)",
    "for (int i = count; i > start; i--)",
    "for (int i = 0; count-- > 0; a++, b++, c++)",
    "for (unsigned char i = 190 + start; count; count--, i++)",
    "for (signed char i = 70 + start; i != (signed char)(90 + count); i++)",
    "for (int i = 0, left = count; left >= 0; i++, left -= 2)",
    "for (int i = 0; i < count; i += 1 + (start & 1))",
    "for (int i = count; i >= 0; i--)",
    "for (int i = start; i < 90; i += 3)",
    "for (unsigned i = count; i > start; i--)",
    "for (int i = 0; i < count && a[1] != k; a++, b += 2, i++)",
];

pub fn trials(machine: Machine) -> Vec<Trial> {
    generated::trials(machine, "loops", 1..=6, program)
}

/// Signed elements come only with `-fwrapv`.
fn program(seed: u64) -> String {
    let wraps = seed % 2 == 1;
    let types = [&UNSIGNED[..], &FLOATS, if wraps { &SIGNED } else { &[] }].concat();
    let mut rng = Rng::with_seed(seed);
    let (mut program, mut calls) =
        (format!("//@ flags: -w{}\n{PRELUDE}", if wraps { " -fwrapv" } else { "" }), String::new());
    for index in 0..LOOPS {
        let element = types[rng.usize(..types.len())];
        let mut generator = Generator { rng: rng.fork(), element, wraps };
        let (header, body) = (generator.pick(&HEADERS), generator.body());
        program += &format!(
            "\n#define T {element}\n__attribute__((noinline)) T loop{index}(T *a, T *b, T *c, T k, int start, int count)\n\
             {{\n    T total = k;\n    {header} {{\n{body}    }}\n    return total;\n}}\n#undef T\n"
        );
        calls += &format!("    RUN({element}, loop{index})\n");
    }
    format!("{program}\nint main(void)\n{{\n{calls}}}\n")
}

struct Generator {
    rng: Rng,
    element: &'static str,
    wraps: bool,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn is_floating(&self) -> bool {
        FLOATS.contains(&self.element)
    }

    fn body(&mut self) -> String {
        (0..self.rng.u8(1..=2)).map(|_| format!("        {};\n", self.statement())).collect()
    }

    fn statement(&mut self) -> String {
        let operator = match self.is_floating() {
            true => self.pick(&["+=", "-="]),
            false => self.pick(&["+=", "-=", "^=", "|=", "&="]),
        };
        let depth = self.rng.u32(..3);
        match self.rng.u8(..12) {
            0..3 => format!("total {operator} {}", self.value(depth)),
            3 => format!("if ({} > k) {} {operator} {}", self.place(), self.place(), self.value(0)),
            4..7 => format!("{} {operator} {}", self.place(), self.value(depth)),
            _ => format!("{} = {}", self.place(), self.value(depth)),
        }
    }

    fn place(&mut self) -> String {
        let array = self.pick(&["a", "b", "c"]);
        match self.rng.u8(..12) {
            0 => format!("{array}[{}]", self.rng.u8(..30)),
            1 | 2 => format!("{array}[i + {}]", self.rng.u8(..18)),
            3 => format!("{array}[i + start]"),
            4 => format!("{array}[(long)i - 1]"),
            5 => format!("{array}[{}]", self.pick(&["i * 3 + start", "2 + i * (start & 3)", "count - (int)i - 1"])),
            _ => format!("{array}[i]"),
        }
    }

    fn value(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.u8(..20) {
                0..4 => self.pick(&["k", "(T)3", "(T)i", "(T)(i * 5 + start)", "(T)(i / 4 + i % 7)"]).to_owned(),
                4 => "total".to_owned(),
                _ => self.place(),
            };
        };
        let (left, right) = (self.value(depth), self.value(depth));
        let comparison = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match (self.rng.u8(..10), self.is_floating()) {
            (0, _) => format!("(-{left})"),
            (1, _) => format!("({left} {comparison} {right})"),
            (2, _) => format!(
                "({{ T x = {left}, y = {right}; x {comparison} y ? {}; }})",
                self.pick(&["x : y", "y : x", "k : x"])
            ),
            (_, true) => format!("({left} {} {right})", self.pick(&["+", "-", "*", "/ (T)3 +"])),
            (3, _) => {
                format!("((T){left} {} {})", self.pick(&[">>", "* 1u <<"]), self.pick(&["1", "7", "9", "(k & 7)"]))
            }
            (4, _) => format!("(~{left})"),
            _ => {
                let product = if self.wraps { "*" } else { "* 1u *" };
                format!("({left} {} {right})", self.pick(&["+", "-", "&", "|", "^", product]))
            }
        }
    }
}
