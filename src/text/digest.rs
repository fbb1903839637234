//! Sums up each number of a series in one byte, so that the byte prefilters can filter series too.

use super::decimal::{NOT_A_NUMBER, Value};
use crate::simd::ByteSet;

/// Levels start above every line terminator, and above the byte for a token that is no number.
const LOWEST: u8 = 16;
const NO_LEVEL: u8 = LOWEST - 1;
const LEVELS: Value = (u8::MAX - LOWEST) as Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest {
    /// Whether a byte stands for the step from the number before, and not for the number.
    pub of_steps: bool,
    origin: Value,
    /// A level is two to this power wide. Without it, there are just the levels below, at and above the origin.
    width: Option<u32>,
}

impl Digest {
    pub const TRENDS: Self = Self { of_steps: true, origin: 0, width: None };

    /// Levels that resolve the values from `low` to `high`. All others share the two outermost levels.
    pub fn spanning(low: Value, high: Value, of_steps: bool) -> Self {
        let width = (0..127).find(|width| (high - low) >> width < LEVELS - 1).unwrap_or(127);
        Self { of_steps, origin: low - (1 << width), width: Some(width) }
    }

    #[inline(always)]
    pub fn level(self, value: Value) -> u8 {
        let distance = value.saturating_sub(self.origin);
        LOWEST + self.width.map_or(distance.signum() + 1, |width| (distance >> width).clamp(0, LEVELS)) as u8
    }

    pub fn levels(self, low: Value, high: Value) -> ByteSet {
        (self.level(low)..=self.level(high)).collect()
    }

    /// A lower bound on how far from `value` a number of this level is, and the unit in which it is given.
    pub fn least_distance(self, value: Value, level: u8) -> (u64, u32) {
        (u64::from(level.abs_diff(self.level(value)).saturating_sub(1)), self.width.unwrap_or(0))
    }

    /// Adds the bytes of one series.
    pub fn extend(self, series: &[Value], out: &mut Vec<u8>) {
        if !self.of_steps {
            return out
                .extend(series.iter().map(|&value| if value == NOT_A_NUMBER { NO_LEVEL } else { self.level(value) }));
        }
        out.extend(series.first().map(|_| NO_LEVEL));
        out.extend(series.windows(2).map(|pair| self.level(pair[1].saturating_sub(pair[0]))));
    }
}
