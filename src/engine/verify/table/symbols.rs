//! The symbols of a block, and what each costs against a class.

use super::row::{DEAD, Prices, UNIT, read};
use crate::pattern::Class;
use crate::simd::{Floats, LANES, Simd};

/// A class with more ranges than this among a block's symbols is asked about each symbol.
const MOST_RANGES: usize = 12;

/// What a symbol costs at a distance from its class. All three are in units of cost.
#[derive(Clone, Copy)]
pub struct Pricing {
    pub delta: f64,
    /// Within δ, the distance is the price, up to this.
    pub cap: f64,
    pub wrong: f64,
}

#[derive(Default)]
pub struct Codes {
    /// Code points in units of cost, with padding on each side.
    values: Vec<f64>,
    highest: u32,
    /// Those of the class in hand.
    ranges: Vec<(f64, f64)>,
}

impl Codes {
    /// Gives the vectors that hold all the block's positions.
    #[inline]
    pub fn read(&mut self, codes: impl ExactSizeIterator<Item = u32> + Clone) -> usize {
        let vectors = codes.len() / LANES + 1;
        self.highest = codes.clone().max().unwrap_or(0);
        self.values.clear();
        self.values.extend([0.0; LANES]);
        self.values.extend(codes.map(|code| f64::from(code as i32) * UNIT));
        self.values.extend([0.0; 2 * LANES]);
        vectors
    }

    #[inline(always)]
    pub fn against<'a>(&'a mut self, class: &'a Class, pricing: Pricing) -> Test<'a> {
        let highest = f64::from(self.highest) * UNIT + pricing.delta;
        let scaled = |end: char| f64::from(u32::from(end)) * UNIT;
        let ranges = class.ranges().take(MOST_RANGES + 1).map(|(first, last)| (scaled(first), scaled(last)));
        self.ranges.clear();
        self.ranges.extend(ranges.take_while(|range| range.0 <= highest));
        let ranges = Some(&self.ranges[..]).filter(|ranges| ranges.len() <= MOST_RANGES);
        Test { class, ranges, codes: &self.values, pricing, back: 1, surcharge: 0.0 }
    }
}

/// Prices each position by the symbol `back` places before it.
#[derive(Clone, Copy)]
pub struct Test<'a> {
    class: &'a Class,
    ranges: Option<&'a [(f64, f64)]>,
    codes: &'a [f64],
    pricing: Pricing,
    back: isize,
    surcharge: f64,
}

impl Test<'_> {
    #[inline(always)]
    pub fn at(self, back: isize) -> Self {
        Self { back, ..self }
    }

    /// The same for half of a swap, which cannot be wrong as well.
    #[inline(always)]
    pub fn swapped(self, surcharge: f64) -> Self {
        Self { pricing: Pricing { wrong: DEAD, ..self.pricing }, surcharge, ..self }
    }
}

impl Prices for Test<'_> {
    #[inline(always)]
    fn of<S: Simd>(self, simd: S, vector: usize) -> Floats<S> {
        let (codes, Pricing { delta, cap, wrong }) = (read(simd, self.codes, vector, self.back as usize), self.pricing);
        let mut distance = Floats::splat(simd, DEAD);
        match self.ranges {
            Some(ranges) => {
                for &(first, last) in ranges {
                    distance =
                        distance.min((Floats::splat(simd, first) - codes).max(codes - Floats::splat(simd, last)));
                }
            }
            None => distance = Floats::load(simd, &distances(self.class, codes.store(), delta > 0.0)),
        }
        let near = distance.min(Floats::splat(simd, cap)).max(Floats::splat(simd, self.surcharge));
        distance.choose(Floats::splat(simd, delta), near, Floats::splat(simd, wrong))
    }
}

#[inline(never)]
fn distances(class: &Class, codes: [f64; LANES], needs_size: bool) -> [f64; LANES] {
    let distance =
        |code: u32| if needs_size { class.distance(code.into()) as u32 } else { (!class.has_code(code)).into() };
    codes.map(|code| f64::from(distance((code / UNIT) as u32)) * UNIT)
}
