//! The Backward Range Automaton Matcher of Faro and Scafiti, over q-grams. O(nkq/m) on average, O(nm) at worst.
//!
//! A window is read from its end. In place of the set of pattern positions where the text read so far occurs, it
//! keeps just a range that holds them all. When the range empties, the window jumps to the last prefix seen.
//! With k errors, one of k+1 pigeonhole pieces is whole, and those are laid over each other in one table of ranges.

use super::estimate::{CONFIRM, Estimate, cheapest};
use super::{Candidates, Needle, Prefilter};
use crate::simd::Upcoming;

/// A longer piece is scanned for by this much of its start.
const LONGEST_WINDOW: usize = 8192;

/// The fewest windows ahead whose ends are fetched early.
const LOOKAHEAD: usize = 12;

/// So many q-grams in a row seldom agree by chance.
const SURE: usize = 8;

pub struct Bram {
    needle: Needle,
    /// The number of q-grams in a window.
    grams: usize,
    q: usize,
    ignored: u64,
    shift: u32,
    /// For each hash, the range of positions where such a q-gram starts.
    ranges: Vec<(u16, u16)>,
}

impl Bram {
    /// `q` is from 1 to 16, and at most the window's length.
    pub fn new(needle: Needle, q: usize) -> Self {
        let window = Self::window(&needle);
        let covers =
            Vec::from_iter(Self::pieces(&needle).flat_map(|at| at..at + window).map(|index| needle.cover(index)));
        let ignored = covers.iter().fold(0, |bits, cover| bits | cover.0);
        let bytes = Vec::from_iter(covers.iter().map(|cover| cover.1));
        let bits = (bytes.len().ilog2() + 6).clamp(10, 16);
        let (grams, ranges) = (window - q + 1, vec![(u16::MAX, 0); 1 << bits]);
        let mut bram = Self { needle, grams, q, ignored: u64::from_ne_bytes([ignored; 8]), shift: 64 - bits, ranges };
        for piece in bytes.chunks(window) {
            for start in 0..grams {
                let slot = bram.hash(piece, start);
                let (first, end) = bram.ranges[slot];
                bram.ranges[slot] = (first.min(start as u16), end.max(start as u16 + 1));
            }
        }
        bram
    }

    /// The needle has to be longer than its count of errors.
    pub fn window(needle: &Needle) -> usize {
        (needle.len() / (needle.slack.errors + 1)).min(LONGEST_WINDOW)
    }

    /// Where each starts.
    fn pieces(needle: &Needle) -> impl Iterator<Item = usize> {
        let count = needle.slack.errors + 1;
        (0..count).map(move |piece| piece * (needle.len() / count))
    }

    /// Returns where to go on.
    fn confirm(&self, text: &[u8], at: usize, candidates: &mut Candidates) -> usize {
        let mut resumes = Self::pieces(&self.needle).map(|index| self.needle.confirm(text, at, index, candidates));
        resumes.find(|&resume| resume > at).unwrap_or(at)
    }

    #[inline(always)]
    fn hash(&self, text: &[u8], start: usize) -> usize {
        let word = |at: usize, length: usize| (super::word_at(text, at) | self.ignored) << (64 - 8 * length);
        let mut key = word(start, self.q.min(8)) >> (64 - 8 * self.q.min(8));
        if self.q > 8 {
            key = key.wrapping_mul(super::MIX).rotate_left(29) ^ word(start + self.q - 8, 8);
        }
        (key.wrapping_mul(super::MIX) >> self.shift) as usize
    }
}

impl Prefilter for Bram {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let Some(last_start) = text.len().checked_sub(self.grams + self.q - 1) else { return };
        let (mut start, lookahead) = (0, LOOKAHEAD.max(8192 / self.grams) * self.grams - 1);
        while start <= last_start {
            Upcoming::of(text).fetch(start + lookahead);
            let mut unread = self.grams - 1;
            let (first, end) = self.ranges[self.hash(text, start + unread)];
            let (mut first, mut end, mut next) = (usize::from(first), usize::from(end), start + self.grams);
            if end == 0 {
                start = next;
                continue;
            }
            // Once the range is one position, the needle can lie in just one way, which vectors check faster.
            while first < end && unread > 0 && (first + 1 < end || self.grams - unread < SURE) {
                if first == 0 {
                    next = start + unread;
                }
                unread -= 1;
                let (gram_first, gram_end) = self.ranges[self.hash(text, start + unread)];
                (first, end) = (first.saturating_sub(1).max(gram_first.into()), (end - 1).min(gram_end.into()));
            }
            if !candidates.spend(6 + 2 * (self.grams - unread)) {
                return;
            }
            let is_left = first < end && first <= unread;
            start = if is_left { next.max(self.confirm(text, start + unread - first, candidates)) } else { next };
        }
    }

    fn describe(&self) -> String {
        format!("{}-grams of {}, jumps of up to {}", self.q, self.needle, self.grams)
    }
}

/// The estimate for the best q. `typical` is the chance that a position of the needle agrees with the text.
pub fn estimate(needle: &Needle, typical: f64) -> Option<Estimate<'_>> {
    let (window, pieces) = (Bram::window(needle), needle.slack.errors + 1);
    let with_q = |q: usize| {
        let (jump, passing) = ((window - q + 1) as f64, ((pieces * window) as f64 * typical.powi(q as i32)).min(1.0));
        let checks = (passing + 0.02) * 2.0 * CONFIRM / jump;
        Estimate::single(2.2 / jump, checks, move || Bram::new(needle.clone(), q)).jumping(jump)
    };
    cheapest([1, 2, 3, 4, 6, 8, 12, 16].into_iter().filter(|&q| q <= window).map(with_q))
}
