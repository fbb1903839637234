//! Sellers' dynamic programme (1980) for a linear pattern, under any edits or under δ and γ. O(nm), in vectors.
//!
//! There is a row for each symbol of the pattern, cut off at both ends to the cells within the budget, after Ukkonen
//! (1985). A window is taken in blocks that fit the cache. They overlap by the length of a match without its wide
//! gaps, each of which keeps a queue from block to block.

mod block;
mod bound;
mod row;
mod steps;
mod symbols;

use block::{Buffers, FillBlock};
use bound::SingleBound;
use row::DEAD;
use steps::SellersOp;

use super::traversal::Traversal;
use super::verifier::{Cache, Declined, Input, SearchKind, Verifier};
use crate::pattern::{Cost, Edges, Linear, Look, Metric, holds};
use crate::simd::{Isa, LANES};
use crate::span::Span;
use crate::text::{Symbol, with_symbols};

/// The fewest positions in a block. Its rows should stay in the first level of cache.
const BLOCK: usize = 1024;

pub struct Sellers {
    /// Forward and reversed.
    steps: [Vec<SellersOp>; 2],
    bound: SingleBound,
    overlap: usize,
    edges: Edges,
    isa: Isa,
}

impl Sellers {
    /// The metric as cells hold it. They cannot hold numbers, two bounds at once, an empty span, or a negative gap.
    pub fn accepts(linear: &Linear, metric: Metric) -> Option<SingleBound> {
        let bound = SingleBound::of(metric, linear.symbols())?;
        let has_numbers = linear.pieces.iter().flatten().any(|class| class.number().is_some());
        let may_be_empty = linear.shortest_under(bound.edits) == 0;
        (!has_numbers && !may_be_empty && linear.lag() == 0).then_some(bound)
    }

    pub fn new(linear: &Linear, bound: SingleBound, edges: Edges, isa: Isa) -> Self {
        let steps = [linear, &linear.reversed()].map(|linear| steps::compile(linear, bound.edits));
        let [forward, backward] = steps.each_ref().map(|steps| steps.iter().map(SellersOp::length).sum::<usize>());
        Self { steps, bound, overlap: forward.max(backward) + bound.insertions, edges, isa }
    }

    fn find<S: Symbol>(
        &self,
        line: &[S],
        traversal: &Traversal,
        kind: SearchKind,
        buffers: &mut Buffers,
        out: &mut Vec<Span>,
    ) {
        let look_holds = |look: Look, position: usize| holds(look, line, traversal.place(position));
        let (steps, mut reported) = (&self.steps[usize::from(traversal.backward)], 0);
        while reported <= traversal.len() {
            let positions =
                reported.saturating_sub(self.overlap + 1)..traversal.len().min(reported + BLOCK.max(3 * self.overlap));
            let symbols = line[traversal.range(positions.start, positions.end)].iter().map(|symbol| symbol.code());
            if traversal.backward {
                buffers.read(symbols.rev())
            } else {
                buffers.read(symbols)
            }
            let openings = buffers.row.overwrite(0..positions.len() / LANES + 1).as_flattened_mut();
            (positions.start as u32..).zip(&mut *openings).for_each(|(position, cell)| *cell = position.into());
            if self.edges != Edges::Any {
                for (position, cell) in (positions.start..=positions.end).zip(openings) {
                    *cell = if traversal.may_enter(self.edges, line, position) { *cell } else { DEAD };
                }
            }
            self.isa.run(FillBlock {
                bound: &self.bound,
                steps,
                positions: positions.clone(),
                reported,
                look_holds: &look_holds,
                buffers,
            });
            for (index, &mut cell) in buffers.row.live_cells() {
                let position = positions.start + index;
                if cell < self.bound.limit()
                    && (reported..=positions.end).contains(&position)
                    && traversal.may_leave(self.edges, line, position)
                {
                    let (cost, first) = (cell as i64 >> 32, cell as i64 as u32 as usize);
                    out.push(Span::new(traversal.range(first, position), cost as Cost));
                    if kind.is_met_by(cost as Cost) {
                        return;
                    }
                }
            }
            reported = positions.end + 1;
        }
    }
}

impl Verifier for Sellers {
    fn verify(&self, input: &Input, cache: &mut Cache, out: &mut Vec<Span>) -> Result<(), Declined> {
        if input.kind == SearchKind::First {
            return Err(Declined);
        }
        let traversal = Traversal::new(input.window.clone(), input.kind);
        with_symbols!(input.line, line => self.find(line, &traversal, input.kind, cache.get(), out));
        Ok(())
    }
}
