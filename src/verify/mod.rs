//! Verifiers: the engines that find spans and their costs in one record.

mod automaton;
mod backtrack;
mod gapped;
mod layers;
mod layout;
mod machine;
mod marks;
mod memo;
mod opening;
mod piece;
mod prelude;
mod program;
mod queue;
mod regex;
mod rising;
mod shape;
mod sums;
mod table;
mod transposed;
mod ways;

use std::cmp::Reverse;
use std::ops::Range;

pub use automaton::Automaton;
pub use backtrack::{Backtrack, Rules};
pub use gapped::Gapped;
pub use layers::Layers;
pub use regex::RegexVerifier;
pub use rising::Rising;
pub use shape::ShapeVerifier;
pub use sums::Sums;
pub use table::Table;
pub use transposed::{Transposed, TransposedGapped};

use crate::pattern::{Cost, Edges, Edits, Gap, Metric, Prices, Tolerance};
use crate::span::{self, Span, dedup_from};
use crate::text::{Symbol, Symbols};

/// Which spans a verifier has to report. It reports none that is over the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchKind {
    /// Anything, if there is a span. Empty spans count.
    Any,
    /// Something with the lowest cost of all spans. Empty spans count.
    Cheapest,
    /// For each end, the cheapest and then longest span that is not empty.
    Ends,
    /// The same for each start.
    Starts,
    /// The same, or just the spans that would be chosen from those. This is for a window that has no rival.
    Shown,
}

/// The backtracker ran out of steps, so the record is neither known to match nor known not to.
#[derive(Clone, Copy, Debug)]
pub struct GaveUp;

pub trait Verifier: Send + Sync {
    /// Adds spans that lie within `window`. Assertions see the whole of `line`.
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp>;
}

/// An engine that is the fastest for some sweeps, and leaves the others to a [`Verifier`].
pub trait Shortcut: Send + Sync {
    /// Does as [`Verifier::sweep`], or else adds nothing and returns false.
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool;
}

/// Finds the spans of a plain search in the order that the pattern's syntax prefers.
pub trait Picker: Send + Sync {
    /// The first span within `window` that is not empty.
    fn first(&self, line: Symbols, window: Range<usize>, cache: &mut Cache) -> Result<Option<Range<usize>>, GaveUp>;
}

/// One thread's working memory, kept between records.
#[derive(Default)]
pub struct Cache {
    automaton: automaton::Cache,
    backtrack: backtrack::Cache,
    gapped: gapped::Cache,
    layers: layers::Cache,
    marks: marks::Marks,
    sums: sums::Cache,
    table: table::Cache,
    transposed: transposed::Cache,
}

/// Makes spans that count from the start of a window count from that of its line.
fn advance(spans: &mut [Span], by: usize) {
    spans.iter_mut().for_each(|span| *span = span.moved_to(by + span.start..by + span.end));
}

impl SearchKind {
    fn wants_extents(self) -> bool {
        self == Self::Ends || self.is_by_start()
    }

    /// Whether it takes a span for each start or end, and not just those that are shown.
    fn wants_every_span(self) -> bool {
        matches!(self, Self::Ends | Self::Starts)
    }

    fn is_by_start(self) -> bool {
        matches!(self, Self::Starts | Self::Shown)
    }

    /// Whether nothing more is needed once a span of this cost is reported.
    fn is_met_by(self, cost: u64) -> bool {
        self == Self::Any || self == Self::Cheapest && cost == 0
    }

    /// Reduces the spans from `earlier` on to those that the goal asks for.
    fn reduce(self, spans: &mut Vec<Span>, earlier: usize) {
        match self {
            Self::Ends => span::by_end(spans, earlier, |_| 0),
            Self::Starts | Self::Shown => {
                spans[earlier..].sort_by_key(|span| (span.start, span.cost, Reverse(span.end)));
                dedup_from(spans, earlier, |span| span.start);
            }
            Self::Any | Self::Cheapest => {
                let cheapest = spans.drain(earlier..).min_by_key(|span| span.cost);
                spans.extend(cheapest);
            }
        }
    }
}

