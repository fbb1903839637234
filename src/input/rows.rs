//! Reads one column of a CSV or TSV file as a series.

use std::ops::Range;

use super::Flaw;
use super::cells::{self, DecimalMark};
use super::dialect::{Dialect, for_each_row};
use crate::simd::{Isa, Kernel, Simd, WIDTH};
use crate::text::Scale;
use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};

/// Rows with their text, which includes any empty rows after each.
#[derive(Default, Clone)]
pub struct Rows {
    pub values: Vec<Value>,
    pub starts: Vec<usize>,
    pub text: Vec<u8>,
}

impl Rows {
    /// Reads the rows up to the first flaw.
    pub fn read(&mut self, text: &[u8], dialect: Dialect, scale: Scale, isa: Isa) -> Option<Flaw> {
        self.values.clear();
        self.starts.clear();
        let mut reader = Reader { text, dialect, scale, rows: self, ambiguous: None };
        if memchr::memchr(b'"', text).is_some() || memchr::memchr(b'\n', text).is_none() {
            for_each_row(text, dialect.separator, |start, row| {
                reader.take(start, row.get(dialect.column).unwrap_or_default())
            });
        } else {
            isa.run(&mut reader);
        }
        let ambiguous = reader.ambiguous;
        self.text.clear();
        self.text.extend_from_slice(&text[..ambiguous.as_ref().map_or(text.len(), |cell| cell.0)]);
        ambiguous.map(|(start, cell)| {
            let message = format!("the comma in {cell} may mark decimals or thousands; save the column without thousands marks, or with a decimal point");
            Flaw::at(text, start, message)
        })
    }

    /// Adds some rows of another table.
    pub fn append(&mut self, other: &Self, rows: Range<usize>) {
        let end = if rows.end == other.values.len() { other.text.len() } else { other.offset(rows.end) };
        let text = other.offset(rows.start)..end;
        self.starts.extend(other.starts[rows.clone()].iter().map(|start| start - text.start + self.text.len()));
        self.values.extend_from_slice(&other.values[rows]);
        self.text.extend_from_slice(&other.text[text]);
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

struct Reader<'a> {
    text: &'a [u8],
    dialect: Dialect,
    scale: Scale,
    rows: &'a mut Rows,
    /// The start of the row at which reading stopped, and its cell.
    ambiguous: Option<(usize, String)>,
}

impl Reader<'_> {
    /// Tells whether reading can go on.
    fn take(&mut self, start: usize, cell: &[u8]) -> bool {
        let Ok(number) = cells::number(cell, self.dialect.mark) else {
            self.ambiguous = Some((start, String::from_utf8_lossy(cell).into_owned()));
            return false;
        };
        self.rows.starts.push(start);
        self.rows.values.push(number.map_or(NOT_A_NUMBER, |number| self.scale.value(number)));
        true
    }

    #[inline(never)]
    fn take_unquoted(&mut self, range: Range<usize>) -> bool {
        let (row, Dialect { separator, column, .. }) = (&self.text[range.clone()], self.dialect);
        let cell = row.strip_suffix(b"\r").unwrap_or(row).split(|&byte| byte == separator).nth(column);
        row.iter().all(|byte| byte.is_ascii_whitespace() || *byte == separator)
            || self.take(range.start, cell.unwrap_or_default())
    }

    /// The cell of a row without quotes, if it is a short, plain number.
    #[inline(always)]
    fn plain_cell<S: Simd>(&self, simd: S, row: Range<usize>) -> Option<Decimal> {
        let (text, Dialect { separator, column, mark }) = (self.text, self.dialect);
        let (mut base, mut start) = (row.start, row.start);
        let mut separators = simd.equal_bits(simd.load(text[base..].first_chunk()?), simd.splat(separator));
        for _ in 0..column {
            while separators == 0 {
                base = Some(base + WIDTH).filter(|&base| base < row.end)?;
                separators = simd.equal_bits(simd.load(text[base..].first_chunk()?), simd.splat(separator));
            }
            start = base + separators.trailing_zeros() as usize + 1;
            separators &= separators - 1;
        }
        let mut end = row.end - usize::from(text.get(row.end.wrapping_sub(1)) == Some(&b'\r'));
        // Past the vector, a separator is not seen, and then the cell does not read as a number.
        end = if separators == 0 { end } else { end.min(base + separators.trailing_zeros() as usize) };
        let point = if mark == Some(DecimalMark::Comma) { b',' } else { b'.' };
        Decimal::parse_word(*text[start..].first_chunk()?, end.checked_sub(start)?, point)
            .filter(|_| point != separator)
    }
}

/// Reads rows without quotes.
impl Kernel for &mut Reader<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut start = 0;
        for base in (0..self.text.len()).step_by(WIDTH) {
            let mut line_ends = simd.equal_bits(simd.load_padded(self.text, base), simd.splat(b'\n'));
            while line_ends != 0 {
                let end = base + line_ends.trailing_zeros() as usize;
                if let Some(number) = self.plain_cell(simd, start..end) {
                    self.rows.starts.push(start);
                    self.rows.values.push(self.scale.value(number));
                } else if !self.take_unquoted(start..end) {
                    return;
                }
                (start, line_ends) = (end + 1, line_ends & (line_ends - 1));
            }
        }
        self.take_unquoted(start..self.text.len());
    }
}
