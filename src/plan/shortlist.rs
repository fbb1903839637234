//! The scanners that could look for one shadow, each with what it should cost.
//!
//! Costs are in nanoseconds a byte. The constants come from `bench/sweep`.

use std::ops::Range;

use super::filter::{Candidate, Context};
use super::profile::chance_of_at_least;
use super::shadow::Shadow;
use super::{Engine, View};
use crate::engine::scan::{
    Aoso, Bitmaps, Bram, Columns, Group, Myers, Needle, Outline, Part, Pieces, ShiftAdd, Slack, Target,
};
use crate::pattern::{Linear, Metric};
use crate::simd::{Buckets, ByteSet, Probe};

/// Testing a vector for one byte, and the rest of the loop around that.
const COLUMN: f64 = 0.0055;
const COLUMN_LOOP: f64 = 0.006;

/// Looking up the buckets for a vector, with one, two and four registers to it.
const LOOK_UP: [f64; 3] = [0.006, 0.022, 0.045];
const MOST_PIECES: usize = 48;

/// Checking a place that turns out not to match, with the branch that was mispredicted to get there.
const CONFIRM: f64 = 14.0;

/// One vector operation of the bitmap scanner, and building one word of a bitmap.
const BITMAP_OPERATION: f64 = 0.075;
const BITMAP_WORD: f64 = 0.36;

/// The chance of a set, and the cost of testing for it.
#[derive(Clone, Copy)]
struct Column {
    position: usize,
    chance: f64,
    cost: f64,
}

pub(super) fn confirm_cost(slack: Slack) -> f64 {
    CONFIRM + if slack.shifts { 4.0 * (slack.errors + 1).pow(2) as f64 } else { 0.0 }
}

pub(super) fn candidates<'a>(context: &'a Context, shadow: &'a Shadow) -> Vec<Candidate<'a>> {
    let needle = &shadow.needle;
    let mut all = Vec::from_iter(
        [Shadow::window, Shadow::with_runs].into_iter().filter_map(|outline| bitmaps(context, &[shadow], outline)),
    );
    all.extend(pieces(context, &[shadow]));
    if needle.len() > needle.slack.errors {
        let columns = columns_of(context, needle);
        if needle.slack.shifts {
            all.extend(counted_pieces(context, needle, &columns));
        } else {
            all.extend(counters(context, needle, &columns));
            all.push(shift_add(context, needle));
        }
        if needle.slack.errors == 0 {
            all.extend(skippers(needle, &columns));
        }
        all.push(myers(needle));
    }
    all
}

/// The columns of the start of the needle: enough of it to hold good pieces for every error.
fn columns_of(context: &Context, needle: &Needle) -> Vec<Column> {
    let column = |position: usize| {
        let set = needle.set(position);
        Column { position, chance: context.profile.chance(&set), cost: COLUMN * Probe::new(&set).cost(context.isa) }
    };
    (0..needle.len().min(Columns::REACH.max(16 * (needle.slack.errors + 1)))).map(column).collect()
}

/// Orders columns by what they tell for their cost.
fn best_first(columns: &[Column]) -> Vec<Column> {
    let mut sorted = columns[..columns.len().min(Columns::REACH)].to_vec();
    sorted.sort_by(|a, b| (a.chance.ln() / a.cost).total_cmp(&(b.chance.ln() / b.cost)));
    sorted
}

fn column_scanner<'a>(
    context: &'a Context,
    needle: &'a Needle,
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
    Candidate::single(Engine::Columns, COLUMN_LOOP + scan, passing * confirm, move || {
        let group = |(columns, need): &(Vec<Column>, usize)| Group {
            positions: columns.iter().map(|column| column.position).collect(),
            need: *need,
        };
        Columns::new(needle.clone(), &groups.iter().map(group).collect::<Vec<_>>(), context.isa)
    })
}

