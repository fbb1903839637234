//! One file's output: its records in the chosen format, its counts, and the messages about it.

use std::fmt::Display;
use std::time::Instant;

use super::escape;
use super::outlet::{Diagnostic, Finished, WaitForTurn};
use super::printer::Printer;
use super::record::ShownRecord;
use super::sinks::Ending;
use super::stats::Stats;
use super::totals::Output;
use super::warning::Warning;

pub struct Report<'a> {
    output: &'a Output<'a>,
    printer: Printer<'a>,
    has_begun: bool,
    has_failed: bool,
    stats: Stats,
    start: Option<Instant>,
    pub binary_offset: Option<u64>,
}

impl<'a> Report<'a> {
    /// Without `wait_for_turn`, the report is held whole until it is finished.
    pub fn new(output: &'a Output, name: &'a [u8], shows_name: bool, wait_for_turn: Option<WaitForTurn<'a>>) -> Self {
        Self {
            output,
            printer: output.printer(name, shows_name, wait_for_turn),
            has_begun: false,
            has_failed: false,
            stats: Stats { searches: 1, ..Stats::default() },
            start: output.style.shows_stats().then(Instant::now),
            binary_offset: None,
        }
    }

    /// Notes the size of the input, if it is known, for the sake of aligned numbers.
    pub fn align_for(&mut self, size: Option<u64>) {
        self.printer.align_for(size);
    }

    /// Counts selected records, whether or not they are then printed.
    #[inline]
    pub fn count(&mut self, records: u64) {
        self.stats.records += records;
        self.stats.matched_lines += records;
    }

    /// Prints a record that has been counted, or a line of context. A long sequence may come in several calls, each with
    /// some of its spans.
    #[inline]
    pub fn print(&mut self, record: &ShownRecord) {
        if !record.is_context {
            self.stats.matches += (record.spans.len() + record.strand_spans().len()) as u64;
            if self.output.query.options.multiline {
                self.stats.matched_lines += bytecount::count(record.text, self.output.style.terminator) as u64;
            }
        }
        if self.output.style.is_quiet {
            return;
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            self.output.sink.begin(&mut self.printer);
        }
        let Output { sink, style, .. } = *self.output;
        match &style.routes {
            Some(routes) => self.printer.framed(routes.route_of(record), |printer| sink.record(printer, record)),
            None => sink.record(&mut self.printer, record),
        }
    }

    /// Forgets the counts, and all that has not been written.
    pub fn discard(&mut self) {
        self.printer.discard();
        (self.stats, self.has_begun) = (self.stats.split_off_effort(), false);
    }

    fn about(&self, line: Option<u64>, message: impl Display) -> String {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}: {message:#}", escape::name(self.printer.name))
    }

    pub fn note(&mut self, message: impl Display) {
        self.printer.outlet.messages.push(Diagnostic::Note(self.about(None, message)));
    }

    pub fn warn(&mut self, warning: Warning) {
        self.printer.outlet.messages.push(Diagnostic::Warning(self.printer.name.to_vec(), warning));
    }

    pub fn error(&mut self, line: impl Into<Option<u64>>, message: impl Display) {
        self.printer.outlet.messages.push(Diagnostic::Error(self.about(line.into(), message)));
    }

    pub fn file_error(&mut self, message: impl Display) {
        self.has_failed = true;
        self.printer.outlet.messages.push(Diagnostic::FileError(self.about(None, message)));
    }

    /// Waits until this file is next, and from then on writes as it goes. False if it is not to be written.
    pub fn start_streaming(&mut self) -> bool {
        self.printer.outlet.start_streaming()
    }

    /// Whether its turn will never come, so that there is no point in going on.
    pub fn is_refused(&self) -> bool {
        self.printer.outlet.is_refused()
    }

    /// Whether it has had an error in reading.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Whether some of it has been written, and so cannot be taken back.
    pub fn has_written(&self) -> bool {
        self.printer.outlet.bytes_written > 0
    }

    pub fn is_streaming(&self) -> bool {
        self.printer.outlet.is_streaming()
    }

    /// Sets the test of whether the input is still what it was. What was printed since it last passed is dropped if not.
    pub fn watch(&mut self, is_intact: Option<Box<dyn Fn() -> bool + Send>>) {
        self.printer.outlet.is_intact = is_intact;
    }

    pub fn is_input_intact(&self) -> bool {
        self.printer.outlet.is_input_intact()
    }

    /// Counts bytes that have no match, as an index has shown without their being read.
    pub fn rule_out(&mut self, bytes: u64) {
        self.stats.bytes_searched += bytes;
        self.stats.bytes_ruled_out += bytes;
    }

    /// Notes that a chunk is done. What a live input gave is written at once.
    pub fn end_chunk(&mut self, bytes: usize, is_live: bool) {
        self.stats.bytes_searched += bytes as u64;
        self.output.console.progress.advance(bytes, 0);
        self.printer.outlet.settle(&mut self.printer.out);
        if is_live {
            self.output.console.flush();
        }
    }

    /// `lists_zero` asks for a count even if it is zero.
    pub fn finish(self, lists_zero: bool) -> Finished {
        let Self { output, mut printer, has_begun, mut stats, start, binary_offset, .. } = self;
        stats.elapsed = start.map(|start| start.elapsed()).unwrap_or_default();
        stats.searches_with_match = u64::from(stats.records > 0);
        stats.bytes_printed = (printer.outlet.bytes_written + printer.out.len() as u64).saturating_sub(printer.framing);
        output.sink.end(&mut printer, &Ending { stats, has_begun, binary_offset, lists_zero });
        Finished { text: printer.out, opens: printer.outlet.opens, messages: printer.outlet.messages, stats }
    }

    /// For a file that turns out not to be searched: only its messages are kept.
    pub fn abandon(self) -> Finished {
        Finished { messages: self.printer.outlet.messages, ..Finished::default() }
    }
}
