//! The ladder from a branch to the engine that verifies it.

use std::ops::Range;

use super::{Engine, QueryInfo};
use crate::error::{Error, ErrorKind};
use crate::pattern::{Branch, Class, Edits, Linear, Metric, Node, Prices, Query, Syntax, limits};
use crate::span::Span;
use crate::text::Symbols;
use crate::verify::{
    Automaton, Backtrack, Cache, Gapped, GaveUp, Layers, Picker, RegexVerifier, Rising, Rules, SearchKind,
    ShapeVerifier, Shortcut, Sums, Table, Transposed, TransposedGapped, Verifier,
};

/// `regex-automata` writes out every count, and slows with it. Beyond this many states our own automaton is faster.
const LARGEST_REGEX: usize = 200_000;
const WIDEST_REGEX_GAP: i64 = 300;

/// A longer piece alone is faster to compare than to put through a dense engine, however often it occurs.
const LONGEST_DENSE_PIECE: usize = 128;

/// An exact piece of this length is rare even in DNA. Each error takes two more symbols.
const RARE_PIECE: usize = 5;
const WIDE_GAP: i64 = 100;

/// Marking wrong symbols is not worth more steps than this.
const ALIGNMENT_STEPS: usize = 1_000_000;

pub struct VerifierChain {
    /// These are tried in turn, and the verifier takes what they all leave.
    shortcuts: Vec<Box<dyn Shortcut>>,
    verifier: Box<dyn Verifier>,
    /// For a plain search, where the verifier's longest span for each start is not the one to show, or is slow to get.
    pub picker: Option<Box<dyn Picker>>,
    /// The first rotation of a pattern may have an engine for them all.
    pub rotations: Option<Box<dyn Shortcut>>,
}

/// The engine for a branch, and its linear form if that is what the engine takes.
pub(super) fn choose(info: &QueryInfo, branch: &Branch) -> (Engine, Option<Linear>) {
    let (query, node) = (&info.query, &branch.node);
    let linear = Linear::of(node, !query.prefers_first() || node.has_negative_gap());
    let engine = match (info.config.engine, query.metric(branch)) {
        (Some(Engine::Automaton | Engine::Backtrack | Engine::Layers | Engine::Regex | Engine::Sums), _) => {
            info.config.engine.unwrap_or(Engine::Backtrack)
        }
        (_, Metric::Order | Metric::Cartesian | Metric::Transposed(_)) => Engine::Shape,
        (Some(engine @ (Engine::GappedSdp | Engine::Table)), _) if linear.is_some() => engine,
        (_, metric) if linear.as_ref().is_some_and(|linear| prefers_layers(linear, metric)) => Engine::Layers,
        (_, metric) if linear.as_ref().is_some_and(|linear| Sums::suits(linear, metric)) => Engine::Sums,
        (_, metric) if linear.is_some() && !shifts(metric) => Engine::GappedSdp,
        _ if node.has_negative_gap() => Engine::GappedSdp,
        _ if linear.is_some() => Engine::Table,
        _ if !node.is_regular() => Engine::Backtrack,
        _ if suits_regex(query, branch) => Engine::Regex,
        _ => Engine::Automaton,
    };
    (engine, linear)
}

fn prefers_layers(linear: &Linear, metric: Metric) -> bool {
    Layers::suits(linear, metric) && (shifts(metric) || !is_one_long_piece(linear) && !is_far_flung(linear, metric))
}

/// Whether the windows are long and the pieces rare in them, so that listing those beats taking every position.
/// Numbers are left out: they have no table, without which the sparse engine never gives way to the layers.
fn is_far_flung(linear: &Linear, metric: Metric) -> bool {
    let is_rare = |edits: Edits| linear.pieces.iter().all(|piece| piece.len() >= RARE_PIECE + 2 * edits.most_errors());
    metric.edits().is_some_and(is_rare)
        && linear.pieces.iter().flatten().all(|class| class.number().is_none())
        && linear.gaps.iter().all(|gap| gap.min >= 0)
        && linear.gaps.iter().any(|gap| gap.max.is_none_or(|max| max >= WIDE_GAP))
}

/// Whether an error can move symbols from their places.
fn shifts(metric: Metric) -> bool {
    metric.edits().is_some_and(|edits| !edits.only_substitutes())
}

fn is_one_long_piece(linear: &Linear) -> bool {
    linear.gaps.is_empty() && linear.symbols() > LONGEST_DENSE_PIECE
}

