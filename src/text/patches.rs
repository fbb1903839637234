//! The surroundings of the few characters that are not ASCII in a block that mostly is.
//!
//! Any match that has none of those characters is found in the block as it is, so only these have to be squeezed.

use std::ops::Range;

use super::{Survey, line_end, line_start};
use crate::simd::{Isa, Kernel, Simd, WIDTH};

/// With a longer reach than this, a patch is cut at the edges of its line.
const SHORT_REACH: usize = 64;

#[derive(Default)]
pub struct Patches {
    /// The patches, with a terminator between those that do not touch. It never shrinks.
    buffer: Vec<u8>,
    length: usize,
    /// Where each starts in the buffer, and lies in the block.
    places: Vec<(usize, Range<usize>)>,
}

impl Patches {
    /// Copies all that a span of `reach` symbols can cover together with one of the characters found.
    pub fn cut(&mut self, isa: Isa, block: &[u8], survey: &Survey, reach: usize, terminator: u8) {
        let room = block.len().min(survey.len().saturating_mul(reach.saturating_add(WIDTH)).saturating_mul(2));
        self.buffer.resize(self.buffer.len().max(room + survey.len() + WIDTH), 0);
        self.places.resize(survey.len(), (0, 0..0));
        isa.run(Cut { patches: self, block, survey, reach: reach.min(block.len()), terminator });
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

struct Cut<'a> {
    patches: &'a mut Patches,
    block: &'a [u8],
    survey: &'a Survey,
    reach: usize,
    terminator: u8,
}

impl Kernel for Cut<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { patches, block, survey, reach, terminator } = self;
        let (buffer, mut length, mut covered) = (&mut patches.buffer[..], 0, 0);
        for (wide, place) in survey.stretches().zip(&mut patches.places) {
            let mut patch =
                wide.start.saturating_sub(reach).max(covered)..(wide.end + reach).clamp(covered, block.len());
            if reach > SHORT_REACH {
                patch = within_lines(block, patch, wide, terminator);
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

/// The part of a patch that lies in the lines of its wide characters.
#[inline(never)]
fn within_lines(block: &[u8], patch: Range<usize>, wide: Range<usize>, terminator: u8) -> Range<usize> {
    let [start, end] = [wide.start, wide.end].map(|at| at.max(patch.start));
    patch.start + line_start(&block[patch.start..], start - patch.start, terminator)
        ..line_end(&block[..patch.end], end, terminator)
}
