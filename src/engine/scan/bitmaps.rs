//! The dynamic programme run across the text: one bit a text position, one bitmap a class.
//!
//! There is a row of bits for each count of errors, as in Wu and Manber's automaton, but the roles of text and
//! pattern are exchanged, so one instruction advances hundreds of positions. Each 64-bit word covers a window of
//! its own. The windows overlap by the length of a match, so no carry ever passes between words.

use super::{Hits, Scanner, Slack, Target};
use crate::simd::{ByteSet, Isa, Kernel, Probe, Simd, Upcoming, WIDTH};

/// Vectors of each bitmap that are built at a time.
const BATCH: usize = 8;

/// The bitmap of the bytes that no match contains.
const BARRIER: usize = 0;

/// A match with runs may begin before its window. It is left to the verifier only if this much of it is inside.
const OVERLAP_FOR_RUNS: usize = 24;

type Bitmap = [[u64; 8]; BATCH];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Set(ByteSet),
    /// Any one symbol, or none.
    Optional,
    /// Any number of these. It needs a search without errors, and a match of it is never proven.
    Run(ByteSet),
}

impl Part {
    pub fn is_run(&self) -> bool {
        matches!(self, Self::Run(_))
    }
}

/// A short pattern.
#[derive(Clone)]
pub struct Outline {
    pub parts: Vec<Part>,
    /// After this many parts, most windows have no match left and can be dropped.
    pub checkpoint: usize,
    pub target: Target,
}

struct Program {
    /// A bitmap's index, or nothing for an optional symbol.
    steps: Vec<Option<u8>>,
    /// A bit for each step that is a run.
    runs: u64,
    checkpoint: usize,
    /// The steps before the checkpoint that are not optional.
    early_symbols: u32,
    target: Target,
}

pub struct Bitmaps {
    probes: Vec<Probe>,
    programs: Vec<Program>,
    slack: Slack,
    stride: usize,
    isa: Isa,
}

impl Bitmaps {
    pub const MOST_ERRORS: usize = 8;
    /// The longest match, insertions included.
    pub const LONGEST: usize = 48;

    /// Fails if the outlines have too many different sets.
    pub fn new(outlines: &[Outline], slack: Slack, isa: Isa) -> Option<Self> {
        let mut sets: Vec<ByteSet> = vec![slack.barrier.into_iter().collect()];
        let mut programs = Vec::new();
        for outline in outlines {
            let mut steps = Vec::new();
            for part in &outline.parts {
                let (Part::Set(set) | Part::Run(set)) = *part else {
                    steps.push(None);
                    continue;
                };
                let set = slack.barrier.map_or(set, |barrier| set.without(barrier));
                let index = sets.iter().position(|&known| known == set).unwrap_or(sets.len());
                sets.extend((index == sets.len()).then_some(set));
                steps.push(Some(u8::try_from(index).ok()?));
            }
            let early_symbols = steps[..outline.checkpoint].iter().flatten().count() as u32;
            let runs = outline.parts.iter().rev().fold(0, |runs, part| runs << 1 | u64::from(part.is_run()));
            programs.push(Program {
                runs,
                checkpoint: outline.checkpoint,
                early_symbols,
                steps,
                target: outline.target,
            });
        }
        Some(Self {
            probes: sets.iter().map(Probe::new).collect(),
            programs,
            slack,
            stride: Self::stride(outlines, slack),
            isa,
        })
    }

    /// How far each window starts after the one before.
    pub fn stride(outlines: &[Outline], slack: Slack) -> usize {
        let length = |outline: &Outline| {
            outline.parts.len().max(if outline.parts.iter().any(Part::is_run) { OVERLAP_FOR_RUNS } else { 0 })
        };
        WIDTH - outlines.iter().map(length).max().unwrap_or(0) - if slack.shifts { slack.errors } else { 0 }
    }

    /// Reports the match ends in some windows, and returns where to go on.
    #[inline(never)]
    fn report(
        &self,
        text: &[u8],
        base: usize,
        ends: &[u64],
        target: Target,
        mut resume: usize,
        hits: &mut Hits,
    ) -> usize {
        let mut windows = ends.iter().rev().fold(0_u32, |windows, &bits| windows << 1 | u32::from(bits != 0));
        while windows != 0 {
            let window = windows.trailing_zeros() as usize;
            let bits = ends[window];
            windows &= windows - 1;
            let start = base + window * self.stride;
            while let Some(left) =
                bits.checked_shr(resume.saturating_sub(start).min(WIDTH) as u32).filter(|&left| left != 0)
            {
                let end = start.max(resume) + left.trailing_zeros() as usize;
                if end > text.len() {
                    break;
                }
                resume = hits.report(text, target, end, end).max(end + 1);
            }
        }
        resume
    }
}