/// The best by the estimate, and some with more columns, since neighbouring letters are not independent.
fn best_and_stricter(mut by_strictness: Vec<Candidate<'_>>) -> Vec<Candidate<'_>> {
    let best =
        (0..by_strictness.len()).min_by(|&a, &b| by_strictness[a].estimate().total_cmp(&by_strictness[b].estimate()));
    let kept = by_strictness.drain(best.unwrap_or(0)..).enumerate();
    kept.filter(|(extra, _)| [0, 1, 2, 4, 8].contains(extra)).map(|(_, candidate)| candidate).collect()
}

fn counters<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Candidate<'a>> {
    let (sorted, errors) = (best_first(columns), needle.slack.errors);
    let counter =
        |count: usize| column_scanner(context, needle, vec![(sorted[..count].to_vec(), count - errors)], CONFIRM);
    best_and_stricter((errors + 1..=sorted.len().min(3 * errors + 14).min(Columns::REACH - 1)).map(counter).collect())
}

/// One of k+1 pieces survives k edits. Each piece is tested by its best few columns.
fn counted_pieces<'a>(context: &'a Context, needle: &'a Needle, columns: &[Column]) -> Vec<Candidate<'a>> {
    let count = needle.slack.errors + 1;
    if count > 16 {
        return Vec::new();
    }
    let confirm = confirm_cost(needle.slack);
    let with_columns = |most: usize| {
        let groups = partition(columns, count, most).into_iter().map(|piece| {
            let tested: Vec<Column> = best_first(piece).into_iter().take(most).collect();
            let need = tested.len();
            (tested, need)
        });
        column_scanner(context, needle, groups.collect(), confirm)
    };
    best_and_stricter((1..=columns.len().div_ceil(count).min(9) + 1).map(with_columns).collect())
}

