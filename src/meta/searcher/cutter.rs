//! Cuts a text into the blocks that are scanned, and passes over lines that are too short for any match.

use std::ops::Range;
use std::time::Instant;

use super::contest::Autotuner;
use crate::meta::Matcher;
use crate::text;

/// Blocks have about this size, so that later passes find them in the cache.
const BLOCK: usize = 1 << 17;

/// A slow scan gains nothing from that size, and its contests are over sooner with this one.
const SLOW_BLOCK: usize = BLOCK / 4;

/// For a shorter match, looking for long lines is no faster than a scan.
const SHORTEST_SOUGHT: usize = 200;

/// Passing over so many bytes pays for beginning a block.
const WORTHWHILE: usize = 1 << 11;

/// For each symbol of the patterns, passing over so many bytes takes far longer than planning a scan.
const BYTES_TO_PLAN: usize = 1 << 14;

/// The tactic that looks for long lines. The other scans them all, which is faster unless most are very short.
const SEEKING: usize = 0;

pub struct Cutter {
    /// No match has fewer bytes.
    shortest: usize,
    /// That of the last block. It falls to one line while long lines are rare.
    size: usize,
    /// Until a line has been scanned or this many bytes passed over, a rival is not worth its planning.
    unrivalled: usize,
    contest: Autotuner,
    stint: Stint,
}

/// A block's worth of text that gets one tactic.
#[derive(Default)]
struct Stint {
    start: usize,
    tactic: usize,
    clock: Option<Instant>,
}

impl Cutter {
    pub fn new(matcher: &Matcher) -> Self {
        let shortest = matcher.shortest_of_all();
        let unrivalled = shortest.saturating_mul(matcher.query.branches.len()).saturating_mul(BYTES_TO_PLAN);
        Self { shortest, size: BLOCK, unrivalled, contest: Autotuner::new(2), stint: Stint::default() }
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
            let timed = (end - from >= BLOCK && self.unrivalled == 0).then(|| self.contest.next()).flatten();
            let tactic = timed.unwrap_or(self.contest.champion());
            self.stint = Stint { start: from, tactic, clock: timed.map(|_| Instant::now()) };
        }
        self.stint.tactic
    }

    /// A stint that was left unfinished in another text does not count.
    fn stop_clock(&mut self, at: usize) {
        if let Some(clock) = self.stint.clock.take().filter(|_| at > self.stint.start) {
            self.contest.record(clock.elapsed().as_nanos() as f32 / (at - self.stint.start) as f32);
        }
    }
}
