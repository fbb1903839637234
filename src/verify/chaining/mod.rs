//! Chains the occurrences of a linear pattern's pieces, after Fredriksson and Grabowski (2008).
//!
//! Only live partial matches are kept. Each piece is looked for only where one of them can reach, and a queue of
//! those in reach gives the best to extend, so the width of a gap costs nothing unless it is negative.

mod chains;
mod join;
mod piece;

use std::ops::Range;

use chains::{Chain, Chains};
use join::Join;
use piece::{Occurrence, Piece, ShiftedText};

use super::traversal::Traversal;
use super::verifier::SearchKind;
use crate::pattern::{Cost, Edges, Edits, Gap, Linear, Look, Metric, holds};
use crate::span::Span;
use crate::text::Symbol;
use crate::text::decimal::Value;

pub struct Chainer {
    pieces: Vec<Piece>,
    gaps: Vec<Gap>,
    before: Vec<Look>,
    after: Vec<Look>,
    edges: Edges,
    budget: Cost,
    /// The bound on the sum of differences, where that is not the cost.
    gamma: Option<Cost>,
    /// The default, which allows none, if the metric is not one of edits.
    edits: Edits,
}

#[derive(Default)]
pub struct Buffers {
    chains: Chains,
    occurrences: Vec<Occurrence>,
    /// Where the next piece may start, in the order of the line.
    stretches: Vec<Range<usize>>,
    rows: piece::LastRows,
}

impl Chainer {
    pub fn new(linear: &Linear, metric: Metric, edges: Edges) -> Self {
        let (budget, gamma) = match metric {
            Metric::Edits(edits) => (edits.budget, None),
            Metric::Tolerance(bounds) | Metric::Transposed(bounds) => match bounds.excused {
                Some(excused) => (excused, bounds.gamma),
                None => (bounds.gamma.unwrap_or(Cost::MAX / 2), None),
            },
            Metric::Order | Metric::Cartesian | Metric::Scaled(_) | Metric::TransposedEdits(_) => (0, None),
        };
        let edits = metric.edits().unwrap_or_default();
        let linear = linear.with_gaps_spelt_out(edits.deletions());
        Self {
            pieces: linear.pieces.into_iter().map(|classes| Piece::new(classes, metric)).collect(),
            gaps: linear.gaps,
            before: linear.before,
            after: linear.after,
            edges,
            budget,
            gamma,
            edits,
        }
    }

    /// Adds the spans of a window whose values are each lowered by a constant. They may be more than `kind` asks for.
    pub fn find<S: Symbol>(
        &self,
        line: &[S],
        lowered_by: Value,
        window: Range<usize>,
        kind: SearchKind,
        buffers: &mut Buffers,
        out: &mut Vec<Span>,
    ) {
        self.each_span(line, lowered_by, window, kind, buffers, &mut |span, _| {
            out.push(span);
            !kind.is_met_by(span.cost)
        });
    }

