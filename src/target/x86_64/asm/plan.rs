//! Gives each operand of one copy of a statement a location, and a way there and back.

use super::constraint::{self, Need};
use super::register::Register;
use crate::target::asm::{Direction, Error, Immediate, Passing, Statement};

/// How many vector registers the `tail` convention has, in each direction.
const VECTORS: u8 = 8;

/// What the final code shows of an input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supply {
    Value,
    Constant(i64),
    /// The address of a place in the frame.
    Frame,
}

#[derive(Clone)]
pub(super) enum Location {
    Register(Register),
    /// The register holds the operand's address.
    Indirect(Register),
    /// The operand itself is in the frame.
    Frame,
    /// A copy, in the scratch slot of the operand with this index.
    Scratch(usize),
    /// The copy in that slot is brought to this depth of the x87 stack.
    X87 {
        slot: usize,
        depth: u8,
    },
    Immediate(Immediate),
}

/// How a value gets from the code around to the statement, or back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    None,
    /// As the next argument or result of the call.
    Call,
    /// At this offset in the scratch slot.
    Scratch(u32),
}

pub struct Plan {
    pub(super) locations: Vec<Location>,
    /// By operand.
    pub inputs: Vec<Transfer>,
    pub outputs: Vec<Transfer>,
    /// The moves from argument registers, and to result registers.
    pub(super) moves_in: Vec<(Register, Register)>,
    pub(super) moves_out: Vec<(Register, Register)>,
    /// The register that addresses the frame.
    pub(super) base: Register,
    /// The callee-saved registers that the statement changes.
    pub(super) borrowed: Vec<Register>,
    /// Where in the scratch slot an `asm goto` leaves the number of its label, counted from 1, or else 0.
    pub exit: u32,
    pub scratch_bytes: u32,
}

/// An operand's room in the scratch slot, which a ymm register fills.
const SLOT_BYTES: usize = 32;

pub(super) fn slot_offset(index: usize) -> u32 {
    (index * SLOT_BYTES) as u32
}

impl Plan {
    /// With `is_pinned` the frame is addressed from r15, not rbp.
    pub fn new(
        statement: &Statement,
        passing: &[Passing],
        supplies: &[Supply],
        is_pinned: bool,
    ) -> Result<Self, Error> {
        let base = if is_pinned { Register::General(15) } else { Register::RBP };
        let clobbered = Vec::from_iter(statement.clobbers.iter().filter_map(|name| Register::parse(name)));
        let chooser = |may_use_frame| Chooser::new(statement, passing, &clobbered, base, may_use_frame).run(supplies);
        let mut locations = chooser(true);
        let takes_base = |locations: &[Location]| {
            clobbered.contains(&base) || locations.iter().any(|it| it.register() == Some(base))
        };
        if locations.as_deref().map_or(true, takes_base) {
            locations = chooser(false).map_err(|error| locations.err().unwrap_or(error));
        }
        let locations = locations?;
        let is_touched = |register: &Register| {
            clobbered.contains(register) || locations.iter().any(|location| location.register() == Some(*register))
        };
        let borrowed = Register::CALLEE_SAVED.into_iter().filter(is_touched).collect();
        let (inputs, outputs, moves_in, moves_out) = Default::default();
        let exit = slot_offset(locations.len());
        let mut plan = Self { locations, inputs, outputs, moves_in, moves_out, base, borrowed, exit, scratch_bytes: 0 };
        plan.route(statement, passing);
        let through_scratch = plan.inputs.iter().chain(&plan.outputs).any(|way| matches!(way, Transfer::Scratch(_)));
        if through_scratch || !statement.labels.is_empty() || !plan.borrowed.is_empty() {
            plan.scratch_bytes = plan.save_offset(plan.borrowed.len());
        }
        Ok(plan)
    }

    /// A bit for each callee-saved register that the statement changes, by its number.
    pub fn borrowed_mask(&self) -> u16 {
        let bit = |register: &Register| if let Register::General(number) = register { 1 << number } else { 0 };
        self.borrowed.iter().filter(|&&register| register != Register::RBP).map(bit).sum()
    }

