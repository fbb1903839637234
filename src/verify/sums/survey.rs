//! The spans of one window, under each of some constants.

use std::ops::Range;

use super::ground::Measured;
use super::row::{Cells, Lane, TAGGED, place_of};
use super::tiles::{Tile, Tiler};
use crate::pattern::Cost;
use crate::span::Span;
use crate::verify::SearchKind;
use crate::verify::marks::{Marks, Scope, Terrain};
use crate::verify::ways::Direction::{self, Backward, Forward};
use crate::verify::ways::{self, Anchors, Openers, Routes, Row, Window};

pub struct Survey<'a, T: Lane, const N: usize> {
    pub window: Window<'a, Measured<'a, T, N>>,
    pub tiler: Tiler<'a, T>,
    pub budget: Cost,
    pub cache: &'a mut ways::Cache<Cells<T, N>>,
    /// Working memory: the best of the passes with several constants, for the last leg and for the others.
    pub best: &'a mut [Cells<T, N>; 2],
}

impl<'a, T: Lane, const N: usize> Survey<'a, T, N> {
    pub fn find(&mut self, goal: SearchKind, marks: &mut Marks, out: &mut Vec<Span>) {
        let (length, earlier) = (self.window.length, out.len());
        if !goal.wants_extents() && self.window.routes.pass_settles_edges() {
            return out.extend(self.lowest_cost(goal).map(|cost| Span::new(0..0, cost)));
        }
        if !goal.wants_every_span() {
            return marks.find(self, length, goal, out);
        }
        let direction = if goal == SearchKind::Ends { Forward } else { Backward };
        let tiles = self.tiles(0..length);
        for (tile, constants) in &tiles {
            self.list(direction, constants, tile, |span| out.push(span));
        }
        if tiles.len() > 1 || direction == Backward {
            goal.reduce(out, earlier);
        }
    }

    fn tiles(&self, stretch: Range<usize>) -> Vec<Tile<'a, T>> {
        self.tiler.tiles(self.cache.text(), stretch)
    }

    /// The constants in the middle are the likeliest to meet the goal, so they come first.
    fn lowest_cost(&mut self, goal: SearchKind) -> Option<Cost> {
        let tiles = self.tiles(0..self.window.length);
        let passes = tiles.iter().flat_map(|(tile, constants)| {
            let middle = constants.len() / 2;
            let index =
                move |turn: usize| if turn.is_multiple_of(2) { middle + turn / 2 } else { middle - turn.div_ceil(2) };
            (0..constants.len()).map(move |turn| (tile, constants[index(turn)]))
        });
        least(goal, passes.filter_map(|(tile, constant)| self.cost_under([constant; 2], tile, goal)))
    }

    /// The lowest cost, if each symbol may take any constant from one to another. One pass has to settle the edges.
    pub fn cost_under(&mut self, constants: [T; 2], stretch: &Range<usize>, goal: SearchKind) -> Option<Cost> {
        self.window.ground.constants = constants;
        let (window, budget) = (&self.window, self.budget);
        let found = window.ends((Forward, stretch), (Anchors::Edges, false), budget, self.cache);
        let allowed = found.matches().filter(|&(end, _)| window.may_enter(Backward, end));
        least(goal, allowed.map(|(_, cell)| cost_of(&window.ground, budget, cell)))
    }

    /// For each place where a pass may leave a span, the least cost, and as its other end the furthest that may be.
    fn list(&mut self, direction: Direction, constants: &[T], stretch: &Range<usize>, mut report: impl FnMut(Span)) {
        let (course, wanted) = ((direction, stretch), (Anchors::Edges, true));
        let by_leg = if let [constant] = *constants {
            self.window.ground.constants = [constant; 2];
            self.window.ends_by_leg(course, wanted, self.budget, self.cache)
        } else {
            self.best.iter_mut().for_each(Cells::clear);
            for &constant in constants {
                self.window.ground.constants = [constant; 2];
                let found = self.window.ends_by_leg(course, wanted, self.budget, self.cache);
                self.best.iter_mut().zip(found).for_each(|(best, found)| self.window.ground.merge(best, found));
            }
            self.best.each_mut()
        };
        let (window, &Routes { max_len, leads, .. }) = (&self.window, self.window.routes);
        for (found, max_len) in by_leg.into_iter().zip(if direction == Backward { leads } else { [max_len; 2] }) {
            for (position, cell) in found.matches() {
                let cost = cost_of(&window.ground, self.budget, cell);
                let from = if N == TAGGED { place_of(cell[1]) } else { position.saturating_sub(max_len) };
                let [near, far] = [position, from].map(|position| window.position(direction, position));
                if window.may_enter(direction.opposite(), near) {
                    report(Span::new(near.min(far)..near.max(far), cost));
                }
            }
        }
    }
}

/// The least of some costs, or the first that meets the goal.
fn least(goal: SearchKind, costs: impl Iterator<Item = Cost>) -> Option<Cost> {
    let mut lowest = None;
    for cost in costs {
        if goal.is_met_by(cost) {
            return Some(cost);
        }
        lowest = Some(cost.min(lowest.unwrap_or(cost)));
    }
    lowest
}

#[inline]
fn cost_of<T: Lane, const N: usize>(ground: &Measured<T, N>, budget: Cost, cell: [T; N]) -> Cost {
    let excuses = || cell[1..].iter().filter(|&&left| left != T::DEAD).count();
    if N == TAGGED { ground.bounds.spent(cell[0]) } else { budget - excuses() as Cost }
}

impl<T: Lane, const N: usize> Terrain for Survey<'_, T, N> {
    fn scope(&self) -> Scope {
        let routes @ &Routes { shortest, max_len, length, .. } = self.window.routes;
        let is_exact = (length.is_some() || N == TAGGED) && routes.pass_settles_edges();
        Scope { shortest, max_len, budget: self.budget, lags: routes.lags(), is_exact }
    }

    fn mark(&mut self, stretch: Range<usize>, mut report: impl FnMut(Span)) {
        for (tile, constants) in self.tiles(stretch) {
            self.list(Backward, constants, &tile, &mut report);
        }
    }

    fn confirm(&mut self, mark: Span) -> Option<Span> {
        let (mut ends, mut longest) = (mark.start + self.window.routes.shortest..mark.end + 1, None);
        for &constant in self.tiler.near(&self.cache.text()[mark.range()]) {
            self.window.ground.constants = [constant; 2];
            if let Some(end) = self.window.longest((mark.start, Openers::ALL), ends.clone(), mark.cost, self.cache) {
                (longest, ends.start) = (Some(Span { end, ..mark }), end + 1);
            }
            if ends.is_empty() {
                break;
            }
        }
        longest
    }
}
