//! Reads one column of a CSV or TSV file as a series.

use std::ops::Range;

use anyhow::{Result, bail};

use super::dialect::{Dialect, Field, for_each_row};
use super::{Cutter, Flaw, cells};
use crate::pattern::Scale;
use crate::text::Digest;
use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};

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
                bail!("line {}: this row has a quote that is never closed", self.lines + 1)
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

/// Rows with their text, which includes any empty rows after each.
#[derive(Default, Clone)]
pub struct Rows {
    pub values: Vec<Value>,
    pub digest: Vec<u8>,
    pub starts: Vec<usize>,
    pub text: Vec<u8>,
}

impl Rows {
    /// Reads the rows up to the first flaw.
    pub fn read(&mut self, text: &[u8], dialect: Dialect, scale: Scale) -> Option<Flaw> {
        self.values.clear();
        self.starts.clear();
        let mut ambiguous = None;
        let mut take = |start: usize, cell: &[u8]| {
            let Ok(number) = cells::number(cell, dialect.mark) else {
                ambiguous = Some((start, String::from_utf8_lossy(cell).into_owned()));
                return false;
            };
            self.starts.push(start);
            self.values.push(number.map_or(NOT_A_NUMBER, |number: Decimal| scale.value(number)));
            true
        };
        if memchr::memchr(b'"', text).is_some() || memchr::memchr(b'\n', text).is_none() {
            for_each_row(text, dialect.separator, |start, row| {
                take(start, row.get(dialect.column).unwrap_or_default())
            });
        } else {
            for_each_unquoted_cell(text, dialect, take);
        }
        self.text.clear();
        self.text.extend_from_slice(&text[..ambiguous.as_ref().map_or(text.len(), |cell| cell.0)]);
        ambiguous.map(|(start, cell)| {
            let message = format!("the comma in {cell} may mark decimals or thousands; save the column without thousands marks, or with a decimal point");
            Flaw::at(text, start, message)
        })
    }

    pub fn digest(&mut self, digest: Digest) {
        self.digest.clear();
        digest.extend(&self.values, &mut self.digest);
    }

    /// Where the text of this row starts. The first row also has whatever empty rows precede it.
    pub fn offset(&self, row: usize) -> usize {
        if row == 0 { 0 } else { self.starts.get(row).copied().unwrap_or(self.text.len()) }
    }

    /// The text of one row, without its ending or the empty rows after it.
    pub fn row(&self, row: usize, dialect: Dialect) -> Range<usize> {
        let (start, limit) = (self.starts[row], self.offset(row + 1));
        let is_padding = |byte: &u8| byte.is_ascii_whitespace() || *byte == dialect.separator;
        let content = limit - self.text[start..limit].iter().rev().take_while(|byte| is_padding(byte)).count();
        start..crate::text::line_end(&self.text[..limit], content, b'\n')
    }
}

#[inline(always)]
fn for_each_unquoted_cell(text: &[u8], dialect: Dialect, mut take: impl FnMut(usize, &[u8]) -> bool) {
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text).chain([text.len()]) {
        let row = &text[start..end];
        let cell = row
            .strip_suffix(b"\r")
            .unwrap_or(row)
            .split(|&byte| byte == dialect.separator)
            .nth(dialect.column)
            .unwrap_or_default();
        let is_blank = |byte: &u8| byte.is_ascii_whitespace() || *byte == dialect.separator;
        if !(cell.first().is_none_or(is_blank) && row.iter().all(is_blank) || take(start, cell)) {
            return;
        }
        start = end + 1;
    }
}
