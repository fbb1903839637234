//! Keeps count of what a column lacks, so that it can be warned of.

use super::rows::{LineCounter, Rows};
use crate::text::decimal::NOT_A_NUMBER;

/// The holes in some consecutive rows. Lines count from 1.
#[derive(Default)]
pub struct Holes {
    /// The cells that are empty or no number.
    pub missing: usize,
    pub first_missing: Option<u64>,
    /// In a table of one column, the first empty row that has a value after it. It may be a missing value.
    pub first_blank: Option<u64>,
    /// The first empty row that has no value after it so far.
    trailing_blank: Option<u64>,
    has_values: bool,
}

impl Holes {
    pub fn of(rows: &Rows) -> Self {
        let line_at = |at: usize| LineCounter::default().line_at(rows, at);
        let first = rows.values.iter().position(|&value| value == NOT_A_NUMBER);
        let is_followed = |blank: &usize| rows.starts.last().is_some_and(|last| blank < last);
        Self {
            missing: first.map_or(0, |first| rows.values[first..].iter().filter(|&&own| own == NOT_A_NUMBER).count()),
            first_missing: first.map(|row| line_at(rows.starts[row])),
            first_blank: rows.first_blank.filter(is_followed).map(line_at),
            trailing_blank: rows.first_blank.map(line_at),
            has_values: !rows.values.is_empty(),
        }
    }

    /// Adds the holes of the rows that follow.
    pub fn extend(&mut self, later: &Self) {
        self.missing += later.missing;
        self.first_missing = self.first_missing.or(later.first_missing);
        if later.has_values {
            self.first_blank = self.first_blank.or(self.trailing_blank).or(later.first_blank);
        }
        self.trailing_blank = self.trailing_blank.or(later.trailing_blank);
    }
}
