//! Folds each character to its plainest form, and drops what cannot be seen.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use super::compose::is_mark;
use super::pages::CharTable;
use super::step::{Ruling, Step};
use super::suspects::Suspects;
use crate::text::{chars, first_char};

const ESCAPE: u8 = 0x1B;

/// The first two bytes of the common letters that fold to themselves. Passing over them a vector at a time makes a text
/// in these scripts several times faster to fold.
const PLAIN_LETTERS: &[(RangeInclusive<u8>, RangeInclusive<u8>)] = &[
    // Greek.
    (0xCE..=0xCE, 0xB1..=0xBF),
    (0xCF..=0xCF, 0x80..=0x89),
    // Cyrillic, around Й and й.
    (0xD0..=0xD0, 0x9A..=0xB8),
    (0xD0..=0xD0, 0xBA..=0xBF),
    (0xD1..=0xD1, 0x80..=0x8F),
    // Hebrew and Arabic.
    (0xD7..=0xD7, 0x90..=0xAA),
    (0xD8..=0xD8, 0xA7..=0xBA),
    (0xD9..=0xD9, 0x80..=0x8A),
    // Chinese.
    (0xE4..=0xE9, 0x80..=0xBF),
];

#[derive(Debug)]
pub struct Fold {
    /// Whether line breaks, and soft hyphens before them, are spelt in ASCII for the step that joins the lines.
    pub for_prose: bool,
}

impl Step for Fold {
    fn name(&self) -> &'static str {
        "folded"
    }

    fn suspects(&self) -> Suspects<'_> {
        Suspects { cleared: PLAIN_LETTERS, ..Suspects::of(&[ESCAPE..=ESCAPE, 0x80..=0xFF]) }
    }

    #[inline]
    fn judge<'a>(&self, text: &[u8], _: usize, at: usize, scratch: &'a mut String) -> Ruling<'a> {
        static IMAGES: CharTable<Option<Box<str>>> = CharTable::new();
        if text[at] == ESCAPE {
            return colour_length(&text[at..]).map_or(Ruling::Keep(at + 1), |len| Ruling::Replace(at..at + len, ""));
        }
        let (character, length) = first_char(&text[at..]);
        let image = match character {
            '\u{AD}' if self.for_prose && ends_line(&text[at + length..]) => "-",
            '\u{85}' | '\u{2028}' | '\u{2029}' if self.for_prose => "\n",
            _ => match IMAGES.get(character, image_of) {
                Some(Some(image)) => &image[..],
                _ if length > 1 => return Ruling::Keep(at + length),
                // Stray bytes could spell another character, once what parts them is dropped.
                _ => {
                    scratch.clear();
                    scratch.push(character);
                    scratch
                }
            },
        };
        Ruling::Replace(at..at + length, image)
    }
}

/// The length of the colour sequence that starts the text, or of the "erase to the end" that grep writes after one.
fn colour_length(text: &[u8]) -> Option<usize> {
    let parameters = text.strip_prefix(b"\x1B[")?;
    let length = parameters.iter().position(|byte| !matches!(byte, b'0'..=b';'))?;
    matches!(parameters[length], b'm' | b'K').then_some(length + 3)
}

fn ends_line(rest: &[u8]) -> bool {
    let next = chars(rest).map(|(_, one)| one).find(|one| !matches!(one, ' ' | '\t'));
    matches!(next, Some('\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}'))
}

/// What a character folds to, unless that is itself.
fn image_of(character: char) -> Option<Box<str>> {
    if let Some(plain) = plain_form(character) {
        return Some(plain.into());
    }
    let parts = Vec::from_iter(character.nfkd());
    // An accent that stands alone decomposes to a space and a mark, but it does not part words.
    if matches!(parts[..], [' ', _, ..]) {
        return None;
    }
    let mut image = String::new();
    for part in parts {
        match plain_form(part) {
            Some(plain) => image.push_str(plain),
            None => image.push(part),
        }
    }
    let image = String::from_iter(image.nfc());
    (!image.chars().eq([character])).then(|| image.into())
}

/// The folds that are no decompositions.
fn plain_form(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{300}'..='\u{36F}' => "",
        // Hebrew and Arabic points.
        '\u{591}'..='\u{6FF}' | '\u{8D3}'..='\u{8FF}' | '\u{FB1E}' if is_mark(character) => "",
        // The soft hyphen, zero-width characters, marks of direction, and variation selectors.
        '\u{AD}' | '\u{61C}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' => "",
        '\u{2060}'..='\u{2064}' | '\u{2066}'..='\u{2069}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' => "",
        '‘' | '’' | '‚' | '‛' | '‹' | '›' | '′' | '´' | 'ʼ' => "'",
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' => "\"",
        '\u{2010}'..='\u{2015}' | '\u{2043}' | '\u{2212}' | '\u{2E3A}' | '\u{2E3B}' => "-",
        '\u{1680}' => " ",
        'ß' => "ss",
        'ẞ' => "SS",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'ø' => "o",
        'Ø' => "O",
        'ł' => "l",
        'Ł' => "L",
        'đ' => "d",
        'Đ' => "D",
        'ı' => "i",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Isa;
    use crate::text::view::{View, ViewCache};

    #[test]
    fn plain_letters_fold_to_themselves() {
        for character in '\u{80}'..='\u{FFFF}' {
            let bytes = character.to_string().into_bytes();
            let is_plain = PLAIN_LETTERS.iter().any(|pair| pair.0.contains(&bytes[0]) && pair.1.contains(&bytes[1]));
            assert!(!is_plain || image_of(character).is_none(), "{character}");
        }
    }

    #[test]
    fn every_instruction_set_folds_as_each_character_does_alone() {
        let (mut random, mut cache) = (fastrand::Rng::with_seed(1), ViewCache::default());
        let pieces = ["a", "ж", "й", "я", "ω", "é", "語"].map(str::as_bytes);
        let strays: [&[u8]; 4] = [b"\xD0.", b".\xB0", b"\xE9\x93.", b"\xE9."];
        for _ in 0..200 {
            let piece = |_| if random.u8(..20) == 0 { strays[random.usize(..4)] } else { pieces[random.usize(..7)] };
            let text = Vec::from_iter((0..300).map(piece)).concat();
            let fold = |(_, one): (usize, char)| image_of(one).map_or_else(|| one.into(), String::from);
            let expected = String::from_iter(chars(&text).map(fold));
            for isa in Isa::available() {
                assert_eq!(View::folded().read(isa, &text, &mut cache).text(), expected.as_bytes());
            }
        }
    }
}
