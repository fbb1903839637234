//! Estimates for the prefilter that looks up exact pieces in buckets.

use std::ops::Range;

use super::census::{Census, LONGEST_STRETCH};
use super::{Pieces, Spacing};
use crate::prefilter::Needle;
use crate::prefilter::estimate::{Environment, Estimate, best_and_stricter, confirm_cost};
use crate::prefilter::factor::{Factor, WideNeedle, are_narrow};
use crate::prefilter::rarity::{self, COLUMN_LOOP, Rarity, joint_chance, partition};
use crate::simd::{Buckets, ByteSet};

/// Looking up the buckets for a vector, with one, two and four registers to it.
const LOOK_UP: [f64; 3] = [0.006, 0.022, 0.045];

/// The share of that for a coarse look-up of ASCII, and of other bytes.
const COARSE: [f64; 2] = [0.4, 0.55];

const MOST_PIECES: usize = 48;
const LONGEST_PIECE: usize = 12;

/// A piece is judged by this many of its columns.
const JUDGED: usize = 5;

/// One prefilter for the pieces of all these factors, if they are few.
pub fn estimates<'a>(environment: &'a Environment, factors: &[&'a Factor]) -> Vec<Estimate<'a>> {
    let count = factors.iter().fold(0_usize, |count, factor| count.saturating_add(factor.needle.slack.errors + 1));
    if count > MOST_PIECES || factors.iter().any(|factor| factor.needle.len() <= factor.needle.slack.errors) {
        return Vec::new();
    }
    let wide = factors.iter().map(|factor| factor.wide.as_deref()).collect::<Option<Vec<_>>>();
    let mut all = Vec::new();
    for is_coarse in [false, true].into_iter().take(environment.isa.registers()) {
        let style = Design { environment, count, is_coarse };
        all.extend(style.for_bytes(factors));
        if let Some(wide) = &wide
            && environment.has_non_ascii
        {
            all.extend(style.for_characters(wide));
        }
    }
    all
}

/// Where the pieces of a needle may lie.
enum Partition {
    /// Anywhere, by how often they occur.
    Free(Census),
    /// One within each of these.
    Fixed(Vec<Vec<Rarity>>),
}

#[derive(Clone, Copy)]
struct Design<'a> {
    environment: &'a Environment<'a>,
    /// The pieces of all needles.
    count: usize,
    is_coarse: bool,
}

impl<'a> Design<'a> {
    /// The bytes that a look-up takes for members.
    fn seen_as(self, set: ByteSet) -> ByteSet {
        if self.is_coarse { set.by_low_nibble(set.is_ascii()) } else { set }
    }

