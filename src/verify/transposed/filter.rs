//! Shift-And with a bit for each constant, after Lemström, Navarro and Pinzon (2005): narrows down the constants for
//! every start of a window at once. O(n(m + g log w)) for g gaps of width up to w.
//!
//! Constants are put into 64 bins, by their value in some unit, modulo 64, so that a word holds a set of them. The
//! pattern is followed from its end, with a word for each position and, as in Wu and Manber's search, a row for each
//! cost. A set may have too many members, but never too few.

use std::ops::Range;

use crate::pattern::{Gap, Linear, Tolerance};
use crate::simd::{Isa, Kernel, Simd};
use crate::text::decimal::{LARGEST, NOT_A_NUMBER, Value};

/// δ is about so many bins at most. Narrower bins round less, but come round to the same bin sooner.
const BINS_PER_DELTA: Value = 5;

/// There are rows for costs up to this, and each takes a pass for each symbol. A larger γ is counted more coarsely.
const HIGHEST_COST: usize = 6;

/// The rows are asked whether anything lives after so many symbols.
const SYMBOLS_PER_CHECK: usize = 6;

/// The bin of a token that is no number.
const NO_BIN: u8 = 64;

/// A set of bins.
pub type Bins = u64;

/// For each price, the constants under which a symbol matches a value of bin zero. The last takes in all of δ.
type Masks = Vec<Bins>;

pub struct BinFilter {
    /// For each symbol, in any series.
    masks: Vec<Masks>,
    /// For each symbol, in a series whose values are all whole bins.
    whole_masks: Vec<Masks>,
    /// The symbols of each piece, and the gap after it. With more excuses than rows there are none, and all passes.
    pieces: Vec<(Range<usize>, Option<Gap>)>,
    /// The width of a bin is `odd_width` times two to the power of `shift`.
    odd_width: Value,
    shift: u32,
    budget: usize,
    counts_excuses: bool,
    isa: Isa,
}

#[derive(Default)]
pub struct BinCache {
    /// The bin of each value, or [`NO_BIN`].
    text: Vec<u8>,
    /// For each cost and position, the constants under which the rest of the pattern matches there.
    rows: Vec<Vec<Bins>>,
    spare: Vec<Bins>,
}

/// The constants with which the first piece of a match may start at each position of a window.
pub struct Admitted<'a> {
    first: usize,
    bins: &'a [Bins],
}

impl Admitted<'_> {
    #[inline]
    pub fn bins(&self, start: usize) -> Bins {
        self.bins[start - self.first]
    }
}

impl BinFilter {
    /// `pattern` has the values of all the pieces.
    pub fn new(linear: &Linear, pattern: &[Value], tolerance: Tolerance, isa: Isa) -> Self {
        let (delta, excuses) = (Value::from(tolerance.delta), tolerance.excusable());
        // With the query's last decimal place as the width, nothing is rounded in a series that has no finer digits.
        let unit = last_place(pattern.iter().chain([&delta]));
        let width = unit.max(delta / BINS_PER_DELTA);
        // `step` is the sum of differences that one row stands for.
        let (step, budget) = match tolerance.gamma.map(Value::from) {
            Some(gamma) if excuses == 0 => {
                let step = (gamma / width / (HIGHEST_COST as Value + 1) + 1) * width;
                (step, (gamma / step) as usize)
            }
            _ => (delta + width, excuses),
        };
        let masks_for = |finest: Value| {
            let radii = (1..=delta / step + 1).map(|price| delta.min(price * step - finest));
            let near = |value: Value, radius: Value| {
                let bins = (-value - radius).div_euclid(width)..=-(value - radius).div_euclid(width);
                bins.take(64).fold(0, |set, bin| set | 1 << (bin & 63))
            };
            pattern.iter().map(|&value| radii.clone().map(|radius| near(value, radius)).collect()).collect()
        };
        let mut taken = 0;
        let pieces = linear.pieces.iter().enumerate().map(|(index, piece)| {
            taken += piece.len();
            (taken - piece.len()..taken, linear.gaps.get(index).copied())
        });
        let (pieces, budget) = if budget <= HIGHEST_COST { (pieces.collect(), budget) } else { (Vec::new(), 0) };
        Self {
            masks: masks_for(1),
            whole_masks: masks_for(if width == unit { unit } else { 1 }),
            pieces,
            odd_width: width >> width.trailing_zeros(),
            shift: width.trailing_zeros(),
            budget,
            counts_excuses: excuses > 0,
            isa,
        }
    }

