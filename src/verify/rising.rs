//! Picks the spans to show under a lower budget first.
//!
//! Cheap spans oust dear ones. So where they are dense, the engine for the whole budget gets only the stretches between.

use std::ops::Range;

use super::{Cache, Layers, SearchKind, Shortcut, Sums};
use crate::pattern::{Edges, Linear, Metric, Tolerance};
use crate::simd::Isa;
use crate::span::Span;
use crate::text::Symbols;

/// Adds the spans that are `shown`, and what `sweep` adds for each stretch between them that has room for another.
pub fn fill_between(
    shown: &[Span],
    (window, shortest): (Range<usize>, usize),
    out: &mut Vec<Span>,
    mut sweep: impl FnMut(Range<usize>, &mut Vec<Span>),
) {
    let mut free = window.start;
    for span in shown.iter().map(Some).chain([None]) {
        let stretch = free..span.map_or(window.end, |span| span.start);
        if stretch.len() >= shortest {
            sweep(stretch, out);
        }
        out.extend(span);
        free = span.map_or(window.end, |span| span.end);
    }
}

/// The layers for the lowest sums of differences, and then the engine for them all.
pub struct Rising {
    cheaper: Layers,
    full: Sums,
    shortest: usize,
}

impl Rising {
    /// Puts the layers in front of a pattern's sums, where those would take many passes.
    pub fn over(full: Sums, linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Box<dyn Shortcut> {
        match full.is_slow_to_choose().then(|| cheaper_layers(linear, metric, edges, isa)).flatten() {
            Some(cheaper) => Box::new(Self { cheaper, full, shortest: linear.shortest() }),
            None => Box::new(full),
        }
    }
}

fn cheaper_layers(linear: &Linear, metric: Metric, edges: Edges, isa: Isa) -> Option<Layers> {
    let Metric::Tolerance(tolerance @ Tolerance { excused: None, .. }) = metric else { return None };
    // The layers count in ones, and the differences of numbers are far larger.
    let has_numbers = linear.pieces.iter().flatten().any(|class| class.number().is_some());
    let cheaper = tolerance.within(if has_numbers { 0 } else { Layers::LARGEST_BUDGET });
    Layers::new(linear, Metric::Tolerance(cheaper), edges, isa)
}

impl Shortcut for Rising {
    fn try_sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> bool {
        let mut shown = Vec::new();
        if goal != SearchKind::Shown || !self.cheaper.try_sweep(line, window.clone(), goal, cache, &mut shown) {
            return self.full.try_sweep(line, window, goal, cache, out);
        }
        fill_between(&shown, (window, self.shortest), out, |stretch, out| {
            let has_swept = self.full.try_sweep(line, stretch, goal, cache, out);
            debug_assert!(has_swept, "the sums show the spans of any window that is not too long for the layers");
        });
        true
    }
}
