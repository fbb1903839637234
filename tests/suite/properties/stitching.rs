//! Long sequences and columns in which matches overlap without a break, so that no cut is quiet.
//!
//! The oracle has vouched for the search of a line, which here stands in for it.

use super::run::run;
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, Query, Symbol, letters};
use crate::oracle::nucleotide::reverse_complement;

/// Runs of one symbol, between stretches of random ones.
fn dense(generator: &mut Generator, length: usize) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    while symbols.len() < length {
        let count = generator.random.usize(1..length / 3);
        symbols.extend(if generator.one_in(3) { generator.symbols(1).repeat(count) } else { generator.symbols(count) });
    }
    symbols
}

#[test]
fn a_dense_sequence_matches_as_one_line_does() {
    for_all(3, |generator| {
        generator.use_letters("AAAT");
        let metric = generator.pick(&[Metric::Exact, Metric::Mismatches(1), Metric::Edits(1)]);
        let query =
            Query { metric, patterns: vec![generator.literal(4..=6), generator.literal(7..=8)], ..Query::default() };
        let (record, mut expected) = (dense(generator, 600_000), Vec::new());
        let mode = generator.pick(&["--no-config", "--overlapping", "--min-cost=1"]);
        for (strand, symbols) in [('+', record.clone()), ('-', reverse_complement(&record))] {
            let flags = [mode, "--format={offset} {match} {pattern} {cost}"];
            for row in run(&mut generator.random, &query, &flags, letters(&symbols).as_bytes()).text().lines() {
                let (offset, rest) = row.split_once(' ').unwrap();
                let (offset, length) = (offset.parse::<usize>().unwrap(), rest.find(' ').unwrap());
                let start = if strand == '+' { offset } else { record.len() - offset - length };
                expected.push(format!("{start} {strand} {rest}"));
            }
        }
        let lines = Vec::from_iter(record.chunks(70).map(letters));
        let flags = [mode, "--both-strands", "--format={start} {strand} {match} {pattern} {cost}"];
        let found = run(&mut generator.random, &query, &flags, format!(">x\n{}\n", lines.join("\n")).as_bytes());
        let mut rows = Vec::from_iter(found.text().lines().map(str::to_owned));
        rows.sort();
        expected.sort();
        found.assert_gives(rows.join("\n"), expected.join("\n"), "a dense record");
        rows.len() > 1000
    });
}
