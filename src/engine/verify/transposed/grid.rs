//! Values that all lie whole steps apart, of which δ is few.
//!
//! Then the constants that can be the best lie on such steps too, or δ from them, and need no search of the text.

use super::is_usable;
use crate::engine::verify::sums::Extent;
use crate::text::decimal::Value;

/// δ is at most so many steps.
const FINEST: u128 = 8;

/// The constants within δ of zero, in order.
pub struct Grid(Vec<Value>);

impl Grid {
    pub fn new(pattern: &[Value], window: &[Value], delta: u128) -> Option<Self> {
        let mut step = 0;
        for values in [pattern, window].into_iter().filter(|_| delta > 0) {
            let usable = values.iter().filter(|&&value| is_usable(value));
            for (value, next) in usable.clone().zip(usable.skip(1)) {
                step = common_divisor(value.abs_diff(*next), step);
                (step == 0 || delta.div_ceil(FINEST) <= step).then_some(())?;
            }
        }
        let (most, step, delta) = ((2 * delta).checked_div(step).unwrap_or(0) as Value, step as Value, delta as Value);
        let near = (-most..=most).flat_map(|steps| [-delta, 0, delta].map(|off| steps * step + off));
        let mut constants = Vec::from_iter(near.filter(|constant| constant.abs() <= delta));
        constants.sort_unstable();
        constants.dedup();
        Some(Self(constants))
    }

    /// In order, the constants within δ of one that puts a symbol exactly on its value.
    pub fn around(&self, exact: Value) -> impl Iterator<Item = Value> {
        self.0.iter().map(move |off| exact + off)
    }
}

/// The best constant lies between the least and the greatest difference, and on one of them or δ from it.
pub fn extent(pattern: &[Value], window: &[Value], delta: u128) -> Option<Extent> {
    let mut step = delta;
    let [wanted, seen] = [pattern, window].map(|values| {
        let mut usable = values.iter().copied().filter(|&value| is_usable(value));
        let first = usable.next()?;
        Some(usable.fold((first, first), |(least, most), value| {
            step = common_divisor(value.abs_diff(first), step);
            (least.min(value), most.max(value))
        }))
    });
    let (wanted, seen) = wanted.zip(seen)?;
    Some(Extent { lowest: seen.0 - wanted.1, highest: seen.1 - wanted.0, step: step.max(1) as Value })
}

#[inline]
fn common_divisor(mut a: u128, mut b: u128) -> u128 {
    while b != 0 && a != b {
        (a, b) = (b, a % b);
    }
    a
}