/// Positions counted from the side of a window at which a sweep begins.
/// The best span for each start is the best for each end once text and pattern are both reversed.
#[derive(Clone)]
struct Course {
    window: Range<usize>,
    backward: bool,
}

impl Course {
    fn new(window: Range<usize>, goal: SearchKind) -> Self {
        Self { window, backward: goal.is_by_start() }
    }

    fn len(&self) -> usize {
        self.window.len()
    }

    /// Where in the line a position is.
    #[inline]
    fn place(&self, position: usize) -> usize {
        if self.backward { self.window.end - position } else { self.window.start + position }
    }

    /// The index in the line of the symbol that follows a position.
    #[inline]
    fn index(&self, position: usize) -> usize {
        self.place(position) - usize::from(self.backward)
    }

    /// Whether a position may be the first of a span, or else the last, as this course meets them.
    #[inline]
    fn may_be_edge<S: Symbol>(&self, edges: Edges, line: &[S], position: usize, is_first: bool) -> bool {
        let place = self.place(position);
        if is_first != self.backward { edges.may_start(line, place) } else { edges.may_end(line, place) }
    }

    #[inline]
    fn range(&self, from: usize, to: usize) -> Range<usize> {
        if self.backward { self.place(to)..self.place(from) } else { self.place(from)..self.place(to) }
    }

    /// The positions of a range of the line.
    #[inline]
    fn positions(&self, range: Range<usize>) -> Range<usize> {
        let Range { start, end } = self.window;
        if self.backward { end - range.end..end - range.start } else { range.start - start..range.end - start }
    }
}

/// A metric that has only one bound, as the dense engines take it.
#[derive(Clone, Copy)]
struct Allowance {
    edits: Edits,
    /// A symbol this near its class is no error.
    delta: Cost,
    /// Whether it then costs its distance.
    is_summed: bool,
}

impl Allowance {
    fn of(metric: Metric, symbols: usize) -> Option<Self> {
        let (edits, delta, is_summed) = match metric {
            Metric::Edits(edits) => match edits.prices.kinds() {
                [None, None, None, Some(price)] => {
                    (Edits { budget: edits.budget.min(price * (symbols as Cost + 1)), ..edits }, 0, false)
                }
                _ => (edits, 0, false),
            },
            Metric::Tolerance(bounds @ Tolerance { delta, excused: Some(excused), .. })
                if !bounds.gamma_binds(symbols) =>
            {
                (Edits::new(excused, Prices::MISMATCHES), delta, false)
            }
            Metric::Tolerance(bounds @ Tolerance { delta, excused: None, .. }) => {
                (Edits::new(bounds.highest_sum(symbols), Prices::default()), delta, true)
            }
            _ => return None,
        };
        Some(Self { edits, delta, is_summed })
    }
}

/// A gap, with the symbols that a deletion or a swap can touch set apart as ordinary wildcards.
#[derive(Clone, Copy)]
enum GapPart {
    Required(usize),
    Optional,
    Inner { min: usize, max: Option<usize> },
}

impl GapPart {
    fn split(gap: Gap, edits: Edits) -> impl Iterator<Item = Self> {
        let swaps = usize::from(edits.prices.swap.is_some());
        let (min, mut spare) = (gap.min as usize, gap.max.map(|max| (max - gap.min) as usize));
        let front = min.min(edits.most(edits.prices.delete) + swaps);
        let back = (min - front).min(swaps);
        let mut edge = |required: usize| {
            if required > 0 || swaps == 0 || spare == Some(0) {
                return Self::Required(required);
            }
            spare = spare.map(|spare| spare - 1);
            Self::Optional
        };
        let (first, last, min) = (edge(front), edge(back), min - front - back);
        let parts = [first, Self::Inner { min, max: spare.map(|spare| min + spare) }, last];
        parts.into_iter().filter(|part| !matches!(part, Self::Required(0) | Self::Inner { max: Some(0), .. }))
    }
}
