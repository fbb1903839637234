//! Myers' bit-parallel Levenshtein search (1999), in blocks of 64 rows with Ukkonen's cut-off.
//!
//! O(n⌈k/w⌉) on average, O(n⌈m/w⌉) at worst.

use super::estimate::{Environment, Estimate};
use super::{Candidates, Needle, Prefilter, Slack, Target};

pub struct Myers {
    length: usize,
    blocks: usize,
    /// For each byte, a bit for each position that accepts it.
    accepting: Vec<u64>,
    slack: Slack,
    target: Target,
}

/// Where the distance rises and falls down 64 rows of a column, and its value in the last of them.
#[derive(Clone, Copy)]
struct Deltas {
    rises: u64,
    falls: u64,
    distance: isize,
}

impl Deltas {
    /// Moves one column on. `carry` is the change along the row above, and the result that along row `last`.
    #[inline(always)]
    fn advance(&mut self, accepting: u64, carry: isize, last: u32) -> isize {
        let vertical = accepting | self.falls;
        let accepting = accepting | u64::from(carry < 0);
        let horizontal = ((accepting & self.rises).wrapping_add(self.rises) ^ self.rises) | accepting;
        let (rising, falling) = (self.falls | !(horizontal | self.rises), self.rises & horizontal);
        let change = (rising >> last & 1) as isize - (falling >> last & 1) as isize;
        let (rising, falling) = (rising << 1 | u64::from(carry > 0), falling << 1 | u64::from(carry < 0));
        *self =
            Self { rises: falling | !(vertical | rising), falls: rising & vertical, distance: self.distance + change };
        change
    }
}

impl Myers {
    /// A longer pattern is scanned for by this much of it.
    pub const LONGEST: usize = 1 << 16;

    /// The needle must be longer than its count of errors.
    pub fn new(needle: &Needle) -> Self {
        let blocks = needle.len().div_ceil(64);
        let mut accepting = vec![0; 256 * blocks];
        for index in 0..needle.len() {
            needle
                .set(index)
                .iter()
                .for_each(|byte| accepting[usize::from(byte) * blocks + index / 64] |= 1 << (index % 64));
        }
        Self { length: needle.len(), blocks, accepting, slack: needle.slack, target: needle.target }
    }

    fn rows(&self, block: usize) -> usize {
        (self.length - 64 * block).min(64)
    }

    /// A block in which each row costs one more than the last.
    fn rising_from(&self, distance: isize, block: usize) -> Deltas {
        Deltas { rises: !0, falls: 0, distance: distance + self.rows(block) as isize }
    }

    fn scan_line(
        &self,
        text: &[u8],
        line: std::ops::Range<usize>,
        column: &mut Vec<Deltas>,
        candidates: &mut Candidates,
    ) {
        let errors = self.slack.errors as isize;
        let (mut top, top_row) = (self.rising_from(0, 0), self.rows(0) as u32 - 1);
        column.clear();
        column.extend((1..=self.slack.errors / 64).map(|block| self.rising_from(64 * block as isize, block)));
        for at in line {
            let accepting = &self.accepting[usize::from(text[at]) * self.blocks..][..self.blocks];
            let lowest = column.last().unwrap_or(&top).distance;
            if lowest <= errors && column.len() + 1 < self.blocks {
                column.push(self.rising_from(lowest, column.len() + 1));
            }
            let mut carry = top.advance(accepting[0], 0, top_row);
            for (block, state) in (1..).zip(column.iter_mut()) {
                carry = state.advance(accepting[block], carry, self.rows(block) as u32 - 1);
            }
            while column.pop_if(|block| block.distance >= errors + 64).is_some() {}
            let is_match = column.last().unwrap_or(&top).distance <= errors && column.len() + 1 == self.blocks;
            if is_match && candidates.report(text, self.target, at, at + 1) > at {
                return;
            }
        }
    }
}

impl Prefilter for Myers {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let (mut start, mut column) = (0, Vec::new());
        while start < text.len() {
            let end = self.slack.barrier.map_or(text.len(), |barrier| crate::text::line_end(text, start, barrier));
            if end - start + self.slack.errors >= self.length {
                self.scan_line(text, start..end, &mut column, candidates);
            }
            start = end + 1;
        }
    }

    fn describe(&self) -> String {
        format!("{} rows in {} words", self.length, self.blocks)
    }
}

pub fn estimate<'a>(environment: &Environment, needle: &'a Needle) -> Estimate<'a> {
    let errors = needle.slack.errors;
    // The prefilter passes over lines that are too short. For a short needle, they are not worth counting.
    let barrier = if needle.len() > 64 { needle.slack.barrier } else { None };
    let read = barrier.map_or(1.0, |barrier| share_of_long_lines(environment.sample, needle.len() - errors, barrier));
    let live_blocks = needle.len().min(3 * errors + 1).div_ceil(64) as f64;
    Estimate::single(0.1 + read * (0.9 + 2.2 * live_blocks), 0.0, move || {
        let mut needle = needle.truncated(Myers::LONGEST.max(2 * errors));
        needle.target.proves &= needle.slack.shifts || errors == 0;
        Myers::new(&needle)
    })
}

fn share_of_long_lines(sample: &[u8], shortest: usize, barrier: u8) -> f64 {
    let mut start = 0;
    let lengths = memchr::memchr_iter(barrier, sample).map(|end| end + 1 - std::mem::replace(&mut start, end + 1));
    let short: usize = lengths.filter(|&length| length <= shortest).sum();
    1.0 - short as f64 / sample.len().max(1) as f64
}
