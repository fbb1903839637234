//! Trimming, overhangs, circles, pairs, and sorting into files.

use std::collections::BTreeMap;
use std::ops::Range;

use super::records::{Read, Wrapping, bed, lowest_cost, reads, strands, strands_flag};
use super::run::run;
use crate::oracle::brute::{Span, alignments, all_spans};
use crate::oracle::generate::{Generator, for_all};
use crate::oracle::model::{Metric, Node, Query, Symbol};
use crate::oracle::{edges, spans};
use crate::support::{Outcome, Scratch, difference};

fn query(generator: &mut Generator, lengths: std::ops::RangeInclusive<usize>, count: usize) -> Query {
    generator.use_letters("ACGT");
    let patterns = (0..count).map(|_| generator.literal(lengths.clone())).collect();
    generator.sequence_query(patterns)
}

/// What `--keep` prints for a record, if it is selected. `part` gives the letters to keep from a strand and its spans,
/// of which the first is the best.
fn trimmed(query: &Query, read: &Read, both: bool, part: impl Fn(&Read, &[Span]) -> Range<usize>) -> Option<Read> {
    let with_spans = strands(read, both).filter_map(|(strand, _)| {
        let mut shown = spans::shown(query, &strand.symbols, &all_spans(query, &strand.symbols));
        shown.sort_by_key(|span| span.cost);
        Some((shown.first()?.cost, strand, shown))
    });
    with_spans.min_by_key(|(cost, ..)| *cost).map(|(_, strand, shown)| strand.cut(part(&strand, &shown)))
}

#[test]
fn keeping_a_part() {
    for_all(60, |generator| {
        let (count, both, passes) = (generator.pick(&[1, 1, 3]), generator.one_in(2), generator.one_in(2));
        let (mut query, keep) = (query(generator, 5..=9, count), generator.pick(&["before", "after", "match", "g0"]));
        if keep == "g0" {
            // Without shifts, a group has only one place.
            let parts = vec![
                generator.literal(2..=4),
                Node::Group(0, Box::new(generator.classes(1..=5))),
                generator.literal(2..=4),
            ];
            query = Query { sequences: true, metric: generator.mismatches(2), ..Query::of(Node::Row(parts)) };
        }
        let part = |strand: &Read, shown: &[Span]| match keep {
            "before" => 0..shown.iter().map(|span| span.start).min().unwrap(),
            "after" => shown.iter().map(|span| span.end).max().unwrap()..strand.symbols.len(),
            "match" => shown[0].start..shown[0].end,
            _ => alignments(&query, &strand.symbols, &shown[0])[0].captures[0].clone().unwrap(),
        };
        let sequences = generator.lines(&query, 12, 14);
        let (reads, wrapping) = (reads(generator, sequences, both), Wrapping::any(generator));
        let cut = Vec::from_iter(reads.iter().map(|read| trimmed(&query, read, both, part)));
        let printed = reads.iter().zip(&cut).filter_map(|(read, cut)| match cut {
            Some(cut) => Some(wrapping.on_one_line().record(cut)),
            None => passes.then(|| wrapping.record(read)),
        });
        let (text, flags) = (
            wrapping.file(&reads),
            ["--keep", keep, strands_flag(both), if passes { "--passthru" } else { "--fasta" }],
        );
        run(&mut generator.random, &query, &flags, text.as_bytes()).assert_prints(String::from_iter(printed), &text);
        cut.iter().any(Option::is_some)
    });
}

/// A sequence with up to `most` letters taken off each end.
fn clipped(generator: &mut Generator, sequence: &[Symbol], most: usize) -> Vec<Symbol> {
    let end = sequence.len().saturating_sub(generator.random.usize(..=most));
    sequence[generator.random.usize(..=most).min(end)..end].to_vec()
}

