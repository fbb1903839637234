//! No line in which the oracle finds a match is ruled out by an index.

use super::oracle::corpus::{Case, Corpus};
use super::oracle::generate::{Generator, for_all};
use super::oracle::model::{Messy, Metric, Node, Query, Symbol, letters};
use super::search::{config, matcher};
use crate::index::exercise::{build, open, surviving_lines};
use crate::meta::Want;
use crate::pattern::Factors;
use crate::simd::Isa;

/// They have many letters, so that most lines can be ruled out, and separators of each width.
const ALPHABETS: [&str; 5] =
    ["abcdefghijklmnop", "abcdefghijkl _", "abcdefgh  _,", "abcdABCD12éÉ ,", "aöƶ語🦀жЖбвгд —«"];

fn check(count: u64, query: impl Fn(&mut Generator) -> Query) {
    check_cases(count, |generator| {
        generator.use_one_of(&ALPHABETS);
        let query = query(generator);
        let lines = generator.lines(&query, 12, 6);
        Case::new(query, lines)
    });
}

/// Indexes each line as a block. A case counts if it has a match, and the index helps.
fn check_cases(count: u64, case: impl Fn(&mut Generator) -> Case) {
    for_all(count, |generator| {
        let case = case(generator);
        let corpus = Corpus::new(&mut generator.random, case);
        let matcher = matcher(&corpus, config(None, Isa::best()), Want::Records).unwrap();
        // Among so many numbers, the words of a line that are made of numerals are not recorded.
        let numbers = |line: usize| String::from_iter((0..60).map(|number| format!(" {line:010}{number:010}")));
        let has_numbers = generator.one_in(4);
        let text = Vec::from_iter(corpus.distinct.iter().enumerate().flat_map(|(number, line)| {
            [&line.bytes[..], if has_numbers { numbers(number) } else { String::new() }.as_bytes(), b"\n"].concat()
        }));
        // An index gives up if most of its blocks survive, which the empty lines prevent.
        let files = [(0, &text[..]), (1, &[b'\n'; 20])];
        let index = open(build(&files, None, &[], generator.pick(&[64, 64, 9])).unwrap()).unwrap();
        let Ok(factors) = Factors::of(matcher.query()) else { return false };
        let Some(survivors) = surviving_lines(&index, 0, &factors).unwrap() else { return false };
        for (number, (line, survives)) in (1..).zip(corpus.distinct.iter().zip(survivors)) {
            assert!(survives || line.cost.is_none(), "line {number} was ruled out by {factors:?} for {corpus}");
        }
        corpus.has_spans()
    });
}

fn with_budget(generator: &mut Generator, pattern: Node, largest: i64) -> Query {
    generator.query(vec![pattern], largest)
}

#[test]
fn literals() {
    check(400, |generator| {
        let pattern = generator.literal(5..=16);
        with_budget(generator, pattern, 2)
    });
}

#[test]
fn long_literals_with_many_errors() {
    check(40, |generator| {
        let pattern = generator.literal(20..=56);
        with_budget(generator, pattern, 6)
    });
}

#[test]
fn gaps() {
    check(200, |generator| {
        let gaps = [generator.gap(-2), generator.gap(0)];
        let pattern = generator.around(gaps, 3..=6);
        with_budget(generator, pattern, 2)
    });
}

#[test]
fn regular_expressions_and_lists() {
    check(300, |generator| {
        let pattern = |generator: &mut Generator| {
            let either = Node::Either(vec![generator.literal(3..=6), generator.classes(3..=6)]);
            Node::joined([generator.literal(0..=4), generator.regex(2, 8), Node::Row(vec![either])])
        };
        let patterns = (0..generator.pick(&[1, 1, 3])).map(|_| pattern(generator)).collect();
        generator.query(patterns, 1)
    });
}

#[test]
fn rotations_and_free_swaps() {
    check(100, |generator| {
        let (pattern, swaps) = (generator.literal(7..=10), generator.one_in(2));
        let metric = if swaps { Metric::Exact } else { generator.mismatches(1) };
        Query { swaps, rotations: !swaps, metric, ..Query::of(pattern) }
    });
}

#[test]
fn messy_text() {
    check_cases(150, |generator| {
        let can_be_helped = |Case { query, .. }: &Case| {
            query.messy.is_some_and(|messy| messy.ignored.is_empty()) && query.label(0).chars().count() > 5
        };
        std::iter::repeat_with(|| generator.messy_case(false)).find(can_be_helped).unwrap()
    });
}

#[test]
fn letters_that_are_spelt_in_two_ways() {
    check_cases(100, |generator| {
        generator.use_one_of(&["abcdefghéé "]);
        let pattern = generator.literal(6..=12);
        let query = Query { ignore_case: false, messy: Some(Messy::default()), ..with_budget(generator, pattern, 2) };
        let mut lines = generator.lines(&query, 12, 6);
        for line in lines.iter_mut().step_by(2) {
            *line = letters(line).replace('é', "e\u{301}").chars().map(|character| character as Symbol).collect();
        }
        Case::new(query, lines)
    });
}
