//! Matches that cross line breaks, and the lines that they select.

use serde_json::Value;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::corpus::{Corpus, Line};
use crate::oracle::generate::for_all;
use crate::oracle::model::{LINE_FEED, Messy, Metric, Node, Query, Symbol};

/// The place in the whole input, the cost and the pattern of each submatch.
pub fn submatches(json: &str) -> String {
    let mut rows = String::new();
    for message in json.lines().map(|message| serde_json::from_str::<Value>(message).unwrap()) {
        for found in message["data"]["submatches"].as_array().into_iter().flatten() {
            let place = |end: &str| message["data"]["absolute_offset"].as_u64().unwrap() + found[end].as_u64().unwrap();
            rows += &format!("{:?} {} {}\n", place("start")..place("end"), found["cost"], found["pattern"]);
        }
    }
    rows
}

/// The numbered lines that hold a part of a shown span, their endings included.
fn covered_lines(whole: &Line) -> Vec<u8> {
    let (mut out, mut start) = (Vec::new(), 0);
    for (number, line) in (1..).zip(whole.symbols.split_inclusive(|&symbol| symbol == LINE_FEED)) {
        let end = start + line.len();
        if whole.shown.iter().any(|span| span.start < end && start < span.end) {
            out.extend(format!("{number}:").bytes().chain(whole.text(start..end)));
            if !out.ends_with(b"\n") {
                out.push(b'\n');
            }
        }
        start = end;
    }
    out
}

#[test]
fn spans_and_the_lines_that_they_cover() {
    for_all(150, |generator| {
        let case = if generator.one_in(3) { generator.messy_case(true) } else { generator.multiline_case() };
        let corpus = Corpus::new(&mut generator.random, case);
        let (query, whole) = (&corpus.query, &corpus.distinct[0]);
        let rows = whole.shown.iter().map(|span| format!("{:?} {} {}\n", whole.place(span), span.cost, span.pattern));
        let json = run(&mut generator.random, query, &["--json"], &corpus.text);
        json.assert_gives(submatches(&json.text()), String::from_iter(rows), &corpus);
        // An empty match selects its line too, without being shown.
        if whole.all.iter().all(|span| span.start < span.end) {
            run(&mut generator.random, query, &["-n"], &corpus.text).assert_prints(covered_lines(whole), &corpus);
        }
        whole.shown.iter().any(|span| whole.symbols[span.start..span.end].contains(&LINE_FEED))
    });
}

/// Nearly every line ends inside a word or a match, so that most places to cut the input are wrong ones.
#[test]
fn prose_in_many_chunks() {
    for_all(4, |generator| {
        let (mut text, mut expected) = (String::new(), String::new());
        while text.len() < SEVERAL_CHUNKS {
            let first =
                generator.pick(&["golden", "gol-\n  den", "gol\u{AD}\r\nden", "gólden", "go-\n\n\nlde\u{301}n"]);
            let (last, cost) = generator.pick(&[("ﬂeece", 0), ("flee-\nce", 0), ("fleace", 1), ("fle\nece", 1)]);
            let found = [first, generator.pick(&[" ", "\n", " \n\n   "]), last].concat();
            expected += &format!("{}:{cost}:{}\n", text.len(), Vec::from_iter(found.split_whitespace()).join(" "));
            text += &found;
            text += generator.pick(&[" ", " un-\ngolden-\nish fleece ", ". Then\n  "]);
        }
        let pattern = Node::literal(&Vec::from_iter("golden fleece".chars().map(|letter| letter as Symbol)));
        let messy = Some(Messy { prose: true, ..Messy::default() });
        let query = Query { metric: Metric::Edits(1), messy, ..Query::of(pattern) };
        run(&mut generator.random, &query, &["-ob", "--show-cost"], text.as_bytes()).assert_prints(expected, "prose");
        true
    });
}
