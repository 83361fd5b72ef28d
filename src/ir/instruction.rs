//! Questions about single instructions and values, and the edits that every pass makes.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{
    Block, BlockArg, BlockCall, Function, Inst, InstBuilder, InstructionData, Opcode, Type, Value, ValueDef, types,
};

/// Whether `opcode` makes a constant or an address from no operands.
pub fn is_leaf(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Iconst | F32const | F64const | F128const | Vconst | SymbolValue | FuncAddr | StackAddr)
}

pub fn instructions(func: &Function) -> impl Iterator<Item = Inst> {
    func.layout.blocks().flat_map(|block| func.layout.block_insts(block))
}

pub fn entry_block(func: &Function) -> Block {
    func.layout.entry_block().expect("a function has a body")
}

pub fn terminator(func: &Function, block: Block) -> Inst {
    func.layout.last_inst(block).expect("a block ends in a terminator")
}

/// The instruction whose first result is `value`.
pub fn definition(func: &Function, value: Value) -> Option<InstructionData> {
    match func.dfg.value_def(value) {
        ValueDef::Result(inst, 0) => Some(func.dfg.insts[inst]),
        _ => None,
    }
}

pub fn defining_block(func: &Function, value: Value) -> Block {
    match func.dfg.value_def(value) {
        ValueDef::Param(block, _) => block,
        def => func.layout.inst_block(def.unwrap_inst()).expect("a value in use is defined"),
    }
}

pub fn unary_operand(func: &Function, value: Value, wanted: Opcode) -> Option<Value> {
    match definition(func, value)? {
        InstructionData::Unary { opcode, arg } if opcode == wanted => Some(arg),
        _ => None,
    }
}

pub fn binary_operands(func: &Function, value: Value, wanted: Opcode) -> Option<[Value; 2]> {
    match definition(func, value)? {
        InstructionData::Binary { opcode, args } if opcode == wanted => Some(args),
        _ => None,
    }
}

/// The operands of `value` if it is `wanted` applied to something and a constant.
pub fn with_constant(func: &Function, value: Value, wanted: Opcode) -> Option<(Value, u64)> {
    let [left, right] = binary_operands(func, value, wanted)?;
    Some((left, constant(func, right)?))
}

/// The bits of an integer constant, zero-extended.
pub fn constant(func: &Function, value: Value) -> Option<u64> {
    match definition(func, value)? {
        InstructionData::UnaryImm { imm, .. } => Some(imm.bits() as u64),
        _ => None,
    }
}

/// Whether `ty` is an integer that fits a register.
pub fn is_word(ty: Type) -> bool {
    matches!(ty, types::I8 | types::I16 | types::I32 | types::I64)
}

/// All the bits of a type of at most eight bytes.
pub fn mask(ty: Type) -> u64 {
    u64::MAX >> (64 - ty.bits())
}

pub fn sign_extend(bits: u64, ty: Type) -> i64 {
    let unused = 64 - ty.bits();
    (bits << unused) as i64 >> unused
}

/// Every value that `inst` uses, branch arguments included.
pub fn for_each_operand(func: &Function, inst: Inst, mut visit: impl FnMut(Value)) {
    let dfg = &func.dfg;
    let data = &dfg.insts[inst];
    data.arguments(&dfg.value_lists).iter().for_each(|&value| visit(value));
    for call in data.branch_destination(&dfg.jump_tables, &dfg.exception_tables) {
        call.args(&dfg.value_lists).filter_map(|arg| arg.as_value()).for_each(&mut visit);
    }
}

pub fn resolve_operands(func: &mut Function, inst: Inst) {
    let mut stale = false;
    for_each_operand(func, inst, |value| stale |= func.dfg.value_is_alias(value));
    if stale {
        map_operands(func, inst, |func, value| func.dfg.resolve_aliases(value));
    }
}

