//! Drops spans after they have been chosen, and the records that are left with none.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use crate::meta::{Findings, Found};
use crate::pattern::{Cost, Query, Slot};
use crate::span::{Alignment, Span};

#[derive(Default)]
pub struct SpanFilter {
    pub min_cost: Cost,
    /// The texts of spans to drop, as [`Query::comparable`] gives them.
    pub excepted: Option<FxHashSet<Vec<u8>>>,
    pub comparisons: Vec<Comparison>,
}

/// The text of a span and of its groups.
#[derive(Clone, Default)]
pub struct SpanText<'a> {
    /// What the ranges count from.
    pub source: &'a [u8],
    pub range: Range<usize>,
    pub alignment: Option<&'a Alignment>,
}

impl SpanText<'_> {
    fn group(&self, slot: Slot) -> Option<&[u8]> {
        let range = if slot == Slot::Number(0) { self.range.clone() } else { self.alignment?.capture(slot)? };
        self.source.get(range)
    }
}

impl SpanFilter {
    /// Whether it may drop anything. If so, a record matches only by the spans that are kept, and not by an empty match.
    pub fn is_active(&self) -> bool {
        self.min_cost > 0 || self.reads_text()
    }

    pub fn reads_text(&self) -> bool {
        self.excepted.is_some() || !self.comparisons.is_empty()
    }

    /// A group that has captured nothing fails every comparison.
    pub fn keeps(&self, query: &Query, span: &Span, text: &SpanText) -> bool {
        let holds = |comparison: &Comparison| {
            let slot = comparison.group.slot(&query.branches[span.branch as usize]);
            slot.and_then(|slot| text.group(slot)).is_some_and(|captured| comparison.holds(captured))
        };
        let is_excepted = |excepted: &FxHashSet<_>| {
            // The copy cannot change while it is decoded, as mapped bytes can.
            let own = text.group(Slot::Number(0)).unwrap_or_default().to_vec();
            excepted.contains(&query.comparable(&own))
        };
        span.cost >= self.min_cost
            && self.comparisons.iter().all(holds)
            && !self.excepted.as_ref().is_some_and(is_excepted)
    }

    /// What is left of the findings in a text. A record's cost becomes that of its cheapest span that is kept.
    pub fn apply(&self, query: &Query, text: &[u8], findings: Findings) -> Findings {
        if !self.is_active() {
            return findings;
        }
        let mut kept = Findings::default();
        for found in &findings.records {
            let earlier = kept.spans.len();
            for index in found.spans.clone() {
                let (span, alignment) = (findings.spans[index], findings.alignments.get(index));
                let own = SpanText { source: &text[found.range.start..], range: span.range(), alignment };
                if span.start < span.end && self.keeps(query, &span, &own) {
                    kept.spans.push(span);
                    kept.alignments.extend(alignment.cloned());
                }
            }
            let lowest = kept.spans[earlier..].iter().map(|span| span.cost).min();
            if lowest.is_some() || found.is_undecided {
                kept.records.push(Found {
                    cost: lowest.unwrap_or(0),
                    spans: earlier..kept.spans.len(),
                    ..found.clone()
                });
            }
        }
        kept
    }
}
