//! Follows every way in which the pattern can lie on a stretch of a window, in either direction.
//!
//! A span runs from the least position of its way to the greatest. With negative gaps, any leg may hold either. So
//! the ways that have begun a leg at an *anchor* are kept apart, and a leg's end counts only if the rest of the
//! pattern, followed back from its far end, meets it there.

use std::array::from_fn;
use std::ops::Range;

use super::Layers;
use super::pass::Pass;
use super::route::Step;
use super::row::{BITS, Row};
use crate::pattern::Look;
use crate::text::Symbol;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    fn opposite(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// Where ways have to begin a leg.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchors {
    /// The first position of the stretch.
    First,
    /// Wherever `-w` or `-x` allows.
    Edges,
}

#[derive(Default)]
struct Front {
    anchored: Row,
    adrift: Row,
}

impl Front {
    fn touch(&mut self, anchors: &Row) {
        let Self { anchored, adrift } = self;
        anchored.unite(adrift.live(), |index| adrift.word(index).map(|bits| bits & anchors.word(index)[0]));
        anchored.trim();
        adrift.retain_bits(|index, _| !anchors.word(index)[0]);
    }

    fn rows(&mut self) -> impl Iterator<Item = &mut Row> {
        [&mut self.anchored, &mut self.adrift].into_iter().filter(|row| !row.is_empty())
    }
}

#[derive(Default)]
pub struct Scratch {
    /// The kinds of the window's symbols, in each direction.
    texts: [Vec<u8>; 2],
    front: Front,
    anchors: [Row; 2],
    /// For each negative gap, where the rest of the pattern can be reached from.
    rests: Vec<Front>,
    ends: Row,
}

/// Backward positions count from the end of the window's last word, so that words mirror each other whole.
pub struct Window<'a> {
    pub layers: &'a Layers,
    /// Takes a forward position.
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub length: usize,
}

