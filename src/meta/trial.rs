//! Ranks prefilters by their estimates, and tries the promising ones on a sample of the text.

use std::cell::Cell;

use super::clock::Stopwatch;
use super::verifiers::Verifiers;
use super::{Engine, QueryInfo, ScanForm};
use crate::prefilter::{Candidate, Candidates, Environment, Estimate, Prefilter, Widths};

/// Noting a candidate and finding the end of its line, in nanoseconds.
const REPORT: f64 = 15.0;

/// The most that is read of a sample, and the least from which a trial tells anything.
pub const LONGEST_SAMPLE: usize = 1 << 16;
pub const SHORTEST_SAMPLE: usize = 1 << 11;

/// The share of the time of a search that planning may take.
const PLANNING_SHARE: f64 = 0.15;

/// The nanoseconds that a trial should take at most.
const TRIAL_TIME: f64 = 2e6;

pub fn is_worth_trying(sample: &[u8]) -> bool {
    sample.len() >= SHORTEST_SAMPLE
}

/// A prefilter that may be chosen.
pub type Contender<'a> = (Engine, Estimate<'a>);

/// One reading of the text.
pub struct Pass {
    /// Without one, everything is left to the verifiers.
    pub prefilter: Option<(Engine, Box<dyn Prefilter>)>,
    /// Those whose verifiers it serves.
    pub branches: Vec<u32>,
    /// Nanoseconds a byte, the verifying that it causes included.
    pub cost: f64,
    pub takes_any_width: bool,
}

pub struct Planner<'a> {
    pub info: &'a QueryInfo,
    pub verifiers: &'a Verifiers,
    pub form: ScanForm,
    pub environment: Environment<'a>,
    /// The nanoseconds a byte that the sample's wide characters add to a prefilter that cannot take them.
    pub non_ascii_cost: f64,
    pub start: Stopwatch,
    /// The bytes that the filter is likely to see.
    pub expected: usize,
    pub was_hurried: Cell<bool>,
}

impl Planner<'_> {
    /// Whether it is worth looking on for something that costs less than this.
    pub fn has_time(&self, to_beat: f64) -> bool {
        let has_time = self.start.nanoseconds() < PLANNING_SHARE * to_beat * self.expected as f64;
        self.was_hurried.set(self.was_hurried.get() || !has_time);
        has_time
    }

    /// The prefilters that come within `doubt` times the best or `to_beat`, and verifying everything, cheapest first.
    pub fn ranked(&self, mut contenders: Vec<Contender>, branches: &[u32], mut to_beat: f64, doubt: f64) -> Vec<Pass> {
        let forced = self.info.config.engine.filter(|engine| !engine.is_verifier());
        contenders.retain(|(engine, _)| forced.is_none_or(|forced| forced == *engine));
        let scan_of = |one: &Estimate| one.scan() + if one.takes_any_width { 0.0 } else { self.non_ascii_cost };
        contenders.sort_by(|(_, a), (_, b)| (scan_of(a) + a.checks).total_cmp(&(scan_of(b) + b.checks)));
        // Branches that share a prefilter are alike enough for one to stand for all.
        let verifying = self.verifiers.chain(branches[0]).price();
        let cost =
            if forced.is_some() { f64::INFINITY } else { (verifying.0 / 50.0 + verifying.1) * branches.len() as f64 };
        let mut passes = vec![Pass {
            prefilter: None,
            branches: branches.to_vec(),
            cost,
            takes_any_width: self.form == ScanForm::Ascii,
        }];
        let mut unskipped = 1.0;
        for (engine, estimate) in contenders {
            let scan = scan_of(&estimate);
            let Estimate { checks, takes_any_width, skips_settled, build, .. } = estimate;
            let read = |unskipped: f64| if skips_settled { scan * unskipped } else { scan };
            to_beat = passes.iter().map(|pass| pass.cost).fold(to_beat, f64::min);
            let variants =
                passes.iter().filter(|pass| pass.prefilter.as_ref().is_some_and(|prefilter| prefilter.0 == engine));
            let own_best = variants.map(|pass| pass.cost).fold(f64::INFINITY, f64::min);
            if read(unskipped) + 0.2 * checks * unskipped >= (doubt * to_beat).min(doubt.sqrt() * own_best) {
                continue;
            }
            if (passes.len() > 1 || to_beat < cost) && !self.has_time(to_beat) {
                break;
            }
            let Some(prefilter) = build() else { continue };
            let widths = if takes_any_width { Widths::Allowed } else { Widths::Ignored };
            let tried = self.trial((prefilter.as_ref(), widths), scan + checks, branches, verifying);
            unskipped = tried.map_or(unskipped, |tried| tried.1);
            let cost = read(unskipped) + tried.map_or(checks, |tried| tried.0.max(0.2 * checks * unskipped));
            log::debug!("prefilter: {engine} should take {cost:.3} ns a byte: {}", prefilter.describe());
            passes.push(Pass {
                prefilter: Some((engine, prefilter)),
                branches: branches.to_vec(),
                cost,
                takes_any_width,
            });
        }
        passes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        passes
    }

    /// The nanoseconds a byte that checking and verifying take on the sample, and the share of it that is not skipped.
    fn trial(
        &self,
        (prefilter, widths): (&dyn Prefilter, Widths),
        estimate: f64,
        branches: &[u32],
        (per_window, per_symbol): (f64, f64),
    ) -> Option<(f64, f64)> {
        let length = ((TRIAL_TIME / estimate) as usize).max(SHORTEST_SAMPLE);
        let sample = Some(&self.environment.sample[..length.min(self.environment.sample.len())])
            .filter(|sample| sample.len() >= SHORTEST_SAMPLE)?;
        let mut candidates = Candidates::default();
        candidates.clear(if self.info.config.only_selects { self.info.barrier() } else { None }, widths);
        if !candidates.gather(prefilter, sample, branches.len()) {
            return Some((1e6, 1.0));
        }
        let record_length =
            sample.len() / (1 + self.info.barrier().map_or(0, |barrier| bytecount::count(sample, barrier)));
        let unsettled = candidates.list.iter().filter(|candidate| !candidate.settled);
        let window = |candidate: &Candidate| {
            candidate.last - candidate.first + self.info.max_len(candidate.branch).saturating_mul(2).min(record_length)
        };
        let (windows, symbols) =
            unsettled.fold((0, 0), |(windows, symbols), candidate| (windows + 1, symbols + window(candidate)));
        let verifying =
            per_window * f64::from(windows) + per_symbol * symbols.min(sample.len() * branches.len()) as f64;
        let skipped: usize = candidates
            .list
            .iter()
            .filter(|candidate| candidate.settled)
            .map(|candidate| candidate.last - candidate.first)
            .sum();
        let checking = candidates.checking_time() as f64 + REPORT * candidates.list.len() as f64;
        Some(((checking + verifying) / sample.len() as f64, (1.0 - skipped as f64 / sample.len() as f64).max(0.1)))
    }
}
