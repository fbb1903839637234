//! IUPAC nucleotide codes.

use memchr::memchr;

use crate::simd::{Isa, Kernel, Simd, WIDTH};

/// Each code, with a bit for each of A, C, G and T that it may stand for. I is inosine, which pairs with any base.
#[rustfmt::skip]
const CODES: [(u8, u8); 17] = [
    (b'A', 0b0001), (b'C', 0b0010), (b'G', 0b0100), (b'T', 0b1000), (b'U', 0b1000), (b'M', 0b0011), (b'R', 0b0101),
    (b'W', 0b1001), (b'S', 0b0110), (b'Y', 0b1010), (b'K', 0b1100), (b'V', 0b0111), (b'H', 0b1011), (b'D', 0b1101),
    (b'B', 0b1110), (b'N', 0b1111), (b'I', 0b1111),
];

/// The bases that an upper-case code may stand for.
pub fn bases(code: u8) -> Option<u8> {
    CODES.iter().find(|entry| entry.0 == code).map(|entry| entry.1)
}

/// The codes that can stand only for some of these bases.
pub fn codes_within(bases: u8) -> impl Iterator<Item = u8> {
    CODES.iter().filter(move |entry| entry.1 & !bases == 0).map(|entry| entry.0)
}

/// For each byte from `@` to `_`, the bits to flip to get its complement.
static FLIPS: [[u8; 16]; 2] = {
    let mut flips = [[0; 16]; 2];
    let mut index = 0;
    while index < CODES.len() {
        let (code, bases) = CODES[index];
        let mut other = 0;
        while CODES[other].1 != bases.reverse_bits() >> 4 {
            other += 1;
        }
        flips[(code as usize >> 4) & 1][code as usize & 15] = code ^ CODES[other].0;
        index += 1;
    }
    flips
};

/// The reverse complement of upper-case sequences, which is RNA where they are. Other bytes are only reversed.
///
/// `space` never shrinks, so that it is zeroed only once.
pub fn reverse_complement<'a>(isa: Isa, sequence: &[u8], is_rna_file: bool, space: &'a mut Vec<u8>) -> &'a [u8] {
    space.resize(space.len().max(sequence.len()), 0);
    let out = &mut space[..sequence.len()];
    isa.run(ReverseComplement { sequence, out });
    transcribe(sequence, out, is_rna_file);
    out
}

/// Turns the sequences of `strand`, between line feeds, into RNA where they are the reverse complement of RNA.
///
/// A sequence is RNA if it has U and no T. One with neither is so if the others of its file are.
fn transcribe(original: &[u8], strand: &mut [u8], is_rna_file: bool) {
    if !is_rna_file && memchr(b'U', original).is_none() {
        return;
    }
    for (original, reverse) in original.rsplit(|&byte| byte == b'\n').zip(strand.split_mut(|&byte| byte == b'\n')) {
        if (is_rna_file || original.contains(&b'U')) && !original.contains(&b'T') {
            reverse.iter_mut().for_each(|letter| *letter = if *letter == b'T' { b'U' } else { *letter });
        }
    }
}

struct ReverseComplement<'a> {
    sequence: &'a [u8],
    out: &'a mut [u8],
}

impl Kernel for ReverseComplement<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let ((head, sources), (targets, tail)) = (self.sequence.as_rchunks::<WIDTH>(), self.out.as_chunks_mut());
        for (target, source) in targets.iter_mut().zip(sources.iter().rev()) {
            *target = simd.store(complement(simd, simd.reverse(simd.load(source))));
        }
        let last = simd.store(complement(simd, simd.reverse(simd.load_padded(head, 0))));
        tail.copy_from_slice(&last[WIDTH - head.len()..]);
    }
}

#[inline(always)]
fn complement<S: Simd>(simd: S, vector: S::Vector) -> S::Vector {
    let mut result = vector;
    for (flips, row) in FLIPS.iter().zip([0x40, 0x50]) {
        // Only the bytes of this row end up below 0x80, where the shuffle looks them up.
        let distance = simd.min(simd.xor(vector, simd.splat(row)), simd.splat(0x10));
        result = simd.xor(result, simd.shuffle(simd.table(flips), simd.wrapping_sub(distance, simd.splat(0x90))));
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complements_every_code() {
        for isa in Isa::available() {
            let (sequence, expected) = (b"ACGTUMRWSYKVHDBNI-*\nXa\xC1", b"\xC1aX\n*-NNVHDBMRSWYKAACGT");
            assert_eq!(reverse_complement(isa, &sequence.repeat(9), false, &mut Vec::new()), expected.repeat(9));
        }
    }

    #[test]
    fn the_complement_of_rna_is_rna() {
        assert_eq!(reverse_complement(Isa::best(), b"AU\nAT\nAC", false, &mut Vec::new()), b"GT\nAT\nAU");
        assert_eq!(reverse_complement(Isa::best(), b"AU\nAT\nAC", true, &mut Vec::new()), b"GU\nAT\nAU");
    }
}
