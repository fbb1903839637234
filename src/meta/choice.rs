//! Picks the spans to show. Every engine's output goes through here, so they all show the same ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::pattern::Cost;
use crate::span::Span;

/// Where the spans come from that [`cheapest_first`] chooses among.
pub trait Offers {
    type Error;

    /// Adds, for each start and branch, the best span that lies inside a stretch.
    fn starts(&mut self, stretch: Range<usize>, out: &mut Vec<Span>) -> Result<(), Self::Error>;

    /// If the span's pattern prefers short spans, its shortest with this start and cost.
    fn shortened(&mut self, span: Span) -> Result<Option<Span>, Self::Error>;
}

/// Takes the cheapest span, among equals the leftmost, then the longest, then the earliest branch; drops all that
/// overlap it; and repeats. `spans` has the best for each start and branch.
pub fn cheapest_first<O: Offers>(
    offers: &mut O,
    spans: &mut Vec<Span>,
    chosen: &mut Vec<Span>,
) -> Result<(), O::Error> {
    let sort = |spans: &mut [Span]| spans.sort_by_key(|span| (span.start, Reverse(span.end), span.branch));
    sort(spans);
    let (earlier, count) = (chosen.len(), spans.len());
    // Each of these runs of spans lies between two spans that have been chosen.
    let (mut pending, mut next) = (Vec::new(), Some(0..count));
    while let Some(run) = next.take().or_else(|| pending.pop()) {
        let Some(lowest) = spans[run.clone()].iter().map(|span| span.cost).min() else { continue };
        let (mut free_from, mut first_free) = (0, run.start);
        for index in run.clone() {
            let span = spans[index];
            if span.start < free_from {
                first_free = index + 1;
            } else if span.cost == lowest {
                let span = best_at_start(offers, &spans[index..run.end])?;
                // A dearer span that this one cuts off may leave a shorter one, which takes its place in the list.
                let cut = (first_free..index).find(|&dearer| spans[dearer].end > span.start).unwrap_or(index);
                let stretch = spans[cut].start..span.start;
                let kept = first_free + spans[first_free..cut].partition_point(|dearer| dearer.start < stretch.start);
                if !stretch.is_empty() {
                    offers.starts(stretch, spans)?;
                    sort(&mut spans[count..]);
                }
                let shorter = spans.len() - count;
                spans.copy_within(count.., kept);
                spans.truncate(count);
                pending.extend(Some(first_free..kept + shorter).filter(|run| !run.is_empty()));
                chosen.push(span);
                (free_from, first_free) = (span.end, index + 1);
            }
        }
        next = Some(first_free..run.end);
    }
    chosen[earlier..].sort_by_key(|span| span.start);
    Ok(())
}

/// Of the spans with the start and cost of the first, the longest. If all prefer to be short, the shortest.
fn best_at_start<O: Offers>(offers: &mut O, spans: &[Span]) -> Result<Span, O::Error> {
    let (first, mut shortest) = (spans[0], spans[0]);
    for &span in spans.iter().take_while(|span| span.start == first.start).filter(|span| span.cost == first.cost) {
        let Some(short) = offers.shortened(span)? else { return Ok(span) };
        shortest = std::cmp::min_by_key(shortest, short, |span| (span.end, span.branch));
    }
    Ok(shortest)
}

/// How many of the spans that were chosen within a stretch stay chosen whatever follows it, and from where the choice
/// can go on. `before` gives the first start of a span that reaches a place.
///
/// A span that crosses the end can oust those that it overlaps. That changes the choice further left only among
/// dearer spans, so it stops at one that is no dearer than any on its right.
pub fn settled(chosen: &[Span], stretch: Range<usize>, before: impl Fn(usize) -> usize) -> (usize, usize) {
    let safe = before(stretch.end);
    let exposed = chosen.partition_point(|span| span.end <= safe);
    let cheapest = chosen[exposed..].iter().map(|span| span.cost).min().unwrap_or(Cost::MAX);
    let last = chosen[..exposed].iter().rposition(|span| span.cost <= cheapest);
    let (kept, free) = last.map_or((0, stretch.start), |last| (last + 1, chosen[last].end));
    // No span fits before the next that was chosen.
    (kept, free.max(before(chosen.get(kept).map_or(stretch.end, |span| span.start))))
}

/// The spans of a plain search, from left to right. `next(source, from)` gives the source's first span from there.
/// Of those with the same start, the longest wins if `longest` is set, and otherwise the earliest source.
pub fn leftmost<E>(
    sources: usize,
    longest: bool,
    mut next: impl FnMut(usize, usize) -> Result<Option<Range<usize>>, E>,
    mut choose: impl FnMut(usize, Range<usize>),
) -> Result<(), E> {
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
