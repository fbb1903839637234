//! From the candidates in a record to the windows that are verified, and from a long window to its sections.

use std::ops::Range;

use super::symbols::Record;
use crate::meta::QueryInfo;
use crate::meta::extent::Extent;
use crate::pattern::Edges;
use crate::text::Text;

/// A long window is verified in sections of at least this size, so that its spans and symbols fit the cache.
pub const SECTION: usize = 4096;

/// A section is this many times as long as its overlap with the next, or longer.
const OVERLAPS: usize = 8;

/// A stretch that holds whole any span of the branch that it touches.
#[derive(Clone)]
pub struct Window {
    pub branch: u32,
    pub range: Range<usize>,
}

/// Widens candidates to windows within `bounds`, and joins those of a branch that touch. Time is linear in the record.
pub fn widen(info: &QueryInfo, record: Record, bounds: Range<usize>, windows: &mut Vec<Window>) {
    let key = |window: &Window| (window.branch, window.range.start);
    if !windows.is_sorted_by_key(key) {
        windows.sort_by_key(key);
    }
    let (text, mut kept, mut next) = (record.text, 0, 0);
    while let Some(Window { branch, range }) = windows.get(next).cloned() {
        let (extent, end, mut last) = (info.extent(branch), bounds.end.min(record.end(info, branch)), range.end);
        let touches = |last: usize, start: usize| {
            let reached = extent.after(text, last, start);
            extent.before(text, start, reached) <= reached
        };
        next += 1;
        while let Some(other) =
            windows.get(next).filter(|other| other.branch == branch && touches(last, other.range.start))
        {
            (last, next) = (last.max(other.range.end), next + 1);
        }
        // A candidate on the CR of a line's ending stands for the end of the line.
        let first = range.start.min(record.end(info, branch));
        let range = extent.widen(text, first..last, bounds.start..end);
        let is_too_long = info.query.options.edges == Edges::Record && extent.after(text, bounds.start, end) < end;
        if range.start <= range.end && !is_too_long {
            windows[kept] = Window { branch, range };
            kept += 1;
        }
    }
    windows.truncate(kept);
}

/// The end of the first section of `rest`, of at least `size`, and the end of all that has to be seen to settle it.
pub fn section(text: Text, extent: &Extent, rest: Range<usize>, size: usize) -> (usize, usize) {
    let mut size = size.max(extent.least_reach().saturating_mul(OVERLAPS));
    while size <= rest.len() / 2 {
        let (settled, seen) = (rest.start + size, extent.after(text, rest.start + size, rest.end));
        if seen < rest.end && seen - settled <= size / OVERLAPS {
            return (settled, seen);
        }
        size = (2 * size).max(seen - rest.start);
    }
    (rest.end, rest.end)
}
