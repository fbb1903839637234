//! What one file gives: counts its selected records, and prints them in the chosen layout.

use std::time::Instant;

use super::lines::Printer;
use super::stats::Stats;
use super::{Layout, Output, Record, SequenceHit, escape, json};
use crate::pattern::Cost;
use crate::span::Span;
use crate::text::decimal::Decimal;

/// A buffer this full is written, if it may be.
const FULL: usize = 1 << 16;

/// A report that holds this much waits for its turn, if it can, and then writes as it goes.
const MOST_HELD: usize = 1 << 20;

pub struct Report<'a> {
    output: &'a Output<'a>,
    name: &'a [u8],
    shows_name: bool,
    buffer: Vec<u8>,
    messages: Vec<Message>,
    /// Blocks until all that comes before this file has been written. Without it, the report is held whole.
    wait_for_turn: Option<&'a (dyn Fn() -> bool + Sync)>,
    is_streaming: bool,
    /// Tells whether the input is still what it was. If not, only `vouched_for` bytes of the buffer are known to be true.
    pub is_intact: Option<Box<dyn Fn() -> bool + Send>>,
    vouched_for: usize,
    has_printed: bool,
    has_written: bool,
    /// Where the last record printed ended.
    printed_until: Option<u64>,
    lowest: Option<Cost>,
    stats: Stats,
    start: Option<Instant>,
    pub binary_offset: Option<u64>,
}

pub(super) enum Message {
    Warning(String),
    Error(String),
    FileError(String),
}

/// A report that waits for its turn to be written.
#[derive(Default)]
pub struct Finished {
    pub(super) text: Vec<u8>,
    /// For `--best`: the lowest cost, and the text to print if another file does better.
    pub(super) lowest: Option<Cost>,
    pub(super) text_if_beaten: Vec<u8>,
    /// Whether the text has the first of the file's records.
    pub(super) opens: bool,
    pub(super) messages: Vec<Message>,
    pub(super) stats: Stats,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    Refused,
    Admitted,
    /// Admitted, and so much better that all that was printed has been dropped.
    AdmittedAlone,
}

impl<'a> Report<'a> {
    pub fn new(
        output: &'a Output,
        name: &'a [u8],
        shows_name: bool,
        wait_for_turn: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Self {
        Self {
            output,
            name,
            shows_name,
            buffer: Vec::new(),
            messages: Vec::new(),
            wait_for_turn: wait_for_turn.filter(|_| !output.style.best),
            is_streaming: false,
            is_intact: None,
            vouched_for: 0,
            has_printed: false,
            has_written: false,
            printed_until: None,
            lowest: None,
            stats: Stats { searches: 1, ..Stats::default() },
            start: output.keeps_stats().then(Instant::now),
            binary_offset: None,
        }
    }

    fn printer(&mut self) -> Printer<'_> {
        let name = (self.shows_name && !self.output.style.headings).then_some(self.name);
        Printer { style: self.output.style, query: self.output.query, name, out: &mut self.buffer }
    }

    /// How many more records can change the output.
    pub fn room(&self) -> u64 {
        let style = self.output.style;
        let stops_at_first =
            matches!(style.layout, Layout::FilesWithMatches | Layout::FilesWithoutMatch | Layout::Quiet)
                && !style.stats;
        match style.max_count.min(if stops_at_first { 1 } else { u64::MAX }) {
            _ if self.output.is_done() => 0,
            1.. if style.best && self.lowest != Some(0) => u64::MAX,
            most => most.saturating_sub(self.stats.matched_lines),
        }
    }

    /// Counts a record as selected, unless `-m` or `--best` leaves it out.
    #[inline]
    pub fn admit(&mut self, cost: Cost) -> Admission {
        let (style, mut admission) = (self.output.style, Admission::Admitted);
        if style.best && self.lowest.is_none_or(|lowest| cost < lowest) {
            self.discard();
            (self.lowest, admission) = (Some(cost), Admission::AdmittedAlone);
        }
        if style.best && self.lowest != Some(cost) || self.stats.matched_lines >= style.max_count {
            return Admission::Refused;
        }
        self.stats.matched_lines += 1;
        admission
    }

