//! Prints a row for each span, by a template.

use std::io::Write;
use std::ops::Range;

use super::sink::Sink;
use crate::output::palette::Ink;
use crate::output::printer::Printer;
use crate::output::record::{RecordKind, ShownRecord};
use crate::output::template::{Placeholder, Template, TemplatePart};
use crate::pattern::{Alphabet, Edit};
use crate::span::{Alignment, Span};
use crate::text;

/// One span, with all that its fields are made from.
struct SpanFields<'a> {
    record: &'a ShownRecord<'a>,
    span: &'a Span,
    strand: char,
    /// The line on which the span starts: its number, and its offset in the record.
    line: (u64, usize),
    /// The text that the alignment counts from, and the span's place in it.
    source: &'a [u8],
    range: Range<usize>,
    alignment: Option<&'a Alignment>,
}

impl Sink for Template {
    fn record(&self, printer: &mut Printer, record: &ShownRecord) {
        let (terminator, is_multiline) = (printer.style.terminator, printer.query.options.multiline);
        let (mut line, mut counted) = ((record.number, 0), 0);
        for (index, span) in record.spans.iter().enumerate().filter(|(_, span)| span.start < span.end) {
            if is_multiline {
                if span.start < counted {
                    (line, counted) = ((record.number, 0), 0);
                }
                for at in memchr::memchr_iter(terminator, record.text_of(counted..span.start)) {
                    line = (line.0 + 1, counted + at + 1);
                }
                counted = span.start;
            }
            let (source, range, alignment) = (record.text, span.range(), record.alignments.get(index));
            self.print(printer, &SpanFields { record, span, strand: '+', line, source, range, alignment });
        }
        for stranded in record.strand_spans() {
            let Some(excerpt) = &stranded.excerpt else { continue };
            let (source, range, alignment) = (&excerpt.letters[..], excerpt.span.clone(), Some(&excerpt.alignment));
            let (span, strand) = (&stranded.span, stranded.strand());
            self.print(printer, &SpanFields { record, span, strand, line, source, range, alignment });
        }
    }
}

impl Template {
    fn print(&self, printer: &mut Printer, row: &SpanFields) {
        for piece in &self.pieces {
            match *piece {
                TemplatePart::Literal(ref literal) => printer.out.extend_from_slice(literal),
                TemplatePart::Field(field) => row.print(printer, field),
                TemplatePart::Group(ref group) => {
                    let slot = group.slot(&printer.query.branches[row.span.branch as usize]);
                    let range = slot.zip(row.alignment).and_then(|(slot, alignment)| alignment.capture(slot));
                    value(printer, range.map_or(&[], |range| row.text_of(range)));
                }
                TemplatePart::Cell { is_last, column } => {
                    if let RecordKind::Rows(run) = row.record.kind {
                        value(printer, &run.cell(is_last, column));
                    }
                }
            }
        }
        printer.end_row(printer.style.terminator);
    }
}

impl SpanFields<'_> {
    /// Across lines, a range may go on into the last terminator, which the record lacks.
    fn text_of(&self, range: Range<usize>) -> &[u8] {
        self.source.get(range.start..range.end.min(self.source.len())).unwrap_or_default()
    }

    fn print(&self, printer: &mut Printer, field: Placeholder) {
        let Self { record, span, .. } = *self;
        let mut number = |number: u64| printer.out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        match (field, record.kind) {
            (Placeholder::Line, _) => number(self.line.0),
            (Placeholder::Column, _) => number((span.start - self.line.1) as u64 + 1),
            (Placeholder::Start, _) | (Placeholder::Offset, RecordKind::Sequence { .. }) => number(span.start as u64),
            (Placeholder::Offset, _) => number(record.offset + span.start as u64),
            (Placeholder::End, _) => number(span.end as u64),
            (Placeholder::Path, _) => value(printer, record.path().unwrap_or(printer.name)),
            (Placeholder::Text, RecordKind::Text) if printer.query.options.multiline && !printer.style.has_entries => {
                let last = (span.end - 1).min(record.text.len());
                let lines = &record.text[self.line.1..text::line_end(record.text, last, printer.style.terminator)];
                value(printer, lines.strip_suffix(b"\r").unwrap_or(lines));
            }
            (Placeholder::Text, _) => value(printer, record.header().strip_suffix(b"\r").unwrap_or(record.header())),
            (Placeholder::Match, RecordKind::Rows(run)) => value(printer, &run.cells().join(&b' ')),
            (Placeholder::Match, _) => value(printer, self.text_of(self.range.clone())),
            (Placeholder::Cost, _) => printer.query.show_cost(span.cost).write(&mut printer.out),
            (Placeholder::Pattern, _) => value(printer, printer.source(span).label().as_bytes()),
            (Placeholder::Cigar, _) => self.cigar(printer),
            (Placeholder::Id, _) => value(printer, record.id()),
            (Placeholder::Strand, _) => printer.out.push(self.strand as u8),
        }
    }

    /// The alignment as SAM writes it, in characters. A swap is two substitutions, and `*` an alignment that is not known.
    fn cigar(&self, printer: &mut Printer) {
        let errors = self.alignment.map_or(&[][..], |alignment| &alignment.errors);
        if errors.is_empty() && self.span.cost > 0 {
            return printer.out.push(b'*');
        }
        let counts_bytes = printer.query.options.alphabet != Alphabet::Unicode;
        let length = |range: Range<usize>| {
            let text = self.text_of(range.clone());
            range.len() - text.len() + if counts_bytes { text.len() } else { text::chars(text).count() }
        };
        let (mut steps, mut at) = (Vec::new(), self.range.start);
        for (edit, range) in errors {
            let [start, end] = [range.start, range.end].map(|place| place.clamp(at, self.range.end));
            steps.push(('=', length(at..start)));
            steps.push(match edit {
                Edit::Deletion => ('D', 1),
                Edit::Insertion => ('I', length(start..end)),
                Edit::Substitution | Edit::Swap => ('X', length(start..end)),
            });
            at = end;
        }
        steps.push(('=', length(at..self.range.end)));
        steps.retain(|&(_, length)| length > 0);
        for run in steps.chunk_by(|first, next| first.0 == next.0) {
            let _ = write!(printer.out, "{}{}", run.iter().map(|step| step.1).sum::<usize>(), run[0].0);
        }
    }
}

/// Prints text so that it stays within its cell and its row.
fn value(printer: &mut Printer, mut text: &[u8]) {
    while let Some(at) = memchr::memchr3(b'\t', b'\n', b'\r', text) {
        printer.text(&Ink::default(), &text[..at]);
        printer.out.extend_from_slice(match text[at] {
            b'\t' => br"\t",
            b'\n' => br"\n",
            _ => br"\r",
        });
        text = &text[at + 1..];
    }
    printer.text(&Ink::default(), text);
}
