//! Turns the values of a pattern and a text into lanes.

use super::row::Lane;
use crate::pattern::{Class, Cost};
use crate::text::Symbol;
use crate::text::decimal::{LARGEST, NOT_A_NUMBER, Value};

/// Narrow lanes hold up to this, which leaves room for a sum or a difference of three.
const WIDEST: Value = 1 << 28;

/// A pattern and its tolerance, in some unit.
pub struct Bounds<T> {
    /// The first and last value of each range of each class.
    pub classes: Vec<Vec<(T, T)>>,
    pub delta: T,
    pub gamma: T,
    pub unit: Cost,
    /// For sets of constants, whether the cost is the sum of differences.
    pub is_summed: bool,
}

impl<T: Lane> Bounds<T> {
    fn new(classes: &[Class], (delta, gamma): (Cost, Cost), unit: Cost, lane: impl Fn(Value) -> T) -> Self {
        let ranges = |class: &Class| match class {
            Class::Any => vec![(lane(NOT_A_NUMBER), lane(LARGEST))],
            _ => values(class).map(|(first, last)| (lane(first), lane(last))).collect(),
        };
        let [delta, gamma] = [delta, gamma].map(|bound| T::of((bound / unit).into()));
        Self { classes: classes.iter().map(ranges).collect(), delta, gamma, unit, is_summed: false }
    }

    /// The cost of a match that has this much left of γ.
    #[inline(always)]
    pub fn spent(&self, left: T) -> Cost {
        (self.gamma - left).into() as Cost * self.unit
    }
}

impl Bounds<Value> {
    pub fn wide(classes: &[Class], tolerance: (Cost, Cost)) -> Self {
        Self::new(classes, tolerance, 1, |value| value)
    }
}

fn values(class: &Class) -> impl Iterator<Item = (Value, Value)> {
    let ranges = class.ranges().map(|(first, last)| (first.value(), last.value()));
    ranges.chain(class.number().map(|number| (number, number)))
}

/// Counts values in the finest power of ten at which a pattern fits narrow lanes. Few series have finer digits.
#[derive(Clone, Copy)]
pub struct Gauge {
    /// Values beyond these are as good as these, being over δ from every class.
    least: Value,
    most: Value,
    unit: Cost,
    /// That of the unit's odd part, modulo 2³², which makes an exact division a multiplication.
    inverse: u32,
}

/// A pattern in narrow lanes, and the gauge that puts a text in them.
pub type Narrow = (Gauge, Bounds<i32>);

impl Gauge {
    /// The pattern may be moved by up to `play` either way.
    pub fn fitting(classes: &[Class], tolerance: (Cost, Cost), play: Value) -> Option<Narrow> {
        Self::finest_of((0..19).map(|power| Cost::pow(10, power)), classes, tolerance, play)
    }

    /// The same with the first of some units that is coarse enough.
    pub fn finest_of(
        units: impl IntoIterator<Item = Cost>,
        classes: &[Class],
        (delta, gamma): (Cost, Cost),
        play: Value,
    ) -> Option<Narrow> {
        let ends = || classes.iter().flat_map(values).flat_map(|(first, last)| [first, last]);
        let (least, most) = (ends().min()?, ends().max()?);
        let extent = (most - least + 2 * (Value::from(delta) + play)).max(gamma.into());
        let unit = units.into_iter().find(|&unit| extent / Value::from(unit) < WIDEST)?;
        let margin = ((Value::from(delta) + play) / Value::from(unit) + 1) * Value::from(unit);
        let odd = (unit >> unit.trailing_zeros()) as u32;
        let inverse = (0..4).fold(odd, |guess, _| guess.wrapping_mul(2_u32.wrapping_sub(odd.wrapping_mul(guess))));
        let gauge = Self { least: least - margin, most: most + margin, unit, inverse };
        let bounds = Bounds::new(classes, (delta, gamma), unit, |value| gauge.count(value).0);
        ends().all(|value| gauge.count(value).1).then_some((gauge, bounds))
    }

    /// The units in a constant that is within the play, if they are exact.
    pub fn count_constant(self, constant: Value) -> Option<i32> {
        let unit = Value::from(self.unit);
        (constant % unit == 0).then_some((constant / unit) as i32)
    }

    /// The units in a value, and whether they are exact.
    #[inline]
    pub fn count(self, value: Value) -> (i32, bool) {
        let above = (value.max(self.least).min(self.most) - self.least) as u128;
        let units = ((above >> self.unit.trailing_zeros()) as u32).wrapping_mul(self.inverse);
        (units as i32, u128::from(units) * u128::from(self.unit) == above)
    }
}
