//! How a table is written, and where the searched column is.

use std::borrow::Cow;

use super::number::{self, DecimalMark};
use super::syntax::{RowKind, Syntax};
use crate::text::decimal::Decimal;

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub(super) syntax: Syntax,
    pub(super) column: usize,
    pub(super) mark: Option<DecimalMark>,
}

impl Dialect {
    pub fn number(&self, cell: &[u8]) -> Option<Decimal> {
        number::read(cell, self.mark).ok().flatten()
    }

    /// The searched cell of each row of data in `text`.
    pub fn cells(self, text: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
        let rows = self.syntax.column(text, self.column);
        rows.filter(|(row, _)| row.kind == RowKind::Data).map(|(_, cell)| cell.unescaped())
    }

    pub fn count_lines(&self, text: &[u8]) -> u64 {
        bytecount::count(text, self.syntax.terminator) as u64
    }
}
