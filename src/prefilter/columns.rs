//! The vector mismatch counter, for Hamming distance. O(nc/v) for c tested columns.
//!
//! For a few rare positions of the needle, a whole vector of text at that offset is compared at once, and the
//! agreements are added up for each start. Only starts with enough of them are confirmed. Counting mismatches down
//! the columns like this follows Fiori, Pakalén and Tarhio (2017). Under edits, each pigeonhole piece has its own count.

use super::estimate::{CONFIRM, Environment, Estimate, best_and_stricter, confirm_cost};
use super::profile::chance_of_at_least;
use super::rarity::{COLUMN, COLUMN_LOOP, Rarity, best_first, partition, telling};
use super::strides::{self, Stride, StrideTest, vectors_at};
use super::{Candidates, Needle, Prefilter};
use crate::simd::{Isa, Probe, Simd, WIDTH};
use crate::text;

/// Positions of the needle, of which `need` must agree with the text. They span at most [`Columns::REACH`] bytes.
pub struct Quorum {
    pub positions: Vec<usize>,
    pub need: usize,
}

struct ColumnTest {
    /// The position of the needle that the offsets count from.
    anchor: usize,
    columns: Vec<Load>,
    /// Counting up from this sets the high bit just when enough columns agree.
    bias: u8,
}

#[repr(C, align(64))]
struct Load {
    /// The needle's cover, ready to load.
    value: [u8; WIDTH],
    ignored: [u8; WIDTH],
    offset: usize,
    probe: Probe,
    /// Its position in the needle.
    index: usize,
}

pub struct Columns {
    needle: Needle,
    tests: Vec<ColumnTest>,
    isa: Isa,
}

impl Columns {
    pub const REACH: usize = strides::REACH;

    /// A match has to satisfy one of the groups. The character at each position has `width` bytes, the last of which
    /// is tested.
    pub fn with_widths(needle: Needle, groups: &[Quorum], width: impl Fn(usize) -> usize, isa: Isa) -> Self {
        let test = |group: &Quorum| {
            let anchor = group.positions.iter().copied().min().unwrap_or(0);
            let column = |&index: &usize| {
                let set = needle.set(index);
                let set = if width(index) > 1 { set.iter().map(text::last_byte).collect() } else { set };
                let ((ignored, value), offset) = (set.cover(), (anchor..=index).map(&width).sum::<usize>() - 1);
                Load { value: [value; WIDTH], ignored: [ignored; WIDTH], offset, probe: Probe::new(&set), index }
            };
            ColumnTest { anchor, columns: group.positions.iter().map(column).collect(), bias: (128 - group.need) as u8 }
        };
        Self { tests: groups.iter().map(test).collect(), needle, isa }
    }
}

impl Prefilter for Columns {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        let all = |is_kind: fn(&Probe) -> bool| {
            self.tests.iter().flat_map(|test| &test.columns).all(|column| is_kind(&column.probe))
        };
        if all(|probe| matches!(probe, Probe::Byte(_))) {
            strides::scan(ColumnCounter::<BYTES>(self), self.isa, text, candidates);
        } else if all(|probe| matches!(probe, Probe::Byte(_) | Probe::Masked { .. })) {
            strides::scan(ColumnCounter::<MASKED>(self), self.isa, text, candidates);
        } else {
            strides::scan(ColumnCounter::<MIXED>(self), self.isa, text, candidates);
        }
    }

    fn describe(&self) -> String {
        let test = |test: &ColumnTest| {
            let positions = test.columns.iter().map(|column| column.index);
            let columns =
                Vec::from_iter(positions.map(|position| format!("{:?}@{position}", self.needle.set(position))));
            format!("{} of {}", 128 - test.bias, columns.join(" "))
        };
        self.tests.iter().map(test).collect::<Vec<_>>().join(", or ")
    }
}

/// The probes that a loop is compiled for. The first two need no choice at each column.
const BYTES: u8 = 0;
const MASKED: u8 = 1;
const MIXED: u8 = 2;

#[derive(Clone, Copy)]
struct ColumnCounter<'a, const PROBES: u8>(&'a Columns);

