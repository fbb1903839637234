//! The planner: from a query, the CPU and a sample of the text to a filter and a verifier for each branch.
//!
//! [`verifiers`] picks by what a pattern needs. [`filter`] picks by the costs that [`shortlist`] estimates and
//! [`trial`] checks on the sample. No choice changes an answer.

pub mod choice;
mod engine;
mod explain;
mod filter;
mod ladder;
mod profile;
mod remedy;
mod searcher;
mod shadow;
mod shortlist;
mod sketch;
mod trial;
mod view;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow};

pub use engine::Engine;
pub use filter::{Filter, Tactic};
pub use ladder::VerifierChain;
pub use remedy::Remedy;
pub use searcher::{Findings, Found, Haystack, Needs, Searcher, Want};
pub use view::View;

use crate::pattern::Query;
use crate::simd::Isa;
use crate::span::Span;
use crate::text::Symbols;
use crate::verify::{Backtrack, Cache};

/// The bytes that a search is planned for while nothing says that more will come.
const LEAST_EXPECTED: usize = 1 << 23;

#[derive(Clone, Copy)]
pub struct Config {
    pub isa: Isa,
    pub engine: Option<Engine>,
    pub backtrack_limit: usize,
    /// Whether it is enough to know which records match.
    pub only_selects: bool,
}

pub struct Matcher {
    pub query: Query,
    pub config: Config,
    /// How a block is scanned. Where this is [`View::Ascii`], other blocks are [`View::Squeezed`].
    pub view: View,
    branches: Vec<BranchPlan>,
    max_match_len: usize,
    shortest_of_all: usize,
    may_give_up: bool,
    has_wide_letters: OnceLock<bool>,
    expected: AtomicUsize,
    /// The filters that all threads start from: for the usual view and for squeezed text, each guessed and tried.
    filters: [[OnceLock<Arc<Filter>>; 2]; 2],
}

/// Of a million patterns few are ever verified, so their engines are built on demand.
struct BranchPlan {
    max_len: usize,
    shortest: usize,
    judge: OnceLock<Box<VerifierChain>>,
    aligner: OnceLock<Option<Box<Backtrack>>>,
}

impl Matcher {
    pub fn new(query: Query, config: Config) -> Result<Self> {
        let mut branches = Vec::with_capacity(query.branches.len());
        for branch in &query.branches {
            ladder::check_size(&query, branch)?;
            if let Some(engine) = config.engine {
                engine
                    .check(&query, branch)
                    .map_err(|why| anyhow!("the engine '{engine}' cannot run this query: it {why}"))?;
            }
            let max_len = query.max_len(branch, false).unwrap_or(usize::MAX);
            let shortest = query.shortest(branch);
            branches.push(BranchPlan { max_len, shortest, judge: OnceLock::new(), aligner: OnceLock::new() });
        }
        let may_give_up = !query.branches.iter().all(|branch| branch.node.is_regular());
        Ok(Self {
            may_give_up,
            has_wide_letters: OnceLock::new(),
            expected: AtomicUsize::new(LEAST_EXPECTED),
            max_match_len: branches.iter().map(|branch| branch.max_len).max().unwrap_or(0),
            shortest_of_all: branches.iter().map(|branch| branch.shortest).min().unwrap_or(0),
            view: View::for_query(&query),
            query,
            config,
            branches,
            filters: Default::default(),
        })
    }

    pub fn isa(&self) -> Isa {
        self.config.isa
    }

    /// The byte that ends a record in scanned text, unless the whole text is one record.
    pub fn barrier(&self) -> Option<u8> {
        let options = &self.query.options;
        (!options.multiline).then_some(if self.view.is_text() { options.terminator } else { b'\n' })
    }

    /// The most symbols that a span of this branch can have.
    #[inline]
    pub fn max_len(&self, branch: u32) -> usize {
        self.branches[branch as usize].max_len
    }

    pub fn max_match_len(&self) -> usize {
        self.max_match_len
    }

