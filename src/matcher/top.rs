//! The closest of many texts, found by iterative deepening: low budgets are far quicker to search under.

use std::collections::BTreeMap;

use super::{Match, Matcher, Matches};
use crate::meta::Findings;
use crate::pattern::{Budget, Cost, Distance, Options, Prices, Query};

/// On short texts, a pass under a lower budget is hardly quicker. `bench/python` set it.
const FIRST_BUDGET: Cost = 2;

impl Matcher {
    /// The `count` texts with the cheapest matches, each with its index and what [`find`](Self::find) gives for it.
    /// The cheapest come first, and of equals the earliest.
    ///
    /// This needs no budget. Without one, it allows one edit less than a pattern has characters. Patterns
    /// that can take no budget, such as those with atomic groups, are searched for exactly.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().build(["planet"])?;
    /// let top = matcher.top(&["plan", "zzz", "a planet", "plant"], 2);
    /// assert_eq!(Vec::from_iter(top.iter().map(|(index, found)| (*index, found.cost()))), [(2, 0), (3, 1)]);
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn top(&self, texts: &[impl AsRef<[u8]>], count: usize) -> Vec<(usize, Match<'_>)> {
        let lenient = self.with_any_edits();
        let widest = lenient.as_ref().unwrap_or(self);
        widest.expect(texts.iter().map(|text| text.as_ref().len()).sum());
        let highest = widest.query().branches.iter().map(|branch| branch.budget).max().unwrap_or(0);
        let mut budget = FIRST_BUDGET;
        loop {
            let best = self.top_within(widest, budget, texts, count);
            if best.len() == count || budget >= highest {
                return best;
            }
            budget = 2 * budget + 1;
        }
    }

    /// The matcher that stands in for one without a budget. Nothing if it has one, or its patterns cannot take any.
    fn with_any_edits(&self) -> Option<Self> {
        let Query { sources, options, .. } = self.query();
        if options.distance.budget.is_some() {
            return None;
        }
        let distance = Distance::of_errors(Some((Budget::AllButOne, Prices::EDITS)), None, false);
        let query = Query::new(sources.clone(), Options { distance, ..options.clone() }).ok()?;
        Self::from_query(query, self.strategy.info.config).ok()
    }

    /// One pass over the texts, under a budget that falls once there are enough results.
    fn top_within(
        &self,
        widest: &Self,
        budget: Cost,
        texts: &[impl AsRef<[u8]>],
        count: usize,
    ) -> Vec<(usize, Match<'_>)> {
        let (mut best, mut budget, mut narrowed) = (BTreeMap::new(), budget, widest.within(budget));
        let cheapest = |findings: Findings| Matches::new(self.query(), findings).min_by_key(Match::cost);
        for (index, text) in texts.iter().enumerate() {
            let Some(found) = cheapest(narrowed.as_ref().unwrap_or(widest).search(text.as_ref(), self.needs)) else {
                continue;
            };
            best.insert((found.cost(), index), found);
            if best.len() > count {
                best.pop_last();
            }
            // A later text has to be cheaper than the last result to take its place.
            match best.keys().next_back().map(|(worst, _)| worst.checked_sub(1)) {
                _ if best.len() < count => {}
                Some(Some(lower)) if lower < budget => (budget, narrowed) = (lower, widest.within(lower)),
                Some(Some(_)) => {}
                _ => break,
            }
        }
        best.into_iter().map(|((_, index), found)| (index, found)).collect()
    }
}
