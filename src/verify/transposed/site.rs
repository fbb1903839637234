//! One sweep of a window, and what is known of that window.

use std::cell::OnceCell;
use std::ops::Range;

use super::Transposed;
use super::by_starts::ByStarts;
use super::grid::{Differences, Grid};
use super::sieve::Sifted;
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::sums::Extent;
use crate::verify::{Cache, SearchKind};

/// A sieve that leaves a start for fewer values than this is worth following with a finer test.
const CROWDED: usize = 64;

pub struct Site<'a> {
    pub engine: &'a Transposed,
    pub series: &'a [Value],
    pub window: Range<usize>,
    pub goal: SearchKind,
    pub sifted: Option<Sifted<'a>>,
    differences: OnceCell<Option<Differences>>,
    grid: OnceCell<Option<Grid>>,
}

impl<'a> Site<'a> {
    pub fn new(engine: &'a Transposed, (series, window): (&'a [Value], Range<usize>), goal: SearchKind) -> Self {
        Self { engine, series, window, goal, sifted: None, differences: OnceCell::new(), grid: OnceCell::new() }
    }

    /// With `may_rise`, the spans of a lower budget may be sought first.
    pub fn sweep(self, may_rise: bool, cache: &mut Cache, out: &mut Vec<Span>) {
        let mut rows = std::mem::take(&mut cache.transposed);
        let sifted =
            self.engine.sieve.as_ref().and_then(|sieve| sieve.sift(self.series, self.window.clone(), &mut rows));
        ByStarts::new(&Site { sifted, ..self }, may_rise).sweep(cache, out);
        cache.transposed = rows;
    }

    pub fn values(&self) -> &[Value] {
        &self.series[self.window.clone()]
    }

    fn differences(&self) -> Option<Differences> {
        *self.differences.get_or_init(|| Differences::new(&self.engine.constants.values, self.values()))
    }

    pub fn grid(&self) -> Option<&Grid> {
        self.grid.get_or_init(|| Grid::new(self.engine.tolerance.delta.into(), || self.differences())).as_ref()
    }

    pub fn extent(&self) -> Option<Extent> {
        Some(self.differences()?.extent(self.engine.tolerance.delta.into()))
    }

    /// A test that passes each position at which the first piece of a match may start.
    pub fn possible_starts(&self) -> impl Fn(&usize) -> bool {
        let Self { engine, window, sifted, .. } = self;
        let is_sifted = move |start: &usize| sifted.is_none_or(|sifted| sifted.may_start(*start));
        let is_crowded = || window.clone().filter(is_sifted).count() * CROWDED > window.len() && self.grid().is_none();
        let apart = engine.apart.as_ref().filter(|_| is_crowded()).map(|apart| apart.starts(self.values()));
        move |start| is_sifted(start) && apart.as_ref().is_none_or(|fits| fits(start - window.start))
    }
}
