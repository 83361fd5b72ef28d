//! The encodings in which a source may be saved.

use std::borrow::Cow;

const MARK: &str = "\u{feff}";

#[derive(Clone, Copy)]
pub struct Encoding {
    units: Units,
    /// The file begins with a byte-order mark.
    is_marked: bool,
}

#[derive(Clone, Copy)]
enum Units {
    /// UTF-8, or any other encoding that extends ASCII.
    Bytes,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    pub fn of(saved: &[u8]) -> Self {
        let (units, is_marked) = match *saved {
            [0xEF, 0xBB, 0xBF, ..] => (Units::Bytes, true),
            [0xFF, 0xFE, ..] => (Units::Utf16Little, true),
            [0xFE, 0xFF, ..] => (Units::Utf16Big, true),
            // Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
            [1..=127, 0, 1..=127, 0, ..] => (Units::Utf16Little, false),
            [0, 1..=127, 0, 1..=127, ..] => (Units::Utf16Big, false),
            _ => (Units::Bytes, false),
        };
        Self { units, is_marked }
    }

    /// Drops the mark, and turns UTF-16 into UTF-8.
    pub fn decode(self, saved: Cow<'static, [u8]>) -> Cow<'static, [u8]> {
        let unit = match self.units {
            Units::Bytes if self.is_marked => return saved[MARK.len()..].to_vec().into(),
            Units::Bytes => return saved,
            Units::Utf16Little => u16::from_le_bytes,
            Units::Utf16Big => u16::from_be_bytes,
        };
        let units: Vec<u16> = saved.as_chunks().0.iter().skip(self.is_marked.into()).copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes().into()
    }

    pub fn encode(self, text: &[u8]) -> Vec<u8> {
        let marked = [if self.is_marked { MARK.as_bytes() } else { b"" }, text].concat();
        let bytes = match self.units {
            Units::Bytes => return marked,
            Units::Utf16Little => u16::to_le_bytes,
            Units::Utf16Big => u16::to_be_bytes,
        };
        String::from_utf8_lossy(&marked).encode_utf16().flat_map(bytes).collect()
    }
}
