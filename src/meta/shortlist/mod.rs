//! Which prefilters could look for some factors. A new prefilter gets one line here.

mod glushkov;
mod regex;
mod sums;

use super::Engine;
use super::trial::{Contender, Planner};
use crate::prefilter::{
    Estimate, Factor, aho_corasick, aoso, bitmaps, bram, columns, deletions, dictionary, myers, pairs, pieces, rarity,
    shift_add, tokenizer, tokens,
};
use crate::simd::ByteSet;

/// With more factors than this, building a prefilter only to try it costs too much.
pub const MANY: usize = 20_000;

#[derive(Default)]
struct Shortlist<'a>(Vec<Contender<'a>>);

impl<'a> Shortlist<'a> {
    fn add(&mut self, engine: Engine, estimates: impl IntoIterator<Item = Estimate<'a>>) {
        self.0.extend(estimates.into_iter().map(|estimate| (engine, estimate)));
    }

    /// Adds prefilters that can take characters of any width if `any_width` says that their needle allows it.
    fn add_with(&mut self, any_width: bool, engine: Engine, estimates: impl IntoIterator<Item = Estimate<'a>>) {
        self.add(engine, estimates.into_iter().map(|estimate| estimate.taking_any_width(any_width)));
    }
}

/// The prefilters for one factor.
pub fn for_one<'a>(planner: &'a Planner, factor: &'a Factor) -> Vec<Contender<'a>> {
    let (environment, needle, mut list) =
        (&planner.environment, &factor.needle, Shortlist(for_few(planner, &[factor])));
    let (slack, is_narrow) = (needle.slack, factor.is_narrow);
    list.add(Engine::Bitmaps, factor.with_runs().and_then(|runs| bitmaps::estimate(environment, vec![runs], slack)));
    if needle.len() > slack.errors {
        let (positions, is_rigid) = (rarity::of(environment, needle), is_narrow && slack.errors == 0);
        list.add_with(is_rigid, Engine::Myers, [myers::estimate(environment, needle)]);
        if !slack.shifts {
            list.add_with(is_rigid, Engine::Columns, columns::counters(environment, needle, &positions));
            list.add_with(is_rigid, Engine::Columns, pairs::estimates(environment, needle));
            list.add_with(is_rigid, Engine::ShiftAdd, [shift_add::estimate(needle, sums::of(planner, needle))]);
        }
        let typical = rarity::typical_chance(&positions);
        list.add_with(is_narrow, Engine::Bram, bram::estimate(needle, typical));
        list.add_with(is_narrow, Engine::Aoso, aoso::estimate(needle, typical));
        if slack.shifts || is_narrow && slack.errors > 0 && environment.has_non_ascii {
            list.add_with(is_narrow, Engine::Columns, columns::counted_pieces(environment, needle, &positions));
        }
    }
    if let Some(wide) = &factor.wide
        && environment.has_non_ascii
    {
        let positions = rarity::of_wide(environment, wide, |set| set);
        list.add_with(true, Engine::Columns, columns::counted_pieces(environment, &wide.needle, &positions));
    }
    list.0
}

/// The prefilters that share one pass, but do some work for each factor.
pub fn for_few<'a>(planner: &'a Planner, group: &[&'a Factor]) -> Vec<Contender<'a>> {
    let (environment, slack, mut list) = (&planner.environment, group[0].needle.slack, Shortlist::default());
    if group.iter().all(|factor| factor.needle.slack == slack)
        && let Some(stretches) = group.iter().map(|factor| factor.window()).collect()
    {
        list.add(Engine::Bitmaps, bitmaps::estimate(environment, stretches, slack));
    }
    list.add(Engine::Pieces, pieces::estimates(environment, group));
    list.0
}

/// The prefilters whose speed hardly depends on the count of factors. All have pieces of `piece_length`.
pub fn for_many<'a>(
    planner: &'a Planner,
    group: &'a [&Factor],
    branches: &'a [u32],
    piece_length: usize,
) -> Vec<Contender<'a>> {
    let (environment, is_many, mut list) = (&planner.environment, group.len() > MANY, Shortlist::default());
    list.add(Engine::Dictionary, dictionary::estimates(environment, group, piece_length, is_many));
    if !is_many || planner.info.config.engine.is_some() {
        list.add(Engine::AhoCorasick, aho_corasick::estimate(group));
    }
    if !is_many {
        list.add(Engine::Regex, regex::estimate(planner, branches));
        list.add(Engine::Glushkov, glushkov::estimate(planner, branches));
    }
    if let Some(members) = token_bytes(planner) {
        list.add(Engine::Dictionary, tokens::estimate(environment, group, members));
        list.add(Engine::Dictionary, deletions::estimate(environment, group, members));
    }
    list.0
}

/// The groups of factors that had better be looked up as whole words or lines, whatever their lengths, and the others.
pub fn set_apart<'a>(planner: &Planner, factors: &'a [Factor]) -> (Vec<Vec<&'a Factor>>, Vec<&'a Factor>) {
    let Some(members) = token_bytes(planner) else { return (Vec::new(), factors.iter().collect()) };
    let (exact, others) = tokens::set_apart(factors, members);
    let (inexact, others) = deletions::set_apart(others, members);
    ([exact, inexact].into_iter().filter(|group| !group.is_empty()).collect(), others)
}

fn token_bytes(planner: &Planner) -> Option<ByteSet> {
    tokenizer::members(planner.info.query.options.edges, planner.info.barrier())
}