    /// Reports the spans that [`Self::find`] adds, until `report` returns false. Each comes with its sum of differences,
    /// where that is bounded but is not the cost.
    pub fn each_span<S: Symbol>(
        &self,
        line: &[S],
        lowered_by: Value,
        window: Range<usize>,
        kind: SearchKind,
        Buffers { chains, occurrences, stretches, rows }: &mut Buffers,
        report: &mut impl FnMut(Span, Cost) -> bool,
    ) {
        let (subject, traversal) =
            (&ShiftedText { line: &line[..window.end], lowered_by }, &Traversal::new(window, kind));
        let is_admitted = |span: &Span| {
            let is_void = kind.wants_extents() && span.start == span.end;
            !is_void && self.edges.may_start(line, span.start) && self.edges.may_end(line, span.end)
        };
        let starts = traversal.window.start..traversal.window.end + 1;
        if let [piece] = &self.pieces[..] {
            piece.find(subject, starts, rows, &mut |found| {
                let span = Span::new(found.start..found.end, found.cost);
                let is_match = self.looks_hold(line, 0, &found) && is_admitted(&span);
                !is_match || report(span, found.sum)
            });
            return;
        }
        let (mut lag, has_edges) = (self.gaps.iter().map(|gap| gap.lag()).sum::<i64>(), self.edges != Edges::Any);
        let may_begin = |position: usize| traversal.may_enter(self.edges, line, position);
        let join = Join {
            budget: self.budget,
            most_sum: self.gamma.unwrap_or(0),
            keeps_extents: has_edges || kind.wants_extents(),
            may_begin: (lag > 0 && has_edges).then_some(&may_begin),
        };
        stretches.clear();
        stretches.push(starts);
        for step in 0..self.pieces.len() {
            let index = if traversal.backward { self.gaps.len() - step } else { step };
            let gap = (step > 0).then(|| self.gaps[if traversal.backward { index } else { index - 1 }]);
            if let Some(gap) = gap {
                self.reachable_starts(traversal, index, gap, &chains.live, stretches);
            }
            occurrences.clear();
            let mut keep = |found: Occurrence| {
                if self.looks_hold(line, index, &found) {
                    for found in self.widened_past_looks(index, found, &traversal.window) {
                        let Range { start, end } =
                            traversal.positions(found.start..found.end.min(traversal.window.end));
                        if step > 0 || lag > 0 || may_begin(start) {
                            occurrences.push(Occurrence { start, end, ..found });
                        }
                    }
                }
                true
            };
            for starts in stretches.iter() {
                self.pieces[index].find(subject, starts.clone(), rows, &mut keep);
            }
            occurrences.sort_by_key(|found| found.start);
            if let Some(gap) = gap {
                lag -= gap.lag();
                join.extend(chains, gap, occurrences, (step < self.gaps.len()).then_some(lag));
            } else {
                chains.live.clear();
                chains.live.extend(occurrences.iter().map(|found| join.alone(found)));
            }
            if self.edits.changes_length() {
                join.thin(&mut chains.live, 0);
            }
            if chains.live.is_empty() {
                return;
            }
        }
        for chain in &chains.live {
            let span = Span::new(traversal.range(chain.first, chain.last), chain.cost);
            if is_admitted(&span) && !report(span, chain.sum) {
                return;
            }
        }
    }

    fn looks_hold<S: Symbol>(&self, line: &[S], index: usize, found: &Occurrence) -> bool {
        (index > 0 || self.before.iter().all(|&look| holds(look, line, found.start)))
            && (index < self.gaps.len() || self.after.iter().all(|&look| holds(look, line, found.end)))
    }

    /// The occurrence as it is, and then with each count of symbols inserted outside the anchor that it has.
    fn widened_past_looks(
        &self,
        index: usize,
        found: Occurrence,
        window: &Range<usize>,
    ) -> impl Iterator<Item = Occurrence> {
        let price = self.edits.prices.insert;
        let room = match index {
            0 if !self.before.is_empty() => found.start - window.start,
            _ if index == self.gaps.len() && !self.after.is_empty() => window.end.saturating_sub(found.end),
            _ => 0,
        };
        let budget = self.budget;
        let widened = (1..=room).map_while(move |count| {
            let cost = price.map(|price| found.cost + count as Cost * price).filter(|&cost| cost <= budget)?;
            Some(match index {
                0 => Occurrence { start: found.start - count, cost, ..found },
                _ => Occurrence { end: found.end + count, cost, ..found },
            })
        });
        std::iter::once(found).chain(widened)
    }

    /// Lists, in the order of the line, where the piece may start so as to follow some chain.
    fn reachable_starts(
        &self,
        traversal: &Traversal,
        index: usize,
        gap: Gap,
        chains: &[Chain],
        stretches: &mut Vec<Range<usize>>,
    ) {
        stretches.clear();
        if self.edits.changes_length() {
            return stretches.push(traversal.window.start..traversal.window.end + 1);
        }
        let length = self.pieces[index].len();
        let latest = traversal.len() as i64 - length as i64;
        for chain in chains {
            let at = chain.at as i64;
            let (first, last) = ((at + gap.min).max(0), gap.max.map_or(latest, |max| latest.min(at + max)));
            match stretches.last_mut() {
                _ if first > last => {}
                Some(stretch) if first as usize <= stretch.end + 4 => stretch.end = last as usize + 1,
                _ => stretches.push(first as usize..last as usize + 1),
            }
        }
        for stretch in stretches.iter_mut() {
            let covered = traversal.range(stretch.start, stretch.end - 1 + length);
            *stretch = covered.start..covered.end + 1 - length;
        }
        if traversal.backward {
            stretches.reverse();
        }
    }
}
