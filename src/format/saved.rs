//! How a file was saved, so that its new text can be saved in the same way.

use memchr::{memchr_iter, memmem};

use crate::source::Encoding;

pub struct SavedForm {
    encoding: Encoding,
    line_end: &'static [u8],
}

impl SavedForm {
    /// `None` if decoding the file loses something. Of mixed line ends, the commonest is taken.
    pub fn of(saved: &[u8]) -> Option<Self> {
        let encoding = Encoding::of(saved);
        let text = encoding.decode(saved.to_vec().into());
        let pairs = memmem::find_iter(&text, b"\r\n").count();
        let alone = |byte| memchr_iter(byte, &text).count() - pairs;
        let counts: [(usize, &[u8]); 3] = [(alone(b'\r'), b"\r"), (pairs, b"\r\n"), (alone(b'\n'), b"\n")];
        let (_, line_end) = counts.into_iter().max_by_key(|&(count, _)| count)?;
        (encoding.encode(&text) == saved).then_some(Self { encoding, line_end })
    }

    /// `text` has `\n` line ends.
    pub fn save(&self, text: &[u8]) -> Vec<u8> {
        self.encoding.encode(&text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(self.line_end))
    }
}
