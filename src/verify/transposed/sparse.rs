//! Takes the constants of a window with many values in turn, and tries each only where an index has the values for it.
//!
//! A position comes up only for the constants that bring it within δ of the pattern, so a wide gap costs nothing.

use std::cmp::Reverse;
use std::ops::Range;

use super::grid::Grid;
use super::index::Index;
use super::{is_usable, median, numbers_of};
use crate::pattern::{Linear, Tolerance};
use crate::span::Span;
use crate::text::decimal::Value;
use crate::verify::piece::Subject;
use crate::verify::{Course, Gapped, SearchKind, gapped};

/// The effort of one look-up in the index.
const LOOK_UP: usize = 4;

/// With one seed for so many values, it does not pay to look for a rarer piece.
const RARE: usize = 32;

pub struct Sparse {
    pieces: Vec<Vec<Value>>,
    /// The distinct values, each with how often the pattern has it.
    counts: Vec<(Value, usize)>,
    tolerance: Tolerance,
}

/// A window with its index, and the effort that may yet be spent on it.
pub struct Search<'a> {
    sparse: &'a Sparse,
    series: &'a [Value],
    window: &'a Range<usize>,
    index: &'a Index,
    allowance: usize,
}

impl Sparse {
    /// Fails if every symbol can be excused.
    pub fn new(linear: &Linear, counts: &[(Value, usize)], tolerance: Tolerance) -> Option<Self> {
        let pieces = numbers_of(linear)?;
        (linear.symbols() > tolerance.excusable()).then(|| Self { pieces, counts: counts.to_vec(), tolerance })
    }

    /// Whether some piece matches anywhere, and so cannot be looked up.
    pub fn has_wild_piece(&self) -> bool {
        self.pieces.iter().any(|piece| piece.len() <= self.tolerance.excusable())
    }

    pub fn search<'a>(
        &'a self,
        (series, window): (&'a [Value], &'a Range<usize>),
        index: &'a Index,
        allowance: usize,
    ) -> Search<'a> {
        Search { sparse: self, series, window, index, allowance }
    }
}

