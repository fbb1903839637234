//! Picks the spans to show. Every engine's output goes through here, so they all show the same ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::pattern::Cost;
use crate::span::Span;

/// Takes the cheapest span, among equals the leftmost, then the longest, then the earliest branch; drops all that
/// overlap it; and repeats. The candidates are, for each start and branch, the best span. `starts` adds those that
/// lie inside a stretch.
pub fn cheapest_first<E>(
    mut starts: impl FnMut(Range<usize>, &mut Vec<Span>) -> Result<(), E>,
    candidates: &mut Vec<Span>,
    chosen: &mut Vec<Span>,
) -> Result<(), E> {
    let sort = |spans: &mut [Span]| spans.sort_by_key(|span| (span.start, Reverse(span.end), span.branch));
    sort(candidates);
    let (earlier, count) = (chosen.len(), candidates.len());
    // Each of these runs of candidates lies between two spans that have been chosen.
    let (mut pending, mut next) = (Vec::new(), Some(0..count));
    while let Some(run) = next.take().or_else(|| pending.pop()) {
        let Some(lowest) = candidates[run.clone()].iter().map(|span| span.cost).min() else { continue };
        let (mut free_from, mut first_free) = (0, run.start);
        for index in run.clone() {
            let span = candidates[index];
            if span.start < free_from {
                first_free = index + 1;
            } else if span.cost == lowest {
                // A dearer span that this one cuts off may leave a shorter one, which takes its place in the list.
                let cut = (first_free..index).find(|&dearer| candidates[dearer].end > span.start).unwrap_or(index);
                let stretch = candidates[cut].start..span.start;
                let kept =
                    first_free + candidates[first_free..cut].partition_point(|dearer| dearer.start < stretch.start);
                if !stretch.is_empty() {
                    starts(stretch, candidates)?;
                    sort(&mut candidates[count..]);
                }
                let shorter = candidates.len() - count;
                candidates.copy_within(count.., kept);
                candidates.truncate(count);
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

/// How many of the spans that were chosen within a stretch stay chosen whatever follows it, and from where the choice
/// can go on. No span is longer than `max_len`.
///
/// A span that crosses the end can oust those that it overlaps. That changes the choice further left only among
/// dearer spans, so it stops at one that is no dearer than any on its right.
pub fn settled(chosen: &[Span], stretch: Range<usize>, max_len: usize) -> (usize, usize) {
    let exposed = chosen.partition_point(|span| span.end + max_len <= stretch.end);
    let cheapest = chosen[exposed..].iter().map(|span| span.cost).min().unwrap_or(Cost::MAX);
    let last = chosen[..exposed].iter().rposition(|span| span.cost <= cheapest);
    let (kept, free) = last.map_or((0, stretch.start), |last| (last + 1, chosen[last].end));
    // No span fits before the next that was chosen.
    (kept, free.max(chosen.get(kept).map_or(stretch.end, |span| span.start).saturating_sub(max_len)))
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
