//! Drops the characters of a set.

use std::ops::RangeInclusive;

use super::step::{Ruling, Step};
use super::suspects::Suspects;
use crate::text::{first_char, has_legacy_byte, windows_1252};

#[derive(Debug)]
pub struct Ignore {
    /// Sorted.
    characters: Vec<char>,
    first_bytes: Vec<RangeInclusive<u8>>,
}

impl Ignore {
    pub fn new(characters: &[char]) -> Self {
        let mut characters = characters.to_vec();
        characters.sort_unstable();
        let mut first_bytes: Vec<RangeInclusive<u8>> = Vec::new();
        for character in &characters {
            let byte = character.encode_utf8(&mut [0; 4]).as_bytes()[0];
            match first_bytes.last_mut() {
                Some(last) if byte <= last.end() + 1 => *last = *last.start()..=byte,
                _ => first_bytes.push(byte..=byte),
            }
        }
        // Only reading every character tells a stray byte from a part of another.
        if characters.iter().copied().any(has_legacy_byte) {
            first_bytes.push(0x80..=0xFF);
        }
        Self { characters, first_bytes }
    }

    fn drops(&self, character: char) -> bool {
        self.characters.binary_search(&character).is_ok()
    }
}

impl Step for Ignore {
    fn name(&self) -> &'static str {
        "without ignored characters"
    }

    fn suspects(&self) -> Suspects<'_> {
        Suspects::of(&self.first_bytes)
    }

    #[inline]
    fn judge<'a>(&self, text: &[u8], _: usize, at: usize, scratch: &'a mut String) -> Ruling<'a> {
        let (character, length) = first_char(&text[at..]);
        let end = at + length;
        if !self.drops(character) {
            return Ruling::Keep(end);
        }
        match text.get(end) {
            // This stray byte could complete a character with those before the gap, so it is spelt in UTF-8.
            Some(&stray @ 0x80..0xC0) if !self.drops(windows_1252(stray)) => {
                scratch.clear();
                scratch.push(windows_1252(stray));
                Ruling::Replace(at..end + 1, scratch)
            }
            _ => Ruling::Replace(at..end, ""),
        }
    }
}
