//! Random programs that use the same storage under one type after another, as C allows (C17 6.5p6).
//!
//! The generator knows where each pointer points and what each byte was last stored as, so every read is defined.

use fastrand::Rng;
use libtest_mimic::Trial;

use crate::generated::{self, pick};
use crate::machine::Machine;

const FUNCTIONS: usize = 6;
const BYTES: usize = 512;
/// The value of the parameter `n`, which is enough for a vector loop.
const COUNT: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Scalar {
    name: &'static str,
    size: usize,
}

const SCALARS: [Scalar; 5] = [
    Scalar { name: "short", size: 2 },
    Scalar { name: "int", size: 4 },
    Scalar { name: "float", size: 4 },
    Scalar { name: "long", size: 8 },
    Scalar { name: "double", size: 8 },
];

pub fn trials(machine: Machine) -> Vec<Trial> {
    generated::trials(machine, "retyping", 1..=12, program)
}

fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut text = "void *calloc(unsigned long, unsigned long), *memcpy(void *, const void *, unsigned long);\n\
                    int printf(const char *, ...);\n\
                    #define MIX(value) (hash = hash * 31 + (unsigned long)(value))\n"
        .to_owned();
    let mut calls = String::new();
    for index in 0..FUNCTIONS {
        let (offsets, bits) = ([0, pick(&mut rng, &[0, 0, 8]), pick(&mut rng, &[0, 8, 16])], rng.u8(..));
        let mut generator = Generator { rng: rng.fork(), offsets, bits, types: vec![None; BYTES] };
        let body: String = (0..rng.u8(4..14)).map(|_| format!("    {}\n", generator.statement())).collect();
        text += &format!(
            "\n__attribute__((noinline)) unsigned long f{index}(void *p0, void *p1, void *p2, int n, int bits)\n\
             {{\n    unsigned long hash = 0;\n{body}    return hash;\n}}\n"
        );
        let [_, second, third] = offsets;
        calls += &format!(
            "    memory = calloc({BYTES}, 1);\n    hash = f{index}(memory, memory + {second}, memory + {third}, {COUNT}, {bits});\n\
             \x20   for (int i = 0; i < {BYTES}; i++) MIX(memory[i]);\n    printf(\"%lx\\n\", hash);\n"
        );
    }
    format!("{text}\nint main(void)\n{{\n    unsigned char *volatile memory;\n    unsigned long hash;\n{calls}}}\n")
}

/// An element of an array that starts at one of the three pointers.
#[derive(Clone, Copy)]
struct Element {
    ty: Scalar,
    pointer: usize,
    index: usize,
}

impl Element {
    fn spelt(self, plus: &str) -> String {
        format!("(({} *)p{})[{plus}{}]", self.ty.name, self.pointer, self.index)
    }
}

#[derive(Clone, Copy)]
enum Step {
    Store(Element),
    Load(Element),
    Convert { to: Element, from: Element },
}

struct Generator {
    rng: Rng,
    /// Where in the block each pointer points.
    offsets: [usize; 3],
    /// The value of the parameter that conditions test.
    bits: u8,
    /// The effective type of each byte.
    types: Vec<Option<Scalar>>,
}

impl Generator {
    fn statement(&mut self) -> String {
        loop {
            let statement = match self.rng.u8(..12) {
                0..5 => self.steps(1, ""),
                5 => self.conditional(),
                6..9 => self.steps(COUNT, "i + ").map(|body| format!("for (int i = 0; i < n; i++) {{ {body} }}")),
                9 => {
                    let element = self.element();
                    let (size, place) = (element.ty.size, element.spelt(""));
                    Some(format!("{{ unsigned long bytes = 0; memcpy(&bytes, &{place}, {size}); MIX(bytes); }}"))
                }
                _ => Some(self.local_array()),
            };
            if let Some(statement) = statement {
                return statement;
            }
        }
    }

    fn conditional(&mut self) -> Option<String> {
        let (bit, before) = (1 << self.rng.u8(..8), self.types.clone());
        let body = self.steps(1, "")?;
        if self.bits & bit == 0 {
            self.types = before;
        }
        Some(format!("if (bits & {bit}) {{ {body} }}"))
    }

    fn element(&mut self) -> Element {
        Element { ty: pick(&mut self.rng, &SCALARS), pointer: self.rng.usize(..3), index: self.rng.usize(..3) }
    }

    /// One or two steps, run for `rounds` successive elements. `None` if one of them would read the wrong type.
    fn steps(&mut self, rounds: usize, counter: &str) -> Option<String> {
        let count = self.rng.u8(1..=2);
        let steps: Vec<Step> = (0..count)
            .map(|_| match self.rng.u8(..12) {
                0 => Step::Store(self.element()),
                1..6 => Step::Load(self.element()),
                _ => Step::Convert { to: self.element(), from: self.element() },
            })
            .collect();
        let mut types = self.types.clone();
        for (round, &step) in (0..rounds).flat_map(|round| steps.iter().map(move |step| (round, step))) {
            let bytes = |element: Element| {
                let start = self.offsets[element.pointer] + (element.index + round) * element.ty.size;
                start..start + element.ty.size
            };
            if let Step::Load(from) | Step::Convert { from, .. } = step {
                types[bytes(from)].iter().all(|&ty| ty == Some(from.ty)).then_some(())?;
            }
            if let Step::Store(to) | Step::Convert { to, .. } = step {
                types[bytes(to)].fill(Some(to.ty));
            }
        }
        self.types = types;
        let spell = |step: &Step| match step {
            Step::Store(to) => format!("{} = {counter}{};", to.spelt(counter), self.rng.u8(1..)),
            Step::Load(from) => format!("MIX({});", from.spelt(counter)),
            Step::Convert { to, from } => format!("{} = {};", to.spelt(counter), from.spelt(counter)),
        };
        Some(steps.iter().map(spell).collect::<Vec<_>>().join(" "))
    }

    /// Successive blocks of this kind share their stack space.
    fn local_array(&mut self) -> String {
        let (ty, value) = (pick(&mut self.rng, &SCALARS), self.rng.u8(1..));
        let length = pick(&mut self.rng, &[96, 256, 256]) / ty.size;
        let fill = match self.rng.bool() {
            true => format!("for (int i = 0; i < {length}; i++) a[i] = i + n;"),
            false => format!("for ({} *p = a; p < a + {length}; p++) *p = n + {value};", ty.name),
        };
        let poke = pick(&mut self.rng, &["", "a[0] = 7;", "a[1] = bits;"]);
        let index = pick(&mut self.rng, &["0", "0", "1", "bits & 7"]);
        format!("{{ {} a[{length}]; {fill} {poke} MIX(a[{index}]); MIX(a[n & 7]); }}", ty.name)
    }
}
