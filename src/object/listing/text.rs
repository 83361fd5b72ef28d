//! The text being written, and the spelling of names, labels and declarations in it.

use std::fmt::Display;
use std::io::Write;
use std::ops::Range;

use object::elf;

use super::outline::{Home, Outline, Relocation, Section, SectionOffset, Symbol};
use super::unlistable;
use crate::object::Error;
use crate::target::{Target, disassembly};

/// The places that something refers to without a name, in order.
pub struct Labels(Vec<SectionOffset>);

impl Labels {
    pub fn new(mut places: Vec<SectionOffset>) -> Self {
        places.sort_unstable();
        places.dedup();
        Self(places)
    }

    /// Unlike `.L1`, the names cannot clash with those that inline assembly makes with `%=`.
    pub fn name(&self, place: SectionOffset) -> String {
        format!(".L.{}", self.0.partition_point(|other| *other < place))
    }

    pub fn first_in(&self, section: &Section, offsets: Range<u64>) -> Option<u64> {
        let next = self.0.get(self.0.partition_point(|other| *other < section.at(offsets.start)))?;
        (*next < section.at(offsets.end)).then_some(next.offset)
    }
}

pub fn quoted(bytes: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b'\n' => "\\n".to_owned(),
        b'\t' => "\\t".to_owned(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", bytes.iter().map(escape).collect::<String>())
}

/// The assembler reads no escapes in a quoted name but those of the quote and the backslash.
pub fn name(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
    let text = String::from_utf8_lossy(bytes);
    match bytes.iter().all(is_plain) && !bytes.first().is_none_or(u8::is_ascii_digit) {
        true => text.into_owned(),
        false => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}

pub fn section_directive(section: &[u8], sh_type: u32, flags: u32) -> String {
    let letters = [
        (elf::SHF_ALLOC, 'a'),
        (elf::SHF_WRITE, 'w'),
        (elf::SHF_EXECINSTR, 'x'),
        (elf::SHF_TLS, 'T'),
        (elf::SHF_GNU_RETAIN, 'R'),
        (elf::SHF_EXCLUDE, 'e'),
    ];
    let flags: String = letters.iter().filter(|(flag, _)| flags & flag != 0).map(|pair| pair.1).collect();
    let kind = match sh_type {
        elf::SHT_NOBITS => "nobits",
        elf::SHT_NOTE => "note",
        elf::SHT_INIT_ARRAY => "init_array",
        elf::SHT_FINI_ARRAY => "fini_array",
        elf::SHT_PREINIT_ARRAY => "preinit_array",
        _ => "progbits",
    };
    format!(".section\t{},\"{flags}\",@{kind}", name(section))
}

pub struct Text<'a> {
    pub bytes: Vec<u8>,
    pub target: &'a Target,
    pub outline: &'a Outline<'a>,
    pub labels: Labels,
    /// One function's end may be the next one's start.
    pub last_label: Option<SectionOffset>,
}

impl Text<'_> {
    /// An instruction or a directive.
    pub fn line(&mut self, text: impl Display) {
        _ = writeln!(self.bytes, "\t{text}");
    }

    pub fn label_at(&mut self, place: SectionOffset) {
        if self.labels.0.binary_search(&place).is_ok() && self.last_label.replace(place) != Some(place) {
            _ = writeln!(self.bytes, "{}:", self.labels.name(place));
        }
    }

    pub fn open_section(&mut self, section: &Section) {
        self.bytes.push(b'\n');
        self.line(section_directive(section.name, section.sh_type, section.flags));
        if !section.is_code() {
            self.align_as(section, 0);
        }
    }

    /// Aligns what comes next at least as well as `offset` was.
    pub fn align_as(&mut self, section: &Section, offset: u64) {
        let power = (offset | section.align).trailing_zeros();
        if power > 0 {
            self.line(format_args!(".p2align\t{power}"));
        }
    }

    /// Defines the symbols at `offset`. Those of functions get their size from [`Self::close_function`].
    pub fn symbols_at(&mut self, section: &Section, offset: u64) {
        for symbol in section.symbols.get(&offset).into_iter().flatten() {
            let name = name(symbol.name);
            if symbol.binding == elf::STB_GLOBAL {
                self.line(format_args!(".globl\t{name}"));
            }
            self.restrict(symbol);
            if symbol.kind == elf::STT_FUNC {
                self.line(format_args!(".type\t{name}, @function"));
            } else if symbol.kind == elf::STT_GNU_IFUNC {
                self.line(format_args!(".type\t{name}, @gnu_indirect_function"));
            } else {
                self.line(format_args!(".type\t{name}, @object"));
                self.line(format_args!(".size\t{name}, {}", symbol.size));
            }
            _ = writeln!(self.bytes, "{name}:");
        }
    }

    pub fn close_function(&mut self, section: &Section, start: u64) {
        for name in section.symbols[&start].iter().map(|symbol| name(symbol.name)) {
            self.line(format_args!(".size\t{name}, .-{name}"));
        }
    }

    /// A name that is only used is not declared global, since the unit's own inline assembly may define it.
    pub fn declare_unplaced(&mut self, symbol: &Symbol) {
        self.restrict(symbol);
        if let Home::Common { align } = symbol.home {
            let directive = if symbol.kind == elf::STT_TLS { ".tls_common" } else { ".comm" };
            self.line(format_args!("{directive}\t{}, {}, {align}", name(symbol.name), symbol.size));
        }
    }

    fn restrict(&mut self, symbol: &Symbol) {
        let restrictions = [
            (symbol.binding == elf::STB_WEAK, "weak"),
            (symbol.visibility == elf::STV_HIDDEN, "hidden"),
            (symbol.visibility == elf::STV_PROTECTED, "protected"),
        ];
        for (_, directive) in restrictions.into_iter().filter(|(applies, _)| *applies) {
            self.line(format_args!(".{directive}\t{}", name(symbol.name)));
        }
    }

    /// The operand that asks for `relocation`, and the bytes it fills. `room` is what remains of an instruction from
    /// the relocation on.
    pub fn operand(&self, relocation: &Relocation, room: Option<u64>) -> Result<(String, u64), Error> {
        let spelling = disassembly::spelling(self.target, relocation.r_type)
            .filter(|spelling| spelling.is_from_end == room.is_some())
            .ok_or_else(|| unlistable(format_args!("unexpected relocation {}", relocation.r_type)))?;
        let (base, distance) = match self.outline.labelled_place(relocation, self.target) {
            Some((place, rest)) => (self.labels.name(place), rest + room.map_or(0, |room| room - spelling.size) as i64),
            None => (name(relocation.symbol.name), relocation.addend + room.unwrap_or(0) as i64),
        };
        let distance = if distance == 0 { String::new() } else { format!("{distance:+}") };
        Ok((format!("{base}{}{distance}", spelling.suffix), spelling.size))
    }
}
