//! An instruction with a ModRM byte, as fields that can be changed, in the legacy encoding or in VEX.

use super::encode::Bytes;
use crate::target::intrinsics::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    pub base: Option<u8>,
    /// With the logarithm of its scale.
    pub index: Option<(u8, u8)>,
    pub offset: i32,
}

/// What the ModRM byte names besides its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(u8),
    Memory(Memory),
    /// The offset in the function's pool. Reading leaves it zero.
    Constant(u32),
}

impl Place {
    pub fn at(base: u8, offset: i32) -> Self {
        Self::Memory(Memory { base: Some(base), index: None, offset })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vex {
    /// The further source, or zero if there is none.
    pub source: u8,
    pub is_wide: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub encoding: Encoding,
    pub vex: Option<Vex>,
    pub w: bool,
    pub register: u8,
    pub place: Place,
    pub immediate: Option<u8>,
}

const PREFIXES: [u8; 4] = [0, 0x66, 0xf3, 0xf2];
const ESCAPES: [&[u8]; 4] = [&[], &[0x0f], &[0x0f, 0x38], &[0x0f, 0x3a]];

impl Form {
    /// `bytes` are one instruction, with one prefix at most and an immediate of one byte at most.
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let vex = |byte: u8| Some(Vex { source: !byte >> 3 & 15, is_wide: byte & 4 != 0 });
        let (prefix, map, rex, vex, rest) = match *bytes {
            [0xc5, last, ref rest @ ..] => (PREFIXES[usize::from(last & 3)], 1, !last >> 5 & 4, vex(last), rest),
            [0xc4, first, last, ref rest @ ..] => {
                (PREFIXES[usize::from(last & 3)], first & 31, !first >> 5 | last >> 4 & 8, vex(last), rest)
            }
            _ => {
                let (prefix, rest) = take_if(bytes, |byte| PREFIXES[1..].contains(&byte));
                let (rex, rest) = take_if(rest, |byte| byte & 0xf0 == 0x40);
                let map = ESCAPES.iter().rposition(|escape| rest.starts_with(escape))?;
                (prefix, map as u8, rex, None, &rest[ESCAPES[map].len()..])
            }
        };
        let &[opcode, modrm, ref rest @ ..] = rest else { return None };
        let (place, rest) = read_place(modrm, rex, rest)?;
        let register = modrm >> 3 & 7 | (rex & 4) << 1;
        (rest.len() <= 1).then_some(())?;
        Some(Self {
            encoding: Encoding { prefix, map, opcode },
            vex,
            w: rex & 8 != 0,
            register,
            place,
            immediate: rest.first().copied(),
        })
    }

    /// A distance to a constant is left as zeros, just before the immediate.
    pub fn write(&self) -> Bytes {
        let (index, base) = match self.place {
            Place::Register(register) => (0, register),
            Place::Memory(memory) => (memory.index.map_or(0, |index| index.0), memory.base.unwrap_or(0)),
            Place::Constant(_) => (0, 0),
        };
        let (Encoding { prefix, map, opcode }, mut bytes) = (self.encoding, Bytes::new());
        let rex = self.register >> 3 << 2 | index >> 3 << 1 | base >> 3;
        if let Some(Vex { source, is_wide }) = self.vex {
            let prefix = PREFIXES.iter().position(|&known| known == prefix).expect("VEX has the usual prefixes") as u8;
            let last = (!source & 15) << 3 | u8::from(is_wide) << 2 | prefix;
            match map == 1 && rex & 3 == 0 && !self.w {
                true => bytes.extend([0xc5, !rex << 5 & 0x80 | last]),
                false => bytes.extend([0xc4, !rex << 5 | map, u8::from(self.w) << 7 | last]),
            }
        } else {
            // With any REX prefix, `crc32` reads the low byte of a register and not the second.
            let names_byte = (prefix, map, opcode) == (0xf2, 2, 0xf0);
            bytes.extend((prefix != 0).then_some(prefix));
            bytes.extend((rex != 0 || self.w || names_byte).then_some(0x40 | u8::from(self.w) << 3 | rex));
            bytes.extend_from_slice(ESCAPES[usize::from(map)]);
        }
        bytes.push(opcode);
        write_place(&mut bytes, (self.register & 7) << 3, self.place);
        bytes.extend(self.immediate);
        bytes
    }
}

/// The first byte if it passes the test, or else zero, and what follows.
fn take_if(bytes: &[u8], test: impl Fn(u8) -> bool) -> (u8, &[u8]) {
    match bytes.split_first() {
        Some((&first, rest)) if test(first) => (first, rest),
        _ => (0, bytes),
    }
}

fn read_place(modrm: u8, rex: u8, rest: &[u8]) -> Option<(Place, &[u8])> {
    let (mode, low, high) = (modrm >> 6, modrm & 7, (rex & 1) << 3);
    let (base, index, rest) = match (mode, low) {
        (3, _) => return Some((Place::Register(low | high), rest)),
        (0, 5) => return Some((Place::Constant(0), rest.get(4..)?)),
        (_, 4) => {
            let (&sib, rest) = rest.split_first()?;
            let index = Some(sib >> 3 & 7 | (rex & 2) << 2).filter(|&index| index != 4);
            ((mode != 0 || sib & 7 != 5).then_some(sib & 7 | high), index.map(|index| (index, sib >> 6)), rest)
        }
        _ => (Some(low | high), None, rest),
    };
    let (offset, rest) = match mode {
        0 if base.is_some() => (0, rest),
        1 => rest.split_first().map(|(&byte, rest)| (i32::from(byte as i8), rest))?,
        _ => rest.split_first_chunk().map(|(&bytes, rest)| (i32::from_le_bytes(bytes), rest))?,
    };
    Some((Place::Memory(Memory { base, index, offset }), rest))
}

pub fn write_place(bytes: &mut Bytes, field: u8, place: Place) {
    let Memory { base, index, offset } = match place {
        Place::Register(register) => return bytes.push(0xc0 | field | register & 7),
        Place::Constant(_) => return bytes.extend([field | 5, 0, 0, 0, 0]),
        Place::Memory(memory) => memory,
    };
    let low = base.map_or(5, |base| base & 7);
    let (mode, length) = match base {
        None => (0, 4),
        Some(_) if offset == 0 && low != 5 => (0, 0),
        Some(_) if i8::try_from(offset).is_ok() => (0x40, 1),
        Some(_) => (0x80, 4),
    };
    if index.is_some() || base.is_none() || low == 4 {
        let (index, scale) = index.unwrap_or((4, 0));
        bytes.extend([mode | field | 4, scale << 6 | (index & 7) << 3 | low]);
    } else {
        bytes.push(mode | field | low);
    }
    bytes.extend_from_slice(&offset.to_le_bytes()[..length]);
}
