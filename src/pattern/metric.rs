//! The ways to measure how far a span is from a pattern.

/// A count of errors, a sum of differences in the query's fixed-point scale, or a distance between shapes.
pub type Cost = u64;

/// The decimal places of a distance that its cost keeps. Rounding errors lie far below, so equal distances tie.
pub const DISTANCE_PLACES: u32 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Budget {
    Fixed(u32),
    /// A share of each pattern's length, in hundredths of a percent.
    Share(u32),
    /// One less than each pattern's length, so that any one symbol of it is a match.
    AllButOne,
    Unlimited,
}

impl Budget {
    pub fn for_length(self, length: usize) -> Cost {
        match self {
            Self::Fixed(budget) => budget.into(),
            Self::Share(share) => length as Cost * Cost::from(share) / 10_000,
            Self::AllButOne => length.saturating_sub(1) as Cost,
            Self::Unlimited => u32::MAX.into(),
        }
    }
}

/// A kind of error, which [`Builder::costs`](crate::Builder::costs) can give a price.
///
/// ```
/// // The letters in order, with up to three others between them.
/// let matcher = sgrep::Matcher::builder().edits(3).costs([(sgrep::Edit::Insertion, 1)]).build(["sgp"])?;
/// assert_eq!(matcher.find("sgrep").map(|found| found.cost()), Some(2));
/// # Ok::<(), sgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// The text has an extra character.
    Insertion,
    /// The text lacks a character of the pattern.
    Deletion,
    /// The text has another character.
    Substitution,
    /// Two neighbours have changed places.
    Swap,
}

/// What each kind of error costs. A kind without a price is forbidden.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Prices {
    /// An extra symbol in the text.
    pub insert: Option<Cost>,
    pub delete: Option<Cost>,
    pub substitute: Option<Cost>,
    pub swap: Option<Cost>,
}

impl Prices {
    pub const MISMATCHES: Self = Self { insert: None, delete: None, substitute: Some(1), swap: None };
    pub const EDITS: Self = Self { insert: Some(1), delete: Some(1), substitute: Some(1), swap: None };

    pub fn kinds(self) -> [Option<Cost>; 4] {
        [self.insert, self.delete, self.substitute, self.swap]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Edits {
    pub budget: Cost,
    /// Only the kinds that the budget can pay for.
    pub prices: Prices,
}

impl Edits {
    pub fn new(budget: Cost, prices: Prices) -> Self {
        let [insert, delete, substitute, swap] = prices.kinds().map(|price| price.filter(|&price| price <= budget));
        Self { budget, prices: Prices { insert, delete, substitute, swap } }
    }

    /// The most errors that the budget buys at this price.
    #[inline]
    pub fn most(self, price: Option<Cost>) -> usize {
        price.map_or(0, |price| if price == 1 { self.budget } else { self.budget / price } as usize)
    }

    #[inline]
    pub fn most_errors(self) -> usize {
        let [a, b, c, d] = self.prices.kinds().map(|price| price.unwrap_or(Cost::MAX));
        self.most(Some(a.min(b).min(c).min(d)).filter(|&cheapest| cheapest <= self.budget))
    }

    pub fn changes_length(self) -> bool {
        self.prices.insert.is_some() || self.prices.delete.is_some()
    }

    /// The most symbols of a pattern that a span can lack.
    pub fn deletions(self) -> usize {
        self.most(self.prices.delete)
    }

    /// Whether counting mismatches, or else insertions, deletions and substitutions, tells what is within the budget.
    pub fn counts_alike(self) -> bool {
        let Prices { insert, delete, substitute, swap } = self.prices;
        self.only_substitutes() || swap.is_none() && insert == substitute && delete == substitute
    }

    pub fn only_substitutes(self) -> bool {
        !self.changes_length() && self.prices.swap.is_none()
    }
}

/// The δ and γ bounds. The cost is the sum of differences, or with `excused`, how many symbols had to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance {
    pub delta: Cost,
    pub gamma: Option<Cost>,
    pub excused: Option<Cost>,
}

impl Tolerance {
    pub fn excusable(self) -> usize {
        self.excused.unwrap_or(0) as usize
    }

    /// The most that the differences of so many symbols can come to.
    pub fn highest_sum(self, symbols: usize) -> Cost {
        self.gamma.unwrap_or(Cost::MAX / 2).min(self.delta.saturating_mul(symbols as Cost))
    }

    /// Whether so many symbols, each within δ, can be over γ.
    pub fn gamma_binds(self, symbols: usize) -> bool {
        self.gamma.is_some_and(|gamma| gamma < self.delta.saturating_mul(symbols as Cost))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Transposed,
    Scaled,
    Order,
    Cartesian,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    Edits(Edits),
    Tolerance(Tolerance),
    /// Within the tolerance once some constant is added to the pattern.
    Transposed(Tolerance),
    /// Within the edits once some constant is added to the pattern.
    TransposedEdits(Edits),
    /// Within this Euclidean distance once both pattern and span have a mean of 0 and a standard deviation of 1.
    Scaled(Cost),
    Order,
    Cartesian,
}

impl Metric {
    pub fn edits(self) -> Option<Edits> {
        if let Self::Edits(edits) = self { Some(edits) } else { None }
    }

    /// Whether values are compared with each other, and not each with its own in the pattern.
    pub fn is_shape(self) -> bool {
        !matches!(self, Self::Edits(_) | Self::Tolerance(_))
    }

    /// The edits that are allowed, whether or not a constant is added first.
    pub fn errors(self) -> Edits {
        if let Self::Edits(edits) | Self::TransposedEdits(edits) = self { edits } else { Edits::default() }
    }

    /// The most symbols that a span can have beyond the pattern's own.
    pub fn insertions(self) -> usize {
        self.errors().most(self.errors().prices.insert)
    }

    /// The most symbols of the pattern that a span can lack.
    pub fn deletions(self) -> usize {
        self.errors().deletions()
    }
}