/// Roughly the nanoseconds that a verifier takes to set out, and for each symbol.
pub(super) fn cost(info: &QueryInfo, index: u32, takes_rotations: bool) -> (f64, f64) {
    let branch = &info.query.branches[index as usize];
    let errors = info.query.metric(branch).edits().map_or(0, Edits::most_errors).min(64) as f64;
    match choose(info, branch) {
        (Engine::GappedSdp, Some(linear)) => (60.0 + 30.0 * linear.gaps.len() as f64, 1.0 + errors),
        (_, Some(linear)) if takes_rotations => {
            (200.0 + 30.0 * linear.symbols() as f64, 2.0 + 0.1 * linear.symbols() as f64)
        }
        (Engine::Layers | Engine::Sums, Some(linear)) => {
            (80.0 + 6.0 * linear.symbols() as f64, 0.5 + 0.04 * linear.symbols() as f64)
        }
        (Engine::Table, Some(linear)) => {
            (100.0 + 20.0 * linear.symbols().min(20) as f64, 2.0 + 0.2 * linear.symbols() as f64)
        }
        (Engine::Regex, _) => (60.0, 2.0),
        (Engine::Backtrack, _) => (60.0, 6.0 + 60.0 * errors * errors),
        (Engine::Automaton, _) => (150.0, 30.0 + 20.0 * errors),
        _ => (60.0, 10.0),
    }
}

impl VerifierChain {
    pub(super) fn new(info: &QueryInfo, branch: &Branch) -> Self {
        let (query, node, isa) = (&info.query, &branch.node, info.config.isa);
        let (metric, edges) = (query.metric(branch), query.options.edges);
        let edits = metric.edits().unwrap_or_default();
        let automaton = || Box::new(Automaton::new(node, edits, edges)) as Box<dyn Verifier>;
        let backtrack = || Box::new(Backtrack::new(node, rules(info, edits), false));
        let regex = || Box::new(RegexVerifier::new(node.clone(), edges, !query.prefers_first()));
        let (engine, linear) = choose(info, branch);
        let picker: Option<Box<dyn Picker>> = match engine {
            Engine::Regex if query.is_exact => Some(regex()),
            Engine::Backtrack if query.is_exact => Some(backtrack()),
            Engine::Automaton if query.prefers_first() && linear.is_none() => Some(backtrack()),
            _ => None,
        };
        let values = |linear: &Linear| linear.pieces[0].iter().filter_map(Class::number).collect::<Vec<_>>();
        let verifier: Box<dyn Verifier> = match (engine, linear, metric) {
            (Engine::Backtrack, ..) => backtrack(),
            (Engine::Regex, ..) => regex(),
            (_, Some(linear), Metric::Order) => Box::new(ShapeVerifier::order(&values(&linear), edges)),
            (_, Some(linear), Metric::Cartesian) => Box::new(ShapeVerifier::cartesian(&values(&linear), edges)),
            (_, Some(linear), Metric::Transposed(tolerance)) if linear.gaps.is_empty() => {
                Box::new(Transposed::new(values(&linear), tolerance, edges))
            }
            (_, Some(linear), Metric::Transposed(tolerance)) => {
                Box::new(TransposedGapped::new(&linear, tolerance, edges, isa))
            }
            (Engine::GappedSdp | Engine::Layers | Engine::Sums | Engine::Table, Some(linear), _) => {
                return Self::for_linear(info, branch, engine, &linear);
            }
            _ => automaton(),
        };
        Self { shortcuts: Vec::new(), verifier, picker, rotations: None }
    }

    /// `engine`, and then those of the layers, the sparse engine and the table that suit the pattern.
    fn for_linear(info: &QueryInfo, branch: &Branch, engine: Engine, linear: &Linear) -> Self {
        let (metric, edges, isa) = (info.query.metric(branch), info.query.options.edges, info.config.isa);
        let sparse = || Box::new(Gapped::new(linear, metric, edges, isa));
        let is_sparse = !shifts(metric) && engine != Engine::Table;
        let table =
            (!is_sparse || !is_one_long_piece(linear)).then(|| Table::new(linear, metric, edges, isa)).flatten();
        let layers = || Layers::new(linear, metric, edges, isa).map(|layers| Box::new(layers) as Box<dyn Shortcut>);
        let mut shortcuts = Vec::new();
        if engine == Engine::Layers {
            shortcuts.extend(layers());
        }
        let is_dense = matches!(engine, Engine::Layers | Engine::Sums);
        if let Some(sums) = is_dense.then(|| Sums::new(linear, metric, edges, isa)).flatten() {
            let may_rise = engine == Engine::Sums && info.config.engine != Some(engine);
            shortcuts.push(if may_rise { Rising::over(sums, linear, metric, edges, isa) } else { Box::new(sums) });
        }
        if is_sparse && table.is_some() {
            shortcuts.push(sparse());
        }
        if engine == Engine::GappedSdp && info.config.engine != Some(engine) && is_far_flung(linear, metric) {
            shortcuts.extend(layers());
        }
        let verifier: Box<dyn Verifier> = match (table, metric.edits()) {
            (Some(table), _) => Box::new(table),
            (None, Some(edits)) if !is_sparse && !branch.node.has_negative_gap() => {
                Box::new(Automaton::new(&branch.node, edits, edges))
            }
            (None, _) => sparse(),
        };
        let rotating = || -> Option<Box<dyn Shortcut>> {
            let layers = (engine == Engine::Layers).then(|| Layers::new(linear, metric, edges, isa)?.rotating());
            Some(match layers.flatten() {
                Some(layers) => Box::new(layers),
                None => Box::new(Sums::new(linear, metric, edges, isa)?.rotating(linear)?),
            })
        };
        let rotations = (is_dense && branch.rotation == Some(0)).then(rotating).flatten();
        Self { shortcuts, verifier, picker: None, rotations }
    }

