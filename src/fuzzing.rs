//! What the targets in `fuzz/` call. Only `cargo fuzz` compiles this.

use std::ops::Range;

use crate::Matcher;
use crate::input::Cutter;
use crate::input::sequences::{Letters, SequenceCutter, Sequences};
use crate::input::series::Series;
use crate::input::table::{Field, Fields, RowCutter, Rows};
use crate::meta::{Clock, Config, Engine, View};
use crate::meta::{Findings, Haystack, Needs, Want};
use crate::pattern::{Alphabet, Budget, Case, Distance, Edges, Options, Prices, Query, Shape, Syntax, read_list};
use crate::simd::Isa;
use crate::text::Scale;
use crate::text::decimal::Decimal;

/// Takes one byte of the input to make a choice.
fn choose<T: Copy>(data: &mut &[u8], choices: &[T]) -> T {
    choices[usize::from(data.split_off_first().copied().unwrap_or(0)) % choices.len()]
}

fn options(data: &mut &[u8]) -> Options {
    let syntax =
        choose(data, &[Syntax::Perl, Syntax::Basic, Syntax::Extended, Syntax::Fixed, Syntax::Prosite, Syntax::Numbers]);
    let prices = choose(data, &[Prices::MISMATCHES, Prices::EDITS, Prices { swap: Some(1), ..Prices::EDITS }]);
    let budget = choose(data, &[None, None, Some(Budget::Fixed(1)), Some(Budget::Fixed(2))]);
    let delta = choose(data, &[None, None, Decimal::parse(b"1", b'.')]).filter(|_| prices == Prices::MISMATCHES);
    Options {
        syntax,
        case: choose(data, &[Case::Sensitive, Case::Ignored]),
        alphabet: choose(data, &[Alphabet::Unicode, Alphabet::Unicode, Alphabet::Bytes, Alphabet::Iupac]),
        edges: choose(data, &[Edges::Any, Edges::Any, Edges::Word, Edges::Record]),
        terminator: b'\n',
        distance: Distance { budget, prices, delta, ..Distance::default() },
        ..Options::default()
    }
}

/// Gives nothing for a query that is refused.
fn search(
    list: &str,
    options: &Options,
    text: &[u8],
    want: Want,
    (engine, isa): (Option<Engine>, Isa),
) -> Option<Findings> {
    let query = Query::new(read_list("list", list, options).ok()?, options.clone()).ok();
    // Large patterns are legal, but too slow to fuzz.
    let query = query.filter(|query| query.branches.iter().all(|branch| branch.node.expanded_size(2) < 300))?;
    let needs = Needs { wrong_symbols: want == Want::Spans, ..Needs::of(want) };
    let config =
        Config { isa, engine, clock: Clock::STOPPED, backtrack_limit: 20_000, only_selects: needs.only_selects() };
    let matcher = Matcher::from_query(query, config).ok()?;
    matcher.expect(usize::MAX);
    let (mut series, mut findings, mut haystack) = (Series::default(), Findings::default(), Haystack::of(text));
    if let View::Numbers(digest) = matcher.view() {
        series.read(text, b'\n', matcher.query().scale, digest);
        haystack = Haystack { bytes: &series.digest, values: Some(&series.values) };
    }
    matcher.searcher(needs).find(haystack, usize::MAX, &mut findings);
    findings.records.iter().all(|found| !found.is_undecided).then_some(findings)
}

fn lines(findings: &Findings) -> Vec<Range<usize>> {
    findings.records.iter().map(|found| found.range.clone()).collect()
}

/// A list of patterns in any syntax, and after a NUL a text. The same lines must match whatever is asked about them.
pub fn patterns(mut data: &[u8]) {
    let (options, isa) = (options(&mut data), choose(&mut data, &Isa::available()));
    let (list, text) = data.split_at(memchr::memchr(0, data).unwrap_or(data.len()));
    let (list, text) = (crate::text::to_string(list), text.get(1..).unwrap_or_default());
    let found = [Want::Records, Want::Spans].map(|want| search(&list, &options, text, want, (None, isa)));
    if let [Some(selected), Some(with_spans)] = &found {
        assert_eq!(lines(selected), lines(with_spans));
    }
}

