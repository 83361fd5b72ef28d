//! Makes loads and stores of each `memcpy` or `memmove` whose size has become a small constant, as it does when a wrapper
//! is inlined. Lowering has already done those that were written so.
//!
//! ```text
//! v3 = call memcpy(v0, v1, 12)   =>   v4 = load.i64 v1; v5 = load.i32 v1+8; store v4, v0; store v5, v0+8
//! ```

use cranelift_codegen::ir::{AliasRegionData, Function, Inst, InstBuilder, MemFlagsData, Type, Value, types};

use crate::ir::instruction::{before, constant, instructions, replace_instruction};
use crate::ir::vector::plain;
use crate::opt::analysis::globals::{Globals, direct_callee};
use crate::sema::program::LibraryFunction;

/// All are loaded before any is stored, so they must fit the registers.
const MAX_VECTORS: u64 = 8;

/// Says whether it changed anything. Leaves aliases.
pub fn run(func: &mut Function, globals: Globals, vector_bytes: u64) -> bool {
    let short_copy = |call: Inst| {
        let library = globals.get(direct_callee(func, call)?).attributes.library?;
        let (LibraryFunction::Memcpy | LibraryFunction::Memmove, &[to, from, size], [_]) =
            (library, func.dfg.inst_args(call), func.dfg.inst_results(call))
        else {
            return None;
        };
        let are_words = [to, from, func.dfg.first_result(call)].iter().all(|&it| func.dfg.value_type(it) == types::I64);
        Some((call, [to, from], constant(func, size).filter(|&size| are_words && size <= MAX_VECTORS * 16)?))
    };
    let copies = Vec::from_iter(instructions(func).filter_map(short_copy));
    copies.iter().for_each(|&(call, ends, size)| expand(func, call, ends, size, vector_bytes));
    !copies.is_empty()
}

fn expand(func: &mut Function, call: Inst, [to, from]: [Value; 2], size: u64, vector_bytes: u64) {
    let region = func.dfg.alias_regions.insert(AliasRegionData { user_id: 0, description: "memory".into() });
    let (flags, mut cursor) = (MemFlagsData::new().with_notrap().with_alias_region(Some(region)), before(func, call));
    let (mut loaded, mut offset) = (Vec::new(), 0);
    while offset < size {
        let bytes = vector_bytes.min(1 << (size - offset).ilog2());
        let ty = Type::int_with_byte_size(bytes as u16).filter(|_| bytes <= 8).unwrap_or_else(|| plain(bytes as u32));
        loaded.push((offset as i32, cursor.ins().load(ty, flags, from, offset as i32)));
        offset += bytes;
    }
    loaded.into_iter().for_each(|(offset, value)| _ = cursor.ins().store(flags, value, to, offset));
    replace_instruction(func, call, to);
}
