//! Which way the sums reach a goal, and how much work that is. It depends on the count of lanes in a cell.

use std::ops::Range;

use super::Sums;
use super::layouts::Layouts;
use super::row::{EXCUSING, SETS, TAGGED};
use super::tiles::{self, Tiler};
use crate::pattern::Gap;
use crate::text::decimal::Value;
use crate::verify::SearchKind;
use crate::verify::ways::LONGEST_WINDOW;

/// So many additions of a chart take as long as a pass along the ways. With excuses, each counts for all its lanes.
const ADDITIONS_PER_PASS: usize = 16;

/// The passes that choosing among dense spans takes without a chart, and the same with negative gaps.
const CHOOSING: [usize; 2] = [2, 8];

/// A pass is so many times slower where the values do not fit narrow lanes.
const WIDE_LANES: usize = 12;

impl Sums {
    pub fn is_slow_to_choose(&self) -> bool {
        self.routes.lags() && self.chart_for(SearchKind::Shown, self.lanes()).is_none()
    }

    pub(super) fn pass_gives_extents(&self, lanes: usize) -> bool {
        !self.routes.lags() && (self.routes.length.is_some() || lanes == TAGGED)
    }

    /// The layouts, if a chart is the way to this goal, and as how many passes it counts.
    pub(super) fn chart_for(&self, goal: SearchKind, lanes: usize) -> Option<(&Layouts, usize)> {
        let layouts = self.layouts.as_ref().filter(|_| goal.wants_extents() && !self.pass_gives_extents(lanes))?;
        let passes = (layouts.additions() * weight(lanes)).div_ceil(ADDITIONS_PER_PASS);
        (goal.wants_every_span() || lanes == SETS || passes <= self.choosing()).then_some((layouts, passes))
    }

    /// Roughly the positions that a sweep of a window passes over, for some constants that are in order.
    pub fn work(&self, window: &[Value], constants: &[Value], goal: SearchKind) -> usize {
        let slowness = if self.narrowed(constants).is_some() { 1 } else { WIDE_LANES };
        slowness * self.work_in(self.lanes(), window, self.tiler(constants, &self.wide), goal)
    }

    pub(super) fn work_in(&self, lanes: usize, window: &[Value], tiler: Tiler<Value>, goal: SearchKind) -> usize {
        let leaps = self.doublings(window.len()) * weight(lanes) / ADDITIONS_PER_PASS;
        let passes = match self.chart_for(goal, lanes) {
            Some((_, passes)) => passes,
            None if goal.wants_extents() && !self.pass_gives_extents(lanes) => {
                (weight(lanes) + leaps) * self.choosing()
            }
            None => 1 + leaps,
        };
        passes * tiles::work(&tiler.tiles(window, 0..window.len()))
    }

    /// A gap takes about an addition for each doubling of its width, up to the length of the window.
    fn doublings(&self, length: usize) -> usize {
        let width = |gap: &Gap| gap.max.map_or(length, |max| length.min(max.abs_diff(gap.min) as usize));
        self.gaps.iter().filter_map(|gap| width(gap).checked_ilog2()).sum::<u32>() as usize
    }

    /// Those of a cell, for one constant at a time.
    pub(super) fn lanes(&self) -> usize {
        self.excuses.map_or(TAGGED, |_| EXCUSING)
    }

    fn choosing(&self) -> usize {
        CHOOSING[usize::from(self.routes.lags())]
    }

    /// Some goals need both ends of each span, from one pass or from a chart.
    pub fn takes(&self, window: &Range<usize>, goal: SearchKind) -> bool {
        self.takes_in(self.lanes(), window, goal)
    }

    pub(super) fn takes_in(&self, lanes: usize, window: &Range<usize>, goal: SearchKind) -> bool {
        window.len() <= LONGEST_WINDOW
            && (!goal.wants_every_span() || self.pass_gives_extents(lanes) || self.layouts.is_some())
    }
}

/// The work of cells with so many lanes. A tag takes little.
fn weight(lanes: usize) -> usize {
    if lanes == TAGGED { 1 } else { lanes }
}
