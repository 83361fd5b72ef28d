//! A function as the peepholes see it: one node for each entry of the [`List`], with its effects and where it leads.

use cranelift_codegen::binemit::Reloc;
use iced_x86::{Decoder, DecoderOptions, Instruction, InstructionInfoFactory, Mnemonic};

use super::super::encode::{Gpr, R15, RAX, RBP, RDX, RSP};
use super::super::list::{Link, List};
use super::effects::{Effects, Registers};
use super::integer::{self, Integer, Operand, Operation, Width};
use crate::codegen::CodeRelocation;
use crate::codegen::finish::Boundary;
use crate::ir::StandIn;

/// rdi, rsi, rdx, rcx, r8 and r9.
const ARGUMENTS: [u8; 6] = [7, 6, 2, 1, 8, 9];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Removed,
    Integer(Integer),
    /// `setcc`. To Cranelift, the rest of the register then holds nothing.
    Set {
        condition: u8,
        register: u8,
        keeps_rest: bool,
    },
    /// The condition is the low half of the opcode.
    Jump {
        condition: Option<u8>,
        target: u32,
    },
    TableEntry {
        target: u32,
    },
    /// Its pieces stay as they are.
    Other(Flow),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flow {
    Next,
    /// A return, a sibling call or a trap.
    Leaves,
    /// It jumps by the table that starts at this node.
    Table(u32),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub op: Op,
    pub effects: Effects,
    /// It may hold more than is really live.
    pub live_after: Registers,
    /// How many jumps and table entries lead here.
    pub references: u32,
}

impl Node {
    pub fn set(&mut self, op: Op) {
        self.effects = match op {
            Op::Integer(integer) => integer.effects(),
            Op::Set { condition, register, keeps_rest } => {
                let (writes, tested) = (Registers::of(register), Registers::tested_by(condition));
                Effects {
                    reads: if keeps_rest { tested | writes } else { tested },
                    writes,
                    kills: writes,
                    uses_memory: false,
                }
            }
            Op::Jump { condition: Some(condition), .. } => {
                Effects { reads: Registers::tested_by(condition), ..Effects::default() }
            }
            _ => Effects::default(),
        };
        self.op = op;
    }

    pub fn integer(&self) -> Option<Integer> {
        if let Op::Integer(integer) = self.op { Some(integer) } else { None }
    }

    pub fn target(&self) -> Option<usize> {
        match self.op {
            Op::Jump { target, .. } | Op::TableEntry { target } | Op::Other(Flow::Table(target)) => {
                Some(target as usize)
            }
            _ => None,
        }
    }

    pub fn ends_block(&self) -> bool {
        !matches!(self.op, Op::Removed | Op::Integer(_) | Op::Set { .. } | Op::Other(Flow::Next))
    }

    pub fn live_before(&self) -> Registers {
        self.effects.live_before(self.live_after)
    }
}

pub struct Nodes {
    pub all: Vec<Node>,
    /// The registers that address the frame. They are live everywhere.
    pub reserved: Registers,
}

impl Nodes {
    /// `None` if the function has a shape that is not known here.
    pub fn read(list: &List, boundary: &Boundary, has_pinned_register: bool) -> Option<Self> {
        let mut reader = Reader { list, boundary, factory: InstructionInfoFactory::new() };
        let mut all = Vec::with_capacity(list.instructions.len());
        for index in 0..list.instructions.len() {
            let (op, effects) = reader.read(index)?;
            let mut node = Node { op, effects, live_after: Registers::ALL, references: 0 };
            if !matches!(op, Op::Other(_)) {
                node.set(op);
            }
            all.push(node);
        }
        for index in 0..all.len() {
            if let Some(target) = all[index].target() {
                all[target].references += 1;
            }
        }
        let reserved = [RSP.0, RBP.0].into_iter().chain(has_pinned_register.then_some(R15.0)).collect();
        Some(Self { all, reserved })
    }

    /// Whether the node after this one can run next. A table counts as a row of conditional jumps.
    pub fn falls_through(&self, index: usize) -> bool {
        match self.all[index].op {
            Op::TableEntry { .. } => matches!(self.all.get(index + 1), Some(Node { op: Op::TableEntry { .. }, .. })),
            Op::Jump { condition, .. } => condition.is_some(),
            Op::Other(flow) => flow == Flow::Next,
            Op::Removed | Op::Integer(_) | Op::Set { .. } => true,
        }
    }

    /// Like [`Node::set`], and it keeps the counts of references.
    pub fn replace(&mut self, index: usize, op: Op) {
        if let Some(old) = self.all[index].target() {
            self.all[old].references -= 1;
        }
        self.all[index].set(op);
        if let Some(new) = self.all[index].target() {
            self.all[new].references += 1;
        }
    }

    /// The first node from `index` on that has not been removed.
    pub fn present_from(&self, index: usize) -> Option<usize> {
        (index..self.all.len()).find(|&index| self.all[index].op != Op::Removed)
    }

    /// The node that follows `index`, if nothing jumps there.
    pub fn unlabelled_after(&self, index: usize) -> Option<usize> {
        let mut unlabelled = (index + 1..self.all.len()).take_while(|&next| self.all[next].references == 0);
        unlabelled.find(|&next| self.all[next].op != Op::Removed)
    }

    /// The node before `index`, if nothing jumps in between.
    pub fn before_unlabelled(&self, index: usize) -> Option<usize> {
        let mut earlier = (0..index).rev().take_while(|&previous| self.all[previous + 1].references == 0);
        earlier.find(|&previous| self.all[previous].op != Op::Removed)
    }
}

