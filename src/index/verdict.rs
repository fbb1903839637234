//! What is left to read of one file, once blocks have been ruled out.

use super::records::{BlockRecord, FileKind, FileRecord};
use crate::input::LineRun;
use crate::sys::Stamp;

#[derive(Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The file for which this holds.
    pub stamp: Stamp,
    pub kind: FileKind,
    /// Runs of whole lines, in order. Only a plain file has any.
    pub parts: Vec<LineRun>,
    /// How many bytes of its text lie outside them.
    pub ruled_out: u64,
}

/// How many lines have to be read on each side of a block that survives.
#[derive(Clone, Copy, Default)]
pub struct Margins {
    pub before: usize,
    pub after: usize,
}

impl Verdict {
    /// Takes the blocks of a file, and whether each survives. Gives nothing if the file has to be read whole.
    pub(super) fn new(file: &FileRecord, blocks: &[BlockRecord], survivors: &[bool], margins: Margins) -> Option<Self> {
        let length = blocks.iter().map(|block| u64::from(block.bytes)).sum();
        let mut verdict = Self { stamp: file.stamp, kind: file.kind, parts: Vec::new(), ruled_out: length };
        if !survivors.contains(&true) {
            return Some(verdict);
        }
        if file.kind != FileKind::Plain {
            return None;
        }
        let mut is_read = survivors.to_vec();
        widen(&mut is_read, (0..blocks.len()).rev(), blocks, survivors, margins.before);
        widen(&mut is_read, 0..blocks.len(), blocks, survivors, margins.after);
        // What precedes the first block is a byte-order mark.
        let (mut start, mut lines_skipped) = (file.stamp.size.checked_sub(length)?, 0);
        for (block, is_read) in blocks.iter().zip(is_read) {
            let end = start + u64::from(block.bytes);
            match verdict.parts.last_mut() {
                _ if !is_read => lines_skipped += u64::from(block.lines),
                Some(last) if last.bytes.end == start => last.bytes.end = end,
                _ => {
                    verdict.parts.push(LineRun { bytes: start..end, lines_skipped: std::mem::take(&mut lines_skipped) })
                }
            }
            start = end;
        }
        verdict.ruled_out -= verdict.bytes_left();
        (verdict.ruled_out > 0).then_some(verdict)
    }

    pub fn bytes_left(&self) -> u64 {
        self.parts.iter().map(|part| part.bytes.end - part.bytes.start).sum()
    }
}

/// Marks the blocks that have any of so many lines after a survivor, going through them in the given order.
fn widen(
    is_read: &mut [bool],
    order: impl Iterator<Item = usize>,
    blocks: &[BlockRecord],
    survivors: &[bool],
    lines: usize,
) {
    let mut owed = 0_usize;
    for block in order {
        is_read[block] |= owed > 0;
        owed = if survivors[block] { lines } else { owed.saturating_sub(blocks[block].lines as usize) };
    }
}
