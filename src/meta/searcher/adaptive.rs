//! Keeps a thread's filter suited to the text that it meets.

use std::sync::Arc;

use super::autotuner::Autotuner;
use crate::meta::clock::Stopwatch;
use crate::meta::filter::{Filter, Tactic};
use crate::meta::trial::{LONGEST_SAMPLE, is_worth_trying};
use crate::meta::{ScanForm, Strategy};
use crate::prefilter::Candidates;

/// Roughly the nanoseconds that verifying a candidate takes, beside two for each symbol.
const CANDIDATE_COST: usize = 100;

/// A shorter block is over too soon to time.
const SHORTEST_TIMED: usize = 1 << 13;

/// In nanoseconds a byte.
const SLOW: f64 = 8.0;

/// What a tactic usually spends on candidates is judged from about so many bytes.
const REMEMBERED: f32 = 3e7;

/// The nanoseconds a byte that a tactic usually spends on candidates, and the bytes that this is judged from.
#[derive(Clone, Copy, Default)]
struct Checks {
    usual: f32,
    seen: f32,
}

/// The choice among the tactics of one stage of the filter.
struct Stage {
    autotuner: Autotuner,
    /// The tactic for the text in hand.
    pick: usize,
    /// The fastest tactic, as last logged.
    champion: usize,
    checks: Vec<Checks>,
    /// By how much checks cost less than usual on the text in hand. They come in bursts, which a heat can miss.
    luck: f32,
}

impl Stage {
    fn new(tactics: usize) -> Self {
        Self {
            autotuner: Autotuner::new(tactics),
            pick: 0,
            champion: 0,
            checks: vec![Checks::default(); tactics],
            luck: 0.0,
        }
    }

    fn note_checks(&mut self, cost: usize, bytes: usize) {
        let (Checks { usual, seen }, bytes) = (&mut self.checks[self.pick], bytes.max(1) as f32);
        *seen = seen.min(REMEMBERED) + bytes;
        *usual += (cost as f32 - *usual * bytes) / *seen;
        self.luck = *usual - cost as f32 / bytes;
    }
}

#[derive(Default)]
pub struct AdaptiveFilter {
    filter: Option<Arc<Filter>>,
    stages: Vec<Stage>,
    /// The stage that is being timed, on how many bytes, and since when.
    clock: Option<(usize, usize, Stopwatch)>,
    /// The nanoseconds that a better filter might have saved, and how many bring a new choice.
    /// That doubles each time, so planning stays a small part of the work even when no better filter exists.
    overhead: usize,
    patience: usize,
    seen: usize,
    /// The prefilters that have scanned.
    #[cfg(test)]
    pub engines: Vec<crate::meta::Engine>,
}

impl AdaptiveFilter {
    /// Picks the tactics for a text, and tells whether they all take characters of any width.
    pub fn prepare(&mut self, strategy: &Strategy, form: ScanForm, text: &[u8]) -> bool {
        let is_outgrown =
            self.filter.as_ref().is_some_and(|filter| !filter.is_guess && self.seen / 2 > filter.good_for);
        self.seen = self.seen.saturating_add(text.len());
        if (is_outgrown || self.overhead > self.patience) && is_worth_trying(text) {
            log::debug!("prefilter: planning again after {} bytes, since it should now repay its time", self.seen);
            // Where a text changes its nature, the end is most like what comes next.
            let sample = &text[text.len().saturating_sub(LONGEST_SAMPLE)..];
            self.adopt(Arc::new(strategy.plan(form, sample, strategy.expected().max(self.seen.saturating_mul(8)))));
        } else if self.filter.as_ref().is_none_or(|filter| filter.is_guess && is_worth_trying(text)) {
            self.adopt(strategy.shared_filter(form, text));
        }
        // One stage is timed at a time, so that it alone makes the difference.
        let mut stages = self.stages.iter_mut().enumerate().take_while(|_| text.len() >= SHORTEST_TIMED);
        let timed = stages.find_map(|(index, stage)| Some((index, stage.autotuner.next()?)));
        self.clock = timed.map(|(index, _)| (index, text.len(), strategy.info.config.clock.start()));
        for (stage, tactics) in self.stages.iter_mut().zip(self.filter.iter().flat_map(|filter| &filter.stages)) {
            stage.pick = stage.autotuner.champion();
            if std::mem::replace(&mut stage.champion, stage.pick) != stage.pick {
                log::debug!("prefilter: {} has proved the fastest", tactics[stage.pick]);
            }
        }
        timed.into_iter().for_each(|(index, tactic)| self.stages[index].pick = tactic);
        self.tactics().all(Tactic::takes_any_width)
    }

    /// Whether the filter should take so long that a small block is enough to time it.
    pub fn is_slow(&self) -> bool {
        self.tactics().any(|tactic| tactic.cost() > SLOW)
    }

    fn tactics(&self) -> impl Iterator<Item = &Tactic> {
        self.filter
            .iter()
            .flat_map(|filter| &filter.stages)
            .zip(&self.stages)
            .map(|(tactics, stage)| &tactics[stage.pick])
    }

    pub fn scan(&mut self, text: &[u8], candidates: &mut Candidates) {
        for (tactics, stage) in self.filter.iter().flat_map(|filter| &filter.stages).zip(&mut self.stages) {
            let (listed, earlier) = (candidates.list.len(), candidates.checking_time());
            tactics[stage.pick].scan(text, candidates);
            #[cfg(test)]
            self.engines.extend(tactics[stage.pick].engines());
            let unsettled = candidates.list[listed..].iter().filter(|candidate| !candidate.settled);
            let verifying: usize =
                unsettled.map(|candidate| CANDIDATE_COST + 2 * (candidate.last - candidate.first)).sum();
            let cost = candidates.checking_time() - earlier + verifying;
            stage.note_checks(cost, text.len());
            self.overhead = self.overhead.saturating_add(cost);
        }
    }

    /// Notes the nanoseconds that wide characters cost beside the scan, which may call for another filter.
    pub fn note_non_ascii(&mut self, cost: f64) {
        if self.filter.as_ref().is_some_and(|filter| !filter.expects_wide) {
            self.overhead = self.overhead.saturating_add(cost as usize);
        }
    }

    /// Notes the nanoseconds that verifying the last scan's long candidates will take. Tells whether that alone repays
    /// planning and scanning again.
    pub fn regrets(&mut self, verifying: usize) -> bool {
        self.overhead = self.overhead.saturating_add(verifying);
        verifying > self.patience
    }

    /// Notes that the candidates of the last scan have been verified.
    pub fn stop_clock(&mut self) {
        if let Some((index, bytes, start)) = self.clock.take() {
            let (stage, time) = (&mut self.stages[index], start.nanoseconds() as f32 / bytes as f32);
            stage.autotuner.record(time + stage.luck.max(-time / 2.0));
        }
    }

    fn adopt(&mut self, filter: Arc<Filter>) {
        self.stages = filter.stages.iter().map(|tactics| Stage::new(tactics.len())).collect();
        (self.overhead, self.patience) = (0, self.patience.saturating_mul(2).max(8 * filter.planning_cost));
        self.filter = Some(filter);
    }
}
