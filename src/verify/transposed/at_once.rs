//! Takes all the starts of a window at once: in the dense passes that are least work, by halving the range of constants,
//! or through an index.

use super::Site;
use super::by_layouts::ByLayouts;
use super::index::Index;
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::sums::{Halving, Lattice};
use crate::verify::{Cache, SearchKind, Sums};

/// The least effort for each value that a search through an index takes.
const INDEXING: usize = 24;

/// A search that ran out of effort is tried again once so many times more is allowed.
const ESCALATION: usize = 8;

/// With more passes than this, an index may be faster.
const FEW_PASSES: usize = 64;

/// Halving and an index may fail, so each is allowed at most what the next step would spend, divided by this.
const STAKE: usize = 4;

/// Passes of no more effort than this for each value are not worth comparing with others.
const CHEAP: usize = 2;

/// A dense pass takes so many positions for the effort of reading one value.
const POSITIONS: usize = 5;

/// Dense passes that take in all the constants that can be the best.
enum Passes<'a> {
    /// One for each of these constants.
    Listed(&'a Sums, Vec<Value>),
    InSets(Lattice<'a>),
    ByLayouts(ByLayouts<'a>),
}

impl<'a> Passes<'a> {
    /// The best that need no list of the constants, and their effort.
    fn unlisted(site @ &Site { engine, series, ref window, goal, .. }: &'a Site<'a>) -> Option<(Self, usize)> {
        let in_sets = || {
            let lattice = Lattice::new(engine.dense.as_ref()?, (series, window.clone()), site.extent()?, goal)?;
            let effort = lattice.work() / POSITIONS;
            Some((Self::InSets(lattice), effort))
        };
        let by_layouts =
            ByLayouts::effort(site).and_then(|effort| Some((Self::ByLayouts(ByLayouts::new(site)?), effort)));
        in_sets().into_iter().chain(by_layouts).min_by_key(|passes| passes.1)
    }

    /// Whether an index cannot be faster.
    fn are_few(&self) -> bool {
        match self {
            Self::Listed(_, constants) => constants.len() <= FEW_PASSES,
            Self::InSets(lattice) => lattice.sets() <= FEW_PASSES,
            Self::ByLayouts(_) => false,
        }
    }
}

pub struct AtOnce<'a> {
    site: &'a Site<'a>,
    /// While it may yet settle the window.
    halving: Option<Halving<'a>>,
    /// The engine for a pass, if it takes this window and goal.
    dense: Option<&'a Sums>,
    /// The window's distinct values, until the constants are listed from them, and the effort of that.
    values: Option<(Vec<Value>, usize)>,
    /// The best that are known, and their effort.
    passes: Option<(Passes<'a>, usize)>,
    index: Option<Index>,
    /// The efforts from which halving and an index are worth trying.
    worth_halving: usize,
    worth_indexing: usize,
}

impl<'a> AtOnce<'a> {
    pub fn new(site: &'a Site<'a>) -> Self {
        let (&Site { engine, series, ref window, goal, .. }, extent) = (site, site.extent());
        let dense_for = |goal: SearchKind| engine.dense.as_ref().filter(|dense| dense.takes(window, goal));
        let (dense, passes) = (dense_for(goal), Passes::unlisted(site));
        let to_beat = passes.as_ref().map_or(usize::MAX, |&(_, effort)| effort);
        let is_worth_listing = dense.is_some() && to_beat > CHEAP * window.len();
        let values = is_worth_listing.then(|| engine.constants.distinct(site.values())).flatten();
        let listing = values.and_then(|all| engine.constants.effort(&all, extent).map(|effort| (all, effort)));
        // Without a grid, δ is many steps, so each constant is much like the next.
        let halver = dense_for(SearchKind::Any).filter(|_| site.grid().is_none());
        let halving = halver.and_then(|dense| Halving::new(dense, (series, window.clone()), extent?));
        Self {
            site,
            halving,
            dense,
            values: listing.filter(|&(_, effort)| effort < to_beat),
            passes,
            index: None,
            worth_halving: window.len(),
            worth_indexing: INDEXING * window.len(),
        }
    }

    /// Sweeps the window, unless that would take more effort than is allowed. The searches that may fail have only
    /// `to_risk` of it.
    pub fn try_sweep(&mut self, [to_risk, allowance]: [usize; 2], cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        // The second turn, if there is one, knows what the passes would cost.
        while !self.try_halving(to_risk, cache, out) && !self.try_index(to_risk, cache, out) {
            let Some((values, _)) = self.values.take_if(|(_, effort)| *effort <= allowance) else {
                return self.try_passes(allowance, cache, out);
            };
            self.adopt(self.site.engine.constants.of_values(&values, self.site.extent()));
        }
        true
    }

    fn adopt(&mut self, constants: Vec<Value>) {
        let listed = self.dense.map(|dense| {
            let effort = dense.work(self.site.values(), &constants, self.site.goal) / POSITIONS;
            (Passes::Listed(dense, constants), effort)
        });
        (self.values, self.passes) = (None, self.passes.take().into_iter().chain(listed).min_by_key(|all| all.1));
    }

    /// That of listing the constants, and after it that of a pass with each.
    fn next_effort(&self) -> usize {
        let listing = self.values.as_ref().map(|values| values.1);
        listing.or(self.passes.as_ref().map(|passes| passes.1)).unwrap_or(usize::MAX)
    }

    /// It tells only whether there is a match.
    fn try_halving(&mut self, allowance: usize, cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        // It fails more often than the index, so it gets only a share of the allowance too.
        let stake = allowance.min(self.next_effort()) / STAKE;
        let Some(halving) = self.halving.as_ref().filter(|_| stake > self.worth_halving) else { return false };
        self.worth_halving = stake.saturating_mul(ESCALATION);
        let passes = stake / self.site.window.len().div_ceil(POSITIONS);
        let Some(has_match) = halving.has_match(passes, &mut cache.sums) else { return false };
        if has_match && self.site.goal != SearchKind::Any {
            self.halving = None;
            return false;
        }
        out.extend(has_match.then(|| Span::new(self.site.window.start..self.site.window.start, 0)));
        true
    }

    fn try_index(&mut self, allowance: usize, cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        let (&Site { engine, series, ref window, goal, .. }, grid) = (self.site, self.site.grid());
        let highest = self.next_effort() / STAKE;
        let stake = allowance.min(highest);
        let has_few = self.passes.as_ref().is_some_and(|(passes, _)| passes.are_few());
        let Some(sparse) = engine.sparse.as_ref().filter(|_| !has_few && stake > self.worth_indexing) else {
            return false;
        };
        // A try that is far short of the highest stake must not rule out one near it.
        self.worth_indexing = (highest / 2).clamp(stake.saturating_mul(2), stake.saturating_mul(ESCALATION));
        let index = self.index.get_or_insert_with(|| Index::new(series, window.clone()));
        // A piece that matches anywhere makes each constant cost a pass, so the index only lists them.
        if self.dense.is_some() && sparse.has_wild_piece() {
            sparse.search((series, window), index, allowance).constants().into_iter().for_each(|all| self.adopt(all));
            return false;
        }
        sparse.search((series, window), index, stake).sweep((&engine.gapped, grid), goal, &mut cache.gapped, out)
    }

    fn try_passes(&self, allowance: usize, cache: &mut Cache, out: &mut Vec<Span>) -> bool {
        let &Site { series, ref window, goal, .. } = self.site;
        match self.passes.as_ref().filter(|(_, effort)| *effort <= allowance) {
            Some((Passes::Listed(dense, all), _)) => {
                dense.sweep_transposed((series, window.clone()), all, goal, cache, out)
            }
            Some((Passes::InSets(lattice), _)) => lattice.sweep(cache, out),
            Some((Passes::ByLayouts(layouts), _)) => layouts.sweep(cache, out),
            None => return false,
        }
        true
    }
}
