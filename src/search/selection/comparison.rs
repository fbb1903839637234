//! The comparisons of `--where`, such as `ms>100`.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::ops::Range;

use crate::pattern::Group;
use crate::text::decimal::{Decimal, Value};

/// Each comes before those that it begins with.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

pub struct Comparison {
    pub group: Group,
    /// Where the group is named in what was written.
    pub group_place: Range<usize>,
    accepted: &'static [Ordering],
    operand: Vec<u8>,
    number: Option<Value>,
}

/// A key that orders as the number does, if the text is one.
fn number(text: &[u8]) -> Option<Value> {
    Decimal::parse(text.trim_ascii(), b'.').map(Decimal::order_key)
}

impl Comparison {
    /// Fails with what is wrong, and the bytes at fault.
    pub fn parse(text: &[u8]) -> Result<Self, (&'static str, Range<usize>)> {
        const NO_OPERATOR: &str = "expected one of < <= = != >= > after the group, as in ms>100";
        let at = text.iter().position(|byte| b"<>=!".contains(byte)).ok_or((NO_OPERATOR, text.len()..text.len()))?;
        let operator = OPERATORS.iter().find(|operator| text[at..].starts_with(operator.0.as_bytes()));
        let &(operator, accepted) = operator.ok_or((NO_OPERATOR, at..at + 1))?;
        let (name, operand) = (text[..at].trim_ascii(), text[at + operator.len()..].trim_ascii());
        if name.is_empty() {
            return Err(("expected the name or number of a group before the operator, as in ms>100", at..at + 1));
        }
        match operand {
            [] if !operator.ends_with('=') || operator.starts_with(['<', '>']) => {
                return Err(("expected something to compare the group with", text.len()..text.len()));
            }
            [b'<' | b'>' | b'=', rest @ ..] if number(rest).is_some() => {
                return Err((NO_OPERATOR, at..at + operator.len() + 1));
            }
            _ => {}
        }
        let start = at - text[..at].trim_ascii_start().len();
        Ok(Self {
            group: Group::new(&String::from_utf8_lossy(name)),
            group_place: start..start + name.len(),
            accepted,
            operand: operand.to_vec(),
            number: number(operand),
        })
    }

    /// Two numbers compare by value, and anything else by bytes.
    pub fn holds(&self, captured: &[u8]) -> bool {
        let by_value = self.number.and_then(|operand| Some(number(captured)?.cmp(&operand)));
        self.accepted.contains(&by_value.unwrap_or_else(|| captured.cmp(&self.operand)))
    }
}
