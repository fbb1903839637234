//! The dynamic programme for a linear pattern and a small budget, one bit a position and a layer for each cost.
//!
//! A step takes 64 positions at once, and a gap takes a few steps however wide it is.

mod bands;
mod extents;
mod ground;
mod kinds;
mod leap;
mod pass;
mod picker;
mod row;
mod short;
mod tariff;

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use bands::{Banded, Bands};
use extents::Extents;
use ground::Probed;
use kinds::{Kinds, Members};
use picker::{Picker, Starts};
use row::{Bits, SIDE, SQUARE};
use tariff::Tariff;

use super::marks::{Marks, Scope};
use super::ways::Direction::{Backward, Forward};
use super::ways::{self, Anchors, BITS, LONGEST_WINDOW, MOST_SYMBOLS, Routes, Window};
use super::{Allowance, SearchKind, Shortcut};
use crate::pattern::{Cost, Edges, Edits, Linear, Look, Metric, Prices, Tolerance, holds};
use crate::simd::{Isa, Probe};
use crate::span::Span;
use crate::text::{Symbol, Symbols, with_symbols};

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
    /// The class of each symbol, if the pattern suits [`Bands`].
    piece: Option<Vec<usize>>,
    rotates: bool,
    isa: Isa,
}

/// For each count of layers. Budgets of up to 2 are the usual ones, and a fifth faster without a fourth layer.
#[derive(Default)]
pub struct Cache(Rows<3>, Rows<4>, Rows<SQUARE>);

#[derive(Default)]
struct Rows<const N: usize> {
    ways: ways::Cache<Bits<N>>,
    starts: Starts<N>,
    found: Vec<Banded>,
    heads: Vec<Banded>,
}

impl Layers {
    pub const LARGEST_BUDGET: Cost = 3;

    pub fn suits(linear: &Linear, metric: Metric) -> bool {
        priced(metric, linear.symbols()).is_some()
    }

    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Self> {
        let (edits, distances, gamma) = priced(metric, linear.symbols())?;
        let (routes, classes) = Routes::new(linear, edits, edges);
        let sets =
            classes.iter().flat_map(|class| distances.clone().map(move |distance| Members::new(class, distance)));
        let members = Vec::from_iter(sets);
        // A symbol may be inserted outside an anchor, which is then not where the span ends.
        let has_loose_anchor = linear.is_anchored() && edits.prices.insert.is_some();
        let has_bands = gamma == 0 && edits.budget <= bands::LARGEST_BUDGET as Cost && !has_loose_anchor;
        Some(Self {
            piece: linear.only_piece(&classes).filter(|_| has_bands),
            rotates: false,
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

    /// The engine for all rotations of the pattern at once. It declines no window.
    pub fn rotating(self) -> Option<Self> {
        (self.piece.is_some() && self.routes.shortest > 0 && self.kinds().is_some())
            .then_some(Self { rotates: true, ..self })
    }

    fn kinds(&self) -> Option<&Kinds> {
        self.kinds.get_or_init(|| Kinds::new(&self.members).map(Box::new)).as_deref()
    }

    /// Adds spans that count from the start of `range`. Fails for a pattern that tells too many symbols apart.
    fn find<S: Symbol, const N: usize>(
        &self,
        line: &[S],
        range: Range<usize>,
        goal: SearchKind,
        (Rows { ways, starts, found, heads }, marks): (&mut Rows<N>, &mut Marks),
        out: &mut Vec<Span>,
    ) -> Option<()> {
        let probes = if let Some(bytes) = S::as_bytes(line) {
            ways.read(bytes[range.clone()].iter().copied());
            &self.byte_probes
        } else {
            let kinds = self.kinds()?;
            ways.read(line[range.clone()].iter().map(|&symbol| kinds.of(symbol)));
            &kinds.probes
        };
        let look_holds = &|look: Look, position: usize| holds(look, line, range.start + position);
        let (window, whole) = (
            Window { routes: &self.routes, ground: Probed { layers: self, probes }, look_holds, length: range.len() },
            0..range.len(),
        );
        if let Some(piece) = self.piece.as_deref().filter(|_| self.rotates || goal.wants_every_span()) {
            let Self { routes: Routes { shortest, max_len, .. }, rotates, budget, tariff, .. } = *self;
            found.clear();
            found.resize(window.words(), Banded::default());
            self.isa.run(Bands {
                piece,
                rotates,
                budget: budget as usize,
                tariff,
                probes,
                text: ways.text(),
                found,
                heads,
            });
            let scope = Scope { shortest, max_len, budget, lags: false, is_exact: true };
            let may_enter = |direction, position| window.may_enter_at_anchors(direction, position);
            Extents { found, symbols: piece.len(), scope, may_enter }.find(whole.end, goal, marks, out);
            return Some(());
        }
        if goal == SearchKind::Shown {
            Picker::new(&window, ways, starts).choose(whole, 0, out);
            return Some(());
        }
        let cost = if self.routes.pass_settles_edges() {
            let found = window.ends((Forward, &whole), (Anchors::Edges, false), self.budget, ways);
            (0..=self.budget).find(|cost| {
                let before = |&end: &usize| found.last_in(0..end, window.ground.layer_within(*cost));
                std::iter::successors(before(&(whole.end + 1)), before).any(|end| window.may_enter(Backward, end))
            })
        } else {
            let mut picker = Picker::new(&window, ways, starts);
            let lowest = if goal == SearchKind::Any { self.budget } else { 0 };
            (lowest..=self.budget).find(|&cost| picker.first(whole.clone(), cost, self.routes.shortest).is_some())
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
    (edits.budget <= Layers::LARGEST_BUDGET).then_some((edits, distances, 0))
}

impl Shortcut for Layers {
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        // A few exact starts are quicker to compare than to put in bands.
        let has_bands = self.piece.is_some() && (self.budget > 0 || window.len() > BITS);
        if !self.rotates && (goal.wants_every_span() && !has_bands || window.len() > LONGEST_WINDOW) {
            return false;
        }
        let (earlier, base) = (out.len(), window.start);
        let super::Cache { layers: Cache(three, four, square), marks, .. } = cache;
        let outcome = with_symbols!(line, line => match (self.gamma, self.budget) {
            (0, ..3) => self.find(line, window, goal, (three, marks), out),
            (0, _) => self.find(line, window, goal, (four, marks), out),
            _ => self.find(line, window, goal, (square, marks), out),
        });
        super::advance(&mut out[earlier..], base);
        outcome.is_some()
    }
}
