//! The x86-64 code of each [`Stub`], put together from fragments. Scratch space is the red zone.

use gimli::X86_64;
use gimli::write::CallFrameInstruction;

use crate::target::stub::{Helper, MachineCode, Stub, Stubs};

pub const STUBS: Stubs = Stubs {
    code: of_stub,
    variadic_entry: Some(variadic_entry),
    // Up to 48 bytes of saved registers, where the unwinder looks for them, and the frame's size at [rbp-56].
    moving_frame_header: 64,
};

type Code = &'static [&'static [u8]];

/// Pushes xmm0 on the x87 stack.
const LOAD_FIRST: Code = &[
    b"\x0f\x11\x44\x24\xe8", // movups [rsp-24], xmm0
    b"\xdb\x6c\x24\xe8",     // fld tbyte ptr [rsp-24]
];

/// Pushes xmm1 on the x87 stack.
const LOAD_SECOND: Code = &[
    b"\x0f\x11\x4c\x24\xd8", // movups [rsp-40], xmm1
    b"\xdb\x6c\x24\xd8",     // fld tbyte ptr [rsp-40]
];

/// Pops the x87 stack into xmm0, in two loads that the store can be forwarded to.
const GIVE: Code = &[
    b"\xdb\x7c\x24\xe8",             // fstp tbyte ptr [rsp-24]
    b"\xf3\x0f\x7e\x44\x24\xe8",     // movq xmm0, [rsp-24]
    b"\x66\x0f\xc4\x44\x24\xf0\x04", // pinsrw xmm0, [rsp-16], 4
];

const ADD: Code = &[b"\xde\xc1"]; // faddp st(1), st
const SUBTRACT: Code = &[b"\xde\xe9"]; // fsubp st(1), st
const MULTIPLY: Code = &[b"\xde\xc9"]; // fmulp st(1), st
const DIVIDE: Code = &[b"\xde\xf9"]; // fdivp st(1), st

/// Compares st(1) with st(0). Unordered sets the carry flag, and so gives 1.
const COMPARE: Code = &[
    b"\x31\xc0",     // xor eax, eax
    b"\x31\xc9",     // xor ecx, ecx
    b"\xdf\xe9",     // fucomip st, st(1)
    b"\xdd\xd8",     // fstp st(0)
    b"\x0f\x92\xc0", // setb al
    b"\x0f\x97\xc1", // seta cl
    b"\x29\xc8",     // sub eax, ecx
];

const FROM_SINGLE: Code = &[
    b"\xf3\x0f\x11\x44\x24\xf8", // movss [rsp-8], xmm0
    b"\xd9\x44\x24\xf8",         // fld dword ptr [rsp-8]
];

const FROM_DOUBLE: Code = &[
    b"\xf2\x0f\x11\x44\x24\xf8", // movsd [rsp-8], xmm0
    b"\xdd\x44\x24\xf8",         // fld qword ptr [rsp-8]
];

const TO_SINGLE: Code = &[
    b"\xd9\x5c\x24\xf8",         // fstp dword ptr [rsp-8]
    b"\xf3\x0f\x10\x44\x24\xf8", // movss xmm0, [rsp-8]
];

const TO_DOUBLE: Code = &[
    b"\xdd\x5c\x24\xf8",         // fstp qword ptr [rsp-8]
    b"\xf2\x0f\x10\x44\x24\xf8", // movsd xmm0, [rsp-8]
];

const FROM_SIGNED: Code = &[
    b"\x48\x89\x7c\x24\xf8", // mov [rsp-8], rdi
    b"\xdf\x6c\x24\xf8",     // fild qword ptr [rsp-8]
];

/// Adds 2^64 if rdi was read as negative.
const CORRECT_UNSIGNED: Code = &[
    b"\x48\x85\xff",                     // test rdi, rdi
    b"\x79\x0c",                         // jns 1f
    b"\xc7\x44\x24\xf8\x00\x00\x80\x5f", // mov dword ptr [rsp-8], 0x5f800000
    b"\xd8\x44\x24\xf8",                 // fadd dword ptr [rsp-8]; 1:
];

/// Rounds towards zero whatever the current mode.
const TO_SIGNED: Code = &[
    b"\xd9\x7c\x24\xf6",     // fnstcw [rsp-10]
    b"\x0f\xb7\x44\x24\xf6", // movzx eax, word ptr [rsp-10]
    b"\x80\xcc\x0c",         // or ah, 0xc
    b"\x66\x89\x44\x24\xf4", // mov [rsp-12], ax
    b"\xd9\x6c\x24\xf4",     // fldcw [rsp-12]
    b"\xdf\x7c\x24\xf8",     // fistp qword ptr [rsp-8]
    b"\xd9\x6c\x24\xf6",     // fldcw [rsp-10]
    b"\x48\x8b\x44\x24\xf8", // mov rax, [rsp-8]
];

