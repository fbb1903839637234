//! One row of the table, worked on eight cells at a time.
//!
//! A cell holds the best cost of reaching a position together with where that match began, packed into one `f64`.
//! Every instruction set has a vector minimum for those, so the plain loops here compile to vectors.

use std::ops::Range;

use crate::pattern::Cost;

pub const LANES: usize = 8;
pub type Cells = [f64; LANES];

/// One unit of cost. The start of the match lies below it.
pub const UNIT: f64 = (1_u64 << 32) as f64;
pub const DEAD: f64 = f64::INFINITY;

pub fn units(price: Option<Cost>) -> f64 {
    price.map_or(DEAD, |price| price as f64 * UNIT)
}

#[inline(always)]
pub fn zip(mut a: Cells, b: Cells, operation: impl Fn(f64, f64) -> f64) -> Cells {
    for lane in 0..LANES {
        a[lane] = operation(a[lane], b[lane]);
    }
    a
}

/// `f64::min` has to mind NaN, and is several instructions.
#[inline(always)]
pub fn least(a: Cells, b: Cells) -> Cells {
    zip(a, b, |a, b| if a < b { a } else { b })
}

#[inline(always)]
pub fn plus(cells: Cells, price: f64) -> Cells {
    zip(cells, cells, |cell, _| cell + price)
}

/// The values from `back` places before a vector, where `values` starts with a vector of `padding`.
#[inline(always)]
pub fn read(values: &[f64], vector: usize, back: usize, padding: f64) -> Cells {
    let rest = values.get(((vector + 1) * LANES).wrapping_sub(back)..);
    rest.and_then(<[f64]>::first_chunk).copied().unwrap_or([padding; LANES])
}

/// All cells outside the live vectors are dead.
#[derive(Default)]
pub struct Row {
    /// With a vector of padding in front. It never shrinks.
    cells: Vec<Cells>,
    vectors: usize,
    pub live: Range<usize>,
}

impl Row {
    pub fn reset(&mut self, vectors: usize) {
        self.clear();
        self.vectors = vectors;
        self.cells.resize(self.cells.len().max(vectors + 1), [DEAD; LANES]);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.rewrite(0..0, |_| [DEAD; LANES]);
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
    pub fn reach(&self, min: usize, max: usize) -> Range<usize> {
        let reach = self.live.start + min / LANES..self.vectors.min(self.live.end + max.div_ceil(LANES));
        if self.live.is_empty() || reach.is_empty() { 0..0 } else { reach }
    }

    #[inline(always)]
    pub fn rewrite(&mut self, live: Range<usize>, mut cells: impl FnMut(usize) -> Cells) {
        let old = std::mem::replace(&mut self.live, live.clone());
        for vector in old.start..old.end.min(live.start) {
            self.cells[vector + 1] = [DEAD; LANES];
        }
        for vector in old.start.max(live.end)..old.end {
            self.cells[vector + 1] = [DEAD; LANES];
        }
        for (vector, target) in live.clone().zip(self.cells.get_mut(live.start + 1..).unwrap_or_default()) {
            *target = cells(vector);
        }
    }

    /// Lowers each cell to that of `source` from `back` places before, plus a price.
    #[inline(always)]
    pub fn relax(&mut self, source: &Self, back: usize, prices: impl Fn(usize) -> Cells) {
        let (reach, from) = (source.reach(back, back), source.all());
        if reach.is_empty() {
            return;
        }
        for (vector, target) in reach.clone().zip(&mut self.cells[reach.start + 1..]) {
            *target = least(*target, zip(read(from, vector, back, DEAD), prices(vector), |cell, price| cell + price));
        }
        self.live =
            if self.live.is_empty() { reach } else { self.live.start.min(reach.start)..self.live.end.max(reach.end) };
    }

    /// Drops the vectors at both ends in which no cell is under `limit`.
    #[inline(always)]
    pub fn trim(&mut self, limit: f64) {
        let is_dead = |cells: &Cells| cells.iter().fold(true, |all, &cell| all & (cell >= limit));
        while !self.live.is_empty() && is_dead(&self.cells[self.live.end]) {
            (self.cells[self.live.end], self.live.end) = ([DEAD; LANES], self.live.end - 1);
        }
        while !self.live.is_empty() && is_dead(&self.cells[self.live.start + 1]) {
            (self.cells[self.live.start + 1], self.live.start) = ([DEAD; LANES], self.live.start + 1);
        }
    }
}
