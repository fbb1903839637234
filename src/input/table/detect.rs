//! Works out from its first rows how a table is written.

use anyhow::{Result, ensure};

use super::dialect::{Dialect, OtherColumns};
use super::header::{Field, Fields, Location, Sample};
use super::number::{self, DecimalMark, is_number};
use super::syntax::Separator;
use crate::text;

/// In order of preference, where several part the rows equally well.
const SEPARATORS: [u8; 4] = *b"\t;|,";

/// One way to read the sample, and where that puts the column.
struct Reading<'a> {
    sample: Sample<'a>,
    location: Result<Location>,
}

impl<'a> Reading<'a> {
    fn new(sample: Sample<'a>, field: &Field) -> Self {
        Self { location: sample.locate(field), sample }
    }

    /// How many numbers the column has, in rows of the usual width, if there is such a column.
    fn numbers(&self) -> Option<usize> {
        let &Location { column, first_data } = self.location.as_ref().ok()?;
        let rows = self.sample.rows[first_data..].iter().filter(|row| row.cells.len() == self.sample.syntax.width);
        Some(rows.filter(|row| row.cells.get(column).is_some_and(|cell| is_number(cell.text))).count())
    }
}

/// The dialect, the other columns, and where the first row of data starts. `text` holds whole lines.
pub fn detect(
    text: &[u8],
    Fields { searched: field, group, shown }: &Fields,
) -> Result<(Dialect, OtherColumns, usize)> {
    let [returns, feeds] = [b'\r', b'\n'].map(|byte| bytecount::count(text, byte));
    let pairs = memchr::memmem::find_iter(text, b"\r\n").count();
    // A spreadsheet that ends its rows in CR still breaks lines within a cell by LF.
    let terminator = if returns - pairs > feeds { b'\r' } else { b'\n' };
    let (skipped, Reading { sample, location }) = match text {
        [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] => {
            (5, Reading::new(Sample::new(&text[5..], Separator::Byte(*separator), terminator), field))
        }
        _ => (0, best_reading(text, terminator, field)?),
    };
    let location = location?;
    let dialect = Dialect { syntax: sample.syntax, column: location.column, mark: decimal_mark(&sample, &location) };
    let column_of = |field: &Field| sample.locate(field).map(|location| location.column);
    let group = group.as_ref().map(column_of).transpose()?;
    let columns = OtherColumns { group, shown: shown.iter().map(column_of).collect::<Result<_>>()? };
    Ok((dialect, columns, sample.rows.get(location.first_data).map_or(text.len(), |row| skipped + row.start)))
}

fn best_reading<'a>(text: &'a [u8], terminator: u8, field: &Field) -> Result<Reading<'a>> {
    let sample_by = |separator| Sample::new(text, separator, terminator);
    let present = SEPARATORS.into_iter().rev().filter(|separator| text.contains(separator));
    let samples = present.map(|separator| sample_by(Separator::Byte(separator)));
    let sample = match samples.filter(|sample| sample.syntax.width > 1).max_by_key(|sample| fit(sample, field)) {
        Some(sample) if sample.syntax.separator != Separator::Byte(b',') => sample,
        Some(sample) if !is_one_column_with_commas(&sample_by(Separator::None), &sample, field)? => sample,
        _ => sample_by(Separator::None),
    };
    let mut best = Reading::new(sample, field);
    let (is_one_column, numbers) = (best.sample.syntax.width == 1, best.numbers().unwrap_or(0));
    if !is_one_column && numbers > 0 {
        return Ok(best);
    }
    // Spaces stand within names and numbers too, so they part cells only where that gives the column more numbers.
    for aligned in [1, 2].map(|least| Reading::new(sample_by(Separator::Spaces(least)), field)) {
        let lists_columns_better =
            || best.location.is_err() && best.sample.syntax.width == 1 && !best.sample.cells().any(is_number);
        let has_more_numbers = aligned.numbers().unwrap_or(0) > best.numbers().unwrap_or(0);
        if aligned.sample.syntax.width > 1 && (has_more_numbers || lists_columns_better()) {
            best = aligned;
        }
    }
    Ok(best)
}

/// Higher is better. Decimal commas, or lists within a cell, part the rows as evenly as the true separator does.
fn fit(sample: &Sample, field: &Field) -> impl Ord + use<> {
    let even = sample.rows.iter().filter(|row| row.cells.len() == sample.syntax.width).count();
    let has_name = field.number().is_none() && sample.cells().any(|cell| field.is_named_like(cell));
    (even * 2 > sample.rows.len(), has_name, sample.cells().any(is_number), even == sample.rows.len())
}

/// Whether the commas under a header of one cell are decimal marks. The samples are of whole `lines`, and `by_commas`.
fn is_one_column_with_commas(lines: &Sample, by_commas: &Sample, field: &Field) -> Result<bool> {
    let Some(first_number @ 1..) = lines.cells().position(is_number) else { return Ok(false) };
    let header = &lines.rows[first_number - 1];
    let name = text::to_string(header.cells[0].text);
    // It may be the end of a quoted cell, or a short row under the true header.
    let is_one_cell = by_commas.rows.iter().any(|row| row.start == header.start && row.cells.len() == 1);
    let is_named_elsewhere = field.number().is_none()
        && !field.is_named_like(header.cells[0].text)
        && by_commas.cells().any(|cell| field.is_named_like(cell));
    let has_other_commas = lines.cells().skip(first_number).any(|line| line.contains(&b',') && !is_number(line));
    if !is_one_cell || is_named_elsewhere || has_other_commas {
        return Ok(false);
    }
    ensure!(
        field.number() != Some(1),
        "under '{name}', the commas may be decimal marks or separators; for the first, ask for --field '{name}', and for \
         the second, start the file with the line sep=,"
    );
    Ok(field.number().is_none())
}

fn decimal_mark(sample: &Sample, location: &Location) -> Option<DecimalMark> {
    // Semicolons are what spreadsheets use where the comma is the decimal mark.
    let customary = || {
        let has_semicolons = sample.syntax.separator == Separator::Byte(b';');
        (has_semicolons && sample.column(location).any(|cell| cell.contains(&b','))).then_some(DecimalMark::Comma)
    };
    let elsewhere = || {
        let cells = sample.rows[location.first_data..].iter().flat_map(|row| &row.cells);
        let mut marks = cells.filter_map(|cell| number::evidence(cell.text));
        marks.next().filter(|&first| marks.all(|mark| mark == first))
    };
    sample.column(location).find_map(number::evidence).or_else(customary).or_else(elsewhere)
}
