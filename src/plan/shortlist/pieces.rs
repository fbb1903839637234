//! Estimates for the scanner that looks up exact pieces in buckets.

use std::ops::Range;

use super::columns::{self, COLUMN_LOOP, Column, best_and_stricter, joint_chance, partition};
use super::{are_narrow, confirm_cost};
use crate::engine::scan::{Needle, Pieces, Spacing};
use crate::plan::shadow::{Shadow, WideNeedle};
use crate::plan::trial::{Candidate, Context};
use crate::plan::{Engine, View};
use crate::simd::{Buckets, ByteSet};

/// Looking up the buckets for a vector, with one, two and four registers to it.
const LOOK_UP: [f64; 3] = [0.006, 0.022, 0.045];
const MOST_PIECES: usize = 48;

/// A piece is judged by this many of its columns.
const JUDGED: usize = 5;

/// One scanner for the pieces of all these shadows, if they are few. Each piece is cut down to its rarest stretch.
pub fn candidates<'a>(context: &'a Context, shadows: &[&'a Shadow]) -> Vec<Candidate<'a>> {
    let count = shadows.iter().fold(0_usize, |count, shadow| count.saturating_add(shadow.needle.slack.errors + 1));
    if count > MOST_PIECES || shadows.iter().any(|shadow| shadow.needle.len() <= shadow.needle.slack.errors) {
        return Vec::new();
    }
    let wide = shadows.iter().map(|shadow| shadow.wide.as_deref()).collect::<Option<Vec<_>>>();
    let mut all = Vec::new();
    for is_coarse in [false, true] {
        if !is_coarse || context.isa.registers() > 1 && context.view != View::Squeezed {
            all.extend(by_cut(context, shadows, is_coarse));
            let wide = wide.iter().filter(|_| context.remedy_cost > 0.0);
            all.extend(wide.filter_map(|needles| of_one_width(context, needles, is_coarse)).flatten());
        }
    }
    all
}

/// The bytes that a coarse look-up takes for members, or else just those.
fn seen_as(set: ByteSet, is_coarse: bool) -> ByteSet {
    let alike = |byte: u8| (0..8).map(move |high| high << 4 | byte & 0x8F);
    if is_coarse { set.iter().flat_map(alike).collect() } else { set }
}

fn by_cut<'a>(context: &'a Context, shadows: &[&'a Shadow], is_coarse: bool) -> Vec<Candidate<'a>> {
    let needles = Vec::from_iter(shadows.iter().map(|shadow| &shadow.needle));
    let columns = Vec::from_iter(needles.iter().map(|one| columns::seen(context, one, |set| seen_as(set, is_coarse))));
    let cut = |(needle, columns): (&&Needle, &Vec<Column>)| {
        partition(columns, needle.slack.errors + 1, JUDGED).into_iter().map(<[_]>::to_vec).collect()
    };
    let (pieces, spacing) = (needles.iter().zip(&columns).map(cut).collect(), Spacing { step: 1, width: 1 });
    let mut all = piece_scanners(context, (&needles, are_narrow(shadows)), pieces, spacing, is_coarse);
    // Where errors shift nothing, pieces can interleave. Letters that lie apart agree by chance far less than neighbours.
    let slack = needles[0].slack;
    if !slack.shifts && (1..=8).contains(&slack.errors) && needles.iter().all(|needle| needle.slack == slack) {
        let step = slack.errors + 1;
        let deal = |columns: &Vec<Column>| {
            (0..step).map(|first| columns[first..].iter().step_by(step).copied().collect()).collect()
        };
        let (pieces, spacing) = (columns.iter().map(deal).collect(), Spacing { step, width: 1 });
        all.extend(piece_scanners(context, (&needles, false), pieces, spacing, is_coarse));
    }
    all
}

/// For text that is not squeezed, each piece keeps only a run of characters that have the commonest width.
fn of_one_width<'a>(context: &'a Context, wide: &[&'a WideNeedle], is_coarse: bool) -> Option<Vec<Candidate<'a>>> {
    let count = |width: &usize| wide.iter().flat_map(|one| &one.widths).filter(|other| *other == width).count();
    let width = (1..=char::MAX.len_utf8()).max_by_key(count)?;
    let cut = |wide: &&WideNeedle| {
        let mut columns = columns::of_wide(context, wide, |set| seen_as(set, is_coarse));
        columns.iter_mut().filter(|column| column.width != width).for_each(|column| column.width = 0);
        let rarest_run = |piece: &[Column]| {
            let runs = piece.split(|column| column.width == 0).filter(|run| !run.is_empty());
            runs.min_by(|a, b| joint_chance(a).total_cmp(&joint_chance(b))).map(<[_]>::to_vec)
        };
        partition(&columns, wide.needle.slack.errors + 1, JUDGED).into_iter().map(rarest_run).collect()
    };
    let (needles, pieces) = (Vec::from_iter(wide.iter().map(|one| &one.needle)), wide.iter().map(cut));
    Some(piece_scanners(
        context,
        (&needles, true),
        pieces.collect::<Option<_>>()?,
        Spacing { step: 1, width },
        is_coarse,
    ))
}

/// `whole` has the pieces of each needle.
fn piece_scanners<'a>(
    context: &'a Context,
    (needles, takes_any_width): (&[&'a Needle], bool),
    whole: Vec<Vec<Vec<Column>>>,
    spacing: Spacing,
    is_coarse: bool,
) -> Vec<Candidate<'a>> {
    let count: usize = whole.iter().map(Vec::len).sum();
    let (look_up, sharing) = (LOOK_UP[context.isa.registers() / 2], count.div_ceil(Buckets::COUNT) as f64);
    let look_up = if context.isa.has_shuffle() { look_up } else { 10.0 * look_up } * if is_coarse { 0.4 } else { 1.0 };
    let chance = |stretch: &[Column]| stretch.iter().map(|column| (column.chance * sharing).min(1.0)).product::<f64>();
    let of_length = |length: usize| {
        let mut checks = 0.0;
        let mut rarest = |needle: &Needle, piece: &[Column]| -> Range<usize> {
            let stretch = piece.windows(length).min_by(|a, b| chance(a).total_cmp(&chance(b))).unwrap_or(piece);
            checks += chance(stretch) * confirm_cost(needle.slack);
            stretch[0].position..stretch[stretch.len() - 1].position + 1
        };
        let needles = needles.iter().copied().zip(&whole);
        let needles = Vec::from_iter(
            needles.map(|(needle, pieces)| (needle, Vec::from_iter(pieces.iter().map(|piece| rarest(needle, piece))))),
        );
        let candidate = Candidate::new(Engine::Pieces, COLUMN_LOOP + look_up * length as f64, checks, move || {
            let needles = needles.into_iter().map(|(needle, pieces)| (needle.clone(), pieces));
            let pieces = Pieces::new(needles.collect(), spacing, context.isa);
            Some(Box::new(if is_coarse { pieces.coarsened()? } else { pieces }))
        });
        candidate.taking_any_width(takes_any_width)
    };
    let lengths = whole.iter().flatten().map(Vec::len);
    let longest = if is_coarse { lengths.min() } else { lengths.max() }.unwrap_or(0);
    best_and_stricter((1..=longest.min(12)).map(of_length).collect())
}
