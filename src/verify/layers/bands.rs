//! The cost of a piece at every start and every length, with or without its rotations.
//!
//! A rotation is the piece's tail and then its head, which join at a *seam*. Both are followed outward from each
//! seam, a bit for each, so all rotations together take about three passes. A layer is split into bands by how many
//! symbols longer than the pattern its matches are.

use super::tariff::{NEVER, Tariff};
use crate::simd::{Kernel, Probe, Simd};
use crate::verify::ways::BITS;

pub const LARGEST_BUDGET: usize = 2;
const LAYERS: usize = LARGEST_BUDGET + 1;

/// The band of the matches that have the pattern's length.
pub const MIDDLE: usize = LARGEST_BUDGET;
const BANDS: usize = 2 * MIDDLE + 1;

/// One probe of a word covers so many seams in all bands.
const SEAMS: usize = BITS - 2 * MIDDLE;

/// For each cost, the matches that are within it, by band. None is more bands from the middle than its cost.
pub type Banded<T = u64> = [[T; BANDS]; LAYERS];

const NOTHING: Banded = [[0; BANDS]; LAYERS];

/// Runs `$body` for each layer and band that can have a match. Written out, the indices are constants.
macro_rules! each_cell {
    (|$cost:ident, $band:ident| $body:expr) => {
        each_cell!($cost, $band, $body, (0, 2), (1, 1), (1, 2), (1, 3), (2, 0), (2, 1), (2, 2), (2, 3), (2, 4))
    };
    ($cost:ident, $band:ident, $body:expr, $($cell:expr),*) => {{$(
        let ($cost, $band): (usize, usize) = $cell;
        $body;
    )*}};
}

/// The matches of a band that are within `cost` after paying a price.
#[inline(always)]
fn paying(matches: &Banded, cost: usize, band: usize, price: usize) -> u64 {
    if price <= cost && band.abs_diff(MIDDLE) <= cost - price { matches[cost - price][band] } else { 0 }
}

/// The head or the tail, as far as it has been followed.
struct Side {
    is_tail: bool,
    matches: Banded,
    /// Those of one symbol before, and that symbol's members.
    older: (Banded, u64),
}

impl Side {
    #[inline(always)]
    fn new(is_tail: bool, seams: u64, paid: usize, tariff: Tariff) -> Self {
        let mut matches = NOTHING;
        each_cell!(|cost, band| {
            let own = if band == MIDDLE && cost >= paid { seams } else { 0 };
            matches[cost][band] = own | paying(&matches, cost, band.wrapping_sub(1), tariff.insert);
        });
        Self { is_tail, matches, older: (NOTHING, 0) }
    }

    /// Of the members among the symbols that all bands come to, those that one does.
    #[inline(always)]
    fn in_band(&self, members: u64, band: usize) -> u64 {
        members.unbounded_shr(if self.is_tail { (BANDS - 1).wrapping_sub(band) } else { band } as u32)
    }

    #[inline(always)]
    fn take(&mut self, members: [u64; LAYERS], tariff: Tariff) {
        let (mut next, (older, older_members)) = (NOTHING, &self.older);
        each_cell!(|cost, band| {
            let (shorter, longer) = (band.wrapping_sub(1), band + 1);
            let near =
                |distance: usize| paying(&self.matches, cost, band, distance) & self.in_band(members[distance], band);
            let crossed = self.in_band(members[0], shorter) & self.in_band(*older_members, longer);
            next[cost][band] = near(0)
                | near(1)
                | near(2)
                | paying(&self.matches, cost, band, tariff.substitute)
                | paying(&self.matches, cost, longer, tariff.delete)
                | paying(&next, cost, shorter, tariff.insert)
                | paying(older, cost, band, tariff.swap) & crossed;
        });
        self.older = (std::mem::replace(&mut self.matches, next), members[0]);
    }

    #[inline(always)]
    fn is_dead(&self, budget: usize, tariff: Tariff) -> bool {
        let mut live = 0;
        each_cell!(|cost, band| {
            let swapping = paying(&self.older.0, cost, band, tariff.swap);
            live |= if cost <= budget { self.matches[cost][band] | swapping } else { 0 };
        });
        live == 0
    }
}

pub struct Bands<'a> {
    /// The class of each symbol.
    pub piece: &'a [usize],
    pub rotates: bool,
    pub budget: usize,
    pub tariff: Tariff,
    pub probes: &'a [Probe],
    /// The window, and then at least a word more.
    pub text: &'a [u8],
    /// Gets a bit for each start, and has to be empty. It may get matches that run past the window.
    pub found: &'a mut [Banded],
    /// Working memory: the matches of each length of the head.
    pub heads: &'a mut Vec<Banded>,
}

