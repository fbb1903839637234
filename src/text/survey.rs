//! Tells whether a block can be scanned as it is.

use crate::simd::{Isa, Kernel, Simd, WIDTH};

pub fn is_ascii(isa: Isa, text: &[u8]) -> bool {
    if text.len() < 4 * WIDTH { text.is_ascii() } else { isa.run(Survey(text)) }
}

struct Survey<'a>(&'a [u8]);

impl Kernel for Survey<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let (head, aligned) = self.0.split_at(self.0.as_ptr().align_offset(WIDTH).min(self.0.len()));
        let (vectors, tail) = aligned.as_chunks::<WIDTH>();
        for group in vectors.chunks(64) {
            let mut seen = simd.splat(0);
            for vector in group {
                seen = simd.or(seen, simd.load(vector));
            }
            if simd.high_bits(seen) != 0 {
                return false;
            }
        }
        head.is_ascii() && tail.is_ascii()
    }
}
