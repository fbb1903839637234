//! Takes the constants of a window in turn: each with all starts at once if they are few, or else through an index.

use std::ops::Range;

use super::Transposed;
use super::grid::Grid;
use super::index::Index;
use crate::engine::Span;
use crate::engine::verify::{Goal, Scratch, Sums};
use crate::text::decimal::Value;

/// The least effort for each value that a search through an index takes.
const INDEXING: usize = 24;

/// The effort of listing constants, for each pair of a value of the window and one of the pattern.
const LISTING: usize = 48;

/// An index that ran out of effort is tried again once so many times more is allowed.
const ESCALATION: usize = 8;

/// With more constants than this, an index may be faster than a pass for each.
const FEW_CONSTANTS: usize = 64;

/// It may then spend what those passes would, divided by this.
const STAKE: usize = 4;

pub struct ByConstants<'a> {
    engine: &'a Transposed,
    series: &'a [Value],
    window: &'a Range<usize>,
    goal: Goal,
    /// The engine for a pass, if it takes this window and goal.
    dense: Option<&'a Sums>,
    /// The window's distinct values, until the constants are listed from them.
    values: Option<Vec<Value>>,
    /// Those for a dense pass.
    constants: Option<Vec<Value>>,
    index: Option<Index>,
    /// The effort from which an index is worth trying.
    worth_indexing: usize,
}

impl<'a> ByConstants<'a> {
    pub fn new(engine: &'a Transposed, series: &'a [Value], window: &'a Range<usize>, goal: Goal) -> Self {
        let dense = engine.dense.as_ref().filter(|dense| dense.takes(window, goal));
        let values = dense.and_then(|_| engine.constants.distinct(&series[window.clone()]));
        Self {
            engine,
            series,
            window,
            goal,
            dense,
            values,
            constants: None,
            index: None,
            worth_indexing: INDEXING * window.len(),
        }
    }

    /// Sweeps the window, unless that would take more effort than is allowed.
    pub fn try_sweep(
        &mut self,
        allowance: usize,
        grid: Option<&Grid>,
        scratch: &mut Scratch,
        out: &mut Vec<Span>,
    ) -> bool {
        let &mut Self { engine, series, window, goal, dense, .. } = self;
        if let Some(values) = &self.values {
            if allowance < LISTING * values.len() * engine.constants.counts.len() {
                return false;
            }
            (self.constants, self.values) = (Some(engine.constants.of_values(values)), None);
        }
        // A pass over one position takes about half the effort of reading one value.
        let per_constant = window.len().div_ceil(2) * dense.map_or(1, |dense| dense.passes(goal));
        let has_few = self.constants.as_ref().is_some_and(|all| all.len() <= FEW_CONSTANTS);
        if let Some(sparse) = engine.sparse.as_ref().filter(|_| !has_few && allowance > self.worth_indexing) {
            self.worth_indexing = allowance.saturating_mul(ESCALATION);
            let index = self.index.get_or_insert_with(|| Index::new(series, window.clone()));
            let search = |allowance: usize| sparse.search((series, window), index, allowance);
            let stake = self.constants.as_ref().map_or(usize::MAX, |all| all.len() * per_constant / STAKE);
            // A piece that matches anywhere makes each constant cost a pass, so the index only lists them.
            if dense.is_some() && sparse.has_wild_piece() {
                self.constants = search(allowance).constants().or(self.constants.take());
            } else if search(allowance.min(stake)).sweep((&engine.gapped, grid), goal, &mut scratch.gapped, out) {
                return true;
            }
        }
        let Some((dense, all)) = dense.zip(self.constants.as_ref().filter(|all| all.len() <= allowance / per_constant))
        else {
            return false;
        };
        dense.sweep_transposed((series, window.clone()), all, goal, scratch, out);
        true
    }
}
