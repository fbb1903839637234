//! Finds the bytes at which a step may change a text.

use std::ops::RangeInclusive;

use crate::simd::{Isa, Kernel, Simd, Upcoming, WIDTH};

/// So many vectors share each pass through a list of ranges.
const GROUP: usize = 4;

type ByteRange = RangeInclusive<u8>;

#[derive(Clone, Copy)]
pub struct Suspects<'a> {
    pub bytes: &'a [ByteRange],
    /// Whether a space is one too, where another follows it.
    pub double_spaces: bool,
    /// The first and second bytes of characters that are no suspects after all. They have two bytes or three.
    pub cleared: &'a [(ByteRange, ByteRange)],
}

/// What a scan has learnt of a text.
pub struct Sighting {
    pub has_suspects: bool,
    pub is_ascii: bool,
}

impl<'a> Suspects<'a> {
    pub fn of(bytes: &'a [ByteRange]) -> Self {
        Self { bytes, double_spaces: false, cleared: &[] }
    }

    pub fn may_be_ascii(self) -> bool {
        self.double_spaces || self.bytes.iter().any(|range| range.start().is_ascii())
    }

    /// Sets a bit for each suspect. A cleared character that lies across two vectors stays one.
    pub fn find(self, isa: Isa, text: &[u8], bits: &mut Vec<u64>) -> Sighting {
        bits.resize(text.len().div_ceil(WIDTH), 0);
        isa.run(Find { suspects: self, text, bits })
    }

    /// The suspects in some vectors, and bits that are zero if they are ASCII. `next` is the byte after them.
    #[inline(always)]
    fn in_group<S: Simd, const N: usize>(self, simd: S, group: &[[u8; WIDTH]; N], next: u8) -> ([u64; N], u64) {
        let (mut bits, mut all) = (within(simd, group, self.bytes), simd.splat(0));
        for vector in group {
            all = simd.or(all, simd.load(vector));
        }
        if self.double_spaces {
            let (spaces, mut is_followed) = (within(simd, group, &[b' '..=b' ']), u64::from(next == b' '));
            for index in (0..N).rev() {
                bits[index] |= spaces[index] & (spaces[index] >> 1 | is_followed << (WIDTH - 1));
                is_followed = spaces[index] & 1;
            }
        }
        let high_bits = simd.high_bits(all);
        if high_bits != 0 {
            for (first, second) in self.cleared {
                clear(simd, group, first, second, &mut bits);
            }
        }
        (bits, high_bits)
    }
}

/// A bit for each byte that lies in one of the ranges.
#[inline(always)]
fn within<S: Simd, const N: usize>(simd: S, group: &[[u8; WIDTH]; N], ranges: &[ByteRange]) -> [u64; N] {
    let (mut distances, mut bits) = ([simd.splat(1); N], [0; N]);
    for range in ranges {
        let (start, width) = (simd.splat(*range.start()), simd.splat(range.end() - range.start()));
        for index in 0..N {
            let beyond = simd.saturating_sub(simd.wrapping_sub(simd.load(&group[index]), start), width);
            distances[index] = simd.min(distances[index], beyond);
        }
    }
    for index in 0..N {
        bits[index] = simd.equal_bits(distances[index], simd.splat(0));
    }
    bits
}

/// Clears the bits of the characters that start with such bytes.
#[inline(always)]
fn clear<S: Simd, const N: usize>(
    simd: S,
    group: &[[u8; WIDTH]; N],
    first: &ByteRange,
    second: &ByteRange,
    bits: &mut [u64; N],
) {
    let firsts = within(simd, group, std::slice::from_ref(first));
    if firsts == [0; N] {
        return;
    }
    let seconds = within(simd, group, std::slice::from_ref(second));
    let has_third = *first.start() >= 0xE0;
    let thirds = if has_third { within(simd, group, &[0x80..=0xBF]) } else { [0; N] };
    for index in 0..N {
        let starts = firsts[index] & seconds[index] >> 1;
        bits[index] &= !if has_third { (starts & thirds[index] >> 2) * 0b111 } else { starts * 0b11 };
    }
}

struct Find<'a> {
    suspects: Suspects<'a>,
    text: &'a [u8],
    bits: &'a mut [u64],
}

impl Kernel for Find<'_> {
    type Output = Sighting;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Sighting {
        let Self { suspects, text, bits } = self;
        let (upcoming, mut at, mut any, mut any_high) = (Upcoming::within(text), 0, 0, 0);
        for group in text.as_chunks().0.as_chunks::<GROUP>().0 {
            let next = text.get(at + GROUP * WIDTH).copied().unwrap_or(0);
            let (found, high_bits) = suspects.in_group(simd, group, next);
            for word in found {
                upcoming.fetch(at);
                bits[at / WIDTH] = word;
                (at, any) = (at + WIDTH, any | word);
            }
            any_high |= high_bits;
        }
        while at < text.len() {
            let next = text.get(at + WIDTH).copied().unwrap_or(0);
            let ([word], high_bits) = suspects.in_group(simd, &[simd.store(simd.load_padded(text, at))], next);
            bits[at / WIDTH] = word & !0 >> (at + WIDTH).saturating_sub(text.len());
            (any, any_high) = (any | bits[at / WIDTH], any_high | high_bits);
            at += WIDTH;
        }
        Sighting { has_suspects: any != 0, is_ascii: any_high == 0 }
    }
}
