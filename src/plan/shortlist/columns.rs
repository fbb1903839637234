//! Estimates for the scanners that test a few rare positions of a needle.

use std::ops::Range;

use super::{CONFIRM, are_narrow, confirm_cost};
use crate::engine::scan::{Columns, Group, Needle, Pieces};
use crate::plan::profile::chance_of_at_least;
use crate::plan::shadow::{Shadow, WideNeedle};
use crate::plan::trial::{Candidate, Context};
use crate::plan::{Engine, View};
use crate::simd::{Buckets, ByteSet, Probe};
use crate::text;

/// Testing a vector for one byte, and the rest of the loop around that.
const COLUMN: f64 = 0.0055;
const COLUMN_LOOP: f64 = 0.006;

/// Looking up the buckets for a vector, with one, two and four registers to it.
const LOOK_UP: [f64; 3] = [0.006, 0.022, 0.045];
const MOST_PIECES: usize = 48;

/// The chance of a set, and the cost of testing for it.
#[derive(Clone, Copy)]
pub struct Column {
    position: usize,
    pub chance: f64,
    cost: f64,
    /// The bytes of its character, or zero if that is not fixed.
    width: usize,
}

/// The columns of the start of the needle: enough of it to hold good pieces for every error.
pub fn of(context: &Context, needle: &Needle) -> Vec<Column> {
    seen(context, needle, |set| set)
}

/// The same in text that is not squeezed.
pub fn of_wide(context: &Context, wide: &WideNeedle) -> Vec<Column> {
    let last_bytes = |set: ByteSet| set.iter().map(text::last_byte).collect();
    let columns = seen(context, &wide.needle, last_bytes).into_iter().zip(&wide.widths);
    columns.map(|(column, &width)| Column { width, ..column }).collect()
}

/// The same for a scanner that takes each set for a larger one.
fn seen(context: &Context, needle: &Needle, seen_as: impl Fn(ByteSet) -> ByteSet) -> Vec<Column> {
    let column = |position: usize| {
        let set = needle.set(position);
        Column {
            position,
            chance: context.profile.chance(&seen_as(set)),
            cost: COLUMN * Probe::new(&set).cost(context.isa),
            width: 1,
        }
    };
    (0..needle.len().min(Columns::REACH.max(16 * (needle.slack.errors + 1)))).map(column).collect()
}

/// Orders columns by what they tell for their cost.
fn best_first(columns: &[Column]) -> Vec<Column> {
    let mut sorted = columns[..columns.len().min(Columns::REACH)].to_vec();
    sorted.sort_by(|a, b| (a.chance.ln() / a.cost).total_cmp(&(b.chance.ln() / b.cost)));
    sorted
}

/// Up to `most` columns that together tell most of a piece, with none of unknown width between them.
fn telling(piece: &[Column], most: usize) -> Vec<Column> {
    let best = |run: &[Column]| {
        let widest = run.iter().map(|column| column.width).max().unwrap_or(1);
        Vec::from_iter(best_first(&run[..run.len().min(Columns::REACH / widest)]).into_iter().take(most))
    };
    let runs = piece.split(|column| column.width == 0).map(best);
    runs.min_by(|a, b| joint_chance(a).total_cmp(&joint_chance(b))).unwrap_or_default()
}

fn joint_chance(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.chance).product()
}

fn column_scanner<'a>(
    context: &'a Context,
    (needle, all): (&'a Needle, &[Column]),
    groups: Vec<(Vec<Column>, usize)>,
    confirm: f64,
) -> Candidate<'a> {
    let scan = groups
        .iter()
        .map(|(columns, _)| 0.3 * COLUMN + columns.iter().map(|column| column.cost).sum::<f64>())
        .sum::<f64>();
    let passing = groups
        .iter()
        .map(|(columns, need)| chance_of_at_least(*need, columns.iter().map(|column| column.chance)))
        .sum::<f64>();
    let widths = Vec::from_iter(all.iter().map(|column| column.width));
    Candidate::single(Engine::Columns, COLUMN_LOOP + scan, passing * confirm, move || {
        let group = |(columns, need): &(Vec<Column>, usize)| Group {
            positions: columns.iter().map(|column| column.position).collect(),
            need: *need,
        };
        let groups = Vec::from_iter(groups.iter().map(group));
        Columns::with_widths(needle.clone(), &groups, |position| widths[position], context.isa)
    })
}

