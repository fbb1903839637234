//! Lays lines out in a file, and compares what each engine prints for it with what the oracle says.

use std::io::Write;

use fastrand::Rng;

use super::brute::{Span, all_spans};
use super::generate::Generator;
use super::model::{Query, Symbol, character, decimal};
use super::spans;
use crate::support::{INSTRUCTION_SETS, Scratch, difference, pick, with_input};

#[rustfmt::skip]
const ENGINES: [&str; 18] = [
    "columns", "pieces", "bitmaps", "bram", "aoso", "shift-add", "myers", "aho-corasick", "dictionary", "regex", "gapped-sdp",
    "glushkov", "layers", "sums", "table", "automaton", "backtrack", "shape",
];

/// A file of this size is mapped, cut into several chunks, and shared among threads.
pub const SEVERAL_CHUNKS: usize = 2_200_000;

struct Line {
    bytes: Vec<u8>,
    /// In bytes.
    all: Vec<Span>,
    shown: Vec<Span>,
    overlapping: Vec<Span>,
}

impl Line {
    fn new(random: &mut Rng, query: &Query, symbols: &[Symbol]) -> Self {
        let (mut bytes, mut places, is_legacy) = (Vec::new(), Vec::new(), random.usize(..4) == 0);
        for &symbol in symbols {
            let start = bytes.len();
            match symbol {
                _ if query.numbers => bytes.extend(decimal(symbol).bytes()),
                0xC0..=0xFF if is_legacy => bytes.push(symbol as u8),
                _ => bytes.extend(character(symbol).to_string().bytes()),
            }
            places.push(start..bytes.len());
            bytes.extend(if query.numbers { pick(random, &[" ", " ", ",", "\t", "; "]) } else { "" }.bytes());
        }
        bytes.extend((random.usize(..6) == 0).then_some(b'\r'));
        let all = all_spans(query, symbols);
        let in_bytes = |spans: Vec<Span>| {
            Vec::from_iter(spans.iter().map(|span| Span {
                start: places[span.start].start,
                end: places[span.end - 1].end,
                ..*span
            }))
        };
        Self { bytes, shown: in_bytes(spans::shown(query, &all)), overlapping: in_bytes(spans::overlapping(&all)), all }
    }

    fn cost(&self) -> Option<i64> {
        self.all.iter().map(|span| span.cost).min()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Count,
    Lines,
    Inverted,
    Costs,
    Best,
    Spans,
    DearSpans,
    Overlapping,
    Present,
    Absent,
}

impl Mode {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Count => &["-c"],
            Self::Lines => &["-n"],
            Self::Inverted => &["-nv"],
            Self::Costs => &["-n", "--show-cost"],
            Self::Best => &["-n", "--best"],
            Self::Spans => &["-nob", "--show-cost"],
            Self::DearSpans => &["-nob", "--show-cost", "--min-cost=1"],
            Self::Overlapping => &["-nob", "--show-cost", "--overlapping"],
            Self::Present => &["--which"],
            Self::Absent => &["--which", "-v"],
        }
    }

    fn expected(self, query: &Query, pool: &[Line], order: &[usize]) -> Vec<u8> {
        let (costs, mut out, mut offset) = (Vec::from_iter(pool.iter().map(Line::cost)), Vec::new(), 0);
        let best = order.iter().filter_map(|&index| costs[index]).min();
        for (number, &index) in (1..).zip(order) {
            let (line, cost) = (&pool[index], costs[index]);
            let mut print = |prefix: String, text: &[u8]| {
                out.extend([format!("{number}:{prefix}").as_bytes(), text, b"\n"].concat())
            };
            match (self, cost) {
                (Self::Lines, Some(_)) | (Self::Inverted, None) => print(String::new(), &line.bytes),
                (Self::Best, Some(_)) if cost == best => print(String::new(), &line.bytes),
                (Self::Costs, Some(cost)) => print(query.show_cost(cost) + ":", &line.bytes),
                (Self::Spans | Self::DearSpans | Self::Overlapping, _) => {
                    for span in if self == Self::Overlapping { &line.overlapping } else { &line.shown } {
                        let cost = query.show_cost(span.cost);
                        if self != Self::DearSpans || !cost.starts_with('0') {
                            print(format!("{}:{cost}:", offset + span.start), &line.bytes[span.start..span.end]);
                        }
                    }
                }
                _ => {}
            }
            offset += line.bytes.len() + 1;
        }
        if self == Self::Count {
            writeln!(out, "{}", order.iter().filter(|&&index| costs[index].is_some()).count()).unwrap();
        }
        let mut seen = Vec::new();
        for line in pool.iter().filter(|_| self == Self::Present) {
            for span in &line.overlapping {
                if !seen.contains(&query.label(span.pattern)) {
                    seen.push(query.label(span.pattern));
                    writeln!(out, "{}", query.label(span.pattern)).unwrap();
                }
            }
        }
        for pattern in (0..query.patterns.len()).filter(|_| self == Self::Absent) {
            let is_repeated = (0..pattern).any(|earlier| query.label(earlier) == query.label(pattern));
            if !is_repeated && !pool.iter().any(|line| line.all.iter().any(|span| span.pattern == pattern)) {
                writeln!(out, "{}", query.label(pattern)).unwrap();
            }
        }
        out
    }
}

