//! Estimates for the dictionary, with q-grams of a few lengths.

use super::{MANY, are_narrow, confirm_cost, needles};
use crate::meta::Engine;
use crate::meta::extract::Factor;
use crate::meta::trial::{Context, Estimate, MEMORY};
use crate::prefilter::{Dictionary, Grams};

/// The most q-grams with an error that a dictionary may list.
const MOST_NEIGHBOURS: usize = 8_000_000;

/// One look-up of the dictionary, in nanoseconds.
const LOOK_UP: f64 = 0.6;

pub fn candidates<'a>(context: &'a Context, group: &'a [&Factor], piece_length: usize) -> Vec<Estimate<'a>> {
    let (mut all, is_many) = (Vec::new(), group.len() > MANY);
    let mut lengths = Vec::from([16, 12, 8, 6, 4].map(|q| piece_length.min(q)));
    lengths.dedup();
    let first = &group[0].needle;
    let bits: f64 = (0..first.len().min(32)).map(|index| context.profile.bits(&first.set(index))).sum();
    let typical = (-bits / first.len().clamp(1, 32) as f64).exp2().max(0.15);
    let per_needle = confirm_cost(first.slack) * (first.slack.errors + 1) as f64;
    let dictionary = |grams: Grams, checks: f64| {
        let scan = MEMORY / 2.0 + LOOK_UP * if grams.q > 8 { 1.3 } else { 1.0 } / grams.stride as f64;
        Estimate::new(Engine::Dictionary, scan, checks * group.len() as f64, move || {
            Some(Box::new(Dictionary::new(needles(group), grams, context.sample)?))
        })
    };
    let ignores_case = group.iter().any(|factor| factor.needle.ignores_case());
    for q in lengths.into_iter().filter(|&q| q > 0) {
        let stride = (piece_length - q + 1).min(if is_many { 2 } else { 16 });
        let exact = dictionary(Grams::exact(q, stride, ignores_case), per_needle * typical.powi(q as i32));
        all.push(exact.taking_any_width(are_narrow(group)));
    }
    all.sort_by(|a, b| a.estimate().total_cmp(&b.estimate()));
    all.truncate(if is_many { 1 } else { 3 });
    let q = group.iter().map(|factor| Grams::forgiving_length(&factor.needle)).min().unwrap_or(0);
    let neighbours = (first.slack.errors / 2 + 1) * q * if first.slack.shifts { 7 } else { 3 };
    if first.slack.errors > 0 && q >= 6 && neighbours * group.len() <= MOST_NEIGHBOURS && typical > 0.2 {
        let checks = confirm_cost(first.slack) * neighbours as f64 * 0.25_f64.powi(q as i32);
        all.push(dictionary(Grams::forgiving(q), checks));
    }
    all
}
