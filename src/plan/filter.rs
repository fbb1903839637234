//! Chooses the scanners for a whole query: lists candidates, and tries the promising ones on the sample.

use std::time::Instant;

use regex_syntax::hir::{Hir, Repetition};

use super::profile::Profile;
use super::shadow::{Shadow, shadows};
use super::{Engine, Plan, View, shortlist, verifiers};
use crate::engine::scan::{AhoCorasick, Dictionary, Grams, Hits, Needle, RegexScanner, Scanner};
use crate::engine::translate::{self, Translator};
use crate::pattern::{Class, Look, Node};
use crate::simd::{ByteSet, Isa};

/// Up to this many shadows may each get a scanner of their own.
const FEW: usize = 32;

/// With more shadows than this, building a candidate only to try it costs too much.
const MANY: usize = 20_000;

/// The most q-grams with an error that a dictionary may list.
const MOST_NEIGHBOURS: usize = 8_000_000;

/// Reading a byte from main memory, in nanoseconds.
const MEMORY: f64 = 0.035;

/// One look-up of the dictionary, in nanoseconds.
const LOOK_UP: f64 = 0.6;

/// Noting a hit and finding the end of its line, in nanoseconds.
const REPORT: f64 = 15.0;

/// The most that is read of a sample, and the least from which a trial tells anything.
const LONGEST_SAMPLE: usize = 1 << 16;
pub(super) const SHORTEST_SAMPLE: usize = 1 << 11;

/// The nanoseconds that a trial should take at most.
const TRIAL_TIME: f64 = 2e6;

/// A tactic is worth timing if it should cost at most this many times the best. So many are kept.
const DOUBT: f64 = 2.5;
const MOST_TACTICS: usize = 6;

/// The scanners that together find every place where a branch may match.
pub struct Filter {
    /// Each stage covers some of the branches. Any one of its tactics does so, and the first should be the fastest.
    pub stages: Vec<Vec<Tactic>>,
    /// The nanoseconds that choosing took.
    pub planning_cost: usize,
    /// Whether the sample was too short to try anything on.
    pub is_guess: bool,
    /// Whether the stages have tactics to time against each other.
    pub is_thorough: bool,
}

pub struct Tactic {
    pub(super) passes: Vec<Pass>,
}

pub(super) struct Pass {
    /// Without one, everything is left to the verifiers.
    pub scanner: Option<(Engine, Box<dyn Scanner>)>,
    pub branches: Vec<u32>,
    /// Nanoseconds a byte, the verifying that it causes included.
    pub cost: f64,
}

pub(super) struct Context<'a> {
    pub plan: &'a Plan,
    pub view: View,
    pub isa: Isa,
    pub profile: Profile,
    sample: &'a [u8],
    /// How many times the cost of the best a tactic may have, and still be kept.
    doubt: f64,
}

type Build<'a> = Box<dyn FnOnce() -> Option<Box<dyn Scanner>> + 'a>;

/// A scanner that has not been built yet.
pub(super) struct Candidate<'a> {
    engine: Engine,
    /// Nanoseconds a byte for reading the text, and those expected for checking what it finds.
    scan: f64,
    checks: f64,
    build: Build<'a>,
}

impl<'a> Candidate<'a> {
    pub fn new(engine: Engine, scan: f64, checks: f64, build: impl FnOnce() -> Option<Box<dyn Scanner>> + 'a) -> Self {
        // A scan runs while it waits for memory, so the slower of the two mostly decides.
        Self { engine, scan: (scan.powi(3) + MEMORY.powi(3)).cbrt(), checks, build: Box::new(build) }
    }

    pub fn single<S: Scanner + 'static>(
        engine: Engine,
        scan: f64,
        checks: f64,
        build: impl FnOnce() -> S + 'a,
    ) -> Self {
        Self::new(engine, scan, checks, || Some(Box::new(build())))
    }

    pub fn estimate(&self) -> f64 {
        self.scan + self.checks
    }
}

