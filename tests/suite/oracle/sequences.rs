//! FASTA and FASTQ: both strands, IUPAC codes and PROSITE syntax.

use fastrand::Rng;

use super::brute::all_spans;
use super::generate::Generator;
use super::lines::{SEVERAL_CHUNKS, engines_for};
use super::model::{Metric, Node, Query, Symbol, character};
use super::spans;
use crate::support::{INSTRUCTION_SETS, Outcome, Scratch, difference, pick, seeds, with_input};

/// Each code, its complement, and its bases.
const CODES: [(char, char, &str); 8] = [
    ('A', 'T', "A"),
    ('C', 'G', "C"),
    ('G', 'C', "G"),
    ('T', 'A', "T"),
    ('R', 'Y', "AG"),
    ('Y', 'R', "CT"),
    ('S', 'S', "CG"),
    ('N', 'N', "ACGT"),
];

fn code(symbol: Symbol) -> (char, char, &'static str) {
    CODES.into_iter().find(|code| code.0 == character(symbol)).unwrap()
}

fn reverse_complement(sequence: &[Symbol]) -> Vec<Symbol> {
    sequence.iter().rev().map(|&symbol| code(symbol).1 as Symbol).collect()
}

fn letters(sequence: &[Symbol]) -> String {
    sequence.iter().map(|&symbol| character(symbol)).collect()
}

/// A linear pattern with each code replaced by the codes that it covers.
fn with_codes_spelt_out(pattern: &Node) -> Node {
    let spelt_out = |part: &Node| {
        let Node::OneOf(one) = part else { return part.clone() };
        let covered = CODES.iter().filter(|other| other.2.chars().all(|base| code(one[0]).2.contains(base)));
        Node::OneOf(covered.map(|other| other.0 as Symbol).collect())
    };
    Node::Row(pattern.parts().iter().map(spelt_out).collect())
}

fn in_prosite_syntax(pattern: &Node) -> String {
    let element = |part: &Node| match part {
        Node::OneOf(members) => format!("[{}]", letters(members)),
        Node::NoneOf(others) if others.is_empty() => "x".into(),
        Node::NoneOf(others) => format!("{{{}}}", letters(others)),
        Node::Gap(min, max) => format!("x({min},{})", max.unwrap_or(9999)),
        _ => unreachable!(),
    };
    pattern.parts().iter().map(element).collect::<Vec<_>>().join("-") + "."
}

/// Wrapped at any width, in mixed case, and with qualities that look like headers.
fn file(random: &mut Rng, records: &[Vec<Symbol>], is_fastq: bool) -> String {
    let (width, ending) = (pick(random, &[7, 60, 64, usize::MAX]), pick(random, &["\n", "\n", "\r\n"]));
    let wrapped = |text: String| {
        let lines = Vec::from_iter(text.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap()));
        lines.join(ending) + ending
    };
    let mut text = String::new();
    for (index, record) in records.iter().enumerate() {
        let sequence = if random.usize(..4) == 0 { letters(record).to_lowercase() } else { letters(record) };
        text += &format!("{}r{index} ACGT{ending}{}", if is_fastq { '@' } else { '>' }, wrapped(sequence));
        if is_fastq {
            text +=
                &format!("+{ending}{}", wrapped(record.iter().map(|_| pick(random, &['@', '>', '+', 'A'])).collect()));
        } else if random.usize(..5) == 0 {
            text += ending;
        }
    }
    text
}

fn check(generator: &mut Generator, meaning: &Query, arguments: &[String], both_strands: bool) {
    let mut records = Vec::from_iter((0..12).map(|_| generator.line(meaning, 14)));
    records.iter_mut().step_by(2).filter(|_| both_strands).for_each(|record| *record = reverse_complement(record));
    let (mut rows, mut count) = (String::new(), 0);
    for (index, record) in records.iter().enumerate() {
        let forward = all_spans(meaning, record);
        let reverse = if both_strands { all_spans(meaning, &reverse_complement(record)) } else { Vec::new() };
        count += usize::from(!forward.is_empty() || !reverse.is_empty());
        let mut hits =
            Vec::from_iter(spans::shown(meaning, &forward).iter().map(|span| (span.start, span.end, '+', span.cost)));
        let turned = |span: &super::brute::Span| (record.len() - span.end, record.len() - span.start, '-', span.cost);
        hits.extend(spans::shown(meaning, &reverse).iter().map(turned));
        hits.sort();
        rows.extend(hits.iter().map(|(start, end, strand, cost)| {
            format!("r{index}\t{start}\t{end}\t{}\t{cost}\t{strand}\n", arguments.last().unwrap())
        }));
    }
    let (scratch, is_fastq) = (Scratch::new(), generator.one_in(2));
    let text = file(&mut generator.random, &records, is_fastq);
    let forced = engines_for(&scratch, arguments).into_iter().map(|engine| format!("--engine={engine}"));
    for choice in forced.chain(["--fasta".into()]) {
        for (mode, expected) in [("--bed", &rows), ("-c", &format!("{count}\n"))] {
            let mut command = scratch.sgrep(arguments);
            command.args([mode, &choice]).env("SGREP_SIMD", pick(&mut generator.random, &INSTRUCTION_SETS));
            let outcome = with_input(&mut command, text.as_bytes());
            assert_eq!(
                difference(expected.as_bytes(), &outcome.stdout),
                None,
                "{command:?} {}\n{text}",
                outcome.stderr
            );
        }
    }
}