impl Window<'_> {
    pub fn read<S: Symbol>(&self, symbols: &[S], scratch: &mut Scratch) {
        let [forward, backward] = &mut scratch.texts;
        forward.clear();
        forward.extend(symbols.iter().map(|&symbol| self.layers.kinds.of(symbol)));
        forward.resize(self.words() * BITS + 1, 0);
        backward.clear();
    }

    pub fn words(&self) -> usize {
        self.length / BITS + 1
    }

    /// Turns a forward position into one of a direction, and back.
    #[inline]
    pub fn position(&self, direction: Direction, position: usize) -> usize {
        if direction == Direction::Forward { position } else { self.words() * BITS - 1 - position }
    }

    /// All the positions of a stretch, both its ends included.
    #[inline]
    pub fn positions(&self, direction: Direction, stretch: &Range<usize>) -> Range<usize> {
        let first = self.position(direction, if direction == Direction::Forward { stretch.start } else { stretch.end });
        first..first + stretch.len() + 1
    }

    /// Whether `-w` and `-x` let a span be entered, in a direction, at a forward position.
    #[inline]
    pub fn may_enter(&self, direction: Direction, position: usize) -> bool {
        let looks = self.layers.edges.looks();
        looks.is_none_or(|(start, end)| (self.look_holds)([start, end][direction as usize], position))
    }

    /// The positions at which anchored ways end their last leg, and with `any_leg` each that may reach as far.
    pub fn ends<'s>(
        &self,
        (direction, stretch): (Direction, &Range<usize>),
        (anchors, any_leg): (Anchors, bool),
        budget: usize,
        scratch: &'s mut Scratch,
    ) -> &'s Row {
        let (route, positions) = (&self.layers.routes[direction as usize], self.positions(direction, stretch));
        let last_opening = if anchors == Anchors::First { route.lag } else { positions.len() };
        let openings = positions.start..positions.end.min(positions.start + last_opening + 1);
        let marked = &mut scratch.anchors[direction as usize];
        marked.open(
            &if anchors == Anchors::First { positions.start..positions.start + 1 } else { openings.clone() },
            budget,
        );
        if anchors == Anchors::Edges && self.layers.edges.looks().is_some() {
            marked.retain(|position| self.may_enter(direction, self.position(direction, position)));
        }
        let meets = any_leg && self.layers.routes[direction.opposite() as usize].lag > 0;
        if meets {
            self.note_rests(direction.opposite(), stretch, budget, scratch);
        }
        let Scratch { texts, front, anchors, rests, ends } = scratch;
        let anchors = &mut anchors[direction as usize];
        front.adrift.words.clear();
        if route.lag == 0 {
            std::mem::swap(&mut front.anchored, anchors);
        } else {
            front.anchored.words.clear();
            front.adrift.open(&openings, budget);
        }
        ends.words.clear();
        for (index, leg) in route.legs.iter().enumerate() {
            if !front.adrift.is_empty() {
                front.touch(anchors);
            }
            let Some(&gap) = route.leaps.get(index) else {
                self.follow(direction, leg, &positions, &mut front.anchored, texts);
                break;
            };
            front.rows().for_each(|row| self.follow(direction, leg, &positions, row, texts));
            if meets {
                let rest = &rests[route.leaps.len() - 1 - index];
                meet(&front.anchored, &rest.anchored, budget, ends);
                meet(&front.anchored, &rest.adrift, budget, ends);
                meet(&front.adrift, &rest.anchored, budget, ends);
            }
            front.rows().for_each(|row| row.leap(gap, &positions));
        }
        if ends.is_empty() {
            return &front.anchored;
        }
        ends.unite(front.anchored.live(), |index| front.anchored.word(index));
        ends
    }

    /// Follows the pattern from its far end, and keeps the front after each negative gap.
    fn note_rests(&self, direction: Direction, stretch: &Range<usize>, budget: usize, scratch: &mut Scratch) {
        let (route, positions) = (&self.layers.routes[direction as usize], self.positions(direction, stretch));
        let Scratch { texts, front, anchors: [forward, backward], rests, .. } = scratch;
        let (anchors, known) = if direction == Direction::Forward { (forward, backward) } else { (backward, forward) };
        anchors.mirror(known, self.words());
        front.anchored.words.clear();
        front.adrift.open(&positions, budget);
        rests.resize_with(rests.len().max(route.leaps.len()), Front::default);
        for ((leg, &gap), rest) in route.legs.iter().zip(&route.leaps).zip(rests) {
            front.rows().for_each(|row| self.follow(direction, leg, &positions, row, texts));
            front.touch(anchors);
            front.rows().for_each(|row| row.leap(gap, &positions));
            rest.anchored.mirror(&front.anchored, self.words());
            rest.adrift.mirror(&front.adrift, self.words());
        }
    }

    fn follow(
        &self,
        direction: Direction,
        steps: &[Step],
        positions: &Range<usize>,
        row: &mut Row,
        texts: &mut [Vec<u8>; 2],
    ) {
        let ([forward, backward], layers) = (&mut *texts, self.layers);
        if direction == Direction::Backward && backward.is_empty() {
            backward.extend(forward[..forward.len() - 2].iter().rev());
            backward.resize(forward.len(), 0);
        }
        let look_holds = &|look, position| (self.look_holds)(look, self.position(direction, position));
        let (tariff, probes, text) = (layers.tariff, &layers.probes, &texts[direction as usize]);
        layers.isa.run(Pass { row, steps, tariff, probes, text, positions, look_holds });
    }
}

/// Adds the positions at which two halves of a way come together within the budget that each began with.
fn meet(near: &Row, far: &Row, budget: usize, met: &mut Row) {
    met.unite(near.first.max(far.first)..near.live().end.min(far.live().end), |index| {
        let (near, far) = (near.word(index), far.word(index));
        from_fn(|left| (left..=budget).fold(0, |bits, own| bits | near[own] & far[budget + left - own]))
    });
}
