//! Follows every way in which a linear pattern can lie on a stretch of a window, in either direction.
//!
//! A span runs from the least position of its way to the greatest. With negative gaps, any leg may hold either. So
//! the ways that have begun a leg at an *anchor* are kept apart, and a leg's end counts only if the rest of the
//! pattern, followed back from its far end, meets it there.

mod route;
mod row;

use std::ops::Range;

use Direction::{Backward, Forward};
pub use route::{Route, Routes, Stage, Step};
pub use row::{Ground, Row};

use crate::pattern::{Cost, Look};

/// Positions go in words of this many.
pub const BITS: usize = 64;

/// A window is held whole, at some bytes a symbol.
pub const LONGEST_WINDOW: usize = 1 << 26;
pub const MOST_SYMBOLS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn opposite(self) -> Self {
        if self == Forward { Backward } else { Forward }
    }
}

/// Which legs may be the one that begins a span.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Openers {
    pub first: bool,
    pub later: bool,
}

impl Openers {
    pub const ALL: Self = Self { first: true, later: true };
}

/// Where ways have to begin a leg.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchors {
    /// The first position of the stretch, going forward. All that is wanted is the furthest end that is allowed.
    First(Openers),
    /// Wherever `-w` or `-x` allows.
    Edges,
}

#[derive(Default)]
struct Front<R> {
    anchored: R,
    adrift: R,
}

impl<R: Row> Front<R> {
    fn touch(&mut self, anchors: &R) {
        if !self.adrift.is_empty() {
            self.anchored.add_marked(&self.adrift, anchors);
            self.adrift.drop_marked(anchors);
        }
    }

    fn rows(&mut self) -> impl Iterator<Item = &mut R> {
        [&mut self.anchored, &mut self.adrift].into_iter().filter(|row| !row.is_empty())
    }
}

#[derive(Default)]
struct Supplies<R: Row> {
    /// The window in each direction.
    texts: [Vec<R::Symbol>; 2],
    spare: R::Spare,
}

#[derive(Default)]
pub struct Cache<R: Row> {
    supplies: Supplies<R>,
    front: Front<R>,
    /// The anchors.
    marks: R,
    /// The front before each negative gap.
    waypoints: Vec<Front<R>>,
    /// The front that comes from the far end.
    rest: Front<R>,
    /// Where the legs before the last end.
    inner: R,
    mirrored: R,
}

impl<R: Row> Cache<R> {
    /// Takes a window.
    pub fn read(&mut self, symbols: impl Iterator<Item = R::Symbol>) {
        let [forward, backward] = &mut self.supplies.texts;
        forward.clear();
        forward.extend(symbols);
        forward.resize((forward.len() / BITS + 2) * BITS + 1, R::Symbol::default());
        backward.clear();
    }

    #[inline]
    pub fn text(&self) -> &[R::Symbol] {
        &self.supplies.texts[0]
    }
}

/// Backward positions count from the end of the window's last word, so that words mirror each other whole.
pub struct Window<'a, G> {
    pub routes: &'a Routes,
    pub ground: G,
    /// Takes a forward position.
    pub look_holds: &'a dyn Fn(Look, usize) -> bool,
    pub length: usize,
}