    /// Takes the other rotations too, if it can.
    #[inline]
    pub fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if self.rotations.as_ref().is_some_and(|all| all.try_sweep(line, window.clone(), goal, cache, out)) {
            return Ok(());
        }
        self.sweep_alone(line, window, goal, cache, out)
    }

    /// Whether this branch by itself has this span.
    pub fn finds(&self, line: Symbols, span: Span, cache: &mut Cache) -> bool {
        let mut spans = Vec::new();
        let is_same = |own: &Span| own.range() == span.range() && own.cost == span.cost;
        self.sweep_alone(line, span.range(), SearchKind::Ends, cache, &mut spans).is_ok() && spans.iter().any(is_same)
    }

    #[inline]
    fn sweep_alone(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: SearchKind,
        cache: &mut Cache,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        if self.shortcuts.iter().any(|shortcut| shortcut.try_sweep(line, window.clone(), goal, cache, out)) {
            return Ok(());
        }
        self.verifier.sweep(line, window, goal, cache, out)
    }
}

fn rules(info: &QueryInfo, edits: Edits) -> Rules {
    let options = &info.query.options;
    Rules {
        edits,
        edges: options.edges,
        unset_groups_are_empty: options.unset_groups_are_empty,
        step_limit: info.config.backtrack_limit,
        longest: !info.query.prefers_first(),
    }
}

pub(super) fn aligner(info: &QueryInfo, branch: &Branch) -> Option<Backtrack> {
    let edits = match info.query.metric(branch) {
        _ if branch.node.has_negative_gap() || info.query.options.syntax == Syntax::Numbers => return None,
        Metric::Edits(edits) => edits,
        _ => Edits::new(branch.node.shortest(false) as u64, Prices::MISMATCHES),
    };
    let rules = rules(info, edits);
    Some(Backtrack::new(&branch.node, Rules { step_limit: rules.step_limit.max(ALIGNMENT_STEPS), ..rules }, true))
}

pub(super) fn suits_regex(query: &Query, branch: &Branch) -> bool {
    branch.node.is_regular() && fits_regex(query, branch)
}

/// Whether `regex-automata` can take the branch, once what is not regular in it is relaxed.
pub(super) fn fits_regex(query: &Query, branch: &Branch) -> bool {
    fn states(node: &Node) -> Option<usize> {
        let children = node.children().iter().try_fold(0_usize, |sum, child| sum.checked_add(states(child)?))?;
        match node {
            Node::Row(row) => {
                Some(row.iter().map(|class| if class.is_letter() { 1 } else { 8 + class.ranges().count() }).sum())
            }
            Node::Gap(gap) => Some(gap.max.unwrap_or(gap.min))
                .filter(|&width| gap.min >= 0 && width <= WIDEST_REGEX_GAP)
                .map(|width| 9 * width as usize),
            Node::Repeat(repeat) => children.checked_mul(repeat.max.unwrap_or(repeat.min).max(1) as usize),
            _ => Some(children + 1),
        }
    }
    let is_exact = query.metric(branch).edits().is_some_and(|edits| edits.most_errors() == 0);
    is_exact
        && query.options.syntax != Syntax::Numbers
        && states(&branch.node).is_some_and(|states| states <= LARGEST_REGEX)
}

/// Deletions reach into gaps, which have to be written out that far.
pub(super) fn check_size(query: &Query, branch: &Branch) -> Result<(), Error> {
    let deletions = query.metric(branch).edits().map_or(0, |edits| edits.most(edits.prices.delete));
    if deletions > 1 {
        let (limit, written) = (limits::EXPANSION, branch.node.expanded_size(0));
        if branch.node.expanded_size(deletions) - written > limit {
            let message = format!(
                "this budget could delete more than the limit of {limit} symbols from the pattern's gaps; lower it"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }
    Ok(())
}
