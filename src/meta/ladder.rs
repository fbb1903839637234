//! The ladder from a branch to the engines that verify it.
//!
//! Each rung offers a verifier, if it has one for the branch. The chain is those offers, down to the first that never
//! declines. Nothing is built until a search asks for it, so the chain that is explained is the very one that runs.

use std::sync::Arc;

use super::chain::{Link, VerifierChain};
use super::engine::{self, Engine};
use super::info::QueryInfo;
use crate::error::{Error, ErrorKind};
use crate::pattern::{Branch, Class, Edges, Edits, Linear, Metric, Prices, Query, Syntax, limits};
use crate::simd::Isa;
use crate::verify::{
    Automaton, Backtracker, BitParallel, Dfa, MatchRules, RegexVerifier, Scaled, Sellers, ShapeVerifier, SparseDp,
    Transposed, TransposedEdits, TransposedGapped,
};

/// From the fastest to the most general. The last rung always makes an offer.
const LADDER: [fn(&Problem) -> Option<Link>; 10] =
    [shape, open_gap, long_piece, bit_parallel, sellers, sparse, regex, dfa, automaton, backtracker];

/// A longer piece is faster to compare at each start than to put through a dense engine, which pays for a whole step
/// at each of its symbols.
const LONGEST_DENSE_PIECE: usize = 128;

/// A DFA needs up to 2ⁿ states to count a gap of n symbols after a piece. Beyond this, the linear engines are faster.
const WIDEST_COUNTED_GAP: i64 = 12;

/// Marking wrong symbols is worth this many steps, even under a lower limit on backtracking.
const ALIGNMENT_STEPS: usize = 1_000_000;

/// What the rungs judge by.
struct Problem<'a> {
    info: &'a QueryInfo,
    branch: &'a Branch,
    linear: Option<Arc<Linear>>,
    metric: Metric,
    edges: Edges,
    isa: Isa,
}

/// An engine that was asked for goes first, if it has a verifier for the branch.
pub fn decide(info: &QueryInfo, branch: &Branch) -> VerifierChain {
    let problem = Problem::new(info, branch);
    let offers = || LADDER.iter().filter_map(|rung| rung(&problem));
    let asked = info.config.engine;
    let forced = asked.and_then(|engine| offers().find(|link| link.engine == engine));
    let mut links = Vec::new();
    for link in forced.into_iter().chain(offers().filter(|link| Some(link.engine) != asked)) {
        let is_last = link.is_last;
        links.push(link);
        if is_last {
            break;
        }
    }
    let answers_first = matches!(links[0].engine, Engine::Regex | Engine::Backtrack) && info.query.is_exact;
    let chain = VerifierChain::new(links, answers_first || problem.needs_first());
    log::debug!(
        "pattern {} ({}) is verified by {}",
        branch.pattern + 1,
        if problem.linear.is_some() { "linear" } else { "not linear" },
        Vec::from_iter(chain.engines().map(|engine| engine.to_string())).join(", or else ")
    );
    chain
}

impl<'a> Problem<'a> {
    fn new(info: &'a QueryInfo, branch: &'a Branch) -> Self {
        let (query, node) = (&info.query, &branch.node);
        let linear = Linear::of(node, !query.prefers_first() || node.has_negative_gap()).map(Arc::new);
        Self { info, branch, linear, metric: query.metric(branch), edges: query.options.edges, isa: info.config.isa }
    }

    /// Whether the span to show at a start may be another than the longest, as with `a|ab` in Perl's syntax.
    fn needs_first(&self) -> bool {
        self.info.query.prefers_first() && self.linear.is_none()
    }

    /// Whether an error can move symbols from their places.
    fn shifts(&self) -> bool {
        self.metric.edits().is_some_and(|edits| !edits.only_substitutes())
    }

    /// The most errors of a span, as far as a price grows with them.
    fn errors(&self) -> f64 {
        self.metric.edits().map_or(0, Edits::most_errors).min(64) as f64
    }
}

fn shape(&Problem { ref linear, metric, edges, isa, .. }: &Problem) -> Option<Link> {
    let (linear, price) = (linear.clone()?, (60.0, 10.0));
    let values = |linear: &Linear| Vec::from_iter(linear.pieces[0].iter().filter_map(Class::number));
    Some(match metric {
        Metric::Edits(_) | Metric::Tolerance(_) => return None,
        Metric::Order => Link::new(Engine::Shape, price, move || ShapeVerifier::order(&values(&linear), edges)),
        Metric::Cartesian => Link::new(Engine::Shape, price, move || ShapeVerifier::cartesian(&values(&linear), edges)),
        Metric::Scaled(budget) => {
            Link::new(Engine::Shape, price, move || Scaled::new(&values(&linear), budget, edges, isa))
        }
        Metric::TransposedEdits(edits) => {
            Link::new(Engine::Shape, (1000.0, 1000.0), move || TransposedEdits::new(&linear, edits, edges))
        }
        Metric::Transposed(tolerance) if linear.gaps.is_empty() => {
            Link::new(Engine::Shape, price, move || Transposed::new(values(&linear), tolerance, edges))
        }
        Metric::Transposed(tolerance) => {
            Link::new(Engine::Shape, price, move || TransposedGapped::new(&linear, tolerance, edges, isa))
        }
    })
}

