//! What depends on how a span matches: the groups of `--replace`, and the marks on wrong characters.
//!
//! A span may match at its cost in several ways. The output must be that of one of them.

use bstr::ByteSlice;

use super::run::run;
use crate::oracle::brute::{Alignment, Span, alignments};
use crate::oracle::corpus::{Case, Corpus, Line};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Node, Query};

const MATCHED: &[u8] = b"\x1B[01;31m\x1B[K";
const RESET: &[u8] = b"\x1B[m\x1B[K";

/// Lines short enough for the oracle to list their alignments.
fn corpus(generator: &mut Generator, query: Query) -> Corpus {
    let mut lines = generator.lines(&query, 8, 5);
    lines.iter_mut().for_each(|line| line.truncate(100));
    Corpus::new(&mut generator.random, Case::new(query, lines))
}

/// Checks that there is a row for each span, which is what `show` makes of one of the span's alignments.
fn check_rows(corpus: &Corpus, rows: Vec<Vec<u8>>, show: impl Fn(&Line, &Span, Alignment) -> Vec<u8>) {
    let spans = Vec::from_iter(corpus.distinct.iter().flat_map(|line| line.shown.iter().map(move |span| (line, span))));
    assert_eq!(rows.len(), spans.len(), "{corpus}");
    for (row, (line, span)) in rows.iter().zip(spans) {
        let mut ways = alignments(&corpus.query, &line.symbols, span);
        // Without errors, Perl's order decides.
        if corpus.query.is_plain() {
            ways.truncate(1);
        }
        let allowed = Vec::from_iter(ways.into_iter().map(|way| bstr::BString::new(show(line, span, way))));
        assert!(allowed.iter().any(|one| one == row), "{:?} is none of {allowed:?}, in {corpus}", row.as_bstr());
    }
}

fn query_with_groups(generator: &mut Generator) -> Query {
    let mut parts = Vec::from_iter((0..2).map(|name| Node::Group(name, Box::new(generator.regex(1, 7)))));
    if generator.one_in(4) {
        parts[1] = Node::Either(vec![parts[1].clone(), generator.literal(1..=2)]);
    }
    if generator.one_in(4) {
        parts.push(Node::Reference(0));
    }
    parts.insert(generator.random.usize(..=2), generator.literal(3..=5));
    let largest_budget = generator.pick(&[0, 1, 2]);
    generator.query(vec![Node::Row(parts)], largest_budget)
}

#[test]
fn groups_in_a_replacement() {
    for_all(60, |generator| {
        let query = query_with_groups(generator);
        let corpus = corpus(generator, query);
        let output = run(&mut generator.random, &corpus.query, &["-o", "--replace=$0|$1|${g1}"], &corpus.text);
        check_rows(&corpus, output.stdout().lines().map(Vec::from).collect(), |line, span, way| {
            let [first, second] = way.captures.map(|capture| line.text(capture.unwrap_or_default()));
            [line.text(span.start..span.end), first, second].join(&b'|')
        });
        corpus.has_spans()
    });
}

#[test]
fn a_replacement_leaves_the_rest_of_the_line() {
    for_all(30, |generator| {
        let query = query_with_groups(generator);
        let corpus = corpus(generator, query);
        let mut expected = Vec::new();
        for line in corpus.distinct.iter().filter(|line| line.cost.is_some()) {
            let mut bytes = line.bytes.clone();
            for place in line.shown.iter().rev().map(|span| line.place(span)) {
                bytes.splice(place.clone(), [b"<", &line.bytes[place], b">"].concat());
            }
            expected.extend(bytes.iter().chain(b"\n"));
        }
        run(&mut generator.random, &corpus.query, &["--replace=<$0>"], &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

/// For each byte of a coloured span, `^` if it has the colour of a wrong character, and `.` if that of a match.
fn marks(row: &[u8]) -> Vec<u8> {
    let marks_of_run = |run: &[u8]| {
        let mut text = run.strip_prefix(MATCHED).unwrap_or(run);
        while text.starts_with(b"\x1B[") {
            text = &text[text.find_byteset(b"mK").unwrap() + 1..];
        }
        vec![if run.starts_with(MATCHED) { b'.' } else { b'^' }; text.len()]
    };
    row.split_str(RESET).flat_map(marks_of_run).collect()
}

#[test]
fn wrong_characters_are_marked() {
    for_all(80, |generator| {
        let patterns = (0..generator.pick(&[1, 1, 2])).map(|_| generator.any_pattern()).collect();
        let query = match generator.random.usize(..6) {
            0 => query_with_groups(generator),
            1 => {
                let pattern = generator.classes(4..=8);
                Query { rotations: true, ..generator.query(vec![pattern], 2) }
            }
            _ => generator.query(patterns, 2),
        };
        let corpus = corpus(generator, query);
        let output = run(&mut generator.random, &corpus.query, &["-o", "--color=always"], &corpus.text);
        let rows = Vec::from_iter(output.stdout().lines().map(marks));
        let has_marks = rows.iter().any(|row| row.contains(&b'^'));
        check_rows(&corpus, rows, |line, span, way| {
            let mark = |at| vec![if way.wrong.contains(&at) { b'^' } else { b'.' }; line.places[at].len()];
            (span.start..span.end).flat_map(mark).collect()
        });
        has_marks
    });
}