impl Kernel for Bands<'_> {
    type Output = ();

    /// The usual prices are compiled in.
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        match self.tariff {
            Tariff::EDITS => self.find(simd, Tariff::EDITS),
            Tariff::EDITS_AND_SWAPS => self.find(simd, Tariff::EDITS_AND_SWAPS),
            Tariff::MISMATCHES => self.find(simd, Tariff::MISMATCHES),
            Tariff { distances: distances @ 2.., .. } => self.find(simd, Tariff { distances, ..Tariff::SUMS }),
            tariff => self.find(simd, tariff),
        }
    }
}

impl Bands<'_> {
    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, tariff: Tariff) {
        let (first, last) = (self.piece[0], self.piece[self.piece.len() - 1]);
        for seam in (0..(self.found.len() * BITS) as isize).step_by(SEAMS) {
            // A swap across the seam takes the first symbol of both sides.
            for taken in 0..1 + usize::from(self.rotates && tariff.swap != NEVER) {
                let mut seams = u64::MAX >> (BITS - SEAMS);
                if taken == 1 {
                    seams &= self.members(simd, first, seam - 1, tariff)[0] & self.members(simd, last, seam, tariff)[0];
                }
                self.follow_head(simd, Side::new(false, seams, taken * tariff.swap, tariff), (seam, taken), tariff);
                self.follow_tail(simd, Side::new(true, seams, 0, tariff), (seam, taken), tariff);
            }
        }
    }

    #[inline(always)]
    fn follow_head<S: Simd>(&mut self, simd: S, mut head: Side, (seam, taken): (isize, usize), tariff: Tariff) {
        self.heads.clear();
        self.heads.resize(taken, NOTHING);
        for length in taken..self.piece.len() + 1 {
            if head.is_dead(self.budget, tariff) {
                return;
            }
            self.heads.push(head.matches);
            if let Some(&class) = self.piece.get(length) {
                head.take(self.members(simd, class, seam + length as isize - MIDDLE as isize, tariff), tariff);
            }
        }
    }

    /// Joins each length of the tail to the head that completes it.
    #[inline(always)]
    fn follow_tail<S: Simd>(&mut self, simd: S, mut tail: Side, (seam, taken): (isize, usize), tariff: Tariff) {
        let (symbols, mut starts) = (self.piece.len(), [[0_u128; BANDS]; LAYERS]);
        let lengths = taken..if self.rotates { symbols } else { 1 };
        for length in lengths.clone() {
            let mut joined = NOTHING;
            if let Some(head) = self.heads.get(symbols - length) {
                each_cell!(|own, band| {
                    each_cell!(|cost, other| if own + cost < LAYERS {
                        let both = tail.matches[own][band] & head[cost][other];
                        joined[own + cost][band + other - MIDDLE] |= both << (BANDS - 1 - band);
                    });
                });
            }
            // Each symbol more of the tail puts the start one earlier.
            each_cell!(|cost, band| starts[cost][band] = starts[cost][band] << 1 | u128::from(joined[cost][band]));
            let earliest = seam - (length + MIDDLE) as isize;
            tail.take(self.members(simd, self.piece[symbols - 1 - length], earliest - 1, tariff), tariff);
            let is_done = length + 1 == lengths.end || tail.is_dead(self.budget, tariff);
            if is_done || length % BITS == BITS - 1 {
                self.note(std::mem::take(&mut starts), earliest);
            }
            if is_done {
                return;
            }
        }
    }

    /// For the word of symbols from `at` on, which may begin outside the text, those within each distance of a class.
    #[inline(always)]
    fn members<S: Simd>(&self, simd: S, class: usize, at: isize, tariff: Tariff) -> [u64; LAYERS] {
        let mut members = [0; LAYERS];
        if let Some(symbols) = self.text.get(at.max(0) as usize..).and_then(<[u8]>::first_chunk) {
            for (distance, members) in members[..tariff.distances.min(LAYERS)].iter_mut().enumerate() {
                let bits = self.probes[class * tariff.distances + distance].bits(simd, symbols);
                *members = bits.unbounded_shl((-at).max(0) as u32);
            }
        }
        members
    }

    /// Adds matches whose lowest bit is for the start `first`.
    fn note(&mut self, starts: Banded<u128>, first: isize) {
        let (index, odd) = (first.div_euclid(BITS as isize), first.rem_euclid(BITS as isize) as u32);
        each_cell!(|cost, band| {
            let bits = starts[cost][band];
            for (index, bits) in (index..).zip([bits << odd, bits >> (64 - odd), bits >> 1 >> (127 - odd)]) {
                self.found.get_mut(index as usize).into_iter().for_each(|word| word[cost][band] |= bits as u64);
            }
        });
    }
}