/// One scanner for the pieces of all these shadows, if they are few. Each piece is cut down to its rarest stretch.
pub(super) fn pieces<'a>(context: &'a Context, shadows: &[&'a Shadow]) -> Vec<Candidate<'a>> {
    let count = shadows.iter().fold(0_usize, |count, shadow| count.saturating_add(shadow.needle.slack.errors + 1));
    if count > MOST_PIECES || shadows.iter().any(|shadow| shadow.needle.len() <= shadow.needle.slack.errors) {
        return Vec::new();
    }
    let columns = Vec::from_iter(shadows.iter().map(|shadow| columns_of(context, &shadow.needle)));
    let whole =
        shadows.iter().zip(&columns).map(|(shadow, columns)| partition(columns, shadow.needle.slack.errors + 1, 5));
    let whole: Vec<Vec<&[Column]>> = whole.collect();
    let (look_up, sharing) = (LOOK_UP[context.isa.registers() / 2], count.div_ceil(Buckets::COUNT) as f64);
    let look_up = if context.isa.has_shuffle() { look_up } else { 10.0 * look_up };
    let chance = |stretch: &[Column]| stretch.iter().map(|column| (column.chance * sharing).min(1.0)).product::<f64>();
    let of_length = |length: usize| {
        let mut checks = 0.0;
        let mut rarest = |needle: &Needle, piece: &[Column]| -> Range<usize> {
            let stretch = piece.windows(length).min_by(|a, b| chance(a).total_cmp(&chance(b))).unwrap_or(piece);
            checks += chance(stretch) * confirm_cost(needle.slack);
            stretch[0].position..stretch[0].position + stretch.len()
        };
        let needles = shadows.iter().map(|&shadow| &shadow.needle).zip(&whole);
        let needles = Vec::from_iter(
            needles.map(|(needle, pieces)| (needle, Vec::from_iter(pieces.iter().map(|piece| rarest(needle, piece))))),
        );
        Candidate::single(Engine::Pieces, COLUMN_LOOP + look_up * length as f64, checks, move || {
            Pieces::new(needles.into_iter().map(|(needle, pieces)| (needle.clone(), pieces)).collect(), context.isa)
        })
    };
    let longest = whole.iter().flatten().map(|piece| piece.len()).max().unwrap_or(0);
    best_and_stricter((1..=longest.min(12)).map(of_length).collect())
}

/// Cuts the columns into `count` pieces, so that together they occur as seldom as can be, judged by `most` columns each.
fn partition(columns: &[Column], count: usize, most: usize) -> Vec<&[Column]> {
    let mut cuts: Vec<usize> = (0..=count).map(|piece| piece * columns.len() / count).collect();
    let chance = |start: usize, end: usize| {
        best_first(&columns[start..end]).iter().take(most).map(|column| column.chance).product::<f64>()
    };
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

/// One bitmap scanner for all these shadows, if each has an outline and they allow the same errors.
pub(super) fn bitmaps<'a>(
    context: &'a Context,
    shadows: &[&Shadow],
    outline: fn(&Shadow) -> Option<(Vec<Part>, Target)>,
) -> Option<Candidate<'a>> {
    let slack = shadows.first()?.needle.slack;
    let (mut outlines, mut sets, mut steps, mut unproven) = (Vec::new(), Vec::new(), 0.0, 0.0);
    for shadow in shadows {
        let (parts, target) = outline(shadow).filter(|_| shadow.needle.slack == slack)?;
        let (mut chances, mut checkpoint, mut ways) = (Vec::new(), None, 1.0);
        for (index, part) in parts.iter().enumerate() {
            if let Part::Set(set) | Part::Run(set) = part
                && !sets.contains(set)
            {
                sets.push(*set);
            }
            let Part::Set(set) = part else {
                ways *= 1.5;
                continue;
            };
            chances.push(context.profile.chance(set));
            let alive = chance_of_at_least(chances.len().saturating_sub(slack.errors), chances.iter().copied())
                * ways
                * if slack.shifts { 2.5_f64.powi(slack.errors as i32) } else { 1.0 };
            checkpoint = checkpoint.or((alive < 1e-4).then_some(index + 1));
            unproven += if index + 1 == parts.len() && !target.proves { alive.min(0.05) } else { 0.0 };
        }
        let checkpoint = checkpoint
            .filter(|&checkpoint| checkpoint + 2 < parts.len() && !parts.iter().any(Part::is_run))
            .unwrap_or(parts.len());
        steps += checkpoint as f64 + 3.0;
        outlines.push(Outline { parts, checkpoint, target });
    }
    let stride = Bitmaps::stride(&outlines, slack) as f64;
    let operations = 4.0 + slack.errors as f64 * if slack.shifts { 4.5 } else { 3.5 };
    let words: f64 = sets.iter().chain([&ByteSet::of(0)]).map(|set| Probe::new(set).cost(context.isa)).sum();
    let scan = (BITMAP_WORD * words
        + BITMAP_OPERATION
            * steps
            * operations
            * context.isa.registers().pow(2).div_ceil(2).max(context.isa.registers()) as f64
            / 8.0)
        / stride;
    (sets.len() < 250).then(|| {
        Candidate::new(Engine::Bitmaps, scan, unproven * 100.0, move || {
            Some(Box::new(Bitmaps::new(&outlines, slack, context.isa)?))
        })
    })
}

/// A needle cut down to what a scanner can hold no longer proves a match.
fn start_of(needle: &Needle, longest: usize) -> Needle {
    let sets: Vec<ByteSet> = (0..needle.len().min(longest)).map(|index| needle.set(index)).collect();
    Needle::new(
        &sets,
        needle.slack,
        Target { proves: needle.target.proves && needle.len() <= longest, ..needle.target },
    )
}

