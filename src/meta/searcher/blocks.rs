//! Cuts a text into the blocks that are scanned, and passes over lines that are too short for any match.

use std::ops::Range;

use super::autotuner::Autotuner;
use crate::meta::QueryInfo;
use crate::meta::clock::{Clock, Stopwatch};
use crate::text;

/// Blocks have about this size, so that later passes find them in the cache.
const BLOCK: usize = 1 << 17;

/// A slow scan gains nothing from that size, and its timings are over sooner with this one.
const SLOW_BLOCK: usize = BLOCK / 4;

/// For a shorter match, looking for long lines is no faster than a scan.
const SHORTEST_SOUGHT: usize = 200;

/// Passing over so many bytes pays for beginning a block.
const WORTHWHILE: usize = 1 << 11;

/// For each symbol of the patterns, passing over so many bytes takes far longer than planning a scan.
const BYTES_TO_PLAN: usize = 1 << 14;

/// The tactic that looks for long lines. The other scans them all, which is faster unless most are very short.
const SEEKING: usize = 0;

pub struct Blocks {
    /// No match has fewer bytes.
    shortest: usize,
    /// The size of the last block. It falls to one line while long lines are rare.
    size: usize,
    /// Until a line has been scanned or this many bytes passed over, a rival is not worth its planning.
    unrivalled: usize,
    autotuner: Autotuner,
    stint: Stint,
    clock: Clock,
}

/// A block's worth of text that gets one tactic.
#[derive(Default)]
struct Stint {
    start: usize,
    tactic: usize,
    stopwatch: Option<Stopwatch>,
}

impl Blocks {
    pub fn new(info: &QueryInfo) -> Self {
        let shortest = info.shortest_of_all();
        let unrivalled = shortest.saturating_mul(info.query.branches.len()).saturating_mul(BYTES_TO_PLAN);
        Self {
            shortest,
            size: BLOCK,
            unrivalled,
            autotuner: Autotuner::new(2),
            stint: Stint::default(),
            clock: info.config.clock,
        }
    }

    /// The next block from the start of a line on. Those before it have been searched.
    pub fn next(&mut self, text: &[u8], from: usize, barrier: u8, is_slow: bool) -> Option<Range<usize>> {
        let largest = if is_slow { SLOW_BLOCK } else { BLOCK };
        if self.shortest < SHORTEST_SOUGHT || self.tactic_at(from, text.len()) != SEEKING {
            return text::block_at(text, from, largest, barrier);
        }
        let Some(skipped) = text::first_long_line(&text[from..], self.shortest, barrier) else {
            self.stop_clock(text.len());
            self.unrivalled = self.unrivalled.saturating_sub(text.len() - from);
            return None;
        };
        self.unrivalled = 0;
        self.size =
            if skipped < WORTHWHILE { BLOCK.min(2 * self.size + WORTHWHILE / 8) } else { self.size.min(BLOCK / 8) / 4 };
        text::block_at(text, from + skipped, self.size.min(largest), barrier)
    }

    fn tactic_at(&mut self, from: usize, end: usize) -> usize {
        if from == 0 || from >= self.stint.start + BLOCK {
            self.stop_clock(from);
            let timed = (end - from >= BLOCK && self.unrivalled == 0).then(|| self.autotuner.next()).flatten();
            let tactic = timed.unwrap_or(self.autotuner.champion());
            self.stint = Stint { start: from, tactic, stopwatch: timed.map(|_| self.clock.start()) };
        }
        self.stint.tactic
    }

    /// A stint that was left unfinished in another text does not count.
    fn stop_clock(&mut self, at: usize) {
        if let Some(stopwatch) = self.stint.stopwatch.take()
            && at > self.stint.start
        {
            self.autotuner.record(stopwatch.nanoseconds() as f32 / (at - self.stint.start) as f32);
        }
    }
}
