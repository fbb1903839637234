//! Which of all spans are shown, by the rules of the manual.

use super::brute::{Span, is_word_at};
use super::model::{Query, Symbol, Syntax};

pub fn shown(query: &Query, line: &[Symbol], all: &[Span]) -> Vec<Span> {
    let mut ranked = all.to_vec();
    let follows_perl = query.is_plain() && matches!(query.syntax, Syntax::Perl | Syntax::Prosite) && !query.rotations;
    if follows_perl && !query.patterns.iter().any(|pattern| pattern.has_negative_gap()) {
        ranked.sort_by_key(|span| (span.start, span.pattern));
        ranked.dedup_by_key(|span| (span.start, span.pattern));
    } else {
        let is_refined = !query.is_plain() && query.syntax != Syntax::Numbers;
        ranked.sort_by_key(|span| {
            let is_word = is_word_at(line, span.start) && is_word_at(line, span.end.wrapping_sub(1));
            let is_lazy = is_refined && query.syntax == Syntax::Perl && query.patterns[span.pattern].is_lazy();
            let by_length = if is_lazy { span.end as i64 } else { -(span.end as i64) };
            (span.cost, is_refined && query.words && !is_word, span.start, by_length, span.pattern)
        });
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

/// The spans that each pattern would show by itself, in order of start and then pattern.
pub fn apart(query: &Query, line: &[Symbol], all: &[Span]) -> Vec<Span> {
    let own = |pattern: usize| Vec::from_iter(all.iter().copied().filter(|span| span.pattern == pattern));
    let mut spans = Vec::from_iter((0..query.patterns.len()).flat_map(|pattern| shown(query, line, &own(pattern))));
    spans.sort_by_key(|span| span.start);
    spans
}
