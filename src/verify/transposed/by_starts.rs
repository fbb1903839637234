//! Takes the starts of a window in turn, each with the constants that it can reach, for as long as that pays.

use std::ops::Range;

use super::at_once::AtOnce;
use super::{Site, Transposed, median};
use crate::pattern::Edges;
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::piece::Subject;
use crate::verify::{Cache, Course, Gapped, SearchKind, gapped};

/// The effort of a window is foreseen from that of its first starts, which count for at least one in so many.
const PATIENCE: usize = 16;

/// Effort counts values that are read one by one. This much is not worth listing the constants for.
const SLIGHT_EFFORT: usize = 256;

/// The effort of setting out with one constant.
const TRIAL: usize = 16;

/// Without a grid, each value that a start reaches gives constants to sort, at this effort.
const LISTING: usize = 4;

/// Where each piece occurs often, a trial takes so many times its usual effort for each gap.
const CROWDING: usize = 4;

/// With more ends than this to keep apart, a start is too dear in any case.
const MOST_ENDS: usize = 1 << 12;

/// Within this reach, a start that the sieve has left is likely to match.
const SHORT_REACH: usize = 64;

/// With more effort than this for each value, the spans of a lower budget are sought first.
const DEAR: usize = 48;

pub struct ByStarts<'a> {
    site: &'a Site<'a>,
    /// Those of the start in hand. For a pattern without gaps, working memory.
    constants: Vec<Value>,
    effort: usize,
    rival: Option<AtOnce<'a>>,
    may_rise: bool,
}

impl<'a> ByStarts<'a> {
    pub fn new(site: &'a Site<'a>, may_rise: bool) -> Self {
        Self { site, constants: Vec::new(), effort: 0, rival: None, may_rise }
    }

    pub fn sweep(mut self, cache: &mut Cache, out: &mut Vec<Span>) {
        let (&Site { engine, ref window, goal, .. }, earlier) = (self.site, out.len());
        let (may_start, mut next) = (self.site.possible_starts(), window.start);
        cache.gapped.effort = 0;
        while let Some(start) = (next..window.end).find(&may_start) {
            let known = out.len();
            if !self.take(start, cache, out) {
                // Another search has added the spans of the whole window.
                out.drain(earlier..known);
                return;
            }
            if out[known..].iter().any(|span| goal.is_met_by(span.cost)) {
                break;
            }
            // The leftmost span without cost is sure to be shown, and ousts all that start within it.
            let shown = out[known..].iter().find(|span| goal == SearchKind::Shown && span.cost == 0 && engine.lag == 0);
            next = shown.map_or(start + 1, |span| span.end);
        }
        goal.reduce(out, earlier);
    }

    /// Adds the spans of one start, or else hands the window over and returns false.
    #[inline]
    fn take(&mut self, start: usize, cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        let site @ &Site { engine, ref window, .. } = self.site;
        if engine.linear.gaps.is_empty() {
            let span = self.measure(start);
            self.effort += self.constants.len();
            let goes_on = !self.try_to_hand_over(start, [0; 2], cache, out);
            out.extend(span.filter(|_| goes_on));
            return goes_on;
        }
        if !self.may_lead(start) {
            self.effort += 1;
            return !self.try_to_hand_over(start, [0; 2], cache, out);
        }
        // Without a grid, even listing the constants of one start can cost more than the whole window.
        let listing = || LISTING * engine.constants.most_read(window.len());
        if site.grid().is_none() && self.try_to_hand_over(start, [listing(); 2], cache, out) {
            return false;
        }
        self.effort += self.list_constants(start, &mut cache.gapped) + TRIAL * self.constants.len();
        let likely = self.constants.len() * self.effort_of_trial();
        if self.try_to_hand_over(
            start,
            [likely, likely.saturating_mul(CROWDING * engine.linear.gaps.len())],
            cache,
            out,
        ) {
            return false;
        }
        self.try_constants(start, &mut cache.gapped, out);
        true
    }

