//! Prints the spans of sequences with their flanks, for a person to read.

use std::io::Write;
use std::ops::Range;

use super::sink::Sink;
use crate::output::printer::Printer;
use crate::output::record::{Excerpt, ShownRecord, StrandSpan};

pub struct Excerpts;

impl Sink for Excerpts {
    fn begin(&self, printer: &mut Printer) {
        printer.open_file();
    }

    fn record(&self, printer: &mut Printer, record: &ShownRecord) {
        printer.name_field();
        printer.text(&printer.style.palette.number, record.header());
        printer.end_row(b'\n');
        for stranded in record.strand_spans() {
            row(printer, stranded);
        }
    }
}

/// Positions count from 1 and include the end, as genome browsers show them.
fn row(printer: &mut Printer, stranded: &StrandSpan) {
    let Some(Excerpt { letters, span: inner, alignment }) = stranded.excerpt.as_deref() else { return };
    let (span, palette, width) = (&stranded.span, &printer.style.palette, Excerpt::FLANK);
    let flank = |range: Range<usize>| String::from_utf8_lossy(&letters[range]).to_lowercase();
    let around = crate::span::widen(inner.clone(), width, 0..letters.len());
    let place = format!("{}-{}", span.start + 1, span.end);
    let _ = write!(printer.out, "{place:>19} {}  {:>width$} ", stranded.strand(), flank(around.start..inner.start));
    let mut shown = letters.clone();
    if !palette.is_coloured() {
        // The wrong letters stand out by their case instead.
        alignment.wrong().for_each(|range| shown[range].make_ascii_lowercase());
    }
    printer.highlight(&palette.matched, &shown, inner.clone(), Some(alignment));
    let cost = printer.query.show_cost(span.cost);
    let _ = write!(printer.out, " {:<width$}  cost {cost}", flank(inner.end..around.end));
    if printer.query.sources.len() > 1 {
        printer.text(&palette.name, format!("  {}", printer.source(span).label()).as_bytes());
    }
    printer.end_row(b'\n');
}
