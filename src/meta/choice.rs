//! Picks the spans to show. Every engine's output goes through here, so they all show the same ones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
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

/// A span that has been chosen.
struct Taken {
    end: usize,
    /// The starts from here up to the span's own have been offered again, for spans that stop short of it.
    renewed: usize,
}

/// Takes the cheapest span, among equals the leftmost, then the longest, then the earliest branch; drops all that
/// overlap it; and repeats. `spans` has the best for each start and branch. O(s log s) for s spans on offer.
pub fn cheapest_first<O: Offers>(
    offers: &mut O,
    spans: &mut Vec<Span>,
    chosen: &mut Vec<Span>,
) -> Result<(), O::Error> {
    let rank = |span: Span| Reverse((span.cost, span.start, Reverse(span.end), span.branch));
    let (earlier, first_start) = (chosen.len(), spans.iter().map(|span| span.start).min().unwrap_or(0));
    let mut queue = BinaryHeap::from_iter(spans.drain(..).map(rank));
    let mut taken = BTreeMap::<usize, Taken>::new();
    while let Some(Reverse((cost, start, Reverse(end), branch))) = queue.pop() {
        // Most spans lose to the latest choice, which is quicker to look at than the map.
        if chosen[earlier..].last().is_some_and(|latest| latest.range().contains(&start)) {
            continue;
        }
        let free_from = taken.range(..=start).next_back().map_or(first_start, |(_, before)| before.end);
        if start < free_from {
            continue;
        }
        spans.clear();
        if let Some((&next, Taken { renewed, .. })) = taken.range_mut(start..end).next() {
            // The span is cut off, and may leave a shorter one. The stretch doubles, so that it is not read often.
            if start < *renewed {
                *renewed = start.min(renewed.saturating_sub(next - *renewed)).max(free_from);
                offers.starts(*renewed..next, spans)?;
                queue.extend(spans.drain(..).map(rank));
            }
            continue;
        }
        // Its rivals with the same start and cost are no longer, so none of them is cut off.
        spans.push(Span { start, end, cost, branch });
        while let Some(&Reverse((own_cost, own_start, Reverse(end), branch))) = queue.peek()
            && (own_cost, own_start) == (cost, start)
        {
            spans.push(Span { start, end, cost, branch });
            queue.pop();
        }
        let span = best_at_start(offers, spans)?;
        taken.insert(start, Taken { end: span.end, renewed: start });
        chosen.push(span);
    }
    chosen[earlier..].sort_by_key(|span| span.start);
    Ok(())
}

/// Of some spans with one start and cost, from the longest down, the first. If all prefer to be short, the shortest.
fn best_at_start<O: Offers>(offers: &mut O, spans: &[Span]) -> Result<Span, O::Error> {
    let mut shortest = spans[0];
    for &span in spans {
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
