//! The vector mismatch counter, and the search for exact pieces that uses the same loop.
//!
//! For a few rare positions of the needle, a whole vector of text at that offset is compared at once, and the
//! agreements are added up for each start. Only starts with enough of them are confirmed. Counting mismatches down
//! the columns like this follows Fiori, Pakalén and Tarhio (2017).

use super::{Hits, Needle, Scanner};
use crate::simd::{Isa, Kernel, Probe, Simd, WIDTH};

const UNROLL: usize = 4;
const STEP: usize = UNROLL * WIDTH;

/// What one step reads.
type Window = [u8; STEP + Columns::REACH];

/// Positions of the needle, of which `need` must agree with the text. They span at most [`Columns::REACH`].
pub struct Group {
    pub positions: Vec<usize>,
    pub need: usize,
}

struct Test {
    /// The position of the needle that the offsets count from.
    anchor: usize,
    columns: Vec<(usize, Probe)>,
    /// The same columns by their covers, ready to load.
    covers: Vec<Cover>,
    /// Counting up from this sets the high bit just when enough columns agree.
    bias: u8,
}

#[repr(C, align(64))]
struct Cover {
    value: [u8; WIDTH],
    ignored: [u8; WIDTH],
    offset: usize,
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
            let cover = |&index: &usize| {
                let (ignored, value) = needle.cover(index);
                Cover { value: [value; WIDTH], ignored: [ignored; WIDTH], offset: index - anchor }
            };
            let covers = group.positions.iter().map(cover).collect();
            Test { anchor, columns, covers, bias: (128 - group.need) as u8 }
        };
        Self { tests: groups.iter().map(test).collect(), needle, isa }
    }

    pub fn needle(&self) -> &Needle {
        &self.needle
    }

    /// Confirms the candidates among the `STEP` positions from `base`, and returns where to go on.
    #[inline(never)]
    fn confirm(
        &self,
        text: &[u8],
        base: usize,
        candidates: [u64; UNROLL],
        mut resume: usize,
        hits: &mut Hits,
    ) -> usize {
        for (vector, mut bits) in candidates.into_iter().enumerate() {
            while bits != 0 {
                let at = base + vector * WIDTH + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                for test in &self.tests {
                    if at >= resume && (self.tests.len() == 1 || Self::has_piece(text, at, test)) {
                        resume = self.needle.confirm(text, at, test.anchor, hits);
                    }
                }
            }
        }
        resume
    }

    #[inline]
    fn has_piece(text: &[u8], at: usize, test: &Test) -> bool {
        let agrees =
            |cover: &Cover| text.get(at + cover.offset).is_some_and(|byte| byte | cover.ignored[0] == cover.value[0]);
        test.covers.iter().fold(true, |all, cover| all & agrees(cover))
    }
}

impl Scanner for Columns {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        let all = |is_kind: fn(&Probe) -> bool| {
            self.tests.iter().flat_map(|test| &test.columns).all(|(_, probe)| is_kind(probe))
        };
        let is_ascii = if all(|probe| matches!(probe, Probe::Byte(_))) {
            self.isa.run(Scan::<BYTES> { scanner: self, text, hits })
        } else if all(|probe| matches!(probe, Probe::Byte(_) | Probe::Masked { .. })) {
            self.isa.run(Scan::<MASKED> { scanner: self, text, hits })
        } else {
            self.isa.run(Scan::<MIXED> { scanner: self, text, hits })
        };
        hits.is_ascii = is_ascii;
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

/// The probes that a loop is compiled for. The first two need no choice at each column.
const BYTES: u8 = 0;
const MASKED: u8 = 1;
const MIXED: u8 = 2;

/// Gives whether the text is ASCII, unless the rest of a long line was skipped.
struct Scan<'a, const PROBES: u8> {
    scanner: &'a Columns,
    text: &'a [u8],
    hits: &'a mut Hits,
}

impl<const PROBES: u8> Kernel for Scan<'_, PROBES> {
    type Output = Option<bool>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Option<bool> {
        let Self { scanner, text, hits } = self;
        let (upcoming, misalignment) = (hits.upcoming(text), text.as_ptr().addr() % WIDTH);
        let (mut base, mut resume, mut has_skipped, mut seen) = (0, 0, false, simd.splat(0));
        let mut padded;
        while base < text.len() {
            let window: &Window = if let Some(window) = text[base..].first_chunk() {
                window
            } else {
                padded = [0; STEP + Columns::REACH];
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            };
            for (line, vector) in window[..STEP].as_chunks().0.iter().enumerate() {
                upcoming.fetch(base + line * WIDTH);
                seen = simd.or(seen, simd.load(vector));
            }
            let passed = match &scanner.tests[..] {
                [only] => Self::count(simd, only, window),
                tests => Self::count_each(simd, tests, window),
            };
            let mut next = base + STEP;
            if simd.high_bits(simd.or(simd.or(passed[0], passed[1]), simd.or(passed[2], passed[3]))) != 0 {
                let mut candidates = [0; UNROLL];
                for index in 0..UNROLL {
                    candidates[index] = simd.high_bits(passed[index]);
                }
                // A step may begin a little before the last one ended, and must not report anything twice.
                resume = scanner.confirm(text, base, candidates, resume, hits).max(next);
                if resume >= next + STEP {
                    (next, has_skipped) = (resume.min(text.len()), true);
                }
            }
            base = if next < text.len() { next - (next + misalignment) % WIDTH } else { next };
        }
        (!has_skipped).then_some(simd.high_bits(seen) == 0)
    }
}

impl<const PROBES: u8> Scan<'_, PROBES> {
    /// Sets the high bit for each position at which the test passes.
    #[inline(always)]
    fn count<S: Simd>(simd: S, test: &Test, window: &Window) -> [S::Vector; UNROLL] {
        let mut counts = [simd.splat(test.bias); UNROLL];
        if PROBES == MIXED {
            for (offset, probe) in &test.columns {
                probe.count(simd, vectors_at(window, *offset), &mut counts);
            }
            return counts;
        }
        for cover in &test.covers {
            let (value, ignored) = (simd.load(&cover.value), simd.load(&cover.ignored));
            for (count, vector) in counts.iter_mut().zip(vectors_at(window, cover.offset)) {
                let vector = if PROBES == MASKED { simd.or(simd.load(vector), ignored) } else { simd.load(vector) };
                *count = simd.count_equal(*count, vector, value);
            }
        }
        counts
    }

    #[inline(always)]
    fn count_each<S: Simd>(simd: S, tests: &[Test], window: &Window) -> [S::Vector; UNROLL] {
        let mut passed = [simd.splat(0); UNROLL];
        for test in tests {
            for (passed, counts) in passed.iter_mut().zip(Self::count(simd, test, window)) {
                *passed = simd.or(*passed, counts);
            }
        }
        passed
    }
}

#[inline(always)]
fn vectors_at(window: &Window, offset: usize) -> &[[u8; WIDTH]; UNROLL] {
    window[offset % Columns::REACH..].as_chunks().0.first_chunk().unwrap_or(&[[0; WIDTH]; UNROLL])
}
