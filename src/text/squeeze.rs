//! Squeezes each character to one byte, so that byte kernels count characters in any script.
//!
//! ASCII stays as it is. Any other character keeps its low seven bits, which tells apart the letters of most
//! alphabets. Characters may collide, so a match in squeezed text is only a candidate.

use crate::simd::{Isa, Kernel, Simd, Upcoming, WIDTH};

pub fn squeeze_char(character: char) -> u8 {
    if character.is_ascii() { character as u8 } else { 0x80 | character as u8 }
}

/// The last byte in UTF-8 of the characters that are squeezed to this.
pub fn last_byte(squeezed: u8) -> u8 {
    if squeezed.is_ascii() { squeezed } else { squeezed & 0xBF }
}

/// Squeezes the characters that end at `at` into the back of `before`, and the next into the front of `after`.
/// It stops short of a barrier.
pub fn squeeze_around(text: &[u8], at: usize, barrier: Option<u8>, before: &mut [u8], after: &mut [u8]) {
    let (mut earlier, mut later) = text.split_at(at);
    let is_open = |byte: &&u8| Some(**byte) != barrier;
    for slot in before.iter_mut().rev() {
        let Some(&byte) = earlier.last().filter(is_open) else { break };
        let (character, length) = if byte.is_ascii() { (byte.into(), 1) } else { super::last_char(earlier) };
        (*slot, earlier) = (squeeze_char(character), &earlier[..earlier.len() - length]);
    }
    for slot in after {
        let Some(&byte) = later.first().filter(is_open) else { break };
        let (character, length) = if byte.is_ascii() { (byte.into(), 1) } else { super::first_char(later) };
        (*slot, later) = (squeeze_char(character), &later[length..]);
    }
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
    /// Tells roughly how many vectors of the text are not ASCII, and zero only if none is.
    pub fn read(&mut self, isa: Isa, text: &[u8]) -> usize {
        if self.buffer.len() < text.len() + WIDTH {
            self.buffer.resize(text.len() + WIDTH, 0);
        }
        self.ends.resize(text.len().div_ceil(WIDTH), (0, 0));
        if !isa.run(SqueezeValid { text, out: self }) && simdutf8::basic::from_utf8(text).is_err() {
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

/// E0 and ED are valid only before certain trailing bytes. Less DF, they look up a top bit here.
const PICKY_LEADS: [u8; 16] = [0, 0x80, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80, 0];

/// Squeezes as if the text were UTF-8, and tells whether it surely is.
struct SqueezeValid<'a> {
    text: &'a [u8],
    out: &'a mut Squeezed,
}

impl Kernel for SqueezeValid<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> bool {
        let Self { text, out } = self;
        let (buffer, upcoming) = (&mut out.buffer[..], Upcoming::within(text));
        let (mut length, mut wide, mut flaws, mut highest) = (0, 0, simd.splat(0), simd.splat(0));
        let mut padded;
        for (at, entry) in (0..).step_by(WIDTH).zip(&mut out.ends) {
            upcoming.fetch(at);
            // The vector, with a byte on each side.
            let (bytes, present) = match text.get(usize::wrapping_sub(at, 1)..).and_then(<[u8]>::first_chunk) {
                Some(bytes) => (bytes, !0),
                None => {
                    padded = with_neighbours(text, at);
                    (&padded, !0 >> (at + WIDTH).saturating_sub(text.len()))
                }
            };
            let (previous, vector, next) =
                (simd.load_padded(bytes, 0), simd.load_padded(bytes, 1), simd.load_padded(bytes, 2));
            let Some(target) = buffer[length..].first_chunk_mut() else { return false };
            let mut ends = present;
            // Where one instruction compresses a vector, that costs less than a branch which is often mispredicted.
            if S::REGISTERS > 1 && simd.high_bits(simd.or(previous, next)) == 0 {
                *target = simd.store(vector);
            } else {
                // In these, only the top bit of each byte counts.
                let goes_on = simd.and(next, simd.xor(simd.shift_words(next, 1), simd.splat(!0)));
                let has_to_go_on = simd.or(at_least(simd, vector, 0xC2), at_least(simd, previous, 0xE0));
                let is_picky = simd.shuffle(simd.table(&PICKY_LEADS), simd.saturating_sub(vector, simd.splat(0xDF)));
                flaws = simd.or(flaws, simd.or(simd.xor(goes_on, has_to_go_on), is_picky));
                highest = simd.max(highest, vector);
                ends &= !simd.high_bits(goes_on);
                wide += usize::from(ends != present);
                // A character's last byte holds six bits of it, and the byte before holds the seventh.
                let is_trailing = simd.and(simd.saturating_sub(vector, simd.splat(0x40)), simd.splat(0x40));
                simd.compress(simd.or(vector, simd.and(simd.shift_words(previous, 6), is_trailing)), ends, target);
            }
            *entry = (length, ends);
            length += ends.count_ones() as usize;
        }
        (out.length, out.wide_vectors) = (length, wide.max((simd.high_bits(highest) != 0).into()));
        let starts_well = !matches!(text.first(), Some(0x80..0xC0));
        starts_well && simd.high_bits(simd.or(flaws, at_least(simd, highest, 0xF0))) == 0
    }
}

/// Sets the top bit of each byte that is at least `bound`, which is not ASCII.
#[inline(always)]
fn at_least<S: Simd>(simd: S, vector: S::Vector, bound: u8) -> S::Vector {
    simd.saturating_sub(vector, simd.splat(bound - 0x80))
}

#[cold]
#[inline(never)]
fn with_neighbours(text: &[u8], at: usize) -> [u8; WIDTH + 2] {
    let (mut padded, rest) = ([0; WIDTH + 2], &text[at..text.len().min(at + WIDTH + 1)]);
    padded[0] = at.checked_sub(1).map_or(0, |before| text[before]);
    padded[1..=rest.len()].copy_from_slice(rest);
    padded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_agrees_with_the_decoder() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["a", "plain text ", "ж", "é", "語", "ก", "🦀"];
        let flaws: [&[u8]; 11] = [
            b"\xC0",
            b"\xF0\x9F\xA6",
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
            text.splice(place..place, flaws.get(random.usize(..14)).copied().unwrap_or_default().iter().copied());
            for isa in Isa::available() {
                let mut squeezed = Squeezed::default();
                assert_eq!(squeezed.read(isa, &text) == 0, text.is_ascii());
                let found = squeezed.bytes().iter().enumerate().map(|(index, &byte)| (squeezed.offset(index), byte));
                assert!(found.eq(crate::text::chars(&text).map(|(at, character)| (at, squeeze_char(character)))));
            }
            let (offsets, bytes): (Vec<_>, Vec<_>) =
                crate::text::chars(&text).map(|(at, one)| (at, squeeze_char(one))).unzip();
            let (middle, mut around) = (offsets.len() / 2, vec![0; offsets.len()]);
            let (before, after) = around.split_at_mut(middle);
            squeeze_around(&text, offsets.get(middle).copied().unwrap_or(0), None, before, after);
            assert_eq!(around, bytes);
        }
    }
}