fn shift_add<'a>(context: &'a Context, needle: &'a Needle) -> Candidate<'a> {
    let errors = needle.slack.errors;
    let live = needle.len().min(4 * errors + 20) * ShiftAdd::counter_bits(errors as u64) as usize;
    let fits_a_word = needle.len() * ShiftAdd::counter_bits(errors as u64) as usize <= 60;
    Candidate::single(
        Engine::ShiftAdd,
        if fits_a_word { 0.9 } else { 1.5 + 1.3 * live.div_ceil(60) as f64 },
        0.0,
        move || {
            let needle = start_of(needle, ShiftAdd::LONGEST.max(2 * errors));
            let sets: Vec<ByteSet> = (0..needle.len()).map(|index| needle.set(index)).collect();
            let (limit, difference) =
                summed_differences(context, &needle).unwrap_or((errors as u64, Box::new(|_, _| 0)));
            let outside = if errors == 0 { limit + 1 } else { 1 };
            let weight =
                |index: usize, byte: u8| if sets[index].contains(byte) { difference(index, byte) } else { outside };
            ShiftAdd::new(needle.len(), limit, weight, needle.slack.barrier, needle.target)
        },
    )
}

type Difference = Box<dyn Fn(usize, u8) -> u64>;

/// Under γ, the counters can sum the differences themselves: the limit, and a lower bound for each position and byte.
fn summed_differences(context: &Context, needle: &Needle) -> Option<(u64, Difference)> {
    let branch = &context.plan.query.branches[needle.target.branch as usize];
    let Metric::Tolerance(tolerance) = context.plan.query.metric(branch) else { return None };
    let gamma = tolerance.gamma.filter(|_| needle.slack.errors == 0)?;
    let classes = Linear::of(&branch.node, true)
        .filter(|linear| linear.gaps.is_empty())?
        .pieces
        .pop()
        .filter(|row| row.len() == needle.len())?;
    let (limit, difference): (u64, Difference) = match context.view {
        View::Numbers(digest) => (
            gamma.checked_shr(digest.least_distance(0, 0).1).unwrap_or(0),
            Box::new(move |index, byte| {
                classes[index].number().map_or(0, |value| digest.least_distance(value, byte).0)
            }),
        ),
        _ => (
            gamma,
            Box::new(move |index, byte| if byte.is_ascii() { classes[index].distance(byte.into()) as u64 } else { 0 }),
        ),
    };
    (limit < 1 << 20).then_some((limit, difference))
}

fn myers(needle: &Needle) -> Candidate<'_> {
    let errors = needle.slack.errors;
    let live_blocks = needle.len().min(3 * errors + 1).div_ceil(64) as f64;
    Candidate::single(Engine::Myers, 1.0 + 2.2 * live_blocks, 0.0, move || {
        let mut needle = start_of(needle, Myers::LONGEST.max(2 * errors));
        needle.target.proves &= needle.slack.shifts || errors == 0;
        Myers::new(&needle)
    })
}

/// The exact scanners that pass over most of the text unread.
fn skippers<'a>(needle: &'a Needle, columns: &[Column]) -> Vec<Candidate<'a>> {
    let typical = (columns.iter().map(|column| column.chance.ln()).sum::<f64>() / columns.len() as f64).exp().max(0.06);
    let window = Bram::window(needle);
    let bram = |q: usize| {
        let (jump, passing) = ((window - q + 1) as f64, (window as f64 * typical.powi(q as i32)).min(1.0));
        Candidate::single(Engine::Bram, 2.2 / jump, (passing + 0.02) * 2.0 * CONFIRM / jump, move || {
            Bram::new(needle.clone(), q)
        })
    };
    let aoso = |q: usize| {
        let passing = typical.powi(Aoso::strand_length(needle.len(), q) as i32);
        Candidate::single(Engine::Aoso, 0.55 / q as f64, passing * 2.0 * CONFIRM, move || Aoso::new(needle.clone(), q))
    };
    let best =
        |candidates: Vec<Candidate<'a>>| candidates.into_iter().min_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    let by_grams = best([1, 2, 3, 4, 6, 8, 12, 16].into_iter().filter(|&q| q <= window).map(bram).collect());
    by_grams.into_iter().chain(best((1..=needle.len().min(Aoso::LARGEST_Q)).map(aoso).collect())).collect()
}
