//! The records of FASTA and FASTQ, on both strands.

use fastrand::Rng;

use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::all_spans;
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, Node, Query, Symbol, Syntax, letters};
use crate::oracle::nucleotide::reverse_complement;
use crate::oracle::spans;
use crate::support::pick;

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

fn check(generator: &mut Generator, query: &Query, both_strands: bool) -> bool {
    let mut records = generator.lines(query, 12, 14);
    if both_strands {
        records.iter_mut().step_by(2).for_each(|record| *record = reverse_complement(record));
    }
    let (mut rows, mut count) = (String::new(), 0);
    for (index, record) in records.iter().enumerate() {
        let forward = all_spans(query, record);
        let reverse = if both_strands { all_spans(query, &reverse_complement(record)) } else { Vec::new() };
        count += usize::from(!forward.is_empty() || !reverse.is_empty());
        let [forward, reverse] = [forward, reverse].map(|all| spans::shown(query, &[], &all));
        let mut hits = Vec::from_iter(forward.iter().map(|span| (span.start, span.end, '+', span.cost)));
        hits.extend(reverse.iter().map(|span| (record.len() - span.end, record.len() - span.start, '-', span.cost)));
        hits.sort();
        for (start, end, strand, cost) in hits {
            rows += &format!("r{index}\t{start}\t{end}\t{}\t{cost}\t{strand}\n", query.label(0));
        }
    }
    let is_fastq = generator.one_in(2);
    let (text, strands) =
        (file(&mut generator.random, &records, is_fastq), if both_strands { "--both-strands" } else { "--fasta" });
    for (flag, expected) in [("--bed", &rows), ("-c", &format!("{count}\n"))] {
        run(&mut generator.random, query, &[flag, strands], text.as_bytes()).assert_prints(expected, &text);
    }
    !rows.is_empty()
}

#[test]
fn regular_expressions_on_both_strands() {
    for_all(25, |generator| {
        generator.use_letters("ACGT");
        let pattern = Node::Row(vec![generator.literal(3..=8), generator.regex(1, 7)]);
        let query = generator.sequence_query(vec![pattern]);
        check(generator, &query, true)
    });
}

#[test]
fn iupac_codes_on_both_strands() {
    for_all(25, |generator| {
        generator.use_letters("AAACCCGGGTTTRYSWKMBDHVN");
        let pattern =
            if generator.one_in(2) { generator.literal(4..=12) } else { generator.gapped(0, Generator::literal) };
        let query = Query { iupac: true, ..generator.sequence_query(vec![pattern]) };
        check(generator, &query, true)
    });
}

#[test]
fn prosite_patterns() {
    for_all(15, |generator| {
        generator.use_letters("CHLMW");
        let pattern = generator.gapped(0, Generator::classes);
        let query = Query { syntax: Syntax::Prosite, ..generator.sequence_query(vec![pattern]) };
        check(generator, &query, false)
    });
}

/// The oracle has vouched for the search of a line, which here stands in for it.
#[test]
fn a_record_in_many_chunks_matches_as_one_line_does() {
    for_all(4, |generator| {
        generator.use_letters("ACGT");
        let metric = generator.pick(&[Metric::Exact, Metric::Mismatches(1), Metric::Edits(1)]);
        let query = Query { metric, ..Query::of(generator.literal(7..=8)) };
        let record = generator.symbols(SEVERAL_CHUNKS);
        let lines = letters(&record) + "\n" + &letters(&reverse_complement(&record));
        let mut hits = Vec::new();
        for row in run(&mut generator.random, &query, &["-ob"], lines.as_bytes()).text().lines() {
            let (offset, span) = row.split_once(':').unwrap();
            let (start, strand) = match offset.parse::<usize>().unwrap() {
                offset if offset < record.len() => (offset, '+'),
                offset => (2 * record.len() + 1 - offset - span.len(), '-'),
            };
            hits.push((start, start + span.len(), strand));
        }
        hits.sort();
        let expected: String = hits.iter().map(|(start, end, strand)| format!("{start}\t{end}\t{strand}\n")).collect();
        let text = file(&mut generator.random, &[record], false);
        let found = run(&mut generator.random, &query, &["--bed", "--both-strands"], text.as_bytes());
        let columns = |row: &str| [1, 2, 5].map(|column| row.split('\t').nth(column).unwrap()).join("\t") + "\n";
        found.assert_gives(String::from_iter(found.text().lines().map(columns)), expected, "a long record");
        hits.len() > 10
    });
}
