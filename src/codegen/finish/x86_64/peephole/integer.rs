//! The integer instructions that the peepholes understand: how they are read, and what they do.

use iced_x86::{Instruction, Mnemonic, OpKind, Register};

use super::super::form::Memory;
use super::effects::{Effects, Registers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    Byte = 1,
    Word = 2,
    Double = 4,
    Quad = 8,
}

impl Width {
    fn of(bytes: usize) -> Option<Self> {
        [Self::Byte, Self::Word, Self::Double, Self::Quad].into_iter().find(|&width| width as usize == bytes)
    }

    pub fn sign_extend(self, value: i64) -> i64 {
        let unused = 64 - 8 * self as u32;
        value << unused >> unused
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Register(u8),
    Memory(Memory),
    /// The memory at an offset from what one of the function's relocations names.
    Symbol {
        relocation: u32,
        offset: i32,
    },
    /// It is extended from the width of the operation by its sign.
    Immediate(i64),
}

impl Operand {
    pub fn register(self) -> Option<u8> {
        if let Self::Register(number) = self { Some(number) } else { None }
    }

    pub fn is_memory(self) -> bool {
        matches!(self, Self::Memory(_) | Self::Symbol { .. })
    }

    pub fn address_registers(self) -> Registers {
        match self {
            Self::Memory(memory) => memory.base.into_iter().chain(memory.index.map(|index| index.0)).collect(),
            _ => Registers::NONE,
        }
    }

    pub fn registers(self) -> Registers {
        self.register().map_or_else(|| self.address_registers(), Registers::of)
    }

