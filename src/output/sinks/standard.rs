//! Prints records as grep does: whole, a span a row (`-o`), or whole for each span (`--vimgrep`).

use std::ops::Range;

use super::sink::Sink;
use crate::output::palette::Ink;
use crate::output::printer::Printer;
use crate::output::record::{RecordKind, RowRun, ShownRecord};
use crate::output::style::{Layout, Style};
use crate::span::Span;

pub struct Standard;

impl Sink for Standard {
    fn begin(&self, printer: &mut Printer) {
        printer.open_file();
    }

    fn record(&self, printer: &mut Printer, record: &ShownRecord) {
        let style = printer.style;
        match record.kind {
            RecordKind::Text => text(printer, record),
            RecordKind::Numbers(read) => {
                text(printer, record);
                if draws(style) && !record.is_context {
                    record.spans.iter().for_each(|span| printer.sparklines(&read(&record.text[span.range()]), span));
                }
            }
            RecordKind::Sequence { .. } if style.layout == Layout::OnlyMatching => strand_spans(printer, record),
            RecordKind::Sequence { .. } => line(printer, record, record),
            RecordKind::Rows(run) => rows(printer, record, run),
        }
    }
}

/// Whether matches of numbers are drawn.
fn draws(style: &Style) -> bool {
    style.is_terminal && style.layout == Layout::Records
}

#[inline]
fn text(printer: &mut Printer, record: &ShownRecord) {
    printer.break_unless_next(record);
    let style = printer.style;
    let only_spans = style.layout == Layout::OnlyMatching && !(record.is_context && style.passes_through);
    if only_spans && style.replacement.is_some() {
        return (0..record.spans.len()).for_each(|index| replaced_span(printer, record, index));
    }
    let replaced = style.replacement.is_some().then(|| replace_spans(printer, record));
    let shown =
        replaced.as_ref().map_or(*record, |(text, spans)| ShownRecord { text, spans, alignments: &[], ..*record });
    let print = |printer: &mut Printer, record: &ShownRecord, shown: &ShownRecord| {
        if only_spans { spans(printer, record) } else { line(printer, record, shown) }
    };
    if only_spans && printer.query.options.leniency.prose {
        (0..record.spans.len()).for_each(|index| prose_span(printer, record, index));
    } else if printer.query.options.multiline {
        each_line(&shown, style, |line| print(printer, line, line));
    } else {
        print(printer, record, &shown);
    }
}

/// Splits a record of several lines, so that each gets its own prefix.
fn each_line(record: &ShownRecord, style: &Style, mut print: impl FnMut(&ShownRecord)) {
    let is_vimgrep = style.layout == Layout::Vimgrep;
    let (mut start, mut first) = (0, 0);
    for (text, number) in record.text.split(|&byte| byte == style.terminator).zip(record.number..) {
        let end = start + text.len();
        first += record.spans[first..].iter().take_while(|span| span.start < start && span.end <= start).count();
        let mut touching = first..first + record.spans[first..].iter().take_while(|span| span.start <= end).count();
        if is_vimgrep {
            // Vim wants one entry for each span, at its start.
            touching.start += record.spans[touching.clone()].iter().take_while(|span| span.start < start).count();
        }
        let local = |range: Range<usize>| range.start.clamp(start, end) - start..range.end.clamp(start, end) - start;
        let spans =
            Vec::from_iter(record.spans[touching.clone()].iter().map(|span| span.moved_to(local(span.range()))));
        let mut alignments = record.alignments.get(touching).unwrap_or_default().to_vec();
        alignments.iter_mut().for_each(|alignment| alignment.relocate(local));
        if !is_vimgrep || !spans.is_empty() || record.spans.is_empty() {
            let offset = record.offset + start as u64;
            print(&ShownRecord { text, offset, number, spans: &spans, alignments: &alignments, ..*record });
        }
        start = end + 1;
    }
}

/// Prints all of a line: once, or under `--vimgrep` for each span. Its place is that of `record`, and its text that of
/// `shown`, which differs under `--replace`.
#[inline]
fn line(printer: &mut Printer, record: &ShownRecord, shown: &ShownRecord) {
    if printer.style.layout == Layout::Vimgrep && !record.spans.is_empty() {
        for span in record.spans {
            printer.prefix(record, span.start, record.offset + span.start as u64, span.cost);
            body(printer, shown);
        }
    } else {
        printer.prefix(record, record.spans.first().map_or(0, |span| span.start), record.offset, record.cost);
        body(printer, shown);
    }
}

