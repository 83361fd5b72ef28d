//! The x86-64 code of each [`Stub`], put together from fragments. None uses the red zone.

use gimli::X86_64;
use gimli::write::CallFrameInstruction;

use crate::target::stub::{Helper, MachineCode, Stub, Stubs};

pub const STUBS: Stubs = Stubs { code: of_stub, variadic_entry: Some(variadic_entry), moving_frame_header: None };

type Code = &'static [&'static [u8]];

/// Pushes xmm0 on the x87 stack.
const LOAD_FIRST: Code = &[
    b"\x0f\x11\x44\x24\x10", // movups [rsp+16], xmm0
    b"\xdb\x6c\x24\x10",     // fld tbyte ptr [rsp+16]
];

/// Pushes xmm1 on the x87 stack.
const LOAD_SECOND: Code = &[
    b"\x0f\x11\x4c\x24\x00", // movups [rsp+0], xmm1
    b"\xdb\x6c\x24\x00",     // fld tbyte ptr [rsp+0]
];

/// Pops the x87 stack into xmm0, in two loads that the store can be forwarded to.
const GIVE: Code = &[
    b"\xdb\x7c\x24\x10",             // fstp tbyte ptr [rsp+16]
    b"\xf3\x0f\x7e\x44\x24\x10",     // movq xmm0, [rsp+16]
    b"\x66\x0f\xc4\x44\x24\x18\x04", // pinsrw xmm0, [rsp+24], 4
];

const ADD: Code = &[b"\xde\xc1"]; // faddp st(1), st
const SUBTRACT: Code = &[b"\xde\xe9"]; // fsubp st(1), st
const MULTIPLY: Code = &[b"\xde\xc9"]; // fmulp st(1), st
const DIVIDE: Code = &[b"\xde\xf9"]; // fdivp st(1), st

const CLEAR: Code = &[
    b"\x31\xc0", // xor eax, eax
    b"\x31\xc9", // xor ecx, ecx
];

const COMPARE_QUIETLY: Code = &[b"\xdf\xe9"]; // fucomip st, st(1)
const COMPARE: Code = &[b"\xdf\xf1"]; // fcomip st, st(1)

/// Unordered sets the carry flag, and so gives 1.
const GIVE_ORDER: Code = &[
    b"\xdd\xd8",     // fstp st(0)
    b"\x0f\x92\xc0", // setb al
    b"\x0f\x97\xc1", // seta cl
    b"\x29\xc8",     // sub eax, ecx
];

const FROM_SINGLE: Code = &[
    b"\xf3\x0f\x11\x44\x24\x20", // movss [rsp+32], xmm0
    b"\xd9\x44\x24\x20",         // fld dword ptr [rsp+32]
];

const FROM_DOUBLE: Code = &[
    b"\xf2\x0f\x11\x44\x24\x20", // movsd [rsp+32], xmm0
    b"\xdd\x44\x24\x20",         // fld qword ptr [rsp+32]
];

const TO_SINGLE: Code = &[
    b"\xd9\x5c\x24\x20",         // fstp dword ptr [rsp+32]
    b"\xf3\x0f\x10\x44\x24\x20", // movss xmm0, [rsp+32]
];

const TO_DOUBLE: Code = &[
    b"\xdd\x5c\x24\x20",         // fstp qword ptr [rsp+32]
    b"\xf2\x0f\x10\x44\x24\x20", // movsd xmm0, [rsp+32]
];

const FROM_SIGNED: Code = &[
    b"\x48\x89\x7c\x24\x20", // mov [rsp+32], rdi
    b"\xdf\x6c\x24\x20",     // fild qword ptr [rsp+32]
];

/// Adds 2^64 if rdi was read as negative.
const CORRECT_UNSIGNED: Code = &[
    b"\x48\x85\xff",                     // test rdi, rdi
    b"\x79\x0c",                         // jns 1f
    b"\xc7\x44\x24\x20\x00\x00\x80\x5f", // mov dword ptr [rsp+32], 0x5f800000
    b"\xd8\x44\x24\x20",                 // fadd dword ptr [rsp+32]; 1:
];

/// Rounds towards zero whatever the current mode.
const TO_SIGNED: Code = &[
    b"\xd9\x7c\x24\x1e",     // fnstcw [rsp+30]
    b"\x0f\xb7\x44\x24\x1e", // movzx eax, word ptr [rsp+30]
    b"\x80\xcc\x0c",         // or ah, 0xc
    b"\x66\x89\x44\x24\x1c", // mov [rsp+28], ax
    b"\xd9\x6c\x24\x1c",     // fldcw [rsp+28]
    b"\xdf\x7c\x24\x20",     // fistp qword ptr [rsp+32]
    b"\xd9\x6c\x24\x1e",     // fldcw [rsp+30]
    b"\x48\x8b\x44\x24\x20", // mov rax, [rsp+32]
];

/// Moves 2^63 from st(0) into rdx, if it is that large.
const TAKE_TOP_BIT: Code = &[
    b"\x31\xd2",                         // xor edx, edx
    b"\xc7\x44\x24\x20\x00\x00\x00\x5f", // mov dword ptr [rsp+32], 0x5f000000
    b"\xd9\x44\x24\x20",                 // fld dword ptr [rsp+32]
    b"\xdf\xe9",                         // fucomip st, st(1)
    b"\x77\x09",                         // ja 1f
    b"\xd8\x64\x24\x20",                 // fsub dword ptr [rsp+32]
    b"\x48\x0f\xba\xea\x3f",             // bts rdx, 63; 1:
];

const RESTORE_TOP_BIT: Code = &[b"\x48\x31\xd0"]; // xor rax, rdx

const OPEN_SCRATCH: Code = &[b"\x48\x83\xec\x28"]; // sub rsp, 40
const CLOSE_SCRATCH: Code = &[b"\x48\x83\xc4\x28"]; // add rsp, 40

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
        Helper::ExtendedEqual => &[LOAD_FIRST, LOAD_SECOND, CLEAR, COMPARE_QUIETLY, GIVE_ORDER],
        Helper::ExtendedCompare => &[LOAD_FIRST, LOAD_SECOND, CLEAR, COMPARE, GIVE_ORDER],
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
        Helper::EnterMovingFrame | Helper::GrowStack | Helper::ShrinkStack => unreachable!("no frame moves here"),
    }
}

fn join(fragments: &[Code]) -> Vec<u8> {
    fragments.concat().concat()
}

fn of_stub(stub: Stub) -> MachineCode {
    let mut unwind = Vec::new();
    let bytes = match stub {
        Stub::Helper(helper) => {
            let bytes = [join(&[OPEN_SCRATCH]), join(fragments(helper)), join(&[CLOSE_SCRATCH, RETURN])].concat();
            unwind = vec![
                (4, CallFrameInstruction::CfaOffset(48)),
                (bytes.len() as u32 - 1, CallFrameInstruction::CfaOffset(8)),
            ];
            bytes
        }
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
