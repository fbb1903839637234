//! Matches that run off the edges of a sequence, or pass from its end to its start.

use std::cmp::Reverse;

use super::brute::{Span, all_spans};
use super::model::{Look, Metric, Node, Query, Symbol};
use super::spans;

/// The spans that are shown where the one pattern, a row of classes, may run off the start or the end if so many of its
/// symbols are left. Whole spans come first, and then the others from the best on.
pub fn with_overhangs(query: &Query, line: &[Symbol], [start, end]: [Option<usize>; 2]) -> (Vec<Span>, Vec<Span>) {
    let (symbols, whole) = (query.patterns[0].parts(), spans::shown(query, line, &all_spans(query, line)));
    let lengths = |least: Option<usize>| least.unwrap_or(symbols.len())..symbols.len();
    let at_start = lengths(start).map(|left| [&[Node::Look(Look::Start)], &symbols[symbols.len() - left..]].concat());
    let at_end = lengths(end).map(|left| [&symbols[..left], &[Node::Look(Look::End)]].concat());
    let is_clear =
        |span: &Span, taken: &[Span]| taken.iter().all(|other| other.end <= span.start || span.end <= other.start);
    let best_of = |parts: Vec<Node>| {
        let shrunk = |budget: i64| budget * (parts.len() as i64 - 1) / symbols.len() as i64;
        let metric = match query.metric {
            Metric::Mismatches(budget) => Metric::Mismatches(shrunk(budget)),
            Metric::Edits(budget) => Metric::Edits(shrunk(budget)),
            Metric::Priced(budget, prices) => Metric::Priced(shrunk(budget), prices),
            other => other,
        };
        let stub = Query { patterns: vec![Node::Row(parts)], metric, ..query.clone() };
        let free = all_spans(&stub, line).into_iter().filter(|span| span.start < span.end && is_clear(span, &whole));
        free.min_by_key(|span| (span.cost, span.start, Reverse(span.end)))
    };
    let (mut offered, mut chosen) = (Vec::from_iter(at_start.chain(at_end).filter_map(best_of)), Vec::new());
    offered.sort_by_key(|span| (Reverse(span.end - span.start), span.cost, span.start));
    for span in offered {
        if is_clear(&span, &chosen) {
            chosen.push(span);
        }
    }
    (whole, chosen)
}

/// Every span of a circle that is not empty and takes no symbol twice. It starts within the line, and may end past it.
pub fn around(query: &Query, line: &[Symbol]) -> Vec<Span> {
    let length = line.len();
    let in_second_turn = |span: &Span| (length..2 * length).contains(&span.start);
    let spans = all_spans(query, &line.repeat(4)).into_iter().filter(in_second_turn);
    let moved = spans.map(|span| Span { start: span.start - length, end: span.end - length, ..span });
    moved.filter(|span| (1..=length).contains(&(span.end - span.start))).collect()
}
