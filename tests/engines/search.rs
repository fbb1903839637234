//! Runs one of the oracle's queries through the library.

use super::oracle::brute::Span;
use super::oracle::corpus::Corpus;
use super::oracle::model::{self, Messy, Metric};
use crate::meta::{Clock, Config, Engine, Findings, Haystack, Needs, ScanForm, Want};
use crate::pattern::{
    Alphabet, Budget, Case, Distance, Edges, Leniency, Options, PatternText, Prices, Query, Shape, Syntax,
};
use crate::simd::Isa;
use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};
use crate::text::{Digest, Scale};
use crate::{Error, Matcher};

/// A line that matches, with as much as was wanted of it.
#[derive(Debug, PartialEq)]
pub struct Selected {
    /// Counted from 1.
    pub line: usize,
    pub cost: Option<i64>,
    /// In bytes, or for numbers in tokens.
    pub spans: Vec<Span>,
}

/// The clock is stopped, so that a replay gets the same plan.
pub fn config(engine: Option<Engine>, isa: Isa) -> Config {
    Config { isa, engine, clock: Clock::STOPPED, ..Config::default() }
}

/// A forced engine may refuse a query. Any other error fails the test.
pub fn unless_refused(built: Result<Matcher, Error>, corpus: &Corpus) -> Option<Matcher> {
    built.inspect_err(|error| assert!(error.to_string().contains("cannot run this query"), "{error}\n{corpus}")).ok()
}

pub fn matcher(corpus: &Corpus, config: Config, want: Want) -> Option<Matcher> {
    let (query, config) = (&corpus.query, Config { only_selects: Needs::of(want).only_selects(), ..config });
    let sources = (0..query.patterns.len()).map(|pattern| PatternText::new(query.label(pattern))).collect();
    unless_refused(Query::new(sources, options(query)).and_then(|query| Matcher::from_query(query, config)), corpus)
}

/// A value and its digest for each number, and a line feed after each line.
fn series(corpus: &Corpus, scale: Scale, digest: Digest) -> (Vec<u8>, Vec<Value>) {
    let (mut bytes, mut values) = (Vec::new(), Vec::new());
    for (_, line) in corpus.lines() {
        let numbers = line.places.iter().map(|place| Decimal::parse(&line.bytes[place.clone()], b'.'));
        values.extend(numbers.map(|number| number.map_or(NOT_A_NUMBER, |number| scale.value(number))));
        digest.extend(&values[bytes.len()..], &mut bytes);
        values.push(NOT_A_NUMBER);
        bytes.push(b'\n');
    }
    (bytes, values)
}

/// The lines that match, and the engines that ran.
pub fn search(matcher: &Matcher, corpus: &Corpus, want: Want) -> (Vec<Selected>, Vec<Engine>) {
    let query = matcher.query();
    let (bytes, values);
    let haystack = if let ScanForm::Numbers(digest) = matcher.scan_form() {
        (bytes, values) = series(corpus, query.scale, digest);
        Haystack { bytes: &bytes, values: Some(&values) }
    } else {
        Haystack::of(&corpus.text)
    };
    let (mut searcher, mut findings) = (matcher.searcher(Needs::of(want)), Findings::default());
    searcher.find(haystack, usize::MAX, &mut findings);

    let cost = |cost| match query.scale {
        // A distance is shown to fewer places than it is ranked by.
        Scale::Floating => cost as i64,
        _ => corpus.query.read_cost(&query.show_cost(cost).to_string()),
    };
    let span = |span: &crate::span::Span| {
        let pattern = query.branches[span.branch as usize].pattern;
        Span { start: span.start, end: span.end, cost: cost(span.cost), pattern }
    };
    let line_feeds = Vec::from_iter(memchr::memchr_iter(b'\n', haystack.bytes));
    let selected = findings.records.iter().map(|found| {
        assert!(!found.is_undecided, "the backtracker gave up on {corpus}");
        Selected {
            line: 1 + line_feeds.partition_point(|&at| at < found.range.end),
            cost: (want == Want::Costs).then(|| cost(found.cost)),
            spans: findings.spans_of(found).iter().map(span).collect(),
        }
    });
    (selected.collect(), searcher.engines())
}

fn options(query: &model::Query) -> Options {
    let syntax = match query.syntax {
        model::Syntax::Perl => Syntax::Perl,
        model::Syntax::Posix => Syntax::Extended,
        model::Syntax::Prosite => Syntax::Prosite,
        model::Syntax::Numbers => Syntax::Numbers,
    };
    let alphabet = match query {
        model::Query { iupac: true, .. } => Alphabet::Iupac,
        model::Query { sequences: true, .. } => Alphabet::Residues,
        _ => Alphabet::Unicode,
    };
    let messy @ Messy { fold, prose, subword, ignored, .. } = query.messy.unwrap_or_default();
    let edges = match query {
        model::Query { whole_lines: true, .. } => Edges::Record,
        _ if subword => Edges::Subword,
        model::Query { words: true, .. } => Edges::Word,
        _ => Edges::Any,
    };
    Options {
        syntax,
        alphabet,
        edges,
        case: if query.ignore_case { Case::Ignored } else { Case::Sensitive },
        terminator: b'\n',
        in_sequences: query.sequences,
        distance: distance(query),
        leniency: Leniency { fold, prose, ignored_chars: ignored.into(), alike: Vec::from_iter(messy.typed_pairs()) },
        rotations: query.rotations,
        alpha: query.alpha.map(|alpha| alpha as u32),
        unset_groups_are_empty: query.unset_is_empty,
        ..Options::default()
    }
}

fn distance(query: &model::Query) -> Distance {
    let budget = match query.metric {
        Metric::Exact => query.swaps.then_some(Budget::Unlimited),
        Metric::Mismatches(most) | Metric::Edits(most) | Metric::Priced(most, _) => Some(Budget::Fixed(most as u32)),
        Metric::PercentEdits(share) => Some(Budget::Share(100 * share as u32)),
    };
    let [insert, delete, substitute, swap] = query.prices().map(|price| price.map(|price| price as u64));
    let bound = |bound: i64| Decimal::parse(query.amount(bound).as_bytes(), b'.').unwrap();
    let shape = query.shape.map(|shape| match shape {
        model::Shape::Transposed => Shape::Transposed,
        model::Shape::Scaled => Shape::Scaled,
        model::Shape::Order => Shape::Order,
        model::Shape::Cartesian => Shape::Cartesian,
    });
    let prices = Prices { insert, delete, substitute, swap };
    let (delta, gamma) = (query.delta.map(bound), query.gamma.map(bound));
    let costs = matches!(query.metric, Metric::Priced(..)).then_some(prices);
    Distance { budget, prices, costs, delta, gamma, shape, ..Distance::default() }
}
