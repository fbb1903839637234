//! Prints the spans of sequences as the six columns of BED, with the cost as the score.

use std::io::Write;

use super::sink::Sink;
use crate::output::palette::Ink;
use crate::output::printer::Printer;
use crate::output::record::ShownRecord;

/// The most characters that BED allows in a name.
const LONGEST_NAME: usize = 255;

pub struct Bed;

impl Sink for Bed {
    fn record(&self, printer: &mut Printer, record: &ShownRecord) {
        let id = record.id();
        for stranded in record.strand_spans() {
            let span = &stranded.span;
            printer.text(&Ink::default(), id);
            let label = printer.source(span).label();
            let name = label[..floor_char_boundary(label, LONGEST_NAME)].replace(char::is_control, " ");
            let cost = printer.query.show_cost(span.cost);
            let _ = write!(printer.out, "\t{}\t{}\t{name}\t{cost}\t{}", span.start, span.end, stranded.strand());
            printer.end_row(b'\n');
        }
    }
}

/// The length of the longest start of the text that has at most so many bytes.
fn floor_char_boundary(text: &str, most: usize) -> usize {
    (0..=most.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)
}
