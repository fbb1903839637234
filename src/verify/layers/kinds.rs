//! Gives each symbol a byte, so that one vector test tells which symbols of any alphabet a class accepts.

use rustc_hash::FxHashMap;

use crate::pattern::{Class, Cost};
use crate::simd::{ByteSet, Probe};
use crate::text::Symbol;
use crate::text::decimal::Value;

/// So many code points, which hold most alphabets, have their kind in a table.
const LISTED: usize = 0x800;

/// The symbols within a distance of a class, as the first and last value of each range.
pub struct Members(Vec<(Value, Value)>);

impl Members {
    pub fn new(class: &Class, distance: Cost) -> Self {
        let values = |class: &Class| class.ranges().map(|(first, last)| (first.value(), last.value())).collect();
        Self(match class {
            Class::Any => vec![(Value::MIN, Value::MAX - 1)],
            Class::Number(number) => vec![(**number - Value::from(distance), **number + Value::from(distance))],
            _ if distance == 0 => values(class),
            _ => values(&class.widened(distance)),
        })
    }

    /// The test for symbols that are bytes already.
    pub fn byte_probe(&self) -> Probe {
        let bytes = |&(first, last): &(Value, Value)| first.clamp(0, 256) as u16..(last + 1).clamp(0, 256) as u16;
        Probe::new(&self.0.iter().flat_map(bytes).map(|byte| byte as u8).collect())
    }
}

/// Symbols are of one kind if no class of the pattern tells them apart.
pub struct Kinds {
    /// The first value of each run of one kind, and that kind.
    runs: Vec<(Value, u8)>,
    of_first: [u8; LISTED],
    /// For each class, the test for its kinds.
    pub probes: Vec<Probe>,
}

impl Kinds {
    /// Fails if there are more kinds than bytes.
    pub fn new(classes: &[Members]) -> Option<Self> {
        let ranges = classes.iter().flat_map(|class| &class.0);
        let mut starts = Vec::from_iter(ranges.flat_map(|&(first, last)| [first, last + 1]).chain([Value::MIN]));
        starts.sort_unstable();
        starts.dedup();
        let run_from = |value: Value| starts.partition_point(|&start| start < value);
        let mut holders = vec![Vec::new(); starts.len()];
        for (index, class) in classes.iter().enumerate() {
            let runs = class.0.iter().flat_map(|&(first, last)| run_from(first)..run_from(last + 1));
            runs.for_each(|run| holders[run].push(index));
        }
        let (mut known, mut sets) = (FxHashMap::default(), vec![ByteSet::default(); classes.len()]);
        let (mut runs, mut of_first) = (Vec::with_capacity(starts.len()), [0; LISTED]);
        for (&start, holders) in starts.iter().zip(&holders) {
            let count = known.len();
            let kind = u8::try_from(*known.entry(holders).or_insert(count)).ok()?;
            holders.iter().for_each(|&index| sets[index] = sets[index].union(ByteSet::of(kind)));
            runs.push((start, kind));
            of_first[start.clamp(0, LISTED as Value) as usize..].fill(kind);
        }
        Some(Self { runs, of_first, probes: sets.iter().map(Probe::new).collect() })
    }

    #[inline]
    pub fn of<S: Symbol>(&self, symbol: S) -> u8 {
        let search = || self.runs[self.runs.partition_point(|run| run.0 <= symbol.value()) - 1].1;
        self.of_first.get(symbol.code() as usize).copied().unwrap_or_else(search)
    }
}
