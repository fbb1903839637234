//! Takes one block of the text through all the steps.

use std::iter::repeat;
use std::ops::Range;

use super::bound::SingleBound;
use super::row::{CostRow, DEAD, units};
use super::steps::SellersOp;
use super::symbols::{Codes, Pricing};
use crate::pattern::{Class, Look};
use crate::simd::{Floats, Kernel, LANES, Simd};
use crate::verify::gap::GapQueue;

/// Up to this many insertions are taken in the same pass as the symbol after them.
const FUSED_INSERTIONS: usize = 2;

#[derive(Default)]
pub struct Buffers {
    /// The matches that have taken all steps so far.
    pub row: CostRow,
    next: CostRow,
    /// Matches that have taken the second symbol of a swap, and now need the first, under the position before both.
    swapping: CostRow,
    next_swapping: CostRow,
    codes: Codes,
    wide_gaps: Vec<WideGap>,
}

#[derive(Default)]
struct WideGap {
    queue: GapQueue<f64>,
    /// What has left the gap at each position from `start` on. It is empty if nothing has.
    left: Vec<f64>,
    start: usize,
}

impl Buffers {
    #[inline]
    pub fn read(&mut self, codes: impl ExactSizeIterator<Item = u32> + Clone) {
        let vectors = self.codes.read(codes);
        for row in [&mut self.row, &mut self.next, &mut self.swapping, &mut self.next_swapping] {
            row.reset(vectors);
        }
    }
}

pub struct FillBlock<'a> {
    pub bound: &'a SingleBound,
    pub steps: &'a [SellersOp],
    /// The end is a position too.
    pub positions: Range<usize>,
    /// The first position that is not just overlap.
    pub reported: usize,
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub buffers: &'a mut Buffers,
}

impl Kernel for FillBlock<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let (limit, mut wide_gaps) = (self.bound.limit(), 0);
        if self.reported == 0 {
            self.buffers.wide_gaps.clear();
        }
        for step in self.steps {
            let has_swaps = self.bound.edits.prices.swap.is_some();
            match *step {
                SellersOp::Symbol(ref class) if !has_swaps => self.plain_symbol(simd, class),
                SellersOp::Symbol(ref class) => {
                    self.insert(simd);
                    self.symbol(simd, class, false);
                }
                SellersOp::Optional => {
                    if has_swaps {
                        self.insert(simd);
                    }
                    self.symbol(simd, &Class::Any, true);
                }
                SellersOp::Gap { min, max } => self.gap(simd, min, max),
                SellersOp::WideGap { min, max } => {
                    self.wide_gap(min, max, wide_gaps);
                    wide_gaps += 1;
                }
                SellersOp::Look(look) => {
                    self.insert(simd);
                    self.look(look);
                }
            }
            let Buffers { row, swapping, wide_gaps: known, .. } = &mut *self.buffers;
            row.trim(simd, limit);
            if row.live.is_empty() && swapping.live.is_empty() && known.len() <= wide_gaps {
                return;
            }
        }
        self.insert(simd);
    }
}

