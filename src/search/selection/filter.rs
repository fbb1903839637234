//! Drops spans after they have been chosen, and the records that are left with none.

use crate::meta::Findings;
use crate::pattern::Cost;
use crate::span::Span;

#[derive(Default)]
pub struct SpanFilter {
    pub min_cost: Cost,
}

impl SpanFilter {
    /// Whether it may drop anything. If so, a record matches only by the spans that are kept, and not by an empty match.
    pub fn is_active(&self) -> bool {
        self.min_cost > 0
    }

    pub fn keeps(&self, span: &Span) -> bool {
        span.cost >= self.min_cost
    }

    /// What is left of some findings. A record's cost becomes that of its cheapest span that is kept.
    pub fn apply(&self, findings: &Findings) -> Findings {
        let mut kept = Findings::default();
        for found in &findings.records {
            let earlier = kept.spans.len();
            for index in found.spans.clone().filter(|&index| self.keeps(&findings.spans[index])) {
                kept.spans.push(findings.spans[index]);
                kept.alignments.extend(findings.alignments.get(index).cloned());
            }
            let lowest = kept.spans[earlier..].iter().map(|span| span.cost).min();
            if lowest.is_some() || found.is_undecided {
                let mut found = found.clone();
                (found.cost, found.spans) = (lowest.unwrap_or(0), earlier..kept.spans.len());
                kept.records.push(found);
            }
        }
        kept
    }
}
