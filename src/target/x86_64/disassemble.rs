//! x86-64 machine code in AT&T syntax.

use iced_x86::{Decoder, DecoderOptions, Formatter, GasFormatter, Mnemonic, NumberBase, OpKind};
use object::elf;

use crate::target::disassembly::{Disassembler, Disassembly, Instruction, Spelling};

pub(in crate::target) const DISASSEMBLY: Disassembly = Disassembly { new: || Box::new(Att::new()), spelling };

/// The linker rewrites a thread-local look-up in place, and needs the idle prefixes that pad its two instructions.
/// Each entry is the start of one, the length of its padding, and the padding's text.
const PADDED: [(&[u8], u64, &str); 2] =
    [(b"\x66\x48\x8d\x3d", 1, ".byte\t0x66"), (b"\x66\x66\x48\xe8", 3, ".byte\t0x66, 0x66, 0x48")];

struct Att(GasFormatter);

impl Att {
    fn new() -> Self {
        let mut formatter = GasFormatter::new();
        let options = formatter.options_mut();
        options.set_gas_show_mnemonic_size_suffix(true);
        options.set_number_base(NumberBase::Decimal);
        options.set_signed_immediate_operands(true);
        options.set_show_branch_size(false);
        Self(formatter)
    }
}

impl Disassembler for Att {
    fn decode(&mut self, code: &[u8], offset: u64) -> Option<Instruction> {
        let (before, after) = (String::new(), String::new());
        let mut text = Instruction { length: 0, before, reference: None, after, is_jump: false };
        if let Some(&(_, length, padding)) = PADDED.iter().find(|(start, ..)| code.starts_with(start)) {
            return Some(Instruction { length, before: padding.to_owned(), ..text });
        }
        let decoded = Decoder::with_ip(64, code, offset, DecoderOptions::NONE).decode();
        if decoded.is_invalid() {
            return None;
        }
        text.length = decoded.len() as u64;
        text.is_jump =
            matches!(decoded.mnemonic(), Mnemonic::Jmp | Mnemonic::Call) || decoded.op0_kind() == OpKind::NearBranch64;
        self.0.format_mnemonic(&decoded, &mut text.before);
        for index in 0..self.0.operand_count(&decoded) {
            let out = if text.reference.is_some() { &mut text.after } else { &mut text.before };
            out.push_str(if index == 0 { "\t" } else { ", " });
            match self.0.get_instruction_operand(&decoded, index).ok()?.map(|operand| decoded.op_kind(operand)) {
                Some(OpKind::NearBranch64) => text.reference = Some(decoded.near_branch_target()),
                Some(OpKind::Memory) if decoded.is_ip_rel_memory_operand() => {
                    if text.is_jump {
                        out.push('*');
                    }
                    text.reference = Some(decoded.ip_rel_memory_address());
                    text.after.push_str("(%rip)");
                }
                _ => self.0.format_operand(&decoded, out, index).ok()?,
            }
        }
        Some(text)
    }
}

fn spelling(r_type: u32) -> Option<Spelling> {
    let (size, suffix, is_from_end) = match r_type {
        elf::R_X86_64_64 => (8, "", false),
        elf::R_X86_64_32 => (4, "", false),
        elf::R_X86_64_DTPOFF64 => (8, "@dtpoff", false),
        elf::R_X86_64_PC32 => (4, "", true),
        elf::R_X86_64_PLT32 => (4, "@PLT", true),
        elf::R_X86_64_REX_GOTPCRELX => (4, "@GOTPCREL", true),
        elf::R_X86_64_TLSGD => (4, "@tlsgd", true),
        elf::R_X86_64_GOTTPOFF => (4, "@gottpoff", true),
        _ => return None,
    };
    Some(Spelling { size, suffix, is_from_end })
}
