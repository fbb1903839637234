//! Maps the pages of a file shortly before they are searched, and unmaps them afterwards.
//!
//! That can take as long as the search itself, so threads do it between chunks, when none has to wait for them.

use std::ops::Range;

use super::mapped::MappedBytes;

/// One page table covers so many bytes, and two threads that fill it would wait on its lock.
const MAPPED_AT_ONCE: usize = 1 << 21;

/// Linux maps so many bytes at a fault.
const FAULT_AROUND: usize = 1 << 16;

/// Each call to unmap interrupts the other threads.
const RELEASED_AT_ONCE: usize = 1 << 24;

/// The work that is due once a chunk has been searched.
pub struct Paging(pub(super) MappedBytes);

impl Paging {
    /// Other threads are up to `ahead` bytes further on, and up to `behind` bytes before the chunk are still in use.
    pub fn run(self, ahead: usize, behind: usize) {
        let (Range { start, end }, mapping) = (self.0.range, &self.0.file.mapping);
        if start / MAPPED_AT_ONCE < end / MAPPED_AT_ONCE {
            // A prefilter would fault them in too, but its prefetches are dropped until it does.
            let first = (end / MAPPED_AT_ONCE + ahead.div_ceil(MAPPED_AT_ONCE)) * MAPPED_AT_ONCE;
            for byte in mapping.bytes().iter().skip(first).take(MAPPED_AT_ONCE).step_by(FAULT_AROUND) {
                std::hint::black_box(*byte);
            }
        }
        let [from, to] = [start, end].map(|at| at.saturating_sub(behind) / RELEASED_AT_ONCE * RELEASED_AT_ONCE);
        mapping.release(from..to);
    }
}
