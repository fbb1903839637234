//! Reads spans from what [`bands`](super::bands) found.

use std::ops::Range;

use super::bands::{Banded, MIDDLE};
use super::row::{mask, ones, words_of};
use crate::pattern::Cost;
use crate::span::Span;
use crate::verify::SearchKind;
use crate::verify::marks::{Marks, Scope, Terrain};
use crate::verify::ways::Direction::{Backward, Forward};
use crate::verify::ways::{BITS, Direction};

pub struct Extents<'a, E> {
    pub found: &'a [Banded],
    pub symbols: usize,
    pub scope: Scope,
    /// Whether a span may be entered at a position.
    pub may_enter: E,
}

impl<E: Fn(Direction, usize) -> bool> Extents<'_, E> {
    pub fn find(&mut self, length: usize, goal: SearchKind, marks: &mut Marks, out: &mut Vec<Span>) {
        match goal {
            _ if !self.found.iter().any(|word| word[self.scope.budget as usize].iter().any(|&bits| bits != 0)) => {}
            SearchKind::Ends => self.list(Backward, 0..length, |span| out.push(span)),
            SearchKind::Starts => self.list(Forward, 0..length, |span| out.push(span)),
            _ => marks.find(self, length, goal, out),
        }
    }

    /// Reports, for each place in a stretch, the cheapest and then longest span that a direction enters there.
    #[inline(always)]
    fn list(&self, direction: Direction, stretch: Range<usize>, mut report: impl FnMut(Span)) {
        let (is_forward, mut best) = (direction == Forward, [(0, 0); BITS]);
        for index in words_of(&(stretch.start..stretch.end + 1)) {
            let (base, mut taken) = (index * BITS, 0);
            for cost in 0..self.scope.budget as usize + 1 {
                for band in (MIDDLE - cost..MIDDLE + cost + 1).rev() {
                    let length = (self.symbols + band).saturating_sub(MIDDLE);
                    let (before, after) = if is_forward { (0, length) } else { (length, 0) };
                    let inside = mask(index, &(stretch.start + before..(stretch.end + 1).saturating_sub(after)));
                    let fresh = if length == 0 { 0 } else { inside & !taken };
                    for bit in ones(fresh & self.starts_from(base as isize - before as isize, cost, band)) {
                        if (self.may_enter)(Forward, base + bit - before)
                            && (self.may_enter)(Backward, base + bit + after)
                        {
                            (taken, best[bit]) = (taken | 1 << bit, (cost as Cost, length));
                        }
                    }
                }
            }
            for bit in ones(taken) {
                let (cost, length) = best[bit];
                let start = base + bit - if is_forward { 0 } else { length };
                report(Span::new(start..start + length, cost));
            }
        }
    }

    /// A word of the starts of one band.
    #[inline(always)]
    fn starts_from(&self, first: isize, cost: usize, band: usize) -> u64 {
        let word = |index: isize| self.found.get(index as usize).map_or(0, |word| u128::from(word[cost][band]));
        let index = first.div_euclid(BITS as isize);
        ((word(index + 1) << BITS | word(index)) >> first.rem_euclid(BITS as isize)) as u64
    }
}

impl<E: Fn(Direction, usize) -> bool> Terrain for Extents<'_, E> {
    fn scope(&self) -> Scope {
        self.scope
    }

    fn mark(&mut self, stretch: Range<usize>, report: impl FnMut(Span)) {
        self.list(Forward, stretch, report);
    }
}
