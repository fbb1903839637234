//! Takes one block of the text through all the steps.

use std::iter::repeat;
use std::ops::Range;

use super::Table;
use super::row::{DEAD, Row, UNIT, units};
use super::steps::Step;
use super::symbols::{Codes, Pricing};
use crate::pattern::{Class, Look};
use crate::simd::{Floats, Kernel, LANES, Simd};
use crate::verify::queue::Queue;

/// Up to this many insertions are taken in the same pass as the symbol after them.
const FUSED_INSERTIONS: usize = 2;

#[derive(Default)]
pub struct Cache {
    /// Row `d` has the matches that stand `d` symbols behind the furthest they took, under the position of that.
    pub(super) rows: Vec<Row>,
    next: Row,
    /// Matches that have taken the second symbol of a swap, and now need the first, under the position before both.
    swapping: Row,
    next_swapping: Row,
    codes: Codes,
    wide_gaps: Vec<WideGap>,
}

#[derive(Default)]
struct WideGap {
    queue: Queue<f64>,
    /// What has left the gap at each position from `start` on. It is empty if nothing has.
    left: Vec<f64>,
    start: usize,
}

impl Cache {
    #[inline]
    pub(super) fn read(&mut self, codes: impl ExactSizeIterator<Item = u32> + Clone, lag: usize) {
        let vectors = self.codes.read(codes);
        self.rows.resize_with(lag + 1, Row::default);
        let spares = [&mut self.next, &mut self.swapping, &mut self.next_swapping];
        self.rows.iter_mut().chain(spares).for_each(|row| row.reset(vectors));
    }
}

pub struct Block<'a> {
    pub table: &'a Table,
    pub steps: &'a [Step],
    /// The end is a position too.
    pub positions: Range<usize>,
    /// The first position that is not just overlap.
    pub reported: usize,
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub cache: &'a mut Cache,
}

impl Kernel for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let (limit, mut wide_gaps) = (self.table.limit(), 0);
        if self.reported == 0 {
            self.cache.wide_gaps.clear();
        }
        for step in self.steps {
            let has_swaps = self.table.edits.prices.swap.is_some();
            match *step {
                Step::Symbol(ref class) if !has_swaps && self.table.lag == 0 => self.plain_symbol(simd, class),
                Step::Symbol(ref class) => {
                    self.insert(simd);
                    self.symbol(simd, class, false);
                }
                Step::Optional => {
                    if has_swaps {
                        self.insert(simd);
                    }
                    self.symbol(simd, &Class::Any, true);
                }
                Step::Gap { min, max } => self.gap(simd, min, max),
                Step::WideGap { min, max } => {
                    self.wide_gap(min, max, wide_gaps);
                    wide_gaps += 1;
                }
                Step::Back(length) => {
                    self.insert(simd);
                    self.cache.rows.rotate_right(length);
                }
                Step::Land => self.land(),
                Step::Look(look) => {
                    self.insert(simd);
                    self.look(look);
                }
            }
            let Cache { rows, swapping, wide_gaps: known, .. } = &mut *self.cache;
            let mut is_dead = swapping.live.is_empty() && known.len() <= wide_gaps;
            for row in rows {
                row.trim(simd, limit);
                is_dead &= row.live.is_empty();
            }
            if is_dead {
                return;
            }
        }
        self.insert(simd);
        if let [first, lagging @ ..] = &mut self.cache.rows[..] {
            for row in lagging {
                first.relax(simd, row, 0, repeat(&[0.0; LANES]));
            }
        }
    }
}