/// Prints each span of a line on a row of its own. Across lines, a span may have nothing on this one but its ending.
fn spans(printer: &mut Printer, record: &ShownRecord) {
    let style = printer.style;
    for (index, span) in record.spans.iter().enumerate().filter(|(_, span)| span.start < span.end) {
        printer.prefix(record, span.start, record.offset + span.start as u64, span.cost);
        let range = span.start + indentation(style, record.text_of(span.range()))..span.end;
        let text = record.text_of(range.clone());
        if style.is_too_long(text) {
            body(printer, &ShownRecord { text, spans: &[span.moved_to(0..text.len())], alignments: &[], ..*record });
            continue;
        }
        if alters_text(style) {
            printer.highlight(
                style.palette.for_line(record.is_context).0,
                record.text,
                range,
                record.alignments.get(index),
            );
        } else {
            printer.out.extend_from_slice(text);
        }
        printer.end_row(style.terminator);
    }
}

/// Prints a span of prose on one row, with each run of white space as a space.
fn prose_span(printer: &mut Printer, record: &ShownRecord, index: usize) {
    let (style, span) = (printer.style, record.spans[index]);
    let (text, places) = on_one_row(record.text_of(span.range()));
    let mut alignments = Vec::from_iter(record.alignments.get(index).cloned());
    let place = |at: usize| places[at.saturating_sub(span.start).min(places.len() - 1)];
    alignments.iter_mut().for_each(|alignment| alignment.relocate(|range| place(range.start)..place(range.end)));
    let (number, column) = line_and_column(record, span.start, style.terminator);
    let row =
        ShownRecord { text: &text, number, spans: &[span.moved_to(0..text.len())], alignments: &alignments, ..*record };
    printer.prefix(&row, column, record.offset + span.start as u64, span.cost);
    body(printer, &row);
}

/// A text with each run of white space as a space, and where each of its offsets then lies.
fn on_one_row(text: &[u8]) -> (Vec<u8>, Vec<usize>) {
    let (mut row, mut places) = (Vec::new(), Vec::new());
    while places.len() < text.len() {
        let rest = &text[places.len()..];
        let (character, length) = crate::text::first_char(rest);
        places.resize(places.len() + length, row.len());
        if !character.is_whitespace() {
            row.extend_from_slice(&rest[..length]);
        } else if !row.ends_with(b" ") {
            row.push(b' ');
        }
    }
    places.push(row.len());
    (row, places)
}

/// Where an offset lies in a record of several lines.
fn line_and_column(record: &ShownRecord, at: usize, terminator: u8) -> (u64, usize) {
    let lines = bytecount::count(&record.text[..at], terminator) as u64;
    (record.number + lines, at - crate::text::line_start(record.text, at, terminator))
}

/// Prints the replacement of one span. Across lines, each of its lines gets a prefix.
fn replaced_span(printer: &mut Printer, record: &ShownRecord, index: usize) {
    let (terminator, span) = (printer.style.terminator, record.spans[index]);
    if span.start == span.end {
        return;
    }
    let is_multiline = printer.query.options.multiline;
    let (number, column) =
        if is_multiline { line_and_column(record, span.start, terminator) } else { (record.number, span.start) };
    let replacement = printer.replacement(record, index).unwrap_or_default();
    for (text, number) in replacement.split(|&byte| is_multiline && byte == terminator).zip(number..) {
        let row = ShownRecord { text, number, spans: &[span.moved_to(0..text.len())], alignments: &[], ..*record };
        printer.prefix(&row, column, record.offset + span.start as u64, span.cost);
        body(printer, &row);
    }
}

/// The text of a record after `--replace`, and where the replacements lie in it.
fn replace_spans(printer: &Printer, record: &ShownRecord) -> (Vec<u8>, Vec<Span>) {
    let (mut text, mut spans) = (Vec::new(), Vec::new());
    let rest = walk_spans(record, |between, index, _| {
        text.extend_from_slice(between);
        let start = text.len();
        text.extend(printer.replacement(record, index).unwrap_or_default());
        spans.push(record.spans[index].moved_to(start..text.len()));
    });
    text.extend_from_slice(rest);
    (text, spans)
}

/// Goes from left to right through the spans that others do not cover. `visit` gets the text before each, its index,
/// and the part of it that is new. Gives the text after the last.
fn walk_spans<'a>(record: &ShownRecord<'a>, mut visit: impl FnMut(&[u8], usize, Range<usize>)) -> &'a [u8] {
    let mut order = Vec::from_iter(0..record.spans.len());
    order.sort_by_key(|&index| record.spans[index].start);
    let mut passed = 0;
    for index in order {
        let span = record.spans[index];
        if span.end > passed || span.start == span.end && span.start == passed {
            let start = span.start.max(passed);
            visit(record.text_of(passed..start), index, start..span.end);
            passed = span.end;
        }
    }
    record.text_of(passed..record.text.len())
}

