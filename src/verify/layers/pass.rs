//! Takes matches through some steps.

use std::array::from_fn;

use super::row::{Bits, Layered, SIDE, SQUARE, Word};
use super::tariff::{NEVER, Tariff};
use crate::simd::{Kernel, Probe, Simd, WIDTH};
use crate::verify::ways::Step;

/// The matches that have so much left after paying a price.
#[inline(always)]
fn paying<const N: usize>(layers: &Layered<N>, left: usize, price: usize) -> u64 {
    layers.get(left + price).copied().unwrap_or(0)
}

/// What a step needs. Between steps, a word has every match both with and without the extra symbols that it can afford.
#[derive(Clone, Copy)]
pub struct Pace<'a> {
    pub tariff: Tariff,
    pub probes: &'a [Probe],
    /// The byte of the symbol after each position, and then at least a word and a byte more.
    pub text: &'a [u8],
}

pub trait Traveller {
    type Output;
    const LAYERS: usize;

    fn follow<S: Simd>(self, simd: S, pace: Pace) -> Self::Output;
}

pub struct Pass<'a, T>(pub T, pub Pace<'a>);

impl<T: Traveller> Kernel for Pass<'_, T> {
    type Output = T::Output;

    /// The usual prices are compiled in.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> T::Output {
        let Self(traveller, pace) = self;
        let at = |tariff: Tariff| Pace { tariff, ..pace };
        match pace.tariff {
            Tariff { distances, .. } if T::LAYERS == SQUARE => {
                traveller.follow(simd, at(Tariff { distances, ..Tariff::EXCUSES_AND_SUMS }))
            }
            Tariff::EDITS => traveller.follow(simd, at(Tariff::EDITS)),
            Tariff::EDITS_AND_SWAPS => traveller.follow(simd, at(Tariff::EDITS_AND_SWAPS)),
            Tariff::MISMATCHES => traveller.follow(simd, at(Tariff::MISMATCHES)),
            Tariff { distances: distances @ 2.., .. } => {
                traveller.follow(simd, at(Tariff { distances, ..Tariff::SUMS }))
            }
            _ => traveller.follow(simd, pace),
        }
    }
}

pub struct WholeRow<'a, const N: usize> {
    pub row: &'a mut Bits<N>,
    pub steps: &'a [Step],
    /// No match is followed into this word.
    pub end: usize,
    /// For each step, the matches that it takes from one word into the next. They are empty before and after.
    pub carries: &'a mut [Word<N>],
}

impl<const N: usize> Traveller for WholeRow<'_, N> {
    type Output = ();
    const LAYERS: usize = N;

    /// A word stays in registers for all its steps, and is left as soon as nothing in it lives or can come in.
    #[inline(always)]
    fn follow<S: Simd>(self, simd: S, pace @ Pace { tariff, text, .. }: Pace) {
        let Self { row, steps, end, carries } = self;
        let (vectors, one_later) = (text.as_chunks().0, text[1..].as_chunks().0);
        let (known, mut carrying) = (row.live().end, 0..0);
        for index in row.first..end {
            if index >= known {
                if carrying.is_empty() {
                    break;
                }
                row.words.push(Word::EMPTY);
            }
            let slot = &mut row.words[index - row.first];
            let (mut word, coming) = (*slot, std::mem::replace(&mut carrying, steps.len()..0));
            let first = if word.any() == 0 { coming.start.min(coming.end) } else { 0 };
            let text = [&vectors[index], &one_later[index]];
            for (number, (&step, carry)) in (first..).zip(steps[first..].iter().zip(&mut carries[first..])) {
                if word.any() == 0 && number >= coming.end {
                    break;
                }
                word = pace.take(simd, step, text, word, carry);
                if carry.reached[0] != 0 || tariff.swap != NEVER && carry.swapping[0] != 0 {
                    carrying = carrying.start.min(number)..number + 1;
                }
            }
            *slot = word;
        }
        carries.get_mut(carrying).unwrap_or_default().fill(Word::EMPTY);
        row.trim();
    }
}

impl Pace<'_> {
    /// `text` has the symbols after the word's positions, and those one later.
    #[inline(always)]
    pub fn take<S: Simd, const N: usize>(
        self,
        simd: S,
        step: Step,
        text: [&[u8; WIDTH]; 2],
        word: Word<N>,
        carry: &mut Word<N>,
    ) -> Word<N> {
        let Self { tariff, probes, .. } = self;
        let word = match step {
            Step::Symbol { class, may_swap } => {
                let probes = &probes[class * tariff.distances..];
                let mut members = [0; N];
                for distance in 0..tariff.distances.min(N) {
                    members[distance] = probes[distance].bits(simd, text[0]);
                }
                let early = if tariff.swap != NEVER && may_swap { probes[0].bits(simd, text[1]) } else { 0 };
                symbol(word, members, early, tariff, carry)
            }
            Step::Optional => symbol(word, [!0; N], !0, Tariff { delete: 0, ..tariff }, carry),
            Step::Gap { min, max } => word.over_gap(min, max, &mut carry.reached),
            Step::Insertions => {
                Word { reached: with_insertions(word.reached, [0; N], tariff.insert, &mut carry.reached), ..word }
            }
        };
        if tariff.swap == NEVER { Word { swapping: [0; N], ..word } } else { word }
    }
}

/// `members` has the positions before a symbol within each distance of the class, and `early` those one earlier.
#[inline(always)]
fn symbol<const N: usize>(
    word: Word<N>,
    members: Layered<N>,
    early: u64,
    tariff: Tariff,
    carry: &mut Word<N>,
) -> Word<N> {
    let Word { reached, mut swapping } = word;
    let mut moving: Layered<N> = from_fn(|left| {
        let distances = if N == SQUARE { SIDE - left % SIDE } else { N };
        let near = (0..distances).fold(0, |bits, distance| bits | paying(&reached, left, distance) & members[distance]);
        near | paying(&reached, left, tariff.substitute)
    });
    if tariff.swap != NEVER {
        moving = from_fn(|left| moving[left] | advance(swapping[left] & members[0], &mut carry.swapping[left]));
        let waiting = if tariff.delete == 0 { swapping } else { [0; N] };
        swapping = from_fn(|left| waiting[left] | paying(&reached, left, tariff.swap) & early);
    }
    let staying = from_fn(|left| paying(&reached, left, tariff.delete));
    Word { reached: with_insertions(staying, moving, tariff.insert, &mut carry.reached), swapping }
}

/// Moves the bits of a word on by one.
#[inline(always)]
fn advance(bits: u64, carry: &mut u64) -> u64 {
    bits << 1 | std::mem::replace(carry, bits >> 63)
}

/// Joins the matches that stay to those that move on by one, and lets them all take extra symbols.
#[inline(always)]
fn with_insertions<const N: usize>(
    mut staying: Layered<N>,
    moving: Layered<N>,
    price: usize,
    carries: &mut Layered<N>,
) -> Layered<N> {
    for left in (0..N).rev() {
        staying[left] |= advance(moving[left] | paying(&staying, left, price), &mut carries[left]);
    }
    staying
}