impl<const PROBES: u8> ColumnCounter<'_, PROBES> {
    /// Sets the high bit for each start at which the test passes.
    #[inline(always)]
    fn count<S: Simd, const N: usize>(simd: S, test: &ColumnTest, window: &Stride) -> [S::Vector; N] {
        let mut counts = [simd.splat(test.bias); N];
        for column in &test.columns {
            let vectors = vectors_at(window, column.offset);
            if PROBES == MIXED {
                column.probe.count(simd, vectors, &mut counts);
                continue;
            }
            let (value, ignored) = (simd.load(&column.value), simd.load(&column.ignored));
            for (count, vector) in counts.iter_mut().zip(vectors) {
                let vector = if PROBES == MASKED { simd.or(simd.load(vector), ignored) } else { simd.load(vector) };
                *count = simd.count_equal(*count, vector, value);
            }
        }
        counts
    }
}

impl<const PROBES: u8> StrideTest for ColumnCounter<'_, PROBES> {
    const READS_MARKS: bool = false;

    #[inline(always)]
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Stride) -> [S::Vector; N] {
        if let [only] = &self.0.tests[..] {
            return Self::count(simd, only, window);
        }
        let mut marks = [simd.splat(0); N];
        for test in &self.0.tests {
            for (marks, counts) in marks.iter_mut().zip(Self::count::<S, N>(simd, test, window)) {
                *marks = simd.or(*marks, counts);
            }
        }
        marks
    }

    #[inline(always)]
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64 {
        simd.high_bits(marks)
    }

    #[inline(always)]
    fn confirm(self, text: &[u8], at: usize, _: u8, candidates: &mut Candidates) -> usize {
        let (Columns { needle, tests, .. }, mut resume) = (self.0, at);
        let agrees = |column: &Load| {
            text.get(at + column.offset).is_some_and(|byte| byte | column.ignored[0] == column.value[0])
        };
        for test in tests {
            if resume == at && (tests.len() == 1 || test.columns.iter().fold(true, |all, column| all & agrees(column)))
            {
                resume = needle.confirm(text, at, test.anchor, candidates);
            }
        }
        resume
    }
}

fn estimate<'a>(
    environment: &'a Environment,
    (needle, all): (&'a Needle, &[Rarity]),
    groups: Vec<(Vec<Rarity>, usize)>,
    confirm: f64,
) -> Estimate<'a> {
    let scan = groups
        .iter()
        .map(|(columns, _)| 0.3 * COLUMN + columns.iter().map(|column| column.cost).sum::<f64>())
        .sum::<f64>();
    let passing = groups
        .iter()
        .map(|(columns, need)| chance_of_at_least(*need, columns.iter().map(|column| column.chance)))
        .sum::<f64>();
    let widths = Vec::from_iter(all.iter().map(|column| column.width));
    Estimate::single(COLUMN_LOOP + scan, passing * confirm, move || {
        let group = |(columns, need): &(Vec<Rarity>, usize)| Quorum {
            positions: columns.iter().map(|column| column.position).collect(),
            need: *need,
        };
        let groups = Vec::from_iter(groups.iter().map(group));
        Columns::with_widths(needle.clone(), &groups, |position| widths[position], environment.isa)
    })
}

/// Estimates for counting mismatches in more and more columns.
pub fn counters<'a>(environment: &'a Environment, needle: &'a Needle, columns: &[Rarity]) -> Vec<Estimate<'a>> {
    let (sorted, errors) = (best_first(columns), needle.slack.errors);
    let counter = |count: usize| {
        estimate(environment, (needle, columns), vec![(sorted[..count].to_vec(), count - errors)], CONFIRM)
    };
    best_and_stricter((errors + 1..=sorted.len().min(3 * errors + 14).min(Columns::REACH - 1)).map(counter).collect())
}

/// One of k+1 pieces survives k edits. Each piece is tested by its best few columns.
pub fn counted_pieces<'a>(environment: &'a Environment, needle: &'a Needle, columns: &[Rarity]) -> Vec<Estimate<'a>> {
    let count = needle.slack.errors + 1;
    if count > 16 {
        return Vec::new();
    }
    let confirm = confirm_cost(needle.slack);
    let with_columns = |most: usize| {
        let groups = partition(columns, count, most).into_iter().map(|piece| {
            let tested = telling(piece, most);
            let need = tested.len();
            (need > 0).then_some((tested, need))
        });
        Some(estimate(environment, (needle, columns), groups.collect::<Option<_>>()?, confirm))
    };
    best_and_stricter((1..=columns.len().div_ceil(count).min(9) + 1).filter_map(with_columns).collect())
}
