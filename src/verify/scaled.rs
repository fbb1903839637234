//! Euclidean distance after z-normalisation, as in the UCR suite (Rakthanmanon et al., 2012). O(nm), in vectors.
//!
//! The distance is √(2m(1 − r)) for Pearson's correlation r, which a sliding dot product and running sums give for every
//! start. Those lose digits where values are large and their changes small, so they only rule starts out, with a margin
//! for all that they can lose. The rest are measured one by one, from differences that are taken in exact decimals.

use super::verifier::{Cache, Declined, Input, Verifier};
use crate::pattern::{Cost, DISTANCE_PLACES, Edges};
use crate::simd::{Floats, Isa, Kernel, LANES, Simd};
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};

/// The fewest starts in a block. With more, fewer values are converted twice, but the margin of error grows.
const BLOCK: usize = 1024;

/// The vectors of starts whose dot products grow together, enough to hide the latency of an addition.
const VECTORS: usize = 4;
const TILE: usize = VECTORS * LANES;

/// The cost of a distance of one.
const COST_OF_ONE: f64 = 10_u64.pow(DISTANCE_PLACES) as f64;

pub struct Scaled {
    /// Less its mean, and of length one. A constant pattern is all zeros.
    pattern: Vec<f64>,
    is_constant: bool,
    budget: Cost,
    /// No match has a lower correlation.
    least_correlation: f64,
    edges: Edges,
    isa: Isa,
}

#[derive(Default)]
struct Buffers {
    /// The values of a block, less the first.
    block: Vec<f64>,
    /// For each prefix of the block, its sum and the sum of its squares.
    sums: Vec<(f64, f64)>,
    dot_products: Vec<[f64; TILE]>,
    /// The starts in the block that are not ruled out.
    starts: Vec<usize>,
    normalised: Vec<f64>,
}

impl Scaled {
    /// The values are [packed](Decimal::pack), like those that will be searched.
    pub fn new(values: &[Value], budget: Cost, edges: Edges, isa: Isa) -> Self {
        let mut pattern = Vec::new();
        let is_constant = !normalise(values, &mut pattern);
        // A cost is rounded, so a distance may be a little over the budget.
        let square = ((budget as f64 + 1.0) / COST_OF_ONE).powi(2) / values.len() as f64;
        let least_correlation = if is_constant && square >= 1.0 { -2.0 } else { (1.0 - square / 2.0).max(-2.0) };
        Self { pattern, is_constant, budget, least_correlation, edges, isa }
    }

    /// Lists the starts among `values` that may be within the budget.
    fn filter(&self, values: &[Value], Buffers { block, sums, dot_products, starts, .. }: &mut Buffers) {
        let (length, count) = (self.pattern.len(), values.len() + 1 - self.pattern.len());
        offsets(values, block);
        let mut total = (0.0, 0.0);
        sums.resize(values.len() + 1, total);
        for (sum, value) in sums[1..].iter_mut().zip(block.iter()) {
            total = (total.0 + value, total.1 + value * value);
            *sum = total;
        }
        block.resize(values.len() + TILE, 0.0);
        dot_products.resize(count.div_ceil(TILE), [0.0; TILE]);
        self.isa.run(DotProducts { pattern: &self.pattern, block, out: dot_products });

        // Each addition may lose one rounding of the total, and squaring a window's sum magnifies what that has lost.
        let error = 64.0 * f64::EPSILON * values.len() as f64 * (values.len() as f64 / length as f64).sqrt();
        let (product_margin, spread_margin) =
            (error * total.1.sqrt(), (error * total.1).copysign(self.least_correlation));
        let (least, share) = (signed_square(self.least_correlation), (length as f64).recip());
        let windows = sums.iter().zip(&sums[length..]).zip(dot_products.as_flattened());
        starts.clear();
        for (start, ((before, after), product)) in windows.enumerate() {
            let spread = after.1 - before.1 - (after.0 - before.0).powi(2) * share;
            // The correlation is the product over the root of the spread.
            if signed_square(product + product_margin) >= least * (spread - spread_margin) {
                starts.push(start);
            }
        }
    }

