//! Writes the program that calls some intrinsics, from their prototypes alone.

use std::fmt::Write;

use fastrand::Rng;

/// These give something else on every run, or change the processor's state. They are compiled here, and
/// tests/x86_64/processor-intrinsics.c runs those that a process may.
const UNREPEATABLE: &str =
    "rdtsc rdpmc rdrand rdseed rdpid undefined monitor mwait csr xgetbv xsave xrstor base_u eflags";

const CONSTANTS: [i64; 10] = [0, 1, 7, 16, 31, 33, 64, 0xaa, 0x5a5a_3c3c, -1];

/// Of the values of one immediate.
const MAX_TRIED: u64 = 12;

#[derive(Clone)]
pub struct Intrinsic {
    pub extensions: String,
    pub name: String,
    result: String,
    parameters: Vec<String>,
}

impl Intrinsic {
    /// A line of `--list-intrinsics`.
    pub fn parse(line: &str) -> Option<Self> {
        let (extensions, prototype) = line.strip_suffix(')')?.split_once('\t')?;
        let (head, parameters) = prototype.split_once('(')?;
        let (result, name) = head.rsplit_once(' ')?;
        let parameters = parameters.split(", ").filter(|ty| !ty.is_empty()).map(str::to_owned).collect();
        Some(Self { extensions: extensions.to_owned(), name: name.to_owned(), result: result.to_owned(), parameters })
    }

    fn is_repeatable(&self) -> bool {
        !UNREPEATABLE.split(' ').any(|part| self.name.contains(part))
    }

    /// The values to try, if the parameter must be constant.
    fn immediates(&self, ty: &str, rng: &mut Rng) -> Option<Vec<i64>> {
        let most = if self.name == "_mm_prefetch" && ty == "int" { Some("3") } else { ty.strip_prefix("0..") };
        Some(match most.map(|most| most.parse::<i64>().expect("a number")) {
            // Every truth table takes another path, and every predicate is another comparison.
            Some(most) if most < 32 || self.name.ends_with("m_ternarylogic_epi32") => (0..=most).collect(),
            Some(most) => [0, 1, 4, 8, 17, most]
                .into_iter()
                .chain((6..MAX_TRIED).map(|_| rng.i64(..=most).rem_euclid(most)))
                .collect(),
            None if ty.contains('|') => ty.split('|').map(|value| value.parse().expect("a number")).collect(),
            None => return None,
        })
    }

    /// The size of the lanes, if the parameter at `index` holds the indices of a gather.
    fn index_bytes(&self, index: usize) -> Option<usize> {
        let pointer = self.parameters.iter().position(|ty| ty == "void *").filter(|_| self.name.contains("gather"))?;
        let place = if self.name.starts_with("_mm512") { pointer - 1 } else { pointer + 1 };
        (index == place).then_some(if self.name.contains("i32gather") { 4 } else { 8 })
    }

    fn operand(&self, index: usize, ty: &str) -> String {
        let name = format!("a{index}");
        let filling = match ty {
            "void *" => {
                let earlier = self.parameters[..index].iter().filter(|other| *other == ty).count();
                return format!("void *{name} = place({earlier});");
            }
            _ if let Some(lane) = self.index_bytes(index) => format!("indices(&{name}, sizeof {name}, {lane})"),
            "float" | "__m128" | "__m256" | "__m512" => format!("floats(&{name}, sizeof {name}, 4)"),
            "double" | "__m128d" | "__m256d" | "__m512d" => format!("floats(&{name}, sizeof {name}, 8)"),
            _ if self.scans_bits() => format!("integers(&{name}, sizeof {name}), {name} |= !{name}"),
            _ => format!("integers(&{name}, sizeof {name})"),
        };
        format!("{ty} {name}; {filling};")
    }

    /// These have no result for zero.
    fn scans_bits(&self) -> bool {
        ["_bit_scan", "__bsf", "__bsr"].iter().any(|start| self.name.starts_with(start))
    }

    fn call(&self, arguments: &[String]) -> String {
        let call = format!("{}({})", self.name, arguments.join(", "));
        // The upper part of a widening cast holds anything.
        let size = if self.name.contains("_cast") { "sizeof r < sizeof a0 ? sizeof r : sizeof a0" } else { "sizeof r" };
        let memory = if self.parameters.iter().any(|ty| ty == "void *") { " note(memory + 192, 704);" } else { "" };
        match self.result.as_str() {
            "void" => format!("    {call};{memory}\n"),
            result => format!(
                "    {{ __auto_type r = {call}; note(&r, {size}); _Static_assert(sizeof r == sizeof({result})); }}{memory}\n"
            ),
        }
    }

    /// The first call has variables wherever it may. The others also have constants for the integers.
    fn test(&self, rng: &mut Rng) -> String {
        let immediates = Vec::from_iter(self.parameters.iter().map(|ty| self.immediates(ty, rng)));
        let is_integer =
            |ty: &str| ["char", "short", "int", "long"].iter().any(|name| ty.ends_with(name)) && !self.scans_bits();
        let usual = if self.parameters.iter().any(|ty| is_integer(ty)) { 4 } else { 1 };
        let mut text = format!("void test{}(void) {{\n", self.name);
        for (index, ty) in self.parameters.iter().enumerate().filter(|&(index, _)| immediates[index].is_none()) {
            _ = writeln!(text, "    {}", self.operand(index, ty));
        }
        for variant in 0..immediates.iter().flatten().map(Vec::len).fold(usual, usize::max) {
            let argument = |(index, ty): (usize, &String)| match &immediates[index] {
                Some(values) => values[variant % values.len()].to_string(),
                None if variant % 4 != 0 && is_integer(ty) && rng.u8(..4) > 0 => {
                    format!("({ty}){}", CONSTANTS[rng.usize(..CONSTANTS.len())])
                }
                None => format!("a{index}"),
            };
            text += &self.call(&Vec::from_iter(self.parameters.iter().enumerate().map(argument)));
        }
        text + "}\n"
    }
}

pub fn write(intrinsics: &[Intrinsic], seed: u64) -> String {
    let (mut rng, mut runs) = (Rng::with_seed(seed), String::new());
    let mut text = format!("#include <x86intrin.h>\n{}", include_str!("harness.h"));
    for intrinsic in intrinsics {
        text += &intrinsic.test(&mut rng);
        if intrinsic.is_repeatable() {
            _ = writeln!(runs, "    run(\"{0}\", test{0});", intrinsic.name);
        }
    }
    format!("{text}int main(void) {{\n{runs}}}\n")
}
