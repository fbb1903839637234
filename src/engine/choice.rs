//! Picks the spans to show. Every engine's output goes through here, so they all show the same ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Span;
use super::verify::GaveUp;

/// Takes the cheapest span, among equals the leftmost, then the longest, then the earliest branch; drops all that
/// overlap it; and repeats. `starts` adds, for each start and branch, the best span that lies inside a stretch.
pub fn cheapest_first(
    whole: Range<usize>,
    mut starts: impl FnMut(Range<usize>, &mut Vec<Span>) -> Result<(), GaveUp>,
    candidates: &mut Vec<Span>,
    chosen: &mut Vec<Span>,
) -> Result<(), GaveUp> {
    let (earlier, mut pending, mut next) = (chosen.len(), Vec::new(), Some(whole));
    while let Some(stretch) = next.take().or_else(|| pending.pop()) {
        candidates.clear();
        starts(stretch.clone(), candidates)?;
        let Some(lowest) = candidates.iter().map(|span| span.cost).min() else { continue };
        candidates.sort_by_key(|span| (span.start, Reverse(span.end), span.branch));
        // A dearer span that is cut off by a chosen one may leave a shorter one, so those stretches are searched again.
        let (mut free_from, mut dearer_from) = (stretch.start, None);
        for span in candidates.iter() {
            if span.start >= free_from && span.cost == lowest {
                pending.extend(dearer_from.take().filter(|&start| start < span.start).map(|start| start..span.start));
                chosen.push(*span);
                free_from = span.end;
            } else if span.start >= free_from {
                dearer_from.get_or_insert(span.start);
            }
        }
        next = dearer_from.map(|start| start..stretch.end);
    }
    chosen[earlier..].sort_by_key(|span| span.start);
    Ok(())
}

/// The spans of a plain search, from left to right. `next(source, from)` gives the source's first span from there.
/// Of those with the same start, the longest wins if `longest` is set, and otherwise the earliest source.
pub fn leftmost(
    sources: usize,
    longest: bool,
    mut next: impl FnMut(usize, usize) -> Result<Option<Range<usize>>, GaveUp>,
    mut choose: impl FnMut(usize, Range<usize>),
) -> Result<(), GaveUp> {
    let mut free_from = 0;
    if sources == 1 {
        while let Some(span) = next(0, free_from)? {
            free_from = span.end;
            choose(0, span);
        }
        return Ok(());
    }
    let entry = |source: usize, span: Range<usize>| {
        Reverse((span.start, Reverse(longest.then_some(span.end)), source, span.end))
    };
    let mut queue = BinaryHeap::new();
    for source in 0..sources {
        queue.extend(next(source, 0)?.map(|span| entry(source, span)));
    }
    while let Some(Reverse((start, _, source, end))) = queue.pop() {
        if start >= free_from {
            free_from = end;
            choose(source, start..end);
        }
        queue.extend(next(source, free_from)?.map(|span| entry(source, span)));
    }
    Ok(())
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
