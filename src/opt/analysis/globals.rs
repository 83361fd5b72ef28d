//! What the program says about the functions and objects that CLIF names.

use cranelift_codegen::ir::{ExternalName, Function, GlobalValueData, Inst, InstructionData, Value};

use crate::ir::Name;
use crate::ir::instruction::definition;
use crate::sema::program::{
    Definition, Global, GlobalId, Linkage, Program, Purity, Relocation, StaticData, Visibility,
};
use crate::sema::types::{Arity, Type};

/// Which definitions another module may replace at load time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Interposable {
    None,
    /// Under `-fPIC -fvisibility=hidden`, those that ask for the default visibility.
    Marked,
    Exported,
}

#[derive(Clone, Copy)]
pub struct Globals<'a> {
    pub program: &'a Program,
    pub interposable: Interposable,
}

/// Some bytes of a read-only object.
#[derive(Clone, Copy, Debug)]
pub enum Content {
    Bits(u64),
    Address(Relocation),
}

impl<'a> Globals<'a> {
    pub fn get(self, id: GlobalId) -> &'a Global {
        &self.program.globals[id]
    }

    /// Whether the definition here is the one that the running program uses.
    pub fn is_final(self, id: GlobalId) -> bool {
        let global = self.get(id);
        match global.linkage {
            Linkage::Internal => true,
            Linkage::External => match global.attributes.visibility {
                Some(Visibility::Hidden | Visibility::Protected) => true,
                Some(Visibility::Default) => self.interposable == Interposable::None,
                None => self.interposable != Interposable::Exported,
            },
            Linkage::Weak => false,
        }
    }

    fn read_only_data(self, id: GlobalId) -> Option<&'a StaticData> {
        let global = self.get(id);
        match &global.definition {
            Definition::Object(data) if data.read_only && self.is_final(id) => Some(data),
            _ => None,
        }
    }

    /// Reads at most eight bytes of a constant object.
    pub fn read(self, id: GlobalId, offset: i64, size: u32) -> Option<Content> {
        let data = self.read_only_data(id)?;
        let start = u64::try_from(offset).ok()?;
        let end = Some(start + u64::from(size)).filter(|&end| end <= data.size)?;
        let next = data.relocations.partition_point(|relocation| relocation.offset + 8 <= start);
        if let Some(&relocation) = data.relocations.get(next).filter(|relocation| relocation.offset < end) {
            return (relocation.offset == start && size == 8).then_some(Content::Address(relocation));
        }
        let byte = |at: u64| u64::from(data.bytes.get(at as usize).copied().unwrap_or(0));
        Some(Content::Bits((start..end).rev().fold(0, |bits, at| bits << 8 | byte(at))))
    }

    /// Whether these bytes of an object can be read at any time without a fault.
    pub fn is_readable(self, id: GlobalId, offset: i64, size: u32) -> bool {
        let global = self.get(id);
        let length = self.program.types.size_of(global.ty).unwrap_or(0);
        global.linkage != Linkage::Weak && u64::try_from(offset).is_ok_and(|start| start + u64::from(size) <= length)
    }

    /// Whether `inst` is a direct call of a `const` function. One that returns a structure in memory, or takes one,
    /// uses memory whatever it says; so does one whose result is on the x87 stack.
    pub fn is_const_call(self, func: &Function, inst: Inst) -> bool {
        self.calls_with(Purity::Constant, func, inst)
    }

    /// The same for a `pure` function. A second result would say whether it threw.
    pub fn is_pure_call(self, func: &Function, inst: Inst) -> bool {
        self.calls_with(Purity::ReadsOnly, func, inst) && func.dfg.inst_results(inst).len() == 1
    }

    fn calls_with(self, purity: Purity, func: &Function, inst: Inst) -> bool {
        let Some(callee) = direct_callee(func, inst).map(|id| self.get(id)) else { return false };
        let types = &self.program.types;
        let is_simple = |&ty: &Type| types.is_scalar(ty) && types.size_of(ty).is_some_and(|size| size <= 8);
        let has_simple_type = || {
            types.signature(callee.ty).is_some_and(|signature| {
                signature.arity == Arity::Fixed && signature.parameters.iter().chain([&signature.result]).all(is_simple)
            })
        };
        callee.attributes.purity == purity && callee.linkage != Linkage::Weak && has_simple_type()
    }

    /// Whether no other global can be the same object. Like gcc, this trusts other units not to make two names one.
    pub fn is_distinct(self, id: GlobalId) -> bool {
        let global = self.get(id);
        !matches!(global.definition, Definition::Alias(_))
            && global.linkage != Linkage::Weak
            && (global.link_name.is_none() || global.link_name == global.name)
    }

    /// Whether `value` is the address of something that is sure to exist.
    pub fn is_non_null(self, func: &Function, value: Value) -> bool {
        let exists = |id| self.get(id).linkage != Linkage::Weak && !self.program.semantics.null_is_address;
        matches!(definition(func, value), Some(InstructionData::StackAddr { .. }))
            || address_of(func, value).is_some_and(|(id, offset)| offset == 0 && exists(id))
    }
}

/// `None` for a helper, a stand-in or a library routine.
pub fn named_global(func: &Function, name: &ExternalName) -> Option<GlobalId> {
    match Name::of(func, name)? {
        Name::Global(id) => Some(id),
        _ => None,
    }
}

pub fn name_of(func: &mut Function, id: GlobalId) -> ExternalName {
    ExternalName::User(func.declare_imported_user_function(Name::Global(id).encode()))
}

/// The global, and the offset in it, whose address `value` is.
pub fn address_of(func: &Function, value: Value) -> Option<(GlobalId, i64)> {
    match definition(func, value)? {
        InstructionData::FuncAddr { func_ref, .. } => {
            Some((named_global(func, &func.dfg.ext_funcs[func_ref].name)?, 0))
        }
        InstructionData::UnaryGlobalValue { global_value, .. } => match &func.global_values[global_value] {
            GlobalValueData::Symbol { name, offset, .. } => Some((named_global(func, name)?, offset.bits())),
            _ => None,
        },
        _ => None,
    }
}

pub fn direct_callee(func: &Function, inst: Inst) -> Option<GlobalId> {
    let InstructionData::Call { func_ref, .. } = func.dfg.insts[inst] else { return None };
    named_global(func, &func.dfg.ext_funcs[func_ref].name)
}

/// One entity for each symbol, so that equal addresses get one value number.
pub fn intern_symbol(func: &mut Function, symbol: GlobalValueData) -> cranelift_codegen::ir::GlobalValue {
    let existing = func.global_values.iter().rev().take(256).find(|(_, data)| **data == symbol).map(|(key, _)| key);
    existing.unwrap_or_else(|| func.create_global_value(symbol))
}
