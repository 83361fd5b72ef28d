//! Spellings, each stored once and named by a dense 32-bit id.

use std::borrow::Cow;
use std::hash::BuildHasher;

use cranelift_entity::{PrimaryMap, entity_impl};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The spelling of a name or a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);
entity_impl!(Symbol);

pub struct Interner {
    text: Vec<u8>,
    ranges: PrimaryMap<Symbol, (u32, u32)>,
    table: HashTable<Entry>,
}

impl Default for Interner {
    /// With room for the names of a few standard headers, which saves growing eight times.
    fn default() -> Self {
        const NAMES: usize = 3500;
        Self {
            text: Vec::with_capacity(16 * NAMES),
            ranges: PrimaryMap::with_capacity(NAMES),
            table: HashTable::with_capacity(NAMES),
        }
    }
}

/// How many bytes of a spelling a key holds. Most names are no longer, and need no other comparison.
const KEY_BYTES: usize = 15;

struct Entry {
    key: [u64; 2],
    hash: u32,
    symbol: Symbol,
}

/// The start of the spelling `text[..length]`, padded with zeros, and then its length.
#[inline(always)]
fn key(text: &[u8], length: usize) -> [u64; 2] {
    let window = text.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; KEY_BYTES + 1];
        padded[..text.len()].copy_from_slice(text);
        padded
    });
    let kept = u128::from_le_bytes(window) & ((1 << (8 * length.min(KEY_BYTES))) - 1);
    [kept as u64, (kept >> 64) as u64 | (length.min(255) as u64) << 56]
}

#[inline(always)]
fn hash(key: [u64; 2], spelling: &[u8]) -> u32 {
    let tail = if spelling.len() > KEY_BYTES { FxBuildHasher.hash_one(&spelling[KEY_BYTES..]) } else { 0 };
    let product = u128::from(key[0] ^ 0x9E37_79B9_7F4A_7C15) * u128::from(key[1] ^ tail ^ 0xC2B2_AE3D_27D4_EB4F);
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded ^ folded >> 32) as u32
}

/// The table reads both the low and the high bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Interner {
    pub fn intern(&mut self, bytes: &[u8]) -> Symbol {
        self.intern_start(bytes, bytes.len())
    }

    /// Interns `text[..length]`. The bytes after it let the key be made by one load and no branch.
    #[inline]
    pub fn intern_start(&mut self, text: &[u8], length: usize) -> Symbol {
        let (key, spelling) = (key(text, length), &text[..length]);
        let hash = hash(key, spelling);
        self.find(key, hash, spelling).unwrap_or_else(|| self.add(key, hash, spelling))
    }

    #[inline(never)]
    fn add(&mut self, key: [u64; 2], hash: u32, spelling: &[u8]) -> Symbol {
        let start = self.text.len() as u32;
        self.text.extend_from_slice(spelling);
        let symbol = self.ranges.push((start, self.text.len() as u32));
        self.table.insert_unique(widen(hash), Entry { key, hash, symbol }, |entry| widen(entry.hash));
        symbol
    }

    /// The symbol for `bytes`, if that spelling has been seen.
    pub fn get(&self, bytes: &[u8]) -> Option<Symbol> {
        let key = key(bytes, bytes.len());
        self.find(key, hash(key, bytes), bytes)
    }

    #[inline(always)]
    fn find(&self, key: [u64; 2], hash: u32, spelling: &[u8]) -> Option<Symbol> {
        let same = |entry: &Entry| {
            entry.key[0] == key[0]
                && entry.key[1] == key[1]
                && (spelling.len() <= KEY_BYTES || self.bytes(entry.symbol) == spelling)
        };
        self.table.find(widen(hash), same).map(|entry| entry.symbol)
    }

    pub fn bytes(&self, symbol: Symbol) -> &[u8] {
        let (start, end) = self.ranges[symbol];
        &self.text[start as usize..end as usize]
    }

    /// Names are always UTF-8; only a literal can lose bytes here.
    pub fn text(&self, symbol: Symbol) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes(symbol))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_depends_on_the_whole_spelling_and_nothing_after_it() {
        let mut names = Interner::default();
        let text = [b"abcdefghijklmno\0\0".as_slice(), &[b'x'; 300]].concat();
        let symbols: Vec<Symbol> = (0..text.len()).map(|length| names.intern_start(&text, length)).collect();
        for (length, symbol) in symbols.into_iter().enumerate() {
            assert_eq!(names.bytes(symbol), &text[..length]);
            assert_eq!(names.get(&text[..length]), Some(symbol));
        }
    }
}
