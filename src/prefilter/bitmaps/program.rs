//! Short patterns, compiled to steps over the bitmaps of their sets.

use crate::prefilter::{Candidates, Slack, Target};
use crate::simd::{ByteSet, Isa, Probe, WIDTH};

/// A match with runs may begin before its window. It is left to the verifier only if this much of it is inside.
const OVERLAP_FOR_RUNS: usize = 24;

/// A window with more match ends than this is reported as one stretch.
const CROWD: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitmapItem {
    Set(ByteSet),
    /// Any one symbol, or none.
    Optional,
    /// Any number of these. It needs a search without errors, and a match of it is never proven.
    Run(ByteSet),
}

impl BitmapItem {
    pub fn is_run(&self) -> bool {
        matches!(self, Self::Run(_))
    }
}

/// A short pattern.
#[derive(Clone)]
pub struct Outline {
    pub parts: Vec<BitmapItem>,
    /// After this many parts, most windows have no match left and can be dropped.
    pub checkpoint: usize,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BitmapOp {
    /// The index of a set's bitmap.
    Member(u8),
    /// Any symbol but the barrier, which needs no bitmap of its own.
    Any,
    Optional,
}

pub(super) struct BitmapProgram {
    pub(super) steps: Vec<BitmapOp>,
    /// A bit for each step that is a run.
    pub(super) runs: u64,
    pub(super) checkpoint: usize,
    /// The steps before the checkpoint that are not optional.
    pub(super) early_symbols: u32,
    pub(super) target: Target,
}

pub struct Bitmaps {
    pub(super) probes: Vec<Probe>,
    pub(super) programs: Vec<BitmapProgram>,
    pub(super) slack: Slack,
    pub(super) stride: usize,
    pub(super) isa: Isa,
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
                let (BitmapItem::Set(set) | BitmapItem::Run(set)) = *part else {
                    steps.push(BitmapOp::Optional);
                    continue;
                };
                if set == ByteSet::ALL {
                    steps.push(BitmapOp::Any);
                    continue;
                }
                let set = slack.barrier.map_or(set, |barrier| set.without(barrier));
                let index = sets.iter().position(|&known| known == set).unwrap_or(sets.len());
                sets.extend((index == sets.len()).then_some(set));
                steps.push(BitmapOp::Member(u8::try_from(index).ok()?));
            }
            let early_symbols =
                steps[..outline.checkpoint].iter().filter(|&&step| step != BitmapOp::Optional).count() as u32;
            let runs = outline.parts.iter().rev().fold(0, |runs, part| runs << 1 | u64::from(part.is_run()));
            programs.push(BitmapProgram {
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
            outline.parts.len().max(if outline.parts.iter().any(BitmapItem::is_run) { OVERLAP_FOR_RUNS } else { 0 })
        };
        WIDTH - outlines.iter().map(length).max().unwrap_or(0) - if slack.shifts { slack.errors } else { 0 }
    }

    /// Reports the match ends in some windows, and returns where to go on.
    #[inline(never)]
    pub(super) fn report(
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
