//! The vector mismatch counter, with two columns to each load. O(nc/v) for c tested columns.
//!
//! One shuffle by the low half of each byte counts for a column in one nibble, and for the column [`Pairs::APART`]
//! further on in the other. The two sums are lined up only once. Loading at odd offsets is what limits
//! [`Columns`](super::Columns), so this is twice as fast, though it takes letters that look alike for the same.

use super::estimate::{CONFIRM, Environment, Estimate, best_and_stricter};
use super::profile::chance_of_at_least;
use super::rarity::{self, COLUMN_LOOP, Rarity, joint_chance};
use super::strides::{self, Stride, StrideTest};
use super::{Candidates, Needle, Prefilter};
use crate::simd::{Isa, SLIDE, Simd, WIDTH};

/// A count of this sets the top bit of a nibble.
const ENOUGH: usize = 8;

pub struct Pairs {
    needle: Needle,
    /// The position of the needle that the offsets count from.
    anchor: usize,
    /// Each offset, with what a byte there adds to the two counts.
    tables: Vec<(usize, [u8; 16])>,
    positions: Vec<usize>,
    isa: Isa,
}

impl Pairs {
    pub const APART: usize = SLIDE;
    pub const REACH: usize = WIDTH;

    /// Whether the counts for so many columns fit their nibbles.
    pub fn fits(columns: usize, errors: usize) -> bool {
        errors < ENOUGH && (errors + 1..=errors + ENOUGH).contains(&columns)
    }

    /// Each load has a position, and perhaps that which is [`Self::APART`] from it. All are within [`Self::REACH`].
    pub fn new(needle: Needle, loads: &[Vec<usize>], isa: Isa) -> Self {
        let anchor = loads.iter().map(|positions| positions[0]).min().unwrap_or(0);
        let table = |positions: &Vec<usize>| {
            let mut counts = [0; 16];
            for (&position, one) in positions.iter().zip([0x01, 0x10]) {
                needle.set(position).iter().for_each(|byte| counts[usize::from(byte & 15)] |= one);
            }
            (positions[0] - anchor, counts)
        };
        Self { anchor, tables: loads.iter().map(table).collect(), positions: loads.concat(), needle, isa }
    }

    fn need(&self) -> usize {
        self.positions.len() - self.needle.slack.errors
    }
}

impl Prefilter for Pairs {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        match self.needle.is_ascii() {
            true => strides::scan(PairCounter::<true>(self), self.isa, text, candidates),
            false => strides::scan(PairCounter::<false>(self), self.isa, text, candidates),
        }
    }

    fn describe(&self) -> String {
        let column = |&position: &usize| format!("{:?}@{position}", self.needle.set(position));
        format!("{} of {}, in pairs", self.need(), Vec::from_iter(self.positions.iter().map(column)).join(" "))
    }
}

#[derive(Clone, Copy)]
struct PairCounter<'a, const IS_ASCII: bool>(&'a Pairs);

impl<const IS_ASCII: bool> PairCounter<'_, IS_ASCII> {
    #[inline(always)]
    fn add<S: Simd>(simd: S, counts: S::Vector, table: S::Vector, bytes: &[u8; WIDTH]) -> S::Vector {
        let vector = if IS_ASCII { simd.load(bytes) } else { simd.and(simd.load(bytes), simd.splat(15)) };
        simd.add_words(counts, simd.shuffle(table, vector))
    }
}

impl<const IS_ASCII: bool> StrideTest for PairCounter<'_, IS_ASCII> {
    const READS_MARKS: bool = false;

    #[inline(always)]
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Stride) -> [S::Vector; N] {
        let bias = simd.splat(((ENOUGH - self.0.need()) << 4) as u8);
        let (mut counts, mut next) = ([bias; N], bias);
        for (offset, table) in &self.0.tables {
            let (vectors, table) = (window[offset % Pairs::REACH..].as_chunks().0, simd.table(table));
            for (counts, bytes) in counts.iter_mut().zip(vectors) {
                *counts = Self::add(simd, *counts, table, bytes);
            }
            next = Self::add(simd, next, table, &vectors[N]);
        }
        for counts in counts.iter_mut().rev() {
            // What this shifts into the low nibbles is too little to carry.
            let both = simd.add_words(simd.shift_words(*counts, 4), simd.slide(*counts, next));
            next = std::mem::replace(counts, both);
        }
        counts
    }

    #[inline(always)]
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64 {
        simd.high_bits(marks)
    }

    #[inline(always)]
    fn confirm(self, text: &[u8], at: usize, _: u8, candidates: &mut Candidates) -> usize {
        self.0.needle.confirm(text, at, self.0.anchor, candidates)
    }
}