    pub fn renamed(self, old: u8, new: u8) -> Self {
        let rename = |number| if number == old { new } else { number };
        match self {
            Self::Register(number) => Self::Register(rename(number)),
            Self::Memory(Memory { base, index, offset }) => {
                let index = index.map(|(number, scale)| (rename(number), scale));
                Self::Memory(Memory { base: base.map(rename), index, offset })
            }
            other => other,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Move,
    Lea,
    /// From this width.
    ZeroExtend(Width),
    SignExtend(Width),
    /// `xor` of a register with itself. The source is the immediate 0.
    Clear,
    Add,
    Or,
    And,
    Subtract,
    Xor,
    Compare,
    Test,
    /// `imul` with two operands.
    Multiply,
    /// By an immediate other than 0. This holds the opcode's extension.
    Shift(u8),
    /// The condition is the low half of the opcode.
    ConditionalMove(u8),
}

impl Operation {
    /// Whether the destination is only written.
    pub fn replaces(self) -> bool {
        matches!(self, Self::Move | Self::Lea | Self::ZeroExtend(_) | Self::SignExtend(_) | Self::Clear)
    }

    pub fn only_sets_flags(self) -> bool {
        matches!(self, Self::Compare | Self::Test)
    }

    /// Whether it has a form that changes memory in place.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Self::Add | Self::Or | Self::And | Self::Subtract | Self::Xor)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer {
    pub operation: Operation,
    pub width: Width,
    pub to: Operand,
    pub from: Operand,
}

impl Integer {
    pub fn read(instruction: &Instruction) -> Option<Self> {
        use Mnemonic::*;
        use Operation as Op;
        let is_plain =
            instruction.op_count() == 2 && !instruction.has_lock_prefix() && !instruction.has_segment_prefix();
        is_plain.then_some(())?;
        let operation = match instruction.mnemonic() {
            Mov => Op::Move,
            Lea => Op::Lea,
            Movzx => Op::ZeroExtend(width_of(instruction, 1)?),
            Movsx | Movsxd => Op::SignExtend(width_of(instruction, 1)?),
            Add => Op::Add,
            Or => Op::Or,
            And => Op::And,
            Sub => Op::Subtract,
            Xor => Op::Xor,
            Cmp => Op::Compare,
            Test => Op::Test,
            Imul => Op::Multiply,
            Shl => Op::Shift(4),
            Shr => Op::Shift(5),
            Sar => Op::Shift(7),
            Cmovb | Cmovae | Cmove | Cmovne | Cmovbe | Cmova | Cmovs | Cmovns | Cmovl | Cmovge | Cmovle | Cmovg => {
                Op::ConditionalMove(instruction.condition_code() as u8 - 1)
            }
            _ => return None,
        };
        let width = width_of(instruction, 0)?;
        let this =
            Self { operation, width, to: operand(instruction, 0, width)?, from: operand(instruction, 1, width)? };
        let is_narrow = width < Width::Double;
        match (operation, this.to, this.from) {
            // The rest of the register would have to be accounted for.
            (_, Operand::Register(_), _) if is_narrow && !operation.only_sets_flags() => None,
            (Op::Shift(_), _, Operand::Immediate(count)) if (1..8 * width as i64).contains(&count) => Some(this),
            (Op::Shift(_), ..) => None,
            (Op::SignExtend(source), ..) if source >= width => None,
            (Op::ZeroExtend(_), ..) => Some(Self { width: Width::Double, ..this }),
            (Op::Xor, to, from) if to == from => Some(Self::clear(to)),
            (Op::Lea, _, Operand::Memory(Memory { base: Some(base), index: None, offset: 0 })) => {
                Some(Self { operation: Op::Move, from: Operand::Register(base), ..this })
            }
            _ => Some(this),
        }
    }

    pub fn clear(register: Operand) -> Self {
        Self { operation: Operation::Clear, width: Width::Double, to: register, from: Operand::Immediate(0) }
    }

    /// The destination and the source, if it copies one register to another.
    pub fn as_copy(&self) -> Option<(u8, u8)> {
        self.to.register().zip(self.from.register()).filter(|_| self.operation == Operation::Move)
    }

    /// The register that it gives a new value, whatever that held.
    pub fn defined(&self) -> Option<u8> {
        self.to.register().filter(|_| self.operation.replaces())
    }

    pub fn source_width(&self) -> Width {
        match self.operation {
            Operation::ZeroExtend(width) | Operation::SignExtend(width) => width,
            _ => self.width,
        }
    }

    /// Whether the upper half of `register` can make a difference.
    pub fn reads_whole(&self, register: u8) -> bool {
        let is_source = self.from == Operand::Register(register) && self.source_width() == Width::Quad;
        let is_destination = self.to == Operand::Register(register) && self.width == Width::Quad;
        let in_address = (self.to.address_registers() | self.from.address_registers()).has(register);
        is_source
            || is_destination && !self.operation.replaces()
            || in_address && (self.operation != Operation::Lea || self.width == Width::Quad)
    }

    pub fn effects(&self) -> Effects {
        let destination = self.to.register().map_or(Registers::NONE, Registers::of);
        let mut reads = self.from.registers() | self.to.address_registers();
        if !self.operation.replaces() {
            reads |= destination;
        }
        let writes = match self.operation {
            Operation::Move | Operation::Lea | Operation::ZeroExtend(_) | Operation::SignExtend(_) => destination,
            Operation::ConditionalMove(condition) => {
                reads |= Registers::tested_by(condition);
                destination
            }
            Operation::Compare | Operation::Test => Registers::FLAGS,
            _ => destination | Registers::FLAGS,
        };
        let uses_memory = self.operation != Operation::Lea && (self.to.is_memory() || self.from.is_memory());
        Effects { reads, writes, kills: writes, uses_memory }
    }
}

fn width_of(instruction: &Instruction, position: u32) -> Option<Width> {
    match instruction.op_kind(position) {
        OpKind::Register => Width::of(instruction.op_register(position).size()),
        _ => Width::of(instruction.memory_size().size()),
    }
}

pub fn number(register: Register) -> Option<u8> {
    let is_second_byte = matches!(register, Register::AH | Register::CH | Register::DH | Register::BH);
    (register.is_gpr() && !is_second_byte).then(|| register.full_register() as u8 - Register::RAX as u8)
}

fn operand(instruction: &Instruction, position: u32, width: Width) -> Option<Operand> {
    match instruction.op_kind(position) {
        OpKind::Register => number(instruction.op_register(position)).map(Operand::Register),
        OpKind::Memory => {
            let part = |register: Register| match register {
                Register::None => Some(None),
                _ => number(register).filter(|_| register.is_gpr64()).map(Some),
            };
            let scale = instruction.memory_index_scale().trailing_zeros() as u8;
            Some(Operand::Memory(Memory {
                base: part(instruction.memory_base())?,
                index: part(instruction.memory_index())?.map(|index| (index, scale)),
                offset: i32::try_from(instruction.memory_displacement64() as i64).ok()?,
            }))
        }
        _ => Some(Operand::Immediate(width.sign_extend(instruction.try_immediate(position).ok()? as i64))),
    }
}
