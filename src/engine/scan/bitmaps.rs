//! The dynamic programme run across the text: one bit a text position, one bitmap a class.
//!
//! There is a row of bits for each count of errors, as in Wu and Manber's automaton, but the roles of text and
//! pattern are exchanged, so one instruction advances hundreds of positions. Each 64-bit word covers a window of
//! its own. The windows overlap by the length of a match, so no carry ever passes between words.

use super::{Hits, Scanner, Slack, Target};
use crate::simd::{ByteSet, Isa, Kernel, Probe, Simd, WIDTH};

/// Vectors of each bitmap that are built at a time.
const BATCH: usize = 8;

/// The bitmap of the bytes that a match may contain.
const OPEN: usize = 0;

type Bitmap = [[u64; 8]; BATCH];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Set(ByteSet),
    /// Any one symbol, or none.
    Optional,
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
    checkpoint: usize,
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
        let mut sets = vec![ByteSet::ALL];
        let mut programs = Vec::new();
        for outline in outlines {
            let mut steps = Vec::new();
            for part in &outline.parts {
                let Part::Set(set) = *part else {
                    steps.push(None);
                    continue;
                };
                let set = slack.barrier.filter(|_| set != ByteSet::ALL).map_or(set, |barrier| set.without(barrier));
                let index = sets.iter().position(|&known| known == set).unwrap_or(sets.len());
                sets.extend((index == sets.len()).then_some(set));
                steps.push(Some(u8::try_from(index).ok()?));
            }
            programs.push(Program { checkpoint: outline.checkpoint.min(steps.len()), steps, target: outline.target });
        }
        // The open bytes are found as the complement of the barrier.
        sets[OPEN] = slack.barrier.into_iter().collect();
        let longest = outlines.iter().map(|outline| outline.parts.len()).max()?;
        Some(Self {
            probes: sets.iter().map(Probe::new).collect(),
            programs,
            slack,
            stride: Self::stride(longest, slack),
            isa,
        })
    }

    /// How far each window starts after the one before.
    pub fn stride(parts: usize, slack: Slack) -> usize {
        WIDTH - parts - if slack.shifts { slack.errors } else { 0 }
    }

    /// Reports the match ends in one vector of windows, and returns where to go on.
    #[inline(never)]
    fn report(
        &self,
        text: &[u8],
        base: usize,
        ends: [u64; 8],
        target: Target,
        mut resume: usize,
        hits: &mut Hits,
    ) -> usize {
        for (window, mut bits) in ends.into_iter().enumerate() {
            while bits != 0 {
                let end = base + window * self.stride + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if (resume..=text.len()).contains(&end) {
                    resume = hits.report(text, target, end, end).max(end + 1);
                }
            }
        }
        resume
    }
}

impl Scanner for Bitmaps {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        macro_rules! by_rows {
            ($($rows:literal)*) => {
                match (self.slack.errors + 1, self.slack.shifts) {
                    $(($rows, true) => self.isa.run(Scan::<$rows, true> { scanner: self, text, hits }),
                      ($rows, false) => self.isa.run(Scan::<$rows, false> { scanner: self, text, hits }),)*
                    _ => self.isa.run(Scan::<1, false> { scanner: self, text, hits }),
                }
            };
        }
        by_rows!(2 3 4 5 6 7 8 9);
    }

    fn describe(&self) -> String {
        let (patterns, rows) = (self.programs.len(), self.slack.errors + 1);
        format!("{patterns} × {rows} rows over {} bitmaps, a window every {} bytes", self.probes.len(), self.stride)
    }
}

struct Scan<'a, const ROWS: usize, const SHIFTS: bool> {
    scanner: &'a Bitmaps,
    text: &'a [u8],
    hits: &'a mut Hits,
}

