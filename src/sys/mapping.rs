//! A mapped file that survives being cut short.
#![allow(unsafe_code)]

use std::fs::File;
use std::ops::Range;

use memmap2::Mmap;

use super::os::{self, FaultGuard};

pub struct Mapping {
    /// Declared first, so that it ends before the pages that it guards are unmapped.
    guard: FaultGuard,
    map: Mmap,
}

impl Mapping {
    /// Gives nothing if the file has to be read instead.
    pub fn new(file: &File) -> Option<Self> {
        // SAFETY: another process may change the bytes, which can make a result wrong but no access unsafe: they are
        // only ever read as plain bytes, with bounds checks. The guard replaces pages that vanish.
        let map = unsafe { Mmap::map(file) }.ok()?;
        // SAFETY: the guard is dropped before the map.
        let guard = unsafe { FaultGuard::new(&map) }?;
        Some(Self { guard, map })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Whether all that has been read before an offset was still in the file.
    pub fn is_intact(&self, end: usize) -> bool {
        end <= self.guard.lost_from()
    }

    /// Gives back the memory of a stretch of whole pages. They can still be read.
    pub fn release(&self, range: Range<usize>) {
        if !range.is_empty() {
            os::release_pages(&self.map, range);
        }
    }
}
