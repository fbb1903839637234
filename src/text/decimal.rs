//! Exact decimal numbers, and their forms as integers that engines can compare.

use std::fmt;

/// A number as an integer: fixed-point, a key that only keeps order, or its digits and exponent packed.
pub type Value = i128;

/// Stands for a token that is no number. It is further from every value than any tolerance reaches.
pub const NOT_A_NUMBER: Value = -(1 << 126);

/// Every fixed-point value lies nearer to zero than this.
pub const LARGEST: Value = POWERS[37];

/// Digits beyond these only tell that a number lies just above its leading digits.
const SIGNIFICANT_DIGITS: u32 = 32;

const LARGEST_EXPONENT: i32 = 9999;

/// The bits of a packed number that hold its exponent.
const EXPONENT_BITS: u32 = 16;

const POWERS: [i128; 39] = {
    let (mut powers, mut index) = ([1; 39], 1);
    while index < powers.len() {
        powers[index] = powers[index - 1] * 10;
        index += 1;
    }
    powers
};

/// `digits` times ten to the `exponent`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: i128,
    exponent: i32,
}

/// The bytes may be those of a mapped file, of which no `str` may be made.
fn parse_exponent(token: &[u8]) -> Option<i32> {
    let (sign, digits) = match token {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, token),
    };
    let push =
        |value: i32, &byte: &u8| value.checked_mul(10)?.checked_add(sign * char::from(byte).to_digit(10)? as i32);
    if digits.is_empty() { None } else { digits.iter().try_fold(0, push) }
}

impl Decimal {
    /// Reads a sign, digits around an optional `point`, and an optional exponent.
    #[inline]
    pub fn parse(token: &[u8], point: u8) -> Option<Self> {
        match Self::parse_short(token, point) {
            Some((number, length)) if length == token.len() => Some(number),
            _ => Self::parse_any(token, point),
        }
    }

    /// Reads a leading number of up to 18 digits without an exponent, and tells its length.
    #[inline(always)]
    pub fn parse_short(text: &[u8], point: u8) -> Option<(Self, usize)> {
        let negative = text.first() == Some(&b'-');
        let (mut digits, mut at) = (0_i64, usize::from(negative));
        let mut read_digits = |at: &mut usize| {
            let start = *at;
            while let Some(digit @ 0..10) = text.get(*at).map(|byte| byte.wrapping_sub(b'0')) {
                digits = digits.wrapping_mul(10).wrapping_add(digit.into());
                *at += 1;
            }
            *at - start
        };
        let (whole, mut decimals) = (read_digits(&mut at), 0);
        if text.get(at) == Some(&point) {
            at += 1;
            decimals = read_digits(&mut at);
        }
        (1..=18).contains(&(whole + decimals)).then(|| {
            (Self { digits: (if negative { -digits } else { digits }).into(), exponent: -(decimals as i32) }, at)
        })
    }

    /// Reads a whole number of up to eight bytes without an exponent: the first `length` of `bytes`.
    #[inline(always)]
    pub fn parse_word(bytes: [u8; 8], length: usize, point: u8) -> Option<Self> {
        const EACH: u64 = u64::from_ne_bytes([1; 8]);
        let sign = usize::from(bytes[0] == b'-');
        let length = Some(length.wrapping_sub(sign)).filter(|length| (1..=8 - sign).contains(length))?;
        // One digit a byte, with the last in the top byte.
        let mut word = (u64::from_le_bytes(bytes) ^ (EACH * 0x30)) >> (8 * sign) << (64 - 8 * length);
        let (others, mut decimals) = ((word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80), 0);
        if others != 0 {
            let place = others.trailing_zeros() - 7;
            if others & (others - 1) != 0 || (word >> place) as u8 != point ^ 0x30 || length == 1 {
                return None;
            }
            (word, decimals) = (word & !0xFF << place | (word & !(!0 << place)) << 8, 7 - place as i32 / 8);
        }
        let pairs = word.wrapping_mul(10 << 8 | 1) >> 8 & 0x00FF_00FF_00FF_00FF;
        let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_FFFF_0000_FFFF;
        let digits = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64;
        Some(Self { digits: (if sign == 1 { -digits } else { digits }).into(), exponent: -decimals })
    }

