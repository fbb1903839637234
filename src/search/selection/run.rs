//! The part of selection that spans all files.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::best::{Best, Contender};
use super::rules::{Rules, Which};
use super::which::Sightings;
use crate::output::{Finished, Layout, Output};

/// What one file gave.
#[derive(Default)]
pub struct Selected {
    pub(super) has_records: bool,
    /// What is written as soon as the file is committed.
    pub(super) output: Finished,
    /// The patterns that occur, if they have had to wait for the files before.
    pub(super) patterns: Vec<usize>,
    pub(super) contender: Option<Box<Contender>>,
}

impl Selected {
    /// Roughly the memory that it holds. That is zero only if it prints nothing, so that its place does not matter.
    pub fn size(&self) -> usize {
        self.output.size() + self.contender.as_ref().map_or(0, |_| size_of::<Contender>())
    }
}

pub struct Selection<'a> {
    pub rules: &'a Rules,
    pub(super) output: &'a Output<'a>,
    best: Mutex<Best>,
    sightings: Mutex<Sightings>,
    has_selected: AtomicBool,
    is_done: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Selection<'a> {
    pub fn new(rules: &'a Rules, output: &'a Output<'a>) -> Self {
        let patterns = if rules.which.is_some() { output.query.sources.len() } else { 0 };
        let (best, has_selected, is_done) = Default::default();
        Self { rules, output, best, sightings: Mutex::new(Sightings::new(patterns)), has_selected, is_done }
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

    /// Notes that the pattern with this index occurs.
    pub(super) fn note_pattern(&self, pattern: usize) {
        let mut sightings = lock(&self.sightings);
        if !sightings.note(pattern) {
            return;
        }
        self.is_done.store(sightings.is_complete(), Relaxed);
        if self.rules.which == Some(Which::Present) {
            self.has_selected.store(true, Relaxed);
            self.output.list_pattern(pattern);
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
        if let Some(contender) = selected.contender {
            lock(&self.best).add(*contender);
        }
    }

    /// Prints what had to wait for the end, and tells whether anything was selected.
    pub fn finish(self) -> bool {
        std::mem::take(&mut *lock(&self.best)).into_outputs().for_each(|output| self.output.write(output));
        let mut has_selected = self.has_selected.load(Relaxed);
        if self.rules.which == Some(Which::Absent) {
            let sightings = lock(&self.sightings);
            sightings.absent().for_each(|pattern| self.output.list_pattern(pattern));
            has_selected = !sightings.is_complete();
        }
        self.output.finish();
        has_selected
    }
}
