//! Cuts a CSV or TSV file into chunks of whole rows.

use std::ops::Range;

use anyhow::{Result, bail};

use super::dialect::{Dialect, Field};
use super::{Cutter, Flaw};

/// How much of the start the dialect is worked out from.
const SAMPLE: usize = 1 << 16;

pub struct RowCutter {
    field: Field,
    dialect: Option<Dialect>,
    /// Whether to decide on less than a whole sample, since more may be long in coming.
    is_live: bool,
    lines: usize,
}

pub struct Table {
    pub dialect: Dialect,
    /// The bytes before the first row of data.
    pub header: usize,
}

impl RowCutter {
    pub fn new(field: Field, is_live: bool) -> Self {
        Self { field, dialect: None, is_live, lines: 0 }
    }
}

impl Cutter for RowCutter {
    type Note = Table;
    const SIZE: usize = 1 << 17;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, Table)>> {
        if !is_last && memchr::memchr2(b'\n', b'\r', &data[seen..]).is_none() {
            return Ok(None);
        }
        let (dialect, header) = match self.dialect {
            Some(dialect) => (dialect, 0),
            None => {
                let is_whole = is_last || data.len() >= SAMPLE;
                let sample = &data[..data.len().min(SAMPLE)];
                let lines = memchr::memrchr2(b'\n', b'\r', sample)
                    .filter(|_| !is_last || data.len() > SAMPLE)
                    .map_or(data.len(), |end| end + 1);
                match Dialect::detect(&data[..lines], &self.field) {
                    Ok(found) if is_whole || self.is_live && found.1 < lines => found,
                    Err(error) if is_whole => return Err(error),
                    _ => return Ok(None),
                }
            }
        };
        let (rows_end, open_quote) = end_of_rows(&data[header..], dialect.separator);
        let length = match open_quote {
            Some(_) if is_last && header + rows_end == 0 => {
                bail!(Flaw { line: self.lines, message: "this row has a quote that is never closed".into() })
            }
            None if is_last => data.len(),
            _ if header + rows_end == 0 => return Ok(None),
            _ => header + rows_end,
        };
        (self.dialect, self.lines) = (Some(dialect), self.lines + bytecount::count(&data[..length], b'\n'));
        Ok(Some((length, Table { dialect, header })))
    }
}

/// Where the last whole row ends, and where a quote is left open after it.
fn end_of_rows(data: &[u8], separator: u8) -> (usize, Option<usize>) {
    let (mut rows_end, mut outside_from, mut open) = (0, 0, None);
    let line_end = |range: Range<usize>| {
        let found = memchr::memrchr(b'\n', &data[range.clone()])
            .or_else(|| memchr::memrchr(b'\r', &data[range.start..range.end.max(range.start + 1) - 1]));
        found.map(|at| range.start + at + 1)
    };
    for quote in memchr::memchr_iter(b'"', data) {
        if open.take().is_some() {
            outside_from = quote + 1;
        } else if quote == outside_from || [separator, b'\n', b'\r'].contains(&data[quote - 1]) {
            // A quote opens a cell only at its start, or as the second of a doubled pair.
            (rows_end, open) = (line_end(outside_from..quote).unwrap_or(rows_end), Some(quote));
        }
    }
    (if open.is_some() { rows_end } else { line_end(outside_from..data.len()).unwrap_or(rows_end) }, open)
}
