//! What holds across all files: the order of their reports, `--best`, `--which` and the totals.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::lines::Printer;
use super::palette::Ink;
use super::report::Message;
use super::stats::Stats;
use super::{Console, Finished, Layout, Style, json};
use crate::pattern::{Cost, Query};

pub struct Output<'a> {
    pub style: &'a Style,
    pub query: &'a Query,
    pub console: &'a Console,
    tally: Mutex<Tally>,
    has_selected: AtomicBool,
    is_done: AtomicBool,
    start: Instant,
}

#[derive(Default)]
struct Tally {
    stats: Stats,
    /// For `--best`, every report that prints anything, until the lowest cost of all is known.
    held: Vec<Finished>,
    lowest: Option<Cost>,
    /// For `--which`.
    seen: Vec<bool>,
    seen_count: usize,
}

impl<'a> Output<'a> {
    pub fn new(style: &'a Style, query: &'a Query, console: &'a Console) -> Self {
        let (tally, has_selected, is_done) = Default::default();
        Self { style, query, console, tally, has_selected, is_done, start: Instant::now() }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether nothing that is still unread can change the output.
    pub fn is_done(&self) -> bool {
        self.is_done.load(Relaxed)
    }

    pub fn keeps_stats(&self) -> bool {
        self.style.stats || self.style.layout == Layout::Json
    }

    pub(super) fn group_separator(&self) -> Vec<u8> {
        let (Some(separator), mut line) = (&self.style.group_separator, Vec::new()) else { return Vec::new() };
        self.style.palette.separator.paint(&mut line, |line| line.extend_from_slice(separator));
        line.push(b'\n');
        line
    }

    /// Writes part of a file's report. The part that `opens` its records is set off from the file before. As in grep,
    /// that holds even if `-o` leaves nothing of them.
    pub(super) fn write(&self, text: &[u8], opens: bool, messages: Vec<Message>) {
        if opens {
            self.console.write(&if self.style.headings { b"\n".to_vec() } else { self.group_separator() }, text);
        } else if !text.is_empty() {
            self.console.write(&[], text);
        }
        for message in messages {
            match message {
                Message::Warning(message) => self.console.warn(message),
                Message::Error(message) => self.console.error(message),
                Message::FileError(message) => self.console.file_error(message),
            }
        }
    }

    pub fn commit(&self, mut report: Finished) {
        self.console.progress.advance(0, 1);
        if report.stats.matched_lines > 0 {
            self.has_selected.store(true, Relaxed);
            self.is_done.fetch_or(self.style.layout == Layout::Quiet && !self.style.stats, Relaxed);
        }
        if !self.style.best {
            self.write(&report.text, report.opens, report.messages);
            if self.keeps_stats() {
                self.tally().stats += report.stats;
            }
            return;
        }
        self.write(&[], false, std::mem::take(&mut report.messages));
        let mut tally = self.tally();
        let lowest = tally.lowest.into_iter().chain(report.lowest).min();
        let first_beaten = if std::mem::replace(&mut tally.lowest, lowest) == lowest { tally.held.len() } else { 0 };
        tally.held.push(report);
        for beaten in
            tally.held[first_beaten..].iter_mut().filter(|held| held.lowest.is_some() && held.lowest != lowest)
        {
            (beaten.text, beaten.lowest, beaten.opens) = (std::mem::take(&mut beaten.text_if_beaten), None, false);
            beaten.stats =
                Stats { searches_with_match: 0, bytes_printed: 0, matched_lines: 0, matches: 0, ..beaten.stats };
        }
    }

    /// One line with a pattern, or a path.
    pub fn list(&self, name: &[u8], is_path: bool) {
        let mut line = Vec::new();
        let mut printer = Printer { style: self.style, query: self.query, name: None, out: &mut line };
        if is_path {
            printer.file_name(name, b'\n');
        } else {
            printer.text(&Ink::default(), name);
            line.push(b'\n');
        }
        self.has_selected.store(true, Relaxed);
        self.console.write(&[], if self.style.is_quiet { &[] } else { &line });
    }

    pub(super) fn note_pattern(&self, branch: u32) {
        let Layout::Which { invert } = self.style.layout else { return };
        let (mut tally, pattern) = (self.tally(), self.query.branches[branch as usize].pattern);
        tally.seen.resize(self.query.sources.len(), false);
        if !std::mem::replace(&mut tally.seen[pattern], true) {
            tally.seen_count += 1;
            self.is_done.store(tally.seen_count == tally.seen.len(), Relaxed);
            if !invert {
                self.list(self.query.sources[pattern].label().as_bytes(), false);
                self.console.flush();
            }
        }
    }

    /// Writes what had to wait for the end, and tells whether anything was selected.
    pub fn finish(self) -> bool {
        let mut tally = std::mem::take(&mut *self.tally());
        for report in tally.held {
            self.write(&report.text, report.opens, Vec::new());
            tally.stats += report.stats;
        }
        if self.style.layout == (Layout::Which { invert: true }) {
            self.has_selected.store(false, Relaxed);
            let unseen =
                self.query.sources.iter().enumerate().filter(|(index, _)| tally.seen.get(*index) != Some(&true));
            unseen.for_each(|(_, source)| self.list(source.label().as_bytes(), false));
        }
        if self.keeps_stats() {
            let total = self.start.elapsed();
            let summary = if self.style.layout == Layout::Json {
                json::summary(&tally.stats, total)
            } else {
                tally.stats.summary(total)
            };
            self.console.write(&[], summary.as_bytes());
        }
        self.has_selected.load(Relaxed)
    }
}
