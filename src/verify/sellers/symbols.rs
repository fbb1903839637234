//! The symbols of a block, and what each costs against a class.

use std::ops::Range;

use super::row::{DEAD, UNIT, shifted};
use crate::pattern::Class;
use crate::simd::{Floats, LANES, Simd};

/// Rows look back no further than this.
const PADDING: usize = LANES;

/// A class with more ranges than this among a block's symbols is asked about each symbol.
const MOST_RANGES: usize = 12;

/// What a symbol costs at a distance from its class. All is in units of cost.
#[derive(Clone, Copy)]
pub struct Pricing {
    pub delta: f64,
    /// Within δ, the price is the distance, but at least `right` and otherwise at most `cap`.
    pub right: f64,
    pub cap: f64,
    pub wrong: f64,
}

#[derive(Default)]
pub struct Codes {
    /// Code points in units of cost, with padding on each side.
    values: Vec<f64>,
    highest: u32,
    prices: Vec<[f64; LANES]>,
}

impl Codes {
    /// Gives the vectors that hold all the block's positions.
    #[inline]
    pub fn read(&mut self, codes: impl ExactSizeIterator<Item = u32> + Clone) -> usize {
        let vectors = codes.len() / LANES + 1;
        self.highest = codes.clone().max().unwrap_or(0);
        self.values.resize(PADDING, 0.0);
        self.values.extend(codes.map(|code| f64::from(code as i32) * UNIT));
        self.values.extend([0.0; 2 * LANES]);
        self.prices.resize(self.prices.len().max(vectors), [0.0; LANES]);
        vectors
    }

    /// For each position of these vectors, the price of the symbol `back` places before it.
    #[inline(always)]
    pub fn prices<S: Simd>(
        &mut self,
        simd: S,
        class: &Class,
        pricing: Pricing,
        vectors: Range<usize>,
        back: isize,
    ) -> &[[f64; LANES]] {
        let (codes, prices) =
            (shifted(&self.values, PADDING, vectors.start, back as usize), &mut self.prices[..vectors.len()]);
        let (right, wrong) = (Floats::splat(simd, pricing.right), Floats::splat(simd, pricing.wrong));
        let scaled = |character: char| f64::from(u32::from(character)) * UNIT;
        if let (&Class::Char(character), 0.0) = (class, pricing.delta) {
            let wanted = Floats::splat(simd, scaled(character));
            for (price, codes) in prices.iter_mut().zip(codes) {
                let codes = Floats::load(simd, codes);
                *price = codes.max(wanted).choose(codes.min(wanted), right, wrong).store();
            }
            return prices;
        }
        if *class == Class::Any {
            prices.fill([pricing.right; LANES]);
            return prices;
        }
        let highest = f64::from(self.highest) * UNIT + pricing.delta;
        let ranges =
            || class.ranges().map(|(first, last)| (scaled(first), scaled(last))).take_while(|range| range.0 <= highest);
        prices.fill([DEAD; LANES]);
        if ranges().nth(MOST_RANGES).is_some() {
            prices
                .iter_mut()
                .zip(codes)
                .for_each(|(price, codes)| *price = distances(class, *codes, pricing.delta > 0.0));
        } else {
            for (first, last) in ranges() {
                let (first, last) = (Floats::splat(simd, first), Floats::splat(simd, last));
                for (distance, codes) in prices.iter_mut().zip(codes) {
                    let codes = Floats::load(simd, codes);
                    *distance = Floats::load(simd, distance).min((first - codes).max(codes - last)).store();
                }
            }
        }
        let (delta, cap) = (Floats::splat(simd, pricing.delta), Floats::splat(simd, pricing.cap));
        for price in &mut *prices {
            let distance = Floats::load(simd, price);
            *price = distance.choose(delta, distance.min(cap).max(right), wrong).store();
        }
        prices
    }
}

#[inline(never)]
fn distances(class: &Class, codes: [f64; LANES], needs_size: bool) -> [f64; LANES] {
    let distance =
        |code: u32| if needs_size { class.distance(code.into()) as u32 } else { (!class.has_code(code)).into() };
    codes.map(|code| f64::from(distance((code / UNIT) as u32)) * UNIT)
}
