//! Finds the functions that an object file still needs once calls have been inlined.

use cranelift_codegen::ir::{Function, GlobalValueData, InstructionData};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::analysis::globals::named_global;
use crate::lower::LoweredFunction;
use crate::sema::program::{Definition, GlobalId, Program};

pub fn survivors(program: &Program, mut functions: Vec<LoweredFunction>) -> Vec<LoweredFunction> {
    let mut bodies = SecondaryMap::<GlobalId, Option<&Function>>::new();
    for function in &functions {
        bodies[function.id] = Some(&function.clif);
    }
    let mut globals = EntitySet::new();
    let mut pending: Vec<_> = program.globals.iter().filter(|(_, global)| global.is_root()).map(|(id, _)| id).collect();
    while let Some(id) = pending.pop() {
        if !globals.insert(id) {
            continue;
        }
        match &program.globals[id].definition {
            Definition::Function(_) => bodies[id].into_iter().for_each(|body| push_references(body, &mut pending)),
            Definition::Object(data) => pending.extend(data.relocations.iter().map(|relocation| relocation.target)),
            Definition::Alias(target) => pending.push(*target),
            Definition::None | Definition::Common(_) => {}
        }
    }
    functions.retain(|function| globals.contains(function.id));
    functions.sort_by_key(|function| function.id);
    functions
}

fn push_references(func: &Function, references: &mut Vec<GlobalId>) {
    for inst in func.layout.blocks().flat_map(|block| func.layout.block_insts(block)) {
        let name = match func.dfg.insts[inst] {
            InstructionData::Call { func_ref, .. } | InstructionData::FuncAddr { func_ref, .. } => {
                &func.dfg.ext_funcs[func_ref].name
            }
            InstructionData::UnaryGlobalValue { global_value, .. } => match &func.global_values[global_value] {
                GlobalValueData::Symbol { name, .. } => name,
                _ => continue,
            },
            _ => continue,
        };
        references.extend(named_global(func, name));
    }
}
