//! Gaps under edits, in time that does not grow with their width.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use crate::pattern::{Edits, Gap};

/// A part of a gap. The symbols that a deletion or a swap can touch are set apart from the rest, as ordinary wildcards.
#[derive(Clone, Copy)]
pub enum GapPart {
    Required(usize),
    Optional,
    Inner { min: usize, max: Option<usize> },
}

impl GapPart {
    pub fn split(gap: Gap, edits: Edits) -> impl Iterator<Item = Self> {
        let swaps = usize::from(edits.prices.swap.is_some());
        let (min, mut spare) = (gap.min as usize, gap.max.map(|max| (max - gap.min) as usize));
        let front = min.min(edits.deletions() + swaps);
        let back = (min - front).min(swaps);
        let mut edge = |required: usize| {
            if required > 0 || swaps == 0 || spare == Some(0) {
                return Self::Required(required);
            }
            spare = spare.map(|spare| spare - 1);
            Self::Optional
        };
        let (first, last, min) = (edge(front), edge(back), min - front - back);
        let parts = [first, Self::Inner { min, max: spare.map(|spare| min + spare) }, last];
        parts.into_iter().filter(|part| !matches!(part, Self::Required(0) | Self::Inner { max: Some(0), .. }))
    }
}

/// The partial matches that are inside a wide gap: a sliding-window minimum, in amortised constant time.
///
/// Each cell is kept with the position at which it entered. A smaller cell is a better one.
#[derive(Default)]
pub struct GapQueue<Cell> {
    too_short: VecDeque<(usize, Cell)>,
    /// Those that may leave, best first.
    ready: VecDeque<(usize, Cell)>,
}

impl<Cell: Copy + PartialOrd> GapQueue<Cell> {
    pub fn clear(&mut self) {
        self.too_short.clear();
        self.ready.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.too_short.is_empty() && self.ready.is_empty()
    }

    #[inline(always)]
    pub fn enter(&mut self, position: usize, cell: Cell) {
        self.too_short.push_back((position, cell));
    }

    /// The best cell that entered one of these lengths before `position`. It has to be asked for each position in turn.
    #[inline(always)]
    pub fn leaving(&mut self, position: usize, lengths: &RangeInclusive<usize>) -> Option<Cell> {
        if let Some(&entry) = self.too_short.front().filter(|entry| position - entry.0 >= *lengths.start()) {
            self.too_short.pop_front();
            while self.ready.back().is_some_and(|older| older.1 >= entry.1) {
                self.ready.pop_back();
            }
            if self.ready.is_empty() || *lengths.end() != usize::MAX {
                self.ready.push_back(entry);
            }
        }
        if self.ready.front().is_some_and(|entry| position - entry.0 > *lengths.end()) {
            self.ready.pop_front();
        }
        self.ready.front().map(|entry| entry.1)
    }
}
