//! The public [`Matcher`], to which a text of several lines is one record.

use std::ops::Range;

use std::collections::BTreeSet;

use super::oracle::corpus::{Case, Corpus};
use super::oracle::generate::{Generator, for_all};
use super::oracle::model::{LINE_FEED, Metric, Query, Syntax, letters};
use super::search::{config, unless_refused};
use crate::meta::Engine;
use crate::simd::Isa;
use crate::{Builder, Edit, Match, Matcher};

fn builder(query: &Query) -> Builder {
    const EDITS: [Edit; 4] = [Edit::Insertion, Edit::Deletion, Edit::Substitution, Edit::Swap];
    let mut builder = Matcher::builder();
    let messy = query.messy.unwrap_or_default();
    builder
        .fold(messy.fold)
        .prose(messy.prose)
        .ignore_chars(messy.ignored)
        .extended_regexp(query.syntax == Syntax::Posix);
    if let Some(pairs) = messy.typed_pairs() {
        builder.alike(&pairs);
    }
    builder
        .swaps(query.swaps)
        .ignore_case(query.ignore_case)
        .word_regexp(query.words)
        .subword(messy.subword)
        .line_regexp(query.whole_lines);
    match query.metric {
        Metric::Exact => &mut builder,
        Metric::Mismatches(budget) => builder.mismatches(budget as u32),
        Metric::Edits(budget) => builder.edits(budget as u32),
        Metric::PercentEdits(share) => builder.edits_percent(share as f64),
        Metric::Priced(budget, prices) => {
            let costs = EDITS.into_iter().zip(prices).filter_map(|(edit, price)| Some((edit, price? as u32)));
            builder.edits(budget as u32).costs(costs)
        }
    };
    builder
}

#[test]
fn matches_across_lines() {
    check_across_lines(Generator::multiline_case);
}

#[test]
fn messy_text_across_lines() {
    check_across_lines(|generator| generator.messy_case(true));
}

fn check_across_lines(generate: fn(&mut Generator) -> Case) {
    for_all(100, |generator| {
        let case = generate(generator);
        let corpus = Corpus::new(&mut generator.random, case);
        let (query, whole, overlapping) = (&corpus.query, &corpus.distinct[0], generator.one_in(4));
        let spans = if overlapping { &whole.overlapping } else { &whole.shown };
        let expected = Vec::from_iter(spans.iter().map(|span| (whole.place(span), span.cost as u64, span.pattern)));
        let patterns = Vec::from_iter((0..query.patterns.len()).map(|pattern| query.label(pattern)));
        for engine in Engine::NAMED.map(|(_, engine)| Some(engine)).into_iter().chain([None, None]) {
            let isa = generator.pick(&Isa::available());
            let built = builder(query).overlapping(overlapping).build_with(&patterns, config(engine, isa));
            let Some(matcher) = unless_refused(built, &corpus) else { continue };
            // A short text is searched without a prefilter, unless much more is to come.
            matcher.expect(generator.pick(&[0, 1 << 23]));
            let found = matcher.find_iter(&corpus.text).map(|found| (found.range(), found.cost(), found.pattern()));
            assert_eq!(Vec::from_iter(found), expected, "with {engine:?} forced on {isa:?}, in {corpus}");
            assert_eq!(matcher.is_match(&corpus.text), whole.cost.is_some(), "with {engine:?} forced, in {corpus}");
        }
        corpus.has_spans()
    });
}

#[test]
fn a_text_cut_at_a_quiet_place_has_the_same_matches() {
    for_all(100, |generator| {
        let query = generator.multiline_case().query;
        let lines = generator.lines(&query, 30, 5).join(&LINE_FEED);
        let text = letters(&lines).replace('\n', generator.pick(&["\n", "\r\n"])).into_bytes();
        let matcher = builder(&query).build((0..query.patterns.len()).map(|pattern| query.label(pattern))).unwrap();
        let matches_in = |part: Range<usize>| {
            let place = |found: &Match| part.start + found.range().start..part.start + found.range().end;
            Vec::from_iter(matcher.find_iter(&text[part.clone()]).map(|found| (place(&found), found.cost())))
        };
        let Some(cut) = matcher.last_quiet_line_start(&text[..generator.random.usize(..=text.len())]) else {
            return false;
        };
        let (whole, parts) = (matches_in(0..text.len()), [matches_in(0..cut), matches_in(cut..text.len())].concat());
        assert_eq!(parts, whole, "{matcher:?} cut at {cut} of {:?}", String::from_utf8_lossy(&text));
        !whole.is_empty()
    });
}

/// A stream is cut wherever its start so far allows, and the parts are searched apart.
#[test]
fn cuts_in_messy_text_change_no_match() {
    for_all(100, |generator| {
        let case = generator.messy_case(true);
        let corpus = Corpus::new(&mut generator.random, case);
        let (query, whole, text) = (&corpus.query, &corpus.distinct[0], &corpus.text);
        let matcher = builder(query).build((0..query.patterns.len()).map(|pattern| query.label(pattern))).unwrap();
        let cuts =
            BTreeSet::from_iter((0..=text.len()).filter_map(|seen| matcher.last_quiet_line_start(&text[..seen])));
        let expected = Vec::from_iter(whole.shown.iter().map(|span| (whole.place(span), span.cost as u64)));
        for &cut in &cuts {
            let within = |part: Range<usize>| {
                let start = part.start;
                let place = move |range: Range<usize>| start + range.start..start + range.end;
                matcher.find_iter(&text[part]).map(move |found| (place(found.range()), found.cost()))
            };
            assert_eq!(
                Vec::from_iter(within(0..cut).chain(within(cut..text.len()))),
                expected,
                "cut at {cut} in {corpus}"
            );
        }
        !cuts.is_empty() && corpus.has_spans()
    });
}
