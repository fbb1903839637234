//! How the index reads a text: as words of one-byte symbols, with separators between them.
//!
//! This reading is part of the stored format, so it uses no Unicode table that a later release could update.

use rustc_hash::FxHashSet;

use crate::text;

/// The symbol of every character that is no part of a word.
pub const SEPARATOR: u8 = b'\n';

/// The word that stands for all those of a block whose words are not recorded.
pub const UNINDEXED: &[u8] = b"";

/// The word that marks a block with an escape, or a byte beyond ASCII.
pub const MESSY: &[u8] = b"\x1B";

/// The word that marks a block with a character that is not known to be [composed](is_composed).
pub const UNCOMPOSED: &[u8] = b"!";

/// The word that stands for any run of [`NUMERALS`] in a block that has too many such words to record them.
pub const ANY_NUMBER: &[u8] = b"#";

/// What numbers, hashes and most ids are made of.
pub const NUMERALS: &[u8] = b"0123456789abcdefx";

/// A longer run of letters is data, and no block with one is indexed.
const LONGEST_WORD: usize = 255;

/// Bounds the memory for a block that is one long line.
const MOST_WORDS: usize = 1 << 16;

/// Many characters share a symbol, which can only make more blocks survive.
#[inline]
pub fn symbol(character: char) -> u8 {
    match character {
        '0'..='9' | 'a'..='z' | 'A'..='Z' => character as u8 | 0x20,
        '\0'..='\u{BF}' | '\u{2000}'..='\u{206F}' | '\u{3000}'..='\u{303F}' => SEPARATOR,
        _ => character as u8 | 0x80,
    }
}

/// Whether a character is among the common ones of which any text is in NFC. Unicode promises that they will stay so.
fn is_composed(character: char) -> bool {
    matches!(
        u32::from(character),
        0..=0x2FF
            | 0x384..=0x386
            | 0x388..=0x482
            | 0x48A..=0x52F
            | 0x1E00..=0x1EFF
            | 0x2002..=0x20CF
            | 0x2100..=0x2125
            | 0x2190..=0x2328
            | 0x2460..=0x27FF
            | 0x3000..=0x3029
            | 0x3041..=0x3096
            | 0x30A0..=0x30FF
            | 0x4E00..=0x9FFF
            | 0xAC00..=0xD7A3
            | 0xFF01..=0xFFFD
            | 0x1F300..=0x1F9FF
    )
}

/// What the index keeps of one block of whole lines.
pub struct BlockWords {
    pub(super) bytes: u32,
    pub(super) lines: u32,
    /// Each distinct word and a separator, unless the block has too many words or too long a one.
    words: Option<Vec<u8>>,
}

impl BlockWords {
    /// Cuts whole lines, less than 4 GiB of them, into blocks of about `block_size` bytes.
    pub fn of_lines(mut text: &[u8], block_size: usize) -> Vec<Self> {
        let mut summaries = Vec::new();
        while !text.is_empty() {
            let even_share = text.len() / text.len().div_ceil(block_size);
            let (block, rest) = text.split_at(text.len().min(text::line_end(text, even_share - 1, b'\n') + 1));
            let lines = bytecount::count(block, b'\n') as u32;
            summaries.push(Self { bytes: block.len() as u32, lines, words: distinct_words(block) });
            text = rest;
        }
        summaries
    }

    pub(super) fn words(&self) -> Option<impl Iterator<Item = &[u8]>> {
        self.words.as_deref().map(split)
    }
}

fn split(symbols: &[u8]) -> impl Iterator<Item = &[u8]> {
    symbols.split(|&symbol| symbol == SEPARATOR).filter(|word| !word.is_empty())
}

fn distinct_words(block: &[u8]) -> Option<Vec<u8>> {
    let (is_ascii, mut is_all_composed) = (block.is_ascii(), true);
    let symbols: Vec<u8> = if is_ascii {
        block.iter().map(|&byte| symbol(char::from(byte & 0x7F))).collect()
    } else {
        let characters = text::chars(block).map(|(_, character)| character);
        characters.inspect(|&character| is_all_composed &= is_composed(character)).map(symbol).collect()
    };
    let mut seen = FxHashSet::with_capacity_and_hasher(MOST_WORDS.min(block.len() / 16), Default::default());
    let mut words = Vec::new();
    let is_messy = !is_ascii || memchr::memchr(0x1B, block).is_some();
    if is_messy {
        words.extend(MESSY.iter().chain([&SEPARATOR]));
    }
    if !is_all_composed {
        words.extend(UNCOMPOSED.iter().chain([&SEPARATOR]));
    }
    for word in split(&symbols) {
        if seen.insert(word) {
            if word.len() > LONGEST_WORD || seen.len() > MOST_WORDS {
                return None;
            }
            words.extend_from_slice(word);
            words.push(SEPARATOR);
        }
    }
    Some(words)
}

#[cfg(test)]
mod tests {
    use unicode_normalization::char::canonical_combining_class;
    use unicode_normalization::{IsNormalized, is_nfc_quick};

    use super::*;

    #[test]
    fn words_are_runs_of_letters_and_digits() {
        let words = distinct_words(&["Spin_lock(x86) spin—é ж".as_bytes(), b" caf\xE9\r\n"].concat());
        assert_eq!(words.unwrap(), b"\x1B\nspin\nlock\nx86\n\xE9\n\xB6\ncaf\xE9\n");
    }

    #[test]
    fn nfc_changes_no_text_of_composed_characters() {
        for character in ('\0'..=char::MAX).filter(|&character| is_composed(character)) {
            let facts = (canonical_combining_class(character), is_nfc_quick([character].into_iter()));
            assert_eq!(facts, (0, IsNormalized::Yes), "{character:?}");
        }
    }

    #[test]
    fn blocks_end_with_lines() {
        let blocks = BlockWords::of_lines(b"one\ntwo\na long line\n\nend", 6);
        assert_eq!(Vec::from_iter(blocks.iter().map(|block| (block.bytes, block.lines))), [(8, 2), (12, 1), (4, 1)]);
    }
}
