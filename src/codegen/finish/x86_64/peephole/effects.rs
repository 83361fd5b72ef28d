//! Which general registers and flags an instruction reads and writes.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use iced_x86::{Instruction, InstructionInfoFactory, Mnemonic, OpAccess, Register, RflagsBits};

/// A set of general registers and status flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers(u32);

impl Registers {
    pub const NONE: Self = Self(0);
    pub const GENERAL: Self = Self(0xffff);
    pub const CARRY: Self = Self::flags(RflagsBits::CF);
    pub const ZERO: Self = Self::flags(RflagsBits::ZF);
    pub const SIGN: Self = Self::flags(RflagsBits::SF);
    pub const OVERFLOW: Self = Self::flags(RflagsBits::OF);
    pub const PARITY: Self = Self::flags(RflagsBits::PF);
    pub const FLAGS: Self = Self::flags(u32::MAX);
    pub const ALL: Self = Self(Self::GENERAL.0 | Self::FLAGS.0);
    /// rax, rcx, rdx, rsi, rdi, r8 to r11, and the flags.
    pub const CALLER_SAVED: Self = Self(0x0fc7 | Self::FLAGS.0);

    pub const fn of(number: u8) -> Self {
        Self(1 << number)
    }

    const fn flags(bits: u32) -> Self {
        use RflagsBits as Bit;
        Self((bits & (Bit::CF | Bit::ZF | Bit::SF | Bit::OF | Bit::PF)) << 16)
    }

    /// The flags that a condition tests. It is the low half of an opcode.
    pub fn tested_by(condition: u8) -> Self {
        match condition >> 1 {
            0 => Self::OVERFLOW,
            1 => Self::CARRY,
            2 => Self::ZERO,
            3 => Self::CARRY | Self::ZERO,
            4 => Self::SIGN,
            5 => Self::PARITY,
            6 => Self::SIGN | Self::OVERFLOW,
            _ => Self::SIGN | Self::OVERFLOW | Self::ZERO,
        }
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn has(self, number: u8) -> bool {
        self.meets(Self::of(number))
    }

    /// Whether it has no flag but some of `allowed`.
    pub fn has_only_flags(self, allowed: Self) -> bool {
        !self.meets(Self::FLAGS - allowed)
    }
}

impl BitOr for Registers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Registers {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Registers {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Registers {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<u8> for Registers {
    fn from_iter<T: IntoIterator<Item = u8>>(numbers: T) -> Self {
        numbers.into_iter().fold(Self::NONE, |all, number| all | Self::of(number))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Effects {
    pub reads: Registers,
    /// What it may change.
    pub writes: Registers,
    /// What it is sure to replace whole.
    pub kills: Registers,
    pub uses_memory: bool,
}

impl Effects {
    /// No flag is live at a call, even at one that stands for something else.
    pub const UNKNOWN_CALL: Self =
        Self { reads: Registers::GENERAL, writes: Registers::ALL, kills: Registers::NONE, uses_memory: true };

    /// Of an instruction other than a call or a return.
    pub fn of(instruction: &Instruction, factory: &mut InstructionInfoFactory) -> Self {
        use Mnemonic::*;
        let flags = Registers::flags(instruction.rflags_modified());
        // A count of zero leaves the flags alone.
        let may_keep_flags = matches!(instruction.mnemonic(), Shl | Shr | Sar | Rol | Ror | Shld | Shrd);
        let mut effects = Self {
            reads: Registers::flags(instruction.rflags_read()),
            writes: flags,
            kills: if may_keep_flags { Registers::NONE } else { flags },
            uses_memory: true,
        };
        for used in factory.info(instruction).used_registers().iter().filter(|used| used.register().is_gpr()) {
            let register = Registers::of(used.register().full_register() as u8 - Register::RAX as u8);
            match used.access() {
                OpAccess::Write if used.register().size() >= 4 => {
                    effects.writes |= register;
                    effects.kills |= register;
                }
                OpAccess::Read | OpAccess::CondRead | OpAccess::NoMemAccess => effects.reads |= register,
                _ => {
                    effects.reads |= register;
                    effects.writes |= register;
                }
            }
        }
        effects
    }

    /// Of two instructions that may run in any order, or not at all.
    pub fn with(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            kills: Registers::NONE,
            uses_memory: self.uses_memory || other.uses_memory,
        }
    }

    pub fn touches(&self) -> Registers {
        self.reads | self.writes
    }

    pub fn live_before(&self, live_after: Registers) -> Registers {
        (live_after - self.kills) | self.reads
    }
}
