//! Searches a whole text as one record, and then gives the spans back to the lines that they touch.

use std::borrow::Cow;
use std::ops::Range;

use bstr::ByteSlice;

use super::record::Record;
use super::{Findings, Found, Searcher, Want};
use crate::meta::QueryInfo;
use crate::text::{self, Text};

/// A text with each CRLF as one LF, so that it is one symbol.
struct Joined<'a> {
    text: Cow<'a, [u8]>,
    /// The offsets in `text` of the line feeds that had a CR.
    feeds: Vec<usize>,
}

impl<'a> Joined<'a> {
    #[inline]
    fn new(info: &QueryInfo, original: &'a [u8]) -> Self {
        let joins = info.query.options.terminator == b'\n' && !info.sees_carriage_returns();
        if !joins || memchr::memchr(b'\r', original).is_none() {
            return Self { text: original.into(), feeds: Vec::new() };
        }
        let returns = memchr::memmem::find_iter(original, b"\r\n");
        let feeds = returns.enumerate().map(|(earlier, at)| at - earlier).collect();
        Self { text: original.replace("\r\n", "\n").into(), feeds }
    }

    fn original(&self, range: Range<usize>) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|at| at + self.feeds.partition_point(|&feed| feed < at));
        start..end
    }
}

impl Searcher<'_> {
    /// Adds one record for the whole text, if it matches. `findings` must be empty.
    pub fn find_in_text(&mut self, original: &[u8], findings: &mut Findings) {
        self.decide_text(&Joined::new(self.info, original), findings);
    }

    /// Searches the joined text as one record, and gives that if it had any candidate.
    fn decide_text<'t>(&mut self, joined: &'t Joined, findings: &mut Findings) -> Option<Record<'t>> {
        let (bytes, scanner) = (&joined.text[..], &mut self.scan.scanner);
        scanner.scan_block(self.strategy, bytes, None);
        let record = (!scanner.candidates.list.is_empty()).then(|| {
            let text = Text { bytes, is_wide: scanner.may_be_wide() && !bytes.is_ascii() };
            Record { text, values: None, has_carriage_return: false }
        });
        if let Some(record) = record {
            for candidate in &scanner.candidates.list {
                let range = scanner.offset(candidate.first)..scanner.offset(candidate.last);
                self.verifier.add_candidate(candidate.branch, range);
            }
            self.verifier.decide(record, 0..bytes.len(), joined.original(0..bytes.len()), findings);
            findings.move_spans(0..findings.spans.len(), |range| joined.original(range));
        }
        scanner.stop_clock();
        record
    }

    /// Each record found is a run of lines that spans hold together.
    pub(super) fn find_across_lines(&mut self, original: &[u8], findings: &mut Findings) {
        let (terminator, needs) = (self.info.query.options.terminator, self.verifier.needs);
        let joined = Joined::new(self.info, original);
        let Some(record) = self.decide_text(&joined, findings) else { return };
        if needs.want == Want::Patterns || findings.records.last().is_none_or(|whole| whole.is_undecided) {
            return;
        }
        let text = record.text.bytes;
        findings.records.clear();
        gather_by_line(original, terminator, needs.replaces, findings);
        // An empty match has no span, but it selects its line.
        let branches = 0..self.info.query.branches.len() as u32;
        let nullable: Vec<u32> =
            branches.filter(|&branch| self.info.may_be_empty(branch) && needs.min_cost.is_none()).collect();
        let (spanned, mut start) = (findings.records.len(), 0);
        while start < text.len() && !nullable.is_empty() {
            let line = start..text::line_end(text, start, terminator);
            let place = text::line_around(original, joined.original(line.clone()).start, terminator);
            let next = findings.records[..spanned].partition_point(|found| found.range.end < place.start);
            let is_spanned =
                findings.records[..spanned].get(next).is_some_and(|found| found.range.start <= place.start);
            if !is_spanned && nullable.iter().any(|&branch| self.verifier.matches(record, branch, line.clone())) {
                findings.push_selected(place);
            }
            start = line.end + 1;
        }
        findings.records.sort_by_key(|found| found.range.start);
    }
}

impl Findings {
    /// Makes the runs of lines anew, after some of the spans that held them together have been dropped.
    pub fn regroup_by_line(&mut self, text: &[u8], terminator: u8, replaces: bool) {
        if self.records.iter().any(|found| found.is_undecided) {
            return;
        }
        for Found { range: Range { start, .. }, spans, .. } in std::mem::take(&mut self.records) {
            self.move_spans(spans, |range| start + range.start..start + range.end);
        }
        gather_by_line(text, terminator, replaces, self);
    }
}

/// With `replaces`, a span that takes a line's ending joins the next line to it, if that has a span too.
fn gather_by_line(text: &[u8], terminator: u8, replaces: bool, findings: &mut Findings) {
    let Findings { records, spans, .. } = findings;
    for (index, span) in spans.iter().enumerate() {
        let mut found =
            Found { range: span.start..span.end - 1, cost: span.cost, spans: index..index + 1, is_undecided: false };
        let follows = |earlier: &Found| {
            let end = spans[earlier.spans.end - 1].end;
            replaces && end > earlier.range.end && text::line_end(text, end, terminator) >= span.start
        };
        while let Some(earlier) = records.pop_if(|earlier| earlier.range.end >= found.range.start || follows(earlier)) {
            found.range = earlier.range.start.min(found.range.start)..earlier.range.end.max(found.range.end);
            (found.cost, found.spans.start) = (found.cost.min(earlier.cost), earlier.spans.start);
        }
        found.range =
            text::line_start(text, found.range.start, terminator)..text::line_end(text, found.range.end, terminator);
        records.push(found);
    }
    for index in 0..findings.records.len() {
        let Found { range: Range { start, .. }, spans, .. } = findings.records[index].clone();
        findings.move_spans(spans, |range| range.start.saturating_sub(start)..range.end.saturating_sub(start));
    }
}
