//! Ranks candidates by their estimates, and tries the promising ones on a sample of the text.

use std::cell::Cell;

use super::clock::Stopwatch;
use super::profile::Profile;
use super::verifiers::Verifiers;
use super::{Engine, QueryInfo, View};
use crate::prefilter::{Candidate, Candidates, Prefilter, Widths};
use crate::simd::Isa;

/// Reading a byte from main memory, in nanoseconds.
pub const MEMORY: f64 = 0.035;

/// Reading at one place takes as long as reading so many bytes in a row.
const FETCHED: f64 = 96.0;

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

pub struct Pass {
    /// Without one, everything is left to the verifiers.
    pub scanner: Option<(Engine, Box<dyn Prefilter>)>,
    /// Those whose verifiers it serves.
    pub branches: Vec<u32>,
    /// Nanoseconds a byte, the verifying that it causes included.
    pub cost: f64,
    pub takes_any_width: bool,
}

pub struct Context<'a> {
    pub info: &'a QueryInfo,
    pub verifiers: &'a Verifiers,
    pub view: View,
    pub isa: Isa,
    pub profile: Profile,
    pub sample: &'a [u8],
    /// The nanoseconds a byte that its wide characters add to a scanner that cannot take them.
    pub non_ascii_cost: f64,
    pub start: Stopwatch,
    /// The bytes that the filter is likely to see.
    pub expected: usize,
    pub was_hurried: Cell<bool>,
}

type Build<'a> = Box<dyn FnOnce() -> Option<Box<dyn Prefilter>> + 'a>;

/// A scanner that has not been built yet.
pub struct Estimate<'a> {
    engine: Engine,
    /// Nanoseconds a byte for working through the text, for fetching it, and for checking what is found.
    work: f64,
    memory: f64,
    checks: f64,
    takes_any_width: bool,
    build: Build<'a>,
}

impl<'a> Estimate<'a> {
    pub fn new(
        engine: Engine,
        work: f64,
        checks: f64,
        build: impl FnOnce() -> Option<Box<dyn Prefilter>> + 'a,
    ) -> Self {
        Self { engine, work, memory: MEMORY, checks, takes_any_width: false, build: Box::new(build) }
    }

    pub fn single<S: Prefilter + 'static>(
        engine: Engine,
        work: f64,
        checks: f64,
        build: impl FnOnce() -> S + 'a,
    ) -> Self {
        Self::new(engine, work, checks, || Some(Box::new(build())))
    }

    /// Says whether the scanner can run under [`Widths::Allowed`].
    pub fn taking_any_width(self, takes_any_width: bool) -> Self {
        Self { takes_any_width, ..self }
    }

    /// Says that the scanner reads at only one place in so many bytes.
    pub fn jumping(self, jump: f64) -> Self {
        Self { memory: MEMORY * (FETCHED / jump).min(1.0), ..self }
    }

    /// A scan runs while it waits for memory, so the slower of the two mostly decides.
    fn scan(&self) -> f64 {
        (self.work.powi(3) + self.memory.powi(3)).cbrt()
    }

    pub fn estimate(&self) -> f64 {
        self.scan() + self.checks
    }
}

impl Context<'_> {
    /// Whether it is worth looking on for something that costs less than this.
    pub fn has_time(&self, to_beat: f64) -> bool {
        let has_time = self.start.nanoseconds() < PLANNING_SHARE * to_beat * self.expected as f64;
        self.was_hurried.set(self.was_hurried.get() || !has_time);
        has_time
    }

    /// The candidates that come within `doubt` times the best or `to_beat`, and verifying everything, cheapest first.
    pub fn ranked(&self, mut candidates: Vec<Estimate>, branches: &[u32], mut to_beat: f64, doubt: f64) -> Vec<Pass> {
        let forced = self.info.config.engine.filter(|engine| !engine.is_verifier());
        candidates.retain(|candidate| forced.is_none_or(|engine| engine == candidate.engine));
        let scan_of = |one: &Estimate| one.scan() + if one.takes_any_width { 0.0 } else { self.non_ascii_cost };
        let mut candidates = Vec::from_iter(candidates.into_iter().map(|one| (scan_of(&one), one)));
        candidates.sort_by(|a, b| (a.0 + a.1.checks).total_cmp(&(b.0 + b.1.checks)));
        let mut branches = Vec::from_iter(branches.iter().map(|&branch| self.verifiers.deputy(branch)));
        branches.dedup();
        let branches = &branches[..];
        // Branches that share a scanner are alike enough for one to stand for all.
        let verifying = self.verifiers.cost(branches[0]);
        let cost =
            if forced.is_some() { f64::INFINITY } else { (verifying.0 / 50.0 + verifying.1) * branches.len() as f64 };
        let mut passes =
            vec![Pass { scanner: None, branches: branches.to_vec(), cost, takes_any_width: self.view == View::Ascii }];
        let mut unskipped = 1.0;
        for (scan, Estimate { engine, checks, takes_any_width, build, .. }) in candidates {
            // Once a line is known to match, most scanners go on at the next.
            let read = |unskipped: f64| {
                if matches!(engine, Engine::Bitmaps | Engine::ShiftAdd) { scan } else { scan * unskipped }
            };
            to_beat = passes.iter().map(|pass| pass.cost).fold(to_beat, f64::min);
            let variants =
                passes.iter().filter(|pass| pass.scanner.as_ref().is_some_and(|scanner| scanner.0 == engine));
            let own_best = variants.map(|pass| pass.cost).fold(f64::INFINITY, f64::min);
            if read(unskipped) + 0.2 * checks * unskipped >= (doubt * to_beat).min(doubt.sqrt() * own_best) {
                continue;
            }
            if (passes.len() > 1 || to_beat < cost) && !self.has_time(to_beat) {
                break;
            }
            let Some(scanner) = build() else { continue };
            let widths = if takes_any_width { Widths::Allowed } else { Widths::Ignored };
            let tried = self.trial((scanner.as_ref(), widths), scan + checks, branches, verifying);
            unskipped = tried.map_or(unskipped, |tried| tried.1);
            let cost = read(unskipped) + tried.map_or(checks, |tried| tried.0.max(0.2 * checks * unskipped));
            passes.push(Pass { scanner: Some((engine, scanner)), branches: branches.to_vec(), cost, takes_any_width });
        }
        passes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        passes
    }

    /// The nanoseconds a byte that checking and verifying take on the sample, and the share of it that is not skipped.
    fn trial(
        &self,
        (scanner, widths): (&dyn Prefilter, Widths),
        estimate: f64,
        branches: &[u32],
        (per_window, per_symbol): (f64, f64),
    ) -> Option<(f64, f64)> {
        let length = ((TRIAL_TIME / estimate) as usize).max(SHORTEST_SAMPLE);
        let sample =
            Some(&self.sample[..length.min(self.sample.len())]).filter(|sample| sample.len() >= SHORTEST_SAMPLE)?;
        let mut candidates = Candidates::default();
        candidates.clear(self.info.barrier().filter(|_| self.info.config.only_selects), widths);
        if !candidates.gather(scanner, sample, branches.len()) {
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
