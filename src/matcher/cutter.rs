//! Cuts a text into the blocks that are scanned, and passes over lines that are too short for any match.

use std::ops::Range;

use crate::text;

/// Blocks have about this size, so that later passes find them in the cache.
const BLOCK: usize = 1 << 17;

/// For a shorter match, looking for long lines is no faster than a scan.
const SHORTEST_SOUGHT: usize = 200;

/// Passing over so many bytes pays for beginning a block.
const WORTHWHILE: usize = 1 << 11;

pub struct Cutter {
    /// No match has fewer bytes.
    shortest: usize,
    /// That of the next block. It is one line while long lines are rare, but the first is whole for the planner's sake.
    size: usize,
}

impl Cutter {
    pub fn new(shortest: usize) -> Self {
        Self { shortest, size: BLOCK }
    }

    /// The next block from the start of a line on.
    pub fn next(&mut self, text: &[u8], from: usize, barrier: u8) -> Option<Range<usize>> {
        let rest = Some(&text[from..]).filter(|rest| !rest.is_empty())?;
        let is_sought = self.shortest >= SHORTEST_SOUGHT;
        let skipped = if is_sought { text::first_long_line(rest, self.shortest, barrier)? } else { 0 };
        let block = text::block_at(text, from + skipped, self.size, barrier);
        self.size = if skipped < WORTHWHILE { BLOCK.min(2 * self.size + WORTHWHILE / 8) } else { self.size / 4 };
        Some(block)
    }
}
