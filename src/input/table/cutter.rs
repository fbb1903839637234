//! Cuts a table into chunks of whole rows.

use std::ops::Range;

use anyhow::{Result, bail};

use super::detect::detect;
use super::dialect::{Dialect, OtherColumns};
use super::header::Fields;
use super::syntax::{Grammar, Separator};
use crate::input::{Cutter, Flaw};

/// How much of the start the dialect is worked out from.
const SAMPLE: usize = 1 << 16;

pub struct RowCutter {
    fields: Fields,
    found: Option<(Dialect, OtherColumns)>,
    /// Whether to decide on less than a whole sample, since more may be long in coming.
    is_live: bool,
    /// The line on which the next chunk starts.
    line: u64,
}

/// What the reader of a chunk has to know.
pub struct Table {
    pub dialect: Dialect,
    pub columns: OtherColumns,
    /// The bytes before the first row of data.
    pub(super) header: usize,
    /// From the line of that row to the one after the last terminator, counted from 1.
    pub(super) lines: Range<u64>,
}

impl RowCutter {
    pub fn new(fields: Fields, is_live: bool) -> Self {
        Self { fields, found: None, is_live, line: 1 }
    }

    /// Gives nothing if more of the input is needed.
    fn detect(&self, data: &[u8], is_last: bool) -> Result<Option<(Dialect, OtherColumns, usize)>> {
        let is_whole = is_last || data.len() >= SAMPLE;
        let lines = match memchr::memrchr2(b'\n', b'\r', &data[..data.len().min(SAMPLE)]) {
            Some(end) if !is_last || data.len() > SAMPLE => end + 1,
            _ => data.len(),
        };
        match detect(&data[..lines], &self.fields) {
            Ok(found @ (.., header)) if is_whole || self.is_live && header < lines => Ok(Some(found)),
            Err(error) if is_whole => Err(error),
            _ => Ok(None),
        }
    }
}

impl Cutter for RowCutter {
    type Note = Table;
    const SIZE: usize = 1 << 17;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, Table)>> {
        if !is_last && memchr::memchr2(b'\n', b'\r', &data[seen..]).is_none() {
            return Ok(None);
        }
        let found = match self.found.clone() {
            Some((dialect, columns)) => Some((dialect, columns, 0)),
            None => self.detect(data, is_last)?,
        };
        let Some((dialect, columns, header)) = found else { return Ok(None) };
        let (rows_end, has_open_quote) = end_of_rows(&data[header..], dialect.syntax);
        // Most TSV has no quoting, so there a quote that nothing closes is text.
        let is_unclosed = has_open_quote && dialect.syntax.separator != Separator::Byte(b'\t');
        let length = if is_last && !is_unclosed { data.len() } else { header + rows_end };
        if length == 0 && is_last && is_unclosed {
            bail!(Flaw { line: self.line as usize - 1, message: "this row has a quote that is never closed".into() });
        }
        if length == 0 {
            return Ok(None);
        }
        let count_lines = |text: Range<usize>| bytecount::count(&data[text], dialect.syntax.terminator) as u64;
        let first = self.line + count_lines(0..header);
        (self.found, self.line) = (Some((dialect, columns.clone())), first + count_lines(header..length));
        Ok(Some((length, Table { dialect, columns, header, lines: first..self.line })))
    }
}

/// Where the last whole row ends, and whether the next has a quote that more of the input may close.
fn end_of_rows(data: &[u8], syntax: Grammar) -> (usize, bool) {
    let mut rows_end = 0;
    loop {
        // Up to the next quote, each line is a row.
        let quote = memchr::memchr(b'"', &data[rows_end..]);
        let plain = &data[rows_end..quote.map_or(data.len(), |at| rows_end + at)];
        rows_end += memchr::memrchr(syntax.terminator, plain).map_or(0, |at| at + 1);
        if quote.is_none() {
            return (rows_end, false);
        }
        let row = syntax.row(data, rows_end, |_, _| ());
        if row.has_open_quote || row.end == data.len() {
            return (rows_end, row.has_open_quote);
        }
        rows_end = row.end + 1;
    }
}
