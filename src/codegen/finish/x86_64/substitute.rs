//! Puts the real instruction in the place of each carrier, on the registers that Cranelift has chosen.

use cranelift_codegen::CompiledCode;
use iced_x86::Mnemonic::{self, *};

use super::encode::{self, RDI, RSI};
use super::form::{Form, Memory, Place, Vex};
use super::frame::FrameShape;
use super::list::List;
use super::widen::MOVES;
use crate::codegen::carriers::{Carriers, Operation, Substitute, Variant};
use crate::target::intrinsics::{Encoding, Instruction, Scheme, Shape};

const LOAD: Encoding = Encoding { prefix: 0xf3, map: 1, opcode: 0x6f };
const STORE: Encoding = Encoding { opcode: 0x7f, ..LOAD };

struct Substituter<'a> {
    list: &'a mut List,
    frame: &'a FrameShape,
    is_wide: bool,
    has_wide_integers: bool,
    /// The load that may become the last operand of the next mark: that mark, and the load's index and form.
    load: Option<(usize, usize, Form)>,
}

pub fn run(list: &mut List, frame: &FrameShape, compiled: &CompiledCode, carriers: &Carriers) -> Result<(), String> {
    let ranges =
        compiled.buffer.get_srclocs_sorted().iter().filter_map(|range| Some((carriers.get(range.loc)?, range)));
    let mut marked = Vec::new();
    for ((number, substitute), range) in ranges {
        marked.extend((list.index_at(range.start)..list.index_at(range.end)).map(|index| (number, substitute, index)));
    }
    marked.sort_by_key(|&(number, ..)| number);
    let mut substituter = Substituter {
        list,
        frame,
        is_wide: carriers.is_wide(),
        has_wide_integers: carriers.has_wide_integers,
        load: None,
    };
    // Moves and spills share a carrier's mark.
    for group in marked.chunk_by(|a, b| a.0 == b.0) {
        let (number, substitute, _) = group[0];
        let indices = Vec::from_iter(group.iter().map(|&(.., index)| index));
        substituter
            .replace(number, substitute, &indices)
            .ok_or_else(|| format!("the carrier of {substitute:?} has an unknown shape"))?;
    }
    Ok(())
}

/// What Cranelift emits for the carrier, without VEX and with it.
fn mnemonics(substitute: &Substitute) -> [Mnemonic; 2] {
    match *substitute {
        Substitute::Load { .. } | Substitute::WideStore => [Movupd, Vmovupd],
        Substitute::WideConstant(_) => [Xorpd, Vxorpd],
        Substitute::Call { .. } | Substitute::Operation(Operation { variant: Variant::Called, .. }) => [Call; 2],
        Substitute::Operation(Operation { variant: Variant::ConstantCount, .. }) => [Psrlw, Vpsrlw],
        Substitute::Operation(Operation { id, .. }) => match id.instruction().shape {
            Shape::Unary => [Sqrtps, Vsqrtps],
            Shape::Binary | Shape::Shift { .. } => [Psubusb, Vpsubusb],
            Shape::Blend(_) => [Pblendvb, Vpblendvb],
            Shape::Fused { .. } => [Vfmadd213ps; 2],
            Shape::Extract => [Pmovmskb, Vpmovmskb],
            Shape::Insert | Shape::MaskedLoad => [Pinsrw, Vpinsrw],
            // It tests an order, so it has been made to signal.
            Shape::Flag(_) => [Comiss, Vcomiss],
            Shape::Integer => [Sub; 2],
            Shape::Load | Shape::Store => [Movupd, Vmovupd],
            Shape::Gather | Shape::Code { .. } => [Call; 2],
        },
    }
}

fn wide(source: u8) -> Option<Vex> {
    Some(Vex { source, is_wide: true })
}

