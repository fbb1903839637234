//! What a format has to provide.

use std::time::Duration;

use crate::output::printer::Printer;
use crate::output::record::ShownRecord;
use crate::output::stats::Stats;

/// A format. One sink serves all threads, and what belongs to a file is in its printer.
pub trait Sink: Sync {
    /// Called before a file's first record.
    fn begin(&self, _printer: &mut Printer) {}

    /// Called for each selected record and each line of context, in order.
    fn record(&self, printer: &mut Printer, record: &ShownRecord);

    /// Called at the end of each file that was searched, with or without records.
    fn end(&self, _printer: &mut Printer, _ending: &Ending) {}

    /// The counts of the whole search, where they are asked for.
    fn totals(&self, stats: &Stats, elapsed: Duration) -> String {
        stats.summary(elapsed)
    }
}

/// What is known of a file once it has been searched.
pub struct Ending {
    pub stats: Stats,
    pub has_begun: bool,
    pub binary_offset: Option<u64>,
    /// Whether a count is printed even if it is zero.
    pub lists_zero: bool,
}
