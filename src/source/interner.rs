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

#[derive(Default)]
pub struct Interner {
    text: Vec<u8>,
    ranges: PrimaryMap<Symbol, (u32, u32)>,
    table: HashTable<(u32, Symbol)>,
}

fn hash(bytes: &[u8]) -> u32 {
    FxBuildHasher.hash_one(bytes) as u32
}

/// The table reads both the low and the high bits of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Interner {
    pub fn intern(&mut self, bytes: &[u8]) -> Symbol {
        let hash = hash(bytes);
        if let Some(symbol) = self.find(hash, bytes) {
            return symbol;
        }
        let start = self.text.len() as u32;
        self.text.extend_from_slice(bytes);
        let symbol = self.ranges.push((start, self.text.len() as u32));
        self.table.insert_unique(widen(hash), (hash, symbol), |entry| widen(entry.0));
        symbol
    }

    /// The symbol for `bytes`, if that spelling has been seen.
    pub fn get(&self, bytes: &[u8]) -> Option<Symbol> {
        self.find(hash(bytes), bytes)
    }

    fn find(&self, hash: u32, bytes: &[u8]) -> Option<Symbol> {
        let same = |entry: &(u32, Symbol)| entry.0 == hash && self.bytes(entry.1) == bytes;
        self.table.find(widen(hash), same).map(|entry| entry.1)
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
