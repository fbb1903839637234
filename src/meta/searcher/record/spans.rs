//! Picks the spans of one record.

use std::ops::Range;

use super::{Record, RecordVerifier, SECTION, Window, section};
use crate::meta::Want;
use crate::meta::chain::GaveUp;
use crate::meta::choice;
use crate::pattern::Cost;
use crate::span::{self, Span};
use crate::verify::SearchKind;

/// From this length, a stretch is first asked whether it has any span, which takes far less than listing its ends.
const LONG_STRETCH: usize = 128;

impl RecordVerifier<'_> {
    /// Gives the lowest cost, if the record matches.
    pub(super) fn spans(&mut self, record: Record, spans: &mut Vec<Span>) -> Result<Option<Cost>, GaveUp> {
        let earlier = spans.len();
        if self.needs.want == Want::Overlapping {
            self.list_ends(record, spans)?;
        } else {
            self.windows.sort_by_key(|window| window.range.start);
            let mut first = 0;
            while first < self.windows.len() {
                // Spans compete only with those of the windows that overlap theirs.
                let (mut end, mut last) = (self.windows[first].range.end, first + 1);
                while let Some(window) = self.windows.get(last).filter(|window| window.range.start < end) {
                    (end, last) = (end.max(window.range.end), last + 1);
                }
                self.choose_by_section(record, first..last, end, spans)?;
                first = last;
            }
        }
        if let Some(least) = self.needs.min_cost.filter(|&least| least > 0) {
            spans.extract_if(earlier.., |span| span.cost < least).for_each(drop);
            return Ok(spans[earlier..].iter().map(|span| span.cost).min());
        }
        if self.needs.empty_spans {
            self.add_empty_spans(record, earlier, spans);
        }
        let lowest = spans[earlier..].iter().map(|span| span.cost).min();
        let empty = if lowest == Some(0) { None } else { self.lowest_cost(record, SearchKind::Cheapest, true)? };
        Ok(lowest.into_iter().chain(empty).min())
    }

    /// Adds the best span for each end and pattern.
    fn list_ends(&mut self, record: Record, spans: &mut Vec<Span>) -> Result<(), GaveUp> {
        let (info, earlier) = (self.sweeper.info, spans.len());
        for &Window { branch, ref range } in &self.windows {
            let (max_len, mut listed) = (info.max_len(branch), range.start);
            while listed < range.end {
                let (end, _) = section(listed, range.end, max_len);
                self.candidates.clear();
                let seen = span::widen(listed..end, max_len, range.start..end);
                if seen.len() < LONG_STRETCH
                    || self.sweeper.matches(record, branch, seen.clone(), &mut self.candidates)?
                {
                    self.sweeper.sweep(record, branch, seen, SearchKind::Ends, &mut self.candidates)?;
                }
                spans.extend(self.candidates.iter().filter(|span| span.end > listed));
                listed = end;
            }
        }
        if !spans[earlier..].is_sorted_by(|first, next| first.end < next.end) {
            span::by_end(spans, earlier, |span| info.query.branches[span.branch as usize].pattern);
        }
        Ok(())
    }

    /// Picks the spans of some windows that overlap each other, and lie before `end`.
    fn choose_by_section(
        &mut self,
        record: Record,
        mut windows: Range<usize>,
        end: usize,
        spans: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let (info, mut start) = (self.sweeper.info, self.windows[windows.start].range.start);
        let long = self.windows[windows.clone()].iter().take_while(|_| end - start > SECTION);
        let max_len = long.map(|window| info.max_len(window.branch)).max().unwrap_or(0);
        let mut horizon = max_len;
        self.touching.clear();
        while start < end {
            let (_, seen) = section(start, end, horizon);
            let reached = self.windows[windows.clone()].partition_point(|window| window.range.start < seen);
            self.touching.retain(|window| window.range.end > start);
            self.touching.extend_from_slice(&self.windows[windows.start..windows.start + reached]);
            windows.start += reached;
            let earlier = spans.len();
            self.choose(record, start..seen, spans)?;
            if seen == end {
                break;
            }
            let (kept, next) = choice::settled(&spans[earlier..], start..seen, max_len);
            spans.truncate(earlier + kept);
            // Where each span is cheaper than the last, little is settled until a section holds them all.
            if next - start < (seen - start) / 2 {
                horizon = horizon.max((seen - start) / 4);
            }
            start = next;
        }
        Ok(())
    }

    /// Picks the spans within `whole`, from the windows that touch it.
    fn choose(&mut self, record: Record, whole: Range<usize>, spans: &mut Vec<Span>) -> Result<(), GaveUp> {
        let Self { sweeper, candidates, listed, touching: windows, .. } = self;
        let (info, verifiers) = (sweeper.info, sweeper.verifiers);
        let within = |window: &Window, stretch: &Range<usize>| {
            window.range.start.max(stretch.start)..window.range.end.min(stretch.end)
        };
        let finds_first = |window: &Window| verifiers.chain(window.branch).finds_first;
        if info.query.is_exact {
            windows.sort_by_key(|window| window.branch);
        }
        candidates.clear();
        listed.clear();
        for window in windows.iter() {
            let earlier = candidates.len();
            if !within(window, &whole).is_empty() && !finds_first(window) {
                sweeper.sweep(record, window.branch, within(window, &whole), SearchKind::Starts, candidates)?;
                candidates[earlier..].sort_by_key(|span| span.start);
            }
            listed.push(earlier..candidates.len());
        }
        if candidates.is_sorted_by(|left, right| left.end <= right.start) && !windows.iter().any(finds_first) {
            spans.append(candidates);
            return Ok(());
        }
        if !info.query.is_exact {
            let starts = |stretch: Range<usize>, out: &mut Vec<Span>| {
                let touched = windows.iter().take_while(|window| window.range.start < stretch.end);
                touched.filter(|window| !within(window, &stretch).is_empty()).try_for_each(|window| {
                    sweeper.sweep(record, window.branch, within(window, &stretch), SearchKind::Starts, out)
                })
            };
            return choice::cheapest_first(starts, candidates, spans);
        }
        let next = |source: usize, from: usize| {
            let window = &windows[source];
            if !finds_first(window) {
                let first = listed[source].find(|&index| candidates[index].start >= from);
                return Ok(first.map(|index| candidates[index].range()));
            }
            let (rest, earlier) = (within(window, &(from.max(whole.start)..whole.end)), candidates.len());
            if !rest.is_empty() {
                sweeper.sweep(record, window.branch, rest, SearchKind::First, candidates)?;
            }
            Ok(candidates.drain(earlier..).next().map(|span| span.range()))
        };
        let keep = |source: usize, range: Range<usize>| {
            spans.push(Span { branch: windows[source].branch, ..Span::new(range, 0) })
        };
        choice::leftmost(windows.len(), !info.query.prefers_first(), next, keep)
    }

    /// Adds each empty match that no span from `earlier` on touches.
    fn add_empty_spans(&mut self, record: Record, earlier: usize, spans: &mut Vec<Span>) {
        let (info, known) = (self.sweeper.info, spans.len());
        for index in 0..self.windows.len() {
            let Window { branch, range } = self.windows[index].clone();
            for at in (range.start..=range.end).take_while(|_| info.may_be_empty(branch)) {
                let next = earlier + spans[earlier..known].partition_point(|span| span.end < at);
                if spans[..known].get(next).is_none_or(|span| span.start > at) && self.matches(record, branch, at..at) {
                    spans.push(Span { branch, ..Span::new(at..at, 0) });
                }
            }
        }
        spans[earlier..].sort_by_key(|span| (span.start, span.branch));
        span::dedup_from(spans, earlier, |span| span.start);
    }
}