impl Substituter<'_> {
    fn only(&self, indices: &[usize], mnemonics: [Mnemonic; 2]) -> Option<usize> {
        let mut found =
            indices.iter().copied().filter(|&index| mnemonics.contains(&self.list.instructions[index].mnemonic()));
        found.next().filter(|_| found.next().is_none())
    }

    fn replace(&mut self, number: usize, substitute: &Substitute, indices: &[usize]) -> Option<()> {
        if let Substitute::Call { is_narrow, halves } = substitute {
            // Cranelift may call `memcpy` for an argument first.
            let call = indices.iter().copied().rfind(|&index| self.list.instructions[index].mnemonic() == Call)?;
            let before = if *is_narrow { encode::VZEROUPPER.to_vec() } else { encode::join_halves(&halves.arguments) };
            self.list.around_calls.push((call, [before, encode::split_halves(halves.result.as_slice())]));
            return Some(());
        }
        let index = self.only(indices, mnemonics(substitute))?;
        if let (&Substitute::Operation(operation), Call) = (substitute, self.list.instructions[index].mnemonic()) {
            let code = self.in_place_of_call(operation)?;
            self.list.replace_with_code(index, &code);
            return Some(());
        }
        let carrier = self.frame.rebased(self.list.form(index)?);
        let form = match *substitute {
            Substitute::Load { bytes, feeds_next } => {
                let encoding = match bytes {
                    4 => Encoding { prefix: 0x66, map: 1, opcode: 0x6e },
                    8 => Encoding { opcode: 0x7e, ..LOAD },
                    _ => LOAD,
                };
                self.load = feeds_next.then_some((number + 1, index, carrier));
                Form { encoding, vex: if bytes == 32 { wide(0) } else { carrier.vex }, ..carrier }
            }
            Substitute::WideStore => Form { encoding: STORE, vex: wide(0), ..carrier },
            Substitute::WideConstant(ref bytes) => self.constant(bytes, carrier),
            Substitute::Operation(operation) => {
                if let Shape::Flag(condition) = operation.id.instruction().shape {
                    let set = self.only(indices, [Seta; 2])?;
                    self.list.patch(set, |bytes| bytes[bytes.len() - 2] = 0x90 | condition);
                }
                let place = self.operand_in_memory(number, index, carrier, operation.id.instruction());
                real(operation, Form { place: place.unwrap_or(carrier.place), ..carrier })?
            }
            Substitute::Call { .. } => unreachable!("it has no form"),
        };
        self.list.replace_with_form(index, form);
        if matches!(substitute, Substitute::Operation(operation) if operation.id.instruction().is_short) {
            let prefix = self.list.piece(&[0x66]);
            self.list.surround(index, &[prefix], &[]);
        }
        Some(())
    }

    fn constant(&mut self, bytes: &[u8], carrier: Form) -> Form {
        let own = carrier.register;
        let (encoding, vex, place) = match bytes[0] {
            first if bytes.iter().any(|&byte| byte != first) || !matches!(first, 0 | 0xff) => {
                (LOAD, wide(0), Place::Constant(self.list.add_constant(bytes)))
            }
            // Any VEX instruction on the lower half clears the upper.
            0 => (carrier.encoding, Some(Vex { source: own, is_wide: false }), Place::Register(own)),
            _ if self.has_wide_integers => {
                (Encoding { prefix: 0x66, map: 1, opcode: 0x76 }, wide(own), Place::Register(own))
            }
            _ => (LOAD, wide(0), Place::Constant(self.list.add_constant(bytes))),
        };
        Form { encoding, vex, place, ..carrier }
    }

    /// Takes over the address of the load just before, if only moves of other vectors lie between.
    fn operand_in_memory(
        &mut self,
        number: usize,
        user: usize,
        carrier: Form,
        instruction: &Instruction,
    ) -> Option<Place> {
        let (_, index, load) = self.load.take().filter(|&(mark, index, _)| mark == number && index < user)?;
        let loaded = Place::Register(load.register);
        let is_harmless = |between: usize| {
            MOVES.contains(&self.list.instructions[between].mnemonic())
                && self.list.form(between).is_some_and(|form| form.register != load.register && form.place != loaded)
        };
        // Without VEX, an operand of 16 bytes must be aligned, as those in the frame are.
        let is_aligned =
            matches!(load.place, Place::Memory(Memory { base: Some(4), index: None, offset }) if offset % 16 == 0);
        let may_read = carrier.vex.is_some() || instruction.memory_bytes? < 16 || is_aligned;
        (may_read && carrier.place == loaded && (index + 1..user).all(is_harmless)).then_some(())?;
        self.list.remove(index..index + 1);
        Some(load.place)
    }

    fn in_place_of_call(&self, operation: Operation) -> Option<Vec<u8>> {
        let (instruction, immediate) = (operation.id.instruction(), operation.immediate);
        let Instruction { encoding, w, is_wide, .. } = *instruction;
        let form = |encoding, vex, register, place| Form { encoding, vex, w: false, register, place, immediate: None };
        let forms = match &instruction.shape {
            Shape::Code { bytes, .. } => return bytes.iter().map(|byte| byte.or(immediate)).collect(),
            Shape::Gather => {
                let whole = Some(Vex { source: 0, is_wide: self.is_wide });
                let copy = |encoding, register, cell: i32| form(encoding, whole, register, Place::at(RSI.0, 32 * cell));
                let lanes =
                    Place::Memory(Memory { base: Some(RDI.0), index: Some((0, immediate?.ilog2() as u8)), offset: 0 });
                let gather = Form { w, ..form(encoding, Some(Vex { source: 1, is_wide }), 2, lanes) };
                vec![
                    copy(STORE, 1, 1),
                    copy(STORE, 2, 2),
                    gather,
                    copy(STORE, 2, 0),
                    copy(LOAD, 1, 1),
                    copy(LOAD, 2, 2),
                ]
            }
            _ => vec![
                Form { immediate, ..form(encoding, None, 1, Place::Register(2)) },
                form(LOAD, None, 0, Place::Register(1)),
            ],
        };
        // Legacy instructions are slow while the upper halves hold anything.
        let start = if operation.variant == Variant::Called { encode::VZEROUPPER } else { &[] };
        Some(start.iter().copied().chain(forms.iter().flat_map(Form::write)).collect())
    }
}

