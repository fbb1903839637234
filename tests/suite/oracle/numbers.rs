//! Series of numbers, in lines and down a column.

use fastrand::Rng;

use super::brute::all_spans;
use super::generate::Generator;
use super::lines::{SEVERAL_CHUNKS, check_lines};
use super::model::{Metric, NOT_A_NUMBER, Node, Query, Symbol, decimal};
use super::spans;
use crate::support::{INSTRUCTION_SETS, Scratch, difference, pick, seeds};

fn generator(random: Rng) -> Generator {
    Generator { random, alphabet: vec![-3, -1, 0, 1, 2, 4, 10] }
}

fn query(generator: &mut Generator, shape: Option<&'static str>) -> Query {
    let mut query = Query { numbers: true, shape, patterns: vec![generator.literal(1..=6)], ..Query::default() };
    if matches!(shape, None | Some("transposed")) {
        let bounds = [(None, None), (Some(1), None), (None, Some(4)), (Some(2), Some(3))];
        (query.delta, query.gamma) = pick(&mut generator.random, &bounds);
        query.metric =
            pick(&mut generator.random, &[Metric::Exact, Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        match generator.random.usize(..5) {
            0 => query.patterns = vec![generator.gapped(-1, Generator::literal)],
            1 => query.alpha = Some(1),
            2 => query.patterns.push(generator.literal(3..=5)),
            3 if !query.has_tolerance() => query.metric = Metric::Edits(1),
            _ => {}
        }
    }
    query
}

fn series(generator: &mut Generator, query: &Query) -> Vec<Symbol> {
    let constant = if query.shape.is_some() { generator.random.i64(-9..9) } else { 0 };
    let line = generator.line(query, 7);
    let disturb = |value| match generator.random.usize(..30) {
        0 => NOT_A_NUMBER,
        1..=3 => value + constant + generator.random.i64(-2..=2),
        _ => value + constant,
    };
    line.into_iter().map(disturb).collect()
}

fn check_shape(shape: Option<&'static str>, count: u64) {
    for mut generator in seeds(count).map(generator) {
        let query = query(&mut generator, shape);
        let lines = Vec::from_iter((0..12).map(|_| series(&mut generator, &query)));
        let size = pick(&mut generator.random, &[0, 9000]);
        check_lines(&mut generator.random, &query, &lines, size);
    }
}

#[test]
fn delta_and_gamma() {
    check_shape(None, 60);
}

#[test]
fn transposed() {
    check_shape(Some("transposed"), 30);
}

/// Few values make dense matches with many costs, which oust each other.
#[test]
fn dense_sums_with_gaps_of_either_sign() {
    for random in seeds(36) {
        let mut generator = Generator { random, alphabet: vec![0, 1, 2, 3] };
        let shape = pick(&mut generator.random, &[None, Some("transposed")]);
        let pattern =
            if generator.one_in(4) { generator.literal(2..=9) } else { generator.gapped(-12, Generator::literal) };
        let (delta, gamma) = pick(&mut generator.random, &[(Some(2), None), (None, Some(5)), (Some(1), Some(3))]);
        let metric =
            pick(&mut generator.random, &[Metric::Exact, Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let query = Query { numbers: true, shape, patterns: vec![pattern], delta, gamma, metric, ..Query::default() };
        let lines = [8, 20, 40, 70].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// Constants are sifted modulo 64 of the query's last decimal place, which the series may be finer than.
#[test]
fn transposed_gaps_over_many_values() {
    for mut random in seeds(24) {
        let unit = pick(&mut random, &[1, 10]);
        let mut generator = Generator { random, alphabet: [-3, -2, 0, 1, 3].map(|value| value * unit).to_vec() };
        let least = pick(&mut generator.random, &[0, -5]);
        let patterns = vec![generator.gapped(least, Generator::literal)];
        let bounds = [(None, None), (Some(unit), None), (None, Some(2 * unit)), (Some(7), Some(15))];
        let (delta, gamma) = pick(&mut generator.random, &bounds);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Exact, Metric::Mismatches(1)]);
        let query =
            Query { numbers: true, shape: Some("transposed"), patterns, delta, gamma, metric, ..Query::default() };
        let lines = Vec::from_iter((0..8).map(|_| series(&mut generator, &query)));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// Short pieces and wide gaps make each start dear, so the constants are taken in turn, through an index.
#[test]
fn transposed_wide_gaps_through_an_index() {
    for random in seeds(24) {
        let mut generator = Generator { random, alphabet: (-30..=30).collect() };
        let excuses = pick(&mut generator.random, &[0, 0, 1]);
        let mut parts = generator.literal(1..=1 + 2 * excuses).parts().to_vec();
        for _ in 0..generator.random.usize(1..=2) {
            parts.push(Node::Gap(generator.random.i64(-9..4), pick(&mut generator.random, &[Some(25), None])));
            parts.extend_from_slice(generator.literal(1..=2 + excuses).parts());
        }
        let (delta, gamma) = pick(&mut generator.random, &[(None, None), (Some(1), None), (Some(2), Some(3))]);
        let metric = if excuses > 0 { Metric::Mismatches(1) } else { Metric::Exact };
        let (shape, patterns) = (Some("transposed"), vec![Node::Row(parts)]);
        let query = Query { numbers: true, shape, patterns, delta, gamma, metric, ..Query::default() };
        let lines = [30, 50, 70].map(|length| generator.symbols(length));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// In whole steps, the constants come from a grid. A value that is off it may make that too fine to use.
#[test]
fn transposed_gaps_on_and_off_a_grid() {
    for mut random in seeds(24) {
        let step = pick(&mut random, &[4, 10]);
        let mut generator = Generator { random, alphabet: (0..6).map(|value| value * step + 1).collect() };
        let least = pick(&mut generator.random, &[0, -4]);
        let mut parts = generator.gapped(least, Generator::literal).parts().to_vec();
        if generator.one_in(4) {
            parts.insert(0, Node::Gap(0, Some(2)));
        }
        let (shape, patterns) = (Some("transposed"), vec![Node::Row(parts)]);
        let (delta, gamma) = pick(&mut generator.random, &[(Some(step), None), (Some(6), None), (None, Some(20))]);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let query = Query { numbers: true, shape, patterns, delta, gamma, metric, ..Query::default() };
        let mut lines = [6, 12, 12, 25, 25].map(|length| generator.symbols(length));
        (lines[1][7], lines[3][20]) = (lines[1][7] + 3, lines[3][20] + 5);
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// Where δ is many steps, the range of constants is halved. The values lie far enough apart for few constants to do.
#[test]
fn transposed_gaps_under_a_wide_delta() {
    for mut random in seeds(16) {
        let step = pick(&mut random, &[1, 3]);
        let mut generator = Generator { random, alphabet: (0..70).map(|value| value * step).collect() };
        let mut parts = Vec::from_iter(generator.one_in(4).then_some(Node::Gap(0, Some(2))));
        parts.extend_from_slice(generator.literal(3..=4).parts());
        parts.push(Node::Gap(generator.random.i64(-5..2), pick(&mut generator.random, &[Some(9), None])));
        parts.extend_from_slice(generator.literal(3..=4).parts());
        let (delta, gamma) =
            (Some(9 * step + generator.random.i64(0..3)), pick(&mut generator.random, &[None, Some(33 * step)]));
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1)]);
        let (shape, patterns) = (Some("transposed"), vec![Node::Row(parts)]);
        let query = Query { numbers: true, shape, patterns, delta, gamma, metric, ..Query::default() };
        let mut lines = [25, 30, 35, 40, 45, 50].map(|length| generator.symbols(length));
        lines[2][9] = NOT_A_NUMBER;
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// Each part of a long series that wanders is tried with only the constants that are near it.
#[test]
fn transposed_gaps_in_a_wandering_series() {
    for random in seeds(6) {
        let mut generator = Generator { random, alphabet: (-2..=3).collect() };
        let mut parts = generator.literal(2..=3).parts().to_vec();
        parts.push(Node::Gap(generator.random.i64(-4..2), Some(5)));
        parts.extend_from_slice(generator.literal(2..=2).parts());
        let (delta, gamma) = pick(&mut generator.random, &[(Some(2), None), (None, Some(9))]);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Exact, Metric::Mismatches(1)]);
        let (shape, patterns) = (Some("transposed"), vec![Node::Row(parts)]);
        let query = Query { numbers: true, shape, patterns, delta, gamma, metric, ..Query::default() };
        let mut line = generator.symbols(420);
        (1..line.len()).for_each(|at| line[at] += line[at - 1]);
        check_lines(&mut generator.random, &query, &[line], 0);
    }
}

/// With a small budget in whole steps, a pass takes 32 constants. The series climbs through several such sets.
#[test]
fn transposed_gaps_in_sets_of_constants() {
    for mut random in seeds(24) {
        let step = pick(&mut random, &[1, 5]);
        let mut generator = Generator { random, alphabet: (0..5).map(|value| value * step).collect() };
        let least = pick(&mut generator.random, &[0, -3, -20]);
        let patterns = vec![generator.gapped(least, Generator::literal)];
        let (metric, delta, gamma) = match generator.random.usize(..3) {
            0 => (
                Metric::Exact,
                pick(&mut generator.random, &[None, Some(step)]),
                Some(generator.random.i64(0..4 * step)),
            ),
            excuses => (Metric::Mismatches(excuses as i64), pick(&mut generator.random, &[None, Some(step)]), None),
        };
        let query =
            Query { numbers: true, shape: Some("transposed"), patterns, delta, gamma, metric, ..Query::default() };
        let mut lines = [12, 36, 60].map(|length| generator.symbols(length));
        (0..60).for_each(|at| lines[2][at] += (at as i64 / 12) * 29 * step / (1 + step / 2));
        lines[1][20] = NOT_A_NUMBER;
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// All rotations share a pass, unless the values lie so far apart that the constants are too many.
#[test]
fn transposed_rotations() {
    for mut random in seeds(20) {
        let spread = pick(&mut random, &[1, 1, 47]);
        let alphabet = (0..6).map(|value| value * spread + value % 2).collect();
        let mut generator = Generator { random, alphabet };
        let patterns = vec![generator.literal(2..=7)];
        let (delta, gamma) = pick(&mut generator.random, &[(None, None), (Some(2), None), (Some(1), Some(3))]);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let shape = Some("transposed");
        let query = Query { numbers: true, rotations: true, shape, patterns, delta, gamma, metric, ..Query::default() };
        let mut lines = Vec::from_iter((0..3).map(|_| series(&mut generator, &query)));
        lines.push(generator.symbols(45));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

#[test]
fn rotations_under_sums() {
    for random in seeds(20) {
        let mut generator = Generator { random, alphabet: vec![0, 1, 2, 4] };
        let longest = pick(&mut generator.random, &[4, 9, 40]);
        let patterns = vec![generator.literal(longest - 2..=longest)];
        let (delta, gamma) = pick(&mut generator.random, &[(Some(2), None), (None, Some(7)), (Some(1), Some(3))]);
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Mismatches(2)]);
        let query = Query { numbers: true, rotations: true, patterns, delta, gamma, metric, ..Query::default() };
        let mut lines = Vec::from_iter((0..3).map(|_| series(&mut generator, &query)));
        lines.push(generator.symbols(75));
        check_lines(&mut generator.random, &query, &lines, 0);
    }
}

/// A long line is settled a section at a time. Where each span is cheaper than the last, a section has to grow.
#[test]
fn spans_of_many_costs_across_the_sections_of_a_line() {
    for (turn, random) in seeds(4).enumerate() {
        let mut generator = Generator { random, alphabet: (0..40).collect() };
        let mut parts = generator.literal(1..=2).parts().to_vec();
        parts.extend((turn % 3 > 0).then_some(Node::Gap(-3 * (turn as i64 % 2), Some(2))));
        parts.extend_from_slice(generator.literal(2..=2).parts());
        let query = Query { numbers: true, patterns: vec![Node::Row(parts)], delta: Some(5000), ..Query::default() };
        let mut line = generator.symbols(3000);
        line.extend((0..generator.random.i64(4200..4900)).rev());
        line.extend(generator.symbols(9000));
        check_lines(&mut generator.random, &query, &[line], 0);
    }
}

#[test]
fn order() {
    check_shape(Some("order"), 15);
}

#[test]
fn cartesian() {
    check_shape(Some("cartesian"), 15);
}

/// Writes the series as the second of three columns, in one of the ways that spreadsheets do.
fn table(random: &mut Rng, series: &[Symbol]) -> String {
    let (separator, ending) = (pick(random, &[",", ";", "\t"]), pick(random, &["\n", "\r\n"]));
    let (note, places) =
        (pick(random, &["x", "x", "\"a,;\t\"\"b\nc\""]), pick(random, &[None, Some(1), Some(4), Some(12)]));
    let mut text = ["note", "Value", "row"].join(separator) + ending;
    for (row, &value) in series.iter().enumerate() {
        let cell = places
            .filter(|_| value != NOT_A_NUMBER)
            .map_or(decimal(value), |places| format!("{:.places$}", value as f64 / 10.0));
        let cell = if separator == ";" { cell.replace('.', ",") } else { cell };
        text += &([note, &cell, &row.to_string()].join(separator) + ending);
    }
    text
}

fn costs(output: &str) -> Vec<u8> {
    output.lines().flat_map(|line| [line.split(':').next().unwrap(), "\n"]).collect::<String>().into_bytes()
}

#[test]
fn a_column_is_one_series() {
    for mut generator in seeds(40).map(generator) {
        let shape = pick(&mut generator.random, &[None, None, Some("order"), Some("cartesian")]);
        let query = query(&mut generator, shape);
        let series: Vec<Symbol> = [0].into_iter().chain((0..8).flat_map(|_| series(&mut generator, &query))).collect();
        let scratch = Scratch::new();
        scratch.write("table.csv", table(&mut generator.random, &series));
        let shown = spans::shown(&query, &all_spans(&query, &series));
        let expected: String = shown.iter().map(|span| query.show_cost(span.cost) + "\n").collect();
        for instructions in INSTRUCTION_SETS {
            let mut command = scratch.sgrep(query.arguments());
            command.args(["--field=value", "-o", "--show-cost", "table.csv"]).env("SGREP_SIMD", instructions);
            let found = String::from_utf8(command.output().unwrap().stdout).unwrap();
            assert_eq!(difference(expected.as_bytes(), &costs(&found)), None, "{command:?} on {series:?}");
            let lengths = Vec::from_iter(found.lines().map(|line| line.split(' ').count()));
            assert_eq!(lengths, Vec::from_iter(shown.iter().map(|span| span.end - span.start)), "{command:?}");
        }
    }
}

/// The oracle has vouched for the search of a line, which here stands in for it.
#[test]
fn a_column_in_many_chunks_matches_as_one_line_does() {
    for mut generator in seeds(4).map(generator) {
        let shape = pick(&mut generator.random, &[None, Some("order")]);
        let query = Query { patterns: vec![generator.literal(4..=6)], ..query(&mut generator, shape) };
        let series = generator.symbols(SEVERAL_CHUNKS / 9);
        let scratch = Scratch::new();
        scratch.write("table.csv", table(&mut generator.random, &series));
        scratch.write("line", Vec::from_iter(series.iter().map(|&value| decimal(value))).join(" "));
        let search = |more: &[&str]| {
            let output =
                scratch.sgrep(query.arguments()).args(["-o", "--show-cost", "-j3"]).args(more).output().unwrap();
            costs(&String::from_utf8(output.stdout).unwrap())
        };
        assert_eq!(
            difference(&search(&["line"]), &search(&["--field=2", "table.csv"])),
            None,
            "{:?}",
            query.arguments()
        );
    }
}
