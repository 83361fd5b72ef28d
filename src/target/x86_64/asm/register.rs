//! The registers that an `asm` operand can have, and their names in AT&T syntax.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// By its number in the instruction encoding.
    General(u8),
    Vector(u8),
}

const LEGACY: [&str; 8] = ["ax", "cx", "dx", "bx", "sp", "bp", "si", "di"];

impl Register {
    pub const RAX: Self = Self::General(0);
    pub const RCX: Self = Self::General(1);
    pub const RDX: Self = Self::General(2);
    pub const RBX: Self = Self::General(3);
    pub const RSP: Self = Self::General(4);
    pub const RBP: Self = Self::General(5);
    pub const RSI: Self = Self::General(6);
    pub const RDI: Self = Self::General(7);

    /// Where the `tail` convention has its integer arguments and results.
    pub const ARGUMENTS: [Self; 6] = [Self::RDI, Self::RSI, Self::RDX, Self::RCX, Self::General(8), Self::General(9)];
    pub const RESULTS: [Self; 8] =
        [Self::RAX, Self::RCX, Self::RDX, Self::RSI, Self::RDI, Self::General(8), Self::General(9), Self::General(10)];

    pub const CALLER_SAVED: [Self; 9] = [
        Self::RAX,
        Self::RCX,
        Self::RDX,
        Self::RSI,
        Self::General(8),
        Self::General(9),
        Self::General(10),
        Self::General(11),
        Self::RDI,
    ];
    pub const CALLEE_SAVED: [Self; 6] =
        [Self::RBX, Self::General(12), Self::General(13), Self::General(14), Self::General(15), Self::RBP];

    /// Every general register but the stack pointer, the cheapest to use first.
    pub fn general() -> impl Iterator<Item = Self> {
        Self::CALLER_SAVED.into_iter().chain(Self::CALLEE_SAVED)
    }

    /// From any of a register's names, with or without its `%`.
    pub fn parse(name: &str) -> Option<Self> {
        let name = format!("%{}", name.trim_start_matches('%').replace("ymm", "xmm").replace("zmm", "xmm"));
        let mut all = (0..16).map(Self::General).chain((0..16).map(Self::Vector));
        all.find(|register| {
            register.high_byte().as_ref() == Some(&name)
                || [1, 2, 4, 8].into_iter().any(|bytes| register.name(bytes) == name)
        })
    }

    pub fn name(self, bytes: u64) -> String {
        match (self, bytes) {
            (Self::Vector(number), 32) => format!("%ymm{number}"),
            (Self::Vector(number), _) => format!("%xmm{number}"),
            (Self::General(number @ 8..), 1) => format!("%r{number}b"),
            (Self::General(number @ 8..), 2) => format!("%r{number}w"),
            (Self::General(number @ 8..), 4) => format!("%r{number}d"),
            (Self::General(number @ 8..), _) => format!("%r{number}"),
            (Self::General(number), 1) => format!("%{}l", LEGACY[usize::from(number)].trim_end_matches('x')),
            (Self::General(number), 2) => format!("%{}", LEGACY[usize::from(number)]),
            (Self::General(number), 4) => format!("%e{}", LEGACY[usize::from(number)]),
            (Self::General(number), _) => format!("%r{}", LEGACY[usize::from(number)]),
        }
    }

    /// The name of bits 8 to 15, which only four registers have.
    pub fn high_byte(self) -> Option<String> {
        matches!(self, Self::General(0..4)).then(|| self.name(2).replace('x', "h"))
    }

    /// The instruction that moves the whole register, and its name there. `is_wide` says whether that is a ymm register.
    pub fn mover(self, is_wide: bool) -> (&'static str, String) {
        match self {
            Self::General(_) => ("movq", self.name(8)),
            Self::Vector(_) if is_wide => ("vmovups", self.name(32)),
            Self::Vector(_) => ("movups", self.name(16)),
        }
    }
}
