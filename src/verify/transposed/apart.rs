//! Rules out the starts at which the pieces pass γ together, even if each may have a constant of its own.

use super::sieve::take_gap;
use super::{median, numbers_of};
use crate::pattern::{Cost, Gap, Linear, Tolerance};
use crate::text::decimal::Value;

/// The shares of γ that are left, with a bit for each. So the union of two is the larger.
type Left = u64;

pub struct Apart {
    /// Each with the gap after it.
    pieces: Vec<(Vec<Value>, Option<Gap>)>,
    tolerance: Tolerance,
    share: Cost,
}

impl Apart {
    /// A piece of one symbol has no sum of its own, and with excuses a sum is too slow to find.
    pub fn new(linear: &Linear, tolerance: Tolerance) -> Option<Self> {
        let can_tell = !linear.gaps.is_empty() && linear.pieces.iter().any(|piece| piece.len() > 1);
        let gamma = tolerance.gamma.filter(|_| can_tell && tolerance.excused.is_none())?;
        let gaps = linear.gaps.iter().copied().map(Some).chain([None]);
        let pieces = numbers_of(linear)?.into_iter().zip(gaps).collect();
        Some(Self { pieces, tolerance, share: gamma / Cost::from(Left::BITS) + 1 })
    }

    /// Whether each position of a window may be a start.
    pub fn starts(&self, window: &[Value]) -> impl Fn(usize) -> bool + use<> {
        let shares = self.tolerance.gamma.unwrap_or(0) / self.share;
        let mut lefts = vec![Left::MAX >> (Cost::from(Left::BITS - 1) - shares); window.len() + 1];
        let (mut spare, mut differences) = (lefts.clone(), Vec::new());
        for (piece, gap) in self.pieces.iter().rev() {
            gap.iter().for_each(|&gap| take_gap(&mut lefts, gap, &mut spare));
            for at in 0..lefts.len() {
                let later = lefts.get(at + piece.len()).copied().filter(|&left| left != 0);
                let cost = |_| median::cost(piece, &window[at..], self.tolerance, &mut differences);
                lefts[at] = later.zip(later.and_then(cost)).map_or(0, |(left, cost)| left >> (cost / self.share));
            }
        }
        move |start| lefts[start] != 0
    }
}
