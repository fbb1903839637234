//! Matches a pattern of numbers plus any one constant.
//!
//! The sum of differences is convex in the constant, so the best constant puts some symbol exactly on its value, or
//! exactly δ from it. The starts are taken in turn, each with the constants that it can reach. Once that costs more
//! than it would to take the window's constants in turn, each with all starts at once, those are taken instead.

mod median;

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::piece::Subject;
use super::{Course, Gapped, GaveUp, Goal, Scratch, Sums, Verifier};
use crate::engine::Span;
use crate::pattern::{Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::text::Symbols;
use crate::text::decimal::{LARGEST, Value};

/// The starts are given up no sooner than they have taken this share of what the window's constants would.
const PATIENCE: usize = 16;

/// Effort counts values that are read one by one. This much is not worth listing the constants for.
const SLIGHT_EFFORT: usize = 256;

/// They are not listed either for more pairs than this of a value of the window and one of the pattern.
const MOST_PAIRS: usize = 1 << 14;

pub struct Transposed {
    gapped: Gapped,
    /// The same with twice the δ and no γ. A match passes this with the constant that its first symbol gives.
    loose: Gapped,
    dense: Option<Sums>,
    values: Vec<Value>,
    /// How far after the first each value can stand.
    offsets: Vec<(i64, i64)>,
    /// The values of the first piece, if none of them can be excused.
    pinned: usize,
    /// The distinct values in order, each with how often the pattern has it.
    counts: Vec<(Value, usize)>,
    /// Whether the pattern is one piece, without anchors.
    is_rigid: bool,
    /// Whether a span can start before its first piece.
    lags: bool,
    reach: usize,
    tolerance: Tolerance,
    edges: Edges,
}

/// A token that is no number, or too large a one, is far from the pattern under every constant.
fn is_usable(value: Value) -> bool {
    (1 - LARGEST..LARGEST).contains(&value)
}

impl Transposed {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let (mut values, mut offsets, mut least, mut most) = (Vec::new(), Vec::new(), 0, 0_i64);
        for (index, piece) in linear.pieces.iter().enumerate() {
            for class in piece {
                values.extend(class.number());
                offsets.extend(class.number().map(|_| (least, most)));
                (least, most) = (least + 1, most.saturating_add(1));
            }
            if let Some(gap) = linear.gaps.get(index) {
                (least, most) = (least + gap.min, most.saturating_add(gap.max.unwrap_or(i64::MAX)));
            }
        }
        let loose = Tolerance { delta: 2 * tolerance.delta, gamma: None, excused: Some(0) };
        let [gapped, loose] =
            [tolerance, loose].map(|bounds| Gapped::new(linear, Metric::Transposed(bounds), edges, isa));
        let mut sorted = values.clone();
        sorted.sort_unstable();
        Self {
            gapped,
            loose,
            dense: Sums::new(linear, Metric::Tolerance(tolerance), edges, isa),
            pinned: if tolerance.excusable() == 0 { linear.pieces[0].len() } else { 0 },
            counts: sorted.chunk_by(Value::eq).map(|same| (same[0], same.len())).collect(),
            is_rigid: linear.gaps.is_empty() && values.len() == linear.symbols().max(1),
            reach: linear.to_node().longest(None, false).unwrap_or(usize::MAX),
            lags: linear.gaps.iter().any(|gap| gap.min < 0),
            values,
            offsets,
            tolerance,
            edges,
        }
    }

    /// Turns the constants that put a symbol exactly on a value into all that can be the best, in order.
    fn complete(&self, constants: &mut Vec<Value>) {
        constants.sort_unstable();
        constants.dedup();
        let (Some(&low), Some(&high)) = (constants.first(), constants.last()) else {
            // With every symbol excused, any constant does.
            return constants.extend((self.tolerance.excusable() > 0).then_some(0));
        };
        let (delta, exact) = (Value::from(self.tolerance.delta), constants.len());
        for index in 0..exact {
            let near = [constants[index] - delta, constants[index] + delta];
            constants.extend(near.into_iter().filter(|constant| (low..high).contains(constant)));
        }
        constants.sort_unstable();
        constants.dedup();
    }

    /// Those under which enough of the pattern is near some value of the window, unless the values are too many.
    fn constants_of(&self, window: &[Value]) -> Option<Vec<Value>> {
        let (mut seen, delta) = (FxHashSet::default(), Value::from(self.tolerance.delta));
        for value in window.chunk_by(Value::eq).map(|same| same[0]).filter(|&value| is_usable(value)) {
            if seen.insert(value) && seen.len() * self.counts.len() > MOST_PAIRS {
                return None;
            }
        }
        let mut seen = Vec::from_iter(seen);
        seen.sort_unstable();
        let mut constants =
            Vec::from_iter(self.counts.iter().flat_map(|(wanted, _)| seen.iter().map(move |value| value - wanted)));
        self.complete(&mut constants);
        let is_near = |wanted: Value| {
            seen.get(seen.partition_point(|&value| value < wanted - delta))
                .is_some_and(|&value| value <= wanted + delta)
        };
        constants.retain(|constant| {
            let missing = self.counts.iter().filter(|(wanted, _)| !is_near(wanted + constant));
            missing.map(|(_, count)| count).sum::<usize>() <= self.tolerance.excusable()
        });
        Some(constants)
    }

    /// Lists the constants to try with the first piece at `start`, and gives the effort of that and of trying them.
    fn constants_at(&self, place: Place, scratch: &mut Scratch, constants: &mut Vec<Value>) -> usize {
        let (Place { series, window, start }, delta) = (place, u128::from(self.tolerance.delta));
        let reach = self.reach.min(window.len());
        let differences =
            series[start..window.end].iter().zip(&self.values[..self.pinned]).map(|(value, wanted)| value - wanted);
        let pin = differences.clone().next();
        constants.clear();
        if let Some(pin) = pin {
            if differences.clone().any(|difference| difference.abs_diff(pin) > 2 * delta) {
                return 1;
            }
            if delta == 0 {
                constants.push(pin);
                return 8 + reach / 4;
            }
            let mut found = Vec::new();
            place.search(&self.loose, pin, Goal::Any, scratch, &mut found);
            if found.is_empty() {
                return 8 + reach / 4;
            }
        }
        for (wanted, &(least, most)) in self.values.iter().zip(&self.offsets) {
            let index = |offset: i64| {
                (start as i64).saturating_add(offset).clamp(window.start as i64, window.end as i64) as usize
            };
            let reached = series[index(least)..index(most.saturating_add(1))].iter().filter(|&&value| is_usable(value));
            constants.extend(reached.map(|value| value - wanted));
        }
        let listed = constants.len();
        self.complete(constants);
        constants.retain(|constant| pin.is_none_or(|pin| constant.abs_diff(pin) <= delta));
        listed + constants.len() * (reach + 16)
    }

    /// Adds the span of a rigid pattern, and gives the effort.
    fn measure(
        &self,
        Place { series, window, start }: Place,
        differences: &mut Vec<Value>,
        out: &mut Vec<Span>,
    ) -> usize {
        let end = start + self.values.len();
        if end > window.end || !self.edges.may_start(series, start) || !self.edges.may_end(series, end) {
            return 0;
        }
        let cost = median::cost(&self.values, &series[start..end], self.tolerance, differences);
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
    fn search(self, engine: &Gapped, lowered_by: Value, goal: Goal, scratch: &mut Scratch, out: &mut Vec<Span>) {
        let Self { series, window, start } = self;
        let (subject, course) =
            (Subject { line: &series[..window.end], lowered_by }, Course::new(window.clone(), Goal::Ends));
        engine.find((series, &subject), (&course, start..start + 1), (goal, usize::MAX), &mut scratch.gapped, out);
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
        let Symbols::Values(series) = line else { return Ok(()) };
        let (earlier, mut constants, mut effort, mut all) = (out.len(), Vec::new(), 0, None);
        let dense = self.dense.as_ref().filter(|dense| dense.takes(&window, goal));
        let mut next = window.start;
        while next < window.end {
            let start = next;
            let (place, known) = (Place { series, window: &window, start }, out.len());
            effort += match self.is_rigid {
                true => self.measure(place, &mut constants, out),
                false => self.constants_at(place, scratch, &mut constants),
            };
            // A pass over one position takes about half the effort of reading one value.
            if let Some(dense) = dense.filter(|_| effort > SLIGHT_EFFORT + window.len() / PATIENCE)
                && let Some(all) = all.get_or_insert_with(|| self.constants_of(&series[window.clone()]))
                && all.len() * (start - window.start).max(window.len() / PATIENCE) <= 2 * effort
            {
                out.truncate(earlier);
                dense.sweep_transposed((series, window), all, goal, scratch, out);
                return Ok(());
            }
            if !self.is_rigid && !constants.is_empty() {
                constants.iter().for_each(|&constant| place.search(&self.gapped, constant, goal, scratch, out));
                // One start may give a span for each constant and each length of a gap.
                goal.reduce(out, known);
            }
            if out[known..].iter().any(|span| goal.is_met_by(span.cost)) {
                break;
            }
            // The leftmost span without cost is sure to be shown, and ousts all that start within it.
            let shown = out[known..].iter().find(|span| goal == Goal::Shown && span.cost == 0 && !self.lags);
            next = shown.map_or(start + 1, |span| span.end);
        }
        goal.reduce(out, earlier);
        Ok(())
    }
}
