//! The shortest encoding of an [`Integer`].

use super::super::encode::Bytes;
use super::super::form::{Place, write_place};
use super::integer::{Integer, Operand, Operation, Width};

const REX: u8 = 0x40;
const REX_W: u8 = 0x48;
const OPERAND_SIZE: u8 = 0x66;

/// What goes in the register field of the ModRM byte.
#[derive(Clone, Copy)]
enum Field {
    Register(u8),
    Extension(u8),
}

pub struct Encoded {
    pub bytes: Bytes,
    /// The distance to a symbol is left as four zeros, just before this many bytes of immediate.
    pub immediate_bytes: u8,
}

impl Integer {
    pub fn encode(&self) -> Encoded {
        let Self { operation, width, to, from } = *self;
        // Most opcodes come in pairs, and the first is for bytes.
        let sized = |opcode: u8| [opcode | u8::from(width != Width::Byte)];
        let destination = || Field::Register(to.register().expect("only a register can receive this"));
        let whole = (width as u8).min(4);
        let arithmetic = |group: u8| match (to, from) {
            (_, Operand::Immediate(value)) if width != Width::Byte && i8::try_from(value).is_ok() => {
                self.with_place(&[0x83], Field::Extension(group), to).with_immediate(value, 1)
            }
            (Operand::Register(0), Operand::Immediate(value)) => {
                self.bare(0, sized(group << 3 | 4)[0]).with_immediate(value, whole)
            }
            (_, Operand::Immediate(value)) => {
                self.with_place(&sized(0x80), Field::Extension(group), to).with_immediate(value, whole)
            }
            (_, Operand::Register(source)) => self.with_place(&sized(group << 3), Field::Register(source), to),
            _ => self.with_place(&sized(group << 3 | 2), destination(), from),
        };
        match (operation, to, from) {
            (Operation::Add, ..) => arithmetic(0),
            (Operation::Or, ..) => arithmetic(1),
            (Operation::And, ..) => arithmetic(4),
            (Operation::Subtract, ..) => arithmetic(5),
            (Operation::Xor, ..) => arithmetic(6),
            (Operation::Compare, ..) => arithmetic(7),
            (Operation::Clear, ..) => self.with_place(&[0x31], destination(), to),
            (Operation::Move, Operand::Register(register), Operand::Immediate(value)) => self.constant(register, value),
            (Operation::Move, _, Operand::Immediate(value)) => {
                self.with_place(&sized(0xc6), Field::Extension(0), to).with_immediate(value, whole)
            }
            (Operation::Move, _, Operand::Register(source)) => {
                self.with_place(&sized(0x88), Field::Register(source), to)
            }
            (Operation::Move, ..) => self.with_place(&sized(0x8a), destination(), from),
            (Operation::Test, Operand::Register(0), Operand::Immediate(value)) => {
                self.bare(0, sized(0xa8)[0]).with_immediate(value, whole)
            }
            (Operation::Test, _, Operand::Immediate(value)) => {
                self.with_place(&sized(0xf6), Field::Extension(0), to).with_immediate(value, whole)
            }
            (Operation::Test, _, Operand::Register(source)) => {
                self.with_place(&sized(0x84), Field::Register(source), to)
            }
            (Operation::Test, ..) => self.with_place(&sized(0x84), destination(), from),
            (Operation::Lea, ..) => self.with_place(&[0x8d], destination(), from),
            (Operation::ZeroExtend(source), ..) => {
                self.with_place(&[0x0f, 0xb6 | u8::from(source == Width::Word)], destination(), from)
            }
            (Operation::SignExtend(Width::Double), Operand::Register(0), Operand::Register(0)) => self.bare(0, 0x98),
            (Operation::SignExtend(Width::Double), ..) => self.with_place(&[0x63], destination(), from),
            (Operation::SignExtend(source), ..) => {
                self.with_place(&[0x0f, 0xbe | u8::from(source == Width::Word)], destination(), from)
            }
            (Operation::Multiply, ..) => self.with_place(&[0x0f, 0xaf], destination(), from),
            (Operation::ConditionalMove(condition), ..) => {
                self.with_place(&[0x0f, 0x40 | condition], destination(), from)
            }
            (Operation::Shift(kind), _, Operand::Immediate(count @ 2..)) => {
                self.with_place(&sized(0xc0), Field::Extension(kind), to).with_immediate(count, 1)
            }
            (Operation::Shift(kind), ..) => self.with_place(&sized(0xd0), Field::Extension(kind), to),
        }
    }

    /// For when nothing tests the carry afterwards, which `inc` and `dec` leave alone.
    pub fn encode_without_carry(&self) -> Encoded {
        match (self.operation, self.from) {
            (Operation::Add, Operand::Immediate(step @ (1 | -1)))
                if self.width != Width::Byte && !self.to.is_memory() =>
            {
                self.with_place(&[0xff], Field::Extension(u8::from(step < 0)), self.to)
            }
            _ => self.encode(),
        }
    }

