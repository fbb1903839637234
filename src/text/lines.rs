//! Finds and counts the edges of lines.

use std::ops::Range;

use crate::simd::{Isa, Kernel, Portable, Simd, Upcoming, WIDTH};

/// Cuts a text into runs of whole lines of about this size.
pub fn blocks(text: &[u8], size: usize, terminator: u8) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        end = if text.len() - start < size + size / 4 {
            text.len()
        } else {
            text.len().min(line_end(text, start + size, terminator) + 1)
        };
        // The search for the next cut would wait on memory.
        Upcoming::of(text).fetch(end + size);
        Upcoming::of(text).fetch(end + size + WIDTH);
        (start < end).then_some(start..end)
    })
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
    isa.run(Count { text, terminator, offsets: &mut offsets });
    offsets
}

struct Count<'a> {
    text: &'a [u8],
    terminator: u8,
    offsets: &'a mut [usize],
}

impl Kernel for Count<'_> {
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
