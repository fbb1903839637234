//! Transposition-invariant (δ, γ)-matching with gaps: sparse dynamic programming under each constant that can be the
//! best, after Mäkinen, Navarro and Ukkonen (2005). O(nmc) for c such constants within a span's length w, so c ≤ 9mw.
//!
//! The sum of differences is convex in the constant, so the best one puts some symbol exactly on its value or exactly δ
//! from it. The starts are taken in blocks, each with the constants that its own values give and the [`BinFilter`] admits.

use std::ops::Range;

use super::filter::{self, BinFilter, Bins};
use crate::pattern::{Class, Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::{NOT_A_NUMBER, Value};
use crate::verify::chaining::{self, Chainer};
use crate::verify::verifier::{Cache, Declined, Input, Verifier};

/// The fewest starts in a block. More share the listing of constants, but lengthen the search under each.
const BLOCK: usize = 32;

pub struct TransposedGapped {
    pattern: Vec<Value>,
    /// How many symbols precede the first gap.
    first_piece: usize,
    tolerance: Tolerance,
    /// How far the best constant can be from one that puts a symbol exactly on its value.
    offsets: Vec<Value>,
    /// How far a span can extend before the start of its first piece, and after it.
    lag: usize,
    max_len: usize,
    filter: BinFilter,
    chainer: Chainer,
}

#[derive(Default)]
struct Buffers {
    values: Vec<Value>,
    constants: Vec<Value>,
    starts: Vec<usize>,
    filter: filter::BinCache,
    chaining: chaining::Buffers,
}

impl TransposedGapped {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let pattern = Vec::from_iter(linear.pieces.iter().flatten().filter_map(Class::number));
        let delta = Value::from(tolerance.delta);
        let offsets = if delta == 0 || tolerance.gamma == Some(tolerance.delta) {
            // The median is within γ of every difference, so δ never moves it.
            vec![0]
        } else if tolerance.excused.is_some() && !tolerance.gamma_binds(pattern.len()) {
            // The sum does not matter, so the highest constant within δ is as good as any.
            vec![delta]
        } else {
            vec![-delta, 0, delta]
        };
        Self {
            filter: BinFilter::new(linear, &pattern, tolerance, isa),
            pattern,
            first_piece: linear.pieces[0].len(),
            tolerance,
            offsets,
            lag: linear.lag(),
            max_len: linear.to_node().longest(None, false).unwrap_or(usize::MAX),
            chainer: Chainer::new(linear, Metric::Transposed(tolerance), edges),
        }
    }

    /// The part of a window that holds every span whose first piece starts from `first` to `last`.
    fn surroundings(&self, first: usize, last: usize, window: &Range<usize>) -> Range<usize> {
        first.saturating_sub(self.lag).max(window.start)..last.saturating_add(self.max_len).min(window.end)
    }

    /// Lists the constants in `bins` that can be the best for a span among `values`, which it sorts.
    fn list_constants(&self, values: &mut Vec<Value>, bins: Bins, constants: &mut Vec<Value>) {
        sort_distinct(values);
        constants.clear();
        for &value in values.iter().filter(|&&value| value != NOT_A_NUMBER) {
            constants.extend(self.filter.symbols_near(value, bins).map(|symbol| value - self.pattern[symbol]));
        }
        sort_distinct(constants);
        values.clear();
        values.extend(self.offsets.iter().flat_map(|offset| constants.iter().map(move |exact| exact + offset)));
        if self.tolerance.excusable() >= self.pattern.len() {
            // With every symbol excused, a span need hold no number, and any constant does.
            values.push(0);
        }
        sort_distinct(values);
        std::mem::swap(values, constants);
    }

    /// Whether the first piece is within δ of the start of `values` under a constant, but for the excuses.
    fn first_piece_fits(&self, values: &[Value], constant: Value) -> bool {
        let pairs = self.pattern[..self.first_piece].iter().zip(values);
        let mut far = pairs.filter(|&(wanted, value)| value.abs_diff(wanted + constant) > self.tolerance.delta.into());
        far.nth(self.tolerance.excusable()).is_none()
    }
}

fn sort_distinct(values: &mut Vec<Value>) {
    values.sort_unstable();
    values.dedup();
}

impl Verifier for TransposedGapped {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Values(series), ref window, kind } = input else { return Err(Declined) };
        let Buffers { values, constants, starts, filter, chaining } = cache.get();
        let admitted = self.filter.run(series, window.clone(), filter);
        let (earlier, mut live) = (out.len(), window.clone().filter(|&start| admitted.bins(start) != 0).peekable());
        'blocks: while let Some(&first) = live.peek() {
            starts.clear();
            starts.extend(std::iter::from_fn(|| live.next_if(|start| start - first < self.max_len.max(BLOCK))));
            let bins = starts.iter().fold(0, |bins, &start| bins | admitted.bins(start));
            values.clear();
            values.extend_from_slice(&series[self.surroundings(first, starts[starts.len() - 1], window)]);
            self.list_constants(values, bins, constants);
            let known = out.len();
            for &constant in constants.iter() {
                let bin = self.filter.bin_of(constant);
                let mut fitting = starts.iter().copied().filter(|&start| {
                    admitted.bins(start) & bin != 0 && self.first_piece_fits(&series[start..], constant)
                });
                let Some(first) = fitting.next() else { continue };
                let stretch = self.surroundings(first, fitting.next_back().unwrap_or(first), window);
                let found = out.len();
                self.chainer.find(series, constant, stretch, kind, chaining, out);
                if out[found..].iter().any(|span| kind.is_met_by(span.cost)) {
                    break 'blocks;
                }
                // Each constant may add a span for every position, of which only the best can be wanted.
                if out.len() - known > window.len().saturating_mul(2) {
                    kind.reduce(out, known);
                }
            }
            kind.reduce(out, known);
        }
        kind.reduce(out, earlier);
        Ok(())
    }
}
