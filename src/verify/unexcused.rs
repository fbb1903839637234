//! The least sum of the differences that are not excused, for one span: the chaining that finds spans, run on that span
//! alone. O(nm) for its n symbols, and for a transposed pattern that much for each of up to 3nm constants.

use super::chaining::{self, Chainer};
use super::verifier::SearchKind;
use crate::pattern::{Class, Cost, Edges, Linear, Metric, Tolerance};
use crate::span::Span;
use crate::text::decimal::{NOT_A_NUMBER, Value};

pub struct UnexcusedSum {
    chainer: Chainer,
    /// The pattern's numbers, if it is transposed.
    transposed: Option<Vec<Value>>,
    has_gaps: bool,
    delta: Value,
    buffers: chaining::Buffers,
}

impl UnexcusedSum {
    /// Gives nothing unless the cost counts excuses, and the other symbols may differ too.
    pub fn new(linear: Linear, metric: Metric) -> Option<Self> {
        let (Metric::Tolerance(tolerance) | Metric::Transposed(tolerance)) = metric else { return None };
        if tolerance.excused.is_none() || tolerance.delta == 0 {
            return None;
        }
        // Sums are kept only under a γ. The span has passed its assertions, which could not see past it here.
        let tolerance = Tolerance { gamma: Some(tolerance.highest_sum(linear.symbols())), ..tolerance };
        let linear = Linear { before: Vec::new(), after: Vec::new(), ..linear };
        let numbers = || linear.pieces.iter().flatten().filter_map(Class::number).collect();
        Some(Self {
            chainer: Chainer::new(&linear, Metric::Tolerance(tolerance), Edges::Record),
            transposed: matches!(metric, Metric::Transposed(_)).then(numbers),
            has_gaps: !linear.gaps.is_empty(),
            delta: tolerance.delta.into(),
            buffers: chaining::Buffers::default(),
        })
    }

    /// The sum for the span with these values, which matches with so many excuses and no fewer.
    pub fn of(&mut self, values: &[Value], excused: Cost) -> Cost {
        let mut least = Cost::MAX;
        for constant in self.constants(values) {
            let mut note = |span: Span, sum: Cost| {
                if span.cost == excused {
                    least = least.min(sum);
                }
                true
            };
            self.chainer.each_span(values, constant, 0..values.len(), SearchKind::Ends, &mut self.buffers, &mut note);
        }
        least
    }

    /// The best constant puts some symbol exactly on its value, or exactly δ from it.
    fn constants(&self, values: &[Value]) -> Vec<Value> {
        let mut constants = vec![0];
        for (index, wanted) in self.transposed.iter().flatten().enumerate() {
            let reached = if self.has_gaps { values } else { values.get(index..=index).unwrap_or_default() };
            for value in reached.iter().filter(|&&value| value != NOT_A_NUMBER) {
                constants.extend([-self.delta, 0, self.delta].map(|offset| value - wanted + offset));
            }
        }
        constants.sort_unstable();
        constants.dedup();
        constants
    }
}
