//! Some rows of a table, which know where in the input they came from.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dialect::Dialect;
use crate::text::decimal::Value;

/// The cell that the rows of one series share. It is empty if the whole column is one series.
pub type SeriesKey = Vec<u8>;

/// Rows of data with their text, which may include empty rows and comments between them.
#[derive(Default, Clone)]
pub struct Rows {
    pub values: Vec<Value>,
    pub starts: Vec<usize>,
    pub text: Vec<u8>,
    /// One for each stretch of the text that stood together in the input, in order.
    pub(super) origins: Vec<RowOrigin>,
    pub(super) terminator: u8,
    /// In a table of one column, where the first empty row that was read starts.
    pub(super) first_blank: Option<usize>,
}

/// A place in the text of some rows, with its line, from 1, and its offset in the input.
#[derive(Clone, Copy, Default)]
pub(super) struct RowOrigin {
    pub at: usize,
    pub line: u64,
    pub offset: u64,
}

impl Rows {
    /// Adds some rows of another table. Its first row brings along whatever precedes it.
    pub fn append(&mut self, other: &Self, rows: Range<usize>) {
        let start = if rows.start == 0 { 0 } else { other.start_or_end(rows.start) };
        self.append_text(other, start..other.start_or_end(rows.end), rows, &mut LineCounter::default());
    }

    fn append_text(&mut self, other: &Self, text: Range<usize>, rows: Range<usize>, counter: &mut LineCounter) {
        if text.is_empty() {
            return;
        }
        let (base, offset) = (self.text.len(), other.offset_in_input(text.start));
        if self.origins.is_empty() || self.offset_in_input(base) != offset {
            self.origins.push(RowOrigin { at: base, line: counter.line_at(other, text.start), offset });
        }
        let inner = other.origins[other.origin_of(text.start) + 1..].iter().take_while(|origin| origin.at < text.end);
        self.origins.extend(inner.map(|origin| RowOrigin { at: origin.at - text.start + base, ..*origin }));
        self.starts.extend(other.starts[rows.clone()].iter().map(|start| start - text.start + base));
        self.values.extend_from_slice(&other.values[rows]);
        self.text.extend_from_slice(&other.text[text]);
        self.terminator = other.terminator;
    }

    /// Sorts the rows by their cell in one column.
    pub fn by_group(&self, dialect: Dialect, column: usize) -> impl Iterator<Item = (SeriesKey, Self)> {
        let (mut groups, mut counter) = (FxHashMap::<Cow<[u8]>, Self>::default(), LineCounter::default());
        for (index, &start) in self.starts.iter().enumerate() {
            let (row, cell) = dialect.syntax.cell(&self.text, start, column);
            let text = start..self.text.len().min(row.end + 1);
            groups.entry(cell.unescaped()).or_default().append_text(self, text, index..index + 1, &mut counter);
        }
        groups.into_iter().map(|(group, rows)| (group.into_owned(), rows))
    }

    /// The text of one row, without its terminator or what follows that.
    pub fn row(&self, row: usize, dialect: Dialect) -> Range<usize> {
        self.starts[row]..dialect.syntax.row(self.text_through(row), self.starts[row], |_, _| ()).end
    }

    pub fn cell(&self, row: usize, column: usize, dialect: Dialect) -> Cow<'_, [u8]> {
        dialect.syntax.cell(self.text_through(row), self.starts[row], column).1.unescaped()
    }

    /// The rows that start on these lines.
    pub(super) fn on_lines(&self, lines: &Range<u64>) -> Range<usize> {
        let mut counter = LineCounter::default();
        let mut first_from = |line| self.starts.partition_point(|&start| counter.line_at(self, start) < line);
        first_from(lines.start)..first_from(lines.end)
    }

    pub fn offset_in_input(&self, at: usize) -> u64 {
        let origin = self.origins[self.origin_of(at)];
        origin.offset + (at - origin.at) as u64
    }

    /// The index of the origin of the stretch that holds a place in the text.
    fn origin_of(&self, at: usize) -> usize {
        self.origins.partition_point(|origin| origin.at <= at) - 1
    }

    fn start_or_end(&self, row: usize) -> usize {
        self.starts.get(row).copied().unwrap_or(self.text.len())
    }

    /// The next row may not have been the next in the input, so a lone quote must not see it.
    fn text_through(&self, row: usize) -> &[u8] {
        &self.text[..self.start_or_end(row + 1)]
    }
}

/// Numbers the lines of one set of rows, by counting from the last place that was asked for.
#[derive(Clone, Copy, Default)]
pub struct LineCounter {
    origin: Option<usize>,
    at: usize,
    line: u64,
}

impl LineCounter {
    /// The line of the input, from 1, for a place in the text.
    pub fn line_at(&mut self, rows: &Rows, at: usize) -> u64 {
        let origin = rows.origin_of(at);
        if self.origin.replace(origin) != Some(origin) {
            (self.at, self.line) = (rows.origins[origin].at, rows.origins[origin].line);
        }
        let between = bytecount::count(&rows.text[self.at.min(at)..self.at.max(at)], rows.terminator) as u64;
        self.line = if at < self.at { self.line - between } else { self.line + between };
        self.at = at;
        self.line
    }
}
