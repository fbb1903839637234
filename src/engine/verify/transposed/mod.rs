//! Matches a pattern of numbers plus any one constant.
//!
//! The starts are taken in turn, each with the constants that it can reach. Once that costs more than it would to take
//! the window's constants in turn, those are taken instead.

mod apart;
mod by_constants;
mod constants;
mod grid;
mod index;
mod median;
mod sieve;
mod sparse;

use std::cell::LazyCell;
use std::ops::Range;

use apart::Apart;
use by_constants::ByConstants;
use constants::Constants;
use grid::Grid;
pub use sieve::Rows;
use sieve::{Sieve, Sifted};
use sparse::Sparse;

use super::piece::Subject;
use super::{Course, Gapped, GaveUp, Goal, Scratch, Sums, Verifier, gapped};
use crate::engine::Span;
use crate::pattern::{Class, Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::text::Symbols;
use crate::text::decimal::{LARGEST, Value};

/// The starts are given up no sooner than they have taken what the window's constants would, divided by this.
const PATIENCE: usize = 16;

/// Effort counts values that are read one by one. This much is not worth listing the constants for.
const SLIGHT_EFFORT: usize = 256;

/// With more ends than this to keep apart, a start is too dear in any case.
const MOST_ENDS: usize = 1 << 12;

/// Within this reach, a start that the sieve has left is likely to match.
const SHORT_REACH: usize = 64;

/// A longer pattern without gaps seldom gets as far as its median.
const LONGEST_SIFTED_PIECE: usize = 16;

/// A sieve that leaves a start for fewer values than this is worth following with a finer test.
const CROWDED: usize = 64;

pub struct Transposed {
    gapped: Gapped,
    /// The same with twice the δ and no γ. A match passes this with the constant that its first symbol gives.
    loose: Gapped,
    dense: Option<Sums>,
    sparse: Option<Sparse>,
    sieve: Option<Sieve>,
    apart: Option<Apart>,
    constants: Constants,
    /// The symbols of the first piece.
    leading: usize,
    /// Whether the pattern is one piece.
    is_rigid: bool,
    /// The most that the gaps go back in all.
    lag: usize,
    reach: usize,
    tolerance: Tolerance,
    edges: Edges,
}

/// A token that is no number, or too large a one, is far from the pattern under every constant.
fn is_usable(value: Value) -> bool {
    (1 - LARGEST..LARGEST).contains(&value)
}

/// The values of each piece, if every symbol is a number.
fn numbers_of(linear: &Linear) -> Option<Vec<Vec<Value>>> {
    linear.pieces.iter().map(|piece| piece.iter().map(Class::number).collect()).collect()
}

impl Transposed {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let loose = Tolerance { delta: 2 * tolerance.delta, gamma: None, excused: Some(0) };
        let [gapped, loose] =
            [tolerance, loose].map(|bounds| Gapped::new(linear, Metric::Transposed(bounds), edges, isa));
        // Without gaps, δ and the excuses soon rule a start out, but γ only once its median is known.
        let is_worth_sifting =
            !linear.gaps.is_empty() || tolerance.gamma.is_some() && linear.symbols() <= LONGEST_SIFTED_PIECE;
        let constants = Constants::new(linear, tolerance);
        Self {
            sparse: Sparse::new(linear, &constants.counts, tolerance).filter(|_| !linear.gaps.is_empty()),
            gapped,
            loose,
            dense: Sums::new(linear, Metric::Tolerance(tolerance), edges, isa),
            sieve: Sieve::new(linear, tolerance, isa).filter(|_| is_worth_sifting),
            apart: Apart::new(linear, tolerance),
            leading: linear.pieces[0].len(),
            constants,
            is_rigid: linear.gaps.is_empty(),
            reach: linear.to_node().longest(None, false).unwrap_or(usize::MAX),
            lag: linear.gaps.iter().map(|gap| gap.lag() as usize).sum(),
            tolerance,
            edges,
        }
    }

    fn take_starts(
        &self,
        (series, window): (&[Value], &Range<usize>),
        sifted: Option<Sifted>,
        goal: Goal,
        scratch: &mut Scratch,
        out: &mut Vec<Span>,
    ) {
        let (earlier, mut constants, mut effort, mut by_constants) = (out.len(), Vec::new(), 0, None);
        let grid =
            LazyCell::new(|| Grid::new(&self.constants.values, &series[window.clone()], self.tolerance.delta.into()));
        let trial = self.effort_of_trial(window.len(), goal);
        scratch.gapped.effort = 0;
        let (sample, mut next) = (window.len().div_ceil(PATIENCE), window.start);
        let is_sifted = |start: &usize| sifted.is_none_or(|sifted| sifted.may_start(*start));
        let is_crowded = || window.clone().filter(is_sifted).count() * CROWDED > window.len() && grid.is_none();
        let apart = self.apart.as_ref().filter(|_| is_crowded()).map(|apart| apart.starts(&series[window.clone()]));
        let may_start =
            |start: &usize| is_sifted(start) && apart.as_ref().is_none_or(|fits| fits(start - window.start));
        while let Some(start) = (next..window.end).find(may_start) {
            let (place, known) = (Place { series, window, start }, out.len());
            // Notes some effort, and finishes the window by its constants if that now takes less.
            let mut try_constants = |more: usize, scratch: &mut Scratch, out: &mut Vec<Span>| {
                effort += more + std::mem::take(&mut scratch.gapped.effort);
                if effort <= SLIGHT_EFFORT + sample {
                    return false;
                }
                let foreseen = effort.saturating_mul(window.len()) / sample.max(start - window.start);
                let (rival, found) = (|| ByConstants::new(self, (series, window), grid.as_ref(), goal), out.len());
                let has_swept = by_constants.get_or_insert_with(rival).try_sweep(foreseen, scratch, out);
                if has_swept {
                    out.drain(earlier..found);
                }
                has_swept
            };
            let more = match self.is_rigid {
                true => self.measure(place, &mut constants, out),
                false if self.may_lead(place, &mut constants) => {
                    // Without a grid, even listing the constants of one start can cost more than the whole window.
                    if grid.is_none() && try_constants(self.constants.most_read(window.len()), scratch, out) {
                        return;
                    }
                    self.constants_at(place, (sifted, grid.as_ref()), &mut scratch.gapped, &mut constants)
                        + constants.len() * trial
                }
                false => 1,
            };
            if try_constants(more, scratch, out) {
                return;
            }
            let is_met = |out: &[Span]| out[known..].iter().any(|span| goal.is_met_by(span.cost));
            if !self.is_rigid && !constants.is_empty() {
                for &constant in &constants {
                    place.search(&self.gapped, constant, goal, &mut scratch.gapped, out);
                    if goal == Goal::Any && is_met(out) {
                        break;
                    }
                    // One start may give a span for each constant and each length of a gap.
                    if out.len() - known > 2 * window.len() {
                        goal.reduce(out, known);
                    }
                }
                goal.reduce(out, known);
            }
            if is_met(out) {
                break;
            }
            // The leftmost span without cost is sure to be shown, and ousts all that start within it.
            let shown = out[known..].iter().find(|span| goal == Goal::Shown && span.cost == 0 && self.lag == 0);
            next = shown.map_or(start + 1, |span| span.end);
        }
        goal.reduce(out, earlier);
    }

    /// That of trying one constant at one start. Past a negative gap, the ends that a span may have are kept apart.
    fn effort_of_trial(&self, length: usize, goal: Goal) -> usize {
        let ends = if goal.wants_extents() || self.edges != Edges::Any { self.lag.min(length) } else { 0 };
        (self.reach.min(length) / 2 + 16) * (1 + ends.min(MOST_ENDS) / 16)
    }

    /// Whether the first piece alone may match at a place. `spare` is left empty.
    fn may_lead(&self, Place { series, window, start }: Place, spare: &mut Vec<Value>) -> bool {
        let (piece, rest) = (&self.constants.values[..self.leading], &series[start..window.end]);
        let fits = piece.len() <= rest.len() && median::list_differences(piece, rest, self.tolerance, spare).is_some();
        spare.clear();
        fits
    }

    /// Lists the constants to try at a place, and gives the effort.
    fn constants_at(
        &self,
        place: Place,
        (sifted, grid): (Option<Sifted>, Option<&Grid>),
        scratch: &mut gapped::Scratch,
        constants: &mut Vec<Value>,
    ) -> usize {
        let (piece, rest) = (&self.constants.values[..self.leading], &place.series[place.start..]);
        let (reach, excuses) = (self.reach.min(place.window.len()), self.tolerance.excusable());
        let is_dear = grid.is_none() && (sifted.is_none() || reach > SHORT_REACH);
        if let Some(wanted) = piece.first().filter(|_| is_dear && excuses == 0)
            && !place.has_match(&self.loose, rest[0] - wanted, scratch)
        {
            return 8;
        }
        let read = self.constants.of_start(place, (sifted, grid), constants);
        constants.retain(|constant| {
            let is_far = |&(wanted, value): &(&Value, &Value)| {
                value.abs_diff(wanted + constant) > u128::from(self.tolerance.delta)
            };
            piece.iter().zip(rest).filter(is_far).count() <= excuses
        });
        piece.len() + read
    }

    /// Adds the span of a rigid pattern, and gives the effort.
    fn measure(
        &self,
        Place { series, window, start }: Place,
        differences: &mut Vec<Value>,
        out: &mut Vec<Span>,
    ) -> usize {
        let end = start + self.constants.values.len();
        if end > window.end || !self.edges.may_start(series, start) || !self.edges.may_end(series, end) {
            return 0;
        }
        let cost = median::cost(&self.constants.values, &series[start..end], self.tolerance, differences);
        out.extend(cost.map(|cost| Span::new(start..end, cost)));
        differences.len()
    }
}

