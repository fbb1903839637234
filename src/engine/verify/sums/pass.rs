//! Takes sums through some steps.
//!
//! No error moves a symbol, so a match stays in its cell for a whole piece, and the row's positions move instead.

use std::ops::Range;

use super::gauge::Bounds;
use super::row::{CHUNK, Cells, Chunk, Lane, SETS, TAGGED, better, either, is_dead};
use crate::engine::verify::ways::{Ground, Row, Step};
use crate::pattern::{Cost, Gap};
use crate::simd::{Isa, Kernel, Portable, Simd};
use crate::text::decimal::Value;

/// A chunk is asked whether anything in it lives after so many symbols.
pub const PATIENCE: usize = 4;

/// Of a class with more ranges, only those near a chunk's symbols are tried.
const FEW_RANGES: usize = 4;

#[derive(Clone, Copy)]
pub struct Measured<'a, T, const N: usize> {
    pub bounds: &'a Bounds<T>,
    /// The least and the most that is added to each symbol of the pattern. With sets, the first constant of a set.
    pub constants: [T; 2],
    pub isa: Isa,
}

impl<T: Lane, const N: usize> Ground for Measured<'_, T, N> {
    type Row = Cells<T, N>;

    fn purse(&self, budget: Cost) -> [T; N] {
        std::array::from_fn(|lane| match (N, lane) {
            (TAGGED, 0) => T::of(Value::from(budget / self.bounds.unit)).min(self.bounds.gamma),
            _ if N == TAGGED || lane as Cost > budget => T::DEAD,
            _ => self.bounds.gamma,
        })
    }

    fn pass(&self, row: &mut Cells<T, N>, steps: &[Step], text: &[T], positions: &Range<usize>, (): &mut ()) {
        self.run(Pass { ground: *self, row, steps, text, positions });
    }

    fn leap(&self, row: &mut Cells<T, N>, gap: Gap, positions: &Range<usize>) {
        self.run(Leap(row, gap, positions));
    }
}

struct Leap<'a, T, const N: usize>(&'a mut Cells<T, N>, Gap, &'a Range<usize>);

impl<T: Lane, const N: usize> Kernel for Leap<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self(row, gap, positions) = self;
        let (least, most) =
            (positions.start as i64 - row.first as i64 - row.len() as i64, positions.end as i64 - row.first as i64);
        let (min, max) = (gap.min.max(least), gap.max.map_or(most, |max| max.min(most)));
        if min > max {
            return row.clear();
        }
        spread(row, min as isize, max as isize);
        row.clip(positions);
    }
}

/// Lets each match move by `min` to `max` places, doubling the lengths that are covered with each pass.
#[inline(always)]
fn spread<T: Lane, const N: usize>(row: &mut Cells<T, N>, min: isize, max: isize) {
    let (lengths, mut covered) = ((max - min + 1) as usize, 1);
    if lengths > 1 {
        let mut live = (lengths - 1).next_multiple_of(CHUNK);
        row.cover(&(row.first - live as isize..row.first + (row.len() + CHUNK) as isize));
        while covered < lengths {
            let by = covered.min(lengths - covered);
            live = live.saturating_sub(by);
            for at in (live / CHUNK * CHUNK..row.len() + 1 - CHUNK - by.min(row.len() + 1 - CHUNK)).step_by(CHUNK) {
                let later = load(row, at + by);
                improve(row, at, &later);
            }
            covered += by;
        }
    }
    row.first += max;
}

/// Gives each cell of a chunk the better of itself and another.
#[inline(always)]
fn improve<T: Lane, const N: usize>(row: &mut Cells<T, N>, at: usize, others: &Chunk<T, N>) {
    let mut own = load(row, at);
    for index in 0..CHUNK {
        let (mut first, mut second) = ([T::DEAD; N], [T::DEAD; N]);
        for lane in 0..N {
            (first[lane], second[lane]) = (own[lane][index], others[lane][index]);
        }
        for (lane, best) in own.iter_mut().zip(better(first, second)) {
            lane[index] = best;
        }
    }
    store(row, at, &own);
}

struct Merge<'a, T, const N: usize>(&'a mut Cells<T, N>, &'a Cells<T, N>);

impl<T: Lane, const N: usize> Kernel for Merge<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self(row, other) = self;
        row.cover(&(other.first..other.first + other.len() as isize));
        for at in (0..other.len()).step_by(CHUNK) {
            improve(row, at + other.first.abs_diff(row.first), &load(other, at));
        }
    }
}

#[inline(always)]
fn load<T: Lane, const N: usize>(row: &Cells<T, N>, at: usize) -> Chunk<T, N> {
    let mut chunk = [[T::DEAD; CHUNK]; N];
    for (cells, lane) in chunk.iter_mut().zip(&row.lanes) {
        cells.copy_from_slice(&lane[at..at + CHUNK]);
    }
    chunk
}

#[inline(always)]
fn store<T: Lane, const N: usize>(row: &mut Cells<T, N>, at: usize, chunk: &Chunk<T, N>) {
    for (cells, lane) in chunk.iter().zip(&mut row.lanes) {
        lane[at..at + CHUNK].copy_from_slice(cells);
    }
}

/// The set that rules out all members further than `radius` from one.
#[inline(always)]
fn beyond<T: Lane>(member: T, radius: T) -> T {
    let from = |bit: T| (-1_i32).unbounded_shl((bit.into() as i32).max(0) as u32);
    T::from(!from(member - radius) | from(member + radius + T::from(1)))
}

