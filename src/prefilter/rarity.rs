//! How much each position of a needle tells in this text, and the pigeonhole pieces that tell most.

use super::estimate::Environment;
use super::strides::REACH;
use super::{Needle, WideNeedle};
use crate::simd::{ByteSet, Probe};
use crate::text;

/// Testing a vector for one byte, and the rest of the loop around that.
pub const COLUMN: f64 = 0.0055;
pub const COLUMN_LOOP: f64 = 0.006;

/// The chance of a set, and the cost of testing for it.
#[derive(Clone, Copy)]
pub struct Rarity {
    pub position: usize,
    /// The bytes that the prefilter takes for members.
    pub set: ByteSet,
    pub chance: f64,
    pub cost: f64,
    /// The bytes of its character, or zero if that is not fixed.
    pub width: usize,
}

/// The columns of the start of the needle: enough of it to hold good pieces for every error.
pub fn of(environment: &Environment, needle: &Needle) -> Vec<Rarity> {
    seen(environment, needle, |set| set)
}

/// The columns for text that is not squeezed, by the last byte of each character.
pub fn of_wide(environment: &Environment, wide: &WideNeedle, seen_as: impl Fn(ByteSet) -> ByteSet) -> Vec<Rarity> {
    let last_bytes = |set: ByteSet| seen_as(set.iter().map(text::last_byte).collect());
    let columns = seen(environment, &wide.needle, last_bytes).into_iter().zip(&wide.widths);
    columns.map(|(column, &width)| Rarity { width, ..column }).collect()
}

/// The columns for a prefilter that takes each set for a larger one.
pub fn seen(environment: &Environment, needle: &Needle, seen_as: impl Fn(ByteSet) -> ByteSet) -> Vec<Rarity> {
    let column = |position: usize| {
        let (own, set) = (needle.set(position), seen_as(needle.set(position)));
        Rarity {
            position,
            set,
            chance: environment.profile.chance(&set),
            cost: COLUMN * Probe::new(&own).cost(environment.isa),
            width: 1,
        }
    };
    (0..needle.len().min(REACH.max(16 * (needle.slack.errors + 1)))).map(column).collect()
}

/// Orders columns by what they tell for their cost.
pub fn best_first(columns: &[Rarity]) -> Vec<Rarity> {
    let mut sorted = columns[..columns.len().min(REACH)].to_vec();
    sorted.sort_by(|a, b| (a.chance.ln() / a.cost).total_cmp(&(b.chance.ln() / b.cost)));
    sorted
}

/// Up to `most` columns that together tell most of a piece, with none of unknown width between them.
pub fn telling(piece: &[Rarity], most: usize) -> Vec<Rarity> {
    let best = |run: &[Rarity]| {
        let widest = run.iter().map(|column| column.width).max().unwrap_or(1);
        Vec::from_iter(best_first(&run[..run.len().min(REACH / widest)]).into_iter().take(most))
    };
    let runs = piece.split(|column| column.width == 0).map(best);
    runs.min_by(|a, b| joint_chance(a).total_cmp(&joint_chance(b))).unwrap_or_default()
}

pub fn joint_chance(columns: &[Rarity]) -> f64 {
    columns.iter().map(|column| column.chance).product()
}

/// Cuts the columns into `count` pieces, so that together they occur as seldom as can be, judged by `most` columns each.
pub fn partition(columns: &[Rarity], count: usize, most: usize) -> Vec<&[Rarity]> {
    let mut cuts: Vec<usize> = (0..=count).map(|piece| piece * columns.len() / count).collect();
    let chance = |start: usize, end: usize| joint_chance(&telling(&columns[start..end], most));
    // Long pieces have good columns wherever they are cut.
    for _ in 0..if columns.len() < 8 * count { 2 } else { 0 } {
        for cut in 1..count {
            let (before, after) = (cuts[cut - 1], cuts[cut + 1]);
            let both = |at: usize| chance(before, at) + chance(at, after);
            cuts[cut] = (before + 1..after).min_by(|&a, &b| both(a).total_cmp(&both(b))).unwrap_or(cuts[cut]);
        }
    }
    cuts.windows(2).map(|pair| &columns[pair[0]..pair[1]]).collect()
}

/// The geometric mean of the chances. Letters agree in runs, so it is never taken to be very low.
pub fn typical_chance(columns: &[Rarity]) -> f64 {
    (columns.iter().map(|column| column.chance.ln()).sum::<f64>() / columns.len() as f64).exp().max(0.06)
}
