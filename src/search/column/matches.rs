//! Offers the matches in a table for selection, each as a record of its rows, in the order of the input.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::input::table::{Dialect, LineCounter, Rows, Table};
use crate::meta::Want;
use crate::output::{RecordKind, RowRun, ShownRecord, StrandSpan};
use crate::search::selection::{Admission, Selector};
use crate::search::settings::Settings;
use crate::search::stitch::Batch;
use crate::span::Span;
use crate::text::decimal::Decimal;

/// The offsets of a match's first and last rows, or the other way round where matches go by their ends, and its branch.
type RowOffsets = (u64, u64, u32);

pub struct RowMatches<'a> {
    settings: &'a Settings,
    dialect: Dialect,
    /// The columns that a template names.
    shown: Vec<usize>,
    /// Where several series are settled side by side, the matches that one of them may yet precede, with their rows.
    held: Option<BTreeMap<RowOffsets, (Span, Rows)>>,
}

impl<'a> RowMatches<'a> {
    /// With `reorders`, batches may come out of order.
    pub fn new(settings: &'a Settings, table: &Table, reorders: bool) -> Self {
        Self {
            settings,
            dialect: table.dialect,
            shown: table.columns.shown.clone(),
            held: reorders.then(BTreeMap::new),
        }
    }

    pub fn offer(&mut self, batch: &Batch<Rows>, selector: &mut Selector) {
        let (table, mut counter) = (&batch.strip, LineCounter::default());
        for &StrandSpan { span, .. } in &batch.matches.spans {
            if span.cost < self.settings.rules.filter.min_cost {
                continue;
            }
            let Some(held) = &mut self.held else {
                self.select(table, span, &mut counter, selector);
                continue;
            };
            let [first, last] = [span.start, span.end - 1].map(|row| table.offset_in_input(table.starts[row]));
            let goes_by_ends = self.settings.needs.want == Want::Overlapping;
            let position = if goes_by_ends { (last, 0, span.branch) } else { (first, last, span.branch) };
            let mut rows = Rows::default();
            rows.append(table, span.range());
            held.insert(position, (span.moved_to(0..rows.values.len()), rows));
        }
    }

    /// Lets go of the held matches that lie before some offset of the input.
    pub fn release(&mut self, before: impl FnOnce() -> u64, selector: &mut Selector) {
        let Some(held) = self.held.as_mut().filter(|held| !held.is_empty()) else { return };
        let later = held.split_off(&(before(), 0, 0));
        for (span, rows) in std::mem::replace(held, later).into_values() {
            self.select(&rows, span, &mut LineCounter::default(), selector);
        }
    }

    /// `table` is empty if no rows are shown.
    fn select(&self, table: &Rows, span: Span, counter: &mut LineCounter, selector: &mut Selector) {
        if selector.admit(Some(span.cost)) == Admission::Refused {
            return;
        }
        if table.values.is_empty() || span.range().is_empty() {
            return selector.print(&ShownRecord {
                spans: &[span.moved_to(0..0)],
                cost: span.cost,
                ..ShownRecord::default()
            });
        }
        let whole = record(table, table.starts[span.start]..table.row(span.end - 1, self.dialect).end, counter);
        let run =
            MatchedRows { table, rows: span.range(), dialect: self.dialect, shown: &self.shown, counter: *counter };
        let spans = &[span.moved_to(0..whole.text.len())];
        selector.print(&ShownRecord { spans, cost: span.cost, kind: RecordKind::Rows(&run), ..whole });
    }
}

fn record<'a>(table: &'a Rows, text: Range<usize>, counter: &mut LineCounter) -> ShownRecord<'a> {
    ShownRecord {
        number: counter.line_at(table, text.start),
        offset: table.offset_in_input(text.start),
        is_terminated: text.end < table.text.len(),
        text: &table.text[text],
        ..ShownRecord::default()
    }
}

struct MatchedRows<'a> {
    table: &'a Rows,
    rows: Range<usize>,
    dialect: Dialect,
    shown: &'a [usize],
    counter: LineCounter,
}

impl RowRun for MatchedRows<'_> {
    fn rows(&self) -> Vec<ShownRecord<'_>> {
        let mut counter = self.counter;
        self.rows.clone().map(|row| record(self.table, self.table.row(row, self.dialect), &mut counter)).collect()
    }

    fn cells(&self) -> Vec<Cow<'_, [u8]>> {
        self.rows.clone().map(|row| self.table.cell(row, self.dialect.column, self.dialect)).collect()
    }

    fn cell(&self, is_last: bool, column: usize) -> Cow<'_, [u8]> {
        self.table.cell(if is_last { self.rows.end - 1 } else { self.rows.start }, self.shown[column], self.dialect)
    }

    fn values(&self) -> Vec<Option<Decimal>> {
        self.cells().iter().map(|cell| self.dialect.number(cell)).collect()
    }
}
