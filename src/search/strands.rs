//! Searches letters on one strand or both, or a series of values, and gives positions in the forward direction.

use std::ops::Range;

use super::selection::SpanFilter;
use super::settings::{Records, Search};
use crate::input::sequences::Entry;
use crate::meta::{Findings, Found, Haystack, Needs, Searcher, View, Want};
use crate::output::{Excerpt, Layout, StrandSpan};
use crate::pattern::Cost;
use crate::span::{Alignment, Span};
use crate::text::decimal::Value;
use crate::text::nucleotide::reverse_complement;

/// The symbols of a record, or of a part of one.
#[derive(Clone, Copy)]
pub enum Stretch<'a> {
    Letters(&'a [u8]),
    Values(&'a [Value]),
}

impl Stretch<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Letters(letters) => letters.len(),
            Self::Values(values) => values.len(),
        }
    }

    fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Letters(letters) => Self::Letters(&letters[range]),
            Self::Values(values) => Self::Values(&values[range]),
        }
    }
}

/// What was found in a stretch, on all its strands.
#[derive(Default)]
pub struct Matches {
    pub spans: Vec<StrandSpan>,
    /// The lowest cost, if anything matches. That may be known without any span.
    pub lowest: Option<Cost>,
    /// The backtracker gave up, so there may be more.
    pub is_undecided: bool,
}

impl Matches {
    /// Adds those of a stretch that starts at `start`.
    pub fn append(&mut self, mut other: Self, start: usize) {
        for StrandSpan { span, .. } in &mut other.spans {
            *span = span.moved_to(start + span.start..start + span.end);
        }
        self.spans.append(&mut other.spans);
        self.lowest = self.lowest.into_iter().chain(other.lowest).min();
        self.is_undecided |= other.is_undecided;
    }
}

#[derive(Clone, Copy)]
pub struct Strands {
    pub both: bool,
    /// Whether a stretch with neither T nor U is taken for RNA.
    pub is_rna: bool,
    pub needs: Needs,
    /// Whether each span of letters gets its excerpt.
    pub keeps_letters: bool,
    /// Whether spans with one start are in the order of their patterns, and not of their ends.
    pub orders_by_pattern: bool,
}

/// A thread's searcher, with room for a reverse strand or the digest of a series.
pub struct Seeker<'r, 'a> {
    pub strands: Strands,
    pub searcher: &'r mut Searcher<'a>,
    pub scratch: &'r mut Vec<u8>,
}

impl Seeker<'_, '_> {
    /// Calls `search` with each strand, and with whether it is the reverse one.
    fn each_strand(&mut self, stretch: Stretch, mut search: impl FnMut(&mut Searcher, Haystack, bool)) {
        let info = self.searcher.info();
        match stretch {
            Stretch::Letters(letters) => {
                search(self.searcher, Haystack::of(letters), false);
                if self.strands.both {
                    let reverse = reverse_complement(info.config.isa, letters, self.strands.is_rna, self.scratch);
                    search(self.searcher, Haystack::of(reverse), true);
                }
            }
            Stretch::Values(values) => {
                self.scratch.clear();
                if let View::Numbers(digest) = info.view {
                    digest.extend(values, self.scratch);
                }
                search(self.searcher, Haystack { bytes: self.scratch, values: Some(values) }, false);
            }
        }
    }