/// A linear pattern and a text of few symbols, so that matches are dense. Each engine must find the same spans.
pub fn engines(mut data: &[u8]) {
    let (mut options, isa) = (options(&mut data), choose(&mut data, &Isa::available()));
    let has_numbers = choose(&mut data, &[false, true]);
    options.syntax = if has_numbers { Syntax::Numbers } else { Syntax::Perl };
    // The command line refuses `-w` for numbers.
    options.edges = if has_numbers && options.edges == Edges::Word { Edges::Any } else { options.edges };
    (options.alphabet, options.rotations) = (Alphabet::Unicode, choose(&mut data, &[false, false, true]));
    if options.distance.prices == Prices::MISMATCHES {
        options.distance.gamma = choose(&mut data, &[None, Decimal::parse(b"2", b'.'), Decimal::parse(b"7", b'.')]);
        options.distance.shape = choose(&mut data, &[None, Some(Shape::Transposed)]).filter(|_| has_numbers);
    }
    let (symbols, space) =
        if has_numbers { (["1", "2", "3", "9", "2.5"], " ") } else { (["a", "b", "c", " ", "я"], "") };
    let parts = [&symbols[..], &symbols, &["<0,2>", "<2,70>", "<1,>", "<-3,2>", "<-70,9>"]].concat();
    let length = choose(&mut data, &[1, 2, 3, 5, 8, 13]);
    let pattern = Vec::from_iter((0..length).map(|_| choose(&mut data, &parts))).join(space);
    let want = choose(&mut data, &[Want::Costs, Want::Spans, Want::Overlapping]);
    let engine = choose(&mut data, &[Engine::GappedSdp, Engine::BitParallel, Engine::Sellers, Engine::Automaton]);
    let symbol = |&byte: &u8| if byte == b'\n' { "\n" } else { symbols[usize::from(byte) % symbols.len()] };
    let text = Vec::from_iter(data.iter().map(symbol)).join(space);
    let found = [None, Some(engine)].map(|engine| {
        let findings = search(&pattern, &options, text.as_bytes(), want, (engine, isa))?;
        let costs = Vec::from_iter(findings.records.iter().map(|found| found.cost));
        Some((lines(&findings), costs, Vec::from_iter(findings.spans.iter().map(|span| (span.range(), span.cost)))))
    });
    if let [Some(planned), Some(forced)] = found {
        assert_eq!(planned, forced, "{pattern:?} in {text:?} with {engine:?}, {want:?} and {options:?}");
    }
}

/// Offers the data to a cutter `step` bytes at a time, as a pipe might, and has each chunk read until one is flawed.
fn in_chunks<C: Cutter>(
    mut cutter: C,
    mut data: &[u8],
    step: usize,
    mut read: impl FnMut(&[u8], C::Note) -> bool,
) -> bool {
    let mut seen = 0;
    while !data.is_empty() {
        let (offered, is_last) = (data.len().min(seen + step), seen == data.len());
        match cutter.cut(&data[..offered], seen, is_last) {
            Ok(None) => {
                assert!(!is_last);
                seen = offered;
            }
            Ok(Some((length, note))) => {
                assert!(length > 0);
                if !read(&data[..length], note) {
                    return false;
                }
                (data, seen) = (&data[length..], 0);
            }
            Err(_) => return false,
        }
    }
    true
}

/// However FASTA or FASTQ arrives, it must have the same records.
pub fn sequences(mut data: &[u8]) {
    let (letters, isa) = (choose(&mut data, &[Letters::Any, Letters::Iupac]), choose(&mut data, &Isa::available()));
    let step = choose(&mut data, &[1, 7, 50]);
    let records = |step: usize| {
        let (mut sequences, mut all) = (Sequences::default(), Vec::<u8>::new());
        let is_whole = in_chunks(SequenceCutter::new(0), data, step, |chunk, cut| {
            let flaw = sequences.read(chunk, cut, letters, isa);
            all.extend(
                sequences.entries.iter().flat_map(|entry| &sequences.letters[entry.letters.start..=entry.letters.end]),
            );
            flaw.is_none()
        });
        is_whole.then_some(all)
    };
    assert_eq!(records(step), records(data.len()));
}

pub fn tables(mut data: &[u8]) {
    let (field, isa) = (choose(&mut data, &["1", "2", "a"]), choose(&mut data, &Isa::available()));
    let (scale, step) = (choose(&mut data, &[Scale::Order, Scale::Fixed(9)]), choose(&mut data, &[1, 7, 5000]));
    let mut rows = Rows::default();
    in_chunks(RowCutter::new(Fields::of(Field(field.into())), step < 50), data, step, |chunk, table| {
        let flaw = rows.read(chunk, 0, &table, scale, isa);
        assert!((0..rows.values.len()).map(|row| rows.row(row, table.dialect)).all(|row| row.start <= row.end));
        flaw.is_none()
    });
}

/// No index file may crash its reader or a refresh, even if its checksums are right.
pub fn index(data: &[u8]) {
    crate::index::exercise::read_anything(data);
}
