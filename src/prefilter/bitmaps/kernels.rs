//! The vector loops of the bitmap prefilter.

use super::program::{BitmapOp, BitmapProgram, Bitmaps};
use crate::prefilter::Candidates;
use crate::simd::{Kernel, Simd, Upcoming, WIDTH};

/// Vectors of each bitmap that are built at a time.
pub const BATCH: usize = 8;

/// The bitmap of the bytes that no match contains.
const BARRIER: usize = 0;

/// Fills the bitmaps for a batch, and tells whether it is ASCII.
pub struct FillBitmaps<'a> {
    pub prefilter: &'a Bitmaps,
    pub batch: &'a [u8],
    pub upcoming: Upcoming,
    pub vectors: usize,
    pub windows: &'a mut Windows,
    pub bitmaps: &'a mut [Aligned],
}

/// The windows of each vector, arranged for the probes.
#[repr(align(64))]
pub struct Windows(pub [[[u8; WIDTH]; 8]; BATCH]);

impl Kernel for FillBitmaps<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let (stride, mut seen) = (self.prefilter.stride % WIDTH, simd.splat(0));
        let groups = &mut self.windows.0[..self.vectors.min(BATCH)];
        for (start, group) in (0..).step_by(8 * stride).zip(&mut *groups) {
            let Some(text) = self.batch[start..].first_chunk::<{ 8 * WIDTH }>() else { break };
            let mut windows = [simd.splat(0); 8];
            for (index, window) in windows.iter_mut().enumerate() {
                self.upcoming.fetch(start + index * WIDTH);
                *window = simd.load(text[index * stride..].first_chunk().unwrap_or(&[0; WIDTH]));
            }
            for (bytes, vector) in group.iter_mut().zip(simd.arrange(windows)) {
                (*bytes, seen) = (simd.store(vector), simd.or(seen, vector));
            }
        }
        for (probe, bitmap) in self.prefilter.probes.iter().zip(self.bitmaps) {
            probe.bitmap(simd, groups, &mut bitmap.0);
        }
        simd.high_bits(seen) == 0
    }
}

pub struct BitmapBatch<'a> {
    pub prefilter: &'a Bitmaps,
    pub text: &'a [u8],
    pub base: usize,
    pub vectors: usize,
    pub bitmaps: &'a [Aligned],
    /// For each program, where it may next report.
    pub resumes: &'a mut [usize],
    pub candidates: &'a mut Candidates,
}

/// Runs every program over a batch.
pub struct RunPrograms<'a, const ROWS: usize, const SHIFTS: bool>(pub BitmapBatch<'a>);

impl<const ROWS: usize, const SHIFTS: bool> Kernel for RunPrograms<'_, ROWS, SHIFTS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Each step waits for the last, so run as many vectors side by side as the registers hold.
        if const { S::REGISTERS == 1 && ROWS <= 4 } {
            self.search::<S, 4>(simd);
        } else if const { S::REGISTERS == 1 } {
            self.search::<S, 2>(simd);
        } else {
            self.search::<S, 1>(simd);
        }
    }
}

