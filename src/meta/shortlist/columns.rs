//! Estimates for the scanner that tests a few rare positions of a needle.

use super::{CONFIRM, confirm_cost};
use crate::meta::Engine;
use crate::meta::extract::WideNeedle;
use crate::meta::profile::chance_of_at_least;
use crate::meta::trial::{Context, Estimate};
use crate::prefilter::{Columns, Group, Needle};
use crate::simd::{ByteSet, Probe};
use crate::text;

/// Testing a vector for one byte, and the rest of the loop around that.
const COLUMN: f64 = 0.0055;
pub const COLUMN_LOOP: f64 = 0.006;

/// The chance of a set, and the cost of testing for it.
#[derive(Clone, Copy)]
pub struct Column {
    pub position: usize,
    /// The bytes that the scanner takes for members.
    pub set: ByteSet,
    pub chance: f64,
    cost: f64,
    /// The bytes of its character, or zero if that is not fixed.
    pub width: usize,
}

/// The columns of the start of the needle: enough of it to hold good pieces for every error.
pub fn of(context: &Context, needle: &Needle) -> Vec<Column> {
    seen(context, needle, |set| set)
}

/// The same in text that is not squeezed, for a scanner that may take each set for a larger one.
pub fn of_wide(context: &Context, wide: &WideNeedle, seen_as: impl Fn(ByteSet) -> ByteSet) -> Vec<Column> {
    let last_bytes = |set: ByteSet| seen_as(set.iter().map(text::last_byte).collect());
    let columns = seen(context, &wide.needle, last_bytes).into_iter().zip(&wide.widths);
    columns.map(|(column, &width)| Column { width, ..column }).collect()
}

/// The same for a scanner that takes each set for a larger one.
pub fn seen(context: &Context, needle: &Needle, seen_as: impl Fn(ByteSet) -> ByteSet) -> Vec<Column> {
    let column = |position: usize| {
        let (own, set) = (needle.set(position), seen_as(needle.set(position)));
        Column {
            position,
            set,
            chance: context.profile.chance(&set),
            cost: COLUMN * Probe::new(&own).cost(context.isa),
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

pub fn joint_chance(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.chance).product()
}

fn column_scanner<'a>(
    context: &'a Context,
    (needle, all): (&'a Needle, &[Column]),
    groups: Vec<(Vec<Column>, usize)>,
    confirm: f64,
) -> Estimate<'a> {
    let scan = groups
        .iter()
        .map(|(columns, _)| 0.3 * COLUMN + columns.iter().map(|column| column.cost).sum::<f64>())
        .sum::<f64>();
    let passing = groups
        .iter()
        .map(|(columns, need)| chance_of_at_least(*need, columns.iter().map(|column| column.chance)))
        .sum::<f64>();
    let widths = Vec::from_iter(all.iter().map(|column| column.width));
    Estimate::single(Engine::Columns, COLUMN_LOOP + scan, passing * confirm, move || {
        let group = |(columns, need): &(Vec<Column>, usize)| Group {
            positions: columns.iter().map(|column| column.position).collect(),
            need: *need,
        };
        let groups = Vec::from_iter(groups.iter().map(group));
        Columns::with_widths(needle.clone(), &groups, |position| widths[position], context.isa)
    })
}

/// The best by the estimate, and some with more columns, since neighbouring letters are not independent.
pub fn best_and_stricter(mut by_strictness: Vec<Estimate<'_>>) -> Vec<Estimate<'_>> {
    by_strictness.dedup_by(|a, b| a.estimate() == b.estimate());
    let best =
        (0..by_strictness.len()).min_by(|&a, &b| by_strictness[a].estimate().total_cmp(&by_strictness[b].estimate()));
    let kept = by_strictness.drain(best.unwrap_or(0)..).enumerate();
    kept.filter(|(extra, _)| [0, 1, 2, 4, 8].contains(extra)).map(|(_, candidate)| candidate).collect()
}

pub fn counters<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Estimate<'a>> {
    let (sorted, errors) = (best_first(columns), needle.slack.errors);
    let counter = |count: usize| {
        column_scanner(context, (needle, columns), vec![(sorted[..count].to_vec(), count - errors)], CONFIRM)
    };
    best_and_stricter((errors + 1..=sorted.len().min(3 * errors + 14).min(Columns::REACH - 1)).map(counter).collect())
}

/// One of k+1 pieces survives k edits. Each piece is tested by its best few columns.
pub fn counted_pieces<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Estimate<'a>> {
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

/// Cuts the columns into `count` pieces, so that together they occur as seldom as can be, judged by `most` columns each.
pub fn partition(columns: &[Column], count: usize, most: usize) -> Vec<&[Column]> {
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
