//! CLIF as text, with C names in place of numbers.

use cranelift_codegen::ir::{self, ExternalName, GlobalValueData, UserFuncName};

use super::{Name, StandIn};
use crate::sema::program::Program;
use crate::source::Interner;
use crate::target::stub::Stub;

/// A name for people to read. Only that of a global with a link name is unique.
pub fn describe(name: Name, program: &Program, names: &Interner) -> String {
    match name {
        Name::Global(id) => {
            let global = &program.globals[id];
            match (global.link_name, global.name) {
                (Some(link_name), _) => names.text(link_name).into_owned(),
                (None, Some(name)) => format!("{}.{}", names.text(name), id.as_u32()),
                (None, None) => format!("literal.{}", id.as_u32()),
            }
        }
        Name::VariadicEntry(id) => format!("{}.variadic", describe(Name::Global(id), program, names)),
        Name::ThreadOffset(id) => format!("{}.tpoff", describe(Name::Global(id), program, names)),
        Name::StandIn(StandIn::SiblingCall { stack_words }) => format!("ccomp.SiblingCall.{stack_words}"),
        Name::StandIn(StandIn::Asm(id)) => format!("ccomp.Asm.{}", id.as_u32()),
        Name::StandIn(StandIn::AsmSite(number)) => format!("ccomp.AsmSite.{number}"),
        Name::StandIn(StandIn::Operation(id)) => format!("ccomp.{}", id.get().name),
        Name::StandIn(stand_in) => format!("ccomp.{stand_in:?}"),
        Name::Routine(routine) => routine.name().to_owned(),
        Name::Stub(Stub::Helper(helper)) => format!("ccomp.{}", helper.name()),
        Name::Stub(Stub::VariadicCall { target_word }) => format!("ccomp.variadic_call.{target_word}"),
        Name::Stub(Stub::AlignedCall { stack_words, align_log2 }) => {
            format!("ccomp.aligned_call.{stack_words}.{}", 1u64 << align_log2)
        }
    }
}

pub fn make_readable(clif: &mut ir::Function, program: &Program, names: &Interner) {
    // The text format allows nothing but ASCII letters, digits and underscores in a name.
    let spell = |name: &ir::UserExternalName| {
        describe(Name::decode(name), program, names).replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    };
    if let UserFuncName::User(name) = &clif.name {
        clif.name = UserFuncName::testcase(spell(name));
    }
    let symbols = clif.stencil.global_values.values_mut().filter_map(|value| match value {
        GlobalValueData::Symbol { name, .. } => Some(name),
        _ => None,
    });
    for name in symbols.chain(clif.stencil.dfg.ext_funcs.values_mut().map(|function| &mut function.name)) {
        if let ExternalName::User(reference) = *name {
            *name = ExternalName::testcase(spell(&clif.params.user_named_funcs()[reference]));
        }
    }
    clif.dfg.resolve_all_aliases();
}
