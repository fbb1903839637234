//! The records of FASTA and FASTQ, on both strands.

use super::records::{Read, Wrapping, bed, lowest_cost, reads, strands, strands_flag};
use super::run::{SEVERAL_CHUNKS, run};
use crate::oracle::brute::all_spans;
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, Node, Query, Syntax, letters};
use crate::oracle::nucleotide::reverse_complement;
use crate::oracle::spans;

fn check(generator: &mut Generator, query: &Query, both: bool) -> bool {
    let sequences = generator.lines(query, 12, 14);
    let reads = reads(generator, sequences, both);
    let rows = bed(query, &reads, both, |strand| spans::shown(query, strand, &all_spans(query, strand)));
    let matches = |read: &&Read| strands(read, both).any(|(strand, _)| lowest_cost(query, &strand).is_some());
    let (count, text) = (reads.iter().filter(matches).count(), Wrapping::any(generator).file(&reads));
    for (flag, expected) in [("--bed", &rows), ("-c", &format!("{count}\n"))] {
        run(&mut generator.random, query, &[flag, strands_flag(both)], text.as_bytes()).assert_prints(expected, &text);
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
        let text = Wrapping::any(generator).record(&Read::new(generator, "long".into(), record, false));
        let found = run(&mut generator.random, &query, &["--bed", "--both-strands"], text.as_bytes());
        let columns = |row: &str| [1, 2, 5].map(|column| row.split('\t').nth(column).unwrap()).join("\t") + "\n";
        found.assert_gives(String::from_iter(found.text().lines().map(columns)), expected, "a long record");
        hits.len() > 10
    });
}
