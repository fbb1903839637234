//! The loop of the prefilters that test a few vectors of starts at a time, and confirm those that pass.

use super::Candidates;
use crate::simd::{Isa, Kernel, Simd, WIDTH};

/// The accumulators of a step fill this many registers.
const MOST_VECTORS: usize = 8;

/// A sieve looks less than this far past a start.
pub const REACH: usize = 128;

/// What a step may read.
pub type Stride = [u8; MOST_VECTORS * WIDTH + REACH];

pub trait StrideTest: Copy {
    /// Whether `confirm` is to be given the mark, and not zero.
    const READS_MARKS: bool;

    /// A mark for each start of a step.
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Stride) -> [S::Vector; N];

    /// A bit for each mark that passes. One that does must still pass with more bits set.
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64;

    /// Reports what a start that passed is part of, and returns where to go on.
    fn confirm(self, text: &[u8], at: usize, mark: u8, candidates: &mut Candidates) -> usize;
}

#[inline(always)]
pub fn vectors_at<const N: usize>(window: &Stride, offset: usize) -> &[[u8; WIDTH]; N] {
    window[offset % REACH..].as_chunks().0.first_chunk().unwrap_or(&[[0; WIDTH]; N])
}

pub fn scan(sieve: impl StrideTest, isa: Isa, text: &[u8], candidates: &mut Candidates) {
    isa.run(StrideScan { sieve, isa, text, candidates });
}

struct StrideScan<'a, V> {
    sieve: V,
    isa: Isa,
    text: &'a [u8],
    candidates: &'a mut Candidates,
}

impl<V: StrideTest> Kernel for StrideScan<'_, V> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        if const { S::REGISTERS == 1 } {
            self.steps::<S, MOST_VECTORS>(simd)
        } else {
            self.steps::<S, { MOST_VECTORS / 2 }>(simd)
        }
    }
}

impl<V: StrideTest> StrideScan<'_, V> {
    #[inline(always)]
    fn steps<S: Simd, const N: usize>(self, simd: S) {
        let Self { sieve, isa, text, candidates } = self;
        let (upcoming, misalignment) = (candidates.upcoming(text), text.as_ptr().addr() % WIDTH);
        let (mut base, mut resume, surveys) = (0, 0, candidates.claim_survey());
        let mut padded;
        while base < text.len() {
            let window: &Stride = if let Some(window) = text[base..].first_chunk() {
                window
            } else {
                padded = [0; size_of::<Stride>()];
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            };
            let mut seen = simd.splat(0);
            for (line, vector) in vectors_at::<N>(window, 0).iter().enumerate() {
                upcoming.fetch(base + line * WIDTH);
                seen = simd.or(seen, simd.load(vector));
            }
            if surveys && simd.high_bits(seen) != 0 {
                candidates.survey.add(simd, base, vectors_at::<N>(window, 0));
            }
            let (marks, mut next) = (sieve.sift::<S, N>(simd, window), base + N * WIDTH);
            let mut any = marks[0];
            for &marks in &marks[1..] {
                any = simd.or(any, marks);
            }
            if V::passed(simd, any) != 0 {
                let (mut passed, mut stored) = ([0; N], [[0; WIDTH]; N]);
                for index in 0..N {
                    (passed[index], stored[index]) = (V::passed(simd, marks[index]), simd.store(marks[index]));
                }
                // A step may begin a little before the last one ended, and must not report anything twice.
                resume = confirm(
                    sieve,
                    text,
                    (base, resume),
                    passed,
                    if V::READS_MARKS { &stored } else { &[] },
                    candidates,
                )
                .max(next);
                if resume >= next + N * WIDTH {
                    let skipped = next.min(text.len())..resume.min(text.len());
                    next = skipped.end;
                    if surveys {
                        candidates.survey.read(isa, text, skipped);
                    }
                }
            }
            base = if next < text.len() { next - (next + misalignment) % WIDTH } else { next };
        }
    }
}

#[inline(never)]
fn confirm<const N: usize>(
    sieve: impl StrideTest,
    text: &[u8],
    (base, mut resume): (usize, usize),
    mut passed: [u64; N],
    marks: &[[u8; WIDTH]],
    candidates: &mut Candidates,
) -> usize {
    // Most steps have one candidate, and finding it this way takes no branch that depends on where it is.
    let mut vectors = passed.iter().rev().fold(0_u32, |vectors, &bits| vectors << 1 | u32::from(bits != 0));
    while vectors != 0 {
        let vector = vectors.trailing_zeros() as usize % N;
        let index = vector * WIDTH + passed[vector].trailing_zeros() as usize % WIDTH;
        passed[vector] &= passed[vector].wrapping_sub(1);
        vectors ^= u32::from(passed[vector] == 0) << vector;
        if (resume..text.len()).contains(&(base + index)) {
            resume =
                sieve.confirm(text, base + index, marks.as_flattened().get(index).copied().unwrap_or(0), candidates);
        }
    }
    resume
}
