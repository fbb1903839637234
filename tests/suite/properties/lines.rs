//! Each way to select and print lines of text and of numbers.

use std::collections::HashSet;
use std::io::Write;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::Span;
use crate::oracle::corpus::{Case, Corpus};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{LINE_FEED, Metric, Query, Shape, letters};

/// Some flags, and what the oracle says that they print.
type Mode = (&'static [&'static str], fn(&Corpus) -> Vec<u8>);

const SELECTING: [Mode; 6] = [
    (&["-c"], |corpus| format!("{}\n", corpus.lines().filter(|(_, line)| line.cost.is_some()).count()).into()),
    (&["-n"], |corpus| lines(corpus, |cost| cost.map(|_| String::new()))),
    (&["-nv"], |corpus| lines(corpus, |cost| cost.is_none().then(String::new))),
    (&["-n", "--show-cost"], |corpus| lines(corpus, |cost| Some(corpus.query.show_cost(cost?) + ":"))),
    (&["-n", "--best"], |corpus| {
        let best = corpus.distinct.iter().filter_map(|line| line.cost).min();
        lines(corpus, |cost| (cost? == best?).then(String::new))
    }),
    (&["--which", "-v"], |corpus| {
        labels(corpus, (0..corpus.query.patterns.len()).filter(|&pattern| !corpus.occurs(pattern)))
    }),
];

const SHOWING: [Mode; 3] = [
    (&["-nob", "--show-cost"], |corpus| spans(corpus, false, |_| true)),
    (&["-nob", "--show-cost", "--overlapping"], |corpus| spans(corpus, true, |_| true)),
    (&["-nob", "--show-cost", "--min-cost=1"], |corpus| {
        spans(corpus, false, |span| span.cost >= corpus.query.read_cost("1"))
    }),
];

/// Each line for whose cost there is a `prefix`, after its number.
fn lines(corpus: &Corpus, prefix: impl Fn(Option<i64>) -> Option<String>) -> Vec<u8> {
    let mut out = Vec::new();
    for (number, (_, line)) in (1..).zip(corpus.lines()) {
        if let Some(prefix) = prefix(line.cost) {
            out.extend([format!("{number}:{prefix}").as_bytes(), &line.bytes, b"\n"].concat());
        }
    }
    out
}

fn spans(corpus: &Corpus, overlapping: bool, is_kept: impl Fn(&&Span) -> bool) -> Vec<u8> {
    let mut out = Vec::new();
    for (number, (offset, line)) in (1..).zip(corpus.lines()) {
        for span in if overlapping { &line.overlapping } else { &line.shown }.iter().filter(&is_kept) {
            write!(out, "{number}:{}:{}:", offset + line.place(span).start, corpus.query.show_cost(span.cost)).unwrap();
            out.extend([&line.bytes[line.place(span)], b"\n"].concat());
        }
    }
    out
}

/// Each of these patterns on a line, without repeats.
fn labels(corpus: &Corpus, patterns: impl Iterator<Item = usize>) -> Vec<u8> {
    let mut seen = HashSet::new();
    let labels = patterns.map(|pattern| corpus.query.label(pattern) + "\n");
    labels.filter(|label| seen.insert(label.clone())).collect::<String>().into()
}

fn check(generator: &mut Generator, case: Case) -> bool {
    let corpus = Corpus::new(&mut generator.random, case);
    for (flags, expected) in [generator.pick(&SELECTING), generator.pick(&SHOWING)] {
        run(&mut generator.random, &corpus.query, flags, &corpus.text).assert_prints(expected(&corpus), &corpus);
    }
    corpus.has_spans()
}

fn any_query(generator: &mut Generator) -> Query {
    let patterns = (0..generator.pick(&[1, 1, 3])).map(|_| generator.any_pattern()).collect();
    let largest_budget = generator.pick(&[0, 1, 2]);
    generator.query(patterns, largest_budget)
}

#[test]
fn lines_of_text() {
    for_all(100, |generator| {
        let query = any_query(generator);
        let case = generator.case(query, 8);
        check(generator, case)
    });
}

#[test]
fn lines_of_messy_text() {
    for_all(60, |generator| {
        let size = if generator.one_in(12) { SEVERAL_CHUNKS } else { 0 };
        let case = generator.messy_case(false).repeated_to(size);
        check(generator, case)
    });
}

#[test]
fn lines_of_numbers() {
    for_all(50, |generator| {
        let shape = generator.pick(&[None, None, Some(Shape::Transposed), Some(Shape::Order), Some(Shape::Cartesian)]);
        let query = generator.number_query(shape);
        let case = generator.case(query, 7);
        check(generator, case)
    });
}

#[test]
fn lines_in_many_chunks() {
    for_all(6, |generator| {
        generator.use_letters("etaoinshrdlucmfwypvbgkqjxzé");
        let metric = generator.pick(&[Metric::Mismatches(2), Metric::Edits(1), Metric::Exact]);
        let query = Query { metric, ..Query::of(generator.literal(12..=20)) };
        let lines = generator.lines(&query, 12, 900);
        check(generator, Case::new(query, lines).repeated_to(SEVERAL_CHUNKS))
    });
}

#[test]
fn patterns_are_listed_as_they_are_first_seen() {
    for_all(20, |generator| {
        // Where a pattern has only empty spans, its place in the order is left open. These have none.
        let patterns = (0..6).map(|_| generator.classes(4..=9)).collect();
        let query = generator.query(patterns, 2);
        let case = generator.case(query, 8);
        let corpus = Corpus::new(&mut generator.random, case);
        let seen = corpus.distinct.iter().flat_map(|line| &line.overlapping).map(|span| span.pattern);
        let listed = run(&mut generator.random, &corpus.query, &["--which"], &corpus.text);
        listed.assert_prints(labels(&corpus, seen), &corpus);
        corpus.has_spans()
    });
}

/// This needs no oracle, so it can take budgets and lines that the oracle would be slow on.
#[test]
fn a_larger_budget_keeps_every_line_and_its_cost() {
    for_all(20, |generator| {
        let query = Query { metric: Metric::Edits(3), ..Query::of(generator.regex(2, 8)) };
        let text = letters(&generator.lines(&query, 40, 30).join(&LINE_FEED));
        let metric = generator.pick::<fn(i64) -> Metric>(&[Metric::Mismatches, Metric::Edits]);
        let found = [0, 1, 2, 4].map(|budget| {
            let query = Query { metric: metric(budget), ..query.clone() };
            let rows = run(&mut generator.random, &query, &["-n", "--show-cost"], text.as_bytes()).text();
            HashSet::<String>::from_iter(rows.lines().map(str::to_owned))
        });
        assert!(found.is_sorted_by(HashSet::is_subset), "{}\n{text}", query.label(0));
        !found[2].is_empty()
    });
}
