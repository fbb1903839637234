//! A position in a pattern's text, and the syntax that the parsers share.

use super::fault::{Fault, Parsed};
use super::{Gap, Node, limits};
use crate::error::Message;

pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn take(&mut self) -> Option<char> {
        self.peek().inspect(|character| self.at += character.len_utf8())
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !test(character)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The text up to `end`, which is passed over too.
    pub fn take_until(&mut self, end: &str) -> Option<&'a str> {
        let (taken, _) = self.rest().split_once(end)?;
        self.at += taken.len() + end.len();
        Some(taken)
    }

    /// Digits as a number, saturating, so that the limit it breaks can be named.
    pub fn number(&mut self) -> Option<u32> {
        let digits = self.take_while(|character| character.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    /// Fails, pointing from `start` to here.
    pub fn fail<T>(&self, start: usize, message: impl Into<Message>) -> Parsed<T> {
        Err(Fault::new(start..self.at, message))
    }

    /// Reads `<a,b>` or `<a,>` if exactly that comes next.
    pub fn gap(&mut self) -> Parsed<Option<Gap>> {
        let start = self.at;
        let Some(gap) = self.gap_bounds() else {
            self.at = start;
            return Ok(None);
        };
        match gap.max {
            _ if gap.min.abs().max(gap.max.unwrap_or(0)) > limits::GAP => {
                self.fail(start, format!("the limit on a gap is {}; leave the upper bound out for none", limits::GAP))
            }
            Some(max) if max < gap.min => self.fail(start, format!("the gap is reversed; write <{max},{}>", gap.min)),
            _ => Ok(Some(gap)),
        }
    }

    fn gap_bounds(&mut self) -> Option<Gap> {
        let signed = |cursor: &mut Self| Some(if cursor.eat("-") { -1 } else { 1 } * i64::from(cursor.number()?));
        self.eat("<").then_some(())?;
        let min = signed(self)?;
        self.eat(",").then_some(())?;
        let max = if self.peek() == Some('>') { None } else { Some(signed(self)?) };
        self.eat(">").then_some(Gap { min, max })
    }

    /// Repeats `node`, for an operator that runs from `start` to here.
    pub fn repeat(&self, start: usize, node: Node, (min, max): (u32, Option<u32>), greedy: bool) -> Parsed<Node> {
        if let Some(max) = max.filter(|&max| max < min) {
            return self.fail(start, format!("the counts are reversed; write {max},{min}"));
        }
        if i64::from(max.unwrap_or(min)) > limits::GAP {
            return self.fail(start, format!("the limit on a count is {}", limits::GAP));
        }
        // A group adds up to four levels to the tree.
        self.check_nesting(start, node.depth() / 5)?;
        Ok(node.repeat(min, max, greedy))
    }

    pub fn check_nesting(&self, start: usize, depth: usize) -> Parsed<()> {
        if depth > limits::NESTING {
            return self.fail(start, format!("the limit on nesting is {} levels", limits::NESTING));
        }
        Ok(())
    }
}
