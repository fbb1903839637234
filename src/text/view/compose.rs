//! Composes letters with their marks: Unicode's normalisation form C.

use std::ops::Range;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical, is_combining_mark};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::pages::CharTable;
use super::step::{Ruling, Step};
use super::suspects::Suspects;
use crate::text::{chars, first_char, last_char};

#[derive(Debug)]
pub struct Compose;

impl Step for Compose {
    fn name(&self) -> &'static str {
        "composed (NFC)"
    }

    /// These leave out Latin, Russian, Chinese and most Korean letters.
    fn suspects(&self) -> Suspects<'_> {
        Suspects::of(&[0xCC..=0xCE, 0xD2..=0xE3, 0xEA..=0xEA, 0xEF..=0xF0])
    }

    #[inline]
    fn judge<'a>(&self, text: &[u8], changed: usize, at: usize, scratch: &'a mut String) -> Ruling<'a> {
        let (character, length) = first_char(&text[at..]);
        if is_stable(character) { Ruling::Keep(at + length) } else { compose_around(text, changed, at, scratch) }
    }
}

/// Whether a character is in NFC, and neither joins nor changes places with what precedes it.
#[inline]
fn is_stable(character: char) -> bool {
    static STABLE: CharTable<bool> = CharTable::new();
    let work_out = |one| canonical_combining_class(one) == 0 && is_nfc_quick([one].into_iter()) == IsNormalized::Yes;
    STABLE.get(character, work_out).is_none_or(|&is_stable| is_stable)
}

/// Composes the unstable characters from `at` on with the one before them.
fn compose_around<'a>(text: &[u8], changed: usize, at: usize, scratch: &'a mut String) -> Ruling<'a> {
    let start = if at > changed { at - last_char(&text[..at]).1 } else { at };
    let end = chars(&text[at..]).find(|&(_, one)| is_stable(one)).map_or(text.len(), |(offset, _)| at + offset);
    scratch.clear();
    scratch.extend(chars(&text[start..end]).map(|(_, one)| one).nfc());
    // What stays as it is takes no part in the change. It may be the end of a line.
    let (mut image, mut rest) = (scratch.chars(), start);
    while rest < end && image.as_str().starts_with(first_char(&text[rest..]).0) {
        rest += first_char(&text[rest..]).1;
        image.next();
    }
    if rest == end { Ruling::Keep(end) } else { Ruling::Replace(rest..end, image.as_str()) }
}

/// Whether a text has a letter that Unicode spells both composed and decomposed, in either spelling.
pub fn has_composable_letter(text: &str) -> bool {
    let decomposes = |letter: char| {
        let mut parts = 0;
        decompose_canonical(letter, |_| parts += 1);
        parts > 1 && letter.is_alphabetic()
    };
    !text.is_ascii() && text.chars().chain(text.nfc()).any(decomposes)
}

pub fn is_mark(character: char) -> bool {
    character >= '\u{300}' && is_combining_mark(character)
}

/// Widens a span, which is not empty, so that it parts no character from its marks.
pub fn with_marks(text: &[u8], Range { mut start, mut end }: Range<usize>) -> Range<usize> {
    // A control character, such as the end of a line, bears no mark.
    let is_inside = |at: usize| {
        (1..text.len()).contains(&at) && is_mark(first_char(&text[at..]).0) && !text[at - 1].is_ascii_control()
    };
    while is_inside(start) {
        start -= last_char(&text[..start]).1;
    }
    while is_inside(end) {
        end += first_char(&text[end..]).1;
    }
    start..end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_that_may_change_starts_with_a_suspect_byte() {
        let may_change =
            |&one: &char| canonical_combining_class(one) != 0 || is_nfc_quick([one].into_iter()) != IsNormalized::Yes;
        for character in ('\0'..=char::MAX).filter(may_change) {
            let lead = character.to_string().as_bytes()[0];
            assert!(!is_stable(character), "{character:?}");
            assert!(Compose.suspects().bytes.iter().any(|range| range.contains(&lead)), "{character:?}");
        }
    }
}