fn strand_spans(printer: &mut Printer, record: &ShownRecord) {
    for stranded in record.strand_spans() {
        let Span { start, cost, .. } = stranded.span;
        printer.prefix(record, start, start as u64, cost);
        if let Some(excerpt) = &stranded.excerpt {
            printer.highlight(
                &printer.style.palette.matched,
                &excerpt.letters,
                excerpt.span.clone(),
                Some(&excerpt.alignment),
            );
        }
        printer.end_row(printer.style.terminator);
    }
}

/// The rows of a match are one group, though empty rows may lie between them.
fn rows(printer: &mut Printer, record: &ShownRecord, run: &dyn RowRun) {
    let Some(span) = record.spans.first() else { return };
    if printer.style.layout == Layout::OnlyMatching {
        let cells = run.cells().join(&b' ');
        return spans(printer, &ShownRecord { text: &cells, spans: &[span.moved_to(0..cells.len())], ..*record });
    }
    printer.start_group();
    for row in run.rows() {
        line(printer, &ShownRecord { cost: record.cost, ..row }, &row);
    }
    if draws(printer.style) {
        printer.sparklines(&run.values(), span);
    }
}

#[inline]
fn alters_text(style: &Style) -> bool {
    style.palette.is_coloured() || style.is_terminal
}

/// The text after the prefix, and the end of the row.
#[inline]
fn body(printer: &mut Printer, record: &ShownRecord) {
    let style = printer.style;
    if let start @ 1.. = indentation(style, record.text) {
        return body_from(printer, record, start);
    }
    if style.is_too_long(record.text) {
        shortened(printer, record);
    } else if alters_text(style) {
        marked(printer, record);
    } else {
        printer.out.extend_from_slice(record.text);
    }
    printer.end_row(style.terminator);
}

/// The text of a record, with its spans coloured. As in grep, a span ends the colour of its line too.
fn marked(printer: &mut Printer, record: &ShownRecord) {
    let (matched, line) = printer.style.palette.for_line(record.is_context);
    let mut rest = record.text;
    if !matched.is_plain() {
        rest = walk_spans(record, |between, index, range| {
            if !range.is_empty() || !between.is_empty() {
                line.start(&mut printer.out);
            }
            printer.content(&Ink::default(), between);
            printer.highlight(matched, record.text, range, record.alignments.get(index));
        });
    }
    let bare = rest.strip_suffix(b"\r").unwrap_or(rest);
    printer.content(line, bare);
    if !printer.style.is_terminal {
        printer.out.extend_from_slice(&rest[bare.len()..]);
    }
}

/// How many bytes `--trim` drops from the start of a text.
#[inline]
fn indentation(style: &Style, text: &[u8]) -> usize {
    if style.trims { text.iter().take_while(|byte| b" \t\x0B\x0C\r".contains(byte)).count() } else { 0 }
}

/// As [`body`], without the first bytes of the text.
fn body_from(printer: &mut Printer, record: &ShownRecord, start: usize) {
    let local = |range: Range<usize>| range.start.saturating_sub(start)..range.end.saturating_sub(start);
    let spans = Vec::from_iter(record.spans.iter().map(|span| span.moved_to(local(span.range()))));
    let mut alignments = record.alignments.to_vec();
    alignments.iter_mut().for_each(|alignment| alignment.relocate(local));
    body(printer, &ShownRecord { text: &record.text[start..], spans: &spans, alignments: &alignments, ..*record });
}

/// What `-M` leaves of a long line, in ripgrep's words. They count the spans wherever ripgrep has had to find them.
#[cold]
fn shortened(printer: &mut Printer, record: &ShownRecord) {
    let style = printer.style;
    let needs_spans = !style.palette.matched.is_plain() || style.columns || style.replacement.is_some() || style.stats;
    let counts_spans = !record.spans.is_empty() && (needs_spans || style.layout != Layout::Records);
    let note = if style.previews_long_lines {
        let first_omitted = crate::text::chars(record.text).nth(style.max_columns.unwrap_or(0));
        let cut = first_omitted.map_or(record.text.len(), |(start, _)| start);
        marked(printer, &ShownRecord { text: &record.text[..cut], ..*record });
        match record.spans.iter().filter(|span| (cut..record.text.len()).contains(&span.start)).count() {
            _ if !counts_spans => " [... omitted end of long line]".to_owned(),
            1 => " [... 1 more match]".to_owned(),
            more => format!(" [... {more} more matches]"),
        }
    } else if counts_spans && style.layout != Layout::OnlyMatching {
        format!("[Omitted long line with {} matches]", record.spans.len())
    } else {
        format!("[Omitted long {} line]", if record.is_context { "context" } else { "matching" })
    };
    printer.out.extend_from_slice(note.as_bytes());
}
