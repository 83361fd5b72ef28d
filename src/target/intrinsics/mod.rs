//! The x86 intrinsics, as a table that is read when one is first named.
//!
//! ```text
//! == sse2 avx2 avx512bw
//! add_epi{8,16} (i i) i /{8,16} = 660F{FC,FD} commutes
//! ```
//!
//! A line with `==` gives the extensions that the rows after it need under the prefixes `_mm_`, `_mm256_` and `_mm512_`.
//! There `-` means that the width does not exist, `.` that only other rows use it, and `vl` is the third with AVX-512VL.
//! Braces expand in step with one another, and so do square brackets. A `%` in a name is the width in bits, and a name
//! that starts with `_` takes no prefix.
//!
//! After the [`Operand`]s, `/N` adds AVX-512's `mask_` and `maskz_` forms for lanes of N bits, `/Nt` those in which the
//! first operand gives the lanes that are kept, and `/k` the `mask_` form of a comparison. The body is one
//! [`Instruction`], or a [`Formula`] over other rows. After `=` a row of 512 bits is two of 256, and after `:=` it is not.

mod formula;
mod instruction;
mod operand;
mod table;

pub use formula::{Formula, Lane, Motion, Operator, Primitive};
pub use instruction::{Encoding, Instruction, Scheme, Shape};
pub use operand::{Allowed, Element, Operand};

use cranelift_codegen::ir::Opcode;

use super::Cpu;
use super::x86_64::features::FEATURES;

/// A row of the table, at one width and in one of its masked forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OperationId(pub u32);

pub struct Operation {
    pub name: String,
    pub parameters: Vec<Operand>,
    pub result: Operand,
    pub body: Body,
    /// Alternatives are separated by `|`, and the extensions that go together by `+`.
    needs: String,
    alternatives: Vec<Cpu>,
}

pub enum Body {
    Instruction(Instruction),
    /// Each step's value becomes the next variable after the parameters. The last is the result.
    Steps(Vec<Formula>),
}

impl OperationId {
    pub fn get(self) -> &'static Operation {
        table::get().operation(self)
    }

    pub fn is_instruction(self) -> bool {
        matches!(self.get().body, Body::Instruction(_))
    }

    /// For an operation that has come out of lowering, which expands all formulas.
    pub fn instruction(self) -> &'static Instruction {
        match &self.get().body {
            Body::Instruction(instruction) => instruction,
            Body::Steps(_) => unreachable!("{} is no single instruction", self.get().name),
        }
    }
}

impl Operation {
    fn new(name: String, parameters: Vec<Operand>, result: Operand, body: Body, needs: String) -> Self {
        let alternatives = needs.split('|').filter_map(|names| FEATURES.all_of(names.split('+'))).collect();
        Self { name, parameters, result, body, needs, alternatives }
    }

    pub fn is_available(&self, cpu: Cpu) -> bool {
        self.alternatives.iter().any(|&needed| cpu.includes(needed))
    }

    /// Some that are enough for it.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.needs.split('|').take(1).flat_map(|names| names.split('+'))
    }
}

/// The intrinsic that a program can call by this name.
pub fn find(name: &str) -> Option<OperationId> {
    table::get().find_public(name)
}

/// The row of this name, without its prefix, for vectors of this many bytes.
pub fn row(stem: &str, bytes: u32) -> Option<OperationId> {
    table::get().find(stem, bytes)
}

/// The instruction that does `opcode`, one of CLIF's shifts, with a count for each lane.
pub fn shift_each(opcode: Opcode, lane_bits: u32, bytes: u32) -> Option<OperationId> {
    row(&format!("{}v_epi{lane_bits}", shift_stem(opcode)), bytes).filter(|id| id.is_instruction())
}

/// How the names of the rows for one of CLIF's shifts begin.
pub fn shift_stem(opcode: Opcode) -> &'static str {
    match opcode {
        Opcode::Ishl => "sll",
        Opcode::Ushr => "srl",
        _ => "sra",
    }
}

/// Whether a name that the table lacks is surely meant for an intrinsic.
pub fn is_vector_name(name: &str) -> bool {
    table::PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// What `--list-intrinsics` prints: for each, its extensions and its prototype.
pub fn listing() -> String {
    let line = |id: OperationId| {
        let Operation { name, parameters, result, .. } = id.get();
        let parameters = Vec::from_iter(parameters.iter().map(Operand::to_string)).join(", ");
        format!("{}\t{result} {name}({parameters})\n", Vec::from_iter(id.get().extensions()).join(","))
    };
    table::get().all_public().map(line).collect()
}
