//! `--and` and `--not`: further patterns, which are searched for in each record that the main ones have found.

use std::ops::Range;

use super::filter::SpanFilter;
use crate::Matcher;
use crate::meta::{Findings, Found, Needs, Want};
use crate::pattern::{Cost, Query};
use crate::span::Span;

pub struct Term {
    pub matcher: Matcher,
    pub needs: Needs,
    pub filter: SpanFilter,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// The record must match. In the output, the term's branches are numbered from `first_branch`.
    Required {
        first_branch: u32,
    },
    Forbidden,
}

impl Term {
    /// The cost of a record that has cost `so_far`, given this term's lowest in it. Nothing if the term rules it out.
    pub fn judge(&self, main: &Query, so_far: Cost, lowest: Option<Cost>) -> Option<Cost> {
        match self.role {
            Role::Required { .. } => Some(so_far.saturating_add(main.convert_cost(lowest?, self.matcher.query()))),
            Role::Forbidden => lowest.is_none().then_some(so_far),
        }
    }

    /// One of its spans, as the output knows it.
    pub fn adopt(&self, main: &Query, span: Span) -> Span {
        let first_branch = if let Role::Required { first_branch } = self.role { first_branch } else { 0 };
        Span { branch: first_branch + span.branch, cost: main.convert_cost(span.cost, self.matcher.query()), ..span }
    }
}

/// The records that all terms let pass, with the spans and costs of those added. `search` is given the index of a term
/// and the range of a record, and finds at most one record in it. Without `shows_spans`, only the costs are added.
pub fn apply_terms(
    terms: &[Term],
    (main, want): (&Query, Want),
    shows_spans: bool,
    findings: Findings,
    mut search: impl FnMut(usize, Range<usize>) -> Findings,
) -> Findings {
    if terms.is_empty() {
        return findings;
    }
    let (mut kept, mut spans) = (Findings::default(), Vec::new());
    let is_aligned = |needs: Needs| needs.captures || needs.wrong_symbols;
    let keeps_alignments = !findings.alignments.is_empty() || terms.iter().any(|term| is_aligned(term.needs));
    let aligned = |findings: &Findings, index: usize| findings.alignments.get(index).cloned().unwrap_or_default();
    'records: for found in &findings.records {
        let (mut cost, mut is_undecided) = (found.cost, found.is_undecided);
        spans.clear();
        spans.extend(found.spans.clone().map(|index| (findings.spans[index], aligned(&findings, index))));
        for (index, term) in terms.iter().enumerate() {
            let own = search(index, found.range.clone());
            if own.records.iter().any(|found| found.is_undecided) {
                is_undecided = true;
                continue;
            }
            let Some(total) = term.judge(main, cost, own.records.first().map(|found| found.cost)) else {
                continue 'records;
            };
            cost = total;
            if shows_spans {
                spans.extend(
                    (0..own.spans.len()).map(|index| (term.adopt(main, own.spans[index]), aligned(&own, index))),
                );
            }
        }
        if shows_spans {
            spans.sort_by_key(|(span, _)| if want == Want::Overlapping { span.end } else { span.start });
        }
        let earlier = kept.spans.len();
        for (span, alignment) in spans.drain(..) {
            kept.spans.push(span);
            kept.alignments.extend(keeps_alignments.then_some(alignment));
        }
        kept.records.push(Found { range: found.range.clone(), cost, spans: earlier..kept.spans.len(), is_undecided });
    }
    kept
}
