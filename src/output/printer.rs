//! The pieces from which sinks build their rows: groups, and text that is coloured and safe for a terminal.

use std::cell::OnceCell;
use std::ops::Range;

use regex_automata::util::interpolate;

use super::escape;
use super::files::frame;
use super::outlet::Outlet;
use super::palette::Ink;
use super::record::ShownRecord;
use super::style::Style;
use crate::pattern::{Edit, PatternText, Query, Slot};
use crate::span::{Alignment, Span};

/// Prints for one file.
pub struct Printer<'a> {
    pub style: &'a Style,
    pub query: &'a Query,
    pub name: &'a [u8],
    pub shows_name: bool,
    /// Where links lead, found when the first is printed.
    pub link_target: OnceCell<Option<Vec<u8>>>,
    /// Numbers are padded to this many digits.
    pub number_width: usize,
    pub out: Vec<u8>,
    pub outlet: Outlet<'a>,
    /// The offset of the record that would continue the last group, once there is a group.
    group_end: Option<u64>,
    /// How many of the bytes printed are the heads of frames, which reach no file.
    pub framing: u64,
}

impl<'a> Printer<'a> {
    pub fn new(style: &'a Style, query: &'a Query, name: &'a [u8], shows_name: bool, outlet: Outlet<'a>) -> Self {
        Self {
            style,
            query,
            name,
            shows_name,
            link_target: OnceCell::new(),
            number_width: 0,
            out: Vec::new(),
            outlet,
            group_end: None,
            framing: 0,
        }
    }

    /// Forgets what has not been written.
    pub fn discard(&mut self) {
        self.outlet.discard(&mut self.out);
        (self.group_end, self.framing) = (None, 0);
    }

    /// The pattern that a span matches.
    pub fn source(&self, span: &Span) -> &'a PatternText {
        &self.query.sources[self.query.branches[span.branch as usize].pattern]
    }

    /// Ends a row of output. The buffer is written only here, and so only in whole rows.
    #[inline]
    pub fn end_row(&mut self, terminator: u8) {
        self.out.push(terminator);
        self.outlet.write_if_full(&mut self.out);
    }

    /// Prints one record for the file of a route.
    #[inline]
    pub fn framed(&mut self, route: usize, print: impl FnOnce(&mut Self)) {
        let start = frame::open(&mut self.out, route);
        self.framing += frame::HEAD as u64;
        self.outlet.is_in_frame = true;
        print(self);
        self.outlet.is_in_frame = false;
        frame::close(&mut self.out, start);
        self.outlet.write_if_full(&mut self.out);
    }

    /// Sets what follows off from the group before, if there is one.
    pub fn start_group(&mut self) {
        if self.group_end.replace(u64::MAX).is_some() {
            self.out.extend(self.style.group_break());
        }
    }

    /// Starts a group with this record, unless it lies right after the last one.
    #[inline]
    pub fn break_unless_next(&mut self, record: &ShownRecord) {
        if self.style.group_separator.is_some() {
            if self.group_end != Some(record.offset) {
                self.start_group();
            }
            self.group_end = Some(record.offset + record.text.len() as u64 + 1);
        }
    }

    /// Any text of the user's. On a terminal its control characters are escaped, line breaks too.
    pub fn text(&mut self, ink: &Ink, text: &[u8]) {
        if !text.is_empty() {
            ink.paint(&mut self.out, |out| {
                if self.style.is_terminal { escape::for_terminal(text, out) } else { out.extend_from_slice(text) }
            });
        }
    }

    /// A part of a record, whose own line breaks a terminal shows as such.
    pub fn content(&mut self, ink: &Ink, text: &[u8]) {
        let options = &self.query.options;
        let may_have_lines = options.multiline || options.in_sequences || self.style.terminator != b'\n';
        if !self.style.is_terminal || !may_have_lines {
            return self.text(ink, text);
        }
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            let bare = line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n"));
            self.text(ink, bare.unwrap_or(line));
            self.out.extend(bare.map(|_| b'\n'));
        }
    }

    /// A range of the text in the ink of a match, and its wrong symbols in theirs.
    pub fn highlight(&mut self, ink: &Ink, text: &[u8], range: Range<usize>, alignment: Option<&Alignment>) {
        let (palette, end) = (&self.style.palette, range.end.min(text.len()));
        let (mut printed, mut is_after_gap) = (range.start.min(end), false);
        for (edit, place) in alignment.iter().flat_map(|alignment| &alignment.errors) {
            // Into a pipe, a match keeps the one colour that grep gives it.
            let is_gap = *edit == Edit::Deletion;
            if is_gap && !self.style.is_terminal {
                continue;
            }
            let [first, last] = [place.start, place.end].map(|at| at.clamp(printed, end));
            self.between_errors(ink, &text[printed..first], is_after_gap, is_gap);
            self.content(&palette.wrong, &text[first..last]);
            (printed, is_after_gap) = (last, is_gap);
        }
        self.between_errors(ink, &text[printed..end], is_after_gap, false);
    }

    /// Symbols that match. One that stands beside the place of a missing symbol is underlined.
    fn between_errors(&mut self, ink: &Ink, text: &[u8], is_after_gap: bool, is_before_gap: bool) {
        if !is_after_gap && !is_before_gap {
            return self.content(ink, text);
        }
        let starts = || crate::text::chars(text).map(|(start, _)| start);
        let first_end = if is_after_gap { starts().nth(1).unwrap_or(text.len()) } else { 0 };
        let last_start = if is_before_gap { starts().last().unwrap_or(0).max(first_end) } else { text.len() };
        let underlined = ink.with(&self.style.palette.missing);
        self.content(&underlined, &text[..first_end]);
        self.content(ink, &text[first_end..last_start]);
        self.content(&underlined, &text[last_start..]);
    }

    /// What `--replace` puts in place of a span, with `$0`, `$1` and `$name` filled in.
    pub fn replacement(&self, record: &ShownRecord, index: usize) -> Option<Vec<u8>> {
        // Names get indices above those of the numbered groups.
        const NAMES: usize = 1 << 30;
        let template = self.style.replacement.as_ref()?;
        let (span, mut text) = (record.spans[index], Vec::new());
        let append = |group: usize, text: &mut Vec<u8>| {
            let slot = if group < NAMES { Slot::Number(group as u32) } else { Slot::Name((group - NAMES) as u32) };
            let range = if group == 0 {
                Some(span.range())
            } else {
                record.alignments.get(index).and_then(|alignment| alignment.capture(slot))
            };
            text.extend(range.map(|range| record.text_of(range)).unwrap_or_default());
        };
        let names = &self.query.branches[span.branch as usize].group_names;
        let index_of = |name: &str| Some(NAMES + names.iter().position(|known| known == name)?);
        interpolate::bytes(template, append, index_of, &mut text);
        Some(text)
    }
}
