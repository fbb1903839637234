//! The metrics whose cost fits one cell.

use super::row::{DEAD, UNIT, units};
use super::symbols::Pricing;
use crate::pattern::{Cost, Edits, Metric, Prices, Tolerance};

/// A larger budget would not leave a cell exact.
const LARGEST_BUDGET: Cost = 1 << 19;

/// A metric that bounds only one quantity: the cost of edits, the count of excused symbols, or the sum of differences.
#[derive(Clone, Copy)]
pub struct SingleBound {
    pub(super) edits: Edits,
    pub(super) pricing: Pricing,
    /// The most symbols that can be inserted.
    pub(super) insertions: usize,
}

impl SingleBound {
    /// The form of a metric for a pattern of so many symbols, if it has one.
    pub(super) fn of(metric: Metric, symbols: usize) -> Option<Self> {
        // A symbol within `delta` of its class is no error. With `is_summed` it costs its distance.
        let (edits, delta, is_summed) = match metric {
            Metric::Edits(edits) => match edits.prices.kinds() {
                [None, None, None, Some(price)] => {
                    (Edits { budget: edits.budget.min(price * (symbols as Cost + 1)), ..edits }, 0, false)
                }
                _ => (edits, 0, false),
            },
            Metric::Tolerance(bounds @ Tolerance { delta, excused: Some(excused), .. })
                if !bounds.gamma_binds(symbols) =>
            {
                (Edits::new(excused, Prices::MISMATCHES), delta, false)
            }
            Metric::Tolerance(bounds @ Tolerance { delta, excused: None, .. }) => {
                (Edits::new(bounds.highest_sum(symbols), Prices::default()), delta, true)
            }
            _ => return None,
        };
        let (cap, wrong) = (if is_summed { DEAD } else { 0.0 }, units(edits.prices.substitute));
        let pricing = Pricing { delta: delta as f64 * UNIT, right: 0.0, cap, wrong };
        (edits.budget <= LARGEST_BUDGET).then_some(Self { edits, pricing, insertions: metric.insertions() })
    }

    /// The least cell that is over the budget.
    #[inline(always)]
    pub(super) fn limit(&self) -> f64 {
        (self.edits.budget + 1) as i64 as f64 * UNIT
    }
}
