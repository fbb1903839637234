//! The positions that partial matches have reached, one bit each, in a layer for each amount of budget left.

use std::array::from_fn;
use std::ops::Range;

use crate::pattern::Gap;

/// Positions in a word.
pub const BITS: usize = 64;
pub const LAYERS: usize = 4;

/// Layer `n` has the matches with at least `n` of the budget left, so the first layer has them all.
pub type Word = [u64; LAYERS];

pub const EMPTY: Word = [0; LAYERS];

#[derive(Default)]
pub struct BitRow {
    /// The index of the first of `words`. All words outside them are empty.
    first: usize,
    words: Vec<Word>,
}

/// The bits of the word at `index` that are among these positions.
#[inline(always)]
fn mask(index: usize, positions: &Range<usize>) -> u64 {
    let below = |position: usize| !u64::MAX.unbounded_shl(position.saturating_sub(index * BITS).min(BITS) as u32);
    below(positions.end) & !below(positions.start)
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

impl BitRow {
    /// Begins a match with the whole budget at each of these positions, and drops all others.
    #[inline]
    pub fn open(&mut self, positions: Range<usize>, budget: usize) {
        self.first = positions.start / BITS;
        self.words.clear();
        let word = |index: usize| from_fn(|left| if left <= budget { mask(index, &positions) } else { 0 });
        self.words.extend((self.first..positions.end.div_ceil(BITS)).map(word));
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// How many positions have a match.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word[0].count_ones() as usize).sum()
    }

    /// Each position that has a match, with the most budget that one there has left.
    pub fn matches(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.first..).zip(&self.words).flat_map(|(index, word)| {
            let left = |bit: usize| word[1..].iter().map(|bits| (bits >> bit & 1) as usize).sum();
            ones(word[0]).map(move |bit| (index * BITS + bit, left(bit)))
        })
    }

    /// The most budget that a match has left, and the last position of one that has so much.
    #[inline]
    pub fn best(&self) -> Option<(usize, usize)> {
        (0..LAYERS).rev().find_map(|left| {
            let index = self.words.iter().rposition(|word| word[left] != 0)?;
            Some((left, (self.first + index) * BITS + self.words[index][left].ilog2() as usize))
        })
    }

    /// The words that may have a match, each with its index. They end with room for all matches to move on by one
    /// place for each layer, unless that would take more than `most` words from the start.
    #[inline(always)]
    pub fn words_with_room(&mut self, most: usize) -> impl Iterator<Item = (usize, &mut Word)> {
        if self.words.last().is_some_and(|word| word[0] >> (BITS - LAYERS) != 0) && self.first + self.words.len() < most
        {
            self.words.push(EMPTY);
        }
        (self.first..).zip(&mut self.words)
    }

    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.retain_bits(|index, bits| {
            ones(bits).fold(0, |kept, bit| kept | u64::from(is_kept(index * BITS + bit)) << bit)
        });
    }

    /// Drops the matches outside these positions.
    #[inline(always)]
    pub fn clip(&mut self, positions: Range<usize>) {
        if self.first * BITS < positions.start || (self.first + self.words.len()) * BITS > positions.end {
            self.retain_bits(|index, _| mask(index, &positions));
        }
    }

    /// Keeps the bits that `kept` gives for each word, from its index and its first layer.
    #[inline(always)]
    fn retain_bits(&mut self, kept: impl Fn(usize, u64) -> u64) {
        for (index, word) in (self.first..).zip(&mut self.words) {
            let kept = kept(index, word[0]);
            *word = word.map(|bits| bits & kept);
        }
        self.trim();
    }

    /// Drops the empty words at both ends.
    #[inline(always)]
    pub fn trim(&mut self) {
        while self.words.pop_if(|word| word[0] == 0).is_some() {}
        if self.words.first().is_some_and(|word| word[0] == 0) {
            let dead = self.words.iter().take_while(|word| word[0] == 0).count();
            self.words.drain(..dead);
            self.first += dead;
        }
    }

    /// Moves the matches by each length of a gap, which may be negative, that leaves them below the position `end`.
    /// The time for each word does not grow with the gap's width.
    #[inline(always)]
    pub fn cross(&mut self, gap: Gap, end: usize) {
        let (min, max) = (gap.min.max(-(end as i64)), gap.max.map_or(end as i64, |max| max.min(end as i64)));
        let (first, odd) = (self.first as i64 + min.div_euclid(BITS as i64), min.rem_euclid(BITS as i64) as usize);
        let room = if min > max { 0 } else { (end.div_ceil(BITS) as i64 - first).max(0) as usize };
        self.words.truncate(room);
        if self.is_empty() {
            return;
        }
        self.shift(odd, room);
        match (max - min) as usize {
            spare @ ..BITS => self.spread_narrowly(spare, room),
            spare => self.spread_widely(spare, room),
        }
        self.words.drain(..((-first).max(0) as usize).min(self.words.len()));
        self.first = first.max(0) as usize;
        self.trim();
        self.clip(0..end);
    }

    /// Moves each match on by less than a word, within `room` words.
    #[inline(always)]
    fn shift(&mut self, by: usize, room: usize) {
        self.words.resize(room.min(self.words.len() + 1), EMPTY);
        let mut before = EMPTY;
        for word in &mut self.words {
            let shifted = shifted(*word, before, by);
            before = std::mem::replace(word, shifted);
        }
    }

    /// Lets each match move on by up to `spare` places, which is less than a word, doubling the count with each pass.
    #[inline(always)]
    fn spread_narrowly(&mut self, spare: usize, room: usize) {
        self.words.resize(room.min(self.words.len() + 1), EMPTY);
        let mut covered = 0;
        while covered < spare {
            let (by, mut before) = ((covered + 1).min(spare - covered), EMPTY);
            for word in &mut self.words {
                let shifted = shifted(*word, before, by);
                before = *word;
                *word = from_fn(|left| before[left] | shifted[left]);
            }
            covered += by;
        }
    }

    /// Lets each match move on by up to `spare` places, which is a word or more. So it fills the rest of its own word,
    /// and only the last match of each word bears on those after.
    #[inline(always)]
    fn spread_widely(&mut self, spare: usize, room: usize) {
        self.words.resize(room.min(self.words.len() + spare.div_ceil(BITS)), EMPTY);
        let mut ends = [0; LAYERS];
        for (index, word) in self.words.iter_mut().enumerate() {
            for (bits, end) in word.iter_mut().zip(&mut ends) {
                let earlier = mask(index, &(0..*end));
                *end = bits.checked_ilog2().map_or(*end, |last| index * BITS + last as usize + spare + 1);
                *bits |= bits.wrapping_neg() | earlier;
            }
        }
    }
}

/// A word moved on by less than its length, with what comes in from the word before.
#[inline(always)]
fn shifted(word: Word, before: Word, by: usize) -> Word {
    from_fn(|left| word[left] << by | before[left] >> 1 >> (BITS - 1 - by))
}
