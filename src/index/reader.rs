//! Finds the parts of an index file. Whatever its bytes are, that gives a part or a [`IndexFault`].

use std::ops::Range;

use super::fault::IndexFault;
use super::pages::{HEADER, Pages};
use super::records::{BlockRecord, FileRecord, Footer, SEGMENT_BLOCKS, SegmentRecord, WordRecord};
use super::vocabulary::Vocabulary;
use crate::sys::Stamp;

pub struct Index {
    pub(super) pages: Pages,
    pub(super) segments: Vec<Segment>,
    blocks: Range<usize>,
    files: Range<usize>,
    root: Range<usize>,
}

/// The blocks that a segment covers, and where its parts are in the file.
pub struct Segment {
    pub blocks: Range<usize>,
    pub postings: Range<usize>,
    pub words: Range<usize>,
    pub table: Range<usize>,
}

impl Index {
    pub(super) fn new(pages: Pages) -> Result<Self, IndexFault> {
        let mut rest = HEADER..pages.len();
        let footer = pages.get(take_last(&mut rest, 1, Footer::SIZE)?)?;
        let footer = Footer::read(footer.first_chunk().ok_or(IndexFault::Damaged)?);
        let root = take_last(&mut rest, footer.root_bytes.into(), 1)?;
        let directory = pages.get(take_last(&mut rest, footer.segments.into(), SegmentRecord::SIZE)?)?;
        let directory = Vec::from_iter(directory.as_chunks().0.iter().map(SegmentRecord::read));
        let files = take_last(&mut rest, footer.files.into(), FileRecord::SIZE)?;
        let block_count = directory.iter().map(|segment| u64::from(segment.blocks)).sum();
        let blocks = take_last(&mut rest, block_count, BlockRecord::SIZE)?;
        let (mut segments, mut numbers) = (Vec::new(), 0..block_count as usize);
        for record in directory.iter().rev() {
            let table = take_last(&mut rest, u64::from(record.words) + 1, WordRecord::SIZE)?;
            let words = take_last(&mut rest, record.word_bytes.into(), 1)?;
            let postings = take_last(&mut rest, record.postings_bytes.into(), 1)?;
            segments.push(Segment {
                blocks: take_last(&mut numbers, record.blocks.into(), 1)?,
                postings,
                words,
                table,
            });
        }
        segments.reverse();
        if !rest.is_empty() || segments.iter().any(|segment| segment.blocks.len() > SEGMENT_BLOCKS) {
            return Err(IndexFault::Damaged);
        }
        Ok(Self { pages, segments, blocks, files, root })
    }

    /// The path of the tree or file that was indexed.
    pub(super) fn root(&self) -> Result<&[u8], IndexFault> {
        self.pages.get(self.root.clone())
    }

    pub(super) fn file_count(&self) -> usize {
        self.files.len() / FileRecord::SIZE
    }

    pub(super) fn block_count(&self) -> usize {
        self.blocks.len() / BlockRecord::SIZE
    }

    /// The record of a file, if it is in the index and has not changed.
    pub(super) fn file(&self, stamp: &Stamp) -> Result<Option<FileRecord>, IndexFault> {
        let mut rest = 0..self.file_count();
        while !rest.is_empty() {
            let middle = rest.start.midpoint(rest.end);
            let start = self.files.start + middle * FileRecord::SIZE;
            let bytes = self.pages.get(start..start + FileRecord::SIZE)?.first_chunk().ok_or(IndexFault::Damaged)?;
            match FileRecord::read_stamp(bytes).cmp(stamp) {
                std::cmp::Ordering::Less => rest.start = middle + 1,
                std::cmp::Ordering::Greater => rest.end = middle,
                std::cmp::Ordering::Equal => {
                    let file = FileRecord::read(bytes)?;
                    let is_within = file.blocks.end as usize <= self.block_count();
                    return if is_within { Ok(Some(file)) } else { Err(IndexFault::Damaged) };
                }
            }
        }
        Ok(None)
    }

    /// The records of some of the [`Self::block_count`] blocks.
    pub(super) fn blocks(&self, numbers: Range<usize>) -> Result<impl Iterator<Item = BlockRecord>, IndexFault> {
        let [start, end] = [numbers.start, numbers.end].map(|number| self.blocks.start + number * BlockRecord::SIZE);
        Ok(self.pages.get(start..end)?.as_chunks().0.iter().map(BlockRecord::read))
    }

    pub(super) fn vocabulary(&self, segment: &Segment) -> Result<Vocabulary<'_>, IndexFault> {
        let (words, table) = (self.pages.get(segment.words.clone())?, self.pages.get(segment.table.clone())?);
        Ok(Vocabulary::new(words, table, &self.pages, segment.postings.clone(), segment.blocks.len()))
    }
}

/// Takes the room of `count` records off the end of a range.
fn take_last(rest: &mut Range<usize>, count: u64, size: usize) -> Result<Range<usize>, IndexFault> {
    match usize::try_from(count).ok().and_then(|count| count.checked_mul(size)) {
        Some(length) if length <= rest.len() => {
            rest.end -= length;
            Ok(rest.end..rest.end + length)
        }
        _ => Err(IndexFault::Damaged),
    }
}
