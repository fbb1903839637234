//! How often each short stretch of a needle occurs in the sample.
//!
//! The frequencies of letters cannot tell that "ment" is common and "rtem" is not.

use std::ops::Range;

use crate::prefilter::estimate::Environment;
use crate::prefilter::rarity::{Rarity, joint_chance};
use crate::simd::{Kernel, Probe, Simd, WIDTH};

/// A longer needle has good pieces wherever it is cut.
const LONGEST_NEEDLE: usize = 32;
pub const LONGEST_STRETCH: usize = 6;

/// The vectors of the sample that are read, at least and at most.
const VECTORS: Range<usize> = 64..768;

/// For each start, the chance of the stretch of each length from one on. It is infinite for one that cannot be used.
pub struct Census(Vec<[f64; LONGEST_STRETCH]>);

impl Census {
    /// The characters of a stretch have to have `width` bytes.
    pub fn take(environment: &Environment, columns: &[Rarity], width: usize) -> Option<Self> {
        let vectors = (environment.sample.len().saturating_sub(columns.len() * width) / WIDTH).min(VECTORS.end);
        if columns.len() > LONGEST_NEEDLE || vectors < VECTORS.start {
            return None;
        }
        let probes = Vec::from_iter(columns.iter().map(|column| Probe::new(&column.set)));
        let counts = environment.isa.run(CountPieces { sample: environment.sample, vectors, probes: &probes, width });
        let chances = |(start, counts): (usize, [u32; LONGEST_STRETCH])| {
            std::array::from_fn(|last| match columns.get(start..=start + last) {
                Some(stretch) if stretch.iter().all(|column| column.width == width) => {
                    let bytes = (vectors * WIDTH) as f64;
                    f64::from(counts[last]) / bytes + joint_chance(stretch).min(0.5 / bytes)
                }
                _ => f64::INFINITY,
            })
        };
        Some(Self(counts.into_iter().enumerate().map(chances).collect()))
    }

    /// So many stretches of up to `length` that do not overlap and together occur least, with the chance of that.
    pub fn rarest(&self, count: usize, length: usize) -> Option<(Vec<Range<usize>>, f64)> {
        // For each prefix, the best choice of as many stretches as have been placed.
        let mut best = vec![(Vec::new(), 0.0); self.0.len() + 1];
        for _ in 0..count {
            let mut next = vec![(Vec::new(), f64::INFINITY)];
            for end in 1..best.len() {
                let chance = |start: usize| best[start].1 + self.0[start][end - start - 1];
                let start = (end.saturating_sub(length)..end).min_by(|&a, &b| chance(a).total_cmp(&chance(b)))?;
                let with_it =
                    || (best[start].0.iter().cloned().chain(std::iter::once(start..end)).collect(), chance(start));
                next.push(if chance(start) < next[end - 1].1 { with_it() } else { next[end - 1].clone() });
            }
            best = next;
        }
        best.pop().filter(|choice| choice.1.is_finite())
    }
}

struct CountPieces<'a> {
    sample: &'a [u8],
    vectors: usize,
    probes: &'a [Probe],
    width: usize,
}

impl Kernel for CountPieces<'_> {
    type Output = Vec<[u32; LONGEST_STRETCH]>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let mut bitmaps = vec![0; self.probes.len() * self.vectors];
        for (position, (probe, words)) in self.probes.iter().zip(bitmaps.chunks_mut(self.vectors)).enumerate() {
            for (word, vector) in words.iter_mut().zip(self.sample[position * self.width..].as_chunks().0) {
                *word = probe.bits(simd, vector);
            }
        }
        let (mut counts, mut found) = (vec![[0; LONGEST_STRETCH]; self.probes.len()], vec![0_u64; self.vectors]);
        for (start, counts) in counts.iter_mut().enumerate() {
            found.fill(!0);
            for (count, words) in counts.iter_mut().zip(bitmaps.chunks(self.vectors).skip(start)) {
                for (found, word) in found.iter_mut().zip(words) {
                    *found &= word;
                    *count += found.count_ones();
                }
            }
        }
        counts
    }
}
