//! The result of a search of one stretch.

use crate::output::StrandSpan;
use crate::pattern::Cost;

/// What was found in a stretch, on all its strands.
#[derive(Default)]
pub struct StrandMatches {
    pub spans: Vec<StrandSpan>,
    /// The lowest cost, if anything matches. That may be known without any span.
    pub lowest: Option<Cost>,
    /// The backtracker gave up, so there may be more.
    pub is_undecided: bool,
}

impl StrandMatches {
    /// Adds those of a stretch that starts at `start`.
    pub fn append(&mut self, mut other: Self, start: usize) {
        for StrandSpan { span, .. } in &mut other.spans {
            *span = span.moved_to(start + span.start..start + span.end);
        }
        self.spans.append(&mut other.spans);
        self.lowest = self.lowest.into_iter().chain(other.lowest).min();
        self.is_undecided |= other.is_undecided;
    }

    /// Takes the lowest cost from the spans, after some have been dropped.
    pub fn rate_by_spans(&mut self) {
        self.lowest = self.spans.iter().map(|stranded| stranded.span.cost).min();
    }
}
