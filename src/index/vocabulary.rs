//! The words of one segment, numbered in sorted order, each with the blocks that hold it.

use std::ops::Range;

use super::fault::IndexFault;
use super::pages::Pages;
use super::postings::BlockSet;
use super::records::WordRecord;
use super::words::SEPARATOR;

pub struct Vocabulary<'a> {
    /// Each word, and a separator after it.
    pub text: &'a [u8],
    /// A record for each word, and one for the end.
    table: &'a [[u8; WordRecord::SIZE]],
    pages: &'a Pages,
    postings: Range<usize>,
    /// How many blocks the segment has.
    pub blocks: usize,
}

impl<'a> Vocabulary<'a> {
    pub fn new(text: &'a [u8], table: &'a [u8], pages: &'a Pages, postings: Range<usize>, blocks: usize) -> Self {
        Self { text, table: table.as_chunks().0, pages, postings, blocks }
    }

    pub fn len(&self) -> usize {
        self.table.len() - 1
    }

    fn record(&self, number: usize) -> WordRecord {
        WordRecord::read(&self.table[number])
    }

    pub fn word(&self, number: usize) -> Result<&'a [u8], IndexFault> {
        let range = self.record(number).word as usize..self.record(number + 1).word as usize;
        self.text.get(range).and_then(|word| word.strip_suffix(&[SEPARATOR])).ok_or(IndexFault::Damaged)
    }

    /// The symbol of a word at some depth, which is the separator at its end.
    #[inline]
    pub fn symbol(&self, number: usize, depth: usize) -> u8 {
        self.symbol_of(&self.table[number], depth)
    }

    #[inline]
    fn symbol_of(&self, record: &[u8; WordRecord::SIZE], depth: usize) -> u8 {
        self.text.get(WordRecord::read(record).word as usize + depth).copied().unwrap_or(SEPARATOR)
    }

    /// Of some words that agree before `depth`, the first whose symbol there is above this one, or else their end.
    pub fn first_above(&self, words: Range<usize>, depth: usize, symbol: u8) -> usize {
        words.start + self.table[words].partition_point(|record| self.symbol_of(record, depth) <= symbol)
    }

    pub fn postings(&self, number: usize) -> Result<&'a [u8], IndexFault> {
        let [start, end] = [number, number + 1].map(|number| self.record(number).postings as usize);
        if end > self.postings.len() {
            return Err(IndexFault::Damaged);
        }
        self.pages.get(self.postings.start + start..self.postings.start + end)
    }

    pub fn postings_bytes(&self, words: Range<usize>) -> usize {
        self.record(words.end).postings.saturating_sub(self.record(words.start).postings) as usize
    }

    /// The number of one of the four words that are marks, and that sort before all others.
    pub fn mark(&self, mark: &[u8]) -> Option<usize> {
        (0..self.len().min(4)).find(|&number| self.word(number) == Ok(mark))
    }

    pub fn marked_blocks(&self, mark: &[u8]) -> Result<BlockSet, IndexFault> {
        let mut blocks = BlockSet::none(self.blocks);
        if let Some(number) = self.mark(mark) {
            blocks.add_postings(self.postings(number)?)?;
        }
        Ok(blocks)
    }
}
