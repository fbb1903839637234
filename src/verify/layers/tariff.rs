//! The prices of errors, in layers.

use super::row::{SIDE, SQUARE};
use crate::pattern::{Cost, Prices};

/// The price of an error that is forbidden.
pub const NEVER: usize = SQUARE;

/// How many layers each kind of error takes a match down.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Tariff {
    pub insert: usize,
    pub delete: usize,
    pub substitute: usize,
    pub swap: usize,
    /// Each class has a probe for each of so many distances, which are their own price.
    pub distances: usize,
}

impl Tariff {
    pub const EDITS: Self = Self { insert: 1, delete: 1, substitute: 1, swap: NEVER, distances: 1 };
    pub const EDITS_AND_SWAPS: Self = Self { swap: 1, ..Self::EDITS };
    pub const MISMATCHES: Self = Self { insert: NEVER, delete: NEVER, ..Self::EDITS };
    pub const SUMS: Self = Self { substitute: NEVER, ..Self::MISMATCHES };
    pub const EXCUSES_AND_SUMS: Self = Self { substitute: SIDE, ..Self::MISMATCHES };

    pub fn new(prices: Prices, distances: usize) -> Self {
        let [insert, delete, substitute, swap] = prices.kinds().map(|price| price.map_or(NEVER, |p| p as usize));
        Self { insert, delete, substitute, swap, distances }
    }

    /// The least cost at which a match can change its length.
    pub fn cheapest_shift(self) -> Cost {
        self.insert.min(self.delete) as Cost
    }
}
