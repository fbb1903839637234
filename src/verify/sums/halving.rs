//! Tells whether a pattern plus any constant matches a window, by halving the range of constants.
//!
//! One pass can let each symbol pick its own constant from a range. If nothing matches even so, the range is ruled out.

use std::collections::VecDeque;
use std::ops::Range;

use super::gauge::{Gauge, Narrow};
use super::ground::Measured;
use super::survey::Survey;
use super::{Cache, Space, Sums};
use crate::pattern::{Look, holds};
use crate::text::decimal::Value;
use crate::verify::SearchKind;
use crate::verify::ways::Window;

/// Where the constants spread over more δs than this, it takes too many passes to rule them out.
const WIDEST: Value = 128;

/// Constants that lie whole steps apart, and take in all that can be the best.
#[derive(Clone, Copy)]
pub struct Extent {
    pub lowest: Value,
    pub highest: Value,
    pub step: Value,
}

impl Extent {
    pub fn count(self) -> usize {
        usize::try_from((self.highest - self.lowest) / self.step + 1).unwrap_or(usize::MAX)
    }
}

pub struct Halving<'a> {
    sums: &'a Sums,
    line: &'a [Value],
    range: Range<usize>,
    narrow: Narrow,
    /// The lowest constant. The others lie up to so many steps above it, each of so many units of the gauge.
    lowest: Value,
    steps: i32,
    step: i32,
}

impl<'a> Halving<'a> {
    pub fn new(
        sums: &'a Sums,
        (line, range): (&'a [Value], Range<usize>),
        Extent { lowest, highest, step }: Extent,
    ) -> Option<Self> {
        let play = Some(highest - lowest).filter(|&play| play / WIDEST <= sums.tolerance.0.into())?;
        let narrow = Gauge::fitting(&sums.classes, sums.tolerance, play)
            .filter(|_| sums.routes.pass_settles_edges() && sums.rotated.is_none())?;
        let (play, step) = (narrow.0.count_constant(play)?, narrow.0.count_constant(step)?);
        Some(Self { sums, line, range, narrow, lowest, steps: play / step, step })
    }

    /// Gives no answer if it takes more than so many passes, or the window has finer digits than the lanes.
    pub fn has_match(&self, passes: usize, cache: &mut Cache) -> Option<bool> {
        match self.sums.excuses {
            None => self.search(passes, &mut cache.tagged.narrow),
            Some(_) => self.search(passes, &mut cache.excusing.narrow),
        }
    }

    fn search<const N: usize>(&self, passes: usize, space: &mut Space<i32, N>) -> Option<bool> {
        let &Self { sums, line, ref range, narrow: (gauge, ref bounds), lowest, step, steps } = self;
        space.read(gauge, line[range.clone()].iter().map(|value| value - lowest)).then_some(())?;
        let look_holds: &dyn Fn(Look, usize) -> bool = &|look, position| holds(look, line, range.start + position);
        let ground = Measured { bounds, constants: [0; 2], isa: sums.isa };
        let window = Window { routes: &sums.routes, ground, look_holds, length: range.len() };
        let mut survey = Survey {
            window,
            tiler: sums.tiler(&[], bounds),
            budget: sums.budget(),
            cache: &mut space.ways,
            best: &mut space.best,
        };
        let mut matches = |steps: [i32; 2]| {
            survey.cost_under(steps.map(|steps| steps * step), &(0..range.len()), SearchKind::Any).is_some()
        };
        let mut open = VecDeque::from([[0, steps]]);
        // A range takes one pass for all of it, and one for its middle.
        for _ in 0..passes / 2 {
            let Some([low, high]) = open.pop_front() else { break };
            if low < high && !matches([low, high]) {
                continue;
            }
            let middle = low.midpoint(high);
            if matches([middle; 2]) {
                return Some(true);
            }
            open.extend([[low, middle - 1], [middle + 1, high]].into_iter().filter(|[low, high]| low <= high));
        }
        open.is_empty().then_some(false)
    }
}