    /// Counts records of which nothing else is needed.
    pub fn admit_all(&mut self, count: usize) {
        self.stats.matched_lines = self.output.style.max_count.min(self.stats.matched_lines + count as u64);
    }

    /// Counts spans that are not printed as such.
    pub fn admit_spans(&mut self, count: usize) {
        self.stats.matches += count as u64;
    }

    /// Forgets all that has been selected and not yet written.
    pub fn discard(&mut self) {
        self.buffer.clear();
        self.vouched_for = 0;
        (self.stats.matched_lines, self.stats.matches, self.has_printed, self.printed_until) = (0, 0, false, None);
    }

    pub fn printed_until(&self) -> u64 {
        self.printed_until.unwrap_or(0)
    }

    #[inline]
    fn begin(&mut self) {
        if std::mem::replace(&mut self.has_printed, true) {
            return;
        }
        let name = self.name;
        if self.output.style.layout == Layout::Json {
            json::begin(name, &mut self.buffer);
        } else if self.shows_name && self.output.style.headings {
            self.printer().file_name(name, b'\n');
        }
    }

    /// Prints a record that has been admitted, or one of its context.
    #[inline]
    pub fn record(&mut self, record: &Record) {
        let (style, query) = (self.output.style, self.output.query);
        self.stats.matches += if record.is_context { 0 } else { record.spans.len() as u64 };
        if !style.layout.shows_records() {
            return record.spans.iter().for_each(|span| self.output.note_pattern(span.branch));
        }
        self.begin();
        let previous = self.printed_until.replace(record.offset + record.text.len() as u64 + 1);
        if style.group_separator.is_some() && previous.is_some_and(|end| end != record.offset) {
            self.buffer.extend(self.output.group_separator());
        }
        if style.layout == Layout::Json {
            json::record(self.name, record, style, query, &mut self.buffer);
        } else {
            self.printer().record(record);
        }
        self.write_if_full();
    }

