//! Prints records as grep does: whole, a span a row (`-o`), or whole for each span (`--vimgrep`).

use std::ops::Range;

use super::sink::Sink;
use crate::output::palette::Ink;
use crate::output::printer::Printer;
use crate::output::record::{Kind, Record, RowRun};
use crate::output::style::{Layout, Style};
use crate::pattern::Cost;
use crate::span::Span;

pub struct Standard;

impl Sink for Standard {
    fn begin(&self, printer: &mut Printer) {
        printer.open_file();
    }

    fn record(&self, printer: &mut Printer, record: &Record) {
        let style = printer.style;
        match record.kind {
            Kind::Text if printer.query.options.multiline && style.replacement.is_none() && !record.is_context => {
                each_line(printer, record)
            }
            Kind::Text => line(printer, record),
            Kind::Numbers(read) => {
                line(printer, record);
                if draws(style) && !record.is_context {
                    record.spans.iter().for_each(|span| printer.sparklines(&read(&record.text[span.range()]), span));
                }
            }
            Kind::Sequence { .. } if style.layout == Layout::OnlyMatching => strand_spans(printer, record),
            Kind::Sequence { .. } => whole(printer, record, None, record.cost),
            Kind::Rows(run) => rows(printer, record, run),
        }
    }
}

/// Whether matches of numbers are drawn.
fn draws(style: &Style) -> bool {
    style.is_terminal && style.layout == Layout::Records
}

#[inline]
fn line(printer: &mut Printer, record: &Record) {
    printer.break_unless_next(record);
    let style = printer.style;
    match style.layout {
        Layout::OnlyMatching if record.is_context && style.passes_through => whole(printer, record, None, 0),
        Layout::OnlyMatching if prints_bare_spans(printer) => {
            for span in record.spans.iter().filter(|span| span.start < span.end) {
                printer.out.extend_from_slice(record.text_of(span.range()));
                printer.end_row(style.terminator);
            }
        }
        Layout::OnlyMatching => (0..record.spans.len()).for_each(|index| only_span(printer, record, index)),
        Layout::Vimgrep if !record.spans.is_empty() => {
            record.spans.iter().for_each(|span| whole(printer, record, Some(span), span.cost))
        }
        _ => whole(printer, record, record.spans.first(), record.cost),
    }
}

/// Prints a record of several lines, each under its own prefix.
fn each_line(printer: &mut Printer, record: &Record) {
    let (is_vimgrep, terminator) = (printer.style.layout == Layout::Vimgrep, printer.style.terminator);
    let (mut start, mut first) = (0, 0);
    for (text, number) in record.text.split(|&byte| byte == terminator).zip(record.number..) {
        let end = start + text.len();
        first += record.spans[first..].iter().take_while(|span| span.end <= start).count();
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
            line(printer, &Record { text, offset, number, spans: &spans, alignments: &alignments, ..*record });
        }
        start = end + 1;
    }
}

fn strand_spans(printer: &mut Printer, record: &Record) {
    for stranded in record.strand_spans() {
        let Span { start, cost, .. } = stranded.span;
        prefix(printer, record, start, start as u64, cost);
        if let Some(excerpt) = &stranded.excerpt {
            printer.highlight(&excerpt.letters, excerpt.span.clone(), Some(&excerpt.alignment));
        }
        printer.end_row(printer.style.terminator);
    }
}

/// The rows of a match are one group, though empty rows may lie between them.
fn rows(printer: &mut Printer, record: &Record, run: &dyn RowRun) {
    let Some(span) = record.spans.first() else { return };
    if printer.style.layout == Layout::OnlyMatching {
        let cells = run.cells().join(&b' ');
        return line(printer, &Record { text: &cells, spans: &[span.moved_to(0..cells.len())], ..*record });
    }
    printer.start_group();
    for row in run.rows() {
        whole(printer, &row, None, record.cost);
    }
    if draws(printer.style) {
        printer.sparklines(&run.values(), span);
    }
}

