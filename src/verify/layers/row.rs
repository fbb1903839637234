//! The positions that partial matches have reached, one bit each, in a layer for each amount of budget left.

use std::array::from_fn;
use std::ops::Range;

use crate::verify::ways::{BITS, Row};

/// Layer `n` has the matches with at least `n` of the budget left, so the first layer has them all.
pub type Layered<const N: usize> = [u64; N];

/// With this many layers, they are a square: a row for each count of excuses left, and in it one for each sum left.
pub const SQUARE: usize = SIDE * SIDE;
pub const SIDE: usize = 3;

/// What a match has left, as the highest layer that it is in.
#[derive(Clone, Copy)]
pub struct Purse<const N: usize>(pub usize);

impl<const N: usize> Purse<N> {
    /// The layers that a unit of cost takes a match down.
    pub const UNIT: usize = if N == SQUARE { SIDE } else { 1 };

    #[inline(always)]
    pub fn has(self, layer: usize) -> bool {
        layer <= self.0 && layer % Self::UNIT <= self.0 % Self::UNIT
    }
}

#[derive(Clone, Copy)]
pub struct Word<const N: usize> {
    pub reached: Layered<N>,
    /// Matches that have taken the second symbol of a swap and now need the first, under the position before both.
    pub swapping: Layered<N>,
}

impl<const N: usize> Word<N> {
    pub const EMPTY: Self = Self { reached: [0; N], swapping: [0; N] };

    #[inline(always)]
    pub fn any(&self) -> u64 {
        self.reached[0] | self.swapping[0]
    }
}

/// All words outside `words` are empty.
#[derive(Default)]
pub struct Bits<const N: usize> {
    pub first: usize,
    pub words: Vec<Word<N>>,
}

/// The words that hold these positions.
#[inline(always)]
pub fn words_of(positions: &Range<usize>) -> Range<usize> {
    positions.start / BITS..positions.end.div_ceil(BITS)
}

