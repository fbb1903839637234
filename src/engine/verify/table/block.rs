//! Takes one block of the text through all the steps.

use std::ops::Range;

use super::Table;
use super::row::{Cells, DEAD, LANES, Row, UNIT, least, plus, read, units, zip};
use super::steps::Step;
use crate::engine::verify::queue::Queue;
use crate::pattern::{Class, Look};
use crate::simd::{Kernel, Simd};

/// A class with more ranges than this among a block's symbols is asked about each symbol.
const MOST_RANGES: usize = 12;

/// Up to this many insertions are taken in the same pass as the symbol after them.
const FUSED_INSERTIONS: usize = 2;

/// What a symbol costs at a distance from its class.
#[derive(Clone, Copy)]
pub struct Pricing {
    pub delta: f64,
    pub per_difference: f64,
    pub wrong: f64,
}

#[derive(Default)]
pub struct Scratch {
    /// Row `d` has the matches that stand `d` symbols behind the furthest they took, under the position of that.
    pub(super) rows: Vec<Row>,
    next: Row,
    /// Matches that have taken the second symbol of a swap, and now need the first, under the position before both.
    swapping: Row,
    next_swapping: Row,
    /// The block's code points, with a vector of padding on each side.
    codes: Vec<f64>,
    highest_code: u32,
    /// The middle and half the width of each range of the class in hand.
    ranges: Vec<(f64, f64)>,
    wide_gaps: Vec<WideGap>,
}

#[derive(Default)]
struct WideGap {
    queue: Queue<f64>,
    /// What has left the gap at each position from `start` on. It is empty if nothing has.
    left: Vec<f64>,
    start: usize,
}

impl Scratch {
    #[inline]
    pub(super) fn read(&mut self, codes: impl Iterator<Item = u32> + Clone, lag: usize) {
        self.highest_code = codes.clone().max().unwrap_or(0);
        self.codes.clear();
        self.codes.extend([0.0; LANES]);
        self.codes.extend(codes.map(|code| f64::from(code as i32)));
        let vectors = self.codes.len() / LANES;
        self.codes.extend([0.0; 2 * LANES]);
        self.rows.resize_with(lag + 1, Row::default);
        let spares = [&mut self.next, &mut self.swapping, &mut self.next_swapping];
        self.rows.iter_mut().chain(spares).for_each(|row| row.reset(vectors));
    }
}

/// A class, ready to price the symbols of a block.
#[derive(Clone, Copy)]
struct Test<'a> {
    class: &'a Class,
    ranges: &'a [(f64, f64)],
    codes: &'a [f64],
    pricing: Pricing,
}

impl Test<'_> {
    /// The price of the symbol `back` places before each position of a vector.
    #[inline(always)]
    fn prices(self, vector: usize, back: usize) -> Cells {
        let (codes, Pricing { delta, per_difference, wrong }) = (read(self.codes, vector, back, 0.0), self.pricing);
        if let &[(only, 0.0)] = self.ranges
            && delta == 0.0
        {
            return zip(codes, codes, |code, _| if code == only { 0.0 } else { wrong });
        }
        let mut distances = [DEAD; LANES];
        if self.ranges.len() > MOST_RANGES {
            distances = self.distances(codes);
        } else {
            for &(middle, half) in self.ranges {
                distances = least(distances, zip(codes, codes, |code, _| (code - middle).abs() - half));
            }
        }
        let near = zip(distances, distances, |distance, _| if distance > 0.0 { distance } else { 0.0 });
        zip(near, near, |distance, _| if distance <= delta { distance * per_difference } else { wrong })
    }

    #[inline(never)]
    fn distances(self, codes: Cells) -> Cells {
        let distance = |code: u32| match self.pricing.delta {
            0.0 => u32::from(!self.class.has_code(code)),
            _ => self.class.distance(code.into()) as u32,
        };
        codes.map(|code| distance(code as u32).into())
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
    pub scratch: &'a mut Scratch,
}

