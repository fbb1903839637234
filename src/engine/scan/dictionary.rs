//! Many needles in one pass, by hashing q-grams of the text into a table that fits the cache.
//!
//! A needle with k errors keeps one of any k+1 separate pieces whole. If a piece is longer than q, all its q-grams
//! go into the table and the text is read at a stride, as in Fredriksson and Grabowski's sampled Aho–Corasick.

use super::{Hits, MIX, Needle, Scanner, word_at};
use crate::simd::Upcoming;

/// The most spellings that a piece's classes may have.
const MOST_SPELLINGS: usize = 64;

/// Positions looked up before their candidates are checked.
const BATCH: usize = 1024;

const LONGEST_PIECE: usize = 31;

const POPULARITY_BITS: u32 = 16;

/// Reads q-grams as keys.
#[derive(Clone, Copy)]
struct Grams {
    q: usize,
    stride: usize,
    /// The bits that count of the first eight bytes, and of the next.
    kept: [u64; 2],
}

struct Entry {
    key: u64,
    needle: u32,
    index: u32,
}

pub struct Dictionary {
    grams: Grams,
    /// A bit for each hash that some entry has.
    present: Vec<u64>,
    /// Where the entries of each bucket start.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
    needles: Vec<Needle>,
}

impl Grams {
    #[inline(always)]
    fn key(self, text: &[u8], at: usize) -> u64 {
        self.key_of([word_at(text, at), if self.q > 8 { word_at(text, text.len().min(at + 8)) } else { 0 }])
    }

    #[inline(always)]
    fn key_of(self, words: [u64; 2]) -> u64 {
        words[0] & self.kept[0] ^ (words[1] & self.kept[1]).wrapping_mul(MIX).rotate_left(32)
    }

    fn piece_length(self) -> usize {
        self.q + self.stride - 1
    }
}

/// The top bits of a key's hash, as an index into a table of `size`, a power of two above 1.
#[inline(always)]
fn slot(key: u64, size: usize) -> usize {
    (key.wrapping_mul(MIX) >> (64 - size.trailing_zeros())) as usize
}

impl Dictionary {
    /// The longest that the pieces of this needle can usefully be. Zero if it has none.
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

    /// Each needle must have pieces of `q + stride - 1`, with `q` at most 16. Pieces common in `sample` are avoided.
    pub fn new(needles: Vec<Needle>, q: usize, stride: usize, sample: &[u8]) -> Self {
        let ignored = if needles.iter().any(Needle::ignores_case) { 0x20 } else { 0 };
        let kept = u128::MAX >> (128 - 8 * q) & !u128::from_ne_bytes([ignored; 16]);
        let grams = Grams { q, stride, kept: [kept as u64, (kept >> 64) as u64] };
        let mut popularity = vec![0_u32; 1 << POPULARITY_BITS];
        (0..sample.len()).for_each(|at| popularity[slot(grams.key(sample, at), 1 << POPULARITY_BITS)] += 4);
        let mut entries = Vec::new();
        for (number, needle) in (0..).zip(&needles) {
            let earlier = entries.len();
            for index in rarest_pieces(needle, grams, ignored, &popularity).into_iter().flat_map(|at| at..at + stride) {
                let spellings = needle.spellings(index..index + q, ignored, usize::MAX).unwrap_or_default();
                let entry =
                    |spelling: &Vec<u8>| Entry { key: grams.key(spelling, 0), needle: number, index: index as u32 };
                entries.extend(spellings.iter().map(entry));
            }
            // A q-gram that many needles share is as bad as a common one.
            entries[earlier..].iter().for_each(|entry| popularity[slot(entry.key, 1 << POPULARITY_BITS)] += 1);
        }
        let mut present = vec![0; (entries.len() * 2).next_power_of_two().clamp(1 << 9, 1 << 20)];
        let bucket_count = (entries.len() * 4).next_power_of_two().max(2);
        entries.sort_unstable_by_key(|entry| slot(entry.key, bucket_count));
        let mut buckets = vec![0; bucket_count + 1];
        for entry in &entries {
            let bit = slot(entry.key, present.len() * 64);
            present[bit / 64] |= 1 << (bit % 64);
            buckets[slot(entry.key, bucket_count) + 1] += 1;
        }
        (1..buckets.len()).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        Self { grams, present, buckets, entries, needles }
    }

