//! Picks the spans of one window, in the order that [`choice`](crate::engine::choice) would.
//!
//! Bits do not say where their match began. So one backward pass marks where spans of each cost may start, and a
//! forward pass from each start that is chosen finds its longest span.

use std::ops::Range;

use super::ground::Probed;
use super::row::Bits;
use crate::engine::Span;
use crate::engine::verify::ways::Direction::{Backward, Forward};
use crate::engine::verify::ways::{self, Anchors, BITS, Window};
use crate::pattern::Cost;

/// So many short starts are quicker to try than to mark anew.
const FEW_STARTS: usize = 10;

pub struct Picker<'a, const N: usize> {
    window: &'a Window<'a, Probed<'a, N>>,
    scratch: &'a mut ways::Scratch<Bits<N>>,
    /// In backward positions. It may have more than the true starts.
    starts: &'a mut Bits<N>,
}

impl<'a, const N: usize> Picker<'a, N> {
    pub fn new(
        window: &'a Window<'a, Probed<'a, N>>,
        scratch: &'a mut ways::Scratch<Bits<N>>,
        starts: &'a mut Bits<N>,
    ) -> Self {
        starts.write(0..window.words(), |_| [0; N]);
        let mut picker = Self { window, scratch, starts };
        picker.mark_starts(0..window.length, window.length);
        picker
    }

    /// Adds the spans of a stretch that has none cheaper than `cost`, from left to right.
    pub fn choose(&mut self, stretch: Range<usize>, cost: Cost, out: &mut Vec<Span>) {
        let (shortest, mut free) = (self.window.routes.shortest.max(1), stretch.start);
        if cost > self.window.ground.layers.budget {
            return;
        }
        while let Some(span) = self.first(free..stretch.end, cost, shortest) {
            if span.start - free >= shortest && cost < self.window.ground.layers.budget {
                self.unmark_crossing(free..span.start, shortest);
                self.choose(free..span.start, cost + 1, out);
            }
            free = span.end;
            out.push(Span::new(span, cost));
        }
        self.choose(free..stretch.end, cost + 1, out);
    }

    /// The leftmost and then longest span of a stretch within a cost.
    #[inline(always)]
    pub fn first(&mut self, stretch: Range<usize>, cost: Cost, shortest: usize) -> Option<Range<usize>> {
        let (window, Window { routes, ground, .. }) = (self.window, self.window);
        let (mut from, last, mut fresh) = (stretch.start, stretch.end.checked_sub(shortest)?, 0);
        while from <= last {
            let start = self.starts.last_in(window.positions(Backward, &(from..last)), ground.layer_within(cost))?;
            let start = window.position(Backward, start);
            from = start + 1;
            if !window.may_enter(Forward, start) {
                continue;
            }
            if let Some(length) = routes.length.filter(|_| cost < ground.layers.tariff.cheapest_shift()) {
                return Some(start..start + length).filter(|span| span.end <= stretch.end && length >= shortest);
            }
            let ends = start + shortest..stretch.end.min(start.saturating_add(routes.reach)) + 1;
            if let Some(end) = self.longest(start, ends, cost) {
                return Some(start..end);
            }
            // That way left the stretch, and so may many after it.
            if fresh < from && self.is_worth_marking(from..last + 1) {
                fresh = stretch.end.min(from.saturating_add(routes.reach));
                self.mark_starts(from..stretch.end.min(fresh.saturating_add(routes.reach)), fresh);
            }
        }
        None
    }

    /// Drops the starts whose ways leave a stretch. With negative gaps, that is less work than to try one of them.
    fn unmark_crossing(&mut self, stretch: Range<usize>, shortest: usize) {
        let (window, Range { start, end }) = (self.window, stretch);
        let near = start.max(end.saturating_sub(window.routes.reach));
        let has_start = || self.starts.last_in(window.positions(Backward, &(near..end - shortest)), 0).is_some();
        if window.routes[Forward].legs.len() > 1 && self.is_worth_marking(near..end + 1 - shortest) && has_start() {
            self.mark_starts(near..end, end);
        }
    }

    fn is_worth_marking(&self, starts: Range<usize>) -> bool {
        let is_short = self.window.ground.layers.is_simple && self.window.routes.reach < BITS;
        starts.len() > if is_short { FEW_STARTS } else { 0 }
    }

    /// Marks anew, up to the position `last`, the starts of the ways within a stretch.
    fn mark_starts(&mut self, stretch: Range<usize>, last: usize) {
        let budget = self.window.ground.layers.budget;
        let found = self.window.ends((Backward, &stretch), (Anchors::Edges, true), budget, self.scratch);
        self.starts.copy(found, &self.window.positions(Backward, &(stretch.start..last)));
    }

    /// The last of these positions at which a span from `start` ends.
    fn longest(&mut self, start: usize, ends: Range<usize>, cost: Cost) -> Option<usize> {
        let window = self.window;
        if ends.end - start > BITS || !window.ground.layers.is_simple {
            return window.longest(start, ends, cost, self.scratch);
        }
        let mut allowed = ends.rev().filter(|&end| window.may_enter(Backward, end));
        let mut limit = allowed.next()?;
        loop {
            let end = start + window.ground.short_length(&self.scratch.text()[start..], limit - start, cost)?;
            limit = if end < limit { allowed.find(|&allowed| allowed <= end)? } else { limit };
            if end == limit {
                return Some(end);
            }
        }
    }
}
