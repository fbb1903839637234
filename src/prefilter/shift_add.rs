//! Shift-Add, by Baeza-Yates and Gonnet (1992), for Hamming distance: a packed counter for each prefix of the pattern.
//! O(n⌈m log(k)/w⌉) at worst.
//!
//! Each byte shifts the counters along and adds what it costs at each position. The top bit of a counter is moved
//! aside when it overflows. Of a long pattern, only the words that still hold a live counter are updated.

use super::Needle;
use super::estimate::Estimate;
use super::{Candidates, Prefilter, Target};
use crate::simd::ByteSet;

pub struct ShiftAdd {
    /// Bits in a counter, and counters in a word.
    bits: u32,
    per_word: u32,
    words: usize,
    /// For each byte, what it adds to each word.
    addends: Vec<u64>,
    overflow_bits: u64,
    /// The overflow bit of the last position, in the last word.
    last_bit: u64,
    target: Target,
}

impl ShiftAdd {
    /// A longer pattern is scanned for by this much of it.
    pub const LONGEST: usize = 4096;

    /// Finds `length` symbols whose weights, by position and byte, sum to at most `limit`.
    pub fn new(
        length: usize,
        limit: u64,
        weight: impl Fn(usize, u8) -> u64,
        barrier: Option<u8>,
        target: Target,
    ) -> Self {
        let bits = Self::counter_bits(limit);
        let (per_word, top) = (64 / bits, 1 << (bits - 1));
        let place = |index: usize| (index / per_word as usize, index as u32 % per_word * bits);
        let words = length.div_ceil(per_word as usize);
        let mut addends = vec![0; 256 * words];
        for (byte, addends) in (0..=255).zip(addends.chunks_mut(words)) {
            // Starting above zero makes a counter overflow just when it passes the limit.
            addends[0] = top - 1 - limit;
            for index in 0..length {
                let (word, shift) = place(index);
                addends[word] +=
                    if Some(byte) == barrier { limit + 1 } else { weight(index, byte).min(limit + 1) } << shift;
            }
        }
        let overflow_bits = (0..per_word).fold(0, |all, counter| all | top << (counter * bits));
        Self { bits, per_word, words, addends, overflow_bits, last_bit: top << place(length - 1).1, target }
    }

    pub fn counter_bits(limit: u64) -> u32 {
        (limit + 1).next_power_of_two().ilog2() + 1
    }

    fn scan_one_word(&self, text: &[u8], addends: &[u64; 256], candidates: &mut Candidates) {
        let (mut counters, mut overflowed, mut resume) = (0_u64, !0_u64, 0);
        for (at, &byte) in text.iter().enumerate() {
            counters = (counters << self.bits).wrapping_add(addends[usize::from(byte)]);
            overflowed = overflowed << self.bits | counters;
            counters &= !self.overflow_bits;
            if overflowed & self.last_bit == 0 && at >= resume {
                resume = candidates.report(text, self.target, at, at + 1);
            }
        }
    }
}

impl Prefilter for ShiftAdd {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        if let Ok(addends) = self.addends[..].try_into() {
            return self.scan_one_word(text, addends, candidates);
        }
        let (top_shift, used) = ((self.per_word - 1) * self.bits, !0 >> (64 - self.per_word * self.bits));
        let mut state = vec![(0, self.overflow_bits); self.words];
        let (mut live, mut resume) = (0, 0);
        for (at, &byte) in text.iter().enumerate() {
            let addends = &self.addends[usize::from(byte) * self.words..][..self.words];
            let (mut carried, mut carried_overflow, reached) = (0, 0, (live + 1).min(self.words));
            live = 0;
            for (word, ((counters, overflowed), addend)) in state[..reached].iter_mut().zip(addends).enumerate() {
                let sum = (*counters << self.bits & used | carried) + addend;
                let overflow = (*overflowed << self.bits | carried_overflow | sum) & self.overflow_bits;
                (carried, carried_overflow) = (*counters >> top_shift, *overflowed >> top_shift);
                (*counters, *overflowed) = (sum & !self.overflow_bits, overflow);
                live = if overflow == self.overflow_bits { live } else { word + 1 };
            }
            if state[self.words - 1].1 & self.last_bit == 0 && at >= resume {
                resume = candidates.report(text, self.target, at, at + 1);
            }
        }
    }

    fn describe(&self) -> String {
        format!("counters of {} bits in {} words", self.bits, self.words)
    }
}

/// With `sums`, the counters add up differences to a limit, and not mismatches.
pub fn estimate(needle: &Needle, sums: Option<(u64, Difference)>) -> Estimate<'_> {
    let errors = needle.slack.errors;
    let (limit, difference) = sums.unwrap_or((errors as u64, Box::new(|_, _| 0)));
    let bits = ShiftAdd::counter_bits(limit) as usize;
    let (live, fits_a_word) = (needle.len().min(4 * errors + 20) * bits, needle.len() * bits <= 60);
    Estimate::single(if fits_a_word { 0.9 } else { 1.5 + 1.3 * live.div_ceil(60) as f64 }, 0.0, move || {
        let needle = needle.truncated(ShiftAdd::LONGEST.max(2 * errors));
        let sets: Vec<ByteSet> = (0..needle.len()).map(|index| needle.set(index)).collect();
        let outside = if errors == 0 { limit + 1 } else { 1 };
        let weight =
            |index: usize, byte: u8| if sets[index].contains(byte) { difference(index, byte) } else { outside };
        ShiftAdd::new(needle.len(), limit, weight, needle.slack.barrier, needle.target)
    })
    .reading_all()
}

/// The least that a byte adds at a position of the needle.
pub type Difference = Box<dyn Fn(usize, u8) -> u64>;
