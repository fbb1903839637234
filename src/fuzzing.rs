//! What the targets in `fuzz/` call. Only `cargo fuzz` compiles this.

use std::io::{self, Read};
use std::ops::Range;

use crate::Matcher;
use crate::input::sequences::{Letters, SequenceCutter, Sequences};
use crate::input::series::Series;
use crate::input::table::{Field, Fields, RowCutter, Rows};
use crate::input::{Buffers, Cutter, Lines, Opening, Source};
use crate::meta::{Clock, Config, Engine, Findings, Found, Haystack, Needs, ScanForm, Want};
use crate::output::Template;
use crate::pattern::{
    Alphabet, Budget, Case, Distance, Edges, Leniency, Options, Prices, Query, Shape, Syntax, read_list,
};
use crate::simd::Isa;
use crate::span::Span;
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
    if let ScanForm::Numbers(digest) = matcher.scan_form() {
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

/// No table may crash its reader, or give a row that ends before it starts.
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

/// Gives its bytes at most `step` at a time, as a pipe might.
struct Trickle<'a> {
    rest: &'a [u8],
    step: usize,
}

impl Read for Trickle<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let length = output.len().min(self.step);
        self.rest.read(&mut output[..length])
    }
}

/// Adds the names and texts of all that a source holds, and tells whether it was whole and small.
fn unpack(mut source: Source, depth: usize, buffers: &Buffers, all: &mut Vec<u8>) -> bool {
    const MOST: usize = 1 << 20;
    let (opening, mut is_whole) = (source.opening(), true);
    if source.is_archive() && depth < 3 {
        let visited = source.visit_members(&mut |member| {
            is_whole &= member.is_ok_and(|mut member| {
                all.extend_from_slice(member.name);
                unpack(Source::of_reader(&mut member, opening, buffers), depth + 1, buffers, all)
            });
            all.len() < MOST
        });
        is_whole &= visited.is_ok();
    } else {
        while all.len() < MOST {
            let chunk = source.next_chunk(&mut Lines(None), &|| true);
            is_whole &= chunk.is_ok();
            let Ok(Some(chunk)) = chunk else { break };
            all.extend_from_slice(chunk.bytes());
            chunk.recycle(buffers);
        }
    }
    source.close().is_ok() && is_whole && all.len() < MOST
}

/// However an archive or a compressed file arrives, it must have the same members, unless it is damaged.
pub fn archives(mut data: &[u8]) {
    let (step, buffers) = (choose(&mut data, &[1, 7, 600]), Buffers::new());
    let opening = Opening { decompresses: true, opens_archives: true, ..Opening::default() };
    let unpacked = [step, usize::MAX].map(|step| {
        let (source, mut all) = (Source::of_reader(Trickle { rest: data, step }, opening, &buffers), Vec::new());
        unpack(source, 0, &buffers, &mut all).then_some(all)
    });
    if let [Some(trickled), Some(at_once)] = unpacked {
        assert_eq!(trickled, at_once);
    }
}

/// A pattern, and after a line feed a template for `--format`. A misprint must lie within the template.
pub fn templates(mut data: &[u8]) {
    let (options, is_table) = (options(&mut data), choose(&mut data, &[false, true]));
    let (pattern, template) = data.split_at(memchr::memchr(b'\n', data).unwrap_or(0));
    let sources = read_list("list", &crate::text::to_string(pattern), &options);
    if let Ok(query) = sources.and_then(|sources| Query::new(sources, options))
        && let Err((_, place)) = Template::parse(template, &query, is_table)
    {
        assert!(template.get(place).is_some_and(|misprint| !misprint.is_empty()));
    }
}

/// A literal, and after a NUL a text, in one of the views. The spans must be in order, and the same on each instruction set.
pub fn views(mut data: &[u8]) {
    let (prose, fold) = choose(&mut data, &[(false, false), (false, true), (true, true)]);
    let ignored_chars = choose(&mut data, &["", "", "_-", " \u{301}é"]).into();
    let alike = Vec::from_iter(choose(&mut data, &[None, Some("ocr")]).map(String::from));
    let leniency = Leniency { fold, prose, ignored_chars, alike };
    let mut options = Options { syntax: Syntax::Fixed, alphabet: Alphabet::Unicode, leniency, ..options(&mut data) };
    (options.multiline, options.distance.delta) = (prose, None);
    let (list, text) = data.split_at(memchr::memchr(0, data).unwrap_or(data.len()));
    let (list, text) = (crate::text::to_string(list), text.get(1..).unwrap_or_default());
    let places = [Isa::Portable, Isa::best()].map(|isa| {
        let findings = search(&list, &options, text, Want::Spans, (None, isa))?;
        let place = |found: &Found, span: &Span| found.range.start + span.start..found.range.start + span.end;
        let spans = |found| findings.spans_of(found).iter().map(move |span| place(found, span));
        Some(Vec::from_iter(findings.records.iter().flat_map(spans)))
    });
    if let [Some(portable), Some(best)] = places {
        assert!(best.iter().all(|place| text.get(place.clone()).is_some()), "{best:?}");
        assert!(best.windows(2).all(|pair| pair[0].end <= pair[1].start), "{best:?}");
        assert_eq!(portable, best);
    }
}

/// No index file may crash its reader or a refresh, even if its checksums are right.
pub fn index(data: &[u8]) {
    crate::index::exercise::read_anything(data);
}
