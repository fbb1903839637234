//! The pigeonhole filter: looks for a few exact pieces at once, after Hyperscan's Teddy. O(nl/v) for pieces of length l.
//!
//! Each piece has a bucket, which is one bit of a byte. One vector look-up for each offset gives the buckets that
//! accept the text there, so eight pieces cost what one does.

mod census;
mod estimate;

use std::ops::Range;

pub use estimate::estimates;

use super::strides::{self, Stride, StrideTest};
use super::{Candidates, Needle, Prefilter};
use crate::simd::{Buckets, ByteSet, Isa, Simd};
use crate::text;

/// How the symbols of a piece lie in the text.
#[derive(Clone, Copy)]
pub struct Spacing {
    /// A piece takes every `step`th position of its range.
    pub step: usize,
    /// The bytes of each of those characters, of which the last is tested.
    pub width: usize,
}

pub struct Pieces {
    /// One for each symbol of a piece.
    tables: Vec<Buckets>,
    spacing: Spacing,
    is_coarse: bool,
    /// For each bucket, its needles and where in them the piece starts.
    members: [Vec<(usize, usize)>; Buckets::COUNT],
    needles: Vec<Needle>,
    isa: Isa,
}

impl Pieces {
    /// Every match of a needle must keep one of its pieces whole. Each spans at most [`super::Columns::REACH`] bytes.
    /// A coarse prefilter looks only at the low half of each byte, which is far less work without AVX-512.
    pub fn new(needles: Vec<(Needle, Vec<Range<usize>>)>, spacing: Spacing, is_coarse: bool, isa: Isa) -> Self {
        let Spacing { step, width } = spacing;
        let pieces =
            || needles.iter().enumerate().flat_map(|(index, entry)| entry.1.iter().map(move |piece| (index, piece)));
        let mut tables = vec![Buckets::EMPTY; pieces().map(|(_, piece)| piece.len().div_ceil(step)).max().unwrap_or(0)];
        let mut members: [Vec<_>; Buckets::COUNT] = Default::default();
        for ((index, piece), bucket) in pieces().zip((0..Buckets::COUNT).cycle()) {
            members[bucket].push((index, piece.start));
            for (position, table) in (piece.start..).step_by(step).zip(&mut tables) {
                let set = if position < piece.end { needles[index].0.set(position) } else { ByteSet::ALL };
                let is_wide = width > 1 && position < piece.end;
                table.add(bucket, &if is_wide { set.iter().map(text::last_byte).collect() } else { set });
            }
        }
        Self { tables, spacing, is_coarse, members, needles: needles.into_iter().map(|entry| entry.0).collect(), isa }
    }
}

/// The look-ups that a loop is compiled for.
const FINE: u8 = 0;
const COARSE_ASCII: u8 = 1;
const COARSE: u8 = 2;

#[derive(Clone, Copy)]
struct Sorter<'a, const LOOK_UP: u8>(&'a Pieces);

impl<const LOOK_UP: u8> StrideTest for Sorter<'_, LOOK_UP> {
    const READS_MARKS: bool = true;

    #[inline(always)]
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Stride) -> [S::Vector; N] {
        let (mut buckets, Spacing { step, width }) = ([simd.splat(!0); N], self.0.spacing);
        for (index, table) in self.0.tables.iter().enumerate() {
            let vectors = strides::vectors_at::<N>(window, index * step * width + width - 1);
            for (buckets, vector) in buckets.iter_mut().zip(vectors) {
                let (vector, by_low_nibble) = (simd.load(vector), simd.table(&table.by_low_nibble));
                let found = match LOOK_UP {
                    FINE => simd.look_up(table, vector),
                    COARSE_ASCII => simd.shuffle(by_low_nibble, vector),
                    _ => simd.shuffle(by_low_nibble, simd.and(vector, simd.splat(15))),
                };
                *buckets = simd.and(*buckets, found);
            }
        }
        buckets
    }

    #[inline(always)]
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64 {
        !simd.equal_bits(marks, simd.splat(0))
    }

    #[inline(always)]
    fn confirm(self, text: &[u8], at: usize, mut buckets: u8, candidates: &mut Candidates) -> usize {
        while buckets != 0 {
            for &(needle, start) in &self.0.members[buckets.trailing_zeros() as usize] {
                let resume = self.0.needles[needle].confirm(text, at, start, candidates);
                if resume > at {
                    return resume;
                }
            }
            buckets &= buckets - 1;
        }
        at
    }
}

impl Prefilter for Pieces {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        match (self.is_coarse, self.tables.iter().all(Buckets::is_ascii)) {
            (false, _) => strides::scan(Sorter::<FINE>(self), self.isa, text, candidates),
            (true, true) => strides::scan(Sorter::<COARSE_ASCII>(self), self.isa, text, candidates),
            (true, false) => strides::scan(Sorter::<COARSE>(self), self.isa, text, candidates),
        }
    }

    fn describe(&self) -> String {
        let count: usize = self.members.iter().map(Vec::len).sum();
        format!("{count} pieces of up to {} symbols, {} apart", self.tables.len(), self.spacing.step)
    }
}
