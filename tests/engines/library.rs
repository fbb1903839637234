//! The public [`Matcher`], to which a text of several lines is one record.

use super::oracle::corpus::Corpus;
use super::oracle::generate::for_all;
use super::oracle::model::{Metric, Query};
use super::search::{config, unless_refused};
use crate::meta::Engine;
use crate::simd::Isa;
use crate::{Builder, Edit, Matcher};

fn builder(query: &Query) -> Builder {
    const EDITS: [Edit; 4] = [Edit::Insertion, Edit::Deletion, Edit::Substitution, Edit::Swap];
    let mut builder = Matcher::builder();
    builder.swaps(query.swaps).ignore_case(query.ignore_case).word_regexp(query.words).line_regexp(query.whole_lines);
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
    for_all(100, |generator| {
        let case = generator.multiline_case();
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
