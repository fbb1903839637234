//! The dynamic programme for a linear pattern, one row a symbol, under any edits or under δ and γ.
//!
//! It works through a window in blocks that fit the cache. They overlap by the length of a match without its wide
//! gaps, each of which keeps a queue from block to block.

mod block;
mod row;
mod steps;
mod symbols;

use std::ops::Range;

use block::Block;
pub use block::Cache;
use row::{DEAD, UNIT};
use steps::Step;
use symbols::Pricing;

use super::{Allowance, Course, GaveUp, SearchKind, Verifier};
use crate::pattern::{Class, Cost, Edges, Edits, Linear, Look, Metric, holds};
use crate::simd::{Isa, LANES};
use crate::span::Span;
use crate::text::{Symbol, Symbols, with_symbols};

/// A larger budget would not leave a cell exact.
const LARGEST_BUDGET: Cost = 1 << 19;

/// Each symbol that negative gaps can go back takes a row.
const LONGEST_LAG: usize = 64;

const BLOCK: usize = 1024;

pub struct Table {
    /// Forward and reversed.
    steps: [Vec<Step>; 2],
    edits: Edits,
    pricing: Pricing,
    insertions: usize,
    lag: usize,
    overlap: usize,
    edges: Edges,
    isa: Isa,
}

impl Table {
    /// Fails for what cells cannot hold: numbers, two bounds at once, an empty span, and some negative gaps.
    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Self> {
        let Allowance { edits, delta, is_summed } = Allowance::of(metric, linear.symbols())?;
        let (cap, wrong) = (if is_summed { DEAD } else { 0.0 }, row::units(edits.prices.substitute));
        let pricing = Pricing { delta: delta as f64 * UNIT, right: 0.0, cap, wrong };
        let deletions = edits.most(edits.prices.delete);
        let lag = linear.lag();
        // Edges are checked where a match is begun, so it must never reach back past that.
        let shorter_end = linear.pieces.first()?.len().min(linear.pieces.last()?.len());
        let keeps_start = edges == Edges::Any || lag + deletions <= shorter_end;
        let can_lag = lag <= LONGEST_LAG && edits.prices.swap.is_none() && keeps_start;
        let has_numbers = linear.pieces.iter().flatten().any(|class| matches!(class, Class::Number(_)));
        if linear.shortest() <= deletions || edits.budget > LARGEST_BUDGET || has_numbers || lag > 0 && !can_lag {
            return None;
        }
        let steps = [linear, &linear.reversed()].map(|linear| steps::compile(linear, edits));
        let length = steps.iter().map(|steps| steps.iter().map(Step::length).sum::<usize>()).max()?;
        let insertions = metric.insertions();
        Some(Self { steps, edits, pricing, insertions, lag, overlap: length + insertions, edges, isa })
    }

    fn find<S: Symbol>(&self, line: &[S], course: &Course, goal: SearchKind, cache: &mut Cache, out: &mut Vec<Span>) {
        let may_be_edge = |position: usize, is_first: bool| course.may_be_edge(self.edges, line, position, is_first);
        let look_holds = |look: Look, position: usize| holds(look, line, course.place(position));
        let (steps, mut reported) = (&self.steps[usize::from(course.backward)], 0);
        while reported <= course.len() {
            let positions =
                reported.saturating_sub(self.overlap + 1)..course.len().min(reported + BLOCK.max(3 * self.overlap));
            let symbols = line[course.range(positions.start, positions.end)].iter().map(|symbol| symbol.code());
            if course.backward {
                cache.read(symbols.rev(), self.lag)
            } else {
                cache.read(symbols, self.lag)
            }
            let openings = cache.rows[0].overwrite(0..positions.len() / LANES + 1).as_flattened_mut();
            (positions.start as u32..).zip(&mut *openings).for_each(|(position, cell)| *cell = position.into());
            for (position, cell) in
                (positions.start..positions.end + 1).zip(openings).take_while(|_| self.edges != Edges::Any)
            {
                *cell = if may_be_edge(position, true) { *cell } else { DEAD };
            }
            self.isa.run(Block {
                table: self,
                steps,
                positions: positions.clone(),
                reported,
                look_holds: &look_holds,
                cache,
            });
            for (index, &mut cell) in cache.rows[0].live_cells() {
                let position = positions.start + index;
                if cell < self.limit() && (reported..=positions.end).contains(&position) && may_be_edge(position, false)
                {
                    let (cost, first) = (cell as i64 >> 32, cell as i64 as u32 as usize);
                    out.push(Span::new(course.range(first, position), cost as Cost));
                    if goal.is_met_by(cost as Cost) {
                        return;
                    }
                }
            }
            reported = positions.end + 1;
        }
    }

    /// The least cell that is over the budget.
    #[inline(always)]
    fn limit(&self) -> f64 {
        (self.edits.budget + 1) as i64 as f64 * UNIT
    }
}

impl Verifier for Table {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let (course, cache) = (Course::new(window, goal), &mut cache.table);
        with_symbols!(line, line => self.find(line, &course, goal, cache, out));
        Ok(())
    }
}
