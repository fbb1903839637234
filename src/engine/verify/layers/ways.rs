//! Follows every way in which the pattern can lie on a stretch of a window, in either direction.
//!
//! A span runs from the least position of its way to the greatest. With negative gaps, any leg may hold either. So
//! the ways that have begun a leg at an *anchor* are kept apart, and a leg's end counts only if the rest of the
//! pattern, followed back from its far end, meets it there.

use std::array::from_fn;
use std::ops::Range;

use super::Layers;
use super::leap::Leap;
use super::pass::{OneStart, Pass, WholeRow};
use super::route::{Route, Stage};
use super::row::{BITS, Purse, Row, Word};
use crate::pattern::Look;
use crate::simd::Probe;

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
    /// The first position of the stretch, going forward. All that is wanted is the furthest end that is allowed.
    First,
    /// Wherever `-w` or `-x` allows.
    Edges,
}

#[derive(Default)]
struct Front<const N: usize> {
    anchored: Row<N>,
    adrift: Row<N>,
}

impl<const N: usize> Front<N> {
    fn touch(&mut self, anchors: &Row<N>) {
        let Self { anchored, adrift } = self;
        if adrift.is_empty() {
            return;
        }
        anchored.unite(adrift.live(), |index| adrift.word(index).map(|bits| bits & anchors.word(index)[0]));
        anchored.trim();
        adrift.retain_bits(|index, _| !anchors.word(index)[0]);
    }

    fn rows(&mut self) -> impl Iterator<Item = &mut Row<N>> {
        [&mut self.anchored, &mut self.adrift].into_iter().filter(|row| !row.is_empty())
    }
}

#[derive(Default)]
struct Ground<const N: usize> {
    /// The window in each direction.
    texts: [Vec<u8>; 2],
    carries: Vec<Word<N>>,
}

#[derive(Default)]
pub struct Scratch<const N: usize> {
    ground: Ground<N>,
    front: Front<N>,
    /// The anchors.
    marks: Row<N>,
    /// The front before each negative gap.
    waypoints: Vec<Front<N>>,
    /// The front that comes from the far end.
    rest: Front<N>,
    mirrored: Row<N>,
}

impl<const N: usize> Scratch<N> {
    /// Takes a window, one byte a symbol.
    pub fn read(&mut self, bytes: impl Iterator<Item = u8>) {
        let [forward, backward] = &mut self.ground.texts;
        forward.clear();
        forward.extend(bytes);
        forward.resize((forward.len() / BITS + 2) * BITS + 1, 0);
        backward.clear();
    }
}

/// Backward positions count from the end of the window's last word, so that words mirror each other whole.
pub struct Window<'a> {
    pub layers: &'a Layers,
    pub probes: &'a [Probe],
    /// Takes a forward position.
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub length: usize,
}

