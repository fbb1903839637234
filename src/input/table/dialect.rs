//! How a table is written, and where the searched column is.

use super::number::{self, DecimalMark};
use super::syntax::Grammar;
use crate::text::decimal::Decimal;

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub(super) syntax: Grammar,
    pub column: usize,
    pub(super) mark: Option<DecimalMark>,
}

impl Dialect {
    pub fn number(&self, cell: &[u8]) -> Option<Decimal> {
        number::read(cell, self.mark).ok().flatten()
    }
}

/// Where the columns other than the searched one are.
#[derive(Clone, Debug)]
pub struct OtherColumns {
    pub group: Option<usize>,
    pub shown: Vec<usize>,
}
