//! Patterns that are lists of numbers, and the scale at which a query compares them.

use anyhow::{Result, ensure};

use super::cursor::Cursor;
use super::fault::Parsed;
use super::{Class, Gap, Node};
use crate::text::decimal::{Decimal, Value};

/// The digits that a sum of differences may have, and those of a value.
const COST_DIGITS: i32 = 18;
const VALUE_DIGITS: i32 = 36;

/// Digits kept free for a series that lies far above a transposed pattern.
const HEADROOM: i32 = 16;

pub enum Item {
    Number(Decimal),
    Gap(Gap),
}

impl Item {
    pub fn number(&self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

/// How the numbers of the patterns and the text become integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Times ten to this power.
    Fixed(i32),
    /// Only their order is kept.
    Order,
}

impl Scale {
    /// The finest scale at which `numbers` fit a value and `largest_sum` fits a cost.
    pub fn fitting(numbers: &[Decimal], largest_sum: Option<i32>) -> Result<Self> {
        // One place beyond the query's own shows whether a longer number lies above or below.
        let needed = numbers.iter().filter_map(|number| number.places()).max().unwrap_or(0) + 1;
        let for_values = VALUE_DIGITS - numbers.iter().filter_map(|number| number.magnitude()).max().unwrap_or(0);
        let for_costs = largest_sum.map_or(i32::MAX, |magnitude| COST_DIGITS - magnitude);
        ensure!(
            needed <= for_values.min(for_costs),
            "these numbers cannot be compared exactly: from the last decimal place used, the limit is {} digits \
             for the pattern and {} for a sum of differences",
            VALUE_DIGITS - 1,
            COST_DIGITS - 1
        );
        Ok(Self::Fixed((for_values - HEADROOM).min(for_costs).min(needed.max(0) + 15).max(needed)))
    }

    #[inline(always)]
    pub fn value(self, number: Decimal) -> Value {
        match self {
            Self::Fixed(scale) => number.fixed(scale),
            Self::Order => number.order_key(),
        }
    }
}

pub fn parse(text: &str) -> Parsed<Vec<Item>> {
    let is_separator = |character: char| character.is_whitespace() || ",;".contains(character);
    let (mut cursor, mut items) = (Cursor::new(text), Vec::new());
    loop {
        cursor.take_while(is_separator);
        let start = cursor.at;
        if let Some(gap) = cursor.gap()? {
            items.push(Item::Gap(gap));
            continue;
        }
        let token = cursor.take_while(|character| !is_separator(character) && character != '<');
        match Decimal::parse(token.as_bytes(), b'.') {
            Some(number) => items.push(Item::Number(number)),
            None if start == text.len() && items.iter().any(|item| matches!(item, Item::Number(_))) => {
                return Ok(items);
            }
            None => return cursor.fail(start, "expected numbers and gaps, such as '60 62 <0,2> 64.5'"),
        }
    }
}

pub fn to_node(items: &[Item], scale: Scale) -> Node {
    Node::concat(items.iter().map(|item| match item {
        Item::Number(number) => Node::symbol(Class::Number(Box::new(scale.value(*number)))),
        Item::Gap(gap) => Node::Gap(*gap),
    }))
}
