//! The way back from the offsets of a step's output to those of its input.

use std::ops::Range;

#[derive(Default)]
pub struct Map {
    /// In order, and apart. Between them, offsets rise together.
    changes: Vec<Replacement>,
}

struct Replacement {
    input: Range<usize>,
    output: Range<usize>,
}

impl Map {
    pub fn clear(&mut self) {
        self.changes.clear();
    }

    #[inline]
    pub fn push(&mut self, input: Range<usize>, output: Range<usize>) {
        if input.len() != 1 || output.len() != 1 {
            self.changes.push(Replacement { input, output });
        }
    }

    /// The start of what became the byte at this offset. What was dropped here lies before it.
    pub fn start(&self, at: usize) -> usize {
        let passed = self.changes.partition_point(|change| change.output.end <= at);
        match self.changes.get(passed) {
            Some(change) if change.output.start <= at => change.input.start,
            _ => self.after(passed, at),
        }
    }

    /// The end of what became the byte before this offset. What was dropped here lies after it.
    pub fn end(&self, at: usize) -> usize {
        let begun = self.changes.partition_point(|change| change.output.start < at);
        match self.changes[..begun].last() {
            Some(change) if at < change.output.end => change.input.end,
            _ => self.after(begun, at),
        }
    }

    /// The input offset for one that follows the first `count` changes, and lies in no other.
    fn after(&self, count: usize, at: usize) -> usize {
        self.changes[..count].last().map_or(at, |change| change.input.end + (at - change.output.end))
    }

    /// The start of what the input byte at this offset became.
    pub fn forward(&self, at: usize) -> usize {
        let passed = self.changes.partition_point(|change| change.input.end <= at);
        match self.changes.get(passed) {
            Some(change) if change.input.start <= at => change.output.start,
            _ => self.changes[..passed].last().map_or(at, |change| change.output.end + (at - change.input.end)),
        }
    }

    /// What the changes that touch this range of the input became.
    pub fn outputs_touching(&self, input: Range<usize>) -> impl Iterator<Item = &Range<usize>> {
        let later = &self.changes[self.changes.partition_point(|change| change.input.end < input.start)..];
        later.iter().take_while(move |change| change.input.start <= input.end).map(|change| &change.output)
    }
}
