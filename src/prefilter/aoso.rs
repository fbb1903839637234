//! Average-Optimal Shift-Or, by Fredriksson and Grabowski (2005), unrolled. O(n/q), which is O(n log_σ(m)/m) at best.
//!
//! Only every q-th byte of the text is read. The pattern is dealt into q strands, one for each way in which a match
//! can lie against those bytes, and Shift-Or follows all strands in one word. Spare bits after each strand keep its
//! result for a few steps, so that one test serves them all.

use super::estimate::{CONFIRM, Estimate, cheapest};
use super::{Candidates, Needle, Prefilter};

const UNROLL: usize = 4;

pub struct Aoso {
    needle: Needle,
    q: usize,
    strand: usize,
    /// For each byte, a set bit wherever a strand rejects it.
    rejects: Box<[u64; 256]>,
    results: u64,
}

impl Aoso {
    pub const LARGEST_Q: usize = 64 / UNROLL;

    /// `q` is from 1 to `LARGEST_Q`, and at most the needle's length.
    pub fn new(needle: Needle, q: usize) -> Self {
        let strand = Self::strand_length(needle.len(), q);
        let (mut rejects, mut results) = (Box::new([0; 256]), 0);
        for phase in 0..q {
            let lowest = phase * (strand + UNROLL - 1);
            for index in 0..strand {
                let set = needle.set(phase + index * q);
                (0..=255)
                    .for_each(|byte| rejects[usize::from(byte)] |= u64::from(!set.contains(byte)) << (lowest + index));
            }
            results |= ((1 << UNROLL) - 1) << (lowest + strand - 1);
        }
        Self { needle, q, strand, rejects, results }
    }

    pub fn strand_length(length: usize, q: usize) -> usize {
        (length / q).min(64 / q + 1 - UNROLL)
    }

    /// Confirms the strands that ended in the steps up to the one at `last`, oldest first.
    fn confirm(&self, text: &[u8], last: usize, ended: u64, mut resume: usize, candidates: &mut Candidates) -> usize {
        for age in (0..UNROLL).rev() {
            let at = last - age * self.q;
            for phase in 0..self.q {
                if ended >> (phase * (self.strand + UNROLL - 1) + self.strand - 1 + age) & 1 != 0 && at >= resume {
                    resume = self.needle.confirm(text, at, phase + (self.strand - 1) * self.q, candidates);
                }
            }
        }
        resume
    }
}

impl Prefilter for Aoso {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let (mut state, mut resume) = (!0_u64, 0);
        for (round, bytes) in text.chunks(UNROLL * self.q).enumerate() {
            // Clearing the results also feeds each strand the zero that starts it.
            state &= !self.results;
            for step in 0..UNROLL {
                state = state << 1 | self.rejects[usize::from(bytes.get(step * self.q).copied().unwrap_or(0))];
            }
            if !state & self.results != 0 {
                resume = self.confirm(text, (round * UNROLL + UNROLL - 1) * self.q, !state, resume, candidates);
                if resume > text.len() {
                    return;
                }
            }
        }
    }

    fn describe(&self) -> String {
        format!("{} strands of {} from {}", self.q, self.strand, self.needle)
    }
}

/// The estimate for the best q. `typical` is the chance that a position of the needle agrees with the text.
pub fn estimate(needle: &Needle, typical: f64) -> Option<Estimate<'_>> {
    if needle.slack.errors > 0 {
        return None;
    }
    let with_q = |q: usize| {
        let passing = typical.powi(Aoso::strand_length(needle.len(), q) as i32);
        Estimate::single(0.55 / q as f64, passing * 2.0 * CONFIRM, move || Aoso::new(needle.clone(), q))
    };
    cheapest((1..=needle.len().min(Aoso::LARGEST_Q)).map(with_q))
}