impl Kernel for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, _: S) {
        let (limit, mut wide_gaps) = (self.table.limit(), 0);
        if self.reported == 0 {
            self.scratch.wide_gaps.clear();
        }
        for step in self.steps {
            let has_swaps = self.table.edits.prices.swap.is_some();
            match *step {
                Step::Symbol(ref class) if !has_swaps && self.table.lag == 0 => self.plain_symbol(class),
                Step::Symbol(ref class) => {
                    self.insert();
                    self.symbol(class, false);
                }
                Step::Optional => {
                    if has_swaps {
                        self.insert();
                    }
                    self.symbol(&Class::Any, true);
                }
                Step::Gap { min, max } => self.gap(min, max),
                Step::WideGap { min, max } => {
                    self.wide_gap(min, max, wide_gaps);
                    wide_gaps += 1;
                }
                Step::Back(length) => {
                    self.insert();
                    self.scratch.rows.rotate_right(length);
                }
                Step::Land => self.land(),
                Step::Look(look) => {
                    self.insert();
                    self.look(look);
                }
            }
            let Scratch { rows, swapping, wide_gaps: known, .. } = &mut *self.scratch;
            let mut is_dead = swapping.live.is_empty() && known.len() <= wide_gaps;
            for row in rows {
                row.trim(limit);
                is_dead &= row.live.is_empty();
            }
            if is_dead {
                return;
            }
        }
        self.insert();
        if let [first, lagging @ ..] = &mut self.scratch.rows[..] {
            for row in lagging {
                first.relax(row, 0, |_| [0.0; LANES]);
            }
        }
    }
}

