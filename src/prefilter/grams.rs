//! Which q-grams stand for a needle in the dictionary.
//!
//! A needle with k errors keeps one of any k+1 separate pieces whole. If a piece is longer than q, all its q-grams are
//! listed and the text is read at a stride, as in Fredriksson and Grabowski's sampled Aho–Corasick. Such pieces are
//! too common in DNA. There, half as many pieces are listed with all that one error can make of them.

use super::key_table::slot;
use super::{MIX, Needle, word_at};
use crate::simd::ByteSet;

/// The most spellings that a piece's classes may have.
const MOST_SPELLINGS: usize = 64;

const LONGEST_PIECE: usize = 31;

/// Bounds the table that places the pieces, for budgets in the thousands.
const MOST_CELLS: usize = 1 << 20;

/// Without these bits, every byte looks like one of A, C, G and T.
const ALL_BUT_BASE: u8 = !0b110;

/// Reads q-grams of up to 16 bytes as keys.
#[derive(Clone, Copy)]
pub struct Grams {
    pub q: usize,
    pub stride: usize,
    /// Whether a piece may have an error.
    forgives: bool,
    ignored: u8,
    /// The bits that count of the first eight bytes, and of the next.
    kept: [u64; 2],
}

/// How often each q-gram has been met, by its hash.
pub struct Popularity(Vec<u32>);

impl Grams {
    /// Each needle must have pieces of `q + stride - 1`.
    pub fn exact(q: usize, stride: usize, ignores_case: bool) -> Self {
        Self::new(q, stride, false, if ignores_case { 0x20 } else { 0 })
    }

    /// `q` is at most [`Self::forgiving_length`] of each needle.
    pub fn forgiving(q: usize) -> Self {
        Self::new(q, 1, true, ALL_BUT_BASE)
    }

    fn new(q: usize, stride: usize, forgives: bool, ignored: u8) -> Self {
        let kept = u128::MAX >> (128 - 8 * q) & !u128::from_ne_bytes([ignored; 16]);
        Self { q, stride, forgives, ignored, kept: [kept as u64, (kept >> 64) as u64] }
    }

    /// The longest that the exact pieces of this needle can usefully be. Zero if it has none.
    pub fn piece_length(needle: &Needle) -> usize {
        let spellings = spelling_counts(needle, if needle.ignores_case() { 0x20 } else { 0 });
        let fits = |&length: &usize| {
            let (mut start, mut pieces) = (0, 0);
            while let Some(piece) = spellings.get(start..start + length) {
                let is_usable = variety(piece).is_some();
                (start, pieces) = (start + if is_usable { length } else { 1 }, pieces + usize::from(is_usable));
            }
            pieces > needle.slack.errors
        };
        (1..=(needle.len() / (needle.slack.errors + 1)).min(LONGEST_PIECE)).rev().find(fits).unwrap_or(0)
    }

    /// After a deletion, a q-gram takes one more symbol of its piece.
    pub fn forgiving_length(needle: &Needle) -> usize {
        (needle.len() / (needle.slack.errors / 2 + 1)).saturating_sub(needle.slack.shifts.into()).min(16)
    }

    #[inline(always)]
    pub fn key(self, text: &[u8], at: usize) -> u64 {
        self.key_of([word_at(text, at), if self.q > 8 { word_at(text, text.len().min(at + 8)) } else { 0 }])
    }

    #[inline(always)]
    pub fn key_of(self, words: [u64; 2]) -> u64 {
        words[0] & self.kept[0] ^ (words[1] & self.kept[1]).wrapping_mul(MIX).rotate_left(32)
    }

    pub fn popularity(self, sample: &[u8]) -> Popularity {
        let mut popularity = Popularity(vec![0; 1 << 16]);
        (0..sample.len()).take_while(|_| !self.forgives).for_each(|at| *popularity.of(self.key(sample, at)) += 4);
        popularity
    }

