//! Prints the spans of sequences as the six columns of BED, with the cost as the score.

use std::io::Write;

use super::sink::Sink;
use crate::output::palette::Ink;
use crate::output::printer::Printer;
use crate::output::record::Record;

pub struct Bed;

impl Sink for Bed {
    fn record(&self, printer: &mut Printer, record: &Record) {
        let id = record.id();
        for stranded in record.strand_spans() {
            let span = &stranded.span;
            printer.text(&Ink::default(), id);
            let name = printer.source(span).label().replace(['\t', '\n', '\r'], " ");
            let cost = printer.query.show_cost(span.cost);
            let _ = write!(printer.out, "\t{}\t{}\t{name}\t{cost}\t{}", span.start, span.end, stranded.strand());
            printer.end_row(b'\n');
        }
    }
}
