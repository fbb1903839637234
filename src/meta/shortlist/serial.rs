//! Estimates for the scanners that take a byte or a q-gram at a time.

use super::CONFIRM;
use crate::meta::trial::{Context, Estimate};
use crate::meta::{Engine, View};
use crate::pattern::{Linear, Metric};
use crate::prefilter::{Aoso, Bram, Myers, Needle, ShiftAdd, Target};
use crate::simd::ByteSet;

/// A needle cut down to what a scanner can hold no longer proves a match.
fn start_of(needle: &Needle, longest: usize) -> Needle {
    let sets: Vec<ByteSet> = (0..needle.len().min(longest)).map(|index| needle.set(index)).collect();
    let target = if needle.len() <= longest {
        needle.target
    } else {
        Target { branch: needle.target.branch, ..Target::default() }
    };
    Needle::new(&sets, needle.slack, target)
}

pub fn shift_add<'a>(context: &'a Context, needle: &'a Needle) -> Estimate<'a> {
    let errors = needle.slack.errors;
    let (limit, difference) = summed_differences(context, needle).unwrap_or((errors as u64, Box::new(|_, _| 0)));
    let bits = ShiftAdd::counter_bits(limit) as usize;
    let (live, fits_a_word) = (needle.len().min(4 * errors + 20) * bits, needle.len() * bits <= 60);
    Estimate::single(
        Engine::ShiftAdd,
        if fits_a_word { 0.9 } else { 1.5 + 1.3 * live.div_ceil(60) as f64 },
        0.0,
        move || {
            let needle = start_of(needle, ShiftAdd::LONGEST.max(2 * errors));
            let sets: Vec<ByteSet> = (0..needle.len()).map(|index| needle.set(index)).collect();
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
    let branch = &context.info.query.branches[needle.target.branch as usize];
    let Metric::Tolerance(tolerance) = context.info.query.metric(branch) else { return None };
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

pub fn myers<'a>(context: &Context, needle: &'a Needle) -> Estimate<'a> {
    let errors = needle.slack.errors;
    // The scanner passes over lines that are too short. For a short needle, they are not worth counting.
    let barrier = needle.slack.barrier.filter(|_| needle.len() > 64);
    let read = barrier.map_or(1.0, |barrier| share_of_long_lines(context.sample, needle.len() - errors, barrier));
    let live_blocks = needle.len().min(3 * errors + 1).div_ceil(64) as f64;
    Estimate::single(Engine::Myers, 0.1 + read * (0.9 + 2.2 * live_blocks), 0.0, move || {
        let mut needle = start_of(needle, Myers::LONGEST.max(2 * errors));
        needle.target.proves &= needle.slack.shifts || errors == 0;
        Myers::new(&needle)
    })
}

fn share_of_long_lines(sample: &[u8], shortest: usize, barrier: u8) -> f64 {
    let mut start = 0;
    let lengths = memchr::memchr_iter(barrier, sample).map(|end| end + 1 - std::mem::replace(&mut start, end + 1));
    let short: usize = lengths.filter(|&length| length <= shortest).sum();
    1.0 - short as f64 / sample.len().max(1) as f64
}

/// The scanners that pass over most of the text unread. `typical` is the chance that a position agrees.
pub fn skippers<'a>(needle: &'a Needle, typical: f64) -> Vec<Estimate<'a>> {
    let (window, pieces) = (Bram::window(needle), needle.slack.errors + 1);
    let bram = |q: usize| {
        let (jump, passing) = ((window - q + 1) as f64, ((pieces * window) as f64 * typical.powi(q as i32)).min(1.0));
        let checks = (passing + 0.02) * 2.0 * CONFIRM / jump;
        Estimate::single(Engine::Bram, 2.2 / jump, checks, move || Bram::new(needle.clone(), q)).jumping(jump)
    };
    let aoso = |q: usize| {
        let passing = typical.powi(Aoso::strand_length(needle.len(), q) as i32);
        Estimate::single(Engine::Aoso, 0.55 / q as f64, passing * 2.0 * CONFIRM, move || Aoso::new(needle.clone(), q))
    };
    let best =
        |candidates: Vec<Estimate<'a>>| candidates.into_iter().min_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    let by_grams = best([1, 2, 3, 4, 6, 8, 12, 16].into_iter().filter(|&q| q <= window).map(bram).collect());
    let by_strands = best((1..=needle.len().min(Aoso::LARGEST_Q)).filter(|_| pieces == 1).map(aoso).collect());
    by_grams.into_iter().chain(by_strands).collect()
}
