//! A series that runs down a column of a table.

use std::ops::Range;

use fastrand::Rng;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::{all_spans, unexcused_sum};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, NOT_A_NUMBER, Node, Query, Shape, Symbol, decimal};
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

/// The rows of a table with the columns `group` and `value`. Each has the index of its group, and its value.
fn grouped_table(rows: &[(usize, Symbol)], padding: usize) -> String {
    let row = |&(group, value): &(usize, Symbol)| format!("g{group},{},{}\n", decimal(value), "x".repeat(padding));
    String::from_iter(["group,value,note\n".into()].into_iter().chain(rows.iter().map(row)))
}

/// What `-n -o --show-cost` prints, if each series is searched by itself. A series is the indices of its rows.
fn matches_of_each(query: &Query, rows: &[(usize, Symbol)], series: impl Iterator<Item = Vec<usize>>) -> String {
    let mut printed = Vec::new();
    for indices in series {
        let values = Vec::from_iter(indices.iter().map(|&row| rows[row].1));
        for span in spans::shown(query, &values, &all_spans(query, &values)) {
            let cells = Vec::from_iter(values[span.start..span.end].iter().map(|&value| decimal(value))).join(" ");
            let line = indices[span.start] + 2;
            printed.push((line, format!("{line}:{}:{cells}\n", query.show_cost(span.cost))));
        }
    }
    printed.sort();
    printed.into_iter().map(|row| row.1).collect()
}

/// Some groups, which take turns in runs of any length. Long rows spread them over several chunks.
fn grouped_rows(generator: &mut Generator, query: &Query) -> (Vec<(usize, Symbol)>, usize) {
    let (groups, longest_run) = (generator.pick(&[1, 2, 5]), generator.pick(&[1, 4, 60]));
    let mut series = Vec::from_iter((0..groups).map(|_| generator.lines(query, 8, 7).concat().into_iter()));
    let mut rows = vec![(0, 0)];
    while series.iter().any(|rest| rest.len() > 0) {
        let group = generator.random.usize(..groups);
        rows.extend(series[group].by_ref().take(generator.random.usize(1..=longest_run)).map(|value| (group, value)));
    }
    let padding = if generator.one_in(2) { SEVERAL_CHUNKS / rows.len().max(100) } else { 1 };
    (rows, padding)
}

#[test]
fn each_group_is_a_series_of_its_own() {
    for_all(30, |generator| {
        let shape = generator.pick(&[None, None, Some(Shape::Order)]);
        let query = generator.number_query(shape);
        let (rows, padding) = grouped_rows(generator, &query);
        let series = (0..5).map(|group| (0..rows.len()).filter(|&row| rows[row].0 == group).collect());
        let expected = matches_of_each(&query, &rows, series);
        let flags = ["--field=value", "--group-by=group", "-no", "--show-cost"];
        let found = run(&mut generator.random, &query, &flags, grouped_table(&rows, padding).as_bytes());
        found.assert_prints(&expected, format_args!("{rows:?}, padded by {padding}"));
        !expected.is_empty()
    });
}

#[test]
fn a_pattern_from_some_lines_is_searched_for_on_both_sides_of_them() {
    for_all(30, |generator| {
        let mut query = generator.number_query(None);
        if generator.one_in(2) {
            query = Query { shape: Some(Shape::Scaled), gamma: Some(15), ..generator.number_query(Some(Shape::Order)) };
        }
        let (mut rows, padding) = grouped_rows(generator, &query);
        let (first, is_grouped) = (generator.random.usize(..rows.len()), generator.one_in(2));
        let taken = first..rows.len().min(first + generator.random.usize(2..7));
        for row in taken.clone() {
            rows[row].1 = generator.symbols(1)[0];
        }
        let group_of = |row: usize| if is_grouped { rows[row].0 } else { 0 };
        let of_group = |group, rows: Range<usize>| Vec::from_iter(rows.filter(|&row| group_of(row) == group));
        let own = group_of(first);
        query.patterns =
            vec![Node::literal(&Vec::from_iter(of_group(own, taken.clone()).iter().map(|&row| rows[row].1)))];
        let others = (0..5).filter(|&group| group != own).map(|group| of_group(group, 0..rows.len()));
        let series = others.chain([of_group(own, 0..first), of_group(own, taken.end..rows.len())]);
        let expected = matches_of_each(&query, &rows, series);

        let like = format!("--like={}:{}", taken.start + 2, taken.end + 1);
        let mut flags = vec!["--field=value", "-no", "--show-cost", &like];
        flags.extend(is_grouped.then_some("--group-by=group"));
        query.patterns.clear();
        let found = run(&mut generator.random, &query, &flags, grouped_table(&rows, padding).as_bytes());
        found.assert_prints(&expected, format_args!("{rows:?}, padded by {padding}"));
        !expected.is_empty()
    });
}

/// With no bound, the oracle is given one that nothing reaches.
#[test]
fn the_nearest_matches_are_ranked_by_cost_then_by_unexcused_differences_then_by_place() {
    for_all(60, |generator| {
        let shape = generator.pick(&[None, None, Some(Shape::Transposed), Some(Shape::Scaled)]);
        let mut query = Query { patterns: vec![generator.literal(3..=5)], ..generator.number_query(shape) };
        if shape != Some(Shape::Scaled) && query.alpha.is_none() && generator.one_in(3) {
            query.patterns = vec![generator.gapped(-1, Generator::literal)];
        }
        let is_unbounded = query.metric == Metric::Exact && query.delta.or(query.gamma).is_none();
        let bounded = Query { gamma: if is_unbounded { Some(9999) } else { query.gamma }, ..query.clone() };
        let (rows, padding) = grouped_rows(generator, &query);
        let mut ranked = Vec::new();
        for group in 0..5 {
            let indices = Vec::from_iter((0..rows.len()).filter(|&row| rows[row].0 == group));
            let values = Vec::from_iter(indices.iter().map(|&row| rows[row].1));
            for span in spans::shown(&bounded, &values, &all_spans(&bounded, &values)) {
                let has_ties = matches!(query.metric, Metric::Mismatches(_));
                let tie = if has_ties { unexcused_sum(&query, &values, &span) } else { 0 };
                ranked.push((span.cost, tie, indices[span.start] + 2, group, decimal(values[span.end - 1])));
            }
        }
        ranked.sort();
        ranked.truncate(generator.pick(&[1, 3, 20]));
        let printed = ranked
            .iter()
            .map(|(cost, _, line, group, last)| format!("{line} {} g{group} {last}\n", bounded.show_cost(*cost)));
        let top = format!("--top={}", ranked.len().max(1));
        let flags = ["--field=value", "--group-by=group", &top, "--format={line} {cost} {first.group} {last.2}"];
        let found = run(&mut generator.random, &query, &flags, grouped_table(&rows, padding).as_bytes());
        found.assert_prints(String::from_iter(printed), format_args!("{rows:?}, padded by {padding}"));
        !ranked.is_empty()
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
