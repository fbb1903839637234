//! Compares what each engine finds with what the oracle says.

use std::collections::{BTreeMap, BTreeSet};

use super::oracle::brute::Span;
use super::oracle::corpus::{Case, Corpus, Line};
use super::oracle::generate::{Generator, for_all};
use super::oracle::model::Syntax;
use super::oracle::seeds::assert_common;
use super::search::{Selected, config, matcher, search};
use crate::meta::{Engine, Want};
use crate::simd::Isa;

/// Checks `count` random cases with the planner's own choice, and with every engine that accepts them.
///
/// The test is meant for the engines in `meant_for`. Each must really run, when forced, in a good share of the cases.
pub fn check(count: u64, meant_for: &[&str], generate: impl Fn(&mut Generator) -> Case) {
    let (mut cases, mut runs) = (0, BTreeMap::<&str, u64>::new());
    for_all(count, |generator| {
        let case = generate(generator);
        let corpus = Corpus::new(&mut generator.random, case);
        let short = corpus.without_repeats();
        check_engine(generator, &corpus, None);
        for (name, engine) in Engine::NAMED {
            // Repeated lines are a trial for the prefilters. To a verifier they bring nothing new.
            let is_long = !engine.is_verifier() && generator.one_in(3);
            let ran = check_engine(generator, if is_long { &corpus } else { &short }, Some(engine));
            *runs.entry(name).or_default() += u64::from(ran.contains(&engine));
        }
        cases += 1;
        corpus.has_spans()
    });
    for name in meant_for {
        assert_common(&format!("the engine '{name}' ran"), runs[name], cases, count);
    }
}

/// Has lines selected and then spans shown, under two instruction sets if the CPU has them. Gives the engines that ran.
fn check_engine(generator: &mut Generator, corpus: &Corpus, engine: Option<Engine>) -> Vec<Engine> {
    let selecting = generator.pick(&[Want::Count, Want::Records, Want::Costs, Want::Patterns]);
    let showing = generator.pick(&[Want::Spans, Want::Spans, Want::Spans, Want::Overlapping]);
    let (sets, mut ran) = (Isa::available().into_iter().cycle().skip(generator.random.usize(..6)), Vec::new());
    for (want, isa) in [selecting, showing].into_iter().zip(sets) {
        let Some(matcher) = matcher(corpus, config(engine, isa), want) else { break };
        // On a short text, prefilters are planned only if much more is to come.
        matcher.expect(1 << 23);
        let (found, engines) = search(&matcher, corpus, want);
        if let Some(fault) = fault(corpus, want, &found) {
            panic!("{fault}\nfor {want:?} with {engine:?} forced, where {engines:?} ran on {isa:?}, in {corpus}");
        }
        ran.extend(engines);
    }
    ran
}

fn expected(corpus: &Corpus, want: Want) -> Vec<Selected> {
    let in_haystack = |line: &Line, span: &Span| {
        let place = if corpus.query.syntax == Syntax::Numbers { span.start..span.end } else { line.place(span) };
        Span { start: place.start, end: place.end, ..*span }
    };
    let matching = (1..).zip(corpus.lines()).filter(|(_, (_, line))| line.cost.is_some());
    let selected = matching.map(|(number, (_, line))| {
        let spans = match want {
            Want::Spans => &line.shown[..],
            Want::Overlapping => &line.overlapping,
            _ => &[],
        };
        let cost = if want == Want::Costs { line.cost } else { None };
        Selected { line: number, cost, spans: spans.iter().map(|span| in_haystack(line, span)).collect() }
    });
    selected.collect()
}

fn fault(corpus: &Corpus, want: Want, found: &[Selected]) -> Option<String> {
    if want == Want::Patterns {
        let expected = BTreeSet::from_iter((0..corpus.query.patterns.len()).filter(|&pattern| corpus.occurs(pattern)));
        let found = BTreeSet::from_iter(found.iter().flat_map(|line| &line.spans).map(|span| span.pattern));
        return (expected != found).then(|| format!("expected the patterns {expected:?}, found {found:?}"));
    }
    let expected = expected(corpus, want);
    let at = (0..expected.len().max(found.len())).find(|&at| expected.get(at) != found.get(at))?;
    Some(format!("expected {:?}\n   found {:?}", expected.get(at), found.get(at)))
}
