//! The engines that can be asked for by name, and which queries each can run.

use std::fmt;

use crate::pattern::positions::Positions;
use crate::pattern::{Branch, Linear, Metric, Node, Query, Syntax};
use crate::prefilter::Glushkov;
use crate::verify::{Automaton, BitParallel, Dfa};

/// `regex-automata` writes out every count, and slows with it. Beyond these sizes our own automaton is faster.
const LARGEST_REGEX: usize = 200_000;
const WIDEST_REGEX_GAP: i64 = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Columns,
    Pieces,
    Bitmaps,
    Bram,
    Aoso,
    ShiftAdd,
    Myers,
    AhoCorasick,
    Dictionary,
    Regex,
    Glushkov,
    GappedSdp,
    BitParallel,
    /// Only a name that scripts may use. It leaves the choice of a verifier to the ladder.
    Sums,
    Sellers,
    Dfa,
    Automaton,
    Backtrack,
    Shape,
}

impl Engine {
    pub const NAMED: [(&str, Self); 19] = [
        ("columns", Self::Columns),
        ("pieces", Self::Pieces),
        ("bitmaps", Self::Bitmaps),
        ("bram", Self::Bram),
        ("aoso", Self::Aoso),
        ("shift-add", Self::ShiftAdd),
        ("myers", Self::Myers),
        ("aho-corasick", Self::AhoCorasick),
        ("dictionary", Self::Dictionary),
        ("regex", Self::Regex),
        ("glushkov", Self::Glushkov),
        ("gapped-sdp", Self::GappedSdp),
        ("layers", Self::BitParallel),
        ("sums", Self::Sums),
        ("table", Self::Sellers),
        ("dfa", Self::Dfa),
        ("automaton", Self::Automaton),
        ("backtrack", Self::Backtrack),
        ("shape", Self::Shape),
    ];

    /// Whether this engine only verifies, behind whatever prefilter suits.
    pub fn is_verifier(self) -> bool {
        matches!(
            self,
            Self::GappedSdp
                | Self::BitParallel
                | Self::Sums
                | Self::Sellers
                | Self::Dfa
                | Self::Automaton
                | Self::Backtrack
                | Self::Shape
        )
    }

    /// If this engine may not be asked for, says what it needs. A verifier that passes may still leave the branch to
    /// another, if that is as fast.
    pub(super) fn check(self, query: &Query, branch: &Branch) -> Result<(), &'static str> {
        let (metric, node) = (query.metric(branch), &branch.node);
        let linear = Linear::of(node, true);
        let is_gapless = linear.as_ref().is_some_and(|linear| linear.gaps.is_empty());
        let is_exact = metric.edits().is_some_and(|edits| edits.most_errors() == 0);
        let is_alone = query.sources.len() == 1;
        let is_shape = metric.is_shape();
        let keeps_length = !is_shape && metric.edits().is_none_or(|edits| edits.only_substitutes());
        let is_editable = metric.edits().is_some() && !node.has_negative_gap();
        let (accepts, needs) = match self {
            Self::Columns | Self::Pieces | Self::Bitmaps | Self::Dictionary => {
                (linear.is_some(), "needs linear patterns")
            }
            Self::Bram => (
                is_alone && is_gapless && is_editable,
                "needs one literal or row of classes, exact or with mismatches or edits",
            ),
            Self::Aoso => (is_alone && is_gapless && is_exact, "needs one literal or row of classes, without a budget"),
            Self::ShiftAdd => {
                (is_gapless && keeps_length, "needs a linear pattern without gaps, with mismatches or a tolerance")
            }
            Self::Myers => (is_gapless && is_editable, "needs a linear pattern without gaps, with mismatches or edits"),
            Self::AhoCorasick => (is_gapless && is_exact, "needs literals without a budget"),
            Self::Regex => (suits_regex(query, branch), "needs a regular pattern without a budget or a wide gap"),
            Self::Glushkov => (
                metric.edits().is_some_and(|edits| (1..=Glushkov::MOST_ERRORS).contains(&edits.most_errors()))
                    && Positions::new([node].into_iter()).is_some(),
                "needs a pattern of up to 63 symbols without a backreference or a negative gap, and 1 to 4 errors",
            ),
            Self::GappedSdp => (
                linear.is_some()
                    && (keeps_length || node.has_negative_gap() || matches!(metric, Metric::Transposed(_))),
                "needs a linear pattern, exact or with mismatches or a tolerance",
            ),
            Self::BitParallel => {
                let is_small = |linear: Linear| {
                    let errors = metric.edits().map_or(0, |edits| edits.most_errors().min(linear.symbols() + 1));
                    errors <= BitParallel::LARGEST_BUDGET
                };
                (!is_shape && linear.is_some_and(is_small), "needs a linear pattern with up to 3 errors")
            }
            Self::Sums => {
                (linear.is_some() && matches!(metric, Metric::Tolerance(_)), "needs a linear pattern under a tolerance")
            }
            Self::Sellers => (
                linear.is_some() && is_editable,
                "needs a linear pattern without a negative gap, exact or with mismatches or edits",
            ),
            Self::Dfa => (
                metric.edits().is_some_and(|edits| Dfa::accepts(node, edits, query.options.edges)),
                "needs a regular pattern of up to 2,000 symbols with counts up to 255, exact or with mismatches or edits",
            ),
            Self::Automaton => (
                metric.edits().is_some_and(|edits| Automaton::accepts(node, edits)),
                "needs a regular pattern without a negative gap or parts, exact or with mismatches or edits",
            ),
            Self::Backtrack => {
                (is_editable, "needs a pattern without a negative gap, exact or with mismatches or edits")
            }
            Self::Shape => (is_shape, "needs a shape to match"),
        };
        if accepts { Ok(()) } else { Err(needs) }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Self::NAMED.iter().find(|entry| entry.1 == *self).map_or("", |entry| entry.0))
    }
}

/// Whether `regex-automata` can take the branch as it is.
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