    pub(super) fn save_offset(&self, index: usize) -> u32 {
        self.exit + 8 + 8 * index as u32
    }

    fn route(&mut self, statement: &Statement, passing: &[Passing]) {
        let vectors = || (0..VECTORS).map(Register::Vector);
        let mut arguments = (Register::ARGUMENTS.into_iter(), vectors());
        let mut results = (Register::RESULTS.into_iter(), vectors());
        for (index, (operand, location)) in statement.operands.iter().zip(&self.locations).enumerate() {
            let slot = match *location {
                Location::Scratch(slot) | Location::X87 { slot, .. } => slot,
                _ => index,
            };
            let way = |general: &mut dyn Iterator<Item = Register>,
                       vector: &mut dyn Iterator<Item = Register>,
                       moves: &mut Vec<_>| {
                let carrier = match location.register().filter(|&register| register != self.base) {
                    Some(own @ Register::General(_)) => general.next().map(|carrier| (carrier, own)),
                    Some(own @ Register::Vector(_)) => vector.next().map(|carrier| (carrier, own)),
                    None => None,
                };
                moves.extend(carrier);
                if carrier.is_some() { Transfer::Call } else { Transfer::Scratch(slot_offset(slot)) }
            };
            let is_address = passing[index] == Passing::Address;
            self.inputs.push(match location {
                Location::Frame | Location::Immediate(_) => Transfer::None,
                _ if operand.direction == Direction::Out && !is_address => Transfer::None,
                _ => way(&mut arguments.0, &mut arguments.1, &mut self.moves_in),
            });
            self.outputs.push(match operand.direction == Direction::In || is_address {
                true => Transfer::None,
                false => way(&mut results.0, &mut results.1, &mut self.moves_out),
            });
        }
    }
}

impl Location {
    pub(super) fn register(&self) -> Option<Register> {
        match *self {
            Self::Register(register) | Self::Indirect(register) => Some(register),
            _ => None,
        }
    }
}

/// No two operands share a register unless their constraints demand it, or there is no other way.
struct Chooser<'a> {
    statement: &'a Statement,
    passing: &'a [Passing],
    base: Register,
    /// Off if the template takes the base register for itself.
    may_use_frame: bool,
    /// The registers that hold something before the template, and those that it writes.
    read: Vec<Register>,
    written: Vec<Register>,
}

impl<'a> Chooser<'a> {
    fn new(
        statement: &'a Statement,
        passing: &'a [Passing],
        clobbered: &[Register],
        base: Register,
        may_use_frame: bool,
    ) -> Self {
        Self { statement, passing, base, may_use_frame, read: clobbered.to_vec(), written: clobbered.to_vec() }
    }

