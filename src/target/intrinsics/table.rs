//! Indexes the rows by name, and reads each when it is first used.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Body, Instruction, Operand, Operation, OperationId, formula};

const TEXTS: [&str; 8] = [
    include_str!("integer.txt"),
    include_str!("floating.txt"),
    include_str!("movement.txt"),
    include_str!("cryptography.txt"),
    include_str!("scalar.txt"),
    include_str!("mmx.txt"),
    include_str!("avx512.txt"),
    include_str!("masks.txt"),
];

pub const PREFIXES: [&str; 3] = ["_mm_", "_mm256_", "_mm512_"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Masking {
    None,
    Merge,
    Zero,
}

const MASKINGS: [(Masking, &str); 3] = [(Masking::None, ""), (Masking::Merge, "mask_"), (Masking::Zero, "maskz_")];
const FORMS: usize = PREFIXES.len() * MASKINGS.len();

struct Row {
    /// The three extensions, the name, and the rest.
    text: String,
    /// An earlier row of the same name, for other widths.
    earlier: Option<usize>,
    forms: OnceLock<Box<[OnceLock<Operation>; FORMS]>>,
}

pub struct Table {
    rows: Vec<Row>,
    by_stem: FxHashMap<String, usize>,
}

pub fn get() -> &'static Table {
    static TABLE: OnceLock<Table> = OnceLock::new();
    TABLE.get_or_init(Table::new)
}

/// The lines that `line` stands for, where its groups in these brackets expand in step.
fn expand(line: String, [open, close]: [char; 2]) -> Vec<String> {
    let Some((head, groups)) = line.split_once(open) else { return vec![line] };
    let mut lines = Vec::new();
    for group in groups.split(open) {
        let (choices, after) = group.split_once(close).expect("brackets are closed");
        lines.resize_with(lines.len().max(choices.split(',').count()), || head.to_owned());
        lines.iter_mut().zip(choices.split(',').cycle()).for_each(|(line, choice)| line.extend([choice, after]));
    }
    lines
}

impl Row {
    fn word(&self, index: usize) -> &str {
        self.text.split_whitespace().nth(index).expect("a row has extensions and a name")
    }

    fn stem(&self) -> &str {
        self.word(PREFIXES.len())
    }

    /// The parameters, the result with the masking, and the body. The second ends in `:` if the body covers all widths.
    fn parts(&self) -> (&str, &str, &str) {
        let parts = || {
            let (parameters, rest) = self.text.split_once('(')?.1.split_once(')')?;
            let (result, body) = rest.split_once('=')?;
            Some((parameters, result, body))
        };
        parts().unwrap_or_else(|| panic!("malformed row: {}", self.text))
    }

    /// What follows the `/`.
    fn masking(&self) -> Option<&str> {
        self.parts().1.split_whitespace().find_map(|word| word.strip_prefix('/'))
    }

    /// `None` if there is no such form.
    fn needs(&self, width: usize, masking: Masking) -> Option<String> {
        let (own, widest) = (self.word(width), self.word(PREFIXES.len() - 1));
        let has_form =
            masking == Masking::None || self.masking().is_some_and(|it| it != "k" || masking == Masking::Merge);
        match own {
            _ if own == "-" || !has_form => None,
            _ if width < PREFIXES.len() - 1
                && (own == "vl" || masking != Masking::None)
                && widest.starts_with("avx512") =>
            {
                Some(format!("{widest}+avx512vl"))
            }
            _ => Some(own.to_owned()),
        }
    }
}

impl Table {
    fn new() -> Self {
        let mut table = Self { rows: Vec::with_capacity(2048), by_stem: FxHashMap::default() };
        table.by_stem.reserve(2048);
        let mut extensions = "";
        let mut lines = TEXTS.iter().flat_map(|text| text.lines()).filter(|line| !line.is_empty()).peekable();
        while let Some(line) = lines.next() {
            if let Some(heading) = line.strip_prefix("==") {
                extensions = heading;
            } else if !line.starts_with('#') {
                let mut text = [extensions, " ", line].concat();
                text.extend(std::iter::from_fn(|| lines.next_if(|next| next.starts_with(' '))));
                expand(text, ['{', '}'])
                    .into_iter()
                    .flat_map(|text| expand(text, ['[', ']']))
                    .for_each(|text| table.add(text));
            }
        }
        table
    }

