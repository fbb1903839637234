//! What a prefilter should cost, worked out before it is built.
//!
//! Costs are in nanoseconds a byte. `bench/sweep` set the constants here and beside each prefilter, and checks the
//! choices that they lead to.

use super::{Prefilter, Profile, Slack};
use crate::simd::Isa;

/// Reading a byte from main memory, in nanoseconds.
pub const MEMORY: f64 = 0.035;

/// Reading at one place takes as long as reading so many bytes in a row.
const FETCHED: f64 = 96.0;

/// Checking a place that turns out not to match, with the branch that was mispredicted to get there.
pub const CONFIRM: f64 = 14.0;

pub fn confirm_cost(slack: Slack) -> f64 {
    CONFIRM + if slack.shifts { 4.0 * (slack.errors + 1).pow(2) as f64 } else { 0.0 }
}

/// What an estimate may know of the CPU and the text.
pub struct Environment<'a> {
    pub isa: Isa,
    pub profile: Profile,
    pub sample: &'a [u8],
    /// Whether the sample has characters of several bytes, so that a prefilter which can take them has an advantage.
    pub has_non_ascii: bool,
}

type BuildPrefilter<'a> = Box<dyn FnOnce() -> Option<Box<dyn Prefilter>> + 'a>;

/// A prefilter that has not been built yet, and what it should cost.
pub struct Estimate<'a> {
    /// Nanoseconds a byte for working through the text, for fetching it, and for checking what is found.
    work: f64,
    memory: f64,
    pub checks: f64,
    pub takes_any_width: bool,
    /// Whether it goes on at the next line once one is known to match.
    pub skips_settled: bool,
    pub build: BuildPrefilter<'a>,
}

impl<'a> Estimate<'a> {
    pub fn new(work: f64, checks: f64, build: impl FnOnce() -> Option<Box<dyn Prefilter>> + 'a) -> Self {
        Self { work, memory: MEMORY, checks, takes_any_width: false, skips_settled: true, build: Box::new(build) }
    }

    pub fn single<S: Prefilter + 'static>(work: f64, checks: f64, build: impl FnOnce() -> S + 'a) -> Self {
        Self::new(work, checks, || Some(Box::new(build())))
    }

    /// Says whether the prefilter can run under [`Widths::Allowed`](super::Widths::Allowed).
    pub fn taking_any_width(self, takes_any_width: bool) -> Self {
        Self { takes_any_width, ..self }
    }

    /// Says that the prefilter reads even the rest of a line that is known to match.
    pub fn reading_all(self) -> Self {
        Self { skips_settled: false, ..self }
    }

    /// Says that the prefilter reads at only one place in so many bytes.
    pub fn jumping(self, jump: f64) -> Self {
        Self { memory: MEMORY * (FETCHED / jump).min(1.0), ..self }
    }

    /// A scan runs while it waits for memory, so the slower of the two mostly decides.
    pub fn scan(&self) -> f64 {
        (self.work.powi(3) + self.memory.powi(3)).cbrt()
    }

    pub fn total(&self) -> f64 {
        self.scan() + self.checks
    }
}

/// The best by the estimate, and some with more columns, since neighbouring letters are not independent.
pub fn best_and_stricter(mut by_strictness: Vec<Estimate<'_>>) -> Vec<Estimate<'_>> {
    by_strictness.dedup_by(|a, b| a.total() == b.total());
    let best = (0..by_strictness.len()).min_by(|&a, &b| by_strictness[a].total().total_cmp(&by_strictness[b].total()));
    let kept = by_strictness.drain(best.unwrap_or(0)..).enumerate();
    kept.filter(|(extra, _)| [0, 1, 2, 4, 8].contains(extra)).map(|(_, estimate)| estimate).collect()
}

pub fn cheapest<'a>(estimates: impl Iterator<Item = Estimate<'a>>) -> Option<Estimate<'a>> {
    estimates.min_by(|a, b| a.total().total_cmp(&b.total()))
}
