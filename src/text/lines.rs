//! Finds and counts the edges of lines.

use std::ops::Range;

use crate::simd::{Isa, Kernel, Portable, Simd, Upcoming, WIDTH};

/// The search for a long line asks for memory so many cells ahead.
const CELLS_AHEAD: usize = 16;

/// Cuts a text into runs of whole lines of about this size.
pub fn blocks(text: &[u8], size: usize, terminator: u8) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || block_at(text, end, size, terminator).inspect(|block| end = block.end))
}

/// One such run, unless the text ends at `start`.
pub fn block_at(text: &[u8], start: usize, size: usize, terminator: u8) -> Option<Range<usize>> {
    let is_last = text.len() - start < size + size / 4;
    let end = if is_last { text.len() } else { text.len().min(line_end(text, start + size, terminator) + 1) };
    // The search for the next cut would wait on memory.
    Upcoming::of(text).fetch(end + size);
    Upcoming::of(text).fetch(end + size + WIDTH);
    (start < end).then_some(start..end)
}

/// Where the first line of at least `shortest` bytes starts.
///
/// Such a line covers a whole cell of half that length, so each cell is read only up to its first terminator.
pub fn first_long_line(text: &[u8], shortest: usize, terminator: u8) -> Option<usize> {
    let (cell, mut at) = (shortest.div_ceil(2), 0);
    while let Some(bytes) = text[at..].get(..cell) {
        let ahead = Upcoming::of(bytes).from(cell.saturating_mul(CELLS_AHEAD));
        (0..2).for_each(|vector| ahead.fetch(vector * WIDTH));
        if memchr::memchr(terminator, bytes).is_some() {
            at += cell;
            continue;
        }
        let line = line_around(text, at, terminator);
        if line.len() >= shortest {
            return Some(line.start);
        }
        at = text.len().min(line.end + 1);
    }
    None
}

/// The part of `outer` that lies in the lines which `inner` touches.
pub fn within_lines(text: &[u8], outer: Range<usize>, inner: Range<usize>, terminator: u8) -> Range<usize> {
    let [start, end] = [inner.start, inner.end].map(|at| at.clamp(outer.start, outer.end));
    outer.start + line_start(&text[outer.start..], start - outer.start, terminator)
        ..line_end(&text[..outer.end], end, terminator)
}

/// The line around `at`, without its terminator.
pub fn line_around(text: &[u8], at: usize, terminator: u8) -> Range<usize> {
    line_start(text, at, terminator)..line_end(text, at, terminator)
}

/// Most edges are near, and one look at a whole vector finds those without a call or a loop.
#[inline(always)]
fn terminators(bytes: Option<&[u8; WIDTH]>, terminator: u8) -> u64 {
    bytes.map_or(0, |bytes| Portable.equal_bits(Portable.load(bytes), Portable.splat(terminator)))
}

#[inline]
pub fn line_start(text: &[u8], at: usize, terminator: u8) -> usize {
    match terminators(text[..at].last_chunk(), terminator) {
        0 => memchr::memrchr(terminator, &text[..at]).map_or(0, |found| found + 1),
        near => at - near.leading_zeros() as usize,
    }
}

#[inline]
pub fn line_end(text: &[u8], at: usize, terminator: u8) -> usize {
    match terminators(text[at..].first_chunk(), terminator) {
        0 => memchr::memchr(terminator, &text[at..]).map_or(text.len(), |found| at + found),
        near => at + near.trailing_zeros() as usize,
    }
}

/// How many lines end before each of some rising offsets.
pub fn lines_before(isa: Isa, text: &[u8], terminator: u8, mut offsets: Vec<usize>) -> Vec<usize> {
    isa.run(CountLines { text, terminator, offsets: &mut offsets });
    offsets
}

struct CountLines<'a> {
    text: &'a [u8],
    terminator: u8,
    offsets: &'a mut [usize],
}

impl Kernel for CountLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // A count for every vector of a stretch, so that no loop runs for a length that depends on the text.
        const VECTORS: usize = 256;
        let (mut counts, mut lines, mut base, terminator) = ([(0, 0); VECTORS], 0, 0, simd.splat(self.terminator));
        for offset in self.offsets {
            while *offset >= base {
                for entry in counts.iter_mut().take((self.text.len() - base) / WIDTH + 1) {
                    *entry = (lines, simd.equal_bits(simd.load_padded(self.text, base), terminator));
                    (lines, base) = (lines + entry.1.count_ones() as usize, base + WIDTH);
                }
            }
            let (before, ends) = counts[*offset / WIDTH % VECTORS];
            *offset = before + (ends & !(!0 << (*offset % WIDTH))).count_ones() as usize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_first_long_line_wherever_it_lies() {
        for (shortest, before, length) in
            (1..12).flat_map(|a| (0..30).flat_map(move |b| (0..14).map(move |c| (a, b, c))))
        {
            let short_lines = (0..before).map(|index| "x".repeat((index * 7 + before) % shortest) + "\n");
            let front = String::from_iter(short_lines);
            for ending in ["", "\n", "\n\n"] {
                let text = format!("{front}{}{ending}", "x".repeat(length));
                let expected = (length >= shortest).then_some(front.len());
                assert_eq!(first_long_line(text.as_bytes(), shortest, b'\n'), expected, "{shortest} in {text:?}");
            }
        }
    }
}
