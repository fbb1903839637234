//! The matchers for a query under lower budgets, each built when it is first needed.

use std::sync::OnceLock;

use crate::Matcher;
use crate::pattern::Cost;

/// Budgets are rounded up to this many binary digits. More would search a little faster, and plan more often.
const PRECISION: u32 = 4;

pub struct Budgets {
    /// Nothing where the query cannot run under that budget, or has no more to begin with.
    matchers: Vec<OnceLock<Option<Box<Matcher>>>>,
}

impl Budgets {
    pub fn new() -> Self {
        Self { matchers: (0..Cost::BITS << PRECISION).map(|_| OnceLock::new()).collect() }
    }

    /// A matcher that finds all that `widest` does at up to this cost, and perhaps a little more.
    pub fn within<'a>(&'a self, widest: &'a Matcher, cost: Cost) -> &'a Matcher {
        let dropped = (Cost::BITS - cost.leading_zeros()).saturating_sub(PRECISION);
        let (index, budget) =
            ((dropped << PRECISION) as usize + (cost >> dropped) as usize, cost | ((1 << dropped) - 1));
        self.matchers[index].get_or_init(|| widest.within(budget).map(Box::new)).as_deref().unwrap_or(widest)
    }
}
