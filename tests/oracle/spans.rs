//! Which of all spans are shown, by the rules of the manual.

use std::cmp::Reverse;

use super::brute::Span;
use super::model::{Query, Syntax};

pub fn shown(query: &Query, all: &[Span]) -> Vec<Span> {
    let mut ranked = all.to_vec();
    let follows_perl = query.is_plain() && matches!(query.syntax, Syntax::Perl | Syntax::Prosite) && !query.rotations;
    if follows_perl && !query.patterns.iter().any(|pattern| pattern.has_negative_gap()) {
        ranked.sort_by_key(|span| (span.start, span.pattern));
        ranked.dedup_by_key(|span| (span.start, span.pattern));
    } else {
        ranked.sort_by_key(|span| (span.cost, span.start, Reverse(span.end), span.pattern));
    }
    let (mut chosen, mut is_taken) = (Vec::new(), vec![false; all.iter().map(|span| span.end).max().unwrap_or(0)]);
    for span in ranked.into_iter().filter(|span| span.start < span.end) {
        if !is_taken[span.start..span.end].contains(&true) {
            is_taken[span.start..span.end].fill(true);
            chosen.push(span);
        }
    }
    chosen.sort_by_key(|span| span.start);
    chosen
}

pub fn overlapping(all: &[Span]) -> Vec<Span> {
    let mut spans = Vec::from_iter(all.iter().copied().filter(|span| span.start < span.end));
    spans.sort_by_key(|span| (span.end, span.pattern, span.cost, span.start));
    spans.dedup_by_key(|span| (span.end, span.pattern));
    spans
}
