//! Resolves `--like`: reads the pattern from a table.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::arguments::Arguments;
use crate::input::table::{Field, Fields, RowsOfGroup, exemplar};
use crate::input::{self, Buffers, InputFile, Opening, Rewindable};
use crate::pattern::PatternText;
use crate::text::decimal::Decimal;

/// All is empty without `--like`.
#[derive(Default)]
pub struct Likeness {
    pub pattern: Option<PatternText>,
    /// The rows of the first file that the pattern came from.
    pub rows: Option<RowsOfGroup>,
    /// The first file, if it cannot be opened a second time.
    pub pipe: Option<Rewindable>,
}

pub fn read(args: &Arguments) -> Result<Likeness> {
    let Some(like) = &args.like else { return Ok(Likeness::default()) };
    let mut likeness = Likeness::default();
    let numbers = match line_range(like) {
        Some(lines) => from_lines(args, lines, &mut likeness),
        None => from_file(args, like.as_ref()),
    };
    let numbers = numbers.with_context(|| format!("--like {}", like.display()))?;
    let text = Vec::from_iter(numbers.iter().map(Decimal::to_string)).join(" ");
    let name = Some(like.display().to_string());
    Ok(Likeness { pattern: Some(PatternText { name, ..PatternText::new(text) }), ..likeness })
}

/// Reads `A:B`, which includes line B.
fn line_range(text: &OsStr) -> Option<Range<u64>> {
    let (first, last) = text.to_str()?.split_once(':')?;
    Some(first.parse().ok()?..last.parse::<u64>().ok()?.saturating_add(1))
}

fn from_file(args: &Arguments, path: &Path) -> Result<Vec<Decimal>> {
    exemplar::read_whole(&input::read_all(path, args.encoding())?, args.field.clone().map(Field))
}

fn from_lines(args: &Arguments, lines: Range<u64>, likeness: &mut Likeness) -> Result<Vec<Decimal>> {
    ensure!(lines.start > 0 && !lines.is_empty(), "lines count from 1, and the first must not come after the last");
    ensure!(args.pre.is_none(), "lines cannot be taken from the output of --pre; give --like a file");
    let Some(fields) = fields(args) else { bail!("name the column of those lines with --field") };
    let path: &Path = match args.operands.first() {
        Some(path) => path.as_ref(),
        None if args.reads_only_stdin() => "-".as_ref(),
        None => bail!("name the file of those lines"),
    };
    let name = if path.as_os_str() == "-" { "(standard input)".into() } else { path.display().to_string() };
    let file = InputFile::open(path).context(name.clone())?;
    let opening = Opening { encoding: args.encoding(), decompresses: true, ..Opening::default() };
    let source = if path.as_os_str() == "-" || file.is_live() {
        input::Source::of_reader(likeness.pipe.insert(Rewindable::new(file)), opening, &Buffers::new())
    } else {
        input::Source::of_file(file, opening, &Buffers::new())
    };
    let (numbers, rows) = exemplar::read_lines(source, fields, lines).context(name)?;
    likeness.rows = Some(rows);
    Ok(numbers)
}

/// The columns that the search of a table needs.
pub fn fields(args: &Arguments) -> Option<Fields> {
    Some(Fields { group: args.group_by.clone().map(Field), ..Fields::of(Field(args.field.clone()?)) })
}
