//! The cost of a transposed pattern without gaps, from the median of its differences.

use crate::pattern::{Cost, Tolerance};
use crate::text::decimal::Value;

/// Lists the differences and counts the values that have none, unless it is soon clear that no constant will do.
#[inline]
pub fn list_differences(
    pattern: &[Value],
    series: &[Value],
    tolerance: Tolerance,
    differences: &mut Vec<Value>,
) -> Option<usize> {
    let (delta, most) = (Value::from(tolerance.delta), tolerance.excusable());
    let (mut unusable, mut clashes, mut extent) = (0, 0, None);
    differences.clear();
    for (wanted, &value) in pattern.iter().zip(series) {
        if super::is_usable(value) {
            let own = value - wanted;
            let (low, high): (Value, Value) = extent.unwrap_or((own, own));
            // A run that no constant suits needs an excuse of its own, and the next run begins after it.
            extent = Some((low.min(own), high.max(own))).filter(|(low, high)| high - low <= 2 * delta);
            clashes += usize::from(extent.is_none());
            differences.push(own);
        } else {
            unusable += 1;
        }
        if unusable + clashes > most {
            return None;
        }
    }
    Some(unusable)
}

/// `differences` is working memory.
pub fn cost(pattern: &[Value], series: &[Value], tolerance: Tolerance, differences: &mut Vec<Value>) -> Option<Cost> {
    let unusable = list_differences(pattern, series, tolerance, differences)?;
    let (delta, most) = (Value::from(tolerance.delta), tolerance.excusable());
    if delta == 0 && most == 0 {
        return Some(0);
    }
    if tolerance.excused.is_none() && !pattern.is_empty() {
        let middle = differences.len() / 2;
        differences.select_nth_unstable(middle);
        return least_sum(differences, tolerance);
    }
    // Whatever the constant, the symbols that are furthest from it are the lowest and the highest.
    differences.sort_unstable();
    let kept = |excused: usize, low: usize| &differences[low..differences.len() - (excused - low)];
    let fits = |kept: &[Value]| {
        let is_narrow = kept.first().zip(kept.last()).is_none_or(|(low, high)| high - low <= 2 * delta);
        is_narrow && (tolerance.gamma.is_none() || least_sum(kept, tolerance).is_some())
    };
    let is_enough = |&excused: &usize| (0..=excused).any(|low| fits(kept(excused, low)));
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
