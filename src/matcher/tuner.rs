//! Keeps a thread's filter suited to the text that it meets.

use std::sync::Arc;

use crate::engine::scan::Hits;
use crate::plan::{Filter, Plan, View};

/// Roughly the nanoseconds that verifying a hit takes, beside two for each symbol.
const HIT_COST: usize = 100;

#[derive(Default)]
pub struct Tuner {
    filter: Option<Arc<Filter>>,
    /// The time that checking and verifying have taken since the filter was chosen, and how much brings a new choice.
    /// That doubles each time, so planning stays a small part of the work even when no better filter exists.
    overhead: usize,
    patience: usize,
}

impl Tuner {
    pub fn is_settled(&self) -> bool {
        self.filter.is_some()
    }

    pub fn scan(&mut self, plan: &Plan, view: View, text: &[u8], selecting: Option<u8>, hits: &mut Hits) {
        if self.overhead > self.patience && plan.is_worth_trying(text) {
            self.filter = Some(Arc::new(Filter::new(plan, view, text)));
            (self.overhead, self.patience) = (0, self.patience.saturating_mul(2));
        }
        self.filter.take_if(|filter| filter.is_guess && plan.is_worth_trying(text));
        let filter = self.filter.get_or_insert_with(|| plan.shared_filter(view, text));
        hits.clear(selecting);
        filter.scan(text, hits);
        let unsettled = hits.list.iter().filter(|hit| !hit.settled);
        self.overhead += hits.effort + unsettled.map(|hit| HIT_COST + 2 * (hit.last - hit.first)).sum::<usize>();
        self.patience = self.patience.max(2 * filter.planning_cost);
    }
}
