//! The scanners that could look for some factors, each with what it should cost.
//!
//! Costs are in nanoseconds a byte, and `bench/sweep` checks the choices that they lead to.

mod bitmaps;
mod census;
mod columns;
mod dictionary;
mod glushkov;
mod pairs;
mod pieces;
mod regex;
mod serial;
mod tokens;

pub use tokens::set_apart;

use super::Engine;
use super::extract::Factor;
use super::trial::{Context, Estimate};
use crate::prefilter::{AhoCorasick, Needle, Slack};

/// With more factors than this, building a candidate only to try it costs too much.
pub const MANY: usize = 20_000;

/// Checking a place that turns out not to match, with the branch that was mispredicted to get there.
const CONFIRM: f64 = 14.0;

fn confirm_cost(slack: Slack) -> f64 {
    CONFIRM + if slack.shifts { 4.0 * (slack.errors + 1).pow(2) as f64 } else { 0.0 }
}

pub fn for_one<'a>(context: &'a Context, factor: &'a Factor) -> Vec<Estimate<'a>> {
    let (needle, mut all) = (&factor.needle, for_few(context, &[factor]));
    all.extend(factor.with_runs().and_then(|window| bitmaps::candidate(context, vec![window], needle.slack)));
    if needle.len() > needle.slack.errors {
        let columns = columns::of(context, needle);
        let mut by_needle = vec![serial::myers(context, needle)];
        if !needle.slack.shifts {
            by_needle.extend(columns::counters(context, needle, &columns));
            by_needle.extend(pairs::candidates(context, needle));
            by_needle.push(serial::shift_add(context, needle));
        }
        all.extend(by_needle.into_iter().map(|one| one.taking_any_width(factor.is_narrow && needle.slack.errors == 0)));
        let logarithms = columns.iter().map(|column| column.chance.ln());
        let skippers = serial::skippers(needle, (logarithms.sum::<f64>() / columns.len() as f64).exp().max(0.06));
        all.extend(skippers.into_iter().map(|one| one.taking_any_width(factor.is_narrow)));
        if needle.slack.shifts || factor.is_narrow && needle.slack.errors > 0 && context.non_ascii_cost > 0.0 {
            let by_pieces = columns::counted_pieces(context, needle, &columns);
            all.extend(by_pieces.into_iter().map(|one| one.taking_any_width(factor.is_narrow)));
        }
    }
    if let Some(wide) = factor.wide.as_ref().filter(|_| context.non_ascii_cost > 0.0) {
        let by_pieces = columns::counted_pieces(context, &wide.needle, &columns::of_wide(context, wide, |set| set));
        all.extend(by_pieces.into_iter().map(|one| one.taking_any_width(true)));
    }
    all
}

/// The scanners that share one pass, but do some work for each factor.
pub fn for_few<'a>(context: &'a Context, group: &[&'a Factor]) -> Vec<Estimate<'a>> {
    let slack = group[0].needle.slack;
    let windows = group.iter().map(|factor| factor.window().filter(|_| factor.needle.slack == slack));
    let bitmaps = windows.collect::<Option<_>>().and_then(|windows| bitmaps::candidate(context, windows, slack));
    bitmaps.into_iter().chain(pieces::candidates(context, group)).collect()
}

/// The scanners whose speed hardly depends on the count of factors. All have pieces of `piece_length`.
pub fn for_many<'a>(
    context: &'a Context,
    group: &'a [&Factor],
    branches: &'a [u32],
    piece_length: usize,
) -> Vec<Estimate<'a>> {
    let mut all = dictionary::candidates(context, group, piece_length);
    let is_literal = |factor: &&Factor| factor.needle.slack.errors == 0 && factor.needle.len() > 0;
    if (group.len() <= MANY || context.info.config.engine.is_some()) && group.iter().all(is_literal) {
        let automaton =
            Estimate::new(Engine::AhoCorasick, 1.6, 0.0, || Some(Box::new(AhoCorasick::new(needles(group))?)));
        all.push(automaton.taking_any_width(are_narrow(group)));
    }
    all.extend((group.len() <= MANY).then(|| regex::candidate(context, branches)).flatten());
    all.extend((group.len() <= MANY).then(|| glushkov::candidate(context, branches)).flatten());
    all.extend(tokens::candidate(context, group));
    all
}

fn are_narrow(group: &[&Factor]) -> bool {
    group.iter().all(|factor| factor.is_narrow)
}

fn needles(group: &[&Factor]) -> Vec<Needle> {
    group.iter().map(|factor| factor.needle.clone()).collect()
}
