//! Prints records as grep does.

use std::ops::Range;

use regex_automata::util::interpolate;

use super::palette::Ink;
use super::{Layout, Record, Style, escape};
use crate::pattern::{Cost, Query, Slot};
use crate::span::Span;

pub struct Printer<'a> {
    pub style: &'a Style,
    pub query: &'a Query,
    /// The name that starts each line, if any does.
    pub name: Option<&'a [u8]>,
    pub out: &'a mut Vec<u8>,
}

impl Printer<'_> {
    #[inline]
    pub fn record(&mut self, record: &Record) {
        match self.style.layout {
            Layout::OnlyMatching if record.is_context && self.style.passes_through => self.whole(record, None, 0),
            Layout::OnlyMatching if self.prints_bare_text() => {
                for span in record.spans.iter().filter(|span| span.start < span.end) {
                    self.out.extend_from_slice(record.text_of(span));
                    self.end_record();
                }
            }
            Layout::OnlyMatching => (0..record.spans.len()).for_each(|index| self.only_span(record, index)),
            Layout::Vimgrep if !record.spans.is_empty() => {
                record.spans.iter().for_each(|span| self.whole(record, Some(span), span.cost))
            }
            _ => self.whole(record, record.spans.first(), record.cost),
        }
    }

    #[inline]
    fn whole(&mut self, record: &Record, span: Option<&Span>, cost: Cost) {
        let column = span.map_or(0, |span| span.start);
        self.prefix(
            record,
            column,
            record.offset + if self.style.layout == Layout::Vimgrep { column as u64 } else { 0 },
            cost,
        );
        if self.style.max_columns.is_some_and(|most| record.text.len() > most) {
            self.omission(record);
        } else if self.alters_text() {
            self.marked(record);
        } else {
            self.out.extend_from_slice(record.text);
        }
        self.end_record();
    }

    fn only_span(&mut self, record: &Record, index: usize) {
        let span = record.spans[index];
        // Across lines, a span may have nothing on this one but its ending.
        if span.start == span.end {
            return;
        }
        let mut place = *record;
        let mut column = span.start;
        if self.query.options.multiline {
            place.number += bytecount::count(&record.text[..span.start], self.style.terminator) as u64;
            column -= crate::text::line_start(record.text, span.start, self.style.terminator);
        }
        self.prefix(&place, column, record.offset + span.start as u64, span.cost);
        if self.style.max_columns.is_some_and(|most| span.range().len() > most) {
            self.omission(record);
        } else if self.alters_text() {
            self.span(record, index, span.start);
        } else {
            self.out.extend_from_slice(record.text_of(&span));
        }
        self.end_record();
    }

    /// Whether a span is printed with nothing before it, and as it is. There may be one for each symbol.
    fn prints_bare_text(&self) -> bool {
        let Style { line_numbers, columns, byte_offsets, costs, max_columns, .. } = *self.style;
        let has_prefix = self.name.is_some() || line_numbers || columns || byte_offsets || costs;
        !has_prefix && max_columns.is_none() && !self.alters_text()
    }

    #[inline]
    fn alters_text(&self) -> bool {
        self.style.palette.is_coloured() || self.style.replacement.is_some() || self.style.is_terminal
    }

    fn omission(&mut self, record: &Record) {
        self.out.extend_from_slice(if record.is_context {
            b"[Omitted long context line]"
        } else {
            b"[Omitted long matching line]"
        });
    }

    #[inline]
    pub fn end_record(&mut self) {
        self.out.push(self.style.terminator);
    }

    #[inline]
    pub fn prefix(&mut self, record: &Record, column: usize, offset: u64, cost: Cost) {
        let (style, separator) = (self.style, if record.is_context { b'-' } else { b':' });
        if let Some(name) = self.name {
            self.file_name(name, separator);
        }
        if style.line_numbers {
            self.field(itoa::Buffer::new().format(record.number), separator);
        }
        if style.columns && !record.is_context {
            self.field(itoa::Buffer::new().format(column + 1), separator);
        }
        if style.byte_offsets {
            self.field(itoa::Buffer::new().format(offset), separator);
        }
        if style.costs && !record.is_context {
            style.palette.number.paint(self.out, |out| self.query.show_cost(cost).write(out));
            style.palette.separator.paint(self.out, |out| out.push(separator));
        }
    }

    #[inline(always)]
    pub fn field(&mut self, text: &str, separator: u8) {
        self.style.palette.number.paint(self.out, |out| out.extend_from_slice(text.as_bytes()));
        self.style.palette.separator.paint(self.out, |out| out.push(separator));
    }

    /// The name, and after it `end`, unless a NUL was asked for.
    pub fn file_name(&mut self, name: &[u8], end: u8) {
        self.text(&self.style.palette.name, name);
        match end {
            _ if self.style.null_after_name => self.out.push(0),
            b'\n' => self.out.push(end),
            _ => self.style.palette.separator.paint(self.out, |out| out.push(end)),
        }
    }

    pub fn text(&mut self, ink: &Ink, text: &[u8]) {
        if !text.is_empty() {
            ink.paint(self.out, |out| {
                if self.style.is_terminal { escape::for_terminal(text, out) } else { out.extend_from_slice(text) }
            });
        }
    }

    /// A part of a record, whose own line breaks a terminal may show.
    fn content(&mut self, ink: &Ink, text: &[u8]) {
        if !self.style.is_terminal
            || !self.query.options.multiline && !self.query.options.in_sequences && self.style.terminator == b'\n'
        {
            return self.text(ink, text);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let bare = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
            self.text(ink, bare.unwrap_or(line));
            self.out.extend(bare.map(|_| b'\n'));
        }
    }

    fn marked(&mut self, record: &Record) {
        let mut order: Vec<usize> = (0..record.spans.len()).collect();
        order.sort_by_key(|&index| record.spans[index].start);
        let mut printed = 0;
        for index in order {
            let span = record.spans[index];
            if span.end > printed || span.start == span.end {
                self.content(&Ink::default(), &record.text[printed..span.start.max(printed)]);
                self.span(record, index, span.start.max(printed));
                printed = span.end;
            }
        }
        let rest = record.text.get(printed..).unwrap_or_default();
        self.content(&Ink::default(), rest.strip_suffix(b"\r").filter(|_| self.style.is_terminal).unwrap_or(rest));
    }

    /// One span from `start` on, or its replacement.
    fn span(&mut self, record: &Record, index: usize, start: usize) {
        if let Some(template) = &self.style.replacement {
            return self.content(&self.style.palette.matched, &replacement(template, record, index, self.query));
        }
        let wrong = record.alignments.get(index).map_or(&[][..], |alignment| &alignment.wrong);
        self.highlight(record.text, start..record.spans[index].end, wrong);
    }

    pub fn highlight(&mut self, text: &[u8], range: Range<usize>, wrong: &[Range<usize>]) {
        let (palette, end) = (&self.style.palette, range.end.min(text.len()));
        let mut printed = range.start.min(end);
        for wrong in wrong {
            let [first, last] = [wrong.start, wrong.end].map(|at| at.clamp(printed, end));
            self.content(&palette.matched, &text[printed..first]);
            self.content(&palette.wrong, &text[first..last]);
            printed = last;
        }
        self.content(&palette.matched, &text[printed..end]);
    }
}

/// The template with `$0`, `$1` and `$name` filled in for one span.
pub fn replacement(template: &[u8], record: &Record, index: usize, query: &Query) -> Vec<u8> {
    // Names get indices above those of the numbered groups.
    const NAMES: usize = 1 << 30;
    let (span, mut text) = (record.spans[index], Vec::new());
    let captures = record.alignments.get(index).map_or(&[][..], |alignment| &alignment.captures);
    let append = |group: usize, text: &mut Vec<u8>| {
        let slot = if group < NAMES { Slot::Number(group as u32) } else { Slot::Name((group - NAMES) as u32) };
        let range = if group == 0 {
            Some(span.range())
        } else {
            captures.iter().find(|capture| capture.0 == slot).map(|capture| capture.1.clone())
        };
        text.extend(
            range.and_then(|range| record.text.get(range.start..range.end.min(record.text.len()))).unwrap_or_default(),
        );
    };
    let names = &query.branches[span.branch as usize].group_names;
    interpolate::bytes(template, append, |name| Some(NAMES + names.iter().position(|known| known == name)?), &mut text);
    text
}