    fn run(mut self, supplies: &[Supply]) -> Result<Vec<Location>, Error> {
        let operands = &self.statement.operands;
        let mut locations = vec![None; operands.len()];
        let mut needs = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let constant = match supplies[index] {
                Supply::Constant(number) => Some(Immediate::Number(number)),
                _ => operand.immediate.clone(),
            };
            // gcc extends the sign even of an unsigned operand.
            let extended = match (&constant, operand.bytes) {
                (&Some(Immediate::Number(number)), bytes @ 1..8) => {
                    Some(Immediate::Number(number << (64 - 8 * bytes) >> (64 - 8 * bytes)))
                }
                _ => None,
            };
            match extended.into_iter().chain(constant).find(|value| constraint::accepts(operand, value)) {
                Some(value) => locations[index] = Some(Location::Immediate(value)),
                None => needs.push((index, constraint::need(self.statement, operand)?)),
            }
        }
        needs.sort_by_key(|&(index, need)| match need {
            Need::Fixed(_) | Need::X87(Some(_)) => 0,
            Need::HighByte => 1,
            Need::Legacy => 2,
            Need::General | Need::Vector if constraint::allows_memory(&operands[index]) => 4,
            Need::Tied(_) => 5,
            _ => 3,
        });
        let mut x87_depth = 0;
        for (index, need) in needs {
            locations[index] = Some(match need {
                Need::Immediate => return Err(Error::variable_immediate()),
                Need::Tied(output) => locations[output].clone().ok_or_else(Error::tied_to_memory)?,
                Need::Fixed(register) => Location::Register(self.take(index, register)),
                Need::X87(depth) => {
                    let depth = depth.unwrap_or(x87_depth);
                    x87_depth = if self.is_read(index) { x87_depth.max(depth + 1) } else { x87_depth };
                    Location::X87 { slot: index, depth }
                }
                Need::Memory if self.may_use_frame && supplies[index] == Supply::Frame => Location::Frame,
                _ => self.choose(index, need)?,
            });
        }
        Ok(locations.into_iter().flatten().collect())
    }

    fn tied_input(&self, output: usize) -> Option<usize> {
        self.statement.operands.iter().position(|input| self.statement.tied_output(input) == Some(output))
    }

    fn is_read(&self, index: usize) -> bool {
        self.statement.operands[index].direction != Direction::Out
            || self.passing[index] == Passing::Address
            || self.tied_input(index).is_some()
    }

    fn is_written(&self, index: usize) -> bool {
        self.statement.operands[index].direction != Direction::In && self.passing[index] != Passing::Address
    }

    fn take(&mut self, index: usize, register: Register) -> Register {
        if self.is_read(index) || constraint::is_early(&self.statement.operands[index]) {
            self.read.push(register);
        }
        // The template may use an address after it has written an output.
        if self.is_written(index) || self.passing[index] == Passing::Address {
            self.written.push(register);
        }
        register
    }

    /// The register that the operand would arrive in, or leave in, if all before it did.
    fn natural_register(&self, index: usize, is_vector: bool) -> Option<Register> {
        let (operands, is_read) = (&self.statement.operands, self.is_read(index));
        let travels = |&other: &usize| {
            let has_value = match (operands[other].direction, self.passing[other]) {
                (_, Passing::Immediate) => false,
                (_, Passing::Address) => is_read,
                (direction, _) => direction != if is_read { Direction::Out } else { Direction::In },
            };
            has_value && (self.passing[other] == Passing::Vector) == is_vector
        };
        let place = (0..self.tied_input(index).unwrap_or(index)).filter(travels).count();
        match (is_vector, is_read) {
            (true, _) => (place < VECTORS.into()).then_some(Register::Vector(place as u8)),
            (false, true) => Register::ARGUMENTS.get(place).copied(),
            (false, false) => Register::RESULTS.get(place).copied(),
        }
    }

    fn choose(&mut self, index: usize, need: Need) -> Result<Location, Error> {
        let mut candidates: Vec<Register> = match need {
            Need::HighByte => (0..4).map(Register::General).collect(),
            Need::Legacy => Register::general().filter(|register| matches!(register, Register::General(..8))).collect(),
            Need::Vector => (0..16).map(Register::Vector).collect(),
            _ => Register::general().collect(),
        };
        // The frame pointer stays what it is even where another register addresses the frame.
        candidates
            .retain(|&register| if register == self.base { !self.may_use_frame } else { register != Register::RBP });
        let natural = self.natural_register(index, need == Need::Vector);
        candidates.sort_by_key(|&register| (Some(register) != natural, register == self.base));
        let find = |test: &dyn Fn(&Register) -> bool| candidates.iter().copied().find(test);
        let operand = &self.statement.operands[index];
        let register = match find(&|register| !self.read.contains(register) && !self.written.contains(register)) {
            Some(free) => free,
            None if self.may_use_frame && need != Need::Memory && constraint::allows_memory(operand) => {
                return Ok(Location::Scratch(index));
            }
            None => {
                let (reads, writes) = (self.is_read(index) || constraint::is_early(operand), self.is_written(index));
                find(&|register| !(reads && self.read.contains(register) || writes && self.written.contains(register)))
                    .ok_or_else(Error::out_of_registers)?
            }
        };
        self.take(index, register);
        Ok(if need == Need::Memory { Location::Indirect(register) } else { Location::Register(register) })
    }
}
