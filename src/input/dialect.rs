//! Works out from its first rows how a table is written, and where the wanted column is.

use std::fmt;

use anyhow::{Result, bail, ensure};

use super::cells::{self, DecimalMark};
use crate::text::{self, decimal::Decimal};

/// In order of preference, where several part the rows equally well.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// Stands in for the separator of a table that has one column. No text has this control character.
const NO_SEPARATOR: u8 = 0x1F;

const ROWS_SAMPLED: usize = 2000;

/// A column's name, or its number from 1.
#[derive(Clone, Debug)]
pub struct Field(pub String);

#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub separator: u8,
    pub column: usize,
    pub mark: Option<DecimalMark>,
}

struct Row {
    start: usize,
    cells: Vec<String>,
}

/// Calls `visit` with the start and the cells of each row that is not empty, until it returns false.
pub fn for_each_row(text: &[u8], separator: u8, mut visit: impl FnMut(usize, &csv::ByteRecord) -> bool) {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text);
    let mut record = csv::ByteRecord::new();
    // A flexible reader of bytes in memory has no way to fail.
    while reader.read_byte_record(&mut record).unwrap_or(false) {
        let before = record.position().map_or(0, |position| position.byte() as usize);
        let start = before + text[before..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        if !record.as_slice().trim_ascii().is_empty() && !visit(start, &record) {
            return;
        }
    }
}

fn sample_rows(text: &[u8], separator: u8) -> Vec<Row> {
    let mut rows = Vec::new();
    for_each_row(text, separator, |start, record| {
        rows.push(Row { start, cells: record.iter().map(|cell| text::to_string(cell).trim().to_owned()).collect() });
        rows.len() < ROWS_SAMPLED
    });
    rows
}

/// The most common number of cells, and how many rows have it.
fn usual_width(rows: &[Row]) -> (usize, usize) {
    let mut widths: Vec<usize> = rows.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    widths
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len()))
        .max_by_key(|&(width, count)| (count, width))
        .unwrap_or((1, 0))
}

fn separator_of(text: &[u8], field: &Field) -> u8 {
    // Decimal commas, or lists within a cell, part the rows as evenly as the true separator does.
    let fit = |separator: &u8| {
        let rows = sample_rows(text, *separator);
        let (_, count) = Some(usual_width(&rows)).filter(|usual| usual.0 > 1)?;
        let cells = || rows.iter().flat_map(|row| &row.cells);
        let has_name = field.number().is_none() && cells().any(|cell| field.is_named_like(cell));
        Some((count * 2 > rows.len(), has_name, cells().any(|cell| is_number(cell)), count == rows.len()))
    };
    let fits = SEPARATORS.iter().rev().filter_map(|separator| Some((fit(separator)?, *separator)));
    fits.max_by_key(|entry| entry.0).map_or(NO_SEPARATOR, |best| best.1)
}

fn is_number(cell: &str) -> bool {
    cells::number(cell.as_bytes(), Some(DecimalMark::Point)).is_ok_and(|number| number.is_some())
}

impl Dialect {
    /// The dialect, and where the first row of data starts. `text` holds whole lines.
    pub fn detect(text: &[u8], field: &Field) -> Result<(Self, usize)> {
        let (skipped, mut separator) = match text {
            [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] => (5, *separator),
            _ => (0, separator_of(text, field)),
        };
        let body = &text[skipped..];
        if separator == b',' && skipped == 0 && is_one_column_with_commas(body, field)? {
            separator = NO_SEPARATOR;
        }
        let rows = sample_rows(body, separator);
        let (column, first_data) = locate(&rows, field)?;
        let cells = || rows[first_data..].iter().filter_map(|row| row.cells.get(column));
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        let customary = || (separator == b';' && cells().any(|cell| cell.contains(','))).then_some(DecimalMark::Comma);
        let elsewhere = || {
            let mut marks = rows[first_data..]
                .iter()
                .flat_map(|row| &row.cells)
                .filter_map(|cell| cells::evidence(cell.as_bytes()));
            marks.next().filter(|&first| marks.all(|mark| mark == first))
        };
        let mark = cells().find_map(|cell| cells::evidence(cell.as_bytes())).or_else(customary).or_else(elsewhere);
        Ok((Self { separator, column, mark }, rows.get(first_data).map_or(text.len(), |row| skipped + row.start)))
    }

