//! Searches a whole text as one record, and then gives the spans back to the lines that they touch.

use std::ops::Range;

use super::record::{Record, Seams};
use super::{Findings, Found, Searcher, Want};
use crate::text::view::Viewed;
use crate::text::{self, Text};

impl Searcher<'_> {
    /// Adds one record for the whole text, if it matches. `findings` must be empty.
    pub fn find_in_text(&mut self, original: &[u8], findings: &mut Findings) {
        self.with_view(original, |searcher, viewed| {
            searcher.decide_text(&viewed, findings);
        });
    }

    /// Searches the view of a text as one record, and gives that if it had any candidate.
    fn decide_text<'t>(&mut self, viewed: &'t Viewed<'t>, findings: &mut Findings) -> Option<Record<'t>> {
        let seams = self.seams_of(viewed).map(|viewed| Seams { viewed, start: 0 });
        let (bytes, scanner) = (viewed.text(), &mut self.scan.scanner);
        scanner.scan_block(self.strategy, bytes, None);
        let record = (!scanner.candidates.list.is_empty()).then(|| {
            let text = Text { bytes, is_wide: scanner.may_be_wide() && !bytes.is_ascii() };
            Record { text, values: None, has_carriage_return: false, seams }
        });
        if let Some(record) = record {
            for candidate in &scanner.candidates.list {
                let range = scanner.offset(candidate.first)..scanner.offset(candidate.last);
                self.verifier.add_candidate(candidate.branch, range);
            }
            self.verifier.decide(record, 0..bytes.len(), 0..bytes.len(), findings);
        }
        scanner.stop_clock();
        self.restore(*viewed, (0, 0), findings);
        record
    }

    /// Each record found is a run of lines that spans hold together.
    pub(super) fn find_across_lines(&mut self, viewed: Viewed, findings: &mut Findings) {
        let (terminator, needs) = (self.info.query.options.terminator, self.verifier.needs);
        let Some(record) = self.decide_text(&viewed, findings) else { return };
        if needs.want == Want::Patterns || findings.records.last().is_none_or(|whole| whole.is_undecided) {
            return;
        }
        let original = viewed.original();
        findings.records.clear();
        gather_by_line(original, terminator, needs.replaces, findings);
        // An empty match has no span, but it selects its line.
        let branches = 0..self.info.query.branches.len() as u32;
        let nullable: Vec<u32> =
            branches.filter(|&branch| self.info.may_be_empty(branch) && needs.min_cost.is_none()).collect();
        let (spanned, mut start) = (findings.records.len(), 0);
        while start < original.len() && !nullable.is_empty() {
            let place = start..text::line_end(original, start, terminator);
            let line = viewed.offset_of(place.start)..viewed.offset_of(place.end);
            let next = findings.records[..spanned].partition_point(|found| found.range.end < place.start);
            let is_spanned =
                findings.records[..spanned].get(next).is_some_and(|found| found.range.start <= place.start);
            start = place.end + 1;
            if !is_spanned && nullable.iter().any(|&branch| self.verifier.matches(record, branch, line.clone())) {
                findings.push_selected(place);
            }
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
        let mut found = Found {
            range: span.start..span.end.saturating_sub(1).max(span.start),
            cost: span.cost,
            spans: index..index + 1,
            is_undecided: false,
        };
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
