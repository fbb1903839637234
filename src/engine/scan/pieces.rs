//! Looks for a few short, exact pieces at once, after Hyperscan's Teddy.
//!
//! Each piece has a bucket, which is one bit of a byte. One vector look-up for each offset gives the buckets that
//! accept the text there, so eight pieces cost what one does.

use std::ops::Range;

use super::strides::{self, Sieve, Window};
use super::{Hits, Needle, Scanner};
use crate::simd::{Buckets, ByteSet, Isa, Simd};

pub struct Pieces {
    /// One for each symbol of a piece. Those lie `step` apart.
    tables: Vec<Buckets>,
    step: usize,
    is_coarse: bool,
    /// For each bucket, its needles and where in them the piece starts.
    members: [Vec<(usize, usize)>; Buckets::COUNT],
    needles: Vec<Needle>,
    isa: Isa,
}

impl Pieces {
    /// Every match of a needle must keep one of its pieces whole. A piece is every `step`th position of a range,
    /// which spans at most [`super::Columns::REACH`].
    pub fn new(needles: Vec<(Needle, Vec<Range<usize>>)>, step: usize, isa: Isa) -> Self {
        let pieces =
            || needles.iter().enumerate().flat_map(|(index, entry)| entry.1.iter().map(move |piece| (index, piece)));
        let mut tables = vec![Buckets::EMPTY; pieces().map(|(_, piece)| piece.len().div_ceil(step)).max().unwrap_or(0)];
        let mut members: [Vec<_>; Buckets::COUNT] = Default::default();
        for ((index, piece), bucket) in pieces().zip((0..Buckets::COUNT).cycle()) {
            members[bucket].push((index, piece.start));
            for (position, table) in (piece.start..).step_by(step).zip(&mut tables) {
                table.add(bucket, &if position < piece.end { needles[index].0.set(position) } else { ByteSet::ALL });
            }
        }
        Self {
            tables,
            step,
            is_coarse: false,
            members,
            needles: needles.into_iter().map(|entry| entry.0).collect(),
            isa,
        }
    }

    /// Looks only at the low half of each byte, which is three times less work without AVX-512. It needs pieces of one
    /// length, in ASCII.
    pub fn coarsened(self) -> Option<Self> {
        self.tables.iter().all(Buckets::is_ascii).then_some(Self { is_coarse: true, ..self })
    }
}

#[derive(Clone, Copy)]
struct Sorter<'a, const IS_COARSE: bool>(&'a Pieces);

impl<const IS_COARSE: bool> Sieve for Sorter<'_, IS_COARSE> {
    const READS_MARKS: bool = true;

    #[inline(always)]
    fn sift<S: Simd, const N: usize>(self, simd: S, window: &Window) -> [S::Vector; N] {
        let mut buckets = [simd.splat(!0); N];
        for (index, table) in self.0.tables.iter().enumerate() {
            for (buckets, vector) in buckets.iter_mut().zip(strides::vectors_at::<N>(window, index * self.0.step)) {
                let vector = simd.load(vector);
                let found = if IS_COARSE {
                    simd.shuffle(simd.table(&table.by_low_nibble), vector)
                } else {
                    simd.look_up(table, vector)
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
    fn confirm(self, text: &[u8], at: usize, mut buckets: u8, hits: &mut Hits) -> usize {
        while buckets != 0 {
            for &(needle, start) in &self.0.members[buckets.trailing_zeros() as usize] {
                let resume = self.0.needles[needle].confirm(text, at, start, hits);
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
        match self.is_coarse {
            true => strides::scan(Sorter::<true>(self), self.isa, text, hits),
            false => strides::scan(Sorter::<false>(self), self.isa, text, hits),
        }
    }

    fn describe(&self) -> String {
        let count: usize = self.members.iter().map(Vec::len).sum();
        format!("{count} pieces of up to {} symbols, {} apart", self.tables.len(), self.step)
    }
}
