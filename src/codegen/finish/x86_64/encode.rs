//! The few instructions that finishing writes. They are encoded here because iced's encoder takes a millisecond to set up.

/// A general register, by its number in the encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Gpr(pub u8);

pub const RAX: Gpr = Gpr(0);
pub const RDX: Gpr = Gpr(2);
pub const RSP: Gpr = Gpr(4);
pub const RBP: Gpr = Gpr(5);
pub const RSI: Gpr = Gpr(6);
pub const RDI: Gpr = Gpr(7);
pub const R10: Gpr = Gpr(10);
pub const R11: Gpr = Gpr(11);
pub const R15: Gpr = Gpr(15);

pub const ENDBR64: &[u8] = b"\xf3\x0f\x1e\xfa";
pub const NOTRACK: &[u8] = b"\x3e";
pub const LEAVE: &[u8] = b"\xc9";
pub const UD2: &[u8] = b"\x0f\x0b";
pub const RET: &[u8] = b"\xc3";
/// Its distance is left to a relocation.
pub const JMP: &[u8] = b"\xe9\0\0\0\0";
pub const VZEROUPPER: &[u8] = b"\xc5\xf8\x77";

pub type Bytes = smallvec::SmallVec<[u8; 16]>;

impl Gpr {
    pub fn of(register: iced_x86::Register) -> Option<Self> {
        use iced_x86::Register::{EAX, RAX};
        let mut numbers = [EAX, RAX].into_iter().filter_map(|first| (register as u8).checked_sub(first as u8));
        numbers.find(|&number| number < 16).map(Self)
    }

    fn low(self) -> u8 {
        self.0 & 7
    }

    fn high(self) -> u8 {
        self.0 >> 3
    }
}

fn extended(register: Gpr, rest: &[u8]) -> Bytes {
    (register.high() == 1).then_some(0x41).into_iter().chain(rest.iter().copied()).collect()
}

pub fn push(register: Gpr) -> Bytes {
    extended(register, &[0x50 | register.low()])
}

pub fn pop(register: Gpr) -> Bytes {
    extended(register, &[0x58 | register.low()])
}

pub fn jump_to(register: Gpr) -> Bytes {
    extended(register, &[0xff, 0xe0 | register.low()])
}

pub fn copy(to: Gpr, from: Gpr) -> Bytes {
    Bytes::from_slice(&[0x48 | from.high() << 2 | to.high(), 0x89, 0xc0 | from.low() << 3 | to.low()])
}

/// It clears the upper half.
pub fn copy_32(to: Gpr, from: Gpr) -> Bytes {
    let mut bytes = copy(to, from);
    bytes[0] &= !8;
    bytes.into_iter().skip_while(|&byte| byte == 0x40).collect()
}

fn with_memory(rex: u8, opcode: &[u8], register: Gpr, base: Gpr, offset: i32) -> Bytes {
    let short = i8::try_from(offset).ok();
    let mut bytes = Bytes::from_slice(&[rex | register.high() << 2 | base.high()]);
    bytes.extend_from_slice(opcode);
    bytes.push(if short.is_some() { 0x40 } else { 0x80 } | register.low() << 3 | base.low());
    bytes.extend((base.low() == RSP.low()).then_some(0x24));
    bytes.extend_from_slice(&offset.to_le_bytes()[..if short.is_some() { 1 } else { 4 }]);
    bytes
}

pub fn load(to: Gpr, base: Gpr, offset: i32) -> Bytes {
    with_memory(0x48, &[0x8b], to, base, offset)
}

pub fn store(from: Gpr, base: Gpr, offset: i32) -> Bytes {
    with_memory(0x48, &[0x89], from, base, offset)
}

pub fn lea(to: Gpr, base: Gpr, offset: i32) -> Bytes {
    with_memory(0x48, &[0x8d], to, base, offset)
}

pub fn load_vector(number: u8, base: Gpr, offset: i32) -> Bytes {
    with_memory(0x40, &[0x0f, 0x10], Gpr(number), base, offset)
}

pub fn store_vector(number: u8, base: Gpr, offset: i32) -> Bytes {
    with_memory(0x40, &[0x0f, 0x11], Gpr(number), base, offset)
}