impl Block<'_> {
    #[inline(always)]
    fn list_ranges(&mut self, class: &Class) {
        let Scratch { ranges, highest_code, .. } = &mut *self.scratch;
        let highest = f64::from(*highest_code) + self.table.pricing.delta;
        ranges.clear();
        for (first, last) in class.ranges().take(MOST_RANGES + 1) {
            let (first, last) = (f64::from(u32::from(first)), f64::from(u32::from(last)));
            if first > highest {
                break;
            }
            ranges.push(((first + last) / 2.0, (last - first) / 2.0));
        }
    }

    /// The usual case, in one pass.
    #[inline(always)]
    fn plain_symbol(&mut self, class: &Class) {
        let edits = self.table.edits;
        let is_fused = edits.most(edits.prices.insert) <= FUSED_INSERTIONS;
        if !is_fused {
            self.insert();
        }
        self.list_ranges(class);
        let Scratch { rows, next, codes, ranges, .. } = &mut *self.scratch;
        let (row, test) = (rows[0].all(), Test { class, ranges, codes, pricing: self.table.pricing });
        let (insert, delete) = (units(edits.prices.insert), units(edits.prices.delete));
        next.rewrite(
            rows[0].reach(0, 1 + FUSED_INSERTIONS),
            #[inline(always)]
            |vector| {
                let mut before = read(row, vector, 1, DEAD);
                if insert != DEAD {
                    before = least(before, plus(read(row, vector, 2, DEAD), insert));
                    before = least(before, plus(read(row, vector, 3, DEAD), 2.0 * insert));
                }
                let taken = zip(before, test.prices(vector, 1), |cell, price| cell + price);
                least(taken, plus(read(row, vector, 0, DEAD), delete))
            },
        );
        std::mem::swap(&mut rows[0], next);
    }

    #[inline(always)]
    fn symbol(&mut self, class: &Class, is_optional: bool) {
        self.list_ranges(class);
        let Scratch { rows, next, swapping, next_swapping, codes, ranges, .. } = &mut *self.scratch;
        let (prices, test) = (self.table.edits.prices, Test { class, ranges, codes, pricing: self.table.pricing });
        let skip = if is_optional { 0.0 } else { units(prices.delete) };
        let exact = Test { pricing: Pricing { wrong: DEAD, ..test.pricing }, ..test };
        for lag in 0..rows.len() {
            next.rewrite(rows[lag].live.clone(), |vector| plus(read(rows[lag].all(), vector, 0, DEAD), skip));
            if let Some(behind) = rows.get(lag + 1) {
                next.relax(
                    behind,
                    0,
                    #[inline(always)]
                    |vector| test.prices(vector, lag + 1),
                );
            }
            if lag == 0 {
                next.relax(
                    &rows[0],
                    1,
                    #[inline(always)]
                    |vector| test.prices(vector, 1),
                );
            }
            if prices.swap.is_some() {
                next.relax(
                    swapping,
                    2,
                    #[inline(always)]
                    |vector| exact.prices(vector, 2),
                );
                next_swapping.clear();
                next_swapping.relax(
                    &rows[0],
                    0,
                    #[inline(always)]
                    |vector| plus(exact.prices(vector + 1, LANES - 1), units(prices.swap)),
                );
                if is_optional {
                    next_swapping.relax(swapping, 0, |_| [0.0; LANES]);
                }
                std::mem::swap(swapping, next_swapping);
                swapping.trim(self.table.limit());
            }
            std::mem::swap(&mut rows[lag], next);
        }
    }

    /// Lets each live cell take extra symbols, doubling the count with each pass.
    #[inline(always)]
    fn insert(&mut self) {
        let edits = self.table.edits;
        let (most, price) = (edits.most(edits.prices.insert).min(self.positions.len()), units(edits.prices.insert));
        for lag in (1..self.scratch.rows.len()).rev() {
            if let [row, behind, ..] = &mut self.scratch.rows[lag - 1..]
                && most > 0
            {
                row.relax(behind, 0, |_| [price; LANES]);
            }
        }
        let mut count = 1;
        while count <= most {
            self.spread(0, count, price * count as i64 as f64);
            count *= 2;
        }
    }

    /// Moves the cells on by `near` places, or at a price by `far`.
    #[inline(always)]
    fn spread(&mut self, near: usize, far: usize, price: f64) {
        let Scratch { rows, next, .. } = &mut *self.scratch;
        let row = rows[0].all();
        let moved = |vector: usize| least(read(row, vector, near, DEAD), plus(read(row, vector, far, DEAD), price));
        next.rewrite(rows[0].reach(near, far), moved);
        std::mem::swap(&mut rows[0], next);
    }

    #[inline(always)]
    fn gap(&mut self, min: usize, max: usize) {
        if min > 0 {
            self.scratch.swapping.clear();
        }
        self.spread(min, max.min(min + 1), 0.0);
        let mut covered = 2;
        while covered <= max - min {
            let step = covered.min(max - min + 1 - covered);
            self.spread(0, step, 0.0);
            covered += step;
        }
    }

    fn wide_gap(&mut self, min: usize, max: usize, number: usize) {
        let Scratch { rows, swapping, wide_gaps, .. } = &mut *self.scratch;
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
        let length = left.len();
        left.resize(length.next_multiple_of(LANES), DEAD);
        row.rewrite(0..left.len() / LANES, |vector| left.as_chunks().0[vector]);
        left.truncate(length);
    }

    /// A match that has gone back past its start now starts here, unless this is outside the window.
    #[inline(always)]
    fn land(&mut self) {
        for (lag, row) in self.scratch.rows.iter_mut().enumerate().skip(1) {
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
        for (lag, row) in self.scratch.rows.iter_mut().enumerate() {
            for (index, cell) in row.live_cells().filter(|(_, cell)| **cell != DEAD) {
                let position = self.positions.start + index;
                let holds = (lag..=self.positions.end).contains(&position) && (self.look_holds)(look, position - lag);
                *cell = if holds { *cell } else { DEAD };
            }
        }
    }
}