impl Scanner for Bitmaps {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        let vector_bytes = 8 * self.stride;
        let batch_bytes = (BATCH - 1) * vector_bytes + 8 * WIDTH;
        // An aligned allocation for each block would cost more than clearing these.
        let (mut few, mut many) = ([Aligned([[0; 8]; BATCH]); 16], Vec::new());
        let bitmaps = few.get_mut(..self.probes.len()).unwrap_or_else(|| {
            many.resize(self.probes.len(), Aligned([[0; 8]; BATCH]));
            &mut many
        });
        let mut resumes = vec![0; self.programs.len()];
        let mut padded = Vec::new();
        hits.begin_survey();
        for base in (0..text.len()).step_by(BATCH * vector_bytes) {
            let vectors = (text.len() - base).div_ceil(vector_bytes).min(BATCH);
            let mut batch = &text[base..];
            if batch.len() < batch_bytes {
                padded.clear();
                padded.extend_from_slice(batch);
                padded.resize(batch_bytes, 0);
                batch = &padded;
            }
            let upcoming = hits.upcoming(text).from(base);
            let is_ascii = self.isa.run(Build { scanner: self, batch, upcoming, vectors, bitmaps });
            hits.note_wide(base..base + BATCH * vector_bytes, !is_ascii);
            let batch = Batch { scanner: self, text, base, vectors, bitmaps, resumes: &mut resumes, hits };
            macro_rules! by_rows {
                ($($rows:literal)*) => {
                    match (self.slack.errors + 1, self.slack.shifts) {
                        $(($rows, true) => self.isa.run(Search::<$rows, true>(batch)),
                          ($rows, false) => self.isa.run(Search::<$rows, false>(batch)),)*
                        _ => self.isa.run(Search::<1, false>(batch)),
                    }
                };
            }
            by_rows!(2 3 4 5 6 7 8 9);
        }
    }

    fn describe(&self) -> String {
        let (patterns, rows) = (self.programs.len(), self.slack.errors + 1);
        format!("{patterns} × {rows} rows over {} bitmaps, a window every {} bytes", self.probes.len(), self.stride)
    }
}

/// Fills the bitmaps for a batch, and tells whether it is ASCII.
struct Build<'a> {
    scanner: &'a Bitmaps,
    batch: &'a [u8],
    upcoming: Upcoming,
    vectors: usize,
    bitmaps: &'a mut [Aligned],
}

impl Kernel for Build<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let (stride, mut seen) = (self.scanner.stride % WIDTH, simd.splat(0));
        for vector in 0..self.vectors.min(BATCH) {
            let Some(text) = self.batch[8 * stride * vector..].first_chunk::<{ 8 * WIDTH }>() else { break };
            let mut windows = [simd.splat(0); 8];
            for (index, window) in windows.iter_mut().enumerate() {
                self.upcoming.fetch(8 * stride * vector + index * WIDTH);
                *window = simd.load_padded(text, index * stride);
                seen = simd.or(seen, *window);
            }
            for (probe, bitmap) in self.scanner.probes.iter().zip(&mut *self.bitmaps) {
                probe.bitmap(simd, &windows, &mut bitmap.0[vector]);
            }
        }
        simd.high_bits(seen) == 0
    }
}

struct Batch<'a> {
    scanner: &'a Bitmaps,
    text: &'a [u8],
    base: usize,
    vectors: usize,
    bitmaps: &'a [Aligned],
    /// For each program, where it may next report.
    resumes: &'a mut [usize],
    hits: &'a mut Hits,
}

/// Runs every program over a batch.
struct Search<'a, const ROWS: usize, const SHIFTS: bool>(Batch<'a>);

impl<const ROWS: usize, const SHIFTS: bool> Kernel for Search<'_, ROWS, SHIFTS> {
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

impl<const ROWS: usize, const SHIFTS: bool> Search<'_, ROWS, SHIFTS> {
    #[inline(always)]
    fn search<S: Simd, const N: usize>(self, simd: S) {
        let Batch { scanner, text, base, vectors, bitmaps, resumes, hits } = self.0;
        for (program, resume) in scanner.programs.iter().zip(resumes) {
            let (early, late) = program.steps.split_at(program.checkpoint);
            for first in (0..vectors).step_by(N) {
                let mut state = [[simd.splat(!0); ROWS]; N];
                let is_alive = if ROWS == 1 && program.runs != 0 {
                    let overlap = WIDTH - scanner.stride;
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
                    *resume =
                        scanner.report(text, base + first * 8 * scanner.stride, ends, program.target, *resume, hits);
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
        steps: &[Option<u8>],
        bitmaps: &[Aligned],
        first: usize,
    ) -> bool {
        let mut open = [simd.splat(0); N];
        for (vector, open) in open.iter_mut().enumerate() {
            *open = simd.xor(bitmaps[BARRIER].load(simd, first + vector), simd.splat(!0));
        }
        for step in steps {
            let Some(bitmap) = *step else {
                for (rows, &open) in state.iter_mut().zip(&open) {
                    for row in rows {
                        *row = simd.or(*row, simd.shift_words(simd.and(*row, open), 1));
                    }
                }
                continue;
            };
            for (vector, rows) in state.iter_mut().enumerate() {
                let members = bitmaps[usize::from(bitmap)].load(simd, first + vector);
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
        program: &Program,
        (bitmaps, first): (&[Aligned], usize),
        (overlap, is_first_batch): (usize, bool),
    ) -> bool {
        let lowest_bit = simd.load(bytemuck::cast_ref(&[1_u64; 8]));
        for (index, step) in program.steps.iter().enumerate() {
            for (vector, rows) in state.iter_mut().enumerate() {
                let members = bitmaps[step.map_or(BARRIER, usize::from)].load(simd, first + vector);
                let members = if step.is_some() { members } else { simd.xor(members, simd.splat(!0)) };
                // Any start of the pattern may have matched before the window.
                let row = simd.or(rows[0], lowest_bit);
                let taken = simd.and(row, members);
                rows[0] = match step {
                    None => simd.or(row, simd.shift_words(taken, 1)),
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
    /// shifts each bitmap to meet them, which leaves one operation a row.
    #[inline(always)]
    fn may_match<S: Simd, const N: usize>(
        simd: S,
        steps: &[Option<u8>],
        symbols: u32,
        bitmaps: &[Aligned],
        first: usize,
    ) -> bool {
        let (mut state, mut later) = ([[simd.splat(!0); ROWS]; N], symbols);
        for step in steps {
            let Some(bitmap) = *step else {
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

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Bitmap);

impl Aligned {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, vector: usize) -> S::Vector {
        simd.load(bytemuck::cast_ref(&self.0[vector % BATCH]))
    }
}
