//! Prints at most one row for a file: its name, or a count.

use super::sink::{Ending, Sink};
use crate::output::printer::Printer;
use crate::output::record::ShownRecord;
use crate::output::style::Layout;

pub struct Summary;

impl Sink for Summary {
    fn record(&self, _: &mut Printer, _: &ShownRecord) {}

    fn end(&self, printer: &mut Printer, Ending { stats, lists_zero, .. }: &Ending) {
        let (layout, has_match) = (printer.style.layout, stats.records > 0);
        match layout {
            Layout::FilesWithMatches if has_match => printer.name_row(),
            Layout::FilesWithoutMatch if !has_match => printer.name_row(),
            Layout::Count | Layout::CountMatches if has_match || *lists_zero => {
                printer.name_field();
                // An empty match selects its line without a span.
                let count = if layout == Layout::Count { stats.records } else { stats.matches.max(stats.records) };
                printer.out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
                printer.out.push(b'\n');
            }
            _ => {}
        }
    }
}
