//! Finds the hits of sequences, on one strand or both, in the positions of the forward strand.

use std::ops::Range;

use super::stitch::{self, Seeker};
use crate::input::sequences::Entry;
use crate::meta::{Findings, Found, Haystack, Searcher, Want};
use crate::output::{Excerpt, SequenceHit};
use crate::text::nucleotide::reverse_complement;

/// A hit's cost where the backtracker gave up.
pub const UNDECIDED: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub struct Strands {
    pub both: bool,
    pub want: Want,
    pub keeps_letters: bool,
}

/// Searches with a thread's matcher, and its room for a reverse strand.
pub struct StrandSeeker<'a, 'p> {
    pub strands: Strands,
    pub searcher: &'a mut Searcher<'p>,
    pub reverse: &'a mut Vec<u8>,
}

impl StrandSeeker<'_, '_> {
    /// Calls `search` with each strand, and with whether it is the reverse one.
    fn each(&mut self, letters: &[u8], mut search: impl FnMut(&mut Searcher, &[u8], bool)) {
        search(self.searcher, letters, false);
        if self.strands.both {
            let reverse = reverse_complement(self.searcher.info().config.isa, letters, self.reverse);
            search(self.searcher, reverse, true);
        }
    }

    /// The hits of whole records, each with the index of its entry, in order.
    pub fn in_records(&mut self, letters: &[u8], entries: &[Entry]) -> Vec<(usize, SequenceHit)> {
        let (Some(first), Some(last)) = (entries.first(), entries.last()) else { return Vec::new() };
        let (base, end, mut hits) = (first.letters.start, last.letters.end, Vec::new());
        let strands = self.strands;
        self.each(&letters[base..end], |searcher, strand, is_reverse| {
            let mut findings = Findings::default();
            searcher.find(Haystack::of(strand), usize::MAX, &mut findings);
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
                hits.extend(strands.hits(record, is_reverse, &findings, found).map(|hit| (index, hit)));
            }
        });
        hits.sort_by_key(|(index, hit)| (*index, strands.order(hit)));
        hits
    }
}

impl<S: AsRef<[u8]> + ?Sized> Seeker<S> for StrandSeeker<'_, '_> {
    type Hit = SequenceHit;

    fn within(&mut self, letters: &S, range: Range<usize>) -> Vec<SequenceHit> {
        let (strands, mut hits) = (self.strands, Vec::new());
        self.each(letters.as_ref(), |searcher, strand, is_reverse| {
            let mut findings = Findings::default();
            let range = if is_reverse { strand.len() - range.end..strand.len() - range.start } else { range.clone() };
            searcher.find_within(Haystack::of(strand), range, &mut findings);
            hits.extend(findings.records.iter().flat_map(|found| strands.hits(strand, is_reverse, &findings, found)));
        });
        hits.sort_by_key(|hit| strands.order(hit));
        hits
    }

    fn is_quiet(&mut self, letters: &S, at: usize, context: usize) -> bool {
        let mut is_quiet = true;
        self.each(&letters.as_ref()[at - 2 * context..at + 2 * context], |searcher, strand, _| {
            is_quiet &= stitch::is_quiet(searcher, Haystack::of(strand), 2 * context, context);
        });
        is_quiet
    }
}

impl Strands {
    fn order(self, hit: &SequenceHit) -> (u64, u64, u32) {
        match self.want {
            Want::Overlapping | Want::Patterns => (hit.end, hit.branch.into(), hit.is_reverse.into()),
            _ => (hit.start, hit.end, hit.is_reverse.into()),
        }
    }

    /// A record without spans gives one empty hit, which carries its cost.
    fn hits<'a>(
        self,
        record: &'a [u8],
        is_reverse: bool,
        findings: &'a Findings,
        found: &'a Found,
    ) -> impl Iterator<Item = SequenceHit> + 'a {
        let spans = findings.spans_of(found);
        let cost = if found.is_undecided { UNDECIDED } else { found.cost };
        let has_own_cost = spans.iter().all(|span| span.cost > cost);
        let bare = has_own_cost.then_some(SequenceHit { start: 0, end: 0, cost, branch: 0, is_reverse, excerpt: None });
        let hit = move |(index, span): (usize, &crate::span::Span)| {
            let (start, end) =
                if is_reverse { (record.len() - span.end, record.len() - span.start) } else { (span.start, span.end) };
            let excerpt = self.keeps_letters.then(|| {
                let first = span.start.saturating_sub(Excerpt::FLANK);
                let local = |range: &Range<usize>| range.start - first..range.end - first;
                let wrong = findings
                    .alignments_of(found)
                    .get(index)
                    .into_iter()
                    .flat_map(|alignment| alignment.wrong.iter().map(local));
                let letters = record[first..record.len().min(span.end + Excerpt::FLANK)].to_vec();
                Box::new(Excerpt { letters, span: local(&span.range()), wrong: wrong.collect() })
            });
            SequenceHit {
                start: start as u64,
                end: end as u64,
                cost: span.cost,
                branch: span.branch,
                is_reverse,
                excerpt,
            }
        };
        bare.into_iter().chain(spans.iter().enumerate().map(hit))
    }
}
