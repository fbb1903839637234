//! Searches one column of a table as a single series.

use std::ops::Range;

use anyhow::Result;

use super::pump::{Job, Outcome, Worker};
use super::stitch::{Batch, Part, Place, Seeker, Stitcher, Strip, is_quiet};
use super::{Binary, Search};
use crate::input::dialect::{Dialect, Field};
use crate::input::rows::Rows;
use crate::input::table::{RowCutter, Table};
use crate::input::{Chunk, Flaw};
use crate::meta::View;
use crate::meta::{Findings, Haystack, Searcher};
use crate::output::{Admission, Layout, Record, Report};
use crate::span::Span;
use crate::text::decimal::NOT_A_NUMBER;

impl Strip for Rows {
    type Owned = Self;

    fn symbols(&self) -> usize {
        self.values.len()
    }

    fn place(&self, index: usize) -> Place {
        let bytes = if index == self.symbols() { self.text.len() } else { self.offset(index) };
        Place { symbols: index as u64, lines: bytecount::count(&self.text[..bytes], b'\n') as u64, bytes: bytes as u64 }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Self) {
        onto.append(self, range);
    }
}

/// A match, with its rows if they are printed.
struct Hit {
    span: Span,
    start: Place,
    rows: Rows,
}

/// What a thread finds out about a chunk.
struct Examined {
    part: Part<Rows, Hit>,
    lines: usize,
    /// How many cells are no number, and the line of the first.
    missing: (usize, Option<u64>),
    flaw: Option<Flaw>,
}

fn haystack(rows: &Rows) -> Haystack<'_> {
    Haystack { bytes: &rows.digest, values: Some(&rows.values) }
}

struct RowSeeker<'a, 'p> {
    searcher: &'a mut Searcher<'p>,
    keeps_rows: bool,
}

impl Seeker<Rows> for RowSeeker<'_, '_> {
    type Hit = Hit;

    fn within(&mut self, rows: &Rows, range: Range<usize>) -> Vec<Hit> {
        let mut findings = Findings::default();
        self.searcher.find_within(haystack(rows), range, &mut findings);
        let (mut lines, mut counted) = (0_u64, 0);
        let hit = |span: Span| {
            let mut hit = Hit { span, start: Place::default(), rows: Rows::default() };
            if self.keeps_rows {
                let bytes = rows.offset(span.start);
                let between = bytecount::count(&rows.text[bytes.min(counted)..bytes.max(counted)], b'\n') as u64;
                (lines, counted) = (if bytes < counted { lines - between } else { lines + between }, bytes);
                hit.start = Place { symbols: span.start as u64, lines, bytes: bytes as u64 };
                hit.rows.append(rows, span.range());
            }
            hit
        };
        findings.spans.into_iter().map(hit).collect()
    }

    fn is_quiet(&mut self, rows: &Rows, at: usize, context: usize) -> bool {
        is_quiet(self.searcher, haystack(rows), at, context)
    }
}

pub fn search(job: &mut Job, field: &Field, binary: Binary, report: &mut Report) -> Result<Outcome> {
    let Search { settings, matcher, output } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    let (context, keeps_rows) = (matcher.context(), output.style.layout.shows_records());
    let examine = |Worker { searcher, rows, .. }: &mut Worker, chunk: &Chunk<Table>| {
        let text = &chunk.bytes()[chunk.note.header..];
        let flaw = rows.read(text, chunk.note.dialect, matcher.query().scale, matcher.isa());
        if let View::Numbers(digest) = matcher.view() {
            rows.digest(digest);
        }
        let part = Part::new(rows, context, &mut RowSeeker { searcher, keeps_rows });
        let mut missing = rows.values.iter().zip(&rows.starts).filter(|(value, _)| **value == NOT_A_NUMBER);
        let first = missing.next().map(|(_, &start)| bytecount::count(&text[..start], b'\n') as u64);
        let missing = (missing.count() + usize::from(first.is_some()), first);
        Examined { part, lines: bytecount::count(text, b'\n'), missing, flaw }
    };
    let seams = &mut RowSeeker { searcher: &mut matcher.searcher(settings.needs), keeps_rows };
    let (mut table, mut lines, mut missing) = (None, 0, (0, None));
    let cutter = RowCutter::new(field.clone(), job.source.is_live());
    let outcome = job.pump(cutter, report, examine, |report, chunk, examined| {
        let Table { dialect, header } = chunk.note;
        lines += bytecount::count(&chunk.bytes()[..header], b'\n') as u64;
        let start = Place { symbols: 0, lines, bytes: chunk.offset + header as u64 };
        let (stitcher, _) = table.get_or_insert_with(|| (Stitcher::starting_at(start), dialect));
        let batches = stitcher.add(examined.part, context, seams);
        batches.into_iter().for_each(|batch| print(report, batch, dialect, output.style.layout));
        missing = (missing.0 + examined.missing.0, missing.1.or(examined.missing.1.map(|line| lines + line + 1)));
        examined.flaw.iter().for_each(|flaw| report.error(lines + flaw.line as u64 + 1, &flaw.message));
        lines += examined.lines as u64;
        examined.flaw.is_none() && report.room() > 0
    });
    if let Some((stitcher, dialect)) = table {
        print(report, stitcher.finish(seams), dialect, output.style.layout);
    }
    if let (count, Some(line)) = missing {
        let cells = if count == 1 { "1 cell is".into() } else { format!("{count} cells are") };
        report.warn(format!(
            "warning: in column {field}, {cells} empty or not a number and cannot match; the first is on line {line}"
        ));
    }
    outcome.map(|()| Outcome::Searched)
}

fn print(report: &mut Report, (base, hits): Batch<Hit>, dialect: Dialect, layout: Layout) {
    for Hit { span, start, rows } in hits {
        if report.admit(span.cost) == Admission::Refused {
            continue;
        }
        let start = base + start;
        let record = |range: Range<usize>| Record {
            number: start.lines + bytecount::count(&rows.text[..range.start], b'\n') as u64 + 1,
            offset: start.bytes + range.start as u64,
            is_terminated: range.end < rows.text.len(),
            text: &rows.text[range],
            cost: span.cost,
            ..Record::default()
        };
        let whole = rows.symbols().checked_sub(1).map_or(0..0, |last| rows.starts[0]..rows.row(last, dialect).end);
        match layout {
            Layout::Records | Layout::Vimgrep => {
                report.rows((0..rows.symbols()).map(|row| record(rows.row(row, dialect))))
            }
            Layout::OnlyMatching => {
                let values = dialect.cells(&rows.text).join(&b' ');
                report.record(&Record { text: &values, spans: &[span.moved_to(0..values.len())], ..record(whole) });
            }
            _ => report.record(&Record { spans: &[span.moved_to(0..whole.len())], ..record(whole) }),
        }
        if report.draws() {
            report.draw(&dialect.cells(&rows.text).iter().map(|cell| dialect.number(cell)).collect::<Vec<_>>(), &span);
        }
    }
}