    fn add(&mut self, text: String) {
        let mut row = Row { text, earlier: None, forms: OnceLock::new() };
        row.earlier = self.by_stem.insert(row.stem().to_owned(), self.rows.len());
        self.rows.push(row);
    }

    fn find_form(&self, stem: &str, width: usize, masking: Masking) -> Option<OperationId> {
        let first =
            self.by_stem.get(stem).or_else(|| self.by_stem.get(&stem.replace(&(128 << width).to_string(), "%")));
        let mut rows = std::iter::successors(first.copied(), |&index| self.rows[index].earlier);
        let index = rows.find(|&index| self.rows[index].word(width) != "-")?;
        (masking == Masking::None || self.rows[index].needs(width, masking).is_some())
            .then_some(OperationId((index * FORMS + width * MASKINGS.len() + masking as usize) as u32))
    }

    pub fn find(&self, name: &str, bytes: u32) -> Option<OperationId> {
        let width = (bytes / 16).ilog2() as usize;
        MASKINGS.iter().find_map(|&(masking, prefix)| self.find_form(name.strip_prefix(prefix)?, width, masking))
    }

    pub fn find_public(&self, name: &str) -> Option<OperationId> {
        let prefixed =
            PREFIXES.iter().zip([16, 32, 64]).find_map(|(prefix, bytes)| Some((name.strip_prefix(prefix)?, bytes)));
        let (stem, bytes) = prefixed.unwrap_or((name, 16));
        self.find(stem, bytes).filter(|&id| self.operation(id).needs != "." && self.operation(id).name == name)
    }

    fn all(&self) -> impl Iterator<Item = OperationId> {
        (0..(self.rows.len() * FORMS) as u32).map(OperationId).filter(|&id| {
            let (row, width, masking) = self.split(id);
            row.needs(width, masking).is_some()
        })
    }

    pub fn all_public(&self) -> impl Iterator<Item = OperationId> {
        self.all().filter(|&id| self.find_public(&self.operation(id).name) == Some(id))
    }

    fn split(&self, OperationId(id): OperationId) -> (&Row, usize, Masking) {
        let form = id as usize % FORMS;
        (&self.rows[id as usize / FORMS], form / MASKINGS.len(), MASKINGS[form % MASKINGS.len()].0)
    }

    pub fn operation(&self, id: OperationId) -> &Operation {
        let (row, width, masking) = self.split(id);
        let read =
            || self.read(row, width, masking).unwrap_or_else(|reason| panic!("{reason}, in the row {}", row.text));
        row.forms.get_or_init(Box::default)[id.0 as usize % FORMS].get_or_init(read)
    }

    fn read(&self, row: &Row, width: usize, masking: Masking) -> Result<Operation, String> {
        let ((parameters, result, body), bytes) = (row.parts(), 16 << width);
        let mut words = Vec::from_iter(parameters.split_whitespace().map(str::to_owned));
        let (is_whole, result) = (result.ends_with(':'), result.split_whitespace().next().unwrap_or_default());
        let body = match row.masking().filter(|_| masking != Masking::None) {
            Some(lanes) => masked(row.stem(), &mut words, result, lanes, masking),
            None if bytes == 64 && !is_whole => in_halves(row.stem(), &words, result),
            None => body.to_owned(),
        };
        let parse = |word: &str| Operand::parse(word, bytes).ok_or_else(|| format!("'{word}' is no type"));
        let mut parameters = Vec::new();
        for word in &words {
            parse(word).map(|(operand, count)| parameters.extend(std::iter::repeat_n(operand, count as usize)))?;
        }
        let (result, _) = parse(result)?;
        let body = match Instruction::parse(&body, &parameters, result, bytes) {
            Some(instruction) => Body::Instruction(instruction),
            None => Body::Steps(formula::parse(self, &body, parameters.len(), bytes)?),
        };
        let prefix = if row.stem().starts_with('_') { "" } else { PREFIXES[width] };
        let name = [prefix, MASKINGS[masking as usize].1, &row.stem().replace('%', &(8 * bytes).to_string())].concat();
        Ok(Operation::new(name, parameters, result, body, row.needs(width, masking).unwrap_or_default()))
    }
}

