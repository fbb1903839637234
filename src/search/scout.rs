//! Looks for enough results for `--top` under small budgets, where a search is many times faster.
//!
//! A ranking can lower its budget only to the cost of the results that it has met, and the good ones may come last. So
//! files are first searched in silence under budgets that double, until one gives enough. Any part of the input will do
//! for that, since only the cost of its last result is used.

use super::selection::Selection;
use super::settings::Search;
use crate::output::{Console, Output};
use crate::pattern::Cost;

/// Above one error in so many symbols, prefilters pass most of a text, and scouting would be as slow as searching.
const SYMBOLS_PER_ERROR: usize = 3;

impl<'a> Search<'a> {
    /// The same search, under the lowest budget that is known to give enough results.
    pub fn scouted(self) -> Self {
        let (settings, query) = (self.settings, self.matcher.query());
        let can_be_read_again =
            |path: &std::path::PathBuf| path.as_os_str() != "-" && (path.is_file() || path.is_dir());
        let is_cheap =
            settings.preprocessor.is_none() && !settings.opening.decompresses && self.matcher.scan_form().is_text();
        if !settings.rules.lowers_budget() || !is_cheap || !settings.paths.iter().all(can_be_read_again) {
            return self;
        }
        let is_small = |budget: &Cost| {
            query.branches.iter().all(|branch| {
                2 * budget <= branch.budget && SYMBOLS_PER_ERROR * *budget as usize <= branch.node.shortest(false)
            })
        };
        // Across lines, a text in which everything matches cannot be cut into chunks, so the budget is never lowered. There
        // scouting goes on, in steps small enough not to reach such a budget.
        let is_never_cut = self.matcher.barrier().is_none()
            && settings.record_start.is_none()
            && query
                .branches
                .iter()
                .any(|branch| SYMBOLS_PER_ERROR * branch.budget as usize > branch.node.shortest(false));
        let is_worth_trying = |budget: &Cost| {
            is_small(budget) || is_never_cut && query.branches.iter().any(|branch| *budget < branch.budget)
        };
        let next = |&budget: &Cost| {
            Some(if is_small(&(2 * budget)) || !is_never_cut { 2 * budget } else { budget + (budget / 6).max(1) })
        };
        for budget in std::iter::successors(Some(2), next).take_while(is_worth_trying) {
            let console = Console::muted();
            let output = Output::new(self.output.style, self.output.query, &console);
            let selection = Selection::scouting(&settings.rules, &output);
            let matcher = self.selection.matcher_within(self.matcher, budget);
            Search { matcher, output: &output, selection: &selection, unopened: &Default::default(), ..self }
                .run_pruned();
            let ceiling = selection.ceiling();
            log::debug!(
                "scouted under a budget of {budget}: {}",
                if ceiling < Cost::MAX { "enough" } else { "too few" }
            );
            if ceiling < Cost::MAX {
                self.selection.lower_ceiling(ceiling);
                return Self { matcher: self.selection.matcher_within(self.matcher, ceiling), ..self };
            }
        }
        self
    }
}
