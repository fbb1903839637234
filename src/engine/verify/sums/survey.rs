//! The spans of one window, under each of some constants.

use std::ops::Range;

use super::pass::Measured;
use super::row::{Cells, Lane, TAGGED, place_of};
use crate::engine::Span;
use crate::engine::verify::Goal;
use crate::engine::verify::marks::{Marks, Scope, Terrain};
use crate::engine::verify::ways::Direction::{self, Backward, Forward};
use crate::engine::verify::ways::{self, Anchors, Routes, Window};
use crate::pattern::{Cost, Edges};

pub struct Survey<'a, T: Lane, const N: usize> {
    pub window: Window<'a, Measured<'a, T, N>>,
    pub constants: &'a [T],
    pub budget: Cost,
    pub scratch: &'a mut ways::Scratch<Cells<T, N>>,
}

impl<T: Lane, const N: usize> Survey<'_, T, N> {
    pub fn find(&mut self, goal: Goal, marks: &mut Marks, out: &mut Vec<Span>) {
        let (length, earlier) = (self.window.length, out.len());
        if !goal.wants_every_span() {
            return marks.find(self, length, goal, out);
        }
        for &constant in self.constants {
            self.list(if goal == Goal::Ends { Forward } else { Backward }, constant, &(0..length), |span| {
                out.push(span)
            });
            goal.reduce(out, earlier);
        }
    }

    /// For each place where a pass may leave a span, the least cost, and as its other end the furthest that may be.
    fn list(&mut self, direction: Direction, constant: T, stretch: &Range<usize>, mut report: impl FnMut(Span)) {
        self.window.ground.constant = constant;
        let (window, &Routes { reach, .. }) = (&self.window, self.window.routes);
        let found = window.ends((direction, stretch), (Anchors::Edges, true), self.budget, self.scratch);
        for (position, cell) in found.matches() {
            let (cost, from) = if N == TAGGED {
                (window.ground.bounds.spent(cell[0]), place_of(cell[1]))
            } else {
                let excuses = cell[1..].iter().filter(|&&left| left > T::DEAD).count();
                (self.budget - excuses as Cost, position.saturating_sub(reach))
            };
            let [near, far] = [position, from].map(|position| window.position(direction, position));
            if window.may_enter(direction.opposite(), near) {
                report(Span::new(near.min(far)..near.max(far), cost));
            }
        }
    }
}

impl<T: Lane, const N: usize> Terrain for Survey<'_, T, N> {
    fn scope(&self) -> Scope {
        let routes @ &Routes { shortest, reach, length, edges, .. } = self.window.routes;
        let is_exact = (length.is_some() || N == TAGGED) && (edges == Edges::Any || !routes.lags());
        Scope { shortest, reach, budget: self.budget, lags: routes.lags(), is_exact }
    }

    fn mark(&mut self, stretch: Range<usize>, mut report: impl FnMut(Span)) {
        self.constants.iter().for_each(|&constant| self.list(Backward, constant, &stretch, &mut report));
    }

    fn confirm(&mut self, mark: Span) -> Option<Span> {
        let (mut ends, mut longest) = (mark.start + self.window.routes.shortest..mark.end + 1, None);
        for &constant in self.constants {
            self.window.ground.constant = constant;
            if let Some(end) = self.window.longest(mark.start, ends.clone(), mark.cost, self.scratch) {
                (longest, ends.start) = (Some(Span { end, ..mark }), end + 1);
            }
            if ends.is_empty() {
                break;
            }
        }
        longest
    }
}
