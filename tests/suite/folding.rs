//! Random constant expressions must have one type and value, however they are evaluated: in a static initialiser,
//! by the optimiser, at run time from volatile operands, and by the reference compiler.
//!
//! Undefined behaviour is avoided by construction, and signed overflow is defined by `-fwrapv`.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated;
use crate::machine::Machine;

const EXPRESSIONS: usize = 80;
const DEPTH: u32 = 3;

const PRELUDE: &str = r#"//@ flags: -w -fwrapv
#include <stdio.h>

#define CONSTANT(x) (x)
#define OPAQUE(x) ((__typeof__(x))(volatile __typeof__(x)){x})
#define TYPE(x) _Generic((x), _Bool: "bool", char: "char", signed char: "schar", unsigned char: "uchar", \
    short: "short", unsigned short: "ushort", int: "int", unsigned: "uint", long: "long", unsigned long: "ulong", \
    long long: "llong", unsigned long long: "ullong", float: "float", double: "double", long double: "ldouble")

static int failed;

/* long double holds every value of every type here exactly. */
static void check(int line, const char *type, long double folded, long double optimised, long double computed)
{
    if (computed != computed) {
        printf("%d: %s nan %d %d\n", line, type, folded != folded, optimised != optimised);
        return;
    }
    printf("%d: %s %La\n", line, type, computed);
    if (folded != computed || optimised != computed || !__builtin_signbit(folded) != !__builtin_signbit(computed)) {
        printf("%d: folded to %La, optimised to %La\n", line, folded, optimised);
        failed = 1;
    }
}

#define CHECK(E) { \
    static const __typeof__(E(CONSTANT)) folded = E(CONSTANT); \
    check(__LINE__, TYPE(E(CONSTANT)), folded, E(CONSTANT), E(OPAQUE)); \
}

int main(void)
{
"#;

const INTEGERS: [&str; 12] = [
    "_Bool",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
];
const FLOATS: [&str; 3] = ["float", "double", "long double"];

pub fn trials(machine: Machine) -> Vec<Trial> {
    generated::trials(machine, "folding", 1..=8, program)
}

fn program(seed: u64) -> String {
    let mut generator = Generator(Rng::with_seed(seed));
    let mut program = PRELUDE.to_owned();
    for index in 0..EXPRESSIONS {
        program += &format!("#define E{index}(L) {}\n    CHECK(E{index})\n", generator.arithmetic(DEPTH));
    }
    program + "    return failed;\n}\n"
}

/// Writes expressions in which each literal is wrapped in the macro `L`.
struct Generator(Rng);

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        if self.0.u8(..4) == 0 { self.floating(depth) } else { self.integer(depth) }
    }

    fn integer(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.integer_literal() };
        let left = self.integer(depth);
        match self.0.u8(..14) {
            0 => format!("({}{left})", self.pick(&["-", "~", "!", "+"])),
            1 | 2 => format!("(({}){left})", self.pick(&INTEGERS)),
            3 => format!("({} ? {left} : {})", self.arithmetic(depth), self.integer(depth)),
            // The divisor is even and not zero, so it is never -1 either.
            4 | 5 => format!("({left} {} (({} | 2) & ~1))", self.pick(&["/", "%"]), self.integer(depth)),
            6 | 7 => {
                let count = format!("({} & (sizeof(+{left}) * 8 - 1))", self.integer(depth));
                format!("({left} {} {count})", self.pick(&["<<", ">>"]))
            }
            8 | 9 => {
                let operator = self.pick(&["<", "<=", ">", ">=", "==", "!=", "&&", "||"]);
                format!("({} {operator} {})", self.arithmetic(depth), self.arithmetic(depth))
            }
            10 => {
                let ranges = [("short", "-3e4", "3e4"), ("unsigned", "-1", "4.2e9"), ("unsigned long", "-1", "1.8e19")];
                let (target, low, high) = ranges[self.0.usize(..ranges.len())];
                let value = self.floating(depth);
                format!("(({target})({value} > {low} && {value} < {high} ? {value} : 1))")
            }
            _ => format!("({left} {} {})", self.pick(&["+", "-", "*", "&", "|", "^"]), self.integer(depth)),
        }
    }

    fn floating(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.floating_literal() };
        let left = self.floating(depth);
        match self.0.u8(..8) {
            0 => format!("(-{left})"),
            1 | 2 => format!("(({}){})", self.pick(&FLOATS), self.arithmetic(depth)),
            3 => format!("({} ? {left} : {})", self.arithmetic(depth), self.arithmetic(depth)),
            4 => format!("({} / {})", self.arithmetic(depth), self.floating_literal()),
            _ => format!("({left} {} {})", self.pick(&["+", "-", "*"]), self.arithmetic(depth)),
        }
    }

    fn integer_literal(&mut self) -> String {
        let edge = 1u64.checked_shl([7, 8, 15, 16, 31, 32, 63, 64][self.0.usize(..8)]).unwrap_or(0);
        let value = match self.0.u8(..3) {
            0 => self.0.u64(..10),
            1 => edge.wrapping_add_signed(self.0.i64(-2..=1)),
            _ => self.0.u64(..) >> self.0.u32(..64),
        };
        let digits = match self.0.u8(..3) {
            0 if i64::try_from(value).is_ok() => format!("{value}"),
            1 => format!("0{value:o}"),
            _ => format!("{value:#x}"),
        };
        let cast = if self.0.u8(..3) == 0 { format!("({})", self.pick(&INTEGERS)) } else { String::new() };
        format!(
            "L({cast}{}{digits}{})",
            self.pick(&["", "", "-"]),
            self.pick(&["", "", "", "u", "l", "ul", "ll", "ull"])
        )
    }

    /// Never zero, so that it can be a divisor.
    fn floating_literal(&mut self) -> String {
        let digits = match self.0.u8(..3) {
            0 => format!("{}.5", self.0.u8(..)),
            1 => format!("{}.{}e{}", self.0.u8(1..10), self.0.u64(..), self.0.i8(-20..20)),
            _ => format!("0x1.{:x}p{}", self.0.u64(..), self.0.i8(-30..66)),
        };
        format!("L({}{digits}{})", self.pick(&["", "", "-"]), self.pick(&["", "f", "L"]))
    }
}
