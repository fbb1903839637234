//! How common each byte is: a guess at ordinary text, corrected by a sample.

use std::cell::OnceCell;

use crate::simd::ByteSet;

/// Letters from the most common in English to the least.
const LETTERS: &[u8] = b"etaoinsrlhdcumpfgybwvkxjqz";

/// The guess counts for as much as this many bytes of the sample.
const GUESS_WEIGHT: f64 = 400.0;

/// Bytes of the sample that are counted, in runs spread over all of it.
const RUNS: usize = 128;
const RUN_LENGTH: usize = 32;

/// What a text is taken to be before a sample says more.
#[derive(Clone, Copy)]
pub enum Prior {
    English,
    Nucleotides,
    Uniform,
}

pub struct Profile {
    chances: [f64; 256],
    /// What each byte tells, worked out when first needed.
    bits: [OnceCell<f64>; 256],
}

impl Profile {
    pub fn new(prior: Prior, sample: &[u8]) -> Self {
        let mut weights = match prior {
            Prior::Nucleotides => std::array::from_fn(|byte| if b"ACGT".contains(&(byte as u8)) { 30.0 } else { 0.1 }),
            Prior::Uniform => [1.0; 256],
            Prior::English => text_guess(),
        };
        let scale = GUESS_WEIGHT / weights.iter().sum::<f64>();
        weights.iter_mut().for_each(|weight| *weight *= scale);
        for run in sample.chunks((sample.len() / RUNS).max(RUN_LENGTH)) {
            run.iter().take(RUN_LENGTH).for_each(|&byte| weights[usize::from(byte)] += 1.0);
        }
        let total: f64 = weights.iter().sum();
        Self { chances: weights.map(|weight| weight / total), bits: [const { OnceCell::new() }; 256] }
    }

    /// The chance that a byte of the text is in the set.
    pub fn chance(&self, set: &ByteSet) -> f64 {
        if *set == ByteSet::ALL {
            1.0
        } else {
            set.iter().map(|byte| self.chances[usize::from(byte)]).sum::<f64>().clamp(1e-9, 1.0)
        }
    }

    /// How much it tells, in bits, that a byte is in the set.
    pub fn bits(&self, set: &ByteSet) -> f64 {
        let work_out = || -self.chance(set).log2();
        set.only().map_or_else(work_out, |byte| *self.bits[usize::from(byte)].get_or_init(work_out))
    }
}

fn text_guess() -> [f64; 256] {
    let mut weights = std::array::from_fn(|byte| match byte as u8 {
        b' ' => 15.0,
        b'0'..=b'9' | b'.' | b',' | b'_' | b'\n' | b'\t' => 1.0,
        b'!'..=b'~' => 0.3,
        _ => 0.05,
    });
    LETTERS.iter().fold(9.0, |weight, &letter| {
        weights[usize::from(letter)] = weight;
        weight * 0.87
    });
    weights
}

/// The chance that at least `need` of some independent events happen.
pub fn chance_of_at_least(need: usize, chances: impl ExactSizeIterator<Item = f64>) -> f64 {
    let mut by_failures = vec![0.0; (chances.len() + 1).saturating_sub(need)];
    by_failures.first_mut().into_iter().for_each(|none| *none = 1.0);
    for chance in chances {
        by_failures
            .iter_mut()
            .fold(0.0, |one_fewer, here| std::mem::replace(here, *here * chance + one_fewer * (1.0 - chance)));
    }
    by_failures.iter().sum()
}
