//! Functions with more live vectors than there are registers, across calls, loops and `alloca`.

use std::fmt::Write;

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated::{self, pick};
use crate::machine::Machine;
use crate::toolchain::{impossible, lacking_extension};

/// The names and sizes of the lanes. Those with a sign are only compared and shifted, so that nothing overflows.
const LANES: [(&str, usize); 4] = [("char", 1), ("short", 2), ("int", 4), ("long", 8)];

pub fn trials(machine: Machine) -> Vec<Trial> {
    let mut trials = generated::trials(machine, "vectors", 1..=8, |seed| program(seed, ""));
    if machine.architecture() == "x86_64" {
        let with_avx = |seed| {
            program(
                seed,
                ["-mavx2", "-mavx", "-mavx2 -fstack-protector-all", "-mavx2 -mstackrealign", "-msse4.1"]
                    [seed as usize % 5],
            )
        };
        trials.extend(match lacking_extension(["avx2"].into_iter()) {
            Some(lacking) => vec![impossible("wide-vectors", &lacking)],
            None => generated::trials(machine, "wide-vectors", 1..=15, with_avx),
        });
    }
    trials
}

struct Writer {
    rng: Rng,
    bytes: usize,
    /// How many vectors a function has.
    count: usize,
    has_intrinsics: bool,
}

fn program(seed: u64, flags: &str) -> String {
    let mut rng = Rng::with_seed(seed);
    let bytes = pick(&mut rng, if flags.contains("avx") { &[32, 32, 32, 64, 16] } else { &[16, 16, 32, 64, 8] });
    let mut writer = Writer { rng, bytes, count: 0, has_intrinsics: flags.contains("avx2") && bytes == 32 };
    let mut text = format!("//@ flags: -w {flags}\n#include <alloca.h>\n#include <stdio.h>\n#include <string.h>\n");
    text += if writer.has_intrinsics { "#include <immintrin.h>\n" } else { "" };
    for (name, size) in LANES {
        _ = writeln!(text, "typedef unsigned {name} U{size} __attribute__((vector_size({bytes})));");
        _ = writeln!(text, "typedef signed {name} S{size} __attribute__((vector_size({bytes})));");
    }
    _ = writeln!(text, "typedef float F __attribute__((vector_size({bytes})));\ntypedef U4 V;");
    text += "static V table[64];\nstatic double scale = 3;\n\
        static __attribute__((noinline)) V mix(V a, long n, V b) { return a * 3 + b + (unsigned)n; }\n\
        static __attribute__((noinline)) V many(V a, V b, V c, V d, V e, V f, V g, V h, V i, V j) { return a - b + c - d + e - f + g - h + (i ^ j); }\n\
        static __attribute__((noinline)) long plain(long a, double b) { char text[32]; return a + sprintf(text, \"%g\", b); }\n\
        static __attribute__((noinline)) void touch(V *p) { p[0] += p[1]; }\n\
        static inline V turn(V a, int n) { return a << n | a >> (32 - n); }\n";
    (0..6).for_each(|index| text += &writer.function(index));
    text += "int main(void) {\n    unsigned state = 1;\n\
        for (int i = 0; i < sizeof table; i++) ((unsigned char *)table)[i] = (state = state * 69069 + 1) >> 24;\n";
    (0..6).for_each(|index| _ = writeln!(text, "    printf(\"%lx\\n\", f{index}(table[{index}], 3));"));
    text + "}\n"
}

impl Writer {
    fn function(&mut self, index: usize) -> String {
        self.count = self.rng.usize(4..40);
        let mut text = format!(
            "__attribute__((noinline)) static long f{index}(V v0, int n) {{\n    long k = n;\n    double x = scale;\n"
        );
        (1..self.count).for_each(|number| _ = writeln!(text, "    V v{number} = table[{}];", self.rng.usize(..64)));
        text += pick(
            &mut self.rng,
            &[
                "    V room[2] = {v0, v1};\n",
                "    V room[n]; room[0] = v0, room[1] = v1;\n",
                "    V *room = (V *)((long)alloca(n * sizeof(V)) + sizeof(V) - 1 & -sizeof(V)); room[0] = v0, room[1] = v1;\n",
            ],
        );
        (0..self.rng.usize(10..40)).for_each(|_| text += &self.statement(2));
        (0..self.count).for_each(|number| _ = writeln!(text, "    room[0] = room[0] * 31 + v{number};"));
        text + "    for (int i = 0; i < sizeof(V) / 4; i++) k = k * 33u % 1000000007 + room[0][i];\n    return k + x;\n}\n"
    }

