//! What machine code does not show of a function's dealings with the rest of the program.

use cranelift_codegen::ir::{AbiParam, ArgumentPurpose, Function, Opcode, types};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

use crate::codegen::Referent;
use crate::ir::Name;
use crate::ir::instruction::instructions;
use crate::opt::analysis::globals::Globals;
use crate::sema::program::{Definition, Visibility};

pub struct Boundary<'a> {
    globals: Globals<'a>,
    /// How many general registers the function returns.
    pub results: usize,
    /// Cranelift counts the zeros of an `i128` by halves, either of which may be zero.
    pub counts_bits_of_zero: bool,
    /// The most that any call passes to each callee, or through a pointer. `None` where the convention is another.
    arguments: FxHashMap<Option<Name>, Option<usize>>,
}

impl<'a> Boundary<'a> {
    pub fn of(func: &Function, globals: Globals<'a>) -> Self {
        let mut arguments = FxHashMap::default();
        let mut counts_bits_of_zero = false;
        for inst in instructions(func) {
            let callee = match func.dfg.insts[inst].opcode() {
                Opcode::Call if let Some(name) = Name::of_callee(func, inst) => Some(name),
                Opcode::CallIndirect => None,
                Opcode::Clz | Opcode::Ctz => {
                    counts_bits_of_zero |= func.dfg.ctrl_typevar(inst) == types::I128;
                    continue;
                }
                _ => continue,
            };
            let signature = &func.dfg.signatures[func.dfg.call_signature(inst).expect("it is a call")];
            let count = (signature.call_conv == CallConv::SystemV).then(|| general_registers(&signature.params));
            let most = arguments.entry(callee).or_insert(count);
            *most = most.zip(count).map(|(most, count): (usize, usize)| most.max(count));
            // Cranelift copies such an argument by a call of its own to `memcpy`, through a register.
            if signature.params.iter().any(|param| matches!(param.purpose, ArgumentPurpose::StructArgument(_))) {
                arguments.insert(None, None);
            }
        }
        // Cranelift itself returns the address that a structure is written to.
        let returns_address = func.signature.uses_special_param(ArgumentPurpose::StructReturn);
        let results = general_registers(&func.signature.returns) + usize::from(returns_address);
        Self { globals, results, counts_bits_of_zero, arguments }
    }

    /// How many general registers a call passes, if it follows the usual convention. A pointer's callee is `None`.
    pub fn arguments(&self, callee: Option<Referent>) -> Option<usize> {
        let name = match callee {
            Some(Referent::Name(name @ (Name::Global(_) | Name::VariadicEntry(_) | Name::Routine(_)))) => Some(name),
            Some(_) => return None,
            None => None,
        };
        *self.arguments.get(&name)?
    }

    /// Whether it is an object of this unit that no other module can replace.
    pub fn is_near(&self, referent: Referent) -> bool {
        let Referent::Name(Name::Global(id)) = referent else { return false };
        let global = self.globals.get(id);
        matches!(global.definition, Definition::Object(_))
            && !global.attributes.thread_local
            && global.attributes.visibility != Some(Visibility::Protected)
            && self.globals.is_final(id)
    }
}

fn general_registers(values: &[AbiParam]) -> usize {
    values
        .iter()
        .filter(|value| value.value_type.is_int())
        .map(|value| value.value_type.bytes().div_ceil(8) as usize)
        .sum()
}
