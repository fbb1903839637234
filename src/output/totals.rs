//! The output of the whole search: finished reports, lists of names, and the totals.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::console::Console;
use super::outlet::{self, Finished, Outlet, WaitForTurn};
use super::palette::Ink;
use super::printer::Printer;
use super::sinks::{self, Sink};
use super::stats::Stats;
use super::style::Style;
use crate::pattern::Query;

pub struct Output<'a> {
    pub style: &'a Style,
    pub query: &'a Query,
    pub console: &'a Console,
    pub(super) sink: &'a dyn Sink,
    totals: Mutex<Stats>,
    start: Instant,
}

impl<'a> Output<'a> {
    pub fn new(style: &'a Style, query: &'a Query, console: &'a Console) -> Self {
        Self { style, query, console, sink: sinks::for_style(style), totals: Mutex::default(), start: Instant::now() }
    }

    pub(super) fn printer<'p>(&self, name: &'p [u8], shows_name: bool, turn: Option<WaitForTurn<'p>>) -> Printer<'p>
    where
        'a: 'p,
    {
        Printer::new(self.style, self.query, name, shows_name, Outlet::new(self.console, self.style, turn))
    }

    pub fn write(&self, Finished { text, opens, messages, stats }: Finished) {
        outlet::write(self.console, self.style, &text, opens, messages);
        if self.style.shows_stats() {
            *self.totals.lock().unwrap_or_else(PoisonError::into_inner) += stats;
        }
    }

    /// Prints the name of a file on a row of its own.
    pub fn list_file(&self, name: &[u8]) {
        let mut printer = self.printer(name, true, None);
        printer.name_row();
        self.list(&printer.out);
    }

    /// Prints the pattern with this index, or its name, on a row of its own, after any count.
    pub fn list_pattern(&self, pattern: usize, count: Option<u64>) {
        let mut printer = self.printer(&[], false, None);
        if let Some(count) = count {
            printer.out.extend(format!("{count}:").bytes());
        }
        printer.text(&Ink::default(), self.query.sources[pattern].label().as_bytes());
        printer.out.push(b'\n');
        self.list(&printer.out);
    }

    fn list(&self, row: &[u8]) {
        if !self.style.is_quiet {
            self.console.write(&[], row);
        }
    }

    /// Closes any files, and prints the totals if they are asked for.
    pub fn finish(&self) {
        self.console.close_files();
        if self.style.shows_stats() {
            let totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
            self.console.write(&[], self.sink.totals(&totals, self.start.elapsed()).as_bytes());
            if let Some(files) = &self.console.files {
                self.console.write(&[], files.summary().as_bytes());
            }
        }
    }
}