    fn for_bytes(self, factors: &[&'a Factor]) -> Vec<Estimate<'a>> {
        let needles = Vec::from_iter(factors.iter().map(|factor| &factor.needle));
        let columns =
            Vec::from_iter(needles.iter().map(|one| rarity::seen(self.environment, one, |set| self.seen_as(set))));
        let cuts = needles.iter().zip(&columns).map(|(&needle, columns)| (needle, self.cut(needle, columns, 1)));
        let mut all = self.by_length(&Vec::from_iter(cuts), Spacing { step: 1, width: 1 }, are_narrow(factors));
        // Where errors shift nothing, pieces can interleave. Letters that lie apart agree by chance far less than neighbours.
        let slack = needles[0].slack;
        if !slack.shifts && (1..=8).contains(&slack.errors) && needles.iter().all(|needle| needle.slack == slack) {
            let step = slack.errors + 1;
            let deal = |columns: &Vec<Rarity>| {
                Partition::Fixed(
                    (0..step).map(|first| columns[first..].iter().step_by(step).copied().collect()).collect(),
                )
            };
            let cuts = Vec::from_iter(needles.into_iter().zip(columns.iter().map(deal)));
            all.extend(self.by_length(&cuts, Spacing { step, width: 1 }, false));
        }
        all
    }

    /// For text that is not squeezed, a piece is a run of characters that have the commonest width.
    fn for_characters(self, wide: &[&'a WideNeedle]) -> Vec<Estimate<'a>> {
        let count = |width: &usize| wide.iter().flat_map(|one| &one.widths).filter(|other| *other == width).count();
        let width = (1..=char::MAX.len_utf8()).max_by_key(count).unwrap_or(1);
        let cut = |wide: &&'a WideNeedle| {
            let mut columns = rarity::of_wide(self.environment, wide, |set| self.seen_as(set));
            columns.iter_mut().filter(|column| column.width != width).for_each(|column| column.width = 0);
            (&wide.needle, self.cut(&wide.needle, &columns, width))
        };
        self.by_length(&Vec::from_iter(wide.iter().map(cut)), Spacing { step: 1, width }, true)
    }

    fn cut(self, needle: &Needle, columns: &[Rarity], width: usize) -> Partition {
        let rarest_run = |piece: &[Rarity]| {
            let runs = piece.split(|column| column.width == 0).filter(|run| !run.is_empty());
            runs.min_by(|a, b| joint_chance(a).total_cmp(&joint_chance(b))).unwrap_or_default().to_vec()
        };
        let fixed = || partition(columns, needle.slack.errors + 1, JUDGED).into_iter().map(rarest_run).collect();
        let is_worth_counting = self.count <= Buckets::COUNT && needle.slack.errors > 0;
        let census = is_worth_counting.then(|| Census::take(self.environment, columns, width)).flatten();
        census.map_or_else(|| Partition::Fixed(fixed()), Partition::Free)
    }

    /// The rarest pieces of up to `length`, and the chance that one of them passes.
    fn pieces(self, needle: &Needle, cut: &Partition, length: usize) -> Option<(Vec<Range<usize>>, f64)> {
        let sharing = self.count.div_ceil(Buckets::COUNT) as i32;
        let in_bucket = |column: &Rarity| 1.0 - (1.0 - column.chance).powi(sharing);
        let chance = |stretch: &[Rarity]| stretch.iter().map(in_bucket).product::<f64>();
        let rarest = |room: &Vec<Rarity>| {
            let stretch = room.windows(length).min_by(|a, b| chance(a).total_cmp(&chance(b))).unwrap_or(room);
            Some((stretch.first()?.position..stretch.last()?.position + 1, chance(stretch)))
        };
        match cut {
            Partition::Free(census) => census.rarest(needle.slack.errors + 1, length.min(LONGEST_STRETCH)),
            Partition::Fixed(rooms) => {
                let (pieces, chances): (_, Vec<f64>) = rooms.iter().map(rarest).collect::<Option<_>>()?;
                Some((pieces, chances.iter().sum()))
            }
        }
    }

    /// Estimates for a few lengths of piece.
    fn by_length(self, cuts: &[(&'a Needle, Partition)], spacing: Spacing, takes_any_width: bool) -> Vec<Estimate<'a>> {
        let isa = self.environment.isa;
        let look_up = LOOK_UP[isa.registers() / 2] * if isa.has_shuffle() { 1.0 } else { 10.0 };
        let of_length = |length: usize| {
            let (mut needles, mut checks, mut longest, mut is_ascii) = (Vec::new(), 0.0, 0, true);
            for &(needle, ref cut) in cuts {
                let (pieces, chance) = self.pieces(needle, cut, length)?;
                let symbols = || pieces.iter().map(|piece| piece.len().div_ceil(spacing.step));
                longest = symbols().fold(longest, usize::max);
                is_ascii &= needle.is_ascii() && symbols().all(|symbols| symbols == length);
                checks += chance * confirm_cost(needle.slack);
                needles.push((needle, pieces));
            }
            let scan = look_up * length as f64 * if self.is_coarse { COARSE[usize::from(!is_ascii)] } else { 1.0 };
            let estimate = Estimate::single(COLUMN_LOOP + scan, checks, move || {
                let needles = needles.into_iter().map(|(needle, pieces)| (needle.clone(), pieces));
                Pieces::new(needles.collect(), spacing, self.is_coarse, isa)
            });
            (longest == length).then(|| estimate.taking_any_width(takes_any_width))
        };
        best_and_stricter((1..=LONGEST_PIECE).map_while(of_length).collect())
    }
}
