//! Which of all spans are shown, by the rules of the manual.

use std::cmp::Reverse;

use super::brute::Span;
use super::model::Query;

pub fn shown(query: &Query, all: &[Span]) -> Vec<Span> {
    let mut ranked = all.to_vec();
    let follows_perl = query.is_plain() && !query.posix && !query.numbers && !query.rotations;
    if follows_perl && !query.patterns.iter().any(|pattern| pattern.has_negative_gap()) {
        ranked.sort_by_key(|span| (span.start, span.pattern));
        ranked.dedup_by_key(|span| (span.start, span.pattern));
    } else {
        ranked.sort_by_key(|span| (span.cost, span.start, Reverse(span.end), span.pattern));
    }
    let mut chosen: Vec<Span> = Vec::new();
    for span in ranked.into_iter().filter(|span| span.start < span.end) {
        if chosen.iter().all(|other| other.end <= span.start || span.end <= other.start) {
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
