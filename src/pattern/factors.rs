//! The required factors of a query: rows of classes that every line with a match must hold, within some errors.

use super::{Alphabet, Branch, Class, Distance, Leniency, Node, Options, Query, Syntax};
use crate::text::view::Reach;

/// With more patterns or alternatives, looking up each would take longer than a search.
const MOST_CHOICES: usize = 256;

/// So much of a pattern tells all that the rest could.
const LONGEST_ROW: usize = 1 << 12;
const MOST_PARTS: usize = 64;

#[derive(Debug, PartialEq, Eq)]
pub enum Factors {
    /// Symbols that stand next to each other. Its errors are insertions, deletions and substitutions.
    Row(Vec<Class>),
    /// Each of these, in any order, and their errors add up. Without any, nothing is required.
    All(Vec<Factors>),
    Any(Vec<Factors>),
    /// With at most so many errors, which count nowhere else.
    Within(usize, Box<Factors>),
    /// An escape or a character beyond ASCII. Folding changes no text without one.
    Messy,
    /// A mark, or another character that composing may change.
    Uncomposed,
}

impl Factors {
    /// Fails, with the reason, unless a match is sure to lie within one line, as that line is stored.
    pub fn of(query: &Query) -> Result<Self, &'static str> {
        let Query { branches, options, view, .. } = query;
        // Every option is named, so that whoever adds one has to decide whether it keeps the factors required.
        let Options {
            syntax,
            alphabet,
            terminator,
            multiline,
            in_sequences,
            overhang,
            distance:
                distance @ Distance { shape, delta: _, gamma: _, has_unlimited_gamma: _, budget: _, prices: _, costs: _ },
            leniency: Leniency { prose, ignored_chars, fold: _, alike: _ },
            // These have been written into the trees, or only refuse matches.
            case: _,
            edges: _,
            dot_crosses_lines: _,
            ascii_classes: _,
            rotations: _,
            alpha: _,
            unset_groups_are_empty: _,
        } = options;
        let is_text = matches!(syntax, Syntax::Perl | Syntax::Fixed | Syntax::Basic | Syntax::Extended);
        let obstacles = [
            (
                !is_text || *in_sequences || overhang.is_some() || shape.is_some(),
                "it knows words, not numbers or sequences",
            ),
            (*alphabet != Alphabet::Unicode, "it knows characters, not bytes or nucleotide codes"),
            (distance.has_tolerance(), "it knows errors, not differences"),
            (*multiline || *prose || *terminator != b'\n', "a match may cross lines"),
            (!ignored_chars.is_empty(), "characters that are ignored may lie anywhere in a match"),
            (branches.len() > MOST_CHOICES, "there are too many patterns"),
        ];
        if let Some((_, reason)) = obstacles.into_iter().find(|obstacle| obstacle.0) {
            return Err(reason);
        }
        // The rows hold for the view, and so for any text that the view leaves as it is.
        let changed = match view.reach() {
            Reach::Nothing => None,
            Reach::Marks => Some(Self::Uncomposed),
            Reach::Anything => Some(Self::Messy),
        };
        Ok(Self::Any(changed.into_iter().chain(branches.iter().map(|branch| Self::of_branch(query, branch))).collect()))
    }

    fn of_branch(query: &Query, branch: &Branch) -> Self {
        let Some(edits) = query.metric(branch).edits() else { return Self::All(Vec::new()) };
        let (errors, swaps) = match edits.prices.kinds() {
            [_, _, _, None] => (edits.most_errors(), SwapAllowance::None),
            [None, None, None, Some(_)] => (0, SwapAllowance::Free),
            _ => (edits.most_errors(), SwapAllowance::Counted),
        };
        Self::Within(errors, Box::new(FactorBuilder::extract(&branch.node, swaps)))
    }
}

/// How a row allows for neighbours that have changed places.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SwapAllowance {
    None,
    /// Each position also accepts the symbols of the one before it, which makes a swap one substitution.
    Counted,
    /// Each position also accepts the symbols of both its neighbours, which makes a swap no error.
    Free,
}

struct FactorBuilder {
    swaps: SwapAllowance,
    parts: Vec<Factors>,
    row: Vec<Class>,
}

impl FactorBuilder {
    fn extract(node: &Node, swaps: SwapAllowance) -> Factors {
        let mut extractor = Self { swaps, parts: Vec::new(), row: Vec::new() };
        extractor.append(node);
        extractor.end_row();
        extractor.parts.truncate(MOST_PARTS);
        Factors::All(extractor.parts)
    }

    fn append(&mut self, node: &Node) {
        match node {
            Node::Row(classes) => self.row.extend(classes.iter().take(LONGEST_ROW - self.row.len()).cloned()),
            Node::Look(_) | Node::Around { .. } => {}
            Node::Concat(_) | Node::Group(..) | Node::Atomic(_) | Node::Part { .. } => {
                node.children().iter().for_each(|child| self.append(child));
            }
            Node::Gap(_) | Node::Backreference { .. } => self.end_row(),
            Node::Alternation(choices) if choices.len() > MOST_CHOICES => self.end_row(),
            Node::Alternation(choices) => {
                self.end_row();
                self.parts.push(Factors::Any(choices.iter().map(|choice| Self::extract(choice, self.swaps)).collect()));
            }
            Node::Repeat(repeat) => {
                let copies = repeat.min.min(if repeat.node.as_class().is_some() { 64 } else { 4 });
                (0..copies).for_each(|_| self.append(&repeat.node));
                if repeat.max != Some(copies) {
                    self.end_row();
                }
            }
        }
    }

    fn end_row(&mut self) {
        let row = std::mem::take(&mut self.row);
        // A position at the edge is dropped if it would need the symbols of a neighbour outside the row.
        let widened = |width| row.windows(width).map(|near| Class::from_ranges(near.iter().flat_map(Class::ranges)));
        let row = match self.swaps {
            SwapAllowance::None => row,
            SwapAllowance::Counted => widened(2).collect(),
            SwapAllowance::Free => widened(3).collect(),
        };
        if !row.is_empty() {
            self.parts.push(Factors::Row(row));
        }
    }
}
