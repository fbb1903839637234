//! The flags that choose among results, and `--format`.

use std::io::Write;

use bstr::ByteSlice;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::{Span, all_spans};
use crate::oracle::corpus::{Case, Corpus, Line};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, Node, Query, letters};
use crate::oracle::spans;

/// Now and then it has several chunks.
fn corpus(generator: &mut Generator, query: Query) -> Corpus {
    let size = if generator.one_in(20) { SEVERAL_CHUNKS } else { generator.pick(&[0, 0, 20_000]) };
    let case = generator.case(query, 8).repeated_to(size);
    Corpus::new(&mut generator.random, case)
}

fn any_corpus(generator: &mut Generator) -> Corpus {
    let patterns = (0..generator.pick(&[1, 1, 3])).map(|_| generator.any_pattern()).collect();
    let largest_budget = generator.pick(&[0, 1, 2, 3]);
    let query = generator.query(patterns, largest_budget);
    corpus(generator, query)
}

fn row(prefix: String, text: &[u8]) -> Vec<u8> {
    [prefix.as_bytes(), text, b"\n"].concat()
}

/// The rows of `-n --show-cost`, with their costs.
fn line_rows(corpus: &Corpus, cost: impl Fn(&Line) -> Option<i64>) -> Vec<(i64, Vec<u8>)> {
    let costs = Vec::from_iter(corpus.distinct.iter().map(cost));
    let numbered = (1..).zip(corpus.indices());
    let rows = numbered.filter_map(|(number, index)| {
        let cost = costs[index]?;
        Some((cost, row(format!("{number}:{cost}:"), &corpus.distinct[index].bytes)))
    });
    rows.collect()
}

/// The rows of `-nob --show-cost`, with their costs.
fn span_rows(corpus: &Corpus, spans: impl Fn(&Line) -> Vec<Span>) -> Vec<(i64, Vec<u8>)> {
    let (spans, mut rows) = (Vec::from_iter(corpus.distinct.iter().map(spans)), Vec::new());
    for ((number, (offset, line)), index) in (1..).zip(corpus.lines()).zip(corpus.indices()) {
        for span in &spans[index] {
            let prefix = format!("{number}:{}:{}:", offset + line.place(span).start, span.cost);
            rows.push((span.cost, row(prefix, &line.bytes[line.place(span)])));
        }
    }
    rows
}

fn in_order(rows: Vec<(i64, Vec<u8>)>) -> Vec<u8> {
    rows.into_iter().flat_map(|row| row.1).collect()
}

fn cheapest(mut rows: Vec<(i64, Vec<u8>)>, count: usize) -> Vec<u8> {
    rows.sort_by_key(|row| row.0);
    rows.truncate(count);
    in_order(rows)
}

/// `typed` may lack the budget that the corpus has.
fn check_top(generator: &mut Generator, corpus: &Corpus, typed: &Query) -> bool {
    let count = generator.pick(&[1, 2, 5, 30, 3000]);
    let top = format!("--top={count}");
    let (flags, rows) = match generator.random.usize(..5) {
        0 | 1 => (vec!["-n"], line_rows(corpus, |line| line.cost)),
        2 | 3 => (vec!["-nob"], span_rows(corpus, |line| line.shown.clone())),
        _ => {
            let is_dear = |span: &Span| span.cost > 0;
            (
                vec!["-nob", "--min-cost=1"],
                span_rows(corpus, |line| line.shown.iter().copied().filter(is_dear).collect()),
            )
        }
    };
    let flags = [&flags[..], &[&top, "--show-cost"]].concat();
    run(&mut generator.random, typed, &flags, &corpus.text).assert_prints(cheapest(rows, count), corpus);
    corpus.has_spans()
}

#[test]
fn top_within_a_budget() {
    for_all(60, |generator| {
        let patterns = (0..generator.pick(&[1, 1, 3])).map(|_| generator.any_pattern()).collect();
        let mut query = generator.query(patterns, 3);
        if query.metric == Metric::Exact && !query.swaps {
            query.metric = Metric::Edits(0);
        }
        let corpus = corpus(generator, query);
        check_top(generator, &corpus, &corpus.query)
    });
}

#[test]
fn top_without_a_budget() {
    for_all(40, |generator| {
        generator.use_one_of(&["abc", "etaoinshrdlucmfwypé"]);
        let typed = Query::of(generator.classes(2..=13));
        let budget = typed.patterns[0].shortest() as i64 - 1;
        let near = Query { metric: Metric::Edits(generator.random.i64(1..=budget)), ..typed.clone() };
        let lines = generator.lines(&near, 12, 4);
        let case = Case::new(Query { metric: Metric::Edits(budget), ..typed.clone() }, lines);
        let size = generator.pick(&[0, 0, 0, 20_000]);
        let corpus = Corpus::new(&mut generator.random, case.repeated_to(size));
        check_top(generator, &corpus, &typed)
    });
}

