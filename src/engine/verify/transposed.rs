//! Matches a pattern of numbers plus any one constant.
//!
//! The sum of differences is convex in the constant, so the best constant puts some symbol exactly on its value, or
//! exactly δ from it. For each start, those few constants are tried with the gapped engine.

use std::ops::Range;

use super::piece::Subject;
use super::{Course, Gapped, GaveUp, Goal, Scratch, Verifier};
use crate::engine::Span;
use crate::pattern::{Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::text::Symbols;
use crate::text::decimal::{LARGEST, Value};

pub struct Transposed {
    gapped: Gapped,
    /// The same with twice the δ and no γ. A match passes this with the constant that its first symbol gives.
    loose: Gapped,
    /// Each value of the pattern, with how far after the first it can stand.
    values: Vec<(Value, i64, i64)>,
    tolerance: Tolerance,
}

impl Transposed {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let (mut values, mut least, mut most) = (Vec::new(), 0, 0_i64);
        for (index, piece) in linear.pieces.iter().enumerate() {
            for class in piece {
                values.extend(class.number().map(|value| (value, least, most)));
                (least, most) = (least + 1, most.saturating_add(1));
            }
            if let Some(gap) = linear.gaps.get(index) {
                (least, most) = (least + gap.min, most.saturating_add(gap.max.unwrap_or(i64::MAX)));
            }
        }
        let loose = Tolerance { delta: 2 * tolerance.delta, gamma: None, excused: Some(0) };
        let [gapped, loose] =
            [tolerance, loose].map(|bounds| Gapped::new(linear, Metric::Transposed(bounds), edges, isa));
        Self { gapped, loose, values, tolerance }
    }

    /// The constants that put a symbol of the pattern exactly on a value that it can reach from `start`.
    fn exact_constants<'a>(
        &'a self,
        series: &'a [Value],
        window: &'a Range<usize>,
        start: usize,
    ) -> impl Iterator<Item = Value> + 'a {
        self.values.iter().flat_map(move |&(value, least, most)| {
            let place = |offset: i64| {
                (start as i64).saturating_add(offset).clamp(window.start as i64, window.end as i64) as usize
            };
            let reached = &series[place(least)..place(most.saturating_add(1))];
            reached.iter().filter(|other| (1 - LARGEST..LARGEST).contains(other)).map(move |other| other - value)
        })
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
        let (earlier, delta, mut constants) = (out.len(), Value::from(self.tolerance.delta), Vec::new());
        let course = Course::new(window.clone(), Goal::Ends);
        let is_pinned = self.tolerance.excusable() == 0
            && self.values.first().is_some_and(|&(_, least, most)| least == 0 && most == 0);
        for start in window.clone() {
            let mut search = |engine: &Gapped, lowered_by: Value, goal: Goal, out: &mut Vec<Span>| {
                let subject = Subject { line: &series[..window.end], lowered_by };
                engine.find(
                    (series, &subject),
                    (&course, start..start + 1),
                    (goal, usize::MAX),
                    &mut scratch.gapped,
                    out,
                );
            };
            let pin = if is_pinned { Some(series[start].saturating_sub(self.values[0].0)) } else { None };
            if let Some(pin) = pin {
                let known = out.len();
                search(&self.loose, pin, Goal::Any, out);
                if out.drain(known..).count() == 0 {
                    continue;
                }
            }
            constants.clear();
            constants.extend(
                self.exact_constants(series, &window, start).flat_map(|exact| [exact - delta, exact, exact + delta]),
            );
            // With every symbol excused, any constant does.
            constants.extend((self.tolerance.excusable() > 0).then_some(0));
            constants.retain(|constant| pin.is_none_or(|pin| constant.abs_diff(pin) <= delta as u128));
            constants.sort_unstable();
            constants.dedup();
            constants.iter().for_each(|&constant| search(&self.gapped, constant, goal, out));
            if goal == Goal::Any && out.len() > earlier {
                break;
            }
        }
        goal.reduce(out, earlier);
        Ok(())
    }
}
