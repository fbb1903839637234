//! Chooses the prefilters for a whole query.

use std::cell::Cell;
use std::fmt;

use super::extract::factors;
use super::trial::{LONGEST_SAMPLE, Pass, Planner, SHORTEST_SAMPLE};
use super::verifiers::Verifiers;
use super::{QueryInfo, ScanForm, shortlist};
use crate::prefilter::{Candidates, Environment, Factor, Grams, MEMORY, Prior, Profile};
use crate::text::Survey;

/// Up to this many factors may each get a prefilter of their own.
const FEW: usize = 32;

/// The least that each factor adds to the cost of a vector prefilter, in nanoseconds a byte.
const LEAST_PER_FACTOR: f64 = 0.002;

/// A tactic is worth timing if it should cost at most this many times the best. So many are kept.
const DOUBT: f64 = 2.5;
const MOST_TACTICS: usize = 6;

/// The prefilters that together find every place where a branch may match.
pub struct Filter {
    /// Each stage covers some of the branches. Any one of its tactics does so, and the first should be the fastest.
    pub stages: Vec<Vec<Tactic>>,
    /// The nanoseconds that choosing took.
    pub planning_cost: usize,
    /// Whether the sample was too short to try anything on.
    pub is_guess: bool,
    /// After this many bytes, it would pay to choose with more care.
    pub good_for: usize,
    /// Whether the sample had characters of several bytes.
    pub expects_wide: bool,
}

/// One way to cover the branches of a stage.
pub struct Tactic {
    pub(super) passes: Vec<Pass>,
}

impl Filter {
    /// The time that choosing may take follows from how many bytes are `expected`.
    pub fn new(info: &QueryInfo, verifiers: &Verifiers, form: ScanForm, sample: &[u8], expected: usize) -> Self {
        let (start, sample) = (info.config.clock.start(), &sample[..sample.len().min(LONGEST_SAMPLE)]);
        let prior = match form {
            ScanForm::Residues => Prior::Nucleotides,
            ScanForm::Numbers(_) => Prior::Uniform,
            _ => Prior::English,
        };
        let (profile, branches) = (Profile::new(prior, sample), 0..info.query.branches.len() as u32);
        let factors: Vec<Factor> = branches.flat_map(|branch| factors(info, branch, form, &profile)).collect();
        let mut survey = Survey::default();
        survey.read(info.config.isa, sample, 0..if form == ScanForm::Ascii { sample.len() } else { 0 });
        let planner = Planner {
            non_ascii_cost: info.non_ascii_strategy(survey.len(), sample.len()).1 / sample.len().max(1) as f64,
            info,
            verifiers,
            form,
            environment: Environment { isa: info.config.isa, profile, sample, has_non_ascii: survey.len() > 0 },
            start: info.config.clock.start(),
            expected,
            was_hurried: Cell::new(false),
        };
        let (wholes, others) = shortlist::set_apart(&planner, &factors);
        let groups = wholes.into_iter().map(|group| (1, group)).chain(by_piece_length(&others));
        let stages = Vec::from_iter(groups.map(|(length, group)| tactics(&planner, &group, length)));
        for tactics in &stages {
            log::debug!(
                "prefilter: from a sample of {} bytes, chose {}, of {} to be timed",
                sample.len(),
                tactics[0],
                tactics.len()
            );
        }
        Self {
            stages,
            planning_cost: start.nanoseconds() as usize,
            expects_wide: survey.len() > 0,
            is_guess: sample.len() < SHORTEST_SAMPLE,
            good_for: if planner.was_hurried.get() { expected } else { usize::MAX },
        }
    }
}

impl Tactic {
    /// Lists the places in `text` that have to be verified, and the lines that are known to match.
    pub fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        for Pass { prefilter, branches, .. } in &self.passes {
            if !prefilter
                .as_ref()
                .is_some_and(|(_, prefilter)| candidates.gather(prefilter.as_ref(), text, branches.len()))
            {
                branches.iter().for_each(|&branch| candidates.suspect(branch, 0, text.len()));
            }
        }
    }

    #[cfg(test)]
    pub fn engines(&self) -> impl Iterator<Item = super::Engine> {
        self.passes.iter().filter_map(|pass| Some(pass.prefilter.as_ref()?.0))
    }

    pub fn takes_any_width(&self) -> bool {
        self.passes.iter().all(|pass| pass.takes_any_width)
    }

    /// In nanoseconds a byte.
    pub fn cost(&self) -> f64 {
        self.passes.iter().map(|pass| pass.cost).sum()
    }
}