#[test]
fn patterns_that_run_off_an_edge() {
    for_all(60, |generator| {
        // One pattern in fifteen is longer than the prefilter's word.
        let (lengths, count, least) =
            if generator.one_in(15) { (68..=72, 3, 62) } else { (5..=14, 10, generator.random.usize(1..6)) };
        let (mut query, both) = (query(generator, lengths, 1), generator.one_in(3));
        query.whole_lines = false;
        if generator.one_in(4) {
            (query.metric, query.swaps) = (Metric::PercentEdits(if least > 6 { 3 } else { 25 }), false);
        }
        let (flag, edges) = generator.pick(&[
            (format!("--overhang={least}"), [None, Some(least)]),
            (format!("--overhang=start={least}"), [Some(least), None]),
            (format!("--overhang=start=2,end={least}"), [Some(2), Some(least)]),
        ]);
        let sequences = generator.lines(&query, count, 3).iter().map(|line| clipped(generator, line, 6)).collect();
        let (reads, has_stubs) = (reads(generator, sequences, both), std::cell::Cell::new(false));
        let expected = bed(&query, &reads, both, |strand| {
            let (whole, stubs) = edges::with_overhangs(&query, strand, edges);
            has_stubs.set(has_stubs.get() || !stubs.is_empty());
            [whole, stubs].concat()
        });
        let text = Wrapping::any(generator).file(&reads);
        run(&mut generator.random, &query, &["--bed", &flag, strands_flag(both)], text.as_bytes())
            .assert_prints(expected, &text);
        has_stubs.get()
    });
}

fn circles(generator: &mut Generator) -> (Query, Vec<Read>) {
    let mut query = Query { whole_lines: false, ..query(generator, 4..=8, 1) };
    match generator.random.usize(..5) {
        0 => query.patterns = vec![generator.around([Node::Gap(0, None)], 2..=3)],
        1 => {
            let node = Box::new(generator.literal(1..=2));
            let around = Node::Around { behind: generator.one_in(2), negated: false, node };
            query.patterns = vec![Node::joined([query.patterns[0].clone(), around])];
        }
        _ => {}
    }
    let mut sequences = generator.lines(&query, 6, 2);
    sequences.retain(|sequence| sequence.len() >= 2);
    for sequence in &mut sequences {
        sequence.truncate(18);
        let turn = generator.random.usize(..sequence.len());
        sequence.rotate_left(turn);
    }
    let reads = reads(generator, sequences, false);
    (query, reads)
}

#[test]
fn every_end_on_a_circle() {
    for_all(40, |generator| {
        let ((query, reads), both) = (circles(generator), generator.one_in(3));
        let by_end = |strand: &[Symbol]| {
            let mut spans = edges::around(&query, strand);
            spans.sort_by_key(|span| (span.end % strand.len(), span.cost, std::cmp::Reverse(span.end - span.start)));
            spans.dedup_by_key(|span| span.end % strand.len());
            spans
        };
        let sorted = |rows: &str| {
            let mut rows = Vec::from_iter(rows.split_inclusive('\n'));
            rows.sort_unstable();
            rows.concat()
        };
        let (expected, text) = (bed(&query, &reads, both, by_end), Wrapping::any(generator).file(&reads));
        let found = run(
            &mut generator.random,
            &query,
            &["--bed", "--circular", "--overlapping", strands_flag(both)],
            text.as_bytes(),
        );
        found.assert_gives(sorted(&found.text()), sorted(&expected), &text);
        !expected.is_empty()
    });
}

/// A circle has no leftmost span, so ties are left open. The spans are true, lie apart, and include a cheapest one.
#[test]
fn chosen_spans_on_a_circle() {
    for_all(40, |generator| {
        let (query, reads) = circles(generator);
        let text = Wrapping::any(generator).file(&reads);
        let rows = run(&mut generator.random, &query, &["--bed", "--circular"], text.as_bytes()).text();
        let mut passes_the_end = false;
        for Read { id, symbols, .. } in &reads {
            let own_rows = rows.lines().map(|row| Vec::from_iter(row.split('\t'))).filter(|row| row[0] == id);
            let span = |row: Vec<&str>| Span {
                start: row[1].parse().unwrap(),
                end: row[2].parse().unwrap(),
                cost: row[4].parse().unwrap(),
                pattern: 0,
            };
            let (chosen, all) = (Vec::from_iter(own_rows.map(span)), edges::around(&query, symbols));
            let mut taken =
                Vec::from_iter(chosen.iter().flat_map(|span| span.start..span.end).map(|at| at % symbols.len()));
            taken.sort_unstable();
            let lowest = |spans: &[Span]| spans.iter().map(|span| span.cost).min();
            let is_right = chosen.iter().all(|span| all.contains(span))
                && taken.is_sorted_by(|left, right| left < right)
                && lowest(&chosen) == lowest(&all);
            assert!(is_right, "{id} with {:?}\n{rows}\n{text}", query.arguments());
            passes_the_end |= chosen.iter().any(|span| span.end > symbols.len());
        }
        passes_the_end
    });
}