    /// The cost of a window, given its normalised values unless it is constant.
    fn cost(&self, normalised: Option<&[f64]>) -> Cost {
        let square = match normalised {
            Some(values) => values.iter().zip(&self.pattern).map(|(value, wanted)| (value - wanted).powi(2)).sum(),
            None if self.is_constant => 0.0,
            None => 1.0,
        };
        ((square * self.pattern.len() as f64).sqrt() * COST_OF_ONE).round() as Cost
    }
}

fn signed_square(value: f64) -> f64 {
    value * value.abs()
}

/// Writes how far each value is above the first number, in a unit that no square overflows. One that is no number gets 0.
fn offsets(values: &[Value], out: &mut Vec<f64>) {
    let mut numbers = values.iter().filter(|&&value| value != NOT_A_NUMBER).map(|&value| Decimal::unpack(value));
    let unit = numbers.clone().filter_map(Decimal::exponent).max().unwrap_or(0);
    let origin = numbers.next().unwrap_or_default();
    let offset = |&value: &Value| if value == NOT_A_NUMBER { 0.0 } else { Decimal::unpack(value).above(origin, unit) };
    out.clear();
    out.extend(values.iter().map(offset));
}

/// Writes the values less their mean, scaled to a length of one. If they are constant, it writes zeros and returns false.
fn normalise(values: &[Value], out: &mut Vec<f64>) -> bool {
    offsets(values, out);
    let mean = out.iter().sum::<f64>() / out.len() as f64;
    let length = out.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt();
    if length > 0.0 {
        out.iter_mut().for_each(|value| *value = (*value - mean) / length);
    }
    length > 0.0
}

struct DotProducts<'a> {
    pattern: &'a [f64],
    /// Padded, so that every tile of starts has its values.
    block: &'a [f64],
    out: &'a mut [[f64; TILE]],
}

impl Kernel for DotProducts<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        for (tile, out) in self.out.iter_mut().enumerate() {
            let mut sums = [Floats::splat(simd, 0.0); VECTORS];
            for (&wanted, values) in self.pattern.iter().zip(self.block[tile * TILE..].windows(TILE)) {
                let wanted = Floats::splat(simd, wanted);
                for (sum, values) in sums.iter_mut().zip(values.as_chunks().0) {
                    *sum = *sum + wanted * Floats::load(simd, values);
                }
            }
            for (out, sum) in out.as_chunks_mut().0.iter_mut().zip(sums) {
                *out = sum.store();
            }
        }
    }
}

impl Verifier for Scaled {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Values(series), ref window, kind } = input else { return Err(Declined) };
        let (buffers, length): (&mut Buffers, _) = (cache.get(), self.pattern.len());
        let (starts, block) = (window.start..(window.end + 1).saturating_sub(length), BLOCK.max(length));
        // How far the values are known to be numbers, and to be all the same. Neither is asked twice of one value.
        let (mut numbers_end, mut flat_end) = (0, 0);
        for first in starts.clone().step_by(block) {
            self.filter(&series[first..starts.end.min(first + block) + length - 1], buffers);
            for start in buffers.starts.iter().map(|start| first + start) {
                let end = start + length;
                numbers_end = (numbers_end.max(start)..end).find(|&at| series[at] == NOT_A_NUMBER).unwrap_or(end);
                flat_end = (flat_end.max(start)..end).find(|&at| series[at] != series[start]).unwrap_or(end);
                if numbers_end < end || !self.edges.may_start(series, start) || !self.edges.may_end(series, end) {
                    continue;
                }
                let varies = flat_end < end && normalise(&series[start..end], &mut buffers.normalised);
                let cost = self.cost(varies.then_some(&buffers.normalised));
                if cost <= self.budget {
                    out.push(Span::new(start..end, cost));
                    if kind.is_met_by(cost) {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}
