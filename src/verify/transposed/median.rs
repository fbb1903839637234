//! Transposition-invariant (δ, γ)-matching without gaps, after Mäkinen, Navarro and Ukkonen (2005).
//! O(nm), or O(nm(log m + k²)) where k symbols may be excused.
//!
//! The sum of differences is least for the median of the differences, moved as far as δ demands.

use crate::pattern::{Cost, Edges, Tolerance};
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::{NOT_A_NUMBER, Value};
use crate::verify::verifier::{Cache, Declined, Input, Verifier};

pub struct Transposed {
    pattern: Vec<Value>,
    tolerance: Tolerance,
    edges: Edges,
}

#[derive(Default)]
struct Differences(Vec<Value>);

impl Transposed {
    pub fn new(pattern: Vec<Value>, tolerance: Tolerance, edges: Edges) -> Self {
        Self { pattern, tolerance, edges }
    }

    /// The cost of `values`, which are as many as the pattern's. `differences` is working memory.
    #[inline]
    fn cost(&self, values: &[Value], differences: &mut Vec<Value>) -> Option<Cost> {
        if self.is_ruled_out(values) {
            return None;
        }
        let numbers = values.iter().zip(&self.pattern).filter(|(value, _)| **value != NOT_A_NUMBER);
        differences.clear();
        differences.extend(numbers.map(|(value, wanted)| value - wanted));
        if self.tolerance.excused.is_none() {
            differences.select_nth_unstable(values.len() / 2);
            return least_sum(differences, self.tolerance);
        }
        differences.sort_unstable();
        let missing = values.len() - differences.len();
        // Whatever the constant, the differences that are furthest from it are the lowest and the highest.
        let is_enough = |excused: usize| {
            let kept = |low: usize| &differences[low..differences.len() - (excused - low)];
            (0..=excused).any(|low| least_sum(kept(low), self.tolerance).is_some())
        };
        let excused = (0..=self.tolerance.excusable() - missing).find(|&excused| is_enough(excused))?;
        Some((missing + excused) as Cost)
    }

    /// A test that most starts fail within a few symbols, and that no match fails.
    #[inline]
    fn is_ruled_out(&self, values: &[Value]) -> bool {
        let width = 2 * Value::from(self.tolerance.delta);
        let (mut excuses, mut low, mut high) = (0, Value::MAX, Value::MIN);
        for (&value, wanted) in values.iter().zip(&self.pattern) {
            (low, high) = (low.min(value - wanted), high.max(value - wanted));
            // A run that no constant suits needs an excuse of its own, and the next run begins after it.
            if value == NOT_A_NUMBER || high - low > width {
                (excuses, low, high) = (excuses + 1, Value::MAX, Value::MIN);
                if excuses > self.tolerance.excusable() {
                    return true;
                }
            }
        }
        let (Some(gamma), 0) = (self.tolerance.gamma, self.tolerance.excusable()) else { return false };
        // Whatever the constant, two symbols together cost at least the distance between their differences.
        let (half, difference) = (values.len().div_ceil(2), |at: usize| values[at] - self.pattern[at]);
        let pairs = (half..values.len()).map(|at| difference(at).abs_diff(difference(at - half)));
        pairs.sum::<u128>() > gamma.into()
    }
}

/// The least sum of distances from one constant, if that is within δ and γ. The median has to be in the middle.
fn least_sum(differences: &[Value], Tolerance { delta, gamma, .. }: Tolerance) -> Option<Cost> {
    let Some(&median) = differences.get(differences.len() / 2) else { return Some(0) };
    let (low, high) = differences.iter().fold((median, median), |(low, high), &own| (low.min(own), high.max(own)));
    let (least, most) = (high - Value::from(delta), low + Value::from(delta));
    if least > most {
        return None;
    }
    let constant = median.clamp(least, most);
    let sum: u128 = differences.iter().map(|difference| difference.abs_diff(constant)).sum();
    Cost::try_from(sum).ok().filter(|&sum| sum <= gamma.unwrap_or(Cost::MAX))
}

impl Verifier for Transposed {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        let &Input { line: Symbols::Values(series), ref window, kind } = input else { return Err(Declined) };
        let Differences(differences) = cache.get();
        for (start, values) in (window.start..).zip(series[window.clone()].windows(self.pattern.len())) {
            let end = start + values.len();
            if let Some(cost) = self.cost(values, differences)
                && self.edges.may_start(series, start)
                && self.edges.may_end(series, end)
            {
                out.push(Span::new(start..end, cost));
                if kind.is_met_by(cost) {
                    break;
                }
            }
        }
        Ok(())
    }
}
