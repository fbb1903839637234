//! Sorts the rows of each chunk into the series that they belong to, and joins each series from chunk to chunk.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::input::table::{Rows, RowsOfGroup, SeriesKey, Table};
use crate::search::stitch::{Batch, Part, Place, Stitcher, Stitching, Strip};
use crate::search::strands::{Seeker, Stretch};

impl Strip for Rows {
    type Owned = Self;

    fn stretch(&self) -> Stretch<'_> {
        Stretch::Values(&self.values)
    }

    /// Rows know their own lines and offsets.
    fn place(&self, index: usize) -> Place {
        Place { symbols: index, ..Place::default() }
    }

    fn copy(&self, range: Range<usize>, onto: &mut Self) {
        onto.append(self, range);
    }
}

/// What one chunk holds of a series.
pub struct SeriesPart {
    group: SeriesKey,
    part: Part<Rows>,
    /// Whether no match may run on into the group's later rows.
    is_last: bool,
}

pub struct Splitter<'a> {
    pub stitching: Stitching,
    /// Rows that no match may touch. The series ends before them, and another begins after them.
    pub left_out: Option<&'a RowsOfGroup>,
}

impl Splitter<'_> {
    pub fn split(&self, rows: &Rows, table: &Table, seeker: &mut Seeker) -> Vec<SeriesPart> {
        let mut segments = Vec::new();
        let mut add = |group: SeriesKey, rows: &Rows| {
            let left_out = self.left_out.map_or(0..0, |left_out| left_out.among(rows, &group, table));
            if left_out.is_empty() {
                return segments.push(SeriesPart { group, part: self.stitching.part(rows, seeker), is_last: false });
            }
            for (range, is_last) in [(0..left_out.start, true), (left_out.end..rows.len(), false)] {
                let mut kept = Rows::default();
                kept.append(rows, range);
                segments.push(SeriesPart { group: group.clone(), part: self.stitching.part(&kept, seeker), is_last });
            }
        };
        match table.columns.group {
            Some(column) => rows.by_group(table.dialect, column).for_each(|(group, rows)| add(group, &rows)),
            None => add(SeriesKey::new(), rows),
        }
        segments
    }
}

/// One for each series that may yet go on.
pub struct Stitchers {
    stitching: Stitching,
    open: FxHashMap<SeriesKey, Stitcher<Rows>>,
}

impl Stitchers {
    pub fn new(stitching: Stitching) -> Self {
        Self { stitching, open: FxHashMap::default() }
    }

    /// Gives the matches that are now certain.
    pub fn add(&mut self, SeriesPart { group, part, is_last }: SeriesPart, seeker: &mut Seeker) -> Vec<Batch<Rows>> {
        let start = || Stitcher::new(self.stitching, Place::default());
        if !is_last {
            return self.open.entry(group).or_insert_with(start).add(part, seeker);
        }
        let mut stitcher = self.open.remove(&group).unwrap_or_else(start);
        let mut batches = stitcher.add(part, seeker);
        batches.push(stitcher.finish(seeker));
        batches
    }

    /// No match that is still to be given starts before this offset of the input.
    pub fn first_unsettled(&self) -> u64 {
        let first_of = |stitcher: &Stitcher<Rows>| {
            let (rows, first) = stitcher.unsettled();
            rows.starts.get(first).map(|&start| rows.offset_in_input(start))
        };
        self.open.values().filter_map(first_of).min().unwrap_or(u64::MAX)
    }

    pub fn finish(self, seeker: &mut Seeker) -> impl Iterator<Item = Batch<Rows>> {
        self.open.into_values().map(|stitcher| stitcher.finish(seeker))
    }
}
