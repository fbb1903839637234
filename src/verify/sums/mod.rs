//! The dynamic programme for a linear pattern under δ and γ, with a number for each position.
//!
//! Its time does not grow with γ or with how often the pieces occur, and little with the width of a gap.

mod chart;
mod gauge;
mod ground;
mod halving;
mod lattice;
mod layouts;
mod method;
mod pass;
mod rotations;
mod row;
mod survey;
mod tiles;

use std::ops::Range;

use chart::{Chart, Sheet};
use gauge::Bounds;
pub(super) use gauge::{Gauge, Narrow};
use ground::Measured;
pub(super) use halving::{Extent, Halving};
pub(super) use lattice::Lattice;
use layouts::Layouts;
use rotations::Rotations;
use row::{Cells, EXCUSING, Lane, SETS, TAGGED};
use survey::Survey;
use tiles::Tiler;

use super::marks::Marks;
use super::ways::{self, MOST_SYMBOLS, Routes, Window};
use super::{SearchKind, Shortcut};
use crate::pattern::{Class, Cost, Edges, Edits, Gap, Linear, Look, Metric, Prices, Tolerance, holds};
use crate::simd::Isa;
use crate::span::Span;
use crate::text::decimal::Value;
use crate::text::{Symbol, Symbols, with_symbols};

pub struct Sums {
    routes: Routes,
    gaps: Vec<Gap>,
    /// Where a pass cannot give both ends of a span, these can.
    layouts: Option<Layouts>,
    /// The class of each symbol, if this engine takes all rotations of them.
    rotated: Option<Vec<usize>>,
    classes: Vec<Class>,
    /// If constants are added to the pattern, the class of each symbol that is a number, from the lowest.
    ranked: Vec<usize>,
    /// δ and γ.
    tolerance: (Cost, Cost),
    narrow: Option<Narrow>,
    wide: Bounds<Value>,
    /// How many symbols may be excused, where that is the cost.
    excuses: Option<Cost>,
    isa: Isa,
}

#[derive(Default)]
pub struct Cache {
    tagged: Rows<TAGGED>,
    excusing: Rows<EXCUSING>,
    sets: Space<i32, SETS>,
}

#[derive(Default)]
struct Rows<const N: usize> {
    narrow: Space<i32, N>,
    wide: Space<Value, N>,
}

#[derive(Default)]
struct Space<T: Lane, const N: usize> {
    ways: ways::Cache<Cells<T, N>>,
    best: [Cells<T, N>; 2],
    sheet: Sheet<T, N>,
    rotations: rotations::Cache<T, N>,
}

impl<const N: usize> Space<i32, N> {
    /// Takes a window, and tells whether the gauge counts it exactly.
    fn read(&mut self, gauge: Gauge, values: impl Iterator<Item = Value>) -> bool {
        let mut is_exact = true;
        self.ways.read(values.map(|value| gauge.count(value)).map(|(units, is_whole)| {
            is_exact &= is_whole;
            units
        }));
        is_exact
    }
}

/// A window of a line, less `lowered_by`, to be matched by the pattern plus any of the constants.
struct Task<'a, S> {
    line: &'a [S],
    range: Range<usize>,
    lowered_by: Value,
    constants: &'a [Value],
    /// The same in narrow lanes, if they fit.
    narrow: Option<(&'a Narrow, &'a [i32])>,
}

impl Sums {
    pub fn suits(linear: &Linear, metric: Metric) -> bool {
        matches!(metric, Metric::Tolerance(tolerance) if tolerance.excusable() < EXCUSING)
            && (1..=MOST_SYMBOLS).contains(&linear.symbols())
    }