    fn variable(&mut self) -> String {
        format!("v{}", self.rng.usize(..self.count))
    }

    fn statement(&mut self, depth: u32) -> String {
        let (to, value, lane) = (self.variable(), self.value(2), self.rng.usize(..self.bytes / 4));
        let block = |this: &mut Self| (0..this.rng.usize(1..8)).map(|_| this.statement(depth - 1)).collect::<String>();
        match self.rng.u32(if depth == 0 { 2 } else { 0 }..16) {
            0 => format!("    for (int i = 0; i < n; i++) {{\n{}    }}\n", block(self)),
            1 => format!("    if ({to}[{lane}] & 4) {{\n{}    }} else {{\n{}    }}\n", block(self), block(self)),
            2 => format!("    {to} = mix({value}, k, {});\n", self.variable()),
            3 => format!("    {to} = many({});\n", Vec::from_iter((0..10).map(|_| self.variable())).join(", ")),
            4 => "    k = plain(k, x), x += k % 5;\n".to_owned(),
            5 => format!("    room[1] = {value}, touch(room), {to} ^= room[0];\n"),
            6 => format!("    {to}[{lane}] += k, k += ({value})[{lane}] & 255;\n"),
            7 => format!("    {to} = k & 1 ? {value} : {};\n", self.variable()),
            _ => format!("    {to} += {value};\n"),
        }
    }

    fn value(&mut self, depth: u32) -> String {
        if depth == 0 {
            return if self.rng.u32(..5) == 0 { format!("table[{}]", self.rng.usize(..64)) } else { self.variable() };
        }
        let (a, b, size) = (self.value(depth - 1), self.value(depth - 1), pick(&mut self.rng, &LANES).1);
        let (sign, lanes) = (pick(&mut self.rng, &["U", "S"]), self.bytes / size);
        let mut list =
            |limit: usize| Vec::from_iter((0..lanes).map(|_| self.rng.usize(..limit).to_string())).join(", ");
        let (indices, constants) = (list(2 * lanes), list(200));
        let text = match self.rng.u32(..if self.has_intrinsics { 14 } else { 10 }) {
            0..=2 => format!(
                "(U{size}){a} {} (U{size}){b}",
                pick(&mut self.rng, &["+", "-", "*", "&", "|", "^", "+ ~", "+ -"])
            ),
            3 => format!(
                "({sign}{size}){a} {} ({sign}{size}){b}",
                pick(&mut self.rng, &["==", "!=", "<", "<=", ">", ">="])
            ),
            4 => format!(
                "({sign}{size}){a} >> {}",
                pick(&mut self.rng, &["3", "7", "n", &format!("(({sign}{size}){b} & 7)")])
            ),
            5 => format!("__builtin_shuffle((U{size}){a}, (U{size}){b}, (U{size}){{{indices}}})"),
            6 => format!("(U{size}){a} {} (U{size}){{{constants}}}", pick(&mut self.rng, &["+", "^", "*"])),
            7 => format!("turn({a}, {}) + (unsigned)k", self.rng.u32(1..32)),
            8 => format!("__builtin_convertvector(-__builtin_convertvector((S4){a} >> 12, F) * 0.5f, S4)"),
            9 => format!("{a} / ({b} | 1)"),
            10 => format!(
                "_mm256_{}((__m256i){a}, (__m256i){b})",
                pick(&mut self.rng, &["sad_epu8", "shuffle_epi8", "packs_epi32", "madd_epi16", "max_epu8"])
            ),
            11 => format!("_mm256_permute2x128_si256((__m256i){a}, (__m256i){b}, {})", self.rng.u8(..)),
            12 => format!(
                "_mm256_cvtepu8_epi16(_mm_avg_epu8(_mm256_castsi256_si128((__m256i){a}), _mm256_extracti128_si256((__m256i){b}, 1)))"
            ),
            _ => format!("_mm256_i32gather_epi32((int *)table, (__m256i)({a} & 63), 4)"),
        };
        format!("(V)({text})")
    }
}
