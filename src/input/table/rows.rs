//! Reads the searched column of some rows.

use std::ops::Range;

use super::dialect::Dialect;
use super::number::{self, DecimalMark};
use super::syntax::{RowKind, Separator};
use crate::input::Flaw;
use crate::simd::{Isa, Kernel, Simd, WIDTH};
use crate::text::decimal::{Decimal, NOT_A_NUMBER, Value};
use crate::text::{self, Scale};

/// Rows of data with their text, which includes any empty rows and comments after each.
#[derive(Default, Clone)]
pub struct Rows {
    pub values: Vec<Value>,
    pub starts: Vec<usize>,
    pub text: Vec<u8>,
    terminator: u8,
    /// In a table of one column, where the first empty row that was read starts.
    pub(super) first_blank: Option<usize>,
}

impl Rows {
    /// Reads the rows up to the first flaw.
    pub fn read(&mut self, text: &[u8], dialect: Dialect, scale: Scale, isa: Isa) -> Option<Flaw> {
        self.values.clear();
        self.starts.clear();
        (self.terminator, self.first_blank) = (dialect.syntax.terminator, None);
        let mut reader = Reader { text, dialect, scale, rows: self };
        let is_plain =
            !matches!(dialect.syntax.separator, Separator::Spaces(_)) && memchr::memchr(b'"', text).is_none();
        let refusal = if is_plain { isa.run(&mut reader) } else { reader.take_rows(0) }.err();
        self.text.clear();
        self.text.extend_from_slice(&text[..refusal.as_ref().map_or(text.len(), |refusal| refusal.row_start)]);
        refusal.map(|Refusal { message, .. }| Flaw { line: dialect.count_lines(&self.text) as usize, message })
    }

    /// Adds some rows of another table.
    pub fn append(&mut self, other: &Self, rows: Range<usize>) {
        let end = if rows.end == other.values.len() { other.text.len() } else { other.offset(rows.end) };
        let text = other.offset(rows.start)..end;
        self.starts.extend(other.starts[rows.clone()].iter().map(|start| start - text.start + self.text.len()));
        self.values.extend_from_slice(&other.values[rows]);
        self.text.extend_from_slice(&other.text[text]);
        self.terminator = other.terminator;
    }

    /// Where the text of this row starts. The first row also has whatever precedes it.
    pub fn offset(&self, row: usize) -> usize {
        if row == 0 { 0 } else { self.starts.get(row).copied().unwrap_or(self.text.len()) }
    }

    /// The text of one row, without its terminator or what follows that.
    pub fn row(&self, row: usize, dialect: Dialect) -> Range<usize> {
        let start = self.starts[row];
        start..dialect.syntax.row(&self.text[..self.offset(row + 1)], start, |_, _| ()).end
    }

    pub fn count_lines(&self, text: Range<usize>) -> u64 {
        bytecount::count(&self.text[text], self.terminator) as u64
    }
}

/// A row that can be read in more than one way.
struct Refusal {
    row_start: usize,
    message: String,
}

struct Reader<'a> {
    text: &'a [u8],
    dialect: Dialect,
    scale: Scale,
    rows: &'a mut Rows,
}

impl Reader<'_> {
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
impl Kernel for &mut Reader<'_> {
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
