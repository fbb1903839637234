//! Puts small regular patterns under a budget into one Glushkov automaton.

use crate::meta::Engine;
use crate::meta::trial::Planner;
use crate::pattern::positions::Positions;
use crate::pattern::{Edges, Edits, Linear, Prices};
use crate::prefilter::{Estimate, Glushkov, Slack, Target};

pub fn estimate<'a>(planner: &'a Planner, branches: &'a [u32]) -> Option<Estimate<'a>> {
    let (query, forced, form) = (&planner.info.query, planner.info.config.engine, planner.form);
    let all = || branches.iter().map(|&branch| &query.branches[branch as usize]);
    let edits = query.metric(all().next()?).edits()?;
    let is_possible = (1..=Glushkov::MOST_ERRORS).contains(&edits.most_errors())
        && all().all(|branch| query.metric(branch).edits() == Some(edits));
    // Linear patterns have faster prefilters.
    let may_win = || all().any(|branch| Linear::of(&branch.node, true).is_none());
    if !is_possible || forced != Some(Engine::Glushkov) && !may_win() {
        return None;
    }
    let prices = edits.prices;
    let positions = Positions::new(all().map(|branch| &branch.node))?;
    let proves = positions.is_exact
        && positions.classes.iter().all(|class| form.is_faithful_to(class))
        && Edits { prices: Prices { swap: None, ..prices }, ..edits }.counts_alike()
        && prices.swap.is_none_or(|swap| Some(swap) == prices.substitute)
        && query.options.edges == Edges::Any
        && !forced.is_some_and(Engine::is_verifier);
    let slack = Slack { errors: edits.most_errors(), shifts: edits.changes_length(), barrier: planner.info.barrier() };
    Some(Estimate::new(Glushkov::cost(slack), 0.0, move || {
        let targets = branches.iter().map(|&branch| Target { branch, proves, ..Target::default() }).collect();
        let errors = (slack, prices.swap.is_some());
        Some(Box::new(Glushkov::new(&positions, |class| form.bytes_of(class), errors, targets)?))
    }))
}