impl<const ROWS: usize, const SHIFTS: bool> RunPrograms<'_, ROWS, SHIFTS> {
    #[inline(always)]
    fn search<S: Simd, const N: usize>(self, simd: S) {
        let BitmapBatch { prefilter, text, base, vectors, bitmaps, resumes, candidates } = self.0;
        for (program, resume) in prefilter.programs.iter().zip(resumes) {
            let (early, late) = program.steps.split_at(program.checkpoint);
            for first in (0..vectors).step_by(N) {
                let mut state = [[simd.splat(!0); ROWS]; N];
                let is_alive = if ROWS == 1 && program.runs != 0 {
                    let overlap = WIDTH - prefilter.stride;
                    Self::follow_runs(simd, &mut state, program, (bitmaps, first), (overlap, base == 0))
                } else {
                    (SHIFTS || Self::may_match::<S, N>(simd, early, program.early_symbols, bitmaps, first))
                        && Self::advance(simd, &mut state, early, bitmaps, first)
                        && Self::advance(simd, &mut state, late, bitmaps, first)
                };
                if is_alive {
                    let mut ends = [[0; 8]; N];
                    for vector in 0..N {
                        ends[vector] = bytemuck::cast(simd.store(state[vector][ROWS - 1]));
                    }
                    let ends = ends[..N.min(vectors - first)].as_flattened();
                    *resume = prefilter.report(
                        text,
                        base + first * 8 * prefilter.stride,
                        ends,
                        program.target,
                        *resume,
                        candidates,
                    );
                }
            }
        }
    }

    /// Takes the steps, and tells whether any match is left. Bit `t` of row `e` says that the pattern so far can
    /// end before byte `t` with at most `e` errors.
    #[inline(always)]
    fn advance<S: Simd, const N: usize>(
        simd: S,
        state: &mut [[S::Vector; ROWS]; N],
        steps: &[BitmapOp],
        bitmaps: &[Aligned],
        first: usize,
    ) -> bool {
        let mut open = [simd.splat(0); N];
        for (vector, open) in open.iter_mut().enumerate() {
            *open = BitmapOp::Any.members(simd, bitmaps, first + vector);
        }
        for &step in steps {
            if step == BitmapOp::Optional {
                for (rows, &open) in state.iter_mut().zip(&open) {
                    for row in rows {
                        *row = simd.or(*row, simd.shift_words(simd.and(*row, open), 1));
                    }
                }
                continue;
            }
            for (vector, rows) in state.iter_mut().enumerate() {
                let members = step.members(simd, bitmaps, first + vector);
                let mut above = rows[0];
                rows[0] = simd.shift_words(simd.and(above, members), 1);
                for errors in 1..ROWS {
                    let wrong = simd.and(if SHIFTS { simd.or(above, rows[errors - 1]) } else { above }, open[vector]);
                    let moved = simd.shift_words(simd.or(simd.and(rows[errors], members), wrong), 1);
                    let next = if SHIFTS { simd.or(moved, above) } else { moved };
                    above = std::mem::replace(&mut rows[errors], next);
                }
            }
        }
        Self::is_alive(simd, state)
    }

    /// `advance` for a program with runs, each of which is one addition, as in Cameron's Parabix.
    #[inline(always)]
    fn follow_runs<S: Simd, const N: usize>(
        simd: S,
        state: &mut [[S::Vector; ROWS]; N],
        program: &BitmapProgram,
        (bitmaps, first): (&[Aligned], usize),
        (overlap, is_first_batch): (usize, bool),
    ) -> bool {
        let lowest_bit = simd.load(bytemuck::cast_ref(&[1_u64; 8]));
        for (index, step) in program.steps.iter().enumerate() {
            for (vector, rows) in state.iter_mut().enumerate() {
                let members = step.members(simd, bitmaps, first + vector);
                // Any start of the pattern may have matched before the window.
                let row = simd.or(rows[0], lowest_bit);
                let taken = simd.and(row, members);
                rows[0] = match step {
                    BitmapOp::Optional => simd.or(row, simd.shift_words(taken, 1)),
                    _ if program.runs >> index & 1 != 0 => {
                        simd.or(row, simd.xor(simd.add_words(taken, members), members))
                    }
                    _ => simd.shift_words(taken, 1),
                };
            }
        }
        // The window before knows more about the ends in the overlap.
        let mut own = [!0_u64 << overlap; 8];
        for (vector, rows) in state.iter_mut().enumerate() {
            own[0] = if is_first_batch && first + vector == 0 { !0 } else { own[1] };
            rows[0] = simd.and(rows[0], simd.load(bytemuck::cast_ref(&own)));
        }
        Self::is_alive(simd, state)
    }

    /// A cheaper `advance` for mismatches alone. It lets errors fall on barriers, and it keeps the rows still and
    /// shifts each bitmap to meet them, which leaves one operation a row, and none for a wildcard.
    #[inline(always)]
    fn may_match<S: Simd, const N: usize>(
        simd: S,
        steps: &[BitmapOp],
        symbols: u32,
        bitmaps: &[Aligned],
        first: usize,
    ) -> bool {
        let (mut state, mut later) = ([[simd.splat(!0); ROWS]; N], symbols);
        for &step in steps {
            let BitmapOp::Member(bitmap) = step else {
                if step == BitmapOp::Any {
                    later -= 1;
                    continue;
                }
                for row in state.as_flattened_mut() {
                    *row = simd.or(*row, simd.shift_words(*row, 1));
                }
                continue;
            };
            for (vector, rows) in state.iter_mut().enumerate() {
                let members = simd.shift_words(bitmaps[usize::from(bitmap)].load(simd, first + vector), later);
                for errors in (1..ROWS).rev() {
                    rows[errors] = simd.or(simd.and(rows[errors], members), rows[errors - 1]);
                }
                rows[0] = simd.and(rows[0], members);
            }
            later -= 1;
        }
        Self::is_alive(simd, &state)
    }

    #[inline(always)]
    fn is_alive<S: Simd, const N: usize>(simd: S, state: &[[S::Vector; ROWS]; N]) -> bool {
        let mut alive = simd.splat(0);
        for rows in state {
            alive = simd.or(alive, rows[ROWS - 1]);
        }
        simd.equal_bits(alive, simd.splat(0)) != !0
    }
}

impl BitmapOp {
    #[inline(always)]
    fn members<S: Simd>(self, simd: S, bitmaps: &[Aligned], vector: usize) -> S::Vector {
        match self {
            Self::Member(bitmap) => bitmaps[usize::from(bitmap)].load(simd, vector),
            Self::Any | Self::Optional => simd.xor(bitmaps[BARRIER].load(simd, vector), simd.splat(!0)),
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Aligned([[u64; 8]; BATCH]);

impl Aligned {
    pub const EMPTY: Self = Self([[0; 8]; BATCH]);

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, vector: usize) -> S::Vector {
        simd.load(bytemuck::cast_ref(&self.0[vector % BATCH]))
    }
}
