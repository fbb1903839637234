//! Sweeps a window for a pattern plus any constant, 32 constants to a pass.
//!
//! That takes values that lie whole steps apart, and a budget of a few excuses or a few steps.

use std::ops::Range;

use super::gauge::{Gauge, Narrow};
use super::row::SETS;
use super::{Extent, Sums};
use crate::pattern::{Cost, Look, holds};
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::{Cache, SearchKind, advance};

/// The constants of a set.
const MEMBERS: i32 = i32::BITS as i32;

/// With more sets than so many and one for each value, they are not worth listing.
const FEW_SETS: usize = 64;

pub struct Lattice<'a> {
    sums: &'a Sums,
    line: &'a [Value],
    range: Range<usize>,
    goal: SearchKind,
    /// Its unit is the step.
    narrow: Narrow,
    lowest: Value,
    sets: i32,
    /// In lanes, each of which is worth this cost.
    budget: Cost,
    price: Cost,
}

impl<'a> Lattice<'a> {
    pub const LARGEST_BUDGET: Cost = SETS as Cost - 1;

    pub fn new(
        sums: &'a Sums,
        (line, range): (&'a [Value], Range<usize>),
        extent: Extent,
        goal: SearchKind,
    ) -> Option<Self> {
        let ((delta, gamma), step) = (sums.tolerance, Cost::try_from(extent.step).ok()?);
        let (budget, price) = match sums.excuses {
            None => (gamma / step, step),
            // A set has no room for a sum, so γ must be out of reach.
            Some(excuses) => (gamma >= delta.saturating_mul(sums.ranked.len() as Cost)).then_some((excuses, 1))?,
        };
        let sets = extent.count().div_ceil(MEMBERS as usize);
        (budget <= Self::LARGEST_BUDGET && sets <= FEW_SETS + range.len() && sums.takes_in(SETS, &range, goal))
            .then_some(())?;
        let play = Value::from(MEMBERS) * sets as Value * extent.step;
        let mut narrow = Gauge::finest_of([step], &sums.classes, (delta, 0), play)?;
        narrow.1.is_summed = sums.excuses.is_none();
        Some(Self { sums, line, range, goal, narrow, lowest: extent.lowest, sets: sets as i32, budget, price })
    }

    pub fn sets(&self) -> usize {
        self.sets as usize
    }

    /// The first constant of each set, in steps above the lowest.
    fn firsts(&self) -> impl Iterator<Item = i32> {
        (0..self.sets).map(|set| set * MEMBERS)
    }

    /// As for [`Sums::work`].
    pub fn work(&self) -> usize {
        let (sums, step) = (self.sums, Value::from(self.narrow.1.unit));
        let firsts = Vec::from_iter(self.firsts().map(|steps| self.lowest + Value::from(steps) * step));
        let tiler = sums.tiler(&firsts, &sums.wide).widened(Value::from(MEMBERS - 1) * step);
        sums.work_in(SETS, &self.line[self.range.clone()], tiler, self.goal)
    }

    pub fn sweep(&self, Cache { sums: cache, marks, .. }: &mut Cache, out: &mut Vec<Span>) {
        let &Self { sums, line, ref range, goal, narrow: (gauge, ref bounds), lowest, budget, price, .. } = self;
        let is_exact = cache.sets.read(gauge, line[range.clone()].iter().map(|value| value - lowest));
        debug_assert!(is_exact, "the step divides every difference");
        let look_holds: &dyn Fn(Look, usize) -> bool = &|look, position| holds(look, line, range.start + position);
        let (firsts, earlier) = (Vec::from_iter(self.firsts()), out.len());
        let tiler = sums.tiler(&firsts, bounds).widened(MEMBERS - 1);
        sums.find_in_lanes((bounds, tiler), (look_holds, range.len()), (goal, budget), (&mut cache.sets, marks), out);
        out[earlier..].iter_mut().for_each(|span| span.cost *= price);
        advance(&mut out[earlier..], range.start);
    }
}