    pub fn number(&self, cell: &[u8]) -> Option<Decimal> {
        cells::number(cell, self.mark).ok().flatten()
    }

    /// The wanted cell of each row in `text`.
    pub fn cells(&self, text: &[u8]) -> Vec<Vec<u8>> {
        let mut cells = Vec::new();
        for_each_row(text, self.separator, |_, row| {
            cells.push(row.get(self.column).unwrap_or_default().trim_ascii().to_vec());
            true
        });
        cells
    }
}

/// Whether the commas under a header of one cell are decimal marks.
fn is_one_column_with_commas(text: &[u8], field: &Field) -> Result<bool> {
    let lines = sample_rows(text, NO_SEPARATOR);
    let Some(header) = lines
        .iter()
        .position(|line| line.cells.iter().all(|cell| is_number(cell)))
        .and_then(|first| first.checked_sub(1))
    else {
        return Ok(false);
    };
    let name = &lines[header].cells[0];
    if name.contains(',')
        || lines[header + 1..].iter().any(|line| line.cells[0].contains(',') && !is_number(&line.cells[0]))
    {
        return Ok(false);
    }
    ensure!(
        field.number() != Some(1),
        "under '{name}', the commas may be decimal marks or separators; for the first, ask for --field '{name}', and for \
         the second, start the file with the line sep=,"
    );
    Ok(field.number().is_none())
}

/// The column's index, and that of the first row of data.
fn locate(rows: &[Row], field: &Field) -> Result<(usize, usize)> {
    let width = usual_width(rows).0;
    // A title is one cell, though a spreadsheet may pad it to the full width.
    let is_full = |row: &Row| {
        row.cells.len() >= width && row.cells.iter().filter(|cell| !cell.is_empty()).count() >= width.min(2)
    };
    let first_full = rows.iter().position(is_full).unwrap_or(0);
    if let Some(column) = field.number().filter(|number| (1..=width).contains(number)).map(|number| number - 1) {
        let has_number = |row: &Row| row.cells.get(column).is_some_and(|cell| is_number(cell));
        let first_number =
            rows.iter().position(|row| row.cells.len() >= width && has_number(row)).unwrap_or(rows.len());
        return Ok((column, if width == 1 { first_number } else { first_number.min(first_full + 1) }));
    }
    let wanted = field.0.trim();
    let tests: [&dyn Fn(&String) -> bool; 2] = [&|cell| cell == wanted, &|cell| field.is_named_like(cell)];
    for (index, row) in rows.iter().enumerate().skip(first_full).chain(rows.iter().enumerate().take(first_full).rev()) {
        for test in tests {
            match row
                .cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| test(cell))
                .map(|(column, _)| column)
                .collect::<Vec<_>>()[..]
            {
                [] => {}
                [column] if !row.cells.iter().any(|cell| is_number(cell)) || index <= first_full => {
                    let filled =
                        |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
                    let (named, data) = (row.cells.len(), &rows[index + 1..]);
                    ensure!(
                        data.iter().filter(|row| filled(row) > named).count() * 2 <= data.len(),
                        "the header has {named} cells but most rows have more, so it is unclear which is '{wanted}'; \
                         quote cells that hold the separator, or give --field the number"
                    );
                    return Ok((column, index + 1));
                }
                [first, second, ..] if index <= first_full => {
                    bail!("columns {} and {} are both named '{wanted}'; give --field the number", first + 1, second + 1)
                }
                _ => {}
            }
        }
    }
    let names = rows
        .get(first_full)
        .map(|header| header.cells.iter().zip(1..).map(|(name, number)| format!("{number} '{name}'")));
    bail!("there is no column {field}; the columns are {}", names.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

impl Field {
    fn is_named_like(&self, cell: &str) -> bool {
        cell.to_lowercase() == self.0.trim().to_lowercase()
    }

    fn number(&self) -> Option<usize> {
        self.0.parse().ok()
    }
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.number().is_some() { formatter.write_str(&self.0) } else { write!(formatter, "'{}'", self.0) }
    }
}