    /// Sweeps the window in another way, if that takes less than the starts would. `coming` has the likely effort of the
    /// next step, and the most.
    #[inline]
    fn try_to_hand_over(&mut self, start: usize, coming: [usize; 2], cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        let (site @ Site { engine, window, .. }, sample) = (self.site, self.site.window.len().div_ceil(PATIENCE));
        self.effort += std::mem::take(&mut cache.gapped.effort);
        let efforts = coming.map(|coming| self.effort.saturating_add(coming));
        if efforts[1] <= SLIGHT_EFFORT + sample {
            return false;
        }
        let foreseen = efforts.map(|effort| effort.saturating_mul(window.len()) / sample.max(start - window.start));
        let (rival, dear) = (self.rival.get_or_insert_with(|| AtOnce::new(site)), DEAR * window.len());
        if foreseen[1] > dear && std::mem::take(&mut self.may_rise) {
            let short_of_dear = foreseen.map(|effort| effort.min(dear));
            if rival.try_sweep(short_of_dear, cache, out) || engine.try_rising(site, cache, out) {
                return true;
            }
        }
        rival.try_sweep(foreseen, cache, out)
    }

    /// That of one constant at one start. Past a negative gap, the ends that a span may have are kept apart.
    fn effort_of_trial(&self) -> usize {
        let &Site { engine: &Transposed { lag, max_len, edges, .. }, goal, .. } = self.site;
        let length = self.site.window.len();
        let ends = if goal.wants_extents() || edges != Edges::Any { lag.min(length) } else { 0 };
        max_len.min(length).div_ceil(2) * (1 + ends.min(MOST_ENDS) / 16)
    }

    /// The span of a pattern without gaps.
    #[inline]
    fn measure(&mut self, start: usize) -> Option<Span> {
        let &Site { engine: Transposed { constants, edges, tolerance, .. }, series, ref window, .. } = self.site;
        let end = start + constants.values.len();
        self.constants.clear();
        (end <= window.end && edges.may_start(series, start) && edges.may_end(series, end)).then_some(())?;
        let cost = median::cost(&constants.values, &series[start..end], *tolerance, &mut self.constants)?;
        Some(Span::new(start..end, cost))
    }

    /// Whether the first piece alone may match at a start.
    #[inline]
    fn may_lead(&mut self, start: usize) -> bool {
        let &Site { engine, series, ref window, .. } = self.site;
        let (piece, rest) = (engine.first_piece(), &series[start..window.end]);
        piece.len() <= rest.len()
            && median::list_differences(piece, rest, engine.tolerance, &mut self.constants).is_some()
    }

    /// Lists the constants to try at a start, and gives the effort.
    fn list_constants(&mut self, start: usize, cache: &mut gapped::Cache) -> usize {
        let site @ &Site { engine, series, ref window, sifted, .. } = self.site;
        let (piece, rest, excuses) = (engine.first_piece(), &series[start..], engine.tolerance.excusable());
        let is_dear = site.grid().is_none() && (sifted.is_none() || engine.max_len.min(window.len()) > SHORT_REACH);
        self.constants.clear();
        if let Some(wanted) = piece.first().filter(|_| is_dear && excuses == 0) {
            let mut found = Vec::new();
            self.search(&engine.loose, (start, rest[0] - wanted), SearchKind::Any, cache, &mut found);
            if found.is_empty() {
                return 8;
            }
        }
        let read = engine.constants.of_start(site, start, &mut self.constants);
        self.constants.retain(|constant| {
            let is_far = |&(wanted, value): &(&Value, &Value)| {
                value.abs_diff(wanted + constant) > u128::from(engine.tolerance.delta)
            };
            piece.iter().zip(rest).filter(is_far).count() <= excuses
        });
        piece.len() + read
    }

    fn try_constants(&self, start: usize, cache: &mut gapped::Cache, out: &mut Vec<Span>) {
        let (&Site { engine, ref window, goal, .. }, known) = (self.site, out.len());
        for &constant in &self.constants {
            self.search(&engine.gapped, (start, constant), goal, cache, out);
            if goal == SearchKind::Any && out.len() > known {
                break;
            }
            // One start may give a span for each constant and each length of a gap.
            if out.len() - known > 2 * window.len() {
                goal.reduce(out, known);
            }
        }
        goal.reduce(out, known);
    }

    /// Adds the spans whose first piece is at a start, under one constant.
    fn search(
        &self,
        engine: &Gapped,
        (start, lowered_by): (usize, Value),
        goal: SearchKind,
        cache: &mut gapped::Cache,
        out: &mut Vec<Span>,
    ) {
        let &Site { series, ref window, .. } = self.site;
        let (subject, course) =
            (Subject { line: &series[..window.end], lowered_by }, Course::new(window.clone(), SearchKind::Ends));
        let narrow = &mut |piece, stretches: &mut Vec<Range<usize>>| {
            if piece == 0 {
                stretches.fill(start..start + 1);
            }
        };
        engine.find((series, &subject), (&course, narrow), (goal, usize::MAX), cache, out);
    }
}