pub fn map_operands(func: &mut Function, inst: Inst, mut map: impl FnMut(&mut Function, Value) -> Value) {
    let mut values = smallvec::SmallVec::<[Value; 8]>::new();
    for_each_operand(func, inst, |value| values.push(value));
    values.iter_mut().for_each(|value| *value = map(func, *value));
    func.dfg.overwrite_inst_values(inst, values.into_iter());
}

/// Removes `inst`, leaving its result as an alias of `value`.
pub fn replace_instruction(func: &mut Function, inst: Inst, value: Value) {
    let result = func.dfg.first_result(inst);
    func.dfg.clear_results(inst);
    func.dfg.change_to_alias(result, value);
    func.layout.remove_inst(inst);
}

/// Makes `parameter` an alias of `value`. An unused parameter takes its place, so no edge changes.
pub fn replace_parameter(func: &mut Function, parameter: Value, value: Value) {
    let ty = func.dfg.value_type(parameter);
    func.dfg.replace_block_param(parameter, ty);
    func.dfg.change_to_alias(parameter, value);
}

pub fn move_before(func: &mut Function, inst: Inst, before: Inst) {
    func.layout.remove_inst(inst);
    func.layout.insert_inst(inst, before);
}

/// A cursor whose instructions go before `inst`, and take its source location.
pub fn before(func: &mut Function, inst: Inst) -> FuncCursor<'_> {
    let location = func.srcloc(inst);
    FuncCursor::new(func).with_srcloc(location).at_inst(inst)
}

pub fn block_call(func: &mut Function, target: Block, arguments: &[Value]) -> BlockCall {
    BlockCall::new(target, arguments.iter().map(|&value| BlockArg::Value(value)), &mut func.dfg.value_lists)
}

pub fn append_jump(func: &mut Function, block: Block, destination: BlockCall) {
    let jump = func.dfg.make_inst(InstructionData::Jump { opcode: Opcode::Jump, destination });
    func.layout.append_inst(jump, block);
}

/// Turns a branch into a jump to one of its destinations.
pub fn keep_destination(func: &mut Function, branch: Inst, slot: usize) {
    let dfg = &mut func.dfg;
    let destination = dfg.insts[branch].branch_destination(&dfg.jump_tables, &dfg.exception_tables)[slot];
    let destination = destination.deep_clone(&mut dfg.value_lists);
    dfg.insts[branch] = InstructionData::Jump { opcode: Opcode::Jump, destination };
}

/// The destination that a `brif` or `br_table` takes when its operand is `operand`.
pub fn destination_for(func: &Function, branch: Inst, operand: u64) -> usize {
    match func.dfg.insts[branch] {
        // The default is the first destination of a table.
        InstructionData::BranchTable { table, .. } => {
            if operand < func.dfg.jump_tables[table].as_slice().len() as u64 {
                operand as usize + 1
            } else {
                0
            }
        }
        _ => usize::from(operand == 0),
    }
}

/// A zero of any type, defined at the top of the function.
pub fn zero(func: &mut Function, ty: Type) -> Value {
    let entry = entry_block(func);
    let mut cursor = FuncCursor::new(func).at_first_inst(entry);
    match ty {
        types::F32 => cursor.ins().f32const(Ieee32::with_bits(0)),
        types::F64 => cursor.ins().f64const(Ieee64::with_bits(0)),
        types::I128 => {
            let half = cursor.ins().iconst(types::I64, 0);
            cursor.ins().uextend(ty, half)
        }
        _ if is_word(ty) => cursor.ins().iconst(ty, 0),
        _ => {
            let bytes = cursor.func.dfg.constants.insert(vec![0; ty.bytes() as usize].into());
            if ty == types::F128 { cursor.ins().f128const(bytes) } else { cursor.ins().vconst(ty, bytes) }
        }
    }
}

/// A value that nothing defines, to be made an alias later.
pub fn placeholder(func: &mut Function, ty: Type) -> Value {
    let entry = entry_block(func);
    let value = func.dfg.append_block_param(entry, ty);
    func.dfg.swap_remove_block_param(value);
    value
}