impl<G: Ground> Window<'_, G> {
    pub fn words(&self) -> usize {
        self.length / BITS + 1
    }

    /// Turns a forward position into one of a direction, and back.
    #[inline]
    pub fn position(&self, direction: Direction, position: usize) -> usize {
        if direction == Forward { position } else { self.top() - position }
    }

    #[inline]
    fn top(&self) -> usize {
        self.words() * BITS - 1
    }

    /// All the positions of a stretch, both its ends included.
    #[inline]
    pub fn positions(&self, direction: Direction, stretch: &Range<usize>) -> Range<usize> {
        let first = self.position(direction, if direction == Forward { stretch.start } else { stretch.end });
        first..first + stretch.len() + 1
    }

    /// Whether `-w` and `-x` let a span be entered, in a direction, at a forward position.
    #[inline]
    pub fn may_enter(&self, direction: Direction, position: usize) -> bool {
        let looks = self.routes.edges.looks();
        looks.is_none_or(|(start, end)| (self.look_holds)([start, end][direction as usize], position))
    }

    /// The same, where the anchors that the pattern has on that side must hold too.
    #[inline]
    pub fn may_enter_at_anchors(&self, direction: Direction, position: usize) -> bool {
        let look_of = |stage: &Stage| if let Stage::Look(look) = *stage { Some(look) } else { None };
        let mut anchors = self.routes[direction].legs[0].iter().map_while(look_of);
        self.may_enter(direction, position) && anchors.all(|look| (self.look_holds)(look, position))
    }

    /// The positions at which anchored ways end their last leg, and with `any_leg` each that may reach further.
    pub fn ends<'s>(
        &self,
        course: (Direction, &Range<usize>),
        wanted: (Anchors, bool),
        budget: Cost,
        cache: &'s mut Cache<G::Row>,
    ) -> &'s G::Row {
        let [last, inner] = self.ends_by_leg(course, wanted, budget, cache);
        last.add(inner);
        last
    }

    /// The same in two rows: for the last leg, and for the others.
    pub fn ends_by_leg<'s>(
        &self,
        (direction, stretch): (Direction, &Range<usize>),
        (anchors, any_leg): (Anchors, bool),
        budget: Cost,
        cache: &'s mut Cache<G::Row>,
    ) -> [&'s mut G::Row; 2] {
        let (route, positions) = (&self.routes[direction], self.positions(direction, stretch));
        let (Cache { supplies, front, marks, waypoints, inner, .. }, purse) = (&mut *cache, self.ground.purse(budget));
        let (marked, openers) = match anchors {
            Anchors::First(openers) => (positions.start..positions.start + 1, openers),
            Anchors::Edges => (positions.clone(), Openers::ALL),
        };
        front.anchored.open(&marked, purse);
        if anchors == Anchors::Edges && self.routes.edges.looks().is_some() {
            front.anchored.retain(|position| self.may_enter(direction, self.position(direction, position)));
        }
        let any_leg = any_leg && self.routes[direction.opposite()].lag > 0;
        if any_leg || route.lag > 0 {
            marks.set(&front.anchored);
            waypoints.resize_with(waypoints.len().max(route.leaps.len()), Front::default);
        }
        if !openers.first {
            front.anchored.clear();
        }
        front.adrift.clear();
        let adrift = positions.start..positions.end.min(marked.end + route.lag);
        if openers.later && route.lag > 0 && (adrift != marked || self.routes.edges.looks().is_some()) {
            front.adrift.open(&adrift, purse);
            front.adrift.drop_marked(marks);
        }
        let mut furthest = None;
        for (index, (leg, &gap)) in route.legs.iter().zip(&route.leaps).enumerate() {
            front.rows().for_each(|row| row.visit(|position| position));
            // A way that goes further than the gaps to come can take back never finds an anchor.
            let lag: usize = route.leaps[index..].iter().map(|gap| gap.lag() as usize).sum();
            let moored = positions.start..positions.end.min(marked.end + lag);
            self.follow(direction, leg, &positions, &mut front.anchored, supplies);
            self.follow(direction, leg, &moored, &mut front.adrift, supplies);
            if any_leg {
                furthest = front.rows().map(|row| row.last(positions.clone())).fold(furthest, Option::max);
                waypoints[index].anchored.set(&front.anchored);
                waypoints[index].adrift.set(&front.adrift);
            }
            front.rows().for_each(|row| self.ground.leap(row, gap, &positions));
            front.touch(marks);
        }
        front.anchored.visit(|position| position);
        self.follow(direction, &route.legs[route.leaps.len()], &positions, &mut front.anchored, supplies);
        let is_longest = |end: usize| Some(end) >= furthest && self.may_enter(Backward, end);
        let is_last_enough =
            || anchors != Anchors::Edges && front.anchored.last(positions.clone()).is_some_and(is_longest);
        inner.clear();
        if any_leg && !is_last_enough() {
            // A way that an inner leg ends goes no further than that leg.
            let end = furthest.filter(|_| direction == Forward).unwrap_or(stretch.end);
            self.add_inner_ends(direction.opposite(), &(stretch.start..end), purse, cache);
        }
        [&mut cache.front.anchored, &mut cache.inner]
    }

    /// The last of these positions at which a span from `start` ends within a cost.
    pub fn longest(
        &self,
        (start, openers): (usize, Openers),
        mut ends: Range<usize>,
        cost: Cost,
        cache: &mut Cache<G::Row>,
    ) -> Option<usize> {
        loop {
            let found = self.ends((Forward, &(start..ends.end - 1)), (Anchors::First(openers), true), cost, cache);
            let furthest = found.last(ends.clone())?;
            let mut earlier = std::iter::successors(Some(furthest), |&end| found.last(ends.start..end));
            let end = earlier.find(|&end| self.may_enter(Backward, end))?;
            // Otherwise a leg ends here, but its way may go further.
            if end == furthest || self.routes[Backward].lag == 0 {
                return Some(end);
            }
            ends.end = end + 1;
        }
    }

    /// Follows the pattern from its far end, and meets the waypoint at each negative gap.
    fn add_inner_ends(
        &self,
        direction: Direction,
        stretch: &Range<usize>,
        purse: row::Purse<G>,
        cache: &mut Cache<G::Row>,
    ) {
        let (route, positions, top) = (&self.routes[direction], self.positions(direction, stretch), self.top());
        let Cache { supplies, inner: ends, marks, waypoints, rest, mirrored, .. } = cache;
        mirrored.mirror(marks, top);
        std::mem::swap(mirrored, marks);
        rest.anchored.clear();
        rest.adrift.open(&positions, purse);
        for ((leg, &gap), met) in route.legs.iter().zip(&route.leaps).zip(waypoints[..route.leaps.len()].iter().rev()) {
            rest.rows().for_each(|row| self.follow(direction, leg, &positions, row, supplies));
            rest.rows().for_each(|row| row.visit(|position| top.wrapping_sub(position)));
            rest.touch(marks);
            rest.rows().for_each(|row| self.ground.leap(row, gap, &positions));
            mirrored.mirror(&rest.anchored, top);
            ends.meet(&met.anchored, mirrored, purse);
            ends.meet(&met.adrift, mirrored, purse);
            mirrored.mirror(&rest.adrift, top);
            ends.meet(&met.anchored, mirrored, purse);
        }
    }

    fn follow(
        &self,
        direction: Direction,
        leg: &[Stage],
        positions: &Range<usize>,
        row: &mut G::Row,
        supplies: &mut Supplies<G::Row>,
    ) {
        let Supplies { texts: [forward, backward], spare } = supplies;
        if direction == Backward && backward.is_empty() {
            backward.extend(forward[..self.top()].iter().rev());
            backward.resize(forward.len(), Default::default());
        }
        let text = if direction == Forward { forward } else { backward };
        for stage in leg {
            match *stage {
                _ if row.is_empty() => return,
                Stage::Steps(ref steps) => self.ground.pass(row, steps, text, positions, spare),
                Stage::WideGap(gap) => self.ground.leap(row, gap, positions),
                Stage::Look(look) => {
                    row.clip(positions);
                    row.retain(|position| (self.look_holds)(look, self.position(direction, position)));
                }
            }
        }
        row.clip(positions);
    }
}
