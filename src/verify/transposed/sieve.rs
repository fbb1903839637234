//! Narrows down the constants for every start of a window at once.
//!
//! Constants are counted in *grades*, modulo 64, so a word holds a set of them. The pattern is followed from its end,
//! with a word for each position and a row for each cost. A set may have too many members, but never too few.

use std::ops::Range;

use crate::pattern::{Gap, Linear, Tolerance};
use crate::simd::{Isa, Kernel, Simd};
use crate::text::decimal::Value;

/// δ is at most so many grades.
const FINEST: Value = 5;

/// There are rows for costs up to this. A larger γ is counted more coarsely.
const DEAREST: usize = 6;

/// The rows are asked whether anything lives after so many symbols.
const SYMBOLS_PER_CHECK: usize = 6;

/// A longer window has wide gaps, which fill the sets, and its rows would not fit the cache.
const LONGEST_WINDOW: usize = 1 << 16;

/// With no more than this in a window, little can be ruled out.
const FEW_GRADES: u32 = 3;

/// The grade of a value that matches nothing.
const UNUSABLE: u8 = 64;

/// A set of grades.
type Grades = u64;

type Row = Vec<Grades>;

pub struct Sieve {
    /// For a series with digits finer than a grade, and for one without.
    symbols: [Vec<Symbol>; 2],
    /// The symbols of each piece, and the gap after it.
    pieces: Vec<(Range<usize>, Option<Gap>)>,
    /// A grade is an odd number of values wide, times two to some power.
    width: (Value, u32),
    budget: usize,
    excuses: bool,
    isa: Isa,
}

/// For each price, the constants under which a symbol matches a value of grade zero. The last takes in all of δ.
type Symbol = Vec<Grades>;

#[derive(Default)]
pub struct Rows {
    /// The grade of each value, or [`UNUSABLE`].
    own: Vec<u8>,
    /// For each cost, the constants under which the rest of the pattern matches at each position.
    rests: Vec<Row>,
    spare: Row,
}

/// What is known of one window. Positions are those of the series.
#[derive(Clone, Copy)]
pub struct Sifted<'a> {
    sieve: &'a Sieve,
    first: usize,
    own: &'a [u8],
    /// For each start, the constants with which it may match.
    constants: &'a [Grades],
}

impl Sifted<'_> {
    #[inline]
    pub fn may_start(self, start: usize) -> bool {
        self.constants[start - self.first] != 0
    }

    #[inline]
    pub fn admits(self, start: usize, constant: Value) -> bool {
        self.constants[start - self.first] >> self.sieve.grade(constant).0 & 1 == 1
    }

    /// Whether a symbol may be within δ of the value `at` a position, under a constant that a start admits.
    #[inline]
    pub fn may_match(self, start: usize, symbol: usize, at: usize) -> bool {
        let near = self.sieve.symbols[0][symbol].last().copied().unwrap_or(Grades::MAX);
        near.rotate_left(self.own[at - self.first].into()) & self.constants[start - self.first] != 0
    }
}

impl Sieve {
    pub fn new(linear: &Linear, tolerance: Tolerance, isa: Isa) -> Option<Self> {
        let values = super::numbers_of(linear)?.concat();
        let delta = Value::from(tolerance.delta);
        // With the query's last decimal place as the width, nothing is rounded in a series that has no finer digits.
        let unit = super::last_place(values.iter().chain([&delta]));
        let (width, excuses) = (unit.max(delta / FINEST), tolerance.excusable());
        let gamma = tolerance.gamma.map(Value::from).filter(|_| excuses == 0);
        // The sum that a row stands for.
        let step = gamma.map_or(delta + width, |gamma| (gamma / width / (DEAREST as Value + 1) + 1) * width);
        let symbols = [1, if width == unit { unit } else { 1 }].map(|finest| {
            let radii = (1..=delta / step + 1).map(|price| delta.min(price * step - finest));
            let near = |value: Value, radius: Value| {
                let grades = (-value - radius).div_euclid(width)..=-(value - radius).div_euclid(width);
                grades.take(64).fold(0, |set, grade| set | 1 << (grade & 63))
            };
            values.iter().map(|&value| radii.clone().map(|radius| near(value, radius)).collect()).collect()
        });
        let mut taken = 0;
        let pieces = linear.pieces.iter().enumerate().map(|(index, piece)| {
            taken += piece.len();
            (taken - piece.len()..taken, linear.gaps.get(index).copied())
        });
        let (twos, budget) = (width.trailing_zeros(), gamma.map_or(excuses, |gamma| (gamma / step) as usize));
        let (pieces, width) = (pieces.collect(), (width >> twos, twos));
        (budget <= DEAREST).then_some(Self { symbols, pieces, width, budget, excuses: excuses > 0, isa })
    }

