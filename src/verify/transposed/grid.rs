//! The whole steps that the values of a pattern and a window lie apart.

use super::is_usable;
use crate::text::decimal::Value;
use crate::verify::sums::Extent;

/// For a grid, δ is at most so many steps.
const FINEST: u128 = 8;

/// The differences between the values of a window and those of a pattern.
#[derive(Clone, Copy)]
pub struct Differences {
    least: Value,
    most: Value,
    /// They lie so far apart, or a multiple of it.
    step: u128,
}

impl Differences {
    /// Fails for a window without a number.
    pub fn new(pattern: &[Value], window: &[Value]) -> Option<Self> {
        let mut step = 0;
        let [wanted, seen] = [pattern, window].map(|values| {
            let mut usable = values.chunk_by(Value::eq).map(|same| same[0]).filter(|&value| is_usable(value));
            let mut last = usable.next()?;
            Some(usable.fold((last, last), |(least, most), value| {
                step = common_divisor(value.abs_diff(std::mem::replace(&mut last, value)), step);
                (least.min(value), most.max(value))
            }))
        });
        let (wanted, seen) = wanted.zip(seen)?;
        Some(Self { least: seen.0 - wanted.1, most: seen.1 - wanted.0, step })
    }

    /// The best constant lies between the least and the greatest difference, and on one of them or δ from it.
    pub fn extent(self, delta: u128) -> Extent {
        Extent { lowest: self.least, highest: self.most, step: common_divisor(delta, self.step).max(1) as Value }
    }
}

/// Where δ is few steps, the constants that can be the best lie on such steps too, or δ from them, and need no search of
/// the text. These are those within δ of zero, in order.
pub struct Grid(Vec<Value>);

impl Grid {
    /// The differences are not asked for without a δ.
    pub fn new(delta: u128, differences: impl FnOnce() -> Option<Differences>) -> Option<Self> {
        let step = (delta > 0).then(differences).flatten().map_or(0, |differences| differences.step);
        (step == 0 || delta.div_ceil(FINEST) <= step).then_some(())?;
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

#[inline]
fn common_divisor(mut a: u128, mut b: u128) -> u128 {
    while b != 0 && a != b {
        // The processor divides words by itself.
        (a, b) = (b, if (a | b) >> 64 == 0 { (a as u64 % b as u64).into() } else { a % b });
    }
    a
}