    pub fn new(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Self> {
        let (Metric::Tolerance(bounds @ Tolerance { delta, excused, .. }), true) =
            (metric, Self::suits(linear, metric))
        else {
            return None;
        };
        let tolerance = (delta, bounds.highest_sum(linear.symbols()));
        let (routes, classes) = Routes::new(linear, Edits::new(0, Prices::MISMATCHES), edges);
        let (narrow, wide) = (Gauge::fitting(&classes, tolerance, 0), Bounds::wide(&classes, tolerance));
        let mut sums = Self {
            routes,
            gaps: linear.gaps.clone(),
            layouts: None,
            rotated: None,
            classes,
            ranked: Vec::new(),
            tolerance,
            narrow,
            wide,
            excuses: excused,
            isa,
        };
        if edges == Edges::Any && !sums.pass_gives_extents(sums.lanes()) {
            sums.layouts = Layouts::new(linear, &sums.classes);
        }
        Some(sums)
    }

    /// The engine for all rotations of the pattern at once. It declines no window.
    pub fn rotating(self, linear: &Linear) -> Option<Self> {
        Some(Self { rotated: Some(linear.only_piece(&self.classes)?), ..self })
    }

    /// The engine for a pattern that constants are added to. Their sets have no tags, so it needs its layouts.
    pub fn transposing(mut self, linear: &Linear) -> Self {
        let numbers = linear.pieces.iter().flatten().filter(|class| class.number().is_some());
        self.ranked.extend(numbers.filter_map(|own| self.classes.iter().position(|class| class == own)));
        self.ranked.sort_by_key(|&class| self.classes[class].number());
        if self.layouts.is_none() && self.routes.edges == Edges::Any && self.routes.length.is_none() {
            self.layouts = Layouts::new(linear, &self.classes);
        }
        self
    }

    fn tiler<'a, T: Lane>(&self, constants: &'a [T], bounds: &Bounds<T>) -> Tiler<'a, T> {
        Tiler::new(constants, (bounds, &self.ranked), self.excuses.unwrap_or(0) as usize, self.routes.max_len)
    }

    fn budget(&self) -> Cost {
        self.excuses.unwrap_or(self.tolerance.1)
    }

    /// The pattern in narrow lanes, and how far some constants that are in order lie above the first, if they fit.
    fn narrowed(&self, constants: &[Value]) -> Option<(Narrow, Vec<i32>)> {
        let (lowest, highest) = constants.first().zip(constants.last())?;
        let fit = Gauge::fitting(&self.classes, self.tolerance, highest - lowest)?;
        let counted =
            constants.iter().map(|constant| fit.0.count_constant(constant - lowest)).collect::<Option<_>>()?;
        Some((fit, counted))
    }

    /// Sweeps a window that it takes for the pattern plus any of some constants, which are in order.
    pub(super) fn sweep_transposed(
        &self,
        (line, range): (&[Value], Range<usize>),
        constants: &[Value],
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) {
        let lowered_by = constants.first().copied().unwrap_or(0);
        let constants = &Vec::from_iter(constants.iter().map(|constant| constant - lowered_by));
        let fit = self.narrowed(constants);
        let narrow = fit.as_ref().map(|(fit, counted)| (fit, &counted[..]));
        self.sweep(Task { line, range, lowered_by, constants, narrow }, goal, cache, out);
    }

    fn sweep<S: Symbol>(&self, task: Task<S>, goal: SearchKind, cache: &mut super::Cache, out: &mut Vec<Span>) {
        let super::Cache { sums: Cache { tagged, excusing, .. }, marks, .. } = cache;
        let earlier = out.len();
        match self.excuses {
            None => self.find(&task, goal, tagged, marks, out),
            Some(_) => self.find(&task, goal, excusing, marks, out),
        }
        super::advance(&mut out[earlier..], task.range.start);
    }

    /// Adds spans that count from the start of the window.
    fn find<S: Symbol, const N: usize>(
        &self,
        &Task { line, ref range, lowered_by, constants, narrow }: &Task<S>,
        goal: SearchKind,
        rows: &mut Rows<N>,
        marks: &mut Marks,
        out: &mut Vec<Span>,
    ) {
        let look_holds: &dyn Fn(Look, usize) -> bool = &|look, position| holds(look, line, range.start + position);
        let (values, view) =
            (line[range.clone()].iter().map(|symbol| symbol.value() - lowered_by), (look_holds, range.len()));
        let wanted = (goal, self.budget());
        if let Some(((gauge, bounds), constants)) = narrow
            && rows.narrow.read(*gauge, values.clone())
        {
            let tiler = self.tiler(constants, bounds);
            return self.find_in_lanes((bounds, tiler), view, wanted, (&mut rows.narrow, marks), out);
        }
        rows.wide.ways.read(values);
        let tiler = self.tiler(constants, &self.wide);
        self.find_in_lanes((&self.wide, tiler), view, wanted, (&mut rows.wide, marks), out);
    }

    /// The window has been read into the space.
    fn find_in_lanes<T: Lane, const N: usize>(
        &self,
        (bounds, tiler): (&Bounds<T>, Tiler<T>),
        (look_holds, length): (&dyn Fn(Look, usize) -> bool, usize),
        (goal, budget): (SearchKind, Cost),
        (Space { ways, best, sheet, rotations }, marks): (&mut Space<T, N>, &mut Marks),
        out: &mut Vec<Span>,
    ) {
        let ground = Measured { bounds, constants: [T::default(); 2], isa: self.isa };
        if let Some((layouts, _)) = self.chart_for(goal, N) {
            return Chart { layouts, ground, tiler, budget, text: ways.text(), length, sheet }.find(goal, marks, out);
        }
        let window = Window { routes: &self.routes, ground, look_holds, length };
        if let Some(piece) = &self.rotated {
            return Rotations { window, piece, tiler, budget, text: ways.text(), cache: rotations }
                .find(goal, marks, out);
        }
        Survey { window, tiler, budget, cache: ways, best }.find(goal, marks, out);
    }
}

impl Shortcut for Sums {
    fn try_sweep(
        &self,
        line: Symbols,
        range: Range<usize>,
        goal: SearchKind,
        cache: &mut super::Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        if self.rotated.is_none() && !self.takes(&range, goal) {
            return false;
        }
        let narrow = self.narrow.as_ref().map(|fit| (fit, &[0][..]));
        with_symbols!(line, line => self.sweep(Task { line, range, lowered_by: 0, constants: &[0], narrow }, goal, cache, out));
        true
    }
}