    /// Lists the offsets in `batch` whose q-grams may be in the table, without a branch for each.
    #[inline(never)]
    fn look_up<const IS_LONG: bool>(&self, batch: &[u8], upcoming: Upcoming, offsets: &mut [u16; BATCH]) -> usize {
        let (present, mut found) = (&self.present[..], 0);
        let shift = 64 - (present.len() * 64).trailing_zeros();
        let mut at = 0;
        while let Some(bytes) = batch.get(at..).and_then(<[u8]>::first_chunk) {
            let words = u128::from_le_bytes(*bytes);
            let key = self.grams.key_of([words as u64, if IS_LONG { (words >> 64) as u64 } else { 0 }]);
            let bit = (key.wrapping_mul(MIX) >> shift) as usize;
            upcoming.fetch(at);
            offsets[found % BATCH] = at as u16;
            found += (present[bit / 64] >> (bit % 64) & 1) as usize;
            at += self.grams.stride;
        }
        found
    }

    #[inline]
    fn confirm(&self, text: &[u8], at: usize, hits: &mut Hits) -> usize {
        let key = self.grams.key(text, at);
        let bucket = slot(key, self.buckets.len() - 1);
        hits.spend(3);
        for entry in &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize] {
            if entry.key == key {
                let resume = self.needles[entry.needle as usize].confirm(text, at, entry.index as usize, hits);
                if resume > at {
                    return resume;
                }
            }
        }
        at
    }
}

impl Scanner for Dictionary {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        let (mut base, mut offsets, stride) = (0, [0; BATCH], self.grams.stride);
        while base < text.len() {
            let batch = &text[base..text.len().min(base + (BATCH - 1) * stride + 16)];
            // The last few positions have no whole words to read, and are all taken as candidates.
            let look_up = if self.grams.q > 8 { Self::look_up::<true> } else { Self::look_up::<false> };
            let (found, read) = match batch.len().checked_sub(16) {
                Some(last) => {
                    (look_up(self, batch, hits.upcoming(text).from(base), &mut offsets), (last / stride + 1) * stride)
                }
                None => (1, stride),
            };
            let mut resume = 0;
            for &offset in if batch.len() < 16 { &[0] } else { &offsets[..found] } {
                if base + usize::from(offset) >= resume {
                    resume = self.confirm(text, base + usize::from(offset), hits);
                }
            }
            base = resume.max(base + read);
        }
    }

    fn describe(&self) -> String {
        let Grams { q, stride, .. } = self.grams;
        format!("{} {q}-grams of {} patterns, read every {stride} bytes", self.entries.len(), self.needles.len())
    }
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

/// The starts of k+1 separate pieces whose q-grams are least popular in sum.
fn rarest_pieces(needle: &Needle, grams: Grams, ignored: u8, popularity: &[u32]) -> Vec<usize> {
    let (length, pieces) = (grams.piece_length(), needle.slack.errors + 1);
    let spellings = spelling_counts(needle, ignored);
    let bytes: Vec<u8> = (0..spellings.len()).map(|index| needle.cover(index).1).collect();
    let price = |start: usize| {
        let gram = |at: usize| u64::from(popularity[slot(grams.key(&bytes, at), popularity.len())]) + 1;
        let piece = &spellings[start..start + length];
        variety(piece).map_or(1 << 44, |variety| (start..start + grams.stride).map(gram).sum::<u64>() * variety as u64)
    };
    // Piece `p` starts at `p * length` plus some of the spare room, and at least as much as the one before.
    let spare = spellings.len() - pieces * length + 1;
    let mut best = vec![(0_u64, 0); (pieces + 1) * spare];
    for piece in 0..pieces {
        let mut cheapest = (u64::MAX, 0);
        for used in 0..spare {
            cheapest = cheapest.min((best[piece * spare + used].0 + price(piece * length + used), used));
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
