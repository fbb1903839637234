//! `--which`: the patterns that occur, and how often.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::Unit;
use crate::output::{ShownRecord, StrandSpan};
use crate::pattern::Query;
use crate::text;

/// What has been seen in one file, and not yet passed on.
#[derive(Default)]
pub struct Tally {
    /// Each pattern and its count, in the order in which they were first seen.
    pub counts: Vec<(usize, u64)>,
    places: FxHashMap<usize, usize>,
}

impl Tally {
    /// Counts what each pattern would select of this record alone.
    pub fn add(&mut self, record: &ShownRecord, query: &Query, unit: Unit) {
        // For each pattern, where the last thing that was counted ends.
        let mut counted_until = FxHashMap::default();
        for span in record.spans {
            let pattern = query.branches[span.branch as usize].pattern;
            let end = match unit {
                Unit::Record => usize::MAX,
                Unit::Run => {
                    text::line_end(record.text, (span.end - 1).min(record.text.len()), query.options.terminator)
                }
                Unit::Span => 0,
            };
            let last = counted_until.insert(pattern, end);
            if unit == Unit::Span || last.is_none_or(|last| last < span.start) {
                self.count(pattern);
            }
        }
    }

    /// Counts a sequence, with its mate if it has one, for each pattern that would select it alone.
    pub fn add_mates(&mut self, [first, second]: [&[StrandSpan]; 2], query: &Query, needs_both: bool) {
        let pattern_of = |stranded: &StrandSpan| query.branches[stranded.span.branch as usize].pattern;
        let (in_second, mut counted) = (FxHashSet::from_iter(second.iter().map(pattern_of)), FxHashSet::default());
        for pattern in first.iter().chain(if needs_both { &[] } else { second }).map(pattern_of) {
            if (!needs_both || in_second.contains(&pattern)) && counted.insert(pattern) {
                self.count(pattern);
            }
        }
    }

    fn count(&mut self, pattern: usize) {
        let place = *self.places.entry(pattern).or_insert(self.counts.len());
        self.counts.extend((place == self.counts.len()).then_some((pattern, 0)));
        self.counts[place].1 += 1;
    }
}

/// The count of each pattern in all files.
pub struct Sightings {
    pub counts: Vec<u64>,
    unseen: usize,
}

impl Sightings {
    pub fn new(patterns: usize) -> Self {
        Self { counts: vec![0; patterns], unseen: patterns }
    }

    /// Tells whether the pattern is new.
    pub fn add(&mut self, pattern: usize, count: u64) -> bool {
        let is_new = self.counts[pattern] == 0;
        self.counts[pattern] += count;
        self.unseen -= usize::from(is_new);
        is_new
    }

    pub fn is_complete(&self) -> bool {
        self.unseen == 0
    }
}
