//! The dynamic programme for a linear pattern and a small budget, one bit a position and a layer for each cost.
//!
//! A step takes 64 positions at once, and a gap takes a few steps however wide it is.

mod ground;
mod kinds;
mod leap;
mod pass;
mod picker;
mod row;

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use ground::Probed;
use kinds::{Kinds, Members};
use pass::Tariff;
use picker::Picker;
use row::{Bits, SIDE, SQUARE};

use super::ways::Direction::{Backward, Forward};
use super::ways::{self, Anchors, LONGEST_WINDOW, MOST_SYMBOLS, Routes, Window};
use super::{Allowance, Goal, Shortcut};
use crate::engine::Span;
use crate::pattern::{Cost, Edges, Edits, Linear, Look, Metric, Prices, Tolerance, holds};
use crate::simd::{Isa, Probe};
use crate::text::{Symbol, Symbols, with_symbols};

const LARGEST_BUDGET: Cost = 3;

pub struct Layers {
    routes: Routes,
    /// For each class of the steps, at each distance.
    members: Vec<Members>,
    byte_probes: Vec<Probe>,
    kinds: OnceLock<Option<Box<Kinds>>>,
    tariff: Tariff,
    budget: Cost,
    /// The bound on the sum of differences, where that is not the cost. Otherwise zero.
    gamma: usize,
    isa: Isa,
}

/// For each count of layers. Budgets of up to 2 are the usual ones, and a fifth faster without a fourth layer.
#[derive(Default)]
pub struct Scratch(Rows<3>, Rows<4>, Rows<SQUARE>);

#[derive(Default)]
struct Rows<const N: usize> {
    ways: ways::Scratch<Bits<N>>,
    starts: Bits<N>,
}

impl Layers {
    pub fn suits(linear: &Linear, metric: Metric) -> bool {
        priced(metric, linear.symbols()).is_some()
    }

    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Self> {
        let (edits, distances, gamma) = priced(metric, linear.symbols())?;
        let (routes, classes) = Routes::new(linear, edits, edges);
        let sets =
            classes.iter().flat_map(|class| distances.clone().map(move |distance| Members::new(class, distance)));
        let members = Vec::from_iter(sets);
        Some(Self {
            routes,
            byte_probes: members.iter().map(Members::byte_probe).collect(),
            members,
            kinds: OnceLock::new(),
            tariff: Tariff::new(edits.prices, distances.count()),
            budget: edits.budget,
            gamma: gamma as usize,
            isa,
        })
    }

    /// Adds spans that count from the start of `range`. Fails for a pattern that tells too many symbols apart.
    fn find<S: Symbol, const N: usize>(
        &self,
        line: &[S],
        range: Range<usize>,
        goal: Goal,
        Rows { ways, starts }: &mut Rows<N>,
        out: &mut Vec<Span>,
    ) -> Option<()> {
        let probes = if let Some(bytes) = S::as_bytes(line) {
            ways.read(bytes[range.clone()].iter().copied());
            &self.byte_probes
        } else {
            let kinds = self.kinds.get_or_init(|| Kinds::new(&self.members).map(Box::new)).as_ref()?;
            ways.read(line[range.clone()].iter().map(|&symbol| kinds.of(symbol)));
            &kinds.probes
        };
        let look_holds = &|look: Look, position: usize| holds(look, line, range.start + position);
        let (window, whole) = (
            Window { routes: &self.routes, ground: Probed { layers: self, probes }, look_holds, length: range.len() },
            0..range.len(),
        );
        if goal == Goal::Shown {
            Picker::new(&window, ways, starts).choose(whole, 0, out);
            return Some(());
        }
        let cost = if self.routes.edges == Edges::Any || !self.routes.lags() {
            let found = window.ends((Forward, &whole), (Anchors::Edges, false), self.budget, ways);
            (0..=self.budget).find(|cost| {
                let before = |&end: &usize| found.last_in(0..end, window.ground.layer_within(*cost));
                std::iter::successors(before(&(whole.end + 1)), before).any(|end| window.may_enter(Backward, end))
            })
        } else {
            let mut picker = Picker::new(&window, ways, starts);
            (0..=self.budget).find(|&cost| picker.first(whole.clone(), cost, self.routes.shortest).is_some())
        };
        out.extend(cost.map(|cost| Span::new(0..0, cost)));
        Some(())
    }
}

/// The edits, and the distances from a class at which a symbol costs nothing and then one more each, and any γ
/// that is not the budget.
fn priced(metric: Metric, symbols: usize) -> Option<(Edits, RangeInclusive<Cost>, Cost)> {
    if symbols > MOST_SYMBOLS {
        return None;
    }
    if let Metric::Tolerance(Tolerance { delta, gamma: Some(gamma @ 1..), excused: Some(excused) }) = metric
        && gamma.max(excused) < SIDE as Cost
    {
        return Some((Edits::new(excused, Prices::MISMATCHES), 0..=delta, gamma));
    }
    let Allowance { edits, delta, is_summed } = Allowance::of(metric, symbols)?;
    let (edits, distances) = match edits.most_errors() {
        _ if is_summed => (edits, 0..=delta.min(edits.budget)),
        // These prices are compiled in, and without a budget none is ever paid.
        0 => (Edits { budget: 0, prices: Prices::MISMATCHES }, delta..=delta),
        _ => (edits, delta..=delta),
    };
    (edits.budget <= LARGEST_BUDGET).then_some((edits, distances, 0))
}

impl Shortcut for Layers {
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: Goal,
        scratch: &mut super::Scratch,
        out: &mut Vec<Span>,
    ) -> bool {
        if matches!(goal, Goal::Ends | Goal::Starts) || window.len() > LONGEST_WINDOW {
            return false;
        }
        let (earlier, base) = (out.len(), window.start);
        let Scratch(three, four, square) = &mut scratch.layers;
        let outcome = with_symbols!(line, line => match (self.gamma, self.budget) {
            (0, ..3) => self.find(line, window, goal, three, out),
            (0, _) => self.find(line, window, goal, four, out),
            _ => self.find(line, window, goal, square, out),
        });
        super::advance(&mut out[earlier..], base);
        outcome.is_some()
    }
}