impl Filter {
    /// Without `is_thorough`, tactics that only might be faster are built only if the query is small.
    pub fn new(plan: &Plan, view: View, sample: &[u8], is_thorough: bool) -> Self {
        let (start, sample) = (Instant::now(), &sample[..sample.len().min(LONGEST_SAMPLE)]);
        let (profile, branches) = (Profile::new(view, sample), 0..plan.query.branches.len() as u32);
        let shadows: Vec<Shadow> = branches.flat_map(|branch| shadows(plan, branch, view, &profile)).collect();
        let is_guess = sample.len() < SHORTEST_SAMPLE;
        let is_thorough = is_thorough || !is_guess && shadows.len() <= FEW / 2;
        let doubt = if is_thorough { DOUBT } else { 1.0 };
        let context = Context { plan, view, isa: plan.preferences.isa, profile, sample, doubt };
        let stages =
            by_piece_length(&shadows).into_iter().map(|(length, group)| context.tactics(&group, length)).collect();
        Self { stages, planning_cost: start.elapsed().as_nanos() as usize, is_guess, is_thorough }
    }
}

impl Tactic {
    /// Lists the places in `text` that have to be verified, and the lines that are known to match.
    pub fn scan(&self, text: &[u8], hits: &mut Hits) {
        for Pass { scanner, branches, .. } in &self.passes {
            if !scanner.as_ref().is_some_and(|(_, scanner)| hits.gather(scanner.as_ref(), text, branches.len())) {
                branches.iter().for_each(|&branch| hits.suspect(branch, 0, text.len()));
            }
        }
    }

    fn cost(&self) -> f64 {
        self.passes.iter().map(|pass| pass.cost).sum()
    }
}

/// Groups shadows so that a few short ones do not weaken the dictionary for all. Each group has its shortest piece.
fn by_piece_length(shadows: &[Shadow]) -> Vec<(usize, Vec<&Shadow>)> {
    let mut groups: Vec<(usize, Vec<&Shadow>)> = vec![(usize::MAX, Vec::new()); 5];
    for shadow in shadows {
        let length = Grams::piece_length(&shadow.needle);
        let group = &mut groups[[8, 5, 3, 1].into_iter().filter(|&least| length < least).count()];
        group.0 = group.0.min(length);
        group.1.push(shadow);
    }
    if groups[1].1.len() > 3 && shadows.len() < 5000 {
        let long = std::mem::take(&mut groups[0].1);
        groups[1].1.extend(long);
    }
    groups.retain(|group| !group.1.is_empty());
    groups
}

