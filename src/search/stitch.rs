//! Searches one long record that arrives in parts, with the same result as if it were whole.
//!
//! The choice of spans cannot be made on each side of a cut alone. So a thread looks near each end of its part for a
//! *quiet* place, which no span crosses, and settles all between the two. The ends are joined and searched in order.

use std::ops::{Add, Range};

use crate::matcher::{Haystack, Matcher};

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

/// Whether nothing matches within `context` of `at`, which has twice that much record on each side.
pub fn is_quiet(matcher: &mut Matcher, record: Haystack, at: usize, context: usize) -> bool {
    !matcher.has_match_within(record.slice(at - 2 * context..at + 2 * context), context..3 * context)
}

/// The stretch between the first and last quiet places of a part of this length, if it has two.
pub fn quiet_stretch(
    length: usize,
    context: Option<usize>,
    mut is_quiet: impl FnMut(usize, usize) -> bool,
) -> Option<Range<usize>> {
    let context = context?;
    let places = || (2 * context..length / 2).step_by(context).take(TRIES);
    let start = places().find(|&at| is_quiet(at, context))?;
    Some(start..places().map(|from_end| length - from_end).find(|&at| is_quiet(at, context))?)
}

impl<O: Default, H> Part<O, H> {
    /// `settled` is the quiet stretch with the hits in it.
    pub fn new<S: Strip<Owned = O> + ?Sized>(
        strip: &S,
        context: Option<usize>,
        settled: Option<(Range<usize>, Vec<H>)>,
    ) -> Self {
        let (mut head, mut tail) = (O::default(), O::default());
        let Some(((stretch, hits), context)) = settled.zip(context) else {
            strip.copy(0..strip.symbols(), &mut head);
            return Self { head, middle: None };
        };
        strip.copy(0..stretch.start + context, &mut head);
        strip.copy(stretch.end - context..strip.symbols(), &mut tail);
        Self { head, middle: Some(Middle { hits, tail, tail_start: strip.place(stretch.end - context) }) }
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

    /// Gives the hits that are now certain, in batches, each with the place that its positions count from.
    pub fn add<H>(
        &mut self,
        part: Part<O, H>,
        context: Option<usize>,
        search: impl FnOnce(&mut O, Range<usize>) -> Vec<H>,
    ) -> Vec<(Place, Vec<H>)> {
        let joint = self.carried.symbols();
        let part_start = part.middle.as_ref().map(|_| self.start + self.carried.place(joint));
        part.head.copy(0..part.head.symbols(), &mut self.carried);
        let (Some(middle), Some(context), Some(part_start)) = (part.middle, context, part_start) else {
            return Vec::new();
        };
        let quiet = self.carried.symbols() - context;
        let batches = vec![(self.start, search(&mut self.carried, self.settled..quiet)), (part_start, middle.hits)];
        *self = Self { carried: middle.tail, settled: context, start: part_start + middle.tail_start, tried: 0 };
        batches
    }

    /// A quiet place near the end of what is carried, with the context. Parts too short to have their own, as a slow
    /// pipe gives them, are settled by this.
    pub fn late_quiet_place(
        &mut self,
        context: Option<usize>,
        mut is_quiet: impl FnMut(&mut O, usize, usize) -> bool,
    ) -> Option<(usize, usize)> {
        let length = self.carried.symbols();
        let context = context.filter(|&context| length >= self.tried.max(3 * context) + context)?;
        self.tried = length;
        let mut places = (2 * context..=length - 2 * context).rev().step_by(context).take(LATE_TRIES);
        Some((places.find(|&at| is_quiet(&mut self.carried, at, context))?, context))
    }

    pub fn settle<H>(
        &mut self,
        (quiet, context): (usize, usize),
        search: impl FnOnce(&mut O, Range<usize>) -> Vec<H>,
    ) -> (Place, Vec<H>) {
        let (batch, mut carried) = ((self.start, search(&mut self.carried, self.settled..quiet)), O::default());
        self.carried.copy(quiet - context..self.carried.symbols(), &mut carried);
        *self = Self { carried, settled: context, start: self.start + self.carried.place(quiet - context), tried: 0 };
        batch
    }

    pub fn finish<H>(mut self, search: impl FnOnce(&mut O, Range<usize>) -> Vec<H>) -> (Place, Vec<H>) {
        let length = self.carried.symbols();
        (self.start, search(&mut self.carried, self.settled..length))
    }
}