impl Block<'_> {
    /// The usual case, in one pass.
    #[inline(always)]
    fn plain_symbol<S: Simd>(&mut self, simd: S, class: &Class) {
        let edits = self.table.edits;
        if self.table.insertions > FUSED_INSERTIONS {
            self.insert(simd);
        }
        let Cache { rows, next, codes, .. } = &mut *self.cache;
        let (row, max_len) = (&rows[0], rows[0].max_len(0, 1 + FUSED_INSERTIONS));
        let (first, prices) = (max_len.start, codes.prices(simd, class, self.table.pricing, max_len.clone(), 1));
        let cells = next.overwrite(max_len).iter_mut().zip(prices).zip(row.shifted(first, 1));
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
        std::mem::swap(&mut rows[0], next);
    }

    #[inline(always)]
    fn symbol<S: Simd>(&mut self, simd: S, class: &Class, is_optional: bool) {
        let Cache { rows, next, swapping, next_swapping, codes, .. } = &mut *self.cache;
        let (prices, pricing) = (self.table.edits.prices, self.table.pricing);
        for lag in 0..rows.len() {
            next.clear();
            if is_optional || prices.delete.is_some() {
                next.relax(simd, &rows[lag], 0, repeat(&[if is_optional { 0.0 } else { units(prices.delete) }; LANES]));
            }
            if let Some(behind) = rows.get(lag + 1).filter(|behind| !behind.live.is_empty()) {
                next.relax(simd, behind, 0, codes.prices(simd, class, pricing, behind.max_len(0, 0), lag as isize + 1));
            }
            if lag == 0 {
                next.relax(simd, &rows[0], 1, codes.prices(simd, class, pricing, rows[0].max_len(1, 1), 1));
            }
            if prices.swap.is_some() {
                let exact = Pricing { wrong: DEAD, ..pricing };
                next.relax(simd, swapping, 2, codes.prices(simd, class, exact, swapping.max_len(2, 2), 2));
                next_swapping.clear();
                let early = Pricing { right: units(prices.swap), ..exact };
                next_swapping.relax(simd, &rows[0], 0, codes.prices(simd, class, early, rows[0].max_len(0, 0), -1));
                if is_optional {
                    next_swapping.relax(simd, swapping, 0, repeat(&[0.0; LANES]));
                }
                std::mem::swap(swapping, next_swapping);
                swapping.trim(simd, self.table.limit());
            }
            std::mem::swap(&mut rows[lag], next);
        }
    }

    /// Lets each live cell take extra symbols, doubling the count with each pass.
    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S) {
        let (most, price) = (self.table.insertions.min(self.positions.len()), units(self.table.edits.prices.insert));
        for lag in (1..self.cache.rows.len()).rev() {
            if let [row, behind, ..] = &mut self.cache.rows[lag - 1..]
                && most > 0
            {
                row.relax(simd, behind, 0, repeat(&[price; LANES]));
            }
        }
        let mut count = 1;
        while count <= most {
            self.spread(simd, 0, count, price * count as i64 as f64);
            count *= 2;
        }
    }

    /// Moves the cells on by `near` places, or at a price by `far`.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, near: usize, far: usize, price: f64) {
        let Cache { rows, next, .. } = &mut *self.cache;
        next.clear();
        next.relax(simd, &rows[0], near, repeat(&[0.0; LANES]));
        next.relax(simd, &rows[0], far, repeat(&[price; LANES]));
        std::mem::swap(&mut rows[0], next);
    }

    #[inline(always)]
    fn gap<S: Simd>(&mut self, simd: S, min: usize, max: usize) {
        if min > 0 {
            self.cache.swapping.clear();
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
        let Cache { rows, swapping, wide_gaps, .. } = &mut *self.cache;
        if min > 0 {
            swapping.clear();
        }
        wide_gaps.resize_with(wide_gaps.len().max(number + 1), WideGap::default);
        let (WideGap { queue, left, start }, row) = (&mut wide_gaps[number], &mut rows[0]);
        left.drain(..(self.positions.start - std::mem::replace(start, self.positions.start)).min(left.len()));
        if row.live.is_empty() && queue.is_empty() && left.iter().all(|&cell| cell == DEAD) {
            return left.clear();
        }
        left.resize(self.reported - *start, DEAD);
        let (limit, lengths, entering) = (self.table.limit(), min..=max, &row.all()[LANES + left.len()..]);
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

    /// A match that has gone back past its start now starts here, unless this is outside the window.
    #[inline(always)]
    fn land(&mut self) {
        for (lag, row) in self.cache.rows.iter_mut().enumerate().skip(1) {
            for (index, cell) in row.live_cells() {
                let here = f64::from((self.positions.start + index) as u32) - lag as i64 as f64;
                let restarted = (*cell / UNIT).floor() * UNIT + here;
                *cell = if here < 0.0 {
                    DEAD
                } else if restarted < *cell {
                    restarted
                } else {
                    *cell
                };
            }
        }
    }

    fn look(&mut self, look: Look) {
        for (lag, row) in self.cache.rows.iter_mut().enumerate() {
            for (index, cell) in row.live_cells().filter(|(_, cell)| **cell != DEAD) {
                let position = self.positions.start + index;
                let holds = (lag..=self.positions.end).contains(&position) && (self.look_holds)(look, position - lag);
                *cell = if holds { *cell } else { DEAD };
            }
        }
    }
}
