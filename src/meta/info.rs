//! What is fixed about a search before any engine is chosen.

use std::sync::OnceLock;

use super::clock::Clock;
use super::engine::Engine;
use super::extent::Extent;
use super::scan_form::{self, ScanForm};
use crate::pattern::{Look, Node, Query};
use crate::simd::Isa;

/// What bears on how a search runs, but not on what it finds.
#[derive(Clone, Copy)]
pub struct Config {
    pub isa: Isa,
    pub clock: Clock,
    /// An engine to use, whatever the estimates say.
    pub engine: Option<Engine>,
    pub backtrack_limit: usize,
    /// Whether it is enough to know which records match.
    pub only_selects: bool,
}

impl Default for Config {
    fn default() -> Self {
        Self { isa: Isa::best(), clock: Clock::SYSTEM, engine: None, backtrack_limit: usize::MAX, only_selects: false }
    }
}

/// A query, with the facts about it that the planner and the searcher ask for again and again.
pub struct QueryInfo {
    pub query: Query,
    pub config: Config,
    /// How a block is scanned. Where this is [`ScanForm::Ascii`], other blocks are [`ScanForm::Squeezed`].
    pub form: ScanForm,
    lengths: Vec<Lengths>,
    overall: Lengths,
    extents: Vec<Extent>,
    overall_extent: Extent,
    are_lazy: Vec<bool>,
    needs_whole_input: OnceLock<bool>,
    may_give_up: bool,
    has_keep: bool,
    has_wide_letters: OnceLock<bool>,
}

/// Bounds on the symbols in a span.
#[derive(Clone, Copy)]
struct Lengths {
    min: usize,
    max: usize,
}

impl QueryInfo {
    pub fn new(query: Query, config: Config) -> Self {
        let lengths = Vec::from_iter(query.branches.iter().map(|branch| Lengths {
            min: query.shortest(branch),
            max: query.max_len(branch, false).unwrap_or(usize::MAX),
        }));
        let overall = Lengths {
            min: lengths.iter().map(|lengths| lengths.min).min().unwrap_or(0),
            max: lengths.iter().map(|lengths| lengths.max).max().unwrap_or(0),
        };
        let extents = Vec::from_iter(query.branches.iter().map(|branch| Extent::of(&query, branch)));
        let mut overall_extent = Extent::default();
        extents.iter().for_each(|extent| overall_extent.cover(extent));
        Self {
            extents,
            overall_extent,
            are_lazy: query.branches.iter().map(|branch| branch.node.has_lazy_repetition()).collect(),
            needs_whole_input: OnceLock::new(),
            has_keep: query.branches.iter().any(|branch| branch.node.has_keep()),
            may_give_up: !query.branches.iter().all(|branch| branch.node.is_regular()),
            has_wide_letters: OnceLock::new(),
            form: ScanForm::for_query(&query),
            query,
            config,
            lengths,
            overall,
        }
    }

    /// The byte that ends a record in scanned text, unless the whole text is one record.
    pub fn barrier(&self) -> Option<u8> {
        let options = &self.query.options;
        (!options.multiline).then_some(if self.form.is_text() { options.terminator } else { b'\n' })
    }

    /// The most symbols that a span of this branch can have.
    #[inline]
    pub fn max_len(&self, branch: u32) -> usize {
        self.lengths[branch as usize].max
    }

    /// The most symbols that a span of any branch can have.
    pub fn max_match_len(&self) -> usize {
        self.overall.max
    }

    #[inline]
    pub fn extent(&self, branch: u32) -> &Extent {
        &self.extents[branch as usize]
    }

    /// An extent that bounds the spans of all branches.
    pub fn overall_extent(&self) -> &Extent {
        &self.overall_extent
    }

    /// The overall extent in text that still has its CRs, unless the patterns forbid cutting the input between lines.
    pub fn extent_across_cuts(&self) -> Option<&Extent> {
        let work_out = || {
            let sees_ends = |node: &Node| matches!(node, Node::Look(Look::Start | Look::End));
            let needs_whole = self.may_give_up
                || self.has_keep
                || self.query.branches.iter().any(|branch| branch.node.contains(sees_ends));
            needs_whole || self.overall_extent.is_unbounded()
        };
        (!self.needs_whole_input.get_or_init(work_out)).then_some(&self.overall_extent)
    }

    /// No span of this branch has fewer symbols.
    #[inline]
    pub fn shortest(&self, branch: u32) -> usize {
        self.lengths[branch as usize].min
    }

    /// No span of any branch has fewer symbols.
    pub fn shortest_of_all(&self) -> usize {
        self.overall.min
    }

    /// Whether an empty span of this branch may be within the budget.
    pub fn may_be_empty(&self, branch: u32) -> bool {
        self.shortest(branch) == 0
    }

    /// Whether a record can be left undecided, because it takes the backtracker too many steps.
    pub fn may_give_up(&self) -> bool {
        self.may_give_up
    }

    /// Whether this branch has a lazy repetition, and so prefers short spans.
    #[inline]
    pub fn is_lazy(&self, branch: u32) -> bool {
        self.are_lazy[branch as usize]
    }

    /// Whether some pattern has a `\K`.
    pub fn has_keep(&self) -> bool {
        self.has_keep
    }

    /// Whether each branch may get a prefilter of its own.
    pub fn has_few_branches(&self) -> bool {
        self.lengths.len() <= 4
    }

    /// Whether no prefilter is likely to do without squeezing a text that is thick with characters of several bytes.
    pub fn needs_squeezing(&self) -> bool {
        let has_wide_letters = || self.query.branches.iter().any(|branch| scan_form::has_wide_letter(&branch.node));
        !self.has_few_branches() && *self.has_wide_letters.get_or_init(has_wide_letters)
    }

    /// The most symbols around a position that can bear on whether a span crosses it, if there is a bound.
    pub fn context(&self) -> Option<usize> {
        self.query.branches.iter().try_fold(1, |most, branch| Some(most.max(self.query.max_len(branch, true)? + 1)))
    }
}
