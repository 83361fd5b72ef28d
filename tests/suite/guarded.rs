//! Random loops around code that faults, traps or raises a floating exception if it runs when its guard is false.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated::{self, pick};
use crate::machine::Machine;

const FUNCTIONS: usize = 10;

/// Each function runs twice: with `ok` and harmless operands, and without `ok` and with harmful ones.
const PRELUDE: &str = r#"//@ flags: -w -lm
#include <fenv.h>
int printf(const char *, ...);
double sqrt(double);

int never_set, table[4] = {1, 2, 3, 4}, values[24] = {3, 0, 1, 4, 1, 0, 5, 9, 2, 6, 5, 3, 5, 8, 9, 7};
extern int absent __attribute__((weak));
volatile int observed;
__attribute__((const, noinline)) static int without_arguments(void) { return 64 / never_set; }
__attribute__((const, noinline)) static int with_argument(int d) { return 64 / d; }
__attribute__((noinline)) static int opaque(int x) { observed = x; return x; }

#define PARAMETERS int *a, int n, int ok, int divisor, int dividend, int *pointer, long index, double zero, double huge
static void run(double (*volatile function)(PARAMETERS))
{
    double harmless = function(values, 16, 1, 4, 40, table, 2, 4, 16);
    feclearexcept(FE_ALL_EXCEPT);
    volatile double harmful = function(values, 16, 0, 0, -2147483647 - 1, 0, 1L << 40, 0, 1e300);
    int raised = fetestexcept(FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW);
    printf("%g %g %d\n", harmless, harmful, raised);
}
"#;

const HAZARDS: [&str; 17] = [
    "1000 / divisor",
    "1000u % (unsigned)divisor",
    "dividend / (divisor - 1)",
    "(int)((__int128)dividend / divisor)",
    "*pointer",
    "pointer[1]++ * 0",
    "table[index]",
    "with_argument(divisor)",
    "(never_set ? without_arguments() : 1)",
    "(&absent ? absent : 1)",
    "1.0 / zero",
    "zero / zero",
    "(float)1 / (float)zero",
    "huge * huge",
    "(float)huge",
    "(int)huge",
    "sqrt(zero - 3.75)",
];

/// `@` stands for the hazard.
const GUARDS: [&str; 12] = [
    "if (ok) sum += @;",
    "if (a[i] && ok) sum += @; else sum += a[i];",
    "sum += ok ? @ : a[i];",
    "sum += ok && @ > 1;",
    "sum += a[i]; if (!ok) continue; sum += @;",
    "if (!ok && i == 0) break; sum += @;",
    "if (!ok) return sum; sum += @;",
    "for (int j = 0; j < ok * n; j++) sum += @;",
    "for (int left = ok; left; left--) sum += a[i] + @;",
    "switch (ok + a[i] * 2) { case 1: case 3: case 7: case 11: sum += @; break; case 2: sum++; }",
    "if (opaque(ok)) sum += @;",
    "if (__builtin_expect(ok, 1)) { if (a[i] > 2) sum -= @; }",
];

/// `@` stands for the body.
const LOOPS: [&str; 5] = [
    "for (int i = 0; i < n; i++) { @ }",
    "for (int i = 0; i < 3; i++) { @ }",
    "for (int k = 0; k < n; k++) for (int i = 0; i <= k; i++) { @ }",
    "{ int i = -1; do { i++; @ } while (i < n); }",
    "for (int i = 0; i < n; i++) { a[20] += i; a[20] -= i; @ }",
];

pub fn trials(machine: Machine) -> Vec<Trial> {
    generated::trials(machine, "guarded", 1..=8, program)
}

fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (mut text, mut calls) = (PRELUDE.to_owned(), String::new());
    for index in 0..FUNCTIONS {
        let loops: String = (0..rng.u8(1..=2)).map(|_| format!("    {}\n", guarded_loop(&mut rng))).collect();
        let sum = pick(&mut rng, &["double", "double", "long"]);
        text += &format!("\nstatic double f{index}(PARAMETERS)\n{{\n    {sum} sum = 0;\n{loops}    return sum;\n}}\n");
        calls += &format!("    run(f{index});\n");
    }
    format!("{text}\nint main(void)\n{{\n{calls}}}\n")
}

fn guarded_loop(rng: &mut Rng) -> String {
    let hazard = pick(rng, &HAZARDS);
    let statement = pick(rng, &GUARDS).replace('@', &format!("({hazard})"));
    pick(rng, &LOOPS).replace('@', &statement)
}
