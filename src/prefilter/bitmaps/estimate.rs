//! The estimate for the bitmap prefilter.

use super::program::{BitmapItem, Bitmaps, Outline};
use crate::prefilter::estimate::{Environment, Estimate};
use crate::prefilter::profile::chance_of_at_least;
use crate::prefilter::{BitmapNeedle, Slack};
use crate::simd::{ByteSet, Probe};

/// One vector operation of the bitmap prefilter, and building one word of a bitmap.
const BITMAP_OPERATION: f64 = 0.075;
const BITMAP_WORD: f64 = 0.36;

pub fn estimate<'a>(environment: &'a Environment, stretches: Vec<BitmapNeedle>, slack: Slack) -> Option<Estimate<'a>> {
    let (mut outlines, mut sets, mut steps, mut unproven) = (Vec::new(), Vec::new(), 0.0, 0.0);
    for BitmapNeedle { parts, target } in stretches {
        let (mut chances, mut checkpoint, mut ways) = (Vec::new(), None, 1.0);
        for (index, part) in parts.iter().enumerate() {
            if let BitmapItem::Set(set) | BitmapItem::Run(set) = part
                && *set != ByteSet::ALL
                && !sets.contains(set)
            {
                sets.push(*set);
            }
            let BitmapItem::Set(set) = part else {
                ways *= 1.5;
                continue;
            };
            chances.push(environment.profile.chance(set));
            let alive = chance_of_at_least(chances.len().saturating_sub(slack.errors), chances.iter().copied())
                * ways
                * if slack.shifts { 2.5_f64.powi(slack.errors as i32) } else { 1.0 };
            checkpoint = checkpoint.or((alive < 1e-4).then_some(index + 1));
            unproven += if index + 1 == parts.len() && !target.proves { alive.min(0.05) } else { 0.0 };
        }
        let checkpoint = checkpoint
            .filter(|&checkpoint| checkpoint + 2 < parts.len() && !parts.iter().any(BitmapItem::is_run))
            .unwrap_or(parts.len());
        steps += checkpoint as f64 + 3.0;
        outlines.push(Outline { parts, checkpoint, target });
    }
    let stride = Bitmaps::stride(&outlines, slack) as f64;
    let operations = 4.0 + slack.errors as f64 * if slack.shifts { 4.5 } else { 3.5 };
    let words: f64 = sets.iter().chain([&ByteSet::of(0)]).map(|set| Probe::new(set).cost(environment.isa)).sum();
    let scan = (BITMAP_WORD * words
        + BITMAP_OPERATION
            * steps
            * operations
            * environment.isa.registers().pow(2).div_ceil(2).max(environment.isa.registers()) as f64
            / 8.0)
        / stride;
    (sets.len() < 250).then(|| {
        Estimate::new(scan, unproven * 100.0, move || Some(Box::new(Bitmaps::new(&outlines, slack, environment.isa)?)))
            .reading_all()
    })
}
