//! Squeezes each character to one byte, so that byte kernels count characters in any script.
//!
//! ASCII stays as it is. Any other character keeps its low seven bits, which tells apart the letters of most
//! alphabets. Characters may collide, so a match in squeezed text is only a candidate.

use crate::simd::{Isa, Kernel, Simd, WIDTH};

pub fn squeeze_char(character: char) -> u8 {
    if character.is_ascii() { character as u8 } else { 0x80 | character as u8 }
}

#[derive(Default)]
pub struct Squeezed {
    /// Never shrinks, so that it is zeroed only once.
    buffer: Vec<u8>,
    length: usize,
    /// For each vector of the input: how many characters end before it, and a bit for each that ends in it.
    ends: Vec<(usize, u64)>,
}

impl Squeezed {
    pub fn read(&mut self, isa: Isa, text: &[u8]) {
        if self.buffer.len() < text.len() + WIDTH {
            self.buffer.resize(text.len() + WIDTH, 0);
        }
        self.ends.clear();
        self.length = 0;
        if simdutf8::basic::from_utf8(text).is_ok() {
            isa.run(SqueezeValid { text, out: self });
        } else {
            self.read_with_stray_bytes(text);
        }
    }

    fn read_with_stray_bytes(&mut self, text: &[u8]) {
        let mut at = 0;
        for (index, vector) in text.chunks(WIDTH).enumerate() {
            let (start, before) = (index * WIDTH, self.length);
            let mut ends = 0;
            if at == start && vector.is_ascii() {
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
            self.ends.push((before, ends));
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

struct SqueezeValid<'a> {
    text: &'a [u8],
    out: &'a mut Squeezed,
}

impl Kernel for SqueezeValid<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { text, out } = self;
        let mut opening = [0; WIDTH];
        let opening_length = text.len().min(WIDTH - 1);
        opening[1..=opening_length].copy_from_slice(&text[..opening_length]);
        let mut length = 0;
        for at in (0..text.len()).step_by(WIDTH) {
            let vector = simd.load_padded(text, at);
            let mut ends = !0 >> (at + WIDTH).saturating_sub(text.len());
            let Some(target) = out.buffer[length..].first_chunk_mut() else { return };
            if simd.high_bits(vector) == 0 {
                *target = simd.store(vector);
            } else {
                let next = simd.and(simd.load_padded(text, at + 1), simd.splat(0xC0));
                ends &= !simd.equal_bits(next, simd.splat(0x80));
                // A character's last byte holds six bits of it, and the byte before holds the seventh.
                let previous = if at == 0 { simd.load(&opening) } else { simd.load_padded(text, at - 1) };
                let seventh = simd.and(simd.shift_words(simd.and(previous, simd.splat(1)), 7), vector);
                simd.compress(simd.or(vector, simd.min(seventh, simd.splat(0x40))), ends, target);
            }
            out.ends.push((length, ends));
            length += ends.count_ones() as usize;
        }
        out.length = length;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_agrees_with_the_decoder() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces: [&[u8]; 8] =
            [b"a", b"plain text ", "ж".as_bytes(), "é".as_bytes(), "語".as_bytes(), "🦀".as_bytes(), b"\x93", b"\xE2"];
        for round in 0..300 {
            let kinds = 2 + round % 7;
            let text: Vec<u8> = (0..random.usize(..120)).flat_map(|_| pieces[random.usize(..kinds)]).copied().collect();
            for isa in Isa::available() {
                let mut squeezed = Squeezed::default();
                squeezed.read(isa, &text);
                let found = squeezed.bytes().iter().enumerate().map(|(index, &byte)| (squeezed.offset(index), byte));
                assert!(found.eq(crate::text::chars(&text).map(|(at, character)| (at, squeeze_char(character)))));
                assert_eq!(crate::text::is_ascii(isa, &text), text.is_ascii());
            }
        }
    }
}
