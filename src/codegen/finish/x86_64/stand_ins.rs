//! Puts real instructions in the place of each [`StandIn`].

use iced_x86::{Code, Mnemonic, OpKind};

use super::super::Request;
use super::encode::{self, Gpr, R10, R11, RAX, RBP, RDI, RDX, RSP};
use super::frame::FrameShape;
use super::list::{Link, List, Piece};
use crate::ir::StandIn;

/// Where the C library keeps the stack protector's canary, from the thread pointer.
const CANARY: u8 = 0x28;

pub fn replace(list: &mut List, frame: &FrameShape, request: Request) -> Result<(), String> {
    for index in 0..list.instructions.len() {
        let Some(stand_in) = list.stand_in(index).filter(|_| !list.is_edited(index)) else { continue };
        let from_thread = |offset| {
            let loaded = Gpr::of(list.instructions[index].op0_register());
            loaded.map(|register| encode::load_from_thread(register, offset).to_vec()).ok_or("a symbol is not loaded")
        };
        let code = match stand_in {
            StandIn::ThreadPointer => from_thread(0)?,
            StandIn::Canary => from_thread(CANARY)?,
            StandIn::GrowStack => {
                let memory = encode::lea(RAX, RSP, frame.outgoing as i32);
                [&encode::copy(RDX, RSP)[..], &encode::ALLOCATE_RDI.concat(), &memory].concat()
            }
            StandIn::ShrinkStack => encode::copy(RSP, RDI).to_vec(),
            StandIn::Use => Vec::new(),
            StandIn::SiblingCall { stack_words } => match jump_instead(list, frame, index, stack_words) {
                Some(()) => continue,
                None if request.has_musttail || frame.is_omitted => {
                    return Err("a tail call has an unknown shape".to_owned());
                }
                None => Vec::new(),
            },
            // The call keeps the place until the assembler fills it.
            StandIn::AsmSite(_) => continue,
            _ => return Err(format!("{stand_in:?} has not been legalised")),
        };
        list.replace_with_code(index, &code);
    }
    Ok(())
}

/// Between the call before `mark` and the return after it, the code only moves the results.
fn jump_instead(list: &mut List, frame: &FrameShape, mark: usize, stack_words: u32) -> Option<()> {
    let call = list.instructions[..mark].iter().rposition(|instruction| instruction.mnemonic() == Mnemonic::Call)?;
    let ret = mark + list.instructions[mark..].iter().position(|instruction| instruction.code() == Code::Retnq)?;
    if (call..ret).any(|index| matches!(list.link(index), Link::Jump { .. })) {
        return None;
    }
    let (instruction, mut code) = (list.instructions[call], Vec::new());
    let jump = match (instruction.op0_kind(), list.link(call)) {
        (OpKind::NearBranch64, link @ Link::Relocation { at: 1, .. }) => Piece { link, ..list.piece(encode::JMP) },
        (OpKind::Register, _) => {
            let mut target = Gpr::of(instruction.op0_register())?;
            // The epilogue restores the callee-saved registers, and the arguments are copied through r10.
            if matches!(target.0, 3 | 10 | 12..) {
                code.extend(encode::copy(R11, std::mem::replace(&mut target, R11)));
            }
            list.piece(&encode::jump_to(target))
        }
        _ => return None,
    };
    for offset in (0..stack_words as i32).map(|word| 8 * word) {
        code.extend(encode::load(R10, RSP, offset).into_iter().chain(encode::store(R10, RBP, 16 + offset)));
    }
    let pieces = [vec![list.piece(&code)], frame.epilogue(list, jump)].concat();
    list.remove(call..ret + 1);
    list.replace(call, &pieces);
    Some(())
}
