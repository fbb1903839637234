//! Parses the values of flags.

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::pattern::{Budget, Prices, Shape};
use crate::text::decimal::Decimal;

pub const SHAPES: [(&str, Shape); 3] =
    [("transposed", Shape::Transposed), ("order", Shape::Order), ("cartesian", Shape::Cartesian)];

/// No line is long enough to use a larger budget or price.
const LARGEST_BUDGET: u64 = i32::MAX as u64;

pub fn one_of<T: Copy + Send + Sync>(named: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    let find = |name: String| named.iter().find(|entry| entry.0 == name).map(|entry| entry.1).context("unknown name");
    PossibleValuesParser::new(named.iter().map(|entry| entry.0)).try_map(find)
}

pub fn budget(text: &str) -> Result<Budget> {
    const EXPECTED: &str = "a budget is a whole number such as 2, or a share such as 10%";
    if let Some(share) = text.strip_suffix('%') {
        let hundredths = amount(share).ok().context(EXPECTED)?.floor(2);
        ensure!(hundredths <= 10_000, "a share is at most 100%");
        return Ok(Budget::Share(hundredths as u32));
    }
    ensure!(!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()), EXPECTED);
    Ok(Budget::Fixed(text.parse().unwrap_or(u64::MAX).min(LARGEST_BUDGET) as u32))
}

pub fn prices(text: &str) -> Result<Prices> {
    let mut prices = Prices::default();
    for entry in text.split(',') {
        let (kind, price) = entry.split_once('=').context("write prices as in ins=1,del=2,sub=1,swap=1")?;
        let slot = match kind.trim() {
            "ins" => &mut prices.insert,
            "del" => &mut prices.delete,
            "sub" => &mut prices.substitute,
            "swap" => &mut prices.swap,
            _ => bail!("'{kind}' is no kind of error; those are ins, del, sub and swap"),
        };
        let price = price.trim().parse().ok().filter(|price| (1..=LARGEST_BUDGET).contains(price));
        *slot = Some(
            price.with_context(|| format!("the price of {kind} must be a whole number from 1 to {LARGEST_BUDGET}"))?,
        );
    }
    Ok(prices)
}

pub fn amount(text: &str) -> Result<Decimal> {
    Decimal::parse(text.as_bytes(), b'.')
        .filter(|number| !number.is_negative())
        .context("expected a number from 0 up, such as 2 or 0.5")
}

pub fn size(text: &str) -> Result<u64> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit = ["", "K", "M", "G"].iter().position(|unit| text[digits.len()..].eq_ignore_ascii_case(unit));
    let bytes = unit.zip(digits.parse::<u64>().ok()).and_then(|(unit, number)| number.checked_mul(1 << (10 * unit)));
    bytes.context("a size is a number of bytes, perhaps with K, M or G after it")
}
