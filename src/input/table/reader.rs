//! Reads the searched column of a chunk.

use std::ops::Range;

use super::cutter::Table;
use super::dialect::Dialect;
use super::number::{self, DecimalMark};
use super::rows::{LineCounter, RowOrigin, Rows};
use super::syntax::{RowKind, Separator};
use crate::input::Flaw;
use crate::simd::{Isa, Kernel, Simd, WIDTH};
use crate::text::decimal::{Decimal, NOT_A_NUMBER};
use crate::text::{self, Scale};

impl Rows {
    /// Reads a chunk, which starts at `offset`, up to its first flaw. The flaw's line counts within the input.
    pub fn read(&mut self, chunk: &[u8], offset: u64, table: &Table, scale: Scale, isa: Isa) -> Option<Flaw> {
        let (text, dialect) = (&chunk[table.header..], table.dialect);
        self.values.clear();
        self.starts.clear();
        self.origins.clear();
        self.origins.push(RowOrigin { at: 0, line: table.lines.start, offset: offset + table.header as u64 });
        (self.terminator, self.first_blank) = (dialect.syntax.terminator, None);
        let mut reader = RowReader { text, dialect, scale, rows: self };
        let is_aligned = matches!(dialect.syntax.separator, Separator::Spaces(_));
        let is_plain = !is_aligned && memchr::memchr(b'"', text).is_none();
        let refusal = if is_plain { isa.run(&mut reader) } else { reader.take_rows(0) }.err();
        self.text.clear();
        self.text.extend_from_slice(&text[..refusal.as_ref().map_or(text.len(), |refusal| refusal.row_start)]);
        let Refusal { row_start, message } = refusal?;
        Some(Flaw { line: LineCounter::default().line_at(self, row_start) as usize - 1, message })
    }
}

/// A row that can be read in more than one way.
struct Refusal {
    row_start: usize,
    message: String,
}

struct RowReader<'a> {
    text: &'a [u8],
    dialect: Dialect,
    scale: Scale,
    rows: &'a mut Rows,
}

impl RowReader<'_> {
    fn take_rows(&mut self, mut start: usize) -> Result<(), Refusal> {
        while start < self.text.len() {
            start = self.take_row(start)? + 1;
        }
        Ok(())
    }

    /// Reads a row of any form, and tells where it ends.
    #[inline(never)]
    fn take_row(&mut self, start: usize) -> Result<usize, Refusal> {
        let Dialect { syntax, column, mark } = self.dialect;
        let (row, cell) = syntax.cell(self.text, start, column);
        if row.kind == RowKind::Blank && syntax.width == 1 {
            self.rows.first_blank.get_or_insert(start);
        }
        if row.kind != RowKind::Data {
            return Ok(row.end);
        }
        let refuse = |message| Err(Refusal { row_start: start, message });
        let Ok(number) = number::read(cell.text, mark) else {
            return refuse(format!(
                "the comma in {} may mark decimals or thousands; save the column without thousands marks, or with a \
                 decimal point",
                text::to_string(cell.text)
            ));
        };
        if matches!(syntax.separator, Separator::Spaces(_)) && row.width != syntax.width && number.is_some() {
            return refuse(format!(
                "spaces part this row into {} cells and most others into {}, so its columns are unclear; quote cells \
                 that are empty or hold spaces",
                row.width, syntax.width
            ));
        }
        self.rows.starts.push(start);
        self.rows.values.push(number.map_or(NOT_A_NUMBER, |number| self.scale.value(number)));
        Ok(row.end)
    }

    /// The cell of a line without quotes, if it is a short, plain number.
    #[inline(always)]
    fn plain_cell<S: Simd>(&self, simd: S, separator: u8, row: Range<usize>) -> Option<Decimal> {
        let (text, Dialect { column, mark, .. }) = (self.text, self.dialect);
        let (mut base, mut start) = (row.start, row.start);
        let first_bytes: &[u8; WIDTH] = text[base..].first_chunk()?;
        let point = if mark == Some(DecimalMark::Comma) { b',' } else { b'.' };
        if first_bytes[0] == b'#' || point == separator {
            return None;
        }
        let mut separators = simd.equal_bits(simd.load(first_bytes), simd.splat(separator));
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
        Decimal::parse_word(*text[start..].first_chunk()?, end.checked_sub(start)?, point)
    }
}

/// Reads rows that have no quotes, so that each line is one.
impl Kernel for &mut RowReader<'_> {
    type Output = Result<(), Refusal>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (mut start, syntax) = (0, self.dialect.syntax);
        let separator = if let Separator::Byte(separator) = syntax.separator { separator } else { syntax.terminator };
        for base in (0..self.text.len()).step_by(WIDTH) {
            let mut line_ends = simd.equal_bits(simd.load_padded(self.text, base), simd.splat(syntax.terminator));
            while line_ends != 0 {
                let end = base + line_ends.trailing_zeros() as usize;
                if let Some(number) = self.plain_cell(simd, separator, start..end) {
                    self.rows.starts.push(start);
                    self.rows.values.push(self.scale.value(number));
                } else {
                    self.take_row(start)?;
                }
                (start, line_ends) = (end + 1, line_ends & (line_ends - 1));
            }
        }
        self.take_rows(start)
    }
}
