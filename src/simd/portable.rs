//! The path for every CPU: `wide` turns it into SSE2, NEON or plain integer code.

use bytemuck::cast;
use wide::{f64x2, u8x16, u16x8, u64x2};

use super::{Kernel, Simd, WIDTH};

type Quad = [u8x16; 4];

#[derive(Clone, Copy)]
pub struct Portable;

#[inline(never)]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run(Portable)
}

#[inline(always)]
fn zip(a: Quad, b: Quad, operation: impl Fn(u8x16, u8x16) -> u8x16) -> Quad {
    [operation(a[0], b[0]), operation(a[1], b[1]), operation(a[2], b[2]), operation(a[3], b[3])]
}

#[inline(always)]
fn zip_floats(a: Quad, b: Quad, operation: impl Fn(f64x2, f64x2) -> f64x2) -> Quad {
    zip(a, b, |a, b| cast(operation(cast(a), cast(b))))
}

impl Simd for Portable {
    type Vector = Quad;
    const REGISTERS: usize = 4;

    #[inline(always)]
    fn load(self, bytes: &[u8; WIDTH]) -> Quad {
        cast(*bytes)
    }

    #[inline(always)]
    fn store(self, vector: Quad) -> [u8; WIDTH] {
        cast(vector)
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Quad {
        [u8x16::splat(byte); 4]
    }

    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> Quad {
        [u8x16::from(*entries); 4]
    }

    #[inline(always)]
    fn and(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn xor(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, |a, b| a ^ b)
    }

    #[inline(always)]
    fn wrapping_sub(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, |a, b| a - b)
    }

    #[inline(always)]
    fn saturating_sub(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, u8x16::saturating_sub)
    }

    #[inline(always)]
    fn max(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, u8x16::max)
    }

    #[inline(always)]
    fn min(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, u8x16::min)
    }

    #[inline(always)]
    fn count_equal(self, counts: Quad, a: Quad, b: Quad) -> Quad {
        self.wrapping_sub(counts, zip(a, b, |a, b| a.simd_eq(b)))
    }

    #[inline(always)]
    fn equal_bits(self, a: Quad, b: Quad) -> u64 {
        self.high_bits(zip(a, b, |a, b| a.simd_eq(b)))
    }

    #[inline(always)]
    fn high_bits(self, vector: Quad) -> u64 {
        vector.iter().rev().fold(0, |bits, part| bits << 16 | u64::from(part.to_bitmask()))
    }

    // Without an instruction for it, this is 64 look-ups, and a copy in each kernel would double the build's time.
    #[cfg_attr(any(target_arch = "aarch64", target_feature = "ssse3"), inline(always))]
    #[cfg_attr(not(any(target_arch = "aarch64", target_feature = "ssse3")), inline(never))]
    fn shuffle(self, table: Quad, indices: Quad) -> Quad {
        zip(table, indices, |table, indices| table.shuffle_zeroing(indices & u8x16::splat(0x8F)))
    }

    #[inline(always)]
    fn reverse(self, vector: Quad) -> Quad {
        let words: [u64; 8] = cast(vector);
        cast::<[u64; 8], Quad>(std::array::from_fn(|index| words[7 - index].swap_bytes()))
    }

    #[inline(always)]
    fn high_nibbles(self, vector: Quad) -> Quad {
        zip(vector, self.splat(15), |part, nibble| cast::<u16x8, u8x16>(cast::<u8x16, u16x8>(part) >> 4) & nibble)
    }

    #[inline(always)]
    fn shift_words(self, vector: Quad, by: u32) -> Quad {
        zip(vector, vector, |part, _| cast(cast::<u8x16, u64x2>(part) << by))
    }

    #[inline(always)]
    fn add_words(self, a: Quad, b: Quad) -> Quad {
        zip(a, b, |a, b| cast(cast::<u8x16, u64x2>(a) + cast::<u8x16, u64x2>(b)))
    }

    #[inline(always)]
    fn splat_float(self, value: f64) -> Quad {
        [cast(f64x2::splat(value)); 4]
    }

    #[inline(always)]
    fn add_floats(self, a: Quad, b: Quad) -> Quad {
        zip_floats(a, b, |a, b| a + b)
    }

    #[inline(always)]
    fn sub_floats(self, a: Quad, b: Quad) -> Quad {
        zip_floats(a, b, |a, b| a - b)
    }

    #[inline(always)]
    fn mul_floats(self, a: Quad, b: Quad) -> Quad {
        zip_floats(a, b, |a, b| a * b)
    }

    #[inline(always)]
    fn min_floats(self, a: Quad, b: Quad) -> Quad {
        zip_floats(a, b, f64x2::fast_min)
    }

    #[inline(always)]
    fn max_floats(self, a: Quad, b: Quad) -> Quad {
        zip_floats(a, b, f64x2::fast_max)
    }

    #[inline(always)]
    fn choose_floats(self, a: Quad, bound: Quad, within: Quad, beyond: Quad) -> Quad {
        self.xor(beyond, self.and(self.xor(within, beyond), zip_floats(a, bound, |a, bound| a.simd_le(bound))))
    }

    #[inline(always)]
    fn compress(self, vector: Quad, keep: u64, out: &mut [u8; WIDTH]) {
        let mut length = 0;
        for (index, byte) in self.store(vector).into_iter().enumerate() {
            out[length % WIDTH] = byte;
            length += (keep >> index & 1) as usize;
        }
    }
}
