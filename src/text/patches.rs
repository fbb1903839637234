//! The surroundings of the few characters that are not ASCII in a block that mostly is.
//!
//! Any match that has none of those characters is found in the block as it is, so only these have to be squeezed.

use std::ops::Range;

use super::{line_end, line_start};
use crate::simd::{Isa, Kernel, Simd, WIDTH};

/// With a longer reach than this, a patch is cut at the edges of its line.
const SHORT_REACH: usize = 64;

#[derive(Default)]
pub struct Patches {
    /// The patches, each ended by a terminator.
    pub text: Vec<u8>,
    /// Where each starts in `text`, and lies in the block.
    places: Vec<(usize, Range<usize>)>,
    /// From the first byte that is not ASCII to the last, for each vector that has one.
    wide: Vec<Range<usize>>,
}

impl Patches {
    /// Looks in some rising stretches of the block, and tells how many vectors have a byte that is not ASCII.
    pub fn survey(&mut self, isa: Isa, block: &[u8], stretches: &[Range<usize>]) -> usize {
        self.wide.clear();
        isa.run(Survey { block, stretches, wide: &mut self.wide });
        self.wide.len()
    }

    /// Copies all that a span of `reach` symbols can cover together with one of the characters found.
    pub fn cut(&mut self, block: &[u8], reach: usize, terminator: u8) {
        self.places.clear();
        for wide in &self.wide {
            let covered = self.places.last().map_or(0, |last| last.1.end);
            let mut patch =
                wide.start.saturating_sub(reach).max(covered)..wide.end.saturating_add(reach).min(block.len());
            if reach > SHORT_REACH {
                let (start, end) = (wide.start.max(covered), wide.end.max(covered));
                patch = patch.start + line_start(&block[patch.start..], start - patch.start, terminator)
                    ..line_end(&block[..patch.end], end, terminator);
            }
            match self.places.last_mut() {
                Some((_, last)) if patch.start <= last.end => last.end = patch.end,
                _ => self.places.push((0, patch)),
            }
        }
        self.text.clear();
        for (start, patch) in &mut self.places {
            *start = self.text.len();
            self.text.extend_from_slice(&block[patch.clone()]);
            self.text.push(terminator);
        }
    }

    /// Where in the block the patches lie that these offsets into `text` touch.
    pub fn touching(&self, first: usize, last: usize) -> impl Iterator<Item = &Range<usize>> {
        let skipped = self.places.partition_point(|place| place.0 <= first).saturating_sub(1);
        self.places[skipped..].iter().take_while(move |place| place.0 <= last).map(|place| &place.1)
    }
}

struct Survey<'a> {
    block: &'a [u8],
    stretches: &'a [Range<usize>],
    wide: &'a mut Vec<Range<usize>>,
}

impl Kernel for Survey<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        const GROUP: usize = 8;
        let mut base = 0;
        for stretch in self.stretches {
            base = base.max(stretch.start);
            while base < stretch.end {
                let (mut high, mut vectors) = ([0; GROUP], 0_u32);
                let (rest, mut padded) = (self.block.get(base..).unwrap_or_default(), None);
                let bytes: &[u8; GROUP * WIDTH] = rest.first_chunk().unwrap_or_else(|| {
                    let padded = padded.insert([0; GROUP * WIDTH]);
                    padded[..rest.len()].copy_from_slice(rest);
                    padded
                });
                for (index, high) in high.iter_mut().enumerate() {
                    *high = simd.high_bits(simd.load_padded(bytes, index * WIDTH));
                    vectors |= u32::from(*high != 0) << index;
                }
                while vectors != 0 {
                    let index = vectors.trailing_zeros() as usize % GROUP;
                    let (start, high) = (base + index * WIDTH, high[index]);
                    self.wide
                        .push(start + high.trailing_zeros() as usize..start + WIDTH - high.leading_zeros() as usize);
                    vectors &= vectors - 1;
                }
                base += GROUP * WIDTH;
            }
        }
    }
}
