//! The cost of a transposed pattern without gaps, from the median of its differences.

use crate::pattern::{Cost, Tolerance};
use crate::text::decimal::Value;

/// `differences` is working memory.
pub fn cost(pattern: &[Value], series: &[Value], tolerance: Tolerance, differences: &mut Vec<Value>) -> Option<Cost> {
    let (delta, most) = (Value::from(tolerance.delta), tolerance.excusable());
    let (mut unusable, mut jumps) = (0, 0);
    differences.clear();
    for (wanted, &value) in pattern.iter().zip(series) {
        if super::is_usable(value) {
            jumps += usize::from(differences.last().is_some_and(|last| (value - wanted - last).abs() > 2 * delta));
            differences.push(value - wanted);
        } else {
            unusable += 1;
        }
        // An excuse mends the jump to its symbol and that from it.
        if unusable + jumps.div_ceil(2) > most {
            return None;
        }
    }
    if delta == 0 && most == 0 {
        return Some(0);
    }
    if tolerance.excused.is_none() {
        let middle = differences.len() / 2;
        differences.select_nth_unstable(middle);
        return least_sum(differences, tolerance);
    }
    // Whatever the constant, the symbols that are furthest from it are the lowest and the highest.
    differences.sort_unstable();
    let kept = |excused: usize, low: usize| &differences[low..differences.len() - (excused - low)];
    let is_enough = |&excused: &usize| (0..=excused).any(|low| least_sum(kept(excused, low), tolerance).is_some());
    (0..=differences.len().min(most - unusable)).find(is_enough).map(|excused| (unusable + excused) as Cost)
}

/// The median has to be in the middle.
fn least_sum(differences: &[Value], Tolerance { delta, gamma, .. }: Tolerance) -> Option<Cost> {
    let Some(&median) = differences.get(differences.len() / 2) else { return Some(0) };
    let (low, high) = differences.iter().fold((median, median), |(low, high), &own| (low.min(own), high.max(own)));
    let (least, most) = (high - Value::from(delta), low + Value::from(delta));
    let constant = (least <= most).then(|| median.clamp(least, most))?;
    let sum: u128 = differences.iter().map(|difference| difference.abs_diff(constant)).sum();
    Cost::try_from(sum).ok().filter(|&sum| sum <= gamma.unwrap_or(Cost::MAX / 2))
}
