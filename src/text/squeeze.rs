//! Squeezes each character to one byte, so that byte kernels count characters in any script.
//!
//! ASCII stays as it is. Any other character keeps its low seven bits, which tells apart the letters of most
//! alphabets. Characters may collide, so a match in squeezed text is only a candidate.

use crate::simd::{Isa, Kernel, Simd, Upcoming, WIDTH};

pub fn squeeze_char(character: char) -> u8 {
    if character.is_ascii() { character as u8 } else { 0x80 | character as u8 }
}

#[derive(Default)]
pub struct Squeezed {
    /// Never shrinks, so that it is zeroed only once.
    buffer: Vec<u8>,
    length: usize,
    wide_vectors: usize,
    /// For each vector of the input: how many characters end before it, and a bit for each that ends in it.
    ends: Vec<(usize, u64)>,
}

impl Squeezed {
    /// Tells how many vectors of the text have a byte that is not ASCII.
    pub fn read(&mut self, isa: Isa, text: &[u8]) -> usize {
        if self.buffer.len() < text.len() + WIDTH {
            self.buffer.resize(text.len() + WIDTH, 0);
        }
        self.ends.resize(text.len().div_ceil(WIDTH), (0, 0));
        let is_valid = match isa.run(SqueezeValid { text, out: self }) {
            Validity::Doubtful => simdutf8::basic::from_utf8(text).is_ok(),
            validity => validity == Validity::Valid,
        };
        if !is_valid {
            self.read_with_stray_bytes(text);
        }
        self.wide_vectors
    }