impl<const ROWS: usize, const SHIFTS: bool> Kernel for Scan<'_, ROWS, SHIFTS> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        // Each step waits for the last, so run as many vectors side by side as the registers hold.
        if S::REGISTERS == 1 && ROWS <= 6 { self.scan::<S, 2>(simd) } else { self.scan::<S, 1>(simd) }
    }
}

impl<const ROWS: usize, const SHIFTS: bool> Scan<'_, ROWS, SHIFTS> {
    #[inline(always)]
    fn scan<S: Simd, const N: usize>(self, simd: S) {
        let Self { scanner, text, hits } = self;
        let vector_bytes = 8 * scanner.stride;
        let batch_bytes = (BATCH - 1) * vector_bytes + 8 * WIDTH;
        let mut bitmaps = vec![Aligned([[0; 8]; BATCH]); scanner.probes.len()];
        let mut resumes = vec![0; scanner.programs.len()];
        let mut padded = Vec::new();
        for base in (0..text.len()).step_by(BATCH * vector_bytes) {
            let vectors = (text.len() - base).div_ceil(vector_bytes).next_multiple_of(N).min(BATCH);
            let mut batch = &text[base..];
            if batch.len() < batch_bytes {
                padded.clear();
                padded.extend_from_slice(batch);
                padded.resize(batch_bytes, 0);
                batch = &padded;
            }
            for (probe, bitmap) in scanner.probes.iter().zip(&mut bitmaps) {
                probe.bitmap(simd, batch, scanner.stride, &mut bitmap.0[..vectors]);
            }
            for word in bitmaps[OPEN].0.as_flattened_mut() {
                *word = !*word;
            }
            for (index, (program, resume)) in scanner.programs.iter().zip(&mut resumes).enumerate() {
                for first in (0..vectors).step_by(N) {
                    for line in 0..if index == 0 { 8 * N } else { 0 } {
                        crate::simd::prefetch(text, base + (BATCH + first) * vector_bytes + line * WIDTH);
                    }
                    let mut rows = [[simd.splat(!0); ROWS]; N];
                    let (early, late) = program.steps.split_at(program.checkpoint);
                    if !Self::advance(simd, &mut rows, early, &bitmaps, first)
                        || !Self::advance(simd, &mut rows, late, &bitmaps, first)
                    {
                        continue;
                    }
                    for (vector, rows) in rows.iter().enumerate() {
                        let ends = bytemuck::cast(simd.store(rows[ROWS - 1]));
                        *resume = scanner.report(
                            text,
                            base + (first + vector) * vector_bytes,
                            ends,
                            program.target,
                            *resume,
                            hits,
                        );
                    }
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
        for step in steps {
            for (vector, rows) in state.iter_mut().enumerate() {
                let open = bitmaps[OPEN].load(simd, first + vector);
                let Some(bitmap) = *step else {
                    for row in rows {
                        *row = simd.or(*row, simd.shift_words(simd.and(*row, open), 1));
                    }
                    continue;
                };
                let members = bitmaps[usize::from(bitmap)].load(simd, first + vector);
                let mut above = rows[0];
                rows[0] = simd.shift_words(simd.and(above, members), 1);
                for errors in 1..ROWS {
                    let wrong = if SHIFTS { simd.or(above, rows[errors - 1]) } else { above };
                    let moved = simd.shift_words(simd.or(simd.and(rows[errors], members), simd.and(wrong, open)), 1);
                    let next = if SHIFTS { simd.or(moved, above) } else { moved };
                    above = std::mem::replace(&mut rows[errors], next);
                }
            }
        }
        let mut alive = simd.splat(0);
        for rows in state {
            alive = simd.or(alive, rows[ROWS - 1]);
        }
        simd.equal_bits(alive, simd.splat(0)) != !0
    }
}

#[derive(Clone)]
#[repr(align(64))]
struct Aligned(Bitmap);

impl Aligned {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, vector: usize) -> S::Vector {
        simd.load(bytemuck::cast_ref(&self.0[vector % BATCH]))
    }
}
