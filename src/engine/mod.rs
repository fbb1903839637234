//! The algorithms, one to a file.
//!
//! A *scanner* runs over a block with one byte a symbol and says where a pattern may match. A *verifier* takes
//! those places in one record and finds the spans and their costs. [`choice`] picks the spans to show.

pub mod choice;
pub mod scan;
pub mod translate;
pub mod verify;

use std::ops::Range;

use crate::pattern::Cost;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
    pub cost: Cost,
    /// The index of the query's branch. Verifiers leave it at zero.
    pub branch: u32,
}

impl Span {
    pub fn new(range: Range<usize>, cost: Cost) -> Self {
        Self { start: range.start, end: range.end, cost, branch: 0 }
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn moved_to(self, range: Range<usize>) -> Self {
        Self { start: range.start, end: range.end, ..self }
    }
}
