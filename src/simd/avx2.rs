//! AVX2, two registers to a vector.

use std::arch::x86_64::*;

use super::{BACKWARDS, Kernel, SLIDE, Simd, WIDTH, intrinsics};

type Pair = [__m256i; 2];

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<K: Kernel>(simd: Avx2, kernel: K) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: `self` comes only from `detect`, which found these features.
        unsafe { enabled(self, kernel) }
    }
}

/// The shuffle that interleaves two runs of eight bytes.
const INTERLEAVED: [u8; 16] = [0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15];

/// For each choice among the first eight bytes, and among the next, the shuffle that gathers them.
static GATHER: [[[u8; 8]; 256]; 2] = {
    let mut table = [[[0; 8]; 256]; 2];
    let mut choice = 0;
    while choice < 256 {
        let (mut left, mut kept) = (choice, 0);
        while left != 0 {
            table[0][choice][kept] = left.trailing_zeros() as u8;
            table[1][choice][kept] = left.trailing_zeros() as u8 + 8;
            left &= left - 1;
            kept += 1;
        }
        choice += 1;
    }
    table
};

macro_rules! both {
    ($operation:ident, $a:expr, $b:expr) => {
        [$operation($a[0], $b[0]), $operation($a[1], $b[1])]
    };
}

macro_rules! as_floats {
    ($operation:expr, $($pair:expr),*) => {
        [
            _mm256_castpd_si256($operation($(_mm256_castsi256_pd($pair[0])),*)),
            _mm256_castpd_si256($operation($(_mm256_castsi256_pd($pair[1])),*)),
        ]
    };
}

macro_rules! high_bits {
    ($pair:expr) => {
        u64::from(_mm256_movemask_epi8($pair[0]) as u32) | u64::from(_mm256_movemask_epi8($pair[1]) as u32) << 32
    };
}

impl Simd for Avx2 {
    type Vector = Pair;
    const REGISTERS: usize = 2;