    /// Each key with the position of the needle at which it starts, unless the classes have too many spellings.
    pub fn of(self, needle: &Needle, popularity: &mut Popularity) -> Option<Vec<(u64, usize)>> {
        let (mut keys, mut spellings) = (Vec::new(), Vec::new());
        let set = |index: usize| needle.folded_set(index, self.ignored);
        let mut add = |sets: &[ByteSet], start: usize| {
            spell(&sets[..self.q], &mut spellings)?;
            keys.extend(spellings.iter().map(|&bytes| (self.key_of([bytes as u64, (bytes >> 64) as u64]), start)));
            Some(())
        };
        if !self.forgives {
            for start in self.rarest_pieces(needle, popularity) {
                let piece = Vec::from_iter((start..start + self.q + self.stride - 1).map(set));
                (0..self.stride).try_for_each(|offset| add(&piece[offset..], start + offset))?;
            }
            // A q-gram that many needles share is as bad as a common one.
            keys.iter().for_each(|entry| *popularity.of(entry.0) += 1);
            return Some(keys);
        }
        let (count, any) = (needle.slack.errors / 2 + 1, [b"ACGT".iter().map(|base| base | ALL_BUT_BASE).collect()]);
        for start in (0..count).map(|piece| piece * (needle.len() / count)) {
            let piece = Vec::from_iter((start..start + self.q + usize::from(needle.slack.shifts)).map(set));
            for (before, after) in (0..self.q).map(|at| piece.split_at(at)) {
                add(&[before, &any, &after[1..]].concat(), start)?;
                if needle.slack.shifts {
                    add(&[before, &any, after].concat(), start)?;
                    add(&[before, &after[1..]].concat(), start)?;
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        Some(keys)
    }

    /// The starts of k+1 separate pieces whose q-grams are least popular in sum.
    fn rarest_pieces(self, needle: &Needle, popularity: &mut Popularity) -> Vec<usize> {
        let (length, pieces) = (self.q + self.stride - 1, needle.slack.errors + 1);
        let spellings = spelling_counts(needle, self.ignored);
        let bytes: Vec<u8> = (0..spellings.len()).map(|index| needle.cover(index).1).collect();
        let grams = Vec::from_iter((0..bytes.len()).map(|at| u64::from(*popularity.of(self.key(&bytes, at))) + 1));
        let price = |(start, piece): (usize, &[usize])| {
            variety(piece)
                .map_or(1 << 44, |variety| grams[start..start + self.stride].iter().sum::<u64>() * variety as u64)
        };
        let prices = Vec::from_iter(spellings.windows(length).enumerate().map(price));
        // Piece `p` starts at `p * length` plus some of the spare room, and at least as much as the one before.
        let spare = (spellings.len() - pieces * length + 1).min((MOST_CELLS / pieces).max(1));
        let mut best = vec![(0_u64, 0); (pieces + 1) * spare];
        for piece in 0..pieces {
            let mut cheapest = (u64::MAX, 0);
            for used in 0..spare {
                cheapest =
                    cheapest.min((best[piece * spare + used].0.saturating_add(prices[piece * length + used]), used));
                best[(piece + 1) * spare + used] = cheapest;
            }
        }
        let mut used = spare - 1;
        let start = |piece: usize| {
            used = best[(piece + 1) * spare + used].1;
            piece * length + used
        };
        (0..pieces).rev().map(start).collect()
    }
}

impl Popularity {
    fn of(&mut self, key: u64) -> &mut u32 {
        let slot = slot(key, self.0.len());
        &mut self.0[slot]
    }
}

/// Lists the bytes of each way to spell a row, unless there are too many.
fn spell(sets: &[ByteSet], spellings: &mut Vec<u128>) -> Option<()> {
    spellings.clear();
    spellings.push(0);
    for (index, set) in sets.iter().enumerate() {
        let (known, placed) = (spellings.len(), |byte: u8| u128::from(byte) << (8 * index));
        if let Some(byte) = set.only() {
            spellings.iter_mut().for_each(|spelling| *spelling |= placed(byte));
            continue;
        }
        (known * set.len() <= MOST_SPELLINGS).then_some(())?;
        set.iter().for_each(|byte| (0..known).for_each(|shorter| spellings.push(spellings[shorter] | placed(byte))));
        spellings.drain(..known);
    }
    Some(())
}

/// How many spellings each position has, for as much of the needle as is searched for pieces. One with none counts
/// as one, since those before it are still written out.
fn spelling_counts(needle: &Needle, ignored: u8) -> Vec<usize> {
    let searched = needle.len().min(((needle.slack.errors + 1) * LONGEST_PIECE).max(128));
    (0..searched).map(|index| needle.folded_set(index, ignored).len().max(1)).collect()
}

/// How many spellings a piece has, unless they are too many.
fn variety(piece: &[usize]) -> Option<usize> {
    piece.iter().try_fold(1, |product, count| Some(product * count).filter(|&product| product <= MOST_SPELLINGS))
}