    /// Gives nothing where sifting would not pay.
    pub fn sift<'a>(&'a self, series: &[Value], window: Range<usize>, rows: &'a mut Rows) -> Option<Sifted<'a>> {
        if window.len() > LONGEST_WINDOW {
            return None;
        }
        let (first, window, mut is_whole) = (window.start, &series[window], true);
        rows.own.clear();
        rows.own.extend(window.iter().map(|&value| {
            let (grade, has_rest) = if super::is_usable(value) { self.grade(value) } else { (UNUSABLE, false) };
            is_whole &= !has_rest;
            grade
        }));
        if rows.own.iter().fold(0_u64, |seen, &grade| seen | 1 << (grade & 63)).count_ones() <= FEW_GRADES {
            return None;
        }
        rows.rests.resize_with(self.budget + 1, Vec::new);
        for row in rows.rests.iter_mut().chain([&mut rows.spare]) {
            row.clear();
            row.resize(window.len() + 1, Grades::MAX);
        }
        self.isa.run(Sift { sieve: self, symbols: &self.symbols[usize::from(is_whole)], rows });
        Some(Sifted { sieve: self, first, own: &rows.own, constants: rows.rests.last()? })
    }

    /// The grade of a value, and whether it was rounded down to it.
    #[inline]
    fn grade(&self, value: Value) -> (u8, bool) {
        let (odd, shifted) = (self.width.0, value >> self.width.1);
        let grade = match (i64::try_from(shifted), i64::try_from(odd)) {
            (Ok(shifted), Ok(odd)) => shifted.div_euclid(odd).into(),
            _ => shifted.div_euclid(odd),
        };
        (grade as u8 & 63, (grade * odd) << self.width.1 != value)
    }
}

struct Sift<'a> {
    sieve: &'a Sieve,
    symbols: &'a [Symbol],
    rows: &'a mut Rows,
}

impl Kernel for Sift<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { sieve, symbols, rows: Rows { own, rests, spare } } = self;
        for (piece, gap) in sieve.pieces.iter().rev() {
            for rest in rests.iter_mut() {
                let Some(gap) = *gap else { break };
                take_gap(rest, gap, spare);
            }
            for index in piece.clone().rev() {
                for cost in (0..rests.len()).rev() {
                    take_symbol(&rests[..=cost], (&symbols[index], sieve.excuses), own, spare);
                    std::mem::swap(&mut rests[cost], spare);
                }
                let is_checked = (symbols.len() - index) % SYMBOLS_PER_CHECK == 0;
                if is_checked && rests[sieve.budget].iter().all(|&grades| grades == 0) {
                    return;
                }
            }
        }
    }
}

/// Writes the row that takes the place of the last of `rests`.
#[inline(always)]
fn take_symbol(rests: &[Row], (symbol, may_excuse): (&Symbol, bool), own: &[u8], next: &mut Row) {
    match rests {
        [.., cheaper, _] if may_excuse => next[..own.len()].copy_from_slice(&cheaper[1..]),
        _ => next.fill(0),
    }
    next[own.len()] = 0;
    for (rest, constants) in rests.iter().rev().zip(symbol) {
        for ((next, &later), &grade) in next.iter_mut().zip(&rest[1..]).zip(own) {
            *next |= if grade == UNUSABLE { 0 } else { later & constants.rotate_left(grade.into()) };
        }
    }
}

/// Takes the lengths above zero and then those below, doubling the lengths that are covered with each pass.
#[inline(always)]
pub fn take_gap(rest: &mut Row, gap: Gap, spare: &mut Row) {
    let length = rest.len() as i64;
    let [min, max] = [gap.min, gap.max.unwrap_or(length)].map(|bound| bound.clamp(-length, length));
    for (sign, more) in [(1, max.max(0) - min.max(0)), (-1, max.min(0) - min.min(0))] {
        let mut covered = 0;
        while covered < more {
            let by = (covered + 1).min(more - covered);
            gather(rest, sign * by, Grades::MAX, spare);
            covered += by;
        }
    }
    if min > 0 || max < 0 {
        gather(rest, 0.clamp(min, max), 0, spare);
    }
}

/// Gives each position the set from `by` places on, and what is `kept` of its own.
#[inline(always)]
fn gather(rest: &mut Row, by: i64, kept: Grades, spare: &mut Row) {
    let (skipped, length) = (by.unsigned_abs() as usize, rest.len());
    let (inner, outer, source) = match by > 0 {
        true => (0..length - skipped, length - skipped..length, &rest[skipped..]),
        false => (skipped..length, 0..skipped, &rest[..]),
    };
    for ((next, own), other) in spare[inner.clone()].iter_mut().zip(&rest[inner]).zip(source) {
        *next = own & kept | other;
    }
    for (next, own) in spare[outer.clone()].iter_mut().zip(&rest[outer]) {
        *next = own & kept;
    }
    std::mem::swap(rest, spare);
}
