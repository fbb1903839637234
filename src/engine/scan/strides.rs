//! The loop of the scanners that test a few vectors of starts at a time, and confirm those that pass.

use super::Hits;
use crate::simd::{Isa, Kernel, Simd, WIDTH};

pub const UNROLL: usize = 4;
const STEP: usize = UNROLL * WIDTH;

/// A sieve looks less than this far past a start.
pub const REACH: usize = 128;

/// What one step reads.
pub type Window = [u8; STEP + REACH];

pub trait Sieve: Copy {
    /// A mark for each start of a step.
    fn sift<S: Simd>(self, simd: S, window: &Window) -> [S::Vector; UNROLL];

    /// A bit for each mark that passes. One that does must still pass with more bits set.
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64;

    /// Reports what a start that passed is part of, and returns where to go on.
    fn confirm(self, text: &[u8], at: usize, mark: u8, hits: &mut Hits) -> usize;
}

#[inline(always)]
pub fn vectors_at(window: &Window, offset: usize) -> &[[u8; WIDTH]; UNROLL] {
    window[offset % REACH..].as_chunks().0.first_chunk().unwrap_or(&[[0; WIDTH]; UNROLL])
}

pub fn scan(sieve: impl Sieve, isa: Isa, text: &[u8], hits: &mut Hits) {
    hits.is_ascii = isa.run(Scan { sieve, text, hits });
}

/// Gives whether the text is ASCII, unless the rest of a long line was skipped.
struct Scan<'a, V> {
    sieve: V,
    text: &'a [u8],
    hits: &'a mut Hits,
}

impl<V: Sieve> Kernel for Scan<'_, V> {
    type Output = Option<bool>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<bool> {
        let Self { sieve, text, hits } = self;
        let (upcoming, misalignment) = (hits.upcoming(text), text.as_ptr().addr() % WIDTH);
        let (mut base, mut resume, mut has_skipped, mut seen) = (0, 0, false, simd.splat(0));
        let mut padded;
        while base < text.len() {
            let window: &Window = if let Some(window) = text[base..].first_chunk() {
                window
            } else {
                padded = [0; STEP + REACH];
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            };
            for (line, vector) in vectors_at(window, 0).iter().enumerate() {
                upcoming.fetch(base + line * WIDTH);
                seen = simd.or(seen, simd.load(vector));
            }
            let (marks, mut next) = (sieve.sift(simd, window), base + STEP);
            if V::passed(simd, simd.or(simd.or(marks[0], marks[1]), simd.or(marks[2], marks[3]))) != 0 {
                let (mut passed, mut stored) = ([0; UNROLL], [[0; WIDTH]; UNROLL]);
                for index in 0..UNROLL {
                    (passed[index], stored[index]) = (V::passed(simd, marks[index]), simd.store(marks[index]));
                }
                // A step may begin a little before the last one ended, and must not report anything twice.
                resume = confirm(sieve, text, (base, resume), passed, &stored, hits).max(next);
                if resume >= next + STEP {
                    (next, has_skipped) = (resume.min(text.len()), true);
                }
            }
            base = if next < text.len() { next - (next + misalignment) % WIDTH } else { next };
        }
        (!has_skipped).then_some(simd.high_bits(seen) == 0)
    }
}

#[inline(never)]
fn confirm(
    sieve: impl Sieve,
    text: &[u8],
    (base, mut resume): (usize, usize),
    mut passed: [u64; UNROLL],
    marks: &[[u8; WIDTH]; UNROLL],
    hits: &mut Hits,
) -> usize {
    // Most steps have one candidate, and finding it this way takes no branch that depends on where it is.
    let mut vectors = passed.iter().rev().fold(0_u32, |vectors, &bits| vectors << 1 | u32::from(bits != 0));
    while vectors != 0 {
        let vector = vectors.trailing_zeros() as usize % UNROLL;
        let index = vector * WIDTH + passed[vector].trailing_zeros() as usize % WIDTH;
        passed[vector] &= passed[vector].wrapping_sub(1);
        vectors ^= u32::from(passed[vector] == 0) << vector;
        if (resume..text.len()).contains(&(base + index)) {
            resume = sieve.confirm(text, base + index, marks.as_flattened()[index], hits);
        }
    }
    resume
}
