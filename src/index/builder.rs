//! Writes an index from the summaries of new blocks, and from what is still true in an old index.
//!
//! Postings gather in memory, and are written as a segment whenever they have filled their share of it.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::fault::IndexFault;
use super::pages::PageWriter;
use super::postings::{self, Postings};
use super::reader::{Index, Segment};
use super::records::{BlockRecord, FileKind, FileRecord, Footer, SEGMENT_BLOCKS, SegmentRecord, WordRecord};
use super::words::{ANY_NUMBER, BlockWords, NUMERALS, SEPARATOR, UNINDEXED};
use crate::sys::Stamp;

/// The memory for the words and postings of one segment. The Linux tree fits in one.
const SEGMENT_MEMORY: usize = 320 << 20;

/// What a word takes in memory beside its letters and postings.
const WORD_OVERHEAD: usize = 160;

/// The memory for the records of files and blocks: enough for six million files, or a terabyte.
const TABLE_MEMORY: usize = 384 << 20;

/// The letters of new words that a segment takes on trust, while it learns the language of its text.
const FIRST_CREDIT: usize = 1 << 20;

pub struct IndexBuilder<'a, W> {
    output: PageWriter<W>,
    files: Vec<FileRecord>,
    blocks: Vec<BlockRecord>,
    segments: Vec<SegmentRecord>,
    segment: OpenSegment,
    /// The first block of the file that is being added.
    file_start: usize,
    old: Option<&'a Index>,
    /// The files of the old index that have not changed, with their old block numbers.
    kept: Vec<FileRecord>,
    /// The most blocks in a segment.
    pub(super) segment_blocks: usize,
}

#[derive(Default)]
struct OpenSegment {
    numbers: FxHashMap<Box<[u8]>, u32>,
    postings: Vec<Postings>,
    blocks: usize,
    memory: usize,
    /// The credit that text has earned, and that blocks with many new words have used.
    earned: usize,
    spent: usize,
}

impl<'a, W: Write> IndexBuilder<'a, W> {
    pub(super) fn new(output: W, old: Option<&'a Index>) -> Self {
        let (files, blocks, segments, segment, kept) = Default::default();
        let output = PageWriter::new(output);
        Self { output, files, blocks, segments, segment, file_start: 0, old, kept, segment_blocks: SEGMENT_BLOCKS }
    }

    /// Whether the index can take no more. What is left out is searched in full.
    pub fn is_full(&self) -> bool {
        let files = self.files.len() + self.kept.len();
        files * size_of::<FileRecord>() + self.blocks.len() * size_of::<BlockRecord>() > TABLE_MEMORY
    }

    /// Adds the next block of a file, which [`Self::end_file`] then names.
    pub fn add_block(&mut self, summary: &BlockWords) -> io::Result<()> {
        self.make_room(1, 0)?;
        self.segment.add(summary);
        self.blocks.push(BlockRecord { bytes: summary.bytes, lines: summary.lines });
        Ok(())
    }

    pub fn end_file(&mut self, stamp: Stamp, kind: FileKind) {
        let end = if kind.has_blocks() { self.blocks.len() } else { self.file_start };
        self.files.push(FileRecord { stamp, blocks: self.file_start as u32..end as u32, kind });
        self.abandon_file();
    }

    /// Leaves the blocks since the last file to no file. The next refresh drops them.
    pub fn abandon_file(&mut self) {
        self.file_start = self.blocks.len();
    }

    /// Carries over a file of the old index.
    pub fn keep(&mut self, file: FileRecord) {
        self.kept.push(file);
    }

    /// Writes the rest, and tells whether the index differs from the old one. If not, the output is to be dropped.
    pub(super) fn finish(mut self, root: &[u8]) -> io::Result<bool> {
        // Hard links bring a file more than once.
        self.kept.sort_unstable_by_key(|file| (file.blocks.start, file.stamp));
        self.kept.dedup_by_key(|file| file.stamp);
        if let Some(old) = self.old {
            if self.files.is_empty() && self.kept.len() == old.file_count() {
                return Ok(false);
            }
            self.carry_over(old)?;
        }
        self.end_segment()?;
        self.files.sort_unstable_by_key(|file| (file.stamp, file.blocks.start));
        self.files.dedup_by_key(|file| file.stamp);
        self.blocks.iter().try_for_each(|block| self.output.write(&block.to_bytes()))?;
        self.files.iter().try_for_each(|file| self.output.write(&file.to_bytes()))?;
        self.segments.iter().try_for_each(|segment| self.output.write(&segment.to_bytes()))?;
        self.output.write(root)?;
        let [files, segments, root_bytes] = [self.files.len(), self.segments.len(), root.len()].map(|len| len as u32);
        self.output.write(&Footer { files, segments, root_bytes }.to_bytes())?;
        self.output.finish()?;
        Ok(true)
    }

    /// Appends the blocks of the kept files, in their old order.
    fn carry_over(&mut self, old: &Index) -> io::Result<()> {
        let (mut is_kept, mut next) = (vec![false; old.block_count()], self.blocks.len() as u32);
        for file in &mut self.kept {
            let blocks = &mut is_kept[file.blocks.start as usize..file.blocks.end as usize];
            if blocks.contains(&true) {
                return Err(IndexFault::Damaged.into());
            }
            blocks.fill(true);
            file.blocks = next..next + blocks.len() as u32;
            next = file.blocks.end;
        }
        // Appending the shorter list to the longer keeps the peak of memory low.
        let mut kept = std::mem::take(&mut self.kept);
        if kept.len() > self.files.len() {
            std::mem::swap(&mut kept, &mut self.files);
        }
        self.files.extend(kept);
        for segment in &old.segments {
            self.carry_over_segment(old, segment, &is_kept[segment.blocks.clone()])?;
            old.pages.release();
        }
        Ok(old.pages.check_not_cut()?)
    }

