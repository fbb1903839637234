//! Takes matches over a gap of any width, which may be negative.

use std::array::from_fn;
use std::ops::Range;

use super::row::{Bits, Layered, Word, mask, words_of};
use crate::pattern::Gap;
use crate::simd::{Kernel, Simd};
use crate::verify::ways::{BITS, Row};

/// A kernel, so that the compiler may take a word's layers in wide vectors.
pub struct Leap<'a, const N: usize>(pub &'a mut Bits<N>, pub Gap, pub &'a Range<usize>);

impl<const N: usize> Kernel for Leap<'_, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        self.0.leap(self.1, self.2);
    }
}

impl<const N: usize> Bits<N> {
    #[inline(always)]
    fn leap(&mut self, gap: Gap, positions: &Range<usize>) {
        let length = positions.len() as i64;
        let (min, max) = (gap.min.max(-length), gap.max.map_or(length, |max| max.min(length)));
        let (first, odd) = (self.first as i64 + min.div_euclid(BITS as i64), min.rem_euclid(BITS as i64) as usize);
        let room = if min > max { 0 } else { (words_of(positions).end as i64 - first).max(0) as usize };
        self.words.truncate(room);
        if self.is_empty() {
            return;
        }
        if min != 0 {
            self.words.iter_mut().for_each(|word| word.swapping = [0; N]);
        }
        let spare = (max - min) as usize;
        if odd + spare < BITS {
            self.hop(odd, odd + spare, room);
        } else if spare < BITS {
            self.hop(odd, odd, room);
            self.hop(0, spare, room);
        } else {
            self.hop(odd, odd, room);
            self.smear(spare + 1, room);
        }
        self.words.drain(..((-first).max(0) as usize).min(self.words.len()));
        self.first = first.max(0) as usize;
        self.clip(positions);
    }

    /// Extends each match to a run of a word or more, within so many words. Runs that begin in one word all join.
    #[inline(always)]
    fn smear(&mut self, length: usize, room: usize) {
        self.words.resize(room.min(self.words.len() + length.div_ceil(BITS)), Word::EMPTY);
        let mut ends = [0; N];
        for (index, word) in self.words.iter_mut().enumerate() {
            for (bits, end) in word.reached.iter_mut().zip(&mut ends) {
                let earlier = mask(index, &(0..*end));
                *end = bits.checked_ilog2().map_or(*end, |last| index * BITS + last as usize + length);
                *bits |= bits.wrapping_neg() | earlier;
            }
        }
    }

    /// Takes a gap of less than a word, within so many words.
    #[inline(always)]
    fn hop(&mut self, min: usize, max: usize, room: usize) {
        let mut carried = [0; N];
        for word in &mut self.words {
            *word = word.over_gap(min as u32, max as u32, &mut carried);
        }
        if carried[0] != 0 && self.words.len() < room {
            self.words.push(Word { reached: carried, ..Word::EMPTY });
        }
    }
}

impl<const N: usize> Word<N> {
    /// Takes a gap of less than a word. `carried` has what comes from the word before, and then what goes on.
    #[inline(always)]
    pub fn over_gap(self, min: u32, max: u32, carried: &mut Layered<N>) -> Self {
        let spread = |low: Layered<N>, high: Layered<N>, by: u32| {
            (low.map(|bits| bits << by), from_fn(|left| high[left] << by | low[left] >> 1 >> (63 - by)))
        };
        let (mut low, mut high): (Layered<N>, Layered<N>) = spread(self.reached, [0; N], min);
        let (lengths, mut covered) = (max - min + 1, 1);
        while covered < lengths {
            let (more_low, more_high): (Layered<N>, Layered<N>) = spread(low, high, covered.min(lengths - covered));
            (low, high) = (from_fn(|left| low[left] | more_low[left]), from_fn(|left| high[left] | more_high[left]));
            covered *= 2;
        }
        let reached = from_fn(|left| low[left] | std::mem::replace(&mut carried[left], high[left]));
        Self { reached, swapping: if min == 0 { self.swapping } else { [0; N] } }
    }
}
