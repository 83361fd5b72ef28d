//! The AArch64 code of the helpers that move a frame.
//!
//! Cranelift's epilogue here pops the frame and then the frame record, and never restores the stack pointer from x29.
//! So a moved frame is topped with a record of its own, through which the function returns to [`FINISH_ENTERING`].

use gimli::AArch64;
use gimli::write::CallFrameInstruction::{Cfa, Offset, Restore};

use crate::target::stub::{Helper, MachineCode, Stub, Stubs};

pub const STUBS: Stubs = Stubs {
    code,
    variadic_entry: None,
    // Up to 144 bytes of saved registers, and the frame's size at [x29, -152].
    moving_frame_header: Some(160),
};

const MEASURE_FRAME: &[u32] = &[
    0xcb0403a3, // sub x3, x29, x4
    0x91004000, // add x0, x0, 16
    0xaa0103e2, // mov x2, x1
];

/// Also adds the frame's size to the request if x1 is all ones.
const RECALL_FRAME: &[u32] = &[
    0xf85683a3, // ldur x3, [x29, -152]
    0x8a030021, // and x1, x1, x3
    0x8b010000, // add x0, x0, x1
    0xd2800002, // mov x2, 0
];

/// Moves bytes x2 to x3 of the frame at x4 down by x0, touching each page so that a guard page is never skipped.
const LOWER_FRAME: &[u32] = &[
    0xf140041f, // 1: cmp x0, 4096
    0x540000a3, // b.lo 2f
    0xd14007ff, // sub sp, sp, 4096
    0xf94003ff, // ldr xzr, [sp]
    0xd1400400, // sub x0, x0, 4096
    0x17fffffb, // b 1b
    0xcb2063ff, // 2: sub sp, sp, x0
    0x910003e5, // mov x5, sp
    0x14000004, // b 4f
    0x3ce26880, // 3: ldr q0, [x4, x2]
    0x3ca268a0, // str q0, [x5, x2]
    0x91004042, // add x2, x2, 16
    0xeb03005f, // 4: cmp x2, x3
    0x54ffff83, // b.lo 3b
];

/// Adds the record. What follows the first `ret` runs when the caller returns.
const FINISH_ENTERING: &[u32] = &[
    0x100000c6, // adr x6, 1f
    0x8b0300a5, // add x5, x5, x3
    0xa90018bd, // stp x29, x6, [x5]
    0x91004063, // add x3, x3, 16
    0xf81683a3, // stur x3, [x29, -152]
    0xd65f03c0, // ret
    0x910003bf, // 1: mov sp, x29
    0xa8c17bfd, // ldp x29, x30, [sp], 16
    0xd65f03c0, // ret
];

const FINISH_GROWING: &[u32] = &[
    0x8b0300a0, // add x0, x5, x3
    0xaa0403e1, // mov x1, x4
    0xd65f03c0, // ret
];

/// Moves the frame at x4 up to x0, last bytes first because the two places may overlap.
const RAISE_FRAME: &[u32] = &[
    0xf85683a3, // ldur x3, [x29, -152]
    0xf1004063, // 1: subs x3, x3, 16
    0x54000083, // b.lo 2f
    0x3ce36880, // ldr q0, [x4, x3]
    0x3ca36800, // str q0, [x0, x3]
    0x17fffffc, // b 1b
    0x9100001f, // 2: mov sp, x0
    0xd65f03c0, // ret
];

const FIND_FRAME: &[u32] = &[0x910003e4]; // mov x4, sp

fn code(stub: Stub) -> MachineCode {
    let fragments: &[&[u32]] = match stub {
        Stub::Helper(Helper::EnterMovingFrame) => &[FIND_FRAME, MEASURE_FRAME, LOWER_FRAME, FINISH_ENTERING],
        Stub::Helper(Helper::GrowStack) => &[FIND_FRAME, RECALL_FRAME, LOWER_FRAME, FINISH_GROWING],
        Stub::Helper(Helper::ShrinkStack) => &[FIND_FRAME, RAISE_FRAME],
        _ => unreachable!("nothing in AAPCS64 needs {stub:?}"),
    };
    let bytes: Vec<u8> = fragments.concat().into_iter().flat_map(u32::to_le_bytes).collect();
    let mut unwind = Vec::new();
    if stub == Stub::Helper(Helper::EnterMovingFrame) {
        // The last three instructions run in the frame of the function that is returning.
        let (start, end) = (bytes.len() as u32 - 12, bytes.len() as u32 - 4);
        unwind.extend(
            [Cfa(AArch64::X29, 16), Offset(AArch64::X29, -16), Offset(AArch64::X30, -8)].map(|rule| (start, rule)),
        );
        unwind.extend([Cfa(AArch64::SP, 0), Restore(AArch64::X29), Restore(AArch64::X30)].map(|rule| (end, rule)));
    }
    MachineCode { bytes, unwind, jump: None }
}
