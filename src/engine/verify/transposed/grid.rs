//! Values that all lie some whole steps apart, of which δ is few.
//!
//! Then the constants that can be the best lie on such steps too, and those near a guess are quick to list.

use super::is_usable;
use crate::text::decimal::Value;

/// δ is at most so many steps.
const FINEST: u128 = 8;

#[derive(Clone, Copy)]
pub struct Grid {
    step: u128,
    delta: u128,
}

impl Grid {
    pub fn new(delta: u128) -> Self {
        Self { step: delta.max(1), delta }
    }

    /// The coarsest grid that takes these values too, wherever the first of them lies.
    pub fn through(mut self, values: &[Value]) -> Option<Self> {
        let mut usable = values.iter().copied().filter(|&value| is_usable(value));
        let Some(mut last) = usable.next().filter(|_| self.delta > 0) else { return Some(self) };
        for value in usable {
            let mut rest = value.abs_diff(std::mem::replace(&mut last, value));
            while rest != 0 && rest != self.step {
                (self.step, rest) = match rest % self.step {
                    0 => break,
                    smaller => (smaller, self.step),
                };
            }
            (self.delta <= FINEST * self.step).then_some(())?;
        }
        Some(self)
    }

    /// The constants within δ of one that puts a symbol exactly on its value, in order.
    pub fn around(self, exact: Value) -> impl Iterator<Item = Value> {
        let (step, delta) = (self.step as Value, self.delta as Value);
        std::iter::successors(Some(exact - delta), move |constant| Some(constant + step))
            .take_while(move |&constant| constant <= exact + delta)
    }
}
