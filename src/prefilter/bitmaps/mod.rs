//! The dynamic programme run across the text: one bit a text position, one bitmap a class. O(nmk/v).
//!
//! There is a row of bits for each count of errors, as in Wu and Manber's automaton, but the roles of text and
//! pattern are exchanged, so one instruction advances hundreds of positions. Each 64-bit word covers a window of
//! its own. The windows overlap by the length of a match, so no carry ever passes between words.

mod estimate;
mod kernels;

pub use estimate::estimate;
use kernels::{Aligned, BATCH, Batch, Build, Search, Windows};

use super::{Candidates, Prefilter, Slack, Target};
use crate::simd::{ByteSet, Isa, Probe, WIDTH};

/// A match with runs may begin before its window. It is left to the verifier only if this much of it is inside.
const OVERLAP_FOR_RUNS: usize = 24;

/// A window with more match ends than this is reported as one stretch.
const CROWD: u32 = 8;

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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// The index of a set's bitmap.
    Member(u8),
    /// Any symbol but the barrier, which needs no bitmap of its own.
    Any,
    Optional,
}

struct Program {
    steps: Vec<Step>,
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
        // The first bitmap is that of the barrier.
        let mut sets: Vec<ByteSet> = vec![slack.barrier.into_iter().collect()];
        let mut programs = Vec::new();
        for outline in outlines {
            let mut steps = Vec::new();
            for part in &outline.parts {
                let (Part::Set(set) | Part::Run(set)) = *part else {
                    steps.push(Step::Optional);
                    continue;
                };
                if set == ByteSet::ALL {
                    steps.push(Step::Any);
                    continue;
                }
                let set = slack.barrier.map_or(set, |barrier| set.without(barrier));
                let index = sets.iter().position(|&known| known == set).unwrap_or(sets.len());
                sets.extend((index == sets.len()).then_some(set));
                steps.push(Step::Member(u8::try_from(index).ok()?));
            }
            let early_symbols =
                steps[..outline.checkpoint].iter().filter(|&&step| step != Step::Optional).count() as u32;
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
        candidates: &mut Candidates,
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
                resume = candidates.report(text, target, end, end).max(end + 1);
                // The line is not settled, so all the rest of a crowded window goes to the verifier as well.
                if resume == end + 1 && left.count_ones() > CROWD {
                    resume = text.len().min(start + bits.ilog2() as usize) + 1;
                    candidates.suspect(target.branch, end, resume - 1);
                }
            }
        }
        resume
    }
}

impl Prefilter for Bitmaps {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let vector_bytes = 8 * self.stride;
        let batch_bytes = (BATCH - 1) * vector_bytes + 8 * WIDTH;
        // An aligned allocation for each block would cost more than clearing these.
        let (mut few, mut many) = ([Aligned::EMPTY; 16], Vec::new());
        let bitmaps = few.get_mut(..self.probes.len()).unwrap_or_else(|| {
            many.resize(self.probes.len(), Aligned::EMPTY);
            &mut many
        });
        let mut resumes = vec![0; self.programs.len()];
        let (mut padded, windows) = (Vec::new(), &mut Windows([[[0; WIDTH]; 8]; BATCH]));
        let surveys = candidates.claim_survey();
        for base in (0..text.len()).step_by(BATCH * vector_bytes) {
            let vectors = (text.len() - base).div_ceil(vector_bytes).min(BATCH);
            let mut batch = &text[base..];
            if batch.len() < batch_bytes {
                padded.clear();
                padded.extend_from_slice(batch);
                padded.resize(batch_bytes, 0);
                batch = &padded;
            }
            let upcoming = candidates.upcoming(text).from(base);
            let is_ascii = self.isa.run(Build { prefilter: self, batch, upcoming, vectors, windows, bitmaps });
            if surveys && !is_ascii {
                candidates.survey.read(self.isa, text, base..base + BATCH * vector_bytes);
            }
            let batch = Batch { prefilter: self, text, base, vectors, bitmaps, resumes: &mut resumes, candidates };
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