fn query(generator: &mut Generator, pattern: Node) -> Query {
    Query { words: false, ignore_case: false, ..generator.query(vec![pattern], 2) }
}

#[test]
fn regex_on_both_strands() {
    for mut generator in seeds(25).map(|random| Generator::over(random, "ACGT")) {
        let pattern = Node::Row(vec![generator.literal(3..=8), generator.regex(1, 7)]);
        let query = query(&mut generator, pattern);
        check(&mut generator, &query, &[query.flags(), vec!["--both-strands".into(), query.label(0)]].concat(), true);
    }
}

#[test]
fn iupac_codes() {
    for mut generator in seeds(25).map(|random| Generator::over(random, "AACCGGTTRYSN")) {
        let pattern =
            if generator.one_in(2) { generator.literal(4..=12) } else { generator.gapped(0, Generator::literal) };
        let typed = query(&mut generator, pattern);
        let meaning = Query { patterns: vec![with_codes_spelt_out(&typed.patterns[0])], ..typed.clone() };
        let arguments = [typed.flags(), vec!["--iupac".into(), "--both-strands".into(), typed.label(0)]].concat();
        check(&mut generator, &meaning, &arguments, true);
    }
}

#[test]
fn prosite_patterns() {
    for mut generator in seeds(25).map(|random| Generator::over(random, "CHLMW")) {
        let pattern = generator.gapped(0, Generator::classes);
        let query = query(&mut generator, pattern);
        let typed = vec!["--fasta".into(), "--prosite".into(), in_prosite_syntax(&query.patterns[0])];
        check(&mut generator, &query, &[query.flags(), typed].concat(), false);
    }
}

/// The oracle has vouched for the search of a line, which here stands in for it.
#[test]
fn a_record_in_many_chunks_matches_as_one_line_does() {
    for mut generator in seeds(4).map(|random| Generator::over(random, "ACGT")) {
        let metric = pick(&mut generator.random, &[Metric::Exact, Metric::Mismatches(1), Metric::Edits(1)]);
        let query = Query { patterns: vec![generator.literal(7..=8)], metric, ..Query::default() };
        let (record, scratch) = (generator.symbols(SEVERAL_CHUNKS), Scratch::new());
        scratch.write("lines", letters(&record) + "\n" + &letters(&reverse_complement(&record)));
        let mut hits = Vec::new();
        for row in scratch.run([query.arguments(), vec!["-ob".into(), "lines".into()]].concat()).text().lines() {
            let (start, length) =
                row.split_once(':').map(|(start, span)| (start.parse::<usize>().unwrap(), span.len())).unwrap();
            let start = if start < record.len() { (start, '+') } else { (2 * record.len() + 1 - start - length, '-') };
            hits.push((start.0, start.0 + length, start.1));
        }
        hits.sort();
        assert!(hits.len() > 10);
        let expected: String = hits.iter().map(|(start, end, strand)| format!("{start}\t{end}\t{strand}\n")).collect();
        let text = file(&mut generator.random, &[record], false);
        scratch.write("genome.fa", &text);
        let command =
            || scratch.sgrep([query.arguments(), vec!["--bed".into(), "--both-strands".into(), "-j3".into()]].concat());
        for outcome in
            [Outcome::from(command().arg("genome.fa").output().unwrap()), with_input(&mut command(), text.as_bytes())]
        {
            let columns = |row: &str| [1, 2, 5].map(|column| row.split('\t').nth(column).unwrap()).join("\t") + "\n";
            let found: String = outcome.text().lines().map(columns).collect();
            assert_eq!(difference(expected.as_bytes(), found.as_bytes()), None, "{:?}", query.arguments());
        }
    }
}
