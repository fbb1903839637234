//! What a search is asked for, and what it gives back.

use std::ops::Range;

use crate::pattern::Cost;
use crate::span::Alignment;
use crate::span::Span;

/// How much has to be known of a record that matches. The less, the faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    /// Only where it ends.
    Count,
    Records,
    /// Its lowest cost.
    Costs,
    /// The spans to show.
    Spans,
    /// A span for each pattern and end.
    Overlapping,
    /// A span for each pattern that has not been seen before.
    Patterns,
}

#[derive(Clone, Copy, Debug)]
pub struct Needs {
    pub want: Want,
    /// Cheaper spans are dropped, and records that are left with none.
    pub min_cost: Option<Cost>,
    /// Whether each pattern picks its spans by itself, so that none hides another.
    pub patterns_apart: bool,
    /// Whether [`Want::Patterns`] reports a pattern again in each record.
    pub repeats_patterns: bool,
    pub wrong_symbols: bool,
    pub captures: bool,
    pub replaces: bool,
    /// Whether the empty matches of a plain search count as spans too.
    pub empty_spans: bool,
}

impl Needs {
    /// Whether it is enough to know which records match.
    pub fn only_selects(self) -> bool {
        matches!(self.want, Want::Count | Want::Records)
    }

    /// Whether each pattern gets spans of its own, and does not compete with the others.
    pub fn takes_each_pattern(self) -> bool {
        self.patterns_apart || matches!(self.want, Want::Overlapping | Want::Patterns)
    }

    pub fn of(want: Want) -> Self {
        Self {
            want,
            min_cost: None,
            patterns_apart: false,
            repeats_patterns: false,
            wrong_symbols: false,
            captures: false,
            replaces: false,
            empty_spans: false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Found {
    /// The record, without its terminator.
    pub range: Range<usize>,
    pub cost: Cost,
    /// Indices into [`Findings::spans`].
    pub spans: Range<usize>,
    /// The backtracker gave up, so this may or may not match.
    pub is_undecided: bool,
}

/// Spans and alignments count from the start of their record, in the units of the haystack.
#[derive(Default)]
pub struct Findings {
    pub records: Vec<Found>,
    pub spans: Vec<Span>,
    /// One for each span, or none at all.
    pub alignments: Vec<Alignment>,
}

impl Findings {
    #[inline]
    pub fn push_selected(&mut self, range: Range<usize>) {
        self.records.push(Found { range, cost: 0, spans: 0..0, is_undecided: false });
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.spans.clear();
        self.alignments.clear();
    }

    /// Moves some spans, with their alignments.
    pub fn move_spans(&mut self, spans: Range<usize>, place: impl Fn(Range<usize>) -> Range<usize>) {
        self.spans[spans.clone()].iter_mut().for_each(|span| *span = span.moved_to(place(span.range())));
        for alignment in self.alignments.get_mut(spans).unwrap_or_default() {
            alignment.relocate(&place);
        }
    }

    pub fn spans_of(&self, found: &Found) -> &[Span] {
        &self.spans[found.spans.clone()]
    }

    pub fn alignments_of(&self, found: &Found) -> &[Alignment] {
        self.alignments.get(found.spans.clone()).unwrap_or_default()
    }
}
