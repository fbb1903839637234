//! Takes each [`Layout`] of a pattern in turn.
//!
//! A layout is rigid, so its cost follows from a median, and no constant has to be tried.

use std::ops::Range;

use super::network::{LANES, Lanes, NO_MATCH, Network, Row, UNUSABLE};
use super::{Site, is_usable};
use crate::pattern::Cost;
use crate::simd::{Kernel, Simd};
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::layout::Layout;
use crate::verify::marks::{Scope, Terrain};
use crate::verify::sums::{Gauge, Narrow};
use crate::verify::ways::LONGEST_WINDOW;
use crate::verify::{Cache, SearchKind, advance};

/// So many starts are taken through all layouts at a time.
const BLOCK: usize = 1024;

/// The steps of a network that take the effort of reading one value.
const STEPS: usize = 8;

/// Choosing spans cuts others short, so the starts are measured about this many times.
const CHOOSING: usize = 2;

/// Working memory.
#[derive(Default)]
pub struct Columns {
    /// The window, and then a row of padding.
    text: Vec<i32>,
    /// For each start or end, the least cost and the greatest length that has it.
    best: [Vec<i32>; 2],
    differences: Vec<Row>,
}

pub struct ByLayouts<'a> {
    site: &'a Site<'a>,
    network: &'a Network,
    /// Its unit is the step of the values. It has a class for each symbol.
    narrow: Narrow,
    lowest: Value,
}

impl<'a> ByLayouts<'a> {
    /// Roughly that of a sweep, if there can be one.
    pub fn effort(&Site { engine, ref window, goal, .. }: &Site) -> Option<usize> {
        let network = engine.network().filter(|_| window.len() <= LONGEST_WINDOW)?;
        let rounds = window.len().div_ceil(LANES) * if goal == SearchKind::Shown { CHOOSING } else { 1 };
        let steps = Layout::count(&engine.linear, window.len())?.checked_mul(rounds * network.steps())?;
        Some(steps / STEPS + window.len())
    }

    /// Fails if the values are too many steps apart for narrow lanes.
    pub fn new(site @ &Site { engine, .. }: &'a Site<'a>) -> Option<Self> {
        let (extent, symbols, tolerance) = (site.extent()?, engine.linear.pieces.concat(), engine.tolerance);
        let (step, play) = (Cost::try_from(extent.step).ok()?, extent.highest - extent.lowest);
        let narrow = Gauge::finest_of([step], &symbols, (tolerance.delta, tolerance.highest_sum(symbols.len())), play)?;
        Some(Self { site, network: engine.network()?, narrow, lowest: extent.lowest })
    }

    pub fn sweep(&self, Cache { columns: cache, marks, .. }: &mut Cache, out: &mut Vec<Span>) {
        let (&Site { ref window, goal, .. }, earlier) = (self.site, out.len());
        let count =
            |&value: &Value| if is_usable(value) { self.narrow.0.count(value - self.lowest).0 } else { UNUSABLE };
        cache.text.clear();
        cache.text.extend(self.site.values().iter().map(count).chain([UNUSABLE; LANES]));
        let mut measurer = Measurer { search: self, cache };
        if goal == SearchKind::Shown {
            marks.find(&mut measurer, window.len(), goal, out);
        } else {
            measurer.list(goal, 0..window.len(), |span| out.push(span));
            goal.reduce(out, earlier);
        }
        advance(&mut out[earlier..], window.start);
    }

    /// The cost that one in a lane stands for.
    fn price(&self) -> Cost {
        if self.site.engine.tolerance.excused.is_some() { 1 } else { self.narrow.1.unit }
    }
}

struct Measurer<'a> {
    search: &'a ByLayouts<'a>,
    cache: &'a mut Columns,
}

impl Measurer<'_> {
    /// Reports the best span within a stretch for each start, or for each end, until the goal is met.
    fn list(&mut self, goal: SearchKind, stretch: Range<usize>, mut report: impl FnMut(Span)) {
        let (search, by_end) = (self.search, goal == SearchKind::Ends);
        for row in &mut self.cache.best {
            row.clear();
            row.resize(stretch.len() + LANES, NO_MATCH);
        }
        for first in (0..stretch.len()).step_by(BLOCK) {
            search.site.engine.isa.run(Measure { search, cache: self.cache, stretch: &stretch, first, by_end });
            // The spans of later blocks start later, so they end later than these places too.
            let places = first + usize::from(by_end)..stretch.len().min(first + BLOCK) + usize::from(by_end);
            let [costs, lengths] = &self.cache.best;
            for place in places.filter(|&place| costs[place] != NO_MATCH) {
                let (at, length) = (stretch.start + place, lengths[place] as usize);
                let span = Span::new(
                    if by_end { at - length..at } else { at..at + length },
                    costs[place] as Cost * search.price(),
                );
                report(span);
                if goal.is_met_by(span.cost) {
                    return;
                }
            }
        }
    }
}

impl Terrain for Measurer<'_> {
    fn scope(&self) -> Scope {
        let engine = self.search.site.engine;
        let budget = engine.tolerance.excused.unwrap_or(engine.tolerance.highest_sum(engine.linear.symbols()));
        Scope { shortest: engine.linear.shortest(), max_len: engine.max_len, budget, lags: false, is_exact: true }
    }

    fn mark(&mut self, stretch: Range<usize>, report: impl FnMut(Span)) {
        self.list(SearchKind::Starts, stretch, report);
    }
}

/// Notes the spans of every layout for one block of starts, which count from the start of the stretch.
struct Measure<'a> {
    search: &'a ByLayouts<'a>,
    cache: &'a mut Columns,
    stretch: &'a Range<usize>,
    first: usize,
    by_end: bool,
}

impl Kernel for Measure<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { search, cache: Columns { text, best: [costs, lengths], differences }, stretch, first, by_end } =
            self;
        let (bounds, text, room) = (&search.narrow.1, &text[stretch.start..], stretch.len() - first);
        let mut layout = Layout::first(&search.site.engine.linear, room);
        let indices: Lanes = std::array::from_fn(|lane| lane as i32);
        differences.resize(bounds.classes.len(), Row::default());
        while let Some(Layout { offsets, length, .. }) = &layout {
            let end = first + BLOCK.min((room + 1).saturating_sub(*length));
            for start in (first..end).step_by(LANES) {
                for ((row, &offset), class) in differences.iter_mut().zip(offsets).zip(&bounds.classes) {
                    let (mut values, wanted) = (load(text, start + offset), class[0].0);
                    for value in &mut values {
                        *value -= wanted;
                    }
                    *row = Row(values);
                }
                let own = search.network.costs(differences, (bounds.delta, bounds.gamma));
                let place = start + if by_end { *length } else { 0 };
                let (mut least, mut longest) = (load(costs, place), load(lengths, place));
                let (count, length) = ((end - start) as i32, *length as i32);
                for lane in 0..LANES {
                    let is_better = (own[lane] < least[lane]) | (own[lane] == least[lane]) & (length > longest[lane]);
                    let wins = is_better & (indices[lane] < count);
                    least[lane] = if wins { own[lane] } else { least[lane] };
                    longest[lane] = if wins { length } else { longest[lane] };
                }
                costs[place..][..LANES].copy_from_slice(&least);
                lengths[place..][..LANES].copy_from_slice(&longest);
            }
            layout = layout.and_then(Layout::next);
        }
    }
}

#[inline(always)]
fn load(row: &[i32], at: usize) -> Lanes {
    let mut lanes = [0; LANES];
    lanes.copy_from_slice(&row[at..at + LANES]);
    lanes
}
