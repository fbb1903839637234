//! Searches one long record that arrives in parts, with the same result as if it were whole.
//!
//! The choice of spans cannot be made on each side of a cut alone. So a thread looks near each end of its part for a
//! *quiet* place, which no span crosses, and settles all between the two. The ends are joined and searched in order.

use std::ops::{Add, Range};

use crate::meta::{Haystack, Searcher};

/// Places tried at each end of a part, before all of it is left to be joined.
const TRIES: usize = 64;
const LATE_TRIES: usize = 4;

/// A distance into a record.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub symbols: u64,
    pub lines: u64,
    pub bytes: u64,
}

impl Add for Place {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { symbols: self.symbols + other.symbols, lines: self.lines + other.lines, bytes: self.bytes + other.bytes }
    }
}

/// A stretch of a record.
pub trait Strip {
    type Owned: Send + Default;

    fn symbols(&self) -> usize;
    fn place(&self, index: usize) -> Place;
    fn copy(&self, range: Range<usize>, onto: &mut Self::Owned);
}

/// Searches stretches of a record.
pub trait Seeker<S: ?Sized> {
    type Hit;

    fn within(&mut self, strip: &S, range: Range<usize>) -> Vec<Self::Hit>;

    /// Whether nothing matches within `context` of `at`, which has twice that much record on each side.
    fn is_quiet(&mut self, strip: &S, at: usize, context: usize) -> bool;
}

/// Hits, with the place that their positions count from.
pub type Batch<H> = (Place, Vec<H>);

/// What a thread makes of one part.
pub struct Part<O, H> {
    /// Up to the first quiet place and the context after it, or all of the part.
    head: O,
    middle: Option<Middle<O, H>>,
}

struct Middle<O, H> {
    /// Counted from the start of the part.
    hits: Vec<H>,
    /// From the context before the last quiet place on.
    tail: O,
    tail_start: Place,
}

/// [`Seeker::is_quiet`] for one strand.
pub fn is_quiet(searcher: &mut Searcher, record: Haystack, at: usize, context: usize) -> bool {
    !searcher.has_match_within(record.slice(at - 2 * context..at + 2 * context), context..3 * context)
}

impl<O: Default, H> Part<O, H> {
    /// Settles the stretch between the first and last quiet places, if there are two.
    pub fn new<S: Strip<Owned = O> + ?Sized>(
        strip: &S,
        context: Option<usize>,
        seeker: &mut impl Seeker<S, Hit = H>,
    ) -> Self {
        let (length, mut head, mut tail) = (strip.symbols(), O::default(), O::default());
        let quiet_stretch = context.and_then(|context| {
            let places = || (2 * context..length / 2).step_by(context).take(TRIES);
            let start = places().find(|&at| seeker.is_quiet(strip, at, context))?;
            Some(start..places().map(|from_end| length - from_end).find(|&at| seeker.is_quiet(strip, at, context))?)
        });
        let Some((stretch, context)) = quiet_stretch.zip(context) else {
            strip.copy(0..length, &mut head);
            return Self { head, middle: None };
        };
        strip.copy(0..stretch.start + context, &mut head);
        strip.copy(stretch.end - context..length, &mut tail);
        let tail_start = strip.place(stretch.end - context);
        Self { head, middle: Some(Middle { hits: seeker.within(strip, stretch), tail, tail_start }) }
    }
}

/// Joins the parts of one record.
#[derive(Default)]
pub struct Stitcher<O> {
    /// What is not yet settled, after `settled` symbols of context.
    carried: O,
    settled: usize,
    start: Place,
    /// How much was carried when a quiet place was last looked for in it.
    tried: usize,
}

impl<O: Strip<Owned = O> + Default> Stitcher<O> {
    pub fn starting_at(start: Place) -> Self {
        Self { start, ..Self::default() }
    }

    /// Gives the hits that are now certain.
    pub fn add<H>(
        &mut self,
        part: Part<O, H>,
        context: Option<usize>,
        seeker: &mut impl Seeker<O, Hit = H>,
    ) -> Vec<Batch<H>> {
        let part_start = part.middle.as_ref().map(|_| self.start + self.carried.place(self.carried.symbols()));
        part.head.copy(0..part.head.symbols(), &mut self.carried);
        let mut batches = Vec::new();
        let Some(context) = context else { return batches };
        if let Some((middle, part_start)) = part.middle.zip(part_start) {
            let quiet = self.carried.symbols() - context;
            batches = vec![(self.start, seeker.within(&self.carried, self.settled..quiet)), (part_start, middle.hits)];
            *self = Self { carried: middle.tail, settled: context, start: part_start + middle.tail_start, tried: 0 };
        }
        batches.extend(self.settle_late(context, seeker));
        batches
    }

    /// Settles up to a quiet place near the end of what is carried. A slow pipe gives parts too short to have their own.
    fn settle_late<K: Seeker<O>>(&mut self, context: usize, seeker: &mut K) -> Option<Batch<K::Hit>> {
        let length = Some(self.carried.symbols()).filter(|&length| length >= self.tried.max(3 * context) + context)?;
        self.tried = length;
        let mut places = (2 * context..=length - 2 * context).rev().step_by(context).take(LATE_TRIES);
        let quiet = places.find(|&at| seeker.is_quiet(&self.carried, at, context))?;
        let (batch, mut carried) = ((self.start, seeker.within(&self.carried, self.settled..quiet)), O::default());
        self.carried.copy(quiet - context..length, &mut carried);
        *self = Self { carried, settled: context, start: self.start + self.carried.place(quiet - context), tried: 0 };
        Some(batch)
    }

    pub fn finish<K: Seeker<O>>(self, seeker: &mut K) -> Batch<K::Hit> {
        (self.start, seeker.within(&self.carried, self.settled..self.carried.symbols()))
    }
}
