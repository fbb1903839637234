//! Matches a pattern of numbers plus any one constant.
//!
//! The starts are taken in turn, each with the constants that it can reach. Once that costs more than it would to take
//! the window's constants in turn, those are taken instead. Where both are dear, the spans of a lower budget
//! are found first.

mod apart;
mod by_constants;
mod by_layouts;
mod by_starts;
mod constants;
mod grid;
mod index;
mod layout;
mod median;
mod network;
mod revolving;
mod sieve;
mod site;
mod sparse;

use std::ops::Range;
use std::sync::OnceLock;

use apart::Apart;
pub use by_layouts::Scratch as Layouts;
use constants::Constants;
use network::Network;
pub use revolving::Revolving;
pub use sieve::Rows;
use sieve::Sieve;
use site::Site;
use sparse::Sparse;

use super::sums::Lattice;
use super::{Gapped, GaveUp, Goal, Scratch, Sums, Verifier, rising};
use crate::engine::{Span, choice};
use crate::pattern::{Class, Cost, Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::text::Symbols;
use crate::text::decimal::{LARGEST, Value};

/// A longer pattern without gaps seldom gets as far as its median.
const LONGEST_SIFTED_PIECE: usize = 16;

/// A sorting network for more symbols is slower than finding each median.
const LONGEST_NETWORK: usize = 256;

/// Each lower budget for a sum is this share of the one above.
const RUNG: Cost = 4;

/// A lower budget is tried only if it has a match in this share of a window.
const SAMPLE: usize = 4;

pub struct Transposed {
    linear: Linear,
    isa: Isa,
    /// The same with a lower budget, if there is one.
    cheaper: OnceLock<Option<Box<Self>>>,
    gapped: Gapped,
    /// The same with twice the δ and no γ. A match passes this with the constant that its first symbol gives.
    loose: Gapped,
    dense: Option<Sums>,
    sparse: Option<Sparse>,
    /// If the pattern can be taken by its layouts.
    network: Option<Network>,
    sieve: Option<Sieve>,
    apart: Option<Apart>,
    constants: Constants,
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

/// The last decimal place that some values use.
fn last_place<'a>(values: impl Iterator<Item = &'a Value> + Clone) -> Value {
    let places = (0..LARGEST.ilog10()).map(|power| Value::pow(10, power));
    places.take_while(|unit| values.clone().all(|value| value % unit == 0)).last().unwrap_or(1)
}

impl Transposed {
    pub fn new(linear: &Linear, tolerance: Tolerance, edges: Edges, isa: Isa) -> Self {
        let loose = Tolerance { delta: 2 * tolerance.delta, gamma: None, excused: Some(0) };
        let [gapped, loose] =
            [tolerance, loose].map(|bounds| Gapped::new(linear, Metric::Transposed(bounds), edges, isa));
        // Without gaps, δ and the excuses soon rule a start out, but γ only once its median is known.
        let is_worth_sifting =
            !linear.gaps.is_empty() || tolerance.gamma.is_some() && linear.symbols() <= LONGEST_SIFTED_PIECE;
        let has_layouts =
            edges == Edges::Any && linear.symbols() <= LONGEST_NETWORK && !linear.pieces.iter().any(Vec::is_empty);
        let constants = Constants::new(linear, tolerance);
        Self {
            sparse: Sparse::new(linear, &constants.counts, tolerance).filter(|_| !linear.gaps.is_empty()),
            network: has_layouts.then(|| Network::new(linear.symbols(), tolerance)),
            gapped,
            loose,
            dense: Sums::new(linear, Metric::Tolerance(tolerance), edges, isa).map(|sums| sums.transposing(linear)),
            sieve: Sieve::new(linear, tolerance, isa).filter(|_| is_worth_sifting),
            apart: Apart::new(linear, tolerance),
            linear: linear.clone(),
            isa,
            cheaper: OnceLock::new(),
            constants,
            is_rigid: linear.gaps.is_empty(),
            reach: linear.to_node().longest(None, false).unwrap_or(usize::MAX),
            lag: linear.gaps.iter().map(|gap| gap.lag() as usize).sum(),
            tolerance,
            edges,
        }
    }

    fn first_piece(&self) -> &[Value] {
        &self.constants.values[..self.linear.pieces[0].len()]
    }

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
    fn try_rising(&self, &Site { series, ref window, .. }: &Site, scratch: &mut Scratch, out: &mut Vec<Span>) -> bool {
        let lowered = |budget| Box::new(Self::new(&self.linear, self.tolerance.within(budget), self.edges, self.isa));
        let Some(cheaper) = self.cheaper.get_or_init(|| self.lower_budget().map(lowered)) else { return false };
        let (sample, mut found) =
            (window.len().min((window.len() / SAMPLE).max(2 * self.linear.shortest())), Vec::new());
        Site::new(cheaper, (series, window.start..window.start + sample), Goal::Any).sweep(false, scratch, &mut found);
        if found.is_empty() {
            return false;
        }
        let shown = cheaper.shown(series, window.clone(), scratch);
        rising::fill_between(&shown, (window.clone(), self.linear.shortest()), out, |stretch, out| {
            Site::new(self, (series, stretch), Goal::Shown).sweep(false, scratch, out);
        });
        true
    }

    fn shown(&self, series: &[Value], window: Range<usize>, scratch: &mut Scratch) -> Vec<Span> {
        let (mut candidates, mut chosen) = (Vec::new(), Vec::new());
        Site::new(self, (series, window), Goal::Shown).sweep(true, scratch, &mut candidates);
        let starts =
            |stretch, out: &mut Vec<Span>| self.sweep(Symbols::Values(series), stretch, Goal::Starts, scratch, out);
        // This engine never gives up.
        _ = choice::cheapest_first(starts, &mut candidates, &mut chosen);
        chosen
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
            Site::new(self, (series, window), goal).sweep(goal == Goal::Shown, scratch, out);
        }
        Ok(())
    }
}
