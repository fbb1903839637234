//! What the user asked to have selected.

use super::filter::SpanFilter;
use super::terms::{Role, Term};

pub struct Rules {
    pub filter: SpanFilter,
    pub terms: Vec<Term>,
    /// Whether the records that do not match are the ones selected.
    pub invert: bool,
    /// The most records to select in each file.
    pub max_count: u64,
    /// Whether a file ends at the first line that is not selected after one that is.
    pub stops_at_gap: bool,
    /// Whether only the records of the lowest cost in all the input are selected.
    pub best: bool,
    pub top: Option<TopRule>,
    /// Which patterns are listed, in place of records.
    pub which: Option<Which>,
    /// Whether a pattern occurs in a pair only if it does in both mates.
    pub needs_both_mates: bool,
    /// Whether patterns are listed in the order of the files, and not as the threads come upon them.
    pub keeps_file_order: bool,
}

impl Rules {
    pub fn ranks_by_sums(&self) -> bool {
        self.top.as_ref().is_some_and(|top| top.ranks_by_sums)
    }

    /// Whether a result can cost no less than its match does, so that a ceiling on results is a budget for matches.
    pub fn lowers_budget(&self) -> bool {
        self.top.as_ref().is_some_and(|top| !top.ranks_spans || self.required().next().is_none())
    }

    /// How many of the patterns that the output knows are not main ones.
    pub fn patterns_of_terms(&self) -> usize {
        self.required().map(|term| term.matcher.query().sources.len()).sum()
    }

    fn required(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|term| matches!(term.role, Role::Required { .. }))
    }

    /// Whether a record that the main patterns match may yet be dropped.
    pub fn has_conditions(&self) -> bool {
        self.filter.is_active() || !self.terms.is_empty()
    }
}

pub struct TopRule {
    pub count: usize,
    /// Whether a result is a span, and not a record.
    pub ranks_spans: bool,
    /// Whether a result always outranks those of the same cost that are found after it in its file.
    pub earlier_wins_ties: bool,
    /// Whether equal costs are ranked by the differences that were not excused, which takes the numbers of each span.
    pub ranks_by_sums: bool,
    /// How much context a result has.
    pub before: usize,
    pub after: usize,
    /// Whether a record of several lines is one of those before or after, and not several.
    pub context_counts_records: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Which {
    /// Those that occur, each as soon as it is seen.
    Present,
    /// Those that never occur.
    Absent,
    /// All, each with a count of what it would select alone.
    Counts(Unit),
}

/// What a count counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Record,
    /// Lines that spans hold together.
    Run,
    Span,
}
