//! The vector mismatch counter, and the search for exact pieces that uses the same loop.
//!
//! For a few rare positions of the needle, a whole vector of text at that offset is compared at once, and the
//! agreements are added up for each start. Only starts with enough of them are confirmed. Counting mismatches down
//! the columns like this follows Fiori, Pakalén and Tarhio (2017).

use super::{Hits, Needle, Scanner};
use crate::simd::{Isa, Kernel, Probe, Simd, WIDTH};

const UNROLL: usize = 4;
const STEP: usize = UNROLL * WIDTH;

/// How far ahead of the loop the text is fetched. The hardware alone stops at each page.
const PREFETCH_DISTANCE: usize = 2048;

/// Positions of the needle, of which `need` must agree with the text. They span at most [`Columns::REACH`].
pub struct Group {
    pub positions: Vec<usize>,
    pub need: usize,
}

struct Test {
    /// The position of the needle that the offsets count from.
    anchor: usize,
    columns: Vec<(usize, Probe)>,
    /// Counting up from this sets the high bit just when enough columns agree.
    bias: u8,
}

pub struct Columns {
    needle: Needle,
    tests: Vec<Test>,
    isa: Isa,
}

impl Columns {
    pub const REACH: usize = 128;

    /// A match has to satisfy one of the groups.
    pub fn new(needle: Needle, groups: &[Group], isa: Isa) -> Self {
        let test = |group: &Group| {
            let anchor = group.positions.iter().copied().min().unwrap_or(0);
            let columns =
                group.positions.iter().map(|&index| (index - anchor, Probe::new(&needle.set(index)))).collect();
            Test { anchor, columns, bias: (128 - group.need) as u8 }
        };
        Self { tests: groups.iter().map(test).collect(), needle, isa }
    }

    pub fn needle(&self) -> &Needle {
        &self.needle
    }

    /// Confirms the candidates among the `STEP` positions from `base`, and returns where to go on.
    #[inline(never)]
    fn confirm(&self, text: &[u8], base: usize, candidates: [u64; UNROLL], hits: &mut Hits) -> usize {
        let mut resume = 0;
        for (vector, mut bits) in candidates.into_iter().enumerate() {
            while bits != 0 {
                let at = base + vector * WIDTH + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                for test in &self.tests {
                    if at >= resume && (self.tests.len() == 1 || self.has_piece(text, at, test)) {
                        resume = self.needle.confirm(text, at, test.anchor, hits);
                    }
                }
            }
        }
        resume
    }

    #[inline]
    fn has_piece(&self, text: &[u8], at: usize, test: &Test) -> bool {
        test.columns.iter().fold(true, |all, &(offset, _)| {
            let (ignored, value) = self.needle.cover(test.anchor + offset);
            all & text.get(at + offset).is_some_and(|byte| byte | ignored == value)
        })
    }
}

impl Scanner for Columns {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        self.isa.run(Scan { scanner: self, text, hits });
    }

    fn describe(&self) -> String {
        let test = |test: &Test| {
            let column = |&(offset, _): &(usize, Probe)| {
                format!("{:?}@{}", self.needle.set(test.anchor + offset), test.anchor + offset)
            };
            format!("{} of {}", 128 - test.bias, test.columns.iter().map(column).collect::<Vec<_>>().join(" "))
        };
        self.tests.iter().map(test).collect::<Vec<_>>().join(", or ")
    }
}

struct Scan<'a> {
    scanner: &'a Columns,
    text: &'a [u8],
    hits: &'a mut Hits,
}

impl Kernel for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { scanner, text, hits } = self;
        let mut padded;
        let mut base = 0;
        while base < text.len() {
            let window = if let Some(window) = text[base..].first_chunk() {
                window
            } else {
                padded = [0; STEP + Columns::REACH];
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            };
            for line in 0..UNROLL {
                crate::simd::prefetch(text, base + PREFETCH_DISTANCE + line * WIDTH);
            }
            let passed = passing(simd, &scanner.tests, window);
            let mut resume = 0;
            if simd.high_bits(simd.or(simd.or(passed[0], passed[1]), simd.or(passed[2], passed[3]))) != 0 {
                let mut candidates = [0; UNROLL];
                for index in 0..UNROLL {
                    candidates[index] = simd.high_bits(passed[index]);
                }
                resume = scanner.confirm(text, base, candidates, hits);
            }
            base = resume.max(base + STEP);
        }
    }
}

/// Sets the high bit for each position at which some test passes.
#[inline(always)]
fn passing<S: Simd>(simd: S, tests: &[Test], window: &[u8; STEP + Columns::REACH]) -> [S::Vector; UNROLL] {
    let mut passed = [simd.splat(0); UNROLL];
    for test in tests {
        let mut counts = [simd.splat(test.bias); UNROLL];
        for (offset, probe) in &test.columns {
            if let Some(vectors) = window[offset % Columns::REACH..].as_chunks().0.first_chunk() {
                probe.count(simd, vectors, &mut counts);
            }
        }
        for index in 0..UNROLL {
            passed[index] = simd.or(passed[index], counts[index]);
        }
    }
    passed
}
