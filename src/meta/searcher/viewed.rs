//! Searches a text in the query's view, and gives what is found its place in the original.

use std::ops::Range;

use super::{Findings, Found, Haystack, Searcher};
use crate::text;
use crate::text::view::Viewed;

/// Lines are viewed in blocks of about this size, so that the search finds them in the cache, and a change costs the
/// copying of no more than one.
const BLOCK: usize = 1 << 17;

impl Searcher<'_> {
    /// Lends the view of a text to a search.
    pub(super) fn with_view<T>(&mut self, original: &[u8], search: impl FnOnce(&mut Self, Viewed) -> T) -> T {
        let mut cache = std::mem::take(&mut self.scan.view);
        let result = search(self, self.info.query.view.read(self.info.config.isa, original, &mut cache));
        self.scan.view = cache;
        result
    }

    /// Adds the lines that match. It may stop once there are `enough`.
    pub(super) fn find_viewed_lines(&mut self, original: &[u8], barrier: u8, enough: usize, findings: &mut Findings) {
        for block in text::blocks(original, BLOCK, barrier) {
            let (earlier, lines) = (findings.records.len(), &original[block.clone()]);
            if earlier >= enough {
                break;
            }
            self.with_view(lines, |searcher, viewed| {
                let (text, earlier_spans) = (viewed.text(), findings.spans.len());
                searcher.find_lines(Haystack::of(text), searcher.seams_of(&viewed), barrier, enough, findings);
                // Nothing is left of a last line that had no terminator, and only characters that the view drops.
                if lines.last() != Some(&barrier) && text.last().is_none_or(|&last| last == barrier) {
                    let before = findings.records.len();
                    searcher.find_lines(Haystack::of(&[barrier]), None, barrier, enough, findings);
                    findings.records[before..].iter_mut().for_each(|found| found.range = text.len()..text.len());
                }
                searcher.restore(viewed, (earlier, earlier_spans), findings);
            });
            for found in &mut findings.records[earlier..] {
                found.range = block.start + found.range.start..block.start + found.range.end;
            }
        }
    }

    /// The view, if the edges of words have to be judged by what it has dropped.
    pub(super) fn seams_of<'v>(&self, viewed: &'v Viewed<'v>) -> Option<&'v Viewed<'v>> {
        let options = &self.info.query.options;
        let is_needed = !options.edges.are_assertions() && !options.leniency.ignored_chars.is_empty();
        is_needed.then_some(viewed)
    }

    /// Moves what has been found since there were so many records and spans from the view to the original.
    pub(super) fn restore(&self, viewed: Viewed, (records, spans): (usize, usize), findings: &mut Findings) {
        let mut kept = spans;
        for index in records..findings.records.len() {
            let Found { range, spans, .. } = findings.records[index].clone();
            let record = viewed.record(range.clone());
            findings.move_spans(spans.clone(), |span| {
                let span = viewed.span(range.start + span.start..range.start + span.end);
                span.start - record.start..span.end - record.start
            });
            let first = kept;
            kept = keep_apart(findings, spans, first, self.verifier.needs.takes_each_pattern());
            (findings.records[index].range, findings.records[index].spans) = (record, first..kept);
        }
        findings.spans.truncate(kept);
        findings.alignments.truncate(kept);
    }
}

/// Two spans can meet inside a character such as `ﬁ`, which then goes to the first. Moves those that are left of one
/// record's `spans` to `first` and on, and tells where they end.
fn keep_apart(findings: &mut Findings, spans: Range<usize>, first: usize, may_overlap: bool) -> usize {
    let mut kept = first;
    for index in spans {
        let mut span = findings.spans[index];
        match findings.spans[first..kept].last() {
            Some(last) if may_overlap && *last == span => continue,
            Some(last) if !may_overlap && span.start < last.end && span.end <= last.end => continue,
            Some(last) if !may_overlap => span.start = span.start.max(last.end),
            _ => {}
        }
        findings.spans[kept] = span;
        if let Some(alignment) = findings.alignments.get_mut(index) {
            let mut free = span.start;
            for (_, wrong) in &mut alignment.errors {
                *wrong = wrong.start.clamp(free, span.end)..wrong.end.clamp(free, span.end);
                free = wrong.end;
            }
            findings.alignments.swap(kept, index);
        }
        kept += 1;
    }
    kept
}
