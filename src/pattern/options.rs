//! The options that decide what a query's patterns mean.

use super::{Budget, Edges, PartKind, Prices, Shape};
use crate::text::decimal::Decimal;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Perl,
    Fixed,
    Basic,
    Extended,
    Prosite,
    Numbers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    #[default]
    Sensitive,
    Ignored,
    /// Ignored if the patterns name some character, and no upper-case letter.
    Smart,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alphabet {
    #[default]
    Unicode,
    /// Each byte is a character, in the pattern too.
    Bytes,
    /// Letters of a sequence, in either case.
    Residues,
    /// Residues searched on both strands. They are nucleotides, so a U of the pattern matches T too.
    Strands,
    Iupac,
}

/// How far a match may be from a pattern.
#[derive(Clone, Copy, Debug, Default)]
pub struct Distance {
    pub budget: Option<Budget>,
    pub prices: Prices,
    /// The prices that were given for edits, which hold within parts too.
    pub costs: Option<Prices>,
    pub delta: Option<Decimal>,
    pub gamma: Option<Decimal>,
    /// Whether the cost is the sum of differences, though neither δ nor γ bounds it.
    pub has_unlimited_gamma: bool,
    pub shape: Option<Shape>,
}

/// Which differences are no errors.
#[derive(Clone, Debug, Default)]
pub struct Leniency {
    pub fold: bool,
    /// It folds too, and needs a search across lines.
    pub prose: bool,
    pub ignored_chars: String,
    /// Lists of pairs, as they were written.
    pub alike: Vec<String>,
}

/// The fewest symbols that must be left of a pattern at each edge of a record, where it may run off there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Overhang {
    pub start: Option<usize>,
    pub end: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub syntax: Syntax,
    pub case: Case,
    pub alphabet: Alphabet,
    pub edges: Edges,
    pub terminator: u8,
    /// Whether a whole input is one record.
    pub multiline: bool,
    /// Whether `.` then matches a line break, as after `(?s)`.
    pub dot_crosses_lines: bool,
    /// Whether classes such as `\w` have only ASCII, as after `(?-u)`.
    pub ascii_classes: bool,
    /// Whether the records are sequences, and not lines.
    pub in_sequences: bool,
    pub distance: Distance,
    pub leniency: Leniency,
    pub rotations: bool,
    pub alpha: Option<u32>,
    pub overhang: Option<Overhang>,
    pub unset_groups_are_empty: bool,
}

impl Distance {
    /// `errors` is a budget with its usual prices, which `costs` replaces. Without one, `swaps` allows any number.
    pub fn of_errors(errors: Option<(Budget, Prices)>, costs: Option<Prices>, swaps: bool) -> Self {
        let mut prices = costs.or(errors.map(|(_, usual)| usual)).unwrap_or_default();
        prices.swap = prices.swap.or(swaps.then_some(1));
        let budget = errors.map(|(budget, _)| budget).or(swaps.then_some(Budget::Unlimited));
        Self { budget, prices, costs, ..Self::default() }
    }

    /// Whether the pattern is transposed, and may have errors other than numbers that are excused.
    pub(super) fn transposes_edits(&self) -> bool {
        let has_budget = self.budget.is_some_and(|budget| budget != Budget::Fixed(0));
        self.shape == Some(Shape::Transposed) && has_budget && self.prices != Prices::MISMATCHES
    }

    /// The prices of all errors that a pattern with parts of this kind allows, within them or outside.
    pub(super) fn prices_with(&self, kind: PartKind) -> Prices {
        match (self.costs, kind) {
            (Some(_), _) => self.prices,
            (None, PartKind::Edits) => Prices { swap: self.prices.swap, ..Prices::EDITS },
            (None, PartKind::Substitutions) => Prices { substitute: Some(1), ..self.prices },
        }
    }

    pub(super) fn has_tolerance(&self) -> bool {
        self.delta.is_some() || self.gamma.is_some() || self.has_unlimited_gamma
    }
}
