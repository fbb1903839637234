//! Picks the spans of one record.

use std::ops::Range;

use super::RecordVerifier;
use super::sweeper::Sweeper;
use super::symbols::Record;
use super::ties;
use super::windows::{SECTION, Window, section};
use crate::meta::Want;
use crate::meta::chain::GaveUp;
use crate::meta::choice::{self, Offers};
use crate::meta::extent::Extent;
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
            self.choose_all(record, spans)?;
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

    /// Adds the spans to show, in order of their starts.
    fn choose_all(&mut self, record: Record, spans: &mut Vec<Span>) -> Result<(), GaveUp> {
        let (query, apart, earlier) = (&self.sweeper.info.query, self.needs.patterns_apart, spans.len());
        let party = |window: &Window| if apart { query.branches[window.branch as usize].pattern } else { 0 };
        self.windows.sort_by_key(|window| (party(window), window.range.start));
        let mut first = 0;
        while first < self.windows.len() {
            // Spans compete only with those of the windows that overlap theirs.
            let (own, mut end, mut last) = (party(&self.windows[first]), self.windows[first].range.end, first + 1);
            while let Some(window) = self.windows.get(last).filter(|next| next.range.start < end && party(next) == own)
            {
                (end, last) = (end.max(window.range.end), last + 1);
            }
            self.choose_by_section(record, first..last, end, spans)?;
            first = last;
        }
        if apart {
            spans[earlier..].sort_by_key(|span| span.start);
        }
        if ties::ranks_words(query) {
            spans[earlier..].iter_mut().for_each(|span| span.cost = ties::cost_of_rank(span.cost));
        }
        Ok(())
    }

    /// Adds the best span for each end and pattern.
    fn list_ends(&mut self, record: Record, spans: &mut Vec<Span>) -> Result<(), GaveUp> {
        let (info, earlier) = (self.sweeper.info, spans.len());
        for &Window { branch, ref range } in &self.windows {
            let (extent, mut listed) = (info.extent(branch), range.start);
            while listed < range.end {
                let end = record.text.ceiling(section(record.text, extent, listed..range.end, SECTION).0);
                self.offers.clear();
                let seen = extent.before(record.text, listed, range.start)..end;
                if seen.len() < LONG_STRETCH || self.sweeper.matches(record, branch, seen.clone(), &mut self.offers)? {
                    self.sweeper.sweep(record, branch, seen, SearchKind::Ends, &mut self.offers)?;
                }
                spans.extend(self.offers.iter().filter(|span| span.end > listed));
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
        let (mut extent, mut size) = (Extent::default(), SECTION);
        if end - start > SECTION {
            self.windows[windows.clone()].iter().for_each(|window| extent.cover(info.extent(window.branch)));
        }
        self.touching.clear();
        while start < end {
            let (_, seen) = section(record.text, &extent, start..end, size);
            let reached = self.windows[windows.clone()].partition_point(|window| window.range.start < seen);
            self.touching.retain(|window| window.range.end > start);
            self.touching.extend_from_slice(&self.windows[windows.start..windows.start + reached]);
            windows.start += reached;
            let earlier = spans.len();
            self.choose(record, start..seen, spans)?;
            if seen == end {
                break;
            }
            let (kept, next) =
                choice::settled(&spans[earlier..], start..seen, |at| extent.before(record.text, at, start));
            spans.truncate(earlier + kept);
            // Where each span is cheaper than the last, little is settled until a section holds them all.
            if next - start < (seen - start) / 2 {
                size = 2 * (seen - start);
            }
            start = next;
        }
        Ok(())
    }

    /// Picks the spans within `whole`, from the windows that touch it.
    fn choose(&mut self, record: Record, whole: Range<usize>, spans: &mut Vec<Span>) -> Result<(), GaveUp> {
        let Self { sweeper, offers, listed, touching: windows, .. } = self;
        let (info, verifiers) = (sweeper.info, sweeper.verifiers);
        let finds_first = |window: &Window| verifiers.chain(window.branch).finds_first;
        if info.query.is_exact {
            windows.sort_by_key(|window| window.branch);
        }
        if record.text.is_wide {
            sweeper.prepare(record, whole.clone());
        }
        offers.clear();
        listed.clear();
        for window in windows.iter() {
            let earlier = offers.len();
            if !within(window, &whole).is_empty() && !finds_first(window) {
                sweeper.ranked_starts(record, window.branch, within(window, &whole), windows.len() == 1, offers)?;
                offers[earlier..].sort_by_key(|span| span.start);
            }
            listed.push(earlier..offers.len());
        }
        let needs_more = |window: &Window| finds_first(window) || !info.query.is_exact && info.is_lazy(window.branch);
        if offers.is_sorted_by(|left, right| left.end <= right.start) && !windows.iter().any(needs_more) {
            spans.append(offers);
            return Ok(());
        }
        if !info.query.is_exact {
            return choice::cheapest_first(&mut Rivals { sweeper, record, windows }, offers, spans);
        }
        let next = |source: usize, from: usize| {
            let window = &windows[source];
            if !finds_first(window) {
                let first = listed[source].find(|&index| offers[index].start >= from);
                return Ok(first.map(|index| offers[index].range()));
            }
            let (rest, earlier) = (within(window, &(from.max(whole.start)..whole.end)), offers.len());
            if !rest.is_empty() {
                sweeper.sweep(record, window.branch, rest, SearchKind::First, offers)?;
            }
            Ok(offers.drain(earlier..).next().map(|span| span.range()))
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

fn within(window: &Window, stretch: &Range<usize>) -> Range<usize> {
    window.range.start.max(stretch.start)..window.range.end.min(stretch.end)
}

/// The windows whose spans compete, in order of their starts.
struct Rivals<'a, 'p> {
    sweeper: &'a mut Sweeper<'p>,
    record: Record<'a>,
    windows: &'a [Window],
}

impl Offers for Rivals<'_, '_> {
    type Error = GaveUp;

    fn starts(&mut self, stretch: Range<usize>, out: &mut Vec<Span>) -> Result<(), GaveUp> {
        let touched = self.windows.iter().take_while(|window| window.range.start < stretch.end);
        for window in touched.filter(|window| !within(window, &stretch).is_empty()) {
            self.sweeper.ranked_starts(self.record, window.branch, within(window, &stretch), false, out)?;
        }
        Ok(())
    }

    fn shortened(&mut self, span: Span) -> Result<Option<Span>, GaveUp> {
        let is_lazy = self.sweeper.info.is_lazy(span.branch);
        is_lazy.then(|| self.sweeper.shortest_like(self.record, span)).transpose()
    }
}
