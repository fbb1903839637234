//! Searches letters on one strand or both, or a series of values, and gives positions in the forward direction.

mod circle;
mod matches;

use std::ops::Range;

use circle::Circle;
pub use matches::StrandMatches;

use super::keep::Keep;
use super::overhang::Finder;
use super::selection::SpanFilter;
use super::settings::{Records, Search, Topology};
use crate::input::sequences::SequenceEntry;
use crate::meta::{Findings, Found, Haystack, Needs, ScanForm, Searcher, Want};
use crate::output::{Excerpt, Layout, StrandSpan};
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

#[derive(Clone, Copy)]
pub struct Strands<'a> {
    pub topology: &'a Topology,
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
    pub strands: Strands<'r>,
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
                if let ScanForm::Numbers(digest) = info.form {
                    digest.extend(values, self.scratch);
                }
                search(self.searcher, Haystack { bytes: self.scratch, values: Some(values) }, false);
            }
        }
    }

    /// The matches of whole sequences, each with the index of its entry, in order.
    pub fn in_records(&mut self, letters: &[u8], entries: &[SequenceEntry]) -> Vec<(usize, StrandMatches)> {
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return Vec::new() };
        if matches!(self.strands.topology, Topology::Circular) {
            let all = entries.iter().map(|entry| self.around(&letters[entry.letters.clone()])).enumerate();
            return all.filter(|(_, matches)| matches.lowest.is_some() || matches.is_undecided).collect();
        }
        let (strands, base, mut all) = (self.strands, first.letters.start, Vec::new());
        let mut stubs = strands.stub_finder();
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
            let Some(stubs) = &mut stubs else { return };
            for (index, entry) in entries.iter().enumerate() {
                let place = Span::new(entry.letters.start - base..entry.letters.end - base, 0);
                let place = if is_reverse { place.mirrored(strand.len()) } else { place }.range();
                let found = findings.records.binary_search_by_key(&place.end, |found| found.range.end);
                let whole = found.map_or(&[][..], |found| findings.spans_of(&findings.records[found]));
                let matches = strands.stubs(stubs, &strand[place.clone()], is_reverse, 0..place.len(), whole);
                if !matches.spans.is_empty() {
                    all.push((index, matches));
                }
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
    pub fn within(&mut self, stretch: Stretch, range: Range<usize>) -> StrandMatches {
        if let (Topology::Circular, Stretch::Letters(letters)) = (self.strands.topology, stretch) {
            return self.around(letters);
        }
        let (strands, length, mut matches) = (self.strands, stretch.len(), StrandMatches::default());
        let mut stubs = strands.stub_finder();
        self.each_strand(stretch, |searcher, strand, is_reverse| {
            let mut findings = Findings::default();
            let range = if is_reverse { length - range.end..length - range.start } else { range.clone() };
            searcher.find_within(strand, range.clone(), &mut findings);
            for found in &findings.records {
                matches.append(strands.matches(strand.bytes, is_reverse, &findings, found), 0);
            }
            if let Some(stubs) = &mut stubs {
                matches.append(strands.stubs(stubs, strand.bytes, is_reverse, range, &findings.spans), 0);
            }
        });
        strands.sort(&mut matches.spans);
        matches
    }

    /// The matches of a whole sequence that is a circle.
    fn around(&mut self, letters: &[u8]) -> StrandMatches {
        let (strands, mut matches, info) = (self.strands, StrandMatches::default(), self.searcher.info());
        let (context, picks_each) =
            (info.context().map(|context| context + Excerpt::FLANK), strands.needs.takes_each_pattern());
        let rivals = |span: &Span| if picks_each { info.query.branches[span.branch as usize].pattern } else { 0 };
        self.each_strand(Stretch::Letters(letters), |searcher, strand, is_reverse| {
            let mut search = |text: &[u8], range: Range<usize>| {
                let mut findings = Findings::default();
                searcher.find_within(Haystack::of(text), range, &mut findings);
                findings.records.first().map(|found| strands.matches(text, false, &findings, found)).unwrap_or_default()
            };
            let mut found = if letters.is_empty() {
                search(letters, 0..0)
            } else {
                Circle::new(strand.bytes, context, &mut search).matches(strands.needs.want, rivals)
            };
            if is_reverse {
                found.spans.iter_mut().for_each(|stranded| {
                    (stranded.span, stranded.is_reverse) = (stranded.span.mirrored(letters.len()), true)
                });
            }
            matches.append(found, 0);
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

impl<'a> Strands<'a> {
    pub fn new(Search { settings, output, .. }: Search<'a>) -> Self {
        let (layout, needs) = (output.style.layout, settings.needs);
        let (topology, both, is_rna, keeps_letters) = (&Topology::Linear, false, false, false);
        let plain = Self { topology, both, is_rna, needs, keeps_letters, orders_by_pattern: needs.patterns_apart };
        let Records::Sequences(reads) = &settings.records else { return plain };
        let shows_letters = layout.shows_records() && !matches!(layout, Layout::Records | Layout::Bed);
        let mut filters = settings.rules.terms.iter().map(|term| &term.filter).chain([&settings.rules.filter]);
        Self {
            topology: &reads.topology,
            both: reads.both_strands,
            keeps_letters: shows_letters
                || filters.any(SpanFilter::reads_text)
                || matches!(reads.keep, Some(Keep::Group(_))),
            orders_by_pattern: layout == Layout::Template,
            ..plain
        }
    }

    pub fn sort(self, spans: &mut [StrandSpan]) {
        spans.sort_by_key(|&StrandSpan { span, is_reverse, .. }| match self.needs.want {
            Want::Overlapping | Want::Patterns => (span.end, span.branch as usize, is_reverse),
            _ if self.orders_by_pattern => (span.start, span.branch as usize, is_reverse),
            _ => (span.start, span.end, is_reverse),
        });
    }

    /// What was found in one strand of a record.
    fn matches(self, strand: &[u8], is_reverse: bool, findings: &Findings, found: &Found) -> StrandMatches {
        let spans = found.spans.clone().map(|index| self.stranded(strand, is_reverse, findings, index)).collect();
        StrandMatches { spans, lowest: (!found.is_undecided).then_some(found.cost), is_undecided: found.is_undecided }
    }

    fn stranded(self, strand: &[u8], is_reverse: bool, findings: &Findings, index: usize) -> StrandSpan {
        let span = findings.spans[index];
        let excerpt = self.keeps_letters.then(|| Box::new(excerpt(strand, span, findings.alignments.get(index))));
        let span = if is_reverse { span.mirrored(strand.len()) } else { span };
        StrandSpan { span, is_reverse, overhangs: false, excerpt }
    }

    fn stub_finder(self) -> Option<Finder<'a>> {
        let Topology::Overhanging(overhangs) = self.topology else { return None };
        Some(overhangs.finder(self.needs))
    }

    /// The matches that run off an edge of one strand of a record, beside its `whole` spans.
    #[inline]
    fn stubs(
        self,
        finder: &mut Finder,
        strand: &[u8],
        is_reverse: bool,
        range: Range<usize>,
        whole: &[Span],
    ) -> StrandMatches {
        let (offered, chosen) = finder.find(strand, range, whole);
        let stub = |&index: &usize| StrandSpan { overhangs: true, ..self.stranded(strand, is_reverse, offered, index) };
        let mut matches = StrandMatches { spans: chosen.iter().map(stub).collect(), ..StrandMatches::default() };
        matches.rate_by_spans();
        matches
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