    pub fn run<'a>(&self, series: &[Value], window: Range<usize>, cache: &'a mut BinCache) -> Admitted<'a> {
        let mut is_whole = true;
        cache.text.clear();
        cache.text.extend(series[window.clone()].iter().map(|&value| {
            let (bin, is_rounded) = if value == NOT_A_NUMBER { (NO_BIN, false) } else { self.locate(value) };
            is_whole &= !is_rounded;
            bin
        }));
        cache.rows.resize_with(self.budget + 1, Vec::new);
        for row in cache.rows.iter_mut().chain([&mut cache.spare]) {
            row.clear();
            row.resize(window.len() + 1, Bins::MAX);
        }
        self.isa.run(BinPass { filter: self, masks: if is_whole { &self.whole_masks } else { &self.masks }, cache });
        Admitted { first: window.start, bins: &cache.rows[self.budget] }
    }

    /// The set of just the bin of this constant.
    pub fn bin_of(&self, constant: Value) -> Bins {
        1 << self.locate(constant).0
    }

    /// The indices of the symbols that may be within δ of `value` under a constant in `bins`.
    pub fn symbols_near(&self, value: Value, bins: Bins) -> impl Iterator<Item = usize> {
        let relative = bins.rotate_right(self.locate(value).0.into());
        (0..self.masks.len()).filter(move |&symbol| self.masks[symbol].last().is_some_and(|near| near & relative != 0))
    }

    /// The bin of a value, and whether the value was rounded down to it.
    #[inline]
    fn locate(&self, value: Value) -> (u8, bool) {
        let shifted = value >> self.shift;
        // The processor divides words by itself.
        let quotient = match (i64::try_from(shifted), i64::try_from(self.odd_width)) {
            (Ok(shifted), Ok(odd_width)) => shifted.div_euclid(odd_width).into(),
            _ => shifted.div_euclid(self.odd_width),
        };
        (quotient as u8 & 63, (quotient * self.odd_width) << self.shift != value)
    }
}

/// The last decimal place that some values use.
fn last_place<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let places = (0..LARGEST.ilog10()).map(|power| Value::pow(10, power));
    places.take_while(|unit| values.clone().all(|value| value % unit == 0)).last().unwrap_or(1)
}

struct BinPass<'a> {
    filter: &'a BinFilter,
    masks: &'a [Masks],
    cache: &'a mut BinCache,
}

impl Kernel for BinPass<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { filter, masks, cache: BinCache { text, rows, spare } } = self;
        for (piece, gap) in filter.pieces.iter().rev() {
            if let Some(gap) = *gap {
                for row in rows.iter_mut() {
                    take_gap(row, gap, spare);
                }
            }
            for symbol in piece.clone().rev() {
                for cost in (0..rows.len()).rev() {
                    take_symbol(&rows[..=cost], &masks[symbol], filter.counts_excuses, text, spare);
                    std::mem::swap(&mut rows[cost], spare);
                }
                let is_checked = (masks.len() - symbol) % SYMBOLS_PER_CHECK == 0;
                if is_checked && rows[filter.budget].iter().all(|&bins| bins == 0) {
                    return;
                }
            }
        }
    }
}

/// Writes the row that takes the place of the last of `rows`.
#[inline(always)]
fn take_symbol(rows: &[Vec<Bins>], masks: &Masks, may_excuse: bool, text: &[u8], next: &mut [Bins]) {
    match rows {
        [.., cheaper, _] if may_excuse => next[..text.len()].copy_from_slice(&cheaper[1..]),
        _ => next.fill(0),
    }
    next[text.len()] = 0;
    for (row, mask) in rows.iter().rev().zip(masks) {
        for ((next, &later), &bin) in next.iter_mut().zip(&row[1..]).zip(text) {
            *next |= if bin == NO_BIN { 0 } else { later & mask.rotate_left(bin.into()) };
        }
    }
}

/// Takes the lengths above zero and then those below, doubling the lengths that are covered with each pass.
#[inline(always)]
fn take_gap(row: &mut Vec<Bins>, gap: Gap, spare: &mut Vec<Bins>) {
    let length = row.len() as i64;
    let [min, max] = [gap.min, gap.max.unwrap_or(length)].map(|bound| bound.clamp(-length, length));
    for (sign, more) in [(1, max.max(0) - min.max(0)), (-1, max.min(0) - min.min(0))] {
        let mut covered = 0;
        while covered < more {
            let by = (covered + 1).min(more - covered);
            gather(row, sign * by, Bins::MAX, spare);
            covered += by;
        }
    }
    if min > 0 || max < 0 {
        gather(row, 0.clamp(min, max), 0, spare);
    }
}

/// Gives each position the set from `by` places on, and what is `kept` of its own.
#[inline(always)]
fn gather(row: &mut Vec<Bins>, by: i64, kept: Bins, spare: &mut Vec<Bins>) {
    let (skipped, length) = (by.unsigned_abs() as usize, row.len());
    let (inner, outer, source) = if by > 0 {
        (0..length - skipped, length - skipped..length, &row[skipped..])
    } else {
        (skipped..length, 0..skipped, &row[..])
    };
    for ((next, own), other) in spare[inner.clone()].iter_mut().zip(&row[inner]).zip(source) {
        *next = own & kept | other;
    }
    for (next, own) in spare[outer.clone()].iter_mut().zip(&row[outer]) {
        *next = own & kept;
    }
    std::mem::swap(row, spare);
}
