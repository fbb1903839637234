//! Takes a row through the steps of one leg.

use std::array::from_fn;
use std::ops::Range;

use super::route::Step;
use super::row::{BITS, LAYERS, Layered, Row};
use crate::pattern::{Look, Prices};
use crate::simd::{Kernel, Probe, Simd};

/// The price of an error that is forbidden.
const NEVER: usize = LAYERS;

/// How many layers each kind of error takes a match down.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tariff {
    insert: usize,
    delete: usize,
    substitute: usize,
    swap: usize,
    /// Each class has a probe for each of so many distances, which are their own price.
    pub distances: usize,
}

impl Tariff {
    const EDITS: Self = Self { insert: 1, delete: 1, substitute: 1, swap: NEVER, distances: 1 };
    const EDITS_AND_SWAPS: Self = Self { swap: 1, ..Self::EDITS };
    const MISMATCHES: Self = Self { insert: NEVER, delete: NEVER, ..Self::EDITS };
    const EXACT: Self = Self { substitute: NEVER, ..Self::MISMATCHES };

    pub fn new(prices: Prices, distances: usize) -> Self {
        let [insert, delete, substitute, swap] = prices.kinds().map(|price| price.map_or(NEVER, |p| p as usize));
        Self { insert, delete, substitute, swap, distances }
    }

    /// The least cost at which a match can change its length.
    pub fn cheapest_shift(self) -> usize {
        self.insert.min(self.delete)
    }
}

/// The matches that have so much left after paying a price.
#[inline(always)]
fn paying(layers: &Layered, left: usize, price: usize) -> u64 {
    layers.get(left + price).copied().unwrap_or(0)
}

/// Between steps, the row has every match both with and without the extra symbols that it can afford.
pub struct Pass<'a> {
    pub row: &'a mut Row,
    pub steps: &'a [Step],
    pub tariff: Tariff,
    pub probes: &'a [Probe],
    /// The kind of the symbol after each position, in whole words and one more byte.
    pub text: &'a [u8],
    pub positions: &'a Range<usize>,
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
}

impl Kernel for Pass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        self.insert();
        for &step in self.steps {
            if self.row.is_empty() {
                return;
            }
            match (step, self.tariff) {
                // The usual prices are compiled in.
                (Step::Symbol { class, is_optional: false, may_swap }, tariff) => match tariff {
                    Tariff::EDITS => self.symbol(simd, class, false, Tariff::EDITS),
                    Tariff::EDITS_AND_SWAPS => self.symbol(simd, class, may_swap, Tariff::EDITS_AND_SWAPS),
                    Tariff::MISMATCHES => self.symbol(simd, class, false, Tariff::MISMATCHES),
                    Tariff::EXACT => self.symbol(simd, class, false, Tariff::EXACT),
                    _ => self.symbol(simd, class, may_swap, tariff),
                },
                (Step::Symbol { class, .. }, tariff) => self.symbol(simd, class, true, Tariff { delete: 0, ..tariff }),
                (Step::Gap(gap), _) => self.row.leap(gap, self.positions),
                (Step::Look(look), _) => {
                    self.row.clip(self.positions);
                    self.row.retain(|position| (self.look_holds)(look, position));
                    self.insert();
                }
            }
        }
        self.row.words.iter_mut().for_each(|word| word.swapping = [0; LAYERS]);
        self.row.clip(self.positions);
    }
}

impl Pass<'_> {
    #[inline(always)]
    fn symbol<S: Simd>(&mut self, simd: S, class: usize, may_swap: bool, tariff: Tariff) {
        self.row.make_room(self.positions);
        let (probes, text) = (&self.probes[class * tariff.distances..], &self.text[self.row.first * BITS..]);
        let vectors = text.as_chunks().0.iter().zip(text[1..].as_chunks().0);
        let (mut carries, mut swap_carries) = ([0; LAYERS], [0; LAYERS]);
        for (word, (here, next)) in self.row.words.iter_mut().zip(vectors) {
            let (before, members) = (word.reached, probes[0].bits(simd, here));
            let mut moving: Layered = from_fn(|left| before[left] & members | paying(&before, left, tariff.substitute));
            for (distance, probe) in probes.iter().enumerate().take(tariff.distances).skip(1) {
                let near = probe.bits(simd, here);
                moving = from_fn(|left| moving[left] | paying(&before, left, distance) & near);
            }
            if tariff.swap != NEVER {
                let early = if may_swap { probes[0].bits(simd, next) } else { 0 };
                let waiting = if tariff.delete == 0 { word.swapping } else { [0; LAYERS] };
                moving = from_fn(|left| moving[left] | advance(word.swapping[left] & members, &mut swap_carries[left]));
                word.swapping = from_fn(|left| waiting[left] | paying(&before, left, tariff.swap) & early);
            }
            let staying = from_fn(|left| paying(&before, left, tariff.delete));
            word.reached = with_insertions(staying, moving, tariff.insert, &mut carries);
        }
        self.row.trim();
    }

    #[inline(always)]
    fn insert(&mut self) {
        if self.tariff.insert != NEVER {
            self.row.make_room(self.positions);
            let mut carries = [0; LAYERS];
            for word in &mut self.row.words {
                word.reached = with_insertions(word.reached, [0; LAYERS], self.tariff.insert, &mut carries);
            }
        }
    }
}

/// Moves the bits of a word on by one.
#[inline(always)]
fn advance(bits: u64, carry: &mut u64) -> u64 {
    bits << 1 | std::mem::replace(carry, bits >> 63)
}

/// Joins the matches that stay to those that move on by one, and lets them all take extra symbols.
#[inline(always)]
fn with_insertions(mut staying: Layered, moving: Layered, price: usize, carries: &mut Layered) -> Layered {
    for left in (0..LAYERS).rev() {
        staying[left] |= advance(moving[left] | paying(&staying, left, price), &mut carries[left]);
    }
    staying
}
