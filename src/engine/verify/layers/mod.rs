//! The dynamic programme for a linear pattern and a small budget, one bit a position and a layer for each cost.
//!
//! A step takes 64 positions at once, and a gap takes a few steps however wide it is.

mod kinds;
mod leap;
mod pass;
mod picker;
mod route;
mod row;
mod ways;

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use kinds::{Kinds, Members};
use pass::Tariff;
use picker::Picker;
use route::Route;
use row::{Purse, Row, SIDE, SQUARE};
use ways::Direction::{Backward, Forward};
use ways::{Anchors, Window};

use super::{Allowance, Goal, Shortcut};
use crate::engine::Span;
use crate::pattern::{Cost, Edges, Edits, Linear, Look, Metric, Prices, Tolerance, holds};
use crate::simd::{Isa, Probe};
use crate::text::{Symbol, Symbols, with_symbols};

/// A window is held whole, at some bytes a symbol.
const LONGEST_WINDOW: usize = 1 << 26;
const MOST_SYMBOLS: usize = 4096;
const LARGEST_BUDGET: Cost = 3;

pub struct Layers {
    /// Forward and reversed.
    routes: [Route; 2],
    /// For each class of the steps, at each distance.
    members: Vec<Members>,
    byte_probes: Vec<Probe>,
    kinds: OnceLock<Option<Box<Kinds>>>,
    tariff: Tariff,
    budget: usize,
    /// The bound on the sum of differences, where that is not the cost. Otherwise zero.
    gamma: usize,
    edges: Edges,
    /// Bounds on the symbols of a span.
    shortest: usize,
    reach: usize,
    /// That of every span without an insertion or a deletion, if they have but one.
    length: Option<usize>,
    isa: Isa,
}

/// For each count of layers. Budgets of up to 2 are the usual ones, and a fifth faster without a fourth layer.
#[derive(Default)]
pub struct Scratch(Rows<3>, Rows<4>, Rows<SQUARE>);

#[derive(Default)]
struct Rows<const N: usize> {
    ways: ways::Scratch<N>,
    starts: Row<N>,
}

impl Layers {
    pub fn suits(linear: &Linear, metric: Metric) -> bool {
        priced(metric, linear.symbols()).is_some()
    }

    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Self> {
        let (edits, distances, gamma) = priced(metric, linear.symbols())?;
        let mut classes = Vec::new();
        let routes = [linear, &linear.reversed()].map(|linear| Route::new(linear, edits, &mut classes));
        let sets =
            classes.iter().flat_map(|class| distances.clone().map(move |distance| Members::new(class, distance)));
        let members = Vec::from_iter(sets);
        let node = linear.to_node();
        let least =
            if node.has_negative_gap() { linear.pieces.iter().map(Vec::len).max()? } else { node.shortest(true) };
        let most = node.longest(None, false);
        Some(Self {
            routes,
            byte_probes: members.iter().map(Members::byte_probe).collect(),
            members,
            kinds: OnceLock::new(),
            tariff: Tariff::new(edits.prices, distances.count()),
            budget: edits.budget as usize,
            gamma: gamma as usize,
            edges,
            shortest: least.saturating_sub(edits.most(edits.prices.delete)),
            reach: most.map_or(usize::MAX, |most| most.saturating_add(metric.insertions())),
            length: most.filter(|&most| most == least),
            isa,
        })
    }

    #[inline]
    fn purse<const N: usize>(&self, budget: usize) -> Purse<N> {
        Purse(budget * Purse::<N>::UNIT + self.gamma)
    }

    /// The layer of the matches that began with the whole budget, and have paid at most `cost`.
    #[inline]
    fn layer_within<const N: usize>(&self, cost: usize) -> usize {
        (self.budget - cost) * Purse::<N>::UNIT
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
        let (window, whole) = (Window { layers: self, probes, look_holds, length: range.len() }, 0..range.len());
        if goal == Goal::Shown {
            Picker::new(&window, ways, starts).choose(whole, 0, out);
            return Some(());
        }
        let cost = if self.edges == Edges::Any || self.routes.iter().all(|route| route.lag == 0) {
            let found = window.ends((Forward, &whole), (Anchors::Edges, false), self.budget, ways);
            (0..=self.budget).find(|cost| {
                let before = |&end: &usize| found.last(0..end, self.layer_within::<N>(*cost));
                std::iter::successors(before(&(whole.end + 1)), before).any(|end| window.may_enter(Backward, end))
            })
        } else {
            let mut picker = Picker::new(&window, ways, starts);
            (0..=self.budget).find(|&cost| picker.first(whole.clone(), cost, self.shortest).is_some())
        };
        out.extend(cost.map(|cost| Span::new(0..0, cost as Cost)));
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
        out[earlier..].iter_mut().for_each(|span| *span = span.moved_to(base + span.start..base + span.end));
        outcome.is_some()
    }
}