/// The instruction for `operation`, on the operands of its carrier.
fn real(operation: Operation, carrier: Form) -> Option<Form> {
    let instruction = operation.id.instruction();
    let vex = carrier.vex.map(|vex| Vex { is_wide: instruction.is_wide, ..vex });
    let mut form =
        Form { encoding: instruction.encoding, vex, w: instruction.w, immediate: operation.immediate, ..carrier };
    let other = || if let Place::Register(register) = carrier.place { Some(register) } else { None };
    match (&instruction.shape, operation.variant) {
        (&Shape::Shift { opcode, digit }, Variant::ConstantCount) => {
            (form.encoding.opcode, form.register) = (opcode, digit)
        }
        (_, Variant::Accumulating) => form.encoding.opcode += 0x10,
        (&Shape::Blend(encoding), _) if vex.is_some() => {
            (form.encoding, form.immediate) = (encoding, carrier.immediate)
        }
        (Shape::MaskedLoad, _) => form.place = Place::at(other()?, 0),
        (Shape::Unary, _) if instruction.is_reversed => {
            (form.register, form.place) = (other()?, Place::Register(carrier.register))
        }
        (Shape::Integer, _) => {
            const SUBTRACT_FROM_PLACE: u8 = 0x29;
            let is_swapped = carrier.encoding.opcode == SUBTRACT_FROM_PLACE;
            let (first, second) = if is_swapped { (other()?, carrier.register) } else { (carrier.register, other()?) };
            let (source, last) = if instruction.is_reversed { (second, first) } else { (first, second) };
            (form.register, form.place) = (first, Place::Register(last));
            form.vex = (instruction.scheme == Scheme::Vex).then_some(Vex { source, is_wide: false });
        }
        _ => {}
    }
    let wanted = if form.vex.is_some() { Scheme::Vex } else { Scheme::Legacy };
    [Scheme::Either, wanted].contains(&instruction.scheme).then_some(form)
}
