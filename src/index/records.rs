//! The records of fixed size in an index file. `docs/index.md` describes the whole format.

use std::ops::Range;

use super::fault::IndexFault;
use crate::sys::Stamp;

/// The most blocks in a segment, which bounds the memory of a query.
pub const SEGMENT_BLOCKS: usize = 1 << 18;

/// How the bytes of a file became the text that was indexed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// They are that text, perhaps after a byte-order mark. Only such a file can be read in part.
    Plain = 0,
    /// They were decoded as a byte-order mark said.
    Decoded = 1,
    Compressed = 2,
    /// The text is that of all its members.
    Archive = 3,
    /// It is compressed or an archive, and was left closed.
    Unopened = 4,
    /// It has to be read by every search, because it is binary, or draws a warning or an error.
    Opaque = 5,
}

impl FileKind {
    const ALL: [Self; 6] = [Self::Plain, Self::Decoded, Self::Compressed, Self::Archive, Self::Unopened, Self::Opaque];

    pub fn has_blocks(self) -> bool {
        !matches!(self, Self::Unopened | Self::Opaque)
    }
}

#[derive(Clone, Debug)]
pub struct FileRecord {
    pub stamp: Stamp,
    /// Numbered through all segments.
    pub blocks: Range<u32>,
    pub kind: FileKind,
}

impl FileRecord {
    pub const SIZE: usize = 49;

    pub fn to_bytes(&self) -> Vec<u8> {
        let Stamp { device, inode, size, modified, changed } = self.stamp;
        let stamp = [device, inode, size, modified as u64, changed as u64].map(u64::to_le_bytes);
        let blocks = [self.blocks.start, self.blocks.end].map(u32::to_le_bytes);
        [stamp.as_flattened(), blocks.as_flattened(), &[self.kind as u8]].concat()
    }

    pub fn read_stamp(bytes: &[u8; Self::SIZE]) -> Stamp {
        let [device, inode, size, modified, changed] = read_u64s(bytes);
        Stamp { device, inode, size, modified: modified as i64, changed: changed as i64 }
    }

    pub fn read(bytes: &[u8; Self::SIZE]) -> Result<Self, IndexFault> {
        let ([start, end], kind) = (read_u32s(&bytes[40..]), FileKind::ALL.get(usize::from(bytes[48])));
        match kind {
            Some(&kind) if start <= end => Ok(Self { stamp: Self::read_stamp(bytes), blocks: start..end, kind }),
            _ => Err(IndexFault::Damaged),
        }
    }
}

#[derive(Clone, Copy)]
pub struct BlockRecord {
    pub bytes: u32,
    /// How many line feeds it has.
    pub lines: u32,
}

impl BlockRecord {
    pub const SIZE: usize = 8;

    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        pair_to_bytes(self.bytes, self.lines)
    }

    pub fn read(bytes: &[u8; Self::SIZE]) -> Self {
        let [bytes, lines] = read_u32s(bytes);
        Self { bytes, lines }
    }
}

/// Where a word starts among the words of its segment, and where its postings start among the postings.
#[derive(Clone, Copy)]
pub struct WordRecord {
    pub word: u32,
    pub postings: u32,
}

impl WordRecord {
    pub const SIZE: usize = 8;

    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        pair_to_bytes(self.word, self.postings)
    }

    #[inline]
    pub fn read(bytes: &[u8; Self::SIZE]) -> Self {
        let [word, postings] = read_u32s(bytes);
        Self { word, postings }
    }
}

/// A segment is the vocabulary and the postings of a run of blocks.
#[derive(Clone, Copy)]
pub struct SegmentRecord {
    pub blocks: u32,
    pub words: u32,
    pub word_bytes: u32,
    pub postings_bytes: u32,
}

impl SegmentRecord {
    pub const SIZE: usize = 16;

    pub fn to_bytes(self) -> Vec<u8> {
        [self.blocks, self.words, self.word_bytes, self.postings_bytes].map(u32::to_le_bytes).concat()
    }

    pub fn read(bytes: &[u8; Self::SIZE]) -> Self {
        let [blocks, words, word_bytes, postings_bytes] = read_u32s(bytes);
        Self { blocks, words, word_bytes, postings_bytes }
    }
}

/// The end of the body, from which all else is found.
pub struct Footer {
    pub files: u32,
    pub segments: u32,
    pub root_bytes: u32,
}

impl Footer {
    pub const SIZE: usize = 12;

    pub fn to_bytes(&self) -> Vec<u8> {
        [self.files, self.segments, self.root_bytes].map(u32::to_le_bytes).concat()
    }

    pub fn read(bytes: &[u8; Self::SIZE]) -> Self {
        let [files, segments, root_bytes] = read_u32s(bytes);
        Self { files, segments, root_bytes }
    }
}

fn pair_to_bytes(first: u32, second: u32) -> [u8; 8] {
    (u64::from(second) << 32 | u64::from(first)).to_le_bytes()
}

#[inline]
fn read_u32s<const N: usize>(bytes: &[u8]) -> [u32; N] {
    std::array::from_fn(|index| u32::from_le_bytes(bytes.as_chunks().0[index]))
}

#[inline]
fn read_u64s<const N: usize>(bytes: &[u8]) -> [u64; N] {
    std::array::from_fn(|index| u64::from_le_bytes(bytes.as_chunks().0[index]))
}
