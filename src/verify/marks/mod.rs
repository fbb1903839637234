//! Picks the spans of one window, in the order that [`choice`](crate::meta::choice) would, however many costs there are.
//!
//! Each start has a *mark*: a cost that none of its spans is under. The lowest mark is checked and its span taken. That
//! can cut off the spans of other marks, which are renewed only when one of them comes up.

mod floors;

use std::ops::Range;

use floors::Floors;

use super::SearchKind;
use crate::pattern::Cost;
use crate::span::Span;

/// The end of a mark about whose spans nothing more is known.
const ANYWHERE: u32 = u32::MAX;

/// A mark is short if this many fit the reach of the pattern.
const SHORT_SHARE: usize = 4;

/// The marks are renewed once so many short ones that are not exact have failed, or any other.
const FEW_FAILURES: usize = 4;

/// What holds for all the spans of a pattern, none of which is empty.
#[derive(Clone, Copy)]
pub struct Scope {
    pub shortest: usize,
    pub max_len: usize,
    pub budget: Cost,
    /// Whether a mark may be for a span that starts earlier, as with negative gaps.
    pub lags: bool,
    /// Whether, apart from that, each mark is a span.
    pub is_exact: bool,
}

pub trait Terrain {
    fn scope(&self) -> Scope;

    /// Reports marks for the spans within a stretch. No span of a mark's cost ends after it. A start may get several.
    fn mark(&mut self, stretch: Range<usize>, report: impl FnMut(Span));

    /// For marks that lag or are not exact, the longest span from the same start that is within one, in extent and cost.
    /// A terrain that has such marks must override this.
    fn confirm(&mut self, mark: Span) -> Option<Span> {
        debug_assert!(self.scope().is_exact && !self.scope().lags);
        Some(mark)
    }
}

#[derive(Default)]
pub struct Marks {
    floors: Floors,
    ends: Vec<u32>,
    /// The starts that were marked last, and the stretch that they were marked for.
    fresh: (Range<usize>, Range<usize>),
    /// Spans that wait for those on their left, each with the end of the stretch on its right.
    waiting: Vec<(Span, usize)>,
}

impl Marks {
    /// Adds the spans that are shown, or else the cheapest.
    pub fn find(&mut self, terrain: &mut impl Terrain, length: usize, goal: SearchKind, out: &mut Vec<Span>) {
        self.floors.reset(length + 1);
        self.ends.resize(self.ends.len().max(length + 1), 0);
        self.renew(terrain, 0..length + 1, 0..length);
        if goal != SearchKind::Shown {
            return out.extend(self.cheapest(terrain, 0..length, None));
        }
        let (mut stretch, mut likely) = (0..length, None);
        loop {
            if let Some(span) = self.cheapest(terrain, stretch.clone(), likely) {
                self.waiting.push((span, stretch.end));
                (stretch.end, likely) = (span.start, None);
            } else if let Some((span, end)) = self.waiting.pop() {
                out.push(span);
                (stretch, likely) = (span.end..end, Some(span.cost));
            } else {
                return;
            }
        }
    }

    /// The cheapest span of a stretch, then the leftmost and longest. None is cheaper than the `likely` cost.
    #[inline]
    fn cheapest(
        &mut self,
        terrain: &mut impl Terrain,
        stretch: Range<usize>,
        mut likely: Option<Cost>,
    ) -> Option<Span> {
        let Scope { shortest, max_len, budget, lags, is_exact } = terrain.scope();
        let starts = stretch.start..stretch.start + (stretch.len().checked_sub(shortest)? + 1);
        let mut failures = 0;
        loop {
            let cost = likely.or_else(|| self.floors.least(starts.clone())).filter(|&cost| cost <= budget)?;
            let found = self.floors.first(starts.clone(), cost);
            likely = found.and(Some(cost));
            let Some(start) = found else { continue };
            let (end, (marked, seen)) = (self.ends[start] as usize, &self.fresh);
            let is_fresh = marked.contains(&start) && stretch.start <= seen.start && seen.end <= stretch.end;
            let is_inside = end <= stretch.end && (!lags || end.saturating_sub(max_len) >= stretch.start);
            if is_exact && (is_fresh || is_inside) {
                return Some(Span::new(start..end, cost));
            }
            // Going as far to the left as the span could to the right keeps a falling series from being quadratic.
            let radius = max_len.min(stretch.end - start);
            let confirm = || terrain.confirm(Span::new(start..end.min(start + radius), cost));
            // A mark that may have lost its left side is far quicker to check than to renew, if it is short.
            let is_short = lags && end <= stretch.end && end - start < radius / SHORT_SHARE;
            if let Some(span) = (!is_exact || is_short).then(confirm).flatten() {
                return Some(span);
            }
            failures += if is_short && !is_exact { 1 } else { FEW_FAILURES };
            if !is_fresh && failures < FEW_FAILURES {
                self.rule_out(start..start + 1, start, cost);
            } else if is_fresh {
                let true_cost = least_above(terrain, Span::new(start..start + radius, cost), budget);
                self.floors.change(start..start + 1, |floors| floors[0] = true_cost);
                self.ends[start] = ANYWHERE;
            } else {
                let near = stretch.start.max(start.saturating_sub(radius))..start + radius;
                self.renew(terrain, near.clone(), near.start..stretch.end.min(near.end.saturating_add(max_len)));
                if !is_exact {
                    self.rule_out(near, start, cost);
                }
            }
        }
    }

    /// Notes for some starts that no span is under a cost, and none up to `failed` has it.
    fn rule_out(&mut self, starts: Range<usize>, failed: usize, cost: Cost) {
        self.floors.change(starts.clone(), |floors| {
            for (start, floor) in starts.zip(floors) {
                let least = cost + Cost::from(start <= failed);
                if *floor < least {
                    (*floor, self.ends[start]) = (least, ANYWHERE);
                }
            }
        });
    }

    /// Marks some starts anew, for the spans within a stretch.
    fn renew(&mut self, terrain: &mut impl Terrain, starts: Range<usize>, stretch: Range<usize>) {
        let ends = &mut self.ends[starts.clone()];
        self.floors.change(starts.clone(), |floors| {
            floors.fill(Floors::NONE);
            terrain.mark(stretch.clone(), |mark| {
                let (index, own_end) = (mark.start - starts.start, mark.end as u32);
                if let (Some(floor), Some(end)) = (floors.get_mut(index), ends.get_mut(index))
                    && (mark.cost < *floor || mark.cost == *floor && own_end > *end)
                {
                    (*floor, *end) = (mark.cost, own_end);
                }
            });
        });
        self.fresh = (starts, stretch);
    }
}

/// The least cost at which a mark that has failed would be confirmed, or one over the budget.
fn least_above(terrain: &mut impl Terrain, failed: Span, budget: Cost) -> Cost {
    let (mut too_low, mut enough, mut cost) = (failed.cost, budget + 1, budget);
    while too_low + 1 < enough {
        *if terrain.confirm(Span { cost, ..failed }).is_some() { &mut enough } else { &mut too_low } = cost;
        cost = too_low.midpoint(enough);
    }
    enough
}
