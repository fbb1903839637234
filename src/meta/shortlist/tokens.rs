//! Which factors suit the dictionary of whole words or lines, and the estimate for it.

use rustc_hash::FxHashMap;

use super::are_narrow;
use crate::meta::Engine;
use crate::meta::extract::Factor;
use crate::meta::trial::{Context, Estimate};
use crate::pattern::Edges;
use crate::prefilter::Tokens;
use crate::simd::ByteSet;

/// A needle under this length occurs within other words too often. The other scanners cope with only a few.
const SHORT: usize = 8;
const FEW_SHORT: usize = 32;

/// Nanoseconds a byte, for words and for lines.
const WORDS: f64 = 1.5;
const LINES: f64 = 0.5;

fn members(context: &Context) -> Option<ByteSet> {
    Tokens::members(context.info.query.options.edges, context.info.barrier())
}

/// The factors that had better be one group, whatever their lengths, and the others.
pub fn set_apart<'a>(context: &Context, factors: &'a [Factor]) -> (Vec<&'a Factor>, Vec<&'a Factor>) {
    let is_short = |factor: &&Factor| factor.needle.len() < SHORT && factor.needle.slack.errors == 0;
    let Some(members) = members(context).filter(|_| factors.iter().filter(is_short).count() > FEW_SHORT) else {
        return (Vec::new(), factors.iter().collect());
    };
    let keys = Vec::from_iter(factors.iter().map(|factor| Tokens::key(&factor.needle, members)));
    let mut owners = FxHashMap::<u64, usize>::default();
    keys.iter().flatten().for_each(|&key| *owners.entry(key).or_default() += 1);
    let mut suits = keys.iter().map(|key| key.is_some_and(|key| owners[&key] <= Tokens::MOST_OWNERS));
    factors.iter().partition(|_| suits.next() == Some(true))
}

pub fn candidate<'a>(context: &'a Context, group: &'a [&Factor]) -> Option<Estimate<'a>> {
    let members = members(context).filter(|&members| Tokens::key(&group[0].needle, members).is_some())?;
    let scan = if context.info.query.options.edges == Edges::Word { WORDS } else { LINES };
    let build = move || Tokens::new(group.iter().map(|factor| &factor.needle), members, context.isa);
    Some(
        Estimate::new(Engine::Dictionary, scan, 0.0, move || Some(Box::new(build()?)))
            .taking_any_width(are_narrow(group)),
    )
}
