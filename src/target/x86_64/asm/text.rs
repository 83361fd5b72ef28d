//! The text that stands where a statement's call was: the template, between the moves that its [`Plan`] calls for.

use super::plan::{Location, Plan, Transfer, slot_offset};
use super::register::Register;
use super::{constraint, template};
use crate::target::asm::{Direction, Error, Statement, goto_label};

/// What is known only once the function is compiled. The offsets are from the register that addresses the frame.
pub struct FrameAddresses {
    pub scratch: i32,
    /// By operand. It matters only for those that are in the frame.
    pub operands: Vec<i32>,
    /// A bit for each callee-saved register that may hold one of the function's values. The prologue saves the others.
    pub in_use: u16,
}

impl Plan {
    /// Gives the lines before the template, the template, and the lines after it. `unique` is the value of `%=`.
    pub fn text(&self, statement: &Statement, unique: u64, frame: &FrameAddresses) -> Result<[String; 3], Error> {
        let body = statement.expand(&['%', '{', '|', '}'], unique, |index, modifier| {
            let offset = match self.locations[index] {
                Location::Scratch(slot) => frame.scratch + slot_offset(slot) as i32,
                _ => frame.operands[index],
            };
            template::operand(&statement.operands[index], &self.locations[index], (self.base, offset), modifier)
        })?;
        let writer = Writer { plan: self, statement, frame };
        Ok([writer.before()?.join("\n\t"), body, writer.after(unique).join("\n\t")])
    }
}

struct Writer<'a> {
    plan: &'a Plan,
    statement: &'a Statement,
    frame: &'a FrameAddresses,
}

