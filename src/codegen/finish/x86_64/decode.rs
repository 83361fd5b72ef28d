//! Reads Cranelift's code into a [`List`]. A jump table follows its `jmp` and ends at the next block. The constants come last.

use iced_x86::{Code as Form, Decoder, DecoderOptions, Instruction, Mnemonic, OpKind};

use super::super::Code;
use super::list::{Link, List, Piece};

const TABLE_ENTRY: u32 = 4;

pub fn run(code: &Code) -> Result<List, String> {
    let (bytes, end) = (&code.bytes[..], code.bytes.len() as u32);
    let mut decoder = Decoder::new(64, bytes, DecoderOptions::NONE);
    let (mut instructions, mut pieces) = (Vec::with_capacity(bytes.len() / 3), Vec::with_capacity(bytes.len() / 2));
    let mut relocations = code.relocations.iter().zip(0..).peekable();
    // Until the end, links hold offsets. Whatever is read and is no table is a constant.
    let (mut offset, mut latest_address, mut constants) = (0, None, end);
    while bytes[offset as usize..constants as usize].iter().any(|&byte| byte != 0) {
        let instruction = decoder.decode();
        if instruction.is_invalid() {
            return Err(format!("no instruction at offset {offset}"));
        }
        let (mut length, next) = (instruction.len() as u32, instruction.next_ip32());
        let link = if let Some((relocation, index)) = relocations.next_if(|(relocation, _)| relocation.offset < next) {
            Link::Relocation { at: (relocation.offset - offset) as u8, index }
        } else if instruction.op0_kind() == OpKind::NearBranch64 {
            let opcode = &bytes[offset as usize..];
            let condition =
                (instruction.mnemonic() != Mnemonic::Jmp).then(|| opcode[usize::from(opcode[0] == 0x0f)] & 0xf);
            length = 0;
            Link::Jump { condition, target: instruction.near_branch32() }
        } else if instruction.is_ip_rel_memory_operand() {
            let at = decoder.get_constant_offsets(&instruction).displacement_offset() as u8;
            let target = instruction.ip_rel_memory_address() as u32;
            if instruction.mnemonic() == Mnemonic::Lea && is_table(bytes, next, target) {
                latest_address = Some(target);
                Link::Code { at, target }
            } else {
                constants = constants.min(target.max(next));
                Link::Constant { at, offset: target }
            }
        } else {
            Link::None
        };
        instructions.push(instruction);
        pieces.push(Piece { start: offset, length, link });
        offset = next;
        if latest_address == Some(offset) {
            let table = offset;
            for distance in table_at(code, table, constants, &pieces) {
                let mut entry = Instruction::default();
                entry.set_code(Form::DeclareDword);
                entry.set_len(TABLE_ENTRY as usize);
                entry.set_next_ip((offset + TABLE_ENTRY).into());
                instructions.push(entry);
                let link = Link::TableEntry { table, target: table.wrapping_add_signed(distance) };
                pieces.push(Piece { start: offset, length: TABLE_ENTRY, link });
                offset += TABLE_ENTRY;
            }
            decoder.set_position(offset as usize).map_err(|error| error.to_string())?;
            decoder.set_ip(offset.into());
        }
    }
    if relocations.next().is_some() {
        return Err("a relocation lies outside the instructions".to_owned());
    }
    resolve(&instructions, &mut pieces, constants)?;
    let mut list = List::new(instructions, pieces);
    (list.bytes, list.relocations) = (code.bytes.clone(), code.relocations.clone());
    list.constants = constants..end;
    Ok(list)
}

/// Between taking a table's address and the table come a `movsxd`, an `add` and a `jmp`, and nothing else.
fn is_table(bytes: &[u8], from: u32, target: u32) -> bool {
    let between = bytes.get(from as usize..target as usize).filter(|between| between.len() <= 16).unwrap_or_default();
    let forms = Decoder::new(64, between, DecoderOptions::NONE).into_iter().map(|instruction| instruction.mnemonic());
    forms.eq([Mnemonic::Movsxd, Mnemonic::Add, Mnemonic::Jmp])
}

/// After the last block come the traps, which earlier jumps lead to, and then zeros up to the constants.
fn table_at(code: &Code, table: u32, constants: u32, earlier: &[Piece]) -> Vec<i32> {
    let next_block = code.block_starts.get(code.block_starts.partition_point(|&start| start <= table)).copied();
    let first_trap = || {
        let targets = earlier.iter().filter_map(|piece| match piece.link {
            Link::Jump { target, .. } => Some(target).filter(|&target| target > table),
            _ => None,
        });
        targets.min()
    };
    let end = next_block.or_else(first_trap).unwrap_or(constants);
    let entries = code.bytes[table as usize..end as usize].as_chunks().0.iter().map(|&entry| i32::from_le_bytes(entry));
    entries.take_while(|&distance| distance != 0).collect()
}

/// Turns the offsets in links into the indices of instructions.
fn resolve(instructions: &[Instruction], pieces: &mut [Piece], constants: u32) -> Result<(), String> {
    let mut indices = vec![u32::MAX; constants as usize];
    for (instruction, index) in instructions.iter().zip(0..) {
        indices[instruction.ip() as usize] = index;
    }
    let find = |offset: &mut u32| {
        let index = indices.get(*offset as usize).copied().filter(|&index| index != u32::MAX);
        index
            .map(|index| *offset = index)
            .ok_or_else(|| format!("offset {offset} is referred to, but is no instruction"))
    };
    pieces.iter_mut().try_for_each(|piece| match &mut piece.link {
        Link::Jump { target, .. } | Link::Code { target, .. } => find(target),
        Link::TableEntry { table, target } => find(table).and(find(target)),
        Link::Constant { offset, .. } if *offset < constants => Err(format!("the code at offset {offset} is read")),
        Link::Constant { offset, .. } => {
            *offset -= constants;
            Ok(())
        }
        _ => Ok(()),
    })
}
