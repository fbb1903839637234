//! The records around those selected, across the edges of chunks.

use std::collections::VecDeque;
use std::ops::Range;

use super::selection::Selector;
use super::settings::Settings;
use crate::meta::{Findings, Found};
use crate::output::{RecordKind, ShownRecord};
use crate::span::Span;
use crate::text;

/// Where the records of a chunk begin and end.
#[derive(Clone, Copy)]
pub struct RecordBounds<'a> {
    pub text: &'a [u8],
    pub terminator: u8,
    /// Without these, each line is a record.
    pub entry_starts: Option<&'a [usize]>,
}

impl RecordBounds<'_> {
    /// The start of the record that holds this offset.
    pub fn start(self, at: usize) -> usize {
        match self.entry_starts {
            Some(starts) => starts[..starts.partition_point(|&start| start <= at)].last().copied().unwrap_or(0),
            None => text::line_start(self.text, at, self.terminator),
        }
    }

    /// The end of the record that holds this offset, before its terminator.
    #[inline]
    pub fn end(self, at: usize) -> usize {
        let Some(starts) = self.entry_starts else { return text::line_end(self.text, at, self.terminator) };
        match starts.get(starts.partition_point(|&start| start <= at)) {
            Some(next) => next - 1,
            None => self.text.len() - usize::from(self.text.last() == Some(&self.terminator)),
        }
    }

    #[inline]
    pub fn lines_in(self, record: Range<usize>) -> u64 {
        1 + if self.entry_starts.is_some() { bytecount::count(&self.text[record], self.terminator) as u64 } else { 0 }
    }

    /// The start and line number of each record before the one that has these, nearest first.
    fn before(self, start: usize, number: u64) -> impl Iterator<Item = (usize, u64)> {
        let mut place = (start, number);
        std::iter::from_fn(move || {
            let end = place.0.checked_sub(1)?;
            let start = self.start(end);
            place = (start, place.1.wrapping_sub(self.lines_in(start..end)));
            Some(place)
        })
    }
}

/// A chunk with what was found in it.
pub struct Page<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    /// From here on the text is binary.
    pub printable: usize,
    pub bounds: RecordBounds<'a>,
    pub findings: &'a Findings,
    /// Whether lines of context show their spans, as they do when the selection is inverted.
    pub marks_context: bool,
    pub kind: RecordKind<'a>,
}

impl<'a> Page<'a> {
    #[inline]
    pub fn record(&self, range: Range<usize>, number: u64, found: Option<&Found>) -> ShownRecord<'a> {
        ShownRecord {
            is_terminated: range.end < self.text.len(),
            offset: self.offset + range.start as u64,
            text: &self.text[range],
            number,
            cost: found.map_or(0, |found| found.cost),
            spans: found.map_or(&[], |found| self.findings.spans_of(found)),
            alignments: found.map_or(&[], |found| self.findings.alignments_of(found)),
            is_context: false,
            kind: self.kind,
        }
    }

    fn context(&self, start: usize, number: u64) -> ShownRecord<'a> {
        let (range, records) = (start..self.bounds.end(start), &self.findings.records);
        let found = records.get(records.partition_point(|found| found.range.start < start));
        let marked = if self.marks_context { found.filter(|found| found.range == range) } else { None };
        ShownRecord { is_context: true, ..self.record(range, number, marked) }
    }
}

/// A line of an earlier chunk.
struct Kept {
    text: Vec<u8>,
    offset: u64,
    number: u64,
    spans: Vec<Span>,
}

pub struct Context {
    before: usize,
    after: usize,
    kept: VecDeque<Kept>,
    /// How many lines of trailing context are still owed.
    owed: usize,
    /// The offset and number of the line after the last one printed.
    next: (u64, u64),
}

impl Context {
    pub fn new(settings: &Settings, passes_through: bool) -> Self {
        let Settings { before, after, .. } = *settings;
        let (before, after, owed) = if passes_through { (0, usize::MAX, usize::MAX) } else { (before, after, 0) };
        Self { before, after, kept: VecDeque::new(), owed, next: (0, 1) }
    }

    pub fn wants_more(&self) -> bool {
        self.owed > 0
    }

    pub fn end_after_next_line(&mut self) {
        self.owed = self.owed.min(1);
    }

    /// Notes that all that was printed has been dropped.
    pub fn forget(&mut self) {
        (self.owed, self.next) = (0, (0, 1));
    }

    /// Prints what is owed up to `start`, and, if a line with this number is selected there, what leads up to it.
    #[inline]
    pub fn before(&mut self, selector: &mut Selector, page: &Page, start: usize, number: Option<u64>) {
        while self.owed > 0 && self.next.0.max(page.offset) < page.offset + start as u64 {
            let first = self.next.0.saturating_sub(page.offset) as usize;
            let record = page.context(first, self.next.1);
            selector.print(&record);
            let lines = page.bounds.lines_in(first..first + record.text.len());
            self.next = (record.offset + record.text.len() as u64 + 1, record.number.wrapping_add(lines));
            self.owed -= 1;
        }
        if let Some(number) = number
            && self.before > 0
        {
            self.lead_up(selector, page, start, number);
        }
    }

    fn lead_up(&self, selector: &mut Selector, page: &Page, start: usize, number: u64) {
        let printed_until = self.next.0;
        let starts: Vec<(usize, u64)> = page
            .bounds
            .before(start, number)
            .take(self.before)
            .take_while(|&(start, _)| page.offset + start as u64 >= printed_until)
            .collect();
        let from_earlier = self
            .kept
            .iter()
            .rev()
            .take(self.before - starts.len())
            .take_while(|kept| kept.offset >= printed_until)
            .count();
        for Kept { text, offset, number, spans } in self.kept.range(self.kept.len() - from_earlier..) {
            selector.print(&ShownRecord {
                text,
                offset: *offset,
                number: *number,
                spans,
                is_terminated: true,
                is_context: true,
                ..ShownRecord::default()
            });
        }
        for &(start, number) in starts.iter().rev() {
            selector.print(&page.context(start, number));
        }
    }

    /// Notes that a line was selected, and where the next one is.
    #[inline]
    pub fn after(&mut self, offset: u64, number: u64) {
        (self.owed, self.next) = (self.after, (offset, number));
    }

    pub fn end_page(&mut self, selector: &mut Selector, page: &Page, next_number: u64) {
        self.before(selector, page, page.printable, None);
        if page.printable < page.text.len() {
            self.owed = 0;
        }
        let last = Vec::from_iter(page.bounds.before(page.text.len(), next_number).take(self.before));
        for &(start, number) in last.iter().rev() {
            let ShownRecord { text, offset, number, spans, .. } = page.context(start, number);
            self.kept.push_back(Kept { text: text.to_vec(), offset, number, spans: spans.to_vec() });
        }
        self.kept.drain(..self.kept.len().saturating_sub(self.before));
    }
}
