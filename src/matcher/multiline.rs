//! Searches a whole text as one record, and then gives the spans back to the lines that they touch.

use std::ops::Range;

use super::referee::Record;
use super::sifter::Form;
use super::{Findings, Found, Matcher, Want};
use crate::plan::View;
use crate::text::{self, Symbols};

impl Matcher<'_> {
    /// Each record found is a run of lines that spans hold together.
    pub(super) fn find_across_lines(&mut self, text: &[u8], findings: &mut Findings) {
        self.sifter.sift(self.plan, text, None);
        let is_squeezed = self.sifter.form == Form::Squeezed;
        let is_decoded = is_squeezed || self.plan.view == View::Raw && !text.is_ascii();
        if is_decoded {
            self.decoded[0].read(text);
        }
        let decoded = &self.decoded[0];
        let index = |offset: usize| if is_decoded { decoded.index(offset) } else { offset };
        let record = Record::alike(if is_decoded { Symbols::Chars(decoded) } else { Symbols::Bytes(text) });
        for hit in &self.sifter.hits.list {
            let positions = if is_squeezed { hit.first..hit.last } else { index(hit.first)..index(hit.last) };
            self.referee.add_window(hit.branch, positions, 0..record.whole.len());
        }
        self.referee.judge(record, 0..text.len(), findings);
        if self.referee.needs.want == Want::Patterns || findings.records.last().is_none_or(|whole| whole.is_undecided) {
            return;
        }
        findings.records.clear();
        let terminator = self.plan.query.options.terminator;
        gather_by_line(text, terminator, findings);
        // An empty match has no span, but it selects its line.
        let branches = 0..self.plan.query.branches.len() as u32;
        let nullable: Vec<u32> = branches
            .filter(|&branch| self.plan.may_be_empty(branch) && self.referee.needs.min_cost.is_none())
            .collect();
        let (spanned, mut start) = (findings.records.len(), 0);
        while start < text.len() && !nullable.is_empty() {
            let line = start..text::line_end(text, start, terminator);
            let next = findings.records[..spanned].partition_point(|found| found.range.end < start);
            let is_spanned = findings.records[..spanned].get(next).is_some_and(|found| found.range.start <= start);
            if !is_spanned
                && nullable
                    .iter()
                    .any(|&branch| self.referee.matches(record, branch, index(line.start)..index(line.end)))
            {
                findings.push_selected(line.clone());
            }
            start = line.end + 1;
        }
        findings.records.sort_by_key(|found| found.range.start);
    }
}

fn gather_by_line(text: &[u8], terminator: u8, findings: &mut Findings) {
    let Findings { records, spans, alignments } = findings;
    for (index, span) in spans.iter().enumerate() {
        let mut found =
            Found { range: span.start..span.end - 1, cost: span.cost, spans: index..index + 1, is_undecided: false };
        while let Some(earlier) = records.pop_if(|earlier| earlier.range.end >= found.range.start) {
            found.range = earlier.range.start.min(found.range.start)..earlier.range.end.max(found.range.end);
            (found.cost, found.spans.start) = (found.cost.min(earlier.cost), earlier.spans.start);
        }
        found.range =
            text::line_start(text, found.range.start, terminator)..text::line_end(text, found.range.end, terminator);
        records.push(found);
    }
    for found in records.iter() {
        let local = |range: &Range<usize>| {
            range.start.saturating_sub(found.range.start)..range.end.saturating_sub(found.range.start)
        };
        spans[found.spans.clone()].iter_mut().for_each(|span| *span = span.moved_to(local(&span.range())));
        for alignment in alignments.get_mut(found.spans.clone()).unwrap_or_default() {
            let ranges = alignment.wrong.iter_mut().chain(alignment.captures.iter_mut().map(|capture| &mut capture.1));
            ranges.for_each(|range| *range = local(range));
        }
    }
}
