//! Searches one column of a table as a series, or as one for each group of rows. Each match is a record of its own.

mod matches;
mod series;

use anyhow::Result;

use super::pump::{Job, Outcome, Worker};
use super::selection::Selector;
use super::settings::{Binary, ColumnSearch, Search};
use super::stitch::Stitching;
use super::strands::{Seeker, Strands};
use crate::input::Chunk;
use crate::input::table::{Holes, RowCutter, Table};
use crate::output::Warning;
use matches::RowMatches;
use series::{Splitter, Stitchers};

/// `is_first` tells whether this is the first file, which the pattern may have been taken from.
pub fn search(
    job: &mut Job,
    column: &ColumnSearch,
    is_first: bool,
    binary: Binary,
    selector: &mut Selector,
) -> Result<Outcome> {
    let Search { settings, matcher, output, .. } = job.search;
    if binary == Binary::Skip && job.early_nul().0.is_some() {
        return Ok(Outcome::Skipped);
    }
    // A ranking needs the place of each match even to count it, and puts them in order by itself.
    let (shows_rows, is_ranked) = (output.style.layout.shows_records(), settings.rules.top.is_some());
    let stitching = Stitching { context: matcher.context(), keeps_strip: shows_rows || is_ranked };
    let splitter = Splitter { stitching, left_out: if is_first { column.left_out.as_ref() } else { None } };
    let strands = Strands::new(job.search);
    let search = job.search;
    let examine = |Worker { searcher, rows, scratch, .. }: &mut Worker, chunk: &Chunk<Table>| {
        let flaw = rows.read(chunk.bytes(), chunk.offset, &chunk.note, matcher.query().scale, matcher.isa());
        (splitter.split(rows, &chunk.note, &mut Seeker { strands, searcher, scratch }), Holes::of(rows), flaw)
    };
    let seams = &mut Seeker { strands, searcher: &mut matcher.searcher(settings.needs), scratch: &mut Vec::new() };
    let (mut stitchers, mut matches, mut holes) = (Stitchers::new(stitching), None, Holes::default());
    let reorders = shows_rows && column.fields.group.is_some() && !is_ranked;
    let cutter = RowCutter::new(column.fields.clone(), job.source.is_live());
    let outcome = job.pump(cutter, selector, examine, |selector, chunk, (segments, own_holes, flaw)| {
        search.narrow(seams.searcher, selector.ceiling());
        let matches = matches.get_or_insert_with(|| RowMatches::new(settings, &chunk.note, reorders));
        for segment in segments {
            stitchers.add(segment, seams).iter().for_each(|batch| matches.offer(batch, selector));
        }
        matches.release(|| stitchers.first_unsettled(), selector);
        holes.extend(&own_holes);
        if let Some(flaw) = &flaw {
            selector.report.error(flaw.line as u64 + 1, &flaw.message);
        }
        flaw.is_none() && selector.room() > 0
    });
    if let Some(mut matches) = matches {
        stitchers.finish(seams).for_each(|batch| matches.offer(&batch, selector));
        matches.release(|| u64::MAX, selector);
    }
    if let Some(line) = holes.first_missing {
        let column = column.fields.searched.to_string();
        selector.report.warn(Warning::MissingValues { column, count: holes.missing, line });
    }
    if let Some(line) = holes.first_blank {
        selector.report.warn(Warning::BlankRow { line });
    }
    outcome.map(|()| Outcome::Searched)
}