    fn carry_over_segment(&mut self, old: &Index, segment: &Segment, is_kept: &[bool]) -> io::Result<()> {
        let (vocabulary, kept_blocks) = (old.vocabulary(segment)?, is_kept.iter().filter(|&&kept| kept).count());
        self.make_room(kept_blocks, vocabulary.len() * WORD_OVERHEAD + 3 * segment.postings.len())?;
        let mut renumbered = vec![None; is_kept.len()];
        for (block, record) in old.blocks(segment.blocks.clone())?.enumerate().filter(|entry| is_kept[entry.0]) {
            renumbered[block] = Some(self.segment.blocks);
            self.segment.blocks += 1;
            self.blocks.push(record);
        }
        let mut blocks = Vec::new();
        for number in 0..vocabulary.len() {
            postings::read(vocabulary.postings(number)?, is_kept.len(), |block| blocks.extend(renumbered[block]))?;
            if !blocks.is_empty() {
                let word = self.segment.number(vocabulary.word(number)?);
                blocks.drain(..).for_each(|block| self.segment.post(word, block));
            }
        }
        Ok(())
    }

    fn make_room(&mut self, blocks: usize, memory: usize) -> io::Result<()> {
        if self.segment.blocks + blocks > self.segment_blocks || self.segment.memory + memory > SEGMENT_MEMORY {
            self.end_segment()?;
        }
        Ok(())
    }

    fn end_segment(&mut self) -> io::Result<()> {
        let OpenSegment { numbers, mut postings, blocks, .. } = std::mem::take(&mut self.segment);
        if blocks == 0 {
            return Ok(());
        }
        let mut words = Vec::from_iter(numbers);
        words.sort_unstable();
        let (mut text, mut table, mut next) = (Vec::new(), Vec::new(), WordRecord { word: 0, postings: 0 });
        for (word, number) in &words {
            let bytes = std::mem::take(&mut postings[*number as usize]).into_bytes(blocks)?;
            self.output.write(&bytes)?;
            text.extend(word.iter().chain([&SEPARATOR]));
            table.extend(next.to_bytes());
            next = WordRecord { word: text.len() as u32, postings: next.postings + bytes.len() as u32 };
        }
        table.extend(next.to_bytes());
        let (blocks, words) = (blocks as u32, words.len() as u32);
        self.segments.push(SegmentRecord { blocks, words, word_bytes: next.word, postings_bytes: next.postings });
        self.output.write(&text)?;
        self.output.write(&table)
    }
}

impl OpenSegment {
    fn add(&mut self, summary: &BlockWords) {
        let (mut known, mut new) = (Vec::new(), Vec::new());
        for word in summary.words().into_iter().flatten() {
            match self.numbers.get(word) {
                Some(&number) => known.push(number),
                None => new.push(word),
            }
        }
        let new = match summary.words().and_then(|_| self.choose(new, summary.bytes as usize)) {
            Some(chosen) => chosen,
            None => {
                known.clear();
                vec![UNINDEXED]
            }
        };
        known.extend(new.into_iter().map(|word| self.number(word)));
        known.into_iter().for_each(|word| self.post(word, self.blocks));
        self.blocks += 1;
    }

    /// What to record for the new words of a block of so many bytes. Gives nothing if they are too many.
    ///
    /// Prose and code soon bring few. Hashes, Base64 and DNA never stop, and would make the index as large as the text.
    fn choose<'w>(&mut self, mut new: Vec<&'w [u8]>, bytes: usize) -> Option<Vec<&'w [u8]>> {
        let letters = |words: &[&[u8]]| words.iter().map(|word| word.len()).sum::<usize>();
        let mut others = new.clone();
        others.retain(|word| !word.iter().all(|symbol| NUMERALS.contains(symbol)));
        self.earned += bytes / 128;
        let has_many_numbers = letters(&new) - letters(&others) > (bytes / 16).max(1 << 10);
        if has_many_numbers || !self.admits(letters(&new), bytes) {
            if !self.admits(letters(&others), bytes) {
                return None;
            }
            new = [others, vec![ANY_NUMBER]].concat();
        }
        Some(new)
    }

    /// Whether a block of so many bytes may bring new words of so many letters, which then draw on the credit.
    fn admits(&mut self, letters: usize, bytes: usize) -> bool {
        if letters <= bytes / 16 {
            return true;
        }
        let is_noise = letters > (bytes / 2).max(1 << 12);
        if is_noise || self.spent + letters > FIRST_CREDIT + self.earned {
            return false;
        }
        self.spent += letters;
        true
    }

    /// The number of a word, which is added if it is new.
    fn number(&mut self, word: &[u8]) -> u32 {
        *self.numbers.entry(word.into()).or_insert_with(|| {
            self.memory += WORD_OVERHEAD + 2 * word.len();
            self.postings.push(Postings::default());
            self.postings.len() as u32 - 1
        })
    }

    fn post(&mut self, word: u32, block: usize) {
        // A vector that doubles may be half empty.
        self.memory += 2 * self.postings[word as usize].push(block);
    }
}
