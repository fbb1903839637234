//! The best of the partial matches that are inside a wide gap, in constant time whatever its width.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// Each cell has the position at which it entered. A smaller cell is a better one.
#[derive(Default)]
pub struct Queue<Cell> {
    too_short: VecDeque<(usize, Cell)>,
    /// Those that may leave, best first.
    ready: VecDeque<(usize, Cell)>,
}

impl<Cell: Copy + PartialOrd> Queue<Cell> {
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
