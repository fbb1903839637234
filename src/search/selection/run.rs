//! The part of selection that spans all files.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::best::{Best, HeldOutput};
use super::budgets::Budgets;
use super::rules::{Rules, Which};
use super::top::{Entrant, Top};
use super::which::Sightings;
use crate::Matcher;
use crate::output::{Finished, Layout, Output};
use crate::pattern::Cost;

/// What one file gave.
#[derive(Default)]
pub struct Selected {
    pub(super) has_records: bool,
    /// What is written as soon as the file is committed.
    pub(super) output: Finished,
    /// The patterns that occur and have not been noted, with their counts.
    pub(super) patterns: Vec<(usize, u64)>,
    pub(super) contender: Option<Box<HeldOutput>>,
    pub(super) entrant: Option<Box<Entrant>>,
}

impl Selected {
    /// Only its messages, and the counts of what was searched.
    pub fn into_account(mut self) -> Self {
        Self { output: self.output.split_off_account(), ..Self::default() }
    }

    /// Roughly the memory that it holds. That is zero only if it prints nothing, so that its place does not matter.
    pub fn size(&self) -> usize {
        self.output.size()
            + size_of_val(&self.patterns[..])
            + self.contender.as_ref().map_or(0, |_| size_of::<HeldOutput>())
            + self.entrant.as_ref().map_or(0, |entrant| entrant.size())
    }
}

pub struct Selection<'a> {
    pub rules: &'a Rules,
    pub(super) output: &'a Output<'a>,
    best: Mutex<Best>,
    top: Mutex<Option<Top>>,
    /// No result above this cost can be among the top.
    ceiling: AtomicU64,
    budgets: OnceLock<Budgets>,
    /// Whether the search is only to find a ceiling, and ends once it has.
    is_scouting: bool,
    sightings: Mutex<Sightings>,
    has_selected: AtomicBool,
    is_done: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Selection<'a> {
    pub fn new(rules: &'a Rules, output: &'a Output<'a>) -> Self {
        let patterns = if rules.which.is_some() { output.query.sources.len() - rules.patterns_of_terms() } else { 0 };
        Self {
            rules,
            output,
            best: Mutex::default(),
            top: Mutex::new(rules.top.as_ref().map(|rule| Top::new(rule.count, output))),
            ceiling: AtomicU64::new(Cost::MAX),
            budgets: OnceLock::new(),
            is_scouting: false,
            sightings: Mutex::new(Sightings::new(patterns)),
            has_selected: AtomicBool::new(false),
            is_done: AtomicBool::new(false),
        }
    }

    /// A selection that is done as soon as it has a ceiling.
    pub fn scouting(rules: &'a Rules, output: &'a Output<'a>) -> Self {
        Self { is_scouting: true, ..Self::new(rules, output) }
    }

    pub fn is_scouting(&self) -> bool {
        self.is_scouting
    }

    /// No result above this cost will be printed.
    pub fn ceiling(&self) -> Cost {
        self.ceiling.load(Relaxed)
    }

    pub fn lower_ceiling(&self, cost: Cost) {
        self.ceiling.fetch_min(cost, Relaxed);
    }

    /// A matcher that gives all the results that `widest` does at up to this cost.
    pub fn matcher_within<'m>(&'m self, widest: &'m Matcher, ceiling: Cost) -> &'m Matcher {
        if ceiling == Cost::MAX || !self.rules.lowers_budget() {
            return widest;
        }
        self.budgets.get_or_init(Budgets::new).within(widest, ceiling)
    }

    /// Runs a walk that commits its files in any order. Where their order matters, it is then that of their paths.
    pub fn by_path(&self, walk: impl FnOnce()) {
        let set = |is_in_walk: bool| {
            if let Some(top) = &mut *lock(&self.top) {
                top.next_turn();
                top.is_in_walk = is_in_walk;
            }
        };
        set(true);
        walk();
        set(false);
    }

    /// Whether nothing that is still unread can change the output.
    pub fn is_done(&self) -> bool {
        self.is_done.load(Relaxed)
    }

    /// Selects a file by its name alone.
    pub fn list_file(&self, name: &[u8]) {
        self.has_selected.store(true, Relaxed);
        self.output.list_file(name);
    }

    /// Notes that the pattern with this index occurs, so many times.
    pub(super) fn note_pattern(&self, (pattern, count): (usize, u64)) {
        let mut sightings = lock(&self.sightings);
        if !sightings.add(pattern, count) || matches!(self.rules.which, Some(Which::Counts(_))) {
            return;
        }
        self.is_done.store(sightings.is_complete(), Relaxed);
        if self.rules.which == Some(Which::Present) {
            self.has_selected.store(true, Relaxed);
            self.output.list_pattern(pattern, None);
            self.output.console.flush();
        }
    }

    /// Takes what a file gave. Files are printed in the order of these calls.
    pub fn commit(&self, selected: Selected) {
        let style = self.output.style;
        self.output.console.progress.advance(0, 1);
        if selected.has_records {
            self.has_selected.store(true, Relaxed);
            self.is_done.fetch_or(style.layout == Layout::Quiet && style.needs_one_record(), Relaxed);
        }
        selected.patterns.into_iter().for_each(|pattern| self.note_pattern(pattern));
        self.output.write(selected.output);
        if let Some(entrant) = selected.entrant
            && let Some(top) = &mut *lock(&self.top)
        {
            top.add(*entrant);
            self.lower_ceiling(top.ceiling());
            self.is_done.fetch_or(self.is_scouting && top.ceiling() < Cost::MAX, Relaxed);
        }
        if let Some(contender) = selected.contender {
            lock(&self.best).add(*contender);
        }
    }

    /// Prints what had to wait for the end, and tells whether anything was selected.
    pub fn finish(self) -> bool {
        std::mem::take(&mut *lock(&self.best)).into_outputs().for_each(|output| self.output.write(output));
        if let Some(top) = lock(&self.top).take() {
            top.print(self.output);
        }
        let mut has_selected = self.has_selected.load(Relaxed);
        let sightings = lock(&self.sightings);
        for (pattern, &count) in sightings.counts.iter().enumerate() {
            match self.rules.which {
                Some(Which::Absent) if count == 0 => self.output.list_pattern(pattern, None),
                Some(Which::Counts(_)) => self.output.list_pattern(pattern, Some(count)),
                _ => {}
            }
        }
        match self.rules.which {
            Some(Which::Absent) => has_selected = !sightings.is_complete(),
            // Two patterns together may select a pair that neither does alone.
            Some(_) => has_selected = sightings.counts.iter().any(|&count| count > 0),
            None => {}
        }
        self.output.finish();
        has_selected
    }
}
