//! Takes the constants of a window for all starts at once: by halving their range, through an index, or each in turn.

use std::ops::Range;

use super::Transposed;
use super::grid::{self, Grid};
use super::index::Index;
use crate::engine::Span;
use crate::engine::verify::sums::Halving;
use crate::engine::verify::{Goal, Scratch, Sums};
use crate::text::decimal::Value;

/// The least effort for each value that a search through an index takes.
const INDEXING: usize = 24;

/// The effort of listing constants, for each pair of a value of the window and one of the pattern.
const LISTING: usize = 48;

/// A search that ran out of effort is tried again once so many times more is allowed.
const ESCALATION: usize = 8;

/// With more constants than this, an index may be faster than a pass for each.
const FEW_CONSTANTS: usize = 64;

/// A search that may fail is allowed what the next best would spend, divided by this.
const STAKE: usize = 4;

pub struct ByConstants<'a> {
    engine: &'a Transposed,
    series: &'a [Value],
    window: &'a Range<usize>,
    grid: Option<&'a Grid>,
    goal: Goal,
    /// While it may yet settle the window.
    halving: Option<Halving<'a>>,
    /// The engine for a pass, if it takes this window and goal.
    dense: Option<&'a Sums>,
    /// The window's distinct values, until the constants are listed from them.
    values: Option<Vec<Value>>,
    /// Those for a dense pass.
    constants: Option<Vec<Value>>,
    index: Option<Index>,
    /// The efforts from which halving and an index are worth trying.
    worth_halving: usize,
    worth_indexing: usize,
}

impl<'a> ByConstants<'a> {
    pub fn new(
        engine: &'a Transposed,
        (series, window): (&'a [Value], &'a Range<usize>),
        grid: Option<&'a Grid>,
        goal: Goal,
    ) -> Self {
        let dense_for = |goal: Goal| engine.dense.as_ref().filter(|dense| dense.takes(window, goal));
        let (dense, seen) = (dense_for(goal), &series[window.clone()]);
        // Without a grid, δ is many steps, so each constant is much like the next.
        let halving = dense_for(Goal::Any).filter(|_| grid.is_none()).and_then(|dense| {
            let extent = grid::extent(&engine.constants.values, seen, engine.tolerance.delta.into())?;
            Halving::new(dense, (series, window.clone()), extent)
        });
        Self {
            engine,
            series,
            window,
            grid,
            goal,
            halving,
            dense,
            values: dense.and_then(|_| engine.constants.distinct(seen)),
            constants: None,
            index: None,
            worth_halving: 0,
            worth_indexing: INDEXING * window.len(),
        }
    }

    /// Sweeps the window, unless that would take more effort than is allowed.
    pub fn try_sweep(&mut self, allowance: usize, scratch: &mut Scratch, out: &mut Vec<Span>) -> bool {
        self.try_halving(allowance, scratch, out)
            || self.try_listing(allowance)
                && (self.try_index(allowance, scratch, out) || self.try_passes(allowance, scratch, out))
    }

    /// A dense pass over one position takes about half the effort of reading one value.
    fn effort_of_constant(&self, goal: Goal) -> usize {
        self.window.len().div_ceil(2) * self.dense.map_or(1, |dense| dense.passes(goal))
    }

    /// It tells only whether there is a match.
    fn try_halving(&mut self, allowance: usize, scratch: &mut Scratch, out: &mut Vec<Span>) -> bool {
        let Some(halving) = self.halving.as_ref().filter(|_| allowance > self.worth_halving) else { return false };
        self.worth_halving = allowance.saturating_mul(ESCALATION);
        let passes = allowance / self.effort_of_constant(Goal::Any) / STAKE;
        let Some(has_match) = halving.has_match(passes, &mut scratch.sums) else { return false };
        if has_match && self.goal != Goal::Any {
            self.halving = None;
            return false;
        }
        out.extend(has_match.then(|| Span::new(self.window.start..self.window.start, 0)));
        true
    }

    /// Fails if the constants have yet to be listed.
    fn try_listing(&mut self, allowance: usize) -> bool {
        let constants = &self.engine.constants;
        if let Some(values) = self.values.take_if(|all| LISTING * all.len() * constants.counts.len() <= allowance) {
            self.constants = Some(constants.of_values(&values));
        }
        self.values.is_none()
    }

    fn try_index(&mut self, allowance: usize, scratch: &mut Scratch, out: &mut Vec<Span>) -> bool {
        let &mut Self { engine, series, window, grid, goal, .. } = self;
        let count = self.constants.as_ref().map_or(usize::MAX, Vec::len);
        let Some(sparse) = engine.sparse.as_ref().filter(|_| count > FEW_CONSTANTS && allowance > self.worth_indexing)
        else {
            return false;
        };
        self.worth_indexing = allowance.saturating_mul(ESCALATION);
        let stake = allowance.min(count.saturating_mul(self.effort_of_constant(goal)) / STAKE);
        let index = self.index.get_or_insert_with(|| Index::new(series, window.clone()));
        // A piece that matches anywhere makes each constant cost a pass, so the index only lists them.
        if self.dense.is_some() && sparse.has_wild_piece() {
            self.constants = sparse.search((series, window), index, allowance).constants().or(self.constants.take());
            return false;
        }
        sparse.search((series, window), index, stake).sweep((&engine.gapped, grid), goal, &mut scratch.gapped, out)
    }

    fn try_passes(&self, allowance: usize, scratch: &mut Scratch, out: &mut Vec<Span>) -> bool {
        let affordable =
            self.constants.as_ref().filter(|all| all.len() <= allowance / self.effort_of_constant(self.goal));
        let Some((dense, all)) = self.dense.zip(affordable) else { return false };
        dense.sweep_transposed((self.series, self.window.clone()), all, self.goal, scratch, out);
        true
    }
}