/// Across a gap such as `.*`, the engines for linear patterns would decode a whole record, and list a span for each start.
fn open_gap(problem: &Problem) -> Option<Link> {
    let Linear { pieces, gaps, .. } = &**problem.linear.as_ref()?;
    let mut counted = gaps.iter().skip(usize::from(pieces[0].is_empty()));
    let is_narrow = counted.all(|gap| gap.max.unwrap_or(gap.min) <= WIDEST_COUNTED_GAP);
    if is_narrow && gaps.iter().any(|gap| gap.max.is_none()) { regex(problem) } else { None }
}

fn long_piece(problem: &Problem) -> Option<Link> {
    let linear = problem.linear.as_ref()?;
    if linear.gaps.is_empty() && linear.symbols() > LONGEST_DENSE_PIECE { sparse(problem) } else { None }
}

fn bit_parallel(&Problem { ref linear, metric, edges, isa, .. }: &Problem) -> Option<Link> {
    let (linear, edits) = (linear.clone()?, metric.edits()?);
    if !BitParallel::accepts(&linear, edits) {
        return None;
    }
    let price = (80.0 + 6.0 * linear.symbols() as f64, 0.5 + 0.04 * linear.symbols() as f64);
    Some(Link::new(Engine::BitParallel, price, move || BitParallel::new(&linear, edits, edges, isa)).may_decline())
}

fn sellers(&Problem { ref linear, metric, edges, isa, .. }: &Problem) -> Option<Link> {
    let linear = linear.clone()?;
    let bound = Sellers::accepts(&linear, metric)?;
    let price = (100.0 + 20.0 * linear.symbols().min(20) as f64, 2.0 + 0.2 * linear.symbols() as f64);
    Some(Link::new(Engine::Sellers, price, move || Sellers::new(&linear, bound, edges, isa)))
}

/// It is slow for errors that shift symbols, and takes them only for a negative gap, which no later rung can.
fn sparse(problem @ &Problem { branch, metric, edges, .. }: &Problem) -> Option<Link> {
    let linear = problem.linear.clone()?;
    if metric.is_shape() || problem.shifts() && !branch.node.has_negative_gap() {
        return None;
    }
    let price = (60.0 + 30.0 * linear.gaps.len() as f64, 1.0 + problem.errors());
    Some(Link::new(Engine::GappedSdp, price, move || SparseDp::new(&linear, metric, edges)))
}

fn regex(&Problem { info, branch, edges, .. }: &Problem) -> Option<Link> {
    if !engine::suits_regex(&info.query, branch) || !edges.are_assertions() {
        return None;
    }
    let (node, longest) = (branch.node.clone(), !info.query.prefers_first());
    Some(Link::new(Engine::Regex, (60.0, 2.0), move || RegexVerifier::new(node, edges, longest)).may_decline())
}

fn dfa(problem @ &Problem { branch, metric, edges, .. }: &Problem) -> Option<Link> {
    let edits = metric.edits()?;
    if !Dfa::accepts(&branch.node, edits, edges) {
        return None;
    }
    let (node, price) = (branch.node.clone(), (60.0, 2.0 + problem.errors()));
    Some(Link::new(Engine::Dfa, price, move || Dfa::new(&node, edits, edges)).may_decline())
}

fn automaton(problem @ &Problem { branch, metric, edges, .. }: &Problem) -> Option<Link> {
    let edits = metric.edits()?;
    if !Automaton::accepts(&branch.node, edits) {
        return None;
    }
    let node = branch.node.clone();
    let price = (150.0, 30.0 + 20.0 * problem.errors());
    let link = Link::new(Engine::Automaton, price, move || Automaton::new(&node, edits, edges));
    Some(if problem.needs_first() { link.may_decline() } else { link })
}

fn backtracker(problem @ &Problem { info, branch, metric, .. }: &Problem) -> Option<Link> {
    let (node, rules) = (branch.node.clone(), rules(info, metric.edits().unwrap_or_default()));
    let price = (60.0, 6.0 + 60.0 * problem.errors().powi(2));
    Some(Link::new(Engine::Backtrack, price, move || Backtracker::new(&node, rules, false)))
}

fn rules(info: &QueryInfo, edits: Edits) -> MatchRules {
    let options = &info.query.options;
    MatchRules {
        edits,
        outside_parts: options.distance.prices,
        edges: options.edges,
        unset_groups_are_empty: options.unset_groups_are_empty,
        step_limit: info.config.backtrack_limit,
        longest: !info.query.prefers_first(),
    }
}

/// The engine that tells which symbols of a span are wrong and what its groups hold, where one can.
pub fn aligner(info: &QueryInfo, branch: &Branch) -> Option<Backtracker> {
    let edits = match info.query.metric(branch) {
        _ if branch.node.has_negative_gap() || info.query.options.syntax == Syntax::Numbers => return None,
        Metric::Edits(edits) => edits,
        _ => Edits::new(branch.node.shortest(false) as u64, Prices::MISMATCHES),
    };
    let rules = rules(info, edits);
    let outside_parts = if branch.parts.is_some() { rules.outside_parts } else { edits.prices };
    Some(Backtracker::new(
        &branch.node,
        MatchRules { step_limit: rules.step_limit.max(ALIGNMENT_STEPS), outside_parts, ..rules },
        true,
    ))
}

/// Deletions reach into gaps, which every verifier has to write out that far.
pub fn check_size(query: &Query, branch: &Branch) -> Result<(), Error> {
    let deletions = query.metric(branch).edits().map_or(0, Edits::deletions);
    let limit = limits::EXPANSION;
    if deletions > 1 && branch.node.expanded_size(deletions) - branch.node.expanded_size(0) > limit {
        let message = format!(
            "this budget could delete more than the limit of {limit} symbols from the pattern's gaps; lower it"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}