impl Search<'_> {
    fn spend(&mut self, effort: usize) {
        self.allowance = self.allowance.saturating_sub(effort);
    }

    /// In order, some constants such that that of each match is within δ of one.
    fn seeds(&self) -> Vec<Value> {
        let (Sparse { pieces, tolerance, .. }, series) = (self.sparse, &self.series[self.window.clone()]);
        let (witnesses, mut fewest, mut spare) = (tolerance.excusable() + 1, None::<Vec<Value>>, Vec::new());
        let mut long_enough = Vec::from_iter(pieces.iter().filter(|piece| piece.len() > witnesses));
        long_enough.sort_by_key(|piece| Reverse(piece.len()));
        for piece in long_enough {
            let fits = |part: &&[Value]| median::cost(piece, part, *tolerance, &mut spare).is_some();
            let own = series.windows(piece.len()).filter(fits).flat_map(|part| {
                let usable = part.iter().zip(piece).take(witnesses).filter(|pair| is_usable(*pair.0));
                usable.map(|(value, wanted)| value - wanted)
            });
            let to_beat = fewest.as_ref().map_or(usize::MAX, Vec::len);
            let own = Vec::from_iter(own.take(to_beat));
            if own.len() < to_beat && fewest.insert(own).len() * RARE < series.len() {
                break;
            }
        }
        let anywhere = |wanted| self.index.values(Value::MIN, Value::MAX).iter().map(move |value| value - wanted);
        let mut seeds = fewest.unwrap_or_else(|| pieces.iter().flatten().take(witnesses).flat_map(anywhere).collect());
        seeds.sort_unstable();
        seeds.dedup();
        seeds
    }

    /// Lists in order the constants from `least` to `most` that can be the best, and gives the effort.
    fn constants_within(&self, least: Value, most: Value, constants: &mut Vec<Value>) -> usize {
        let (delta, mut missing, mut effort) = (Value::from(self.sparse.tolerance.delta), 0, 0);
        for &(wanted, count) in &self.sparse.counts {
            let near = self.index.values(least + wanted - delta, most + wanted + delta);
            effort += LOOK_UP + near.len();
            missing += if near.is_empty() { count } else { 0 };
            if missing > self.sparse.tolerance.excusable() {
                constants.clear();
                break;
            }
            let critical = near.iter().flat_map(|value| [-delta, 0, delta].map(|off| value - wanted + off));
            constants.extend(critical.filter(|constant| (least..=most).contains(constant)));
        }
        constants.sort_unstable();
        constants.dedup();
        effort
    }

    /// Offers the constants in order, until `take` declines one. Tells whether the allowance lasted.
    fn each_constant(&mut self, grid: Option<&Grid>, mut take: impl FnMut(&mut Self, Value) -> bool) -> bool {
        let (delta, mut next, mut constants) = (Value::from(self.sparse.tolerance.delta), Value::MIN, Vec::new());
        for seed in self.seeds() {
            constants.clear();
            match grid {
                Some(grid) => constants.extend(grid.around(seed).filter(|&constant| constant >= next)),
                None => self.spend(self.constants_within(next.max(seed - delta), seed + delta, &mut constants)),
            }
            next = seed + delta + 1;
            if self.allowance == 0 || !constants.iter().all(|&constant| self.allowance > 0 && take(self, constant)) {
                break;
            }
        }
        self.allowance > 0
    }

    /// All the constants that can be the best, in order, if the allowance lasts for a dense pass with each.
    pub fn constants(mut self) -> Option<Vec<Value>> {
        let mut all = Vec::new();
        let keep = |search: &mut Self, constant| {
            all.push(constant);
            search.spend(search.window.len() / 2);
            true
        };
        self.each_constant(None, keep).then_some(all)
    }

    /// Adds spans for the goal, and tells whether the allowance lasted. If not, it adds none.
    pub fn sweep(
        mut self,
        (engine, grid): (&Gapped, Option<&Grid>),
        goal: SearchKind,
        cache: &mut gapped::Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let (series, course, earlier) = (self.series, Course::new(self.window.clone(), goal), out.len());
        let mut starts = Vec::new();
        let has_lasted = self.each_constant(grid, |search, lowered_by| {
            let (subject, known) = (Subject { line: &series[..course.window.end], lowered_by }, out.len());
            let narrow = &mut |piece, stretches: &mut _| search.narrow(piece, lowered_by, stretches, &mut starts);
            engine.find((series, &subject), (&course, narrow), (goal, usize::MAX), cache, out);
            search.spend(std::mem::take(&mut cache.effort));
            let is_met = out[known..].iter().any(|span| goal.is_met_by(span.cost));
            if out.len() - earlier > 4 * course.len() {
                goal.reduce(out, earlier);
            }
            !is_met
        });
        out.truncate(if has_lasted { out.len() } else { earlier });
        goal.reduce(out, earlier);
        has_lasted
    }

    /// Keeps of some stretches the starts at which a piece may match. `starts` is working memory.
    fn narrow(&mut self, piece: usize, constant: Value, stretches: &mut Vec<Range<usize>>, starts: &mut Vec<usize>) {
        let (values, tolerance) = (&self.sparse.pieces[piece], self.sparse.tolerance);
        let (delta, tried) = (Value::from(tolerance.delta), stretches.iter().map(Range::len).sum::<usize>());
        let witnesses = values.get(..=tolerance.excusable()).filter(|_| tried > LOOK_UP).unwrap_or_default();
        let near = |wanted: &Value| self.index.positions(wanted + constant - delta, wanted + constant + delta);
        let mut listed = 0;
        starts.clear();
        for (offset, positions) in witnesses.iter().map(near).enumerate() {
            listed += positions.len();
            starts.extend(positions.iter().take_while(|_| listed < tried).filter_map(|at| at.checked_sub(offset)));
        }
        if !witnesses.is_empty() && listed < tried {
            starts.sort_unstable();
            starts.dedup();
            let mut ahead = stretches.iter().peekable();
            starts.retain(|start| {
                while ahead.next_if(|stretch| stretch.end <= *start).is_some() {}
                ahead.peek().is_some_and(|stretch| stretch.contains(start))
            });
            stretches.clear();
            stretches.extend(starts.iter().map(|&start| start..start + 1));
        }
        self.spend(LOOK_UP + listed.min(tried));
    }
}
