//! Describes a plan in words.

use std::fmt::Write;

use super::filter::Filter;
use super::trial::Pass;
use super::verifiers::Verifiers;
use super::{Engine, QueryInfo, ScanForm, Strategy};
use crate::pattern::{Linear, Metric, Prices};
use crate::text::view::Reach;

/// Of more passes than this, only the count is given.
const PASSES_SHOWN: usize = 12;

/// The first line names the engine that does most to shape the search.
pub fn explain(strategy: &Strategy) -> String {
    strategy.info.explain(&strategy.plan(strategy.info.form, &[], usize::MAX), &strategy.verifiers)
}

impl QueryInfo {
    fn explain(&self, filter: &Filter, verifiers: &Verifiers) -> String {
        let passes = Vec::from_iter(filter.stages.iter().flat_map(|tactics| &tactics[0].passes));
        let mut used: Vec<Engine> = Vec::new();
        let mut leading = None;
        for (index, branch) in (0..).zip(&self.query.branches) {
            let chain = verifiers.chain(index);
            let is_simple = Linear::of(&branch.node, true).is_some_and(|linear| linear.gaps.is_empty())
                && matches!(chain.leader(), Engine::GappedSdp | Engine::BitParallel | Engine::Sellers);
            leading = leading.or((!is_simple).then_some(chain.leader()));
            for engine in chain.engines() {
                used.extend((!used.contains(&engine)).then_some(engine));
            }
        }
        // A verifier that was asked for may have left the query to another.
        let runs = |asked: Engine| !asked.is_verifier() || used.contains(&asked);
        let forced = self.config.engine.and_then(|asked| if runs(asked) { Some(asked) } else { used.first().copied() });
        let widest = passes.iter().filter(|pass| pass.prefilter.is_some()).max_by_key(|pass| pass.branches.len());
        let scanning = widest.and_then(|pass| pass.prefilter.as_ref()).map(|(engine, _)| *engine);
        let for_many = scanning.filter(|_| widest.is_some_and(|pass| self.serves_several(pass)));
        let engine = forced.or(for_many).or(leading).or(scanning).or(used.first().copied()).unwrap_or(Engine::Columns);
        let why = match self.config.engine {
            Some(asked) if asked != engine => "it stands in for the engine that was asked for",
            Some(_) => "asked for with --engine",
            None if Some(engine) == leading && for_many.is_none() => {
                "the fastest engine that can run this kind of pattern"
            }
            None => "the lowest estimated cost on ordinary text; a search checks that on a sample of its input",
        };
        let mut text = format!("engine: {engine}\nwhy: {why}\npatterns: {}\n", self.query.sources.len());
        let _ = writeln!(text, "distance: {}", self.distance());
        let _ = writeln!(text, "instruction set: {}", self.config.isa.name());
        if self.query.view.reach() != Reach::Nothing {
            let _ = writeln!(text, "text: {}", self.query.view.describe());
        }
        let _ = writeln!(text, "scanned as: {}", self.form.description());
        for pass in passes.iter().take(PASSES_SHOWN) {
            let _ = match &pass.prefilter {
                Some((engine, prefilter)) => {
                    writeln!(text, "filter: {engine}, {} (about {:.3} ns a byte)", prefilter.describe(), pass.cost)
                }
                None => writeln!(text, "filter: none, since too little of the pattern is fixed"),
            };
        }
        if passes.len() > PASSES_SHOWN {
            let _ = writeln!(text, "filter: and {} more", passes.len() - PASSES_SHOWN);
        }
        let _ = writeln!(text, "verifier: {}", used.iter().map(Engine::to_string).collect::<Vec<_>>().join(", "));
        text
    }

    fn serves_several(&self, pass: &Pass) -> bool {
        let has_rotations = |&branch: &u32| self.query.branches[branch as usize].rotation.is_some();
        pass.branches.len() > 1 || pass.branches.iter().any(has_rotations)
    }

    fn distance(&self) -> String {
        let Some(branch) = self.query.branches.iter().max_by_key(|branch| branch.budget) else { return "none".into() };
        match self.query.metric(branch) {
            Metric::Edits(edits) if edits.most_errors() == 0 => "exact".into(),
            Metric::Edits(edits) if edits.prices == Prices::MISMATCHES => format!("up to {} mismatches", edits.budget),
            Metric::Edits(edits) if edits.budget == u64::from(u32::MAX) => "any number of swaps".into(),
            Metric::Edits(edits) => {
                let priced = ["ins", "del", "sub", "swap"].into_iter().zip(edits.prices.kinds());
                let prices: Vec<String> =
                    priced.filter_map(|(kind, price)| Some(format!("{kind}={}", price?))).collect();
                format!("edits up to a cost of {}, at {}", edits.budget, prices.join(","))
            }
            Metric::Tolerance(tolerance) => format!("within delta and gamma, excusing {}", tolerance.excusable()),
            Metric::Transposed(tolerance) => {
                format!("transposed, within delta and gamma, excusing {}", tolerance.excusable())
            }
            Metric::TransposedEdits(edits) => format!("transposed, with edits up to a cost of {}", edits.budget),
            Metric::Scaled(_) => "Euclidean, whatever the level and scale".into(),
            Metric::Order => "the same order".into(),
            Metric::Cartesian => "the same Cartesian tree".into(),
        }
    }
}

impl ScanForm {
    fn description(self) -> &'static str {
        match self {
            Self::Ascii | Self::Squeezed => "bytes where a block is ASCII, and otherwise one byte a character",
            Self::Raw | Self::Bytes => "bytes",
            Self::Residues => "sequences, unwrapped and in upper case",
            Self::Numbers(digest) if digest.of_steps => "one byte for each step between numbers",
            Self::Numbers(_) => "one byte a number",
        }
    }
}
