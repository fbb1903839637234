//! Takes a pattern from the numbers of a table.

use std::ops::Range;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::cutter::{RowCutter, Table};
use super::header::{Field, Fields};
use super::rows::{LineCounter, Rows, SeriesKey};
use crate::input::series::tokens;
use crate::input::{Buffers, Flaw, Opening, Source};
use crate::simd::Isa;
use crate::text::Scale;
use crate::text::decimal::{Decimal, NOT_A_NUMBER};

/// The rows of one group that start on some lines, which count from 1.
pub struct RowsOfGroup {
    group: SeriesKey,
    lines: Range<u64>,
}

impl RowsOfGroup {
    /// Which they are among the rows that a chunk has of some group.
    pub fn among(&self, rows: &Rows, group: &SeriesKey, chunk: &Table) -> Range<usize> {
        let is_near = self.lines.start <= chunk.lines.end && chunk.lines.start < self.lines.end;
        if is_near && *group == self.group { rows.on_lines(&self.lines) } else { 0..0 }
    }
}

/// The numbers on some lines of a table, of which all have to be there. Of several groups, the first row's is taken.
pub fn read_lines(source: Source, fields: Fields, lines: Range<u64>) -> Result<(Vec<Decimal>, RowsOfGroup)> {
    let read = read(source, fields, &lines)?;
    ensure!(lines.end <= read.lines.end, "it ends at line {}", read.lines.end - 1);
    ensure!(lines.start >= read.lines.start, "its numbers start at line {}, under the header", read.lines.start);
    let group = read.group.context("those lines are empty or comments")?;
    Ok((read.numbers, RowsOfGroup { group, lines }))
}

/// The numbers of a text that is one line of them, or a table: its only column, or else the one that `field` names.
pub fn read_whole(text: &[u8], field: Option<Field>) -> Result<Vec<Decimal>> {
    let line = text.trim_ascii();
    let listed: Option<Vec<_>> = tokens(line).map(|token| Decimal::parse(&line[token], b'.')).collect();
    let column = |searched: Field| {
        let source = Source::of_reader(text, Opening::default(), &Buffers::new());
        read(source, Fields::of(searched), &(1..u64::MAX))
    };
    let numbers = match (listed, field) {
        (Some(numbers), _) if !line.contains(&b'\n') => numbers,
        (_, Some(field)) => match (column(field), column(Field::only())) {
            (Ok(read), _) | (Err(_), Ok(read @ ReadNumbers { width: 1, .. })) => read.numbers,
            (Err(error), _) => return Err(error),
        },
        (_, None) => {
            let read = column(Field::only())?;
            ensure!(read.width == 1, "it has {} columns; name one with --field", read.width);
            read.numbers
        }
    };
    ensure!(!numbers.is_empty(), "it has no numbers");
    Ok(numbers)
}

struct ReadNumbers {
    numbers: Vec<Decimal>,
    group: Option<SeriesKey>,
    /// From the first line of data, as far as the table was read.
    lines: Range<u64>,
    width: usize,
}

fn read(mut source: Source, fields: Fields, wanted: &Range<u64>) -> Result<ReadNumbers> {
    let (mut cutter, mut rows) = (RowCutter::new(fields, false), Rows::default());
    let mut read = ReadNumbers { numbers: Vec::new(), group: None, lines: 1..1, width: 1 };
    let placed = |flaw: &Flaw| anyhow!("line {}: {flaw}", flaw.line + 1);
    while read.lines.end < wanted.end
        && let Some(chunk) = source
            .next_chunk(&mut cutter, &|| true)
            .map_err(|error| error.downcast_ref().map(placed).unwrap_or(error))?
    {
        let (table @ Table { dialect, lines, .. }, mut counter) = (&chunk.note, LineCounter::default());
        let flaw = rows.read(chunk.bytes(), chunk.offset, table, Scale::Floating, Isa::best());
        for row in rows.on_lines(wanted) {
            let group = table.columns.group.map_or(SeriesKey::new(), |column| rows.cell(row, column, *dialect).into());
            if *read.group.get_or_insert_with(|| group.clone()) != group {
                continue;
            }
            if rows.values[row] == NOT_A_NUMBER {
                let line = counter.line_at(&rows, rows.starts[row]);
                bail!("on line {line} the cell is empty or not a number, and a pattern can have no missing value");
            }
            read.numbers.push(Decimal::unpack(rows.values[row]));
        }
        if let Some(flaw) = flaw.filter(|flaw| (flaw.line as u64) < wanted.end - 1) {
            return Err(placed(&flaw));
        }
        let is_unterminated = chunk.bytes().last() != Some(&dialect.syntax.terminator);
        let first = if read.lines.is_empty() { lines.start } else { read.lines.start };
        (read.lines, read.width) = (first..lines.end + u64::from(is_unterminated), dialect.syntax.width);
    }
    Ok(read)
}
