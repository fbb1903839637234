//! One row of the dynamic programme, worked on a vector at a time.
//!
//! A cell holds the best cost of reaching a position together with where that match began, packed into one `f64`,
//! since every instruction set has a vector minimum for those.

use std::ops::Range;

use crate::pattern::Cost;
use crate::simd::{Floats, LANES, Simd};

/// One unit of cost. The start of the match lies below it.
pub const UNIT: f64 = (1_u64 << 32) as f64;
pub const DEAD: f64 = f64::INFINITY;

pub fn units(price: Option<Cost>) -> f64 {
    price.map_or(DEAD, |price| price as f64 * UNIT)
}

/// The vectors that lie `back` places before those from `first` on. `back` must not reach past the padding.
#[inline(always)]
pub fn shifted(values: &[f64], padding: usize, first: usize, back: usize) -> &[[f64; LANES]] {
    values.get((padding + first * LANES).wrapping_sub(back)..).unwrap_or_default().as_chunks().0
}

/// All cells outside the live vectors are dead.
#[derive(Default)]
pub struct CostRow {
    /// With a vector of padding in front. It never shrinks.
    cells: Vec<[f64; LANES]>,
    vectors: usize,
    pub live: Range<usize>,
}

impl CostRow {
    pub fn reset(&mut self, vectors: usize) {
        self.clear();
        self.vectors = vectors;
        self.cells.resize(self.cells.len().max(vectors + 1), [DEAD; LANES]);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.overwrite(0..0);
    }

    #[inline(always)]
    pub fn all(&self) -> &[f64] {
        self.cells.as_flattened()
    }

    /// The live cells, each with its index.
    #[inline(always)]
    pub fn live_cells(&mut self) -> impl Iterator<Item = (usize, &mut f64)> {
        (self.live.start * LANES..).zip(self.cells[self.live.start + 1..self.live.end + 1].as_flattened_mut())
    }

    /// The vectors that the live ones reach when they move on by `min` to `max` places.
    #[inline(always)]
    pub fn reached_by(&self, min: usize, max: usize) -> Range<usize> {
        let reached = self.live.start + min / LANES..self.vectors.min(self.live.end + max.div_ceil(LANES));
        if self.live.is_empty() || reached.is_empty() { 0..0 } else { reached }
    }

    /// Makes just these vectors live, and gives them for the caller to fill.
    #[inline(always)]
    pub fn overwrite(&mut self, live: Range<usize>) -> &mut [[f64; LANES]] {
        let old = std::mem::replace(&mut self.live, live.clone());
        for dropped in [old.start..old.end.min(live.start), old.start.max(live.end)..old.end] {
            self.cells.get_mut(dropped.start + 1..dropped.end + 1).unwrap_or_default().fill([DEAD; LANES]);
        }
        self.cells.get_mut(live.start + 1..live.end + 1).unwrap_or_default()
    }

    #[inline(always)]
    pub fn shifted(&self, first: usize, back: usize) -> &[[f64; LANES]] {
        shifted(self.all(), LANES, first, back)
    }

    /// Lowers each cell to the cell of `source` `back` places before, plus a price for each vector in reach.
    #[inline(always)]
    pub fn relax<'a, S: Simd>(
        &mut self,
        simd: S,
        source: &Self,
        back: usize,
        prices: impl IntoIterator<Item = &'a [f64; LANES]>,
    ) {
        let reached = source.reached_by(back, back);
        if reached.is_empty() {
            return;
        }
        let targets = &mut self.cells[reached.start + 1..reached.end + 1];
        for ((target, cells), prices) in targets.iter_mut().zip(source.shifted(reached.start, back)).zip(prices) {
            *target = Floats::load(simd, target).min(Floats::load(simd, cells) + Floats::load(simd, prices)).store();
        }
        self.live = if self.live.is_empty() {
            reached
        } else {
            self.live.start.min(reached.start)..self.live.end.max(reached.end)
        };
    }

    /// Drops the vectors at both ends in which no cell is under `limit`.
    #[inline(always)]
    pub fn trim<S: Simd>(&mut self, simd: S, limit: f64) {
        let limit = Floats::splat(simd, limit);
        while !self.live.is_empty() && !(Floats::load(simd, &self.cells[self.live.end]) - limit).has_negative() {
            (self.cells[self.live.end], self.live.end) = ([DEAD; LANES], self.live.end - 1);
        }
        while !self.live.is_empty() && !(Floats::load(simd, &self.cells[self.live.start + 1]) - limit).has_negative() {
            (self.cells[self.live.start + 1], self.live.start) = ([DEAD; LANES], self.live.start + 1);
        }
    }
}
