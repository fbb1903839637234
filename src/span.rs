//! What a search finds.

use std::ops::Range;

use crate::pattern::{Cost, Edit, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub cost: Cost,
    /// The index of the query's branch. Verifiers leave it at zero.
    pub branch: u32,
}

impl Span {
    pub fn new(range: Range<usize>, cost: Cost) -> Self {
        Self { start: range.start, end: range.end, cost, branch: 0 }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn moved_to(self, range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end, ..self }
    }

    /// Its place in the reverse of a sequence of this length. If it passes the end of a circle, it does so there too.
    pub fn mirrored(self, length: usize) -> Self {
        let last = if self.end > length { 2 * length } else { length };
        self.moved_to(last - self.end..last - self.start)
    }
}

/// One way in which a span matches.
#[derive(Clone, Debug, Default)]
pub struct Alignment {
    /// In order, each with the symbols that it makes wrong. A deletion has none, only a place.
    pub errors: Vec<(Edit, Range<usize>)>,
    pub captures: Vec<(Slot, Range<usize>)>,
}

impl Alignment {
    /// The symbols that were substituted, inserted or swapped.
    pub fn wrong(&self) -> impl Iterator<Item = Range<usize>> {
        self.errors.iter().filter(|error| error.0 != Edit::Deletion).map(|error| error.1.clone())
    }

    pub fn capture(&self, slot: Slot) -> Option<Range<usize>> {
        self.captures.iter().find(|capture| capture.0 == slot).map(|capture| capture.1.clone())
    }

    /// Moves all its ranges.
    pub fn relocate(&mut self, place: impl Fn(Range<usize>) -> Range<usize>) {
        for range in self
            .errors
            .iter_mut()
            .map(|error| &mut error.1)
            .chain(self.captures.iter_mut().map(|capture| &mut capture.1))
        {
            *range = place(range.clone());
        }
    }
}

/// Keeps, for each end and pattern, the cheapest and then longest of the spans from `earlier` on.
pub fn by_end(spans: &mut Vec<Span>, earlier: usize, pattern: impl Fn(&Span) -> usize) {
    spans[earlier..].sort_by_key(|span| (span.end, pattern(span), span.cost, span.start));
    dedup_from(spans, earlier, |span| (span.end, pattern(span)));
}

/// Keeps the first of each run of spans with the same key, from `earlier` on.
pub fn dedup_from<K: PartialEq>(spans: &mut Vec<Span>, earlier: usize, key: impl Fn(&Span) -> K) {
    let mut kept = earlier;
    for index in earlier..spans.len() {
        if kept == earlier || key(&spans[kept - 1]) != key(&spans[index]) {
            spans[kept] = spans[index];
            kept += 1;
        }
    }
    spans.truncate(kept);
}

/// The window that holds whole every span of up to `max_len` symbols that touches `range`, as far as `bounds` go.
#[inline]
pub fn widen(range: Range<usize>, max_len: usize, bounds: Range<usize>) -> Range<usize> {
    range.start.saturating_sub(max_len).max(bounds.start)..range.end.saturating_add(max_len).min(bounds.end)
}
