//! Finds the bytes at which a step may change a text.

use std::ops::RangeInclusive;

use crate::simd::{Isa, Kernel, Simd, Upcoming, WIDTH};

#[derive(Clone, Copy)]
pub struct Suspects<'a> {
    pub bytes: &'a [RangeInclusive<u8>],
    /// Whether a space is one too, where another follows it.
    pub double_spaces: bool,
}

impl<'a> Suspects<'a> {
    pub fn of(bytes: &'a [RangeInclusive<u8>]) -> Self {
        Self { bytes, double_spaces: false }
    }

    /// Sets a bit for each suspect, and tells whether there is any.
    pub fn find(self, isa: Isa, text: &[u8], bits: &mut Vec<u64>) -> bool {
        bits.resize(text.len().div_ceil(WIDTH), 0);
        isa.run(Find { suspects: self, text, bits })
    }

    #[inline(always)]
    fn in_vector<S: Simd>(self, simd: S, vector: S::Vector, next: Option<&u8>) -> u64 {
        let mut distance = simd.splat(1);
        for range in self.bytes {
            let above_start = simd.wrapping_sub(vector, simd.splat(*range.start()));
            distance = simd.min(distance, simd.saturating_sub(above_start, simd.splat(range.end() - range.start())));
        }
        let mut bits = simd.equal_bits(distance, simd.splat(0));
        if self.double_spaces {
            let spaces = simd.equal_bits(vector, simd.splat(b' '));
            bits |= spaces & (spaces >> 1 | u64::from(next == Some(&b' ')) << (WIDTH - 1));
        }
        bits
    }
}

struct Find<'a> {
    suspects: Suspects<'a>,
    text: &'a [u8],
    bits: &'a mut [u64],
}

impl Kernel for Find<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let Self { suspects, text, bits } = self;
        let ((vectors, rest), upcoming, mut any) = (text.as_chunks(), Upcoming::within(text), 0);
        for (index, (vector, bits)) in vectors.iter().zip(&mut *bits).enumerate() {
            upcoming.fetch(index * WIDTH);
            *bits = suspects.in_vector(simd, simd.load(vector), text.get((index + 1) * WIDTH));
            any |= *bits;
        }
        if let Some(last) = bits.get_mut(vectors.len()) {
            *last = suspects.in_vector(simd, simd.load_padded(rest, 0), None) & !(!0 << rest.len());
            any |= *last;
        }
        any != 0
    }
}
