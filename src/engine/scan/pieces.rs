//! Looks for a few short, exact pieces at once, after Hyperscan's Teddy.
//!
//! Each piece has a bucket, which is one bit of a byte. One vector look-up for each offset gives the buckets that
//! accept the text there, so eight pieces cost what one does.

use std::ops::Range;

use super::strides::{self, Sieve, Window};
use super::{Hits, Needle, Scanner};
use crate::simd::{Buckets, ByteSet, Isa, Simd};

pub struct Pieces {
    /// One for each offset.
    tables: Vec<Buckets>,
    /// For each bucket, its needles and where in them the piece starts.
    members: [Vec<(usize, usize)>; Buckets::COUNT],
    needles: Vec<Needle>,
    isa: Isa,
}

impl Pieces {
    /// Every match of a needle must keep one of its pieces whole.
    pub fn new(needles: Vec<(Needle, Vec<Range<usize>>)>, isa: Isa) -> Self {
        let pieces =
            || needles.iter().enumerate().flat_map(|(index, entry)| entry.1.iter().map(move |piece| (index, piece)));
        let mut tables = vec![Buckets::EMPTY; pieces().map(|(_, piece)| piece.len()).max().unwrap_or(0)];
        let mut members: [Vec<_>; Buckets::COUNT] = Default::default();
        for ((index, piece), bucket) in pieces().zip((0..Buckets::COUNT).cycle()) {
            members[bucket].push((index, piece.start));
            for (position, table) in (piece.start..).zip(&mut tables) {
                table.add(bucket, &if position < piece.end { needles[index].0.set(position) } else { ByteSet::ALL });
            }
        }
        Self { tables, members, needles: needles.into_iter().map(|entry| entry.0).collect(), isa }
    }
}

impl Sieve for &Pieces {
    const READS_MARKS: bool = true;

    #[inline(always)]
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Window) -> [S::Vector; N] {
        let mut buckets = [simd.splat(!0); N];
        for (offset, table) in self.tables.iter().enumerate() {
            for (buckets, vector) in buckets.iter_mut().zip(strides::vectors_at::<N>(window, offset)) {
                *buckets = simd.and(*buckets, simd.look_up(table, simd.load(vector)));
            }
        }
        buckets
    }

    #[inline(always)]
    fn passed<S: Simd>(simd: S, marks: S::Vector) -> u64 {
        !simd.equal_bits(marks, simd.splat(0))
    }

    #[inline(always)]
    fn confirm(self, text: &[u8], at: usize, mut buckets: u8, hits: &mut Hits) -> usize {
        while buckets != 0 {
            for &(needle, start) in &self.members[buckets.trailing_zeros() as usize] {
                let resume = self.needles[needle].confirm(text, at, start, hits);
                if resume > at {
                    return resume;
                }
            }
            buckets &= buckets - 1;
        }
        at
    }
}

impl Scanner for Pieces {
    fn scan(&self, text: &[u8], hits: &mut Hits) {
        strides::scan(self, self.isa, text, hits);
    }

    fn describe(&self) -> String {
        format!("{} pieces of up to {} symbols", self.members.iter().map(Vec::len).sum::<usize>(), self.tables.len())
    }
}
