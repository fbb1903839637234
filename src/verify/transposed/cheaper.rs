//! Picks the spans of a transposed pattern under a lower budget first, as [`rising`] does.

use std::ops::Range;

use super::{Site, Transposed, last_place};
use crate::meta::choice;
use crate::pattern::{Cost, Tolerance};
use crate::span::Span;
use crate::text::Symbols;
use crate::text::decimal::Value;
use crate::verify::sums::Lattice;
use crate::verify::{Cache, SearchKind, Verifier, rising};

/// Each lower budget for a sum is this share of the one above.
const RUNG: Cost = 4;

/// A lower budget is tried only if it has a match in this share of a window.
const SAMPLE: usize = 4;

impl Transposed {
    /// A lower sum is in whole steps of the pattern's last decimal place, so that a series on a grid stays on one.
    fn lower_budget(&self) -> Option<Cost> {
        let Tolerance { delta, excused, .. } = self.tolerance;
        if let Some(excused) = excused {
            return (excused > 0).then_some(excused / 2);
        }
        let unit = Cost::try_from(last_place(self.constants.values.iter().chain([&delta.into()]))).ok()?;
        let highest = self.tolerance.highest_sum(self.linear.symbols()) / unit;
        let lower = (delta / unit / RUNG).max(Lattice::LARGEST_BUDGET);
        (highest > 0).then_some(if lower < highest { lower * unit } else { 0 })
    }

    /// Finds the spans to show under a lower budget, and sweeps the stretches between them. Fails if the start
    /// of the window has none.
    pub(super) fn try_rising(
        &self,
        &Site { series, ref window, .. }: &Site,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let lowered = |budget| Box::new(Self::new(&self.linear, self.tolerance.within(budget), self.edges, self.isa));
        let Some(cheaper) = self.cheaper.get_or_init(|| self.lower_budget().map(lowered)) else { return false };
        let (sample, mut found) =
            (window.len().min((window.len() / SAMPLE).max(2 * self.linear.shortest())), Vec::new());
        Site::new(cheaper, (series, window.start..window.start + sample), SearchKind::Any)
            .sweep(false, cache, &mut found);
        if found.is_empty() {
            return false;
        }
        let shown = cheaper.shown(series, window.clone(), cache);
        rising::fill_between(&shown, (window.clone(), self.linear.shortest()), out, |stretch, out| {
            Site::new(self, (series, stretch), SearchKind::Shown).sweep(false, cache, out);
        });
        true
    }

    fn shown(&self, series: &[Value], window: Range<usize>, cache: &mut Cache) -> Vec<Span> {
        let (mut candidates, mut chosen) = (Vec::new(), Vec::new());
        Site::new(self, (series, window), SearchKind::Shown).sweep(true, cache, &mut candidates);
        let starts =
            |stretch, out: &mut Vec<Span>| self.sweep(Symbols::Values(series), stretch, SearchKind::Starts, cache, out);
        // This engine never gives up.
        _ = choice::cheapest_first(starts, &mut candidates, &mut chosen);
        chosen
    }
}
