//! Finds the header among a table's first rows, and a column in it.

use std::fmt;

use anyhow::{Result, bail, ensure};
use rustc_hash::FxHashSet;

use super::number::is_number;
use super::syntax::{Cell, Grammar, RowKind, Separator};
use crate::text;

const ROWS_SAMPLED: usize = 2000;

/// A column's name, or its number from 1.
#[derive(Clone, Debug)]
pub struct Field(pub String);

/// The columns that a search asks for.
#[derive(Clone)]
pub struct Fields {
    pub searched: Field,
    /// The rows that have the same cell here are a series of their own.
    pub group: Option<Field>,
    /// Those whose cells are printed.
    pub shown: Vec<Field>,
}

impl Fields {
    pub fn of(searched: Field) -> Self {
        Self { searched, group: None, shown: Vec::new() }
    }
}

impl Field {
    /// The column of a table that is to have just one.
    pub(super) fn only() -> Self {
        Self("1".into())
    }

    pub(super) fn number(&self) -> Option<usize> {
        self.0.parse().ok()
    }

    /// Whether a cell is this name in any case, or after the `#` with which some programs start a header.
    pub(super) fn is_named_like(&self, cell: &[u8]) -> bool {
        let wanted = self.0.trim();
        let is_same = |name: &[u8]| {
            if name.is_ascii() {
                return name.eq_ignore_ascii_case(wanted.as_bytes());
            }
            text::to_string(name).trim().to_lowercase() == wanted.to_lowercase()
        };
        is_same(cell) || cell.strip_prefix(b"#").is_some_and(|name| is_same(name.trim_ascii()))
    }

    /// The columns of this name: those that have it exactly, or else those that are named like it.
    fn columns_in(&self, names: &[Cell]) -> Vec<usize> {
        let like = (0..names.len()).filter(|&column| self.is_named_like(&names[column].unescaped()));
        let (exact, others): (Vec<_>, Vec<_>) =
            like.partition(|&column| text::to_string(&names[column].unescaped()).trim() == self.0.trim());
        if exact.is_empty() { others } else { exact }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.number().is_some() { formatter.write_str(&self.0) } else { write!(formatter, "'{}'", self.0) }
    }
}

pub(super) struct SampledRow<'a> {
    pub start: usize,
    pub cells: Vec<Cell<'a>>,
}

/// The first rows of a table, as one separator parts them.
pub(super) struct Sample<'a> {
    pub syntax: Grammar,
    /// Without comments and blank rows.
    pub rows: Vec<SampledRow<'a>>,
    /// The cells of the comments that precede all rows.
    preamble: Vec<Vec<Cell<'a>>>,
}

