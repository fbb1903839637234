//! Searches one column of a table as a single series. Each match is a record of its own.

use std::ops::Range;

use anyhow::Result;

use super::pump::{Job, Outcome, Worker};
use super::selection::{Admission, Selector, SpanFilter};
use super::settings::{Binary, Search};
use super::stitch::{Batch, Part, Place, Stitcher, Stitching, Strip};
use super::strands::{Seeker, Strands, Stretch};
use crate::input::dialect::{Dialect, Field};
use crate::input::rows::Rows;
use crate::input::table::{RowCutter, Table};
use crate::input::{Chunk, Flaw};
use crate::output::{Kind, Record, RowRun, StrandSpan};
use crate::text::decimal::{Decimal, NOT_A_NUMBER};

impl Strip for Rows {
    type Owned = Self;

    fn stretch(&self) -> Stretch<'_> {
        Stretch::Values(&self.values)
    }

    fn place(&self, index: usize) -> Place {
        let bytes = if index == self.len() { self.text.len() } else { self.offset(index) };
        Place { symbols: index, lines: count_lines(&self.text[..bytes]), bytes: bytes as u64 }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Self) {
        onto.append(self, range);
    }
}

fn count_lines(text: &[u8]) -> u64 {
    bytecount::count(text, b'\n') as u64
}

/// What a thread finds out about a chunk.
struct Examined {
    part: Part<Rows>,
    lines: u64,
    /// How many cells are no number, and the line of the first.
    missing: (usize, Option<u64>),
    flaw: Option<Flaw>,
}

pub fn search(job: &mut Job, field: &Field, binary: Binary, selector: &mut Selector) -> Result<Outcome> {
    let Search { settings, matcher, output, .. } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let stitching = Stitching { context: matcher.context(), keeps_strip: output.style.layout.shows_records() };
    let (strands, filter) =
        (Strands { both: false, want: settings.needs.want, keeps_letters: false }, &settings.rules.filter);
    let examine = |Worker { searcher, rows, scratch, .. }: &mut Worker, chunk: &Chunk<Table>| {
        let text = &chunk.bytes()[chunk.note.header..];
        let flaw = rows.read(text, chunk.note.dialect, matcher.query().scale, matcher.isa());
        let part = stitching.part(rows, &mut Seeker { strands, searcher, scratch });
        let mut missing = rows.values.iter().zip(&rows.starts).filter(|(value, _)| **value == NOT_A_NUMBER);
        let first = missing.next().map(|(_, &start)| count_lines(&text[..start]));
        let missing = (missing.count() + usize::from(first.is_some()), first);
        Examined { part, lines: count_lines(text), missing, flaw }
    };
    let seams = &mut Seeker { strands, searcher: &mut matcher.searcher(settings.needs), scratch: &mut Vec::new() };
    let (mut table, mut lines, mut missing) = (None, 0, (0, None));
    let cutter = RowCutter::new(field.clone(), job.source.is_live());
    let outcome = job.pump(cutter, selector, examine, |selector, chunk, examined| {
        let Table { dialect, header } = chunk.note;
        lines += count_lines(&chunk.bytes()[..header]);
        let start = Place { symbols: 0, lines, bytes: chunk.offset + header as u64 };
        let (stitcher, _) = table.get_or_insert_with(|| (Stitcher::new(stitching, start), dialect));
        for batch in stitcher.add(examined.part, seams) {
            select(selector, filter, &batch, dialect);
        }
        missing = (missing.0 + examined.missing.0, missing.1.or(examined.missing.1.map(|line| lines + line + 1)));
        if let Some(flaw) = &examined.flaw {
            selector.report.error(lines + flaw.line as u64 + 1, &flaw.message);
        }
        lines += examined.lines;
        examined.flaw.is_none() && selector.room() > 0
    });
    if let Some((stitcher, dialect)) = table {
        select(selector, filter, &stitcher.finish(seams), dialect);
    }
    if let (count, Some(line)) = missing {
        let cells = if count == 1 { "1 cell is".into() } else { format!("{count} cells are") };
        selector.report.warn(format!(
            "warning: in column {field}, {cells} empty or not a number and cannot match; the first is on line {line}"
        ));
    }
    outcome.map(|()| Outcome::Searched)
}

fn select(selector: &mut Selector, filter: &SpanFilter, batch: &Batch<Rows>, dialect: Dialect) {
    let (table, mut counter) = (&batch.strip, LineCounter { at: 0, start: batch.start });
    for &StrandSpan { span, .. } in &batch.matches.spans {
        if !filter.keeps(&span) || selector.admit(Some(span.cost)) == Admission::Refused {
            continue;
        }
        if table.values.is_empty() || span.range().is_empty() {
            selector.print(&Record { spans: &[span.moved_to(0..0)], cost: span.cost, ..Record::default() });
            continue;
        }
        let whole = counter.record(table, table.starts[span.start]..table.row(span.end - 1, dialect).end);
        let run = MatchedRows { table, rows: span.range(), dialect, text: whole.text, counter };
        let spans = &[span.moved_to(0..whole.text.len())];
        selector.print(&Record { spans, cost: span.cost, kind: Kind::Rows(&run), ..whole });
    }
}

/// Numbers the lines of a strip by counting from the last place that was asked for.
#[derive(Clone, Copy)]
struct LineCounter {
    at: usize,
    /// The lines before `at`, and the bytes before the strip.
    start: Place,
}

impl LineCounter {
    fn record<'a>(&mut self, table: &'a Rows, range: Range<usize>) -> Record<'a> {
        if range.start >= self.at {
            self.start.lines += count_lines(&table.text[self.at..range.start]);
        } else {
            self.start.lines -= count_lines(&table.text[range.start..self.at]);
        }
        self.at = range.start;
        Record {
            number: self.start.lines + 1,
            offset: self.start.bytes + range.start as u64,
            is_terminated: range.end < table.text.len(),
            text: &table.text[range],
            ..Record::default()
        }
    }
}

struct MatchedRows<'a> {
    table: &'a Rows,
    rows: Range<usize>,
    dialect: Dialect,
    text: &'a [u8],
    counter: LineCounter,
}

impl RowRun for MatchedRows<'_> {
    fn rows(&self) -> Vec<Record<'_>> {
        let mut counter = self.counter;
        self.rows.clone().map(|row| counter.record(self.table, self.table.row(row, self.dialect))).collect()
    }

    fn cells(&self) -> Vec<Vec<u8>> {
        self.dialect.cells(self.text)
    }

    fn values(&self) -> Vec<Option<Decimal>> {
        self.cells().iter().map(|cell| self.dialect.number(cell)).collect()
    }
}