    intrinsics! {
        fn load(bytes: &[u8; WIDTH]) -> Pair {
            [_mm256_loadu_si256(bytes.as_ptr().cast()), _mm256_loadu_si256(bytes[32..].as_ptr().cast())]
        }
        fn store(vector: Pair) -> [u8; WIDTH] { std::mem::transmute::<Pair, [u8; WIDTH]>(vector) }
        fn splat(byte: u8) -> Pair { [_mm256_set1_epi8(byte as i8); 2] }
        fn table(entries: &[u8; 16]) -> Pair { [_mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())); 2] }
        fn and(a: Pair, b: Pair) -> Pair { both!(_mm256_and_si256, a, b) }
        fn or(a: Pair, b: Pair) -> Pair { both!(_mm256_or_si256, a, b) }
        fn xor(a: Pair, b: Pair) -> Pair { both!(_mm256_xor_si256, a, b) }
        fn wrapping_sub(a: Pair, b: Pair) -> Pair { both!(_mm256_sub_epi8, a, b) }
        fn saturating_sub(a: Pair, b: Pair) -> Pair { both!(_mm256_subs_epu8, a, b) }
        fn max(a: Pair, b: Pair) -> Pair { both!(_mm256_max_epu8, a, b) }
        fn min(a: Pair, b: Pair) -> Pair { both!(_mm256_min_epu8, a, b) }
        fn count_equal(counts: Pair, a: Pair, b: Pair) -> Pair {
            let minus_ones = both!(_mm256_cmpeq_epi8, a, b);
            both!(_mm256_sub_epi8, counts, minus_ones)
        }
        fn equal_bits(a: Pair, b: Pair) -> u64 {
            let equal = both!(_mm256_cmpeq_epi8, a, b);
            high_bits!(equal)
        }
        // Vector `n` gets byte `n` of every eight. Its bits can then be gathered in place, which costs half as much as
        // moving each mask out of the vector registers.
        fn arrange(vectors: [Pair; 8]) -> [Pair; 8] {
            let (order, mut arranged) = (_mm256_broadcastsi128_si256(_mm_loadu_si128(INTERLEAVED.as_ptr().cast())), vectors);
            for (half, four) in vectors.as_chunks::<4>().0.iter().enumerate() {
                let (four, mut rows) = (four.as_flattened(), [order; 8]);
                for index in 0..4 {
                    rows[2 * index] = _mm256_shuffle_epi8(_mm256_permute2x128_si256::<0x20>(four[index], four[index + 4]), order);
                    rows[2 * index + 1] = _mm256_shuffle_epi8(_mm256_permute2x128_si256::<0x31>(four[index], four[index + 4]), order);
                }
                for _ in 0..3 {
                    let last = rows;
                    for index in 0..4 {
                        rows[2 * index] = _mm256_unpacklo_epi16(last[index], last[index + 4]);
                        rows[2 * index + 1] = _mm256_unpackhi_epi16(last[index], last[index + 4]);
                    }
                }
                for index in 0..8 {
                    arranged[index][half] = rows[index];
                }
            }
            arranged
        }
        fn equal_words(pairs: [(Pair, Pair); 8]) -> [u64; 8] {
            let mut bits = [_mm256_setzero_si256(); 2];
            for (a, b) in pairs {
                // An average moves the bits down by one, and takes in the top bit of the mask.
                let equal = both!(_mm256_cmpeq_epi8, a, b);
                bits = both!(_mm256_avg_epu8, bits, equal);
            }
            std::mem::transmute::<Pair, [u64; 8]>(bits)
        }
        fn high_bits(vector: Pair) -> u64 { high_bits!(vector) }
        fn shuffle(table: Pair, indices: Pair) -> Pair { both!(_mm256_shuffle_epi8, table, indices) }
        fn reverse(vector: Pair) -> Pair {
            let order = [_mm256_broadcastsi128_si256(_mm_loadu_si128(BACKWARDS.as_ptr().cast())); 2];
            let swapped = [_mm256_permute4x64_epi64::<0b01_00_11_10>(vector[1]), _mm256_permute4x64_epi64::<0b01_00_11_10>(vector[0])];
            both!(_mm256_shuffle_epi8, swapped, order)
        }
        fn slide(vector: Pair, next: Pair) -> Pair {
            let later = [_mm256_permute2x128_si256::<0x21>(vector[0], vector[1]), _mm256_permute2x128_si256::<0x21>(vector[1], next[0])];
            [_mm256_alignr_epi8::<{ SLIDE as i32 }>(later[0], vector[0]), _mm256_alignr_epi8::<{ SLIDE as i32 }>(later[1], vector[1])]
        }
        fn high_nibbles(vector: Pair) -> Pair {
            let shifted = [_mm256_srli_epi16::<4>(vector[0]), _mm256_srli_epi16::<4>(vector[1])];
            let nibble = [_mm256_set1_epi8(15); 2];
            both!(_mm256_and_si256, shifted, nibble)
        }
        fn shift_words(vector: Pair, by: u32) -> Pair {
            let count = [_mm256_set1_epi64x(by.into()); 2];
            both!(_mm256_sllv_epi64, vector, count)
        }
        fn add_words(a: Pair, b: Pair) -> Pair { both!(_mm256_add_epi64, a, b) }
        fn splat_float(value: f64) -> Pair { [_mm256_castpd_si256(_mm256_set1_pd(value)); 2] }
        fn add_floats(a: Pair, b: Pair) -> Pair { as_floats!(_mm256_add_pd, a, b) }
        fn sub_floats(a: Pair, b: Pair) -> Pair { as_floats!(_mm256_sub_pd, a, b) }
        fn mul_floats(a: Pair, b: Pair) -> Pair { as_floats!(_mm256_mul_pd, a, b) }
        fn min_floats(a: Pair, b: Pair) -> Pair { as_floats!(_mm256_min_pd, a, b) }
        fn max_floats(a: Pair, b: Pair) -> Pair { as_floats!(_mm256_max_pd, a, b) }
        fn choose_floats(a: Pair, bound: Pair, within: Pair, beyond: Pair) -> Pair {
            let is_within = as_floats!(_mm256_cmp_pd::<_CMP_LE_OQ>, a, bound);
            as_floats!(_mm256_blendv_pd, beyond, within, is_within)
        }
        fn compress(vector: Pair, keep: u64, out: &mut [u8; WIDTH]) {
            let (choices, mut length) = (keep.to_le_bytes(), 0);
            for (sixteen, &[low, high]) in std::mem::transmute::<Pair, [__m128i; 4]>(vector).into_iter().zip(choices.as_chunks().0) {
                let order = _mm_castsi128_pd(_mm_loadl_epi64(GATHER[0][usize::from(low)].as_ptr().cast()));
                let order = _mm_unpacklo_pd(order, _mm_set_sd(f64::from_le_bytes(GATHER[1][usize::from(high)])));
                let gathered = _mm_shuffle_epi8(sixteen, _mm_castpd_si128(order));
                for (choice, eight) in [(low, gathered), (high, _mm_unpackhi_epi64(gathered, gathered))] {
                    _mm_storel_epi64(out[length..length + 8].as_mut_ptr().cast(), eight);
                    length += choice.count_ones() as usize;
                }
            }
        }
    }
}