struct Pass<'a, T, const N: usize> {
    ground: Measured<'a, T, N>,
    row: &'a mut Cells<T, N>,
    steps: &'a [Step],
    text: &'a [T],
    positions: &'a Range<usize>,
}

impl<T: Lane, const N: usize> Kernel for Pass<'_, T, N> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, _: S) {
        for steps in self.steps.chunk_by(|a, b| matches!((a, b), (Step::Symbol { .. }, Step::Symbol { .. }))) {
            match *steps {
                _ if self.row.is_empty() => return,
                [Step::Gap { min, max }] => spread(self.row, min as isize, max as isize),
                _ => self.take_piece(steps),
            }
        }
    }
}

impl<T: Lane, const N: usize> Pass<'_, T, N> {
    #[inline(always)]
    fn take_piece(&mut self, steps: &[Step]) {
        let (row, starts) = (&mut *self.row, self.positions.start..self.positions.end.saturating_sub(steps.len()));
        row.clip(&starts);
        if row.first < 0 {
            row.start_at_zero();
            row.clip(&starts);
        }
        for at in (0..row.len()).step_by(CHUNK) {
            let (mut chunk, text) = (load(row, at), &self.text[row.first as usize + at..]);
            for (index, step) in steps.iter().enumerate() {
                let (&Step::Symbol { class, .. }, Some(symbols)) = (step, text[index..].first_chunk()) else { break };
                if index % PATIENCE == PATIENCE - 1 && is_dead(&chunk[0]) {
                    break;
                }
                self.ground.take(&mut chunk, class, symbols);
            }
            store(row, at, &chunk);
        }
        row.first += steps.len() as isize;
    }
}

impl<T: Lane, const N: usize> Measured<'_, T, N> {
    /// No vector has wide lanes, so those need not be compiled for each instruction set.
    pub fn run(&self, kernel: impl Kernel<Output = ()>) {
        if const { size_of::<T>() < size_of::<Value>() } { self.isa.run(kernel) } else { kernel.run(Portable) }
    }

    /// Adds the matches of another row.
    pub fn merge(&self, row: &mut Cells<T, N>, other: &Cells<T, N>) {
        self.run(Merge(row, other));
    }

    /// Has each match pay for its next symbol, or excuse it.
    #[inline(always)]
    pub fn take(&self, chunk: &mut Chunk<T, N>, class: usize, symbols: &[T; CHUNK]) {
        if N == SETS && self.bounds.is_summed {
            return self.take_into_sums(chunk, class, symbols);
        }
        let prices = if N == SETS { self.exact_constants(class, symbols) } else { self.prices(class, symbols) };
        for lane in 0..if N == TAGGED { 1 } else { N } {
            let excused = if N == TAGGED || lane + 1 == N { [T::DEAD; CHUNK] } else { chunk[lane + 1] };
            for index in 0..CHUNK {
                let own = chunk[lane][index];
                let paid = if N == SETS { own | beyond(prices[index], self.bounds.delta) } else { own - prices[index] };
                chunk[lane][index] = either::<T, N>(paid, excused[index]);
            }
        }
    }

    /// The same for sets, where each step of a difference takes a match down a lane.
    #[inline(always)]
    fn take_into_sums(&self, chunk: &mut Chunk<T, N>, class: usize, symbols: &[T; CHUNK]) {
        let exact = self.exact_constants(class, symbols);
        for index in 0..CHUNK {
            let mut next = [T::DEAD; N];
            for price in 0..N {
                let too_far = beyond(exact[index], self.bounds.delta.min(T::from(price as i32)));
                for lane in 0..N - price {
                    next[lane] = next[lane] & (chunk[lane + price][index] | too_far);
                }
            }
            for lane in 0..N {
                chunk[lane][index] = next[lane];
            }
        }
    }

    /// For each symbol, the member of the set that puts a number exactly on it.
    #[inline(always)]
    fn exact_constants(&self, class: usize, symbols: &[T; CHUNK]) -> [T; CHUNK] {
        let (wanted, mut exact) = (self.bounds.classes[class][0].0 + self.constants[0], *symbols);
        for member in &mut exact {
            *member = *member - wanted;
        }
        exact
    }

    /// The cost of a span that has this much left: of γ, or else of the budget that it began with.
    #[inline(always)]
    pub fn cost(&self, left: T, budget: Cost) -> Option<Cost> {
        (left != T::DEAD).then(|| if N == TAGGED { self.bounds.spent(left) } else { budget - left.into() as Cost })
    }

    /// The distance of each symbol from a class, or more than γ if that is over δ.
    #[inline(always)]
    fn prices(&self, class: usize, symbols: &[T; CHUNK]) -> [T; CHUNK] {
        let &Bounds { ref classes, delta, gamma, .. } = self.bounds;
        let (mut ranges, beyond) = (&classes[class][..], gamma - T::DEAD);
        if ranges.len() > FEW_RANGES {
            let (mut least, mut most) = (symbols[0], symbols[0]);
            for &symbol in symbols {
                (least, most) = (least.min(symbol), most.max(symbol));
            }
            ranges = &ranges[..ranges.partition_point(|range| range.0 <= most + delta)];
            ranges = &ranges[ranges.partition_point(|range| range.1 < least - delta)..];
        }
        let mut prices = [beyond; CHUNK];
        for &(first, last) in ranges {
            let (first, last) = (first + self.constants[0], last + self.constants[1]);
            for (price, &symbol) in prices.iter_mut().zip(symbols) {
                let distance = (first - symbol).max(symbol - last).max(T::default());
                *price = if distance > delta { *price } else { distance.min(*price) };
            }
        }
        prices
    }
}