/// The best by the estimate, and some with more columns, since neighbouring letters are not independent.
fn best_and_stricter(mut by_strictness: Vec<Candidate<'_>>) -> Vec<Candidate<'_>> {
    let best =
        (0..by_strictness.len()).min_by(|&a, &b| by_strictness[a].estimate().total_cmp(&by_strictness[b].estimate()));
    let kept = by_strictness.drain(best.unwrap_or(0)..).enumerate();
    kept.filter(|(extra, _)| [0, 1, 2, 4, 8].contains(extra)).map(|(_, candidate)| candidate).collect()
}

pub fn counters<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Candidate<'a>> {
    let (sorted, errors) = (best_first(columns), needle.slack.errors);
    let counter = |count: usize| {
        column_scanner(context, (needle, columns), vec![(sorted[..count].to_vec(), count - errors)], CONFIRM)
    };
    best_and_stricter((errors + 1..=sorted.len().min(3 * errors + 14).min(Columns::REACH - 1)).map(counter).collect())
}

/// One of k+1 pieces survives k edits. Each piece is tested by its best few columns.
pub fn counted_pieces<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Candidate<'a>> {
    let count = needle.slack.errors + 1;
    if count > 16 {
        return Vec::new();
    }
    let confirm = confirm_cost(needle.slack);
    let with_columns = |most: usize| {
        let groups = partition(columns, count, most).into_iter().map(|piece| {
            let tested = telling(piece, most);
            let need = tested.len();
            (need > 0).then_some((tested, need))
        });
        Some(column_scanner(context, (needle, columns), groups.collect::<Option<_>>()?, confirm))
    };
    best_and_stricter((1..=columns.len().div_ceil(count).min(9) + 1).filter_map(with_columns).collect())
}

/// One scanner for the pieces of all these shadows, if they are few. Each piece is cut down to its rarest stretch.
pub fn pieces<'a>(context: &'a Context, shadows: &[&'a Shadow]) -> Vec<Candidate<'a>> {
    let count = shadows.iter().fold(0_usize, |count, shadow| count.saturating_add(shadow.needle.slack.errors + 1));
    if count > MOST_PIECES || shadows.iter().any(|shadow| shadow.needle.len() <= shadow.needle.slack.errors) {
        return Vec::new();
    }
    let mut all = pieces_by_cut(context, shadows, false);
    if context.isa.registers() > 1 && context.view != View::Squeezed {
        all.extend(pieces_by_cut(context, shadows, true));
    }
    all
}

fn pieces_by_cut<'a>(context: &'a Context, shadows: &[&'a Shadow], is_coarse: bool) -> Vec<Candidate<'a>> {
    let seen_as = |set: ByteSet| match is_coarse {
        true => set.iter().flat_map(|byte| (0..8).map(move |high| high << 4 | byte & 15)).collect(),
        false => set,
    };
    let columns = Vec::from_iter(shadows.iter().map(|shadow| seen(context, &shadow.needle, seen_as)));
    let cut = |(shadow, columns): (&&Shadow, &Vec<Column>)| {
        partition(columns, shadow.needle.slack.errors + 1, 5).into_iter().map(<[_]>::to_vec).collect()
    };
    let mut all = piece_scanners(context, shadows, shadows.iter().zip(&columns).map(cut).collect(), 1, is_coarse);
    // Where errors shift nothing, pieces can interleave. Letters that lie apart agree by chance far less than neighbours.
    let slack = shadows[0].needle.slack;
    if !slack.shifts && (1..=8).contains(&slack.errors) && shadows.iter().all(|shadow| shadow.needle.slack == slack) {
        let step = slack.errors + 1;
        let deal = |columns: &Vec<Column>| {
            (0..step).map(|first| columns[first..].iter().step_by(step).copied().collect()).collect()
        };
        all.extend(piece_scanners(context, shadows, columns.iter().map(deal).collect(), step, is_coarse));
    }
    all
}

/// `whole` has the pieces of each shadow.
fn piece_scanners<'a>(
    context: &'a Context,
    shadows: &[&'a Shadow],
    whole: Vec<Vec<Vec<Column>>>,
    step: usize,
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
        let needles = shadows.iter().map(|&shadow| &shadow.needle).zip(&whole);
        let needles = Vec::from_iter(
            needles.map(|(needle, pieces)| (needle, Vec::from_iter(pieces.iter().map(|piece| rarest(needle, piece))))),
        );
        let candidate = Candidate::new(Engine::Pieces, COLUMN_LOOP + look_up * length as f64, checks, move || {
            let needles = needles.into_iter().map(|(needle, pieces)| (needle.clone(), pieces));
            let pieces = Pieces::new(needles.collect(), step, context.isa);
            Some(Box::new(if is_coarse { pieces.coarsened()? } else { pieces }))
        });
        candidate.taking_any_width(step == 1 && are_narrow(shadows))
    };
    let lengths = whole.iter().flatten().map(Vec::len);
    let longest = if is_coarse { lengths.min() } else { lengths.max() }.unwrap_or(0);
    best_and_stricter((1..=longest.min(12)).map(of_length).collect())
}

/// Cuts the columns into `count` pieces, so that together they occur as seldom as can be, judged by `most` columns each.
fn partition(columns: &[Column], count: usize, most: usize) -> Vec<&[Column]> {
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
