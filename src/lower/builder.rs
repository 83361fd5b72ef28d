//! Writes CLIF, and knows whether the point being written can be reached.
//!
//! A jump is held back until the next block is entered. If that is its target and nothing else
//! leads there, neither is written, so constant conditions and `do { } while (0)` cost no blocks.

use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{
    self, AbiParam, AliasRegionData, Block, BlockArg, FuncRef, Inst, InstBuilder, InstructionData, JumpTableData,
    MemFlagsData, SigRef, TrapCode, ValueDef, types,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_entity::EntitySet;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext, Variable};
use rustc_hash::FxHashMap;

use crate::ir::{Name, Region, StandIn, UNREACHABLE, vector};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Live,
    /// The current block ends with a jump to this one, which is not written yet.
    Leaving(Block),
    Ended,
    /// In a block that nothing reaches, finishing an expression that jumped away half done.
    Dead,
}

pub struct Builder<'a> {
    inner: FunctionBuilder<'a>,
    position: Position,
    /// The blocks that some written branch leads to.
    targets: EntitySet<Block>,
    may_have_unreachable_blocks: bool,
    /// Blocks entered while this is set are rarely run.
    pub cold: bool,
    /// The flags that every access starts from. Cranelift loses stores that have no alias region.
    pub memory: MemFlagsData,
    signatures: FxHashMap<ir::Signature, SigRef>,
    functions: FxHashMap<(Name, SigRef), FuncRef>,
    symbols: FxHashMap<Name, ir::GlobalValue>,
    stand_ins: FxHashMap<StandIn, FuncRef>,
}

impl<'a> Builder<'a> {
    pub fn new(function: &'a mut ir::Function, scratch: &'a mut FunctionBuilderContext, call_conv: CallConv) -> Self {
        function.signature.call_conv = call_conv;
        let region = function.dfg.alias_regions.insert(AliasRegionData { user_id: 0, description: "memory".into() });
        let mut inner = FunctionBuilder::new(function, scratch);
        let entry = inner.create_block();
        inner.switch_to_block(entry);
        inner.seal_block(entry);
        inner.ensure_inserted_block();
        Self {
            inner,
            position: Position::Live,
            targets: EntitySet::new(),
            may_have_unreachable_blocks: false,
            cold: false,
            memory: MemFlagsData::new().with_alias_region(Some(region)),
            signatures: FxHashMap::default(),
            functions: FxHashMap::default(),
            symbols: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
        }
    }

    /// Tells whether [`remove_unreachable_blocks`] has anything to do.
    pub fn finish(mut self, isa: &dyn TargetIsa) -> bool {
        self.end_block();
        self.inner.seal_all_blocks();
        self.inner.finalize(isa.frontend_config());
        self.may_have_unreachable_blocks
    }

    pub fn function(&mut self) -> &mut ir::Function {
        self.inner.func
    }

    pub fn typed_memory(&mut self, region: Region) -> MemFlagsData {
        let region = AliasRegionData { user_id: region as u32, description: "typed".into() };
        self.memory.with_alias_region(Some(self.inner.func.dfg.alias_regions.insert(region)))
    }

    pub fn is_live(&self) -> bool {
        self.position == Position::Live
    }

    pub fn in_entry_block(&self) -> bool {
        self.inner.current_block() == self.inner.func.layout.entry_block()
    }

    pub fn set_source_location(&mut self, location: ir::SourceLoc) {
        self.inner.set_srcloc(location);
    }