/// Prints all of a record, with the column of `span`.
#[inline]
fn whole(printer: &mut Printer, record: &Record, span: Option<&Span>, cost: Cost) {
    let (style, column) = (printer.style, span.map_or(0, |span| span.start));
    let offset = record.offset + if style.layout == Layout::Vimgrep { column as u64 } else { 0 };
    prefix(printer, record, column, offset, cost);
    if style.max_columns.is_some_and(|most| record.text.len() > most) {
        omission(printer, record);
    } else if alters_text(style) {
        marked(printer, record);
    } else {
        printer.out.extend_from_slice(record.text);
    }
    printer.end_row(style.terminator);
}

fn only_span(printer: &mut Printer, record: &Record, index: usize) {
    let (style, span) = (printer.style, record.spans[index]);
    // Across lines, a span may have nothing on this one but its ending.
    if span.start == span.end {
        return;
    }
    let (mut place, mut column) = (*record, span.start);
    if printer.query.options.multiline {
        place.number += bytecount::count(&record.text[..span.start], style.terminator) as u64;
        column -= crate::text::line_start(record.text, span.start, style.terminator);
    }
    prefix(printer, &place, column, record.offset + span.start as u64, span.cost);
    if style.max_columns.is_some_and(|most| span.range().len() > most) {
        omission(printer, record);
    } else if alters_text(style) {
        span_from(printer, record, index, span.start);
    } else {
        printer.out.extend_from_slice(record.text_of(span.range()));
    }
    printer.end_row(style.terminator);
}

/// Whether a span is printed as it is, with nothing before it. That has a loop of its own, since there may be a span
/// for each symbol.
fn prints_bare_spans(printer: &Printer) -> bool {
    let Style { line_numbers, columns, byte_offsets, costs, max_columns, .. } = *printer.style;
    let has_prefix = printer.has_name_field() || line_numbers || columns || byte_offsets || costs;
    !has_prefix && max_columns.is_none() && !alters_text(printer.style)
}

#[inline]
fn alters_text(style: &Style) -> bool {
    style.palette.is_coloured() || style.replacement.is_some() || style.is_terminal
}

fn omission(printer: &mut Printer, record: &Record) {
    let note = if record.is_context { "[Omitted long context line]" } else { "[Omitted long matching line]" };
    printer.out.extend_from_slice(note.as_bytes());
}

/// The fields before the text.
#[inline]
fn prefix(printer: &mut Printer, record: &Record, column: usize, offset: u64, cost: Cost) {
    let (style, separator) = (printer.style, if record.is_context { b'-' } else { b':' });
    printer.name_field(separator);
    if style.line_numbers {
        printer.number_field(record.number, separator);
    }
    if style.columns && !record.is_context {
        printer.number_field(column as u64 + 1, separator);
    }
    if style.byte_offsets {
        printer.number_field(offset, separator);
    }
    if style.costs && !record.is_context {
        printer.cost_field(cost, separator);
    }
}

/// The text of a record, with its spans coloured or replaced.
fn marked(printer: &mut Printer, record: &Record) {
    let mut order = Vec::from_iter(0..record.spans.len());
    order.sort_by_key(|&index| record.spans[index].start);
    let mut printed = 0;
    for index in order {
        let span = record.spans[index];
        if span.end > printed || span.start == span.end {
            printer.content(&Ink::default(), &record.text[printed..span.start.max(printed)]);
            span_from(printer, record, index, span.start.max(printed));
            printed = span.end;
        }
    }
    let mut rest = record.text.get(printed..).unwrap_or_default();
    if printer.style.is_terminal {
        rest = rest.strip_suffix(b"\r").unwrap_or(rest);
    }
    printer.content(&Ink::default(), rest);
}

/// One span from `start` on, or its replacement.
fn span_from(printer: &mut Printer, record: &Record, index: usize, start: usize) {
    match printer.replacement(record, index) {
        Some(replacement) => printer.content(&printer.style.palette.matched, &replacement),
        None => printer.highlight(record.text, start..record.spans[index].end, record.alignments.get(index)),
    }
}
