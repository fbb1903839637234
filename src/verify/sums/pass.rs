//! Takes sums through some steps.
//!
//! No error moves a symbol, so a match stays in its cell for a whole piece, and the row's positions move instead.

use std::ops::Range;

use super::ground::Measured;
use super::row::{CHUNK, Cells, Chunk, Lane, better, is_dead};
use crate::pattern::Gap;
use crate::simd::{Kernel, Simd};
use crate::verify::ways::{Row, Step};

/// A chunk is asked whether anything in it lives after so many symbols.
pub const PATIENCE: usize = 4;

pub struct Leap<'a, T, const N: usize>(pub &'a mut Cells<T, N>, pub Gap, pub &'a Range<usize>);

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

pub struct Merge<'a, T, const N: usize>(pub &'a mut Cells<T, N>, pub &'a Cells<T, N>);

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

pub struct Pass<'a, T, const N: usize> {
    pub ground: Measured<'a, T, N>,
    pub row: &'a mut Cells<T, N>,
    pub steps: &'a [Step],
    pub text: &'a [T],
    pub positions: &'a Range<usize>,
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
