//! Lists the constants that are worth trying.
//!
//! The sum of differences is convex in the constant, so the best constant puts some symbol exactly on its value, or
//! exactly δ from it. And it is within δ of that for some *witness*: one of the first symbols, too many to excuse.

use rustc_hash::FxHashSet;

use super::grid::Grid;
use super::{Site, is_usable};
use crate::pattern::{Linear, Tolerance};
use crate::text::decimal::Value;
use crate::verify::sums::Extent;

/// A window's constants are not listed for more distinct values than this, or with more effort.
const MOST_VALUES: usize = 1 << 14;
const MOST_EFFORT: usize = 3 << 18;

/// The effort for each pair of a value of the window and one of the pattern, to sort their differences or tick them off.
const SORTING: usize = 48;
const TICKING: usize = 8;

pub struct Constants {
    pub values: Vec<Value>,
    /// How far after the first each value can stand.
    offsets: Vec<(i64, i64)>,
    /// The distinct values in order, each with how often the pattern has it.
    pub counts: Vec<(Value, usize)>,
    tolerance: Tolerance,
}

impl Constants {
    pub fn new(linear: &Linear, tolerance: Tolerance) -> Self {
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
        let mut sorted = values.clone();
        sorted.sort_unstable();
        let counts = sorted.chunk_by(Value::eq).map(|same| (same[0], same.len())).collect();
        Self { values, offsets, counts, tolerance }
    }

    /// The distinct values of a window in order, unless they are too many to list the constants for.
    pub fn distinct(&self, window: &[Value]) -> Option<Vec<Value>> {
        let mut seen = FxHashSet::default();
        for value in window.chunk_by(Value::eq).map(|same| same[0]).filter(|&value| is_usable(value)) {
            if seen.insert(value) && seen.len() > MOST_VALUES {
                return None;
            }
        }
        let mut seen = Vec::from_iter(seen);
        seen.sort_unstable();
        Some(seen)
    }

    /// That of listing the constants for these distinct values, unless it is too much.
    pub fn effort(&self, seen: &[Value], extent: Option<Extent>) -> Option<usize> {
        let each = if self.can_tick(seen, extent) { TICKING } else { SORTING };
        Some(each * seen.len() * self.counts.len()).filter(|&effort| effort <= MOST_EFFORT)
    }

    fn can_tick(&self, seen: &[Value], extent: Option<Extent>) -> bool {
        extent.is_some_and(|extent| extent.count() <= 4 * seen.len() * self.counts.len())
    }

    /// What [`Self::complete`] gives for every pair of values, without sorting.
    fn ticked(&self, seen: &[Value], extent @ Extent { lowest, step, .. }: Extent) -> Vec<Value> {
        let steps = |distance: Value| (distance / step) as usize;
        let (mut is_exact, delta) = (vec![false; extent.count()], steps(self.tolerance.delta.into()));
        let above = Vec::from_iter(seen.iter().map(|value| steps(value - seen[0])));
        for (wanted, _) in &self.counts {
            let first = steps(seen[0] - wanted - lowest);
            above.iter().for_each(|above| is_exact[first + above] = true);
        }
        let is_ticked = |&at: &usize| {
            [at, at.wrapping_sub(delta), at.saturating_add(delta)].iter().any(|&at| is_exact.get(at) == Some(&true))
        };
        (0..is_exact.len()).filter(is_ticked).map(|steps| lowest + steps as Value * step).collect()
    }

    /// Those under which enough of the pattern is near one of these distinct values.
    pub fn of_values(&self, seen: &[Value], extent: Option<Extent>) -> Vec<Value> {
        let (delta, mut constants) = (Value::from(self.tolerance.delta), Vec::new());
        if let Some(extent) = extent.filter(|_| self.can_tick(seen, extent)) {
            constants = self.ticked(seen, extent);
        } else {
            constants.extend(self.counts.iter().flat_map(|(wanted, _)| seen.iter().map(move |value| value - wanted)));
            self.complete(&mut constants, None);
        }
        // The constants come in order, so the search for each number goes on from where it was.
        let mut ahead = vec![seen; self.counts.len()];
        constants.retain(|constant| {
            let is_missing = |wanted: Value, ahead: &mut &[Value]| {
                *ahead = &ahead[ahead.iter().take_while(|&&value| value < wanted - delta).count()..];
                ahead.first().is_none_or(|&value| value > wanted + delta)
            };
            let mut numbers = self.counts.iter().zip(&mut ahead);
            let excuse = |excuses: usize, (&(wanted, count), ahead)| match is_missing(wanted + constant, ahead) {
                true => excuses.checked_sub(count),
                false => Some(excuses),
            };
            numbers.try_fold(self.tolerance.excusable(), excuse).is_some()
        });
        constants
    }

    /// The most values that listing those of one start reads, in a window of some length.
    pub fn most_read(&self, length: usize) -> usize {
        self.offsets.iter().map(|(least, most)| length.min(most.abs_diff(*least) as usize) + 1).sum()
    }

    /// Adds those for one start, and gives the count of values that it read.
    pub fn of_start(&self, site: &Site, start: usize, constants: &mut Vec<Value>) -> usize {
        let (&Site { series, ref window, sifted, .. }, grid) = (site, site.grid());
        let index =
            |offset: i64| (start as i64).saturating_add(offset).clamp(window.start as i64, window.end as i64) as usize;
        let (witnesses, mut read, mut near) = (self.tolerance.excusable() + 1, 0, Value::MIN..=Value::MAX);
        for (symbol, (wanted, &(least, most))) in self.values.iter().zip(&self.offsets).enumerate() {
            if symbol == witnesses {
                let (low, high) = (constants.iter().min(), constants.iter().max());
                let Some((low, high)) = low.zip(high).filter(|_| grid.is_none()) else { break };
                near = low - 2 * Value::from(self.tolerance.delta)..=high + 2 * Value::from(self.tolerance.delta);
            }
            let may_match =
                |&at: &usize| is_usable(series[at]) && sifted.is_none_or(|sifted| sifted.may_match(start, symbol, at));
            let reached = index(least)..index(most.saturating_add(1));
            read += reached.len();
            constants.extend(reached.filter(may_match).map(|at| series[at] - wanted).filter(|own| near.contains(own)));
        }
        self.complete(constants, grid);
        constants.retain(|&constant| sifted.is_none_or(|sifted| sifted.admits(start, constant)));
        read
    }

    /// Turns the constants that put a symbol exactly on a value into all that can be the best, in order.
    fn complete(&self, constants: &mut Vec<Value>, grid: Option<&Grid>) {
        constants.sort_unstable();
        constants.dedup();
        let (Some(&low), Some(&high)) = (constants.first(), constants.last()) else {
            // With every symbol excused, any constant does.
            return constants.extend((self.tolerance.excusable() > 0).then_some(0));
        };
        let (delta, exact) = (Value::from(self.tolerance.delta), constants.len());
        for index in 0..exact {
            let near = [constants[index] - delta, constants[index] + delta];
            match grid {
                Some(grid) => constants.extend(grid.around(constants[index])),
                None => constants.extend(near.into_iter().filter(|constant| (low..high).contains(constant))),
            }
        }
        constants.sort_unstable();
        constants.dedup();
    }
}
