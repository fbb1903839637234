//! Searches one column of a table as a single series. Each match is a record of its own.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::Result;

use super::pump::{Job, Outcome, Worker};
use super::selection::{Admission, Selector, SpanFilter};
use super::settings::{Binary, Search};
use super::stitch::{Batch, Part, Place, Stitcher, Stitching, Strip};
use super::strands::{Seeker, Strands, Stretch};
use crate::input::table::{Dialect, Field, Holes, RowCutter, Rows, Table};
use crate::input::{Chunk, Flaw};
use crate::output::{Kind, Record, RowRun, StrandSpan, Warning};
use crate::text::decimal::Decimal;

impl Strip for Rows {
    type Owned = Self;

    fn stretch(&self) -> Stretch<'_> {
        Stretch::Values(&self.values)
    }

    fn place(&self, index: usize) -> Place {
        let bytes = if index == self.len() { self.text.len() } else { self.offset(index) };
        Place { symbols: index, lines: self.count_lines(0..bytes), bytes: bytes as u64 }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Self) {
        onto.append(self, range);
    }
}

/// What a thread finds out about a chunk.
struct Examined {
    part: Part<Rows>,
    lines: u64,
    holes: Holes,
    flaw: Option<Flaw>,
}

pub fn search(job: &mut Job, field: &Field, binary: Binary, selector: &mut Selector) -> Result<Outcome> {
    let Search { settings, matcher, output, .. } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let stitching = Stitching { context: matcher.context(), keeps_strip: output.style.layout.shows_records() };
    let (strands, filter) = (
        Strands { both: false, is_rna: false, want: settings.needs.want, keeps_letters: false },
        &settings.rules.filter,
    );
    let examine = |Worker { searcher, rows, scratch, .. }: &mut Worker, chunk: &Chunk<Table>| {
        let text = &chunk.bytes()[chunk.note.header..];
        let flaw = rows.read(text, chunk.note.dialect, matcher.query().scale, matcher.isa());
        let part = stitching.part(rows, &mut Seeker { strands, searcher, scratch });
        Examined { part, lines: rows.count_lines(0..rows.text.len()), holes: Holes::of(rows), flaw }
    };
    let seams = &mut Seeker { strands, searcher: &mut matcher.searcher(settings.needs), scratch: &mut Vec::new() };
    let (mut table, mut lines, mut holes) = (None, 0, Holes::default());
    let cutter = RowCutter::new(field.clone(), job.source.is_live());
    let outcome = job.pump(cutter, selector, examine, |selector, chunk, examined| {
        let Table { dialect, header } = chunk.note;
        lines += dialect.count_lines(&chunk.bytes()[..header]);
        let start = Place { symbols: 0, lines, bytes: chunk.offset + header as u64 };
        let (stitcher, _) = table.get_or_insert_with(|| (Stitcher::new(stitching, start), dialect));
        for batch in stitcher.add(examined.part, seams) {
            select(selector, filter, &batch, dialect);
        }
        holes.extend(&examined.holes, lines);
        if let Some(flaw) = &examined.flaw {
            selector.report.error(lines + flaw.line as u64 + 1, &flaw.message);
        }
        lines += examined.lines;
        examined.flaw.is_none() && selector.room() > 0
    });
    if let Some((stitcher, dialect)) = table {
        select(selector, filter, &stitcher.finish(seams), dialect);
    }
    if let Some(line) = holes.first_missing {
        selector.warn(&Warning::MissingValues { column: field.to_string(), count: holes.missing, line: line + 1 });
    }
    if let Some(line) = holes.first_blank {
        selector.warn(&Warning::BlankRow { line: line + 1 });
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
            self.start.lines += table.count_lines(self.at..range.start);
        } else {
            self.start.lines -= table.count_lines(range.start..self.at);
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

    fn cells(&self) -> Vec<Cow<'_, [u8]>> {
        self.dialect.cells(self.text).collect()
    }

    fn values(&self) -> Vec<Option<Decimal>> {
        self.dialect.cells(self.text).map(|cell| self.dialect.number(&cell)).collect()
    }
}
