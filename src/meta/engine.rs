//! The engines that can be asked for by name, and which queries each can run.

use std::fmt;

use crate::pattern::positions::Positions;
use crate::pattern::{Branch, Linear, Metric, Query};
use crate::prefilter::Glushkov;
use crate::verify::{Layers, Sums};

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
    Layers,
    Sums,
    Table,
    Automaton,
    Backtrack,
    Shape,
}

impl Engine {
    pub const NAMED: [(&str, Self); 18] = [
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
        ("layers", Self::Layers),
        ("sums", Self::Sums),
        ("table", Self::Table),
        ("automaton", Self::Automaton),
        ("backtrack", Self::Backtrack),
        ("shape", Self::Shape),
    ];

    /// Whether this engine only verifies, behind whatever filter suits.
    pub fn is_verifier(self) -> bool {
        matches!(
            self,
            Self::GappedSdp | Self::Layers | Self::Sums | Self::Table | Self::Automaton | Self::Backtrack | Self::Shape
        )
    }

    /// If this engine cannot run the branch, says what it needs.
    pub(super) fn check(self, query: &Query, branch: &Branch) -> Result<(), &'static str> {
        let (metric, node) = (query.metric(branch), &branch.node);
        let linear = Linear::of(node, true);
        let is_gapless = linear.as_ref().is_some_and(|linear| linear.gaps.is_empty());
        let is_exact = metric.edits().is_some_and(|edits| edits.most_errors() == 0);
        let is_alone = query.sources.len() == 1;
        let is_shape = !matches!(metric, Metric::Edits(_) | Metric::Tolerance(_));
        let keeps_length = !is_shape && metric.edits().is_none_or(|edits| edits.only_substitutes());
        let is_editable = metric.edits().is_some() && !node.has_negative_gap();
        let (accepts, needs) = match self {
            Self::Columns | Self::Pieces | Self::Bitmaps | Self::Dictionary => {
                (linear.is_some(), "needs linear patterns")
            }
            Self::Bram => {
                (is_alone && is_gapless && is_editable, "needs one literal or row of classes, alone or under -k or -K")
            }
            Self::Aoso => (is_alone && is_gapless && is_exact, "needs one literal or row of classes, without a budget"),
            Self::ShiftAdd => {
                (is_gapless && keeps_length, "needs a linear pattern without gaps, under -k, --delta or --gamma")
            }
            Self::Myers => (is_gapless && is_editable, "needs a linear pattern without gaps, under -k or -K"),
            Self::AhoCorasick => (is_gapless && is_exact, "needs literals without a budget"),
            Self::Regex => {
                (super::ladder::suits_regex(query, branch), "needs a regular pattern without a budget or a wide gap")
            }
            Self::Glushkov => (
                metric.edits().is_some_and(|edits| (1..=Glushkov::MOST_ERRORS).contains(&edits.most_errors()))
                    && Positions::new([node].into_iter()).is_some(),
                "needs a pattern of up to 63 symbols without a backreference or a negative gap, and 1 to 4 errors",
            ),
            Self::GappedSdp => (
                linear.is_some()
                    && (keeps_length || node.has_negative_gap() || matches!(metric, Metric::Transposed(_))),
                "needs a linear pattern, alone or under -k, --delta or --gamma",
            ),
            Self::Layers => (
                linear.is_some_and(|linear| Layers::suits(&linear, metric)),
                "needs a linear pattern of up to 4096 symbols, with one budget of up to 3",
            ),
            Self::Sums => (
                linear.is_some_and(|linear| Sums::suits(&linear, metric)),
                "needs a linear pattern of up to 4096 symbols under --delta or --gamma, with -k of up to 2",
            ),
            Self::Table => (
                linear.is_some() && is_editable,
                "needs a linear pattern without a negative gap, alone or under -k or -K",
            ),
            Self::Automaton => (
                node.is_regular() && is_editable,
                "needs a regular pattern without a negative gap, alone or under -k or -K",
            ),
            Self::Backtrack => (is_editable, "needs a pattern without a negative gap, alone or under -k or -K"),
            Self::Shape => (is_shape, "needs --shape"),
        };
        if accepts { Ok(()) } else { Err(needs) }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Self::NAMED.iter().find(|entry| entry.1 == *self).map_or("", |entry| entry.0))
    }
}
