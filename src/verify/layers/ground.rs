//! Moves rows of bits along the ways of a pattern.

use std::ops::Range;

use super::Layers;
use super::leap::Leap;
use super::pass::{Pace, Pass, WholeRow};
use super::row::{Bits, Purse, Word};
use super::short::OneStart;
use crate::pattern::{Cost, Gap, Look};
use crate::simd::Probe;
use crate::verify::ways::Direction::Forward;
use crate::verify::ways::{BITS, Ground, Openers, Step};

pub struct Probed<'a, const N: usize> {
    pub layers: &'a Layers,
    /// Those that suit the form in which the window was read.
    pub probes: &'a [Probe],
}

impl<const N: usize> Probed<'_, N> {
    /// The length of the longest span from the start of `text`, where that is bounded by less than a word.
    #[inline]
    pub fn short_length(
        &self,
        (text, look_holds): (&[u8], &dyn Fn(Look, usize) -> bool),
        openers: Openers,
        longest: usize,
        budget: Cost,
    ) -> Option<usize> {
        let Self { layers: &Layers { ref routes, tariff, isa, .. }, probes } = *self;
        let start = OneStart { route: &routes[Forward], look_holds, openers, purse: self.purse(budget), longest };
        isa.run(Pass(start, Pace { tariff, probes, text }))
    }

    /// The layer of the matches that began with the whole budget, and have paid at most `cost`.
    #[inline]
    pub fn layer_within(&self, cost: Cost) -> usize {
        (self.layers.budget - cost) as usize * Purse::<N>::UNIT
    }
}

impl<const N: usize> Ground for Probed<'_, N> {
    type Row = Bits<N>;

    #[inline]
    fn purse(&self, budget: Cost) -> Purse<N> {
        Purse(budget as usize * Purse::<N>::UNIT + self.layers.gamma)
    }

    #[inline]
    fn pass(
        &self,
        row: &mut Bits<N>,
        steps: &[Step],
        text: &[u8],
        positions: &Range<usize>,
        carries: &mut Vec<Word<N>>,
    ) {
        let Self { layers: &Layers { tariff, isa, .. }, probes } = *self;
        carries.resize(carries.len().max(steps.len()), Word::EMPTY);
        let traveller = WholeRow { row, steps, end: positions.end.div_ceil(BITS), carries };
        isa.run(Pass(traveller, Pace { tariff, probes, text }));
    }

    #[inline]
    fn leap(&self, row: &mut Bits<N>, gap: Gap, positions: &Range<usize>) {
        self.layers.isa.run(Leap(row, gap, positions));
    }
}