/// Where a column is.
pub(super) struct Location {
    pub column: usize,
    /// The index in the sample of the first row of data.
    pub first_data: usize,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a [u8], separator: Separator, terminator: u8) -> Self {
        let mut syntax = Grammar { separator, terminator, width: 0 };
        syntax.width = usual_width(syntax, text);
        let (mut sample, mut start) = (Self { syntax, rows: Vec::new(), preamble: Vec::new() }, 0);
        while start < text.len() && sample.rows.len() < ROWS_SAMPLED {
            let mut cells = Vec::with_capacity(syntax.width);
            let row = syntax.row(text, start, |_, cell| cells.push(cell));
            match row.kind {
                RowKind::Data => sample.rows.push(SampledRow { start, cells }),
                RowKind::Comment if sample.rows.is_empty() => {
                    let is_bare_mark = matches!(separator, Separator::Spaces(_)) && cells[0].text == b"#";
                    sample.preamble.push(cells.split_off(usize::from(is_bare_mark)));
                }
                RowKind::Comment | RowKind::Blank => {}
            }
            start = row.end + 1;
        }
        sample
    }

    pub fn cells(&self) -> impl Iterator<Item = &'a [u8]> {
        self.rows.iter().flat_map(|row| &row.cells).map(|cell| cell.text)
    }

    /// The cells of data in a column.
    pub fn column(&self, &Location { column, first_data }: &Location) -> impl Iterator<Item = &'a [u8]> {
        self.rows[first_data..].iter().filter_map(move |row| Some(row.cells.get(column)?.text))
    }

    pub fn locate(&self, field: &Field) -> Result<Location> {
        let (rows, width) = (&self.rows, self.syntax.width);
        // A title is one cell, though a spreadsheet may pad it to the full width.
        let is_full = |row: &SampledRow| {
            row.cells.len() >= width && row.cells.iter().filter(|cell| !cell.text.is_empty()).count() >= width.min(2)
        };
        let first_full = rows.iter().position(is_full).unwrap_or(0);
        if let Some(column) = field.number().filter(|number| (1..=width).contains(number)).map(|number| number - 1) {
            let has_number = |row: &SampledRow| row.cells.len() >= width && is_number(row.cells[column].text);
            let first_number = rows.iter().position(has_number).unwrap_or(rows.len());
            let first_data = if width == 1 { first_number } else { first_number.min(first_full + 1) };
            return Ok(Location { column, first_data });
        }
        // Each line that may be the header, likeliest first, with the index of the row after it.
        let in_rows = (first_full..rows.len()).chain((0..first_full).rev()).map(|row| (&rows[row].cells, row + 1));
        let in_comments = self.preamble.iter().rev().filter(|cells| cells.len() == width).map(|cells| (cells, 0));
        for (names, first_data) in in_rows.chain(in_comments) {
            let is_on_top = first_data <= first_full + 1;
            match field.columns_in(names)[..] {
                [column] if is_on_top || !names.iter().any(|name| is_number(name.text)) => {
                    let column = column + self.unnamed_columns(names.len(), first_data, field)?;
                    return Ok(Location { column, first_data });
                }
                [first, second, ..] if is_on_top => {
                    let (first, second) = (first + 1, second + 1);
                    bail!("columns {first} and {second} are both named '{}'; give --field the number", field.0.trim())
                }
                _ => {}
            }
        }
        let names = rows.get(first_full).into_iter().flat_map(|header| &header.cells).zip(1..);
        let names = names.map(|(name, number)| format!("{number} '{}'", text::to_string(&name.unescaped())));
        bail!("there is no column {field}; the columns are {}", Vec::from_iter(names).join(", "))
    }

    /// How many columns come before the first of the header's `named` cells: none, or that of R's row labels.
    fn unnamed_columns(&self, named: usize, first_data: usize, field: &Field) -> Result<usize> {
        let data = &self.rows[first_data..];
        let is_longer = |row: &&SampledRow| row.cells.iter().skip(named).any(|cell| !cell.text.is_empty());
        if data.iter().filter(is_longer).count() * 2 <= data.len() {
            return Ok(0);
        }
        let mut labels = FxHashSet::default();
        let has_labels = data.iter().all(|row| row.cells.len() == named + 1 && labels.insert(row.cells[0].text));
        ensure!(
            has_labels && !data.iter().all(|row| self.may_have_split_number(row)),
            "the header has {named} cells but most rows have more, so it is unclear which is '{}'; quote cells that \
             hold the separator, or give --field the number",
            field.0.trim()
        );
        Ok(1)
    }

    /// Whether two cells of a row may be one number with a comma in it. R quotes its labels, and no number.
    fn may_have_split_number(&self, row: &SampledRow) -> bool {
        self.syntax.separator == Separator::Byte(b',')
            && !row.cells[0].is_quoted
            && row.cells.windows(2).any(|pair| is_number(&[pair[0].text, pair[1].text].join(&b',')))
    }
}

/// The most common number of cells in the first rows.
fn usual_width(syntax: Grammar, text: &[u8]) -> usize {
    let usual = |kind: RowKind| {
        let rows = syntax.column(text, 0).filter(|(row, _)| row.kind == kind).take(ROWS_SAMPLED);
        let mut widths = Vec::from_iter(rows.map(|(row, _)| row.width));
        widths.sort_unstable();
        widths.chunk_by(usize::eq).max_by_key(|same| same.len()).map(|same| same[0])
    };
    // Until the width is known, every line that starts with `#` is a comment.
    usual(RowKind::Data).or_else(|| usual(RowKind::Comment)).unwrap_or(1)
}