impl Writer<'_> {
    fn scratch(&self, offset: u32) -> String {
        format!("{}({})", self.frame.scratch + offset as i32, self.plan.base.name(8))
    }

    fn is_wide(&self) -> bool {
        let mut operands = self.statement.operands.iter().zip(&self.plan.locations);
        operands.any(|(operand, location)| operand.bytes == 32 && matches!(location, Location::Register(_)))
    }

    fn takes_base(&self) -> bool {
        self.plan.borrowed.contains(&self.plan.base)
    }

    /// Each with its place in the scratch slot.
    fn saves(&self) -> impl Iterator<Item = (String, String)> {
        let is_live = |register: Register| match register {
            _ if register == self.plan.base => false,
            Register::General(number) => register == Register::RBP || self.frame.in_use & 1 << number != 0,
            Register::Vector(_) => false,
        };
        let live = self.plan.borrowed.iter().enumerate().filter(move |&(_, &register)| is_live(register));
        live.map(|(index, register)| (register.name(8), self.scratch(self.plan.save_offset(index))))
    }

    /// The registers that go through the scratch slot, the base register last.
    fn through_scratch(&self, ways: &[Transfer]) -> Vec<(Register, String)> {
        let pairs = self.plan.locations.iter().zip(ways).filter_map(|(location, way)| match *way {
            Transfer::Scratch(offset) => Some((location.register()?, self.scratch(offset))),
            _ => None,
        });
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_by_key(|&(register, _)| register == self.plan.base);
        pairs
    }

    /// The operands on the x87 stack that go one way, from the top down, each as the suffix and address of its copy.
    fn x87(&self, ways: &[Transfer]) -> Vec<(u8, usize, String)> {
        let operands = (0..ways.len()).filter_map(|index| match (&self.plan.locations[index], ways[index]) {
            (&Location::X87 { depth, .. }, Transfer::Scratch(offset)) => {
                let suffix = match self.statement.operands[index].bytes {
                    4 => 's',
                    8 => 'l',
                    _ => 't',
                };
                Some((depth, index, format!("{suffix} {}", self.scratch(offset))))
            }
            _ => None,
        });
        let mut operands = Vec::from_iter(operands);
        operands.sort();
        operands
    }

    fn before(&self) -> Result<Vec<String>, Error> {
        let (loaded, stored) = (self.x87(&self.plan.inputs), self.x87(&self.plan.outputs));
        if [&loaded, &stored].iter().any(|stack| stack.iter().zip(0..).any(|(operand, depth)| operand.0 != depth)) {
            return Err(Error::Invalid("the x87 operands of this 'asm' do not fill the top of the stack".to_owned()));
        }
        let mut lines = Vec::from_iter(self.saves().map(|(register, place)| format!("movq {register}, {place}")));
        lines.extend(loaded.iter().rev().map(|(.., copy)| format!("fld{copy}")));
        lines.extend((!self.statement.labels.is_empty()).then(|| format!("movl $0, {}", self.scratch(self.plan.exit))));
        parallel_move(self.plan.moves_in.clone(), self.is_wide(), &mut lines);
        // Two words keep the stack aligned, and the second can bring an output back.
        lines.extend(std::iter::repeat_n(
            format!("pushq {}", self.plan.base.name(8)),
            2 * usize::from(self.takes_base()),
        ));
        let loads = self.through_scratch(&self.plan.inputs);
        for (register, place) in loads {
            let (mover, name) = register.mover(self.is_wide());
            lines.push(format!("{mover} {place}, {name}"));
        }
        Ok(lines)
    }

    fn after(&self, unique: u64) -> Vec<String> {
        let (base, mut stores) = (self.plan.base, self.through_scratch(&self.plan.outputs));
        let restore_base = match stores.pop_if(|(register, _)| *register == base) {
            Some((_, place)) => format!("movq {0}, 8(%rsp); popq {0}; popq {place}", base.name(8)),
            None if self.takes_base() => format!("popq {0}; popq {0}", base.name(8)),
            None => String::new(),
        };
        let (mut lines, joined) = (vec![restore_base.clone()], goto_label(unique, self.statement.labels.len()));
        for label in 0..self.statement.labels.len() {
            lines.push(format!("jmp {joined}\n{}:", goto_label(unique, label)));
            lines.extend([restore_base.clone(), format!("movl ${}, {}", label + 1, self.scratch(self.plan.exit))]);
        }
        lines.extend((!self.statement.labels.is_empty()).then(|| format!("{joined}:")));
        for (operand, location) in self.statement.operands.iter().zip(&self.plan.locations) {
            if let (Some(condition), Some(register)) = (constraint::flag(operand), location.register()) {
                lines.push(format!("set{condition} {0}; movzbl {0}, {1}", register.name(1), register.name(4)));
            }
        }
        lines.extend(self.x87(&self.plan.outputs).iter().map(|(.., copy)| format!("fstp{copy}")));
        let survivors =
            self.x87(&self.plan.inputs).into_iter().filter(|&(depth, index, _)| !self.is_popped(index, depth));
        lines.extend(survivors.map(|_| "fstp %st(0)".to_owned()));
        for (register, place) in stores {
            let (mover, name) = register.mover(self.is_wide());
            lines.push(format!("{mover} {name}, {place}"));
        }
        parallel_move(
            self.plan.moves_out.iter().map(|&(result, own)| (own, result)).collect(),
            self.is_wide(),
            &mut lines,
        );
        lines.extend(self.saves().map(|(register, place)| format!("movq {place}, {register}")));
        lines.retain(|line| !line.is_empty());
        lines
    }

    /// The template itself takes an input off the x87 stack if that is tied to an output, or clobbered.
    fn is_popped(&self, index: usize, depth: u8) -> bool {
        let operand = &self.statement.operands[index];
        let names_it = |name: &String| {
            let name = name.trim_start_matches('%');
            name == format!("st({depth})") || depth == 0 && name == "st"
        };
        operand.direction == Direction::InOut
            || self.statement.tied_output(operand).is_some()
            || self.statement.clobbers.iter().any(names_it)
    }
}

/// Each pair is a source and a destination.
fn parallel_move(mut moves: Vec<(Register, Register)>, is_wide: bool, lines: &mut Vec<String>) {
    loop {
        moves.retain(|(from, to)| from != to);
        let free = moves.iter().position(|(_, to)| moves.iter().all(|(from, _)| from != to));
        let Some(index) = free.or((!moves.is_empty()).then_some(0)) else { return };
        let (from, to) = moves.remove(index);
        let ((mover, source), (_, destination)) = (from.mover(is_wide), to.mover(is_wide));
        lines.push(match (free, from) {
            (Some(_), _) => format!("{mover} {source}, {destination}"),
            (None, Register::General(_)) => format!("xchgq {source}, {destination}"),
            (None, Register::Vector(_)) if is_wide => [&destination, &source, &destination]
                .map(|to| format!("vxorps {source}, {destination}, {to}"))
                .join("; "),
            (None, Register::Vector(_)) => {
                format!("xorps {source}, {destination}; xorps {destination}, {source}; xorps {source}, {destination}")
            }
        });
        for (other, _) in moves.iter_mut().filter(|_| free.is_none()) {
            *other = if *other == to {
                from
            } else if *other == from {
                to
            } else {
                *other
            };
        }
    }
}