    /// No span of this branch has fewer symbols.
    #[inline]
    pub fn shortest(&self, branch: u32) -> usize {
        self.branches[branch as usize].shortest
    }

    /// No span of any branch has fewer.
    pub fn shortest_of_all(&self) -> usize {
        self.shortest_of_all
    }

    /// Whether an empty span of this branch may be within the budget.
    pub fn may_be_empty(&self, branch: u32) -> bool {
        self.shortest(branch) == 0
    }

    /// Whether a record can be left undecided, because it takes the backtracker too many steps.
    pub fn may_give_up(&self) -> bool {
        self.may_give_up
    }

    /// Whether each branch may get a scanner of its own.
    fn has_few_branches(&self) -> bool {
        self.branches.len() <= 4
    }

    /// Whether no filter is likely to do without squeezing a text that is thick with characters of several bytes.
    pub fn needs_squeezing(&self) -> bool {
        let has_wide_letters = || self.query.branches.iter().any(|branch| view::has_wide_letter(&branch.node));
        !self.has_few_branches() && *self.has_wide_letters.get_or_init(has_wide_letters)
    }

    /// The most symbols around a position that can bear on whether a span crosses it, if there is a bound.
    pub fn context(&self) -> Option<usize> {
        self.query.branches.iter().try_fold(1, |most, branch| Some(most.max(self.query.max_len(branch, true)? + 1)))
    }

    #[inline]
    pub fn judge(&self, branch: u32) -> &VerifierChain {
        let build = || Box::new(VerifierChain::new(self, &self.query.branches[branch as usize]));
        self.branches[branch as usize].judge.get_or_init(build)
    }

    /// The branch whose judge finds the spans of this one.
    #[inline]
    pub fn deputy(&self, branch: u32) -> u32 {
        let first = self.query.branches[branch as usize].rotation.map(|rotation| branch - u32::from(rotation));
        first.filter(|&first| self.judge(first).rotations.is_some()).unwrap_or(branch)
    }

    /// The branch that has a span which its deputy found.
    pub fn owner(&self, line: Symbols, span: Span, cache: &mut Cache) -> u32 {
        let is_deputed =
            |&branch: &u32| self.judge(span.branch).rotations.is_some() && self.deputy(branch) == span.branch;
        let mut deputed = (span.branch..self.branches.len() as u32).take_while(is_deputed);
        deputed.find(|&branch| self.judge(branch).finds(line, span, cache)).unwrap_or(span.branch)
    }

    /// The engine that tells which symbols of a span are wrong and what its groups hold, where one can.
    pub fn aligner(&self, branch: u32) -> Option<&Backtrack> {
        let build = || ladder::aligner(self, &self.query.branches[branch as usize]).map(Box::new);
        self.branches[branch as usize].aligner.get_or_init(build).as_deref()
    }

    /// The filter to start with. The first caller's sample decides it, and then the first that is long enough to try.
    pub fn shared_filter(&self, view: View, sample: &[u8]) -> Arc<Filter> {
        let [guessed, tried] = &self.filters[usize::from(view == View::Squeezed)];
        let slot = if tried.get().is_some() || self.is_worth_trying(sample) { tried } else { guessed };
        let choose = || Arc::new(Filter::new(self, view, sample, self.expected()));
        // For a few patterns, choosing twice is quicker than one thread waiting for another.
        let own = (slot.get().is_none() && self.has_few_branches()).then(choose);
        slot.get_or_init(|| own.unwrap_or_else(choose)).clone()
    }

    /// Notes that a thread has this many bytes to search.
    pub fn expect(&self, bytes: usize) {
        if bytes > self.expected() {
            self.expected.fetch_max(bytes, Relaxed);
        }
    }

    /// Notes that a thread has this many bytes to search, and nothing after them.
    pub fn expect_only(&self, bytes: usize) {
        self.expected.store(bytes, Relaxed);
    }

    pub fn expected(&self) -> usize {
        self.expected.load(Relaxed)
    }

    pub fn is_worth_trying(&self, sample: &[u8]) -> bool {
        sample.len() >= trial::SHORTEST_SAMPLE
    }
}