    fn parse_any(token: &[u8], point: u8) -> Option<Self> {
        let (sign, token) = match token {
            [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (-1, rest),
            [b'+', rest @ ..] => (1, rest),
            _ => (1, token),
        };
        let (body, mut exponent) = match token.iter().position(|byte| matches!(byte, b'e' | b'E')) {
            Some(at) => (&token[..at], parse_exponent(&token[at + 1..])?.into()),
            None => (token, 0),
        };
        let (mut digits, mut seen_digit, mut seen_point, mut inexact) = (0, false, false, false);
        for &byte in body {
            if byte == point && !seen_point {
                seen_point = true;
                continue;
            }
            let digit = char::from(byte).to_digit(10)?;
            seen_digit = true;
            exponent -= i64::from(seen_point);
            if digits < POWERS[SIGNIFICANT_DIGITS as usize - 1] {
                digits = digits * 10 + i128::from(digit);
            } else {
                exponent += 1;
                inexact |= digit != 0;
            }
        }
        if inexact {
            (digits, exponent) = (digits * 10 + 1, exponent - 1);
        }
        let exponent = i32::try_from(exponent).ok().filter(|exponent| exponent.abs() <= LARGEST_EXPONENT)?;
        seen_digit.then_some(Self { digits: sign * digits, exponent })
    }

    pub fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The least `n` such that the number is smaller in size than ten to the `n`. Zero has none.
    pub fn magnitude(self) -> Option<i32> {
        Some(self.digits.abs().checked_ilog10()? as i32 + 1 + self.exponent)
    }

    /// The decimal places that it takes to write the number. Zero has none.
    pub fn places(self) -> Option<i32> {
        let zeros = POWERS.iter().rposition(|power| self.digits % power == 0)?;
        (self.digits != 0).then_some(-self.exponent - zeros as i32)
    }

    /// The number times ten to the `scale`. If digits are lost, the last one left is not zero, so the result
    /// still compares rightly with every multiple of ten. One that is too large counts as no number.
    #[inline(always)]
    pub fn fixed(self, scale: i32) -> Value {
        match (i64::try_from(self.digits), usize::try_from(self.exponent + scale)) {
            (Ok(digits), Ok(shift @ 0..=18)) => i128::from(digits) * i128::from(POWERS[shift] as i64),
            _ => Some(self.fixed_wide(scale)).filter(|value| value.abs() < LARGEST).unwrap_or(NOT_A_NUMBER),
        }
    }

    fn fixed_wide(self, scale: i32) -> Value {
        let shift = self.exponent + scale;
        let power = POWERS[(shift.unsigned_abs() as usize).min(POWERS.len() - 1)];
        if shift >= 0 {
            return self.digits.saturating_mul(power).clamp(-LARGEST, LARGEST);
        }
        let kept = self.digits / power;
        if self.digits % power != 0 && kept % 10 == 0 { kept + self.digits.signum() } else { kept }
    }

    /// The whole part of the number times ten to the `scale`.
    pub fn floor(self, scale: i32) -> Value {
        self.fixed_wide(scale + 1) / 10
    }

    /// An integer that orders as the numbers do, whatever their size.
    #[inline(always)]
    pub fn order_key(self) -> Value {
        let size = self.digits.unsigned_abs();
        let length = match u64::try_from(size) {
            Ok(0) => return 0,
            Ok(small) => small.ilog10(),
            Err(_) => size.ilog10(),
        };
        let magnitude = i128::from(self.exponent + length as i32 + LARGEST_EXPONENT + 1);
        let key = magnitude << 110 | (size as i128 * POWERS[(SIGNIFICANT_DIGITS - length) as usize]);
        if self.digits < 0 { -key } else { key }
    }

    /// The digits and the exponent in one value. It tells nothing of order, but loses no digit at any size.
    #[inline(always)]
    pub fn pack(self) -> Value {
        self.digits << EXPONENT_BITS | Value::from(self.exponent as u16)
    }

    #[inline(always)]
    pub fn unpack(value: Value) -> Self {
        Self { digits: value >> EXPONENT_BITS, exponent: (value as i16).into() }
    }

    /// The power of ten of the last digit that was written. Zero has none.
    #[inline(always)]
    pub fn exponent(self) -> Option<i32> {
        (self.digits != 0).then_some(self.exponent)
    }

    /// How far the number is above another, in tens to the `unit`, which is no lower than the exponent of either.
    /// Only the result is rounded, so nothing is lost if they share their leading digits.
    #[inline(always)]
    pub fn above(self, other: Self, unit: i32) -> f64 {
        match i64::try_from(self.digits - other.digits) {
            Ok(digits) if self.exponent == unit && other.exponent == unit => digits as f64,
            _ => self.above_any(other, unit),
        }
    }

    fn above_any(self, other: Self, unit: i32) -> f64 {
        let exponent = self.exponent.min(other.exponent);
        let aligned = |own: Self| own.digits.checked_mul(*POWERS.get((own.exponent - exponent) as usize)?);
        let in_units = |digits: i128, exponent: i32| {
            // The processor converts words by itself.
            i64::try_from(digits).map_or_else(|_| digits as f64, |word| word as f64)
                * 0.1_f64.powi((unit - exponent).max(0))
        };
        match aligned(self).zip(aligned(other)).and_then(|(own, other)| own.checked_sub(other)) {
            Some(digits) => in_units(digits, exponent),
            // One is so much the larger that no digits cancel.
            None => in_units(self.digits, self.exponent) - in_units(other.digits, other.exponent),
        }
    }

    pub fn from_fixed(value: Value, scale: i32) -> Self {
        Self { digits: value, exponent: -scale }
    }

    pub fn to_f64(self) -> f64 {
        self.digits as f64 * 10_f64.powi(self.exponent)
    }

    /// Writes the number without an exponent or needless zeros.
    pub fn write(self, out: &mut Vec<u8>) {
        let (mut buffer, zeros) = (itoa::Buffer::new(), |count: usize| std::iter::repeat_n(b'0', count));
        let digits = buffer.format(self.digits.unsigned_abs()).as_bytes();
        let places = if self.digits == 0 { 0 } else { self.exponent.unsigned_abs() as usize };
        out.extend((self.digits < 0).then_some(b'-'));
        if self.exponent >= 0 {
            return out.extend(digits.iter().copied().chain(zeros(places)));
        }
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if let Some(last) = fraction.iter().rposition(|&digit| digit != b'0') {
            out.extend(
                [b'.'].into_iter().chain(zeros(places - fraction.len())).chain(fraction[..=last].iter().copied()),
            );
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Padded { number: *self, places: 0 }.fmt(formatter)
    }
}

/// A number that is written with at least so many decimal places.
#[derive(Clone, Copy)]
pub struct Padded {
    pub number: Decimal,
    pub places: usize,
}

impl Padded {
    pub fn write(self, out: &mut Vec<u8>) {
        let start = out.len();
        self.number.write(out);
        if self.places > 0 {
            let point = out[start..].iter().position(|&byte| byte == b'.').map(|at| start + at);
            let end = point.unwrap_or(out.len()) + 1 + self.places;
            out.extend(point.is_none().then_some(b'.'));
            out.resize(end.max(out.len()), b'0');
        }
    }
}

impl fmt::Display for Padded {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = Vec::new();
        self.write(&mut written);
        formatter.write_str(&String::from_utf8_lossy(&written))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        Decimal::parse(text.as_bytes(), b'.').unwrap()
    }

    #[test]
    fn reads_signs_points_and_exponents() {
        for (text, shown) in [("-0.50", "-0.5"), ("+.5", "0.5"), ("5.", "5"), ("1.5E3", "1500"), ("−2e-3", "-0.002")]
        {
            assert_eq!(number(text).to_string(), shown);
        }
        for text in ["", "-", ".", "1e", "e1", "1.2.3", "NaN", "0x10", "1-2", "1e99999"] {
            assert_eq!(Decimal::parse(text.as_bytes(), b'.'), None, "{text}");
        }
    }

    #[test]
    fn the_reader_of_words_agrees_with_the_general_one() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let (bytes, length) =
                ([(); 8].map(|()| b"0011257999..-,/:\xB0\xFF"[random.usize(..18)]), random.usize(..=8));
            assert_eq!(
                Decimal::parse_word(bytes, length, b'.'),
                Decimal::parse_any(&bytes[..length], b'.'),
                "{bytes:?}"
            );
        }
    }

    #[test]
    fn lost_digits_never_make_numbers_equal() {
        assert!(number("0.4000000000000000000000000000000000000001").fixed(18) > number("0.4").fixed(18));
        assert!(number("-1e-300").fixed(18) < 0);
    }

    #[test]
    fn too_large_a_number_is_none() {
        assert_eq!(["1e19", "-1e300"].map(|text| number(text).fixed(18)), [NOT_A_NUMBER; 2]);
        assert_eq!(number("9999999999999999999").fixed(18), LARGEST - POWERS[18]);
        assert_eq!(number("1e300").floor(0), LARGEST / 10);
    }

    #[test]
    fn a_difference_keeps_the_digits_that_a_float_would_lose() {
        let above = |own: &str, other: &str, unit| Decimal::unpack(number(own).pack()).above(number(other), unit);
        assert_eq!(above("1000000000000000000000000000.03", "1000000000000000000000000000.01", -2), 2.0);
        assert_eq!(above("-99999999999999999999999999999999.5", "-99999999999999999999999999999999.5", 0), 0.0);
        assert_eq!(above("1.50", "1.5", -1), 0.0);
        assert_eq!(above("0", "3e-9000", -9000), -3.0);
        assert_eq!(above("2e9000", "1", 9000), 2.0);
    }

    #[test]
    fn keys_keep_order() {
        let rising =
            ["-1e300", "-2", "-1.5", "0", "1e-300", "2e-300", "0.99", "1", "1.0000000000000000000001", "1e300"];
        assert!(rising.map(|text| number(text).order_key()).is_sorted_by(|a, b| a < b));
        assert_eq!(number("1.50").order_key(), number("15e-1").order_key());
        assert!(number("-9e9999").order_key() > NOT_A_NUMBER);
    }
}
