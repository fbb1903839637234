//! What characters of several bytes cost a prefilter that needs one byte a symbol.

use super::QueryInfo;
use crate::simd::WIDTH;

/// In nanoseconds.
struct Costs {
    /// Squeezing a byte of a vector that is ASCII, and of one that is not.
    squeeze: (f64, f64),
    /// Cutting out a patch.
    cut: f64,
}

/// With one, two and four registers to a vector.
const COSTS: [Costs; 3] = [
    Costs { squeeze: (0.04, 0.04), cut: 2.0 },
    Costs { squeeze: (0.03, 0.16), cut: 7.0 },
    Costs { squeeze: (0.4, 0.4), cut: 2.0 },
];

/// Scanning a byte of a patch.
const SCAN: f64 = 0.035;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NonAscii {
    None,
    /// The block is scanned as it is, and then squeezed patches around those characters are.
    Patch,
    Squeeze,
}

impl QueryInfo {
    /// The cheapest strategy for a block in which so many vectors are not ASCII, and its nanoseconds.
    pub fn non_ascii_strategy(&self, wide_vectors: usize, bytes: usize) -> (NonAscii, f64) {
        let Costs { squeeze: (ascii, wide), cut } = COSTS[self.config.isa.registers() / 2];
        let patch = cut + (2 * self.max_match_len().min(WIDTH) + 12) as f64 * (wide + SCAN);
        match (wide_vectors as f64 * patch, bytes as f64 * ascii + (wide_vectors * WIDTH) as f64 * (wide - ascii)) {
            _ if wide_vectors == 0 => (NonAscii::None, 0.0),
            (patching, squeezing)
                if patching < squeezing && (self.barrier().is_some() || !self.overall_extent().is_unbounded()) =>
            {
                (NonAscii::Patch, patching)
            }
            (_, squeezing) => (NonAscii::Squeeze, squeezing),
        }
    }
}
