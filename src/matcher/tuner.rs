//! Keeps a thread's filter suited to the text that it meets.

use std::sync::Arc;
use std::time::Instant;

use super::contest::Contest;
use crate::engine::scan::Hits;
use crate::plan::{Filter, Plan, Tactic, View};

/// Roughly the nanoseconds that verifying a hit takes, beside two for each symbol.
const HIT_COST: usize = 100;

/// A shorter block is over too soon to time.
const SHORTEST_TIMED: usize = 1 << 13;

/// In nanoseconds a byte.
const SLOW: f64 = 8.0;

#[derive(Default)]
pub struct Tuner {
    filter: Option<Arc<Filter>>,
    /// One for each stage of the filter.
    contests: Vec<Contest>,
    /// The tactic of each stage for the text in hand.
    picks: Vec<usize>,
    /// The stage that is being timed, on how many bytes, and since when.
    clock: Option<(usize, usize, Instant)>,
    /// The nanoseconds that a better filter might have saved, and how many bring a new choice.
    /// That doubles each time, so planning stays a small part of the work even when no better filter exists.
    overhead: usize,
    patience: usize,
    seen: usize,
}

impl Tuner {
    /// Picks the tactics for a text, and tells whether they all take characters of any width.
    pub fn prepare(&mut self, plan: &Plan, view: View, text: &[u8]) -> bool {
        let is_outgrown =
            self.filter.as_ref().is_some_and(|filter| !filter.is_guess && self.seen / 2 > filter.good_for);
        self.seen = self.seen.saturating_add(text.len());
        if (is_outgrown || self.overhead > self.patience) && plan.is_worth_trying(text) {
            self.adopt(Arc::new(Filter::new(plan, view, text, plan.expected().max(self.seen.saturating_mul(8)))));
        } else if self.filter.as_ref().is_none_or(|filter| filter.is_guess && plan.is_worth_trying(text)) {
            self.adopt(plan.shared_filter(view, text));
        }
        // One stage is timed at a time, so that it alone makes the difference.
        let mut contests = self.contests.iter_mut().enumerate().take_while(|_| text.len() >= SHORTEST_TIMED);
        let timed = contests.find_map(|(stage, contest)| Some((stage, contest.next()?)));
        self.clock = timed.map(|(stage, _)| (stage, text.len(), Instant::now()));
        self.picks.clear();
        self.picks.extend(self.contests.iter().map(Contest::champion));
        timed.into_iter().for_each(|(stage, tactic)| self.picks[stage] = tactic);
        self.tactics().all(Tactic::takes_any_width)
    }

    /// Whether the filter should take so long that a small block is enough to time it.
    pub fn is_slow(&self) -> bool {
        self.tactics().any(|tactic| tactic.cost() > SLOW)
    }

    fn tactics(&self) -> impl Iterator<Item = &Tactic> {
        self.filter.iter().flat_map(|filter| &filter.stages).zip(&self.picks).map(|(tactics, &pick)| &tactics[pick])
    }

    pub fn scan(&mut self, text: &[u8], hits: &mut Hits) {
        self.tactics().for_each(|tactic| tactic.scan(text, hits));
        let unsettled = hits.list.iter().filter(|hit| !hit.settled);
        self.overhead += hits.effort + unsettled.map(|hit| HIT_COST + 2 * (hit.last - hit.first)).sum::<usize>();
    }

    /// Notes the nanoseconds that wide characters cost beside the scan, which may call for another filter.
    pub fn note_remedy(&mut self, cost: f64) {
        if self.filter.as_ref().is_some_and(|filter| !filter.expects_wide) {
            self.overhead += cost as usize;
        }
    }

    /// Notes that the hits of the last scan have been verified.
    pub fn stop_clock(&mut self) {
        if let Some((stage, bytes, start)) = self.clock.take() {
            self.contests[stage].record(start.elapsed().as_nanos() as f32 / bytes as f32);
        }
    }

    fn adopt(&mut self, filter: Arc<Filter>) {
        self.contests = filter.stages.iter().map(|tactics| Contest::new(tactics.len())).collect();
        (self.overhead, self.patience) = (0, self.patience.saturating_mul(2).max(8 * filter.planning_cost));
        self.filter = Some(filter);
    }
}
