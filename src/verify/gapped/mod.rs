//! Sparse dynamic programming for linear patterns, after Fredriksson and Grabowski.
//!
//! Only live partial matches are kept. Each piece is looked for only where one of them can reach, and a queue of
//! those in reach gives the best to extend, so the width of a gap costs nothing unless it is negative.

mod chains;
mod join;

use std::ops::Range;

use chains::{Chain, InReach};
use join::Join;

use super::piece::{Occurrence, Piece, Subject};
use super::{Course, GaveUp, SearchKind, Shortcut, Verifier};
use crate::pattern::{Cost, Edges, Edits, Gap, Linear, Look, Metric, holds};
use crate::prefilter::Candidates;
use crate::simd::Isa;
use crate::span::Span;
use crate::text::{Symbol, Symbols, with_symbols};

/// The effort of a chain, beside that of trying a start.
const CHAIN: usize = 6;

pub struct Gapped {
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
pub struct Cache {
    chains: Vec<Chain>,
    extended: Vec<Chain>,
    in_reach: InReach,
    occurrences: Vec<Occurrence>,
    stretches: Vec<Range<usize>>,
    hits: Candidates,
    /// Grows with each start that is tried and each chain that is kept.
    pub effort: usize,
}

/// Takes the index of a piece, and the stretches in which it is about to be looked for, in the order of the line.
type Narrow<'a> = dyn FnMut(usize, &mut Vec<Range<usize>>) + 'a;

impl Gapped {
    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Self {
        let (budget, gamma) = match metric {
            Metric::Edits(edits) => (edits.budget, None),
            Metric::Tolerance(bounds) | Metric::Transposed(bounds) => match bounds.excused {
                Some(excused) => (excused, bounds.gamma),
                None => (bounds.gamma.unwrap_or(Cost::MAX / 2), None),
            },
            Metric::Order | Metric::Cartesian => (0, None),
        };
        let edits = metric.edits().unwrap_or_default();
        let linear = linear.with_gaps_spelt_out(edits.most(edits.prices.delete));
        Self {
            pieces: linear.pieces.into_iter().map(|classes| Piece::new(classes, metric, isa)).collect(),
            gaps: linear.gaps,
            before: linear.before,
            after: linear.after,
            edges,
            budget,
            gamma,
            edits,
        }
    }

    /// Adds the spans within `course`. For a pattern with gaps, `narrow` may rule out starts of each piece.
    /// Returns false, having added nothing, if that takes more occurrences than there is `room` for.
    pub(super) fn find<S: Symbol>(
        &self,
        (line, subject): (&[S], &Subject<S>),
        (course, narrow): (&Course, &mut Narrow),
        (goal, mut room): (SearchKind, usize),
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let is_admitted = |span: &Span| {
            let is_void = goal.wants_extents() && span.start == span.end;
            !is_void && self.edges.may_start(line, span.start) && self.edges.may_end(line, span.end)
        };
        let starts = course.window.start..course.window.end + 1;
        if let [piece] = &self.pieces[..] {
            let earlier = out.len();
            piece.find(subject, starts, &mut cache.hits, &mut |found| {
                let span = Span::new(found.start..found.end, found.cost);
                let is_match = self.looks_hold(line, 0, &found) && is_admitted(&span);
                out.extend(is_match.then_some(span));
                room -= 1;
                !(is_match && goal.is_met_by(span.cost)) && room > 0
            });
            out.truncate(if room > 0 { out.len() } else { earlier });
            return room > 0;
        }
        let (mut lag, has_edges) = (self.gaps.iter().map(|gap| gap.lag()).sum::<i64>(), self.edges != Edges::Any);
        let may_begin = |position: usize| course.may_be_edge(self.edges, line, position, true);
        let join = Join {
            budget: self.budget,
            most_sum: self.gamma.unwrap_or(0),
            keeps_extents: has_edges || goal.wants_extents(),
            keeps_firsts: lag > 0 && goal.is_by_start() != course.backward,
            may_begin: (lag > 0 && has_edges).then_some(&may_begin),
        };
        cache.stretches.clear();
        cache.stretches.push(starts);
        for step in 0..self.pieces.len() {
            let index = if course.backward { self.gaps.len() - step } else { step };
            let gap = step.checked_sub(1).map(|_| self.gaps[if course.backward { index } else { index - 1 }]);
            gap.into_iter().for_each(|gap| self.reachable_starts(course, index, gap, cache));
            narrow(index, &mut cache.stretches);
            cache.occurrences.clear();
            let mut keep = |found: Occurrence| {
                if self.looks_hold(line, index, &found) {
                    for found in self.widened_past_looks(index, found, &course.window) {
                        let Range { start, end } = course.positions(found.start..found.end.min(course.window.end));
                        if step > 0 || lag > 0 || may_begin(start) {
                            cache.occurrences.push(Occurrence { start, end, ..found });
                        }
                    }
                }
                cache.occurrences.len() < room
            };
            let piece = &self.pieces[index];
            if !cache.stretches.iter().all(|starts| piece.find(subject, starts.clone(), &mut cache.hits, &mut keep)) {
                return false;
            }
            room -= cache.occurrences.len();
            cache.occurrences.sort_by_key(|found| found.start);
            if let Some(gap) = gap {
                lag -= gap.lag();
                join.extend(gap, (step < self.gaps.len()).then_some(lag), cache);
            } else {
                cache.chains.clear();
                cache.chains.extend(cache.occurrences.iter().map(|found| join.alone(found)));
            }
            if self.edits.changes_length() {
                join.thin(&mut cache.chains, 0);
            }
            cache.effort += cache.stretches.iter().map(Range::len).sum::<usize>() + CHAIN * cache.chains.len();
            if cache.chains.is_empty() {
                return true;
            }
        }
        out.extend(
            cache
                .chains
                .iter()
                .map(|chain| Span::new(course.range(chain.first, chain.last), chain.cost))
                .filter(is_admitted),
        );
        true
    }

    fn sweep_with_room(
        &self,
        line: Symbols,
        window: Range<usize>,
        (goal, room): (SearchKind, usize),
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let (earlier, course) = (out.len(), Course::new(window.clone(), goal));
        let had_room = with_symbols!(line, line => {
            let subject = Subject { line: &line[..window.end], lowered_by: 0 };
            self.find((line, &subject), (&course, &mut |_, _| ()), (goal, room), cache, out)
        });
        if !self.gaps.is_empty() || self.gamma.is_some() {
            goal.reduce(out, earlier);
        }
        had_room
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
    fn reachable_starts(&self, course: &Course, index: usize, gap: Gap, cache: &mut Cache) {
        let Cache { chains, stretches, .. } = cache;
        stretches.clear();
        if self.edits.changes_length() {
            return stretches.push(course.window.start..course.window.end + 1);
        }
        let length = self.pieces[index].len();
        let latest = course.len() as i64 - length as i64;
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
            let covered = course.range(stretch.start, stretch.end - 1 + length);
            *stretch = covered.start..covered.end + 1 - length;
        }
        if course.backward {
            stretches.reverse();
        }
    }
}

impl Verifier for Gapped {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        self.sweep_with_room(line, window, (goal, usize::MAX), &mut cache.gapped, out);
        Ok(())
    }
}

/// It gives way where the occurrences are too dense to list.
impl Shortcut for Gapped {
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let room = 12 + window.len() / 16;
        self.sweep_with_room(line, window, (goal, room), &mut cache.gapped, out)
    }
}