/// The engines that accept the query.
pub fn engines_for(scratch: &Scratch, arguments: &[String]) -> Vec<&'static str> {
    let accepts = |engine: &&str| {
        let outcome = scratch.sgrep(arguments).args(["--explain", "--engine", engine]).output().unwrap();
        let (said, complaint) = (String::from_utf8_lossy(&outcome.stdout), String::from_utf8_lossy(&outcome.stderr));
        let is_accepted = said.starts_with(&format!("engine: {engine}\n"));
        assert!(is_accepted || complaint.contains("cannot run this query"), "{arguments:?} {engine}: {complaint}");
        is_accepted
    };
    ENGINES.into_iter().filter(accepts).collect()
}

/// Checks a file of random lines, and gives the engines that ran.
pub fn check(generator: &mut Generator, query: &Query, longest_noise: usize) -> Vec<&'static str> {
    let lines = Vec::from_iter((0..16).map(|_| generator.line(query, longest_noise)));
    // From a few thousand bytes on, the planner tries its filters on the text.
    let size = pick(&mut generator.random, &[0, 5000]);
    check_lines(&mut generator.random, query, &lines, size)
}

/// The lines are drawn again and again until the file has `size`, so their matches fall across every kind of edge.
pub fn check_lines(random: &mut Rng, query: &Query, lines: &[Vec<Symbol>], size: usize) -> Vec<&'static str> {
    let pool = Vec::from_iter(lines.iter().map(|symbols| Line::new(random, query, symbols)));
    let (mut order, mut text) = (Vec::new(), Vec::new());
    while order.len() < pool.len() || text.len() < size {
        let index = if order.len() < pool.len() { order.len() } else { random.usize(..pool.len()) };
        text.extend(pool[index].bytes.iter().chain(b"\n"));
        order.push(index);
    }
    if random.bool() && !text.ends_with(b"\n\n") && !text.ends_with(b"\r\n") {
        text.pop();
    }
    let (scratch, arguments) = (Scratch::new(), query.arguments());
    scratch.write("text", &text);
    let engines = engines_for(&scratch, &arguments);
    let selecting = pick(random, &[Mode::Count, Mode::Lines, Mode::Inverted, Mode::Costs, Mode::Best, Mode::Absent]);
    let showing = pick(random, &[Mode::Spans, Mode::Spans, Mode::Spans, Mode::Overlapping, Mode::DearSpans]);
    // Where a pattern has only empty spans, its place in the order is left open.
    let has_order = pool.iter().flat_map(|line| &line.all).all(|span| span.start < span.end);
    let selecting = if query.patterns.len() > 1 && has_order && random.bool() { Mode::Present } else { selecting };
    for mode in [selecting, showing] {
        let expected = mode.expected(query, &pool, &order);
        let forced = Vec::from_iter(engines.iter().map(|&engine| (Some(engine), pick(random, &INSTRUCTION_SETS))));
        for (engine, instructions) in INSTRUCTION_SETS.map(|set| (None, set)).into_iter().chain(forced) {
            let mut command = scratch.sgrep(&arguments);
            command.args(mode.flags()).args(engine.map(|engine| format!("--engine={engine}")));
            command.env("SGREP_SIMD", instructions).arg(pick(random, &["-j1", "-j3"]));
            let outcome = if random.usize(..4) == 0 {
                with_input(&mut command, &text)
            } else {
                command.arg("text").output().unwrap().into()
            };
            let fault = difference(&expected, &outcome.stdout).or((!matches!(outcome.status, 0 | 1)).then(String::new));
            if let Some(fault) = fault {
                let (arguments, lines) =
                    (Vec::from_iter(command.get_args()), pool.iter().map(|line| String::from_utf8_lossy(&line.bytes)));
                panic!(
                    "{instructions} {arguments:?}\n{fault} {}\n{:?}",
                    outcome.stderr,
                    Vec::from_iter((1..).zip(lines))
                );
            }
        }
    }
    engines
}