    /// For instructions that do not end a block.
    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.open().ins()
    }

    fn open(&mut self) -> &mut FunctionBuilder<'a> {
        if !matches!(self.position, Position::Live | Position::Dead) {
            self.end_block();
            let block = self.inner.create_block();
            self.inner.switch_to_block(block);
            self.inner.seal_block(block);
            self.position = Position::Dead;
            self.may_have_unreachable_blocks = true;
        }
        &mut self.inner
    }

    fn end_block(&mut self) {
        match self.position {
            Position::Leaving(target) => {
                self.inner.ins().jump(target, &[]);
                self.targets.insert(target);
            }
            Position::Live | Position::Dead => _ = self.inner.ins().trap(UNREACHABLE),
            Position::Ended => {}
        }
        self.position = Position::Ended;
    }

    pub fn variable(&mut self, ty: ir::Type) -> Variable {
        self.inner.declare_var(ty)
    }

    pub fn read(&mut self, variable: Variable) -> ir::Value {
        self.open().use_var(variable)
    }

    pub fn write(&mut self, variable: Variable, value: ir::Value) {
        self.open().def_var(variable, value);
    }

    pub fn type_of(&self, value: ir::Value) -> ir::Type {
        self.inner.func.dfg.value_type(value)
    }

    /// The integer or floating constant whose bits are the low ones of `bits`.
    pub fn constant(&mut self, ty: ir::Type, bits: u128) -> ir::Value {
        match ty {
            types::F32 => self.ins().f32const(Ieee32::with_bits(bits as u32)),
            types::F64 => self.ins().f64const(Ieee64::with_bits(bits as u64)),
            _ if ty.is_vector() => self.vector(ty, bits.to_le_bytes().repeat(ty.bytes() as usize / 16)),
            types::F128 => {
                let handle = self.inner.func.dfg.constants.insert(bits.to_le_bytes()[..].into());
                self.ins().f128const(handle)
            }
            types::I128 => {
                let (low, high) = (self.word(bits as i64), self.word((bits >> 64) as i64));
                self.ins().iconcat(low, high)
            }
            _ => self.ins().iconst(ty, bits as i64),
        }
    }

    pub fn vector(&mut self, ty: ir::Type, bytes: Vec<u8>) -> ir::Value {
        let handle = self.inner.func.dfg.constants.insert(bytes.into());
        self.ins().vconst(ty, handle)
    }

    pub fn word(&mut self, value: i64) -> ir::Value {
        self.ins().iconst(types::I64, value)
    }

    /// The zero-extended bits of `value`, if it is an integer constant.
    pub fn known(&self, value: ir::Value) -> Option<u64> {
        let dfg = &self.inner.func.dfg;
        let ValueDef::Result(inst, _) = dfg.value_def(value) else { return None };
        match dfg.insts[inst] {
            InstructionData::UnaryImm { imm, .. } => Some(imm.bits() as u64),
            _ => None,
        }
    }

    /// Like [`Self::known`], for a floating constant too.
    pub fn known_bits(&self, value: ir::Value) -> Option<u64> {
        match crate::ir::instruction::definition(self.inner.func, value)? {
            InstructionData::UnaryIeee32 { imm, .. } => Some(imm.bits().into()),
            InstructionData::UnaryIeee64 { imm, .. } => Some(imm.bits()),
            _ => self.known(value),
        }
    }

    /// The same bits as another type of the same size, or as any vector.
    pub fn reinterpret(&mut self, value: ir::Value, ty: ir::Type) -> ir::Value {
        let from = self.type_of(value);
        let flags = if ty.is_vector() || from.is_vector() { vector::cast_flags() } else { MemFlagsData::new() };
        if from == ty { value } else { self.ins().bitcast(ty, flags, value) }
    }

    /// Truncates or extends an integer.
    pub fn resize(&mut self, value: ir::Value, ty: ir::Type, signed: bool) -> ir::Value {
        let from = self.type_of(value);
        if from == ty {
            value
        } else if from.bits() > ty.bits() {
            self.ins().ireduce(ty, value)
        } else if signed {
            self.ins().sextend(ty, value)
        } else {
            self.ins().uextend(ty, value)
        }
    }

    pub fn block(&mut self) -> Block {
        self.inner.create_block()
    }

    pub fn parameter(&mut self, block: Block, ty: ir::Type) -> ir::Value {
        self.inner.func.dfg.append_block_param(block, ty)
    }

    /// Falls into `block`, every branch to which has been given. Without any, the code stays dead.
    pub fn enter(&mut self, block: Block) {
        self.jump(block);
        if self.targets.contains(block) {
            self.switch_to(block);
            self.inner.seal_block(block);
        } else if self.position == Position::Leaving(block) {
            self.position = Position::Live;
        }
    }

    /// Falls into `block`, to which more branches may follow, and which is taken to be reachable.
    pub fn enter_unsealed(&mut self, block: Block) {
        self.jump(block);
        self.switch_to(block);
        self.may_have_unreachable_blocks |= !self.targets.contains(block);
    }

    /// No more branches to a block entered by [`Self::enter_unsealed`] will follow.
    pub fn seal(&mut self, block: Block) {
        if self.position == Position::Leaving(block) {
            self.end_block();
        }
        self.inner.seal_block(block);
    }

    fn switch_to(&mut self, block: Block) {
        self.end_block();
        self.inner.switch_to_block(block);
        self.position = Position::Live;
        if self.cold {
            self.inner.set_cold_block(block);
        }
    }

    pub fn is_target(&self, block: Block) -> bool {
        self.targets.contains(block) || self.position == Position::Leaving(block)
    }

    pub fn mark_current_block_cold(&mut self) {
        if let Some(block) = self.inner.current_block().filter(|_| self.is_live() && !self.in_entry_block()) {
            self.inner.set_cold_block(block);
        }
    }

    pub fn jump(&mut self, target: Block) {
        if self.is_live() {
            self.position = Position::Leaving(target);
        }
    }

    pub fn jump_with(&mut self, target: Block, values: &[ir::Value]) {
        let arguments: smallvec::SmallVec<[BlockArg; 2]> = values.iter().map(|&value| value.into()).collect();
        self.terminate(&[target], |inner| inner.ins().jump(target, &arguments));
    }

    /// Goes to `yes` if the integer `condition` is not zero.
    pub fn branch(&mut self, condition: ir::Value, yes: Block, no: Block) {
        match self.known(condition) {
            Some(0) => self.jump(no),
            None if yes != no => self.terminate(&[yes, no], |inner| inner.ins().brif(condition, yes, &[], no, &[])),
            _ => self.jump(yes),
        }
    }

    /// `index` is an `i32`, read as unsigned.
    pub fn branch_table(&mut self, index: ir::Value, targets: &[Block], default: Block) {
        if self.is_live() {
            self.targets.insert(default);
        }
        self.terminate(targets, |inner| {
            let mut edge = |block| inner.func.dfg.block_call(block, &[]);
            let edges: Vec<_> = targets.iter().map(|&block| edge(block)).collect();
            let data = JumpTableData::new(edge(default), &edges);
            let table = inner.create_jump_table(data);
            inner.ins().br_table(index, table)
        });
    }

    pub fn trap(&mut self, code: TrapCode) {
        self.terminate(&[], |inner| inner.ins().trap(code));
    }

    pub fn return_(&mut self, values: &[ir::Value]) {
        self.terminate(&[], |inner| inner.ins().return_(values));
    }

    fn terminate(&mut self, targets: &[Block], write: impl FnOnce(&mut FunctionBuilder<'a>) -> Inst) {
        if self.is_live() {
            write(&mut self.inner);
            for &target in targets {
                self.targets.insert(target);
            }
            self.position = Position::Ended;
        }
    }

    pub fn empty_signature(&self) -> ir::Signature {
        ir::Signature::new(self.inner.func.signature.call_conv)
    }

    pub fn import_signature(&mut self, signature: ir::Signature) -> SigRef {
        *self.signatures.entry(signature).or_insert_with_key(|new| self.inner.import_signature(new.clone()))
    }

    pub fn call(&mut self, name: Name, signature: SigRef, arguments: &[ir::Value]) -> Inst {
        let callee =
            *self.functions.entry((name, signature)).or_insert_with(|| name.import(self.inner.func, signature));
        self.ins().call(callee, arguments)
    }

    /// Calls a function that takes and gives plain values, all in registers.
    pub fn call_plain(&mut self, name: Name, arguments: &[ir::Value], results: &[ir::Type]) -> &[ir::Value] {
        let mut signature = self.empty_signature();
        signature.params.extend(arguments.iter().map(|&value| AbiParam::new(self.type_of(value))));
        signature.returns.extend(results.iter().copied().map(AbiParam::new));
        let signature = self.import_signature(signature);
        let call = self.call(name, signature, arguments);
        self.results(call)
    }

    /// Calls a stand-in that always has the same types.
    pub fn stand_in(
        &mut self,
        stand_in: StandIn,
        operands: &[ir::Value],
        result: Option<ir::Type>,
    ) -> Option<ir::Value> {
        let func = &mut *self.inner.func;
        let callee = *self.stand_ins.entry(stand_in).or_insert_with(|| {
            let signature = stand_in.signature(operands.iter().map(|&value| func.dfg.value_type(value)), result);
            let signature = func.import_signature(signature);
            Name::StandIn(stand_in).import(func, signature)
        });
        let call = self.ins().call(callee, operands);
        self.results(call).first().copied()
    }

    pub fn results(&self, inst: Inst) -> &[ir::Value] {
        self.inner.inst_results(inst)
    }

    pub fn address_of(&mut self, name: Name) -> ir::Value {
        let symbol = self.symbol(name, false);
        self.ins().symbol_value(types::I64, symbol)
    }

    pub fn symbol(&mut self, name: Name, tls: bool) -> ir::GlobalValue {
        *self.symbols.entry(name).or_insert_with(|| name.declare(self.inner.func, tls))
    }
}

pub fn remove_unreachable_blocks(function: &mut ir::Function) {
    let mut reached = EntitySet::new();
    let mut pending: Vec<Block> = function.layout.entry_block().into_iter().collect();
    while let Some(block) = pending.pop() {
        if reached.insert(block) {
            pending.extend(function.block_successors(block));
        }
    }
    let unreached: Vec<Block> = function.layout.blocks().filter(|&block| !reached.contains(block)).collect();
    for block in unreached {
        while let Some(inst) = function.layout.first_inst(block) {
            function.layout.remove_inst(inst);
        }
        function.layout.remove_block(block);
    }
}
