//! What a character is, and the forms in which engines see a text.

pub mod decimal;
mod decoded;
mod digest;
mod edges;
mod lines;
pub mod nucleotide;
mod patches;
mod scale;
mod squeeze;
mod survey;
pub mod view;

use std::hash::Hash;

pub use decoded::{Decoded, Side};
pub use digest::Digest;
pub use edges::Text;
pub use lines::{block_at, blocks, first_long_line, line_around, line_end, line_start, lines_before, within_lines};
pub use patches::{PatchReach, Patches};
pub use scale::Scale;
pub use squeeze::{Squeezed, last_byte, squeeze_around, squeeze_char};
pub use survey::Survey;

/// The character that Windows-1252 gives to a byte.
pub fn windows_1252(byte: u8) -> char {
    /// The characters for 0x80 to 0x9F. All other bytes are their own code points.
    const C1: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', //
        '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
    ];
    C1.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(char::from(byte))
}

/// The highest character of Windows-1252.
pub const LAST_LEGACY: char = '™';

/// Whether a byte outside valid UTF-8 could be read as this character.
pub fn has_legacy_byte(character: char) -> bool {
    match u32::from(character) {
        0x80..0x100 => true,
        0x152..0x2DD | 0x2013..0x2123 => (0x80..0xA0).any(|byte| windows_1252(byte) == character),
        _ => false,
    }
}

/// The first character of a non-empty text, and its length. A byte outside valid UTF-8 is read as Windows-1252.
#[inline]
pub fn first_char(bytes: &[u8]) -> (char, usize) {
    match *bytes {
        [lead @ 0xC2..0xE0, last @ 0x80..0xC0, ..] => (of_two_bytes(lead, last), 2),
        _ => match bstr::decode_utf8(bytes) {
            (Some(character), length) => (character, length),
            (None, _) => (windows_1252(bytes[0]), 1),
        },
    }
}

/// The last character of a non-empty text, and its length.
#[inline]
pub fn last_char(bytes: &[u8]) -> (char, usize) {
    match *bytes {
        [.., lead @ 0xC2..0xE0, last @ 0x80..0xC0] => (of_two_bytes(lead, last), 2),
        _ => match bstr::decode_last_utf8(bytes) {
            (Some(character), length) => (character, length),
            (None, _) => (windows_1252(bytes[bytes.len() - 1]), 1),
        },
    }
}

/// Most alphabets take two bytes a letter, and this is several times faster than a general decoder.
#[inline]
fn of_two_bytes(lead: u8, last: u8) -> char {
    char::from_u32(u32::from(lead & 0x1F) << 6 | u32::from(last & 0x3F)).unwrap_or_default()
}

/// Each character with its offset.
pub fn chars(bytes: &[u8]) -> impl Iterator<Item = (usize, char)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let (character, length) = (at < bytes.len()).then(|| first_char(&bytes[at..]))?;
        at += length;
        Some((at - length, character))
    })
}

pub fn to_string(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| chars(bytes).map(|(_, character)| character).collect())
}

/// One record, as the symbols that gaps and errors count.
#[derive(Clone, Copy)]
pub enum Symbols<'a> {
    /// ASCII, or any text in which each byte is a character.
    Bytes(&'a [u8]),
    Chars(&'a Decoded),
    Values(&'a [decimal::Value]),
}

/// Runs `$body` with `$line` as the slice inside a [`Symbols`], whatever its type.
macro_rules! with_symbols {
    ($symbols:expr, $line:ident => $body:expr) => {
        match $symbols {
            $crate::text::Symbols::Bytes($line) => $body,
            $crate::text::Symbols::Values($line) => $body,
            $crate::text::Symbols::Chars(decoded) => {
                let $line = decoded.chars();
                $body
            }
        }
    };
}
pub(crate) use with_symbols;

pub trait Symbol: Copy + Eq + Hash {
    /// The code point. A number has none, and gives one that no class holds.
    fn code(self) -> u32;

    fn is_word(self) -> bool {
        self.is_ascii_word()
    }

    fn is_ascii_word(self) -> bool {
        u8::try_from(self.code()).is_ok_and(regex_syntax::is_word_byte)
    }

    fn equals_ignoring_case(self, other: Self) -> bool {
        self == other
    }

    /// Whether a span may have this side here, if that has been judged by a text that the view no longer shows.
    fn judged_edge(self, _side: Side) -> Option<bool> {
        None
    }

    fn value(self) -> decimal::Value {
        self.code().into()
    }

    /// The slice itself, if its symbols are bytes.
    fn as_bytes(_line: &[Self]) -> Option<&[u8]> {
        None
    }
}

impl Symbol for u8 {
    #[inline(always)]
    fn code(self) -> u32 {
        self.into()
    }

    #[inline(always)]
    fn is_ascii_word(self) -> bool {
        const WORD: u128 = 0x07FF_FFFE_87FF_FFFE_03FF_0000_0000_0000;
        static IS_WORD: [bool; 256] = {
            let (mut table, mut byte) = ([false; 256], 0);
            while byte < 128 {
                table[byte] = WORD >> byte & 1 != 0;
                byte += 1;
            }
            table
        };
        IS_WORD[usize::from(self)]
    }

    fn equals_ignoring_case(self, other: Self) -> bool {
        self.eq_ignore_ascii_case(&other)
    }

    fn as_bytes(line: &[u8]) -> Option<&[u8]> {
        Some(line)
    }
}

impl Symbol for char {
    #[inline(always)]
    fn code(self) -> u32 {
        self.into()
    }

    fn is_word(self) -> bool {
        regex_syntax::is_word_character(self)
    }

    fn equals_ignoring_case(self, other: Self) -> bool {
        self == other || cases_of(self).contains(&other)
    }
}

impl Symbol for decimal::Value {
    fn code(self) -> u32 {
        u32::MAX
    }

    fn value(self) -> Self {
        self
    }
}

/// A character in all its cases, by Unicode's simple case folding, in order of code point.
pub fn cases_of(character: char) -> Vec<char> {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    class.iter().flat_map(|range| range.start()..=range.end()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stray_bytes_are_windows_1252() {
        assert_eq!(to_string(b"caf\xE9 \x80 \xE2\x82 caf\xC3\xA9"), "café € â‚ café");
        assert!((0x80..=0xFF).all(|byte| has_legacy_byte(windows_1252(byte))));
        assert!(!has_legacy_byte('ж') && !has_legacy_byte('a'));
    }

    #[test]
    #[cfg(feature = "cli")]
    fn windows_1252_is_that_of_the_encoding_standard() {
        let bytes = Vec::from_iter(0..=u8::MAX);
        let (expected, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&bytes);
        assert_eq!(String::from_iter(bytes.iter().copied().map(windows_1252)), expected);
    }

    #[test]
    fn word_bytes_are_those_of_regex_syntax() {
        assert!((0..=255u8).all(|byte| byte.is_ascii_word() == regex_syntax::is_word_byte(byte)));
    }
}
