//! Undoes the layout of prose: each run of white space is one space, and a hyphen between two letters is dropped.
//!
//! It reads folded text, in which all white space and all hyphens are ASCII.

use super::compose::is_mark;
use super::step::{Ruling, Step};
use super::suspects::Suspects;
use crate::text::{first_char, last_char};

#[derive(Debug)]
pub struct Unwrap;

impl Step for Unwrap {
    fn name(&self) -> &'static str {
        "unwrapped"
    }

    fn suspects(&self) -> Suspects<'_> {
        Suspects { double_spaces: true, ..Suspects::of(&[b'\t'..=b'\r', b'-'..=b'-']) }
    }

    #[inline]
    fn judge<'a>(&self, text: &[u8], _: usize, at: usize, _: &'a mut String) -> Ruling<'a> {
        let spaces = text[at + 1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'..=b'\r')).count();
        let end = at + 1 + spaces;
        if text[at] != b'-' {
            return Ruling::Replace(at - usize::from(text[..at].ends_with(b" "))..end, " ");
        }
        let joins = spaces == 0 || text[at + 1..end].iter().any(|byte| matches!(byte, b'\n'..=b'\r'));
        let is_between_letters =
            at > 0 && end < text.len() && is_letter(last_char(&text[..at]).0) && is_letter(first_char(&text[end..]).0);
        if joins && is_between_letters { Ruling::Replace(at..end, "") } else { Ruling::Keep(at + 1) }
    }
}

/// A mark counts as a part of its letter.
fn is_letter(character: char) -> bool {
    character.is_alphabetic() || is_mark(character)
}
