//! The scale at which a query compares numbers.

use super::decimal::{Decimal, Value};
use crate::error::{Error, ErrorKind};

/// The digits that a sum of differences may have, and those of a value.
const COST_DIGITS: i32 = 18;
const VALUE_DIGITS: i32 = 36;

/// Digits kept free for a series that lies far above a transposed pattern.
const HEADROOM: i32 = 16;

/// The fewest digits by which a sum that has no bound may exceed the pattern's largest number.
const SUM_HEADROOM: i32 = 4;

/// How the numbers of the patterns and the text become integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Times ten to this power.
    Fixed(i32),
    /// Only their order is kept.
    Order,
    /// Each keeps an exponent of its own, since the sizes in the text owe nothing to those in the pattern.
    Floating,
}

impl Scale {
    /// The finest scale at which `numbers` fit a value and `largest_sum` fits a cost.
    pub fn fitting(numbers: &[Decimal], largest_sum: Option<i32>) -> Result<Self, Error> {
        // One place beyond the query's own shows whether a longer number lies above or below.
        let needed = numbers.iter().filter_map(|number| number.places()).max().unwrap_or(0) + 1;
        let for_values = VALUE_DIGITS - numbers.iter().filter_map(|number| number.magnitude()).max().unwrap_or(0);
        let for_costs = largest_sum.map_or(i32::MAX, |magnitude| COST_DIGITS - magnitude);
        if needed > for_values.min(for_costs) {
            let message = format!(
                "these numbers cannot be compared exactly: from the last decimal place used, the limit is {} digits \
             for the pattern and {} for a sum of differences",
                VALUE_DIGITS - 1,
                COST_DIGITS - 1
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(Self::Fixed((for_values - HEADROOM).min(for_costs).min(needed.max(0) + 15).max(needed)))
    }

    /// A scale for sums that have no bound. The digits of a cost that `numbers` leave free are shared between larger sums
    /// and finer values. If too few are free, the numbers are rounded.
    pub fn for_any_sum(numbers: &[Decimal]) -> Self {
        let magnitude = numbers.iter().filter_map(|number| number.magnitude()).max().unwrap_or(0);
        let places = numbers.iter().filter_map(|number| number.places()).max().unwrap_or(0).max(0);
        let free = COST_DIGITS - magnitude - places;
        Self::Fixed(COST_DIGITS - magnitude - (free - free / 2).max(SUM_HEADROOM))
    }

    #[inline(always)]
    pub fn value(self, number: Decimal) -> Value {
        match self {
            Self::Fixed(scale) => number.fixed(scale),
            Self::Order => number.order_key(),
            Self::Floating => number.pack(),
        }
    }
}