impl Window<'_> {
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

    /// The positions at which anchored ways end their last leg, and with `any_leg` each that may reach further.
    pub fn ends<'s, const N: usize>(
        &self,
        (direction, stretch): (Direction, &Range<usize>),
        (anchors, any_leg): (Anchors, bool),
        budget: usize,
        scratch: &'s mut Scratch<N>,
    ) -> &'s Row<N> {
        let (route, positions) = (&self.layers.routes[direction as usize], self.positions(direction, stretch));
        let (Scratch { ground, front, marks, waypoints, .. }, purse) = (&mut *scratch, self.layers.purse(budget));
        let marked = if anchors == Anchors::First { positions.start..positions.start + 1 } else { positions.clone() };
        front.anchored.open(&marked, purse);
        if anchors == Anchors::Edges && self.layers.edges.looks().is_some() {
            front.anchored.retain(|position| self.may_enter(direction, self.position(direction, position)));
        }
        let any_leg = any_leg && self.layers.routes[direction.opposite() as usize].lag > 0;
        if any_leg || route.lag > 0 {
            marks.set(&front.anchored);
            waypoints.resize_with(waypoints.len().max(route.leaps.len()), Front::default);
        }
        front.adrift.words.clear();
        if route.lag > 0 {
            front.adrift.open(&(positions.start..positions.end.min(marked.end + route.lag)), purse);
            front.adrift.retain_bits(|index, _| !marks.word(index)[0]);
        }
        let mut furthest = None;
        for (index, (leg, &gap)) in route.legs.iter().zip(&route.leaps).enumerate() {
            front.rows().for_each(|row| self.follow(direction, leg, &positions, row, ground));
            if any_leg {
                furthest = front.rows().map(|row| row.last(positions.clone(), 0)).fold(furthest, Option::max);
                waypoints[index].anchored.set(&front.anchored);
                waypoints[index].adrift.set(&front.adrift);
            }
            front.rows().for_each(|row| self.layers.isa.run(Leap(row, gap, &positions)));
            front.touch(marks);
        }
        self.follow(direction, &route.legs[route.leaps.len()], &positions, &mut front.anchored, ground);
        let is_longest = |end: usize| Some(end) >= furthest && self.may_enter(Direction::Backward, end);
        let is_last_enough =
            || anchors == Anchors::First && front.anchored.last(positions.clone(), 0).is_some_and(is_longest);
        if any_leg && !is_last_enough() {
            // A way that an inner leg ends goes no further than that leg.
            let end = furthest.filter(|_| direction == Direction::Forward).unwrap_or(stretch.end);
            self.add_inner_ends(direction.opposite(), &(stretch.start..end), purse, scratch);
        }
        &scratch.front.anchored
    }

    /// A bit for each length of the ways from `start`, if they are simple enough to follow within one word.
    #[inline]
    pub fn short_lengths<const N: usize>(
        &self,
        start: usize,
        longest: usize,
        budget: usize,
        scratch: &Scratch<N>,
    ) -> Option<u64> {
        let Layers { routes: [Route { legs, .. }, _], tariff, isa, .. } = self.layers;
        let ([leg], true) = (&legs[..], longest < BITS) else { return None };
        let [Stage::Steps(steps)] = &leg[..] else { return None };
        let (text, probes) = (&scratch.ground.texts[0][start..], self.probes);
        let lengths =
            isa.run(Pass { steps, tariff: *tariff, probes, text, traveller: OneStart::<N>(self.layers.purse(budget)) });
        Some(lengths & u64::MAX >> (BITS - 1 - longest))
    }

    /// Follows the pattern from its far end, and meets the waypoint at each negative gap.
    fn add_inner_ends<const N: usize>(
        &self,
        direction: Direction,
        stretch: &Range<usize>,
        purse: Purse<N>,
        scratch: &mut Scratch<N>,
    ) {
        let (route, positions) = (&self.layers.routes[direction as usize], self.positions(direction, stretch));
        let Scratch { ground, front: Front { anchored: ends, .. }, marks, waypoints, rest, mirrored } = scratch;
        mirrored.mirror(marks, self.words());
        std::mem::swap(mirrored, marks);
        rest.anchored.words.clear();
        rest.adrift.open(&positions, purse);
        for ((leg, &gap), met) in route.legs.iter().zip(&route.leaps).zip(waypoints[..route.leaps.len()].iter().rev()) {
            rest.rows().for_each(|row| self.follow(direction, leg, &positions, row, ground));
            rest.touch(marks);
            rest.rows().for_each(|row| self.layers.isa.run(Leap(row, gap, &positions)));
            mirrored.mirror(&rest.anchored, self.words());
            meet(&met.anchored, mirrored, purse, ends);
            meet(&met.adrift, mirrored, purse, ends);
            mirrored.mirror(&rest.adrift, self.words());
            meet(&met.anchored, mirrored, purse, ends);
        }
    }

    fn follow<const N: usize>(
        &self,
        direction: Direction,
        leg: &[Stage],
        positions: &Range<usize>,
        row: &mut Row<N>,
        ground: &mut Ground<N>,
    ) {
        let Ground { texts: [forward, backward], carries } = ground;
        if direction == Direction::Backward && backward.is_empty() {
            backward.extend(forward[..self.words() * BITS - 1].iter().rev());
            backward.resize(forward.len(), 0);
        }
        let (Layers { tariff, isa, .. }, probes) = (self.layers, self.probes);
        let (text, end) =
            (if direction == Direction::Forward { forward } else { backward }, positions.end.div_ceil(BITS));
        for stage in leg {
            match *stage {
                _ if row.is_empty() => return,
                Stage::Steps(ref steps) => {
                    carries.resize(carries.len().max(steps.len()), Word::EMPTY);
                    isa.run(Pass { steps, tariff: *tariff, probes, text, traveller: WholeRow { row, end, carries } });
                }
                Stage::WideGap(gap) => isa.run(Leap(row, gap, positions)),
                Stage::Look(look) => {
                    row.clip(positions);
                    row.retain(|position| (self.look_holds)(look, self.position(direction, position)));
                }
            }
        }
        row.clip(positions);
    }
}

/// Adds the positions at which two halves of a way come together within the budget that each began with.
fn meet<const N: usize>(near: &Row<N>, far: &Row<N>, purse: Purse<N>, met: &mut Row<N>) {
    met.unite(near.first.max(far.first)..near.live().end.min(far.live().end), |index| {
        let (near, far) = (near.word(index), far.word(index));
        from_fn(|left| {
            let shares = (0..N).filter(|&own| purse.has(own) && Purse::<N>(own).has(left));
            shares.fold(0, |bits, own| bits | near[own] & far[purse.0 + left - own])
        })
    });
}
