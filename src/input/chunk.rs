//! A run of whole records, which one thread searches.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::buffer::{Buffer, Buffers};
use super::file::CUT_SHORT;
use super::paging::Paging;
use crate::sys::Mapping;

pub struct Chunk<Note> {
    pub(super) bytes: Bytes,
    /// Where it starts in the decompressed and decoded text.
    pub offset: u64,
    pub note: Note,
}

pub(super) enum Bytes {
    Mapped(Arc<Mapping>, Range<usize>),
    Read(Buffer),
}

impl<Note> Chunk<Note> {
    pub fn bytes(&self) -> &[u8] {
        match &self.bytes {
            Bytes::Mapped(mapping, range) => &mapping.bytes()[range.clone()],
            Bytes::Read(buffer) => buffer.bytes(),
        }
    }

    /// Fails if what has been read of the chunk cannot be trusted.
    pub fn check(&self) -> Result<()> {
        if let Bytes::Mapped(mapping, range) = &self.bytes {
            ensure!(mapping.is_intact(range.end), CUT_SHORT);
        }
        Ok(())
    }

    /// For a mapped chunk, a function that tells whether what has been read of it can still be trusted.
    pub fn watch(&self) -> Option<Box<dyn Fn() -> bool + Send>> {
        let Bytes::Mapped(mapping, range) = &self.bytes else { return None };
        let (mapping, end) = (mapping.clone(), range.end);
        Some(Box::new(move || mapping.is_intact(end)))
    }

    pub fn paging(&self) -> Option<Paging> {
        let Bytes::Mapped(mapping, range) = &self.bytes else { return None };
        Some(Paging { mapping: mapping.clone(), searched: range.clone() })
    }

    pub fn recycle(self, buffers: &Buffers) {
        if let Bytes::Read(buffer) = self.bytes {
            buffers.give_back(buffer);
        }
    }
}
