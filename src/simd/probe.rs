//! The cheapest way to test a vector of bytes for membership of a set.

use super::{ByteSet, Isa, Simd, WIDTH, opaque};

#[derive(Clone, Copy, Debug)]
pub enum Probe {
    Byte(u8),
    /// All bytes that differ from `value` only in the `ignored` bits, such as a letter in both cases.
    Masked {
        ignored: u8,
        value: u8,
    },
    Range {
        first: u8,
        span: u8,
    },
    /// ASCII bytes whose low nibbles all differ, each stored under its nibble.
    Nibbles([u8; 16]),
    /// Any set: for each low nibble, a bit for each high nibble, in two halves.
    Any([[u8; 16]; 2]),
}

/// Runs `$body` with `$operands!(vector)` giving two vectors that are equal just where a byte is a member.
macro_rules! with_operands {
    ($probe:expr, $simd:ident, $operands:ident, $body:block) => {
        match $probe {
            &Probe::Byte(byte) => {
                let byte = $simd.splat(byte);
                macro_rules! $operands {
                    ($text:expr) => {
                        ($text, byte)
                    };
                }
                $body
            }
            &Probe::Masked { ignored, value } => {
                let (ignored, value) = ($simd.splat(ignored), $simd.splat(value));
                macro_rules! $operands {
                    ($text:expr) => {
                        ($simd.or($text, ignored), value)
                    };
                }
                $body
            }
            &Probe::Range { first, span } => {
                let (first, span) = ($simd.splat(first), $simd.splat(span));
                macro_rules! $operands {
                    ($text:expr) => {{
                        let distance = $simd.wrapping_sub($text, first);
                        ($simd.min(distance, span), distance)
                    }};
                }
                $body
            }
            Probe::Nibbles(members) => {
                let members = $simd.table(members);
                macro_rules! $operands {
                    ($text:expr) => {
                        ($simd.shuffle(members, $text), $text)
                    };
                }
                $body
            }
            Probe::Any([low, high]) => {
                let (low, high, top) = ($simd.table(low), $simd.table(high), $simd.splat(0x80));
                let bits = $simd.table(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
                macro_rules! $operands {
                    ($text:expr) => {{
                        let row = $simd.or($simd.shuffle(low, $text), $simd.shuffle(high, $simd.xor($text, top)));
                        let bit = $simd.shuffle(bits, $simd.high_nibbles($text));
                        ($simd.and(row, bit), bit)
                    }};
                }
                $body
            }
        }
    };
}

impl Probe {
    pub fn new(set: &ByteSet) -> Self {
        if let Some(byte) = set.only() {
            return Self::Byte(byte);
        }
        if let (Some(first), Some(last)) = (set.iter().next(), set.iter().last()) {
            let (ignored, value) = set.cover();
            if 1 << ignored.count_ones() == set.len() {
                return Self::Masked { ignored, value };
            }
            if usize::from(last - first) + 1 == set.len() {
                return Self::Range { first, span: last - first };
            }
            if set.len() == 255 {
                // A range may wrap around.
                let missing = (0..=255).find(|&byte| !set.contains(byte)).unwrap_or(0);
                return Self::Range { first: missing.wrapping_add(1), span: 254 };
            }
            if last.is_ascii() && set.iter().map(|byte| byte & 15).collect::<ByteSet>().len() == set.len() {
                let mut members = [0x80; 16];
                set.iter().for_each(|byte| members[usize::from(byte & 15)] = byte);
                return Self::Nibbles(members);
            }
        }
        let mut halves = [[0; 16]; 2];
        set.iter().for_each(|byte| halves[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7));
        Self::Any(halves)
    }

    /// The time that a test takes, where testing for one byte with AVX-512 takes 1.
    pub fn cost(&self, isa: Isa) -> f64 {
        let shuffle = if isa.has_shuffle() { 1.0 } else { 14.0 };
        let operations = match self {
            Self::Byte(_) => 1.0,
            Self::Masked { .. } => 1.15,
            Self::Range { .. } => 1.35,
            Self::Nibbles(_) => 0.3 + shuffle,
            Self::Any(_) => 3.0 * shuffle,
        };
        operations * (0.4 + 0.6 * isa.registers() as f64)
    }

    /// Adds one to the count of each byte of `text` that is a member.
    #[inline(always)]
    pub fn count<S: Simd, const N: usize>(&self, simd: S, text: &[[u8; WIDTH]; N], counts: &mut [S::Vector; N]) {
        with_operands!(self, simd, operands, {
            for index in 0..N {
                let vector = simd.load(&text[index]);
                let (a, b) = operands!(vector);
                counts[index] = simd.count_equal(counts[index], a, b);
            }
        });
    }

    /// A bit for each byte that is a member.
    #[inline(always)]
    pub fn bits<S: Simd>(&self, simd: S, text: &[u8; WIDTH]) -> u64 {
        let vector = simd.load(text);
        with_operands!(self, simd, operands, {
            let (a, b) = operands!(vector);
            opaque(simd.equal_bits(a, b))
        })
    }

    /// Tests groups of vectors that have been through [`Simd::arrange`].
    #[inline(always)]
    pub fn bitmap<S: Simd>(&self, simd: S, groups: &[[[u8; WIDTH]; 8]], words: &mut [[u64; 8]]) {
        with_operands!(self, simd, operands, {
            for (group, words) in groups.iter().zip(words) {
                let mut pairs = [(simd.splat(0), simd.splat(0)); 8];
                for index in 0..8 {
                    let vector = simd.load(&group[index]);
                    pairs[index] = operands!(vector);
                }
                *words = simd.equal_words(pairs);
            }
        });
    }
}