impl FillBlock<'_> {
    /// Takes a symbol without swaps, in one pass.
    #[inline(always)]
    fn plain_symbol<S: Simd>(&mut self, simd: S, class: &Class) {
        let edits = self.bound.edits;
        if self.bound.insertions > FUSED_INSERTIONS {
            self.insert(simd);
        }
        let Buffers { row, next, codes, .. } = &mut *self.buffers;
        let reached = row.reached_by(0, 1 + FUSED_INSERTIONS);
        let (first, prices) = (reached.start, codes.prices(simd, class, self.bound.pricing, reached.clone(), 1));
        let cells = next.overwrite(reached).iter_mut().zip(prices).zip(row.shifted(first, 1));
        if edits.changes_length() {
            let (insert, delete) =
                (Floats::splat(simd, units(edits.prices.insert)), Floats::splat(simd, units(edits.prices.delete)));
            let others = row.shifted(first, 0).iter().zip(row.shifted(first, 2)).zip(row.shifted(first, 3));
            for (((target, price), before), ((same, one_extra), two_extra)) in cells.zip(others) {
                let inserted = (Floats::load(simd, two_extra) + insert).min(Floats::load(simd, one_extra)) + insert;
                let taken = inserted.min(Floats::load(simd, before)) + Floats::load(simd, price);
                *target = taken.min(Floats::load(simd, same) + delete).store();
            }
        } else {
            for ((target, price), before) in cells {
                *target = (Floats::load(simd, before) + Floats::load(simd, price)).store();
            }
        }
        std::mem::swap(row, next);
    }

    #[inline(always)]
    fn symbol<S: Simd>(&mut self, simd: S, class: &Class, is_optional: bool) {
        let Buffers { row, next, swapping, next_swapping, codes, .. } = &mut *self.buffers;
        let (prices, pricing) = (self.bound.edits.prices, self.bound.pricing);
        next.clear();
        if is_optional || prices.delete.is_some() {
            next.relax(simd, row, 0, repeat(&[if is_optional { 0.0 } else { units(prices.delete) }; LANES]));
        }
        next.relax(simd, row, 1, codes.prices(simd, class, pricing, row.reached_by(1, 1), 1));
        if prices.swap.is_some() {
            let exact = Pricing { wrong: DEAD, ..pricing };
            next.relax(simd, swapping, 2, codes.prices(simd, class, exact, swapping.reached_by(2, 2), 2));
            next_swapping.clear();
            let early = Pricing { right: units(prices.swap), ..exact };
            next_swapping.relax(simd, row, 0, codes.prices(simd, class, early, row.reached_by(0, 0), -1));
            if is_optional {
                next_swapping.relax(simd, swapping, 0, repeat(&[0.0; LANES]));
            }
            std::mem::swap(swapping, next_swapping);
            swapping.trim(simd, self.bound.limit());
        }
        std::mem::swap(row, next);
    }

    /// Lets each live cell take extra symbols, doubling the count with each pass.
    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S) {
        let (most, price) = (self.bound.insertions.min(self.positions.len()), units(self.bound.edits.prices.insert));
        let mut count = 1;
        while count <= most {
            self.spread(simd, 0, count, price * count as i64 as f64);
            count *= 2;
        }
    }

    /// Moves the cells on by `near` places, or at a price by `far`.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, near: usize, far: usize, price: f64) {
        let Buffers { row, next, .. } = &mut *self.buffers;
        next.clear();
        next.relax(simd, row, near, repeat(&[0.0; LANES]));
        next.relax(simd, row, far, repeat(&[price; LANES]));
        std::mem::swap(row, next);
    }

    #[inline(always)]
    fn gap<S: Simd>(&mut self, simd: S, min: usize, max: usize) {
        if min > 0 {
            self.buffers.swapping.clear();
        }
        self.spread(simd, min, max.min(min + 1), 0.0);
        let mut covered = 2;
        while covered <= max - min {
            let step = covered.min(max - min + 1 - covered);
            self.spread(simd, 0, step, 0.0);
            covered += step;
        }
    }

    fn wide_gap(&mut self, min: usize, max: usize, number: usize) {
        let Buffers { row, swapping, wide_gaps, .. } = &mut *self.buffers;
        if min > 0 {
            swapping.clear();
        }
        wide_gaps.resize_with(wide_gaps.len().max(number + 1), WideGap::default);
        let WideGap { queue, left, start } = &mut wide_gaps[number];
        left.drain(..(self.positions.start - std::mem::replace(start, self.positions.start)).min(left.len()));
        if row.live.is_empty() && queue.is_empty() && left.iter().all(|&cell| cell == DEAD) {
            return left.clear();
        }
        left.resize(self.reported - *start, DEAD);
        let (limit, lengths, entering) = (self.bound.limit(), min..=max, &row.all()[LANES + left.len()..]);
        left.extend((self.reported..self.positions.end + 1).zip(entering).map(|(position, &cell)| {
            if cell < limit {
                queue.enter(position, cell);
            }
            queue.leaving(position, &lengths).unwrap_or(DEAD)
        }));
        let cells = row.overwrite(0..left.len().div_ceil(LANES)).as_flattened_mut();
        cells[..left.len()].copy_from_slice(left);
        cells[left.len()..].fill(DEAD);
    }

    fn look(&mut self, look: Look) {
        for (index, cell) in self.buffers.row.live_cells().filter(|(_, cell)| **cell != DEAD) {
            let position = self.positions.start + index;
            if position > self.positions.end || !(self.look_holds)(look, position) {
                *cell = DEAD;
            }
        }
    }
}