/// Moves 2^63 from st(0) into rdx, if it is that large.
const TAKE_TOP_BIT: Code = &[
    b"\x31\xd2",                         // xor edx, edx
    b"\xc7\x44\x24\xf8\x00\x00\x00\x5f", // mov dword ptr [rsp-8], 0x5f000000
    b"\xd9\x44\x24\xf8",                 // fld dword ptr [rsp-8]
    b"\xdf\xe9",                         // fucomip st, st(1)
    b"\x77\x09",                         // ja 1f
    b"\xd8\x64\x24\xf8",                 // fsub dword ptr [rsp-8]
    b"\x48\x0f\xba\xea\x3f",             // bts rdx, 63; 1:
];

const RESTORE_TOP_BIT: Code = &[b"\x48\x31\xd0"]; // xor rax, rdx

const MEASURE_FRAME: Code = &[
    b"\x41\x5b",     // pop r11
    b"\x48\x89\xe9", // mov rcx, rbp
    b"\x48\x29\xe1", // sub rcx, rsp
    b"\x48\x89\xf0", // mov rax, rsi
];

/// Also adds the frame's size to the request if rsi is all ones.
const RECALL_FRAME: Code = &[
    b"\x41\x5b",         // pop r11
    b"\x48\x8b\x4d\xc8", // mov rcx, [rbp-56]
    b"\x48\x21\xce",     // and rsi, rcx
    b"\x48\x01\xf7",     // add rdi, rsi
    b"\x31\xc0",         // xor eax, eax
];

/// Moves a frame of rcx bytes down by rdi, touching each page so that a guard page is never skipped.
/// It leaves out the lowest rax bytes, and copies words, since wider loads would stall on recent stores.
const LOWER_FRAME: Code = &[
    b"\x48\x89\xe2",                 // mov rdx, rsp
    b"\x48\x81\xff\x00\x10\x00\x00", // 1: cmp rdi, 4096
    b"\x72\x13",                     // jb 2f
    b"\x48\x81\xec\x00\x10\x00\x00", // sub rsp, 4096
    b"\x85\x04\x24",                 // test [rsp], eax
    b"\x48\x81\xef\x00\x10\x00\x00", // sub rdi, 4096
    b"\xeb\xe4",                     // jmp 1b
    b"\x48\x29\xfc",                 // 2: sub rsp, rdi
    b"\xeb\x16",                     // jmp 4f
    b"\x4c\x8b\x04\x02",             // 3: mov r8, [rdx+rax]
    b"\x4c\x8b\x4c\x02\x08",         // mov r9, [rdx+rax+8]
    b"\x4c\x89\x04\x04",             // mov [rsp+rax], r8
    b"\x4c\x89\x4c\x04\x08",         // mov [rsp+rax+8], r9
    b"\x48\x83\xc0\x10",             // add rax, 16
    b"\x48\x39\xc8",                 // 4: cmp rax, rcx
    b"\x72\xe5",                     // jb 3b
    b"\x48\x89\x4d\xc8",             // mov [rbp-56], rcx
    b"\x48\x01\xe0",                 // add rax, rsp
    b"\x41\x53",                     // push r11
];

/// Moves the frame up to rdi, last bytes first because the two places may overlap.
const RAISE_FRAME: Code = &[
    b"\x41\x5b",         // pop r11
    b"\x48\x8b\x4d\xc8", // mov rcx, [rbp-56]
    b"\x48\x83\xe9\x10", // 1: sub rcx, 16
    b"\x72\x0a",         // jb 2f
    b"\x0f\x10\x04\x0c", // movups xmm0, [rsp+rcx]
    b"\x0f\x11\x04\x0f", // movups [rdi+rcx], xmm0
    b"\xeb\xf0",         // jmp 1b
    b"\x48\x89\xfc",     // 2: mov rsp, rdi
    b"\x41\x53",         // push r11
];

const RETURN: Code = &[b"\xc3"]; // ret

/// A variadic callee wants an upper bound on the vector registers in use.
const COUNT_VECTORS: Code = &[b"\xb0\x08"]; // mov al, 8

const OPEN_FRAME: Code = &[
    b"\x55",         // push rbp
    b"\x48\x89\xe5", // mov rbp, rsp
];

/// Copies r10 bytes of arguments to a stack aligned by the mask in r11, and calls the word after them.
const CALL_ALIGNED: Code = &[
    b"\x4c\x29\xd4",         // sub rsp, r10
    b"\x4c\x21\xdc",         // and rsp, r11
    b"\x4e\x8b\x5c\x15\x10", // mov r11, [rbp+r10+16]
    b"\x4a\x8b\x44\x15\x08", // 1: mov rax, [rbp+r10+8]
    b"\x4a\x89\x44\x14\xf8", // mov [rsp+r10-8], rax
    b"\x49\x83\xea\x08",     // sub r10, 8
    b"\x75\xf0",             // jnz 1b
    b"\xb0\x08",             // mov al, 8
    b"\x41\xff\xd3",         // call r11
    b"\xc9",                 // leave
];