impl fmt::Display for Tactic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |pass: &Pass| pass.prefilter.as_ref().map_or("none".into(), |(engine, _)| engine.to_string());
        formatter.write_str(&Vec::from_iter(self.passes.iter().map(name)).join(" and "))
    }
}

/// Groups factors so that a few short ones do not weaken the dictionary for all. Each group has its shortest piece.
fn by_piece_length<'a>(factors: &[&'a Factor]) -> Vec<(usize, Vec<&'a Factor>)> {
    let mut groups: Vec<(usize, Vec<&Factor>)> = vec![(usize::MAX, Vec::new()); 5];
    for &factor in factors {
        let length = Grams::piece_length(&factor.needle);
        let group = &mut groups[[8, 5, 3, 1].into_iter().filter(|&least| length < least).count()];
        group.0 = group.0.min(length);
        group.1.push(factor);
    }
    if groups[1].1.len() > 3 && factors.len() < 5000 {
        let long = std::mem::take(&mut groups[0].1);
        groups[1].1.extend(long);
    }
    groups.retain(|group| !group.1.is_empty());
    groups
}

/// The ways to scan for a group that are worth timing, cheapest first.
fn tactics(planner: &Planner, group: &[&Factor], piece_length: usize) -> Vec<Tactic> {
    let doubt = if planner.environment.sample.len() < SHORTEST_SAMPLE { 1.0 } else { DOUBT };
    let mut branches: Vec<u32> = group.iter().map(|factor| factor.needle.target.branch).collect();
    branches.sort_unstable();
    branches.dedup();
    let alone = |factor: &Factor, doubt: f64| {
        let contenders = factor.with_rivals().flat_map(|factor| shortlist::for_one(planner, factor)).collect();
        planner.ranked(contenders, &[factor.needle.target.branch], f64::INFINITY, doubt)
    };
    let of_one = |pass: Pass| Tactic { passes: vec![pass] };
    let shared = |contenders, to_beat: f64, doubt: f64| {
        let passes = planner.ranked(contenders, &branches, to_beat, doubt).into_iter();
        let is_verified_together = |pass: &Pass| pass.branches.len() < branches.len();
        passes
            .filter(move |pass| pass.prefilter.is_some() || group.len() > shortlist::MANY || is_verified_together(pass))
            .map(of_one)
    };
    let lowest = |tactics: &[Tactic]| tactics.iter().map(Tactic::cost).fold(f64::INFINITY, f64::min);
    let mut for_many = shortlist::for_many(planner, group, &branches, piece_length);
    let mut tactics: Vec<Tactic>;
    if let [only] = group {
        tactics = alone(only, doubt).into_iter().map(of_one).collect();
        // The prefilters for many take long to build, and seldom win for one.
        let to_beat = lowest(&tactics);
        tactics.extend(shared(for_many, to_beat, if to_beat < 4.0 * MEMORY { 1.0 } else { doubt }));
    } else {
        // For a small group, the vector prefilters are quicker to build, and must not wait for the others' trials.
        let is_small = group.len() <= FEW;
        for_many.extend(if is_small { shortlist::for_few(planner, group) } else { Vec::new() });
        tactics = shared(for_many, f64::INFINITY, doubt).collect();
        let may_win = |cost_per_factor: f64, to_beat: f64| {
            group.len() as f64 * cost_per_factor < to_beat && planner.has_time(to_beat)
        };
        if !is_small && group.len() <= shortlist::MANY && may_win(LEAST_PER_FACTOR, lowest(&tactics)) {
            tactics.extend(shared(shortlist::for_few(planner, group), lowest(&tactics), doubt));
        }
        if tactics.is_empty() || is_small && may_win(MEMORY / doubt.sqrt(), lowest(&tactics)) {
            tactics.push(Tactic { passes: group.iter().map(|factor| alone(factor, 1.0).swap_remove(0)).collect() });
        }
    }
    tactics.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
    let (highest, mut engines) = (doubt * tactics[0].cost(), Vec::new());
    // The variants of one engine must not crowd out the others.
    tactics.retain(|tactic| {
        let engine = tactic.passes[0]
            .prefilter
            .as_ref()
            .map(|prefilter| (prefilter.0, planner.non_ascii_cost > 0.0 && tactic.takes_any_width()));
        engines.push(engine);
        engines.len() == 1 || tactic.cost() < highest && engines.iter().filter(|other| **other == engine).count() <= 2
    });
    tactics.truncate(MOST_TACTICS);
    tactics
}
