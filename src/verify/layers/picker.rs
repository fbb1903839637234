//! Picks the spans of one window, in the order that [`choice`](crate::meta::choice) would.
//!
//! Bits do not say where their match began. So one backward pass marks where spans of each cost may start, and a
//! forward pass from each start that is chosen finds its longest span.

use std::ops::Range;

use super::ground::Probed;
use super::row::Bits;
use super::short::MOST_LEAPS;
use crate::pattern::Cost;
use crate::span::Span;
use crate::verify::ways::Direction::{Backward, Forward};
use crate::verify::ways::{self, Anchors, BITS, Openers, Row, Window};

/// So many short starts are quicker to try than to mark anew.
const FEW_STARTS: usize = 10;

/// The starts are marked anew once so many short ones have failed, or one long one.
const FEW_FAILURES: usize = 4;

/// Where spans may start, in backward positions. It may have more than the true starts.
#[derive(Default)]
pub struct Starts<const N: usize> {
    all: Bits<N>,
    /// If a later leg can begin a span, those of the first leg and those of the others.
    by_leg: [Bits<N>; 2],
}

pub struct Picker<'a, const N: usize> {
    window: &'a Window<'a, Probed<'a, N>>,
    cache: &'a mut ways::Cache<Bits<N>>,
    starts: &'a mut Starts<N>,
}

impl<'a, const N: usize> Picker<'a, N> {
    pub fn new(
        window: &'a Window<'a, Probed<'a, N>>,
        cache: &'a mut ways::Cache<Bits<N>>,
        starts: &'a mut Starts<N>,
    ) -> Self {
        let by_leg = starts.by_leg.iter_mut().filter(|_| window.routes[Forward].lag > 0);
        by_leg.chain([&mut starts.all]).for_each(|row| row.write(0..window.words(), |_| [0; N]));
        let mut picker = Self { window, cache, starts };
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
        let (mut from, last, mut fresh, mut failures) = (stretch.start, stretch.end.checked_sub(shortest)?, 0, 0);
        while from <= last {
            let start =
                self.starts.all.last_in(window.positions(Backward, &(from..last)), ground.layer_within(cost))?;
            let start = window.position(Backward, start);
            from = start + 1;
            if !window.may_enter(Forward, start) {
                continue;
            }
            if let Some(length) = routes.length.filter(|_| cost < ground.layers.tariff.cheapest_shift()) {
                return Some(start..start + length).filter(|span| span.end <= stretch.end && length >= shortest);
            }
            let openers = self.openers(start, cost);
            let max_len = (stretch.end - start).min(routes.lead(openers));
            if let Some(end) = self.longest((start, openers), start + shortest..start + max_len + 1, cost) {
                return Some(start..end);
            }
            failures += if self.fits_a_word(max_len) { 1 } else { FEW_FAILURES };
            // That way left the stretch, and so may many after it.
            if failures >= FEW_FAILURES && fresh < from && self.is_worth_marking(from..last + 1) {
                fresh = stretch.end.min(from.saturating_add(routes.max_len));
                self.mark_starts(from..stretch.end.min(fresh.saturating_add(routes.max_len)), fresh);
            }
        }
        None
    }

    /// Drops the starts whose ways leave a stretch. With negative gaps, that is less work than to try one of them.
    fn unmark_crossing(&mut self, stretch: Range<usize>, shortest: usize) {
        let (window, Range { start, end }) = (self.window, stretch);
        let near = start.max(end.saturating_sub(window.routes.max_len));
        let has_start = || self.starts.all.last_in(window.positions(Backward, &(near..end - shortest)), 0).is_some();
        if window.routes[Forward].legs.len() > 1 && self.is_worth_marking(near..end + 1 - shortest) && has_start() {
            self.mark_starts(near..end, end);
        }
    }

    fn is_worth_marking(&self, starts: Range<usize>) -> bool {
        let routes = self.window.routes;
        starts.len() > if self.fits_a_word(routes.max_len.min(starts.len() + routes.shortest)) { FEW_STARTS } else { 0 }
    }

    fn fits_a_word(&self, max_len: usize) -> bool {
        max_len < BITS && self.window.routes[Forward].leaps.len() <= MOST_LEAPS
    }

    /// Marks anew, up to the position `last`, the starts of the ways within a stretch.
    fn mark_starts(&mut self, stretch: Range<usize>, last: usize) {
        let (window, budget) = (self.window, self.window.ground.layers.budget);
        // Going backward, the first leg is the last to be followed.
        let [first, later] = window.ends_by_leg((Backward, &stretch), (Anchors::Edges, true), budget, self.cache);
        let positions = window.positions(Backward, &(stretch.start..last));
        if window.routes[Forward].lag > 0 {
            self.starts.by_leg[0].copy(first, &positions);
            self.starts.by_leg[1].copy(later, &positions);
            first.add(later);
        }
        self.starts.all.copy(first, &positions);
    }

    #[inline]
    fn openers(&self, start: usize, cost: Cost) -> Openers {
        let window = self.window;
        if window.routes[Forward].lag == 0 {
            return Openers { first: true, later: false };
        }
        let (position, layer) = (window.position(Backward, start), window.ground.layer_within(cost));
        let [first, later] = self.starts.by_leg.each_ref().map(|row| row.has(position, layer));
        Openers { first, later }
    }

    /// The last of these positions at which a span from `start` ends.
    fn longest(&mut self, (start, openers): (usize, Openers), ends: Range<usize>, cost: Cost) -> Option<usize> {
        let window = self.window;
        if !self.fits_a_word(ends.end - 1 - start) {
            return window.longest((start, openers), ends, cost, self.cache);
        }
        let (text, look_holds) = (&self.cache.text()[start..], |look, at| (window.look_holds)(look, start + at));
        let mut allowed = ends.rev().filter(|&end| window.may_enter(Backward, end));
        let mut limit = allowed.next()?;
        loop {
            let end = start + window.ground.short_length((text, &look_holds), openers, limit - start, cost)?;
            limit = if end < limit { allowed.find(|&allowed| allowed <= end)? } else { limit };
            if end == limit {
                return Some(end);
            }
        }
    }
}