    fn constant(&self, register: u8, value: i64) -> Encoded {
        if self.width == Width::Double || u32::try_from(value).is_ok() {
            let narrow = Self { width: Width::Double, ..*self };
            narrow.bare(if register < 8 { 0 } else { REX | 1 }, 0xb8 | register & 7).with_immediate(value, 4)
        } else if i32::try_from(value).is_ok() {
            self.with_place(&[0xc7], Field::Extension(0), self.to).with_immediate(value, 4)
        } else {
            self.bare(register >> 3, 0xb8 | register & 7).with_immediate(value, 8)
        }
    }

    fn prefixes(&self, rex: u8) -> Bytes {
        let rex = if self.width == Width::Quad { rex | REX_W } else { rex };
        let mut bytes = Bytes::new();
        if self.width == Width::Word {
            bytes.push(OPERAND_SIZE);
        }
        if rex != 0 {
            bytes.push(REX | rex);
        }
        bytes
    }

    fn bare(&self, rex: u8, opcode: u8) -> Encoded {
        let mut bytes = self.prefixes(rex);
        bytes.push(opcode);
        Encoded { bytes, immediate_bytes: 0 }
    }

    fn with_place(&self, opcode: &[u8], field: Field, operand: Operand) -> Encoded {
        // Without a prefix, the numbers 4 to 7 name the second bytes of other registers.
        let for_byte = |number: u8, width| if width == Width::Byte && number >= 4 { REX } else { 0 };
        let (field, field_rex) = match field {
            Field::Register(number) => (number, for_byte(number, self.width) | number >> 3 << 2),
            Field::Extension(extension) => (extension, 0),
        };
        let (place, place_rex) = match operand {
            Operand::Register(number) => (Place::Register(number), for_byte(number, self.source_width()) | number >> 3),
            Operand::Memory(memory) => {
                let index = memory.index.map_or(0, |index| index.0);
                (Place::Memory(memory), index >> 3 << 1 | memory.base.unwrap_or(0) >> 3)
            }
            Operand::Symbol { .. } => (Place::Constant(0), 0),
            Operand::Immediate(_) => unreachable!("an immediate is no place"),
        };
        let mut bytes = self.prefixes(field_rex | place_rex);
        opcode.iter().for_each(|&byte| bytes.push(byte));
        write_place(&mut bytes, (field & 7) << 3, place);
        Encoded { bytes, immediate_bytes: 0 }
    }
}

impl Encoded {
    fn with_immediate(mut self, value: i64, length: u8) -> Self {
        self.bytes.extend_from_slice(&value.to_le_bytes()[..length.into()]);
        Self { immediate_bytes: length, ..self }
    }
}

#[cfg(test)]
mod tests {
    use iced_x86::{Decoder, DecoderOptions};

    use super::super::super::form::Memory;
    use super::*;

    /// iced is the reference: it must read each encoding back as what was meant.
    #[test]
    fn every_form_decodes_to_itself() {
        use Operation::*;
        let registers = || (0..16).map(Operand::Register);
        let addresses = (0..16).flat_map(|base| {
            [(None, 1), (Some((12, 3)), 0), (Some((5, 0)), -70000)]
                .map(|(index, offset)| Operand::Memory(Memory { base: Some(base), index, offset }))
        });
        let places = Vec::from_iter(registers().chain(addresses));
        let check = |meant: Integer| {
            let bytes = meant.encode().bytes;
            let decoded = Decoder::new(64, &bytes, DecoderOptions::NONE).decode();
            assert_eq!((Integer::read(&decoded), decoded.len()), (Some(meant), bytes.len()));
        };
        for width in [Width::Byte, Width::Word, Width::Double, Width::Quad] {
            let immediates = [-1, -128, -0x7fff_ff80].map(|value| Operand::Immediate(width.sign_extend(value)));
            for (to, operation) in
                places.iter().flat_map(|&to| [Move, Add, Or, And, Subtract, Compare, Test].map(|op| (to, op)))
            {
                if width >= Width::Double || to.is_memory() || operation.only_sets_flags() {
                    registers().chain(immediates).for_each(|from| check(Integer { operation, width, to, from }));
                }
            }
        }
        let loads =
            [Move, Add, Compare, Multiply, ConditionalMove(13), SignExtend(Width::Byte), SignExtend(Width::Word)];
        for (to, &from) in registers().flat_map(|to| places.iter().map(move |from| (to, from))) {
            for width in [Width::Double, Width::Quad] {
                loads.into_iter().for_each(|operation| check(Integer { operation, width, to, from }));
                check(Integer { operation: Shift(7), width, to: from, from: Operand::Immediate(1) });
                check(Integer { operation: Shift(4), width, to: from, from: Operand::Immediate(31) });
            }
            check(Integer { operation: ZeroExtend(Width::Byte), width: Width::Double, to, from });
            check(Integer { operation: Move, width: Width::Quad, to, from: Operand::Immediate(1 << 40) });
            check(Integer::clear(to));
        }
    }
}
