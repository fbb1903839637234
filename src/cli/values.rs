//! Reads the values of flags. The type of the field that takes a value says how it is read.

use std::ffi::{OsStr, OsString};
use std::num::{IntErrorKind, ParseIntError};
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use bstr::ByteVec;

use super::arguments::{Escaped, Size};
use crate::input::Encoding;
use crate::output::{ColorRule, LinkFormat};
use crate::pattern::limits::BUDGET;
use crate::pattern::{Budget, Prices};
use crate::text::decimal::Decimal;

/// What was given to a flag.
#[derive(Clone, Copy)]
pub struct FlagValue<'a>(pub &'a OsStr);

impl<'a> FlagValue<'a> {
    pub fn text(self) -> Result<&'a str> {
        self.0.to_str().context("it is not valid UTF-8")
    }

    pub fn read<T: FromValue>(self) -> Result<T> {
        T::from_value(self)
    }

    pub fn store<T: FromValue>(self, field: &mut T) -> Result<()> {
        self.read().map(|value| *field = value)
    }

    pub fn push<T: FromValue>(self, list: &mut Vec<T>) -> Result<()> {
        self.read().map(|value| list.push(value))
    }
}

pub trait FromValue: Sized {
    fn from_value(value: FlagValue) -> Result<Self>;
}

/// A type whose values are given by name.
pub trait Choice: Copy + 'static {
    const NAMED: &[(&str, Self)];
    /// Names that are accepted, and never shown.
    const ALIASES: &[(&str, Self)] = &[];
}

pub fn choices<T: Choice>() -> Vec<&'static str> {
    T::NAMED.iter().map(|entry| entry.0).collect()
}

impl<T: Choice> FromValue for T {
    fn from_value(value: FlagValue) -> Result<Self> {
        let found = T::NAMED.iter().chain(T::ALIASES).find(|entry| value.0.eq_ignore_ascii_case(entry.0));
        found.map(|entry| entry.1).with_context(|| format!("expected one of {}", choices::<T>().join(", ")))
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: FlagValue) -> Result<Self> {
        value.read().map(Some)
    }
}

impl FromValue for String {
    fn from_value(value: FlagValue) -> Result<Self> {
        value.text().map(str::to_owned)
    }
}

impl FromValue for OsString {
    fn from_value(value: FlagValue) -> Result<Self> {
        Ok(value.0.to_owned())
    }
}

impl FromValue for Vec<u8> {
    fn from_value(value: FlagValue) -> Result<Self> {
        Ok(value.0.as_encoded_bytes().to_vec())
    }
}

impl FromValue for PathBuf {
    fn from_value(value: FlagValue) -> Result<Self> {
        ensure!(!value.0.is_empty(), "expected a path");
        Ok(value.0.into())
    }
}

/// As in grep, a count that is too large to hold stands for the largest.
fn saturating<T: FromStr<Err = ParseIntError>>(text: &str, largest: T) -> Option<T> {
    match text.parse() {
        Ok(number) => Some(number),
        Err(error) => (*error.kind() == IntErrorKind::PosOverflow).then_some(largest),
    }
}

impl FromValue for usize {
    fn from_value(value: FlagValue) -> Result<Self> {
        saturating(value.text()?, Self::MAX).context("expected a whole number from 0 up")
    }
}

impl FromValue for i64 {
    fn from_value(value: FlagValue) -> Result<Self> {
        saturating(value.text()?, Self::MAX).context("expected a whole number")
    }
}

impl FromValue for u32 {
    fn from_value(value: FlagValue) -> Result<Self> {
        value.text()?.parse().ok().with_context(|| format!("expected a whole number from 0 to {}", Self::MAX))
    }
}

fn amount(text: &str) -> Option<Decimal> {
    Decimal::parse(text.as_bytes(), b'.').filter(|number| !number.is_negative())
}

impl FromValue for Decimal {
    fn from_value(value: FlagValue) -> Result<Self> {
        amount(value.text()?).context("expected a number from 0 up, such as 2 or 0.5")
    }
}

impl FromValue for Budget {
    fn from_value(value: FlagValue) -> Result<Self> {
        const EXPECTED: &str = "a budget is a whole number such as 2, or a share such as 10%";
        let text = value.text()?;
        if let Some(share) = text.strip_suffix('%') {
            let hundredths = amount(share).context(EXPECTED)?.floor(2);
            ensure!(hundredths <= 10_000, "a share is at most 100%");
            return Ok(Self::Share(hundredths as u32));
        }
        ensure!(!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()), EXPECTED);
        Ok(Self::Fixed(text.parse().unwrap_or(BUDGET).min(BUDGET)))
    }
}

impl FromValue for Prices {
    fn from_value(value: FlagValue) -> Result<Self> {
        let mut prices = Self::default();
        for entry in value.text()?.split(',') {
            let (kind, price) = entry.split_once('=').context("write prices as in ins=1,del=2,sub=1,swap=1")?;
            let slot = match kind.trim() {
                "ins" => &mut prices.insert,
                "del" => &mut prices.delete,
                "sub" => &mut prices.substitute,
                "swap" => &mut prices.swap,
                _ => bail!("'{kind}' is no kind of error; those are ins, del, sub and swap"),
            };
            *slot = price.trim().parse().ok().filter(|price| (1..=BUDGET.into()).contains(price));
            ensure!(slot.is_some(), "the price of {kind} must be a whole number from 1 to {BUDGET}");
        }
        Ok(prices)
    }
}

impl FromValue for Size {
    fn from_value(value: FlagValue) -> Result<Self> {
        let text = value.text()?;
        let digits = text.trim_end_matches(char::is_alphabetic);
        let unit = ["", "K", "M", "G"].iter().position(|unit| text[digits.len()..].eq_ignore_ascii_case(unit));
        let number = digits.parse::<u64>().ok();
        let bytes = unit.zip(number).and_then(|(unit, number)| number.checked_mul(1 << (10 * unit)));
        bytes.map(Self).context("a size is a number of bytes, perhaps with K, M or G after it")
    }
}

impl FromValue for Encoding {
    fn from_value(value: FlagValue) -> Result<Self> {
        Self::from_label(value.text()?)
    }
}

impl FromValue for Escaped {
    fn from_value(value: FlagValue) -> Result<Self> {
        Ok(Self(Vec::unescape_bytes(value.text()?)))
    }
}

impl FromValue for ColorRule {
    fn from_value(value: FlagValue) -> Result<Self> {
        Self::parse(value.text()?)
    }
}

impl FromValue for LinkFormat {
    fn from_value(value: FlagValue) -> Result<Self> {
        Self::parse(value.text()?)
    }
}
