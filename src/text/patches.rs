//! The surroundings of the few characters that are not ASCII in a block that mostly is.
//!
//! Any match that has none of those characters is found in the block as it is, so only these have to be squeezed.

use std::ops::Range;

use super::Survey;
use crate::simd::{Isa, Kernel, Simd, WIDTH};

/// Up to this many symbols, it is quicker to copy them than to look how far a match can really go.
const SHORT_REACH: usize = 64;

/// How far around a character a match can lie.
#[derive(Clone, Copy)]
pub struct PatchReach<'a> {
    pub max_len: Option<usize>,
    /// Gives all that a match can cover together with the first range, within the second.
    pub widen: &'a dyn Fn(Range<usize>, Range<usize>) -> Range<usize>,
}

#[derive(Default)]
pub struct Patches {
    /// The patches, with a terminator between those that do not touch. It never shrinks.
    buffer: Vec<u8>,
    length: usize,
    /// Where each starts in the buffer, and lies in the block.
    places: Vec<(usize, Range<usize>)>,
}

impl Patches {
    /// Copies all that a match can cover together with one of the characters found.
    pub fn cut(&mut self, isa: Isa, block: &[u8], survey: &Survey, reach: PatchReach, terminator: u8) {
        self.places.resize(survey.len(), (0, 0..0));
        isa.run(CutPatches { patches: self, block, survey, reach, terminator });
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// Where in the block the patches lie that these offsets into them touch.
    pub fn touching(&self, first: usize, last: usize) -> impl Iterator<Item = &Range<usize>> {
        let skipped = self.places.partition_point(|place| place.0 <= first).saturating_sub(1);
        self.places[skipped..].iter().take_while(move |place| place.0 <= last).map(|place| &place.1)
    }
}

struct CutPatches<'a> {
    patches: &'a mut Patches,
    block: &'a [u8],
    survey: &'a Survey,
    reach: PatchReach<'a>,
    terminator: u8,
}

impl Kernel for CutPatches<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { patches, block, survey, reach, terminator } = self;
        let (buffer, mut length, mut covered) = (&mut patches.buffer, 0, 0);
        let mut stretches = survey.stretches().peekable();
        for place in &mut patches.places {
            let Some(wide) = stretches.next() else { break };
            // A match that reaches the next of these characters is in the patch of that one.
            let next = stretches.peek().map(|next| next.start).filter(|&start| start >= wide.end);
            let limit = next.unwrap_or(block.len()).max(covered);
            let patch = match reach.max_len {
                Some(max_len @ ..=SHORT_REACH) => {
                    wide.start.saturating_sub(max_len).max(covered)..(wide.end + max_len).clamp(covered, block.len())
                }
                _ => (reach.widen)(wide.start.max(covered)..wide.end.clamp(covered, limit), covered..limit),
            };
            if buffer.len() <= length + patch.len() + WIDTH {
                buffer.resize(length + patch.len() + 2 * WIDTH, 0);
            }
            buffer[length] = terminator;
            length += usize::from(patch.start > covered);
            match (block[patch.start..].first_chunk(), buffer[length..].first_chunk_mut()) {
                (Some(source), Some(target)) if patch.len() <= WIDTH => *target = simd.store(simd.load(source)),
                _ => buffer[length..length + patch.len()].copy_from_slice(&block[patch.clone()]),
            }
            *place = (length, patch.clone());
            (length, covered) = (length + patch.len(), patch.end);
        }
        patches.length = length;
    }
}
