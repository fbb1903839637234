//! A cost for each position, under a tree of minima.

use std::ops::Range;

use crate::pattern::Cost;

const FAN: usize = 16;

#[derive(Default)]
pub struct Floors {
    /// The costs, and then the least of each [`FAN`] in the level before. Any beyond `height` are kept for their memory.
    levels: Vec<Vec<Cost>>,
    height: usize,
}

/// The nodes above that lie whole within a range, unless it is quicker to read the range itself.
#[inline]
fn parents(range: &Range<usize>) -> Option<Range<usize>> {
    (range.len() > 2 * FAN).then(|| range.start.div_ceil(FAN)..range.end / FAN)
}

impl Floors {
    pub const NONE: Cost = Cost::MAX;

    pub fn reset(&mut self, mut length: usize) {
        for height in 1.. {
            self.levels.resize_with(self.levels.len().max(height), Vec::new);
            self.levels[height - 1].clear();
            self.levels[height - 1].resize(length.next_multiple_of(FAN), Self::NONE);
            if length <= 2 * FAN {
                return self.height = height;
            }
            length = length.div_ceil(FAN);
        }
    }

    /// Lets the costs in a range be changed. Their indices count from its start.
    pub fn change(&mut self, mut range: Range<usize>, change: impl FnOnce(&mut [Cost])) {
        change(&mut self.levels[0][range.clone()]);
        for level in 1..self.height {
            range = range.start / FAN..range.end.div_ceil(FAN);
            let (below, above) = self.levels.split_at_mut(level);
            let groups = below[level - 1][range.start * FAN..].as_chunks::<FAN>().0;
            for (least, group) in above[0][range.clone()].iter_mut().zip(groups) {
                *least = group.iter().copied().fold(Self::NONE, Cost::min);
            }
        }
    }

    pub fn least(&self, mut range: Range<usize>) -> Option<Cost> {
        let mut least = Self::NONE;
        for level in &self.levels {
            let above = parents(&range);
            let inner = above.as_ref().map_or(range.end..range.end, |above| above.start * FAN..above.end * FAN);
            least = level[range.start..inner.start]
                .iter()
                .chain(&level[inner.end..range.end])
                .copied()
                .fold(least, Cost::min);
            let Some(above) = above else { break };
            range = above;
        }
        Some(least).filter(|&least| least != Self::NONE)
    }

    /// The first position of a range that costs no more than this.
    #[inline]
    pub fn first(&self, range: Range<usize>, cost: Cost) -> Option<usize> {
        self.first_on(0, range, cost)
    }

    fn first_on(&self, level: usize, range: Range<usize>, cost: Cost) -> Option<usize> {
        let scan =
            |range: Range<usize>| Some(range.start + self.levels[level][range].iter().position(|&own| own <= cost)?);
        let Some(above) = parents(&range) else { return scan(range) };
        scan(range.start..above.start * FAN).or_else(|| {
            let group = self.first_on(level + 1, above.clone(), cost).unwrap_or(above.end);
            scan(group * FAN..range.end)
        })
    }
}
