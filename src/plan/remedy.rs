//! What characters of several bytes cost a scanner that needs one byte a symbol.

use super::Plan;
use crate::simd::WIDTH;

/// Squeezing a byte, in nanoseconds, with one, two and four registers to a vector.
const SQUEEZE: [f64; 3] = [0.04, 0.08, 0.4];

/// Cutting out a patch, and scanning a byte of it.
const CUT: f64 = 2.0;
const SCAN: f64 = 0.035;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    None,
    /// The block is scanned as it is, and then squeezed patches around those characters are.
    Patch,
    Squeeze,
}

impl Plan {
    /// The cheapest remedy for a block in which so many vectors are not ASCII, and its nanoseconds.
    pub fn remedy(&self, wide_vectors: usize, bytes: usize) -> (Remedy, f64) {
        let squeeze = SQUEEZE[self.preferences.isa.registers() / 2];
        let patch = CUT + (2 * self.longest_reach().min(WIDTH) + 12) as f64 * (squeeze + SCAN);
        match (wide_vectors as f64 * patch, bytes as f64 * squeeze) {
            _ if wide_vectors == 0 => (Remedy::None, 0.0),
            (patching, squeezing) if patching < squeezing && self.barrier().is_some() => (Remedy::Patch, patching),
            (_, squeezing) => (Remedy::Squeeze, squeezing),
        }
    }
}
