//! What a match pays for a symbol, in each kind of cell.

use std::ops::Range;

use super::gauge::Bounds;
use super::pass::{Leap, Merge, Pass};
use super::row::{CHUNK, Cells, Chunk, Lane, SETS, TAGGED, either};
use crate::pattern::{Cost, Gap};
use crate::simd::{Isa, Kernel, Portable};
use crate::text::decimal::Value;
use crate::verify::ways::{Ground, Step};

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
        let (mut ranges, too_dear) = (&classes[class][..], gamma - T::DEAD);
        if ranges.len() > FEW_RANGES {
            let (mut least, mut most) = (symbols[0], symbols[0]);
            for &symbol in symbols {
                (least, most) = (least.min(symbol), most.max(symbol));
            }
            ranges = &ranges[..ranges.partition_point(|range| range.0 <= most + delta)];
            ranges = &ranges[ranges.partition_point(|range| range.1 < least - delta)..];
        }
        let mut prices = [too_dear; CHUNK];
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

/// The set that rules out all members further than `radius` from one.
#[inline(always)]
fn beyond<T: Lane>(member: T, radius: T) -> T {
    let from = |bit: T| (-1_i32).unbounded_shl((bit.into() as i32).max(0) as u32);
    T::from(!from(member - radius) | from(member + radius + T::from(1)))
}