fn read_set(instruction: &Instruction) -> Option<Op> {
    use Mnemonic::*;
    let is_set =
        matches!(instruction.mnemonic(), Seta | Setae | Setb | Setbe | Sete | Setne | Setg | Setge | Setl | Setle);
    let register = integer::number(instruction.op0_register()).filter(|_| is_set)?;
    Some(Op::Set { condition: instruction.condition_code() as u8 - 1, register, keeps_rest: false })
}

struct Reader<'a> {
    list: &'a List,
    boundary: &'a Boundary<'a>,
    factory: InstructionInfoFactory,
}

impl Reader<'_> {
    fn read(&mut self, index: usize) -> Option<(Op, Effects)> {
        if self.list.is_edited(index) {
            return self.read_edited(index);
        }
        let instruction = &self.list.instructions[index];
        let op = match self.list.link(index) {
            Link::Jump { condition, target } => Op::Jump { condition, target },
            Link::TableEntry { target, .. } => Op::TableEntry { target },
            Link::None if let Some(integer) = Integer::read(instruction) => Op::Integer(integer),
            Link::None if let Some(set) = read_set(instruction) => set,
            Link::Relocation { index, .. } if let Some(integer) = self.address(instruction, index) => {
                Op::Integer(integer)
            }
            link => {
                let table = self.list.jumps_through_table(index).then_some(index as u32 + 1);
                let (flow, effects) = self.other(instruction, link, table);
                return Some((Op::Other(flow), effects));
            }
        };
        Some((op, Effects::default()))
    }

    /// The pieces make one node. Any jumps among them stay within it.
    fn read_edited(&mut self, index: usize) -> Option<(Op, Effects)> {
        let list = self.list;
        let (mut flow, mut effects) = (Flow::Next, Effects::default());
        let mut table = list.jumps_through_table(index).then_some(index as u32 + 1);
        for piece in list.pieces(index) {
            match piece.link {
                Link::Jump { .. } | Link::TableEntry { .. } => return None,
                Link::Code { target, .. } => table = Some(target),
                _ => {}
            }
            let bytes = &list.bytes[piece.start as usize..][..piece.length as usize];
            // A prefix may be a piece of its own, and then does not decode.
            for instruction in Decoder::new(64, bytes, DecoderOptions::NONE).into_iter().filter(|it| !it.is_invalid()) {
                let is_inner_jump = instruction.mnemonic() == Mnemonic::Jmp && instruction.is_jmp_short();
                if !is_inner_jump {
                    let own;
                    (flow, own) = self.other(&instruction, piece.link, table);
                    effects = effects.with(own);
                }
            }
        }
        // The mark of an empty `asm` has no code, but must still keep its operands alive.
        if list.stand_in(index).is_some() && list.instructions[index].mnemonic() == Mnemonic::Call {
            if flow == Flow::Next && list.pieces(index).is_empty() && list.stand_in(index) != Some(StandIn::Use) {
                return Some((Op::Removed, effects));
            }
            effects = Effects::UNKNOWN_CALL;
        }
        Some((if list.pieces(index).is_empty() { Op::Removed } else { Op::Other(flow) }, effects))
    }

    /// Cranelift loads each address from the global offset table. That of a nearby object can be computed.
    fn address(&self, instruction: &Instruction, relocation: u32) -> Option<Integer> {
        let CodeRelocation { kind, referent, addend, .. } = self.list.relocations[relocation as usize];
        (kind == Reloc::X86GOTPCRel4 && addend == -4 && self.boundary.is_near(referent)).then_some(())?;
        let register = Gpr::of(instruction.op0_register())?;
        let (to, from) = (Operand::Register(register.0), Operand::Symbol { relocation, offset: 0 });
        Some(Integer { operation: Operation::Lea, width: Width::Quad, to, from })
    }

    fn other(&mut self, instruction: &Instruction, link: Link, table: Option<u32>) -> (Flow, Effects) {
        match (instruction.mnemonic(), table) {
            (Mnemonic::Call, _) => (Flow::Next, self.call(instruction, link)),
            (Mnemonic::Jmp, Some(table)) => (Flow::Table(table), Effects::of(instruction, &mut self.factory)),
            (Mnemonic::Jmp, None) => (Flow::Leaves, self.call(instruction, link)),
            (Mnemonic::Ret, _) => {
                let reads = [RAX.0, RDX.0].into_iter().take(self.boundary.results).collect();
                (Flow::Leaves, Effects { reads, ..Effects::UNKNOWN_CALL })
            }
            (Mnemonic::Ud2, _) => (Flow::Leaves, Effects::default()),
            _ => (Flow::Next, Effects::of(instruction, &mut self.factory)),
        }
    }

    fn call(&mut self, instruction: &Instruction, link: Link) -> Effects {
        let callee = match link {
            Link::Relocation { index, .. } => Some(self.list.relocations[index as usize].referent),
            _ => None,
        };
        let Some(count) = self.boundary.arguments(callee) else { return Effects::UNKNOWN_CALL };
        let mut reads = Registers::from_iter(ARGUMENTS.into_iter().take(count));
        if callee.is_none() {
            reads |= Effects::of(instruction, &mut self.factory).reads;
        }
        Effects { reads, writes: Registers::CALLER_SAVED, kills: Registers::CALLER_SAVED, uses_memory: true }
    }
}