/// The file that `{pattern}` names for mates that match. Each pattern is judged alone.
fn recipient(query: &Query, mates: &[&Read]) -> String {
    let spans = Vec::from_iter(mates.iter().flat_map(|read| all_spans(query, &read.symbols)));
    let lowest = spans.iter().map(|span| span.cost).min();
    let mut labels = spans.iter().filter(|span| Some(span.cost) == lowest).map(|span| query.label(span.pattern));
    let first = labels.next().unwrap();
    if labels.all(|label| label == first) { first } else { "ambiguous".into() }
}

#[test]
fn pairs_are_sorted_into_files() {
    for_all(30, |generator| {
        let (query, pairing) = (query(generator, 5..=7, 3), generator.pick(&["any", "both", "first", "second"]));
        let mates = [(); 2].map(|()| {
            let sequences = generator.lines(&query, 12, 6);
            (reads(generator, sequences, false), Wrapping::any(generator))
        });
        let (mut expected, mut interleaved) = (BTreeMap::<String, String>::new(), String::new());
        let mut counts = vec![0; query.patterns.len()];
        for (first, second) in mates[0].0.iter().zip(&mates[1].0) {
            let judged = [(first, pairing != "second"), (second, pairing != "first")].into_iter().filter(|mate| mate.1);
            let matching = Vec::from_iter(judged.map(|mate| mate.0).filter(|read| lowest_cost(&query, read).is_some()));
            let is_selected = matching.len() > usize::from(pairing == "both");
            for (pattern, count) in counts.iter_mut().enumerate() {
                let has_it =
                    |read: &&&Read| all_spans(&query, &read.symbols).iter().any(|span| span.pattern == pattern);
                *count += usize::from(matching.iter().filter(has_it).count() > usize::from(pairing == "both"));
            }
            let name = if is_selected { recipient(&query, &matching) } else { "unmatched".into() };
            for (mate, record) in [(1, mates[0].1.record(first)), (2, mates[1].1.record(second))] {
                *expected.entry(format!("{name}.{mate}")).or_default() += &record;
                interleaved += if is_selected { &record } else { "" };
            }
        }
        // Now and then the files have several chunks, which end at different records.
        let (scratch, copies) = (Scratch::new(), if generator.one_in(15) { 1500 } else { 1 });
        for (name, (reads, wrapping)) in ["r1", "r2"].iter().zip(&mates) {
            scratch.write(name, wrapping.file(reads).repeat(copies));
        }
        let search = |flags: &[&str]| {
            let mut command = scratch.sgrep(query.arguments());
            let outcome = Outcome::from(
                command.arg(format!("--paired={pairing}")).args(flags).args(["r1", "r2"]).output().unwrap(),
            );
            assert!(outcome.status < 2, "{command:?} {}", outcome.stderr);
            outcome.stdout
        };
        assert_eq!(
            difference(interleaved.repeat(copies).as_bytes(), &search(&[])),
            None,
            "{pairing} {:?}",
            query.arguments()
        );
        let rows =
            counts.iter().enumerate().map(|(pattern, count)| format!("{}:{}\n", count * copies, query.label(pattern)));
        assert_eq!(String::from_utf8(search(&["--which", "-c"])).unwrap(), String::from_iter(rows), "{pairing}");
        search(&["--passthru", "--out=sorted/{pattern}.{mate}"]);
        assert_eq!(std::fs::read_dir(scratch.path("sorted")).unwrap().count(), expected.len(), "{expected:?}");
        for (name, records) in &expected {
            let written = std::fs::read(scratch.path("sorted").join(name)).unwrap_or_default();
            assert_eq!(
                difference(records.repeat(copies).as_bytes(), &written),
                None,
                "{name} {pairing} {:?}",
                query.arguments()
            );
        }
        !interleaved.is_empty()
    });
}
