//! A run of whole records, which one thread searches.

use anyhow::Result;

use super::buffer::{Buffer, Buffers};
use super::mapped::MappedBytes;
use super::paging::Paging;

pub struct Chunk<Note> {
    pub(super) bytes: ChunkBytes,
    /// Where it starts in the decompressed and decoded text.
    pub offset: u64,
    /// How many lines before it were passed over, since the last chunk.
    pub lines_skipped: u64,
    pub note: Note,
}

pub(super) enum ChunkBytes {
    Mapped(MappedBytes),
    Read(Buffer),
}

impl<Note> Chunk<Note> {
    /// They may be mapped, and so change. Read them under [`Self::shield`], and make no `str` of them.
    pub fn bytes(&self) -> &[u8] {
        match &self.bytes {
            ChunkBytes::Mapped(stretch) => stretch.bytes(),
            ChunkBytes::Read(buffer) => buffer.bytes(),
        }
    }

    /// Runs `work`, which reads the bytes, and fails if they changed meanwhile. It may then have been stopped midway.
    pub fn shield<T>(&self, work: impl FnOnce() -> T) -> Result<T> {
        let ChunkBytes::Mapped(stretch) = &self.bytes else { return Ok(work()) };
        let result = stretch.shield(work)?;
        stretch.check()?;
        Ok(result)
    }

    /// For a mapped chunk, a function that tells whether what has been read of it can still be trusted.
    pub fn watch(&self) -> Option<Box<dyn Fn() -> bool + Send>> {
        let ChunkBytes::Mapped(stretch) = &self.bytes else { return None };
        let stretch = stretch.clone();
        Some(Box::new(move || stretch.check().is_ok()))
    }

    pub fn paging(&self) -> Option<Paging> {
        let ChunkBytes::Mapped(stretch) = &self.bytes else { return None };
        Some(Paging(stretch.clone()))
    }

    pub fn recycle(self, buffers: &Buffers) {
        if let ChunkBytes::Read(buffer) = self.bytes {
            buffers.give_back(buffer);
        }
    }
}