/// The bits of a word that are among these positions.
#[inline(always)]
pub fn mask(index: usize, positions: &Range<usize>) -> u64 {
    let below = |position: usize| !u64::MAX.unbounded_shl(position.saturating_sub(index * BITS).min(BITS) as u32);
    below(positions.end) & !below(positions.start)
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The bits that are set and pass a test of their place.
#[inline(always)]
pub fn filtered(bits: u64, is_kept: impl Fn(usize) -> bool) -> u64 {
    ones(bits).fold(0, |all, bit| all | u64::from(is_kept(bit)) << bit)
}

impl<const N: usize> Bits<N> {
    #[inline(always)]
    pub fn live(&self) -> Range<usize> {
        self.first..self.first + self.words.len()
    }

    #[inline(always)]
    fn word(&self, index: usize) -> Layered<N> {
        self.words.get(index.wrapping_sub(self.first)).map_or([0; N], |word| word.reached)
    }

    #[inline(always)]
    pub fn has(&self, position: usize, left: usize) -> bool {
        self.word(position / BITS)[left] >> (position % BITS) & 1 == 1
    }

    #[inline(always)]
    pub fn write(&mut self, indices: Range<usize>, word: impl Fn(usize) -> Layered<N>) {
        self.first = indices.start;
        self.words.clear();
        self.words.extend(indices.map(|index| Word { reached: word(index), ..Word::EMPTY }));
    }

    /// Adds bits to some words.
    fn unite(&mut self, indices: Range<usize>, word: impl Fn(usize) -> Layered<N>) {
        if self.is_empty() {
            return self.write(indices, word);
        }
        if !indices.is_empty() {
            let start = self.first.min(indices.start);
            self.words.resize(self.live().end.max(indices.end) - start, Word::EMPTY);
            self.words.rotate_right(self.first - start);
            self.first = start;
        }
        for index in indices {
            let (reached, more) = (&mut self.words[index - self.first].reached, word(index));
            *reached = from_fn(|left| reached[left] | more[left]);
        }
    }

    /// Takes the bits at these positions from `other`. Their words have to be live.
    pub fn copy(&mut self, other: &Self, positions: &Range<usize>) {
        for index in words_of(positions) {
            let (reached, new, mask) =
                (&mut self.words[index - self.first].reached, other.word(index), mask(index, positions));
            *reached = from_fn(|left| reached[left] & !mask | new[left] & mask);
        }
    }

    /// Keeps the bits that `kept` gives for each word, from its index and its first layer.
    #[inline(always)]
    fn retain_bits(&mut self, kept: impl Fn(usize, u64) -> u64) {
        for (index, word) in (self.first..).zip(&mut self.words) {
            let kept = kept(index, word.reached[0]);
            word.reached = word.reached.map(|bits| bits & kept);
        }
        self.trim();
    }

    #[inline(always)]
    pub fn trim(&mut self) {
        while self.words.pop_if(|word| word.any() == 0).is_some() {}
        if self.words.first().is_some_and(|word| word.any() == 0) {
            let dead = self.words.iter().take_while(|word| word.any() == 0).count();
            self.words.drain(..dead);
            self.first += dead;
        }
    }

    /// The last of these positions that is in a layer.
    #[inline]
    pub fn last_in(&self, positions: Range<usize>, left: usize) -> Option<usize> {
        let (base, first) = (self.first * BITS, positions.start.max(self.first * BITS));
        let mut last = positions.end.min(self.live().end * BITS).checked_sub(1)?;
        while last >= first {
            let bits = self.words[(last - base) / BITS].reached[left] << (BITS - 1 - last % BITS);
            if bits != 0 {
                return Some(last - bits.leading_zeros() as usize).filter(|&found| found >= first);
            }
            last = (last / BITS * BITS).checked_sub(1)?;
        }
        None
    }
}

impl<const N: usize> Row for Bits<N> {
    type Purse = Purse<N>;
    type Symbol = u8;
    /// The carries of a pass.
    type Spare = Vec<Word<N>>;

    #[inline(always)]
    fn clear(&mut self) {
        self.words.clear();
    }

    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    #[inline(always)]
    fn set(&mut self, other: &Self) {
        self.first = other.first;
        self.words.clone_from(&other.words);
    }

    #[inline(always)]
    fn open(&mut self, positions: &Range<usize>, purse: Purse<N>) {
        self.write(words_of(positions), |index| from_fn(|left| mask(index, positions) * u64::from(purse.has(left))));
    }

    fn mirror(&mut self, other: &Self, top: usize) {
        let words = top / BITS + 1;
        let live = if other.is_empty() { 0..0 } else { words - other.live().end..words - other.first };
        self.write(live, |index| other.word(words - 1 - index).map(u64::reverse_bits));
    }

    fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.retain_bits(|index, bits| filtered(bits, |bit| is_kept(index * BITS + bit)));
    }

    #[inline(always)]
    fn clip(&mut self, positions: &Range<usize>) {
        self.words.truncate(words_of(positions).end.saturating_sub(self.first));
        if self.first * BITS < positions.start || self.live().end * BITS > positions.end {
            self.retain_bits(|index, _| mask(index, positions));
        }
    }

    fn add_marked(&mut self, other: &Self, marks: &Self) {
        self.unite(other.live(), |index| other.word(index).map(|bits| bits & marks.word(index)[0]));
        self.trim();
    }

    fn drop_marked(&mut self, marks: &Self) {
        self.retain_bits(|index, _| !marks.word(index)[0]);
    }

    fn meet(&mut self, near: &Self, far: &Self, purse: Purse<N>) {
        self.unite(near.first.max(far.first)..near.live().end.min(far.live().end), |index| {
            let (near, far) = (near.word(index), far.word(index));
            from_fn(|left| {
                let shares = (0..N).filter(|&own| purse.has(own) && Purse::<N>(own).has(left));
                shares.fold(0, |bits, own| bits | near[own] & far[purse.0 + left - own])
            })
        });
    }

    #[inline]
    fn last(&self, positions: Range<usize>) -> Option<usize> {
        self.last_in(positions, 0)
    }
}