    /// Prints the rows of one match as a group, though empty rows may lie between them.
    pub fn rows<'r>(&mut self, rows: impl Iterator<Item = Record<'r>>) {
        self.stats.matches += 1;
        for (index, row) in rows.enumerate() {
            self.printed_until = if index == 0 { self.printed_until.map(|_| u64::MAX) } else { None };
            self.record(&row);
        }
    }

    /// Prints spans of a sequence that has been admitted. BED rows may come in several calls.
    pub fn sequence(&mut self, header: &Record, hits: &[SequenceHit]) {
        let layout = self.output.style.layout;
        self.stats.matches += hits.iter().filter(|hit| hit.start < hit.end).count() as u64;
        if !layout.shows_records() {
            return hits.iter().for_each(|hit| self.output.note_pattern(hit.branch));
        }
        let hits = Vec::from_iter(hits.iter().filter(|hit| hit.start < hit.end).cloned());
        self.begin();
        match layout {
            Layout::Json => json::sequence(self.name, header, &hits, self.output.query, &mut self.buffer),
            Layout::Bed => hits.iter().for_each(|hit| self.printer().bed_row(header, hit)),
            Layout::Excerpts => {
                self.printer().excerpt_heading(header);
                hits.iter().for_each(|hit| self.printer().excerpt(hit));
            }
            _ => hits.iter().for_each(|hit| self.printer().sequence_span(header, hit)),
        }
        self.write_if_full();
    }

    /// Whether matches of numbers are drawn.
    pub fn draws(&self) -> bool {
        self.output.style.is_terminal && self.output.style.layout == Layout::Records
    }

    pub fn draw(&mut self, values: &[Option<Decimal>], span: &Span) {
        self.printer().sparklines(values, span);
    }

    fn about(&self, line: Option<u64>, message: impl std::fmt::Display) -> String {
        format!("{}{}: {message:#}", escape::name(self.name), line.map(|line| format!(":{line}")).unwrap_or_default())
    }

    pub fn warn(&mut self, message: impl std::fmt::Display) {
        self.messages.push(Message::Warning(self.about(None, message)));
    }

    pub fn error(&mut self, line: impl Into<Option<u64>>, message: impl std::fmt::Display) {
        self.messages.push(Message::Error(self.about(line.into(), message)));
    }

    pub fn file_error(&mut self, message: impl std::fmt::Display) {
        self.messages.push(Message::FileError(self.about(None, message)));
    }

    /// Waits until this file is next, and from then on writes as it goes. False if the search has ended meanwhile.
    pub fn start_streaming(&mut self) -> bool {
        let Some(wait_for_turn) = self.wait_for_turn.take() else { return true };
        self.is_streaming = wait_for_turn();
        self.is_streaming
    }

    #[inline]
    fn write_if_full(&mut self) {
        if self.buffer.len() >= MOST_HELD {
            self.start_streaming();
        }
        if self.buffer.len() >= FULL && self.is_streaming {
            self.write();
        }
    }

    fn drop_doubtful(&mut self) {
        if self.is_intact.as_ref().is_some_and(|is_intact| !is_intact()) {
            self.buffer.truncate(self.vouched_for);
        }
        self.vouched_for = self.buffer.len();
    }

    fn write(&mut self) {
        self.drop_doubtful();
        self.output.write(&self.buffer, self.has_printed && !self.has_written, std::mem::take(&mut self.messages));
        self.has_written = self.has_printed;
        self.stats.bytes_printed += self.buffer.len() as u64;
        self.buffer.clear();
        self.vouched_for = 0;
    }

    /// Notes that a chunk is done. What a live input gave is written at once.
    pub fn end_chunk(&mut self, bytes: usize, is_live: bool) {
        self.stats.bytes_searched += bytes as u64;
        self.output.console.progress.advance(bytes, 0);
        self.drop_doubtful();
        if self.is_streaming {
            self.write();
        }
        if is_live {
            self.output.console.flush();
        }
    }

    /// What stands at the end for a file with these counts.
    fn closing(&self, stats: &Stats, lists_zero: bool) -> Vec<u8> {
        let (style, mut text) = (self.output.style, Vec::new());
        let mut printer = Printer { style, query: self.output.query, name: None, out: &mut text };
        match (style.layout, stats.matched_lines > 0) {
            (Layout::FilesWithMatches, true) | (Layout::FilesWithoutMatch, false) => {
                printer.file_name(self.name, b'\n')
            }
            (Layout::Count | Layout::CountMatches, has_match) if has_match || lists_zero => {
                self.shows_name.then(|| printer.file_name(self.name, b':'));
                let count = if style.layout == Layout::Count {
                    stats.matched_lines
                } else {
                    stats.matches.max(stats.matched_lines)
                };
                text.extend(format!("{count}\n").bytes());
            }
            _ => {}
        }
        text
    }

    /// `lists_zero` asks for a count even if it is zero.
    pub fn finish(mut self, lists_zero: bool) -> Finished {
        self.stats.elapsed = self.start.map(|start| start.elapsed()).unwrap_or_default();
        self.stats.searches_with_match = u64::from(self.stats.matched_lines > 0);
        self.stats.bytes_printed += self.buffer.len() as u64;
        if self.has_printed && self.output.style.layout == Layout::Json {
            json::end(self.name, self.binary_offset, &self.stats, &mut self.buffer);
        }
        self.buffer.append(&mut self.closing(&self.stats, lists_zero));
        let text_if_beaten =
            if self.output.style.best { self.closing(&Stats::default(), lists_zero) } else { Vec::new() };
        let Self { buffer: text, lowest, has_printed, has_written, messages, stats, .. } = self;
        Finished { text, lowest, text_if_beaten, opens: has_printed && !has_written, messages, stats }
    }

    /// For a file that turns out not to be searched: only its messages are kept.
    pub fn abandon(self) -> Finished {
        Finished { messages: self.messages, ..Finished::default() }
    }
}
