//! A vector seen as eight `f64`, none of them NaN.

use std::ops::{Add, Mul, Sub};

use super::{Simd, WIDTH};

pub const LANES: usize = WIDTH / size_of::<f64>();

#[derive(Clone, Copy)]
pub struct Floats<S: Simd>(S, S::Vector);

impl<S: Simd> Floats<S> {
    #[inline(always)]
    pub fn load(simd: S, values: &[f64; LANES]) -> Self {
        Self(simd, simd.load(bytemuck::cast_ref(values)))
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_float(value))
    }

    #[inline(always)]
    pub fn store(self) -> [f64; LANES] {
        bytemuck::cast(self.0.store(self.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_floats(self.1, other.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_floats(self.1, other.1))
    }

    /// `within` in the lanes that are at most `bound`, and `beyond` in the others.
    #[inline(always)]
    pub fn choose(self, bound: Self, within: Self, beyond: Self) -> Self {
        Self(self.0, self.0.choose_floats(self.1, bound.1, within.1, beyond.1))
    }

    #[inline(always)]
    pub fn has_negative(self) -> bool {
        self.0.high_bits(self.1) & u64::from_ne_bytes([0x80; 8]) != 0
    }
}

impl<S: Simd> Add for Floats<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0, self.0.add_floats(self.1, other.1))
    }
}

impl<S: Simd> Sub for Floats<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0, self.0.sub_floats(self.1, other.1))
    }
}

impl<S: Simd> Mul for Floats<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0, self.0.mul_floats(self.1, other.1))
    }
}
