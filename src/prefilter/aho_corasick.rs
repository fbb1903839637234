//! Aho and Corasick's automaton (1975) for a set of literals, from the `aho-corasick` crate. O(n).

use aho_corasick::automaton::OverlappingState;

use super::estimate::Estimate;
use super::factor::{Factor, are_narrow, needles};
use super::{Candidates, Needle, Prefilter};

/// A literal with more spellings than this is scanned for by its start.
const MOST_SPELLINGS: usize = 256;

/// Matches are confirmed anyway, so a longer literal would only make the automaton bigger.
const LONGEST: usize = 64;

pub struct AhoCorasick {
    automaton: aho_corasick::AhoCorasick,
    /// The needle behind each of the automaton's patterns.
    owners: Vec<u32>,
    needles: Vec<Needle>,
    /// The bits that are set in the text before the search, so that letters need one spelling.
    ignored: u8,
}

impl AhoCorasick {
    /// The needles must be exact and not empty.
    pub fn new(needles: Vec<Needle>) -> Option<Self> {
        let ignored = if needles.iter().any(Needle::ignores_case) { 0x20 } else { 0 };
        let (mut literals, mut owners) = (Vec::new(), Vec::new());
        for (owner, needle) in (0..).zip(&needles) {
            literals.extend(needle.spellings(LONGEST, ignored, MOST_SPELLINGS));
            owners.resize(literals.len(), owner);
        }
        let is_small = literals.iter().map(Vec::len).sum::<usize>() < 50_000;
        let kind = is_small.then_some(aho_corasick::AhoCorasickKind::DFA);
        let automaton = aho_corasick::AhoCorasick::builder().kind(kind).build(literals).ok()?;
        Some(Self { automaton, owners, needles, ignored })
    }
}

impl Prefilter for AhoCorasick {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let folded: Option<Vec<u8>> =
            (self.ignored != 0).then(|| text.iter().map(|byte| byte | self.ignored).collect());
        let mut input = aho_corasick::Input::new(folded.as_deref().unwrap_or(text));
        let mut state = OverlappingState::start();
        while self.automaton.try_find_overlapping(input.clone(), &mut state).is_ok() {
            let Some(found) = state.get_match() else { return };
            let needle = &self.needles[self.owners[found.pattern().as_usize()] as usize];
            let resume = needle.confirm(text, found.end() - 1, found.len() - 1, candidates);
            if resume >= text.len() {
                return;
            } else if resume >= found.end() {
                input.set_start(resume);
                state = OverlappingState::start();
            }
        }
    }

    fn describe(&self) -> String {
        format!("{} literals in {} kB", self.owners.len(), self.automaton.memory_usage().div_ceil(1000))
    }
}

/// A transition of the automaton, in nanoseconds.
const STEP: f64 = 1.6;

pub fn estimate<'a>(group: &'a [&Factor]) -> Option<Estimate<'a>> {
    let is_literal = |factor: &&Factor| factor.needle.slack.errors == 0 && factor.needle.len() > 0;
    let estimate = || Estimate::new(STEP, 0.0, || Some(Box::new(AhoCorasick::new(needles(group))?)));
    group.iter().all(is_literal).then(|| estimate().taking_any_width(are_narrow(group)))
}