    /// The matches of whole sequences, each with the index of its entry, in order.
    pub fn in_records(&mut self, letters: &[u8], entries: &[Entry]) -> Vec<(usize, Matches)> {
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return Vec::new() };
        let (strands, base, mut all) = (self.strands, first.letters.start, Vec::new());
        self.each_strand(Stretch::Letters(&letters[base..last.letters.end]), |searcher, haystack, is_reverse| {
            let (strand, mut findings) = (haystack.bytes, Findings::default());
            searcher.find(haystack, usize::MAX, &mut findings);
            // The last record of a strand has no line feed after it, so if it is empty it has not been seen.
            if strand.last().is_none_or(|&letter| letter == b'\n') {
                let earlier = findings.records.len();
                searcher.find_within(Haystack::of(&[]), 0..0, &mut findings);
                findings.records[earlier..].iter_mut().for_each(|found| found.range = strand.len()..strand.len());
            }
            for found in &findings.records {
                let inside = base + if is_reverse { strand.len() - found.range.end } else { found.range.end };
                let index = entries.partition_point(|entry| entry.letters.end < inside);
                let record = &strand[found.range.end - entries[index].letters.len()..found.range.end];
                all.push((index, strands.matches(record, is_reverse, &findings, found)));
            }
        });
        all.sort_by_key(|&(index, _)| index);
        all.dedup_by(|(index, later), (kept_index, kept)| {
            let is_same_record = index == kept_index;
            if is_same_record {
                kept.append(std::mem::take(later), 0);
            }
            is_same_record
        });
        all.iter_mut().for_each(|(_, matches)| strands.sort(&mut matches.spans));
        all
    }

    /// The matches that lie within `range`. Assertions see all of the stretch.
    pub fn within(&mut self, stretch: Stretch, range: Range<usize>) -> Matches {
        let (strands, length, mut matches) = (self.strands, stretch.len(), Matches::default());
        self.each_strand(stretch, |searcher, strand, is_reverse| {
            let mut findings = Findings::default();
            let range = if is_reverse { length - range.end..length - range.start } else { range.clone() };
            searcher.find_within(strand, range, &mut findings);
            for found in &findings.records {
                matches.append(strands.matches(strand.bytes, is_reverse, &findings, found), 0);
            }
        });
        strands.sort(&mut matches.spans);
        matches
    }

    /// Whether nothing matches within `context` of `at`, which has twice that many symbols on each side.
    pub fn is_quiet(&mut self, stretch: Stretch, at: usize, context: usize) -> bool {
        let mut is_quiet = true;
        self.each_strand(stretch.slice(at - 2 * context..at + 2 * context), |searcher, strand, _| {
            is_quiet = is_quiet && !searcher.has_match_within(strand, context..3 * context);
        });
        is_quiet
    }
}

impl Strands {
    pub fn new(Search { settings, output, .. }: Search) -> Self {
        let (layout, needs) = (output.style.layout, settings.needs);
        let Records::Sequences { both_strands: both, .. } = settings.records else {
            return Self {
                both: false,
                is_rna: false,
                needs,
                keeps_letters: false,
                orders_by_pattern: needs.patterns_apart,
            };
        };
        let mut filters = settings.rules.terms.iter().map(|term| &term.filter).chain([&settings.rules.filter]);
        let keeps_letters = layout.shows_records() && !matches!(layout, Layout::Records | Layout::Bed)
            || filters.any(SpanFilter::reads_text);
        Self { both, is_rna: false, needs, keeps_letters, orders_by_pattern: layout == Layout::Template }
    }

    pub fn sort(self, spans: &mut [StrandSpan]) {
        spans.sort_by_key(|&StrandSpan { span, is_reverse, .. }| match self.needs.want {
            Want::Overlapping | Want::Patterns => (span.end, span.branch as usize, is_reverse),
            _ if self.orders_by_pattern => (span.start, span.branch as usize, is_reverse),
            _ => (span.start, span.end, is_reverse),
        });
    }

    /// What was found in one strand of a record.
    fn matches(self, strand: &[u8], is_reverse: bool, findings: &Findings, found: &Found) -> Matches {
        let stranded = |index: usize| {
            let span = findings.spans[index];
            let excerpt = self.keeps_letters.then(|| Box::new(excerpt(strand, span, findings.alignments.get(index))));
            let mirrored = strand.len() - span.end..strand.len() - span.start;
            StrandSpan { span: if is_reverse { span.moved_to(mirrored) } else { span }, is_reverse, excerpt }
        };
        let spans = found.spans.clone().map(stranded).collect();
        Matches { spans, lowest: (!found.is_undecided).then_some(found.cost), is_undecided: found.is_undecided }
    }
}

fn excerpt(strand: &[u8], span: Span, alignment: Option<&Alignment>) -> Excerpt {
    let mut alignment = alignment.cloned().unwrap_or_default();
    let mut kept = crate::span::widen(span.range(), Excerpt::FLANK, 0..strand.len());
    // A group in look-around may lie beyond the flanks.
    for (_, capture) in &alignment.captures {
        kept = kept.start.min(capture.start)..kept.end.max(capture.end);
    }
    let local = |range: Range<usize>| range.start - kept.start..range.end - kept.start;
    alignment.relocate(local);
    Excerpt { letters: strand[kept.clone()].to_vec(), span: local(span.range()), alignment }
}