const JUMP_THROUGH_ARGUMENT: Code = &[
    b"\xff\xe7",     // jmp rdi
    b"\xff\xe6",     // jmp rsi
    b"\xff\xe2",     // jmp rdx
    b"\xff\xe1",     // jmp rcx
    b"\x41\xff\xe0", // jmp r8
    b"\x41\xff\xe1", // jmp r9
];

// Each of these is followed by a 32-bit operand.
const JUMP: &[u8] = b"\xe9"; // jmp rel32
const JUMP_THROUGH_STACK: &[u8] = b"\xff\xa4\x24"; // jmp [rsp+disp32]
const SET_R10: &[u8] = b"\x41\xba"; // mov r10d, imm32
const SET_R11: &[u8] = b"\x49\xc7\xc3"; // mov r11, imm32

fn fragments(helper: Helper) -> &'static [Code] {
    match helper {
        Helper::ExtendedAdd => &[LOAD_FIRST, LOAD_SECOND, ADD, GIVE],
        Helper::ExtendedSubtract => &[LOAD_FIRST, LOAD_SECOND, SUBTRACT, GIVE],
        Helper::ExtendedMultiply => &[LOAD_FIRST, LOAD_SECOND, MULTIPLY, GIVE],
        Helper::ExtendedDivide => &[LOAD_FIRST, LOAD_SECOND, DIVIDE, GIVE],
        Helper::ExtendedCompare => &[LOAD_FIRST, LOAD_SECOND, COMPARE],
        Helper::ExtendedFromSingle => &[FROM_SINGLE, GIVE],
        Helper::ExtendedFromDouble => &[FROM_DOUBLE, GIVE],
        Helper::ExtendedFromSigned => &[FROM_SIGNED, GIVE],
        Helper::ExtendedFromUnsigned => &[FROM_SIGNED, CORRECT_UNSIGNED, GIVE],
        Helper::ExtendedToSingle => &[LOAD_FIRST, TO_SINGLE],
        Helper::ExtendedToDouble => &[LOAD_FIRST, TO_DOUBLE],
        Helper::ExtendedToSigned => &[LOAD_FIRST, TO_SIGNED],
        Helper::ExtendedToUnsigned => &[LOAD_FIRST, TAKE_TOP_BIT, TO_SIGNED, RESTORE_TOP_BIT],
        Helper::GiveExtendedResult => &[LOAD_FIRST],
        Helper::TakeExtendedResult => &[GIVE],
        Helper::EnterMovingFrame => &[MEASURE_FRAME, LOWER_FRAME],
        Helper::GrowStack => &[RECALL_FRAME, LOWER_FRAME],
        Helper::ShrinkStack => &[RAISE_FRAME],
    }
}

fn join(fragments: &[Code]) -> Vec<u8> {
    fragments.concat().concat()
}

fn of_stub(stub: Stub) -> MachineCode {
    let mut unwind = Vec::new();
    let bytes = match stub {
        Stub::Helper(helper) => [join(fragments(helper)), join(&[RETURN])].concat(),
        Stub::VariadicCall { target_word } => match JUMP_THROUGH_ARGUMENT.get(target_word as usize) {
            Some(jump) => [&join(&[COUNT_VECTORS]), *jump].concat(),
            None => {
                let above_return_address = 8 + 8 * (target_word - JUMP_THROUGH_ARGUMENT.len() as u32);
                [&join(&[COUNT_VECTORS]), JUMP_THROUGH_STACK, &above_return_address.to_le_bytes()].concat()
            }
        },
        Stub::AlignedCall { stack_words, align_log2 } => {
            let (size, mask) = ((8 * stack_words).to_le_bytes(), (-1i32 << align_log2).to_le_bytes());
            let bytes = [&join(&[OPEN_FRAME]), SET_R10, &size, SET_R11, &mask, &join(&[CALL_ALIGNED, RETURN])].concat();
            unwind = vec![
                (1, CallFrameInstruction::CfaOffset(16)),
                (1, CallFrameInstruction::Offset(X86_64::RBP, -16)),
                (4, CallFrameInstruction::CfaRegister(X86_64::RBP)),
                (bytes.len() as u32 - 1, CallFrameInstruction::Cfa(X86_64::RSP, 8)),
            ];
            bytes
        }
    };
    MachineCode { bytes, unwind, jump: None }
}

fn variadic_entry() -> MachineCode {
    let bytes = [&join(&[COUNT_VECTORS]), JUMP, &[0; 4]].concat();
    let jump = (bytes.len() as u32 - 4, cranelift_codegen::binemit::Reloc::X86CallPLTRel4, -4);
    MachineCode { bytes, unwind: Vec::new(), jump: Some(jump) }
}
