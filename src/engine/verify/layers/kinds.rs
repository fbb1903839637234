//! Gives each symbol a byte, so that one vector test tells which symbols of any alphabet a class accepts.

use rustc_hash::FxHashMap;

use crate::pattern::{Class, Cost};
use crate::simd::{ByteSet, Probe};
use crate::text::Symbol;
use crate::text::decimal::Value;

/// Symbols are of one kind if no class of the pattern tells them apart.
pub struct Kinds {
    /// The first value of each run of one kind, and that kind.
    runs: Vec<(Value, u8)>,
    of_bytes: [u8; 256],
}

impl Kinds {
    /// Also gives a test for the kinds within each distance of its class. Fails if there are more kinds than bytes.
    pub fn new(sets: &[(&Class, Cost)]) -> Option<(Self, Vec<Probe>)> {
        let ranges = Vec::from_iter(sets.iter().map(|&(class, distance)| ranges_within(class, distance)));
        let mut starts = Vec::from_iter(ranges.iter().flatten().flat_map(|&(first, last)| [first, last + 1]));
        starts.push(Value::MIN);
        starts.sort_unstable();
        starts.dedup();
        let run_from = |value: Value| starts.partition_point(|&start| start < value);
        let mut holders = vec![Vec::new(); starts.len()];
        for (set, ranges) in ranges.iter().enumerate() {
            let runs = ranges.iter().flat_map(|&(first, last)| run_from(first)..run_from(last + 1));
            runs.for_each(|run| holders[run].push(set));
        }
        let (mut known, mut members) = (FxHashMap::default(), vec![ByteSet::default(); sets.len()]);
        let mut kinds = Self { runs: Vec::with_capacity(starts.len()), of_bytes: [0; 256] };
        for (&start, holders) in starts.iter().zip(&holders) {
            let count = known.len();
            let kind = u8::try_from(*known.entry(holders).or_insert(count)).ok()?;
            holders.iter().for_each(|&set| members[set] = members[set].union(ByteSet::of(kind)));
            kinds.runs.push((start, kind));
            kinds.of_bytes[start.clamp(0, 256) as usize..].fill(kind);
        }
        Some((kinds, members.iter().map(Probe::new).collect()))
    }

    #[inline]
    pub fn of<S: Symbol>(&self, symbol: S) -> u8 {
        let search = || self.runs[self.runs.partition_point(|run| run.0 <= symbol.value()) - 1].1;
        self.of_bytes.get(symbol.code() as usize).copied().unwrap_or_else(search)
    }
}

fn ranges_within(class: &Class, distance: Cost) -> Vec<(Value, Value)> {
    let values = |class: &Class| class.ranges().map(|(first, last)| (first.value(), last.value())).collect();
    match class {
        Class::Any => vec![(Value::MIN, Value::MAX - 1)],
        Class::Number(number) => vec![(**number - Value::from(distance), **number + Value::from(distance))],
        _ if distance == 0 => values(class),
        _ => values(&class.widened(distance)),
    }
}