    fn read_with_stray_bytes(&mut self, text: &[u8]) {
        let mut at = 0;
        (self.length, self.wide_vectors) = (0, 0);
        for (index, vector) in text.chunks(WIDTH).enumerate() {
            let (start, before) = (index * WIDTH, self.length);
            let (mut ends, is_ascii) = (0, vector.is_ascii());
            self.wide_vectors += usize::from(!is_ascii);
            if at == start && is_ascii {
                self.buffer[before..before + vector.len()].copy_from_slice(vector);
                (at, self.length, ends) = (at + vector.len(), before + vector.len(), !0 >> (WIDTH - vector.len()));
            }
            while at < start + vector.len() {
                let (character, length) = super::first_char(&text[at..]);
                if at + length > start + WIDTH {
                    break;
                }
                at += length;
                ends |= 1 << ((at - 1) % WIDTH);
                self.buffer[self.length] = squeeze_char(character);
                self.length += 1;
            }
            self.ends[index] = (before, ends);
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    /// The offset in the input at which the character of this index starts.
    pub fn offset(&self, index: usize) -> usize {
        let Some(previous) = index.checked_sub(1) else { return 0 };
        let vector = self.ends.partition_point(|&(before, _)| before <= previous) - 1;
        let (before, mut ends) = self.ends[vector];
        for _ in before..previous {
            ends &= ends - 1;
        }
        vector * WIDTH + ends.trailing_zeros() as usize + 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Validity {
    Valid,
    /// Each lead byte has its count of trailing ones, but some leads allow only certain of those.
    Doubtful,
    Invalid,
}

/// Squeezes as if the text were UTF-8, and checks that in the same pass.
struct SqueezeValid<'a> {
    text: &'a [u8],
    out: &'a mut Squeezed,
}

impl Kernel for SqueezeValid<'_> {
    type Output = Validity;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Validity {
        let Self { text, out: Squeezed { buffer, length: squeezed_length, wide_vectors, ends: all_ends } } = self;
        let (buffer, upcoming) = (&mut buffer[..], Upcoming::within(text));
        let (mut wide, mut from_picky_lead) = (0, simd.splat(1));
        let (mut length, mut owed, mut doubtful, mut padded) = (0, 0, 0, [0; WIDTH + 1]);
        for (at, entry) in (0..).step_by(WIDTH).zip(all_ends) {
            upcoming.fetch(at);
            let mut ends = !0;
            // The vector, with the byte before it.
            let bytes = match text.get(usize::wrapping_sub(at, 1)..).and_then(<[u8]>::first_chunk) {
                Some(bytes) => bytes,
                None => {
                    let own = &text[at..text.len().min(at + WIDTH)];
                    padded.fill(0);
                    padded[0] = text[at.saturating_sub(1)];
                    padded[1..=own.len()].copy_from_slice(own);
                    ends >>= WIDTH - own.len();
                    &padded
                }
            };
            let (vector, previous) = (simd.load_padded(bytes, 1), simd.load_padded(bytes, 0));
            let Some(target) = buffer[length..].first_chunk_mut() else { return Validity::Invalid };
            let high = simd.high_bits(vector);
            wide += usize::from(high != 0);
            // Where one instruction compresses a vector, that costs less than a branch which is often mispredicted.
            if S::REGISTERS > 1 && high | owed == 0 {
                *target = simd.store(vector);
            } else {
                let leads = high & simd.high_bits(simd.shift_words(vector, 1));
                let long = leads & simd.high_bits(simd.shift_words(vector, 2));
                let longest = long & simd.high_bits(simd.shift_words(vector, 3));
                // A bit for each byte that its character goes on after, here and in the next vector.
                let continued = u128::from(leads | owed >> 1) | u128::from(long) << 1 | u128::from(longest) << 2;
                doubtful |= longest;
                for (ignored, lead) in [(1, 0xC1), (0, 0xE0), (0, 0xED)] {
                    from_picky_lead =
                        simd.min(from_picky_lead, simd.xor(simd.or(vector, simd.splat(ignored)), simd.splat(lead)));
                }
                if (continued as u64) << 1 | owed & 1 != high & !leads {
                    return Validity::Invalid;
                }
                (ends, owed) = (ends & !(continued as u64), (continued >> (WIDTH - 1)) as u64);
                // A character's last byte holds six bits of it, and the byte before holds the seventh.
                let seventh = simd.and(simd.shift_words(simd.and(previous, simd.splat(1)), 7), vector);
                simd.compress(simd.or(vector, simd.min(seventh, simd.splat(0x40))), ends, target);
            }
            *entry = (length, ends);
            length += ends.count_ones() as usize;
        }
        (*squeezed_length, *wide_vectors) = (length, wide);
        match (owed, doubtful | simd.equal_bits(from_picky_lead, simd.splat(0))) {
            (0, 0) => Validity::Valid,
            (0, _) => Validity::Doubtful,
            _ => Validity::Invalid,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_agrees_with_the_decoder() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", "plain text ", "ж", "é", "語", "ก", "🦀"];
        let flaws: [&[u8]; 9] = [
            b"",
            b"\x93",
            b"\xE2",
            b"\xE2\x82",
            b"\xC1\x81",
            b"\xE0\x80\x80",
            b"\xED\xA0\x80",
            b"\xF4\x90\x80\x80",
            b"\xFF",
        ];
        for round in 0..3000 {
            let kinds = 2 + round % 6;
            let mut text: Vec<u8> =
                (0..random.usize(..90)).flat_map(|_| pieces[random.usize(..kinds)].bytes()).collect();
            let place = random.usize(..=text.len());
            text.splice(place..place, flaws.get(random.usize(..12)).copied().unwrap_or_default().iter().copied());
            for isa in Isa::available() {
                let mut squeezed = Squeezed::default();
                assert_eq!(squeezed.read(isa, &text), text.chunks(WIDTH).filter(|vector| !vector.is_ascii()).count());
                let found = squeezed.bytes().iter().enumerate().map(|(index, &byte)| (squeezed.offset(index), byte));
                assert!(found.eq(crate::text::chars(&text).map(|(at, character)| (at, squeeze_char(character)))));
            }
        }
    }
}
