//! A series that runs down a column of a table.

use fastrand::Rng;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::all_spans;
use crate::oracle::generate::for_all;
use crate::oracle::model::{NOT_A_NUMBER, Query, Shape, Symbol, decimal};
use crate::oracle::spans;
use crate::support::pick;

/// Writes the series as the second of three columns, in one of the ways that spreadsheets do.
fn table(random: &mut Rng, series: &[Symbol]) -> String {
    let (separator, ending) = (pick(random, &[",", ";", "\t"]), pick(random, &["\n", "\r\n"]));
    let (note, places) =
        (pick(random, &["x", "x", "\"a,;\t\"\"b\nc\""]), pick(random, &[None, Some(1), Some(4), Some(12)]));
    let mut text = ["note", "Value", "row"].join(separator) + ending;
    for (row, &value) in series.iter().enumerate() {
        let cell = match places {
            Some(places) if value != NOT_A_NUMBER => format!("{:.places$}", value as f64 / 10.0),
            _ => decimal(value),
        };
        let cell = if separator == ";" { cell.replace('.', ",") } else { cell };
        text += &([note, &cell, &row.to_string()].join(separator) + ending);
    }
    text
}

/// The cost and the length of each span that `-o --show-cost` printed.
fn costs_and_lengths(output: &str) -> String {
    output.lines().map(|row| format!("{} {}\n", row.split(':').next().unwrap(), row.split(' ').count())).collect()
}

#[test]
fn a_column_is_one_series() {
    for_all(50, |generator| {
        let shape = generator.pick(&[None, None, Some(Shape::Order), Some(Shape::Cartesian)]);
        let query = generator.number_query(shape);
        let series = [vec![0], generator.lines(&query, 8, 7).concat()].concat();
        let shown = spans::shown(&query, &series, &all_spans(&query, &series));
        let rows = shown.iter().map(|span| format!("{} {}\n", query.show_cost(span.cost), span.end - span.start));
        let text = table(&mut generator.random, &series);
        let found = run(&mut generator.random, &query, &["--field=value", "-o", "--show-cost"], text.as_bytes());
        found.assert_gives(costs_and_lengths(&found.text()), String::from_iter(rows), &text);
        !shown.is_empty()
    });
}

/// The oracle has vouched for the search of a line, which here stands in for it.
#[test]
fn a_column_in_many_chunks_matches_as_one_line_does() {
    for_all(4, |generator| {
        let shape = generator.pick(&[None, Some(Shape::Order)]);
        let bounds = generator.number_query(shape);
        let query = Query { patterns: vec![generator.literal(4..=5)], ..bounds };
        let series = generator.symbols(SEVERAL_CHUNKS / 9);
        let line = Vec::from_iter(series.iter().map(|&value| decimal(value))).join(" ");
        let expected = run(&mut generator.random, &query, &["-o", "--show-cost"], line.as_bytes()).text();
        assert!(expected.lines().count() >= 3, "{:?} has too few matches to test anything", query.arguments());
        let text = table(&mut generator.random, &series);
        let found = run(&mut generator.random, &query, &["--field=2", "-o", "--show-cost"], text.as_bytes());
        found.assert_gives(costs_and_lengths(&found.text()), costs_and_lengths(&expected), "a long column");
        true
    });
}
