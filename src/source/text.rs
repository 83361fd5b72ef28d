//! Translation phase 1: a file as it was saved becomes bytes with `\n` line ends.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use memchr::{memchr, memchr_iter, memmem};

use super::Encoding;

/// The contents of a file. Bytes that are not UTF-8 are kept as they are.
pub struct Text {
    bytes: Cow<'static, [u8]>,
    /// Found on first use: most compilations never ask for a line.
    line_starts: OnceLock<Vec<u32>>,
}

impl Text {
    /// Drops a byte-order mark, decodes UTF-16, and turns CRLF and CR into LF.
    pub fn new(saved: impl Into<Cow<'static, [u8]>>, trigraphs: bool) -> Self {
        let saved = saved.into();
        let mut bytes = Encoding::of(&saved).decode(saved);
        if memchr(b'\r', &bytes).is_some() {
            bytes = with_unix_line_ends(&bytes).into();
        }
        if trigraphs && memmem::find(&bytes, b"??").is_some() {
            bytes = without_trigraphs(&bytes).into();
        }
        Self { bytes, line_starts: OnceLock::new() }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn line_starts(&self) -> &[u32] {
        let after_each_line_end = || memchr_iter(b'\n', &self.bytes).map(|at| at as u32 + 1);
        self.line_starts.get_or_init(|| [0].into_iter().chain(after_each_line_end()).collect())
    }

    /// The line that holds `offset` and the byte within it, both counted from 1.
    pub fn line_and_column(&self, offset: u32) -> (u32, u32) {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        (line as u32, offset - starts[line - 1] + 1)
    }

    /// The line that holds `offset`, without its line end.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        let (starts, line) = (self.line_starts(), self.line_and_column(offset as u32).0 as usize);
        starts[line - 1] as usize..starts.get(line).map_or(self.bytes.len(), |&next| next as usize - 1)
    }
}

fn with_unix_line_ends(mut rest: &[u8]) -> Vec<u8> {
    let mut clean = Vec::with_capacity(rest.len());
    while let Some(at) = memchr(b'\r', rest) {
        clean.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        if rest.first() != Some(&b'\n') {
            clean.push(b'\n');
        }
    }
    clean.extend_from_slice(rest);
    clean
}

fn without_trigraphs(mut rest: &[u8]) -> Vec<u8> {
    let mut clean = Vec::with_capacity(rest.len());
    while let Some(at) = memmem::find(rest, b"??") {
        clean.extend_from_slice(&rest[..at]);
        let (byte, length) = match rest.get(at + 2).and_then(|&last| memchr(last, b"=(/)'<!>-")) {
            Some(index) => (b"#[\\]^{|}~"[index], 3),
            None => (b'?', 1),
        };
        clean.push(byte);
        rest = &rest[at + length..];
    }
    clean.extend_from_slice(rest);
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let saved = [
            "\u{feff}a;\né\n".into(),
            "a;\r\né\r\n".into(),
            "a;\ré\r".into(),
            utf16(u16::to_le_bytes, "\u{feff}a;\r\né\r\n"),
            utf16(u16::to_be_bytes, "\u{feff}a;\né\n"),
            utf16(u16::to_le_bytes, "a;\né\n"),
        ];
        for bytes in saved {
            assert_eq!(Text::new(bytes, false).bytes(), "a;\né\n".as_bytes());
        }
    }

    #[test]
    fn trigraphs_are_replaced_only_on_request() {
        assert_eq!(Text::new(&b"???=x??(??)??x"[..], true).bytes(), b"?#x[]??x");
        assert_eq!(Text::new(&b"??="[..], false).bytes(), b"??=");
    }
}
