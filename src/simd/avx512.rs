//! AVX-512. Requiring VBMI2 also leaves out the early CPUs that slow their clock for 512-bit code.

use std::arch::x86_64::*;

use super::{BACKWARDS, Buckets, Kernel, Simd, WIDTH, intrinsics};

#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && super::avx2::Avx2::detect().is_some();
        present.then_some(Self(()))
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
        fn enabled<K: Kernel>(simd: Avx512, kernel: K) -> K::Output {
            kernel.run(simd)
        }
        // SAFETY: `self` comes only from `detect`, which found these features.
        unsafe { enabled(self, kernel) }
    }
}

macro_rules! as_floats {
    ($operation:ident, $($vector:expr),*) => {
        _mm512_castpd_si512($operation($(_mm512_castsi512_pd($vector)),*))
    };
}

impl Simd for Avx512 {
    type Vector = __m512i;
    const REGISTERS: usize = 1;

    intrinsics! {
        fn load(bytes: &[u8; WIDTH]) -> __m512i { _mm512_loadu_si512(bytes.as_ptr().cast()) }
        fn store(vector: __m512i) -> [u8; WIDTH] { std::mem::transmute::<__m512i, [u8; WIDTH]>(vector) }
        fn splat(byte: u8) -> __m512i { _mm512_set1_epi8(byte as i8) }
        fn table(entries: &[u8; 16]) -> __m512i { _mm512_broadcast_i32x4(_mm_loadu_si128(entries.as_ptr().cast())) }
        fn and(a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn or(a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn xor(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn wrapping_sub(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi8(a, b) }
        fn saturating_sub(a: __m512i, b: __m512i) -> __m512i { _mm512_subs_epu8(a, b) }
        fn max(a: __m512i, b: __m512i) -> __m512i { _mm512_max_epu8(a, b) }
        fn min(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu8(a, b) }
        fn count_equal(counts: __m512i, a: __m512i, b: __m512i) -> __m512i {
            // Three operations on vectors have more ports to run on than two on a mask.
            _mm512_add_epi8(counts, _mm512_subs_epu8(_mm512_set1_epi8(1), _mm512_xor_si512(a, b)))
        }
        fn equal_bits(a: __m512i, b: __m512i) -> u64 { _mm512_cmpeq_epi8_mask(a, b) }
        fn high_bits(vector: __m512i) -> u64 { _mm512_movepi8_mask(vector) }
        fn shuffle(table: __m512i, indices: __m512i) -> __m512i { _mm512_shuffle_epi8(table, indices) }
        fn reverse(vector: __m512i) -> __m512i {
            let order = _mm512_broadcast_i32x4(_mm_loadu_si128(BACKWARDS.as_ptr().cast()));
            _mm512_shuffle_epi8(_mm512_shuffle_i64x2::<0b00_01_10_11>(vector, vector), order)
        }
        fn high_nibbles(vector: __m512i) -> __m512i {
            _mm512_and_si512(_mm512_srli_epi16::<4>(vector), _mm512_set1_epi8(15))
        }
        fn shift_words(vector: __m512i, by: u32) -> __m512i { _mm512_sllv_epi64(vector, _mm512_set1_epi64(by.into())) }
        fn add_words(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
        fn look_up(buckets: &Buckets, vector: __m512i) -> __m512i {
            let [low, high] = &buckets.by_seven_bits;
            _mm512_permutex2var_epi8(_mm512_loadu_si512(low.as_ptr().cast()), vector, _mm512_loadu_si512(high.as_ptr().cast()))
        }
        fn splat_float(value: f64) -> __m512i { _mm512_castpd_si512(_mm512_set1_pd(value)) }
        fn add_floats(a: __m512i, b: __m512i) -> __m512i { as_floats!(_mm512_add_pd, a, b) }
        fn sub_floats(a: __m512i, b: __m512i) -> __m512i { as_floats!(_mm512_sub_pd, a, b) }
        fn mul_floats(a: __m512i, b: __m512i) -> __m512i { as_floats!(_mm512_mul_pd, a, b) }
        fn min_floats(a: __m512i, b: __m512i) -> __m512i { as_floats!(_mm512_min_pd, a, b) }
        fn max_floats(a: __m512i, b: __m512i) -> __m512i { as_floats!(_mm512_max_pd, a, b) }
        fn choose_floats(a: __m512i, bound: __m512i, within: __m512i, beyond: __m512i) -> __m512i {
            let is_within = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(_mm512_castsi512_pd(a), _mm512_castsi512_pd(bound));
            _mm512_mask_blend_epi64(is_within, beyond, within)
        }
        fn compress(vector: __m512i, keep: u64, out: &mut [u8; WIDTH]) {
            _mm512_storeu_si512(out.as_mut_ptr().cast(), _mm512_maskz_compress_epi8(keep, vector));
        }
    }
}