fn variable(index: usize) -> char {
    char::from(b'a' + index as u8)
}

/// How many lanes a mask such as `k32` has for 256 bits.
fn lanes_in_half(word: &str) -> Option<u32> {
    Some(256 / word.strip_prefix('k')?.parse::<u32>().ok()?)
}

fn in_halves(stem: &str, parameters: &[String], result: &str) -> String {
    let half = |part: &str, upper: u32| {
        let operand = |(index, word): (usize, &String)| match (word.as_str(), lanes_in_half(word)) {
            ("i" | "f" | "d" | "ih" | "fh" | "dh", _) => format!("{part}({})", variable(index)),
            ("p", _) => format!("{} + {}", variable(index), 32 * upper),
            (_, Some(lanes)) => format!("{} >> {} & {}", variable(index), lanes * upper, (1u64 << lanes) - 1),
            _ => variable(index).to_string(),
        };
        format!("{stem}@256({})", Vec::from_iter(parameters.iter().enumerate().map(operand)).join(", "))
    };
    let (low, high) = (half("lo", 0), half("hi", 1));
    match lanes_in_half(result) {
        Some(lanes) => format!("{low} | {high} << {lanes}"),
        None if result == "v" => format!("{low}; {high}"),
        None => format!("join({low}, {high})"),
    }
}

/// Adds the mask, and the vector whose lanes are kept, to `parameters`.
fn masked(stem: &str, parameters: &mut Vec<String>, result: &str, lanes: &str, masking: Masking) -> String {
    let (is_tied, bits) = (lanes.ends_with('t'), lanes.trim_end_matches('t'));
    let merges = masking == Masking::Merge && lanes != "k";
    if merges && !is_tied {
        parameters.insert(0, result.to_owned());
    }
    let place = usize::from(merges);
    parameters.insert(place, if lanes == "k" { result.to_owned() } else { format!("k{bits}") });
    let operands = (0..parameters.len()).filter(|&index| index > place || index < place && is_tied);
    let call = format!("{stem}({})", Vec::from_iter(operands.map(|index| variable(index).to_string())).join(", "));
    match masking {
        _ if lanes == "k" => format!("a & {call}"),
        Masking::Merge => format!("choose{bits}(b, a, {call})"),
        _ => format!("and_si%({call}, spread{bits}(a))"),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Formula;
    use super::*;

    fn check(formula: &Formula, name: &str) {
        match formula {
            Formula::Call(id, operands) => {
                assert_eq!(id.get().parameters.len(), operands.len(), "{name} calls {}", id.get().name);
                operands.iter().for_each(|operand| check(operand, name));
            }
            Formula::Primitive(_, _, operands) => operands.iter().for_each(|operand| check(operand, name)),
            Formula::Binary(_, operands) => operands.iter().for_each(|operand| check(operand, name)),
            Formula::If(parts) => parts.iter().for_each(|part| check(part, name)),
            Formula::Number(_) | Formula::Variable(_) => {}
        }
    }

    #[test]
    fn every_row_can_be_read_and_calls_others_rightly() {
        for operation in get().all().map(OperationId::get) {
            assert!(operation.needs == "." || !operation.alternatives.is_empty(), "{}", operation.name);
            if let Body::Steps(steps) = &operation.body {
                steps.iter().for_each(|step| check(step, &operation.name));
            }
        }
    }
}
