//! Sets of blocks: as bitmaps while a query is worked out, and as the postings that are stored for each word.
//!
//! Postings are the gaps between block numbers in LEB128, or a bitmap if that is no longer. Their length tells which.

use super::fault::IndexFault;

/// Some of the blocks of one segment.
#[derive(Clone)]
pub struct BlockSet {
    bits: Vec<u8>,
    blocks: usize,
}

impl BlockSet {
    pub fn none(blocks: usize) -> Self {
        Self { bits: vec![0; blocks.div_ceil(8)], blocks }
    }

    pub fn all(blocks: usize) -> Self {
        let mut bits = vec![u8::MAX; blocks / 8];
        if !blocks.is_multiple_of(8) {
            bits.push((1 << (blocks % 8)) - 1);
        }
        Self { bits, blocks }
    }

    pub fn contains(&self, block: usize) -> bool {
        self.bits[block / 8] >> (block % 8) & 1 != 0
    }

    fn insert(&mut self, block: usize) {
        self.bits[block / 8] |= 1 << (block % 8);
    }

    pub fn len(&self) -> usize {
        let (words, rest) = self.bits.as_chunks();
        let in_words = words.iter().map(|&word| u64::from_le_bytes(word).count_ones());
        in_words.chain(rest.iter().map(|byte| byte.count_ones())).sum::<u32>() as usize
    }

    pub fn add(&mut self, other: &Self) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(own, other)| *own |= other);
    }

    /// Adds the blocks that are in both sets.
    pub fn add_common(&mut self, first: &Self, second: &Self) {
        self.bits.iter_mut().zip(first.bits.iter().zip(&second.bits)).for_each(|(own, (a, b))| *own |= a & b);
    }

    pub fn add_postings(&mut self, postings: &[u8]) -> Result<(), IndexFault> {
        if postings.len() == self.bits.len() {
            self.bits.iter_mut().zip(postings).for_each(|(own, other)| *own |= other);
            return Ok(());
        }
        read_gaps(postings, self.blocks, |block| self.insert(block))
    }
}

/// Calls `visit` with each block of some postings, in order, in a segment of so many blocks.
pub fn read(postings: &[u8], blocks: usize, mut visit: impl FnMut(usize)) -> Result<(), IndexFault> {
    if postings.len() != blocks.div_ceil(8) {
        return read_gaps(postings, blocks, visit);
    }
    let set = BlockSet { bits: postings.to_vec(), blocks };
    (0..blocks).filter(|&block| set.contains(block)).for_each(&mut visit);
    Ok(())
}

fn read_gaps(gaps: &[u8], blocks: usize, mut visit: impl FnMut(usize)) -> Result<(), IndexFault> {
    let (mut block, mut shift) = (0, 0);
    for &byte in gaps {
        block += usize::from(byte & 0x7F) << shift;
        if block >= blocks || shift > 14 {
            return Err(IndexFault::Damaged);
        }
        if byte < 0x80 {
            visit(block);
            (block, shift) = (block + 1, 0);
        } else {
            shift += 7;
        }
    }
    Ok(())
}

/// The postings of a word while its segment is built.
#[derive(Default)]
pub struct Postings {
    gaps: Vec<u8>,
    /// The block after the last one added.
    next: usize,
}

impl Postings {
    /// Adds a block unless it or a later one is there, and tells how many bytes that took.
    pub fn push(&mut self, block: usize) -> usize {
        let (Some(mut gap), before) = (block.checked_sub(self.next), self.gaps.len()) else { return 0 };
        while gap >= 0x80 {
            self.gaps.push(gap as u8 | 0x80);
            gap >>= 7;
        }
        self.gaps.push(gap as u8);
        self.next = block + 1;
        self.gaps.len() - before
    }

    /// The stored form, in a segment of so many blocks.
    pub fn into_bytes(self, blocks: usize) -> Result<Vec<u8>, IndexFault> {
        if self.gaps.len() < blocks.div_ceil(8) {
            return Ok(self.gaps);
        }
        let mut set = BlockSet::none(blocks);
        read_gaps(&self.gaps, blocks, |block| set.insert(block))?;
        Ok(set.bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn postings_are_read_as_they_were_written() {
        for (blocks, step) in [(1, 1), (16, 8), (17, 9), (1000, 3), (1000, 129), (1 << 18, 20_000)] {
            let (written, mut postings) = (Vec::from_iter((step - 1..blocks).step_by(step)), Postings::default());
            for &block in &written {
                postings.push(block);
            }
            let (bytes, mut set, mut found) = (postings.into_bytes(blocks).unwrap(), BlockSet::none(blocks), vec![]);
            read(&bytes, blocks, |block| found.push(block)).unwrap();
            set.add_postings(&bytes).unwrap();
            assert_eq!(found, written);
            assert!(set.len() == written.len() && written.iter().all(|&block| set.contains(block)));
        }
    }
}