#[test]
fn each_top_line_has_all_its_context() {
    for_all(25, |generator| {
        let query = Query { metric: Metric::Edits(2), ..Query::of(generator.literal(5..=8)) };
        let corpus = corpus(generator, query);
        let lines = Vec::from_iter(corpus.lines().map(|(_, line)| line));
        let [count, before, after] = [1..40, 0..4, 0..4].map(|range| generator.random.usize(range));
        let mut ranked = Vec::from_iter((0..lines.len()).filter_map(|index| Some((lines[index].cost?, index))));
        ranked.sort();
        let group = |&(_, own): &(i64, usize)| {
            let around = own.saturating_sub(before)..lines.len().min(own + after + 1);
            let prefix = |index: usize| format!("{}{}", index + 1, if index == own { ':' } else { '-' });
            Vec::from_iter(around.flat_map(|index| row(prefix(index), &lines[index].bytes)))
        };
        let expected = Vec::from_iter(ranked.iter().take(count).map(group)).join(&b"--\n"[..]);
        let flags = ["-n", &format!("--top={count}"), &format!("-B{before}"), &format!("-A{after}")];
        run(&mut generator.random, &corpus.query, &flags, &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

#[test]
fn and_and_not() {
    for_all(70, |generator| {
        let patterns = vec![generator.any_pattern(), generator.classes(2..=4)];
        let largest_budget = generator.pick(&[0, 1, 1, 2]);
        let both = Query { whole_lines: false, ..generator.query(patterns, largest_budget) };
        let [main, required] =
            [0, 1].map(|index| Query { patterns: vec![both.patterns[index].clone()], ..both.clone() });
        let exact = Query::of(generator.literal(2..=3));
        let forbidden = Query { ignore_case: both.ignore_case, words: both.words, ..exact };
        let corpus = corpus(generator, main);
        let cost = |line: &Line| {
            let own = all_spans(&required, &line.symbols).iter().map(|span| span.cost).min();
            all_spans(&forbidden, &line.symbols).is_empty().then_some(line.cost? + own?)
        };
        let spans = |line: &Line| {
            let own = spans::shown(&required, &line.symbols, &all_spans(&required, &line.symbols));
            let mut spans = if cost(line).is_some() { [&line.shown[..], &own].concat() } else { Vec::new() };
            spans.sort_by_key(|span| span.start);
            spans
        };
        let selected = line_rows(&corpus, cost);
        let (count, has_budget) = (selected.len(), both.metric != Metric::Exact);
        let (flags, expected): (&[&str], _) = match generator.random.usize(..6) {
            0 => (&["-n", "--show-cost"], in_order(selected)),
            1 if has_budget => (&["-n", "--show-cost", "--top=3"], cheapest(selected, 3)),
            2 if has_budget => (&["-nob", "--show-cost", "--top=3"], cheapest(span_rows(&corpus, spans), 3)),
            3 => (&["-vc"], format!("{}\n", corpus.lines().count() - count).into()),
            4 => (&["-c", "-m5"], format!("{}\n", count.min(5)).into()),
            _ => (&["-nob", "--show-cost"], in_order(span_rows(&corpus, spans))),
        };
        let terms = [format!("--and={}", required.label(0)), format!("--not={}", forbidden.label(0))];
        let flags = [flags, &[&terms[0], &terms[1]]].concat();
        run(&mut generator.random, &corpus.query, &flags, &corpus.text).assert_prints(expected, &corpus);
        count > 0
    });
}

#[test]
fn except_drops_the_spans_that_are_listed() {
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("list");
    for_all(30, |generator| {
        let corpus = any_corpus(generator);
        let text = |line: &Line, span: &Span| {
            let text = letters(&line.symbols[span.start..span.end]);
            if corpus.query.ignore_case { text.to_lowercase() } else { text }
        };
        let shown = corpus.distinct.iter().flat_map(|line| line.shown.iter().map(|span| text(line, span)));
        let listed = Vec::from_iter(shown.step_by(3));
        std::fs::write(&list, listed.join("\n")).unwrap();
        let kept =
            |line: &Line| line.shown.iter().copied().filter(|span| !listed.contains(&text(line, span))).collect();
        let flags = ["-nob", "--show-cost", &format!("--except={}", list.display())];
        let expected = in_order(span_rows(&corpus, kept));
        run(&mut generator.random, &corpus.query, &flags, &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

#[test]
fn where_compares_numbers_by_value_and_the_rest_by_bytes() {
    for_all(40, |generator| {
        generator.use_letters("0112359x");
        let digits = Node::Group(0, Box::new(generator.classes(1..=3)));
        let query = Query::of(Node::Row(vec![generator.literal(2..=2), digits]));
        let corpus = corpus(generator, query);
        let (operator, operand) =
            (generator.pick(&["<", "<=", "=", "!=", ">=", ">"]), generator.pick(&["1", "20", "1x"]));
        let holds = |group: String| {
            let by_value = group.parse::<u32>().ok().zip(operand.parse().ok()).map(|(own, other)| own.cmp(&other));
            let order = by_value.unwrap_or_else(|| group.as_str().cmp(operand));
            if operator == "!=" {
                order.is_ne()
            } else {
                operator.contains(['<', '=', '>'][(order as i8 + 1) as usize])
            }
        };
        let is_kept = |line: &Line, span: &Span| holds(letters(&line.symbols[span.start + 2..span.end]));
        let kept = |line: &Line| line.shown.iter().copied().filter(|span| is_kept(line, span)).collect();
        let flags = ["-nob", "--show-cost", &format!("--where={}{operator}{operand}", generator.pick(&["1", "g0"]))];
        let expected = in_order(span_rows(&corpus, kept));
        run(&mut generator.random, &corpus.query, &flags, &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

#[test]
fn each_pattern_is_counted_alone() {
    for_all(30, |generator| {
        let corpus = any_corpus(generator);
        let mut expected = String::new();
        for pattern in 0..corpus.query.patterns.len() {
            let lines = corpus.lines().filter(|(_, line)| line.all.iter().any(|span| span.pattern == pattern));
            expected += &format!("{}:{}\n", lines.count(), corpus.query.label(pattern));
        }
        run(&mut generator.random, &corpus.query, &["--which", "-c"], &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

#[test]
fn in_a_format_each_pattern_picks_its_own_spans() {
    for_all(40, |generator| {
        let (corpus, mut expected) = (any_corpus(generator), Vec::new());
        let apart =
            Vec::from_iter(corpus.distinct.iter().map(|line| spans::apart(&corpus.query, &line.symbols, &line.all)));
        for ((number, (offset, line)), index) in (1..).zip(corpus.lines()).zip(corpus.indices()) {
            for span in &apart[index] {
                let (place, label) = (line.place(span), corpus.query.label(span.pattern));
                write!(expected, "{number} {} {} {} {label} ", place.start + 1, offset + place.start, span.cost)
                    .unwrap();
                expected.extend(row(String::new(), &line.bytes[place].replace("\t", r"\t")));
            }
        }
        let flags = ["--format={line} {column} {offset} {cost} {pattern} {match}"];
        run(&mut generator.random, &corpus.query, &flags, &corpus.text).assert_prints(expected, &corpus);
        corpus.has_spans()
    });
}

#[test]
fn a_cigar_turns_the_pattern_into_the_match_at_its_cost() {
    for_all(30, |generator| {
        generator.use_one_of(&["ab", "abcé", "etaoinshя"]);
        let query =
            Query { metric: Metric::Edits(generator.random.i64(1..=3)), ..Query::of(generator.literal(4..=12)) };
        let text = String::from_iter(generator.lines(&query, 12, 8).iter().map(|line| letters(line) + "\n"));
        let rows = run(&mut generator.random, &query, &["--format={cost} {cigar} {match}"], text.as_bytes()).text();
        for row in rows.lines() {
            let (label, [cost, cigar, found]) =
                (query.label(0), row.splitn(3, ' ').collect::<Vec<_>>().try_into().unwrap());
            let (mut pattern, mut found, mut errors) = (label.chars(), str::chars(found), 0);
            for run in str::split_inclusive(cigar, ['=', 'X', 'I', 'D']) {
                let (count, step) = run.split_at(run.len() - 1);
                for _ in 0..count.parse().unwrap() {
                    let is_true = match step {
                        "I" => found.next().is_some(),
                        "D" => pattern.next().is_some(),
                        _ => (pattern.next().unwrap() == found.next().unwrap()) == (step == "="),
                    };
                    assert!(is_true, "{label}: {row}");
                    errors += usize::from(step != "=");
                }
            }
            assert_eq!((pattern.next(), found.next(), &errors.to_string()[..]), (None, None, cost), "{label}: {row}");
        }
        !rows.is_empty()
    });
}