/// Where in a window the first piece starts.
#[derive(Clone, Copy)]
struct Place<'a> {
    series: &'a [Value],
    window: &'a Range<usize>,
    start: usize,
}

impl Place<'_> {
    fn has_match(self, engine: &Gapped, lowered_by: Value, scratch: &mut gapped::Scratch) -> bool {
        let mut found = Vec::new();
        self.search(engine, lowered_by, Goal::Any, scratch, &mut found);
        !found.is_empty()
    }

    fn search(
        self,
        engine: &Gapped,
        lowered_by: Value,
        goal: Goal,
        scratch: &mut gapped::Scratch,
        out: &mut Vec<Span>,
    ) {
        let Self { series, window, start } = self;
        let (subject, course) =
            (Subject { line: &series[..window.end], lowered_by }, Course::new(window.clone(), Goal::Ends));
        let narrow = &mut |piece, stretches: &mut Vec<_>| {
            if piece == 0 {
                stretches.fill(start..start + 1);
            }
        };
        engine.find((series, &subject), (&course, narrow), (goal, usize::MAX), scratch, out);
    }
}

impl Verifier for Transposed {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: Goal,
        scratch: &mut Scratch,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if let Symbols::Values(series) = line {
            let mut rows = std::mem::take(&mut scratch.transposed);
            let sifted = self.sieve.as_ref().and_then(|sieve| sieve.sift(series, window.clone(), &mut rows));
            self.take_starts((series, &window), sifted, goal, scratch, out);
            scratch.transposed = rows;
        }
        Ok(())
    }
}