/// One load and its shuffle, with one, two and four registers to a vector. Lining up the counts costs as much.
const LOAD: [f64; 3] = [0.006, 0.0095, 0.02];

pub fn estimates<'a>(environment: &'a Environment, needle: &'a Needle) -> Vec<Estimate<'a>> {
    let (errors, isa) = (needle.slack.errors, environment.isa);
    if errors == 0 || needle.len() <= Pairs::APART || !isa.has_shuffle() {
        return Vec::new();
    }
    let mut columns = rarity::seen(environment, needle, |set| set.by_low_nibble(needle.is_ascii()));
    columns.truncate(Pairs::REACH);
    let loads = best_first(&columns);
    let counter = |count: usize| {
        let tested = loads[..count].concat();
        let chances = tested.iter().map(|column| column.chance);
        let need = Pairs::fits(tested.len(), errors).then(|| tested.len() - errors)?;
        let positions = |load: &Vec<Rarity>| load.iter().map(|column| column.position).collect();
        let (loads, scan) = (Vec::from_iter(loads[..count].iter().map(positions)), LOAD[isa.registers() / 2]);
        let (scan, checks) = (COLUMN_LOOP + scan * (count + 1) as f64, chance_of_at_least(need, chances) * CONFIRM);
        Some(Estimate::single(scan, checks, move || Pairs::new(needle.clone(), &loads, isa)))
    };
    best_and_stricter((1..=loads.len().min(errors + 8)).filter_map(counter).collect())
}

/// Pairs and then single columns, none of them twice, by how much they tell.
fn best_first(columns: &[Rarity]) -> Vec<Vec<Rarity>> {
    let pairs = columns.iter().zip(&columns[Pairs::APART..]).map(|(&near, &far)| vec![near, far]);
    let mut loads = Vec::from_iter(pairs.chain(columns.iter().map(|&column| vec![column])));
    loads.sort_by(|a, b| b.len().cmp(&a.len()).then(joint_chance(a).total_cmp(&joint_chance(b))));
    let mut taken = 0_u64;
    loads.retain(|load| {
        let own = load.iter().fold(0, |bits, column| bits | 1 << column.position);
        let is_free = taken & own == 0;
        taken |= if is_free { own } else { 0 };
        is_free
    });
    loads
}

#[cfg(test)]
mod tests {
    use super::super::{Slack, Target, Widths};
    use super::*;
    use crate::simd::ByteSet;

    /// The planner leaves this prefilter out for an instruction set that has no shuffle.
    #[test]
    fn every_instruction_set_finds_each_start() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..400 {
            let (letters, errors) = (&b"aaabq\xE1"[..5 + round % 2], random.usize(..8));
            let mut draw = |length: usize| Vec::from_iter((0..length).map(|_| letters[random.usize(..letters.len())]));
            let (word, text) = (draw(16), draw(1200));
            let sets = Vec::from_iter(word.iter().map(|&byte| ByteSet::of(byte)));
            let needle = Needle::new(&sets, Slack { errors, ..Slack::default() }, Target::default());
            let mut positions =
                [0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11].map(|position| position + 1).to_vec();
            positions.truncate(errors + random.usize(1..=ENOUGH));
            let loads = Vec::from_iter(positions.chunks(2).map(<[usize]>::to_vec));
            let is_match = |part: &[u8]| part.iter().zip(&word).filter(|(a, b)| a != b).count() <= errors;
            for isa in Isa::available() {
                let mut candidates = Candidates::default();
                candidates.clear(None, Widths::Ignored);
                assert!(candidates.gather(&Pairs::new(needle.clone(), &loads, isa), &text, 100));
                for (start, _) in text.windows(word.len()).enumerate().filter(|(_, part)| is_match(part)) {
                    assert!(
                        candidates
                            .list
                            .iter()
                            .any(|candidate| (candidate.first..=candidate.last).contains(&(start + 1))),
                        "{round} {start}"
                    );
                }
            }
        }
    }
}