impl Context<'_> {
    /// The cheapest ways to scan for a group: with one scanner for all, or one for each shadow.
    fn tactics(&self, group: &[&Shadow], piece_length: usize) -> Vec<Tactic> {
        let mut branches: Vec<u32> = group.iter().map(|shadow| shadow.needle.target.branch).collect();
        branches.sort_unstable();
        branches.dedup();
        let alone = |shadow: &Shadow, doubt: f64| {
            let candidates = shadow.with_rivals().flat_map(|shadow| shortlist::candidates(self, shadow)).collect();
            self.ranked(candidates, &[shadow.needle.target.branch], f64::INFINITY, doubt)
        };
        let separately = || Tactic { passes: group.iter().map(|shadow| alone(shadow, 1.0).swap_remove(0)).collect() };
        let of_one = |pass: Pass| Tactic { passes: vec![pass] };
        let shared = |to_beat: f64, doubt: f64| {
            let passes = self.ranked(self.shared_candidates(group, &branches, piece_length), &branches, to_beat, doubt);
            passes.into_iter().filter(|pass| pass.scanner.is_some() || group.len() > MANY).map(of_one)
        };
        let mut tactics: Vec<Tactic>;
        if let [only] = group {
            tactics = alone(only, self.doubt).into_iter().map(of_one).collect();
            // The shared scanners take long to build, and seldom win for one shadow.
            let to_beat = tactics[0].cost();
            tactics.extend(shared(to_beat, if to_beat < 4.0 * MEMORY { 1.0 } else { self.doubt }));
        } else {
            tactics = shared(f64::INFINITY, self.doubt).collect();
            let may_win =
                tactics.first().is_none_or(|best| group.len() as f64 * MEMORY < best.cost() * self.doubt.sqrt());
            tactics.extend((group.len() <= FEW && may_win).then(separately));
        }
        if tactics.is_empty() {
            tactics.push(separately());
        }
        tactics.sort_by(|a, b| a.cost().total_cmp(&b.cost()));
        let (highest, mut engines) = (self.doubt * tactics[0].cost(), Vec::new());
        // The variants of one engine must not crowd out the others.
        tactics.retain(|tactic| {
            let engine = tactic.passes[0].scanner.as_ref().map(|scanner| scanner.0);
            engines.push(engine);
            engines.len() == 1
                || tactic.cost() < highest && engines.iter().filter(|other| **other == engine).count() <= 2
        });
        tactics.truncate(MOST_TACTICS);
        tactics
    }

    fn shared_candidates<'a>(
        &'a self,
        group: &'a [&'a Shadow],
        branches: &'a [u32],
        piece_length: usize,
    ) -> Vec<Candidate<'a>> {
        let needles = || group.iter().map(|shadow| shadow.needle.clone()).collect::<Vec<Needle>>();
        let (query, is_many) = (&self.plan.query, group.len() > MANY);
        let mut all = Vec::new();
        let mut lengths = Vec::from([16, 12, 8, 6, 4].map(|q| piece_length.min(q)));
        lengths.dedup();
        let first = &group[0].needle;
        let bits: f64 = (0..first.len().min(32)).map(|index| self.profile.bits(&first.set(index))).sum();
        let typical = (-bits / first.len().clamp(1, 32) as f64).exp2().max(0.15);
        let per_needle = shortlist::confirm_cost(first.slack) * (first.slack.errors + 1) as f64;
        let dictionary = |grams: Grams, checks: f64| {
            let scan = MEMORY / 2.0 + LOOK_UP * if grams.q > 8 { 1.3 } else { 1.0 } / grams.stride as f64;
            Candidate::new(Engine::Dictionary, scan, checks * group.len() as f64, move || {
                Some(Box::new(Dictionary::new(needles(), grams, self.sample)?))
            })
        };
        let ignores_case = group.iter().any(|shadow| shadow.needle.ignores_case());
        for q in lengths.into_iter().filter(|&q| q > 0) {
            let stride = (piece_length - q + 1).min(if is_many { 2 } else { 16 });
            all.push(dictionary(Grams::exact(q, stride, ignores_case), per_needle * typical.powi(q as i32)));
        }
        let q = group.iter().map(|shadow| Grams::forgiving_length(&shadow.needle)).min().unwrap_or(0);
        let neighbours = (first.slack.errors / 2 + 1) * q * if first.slack.shifts { 7 } else { 3 };
        if first.slack.errors > 0 && q >= 6 && neighbours * group.len() <= MOST_NEIGHBOURS && typical > 0.2 {
            let checks = shortlist::confirm_cost(first.slack) * neighbours as f64 * 0.25_f64.powi(q as i32);
            all.push(dictionary(Grams::forgiving(q), checks));
        }
        all.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
        all.truncate(if is_many { 1 } else { 3 });
        let is_forced = self.plan.preferences.engine.is_some();
        if (!is_many || is_forced)
            && group.iter().all(|shadow| shadow.needle.slack.errors == 0 && shadow.needle.len() > 0)
        {
            all.push(Candidate::new(Engine::AhoCorasick, 1.6, 0.0, move || {
                Some(Box::new(AhoCorasick::new(needles())?))
            }));
        }
        if !is_many && group.len() > 1 {
            all.extend(shortlist::bitmaps(self, group, Shadow::window));
            all.extend(shortlist::pieces(self, group));
        }
        if !is_many && branches.iter().all(|&branch| verifiers::fits_regex(query, &query.branches[branch as usize])) {
            all.push(Candidate::new(Engine::Regex, 1.4 + 0.002 * branches.len() as f64, 0.0, || self.regex(branches)));
        }
        all
    }

    /// The candidates that come within `doubt` times the best or `to_beat`, and verifying everything, cheapest first.
    fn ranked(&self, mut candidates: Vec<Candidate>, branches: &[u32], mut to_beat: f64, doubt: f64) -> Vec<Pass> {
        let forced = self.plan.preferences.engine.filter(|engine| !engine.is_verifier());
        candidates.retain(|candidate| forced.is_none_or(|engine| engine == candidate.engine));
        candidates.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
        // Branches that share a scanner are alike enough for one to stand for all.
        let verifying = verifiers::cost(self.plan, &self.plan.query.branches[branches[0] as usize]);
        let cost =
            if forced.is_some() { f64::INFINITY } else { (verifying.0 / 50.0 + verifying.1) * branches.len() as f64 };
        let mut passes = vec![Pass { scanner: None, branches: branches.to_vec(), cost }];
        let mut unskipped = 1.0;
        for Candidate { engine, scan, checks, build } in candidates {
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
            let Some(scanner) = build() else { continue };
            let tried = self.trial(scanner.as_ref(), scan + checks, branches, verifying);
            unskipped = tried.map_or(unskipped, |tried| tried.1);
            let cost = read(unskipped) + tried.map_or(checks, |tried| tried.0.max(0.2 * checks * unskipped));
            passes.push(Pass { scanner: Some((engine, scanner)), branches: branches.to_vec(), cost });
        }
        passes.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        passes
    }

    /// The nanoseconds a byte that checking and verifying take on the sample, and the share of it that is not skipped.
    fn trial(
        &self,
        scanner: &dyn Scanner,
        estimate: f64,
        branches: &[u32],
        (per_window, per_symbol): (f64, f64),
    ) -> Option<(f64, f64)> {
        let length = ((TRIAL_TIME / estimate) as usize).max(SHORTEST_SAMPLE);
        let sample =
            Some(&self.sample[..length.min(self.sample.len())]).filter(|sample| sample.len() >= SHORTEST_SAMPLE)?;
        let mut hits = Hits::default();
        hits.clear(self.plan.barrier().filter(|_| self.plan.preferences.only_selects));
        if !hits.gather(scanner, sample, branches.len()) {
            return Some((1e6, 1.0));
        }
        let record_length =
            sample.len() / (1 + self.plan.barrier().map_or(0, |barrier| bytecount::count(sample, barrier)));
        let unsettled = hits.list.iter().filter(|hit| !hit.settled);
        let window = |hit: &crate::engine::scan::Hit| {
            hit.last - hit.first + self.plan.reach(hit.branch).saturating_mul(2).min(record_length)
        };
        let (windows, symbols) = unsettled.fold((0, 0), |(windows, symbols), hit| (windows + 1, symbols + window(hit)));
        let verifying =
            per_window * f64::from(windows) + per_symbol * symbols.min(sample.len() * branches.len()) as f64;
        let skipped: usize = hits.list.iter().filter(|hit| hit.settled).map(|hit| hit.last - hit.first).sum();
        let checking = 2.0 * hits.effort as f64 + REPORT * hits.list.len() as f64;
        Some(((checking + verifying) / sample.len() as f64, (1.0 - skipped as f64 / sample.len() as f64).max(0.1)))
    }

    fn regex(&self, branches: &[u32]) -> Option<Box<dyn Scanner>> {
        let (query, terminator) = (&self.plan.query, self.plan.barrier()?);
        let is_lossy = self.view.is_lossy() || self.view == View::Raw;
        let class = |class: &Class| match (self.view, class) {
            (View::Raw, Class::Char(character)) => Hir::literal(character.to_string().into_bytes()),
            _ => translate::bytes(self.view.bytes_of(class).without(terminator)),
        };
        let optional_return = || {
            Hir::repetition(Repetition {
                min: 0,
                max: Some(1),
                greedy: true,
                sub: Box::new(translate::bytes(ByteSet::of(b'\r'))),
            })
        };
        let nodes = || branches.iter().map(|&branch| &query.branches[branch as usize].node);
        // `$` takes a CR with it here, which would mislead an assertion that comes after it.
        let has_look_after_end = nodes().any(|node| looks_after_end(node, &mut false));
        let is_proven = std::cell::Cell::new(!self.view.is_lossy());
        let look = |look: Look| match look {
            Look::Start => Hir::look(Look::StartLF),
            Look::End if has_look_after_end => {
                is_proven.set(false);
                Hir::empty()
            }
            Look::End => Hir::concat(vec![optional_return(), Hir::look(Look::EndLF)]),
            _ if is_lossy || matches!(look, Look::StartLF | Look::EndCRLF) => {
                is_proven.set(false);
                Hir::empty()
            }
            _ => Hir::look(translate::in_ascii(look)),
        };
        let translator = Translator { class: &class, look: &look };
        let expression = Hir::alternation(nodes().map(|node| translator.pattern(node, query.options.edges)).collect());
        let proves = is_proven.get()
            && nodes().all(Node::is_regular)
            && !self.plan.preferences.engine.is_some_and(Engine::is_verifier);
        Some(Box::new(RegexScanner::new(&expression, branches.to_vec(), terminator, proves)?))
    }
}

fn looks_after_end(node: &Node, has_ended: &mut bool) -> bool {
    match node {
        Node::Look(look) => std::mem::replace(has_ended, *has_ended || *look == Look::End) && *look != Look::End,
        Node::Repeat(repeat) => {
            let had_ended = *has_ended;
            looks_after_end(&repeat.node, has_ended)
                || had_ended != *has_ended && looks_after_end(&repeat.node, has_ended)
        }
        _ => node.children().iter().any(|child| looks_after_end(child, has_ended)),
    }
}