/// `mov to, fs:[offset]`.
pub fn load_from_thread(to: Gpr, offset: u8) -> Bytes {
    Bytes::from_slice(&[0x64, 0x48 | to.high() << 2, 0x8b, to.low() << 3 | 4, 0x25, offset, 0, 0, 0])
}

/// `vinserti64x4` for each pair of the first eight registers: the second becomes the upper half of the first.
pub fn join_halves(pairs: &[[u8; 2]]) -> Vec<u8> {
    let join =
        |&[lower, upper]: &[u8; 2]| [0x62, 0xf3, 0x85 | (!lower & 15) << 3, 0x48, 0x3a, 0xc0 | lower << 3 | upper, 1];
    pairs.iter().flat_map(join).collect()
}

/// `vextracti64x4`, which undoes that.
pub fn split_halves(pairs: &[[u8; 2]]) -> Vec<u8> {
    pairs.iter().flat_map(|&[lower, upper]| [0x62, 0xf3, 0xfd, 0x48, 0x3b, 0xc0 | lower << 3 | upper, 1]).collect()
}

/// `and rsp, -align`.
pub fn align_stack(align: u32) -> Bytes {
    Bytes::from_slice(&[0x48, 0x83, 0xe4, align.wrapping_neg() as u8])
}

/// Nothing, if `bytes` is zero.
pub fn move_stack(bytes: i32) -> Bytes {
    let (operation, size) = (if bytes < 0 { 0xec } else { 0xc4 }, bytes.unsigned_abs());
    match size {
        0 => Bytes::new(),
        1..128 => Bytes::from_slice(&[0x48, 0x83, operation, size as u8]),
        _ => [0x48, 0x81, operation].into_iter().chain(size.to_le_bytes()).collect(),
    }
}

/// Lowers the stack pointer by a constant, touching each page so that a guard page is never skipped. It may change r11.
pub fn allocate(bytes: u32) -> Vec<u8> {
    const PAGE: u32 = 4096;
    const MAX_UNROLLED: u32 = 4;
    const NEXT_PAGE: &[u8] = b"\x48\x81\xec\x00\x10\x00\x00\x85\x04\x24"; // sub rsp, 4096; test [rsp], eax
    const UNTIL_R11: &[u8] = b"\x4c\x39\xdc\x75\xf1"; // cmp rsp, r11; jne to the sub
    let pages = bytes / PAGE;
    let probes = match pages {
        ..=MAX_UNROLLED => NEXT_PAGE.repeat(pages as usize),
        _ => [&lea(R11, RSP, -((pages * PAGE) as i32)), NEXT_PAGE, UNTIL_R11].concat(),
    };
    [&probes[..], &move_stack(-((bytes % PAGE) as i32))].concat()
}

/// The same by rdi, which it changes. The stack may not have been touched where it ends, so that page comes first.
pub const ALLOCATE_RDI: &[&[u8]] = &[
    b"\x85\x04\x24",                 // 1: test [rsp], eax
    b"\x48\x81\xff\x00\x10\x00\x00", // cmp rdi, 4096
    b"\x72\x10",                     // jb 2f
    b"\x48\x81\xec\x00\x10\x00\x00", // sub rsp, 4096
    b"\x48\x81\xef\x00\x10\x00\x00", // sub rdi, 4096
    b"\xeb\xe4",                     // jmp 1b
    b"\x48\x29\xfc",                 // 2: sub rsp, rdi
    b"\x85\x04\x24",                 // test [rsp], eax
];

pub fn pad(code: &mut Vec<u8>, mut length: usize) {
    const NOPS: [&[u8]; 9] = [
        b"\x90",
        b"\x66\x90",
        b"\x0f\x1f\0",
        b"\x0f\x1f\x40\0",
        b"\x0f\x1f\x44\0\0",
        b"\x66\x0f\x1f\x44\0\0",
        b"\x0f\x1f\x80\0\0\0\0",
        b"\x0f\x1f\x84\0\0\0\0\0",
        b"\x66\x0f\x1f\x84\0\0\0\0\0",
    ];
    while length > 0 {
        let nop = NOPS[length.min(NOPS.len()) - 1];
        code.extend_from_slice(nop);
        length -= nop.len();
    }
}
