//! Patterns that are lists of numbers.

use super::cursor::Cursor;
use super::fault::Parsed;
use super::{Class, Gap, Node};
use crate::text::Scale;
use crate::text::decimal::Decimal;

pub enum NumberItem {
    Number(Decimal),
    Gap(Gap),
}

impl NumberItem {
    pub fn number(&self) -> Option<Decimal> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

pub fn parse(text: &str) -> Parsed<Vec<NumberItem>> {
    let is_separator = |character: char| character.is_whitespace() || ",;".contains(character);
    let (mut cursor, mut items) = (Cursor::new(text), Vec::new());
    loop {
        cursor.take_while(is_separator);
        let start = cursor.at;
        if let Some(gap) = cursor.gap()? {
            items.push(NumberItem::Gap(gap));
            continue;
        }
        let token = cursor.take_while(|character| !is_separator(character) && character != '<');
        match Decimal::parse(token.as_bytes(), b'.') {
            Some(number) => items.push(NumberItem::Number(number)),
            None if start == text.len() && items.iter().any(|item| matches!(item, NumberItem::Number(_))) => {
                return Ok(items);
            }
            None => return cursor.fail(start, "expected numbers and gaps, such as '60 62 <0,2> 64.5'"),
        }
    }
}

pub fn to_node(items: &[NumberItem], scale: Scale) -> Node {
    Node::concat(items.iter().map(|item| match item {
        NumberItem::Number(number) => Node::symbol(Class::Number(Box::new(scale.value(*number)))),
        NumberItem::Gap(gap) => Node::Gap(*gap),
    }))
}
